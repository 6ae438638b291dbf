# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What the runner does between tests in a guest: it restores the initial state, and fails the test
# during which the kernel made a report.

# shellcheck source=tests/lib/drives.sh
. "$TESTS/lib/drives.sh"

root_names() {
	keyctl list %:.spdm_roots | sed -n 's/.* asymmetric: //p' | sort
}

note_module() {
	local file value

	for file in "$PARAMETERS"/*; do
		read -r value <"$file"
		echo "$file $value"
	done >/run/parameters
	first_roots=$(root_names)
}

prepare() {
	[ "$SPDM_KERNEL" = plain ] || note_module
	# By default the kernel looks for hung tasks only every two minutes, and reports only ten.
	echo 5 >/proc/sys/kernel/hung_task_check_interval_secs || return
	echo -1 >/proc/sys/kernel/hung_task_warnings || return
	# tests/run finds reports from the boot on the console.
	dmesg -c >/dev/null
}

restore_parameters() {
	local file value current

	while read -r file value; do
		read -r current <"$file" || return
		[ "$current" = "$value" ] || echo "$value" >"$file" || return
	done </run/parameters
}

# Adding the roots again also shows whether the keyring has been sealed.
add_roots() {
	local root

	for root in /run/bench/roots/*.der; do
		{ printf SPDM && cat "$root"; } | keyctl padd asymmetric '' %:.spdm_roots >/dev/null ||
			return
	done
	[ "$(root_names)" = "$first_roots" ]
}

# A built-in root cannot be added again, so unlink only the roots that a test added.
restore_roots() {
	local key name

	add_roots && return
	keyctl list %:.spdm_roots | sed -n 's/^ *\([0-9]*\):.* asymmetric: /\1 /p' |
		while read -r key name; do
			case $first_roots in
			*"$name"*) ;;
			*) keyctl unlink "$key" %:.spdm_roots >/dev/null ;;
			esac
		done
	add_roots
}

restore_debugging() {
	local tracing=/sys/kernel/tracing failslab=/sys/kernel/debug/failslab enabled

	[ ! -d $failslab ] || echo 0 >$failslab/probability
	read -r enabled <$tracing/events/enable
	[ "$enabled" = 0 ] || { echo 0 >$tracing/events/enable && : >$tracing/trace; }
}

is_restored() {
	[ -d /sys/module/blk_spdm ] && [ -d /sys/module/sd_mod ] && [ -d /sys/module/sg ] &&
		set -- "$CLASS"/* && [ ! -e "$1" ] && restore_parameters && restore_roots
}

# False if the guest cannot be restored, and a new one must be booted.
restore() {
	restore_debugging
	# The drive that holds the root file system cannot go, nor can the modules under it.
	if [ -n "${BOOT_DRIVE-}" ]; then
		restore_parameters && restore_roots
		return
	fi
	bench detach --all || echo "its drives could not be detached" >>"$VERDICT/failed"
	if [ "$SPDM_KERNEL" = plain ]; then
		modprobe -a sd_mod sg
		return
	fi
	is_restored && return
	unload_modules && modprobe -a blk_spdm sd_mod sg && is_restored
}

check_kernel_log() {
	local report

	echo "the kernel's log:"
	dmesg -c >"$VERDICT/dmesg"
	report=$(grep -E -m 1 -f "$TESTS/lib/kernel-reports" "$VERDICT/dmesg") &&
		echo "the kernel reported: ${report#*] }" >>"$VERDICT/failed"
	[ ! -s "$VERDICT/failed" ] || cat "$VERDICT/dmesg"
}
