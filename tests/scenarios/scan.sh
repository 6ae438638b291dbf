# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $drives, $out and $err
#
# spdmctl scan and evidence --direct, on a kernel without our modules.

# shellcheck source=tests/scenarios/lib/scan.sh
. "$TESTS/scenarios/lib/scan.sh"

kernels plain

test_the_kernel_has_none_of_our_modules() {
	attach nvme scsi ata
	refute_match "$(cat /proc/modules)" '^(blk_spdm|spdm|secproto) '
	assert_eq "$(find /lib/modules -name '*spdm*' -o -name 'secproto*')" ''
	for module in nvme_core scsi_mod sd_mod libata; do
		refute_match "$(cat "/sys/module/$module/taint")" O
	done
	for drive in $drives; do
		assert_stat security-sends 0
		assert_disk_works "$drive"
	done
}

variants test_a_drive_is_attested_and_gives_evidence nvme scsi ata
test_a_drive_is_attested_and_gives_evidence() {
	attach "$1,$CHEAP,serial=S-$1"
	disk=$(bench disk "$drive")
	assert_status 0 spdmctl scan
	assert_match "$out" "^$drive +$1 +${disk#/dev/} +S-$1 +unanchored +unknown-root\$"
	scan "$disk"
	assert_verdicts authenticated/none
	assert_members source direct
	assert_match "$(members root_subject)" bench
	assert_json '"protocols": \["00","e8"\]'
	identity=$(members identity)

	spdmctl evidence "$drive" --direct --nonce "$NONCE" >signed.json
	assert_status 0 spdmctl verify signed.json --root root.pem --nonce "$NONCE" --identity "$identity"
	spdmctl evidence "$drive" --direct --redfish >signed.json
	assert_status 0 spdmctl verify signed.json --root root.pem
	assert_status 1 spdmctl verify signed.json --root root.pem --nonce "$NONCE"

	assert bench set "$drive" fault=forged
	scan "$drive"
	assert_verdicts failed/bad-signature
	refused 'no evidence: it is failed \(bad-signature\)' spdmctl evidence "$drive" --direct
	assert_stat first-violation none
}

test_only_a_drive_that_advertises_is_sent_security_commands() {
	attach nvme,fault=no-security scsi,fault=no-security scsi,fault=no-opcode-report \
		ata,fault=no-security ata,fault=no-security-log scsi,raid=volume
	scan
	assert_eq "$(members reason | uniq -c | xargs)" '6 no-security-commands'
	for drive in $drives; do
		refused 'no evidence: it is unsupported' spdmctl evidence "$drive" --direct
		assert_stat security-commands 0
	done
	# The last is the volume, whose adapter may not be asked either.
	assert_stat opcode-questions 0
}

test_usb_is_opt_in() {
	attach "scsi,usb=1,$CHEAP"
	scan
	assert_verdicts unsupported/usb-not-enabled
	assert_stat security-commands 0
	scan --usb
	assert_verdicts authenticated/none
	assert_stat opcode-questions 0
	assert_stat overruns 0
}

test_only_lun_0_is_asked() {
	attach "scsi,luns=2,$CHEAP"
	scan "${drive%:*}:1"
	assert_members name "${drive%:*}:1"
	assert_verdicts authenticated/none
	assert_stat other-lun-commands 0
}

test_a_disk_serves_where_sg_is_not_loaded() {
	attach "scsi,fault=only-inc-512,$CHEAP" "ata,$CHEAP"
	assert rmmod sg
	scan
	assert_verdicts authenticated/none authenticated/none
}

variants test_a_drive_that_stalls_times_out nvme scsi ata
test_a_drive_that_stalls_times_out() {
	attach "$1,fault=stall,at=4,times=0"
	scan --timeout 2
	assert_verdicts failed/timeout
}

test_two_scans_take_turns() {
	attach "scsi,$CHEAP,sign-delay-ms=500"
	spdmctl scan >other &
	scan
	assert_verdicts authenticated/none
	assert wait $!
	assert_match "$(cat other)" ' unanchored '
	assert_stat first-violation none
}

