# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# The commands that the kernel's NVMe and SCSI targets pass on to a drive.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

kernels stock
vm_options --tools=storage

CONFIG=/sys/kernel/config

mount_config() {
	assert modprobe -a configfs "$@"
	assert mount -t configfs none $CONFIG
	defer "umount $CONFIG"
}

# assert_target_obeys DISK: it is what a target makes of $drive, and has been allowed itself.
assert_target_obeys() {
	assert write_block "$1"
	assert has_counted "$drive" writes
	decide deny "$drive"
	assert bench clear "$drive"
	refute write_block "$1"
	refute read_block "$1"
	assert_untouched "$drive"
	decide allow "$drive"
}

has_two_drives() {
	set -- "$CLASS"/*
	[ $# = 2 ] && for other; do
		other=${other##*/}
		[ "$other" = "$drive" ] || return 0
	done
}

# Set $outer to the disk that a target has made of $drive.
allow_outer_disk() {
	eventually 20 has_two_drives
	decide allow "$other"
	eventually 20 has_disk "$other"
	outer=/dev/$(spdmctl list | awk -v name="$other" '$1 == name { print $3 }')
	eventually 20 read_block "$outer"
}

test_the_nvme_targets_passthru_obeys_the_access() {
	local subsystem=$CONFIG/nvmet/subsystems/outer port=$CONFIG/nvmet/ports/1

	attach_under enforce nvme
	mount_config nvmet nvme-loop
	mkdir $subsystem $port
	[ -d $subsystem/passthru ] || skip "this kernel has no CONFIG_NVME_TARGET_PASSTHRU"
	echo 1 >$subsystem/attr_allow_any_host
	printf %s "/dev/$drive" >$subsystem/passthru/device_path
	echo 1 >$subsystem/passthru/enable
	echo loop >$port/addr_trtype
	ln -s $subsystem $port/subsystems/outer
	echo transport=loop,nqn=outer >/dev/nvme-fabrics
	allow_outer_disk

	assert_target_obeys "$outer"
	assert nvme disconnect -n outer
	rm $port/subsystems/outer
	rmdir $port $subsystem
}

test_the_scsi_targets_pscsi_obeys_the_access() {
	local store=$CONFIG/target/core/pscsi_0/inner wwn=naa.5001405000000001 group

	attach_under enforce scsi
	mount_config target_core_pscsi tcm_loop
	group=$CONFIG/target/loopback/$wwn/tpgt_1
	mkdir -p $store $group/lun/lun_0
	echo "scsi_host_id=${drive%%:*},scsi_channel_id=0,scsi_target_id=0,scsi_lun_id=0" \
		>$store/control
	printf %s "$(bench disk "$drive")" >$store/udev_path
	echo 1 >$store/enable
	echo naa.5001405000000002 >$group/nexus
	ln -s $store $group/lun/lun_0/inner
	allow_outer_disk

	assert_target_obeys "$outer"
	rm $group/lun/lun_0/inner
	rmdir $group/lun/lun_0 $group "${group%/*}" "${group%/*/*}" $store "${store%/*}"
}
