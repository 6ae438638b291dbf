# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # assert_status sets $out and $err
#
# spdmctl verify --crl, which is also how spdm-policyd reads lists.

# shellcheck source=tests/host/lib/pki.sh
. "$TESTS/host/lib/pki.sh"

# listed NAME VERDICT VERDICT_IF_REQUIRED SETTING...: a row. The settings are those of the CA's
# lists, each after a "+" and its signer. The root's list is current and empty.
listed() {
	local plain=$2 required=$3 options=(--root root.pem --chain chain.pem --crl root.crl)
	local word settings=() count=0

	for word in "${@:4}" +; do
		if [[ $word == +* && ${#settings[@]} != 0 ]]; then
			list $((++count)).crl "${settings[@]}"
			options+=(--crl "$count.crl")
		fi
		[[ $word != +* ]] || settings=()
		settings+=("${word#+}")
	done
	verdict "$plain" good.hex "${options[@]}"
	verdict "$required" good.hex "${options[@]}" --crl-required
}

make_listed_drive() {
	make_numbered_drive
	list root.crl root
	UNKNOWN=revocation-unknown
}

test_whose_list_counts() {
	make_listed_drive
	each_row listed <<-EOF
		none		none		$UNKNOWN/no.list
		empty		none		none			+ca revoke=04
		leaf		revoked/CN=leaf	revoked			+ca revoke=03
		ca		revoked/CN=ca	revoked			+ca +root revoke=02
		anchor		revoked/CN=root	revoked			+ca +root revoke=01
		other-issuer	none		none			+ca +other revoke=03
		respelt-issuer	revoked		revoked			+ca name=CA revoke=03
		other-key	revoked/another.key revoked		+ca +other name=ca key-id=07 revoke=03
		only-other-key	none		$UNKNOWN/another.key	+other name=ca key-id=07
		both-keys	none		none			+other name=ca key-id=07 +ca
		forged		$UNKNOWN/did.not.sign $UNKNOWN		+ca +other name=ca
		forged-entry	revoked/did.not.sign revoked		+other name=ca revoke=03
		wrong-key-id	none		none			+ca key-id=07
	EOF
	issue ca root $CA keyUsage=keyCertSign --set_serial=2
	cat ca.pem leaf.pem >chain.pem
	each_row listed <<-EOF
		no-crl-sign	$UNKNOWN/cRLSign $UNKNOWN/cRLSign	+ca
		separate-key	none		$UNKNOWN/another.key	+other name=ca key-id=07
	EOF
}

test_dates_deltas_and_holds() {
	make_listed_drive
	held='+ca number=05 hold=03' removed='number=06 base=05 remove=03'
	each_row listed <<-EOF
		stale		none	$UNKNOWN/overdue	+ca until=$RECENT
		stale-entry	revoked	revoked			+ca until=$RECENT revoke=03
		future		none	$UNKNOWN/clock		+ca from=$FUTURE
		future-entry	revoked	revoked			+ca from=$FUTURE revoke=03
		no-next-update	none	none			+ca until=
		old-and-new	none	none			+ca until=$RECENT +ca from=$RECENT
		dropped-entry	revoked	revoked			+ca number=05 revoke=03 +ca number=06
		lone-delta	none	$UNKNOWN/delta		+ca number=06 base=05
		delta-entry	revoked	revoked			+ca number=05 +ca number=06 base=05 revoke=03
		renewed-base	none	none			+ca number=05 until=$RECENT +ca number=06 base=05
		too-old-base	none	$UNKNOWN		+ca number=04 until=$RECENT +ca number=06 base=05
		too-new-base	none	$UNKNOWN		+ca number=07 until=$RECENT +ca number=06 base=05
		foreign-base	none	$UNKNOWN		+other name=ca key-id=07 number=05 +ca number=06 base=05
		hold		revoked/on.hold revoked		$held
		removed		none	none			$held +ca $removed
		silent-delta	revoked	revoked			$held +ca number=06 base=05
		replaced	none	none			$held +ca number=06
		replaced-by-date none	none			+ca hold=03 +ca from=$RECENT
		older-silence	revoked	revoked			$held +ca number=04 from=$RECENT
		held-again	revoked	revoked			$held +ca $removed +ca number=07 hold=03
		remove-no-base	revoked	revoked			$held +ca number=08 base=07 remove=03
		remove-future	revoked	revoked			$held +ca $removed from=$FUTURE
		remove-stale	revoked	revoked			$held +ca $removed until=$RECENT
		remove-other-key revoked revoked		$held +other name=ca key-id=07 $removed
		other-keys-hold	revoked	revoked			+other name=ca key-id=07 number=05 hold=03 +ca number=06
		other-scope	revoked	revoked			$held +ca number=06 scope=8201ff
		remove-revoked	revoked	revoked			+ca number=05 revoke=03 +ca $removed
	EOF

	list ca.crl ca "until=$(date -u -d '+2 days' +%y%m%d%H%M%SZ)"
	set -- good.hex --root root.pem --chain chain.pem --crl root.crl --crl ca.crl --crl-required
	verdict none "$@"
	verdict $UNKNOWN/overdue "$@" --at "$(date -u -d '+5 days' +%F)"
}

# point URI: a distribution point's name
point() {
	der a0 "$(der a0 "$(text 86 "$1")")"
}

test_scope() {
	make_listed_drive
	relative=$(der a0 "$(der a1 "$(der 30 0603550403 "$(text 0c part)")")")
	issue leaf ca --set_serial=3 "crlDistributionPoints=DER:$(der 30 "$(der 30 "$(point a:1)")" \
		"$(der 30 "$(point a:2)" 81020640)" "$(der 30 "$relative")")"
	cat ca.pem leaf.pem >chain.pem
	each_row listed <<-EOF
		users		none	none		+ca scope=8101ff
		cas		none	$UNKNOWN/scope	+ca scope=8201ff
		cas-entry	none	none		+ca +ca scope=8201ff revoke=03
		point-entry	revoked	revoked		+ca +ca scope=$(point a:3) revoke=03
		attributes	none	$UNKNOWN/scope	+ca scope=8501ff revoke=03
		some-reasons	none	$UNKNOWN/scope	+ca scope=83020560
		all-reasons	none	none		+ca scope=83020560 +ca scope=8303071f80
		own-point	none	none		+ca scope=$(point a:1)
		partial-point	none	$UNKNOWN/scope	+ca scope=$(point a:2)
		other-point	none	$UNKNOWN/scope	+ca scope=$(point a:3)
		relative-point	none	none		+ca scope=$relative
	EOF
	list root.crl root scope=8101ff
	listed root-for-users none "$UNKNOWN/CN=ca.*scope" +ca
}

# firmware NAME VERDICT EXTENSION: the leaf has it, and a list revokes model X with digest 11.
firmware() {
	issue leaf ca --set_serial=3 "$3"
	verdict "$2" good.hex --root ca.pem --chain leaf.pem --crl ca.crl
}

test_an_entry_can_name_firmware() {
	make_numbered_drive
	list ca.crl ca "firmware=$(tcb_info X 11)"
	multi=2.23.133.5.4.5
	each_row firmware <<-EOF
		same		revoked/firmware $TCB_INFO=critical,DER:$(tcb_info X 11)
		more-digests	revoked	$TCB_INFO=DER:$(tcb_info X 22 11)
		one-of-several	revoked	$multi=DER:$(der 30 "$(tcb_info Y 22)" "$(tcb_info X 11)")
		spread		none	$multi=DER:$(der 30 "$(tcb_info X 22)" "$(tcb_info Y 11)")
		other-digest	none	$TCB_INFO=critical,DER:$(tcb_info X 22)
		other-model	none	$TCB_INFO=critical,DER:$(tcb_info Y 11)
		fewer-values	none	$TCB_INFO=critical,DER:$(tcb_info X)
		only-the-serial	none	keyUsage=digitalSignature
	EOF
}

# unusable NAME REGEX SETTING...
unusable() {
	list bad.crl other "${@:3}"
	refused "list 2 $2" spdmctl verify good.hex --root root.pem --chain chain.pem \
		--crl <(cat root.crl bad.crl)
}

test_a_list_that_is_not_understood_is_refused() {
	make_listed_drive
	each_row unusable <<-EOF
		critical	.*unknown.critical.*1.2.3	extension=$(critical 2a03 0500)
		critical-entry	.*in.an.entry,.1.2.3	entry=$(entry 09 "$(critical 2a03 0500)")
		indirect	is.an.indirect		scope=8401ff
		indirect-entry	is.an.indirect		entry=$(entry 09 "$(optional 551d1d 3003820161)")
		twice		.*twice			number=01 number=02
		malformed	.*malformed.deltaCRL	number=01 extension=$(critical 551d1b 0500)
		unnumbered	is.a.delta		base=01
		two-kinds	.*contradicts		scope=8101ff8201ff
		bad-date	.*date			until=491331000000Z
		empty-firmware	.*TcbInfo		firmware=3000
		short-digest	.*TcbInfo		firmware=$(tcb_info X '')
	EOF
	listed not-critical none none +ca "extension=$(optional 2a03 0500)" \
		"entry=$(entry 09 "$(optional 2a03 0500)")"
	refused 'only one file' spdmctl verify - --root root.pem --crl - --crl root.crl
	refused 'missing.crl' spdmctl verify good.hex --root root.pem --crl missing.crl
}
