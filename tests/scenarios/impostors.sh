# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Impostors that reuse something genuine: a trusted key, another drive's certificates or
# answers, or what the kernel remembers. faults.sh has those that only forge.

# shellcheck source=tests/scenarios/lib/shared-keys.sh
. "$TESTS/scenarios/lib/shared-keys.sh"
# shellcheck source=tests/scenarios/lib/certificates.sh
. "$TESTS/scenarios/lib/certificates.sh"
# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"

# add_root N: trust that certificate of $drive's chain, and set $root to its key. Keeping it on
# the user's keyring as well gives the right to revoke it.
add_root() {
	root=$(certificate_der "$1" | keyctl padd asymmetric '' @u) ||
		fail "the kernel takes no key from certificate $1"
	defer "keyctl unlink $root @u >/dev/null 2>&1 || true"
	assert keyctl link "$root" %:.spdm_roots
}

refute_key() {
	refute_match "$(keyctl list %:.spdm_drives)" "asymmetric: $drive\$"
}

# OPTIONS N VERDICT: certificate N is trusted, and the drive shows only its leaf. So nothing but
# the check of the trusted key stands between it and "authenticated".
row_of_anchor() {
	assert keyctl clear %:.spdm_roots
	assert bench set "$drive" "$PLAIN,$1"
	add_root "$2"
	replaced fault=leaf-only "$3"
}

test_a_trusted_key_anchors_only_if_it_is_a_strong_ca() {
	table nvme row_of_anchor <<-EOF
	fault=none				2	authenticated
	ca-key=rsassa-2048			2	authenticated
	fault=issuer-not-ca			2	unanchored/unknown-root
	fault=no-cert-sign			2	unanchored/unknown-root
	fault=rsa1024-issuer			2	unanchored/unknown-root
	fault=p192-issuer			2	unanchored/unknown-root
	fault=exponent-one-issuer		2	unanchored/unknown-root
	fault=wrong-issuer-name			2	unanchored/unknown-root
	fault=lookalike-issuer			2	unanchored/unknown-root
	identity=trusted-leaf			3	unanchored/unknown-root
	fault=self-signed-leaf			1	unanchored/unknown-root
	EOF
}

# spdm.sh and versions.sh have most of these on the stock kernel, among many that are harmless.
kernels debug test_chains_that_only_look_anchored
test_chains_that_only_look_anchored() {
	table nvme <<-EOF
	fault=no-root,fault=bad-ca-signature	unanchored/unknown-root
	fault=no-root,fault=lookalike-root	unanchored/unknown-root
	fault=no-root,fault=lookalike-root,fault=no-akid	unanchored/unknown-root
	fault=false-root-hash			unanchored/unknown-root
	fault=requester-purpose			failed/bad-chain	detail:*requester*
	fault=unknown-critical			failed/bad-chain	detail:*critical*
	fault=wrong-digest			failed/bad-chain	detail:*DIGESTS
	fault=wrong-chain-hash,version=1.1	failed/bad-chain	detail:CHALLENGE_AUTH*
	fault=reserved-unsigned			failed/bad-signature
	fault=reversed-signature		failed/bad-signature
	challenge=no,measurements=unsigned,fault=forged	failed/bad-signature
	maker=other,slot1=copy:bench		failed/bad-signature	detail:*slot?1
	maker=other,slot1=copy:bench,multi-key=yes	failed/bad-signature	detail:*slot?1
	EOF
}

# OPTIONS VERDICT [FACT]...: the drive has the victim's certificates.
row_of_theft() {
	local options="$1"
	shift

	replaced "$PLAIN,$options" "$@"
	case $1 in failed*) refute_key ;; esac
}

# The victim stays attached, so the kernel holds its whole chain, with every link verified.
test_a_genuine_drives_chain_and_links_serve_no_other() {
	local victim identity alias=cert-model=alias

	start_monitor
	attach "nvme,$CHEAP,identity=victim,$alias"
	expect authenticated
	victim=$drive identity=$(attr "$drive" identity)
	attach "nvme,$CHEAP,identity=victim,$alias,fault=forged"
	assert_eq "$(bench chain "$drive")" "$(bench chain "$victim")" "the chain"
	expect failed/bad-signature get-certificate=1
	refute_key

	each_row row_of_theft <<-EOF
	$alias,fault=lookalike-issuer		failed/bad-chain detail:*4*not?signed*
	$alias,fault=lookalike-issuer,maker=other failed/bad-chain detail:*4*not?signed*
	$alias,fault=prepended-identity		failed/bad-chain detail:*2*another?issuer
	fault=prepended-identity		failed/bad-chain detail:*1*not?a?CA
	$alias,fault=swapped-root		failed/bad-chain detail:*2*not?signed*
	EOF
	drive=$victim
	expect authenticated "identity:$identity"
	assert_shared
}

