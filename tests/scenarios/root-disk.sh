# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Guests that run from a drive of each kind, and swap to it.

# shellcheck source=tests/scenarios/lib/root-disk.sh
. "$TESTS/scenarios/lib/root-disk.sh"

debug_rows 1

# nvme-tcp cannot connect once memory is all gone, with or without blk_spdm.
variants test_a_reset_while_swapping_is_survived 'scsi squeeze' 'nvme memory' 'ata squeeze'
test_a_reset_while_swapping_is_survived() {
	# With swap behind it, its reconnect closes a cycle among the block layer's own locks.
	[ "$1/$SPDM_KERNEL" != nvme/debug ] || skip "nvme-tcp cannot swap with lockdep silent"
	reset_while_swapping "$1" "$2" "$(resets "$1" $RESETS)"
}
