# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Guests that run from QEMU's NVMe controller, and swap to it. They are not short of memory: the
# nvme driver's own reset allocates with the queues frozen, and would then wait for itself.

# shellcheck source=tests/scenarios/lib/root-disk.sh
. "$TESTS/scenarios/lib/root-disk.sh"

debug_rows 1

variants test_a_reset_while_swapping_is_survived 'nvme-pci nvme' 'nvme-pci,doe=1 doe'
test_a_reset_while_swapping_is_survived() {
	reset_while_swapping "$2" paging "$(resets pci $RESETS)"
}
