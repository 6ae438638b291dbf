# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# The emulated drives as Linux sees them, and their coming and going on the test host adapters.

# shellcheck source=tests/scenarios/lib/relay.sh
. "$TESTS/scenarios/lib/relay.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

kernels stock,debug
debug_rows 1

assert_all_gone() {
	assert_eq "$(ls "$CLASS")" '' drives
	refute_match "$(ls /sys/devices)" '^relay'
}

variants test_a_drive_is_removed_in_mid_command scsi ata
test_a_drive_is_removed_in_mid_command() {
	# No timeout can be what ends the command.
	set_param timeout_ms 3600000
	attach --no-wait "$1,fault=stall,at=3"
	eventually 20 stat_is struck 1
	assert timeout 60 bench detach "$drive"
	assert_all_gone
}

variants test_a_drive_is_removed_under_reads scsi ata
test_a_drive_is_removed_under_reads() {
	local reader records ended=0

	attach "$1"
	assert bench clear "$drive"
	dd if="$(bench disk "$drive")" of=/dev/null bs=4k iflag=direct 2>report &
	reader=$!
	eventually 20 eval '! stat_is reads 0'
	# A read times out after 30 s.
	assert timeout 25 bench detach "$drive"
	wait $reader || ended=$?
	if [ $ended = 0 ]; then
		# Removal sets the capacity to 0, so the next read may find the end of the disk.
		records=$(sed -n 's/+0 records in$//p' report)
		assert test "$records" -lt $((262144 / 2))
	else
		assert_eq $ended 1 "the reader's status"
		assert_match "$(cat report)" '^dd: /dev/sd[a-z]+: '
	fi
	assert_all_gone
}

test_unloading_the_adapters_removes_their_drives() {
	attach scsi ata scsi,usb=1
	assert rmmod drive_relay
	assert_all_gone
}

# queue_attr FILE: of $drive's disk
queue_attr() {
	cat "/sys/block/$(basename "$(bench disk "$drive")")/queue/$1"
}

# device_attr DRIVE FILE
device_attr() {
	cat "/sys/bus/scsi/devices/$1/$2"
}

variants test_only_a_write_cache_is_flushed nvme scsi ata
test_only_a_write_cache_is_flushed() {
	attach "$1,write-cache=0"
	assert dd if=/dev/zero of="$(bench disk "$drive")" count=1 conv=fsync status=none
	assert_stat flushes 0

	attach "$1,write-cache=1"
	assert dd if=/dev/zero of="$(bench disk "$drive")" count=1 conv=fsync status=none
	assert_stat flushes 1
	[ "$1" = nvme ] || assert_eq "$(queue_attr fua)" 0
}

test_paths_share_a_wwid_and_luns_do_not() {
	attach scsi,multipath=a,luns=2 scsi,multipath=a,luns=2 scsi
	# shellcheck disable=SC2086 # a list
	set -- $drives
	assert_match "$(device_attr "$1" wwid)" '^naa\.3[0-9a-f]{15}$'
	assert_eq "$(device_attr "$2" wwid)" "$(device_attr "$1" wwid)"
	assert_ne "$(device_attr "${1%0}1" wwid)" "$(device_attr "$1" wwid)"
	assert_ne "$(device_attr "$3" wwid)" "$(device_attr "$1" wwid)"
}

test_the_link_drops_once_at_the_log_directory() {
	local disk read_directory='85 09 0e 00 00 00 01 00 00 00 00 00 00 40 2f 00'

	attach ata,fault=drop-on-log
	assert_stat struck 1
	assert_disk_works "$drive"

	disk=$(bench disk "$drive")
	assert bench set "$drive" fault=drop-on-log
	# shellcheck disable=SC2086 # its bytes
	run sg_raw -r 512 "$disk" $read_directory
	assert_stat struck 2
	# shellcheck disable=SC2086 # its bytes
	assert_status 0 sg_raw -r 512 "$disk" $read_directory
	assert_stat struck 2
}

# assert_sense REGEX CDB...: $disk refuses the command, with sense data that sg_raw words so.
assert_sense() {
	local wanted="$1"
	shift

	run sg_raw -r 512 "$disk" "$@"
	assert_match "$err" "$wanted"
}

test_a_drive_spins_up() {
	local disk now started

	# Under report, sd would wait for the drive, and bench for sd.
	set_param policy enforce
	attach --no-wait scsi,spin-up-ms=3600000
	eventually 30 eval '! stat_is not-ready 0'
	assert bench set "$drive" spin-up-ms=0
	set_param policy report
	assert bench settle
	disk=$(bench disk "$drive")
	assert sg_turs "$disk"

	assert bench set "$drive" spin-up-ms=3600000
	assert_sense 'becoming ready' 00 00 00 00 00 00
	assert_status 0 sg_inq "$disk"
	assert bench set "$drive" spin-up-ms=1500
	eventually 10 sg_turs "$disk"

	clock
	started=$now
	assert bench power-cycle "$drive"
	assert_sense 'Power on' 00 00 00 00 00 00
	eventually 10 sg_turs "$disk"
	clock
	assert test $((now - started)) -ge 148
}

