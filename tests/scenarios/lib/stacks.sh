# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034,SC2154 # it shares variables with stack-events.sh
#
# Storage stacks on emulated drives, for a guest with "--tools storage". $members are the drives
# of the stack, $disks their block devices, and $volume is the block device at its top.

# shellcheck source=tests/scenarios/lib/load.sh
. "$TESTS/scenarios/lib/load.sh"

# describe STACK: set $transports, one for each member, with the $layer above the members and the
# $format of the volume. $options go to each member.
#
# Under any policy sd repeats a zone write whose completion a reset has cut off, and the drive must
# refuse that. So the zoned disk completes its commands at once.
describe() {
	layer=disk format=ext4 options=''
	case $1 in
	ext4) transports=ata ;;
	xfs) transports=nvme format=xfs ;;
	raid1) transports='nvme ata' layer=raid1 ;;
	raid1-failfast) transports='nvme scsi' layer=failfast ;;
	lvm-crypt) transports=scsi layer=crypt ;;
	dm-multipath) transports='scsi scsi' layer=dm_paths options=,multipath=stack ;;
	nvme-multipath) transports='nvme nvme' layer=nvme_paths options=,multipath=stack ;;
	iscsi) transports=iscsi ;;
	iscsi-multipath) transports='iscsi iscsi' layer=dm_paths options=,multipath=stack ;;
	zoned) transports=scsi format=zones options=,zoned=1,io-delay-ms=0 ;;
	*) return 1 ;;
	esac
}

# Members come in turn, because nvme_mpath_revalidate_paths() can disable a path that is being
# scanned at the same moment. Commands that complete late are at the drive when it is reset.
attach_members() {
	local transport

	members='' disks=''
	for transport in $transports; do
		if [ "$transport" = iscsi ]; then
			assert start-daemons iscsid
			transport=scsi,iscsi=1
		fi
		attach "$transport,$CHEAP,write-cache=1,io-delay-ms=10$options"
		members="${members:+$members }$drive"
		disks="${disks:+$disks }$(bench disk "$drive")"
	done
}

# use_daemon NAME: until the test ends.
use_daemon() {
	assert start-daemons "$1"
	defer "kill $(cat "/run/$1.process")"
	defer "while [ -e /proc/$(cat "/run/$1.process")/exe ]; do sleep 0.1; done"
}

assemble_disk() {
	volume=$disks
}

# With the superblock at its end, each member is also a file system that can be checked alone.
# shellcheck disable=SC2086 # a list
assemble_raid1() {
	volume=/dev/md0
	assert modprobe raid1
	assert_status 0 mdadm --create $volume --run --level=1 --raid-devices=2 --size=64M \
		--metadata=1.0 --assume-clean "$@" $disks
	defer "mdadm --stop $volume"
}

assemble_failfast() {
	assemble_raid1 --failfast
	assert_eq "$(cat /sys/block/md0/md/dev-*/state | grep -c failfast)" 2 "failfast members"
}

assemble_crypt() {
	volume=/dev/mapper/stack-volume
	head -c 64 /dev/urandom >key
	defer 'dmsetup remove_all; rm -rf /dev/stack'
	assert_status 0 cryptsetup open --type plain --cipher aes-xts-plain64 --key-size 512 \
		--key-file key "$disks" crypt
	assert_status 0 vgcreate stack /dev/mapper/crypt
	assert_status 0 lvcreate --size 64M --name volume stack
}

assemble_dm_paths() {
	use_daemon udevd
	use_daemon multipathd
	defer 'dmsetup remove_all'
	eventually 60 is_whole
	assert udevadm settle
	volume=/dev/$(cd "/sys/block/${disks##*/}/holders" && echo *)
	refute_match "$(dmsetup table)" queue_if_no_path
}

assemble_nvme_paths() {
	volume=${disks% *}
	assert_eq "${disks#* }" "$volume" "the second path's disk"
	echo round-robin >"/sys/block/${volume##*/}/device/iopolicy"
}

# A condition: md or dm-multipath uses every member.
is_whole() {
	local degraded

	case $layer in
	raid1 | failfast) read -r degraded </sys/block/md0/md/degraded && [ "$degraded" = 0 ] ;;
	dm_paths)
		case $(dmsetup status --target multipath) in
		*:*\ A\ *:*\ A\ *) ;;
		*) return 1 ;;
		esac
		;;
	esac
}

assemble() {
	# A load that has been killed keeps its files until its I/O has ended.
	defer "while grep -q ' /mnt ' /proc/mounts && ! umount /mnt; do sleep 0.2; done"
	"assemble_$layer"
	# Linux 6.12's ext4 needs it, and does not say so.
	modprobe -q crc32c_generic || true
	case $format in
	ext4) assert_status 0 mkfs.ext4 -q -b 4096 -N 64 -E nodiscard "$volume" 16M ;;
	xfs) assert_status 0 mkfs.xfs -q -K -d size=300m "$volume" ;;
	zones)
		assert_eq "$(cat "/sys/block/${volume##*/}/queue/zoned")" host-managed
		# A write is then several commands, which the block layer must keep in order.
		echo 16 >"/sys/block/${volume##*/}/queue/max_sectors_kb"
		;;
	esac
	mount_volume
}

mount_volume() {
	if [ "$format" = zones ]; then
		assert mount -t tmpfs zones /mnt
	else
		assert mount -t "$format" "$volume" /mnt
	fi
}

# start_stack_load FOLDER DISK: on the volume, in this new folder of /mnt, and on DISK beside it.
start_stack_load() {
	local mode=syncs

	mkdir "/mnt/$1"
	ln -s "$2" "/mnt/$1/device"
	if [ "$format" = zones ]; then
		mode=zones
		ln -s "$volume" "/mnt/$1/zoned"
	fi
	assert dd if=/dev/zero of="$2" bs=1M count=1 oflag=direct status=none
	rm -f "$VERDICT/ask" "$VERDICT/answer"
	start_verified_load "/mnt/$1" $mode 2
	await_progress "at its start"
}

sum_files() {
	find /mnt -type f | sort | xargs md5sum
}

# check_volume [DISK]...: the file system is clean, also on these mirrors, and has kept its files.
# Zones have none, and the load has checked their write pointers.
check_volume() {
	local sums device

	[ "$format" != zones ] || return 0
	sums=$(sum_files)
	assert umount /mnt
	for device in "$volume" "$@"; do
		assert blockdev --flushbufs "$device"
		case $format in
		ext4) assert_status 0 e2fsck -fn "$device" ;;
		xfs) assert_status 0 xfs_repair -n "$device" ;;
		esac
	done
	mount_volume
	assert_eq "$(sum_files)" "$sums" "after mounting again"
}
