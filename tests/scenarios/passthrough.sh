# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $status and $err
#
# Commands that go round the block layer: a user's and root's.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

debug_rows 1
debug_rows 2 test_a_users_command_waits_while_the_drive_is_held

# attach_open SPEC: set $disk, and $node to where its passthrough goes, which anybody may open.
attach_open() {
	attach_under enforce "$1"
	disk=$(bench disk "$drive")
	case $1 in
	nvme*) node=/dev/ng${disk#/dev/nvme} ;;
	*) node=$(generic_of "$drive") ;;
	esac
	# NVMe adds it after the disk.
	eventually 20 test -c "$node"
	chmod 666 "$node" "$disk"
	head -c 512 /dev/zero >/tmp/block
	chmod 666 /tmp/block
}

# move_block USER NODE: write one. nvme-cli opens a device read-only, so there it is a read.
move_block() {
	case $2 in
	/dev/n*) set -- "$1" "nvme io-passthru $2 -o 2 -n 1 -l 512 -r" ;;
	*) set -- "$1" "sg_raw -s 512 -i /tmp/block $2 2a 00 00 00 00 00 00 00 01 00" ;;
	esac
	su -s /bin/sh -c "$2" "$1" >/dev/null 2>&1 || return 1
}

identify() {
	case $drive in
	nvme*) nvme id-ctrl "/dev/$drive" ;;
	*) sg_inq "$node" ;;
	esac >/dev/null
}

# security send|recv PROTOCOL SPECIFIC: of 512 bytes, as root, with the numbers in two hex digits
security() {
	local length='00 00 00 00 02 00'

	# TCG counts in blocks.
	[ "$2" != 01 ] || length='80 00 00 00 00 01'
	# shellcheck disable=SC2086 # several bytes
	case $drive:$1 in
	nvme*:send) nvme security-send "/dev/$drive" -p "0x$2" -s "0x$3" -t 512 -f /tmp/block ;;
	nvme*:recv) nvme security-recv "/dev/$drive" -p "0x$2" -s "0x$3" -x 512 -t 512 ;;
	*:send) sg_raw -s 512 -i /tmp/block "$node" b5 "$2" 00 "$3" $length 00 00 ;;
	*:recv) sg_raw -r 512 "$node" a2 "$2" 00 "$3" $length 00 00 ;;
	esac >/dev/null 2>&1 || return 1
}

variants test_a_user_obeys_the_access_and_root_does_not nvme scsi ata
test_a_user_obeys_the_access_and_root_does_not() {
	attach_open "$1"
	assert move_block nobody "$node"
	decide deny "$drive"
	assert bench clear "$drive"
	refute move_block nobody "$node"
	refute move_block nobody "$disk"
	assert_untouched "$drive"

	assert move_block root "$node"
	set_param policy report
	assert move_block nobody "$node"
	assert_counted "$drive" data-commands=2
}

variants test_a_users_command_waits_while_the_drive_is_held nvme scsi ata
test_a_users_command_waits_while_the_drive_is_held() {
	attach_open "$1"
	assert bench clear "$drive"
	assert bench set "$drive" fault=command-error at=4 times=0
	reset_by_host "$drive"
	eventually 20 has_counted "$drive" struck
	job writer move_block nobody "$node"
	eventually 20 has_counted "$drive" struck $(($(stat_of "$drive" struck) + 3))
	assert_waits writer
	assert_untouched "$drive"
	assert bench set "$drive" fault=none
	assert_succeeds writer
}

# An ATA disk here has two requests. One is left for I/O to reach the gate with, until a second
# command takes that too and so keeps the attestation out.
test_held_commands_starve_neither_io_nor_the_attestation() {
	set_param hold_ms 300000
	attach_open ata
	assert bench set "$drive" fault=command-error at=4 times=0
	reset_by_host "$drive"
	eventually 20 has_counted "$drive" struck
	job first move_block nobody "$node"
	eventually 20 pidof sg_raw
	job writer write_block "$disk"
	eventually 20 has_counted "$drive" struck $(($(stat_of "$drive" struck) + 4))
	assert_waits first

	job second move_block nobody "$node"
	eventually 20 test -s first -o -s second
	assert bench set "$drive" fault=none
	assert_succeeds writer
}

variants test_guarded_leaves_root_what_it_takes_to_mend_a_drive nvme scsi ata
test_guarded_leaves_root_what_it_takes_to_mend_a_drive() {
	set_param passthrough guarded
	attach_open "$1,opal=yes"
	assert move_block root "$node"
	assert security recv 01 01

	decide deny "$drive"
	assert bench clear "$drive"
	refute move_block root "$node"
	refute security recv 01 01
	refute security send 01 02
	if [ "$1" = ata ]; then
		# WRITE SECTOR(S) and SECURITY UNLOCK, in ATA PASS-THROUGH (16)
		refute sg_raw -s 512 -i /tmp/block "$node" 85 0a 06 0 0 0 1 0 0 0 0 0 0 40 30 0
		refute sg_raw -s 512 -i /tmp/block "$node" 85 0a 06 0 0 0 1 0 0 0 0 0 0 40 f2 0
	fi
	assert_untouched "$drive"
	assert_counted "$drive" security-commands=0

	assert identify
	assert security recv 00 00
	assert security recv e8 04
	printf '2.0\n%508s' '' >image
	case $1 in
	nvme)
		assert nvme fw-download "/dev/$drive" --fw image
		assert nvme fw-commit "/dev/$drive" --slot 1 --action 3
		;;
	scsi) assert sg_write_buffer --mode 5 --in image "$node" ;;
	ata) assert sg_raw -s 512 -i image "$node" 85 0a 06 0 07 0 01 0 0 0 0 0 0 40 92 0 ;;
	esac
	assert_counted "$drive" activations=1
}

variants test_guarded_sends_nothing_in_clear_where_the_tunnel_is_required nvme scsi
test_guarded_sends_nothing_in_clear_where_the_tunnel_is_required() {
	attach_open "$1,opal=yes"
	set_param policy report
	set_param passthrough guarded
	set_param tunnel required
	assert bench clear "$drive"
	refute security send 01 02
	assert_counted "$drive" security-commands=0
	assert security recv 01 01
}

variants test_spdm_on_the_kernels_connection_ends_its_session nvme scsi
test_spdm_on_the_kernels_connection_ends_its_session() {
	local generation

	set_param passthrough guarded
	attach_open "$1"
	assert_status 0 spdmctl session open "$drive"
	generation=$(attr "$drive" generation)
	assert security recv e8 04
	assert test -e "$CLASS/$drive/session"

	# GET_VERSION
	printf '\020\204' | dd of=/tmp/block conv=notrunc status=none
	assert security send e8 14
	assert security recv e8 14
	eventually 10 test ! -e "$CLASS/$drive/session"
	assert_attr "$drive" generation "$generation"
	assert_verdict authenticated/none/allowed
	assert_status 0 spdmctl session open "$drive"
}
