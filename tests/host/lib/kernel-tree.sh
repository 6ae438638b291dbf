# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A small kernel tree, ./linux, for "make overlay".

# new_tree: with the files of Debian's source that the overlay reads.
new_tree() {
	local source

	# shellcheck source=tools/kernel/hooks.sh
	. "$TOP/tools/kernel/hooks.sh"
	source=$("$TOP/tools/kernel/fetch")/source
	mkdir linux
	hooked_files | tar -c -C "$source" Makefile Kconfig Documentation/block/index.rst -T - |
		tar -x -C linux
}

overlay() {
	make -s -C "$TOP" overlay KDIR="$PWD/linux"
}

snapshot() {
	find linux -type f -printf '%p %i %s %T@\n' | sort
}
