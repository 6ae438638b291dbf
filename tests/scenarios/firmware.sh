# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Firmware updates of a drive whose alias key follows its firmware.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

debug_rows 0
debug_rows 1 test_an_update_keeps_the_identity_and_the_disk

# shellcheck disable=SC2016 # the listener's shell expands it
LISTENER='case $SUBSYSTEM in
mem) : >listening ;;
blk_spdm) echo ${BLK_SPDM_EVENT:-none} $BLK_SPDM_STATE $BLK_SPDM_TRIGGER ;;
esac'

hears_uevents() {
	echo change >/sys/class/mem/null/uevent
	[ -e listening ]
}

# update HOW: make $drive run the firmware 2.0.
update() {
	printf '2.0\n%508s' '' >image
	case $1 in
	commit | commit-and-reset) assert nvme fw-download "/dev/$drive" --fw image ;;
	esac
	case $1 in
	elsewhere) assert bench update "$drive" 2.0 ;;
	commit) assert nvme fw-commit "/dev/$drive" --slot 1 --action 3 ;;
	commit-and-reset)
		assert nvme fw-commit "/dev/$drive" --slot 1 --action 1
		reset_by_host "$drive"
		;;
	write-buffer) assert sg_write_buffer --mode 7 --in image "$(generic_of "$drive")" ;;
	# ATA PASS-THROUGH (16), as hdparm sends it
	download-microcode)
		assert sg_raw -s 512 -i image "$(generic_of "$drive")" \
			85 0a 06 00 07 00 01 00 00 00 00 00 00 40 92 00
		;;
	esac
}

chain_digest() {
	sha256sum <"$CLASS/$drive/certificate_chain"
}

# "elsewhere" is an update by another host, or by the machine's management controller.
variants test_an_update_keeps_the_identity_and_the_disk <<EOF
nvme	commit			firmware
nvme	commit-and-reset	controller-reset
nvme	elsewhere		firmware
scsi	write-buffer		firmware
scsi	elsewhere		firmware
ata	download-microcode	firmware
ata	elsewhere		link-reset
EOF
test_an_update_keeps_the_identity_and_the_disk() {
	local identity chain generation

	attach_under enforce "$1,cert-model=alias,io-delay-ms=50"
	identity=$(attr "$drive" identity) chain=$(chain_digest)
	generation=$(attr "$drive" generation) disk=$(bench disk "$drive")
	assert_attr "$drive" measurements/16/value 312e30
	assert_status 0 spdmctl session open "$drive"
	start_monitor
	start_load "$disk"

	update "$2"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_attr "$drive" trigger "$3"
	assert_attr "$drive" identity "$identity"
	assert_attr "$drive" measurements/16/value 322e30
	assert_ne "$(chain_digest)" "$chain" "the chain"
	refute test -e "$CLASS/$drive/session"
	assert_load_reaches "$drive"
	assert_eq "$(bench disk "$drive")" "$disk"
	eventually 20 has_announced "$drive" 'measurements-changed authenticated allowed'
	assert has_announced "$drive" 'change pending held'
}

test_only_a_change_of_measurements_raises_their_event() {
	attach_under report nvme,cert-model=alias
	start_monitor
	uevent sh -c "$LISTENER" >uevents &
	eventually 20 hears_uevents

	attest "$drive"
	assert bench set "$drive" firmware=2.0
	attest "$drive"
	attest "$drive"
	# Another drive's measurements are no change in this one's.
	assert bench set "$drive" firmware=3.0 identity=another
	attest "$drive"
	eventually 20 has_announced "$drive" 'verdict failed allowed'
	assert_eq "$(events_of "$drive" event | grep -vx change | xargs)" \
		'verdict verdict measurements-changed verdict verdict'
	eventually 20 grep -q failed uevents
	assert_eq "$(grep -v ^none uevents)" 'measurements-changed authenticated request'
}

variants test_under_userspace_new_firmware_needs_a_new_decision nvme scsi ata
test_under_userspace_new_firmware_needs_a_new_decision() {
	local generation

	attach_under userspace "$1,cert-model=alias,io-delay-ms=50"
	decide allow "$drive"
	start_load "$(bench disk "$drive")"
	generation=$(attr "$drive" generation)
	update elsewhere
	await_verdict "$drive" "$generation" authenticated/none/held
	assert bench clear "$drive"
	assert_status 2 spdmctl allow "$drive" --generation "$generation"
	assert_waits writer
	assert_untouched "$drive"

	decide allow "$drive"
	assert_load_reaches "$drive"
}

# send_segment TRANSPORT NUMBER: of the image, in 512 bytes. ATA is not asked whether it is the last.
send_segment() {
	dd if=image of=segment bs=512 skip="$2" count=1 status=none
	case $1 in
	scsi) set -- 3b 07 00 00 "0$((2 * $2))" 00 00 02 00 00 ;;
	ata) set -- 85 0a 06 00 03 00 01 00 00 00 "0$2" 00 00 40 92 00 ;;
	esac
	assert sg_raw -s 512 -i segment "$(generic_of "$drive")" "$@"
}

# What follows the last segment
variants test_a_download_is_attested_after_its_last_segment \
	'scsi nothing' 'scsi write' 'scsi passthrough' 'ata write'
test_a_download_is_attested_after_its_last_segment() {
	local generation segment

	attach_under enforce "$1,fault=no-attention"
	disk=$(bench disk "$drive") generation=$(attr "$drive" generation)
	printf '2.0\nlength 2048\n%2032s' '' >image
	assert bench clear "$drive"
	for segment in 0 1 2 3; do
		send_segment "$1" $segment
	done
	assert_counted "$drive" activations=1 interrupted-downloads=0

	case $2 in
	write) assert write_block "$disk" ;;
	passthrough) assert sg_turs "$(generic_of "$drive")" ;;
	esac
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_attr "$drive" trigger firmware
	assert_attr "$drive" measurements/16/value 322e30
	assert_counted "$drive" signatures=1 early-commands=0
}

test_io_does_not_put_an_attestation_between_segments() {
	attach_under enforce scsi,io-delay-ms=10
	start_load "$(bench disk "$drive")" reading
	assert_load_reaches "$drive"
	printf '2.0\nlength 65536\n%65519s' '' >image
	assert sg_write_buffer --mode 7 --bpw 4096 --in image "$(generic_of "$drive")"
	assert_load_reaches "$drive"
	assert_attr "$drive" measurements/16/value 322e30
	assert_counted "$drive" activations=1 interrupted-downloads=0
}
