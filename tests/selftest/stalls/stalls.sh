# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Tests whose assertions hold while the kernel stalls, for tests/host/harness.sh. Each shortens the
# kernel's time limit.

kernels stock
vm_options --copy=/usr/bin/chrt:/bin/chrt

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

# A real-time task keeps RCU's thread from the second CPU, and so a grace period cannot end.
test_rcu_stall() {
	echo 3 >/sys/module/rcupdate/parameters/rcu_cpu_stall_timeout
	echo -1 >/proc/sys/kernel/sched_rt_runtime_us
	echo 0 >/sys/kernel/debug/sched/fair_server/cpu1/runtime
	assert taskset -p 2 "$(pidof rcu_preempt)"
	assert taskset -p 1 $$
	# Each failed lookup frees a dentry, so that one grace period follows another.
	while [ ! -e absent ]; do :; done &
	sleep 1
	taskset 2 chrt --fifo 1 sh -c 'while :; do :; done' &
	eventually 60 has_logged 'rcu_preempt detected stalls'
}
