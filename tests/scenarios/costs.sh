# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $drives
#
# The exchanges, signatures and verifications that an attestation takes. make bench has the times.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

kernels stock
kernels stock,debug test_a_link_between_cas_is_verified_once_for_all_drives

assert_verifications() {
	assert_eq "$(traced spdm_verify | grep -c .)" "$1" "signatures verified"
}

# assert_certificates GOOD ALL: of ALL verifications, so many found a certificate to be sound.
assert_certificates() {
	assert_eq "$(traced spdm_verify | grep -c '^certificate ret=0$')" "$1" "good certificates"
	assert_verifications "$2"
}

# reset_by host|drive SPEC
reset_by() {
	local disk

	disk=$(bench disk "$drive")
	case $1:$2 in
	host:nvme*) assert nvme reset "/dev/$drive" ;;
	host:scsi) assert sg_reset --device "$disk" ;;
	host:ata) echo '0 0 0' >"/sys/class/scsi_host/host${drive%%:*}/scan" ;;
	drive:nvme*) assert bench reset "$drive" ;;
	drive:*)
		assert bench reset "$drive"
		# SCSI and ATA drives report a reset at their next command. A request to attest
		# would cause a second attestation if another command had already met the reset.
		assert dd if="$disk" of=/dev/null bs=4k count=1 iflag=direct status=none
		;;
	esac
}

# SPEC, and who resets it. 4095 bytes is the largest chain that must come in one portion, from a
# drive that can send as much.
variants test_six_exchanges_at_first_and_five_after_a_reset <<EOF
nvme,version=1.2			host
scsi					host
ata					host
nvme,chain-size=4095,transfer-size=8192	host
nvme					drive
scsi					drive
ata					drive
EOF
test_six_exchanges_at_first_and_five_after_a_reset() {
	attach "$1"
	expect authenticated exchanges=6 signatures=1 discoveries=1 pending-infos=0
	read_counters
	earlier=$counters
	trace spdm_verify blk_spdm_verdict
	reset_by "$2" "$1"
	eventually 60 grep -q state=authenticated $TRACING/trace
	assert bench settle
	expect authenticated exchanges=5 signatures=1 pending-infos=0
	assert_verifications 1
}

test_a_link_between_cas_is_verified_once_for_all_drives() {
	local spec="nvme,$CHEAP,maker=linked,chain-depth=4"

	trust linked
	trace spdm_verify
	attach "$spec"
	expect authenticated
	# The root, two CAs, the leaf and the measurements
	assert_certificates 4 5
	assert bench detach "$drive"

	trace spdm_verify
	attach "$spec"
	expect authenticated
	assert_certificates 1 2

	trace spdm_verify
	again authenticated
	assert_certificates 0 1
	# What is remembered is the whole certificate, not its name and key.
	with fault=bad-ca-signature failed/bad-chain
}

# All drives need the same CA certificates at once. One verifies them, and the others wait for it.
test_drives_that_are_probed_at_once_share_their_makers_cas() {
	local count=12

	trust crowded
	# shellcheck disable=SC2046 # a list
	attach $(yes "scsi,$CHEAP" | head -n $count)
	for drive in $drives; do
		assert bench set "$drive" "maker=crowded,identity=crowded${drive%%:*}"
	done
	trace spdm_verify
	for drive in $drives; do
		attest "$drive" new-identity &
	done
	wait
	for drive in $drives; do
		expect authenticated 'root:*crowded*'
	done
	assert_verifications $((2 + 2 * count))
}

# first_traced REGEX: set $ms to the time of the first line of the trace that matches.
first_traced() {
	ms=$(grep -m 1 "$1" $TRACING/trace | sed -nE 's/.* ([0-9]+)\.([0-9]{3})[0-9]{3}: .*/\1\2/p')
	assert_match "$ms" '^[1-9][0-9]*$'
}

# The first attestation starts when the scan ends, or half a second after the drive was added if the
# scan takes longer, as it can on a busy host. It must never start before both.
test_under_report_the_scan_for_namespaces_goes_first() {
	local ms added order

	modprobe nvme-tcp
	defer "echo >$TRACING/set_event; echo -:drive_added >>$TRACING/kprobe_events"
	echo 'p:drive_added blk_spdm_add' >>$TRACING/kprobe_events
	trace drive_added nvme_setup_cmd
	attach "nvme,$CHEAP"
	expect authenticated
	eventually 60 has_disk "$drive"
	first_traced drive_added
	added=$ms
	first_traced nvme_admin_security_send
	order=$(grep -oE 'nvme_admin_(identify|security_send)' $TRACING/trace | uniq | xargs)
	[ "$order" = 'nvme_admin_identify nvme_admin_security_send' ] ||
		[ $((ms - added)) -ge 490 ] ||
		fail "the attestation began after $((ms - added)) ms, and the commands were: $order"
}
