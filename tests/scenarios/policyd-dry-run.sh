# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $disk, $out and $err
#
# What rules mean for a drive, as spdm-policyd --dry-run tells it, and spdmctl enroll.

# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

kernels stock

# would_be REGEX: it matches the decision on $drive by ./rules, and its cause.
would_be() {
	assert_status 0 spdm-policyd --rules rules --dry-run
	assert_match "$out" "^$drive .* (allowed|held|denied) +$1"
}

# judged NAME DECISION CAUSE WORD...: a row. The words are the rules, with ; between lines.
judged() {
	local expected="$2 .*$3"
	shift 3

	echo "spdm-rules 1;$*" | tr ';' '\n' >rules
	would_be "$expected"
}

# become KEY=VALUE...: $drive changes, with the operator's consent.
become() {
	bench set "$drive" "$@"
	echo new-identity >"$CLASS/$drive/attest"
}

test_conditions() {
	attach 'nvme,serial=A1,model=X100  Pro'
	bench root bench >bench.pem
	bench root other >other.pem
	bench chain "$drive" | awk '/BEGIN/ { n++ } n == 2' >ca.pem
	spdmctl evidence "$drive" >signed
	spdmctl reference signed --root bench.pem >known
	sed 's/ digest ../ digest 0000/' known >unknown
	id=$(attr "$drive" identity)
	other=$(printf %064d 0)

	each_row judged <<-EOF
		all		allowed 'a'.at.rules:2	allow a;root bench.pem;identity $id;model "X100 Pro";serial A1;transport nvme;reference known
		any-of-a-kind	allowed 'a'		allow a;root other.pem;root ca.pem;model Y;model X*Pro;reference unknown;reference known
		first-wins	denied 'b'.at.rules:4$	allow a;serial B;deny b;identity $id;allow c;serial A1
		root		denied another.root	allow a;serial A1;root other.pem
		identity	denied another.identity	allow a;identity $other
		model		denied another.model	allow a;model X100
		serial		denied another.serial	allow a;serial A?
		transport	denied another.transport allow a;transport scsi ata
		state		denied another.state	allow a;state unsupported;serial A1
		nearest		denied 'b'.*measurement.1.*another.value allow a;serial B;allow b;reference unknown
	EOF
}

test_a_serial_and_a_model_as_udev_spells_them() {
	attach 'scsi,serial=  EX   0011,model=X1/2 Pro'
	each_row judged <<-EOF
		serial		denied 'stolen'		deny stolen;serial EX_0011;allow a;transport scsi
		spaces		denied 'stolen'		deny stolen;serial "EX 0011";allow a;transport scsi
		model		denied 'stolen'		deny stolen;model X1_2_P*;allow a;transport scsi
		another		allowed 'a'		deny stolen;serial EX_001_;allow a;transport scsi
	EOF
}

test_a_root_is_known_by_its_key() {
	attach nvme,fault=lookalike-root
	assert_state "$drive" unanchored unknown-root
	bench root bench >root.pem
	write_rules 'allow a' 'state unanchored' 'root root.pem' 'verifier /bin/true'
	would_be 'denied .*another root'
	become fault=none maker=other
	bench root other >root.pem
	would_be allowed
	write_rules 'allow a' 'root root.pem'
	would_be 'denied .*another state'
}

test_dates() {
	attach nvme
	write_rules 'allow a' 'state authenticated' 'allow b' 'state authenticated' 'dates ignore'
	for fault in not-yet-valid expired-ca expired; do
		become fault=none fault=$fault
		assert_state "$drive" authenticated
		would_be "denied +by rule 'a' .* is ${fault%-ca} "
	done
	write_rules 'allow a' 'state authenticated' 'dates ignore'
	would_be allowed
}

test_revocation() {
	attach nvme,maker=other,fault=no-root
	bench root other >root.pem
	bench crl "$drive" >strange.crl
	bench crl "$drive" 1 forged >strange-forged.crl
	judged unlisted-issuer denied 'cannot be checked: its issuer did not sign' \
		'crl strange-forged.crl;allow a;state unanchored;root root.pem;verifier /bin/true'

	become maker=bench
	bench crl "$drive" 0 >leaf.crl
	bench crl "$drive" 1 | openssl crl -outform DER >ca.crl
	for kind in empty stale forged; do
		bench crl "$drive" 0 $kind >$kind.crl
	done
	each_row judged <<-EOF
		leaf		denied drive.*revoked.by.*leaf.crl crl empty.crl;allow a;transport nvme;crl leaf.crl
		ca		denied CA.*revoked.by.*ca.crl	crl ca.crl;allow a;transport nvme;dates ignore
		not-listed	allowed 'a'		crl empty.crl must-be-fresh;crl strange.crl;allow a;transport nvme
		stale		allowed 'a'		crl stale.crl;allow a;transport nvme
		must-be-fresh	denied overdue		crl stale.crl must-be-fresh;allow a;transport nvme
		forged		denied did.not.sign	crl forged.crl;allow a;transport nvme
	EOF
}

