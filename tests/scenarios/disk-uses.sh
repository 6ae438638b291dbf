# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $disk, $out and $err
#
# Each way in which a disk can be in use, as spdm-policyd --dry-run tells it.

# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"
# shellcheck source=tests/scenarios/lib/stacks.sh
. "$TESTS/scenarios/lib/stacks.sh"

kernels stock
vm_options --tools=storage

# attach_idle TRANSPORT...: set $members and $disks. The rules deny them all.
attach_idle() {
	transports=$* options=''
	attach_members
	write_rules 'deny all'
	assert_status 0 spdm-policyd --rules rules --dry-run
}

# used_for REGEX [WRAPPER...]: it matches all the uses of each member.
used_for() {
	local member uses="$1"
	shift

	assert_status 1 "$@" spdm-policyd --rules rules --dry-run
	for member in $members; do
		assert_match "$out" "^$member +[a-z0-9]+ +$uses +authenticated "
	done
}

# with SCRIPT COMMAND...: run both in a mount namespace of their own.
with() {
	local script="$1"
	shift

	unshare -m sh -ec "$script"'; exec "$@"' sh "$@"
}

# As spdm-policyd.service has it.
without_devices() {
	with 'mount -t tmpfs none /dev' "$@"
}

test_the_members_of_an_array() {
	attach_idle nvme scsi
	defer 'umount /mnt'
	assemble_raid1
	used_for md0
	modprobe -q crc32c_generic || true
	assert_status 0 mkfs.ext4 -q -E nodiscard "$volume" 16M
	assert mount -t ext4 "$volume" /mnt
	used_for /mnt
	used_for /mnt without_devices
}

test_a_volume_on_an_encrypted_disk() {
	attach_idle scsi
	defer 'swapoff /dev/mapper/stack-volume'
	assemble_crypt
	used_for stack-volume
	assert mkswap "$volume" >/dev/null
	assert swapon "$volume"
	used_for swap
	used_for swap without_devices
}

test_a_loop_device_on_a_partition() {
	attach_idle scsi
	printf '%s\n' n p 1 2048 +8M w | fdisk -u "$disks" >/dev/null
	assert modprobe loop
	assert losetup /dev/loop0 "${disks}1"
	defer 'losetup -d /dev/loop0'
	used_for loop0
}

test_a_process_that_has_it_open() {
	attach_idle nvme
	exec 7<"$disks"
	used_for "[^ ]*\[$$\][^ ]*"
}

test_a_mount_that_is_out_of_sight() {
	attach_idle scsi
	mount_disk "$drive"
	exec 7</mnt
	assert umount -l /mnt
	used_for ext4
	# As for a holder that leaves no sign but its claim.
	used_for claimed with 'mount -t tmpfs none /sys/fs'
}

test_each_device_of_a_btrfs() {
	attach_idle nvme scsi
	modprobe -q crc32c_generic || true
	assert modprobe btrfs
	# shellcheck disable=SC2086 # a list
	assert_status 0 mkfs.btrfs -q -K -b 256M $disks
	assert mount -t btrfs -o "device=${disks#* }" "${disks% *}" /mnt
	defer 'losetup -d /dev/loop0; umount /mnt'
	used_for /mnt
	used_for /mnt without_devices
	truncate -s 1M /mnt/file
	assert modprobe loop
	assert losetup /dev/loop0 /mnt/file
	used_for /mnt,loop0
}

test_the_layers_of_an_overlay() {
	attach_idle scsi
	mount_disk "$drive"
	assert modprobe overlay
	mkdir -p /tmp/merged /tmp/lower '/mnt/a b:c' /mnt/upper /mnt/work
	used_for /mnt,/tmp/merged with \
		'mount -t overlay -o "lowerdir=/tmp/lower:/mnt/a b\\:c" none /tmp/merged'
	used_for /mnt,/tmp/merged with 'mount -t overlay none /tmp/merged \
		-o lowerdir=/tmp/lower,upperdir=/mnt/upper,workdir=/mnt/work'
	# This one hides its own layers.
	used_for /mnt with 'mount -t overlay -o lowerdir=/mnt/upper:/mnt/work none /mnt'
}

# The bench has no ZFS. These are the files that it and udev would have.
test_the_signs_of_zfs() {
	local number

	attach_idle nvme scsi
	mkdir -p udev/data proc/self proc/spl/kstat/zfs/other
	for disk in $disks; do
		read -r number <"/sys/block/${disk##*/}/dev"
		printf 'E:%s\n' ID_FS_LABEL=my_tank 'ID_FS_LABEL_ENC=my\x20tank' \
			ID_FS_TYPE=zfs_member >"udev/data/b$number"
	done
	: >proc/self/mountinfo
	set -- with 'mount --bind . /run; mount --bind proc /proc'
	assert_status 0 "$@" spdm-policyd --rules rules --dry-run

	mkdir 'proc/spl/kstat/zfs/my tank'
	used_for 'zfs:my tank' "$@"
	printf '%s\n' '30 1 0:27 / / rw shared:1 - zfs my\040tank/ROOT/debian rw,xattr' \
		'31 30 0:28 / /srv rw - zfs other rw' >proc/self/mountinfo
	used_for / "$@"
	assert_match "$out" "^WARNING: The root file system is on $drive, which would be DENIED"
}
