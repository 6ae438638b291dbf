# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What the emulated SCSI drive does for the programs and modules of "--tools storage".

kernels stock
vm_options --tools=storage

is_running() {
	[ "$(cat "/sys/bus/scsi/devices/$drive/state")" = running ]
}

# logs_in_again COUNT: wait for that login, and for the verdict after it.
logs_in_again() {
	eventually 30 stat_is logins "$1"
	eventually 30 is_running
	eventually 30 sg_turs "$disk"
	assert bench settle
}

wwid_of() {
	/lib/udev/scsi_id --whitelisted --device "$(bench disk "$1")"
}

test_iscsi_carries_commands_of_any_size() {
	local disk

	attach scsi,iscsi=1,luns=2
	assert_state "$drive" authenticated
	assert_disk_works "${drive%0}1"
	disk=$(bench disk "$drive")
	head -c 3145728 /dev/urandom >data
	assert dd if=data of="$disk" bs=3M oflag=direct status=none
	assert dd if="$disk" of=copy bs=3M count=1 iflag=direct status=none
	assert cmp data copy
	assert_status 0 sg_raw -r 512 "$disk" 12 00 00 02 00 00
	assert_match "$err" 'Received 36 bytes'
}

test_iscsi_carries_a_long_cdb() {
	attach scsi,iscsi=1,esc=08:8
	assert_status 0 sg_raw -r 512 "$(bench disk "$drive")" \
		7e 40 00 08 00 00 c1 c2 c3 c4 c5 c6 a2 00 00 00 00 00 00 00 02 00 00 00
	assert_match "$(bench commands "$drive")" 'cdb=7e[0-9a-f]{46} status=good'
}

has_had_two_pings() {
	[ "$(stat_of "$drive" pings)" -ge 2 ]
}

# The initiator sends no second ping until it has the answer to the first.
test_iscsi_answers_pings_and_a_logout() {
	local target

	attach scsi,iscsi=1
	target=$(cat /sys/class/iscsi_session/*/targetname)
	assert iscsiadm -m node -T "$target" --logout
	assert iscsiadm -m node -T "$target" --op update \
		-n 'node.conn[0].timeo.noop_out_interval' -v 1 \
		-n 'node.conn[0].timeo.noop_out_timeout' -v 60
	assert iscsiadm -m node -T "$target" --login
	eventually 30 has_had_two_pings
	assert_stat logins 2
	refute_match "$(dmesg)" 'ping timeout'
}

test_a_reset_drops_the_iscsi_session() {
	local disk

	attach scsi,iscsi=1
	disk=$(bench disk "$drive")
	assert bench reset "$drive"
	logs_in_again 2
	assert_state "$drive" authenticated
	assert_disk_works "$drive"

	assert sg_reset --no-esc --device "$disk"
	assert sg_reset --no-esc --target "$disk"
	assert_stat lun-resets 1
	assert_stat target-resets 1
	assert_stat logins 2
}

test_an_impostor_gets_the_next_iscsi_session() {
	local disk

	attach scsi,iscsi=1
	disk=$(bench disk "$drive")
	assert bench swap "$drive"
	logs_in_again 1
	assert_state "$drive" failed identity-changed
}

test_a_stalled_iscsi_command_is_aborted() {
	attach scsi,iscsi=1
	set_param timeout_ms 1000
	assert bench set "$drive" fault=stall
	attest "$drive"
	eventually 30 stat_is aborts 1
	assert_disk_works "$drive"
	assert_stat logins 1
}

test_an_iscsi_drive_is_removed_in_mid_command() {
	# No timeout can be what ends the command.
	set_param timeout_ms 3600000
	attach --no-wait scsi,iscsi=1,fault=stall,at=3
	eventually 20 stat_is struck 1
	assert timeout 60 bench detach "$drive"
	assert_eq "$(ls "$CLASS")$(ls /sys/class/iscsi_session)" ''
}

test_scsi_id_finds_one_drive_behind_two_paths() {
	attach scsi,multipath=a,iscsi=1 scsi,multipath=a
	# shellcheck disable=SC2086 # a list
	set -- $drives
	assert_match "$(wwid_of "$1")" '^33[0-9a-f]{15}$'
	assert_eq "$(wwid_of "$2")" "$(wwid_of "$1")"
}

test_the_alua_handler_follows_the_access_state() {
	local device

	assert modprobe scsi_dh_alua
	attach scsi,alua=active
	device=/sys/bus/scsi/devices/$drive
	assert_eq "$(cat "$device/dh_state")" alua
	assert bench set "$drive" alua=standby
	refute sg_turs "$(bench disk "$drive")"
	eventually 20 grep -qx standby "$device/access_state"
	echo activate >"$device/dh_state"
	eventually 20 grep -qx active/optimized "$device/access_state"
	assert_disk_works "$drive"
}
