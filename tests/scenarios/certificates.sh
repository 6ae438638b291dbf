# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $drives, $status, $out and $err
#
# The cases of spdm-drive's generator (tools/spdm-drive/generator.rst) on live drives.
# tests/host/agreement.sh has more seeds, and checks each reason.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

kernels stock

# trust_cases SEED CASE...: leave their roots in roots.pem.
trust_cases() {
	assert bench case-roots "$@" >roots.pem
	assert spdmctl trust add roots.pem >/dev/null
}

# The tools' verdicts on $drive's evidence
ask_tools() {
	local verify=1 decision=denied

	case $chain:$lists in
	valid:- | valid:good | valid:incomplete) verify=0 decision=allowed ;;
	valid:refused) verify=2 ;;
	valid:invalid) return ;;
	esac
	assert bench case-roots "$seed" "$name" >roots.pem
	assert spdmctl evidence "$drive" >signed
	if [ "$lists" = - ]; then
		write_rules 'allow maker' 'root roots.pem'
	else
		assert bench case-lists "$seed" "$name" >lists.pem
		write_rules 'crl lists.pem' 'allow any' 'state authenticated'
		set -- --crl lists.pem
	fi
	assert_status $verify spdmctl verify signed --root roots.pem "$@"
	if [ $verify = 2 ]; then
		assert_status 2 spdm-policyd --rules rules --dry-run
	else
		assert_status 0 spdm-policyd --rules rules --dry-run
		assert_like "$out" "*$NL$drive * $decision  *" "the daemon's decision"
	fi
}

# one_case NAME CHAIN LISTS KERNEL TOOLS: a row
one_case() {
	local name="$1" chain="$2" lists="$3" verdict

	case $4 in
	valid) verdict=authenticated ;;
	bad) verdict=failed/bad-chain ;;
	too-long) verdict=failed/too-many-certificates ;;
	unknown-root) verdict='unanchored*' ;;
	bad-anchor)
		verdict='[fu]*'
		assert bench case-roots "$seed" "$name" >roots.pem
		run spdmctl trust add roots.pem
		;;
	esac
	replaced "chain-case=$name" "$verdict"
	case $4:$5 in valid:yes | unknown-root:yes) ask_tools ;; esac
}

# A row is the seed, and then N to give every Nth case to the tools too, which are slow to start.
if [ -n "${THOROUGH-}" ]; then
	variants test_every_case '1 1' '2 1'
	time_limit 1800 test_every_case
else
	variants test_every_case '3 8'
fi
test_every_case() {
	seed=$1
	# The kernel would take this root, but spdmctl takes its file for a damaged one.
	bench case-roots "$seed" root-bad-self-signature >roots.pem
	refused 'on itself is wrong' spdmctl trust add roots.pem
	spdm-drive cases | grep -v '^root-bad-self-signature ' |
		awk -v n="$2" '{ print $1, $2, $3, $4, NR % n ? "no" : "yes" }' >rows
	# shellcheck disable=SC2046 # a list
	trust_cases "$seed" $(awk '$2 != "bad-anchor" { print $1 }' rows)
	attach "nvme,$CHEAP,seed=$seed"
	each_row one_case <rows
}

variants test_a_made_up_top_does_not_hide_a_revoked_ca 1 2
test_a_made_up_top_does_not_hide_a_revoked_ca() {
	trust_cases "$1" revoked-under-made-up-top sound-under-made-up-top
	bench case-lists "$1" revoked-under-made-up-top sound-under-made-up-top >lists.pem
	write_rules 'crl lists.pem' 'allow maker' 'root roots.pem'
	set_param policy userspace
	start_daemon

	attach "nvme,$CHEAP,seed=$1,chain-case=revoked-under-made-up-top"
	decided "$drive" denied
	assert_state "$drive" authenticated
	logged "$drive.*CN ?= ?CA 1.* revoked"
	assert_no_disk "$drive"
	assert_untouched "$drive"

	attach "nvme,$CHEAP,seed=$1,chain-case=sound-under-made-up-top"
	decided "$drive" allowed
	has_working_disk "$drive"
}

test_a_dice_drive_is_the_same_after_a_firmware_update() {
	trust_cases 1 dice-layers
	attach "nvme,$CHEAP,chain-case=dice-layers"
	assert_state "$drive" authenticated
	identity=$(attr "$drive" identity)
	device=$(attr "$drive" device_identity)
	assert_match "$device" '^[0-9a-f]{64}$'
	assert_ne "$device" "$identity"

	bench update "$drive" 2.0
	attest "$drive"
	assert_state "$drive" authenticated
	assert_ne "$(attr "$drive" identity)" "$identity"
	assert_attr "$drive" device_identity "$device"
	assert_status 0 spdmctl show --json "$drive"
	assert_members identity "$(attr "$drive" identity)"
	assert_members device_identity "$device"

	spdmctl evidence "$drive" >signed
	assert_status 0 spdmctl verify --json signed --root roots.pem
	assert_members device_identity "$device"
	write_rules 'deny before' "identity $identity" 'allow same' "identity $device"
	assert_status 0 spdm-policyd --rules rules --dry-run
	assert_match "$out" "^$drive .* allowed .*'same'"
}

variants test_drives_under_one_ca_are_not_one maker-with-purposes maker-with-short-ueid \
	dice-layers-under-maker
test_drives_under_one_ca_are_not_one() {
	trust_cases 1 "$1"
	attach "nvme,$CHEAP,chain-case=$1,identity=first"
	assert_state "$drive" authenticated
	first=$(attr "$drive" device_identity)

	with identity=second failed/identity-changed
	replaced identity=second authenticated
	assert_ne "$(attr "$drive" device_identity)" "$first"
	with identity=first failed/identity-changed
}

test_an_unknown_case_is_refused() {
	assert_status 2 bench attach nvme,chain-case=nonsense
	assert_match "$err" "there is no case 'nonsense'"
	assert_status 2 bench case-roots 1 nonsense
	assert_match "$err" "there is no case 'nonsense'"
}
