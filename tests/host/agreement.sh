# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # run sets $status, $out and $err
#
# The kernel, spdmctl verify, spdm-policyd and openssl verify on each case of spdm-drive's generator
# (tools/spdm-drive/generator.rst). $SEED replaces the seeds, and may name several.

SEEDS='1 2'
[[ -z ${THOROUGH-} ]] || SEEDS=$(seq 20)
SEEDS=${SEED:-$SEEDS}
BIN=$TESTS/../build/bin

# The reason that verify gives for a chain, or "refused" for its status 2
declare -A FOR_CHAIN=(
	[valid]=none [bad]=bad-chain [too-long]=bad-chain [unknown-root]=unknown-root
	[out-of-date]='expired|not-yet-valid|bad-chain'
	[bad-anchor]='refused|bad-chain|unknown-root'
)
# The same for its lists, without and with --crl-required
declare -A FOR_LISTS=(
	[good]=none [incomplete]=none [revoked]=revoked [forged]=revocation-unknown
	[invalid]='none|revocation-unknown|refused' [refused]=refused
)
declare -A FOR_REQUIRED_LISTS=(
	[good]=none [incomplete]=revocation-unknown [revoked]=revoked [forged]=revocation-unknown
	[invalid]='revocation-unknown|refused' [refused]=refused
)

time_limit 600

# each_case SEED FUNCTION: call it in each case's folder, as a subtest. A count of all that pass
# stands for hundreds of lines.
each_case() {
	local name chain lists limit clause problem failures=0

	assert "$BIN/spdm-drive" generate . "$1"
	"$BIN/spdm-drive" cases >rows
	assert test -s rows
	while read -r name chain lists _ _ limit clause; do
		problem=''
		cd "$name" && "$2" </dev/null
		cd ..
		if [[ $problem ]]; then
			subtest fail "$TEST/$name" "${problem//$'\n'/ } ($clause)"
			failures=$((failures + 1))
		else
			tally "generated cases on which $3 is right"
		fi
	done <rows
	assert_eq $failures 0 "cases with a wrong result"
}

# wanted REGEX RESULT WHAT: the first that does not match is the case's problem.
wanted() {
	[[ $problem || $2 =~ ^($1)$ ]] || problem="$3: got '$2', expected '$1'"
}

# member KEY: set $value from the JSON in $out.
member() {
	value=''
	[[ ! $out =~ \"$1\":\ \"([^\"]*) ]] || value=${BASH_REMATCH[1]}
}

# verify REGEX [OPTION]...: it gives such a reason, and the status that goes with it.
verify() {
	local reason status=0

	out=$("$BIN/spdmctl" verify --json evidence.json --root roots.pem --chain chain.pem \
		"${@:2}" 2>&1) || status=$?
	member reason
	reason=$value
	case $status:$reason in
	0:none) ;;
	2:) reason=refused value=$out ;;
	1:none | [!1]*) reason="$reason with status $status" ;;
	*) member detail ;;
	esac
	wanted "$1" "$reason" "verify ${*:2} ($value)"
}

by_verify() {
	local identity device_identity value

	verify "${FOR_CHAIN[$chain]}"
	if [[ $chain == valid ]]; then
		read -r identity device_identity <identities
		member identity
		wanted "$identity" "$value" identity
		member device_identity
		wanted "$device_identity" "$value" device_identity
	fi
	[[ $lists != - ]] || return 0
	verify "${FOR_LISTS[$lists]}" --crl lists.pem
	verify "${FOR_REQUIRED_LISTS[$lists]}" --crl lists.pem --crl-required
}