test_what_is_remembered_vouches_for_nothing_else() {
	attach "nvme,$CHEAP,fault=lookalike-root"
	expect unanchored/unknown-root
	with fault=swapped-root failed/bad-chain 'detail:*2*not?signed*'
	with fault=none,fault=lookalike-root,fault=no-root unanchored/unknown-root

	# Nor does a failure under one key spoil the link for the right one.
	with fault=none authenticated
	with fault=swapped-root failed/bad-chain 'detail:*2*not?signed*'
	with fault=none authenticated

	# Naming the digest of the chain that is held spares a drive the chain, and not the proof. The
	# chain is fetched only to repeat the failure in full.
	with fault=forged failed/bad-signature get-certificate=1 signatures=2
	refute_key
}

# The first verdict is the exception that the threat model states.
test_challenge_always_stops_a_downgrade_that_hides_challenge() {
	attach "nvme,$CHEAP,fault=downgraded-version,fault=hidden-challenge"
	expect authenticated version:1.0
	set_param challenge always
	again failed/cannot-sign
}

test_only_the_first_mark_below_the_root_is_the_identity() {
	local identity

	attach "nvme,$CHEAP,cert-model=alias"
	identity=$(key_digest 3)
	with fault=second-identity authenticated "identity:$identity"
	with fault=none,fault=wrapped-root authenticated "identity:$identity" 'root:*bench root*'
}

has_expired() {
	keyctl describe "$1" 2>&1 | grep -q 'Key has expired'
}

# HOW: the held chain and all of its links have been verified under the root that then goes.
row_of_lost_root() {
	local root

	assert keyctl clear %:.spdm_roots
	add_root 1
	again authenticated

	case $1 in
	unlinked) assert keyctl unlink "$root" %:.spdm_roots ;;
	revoked) assert keyctl revoke "$root" ;;
	invalidated) assert keyctl invalidate "$root" ;;
	expired)
		assert keyctl timeout "$root" 1
		eventually 30 has_expired "$root"
		;;
	replaced)
		assert keyctl clear %:.spdm_roots
		assert bench set "$drive" fault=lookalike-root
		add_root 1
		assert bench set "$drive" fault=none
		;;
	esac
	again unanchored/unknown-root
	refute_key
}

test_nothing_that_is_remembered_outlives_its_root() {
	table nvme row_of_lost_root <<-EOF
	unlinked
	revoked
	invalidated
	expired
	replaced
	EOF
}

# OPTIONS REGEX: the drive has been attested, and goes wrong only now.
row_of_handshake() {
	assert bench set "$drive" "fault=none,$1"
	refuses_session "$2"
}

test_a_session_takes_no_replay_and_no_tampered_negotiation() {
	attach_quick nvme,version=1.2+1.4
	open_session
	assert spdmctl session close "$drive"
	each_row row_of_handshake <<-EOF
	fault=replay			signature.is.not.by.the.key
	fault=downgraded-version	signature.is.not.by.the.key
	fault=tampered-offer		signature.is.not.by.the.key
	fault=unoffered-dhe		not.offered.*type.2
	fault=unoffered-aead		not.offered.*type.3
	EOF
	assert_eq "$(bench log "$drive" | grep '^< ..64' | head -n 2 | uniq | wc -l)" 1 \
		"kinds of KEY_EXCHANGE_RSP among the first two"
	assert_stats sessions-opened=1
}

# relay_to DRIVE: print the option. The default serial number holds the drive's number.
relay_to() {
	attr "$1" serial | sed 's/^SPDM0*/relay-to=/'
}

test_a_relay_passes_as_its_victim_and_both_are_named() {
	local victim transport pairs=''

	start_monitor
	attach "nvme,$CHEAP,connections=2"
	victim=$drive
	for transport in nvme scsi ata; do
		[ "$drive" = "$victim" ] || assert bench detach "$drive"
		attach "$transport,$CHEAP,$(relay_to "$victim")"
		expect authenticated "identity:$(attr "$victim" identity)" signatures=0 exchanges=0
		pairs="${pairs:+$pairs }$drive=$victim"
	done
	assert_shared "$pairs"
	assert_state "$victim" authenticated

	# A drive that has proved a key of its own cannot turn into a relay.
	replaced relay-to=0 authenticated signatures=1
	with "$(relay_to "$victim")" failed/identity-changed
	refute_key

	assert bench detach "$victim"
	again failed/command-rejected
}
