# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $drives
#
# What the suites of the enforcing policies share. They check the drive's counters, and not
# the kernel's own reports.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"

# attach_under POLICY SPEC...
attach_under() {
	local spec

	set_param policy "$1"
	shift
	for spec; do
		shift
		set -- "$@" "${spec%%,*},$CHEAP,dhe=secp256r1${spec#"${spec%%,*}"}"
	done
	attach "$@" </dev/null
}

has_verdict_after() {
	local generation

	read -r generation <"$CLASS/$1/generation"
	[ "$generation" -gt "$2" ] && ! attr_is "$1" state pending
}

# await_verdict DRIVE GENERATION STATE/REASON/ACCESS: one that is newer than GENERATION.
await_verdict() {
	eventually 30 has_verdict_after "$1" "$2"
	assert_verdict "$1" "$3"
}

# decide allow|deny DRIVE
decide() {
	assert_status 0 spdmctl "$@"
}

# has_counted DRIVE NAME [MORE-THAN]
has_counted() {
	[ "$(stat_of "$1" "$2")" -gt "${3:-0}" ]
}

# assert_counted DRIVE NAME=VALUE...
assert_counted() {
	local pair value counters name="$1"
	shift

	counters=" $(bench stats "$name" | tr ' \n' '= ')"
	for pair; do
		value=${counters#*" ${pair%=*}="}
		assert_eq "${value%% *}" "${pair#*=}" "${pair%=*} of $name"
	done
}

# job NAME COMMAND...: run it beside the test. Held I/O cannot be killed, so nothing waits for
# the process: its status goes to the file NAME.
job() {
	local name="$1"
	shift

	rm -f "$name"
	{
		set +e
		# nvme-tcp raises it in a writer whose link has just closed.
		trap '' PIPE
		"$@"
		echo $? >"$name"
	} </dev/null 2>"$name.log" &
}

assert_waits() {
	refute test -s "$1"
}

assert_succeeds() {
	eventually 30 test -s "$1"
	assert_eq "$(cat "$1" "$1.log")" 0 "the outcome of $1"
}

assert_fails() {
	eventually 30 test -s "$1"
	assert_match "$(cat "$1.log")" 'Input/output error'
}

read_block() {
	dd if="$1" of=/dev/null bs=4k count=1 iflag=direct status=none
}

write_block() {
	dd if=/dev/zero of="$1" bs=4k count=1 oflag=direct status=none
}

# assert_io_fails DISK
assert_io_fails() {
	job reader read_block "$1"
	job writer write_block "$1"
	assert_fails reader
	assert_fails writer
}

# start_load DISK [reading]: the job "writer", and perhaps "reader". Each issues one command at a
# time until one fails. With io-delay-ms= that command is in flight nearly always.
start_load() {
	job writer dd if=/dev/zero of="$1" bs=4k oflag=direct status=none
	[ $# = 1 ] || job reader dd if="$1" of=/dev/null bs=4k iflag=direct status=none
}

# assert_load_reaches DRIVE: from now on, and it has met no error so far.
assert_load_reaches() {
	eventually 30 has_counted "$1" writes "$(stat_of "$1" writes)"
	assert_eq "$(cat writer.log)" '' "the writer's complaint"
	[ ! -e reader.log ] || assert_eq "$(cat reader.log)" '' "the reader's complaint"
}

# nvme-tcp notices no loss of its link while it connects, so commands have to time out.
shorten_timeouts() {
	local admin=/sys/module/nvme_core/parameters/admin_timeout

	set_param timeout_ms 4000
	defer "echo 60 >$admin"
	echo 3 >$admin
	# In later series each controller has its own.
	[ ! -e "/sys/class/nvme/$drive/admin_timeout" ] ||
		echo 3000 >"/sys/class/nvme/$drive/admin_timeout"
}

# generic_of DRIVE: print its /dev/sgN, which needs no disk.
generic_of() {
	set -- "$CLASS/$1"/device/scsi_generic/*
	echo "/dev/${1##*/}"
}

# reset_by_host DRIVE: the most ordinary reset of its transport.
reset_by_host() {
	case $(attr "$1" transport) in
	nvme) assert nvme reset "/dev/$1" ;;
	scsi) assert sg_reset --no-esc --device "$(generic_of "$1")" ;;
	ata) echo '0 0 0' >"/sys/class/scsi_host/host${1%%:*}/scan" ;;
	esac
}

# cause RESET: on $drive
cause() {
	case $1 in
	host-driven) reset_by_host "$drive" ;;
	subsystem) assert nvme subsystem-reset "/dev/$drive" ;;
	target | bus | host) assert sg_reset --no-esc "--$1" "$(generic_of "$drive")" ;;
	*) assert bench "$1" "$drive" ;;
	esac
}

# events_of DRIVE KEY...: print these members of each of its events, one event a line.
events_of() {
	awk -v name="$1" -v keys="$*" '
		function member(key) {
			match($0, "\"" key "\":\"[^\"]*")
			return substr($0, RSTART + length(key) + 4, RLENGTH - length(key) - 4)
		}
		member("name") == name && member("event") != "present" {
			count = split(keys, key)
			for (i = 2; i <= count; i++)
				printf "%s%s", member(key[i]), i < count ? " " : "\n"
		}' events
}

has_announced() {
	events_of "$1" event state access | grep -qx "$2"
}