# The daemon is told that the kernel has accepted the chain, so it must find each flaw by itself.
by_daemon() {
	local start='spdm-rules 1' any=$'allow any\nstate authenticated' decision='denied .*' value
	local files=(any narrowed banned) answers

	[[ $chain != valid ]] || decision='allowed .*'
	[[ $lists == - ]] || start+=$'\ncrl lists.pem'
	case $lists in
	revoked) decision='denied .*revoked.*' ;;
	forged) decision='denied .*' ;;
	refused) decision='refused .*' ;;
	invalid)
		verify '.*' --crl lists.pem
		member reason
		[[ $value == none ]] || decision='(denied|refused) .*'
		;;
	esac
	printf '%s\n' "$start" "$any" >any
	printf '%s\n' "$start" 'allow maker' 'root anchor.pem' >narrowed
	printf '%s\n' 'spdm-rules 1' 'deny banned' 'root anchor.pem' "$any" >banned
	"$BIN/../tests/evaluate" chain.pem anchor.pem "${files[@]}" --bare any >answers 2>errors ||
		problem="evaluate: $(<errors)"
	mapfile -t answers <answers

	wanted "$decision" "${answers[0]-}" "a rule without root"
	[[ $chain != bad-anchor ]] || decision='(denied|refused) .*'
	wanted "$decision" "${answers[1]-}" "a rule with root"
	[[ $chain == valid ]] || return 0
	wanted "denied by rule 'banned' .*" "${answers[2]-}" "deny by root"
	# These results do not rest on what only the anchor's certificate says.
	[[ $lists != @(good|revoked) ]] || wanted "$decision" "${answers[3]-}" "a bare anchor"
}

# openssl_verify [OPTION]...: set $result. Level 2 asks for 112 bits of security.
openssl_verify() {
	result=accepted
	out=$(openssl verify -trusted roots.pem -untrusted chain.pem -partial_chain -auth_level 2 \
		"$@" chain.pem 2>&1) || result=refused
	[[ $out != *'certificate revoked'* ]] || result=revoked
}

# It knows lists only as --crl-required has them.
by_openssl() {
	local result right=refused

	case $chain:$lists in
	valid:- | valid:good) right=accepted ;;
	valid:revoked) right=revoked ;;
	esac
	if [[ $lists == - ]]; then
		openssl_verify
	else
		openssl_verify -CRLfile lists.pem -crl_check_all -extended_crl -use_deltas
	fi
	[[ $result == "$right" || $limit == - ]] || right=$result
	wanted $right "$result" "openssl verify ($out)"
}

# shellcheck disable=SC2086 # a list
for suite in verify daemon openssl kernel; do
	variants test_$suite $SEEDS
done

test_verify() {
	each_case "$1" by_verify "spdmctl verify"
}

test_daemon() {
	each_case "$1" by_daemon spdm-policyd
}

test_openssl() {
	each_case "$1" by_openssl "openssl verify, or its stated limit,"
}

test_kernel() {
	local result name reason status=0

	SEED=$1 "$BIN/../fuzz/bin/kunit" rig_agreement >verdicts || status=$?
	while IFS=$'\t' read -r result name reason; do
		if [[ $result == pass ]]; then
			tally "generated cases on which the kernel is right"
		else
			subtest fail "$TEST/${name##*/}" "$reason"
		fi
	done <verdicts
	assert_eq $status 0 "the status of kunit"
	assert_eq "$(wc -l <verdicts)" "$("$BIN/spdm-drive" cases | wc -l)" "the number of cases"
}

test_the_generator_refuses_what_it_does_not_know() {
	assert_status 2 "$BIN/spdm-drive" generate files 1 sound nonsense
	assert_match "$err" "no case 'nonsense'; 'spdm-drive cases' lists them"
	refute test -e files
	assert_status 2 "$BIN/spdm-drive" generate files one
	assert_match "$err" "'one' is not a seed"
	assert_status 2 "$BIN/spdm-drive" generate no/such/folder 1 sound
	assert_match "$err" "cannot make no/such/folder"
}

# Keys are fresh in each process, so all that follows from them is left out.
structure() {
	"$BIN/spdm-drive" generate . "$1" sound
	openssl storeutl -noout -text -certs sound/chain.pem | grep -Ev '^ *(keyid:)?[0-9A-Fa-f:]+$'
}

test_the_seed_decides_the_structure() {
	assert_eq "$(structure 7)" "$(structure 7)"
	assert_ne "$(structure 7 | grep -v 'sound 7')" "$(structure 8 | grep -v 'sound 8')"
}
