# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Building our modules and the hooked drivers against a kernel's headers. The test bench and the
# DKMS package both do it with these functions, so the bench tests what the package builds.

# shellcheck disable=SC2034 # for the scripts that source this
OURS=(lib/secproto/secproto lib/spdm/spdm drivers/block/spdm/blk_spdm)
HOOKED=(drivers/nvme/host/nvme-core drivers/nvme/host/nvme drivers/scsi/scsi_mod
	drivers/scsi/sd_mod drivers/ata/libata drivers/mmc/core/mmc_block)
# The last is left out where a kernel has no such module.
# shellcheck disable=SC2034 # for the scripts that source this
OPTIONAL=drivers/mmc/core/mmc_block
# The parts of the kernel's source that they are compiled with
# shellcheck disable=SC2034 # for the scripts that source this
BORROWED=(drivers/{nvme/host,ata,scsi,mmc/core})

# choose_drivers TREE: Kbuild takes precedence over a folder's Makefile. Keep its rules, and build
# only the hooked modules. One rule names a header by its path from the top of the kernel.
choose_drivers() {
	local module

	for module in "${HOOKED[@]}"; do
		# shellcheck disable=SC2016 # make expands it
		printf '%s\n' 'vpath include/%.h $(srctree)' 'include $(src)/Makefile' \
			'obj-y :=' 'obj-m :=' >"$1/${module%/*}/Kbuild"
	done
	for module in "${HOOKED[@]}"; do
		echo "obj-m += ${module##*/}.o" >>"$1/${module%/*}/Kbuild"
	done
	# The Makefile generates this for the object alone.
	# shellcheck disable=SC2016 # make expands it
	echo '$(obj)/scsi_sysfs.i: $(obj)/scsi_devinfo_tbl.c' >>"$1/drivers/scsi/Kbuild"
}

# make_modules SOURCE OBJECTS TREE ARGUMENT...: the first two are the halves of the headers.
make_modules() {
	make -j "$(nproc)" -C "$1" O="$2" M="$3" CONFIG_DEBUG_INFO_BTF_MODULES= "${@:4}"
}

# has_modversions OBJECTS
has_modversions() {
	grep -qx CONFIG_MODVERSIONS=y "$1/.config"
}

# copy_unhooked FROM TREE: make TREE from the kernel's source in FROM, with nothing of ours.
copy_unhooked() {
	rm -rf "$2"
	mkdir "$2"
	tar -C "$1" -c "${BORROWED[@]}" | tar -C "$2" -x
	echo "obj-m := ${BORROWED[*]/%//}" >"$2/Kbuild"
	choose_drivers "$2"
}

# hooked_exports SYMVERS: its lines for the hooked drivers
hooked_exports() {
	awk -v hooked=" ${HOOKED[*]} " 'index(hooked, " " $3 " ")' "$1"
}

# compute_crcs SOURCE OBJECTS TREE: print the stock drivers' exports, each with the CRC that
# CONFIG_MODVERSIONS would give it in TREE, or 0 if TREE lacks it. This only preprocesses.
compute_crcs() (
	local lists files file

	set -o pipefail
	cd "$3" || exit
	mapfile -t lists < <(hooked_exports "$2/Module.symvers" | awk '{ print $3 ".mod" }' | sort -u)
	((${#lists[@]})) && make_modules "$@" -s "${lists[@]}" >&2 || exit
	mapfile -t files < <(sed 's/\.o$/.c/' "${lists[@]}" | xargs grep -l EXPORT_ |
		xargs realpath -s --relative-to="$3")
	make_modules "$@" -s KCPPFLAGS=-D__GENKSYMS__ "${files[@]/%.c/.i}" >&2 || exit
	for file in "${files[@]/%.c/.i}"; do
		"$2/scripts/genksyms/genksyms" <"$file" || exit
	done | awk 'FILENAME == "-" { crc[$2] = $3; next }
		{ print $2 in crc ? crc[$2] : 0, $2, $3 }' - <(hooked_exports "$2/Module.symvers")
)

# changed_exports OURS STOCK: given two such lists or Module.symvers, name the hooked drivers'
# exports that we lack, or whose CRC differs or is unknown. The stock nvme-tcp, ahci and the rest
# can run on our drivers only if there are none.
changed_exports() {
	hooked_exports "$2" | awk '
		FILENAME != "-" { ours[$2] = $1; next }
		++checked && (ours[$2] "" != $1 "" || $1 ~ /^[0x]+$/) { print $2 }
		END { if (!checked) print "(the stock list has none of their exports)" }' "$1" - |
		paste -sd ' '
}
