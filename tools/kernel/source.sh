# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the scripts that download Debian's kernels share.

# print_if_cached LINK: and exit, if it leads to a whole kernel.
print_if_cached() {
	[[ -d $1/source ]] || return 0
	realpath "$1"
	exit
}

# print_source DEB: the tar archive that it holds.
print_source() {
	dpkg-deb --fsys-tarfile "$1" | tar -xO --wildcards '*.tar.xz' | xz -d -T0
}

# unpack_source DEB FOLDER: the largest folders that no storage build reads stay packed.
unpack_source() {
	mkdir -p "$2"
	print_source "$1" |
		tar -x -C "$2" --strip-components=1 --no-same-owner \
			--exclude=drivers/gpu/drm/amd/include --exclude='arch/*/boot/dts' \
			--exclude=Documentation/devicetree --exclude=tools/{perf,testing}
}