test_the_usual_roots_are_those_of_the_boot() {
	attach "nvme,$CHEAP" "nvme,$CHEAP,maker=other" "nvme,$CHEAP,fault=expired"
	defer 'rm -f /etc/blk-spdm/roots/*'
	bench root bench >/etc/blk-spdm/roots/bench.pem
	bench root other >/etc/blk-spdm/roots/other.pem.bak
	echo damaged >/etc/blk-spdm/roots/a.pem
	assert_status 0 spdmctl scan --json
	assert_verdicts authenticated/none unanchored/unknown-root authenticated/none
	assert_match "$err" 'roots/a.pem: holds no certificate'
	assert_match "$err" "certificate '.*' is expired"

	assert_status 0 spdmctl scan --json --root /etc/blk-spdm/roots/other.pem.bak
	assert_verdicts unanchored/unknown-root authenticated/none unanchored/unknown-root
}

test_what_cannot_be_asked_gets_no_verdict() {
	attach "nvme,$CHEAP,multipath=a" "nvme,$CHEAP,multipath=a"
	disk=$(bench disk "$drive")
	assert bench clear "$drive"
	refused "'sdz' is no NVMe, SCSI or ATA drive" spdmctl scan "$drive" sdz
	refused 'has several paths' spdmctl evidence "$disk" --direct
	assert_status 2 as_nobody scan --json
	assert_members state
	assert_match "$err" "$drive: .*Permission denied; run spdmctl as root"
	assert_stat security-commands 0
	scan "$disk"
	assert_verdicts authenticated/none authenticated/none
}

variants test_a_report_does_not_identify_the_drive text --json
test_a_report_does_not_identify_the_drive() {
	[ "$1" != text ] || shift
	attach "scsi,$CHEAP,serial=K7Q2X9W4Z8,model=Quick-Disk-9-K7Q2X9W4Z8" \
		"ata,$CHEAP,serial=K7Q2X9W4Z9,model=Slow-k7q2x9w4z9,fault=expired" \
		"nvme,$CHEAP,serial=K7Q2X9W4Z7,fault=leaf-is-ca"
	assert bench set "$drive" firmware=K7Q2X9W4Z8
	bench root bench >root.pem
	assert_status 0 spdmctl scan --report --root root.pem "$@"
	for fact in Quick-Disk 'Slow-\*{10}' bad-chain ecdsa-p256 '1\.4' GET_CERTIFICATE expired \
		'mutable-firmware, digest of 32 bytes'; do
		assert_match "$out" "$fact"
	done
	refute_match "$(echo "$out$err" | tr '[:lower:]' '[:upper:]')" 'K7Q2X9|[0-9A-F]{12}|CN ?='
}

# The emulated drive refuses even the first question while it is stopped. USB is not asked that.
test_only_a_disk_with_security_commands_is_started() {
	attach scsi,fault=no-security
	assert bench set "$drive" fault=stopped
	scan "$drive"
	assert_verdicts failed/standby
	refute sg_turs "$(bench disk "$drive")"

	attach "scsi,usb=1,$CHEAP"
	assert bench set "$drive" fault=stopped
	scan --usb "$drive"
	assert_verdicts authenticated/none
	assert_ne "$(stat_of "$drive" not-ready)" 0 "commands that found it stopped"
	assert_disk_works "$drive"
}

has_had_a_command() {
	[ "$(stat_of "$drive" security-commands)" -gt 0 ]
}

test_a_drive_that_another_program_has_locked_gets_no_verdict() {
	attach "nvme,$CHEAP,fault=not-ready-forever"
	spdmctl scan --timeout 3600 >other &
	eventually 60 has_had_a_command
	assert_status 2 spdmctl scan --json --timeout 1
	assert_members state
	assert_match "$err" "$drive: .*another program"

	assert bench set "$drive" fault=none
	assert wait $!
	assert_match "$(cat other)" ' unanchored '
}

# Without sg, no signal ends a process whose command is with the driver.
test_a_stuck_command_is_reported_and_left_to_the_driver() {
	attach "nvme,$CHEAP" "scsi,$CHEAP" "ata,$CHEAP"
	assert rmmod sg
	# At the IF-RECV for ALGORITHMS
	for drive in $drives; do
		assert bench set "$drive" fault=stall,at=8
	done
	assert_status 0 spdmctl scan --report --timeout 8
	for fact in '^Reason.* timeout$' '^SPDM versions.*,1\.4' 'NEGOTIATE_ALGORITHMS'; do
		assert_eq "$(echo "$out" | grep -c "$fact")" 3 "lines with $fact"
	done
	refute_match "$out" ' ALGORITHMS'

	for drive in $drives; do
		assert bench set "$drive" fault=none
	done
	scan --timeout 100
	assert_verdicts authenticated/none authenticated/none authenticated/none
	for drive in $drives; do
		assert_disk_works "$drive"
	done
}