test_a_standby_path_refuses_commands_until_it_is_activated() {
	local disk

	attach scsi,multipath=a,alua=active
	assert_status 0 bench attach --no-wait scsi,multipath=a,alua=standby
	disk=$(bench disk "$drive")
	assert_match "$(sg_inq "$disk")" TPGS=3
	assert_match "$(sg_vpd -p di "$disk")" 'Target port group: 0x1'
	assert_eq "$(sg_rtpg "$disk" | sed -n 's/.*access state : //p' | xargs)" '0x02 0x00'

	assert bench set "$drive" alua=standby
	assert_sense 'access state changed' 00 00 00 00 00 00
	assert_sense 'standby state' a2 00 00 00 00 00 00 00 02 00 00 00
	assert_sense 'standby state' a3 0c 01 a2 00 00 00 00 02 00 00 00
	refute stat_is not-ready 0
	assert_status 0 sg_modes -6 -p 8 "$disk"

	run sg_stpg --tp=1,9 --state=ao,ao "$disk"
	assert_match "$err" 'Illegal request'
	assert_sense 'standby state' 00 00 00 00 00 00
	assert sg_stpg --tp=1 --state=ao "$disk"
	assert_disk_works "$drive"
}

kernels stock test_an_optical_drive_is_read
test_an_optical_drive_is_read() {
	local disk

	attach scsi,optical=1
	disk=$(bench disk "$drive")
	assert_match "$disk" '^/dev/sr'
	assert_eq "$(queue_attr logical_block_size) $(blockdev --getsize64 "$disk")" '2048 1073741824'
	assert bench clear "$drive"
	assert dd if="$disk" of=/dev/null bs=2k skip=524287 count=1 iflag=direct status=none
	assert_stat reads 1
	assert_status 0 sg_raw -r 512 "$disk" a2 00 00 00 00 00 00 00 02 00 00 00
	assert bench detach "$drive"
	assert_all_gone
}

test_only_a_raid_member_has_security_commands() {
	local disk

	attach scsi,raid=member
	assert_state "$drive" authenticated
	assert_eq "$(cat "/sys/class/scsi_disk/$drive/max_write_same_blocks")" 0

	attach scsi,raid=volume
	disk=$(bench disk "$drive")
	assert_match "$(sg_inq "$disk")" SCCS=1
	assert_match "$(device_attr "$drive" model)" '^LOGICAL VOLUME'
	assert bench clear "$drive"
	assert_match "$(sg_opcodes --opcode=0xa2 "$disk")" 'NOT supported'
	assert_stat opcode-reports 1
	assert_sense 'Invalid command operation code' a2 00 00 00 00 00 00 00 02 00 00 00
	assert_stat unadvertised 1
}

# send_segment KIND N: that 512-byte piece of the file "image" to $disk
send_segment() {
	dd if=image of=segment skip="$2" count=1 status=none
	if [ "$1" = scsi ]; then
		assert sg_write_buffer --mode 7 --offset $(($2 * 512)) --in segment "$disk"
	else
		# CK_COND has the drive's Count returned, as sense data.
		run sg_raw -s 512 -i segment "$disk" 85 0a 26 00 03 00 01 00 00 00 0"$2" 00 00 40 92 00
	fi
}

variants test_firmware_is_activated_by_its_last_segment scsi ata
test_firmware_is_activated_by_its_last_segment() {
	local disk

	printf '2.0\nlength 1024\n%1008s' '' >image
	attach "$1"
	disk=$(bench disk "$drive")
	send_segment "$1" 0
	[ "$1" = scsi ] || assert_match "$err" 'count=0x1 '
	assert_stat activations 0
	if [ "$1" = scsi ]; then
		assert_status 0 sg_raw -r 512 "$disk" a2 00 00 00 00 00 00 00 02 00 00 00
		refute stat_is interrupted-downloads 0
	fi

	send_segment "$1" 1
	[ "$1" = scsi ] || assert_match "$err" 'count=0x2 '
	assert_stat activations 1
	assert bench clear "$drive"
	attest "$drive"
	assert bench settle
	assert_attr "$drive" measurements/16/value 322e30
	assert_stat interrupted-downloads 0
}

# zone_condition: that of $disk's first sequential zone
zone_condition() {
	sg_rep_zones --start=0x20000 --maxlen=128 "$disk" | sed -n 's/.*Zone condition: //p'
}

kernels stock test_a_zoned_drive_keeps_write_pointers
test_a_zoned_drive_keeps_write_pointers() {
	local disk

	attach scsi,zoned=1
	disk=$(bench disk "$drive")
	assert_eq "$(queue_attr zoned) $(queue_attr nr_zones)" 'host-managed 64'
	assert_disk_works "$drive"
	assert_eq "$(zone_condition)" Empty

	head -c 4096 /dev/urandom >data
	assert dd if=data of="$disk" bs=4k seek=16384 oflag=direct status=none
	assert_eq "$(zone_condition)" 'Implicitly opened'
	run sg_raw -s 512 -i data "$disk" 2a 00 00 02 00 00 00 00 01 00
	assert_match "$err" 'Unaligned write command'
	assert sg_zone --close --zone=0x20000 "$disk"
	assert_eq "$(zone_condition)" Closed
	assert sg_zone --finish --zone=0x20000 "$disk"
	assert_eq "$(zone_condition)" Full

	assert bench swap "$drive"
	eventually 10 sg_turs "$disk"
	assert_eq "$(zone_condition)" Empty
	assert bench restore "$drive"
	eventually 10 sg_turs "$disk"
	assert_eq "$(zone_condition)" Full

	assert sg_reset_wp --all "$disk"
	assert_eq "$(zone_condition)" Empty
	assert dd if="$disk" of=data bs=4k skip=16384 count=1 iflag=direct status=none
	assert cmp -n 4096 data /dev/zero
	assert_stat zone-operations 3
}

test_iscsi_needs_its_tools() {
	assert_status 2 bench attach scsi,iscsi=1
	assert_match "$err" 'give tools/vm/run --tools storage'
}