# shellcheck disable=SC2016 # the scripts expand them
test_a_verifier_decides() {
	attach nvme
	bench root bench >root.pem
	write_script verify 'exec spdmctl verify - --root "$1"'
	write_script refuse 'printf "\\nno\\033[2J\\nsecond line\\n" >&2' 'exit 1'
	write_script crash 'kill -SEGV $$'
	write_script babble 'exec yes'
	write_script hang 'sleep 1000 & echo $! >sleeper' wait
	echo '#!/missing' >broken
	chmod +x broken

	each_row judged <<-'EOF'
		evidence	allowed 'a'			allow a;transport nvme;verifier verify root.pem;timeout 60
		refusal		denied status.1:.no.x1b.2J$	allow a;transport nvme;verifier refuse
		crash		denied died.of.signal.11	allow a;transport nvme;verifier crash
		no-program	denied status.2:.*cannot.run	allow a;transport nvme;verifier broken
		endless-output	denied no.answer		allow a;transport nvme;verifier babble;timeout 1
		timeout		denied timeout.of.2.s		allow a;transport nvme;verifier hang;timeout 2
	EOF
	eventually 10 test ! -e "/proc/$(cat sleeper)/exe"

	become measurements=unsigned
	judged unsigned denied 'no evidence for the verifier' 'allow a;transport nvme;verifier /bin/true'
}

# shellcheck disable=SC2016 # nothing may expand them
test_what_a_drive_says_is_only_text() {
	serial='$(>x);`>x`"\ #*'
	attach 'nvme,serial=$(>x);`>x`"\x5c #*,model=a\x0aallow b\x1b[2J"\x5c\xff'
	write_script record 'printf "%s\n" "$#" "$1" "$BLK_SPDM_SERIAL" "$BLK_SPDM_MODEL" >seen'
	assert spdmctl enroll "$drive" >rules
	echo 'verifier record $BLK_SPDM_SERIAL' >>rules
	start_daemon
	logged "$drive: would be allowed"
	assert_eq "$(cat seen)" "$(printf '%s\n' 1 '$BLK_SPDM_SERIAL' "$serial" 'a?allow b?[2J"\?')"
	refute test -e x
	assert grep -qF 'model "a?allow b?[2J\"\\?", serial "$(>x);`>x`\"\\ #\*"]' log
	refute grep -v '^spdm-policyd: [ -~]*$' log
	assert_status 0 spdm-policyd --rules rules --dry-run --json
	assert grep -qF '"serial": "$(>x);`>x`\"\\ #*",' <<-EOF
		$out
	EOF
}

test_enroll_admits_one_drive_with_one_firmware() {
	attach scsi,serial=A scsi,serial=A 'ata,fault=no-spdm,serial=B*' ata,fault=no-spdm,serial=BB \
		nvme,maker=other nvme,fault=forged
	# shellcheck disable=SC2086 # a list
	set -- $drives
	for drive in "$1" "$3" "$5"; do
		assert spdmctl enroll "$drive" >>rules 2>>warnings
	done
	assert_eq "$(cut -d ' ' -f 2-5 warnings | xargs)" "$3: has no SPDM; $5: no trusted root"
	assert_status 1 spdmctl enroll "$6"
	assert_eq "$out" ''

	assert_status 0 spdm-policyd --rules rules --dry-run
	for drive in "$1" "$3" "$5"; do
		assert_match "$out" "^$drive .* allowed +by rule"
	done
	for drive in "$2" "$4" "$6"; do
		assert_match "$out" "^$drive .* denied +by default"
	done

	drive=$1
	bench set "$drive" firmware=2.0
	attest "$drive"
	would_be "denied .*firmware 'as enrolled', but measurement"
}

test_the_root_disk_is_singled_out() {
	attach scsi,serial=ROOT nvme,serial=SWAP
	# shellcheck disable=SC2086 # a list
	set -- $drives
	mount_disk "$1"
	install_daemon
	swap=$(bench disk "$2")
	assert mkswap "$swap" 1024 >/dev/null
	assert swapon "$swap"
	defer "swapoff $swap"

	write_rules 'allow a' 'serial SWAP'
	assert_status 1 spdm-policyd --rules rules --dry-run
	assert_match "$out" "^$1 +sd[a-z]+ +/mnt "
	assert_match "$out" "^$2 +nvme[0-9n]+ +swap "
	assert_match "$out" "^WARNING: $1 is in use and would be DENIED"
	assert_match "$out" '^The root file system could not be traced'
	assert_status 1 chroot /mnt spdm-policyd --rules - --dry-run <rules
	assert_match "$out" "^WARNING: The root file system is on $1, which would be DENIED"

	write_rules 'allow a' 'serial ROOT' 'serial SWAP'
	assert_status 0 chroot /mnt spdm-policyd --rules - --dry-run <rules
	assert_match "$out" "^The root file system is on $1, which would be allowed"
	assert_attr "$1" authority policy
}
