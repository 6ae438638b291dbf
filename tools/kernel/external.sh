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
}

# make_modules SOURCE OBJECTS TREE ARGUMENT...: the first two are the halves of the headers.
make_modules() {
	make -j "$(nproc)" -C "$1" O="$2" M="$3" CONFIG_DEBUG_INFO_BTF_MODULES= "${@:4}"
}

# changed_exports OURS STOCK: given two Module.symvers, name the hooked drivers' exports that we
# lack or that have another CRC. The stock nvme-tcp, ahci and the rest load only if there are none.
changed_exports() {
	awk -v hooked=" ${HOOKED[*]} " '
		FILENAME == ARGV[1] { ours[$2] = $1; next }
		index(hooked, " " $3 " ") && ++checked && ours[$2] "" != $1 "" { print $2 }
		END { if (!checked) print "(the stock list has none of their exports)" }' "$1" "$2" |
		paste -sd ' '
}
