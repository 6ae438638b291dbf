# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The hooks in the kernel's own files, for "make overlay", the test bench and the DKMS package.

HOOKS=$TOP/drivers/hooks

# The kernel series that blk-spdm is for, oldest first
hooked_series() {
	grep -v '^#' "$HOOKS/series"
}

# has_hooks SERIES
has_hooks() {
	grep -qxF -e "$1" <(hooked_series)
}

hooked_files() {
	sed -n 's/^--- //p' "$HOOKS"/*.hooks | sort -u
}

# place_hooks TREE: all of them, or none and say why. It writes through links, so TREE is a copy.
place_hooks() (
	cd "$1" && awk -f "$TOP/tools/kernel/place-hooks.awk" "$HOOKS"/*.hooks
)
