# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What the suites of spdm-policyd share. The rules are in ./rules and the log in ./log.

# write_rules LINE...
write_rules() {
	printf '%s\n' 'spdm-rules 1' "$@" >rules
}

# write_script NAME LINE...
write_script() {
	local name="$1"
	shift

	printf '%s\n' '#!/bin/sh' "$@" >"$name"
	chmod +x "$name"
}

# logged REGEX: a line comes to match.
logged() {
	(eventually 30 grep -Eqs -e "$1" "${log:-log}") || fail "the log has: $(cat "${log:-log}")"
}

# start_daemon: set $daemon to its process, once it listens.
start_daemon() {
	: >log
	spdm-policyd --rules rules 2>>log &
	daemon=$!
	logged 'listening|waiting'
}

stop_daemon() {
	kill "$daemon"
	assert wait "$daemon"
}

# reload LINE...: with these rules and an empty log.
reload() {
	write_rules "$@"
	: >log
	kill -HUP "$daemon"
}

is_decided() {
	attr_is "$1" authority rules && attr_is "$1" access "$2"
}

# decided DRIVE ACCESS: the daemon comes to say so.
decided() {
	(eventually 30 is_decided "$@") || fail "the log has: $(cat log)"
}

has_working_disk() {
	bench settle
	assert_disk_works "$1"
}

# mount_disk DRIVE [OPTIONS]: set $disk, and mount a new file system from it on /mnt.
mount_disk() {
	disk=$(bench disk "$1")
	# Linux 6.12's ext4 needs it, and does not say so.
	modprobe -q crc32c_generic || true
	assert modprobe ext4
	assert mke2fs -b 4096 -i 262144 "$disk" 32768 >/dev/null
	assert mount -t ext4 -o "${2:-rw}" "$disk" /mnt
	defer 'umount -l /mnt'
}

# install_daemon: make /mnt a root file system that has spdm-policyd and its libraries.
install_daemon() {
	local files folder

	files=$(LD_TRACE_LOADED_OBJECTS=1 spdm-policyd | grep -o '/[^ ]*')
	# shellcheck disable=SC2086 # a list
	assert cp -L --parents $files /bin/spdm-policyd /mnt
	for folder in dev proc sys; do
		mkdir /mnt/$folder
		mount --bind /$folder /mnt/$folder
	done
}
