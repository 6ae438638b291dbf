# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# For bench: QEMU's NVMe controllers. Each goes into a bay, which is a PCIe root port, and
# tools/vm/plugger on the host puts it there. The file .bayN in $ATTACHED holds its drive's number.

# bay_path BAY: set $bay_path. tools/vm/run puts eight to a PCI device, from 10h on.
bay_path() {
	bay_path=$(printf '/sys/bus/pci/devices/0000:00:%02x.%d' $((16 + $1 / 8)) $(($1 % 8)))
}

ask_plugger() {
	echo "$*" | to-host plug
}

# Sets $controller.
bay_is_full() {
	set -- "$bay_path"/0000:*/nvme/nvme*
	controller=${1##*/}
	[ -e "$1" ]
}

bay_is_empty() {
	set -- "$bay_path"/0000:*/vendor
	[ ! -e "$1" ]
}

# attach_pci ID: print its name.
attach_pci() {
	local bay=0

	while [ -e "$ATTACHED/.bay$bay" ]; do
		bay=$((bay + 1))
	done
	if [ $bay -ge "$SPDM_BAYS" ]; then
		echo "bench: no bay is free for an nvme-pci drive; give tools/vm/run more --bays" >&2
		return 1
	fi
	modprobe -a q35_ecam nvme || return
	echo "$1" >"$ATTACHED/.bay$bay"
	bay_path $bay
	ask_plugger plug $bay "$1" && await "$TIMEOUT" bay_is_full && echo "$controller"
}

# detach_pci ID: nothing happens to a drive of another kind.
detach_pci() {
	local file id

	for file in "$ATTACHED"/.bay*; do
		[ -e "$file" ] || continue
		read -r id <"$file"
		[ "$id" = "$1" ] || continue
		bay_path "${file##*bay}"
		ask_plugger unplug "${file##*bay}" && await "$TIMEOUT" bay_is_empty && rm "$file"
		return
	done
}
