# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016 # the guest expands its script
#
# A guest cannot report on its own end, so this reads its console.

time_limit 300

# stamp TEXT: print the whole seconds since boot of the console's line that has it.
stamp() {
	sed -n "s/^\[ *\([0-9]*\)\..*$1.*/\1/p" console
}

# The commands would time out after five minutes, and an ATA drive's cache is flushed behind one.
test_power_off_waits_for_no_drive() {
	local asked off

	run "$TOP/tools/vm/run" --timeout 240 --console console --param policy=enforce \
		--drive ata --drive scsi --drive nvme --drive nvme,serial=TRICKLE -- '
		set -e
		echo 300000 >/sys/module/blk_spdm/parameters/timeout_ms
		cd /sys/class/blk_spdm
		for drive in *; do
			if [ "$(cat $drive/serial)" = TRICKLE ]; then
				bench set $drive raw-size=1000000 transfer-size=42
				counter=chunk-get
			else
				bench set $drive fault=stall
				counter=struck
			fi
			echo 1 >$drive/attest &
			while [ "$(bench stats $drive $counter)" = 0 ]; do :; done
		done
		echo "<0>asking with $(cat */state | grep -c pending) pending" >/dev/kmsg
		poweroff -n -f'
	asked=$(stamp 'asking with 4 pending') off=$(stamp 'reboot: Power down')
	assert_match "$asked $off" '^[0-9]+ [0-9]+$'
	assert test $((off - asked)) -lt 20
}
