# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Kernels are built in the cache, in trees that all checkouts share under a lock. These
# functions bring such a tree up to date with this checkout. They touch only files whose
# contents differ, so that every build after the first is incremental.

# shellcheck source=tools/kernel/external.sh
. "$TOP/tools/kernel/external.sh"
# shellcheck source=tools/kernel/hooks.sh
. "$TOP/tools/kernel/hooks.sh"

# A caller that wants another kernel than Debian 12's names its folder, which may have a compiler.
LINUX=${BLK_SPDM_LINUX:-$("$TOP/tools/kernel/fetch")}
PATH=$LINUX/bin:$PATH
RELEASE=$(<"$LINUX/release")
# shellcheck disable=SC2034 # for the scripts that source this
SERIES=$(cut -d . -f 1,2 <<<"$RELEASE")
HEADERS=("$LINUX/debian/usr/src/linux-headers-${RELEASE%-amd64}"-{common,amd64})

# seed TREE PATH...: make TREE from these parts of the pristine source, as hard links. One that
# another checkout made from other parts is made again.
seed() {
	local tree=$1
	shift

	[[ ! -f $tree/.seeded || $(<"$tree/.seeded") != "$*" ]] || return 0
	rm -rf "$tree" "$tree.partial"
	mkdir -p "$tree.partial"
	(cd "$LINUX/source" && cp -al --parents "$@" "$tree.partial")
	echo "$*" >"$tree.partial/.seeded"
	mv "$tree.partial" "$tree"
}

# update FROM TO: install(1) replaces a file, and so never writes through a hard link.
update() {
	cmp -s "$1" "$2" || install -D -m 644 "$1" "$2"
}

# stage TREE: put the overlay, the hooks and the bench's modules there, and undo whatever an
# earlier checkout put there that this one lacks.
stage() {
	local tree=$1 delta=$1.delta list=$1.staged file

	rm -rf "$delta"
	mkdir -p "$delta/tools/vm"
	for file in Makefile Kconfig $(hooked_files); do
		update "$LINUX/source/$file" "$delta/$file"
	done
	# The overlay must see the kernel's own files at our paths, so as not to replace them.
	while IFS= read -r file; do
		[[ ! -f $LINUX/source/$file ]] || update "$LINUX/source/$file" "$delta/$file"
	done < <(cd "$TOP" && find include lib drivers -type f)
	"$TOP/tools/kernel/overlay" "$delta" >/dev/null
	rm -r "$delta/Documentation"
	cp -r "$TOP"/tools/vm/{relay,pci,canary} "$delta/tools/vm"

	(cd "$delta" && find . -type f) >>"$list"
	sort -u -o "$list" "$list"
	while IFS= read -r file; do
		if [[ -f $delta/$file ]]; then
			update "$delta/$file" "$tree/$file"
		elif [[ -f $LINUX/source/$file ]]; then
			update "$LINUX/source/$file" "$tree/$file"
		else
			rm -f "$tree/$file"
		fi
	done <"$list"
	rm -r "$delta"
}

# A compiler that is killed leaves an empty object, which make takes for finished.
drop_empty_objects() {
	find "$1" -name '*.o' -empty -delete
}

# stage_external TREE: the same, for a build against Debian's headers.
stage_external() {
	local tree=$1

	seed "$tree" "${BORROWED[@]}"
	stage "$tree"
	update "$TOP/tools/kernel/external.Kbuild" "$tree/Kbuild"
	choose_drivers "$tree"
	drop_empty_objects "$tree"
}

# make_external TREE ARGUMENT...
make_external() {
	make_modules "${HEADERS[@]}" "$@"
}
