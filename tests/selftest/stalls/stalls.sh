# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Tests whose assertions hold while the kernel stalls, for tests/host/harness.sh. Each shortens the
# kernel's time limit.

kernels stock

has_logged() {
	dmesg | grep -q "$1"
}

test_hung_task() {
	local disk limit=/proc/sys/kernel/hung_task_timeout_secs

	attach scsi
	disk=$(bench disk "$drive")
	assert mke2fs -b 4096 "$disk" 16384
	assert mount -t ext2 "$disk" /mnt
	defer "echo 120 >$limit; fsfreeze --unfreeze /mnt; umount -l /mnt"
	assert fsfreeze --freeze /mnt
	echo 1 >$limit
	mkdir /mnt/blocked &
	eventually 60 has_logged "task .*:$! blocked"
}

kernels debug test_rcu_stall
test_rcu_stall() {
	echo 3 >/sys/module/rcupdate/parameters/rcu_cpu_stall_timeout
	assert modprobe canary bug=stall
	assert rmmod canary
}
