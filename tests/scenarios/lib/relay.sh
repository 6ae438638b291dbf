# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What the SCSI, ATA and USB suites share. Each function is about $drive.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"

# Prints the code of each SPDM request that the drive saw, on one line.
all_requests() {
	bench log "$drive" | awk '$1 == ">" { printf "%s%s", gap, substr($2, 3, 2); gap = " " }'
}

# field NAME: print that field of each security command, one a line.
field() {
	bench commands "$drive" | tr ' ' '\n' | sed -n "s/^$1=//p"
}

# assert_recovers_from_a_stall COUNTER CHECK...: the command that the drive stalls on is never
# completed, so error handling must take it back, once. CHECK is what follows from that.
assert_recovers_from_a_stall() {
	local counter="$1"
	shift

	set_param timeout_ms 1000
	assert bench set "$drive" fault=stall
	attest "$drive"
	assert_state "$drive" failed timeout
	set_param timeout_ms 30000
	eventually 30 stat_is "$counter" 1
	"$@"
	assert_disk_works "$drive"

	assert bench set "$drive" fault=none
	attest "$drive"
	assert_state "$drive" authenticated
	assert_stat "$counter" 1
}
