# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Tables of attestations. A row is OPTIONS VERDICT [FACT]..., and one drive plays every row.
#
#	OPTIONS		as in a SPEC, on top of $PLAIN
#	VERDICT		STATE or STATE/REASON, as a shell pattern
#	FILE:PATTERN	the drive's sysfs file matches
#	COUNTER=N	the drive counted N in this attestation; COUNTER>N: more than N
#
# The kernel remembers that a drive wants a CHALLENGE or larger transfers, so a row that teaches
# it either must be the last of its table.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

# Every option that a row may change.
PLAIN=$CHEAP,fault=none,version=1.0+1.1+1.2+1.3+1.4,measurements=signed,measurement-hash=sha256
PLAIN=$PLAIN,raw-size=0,challenge=yes,multi-key=no,transfer-size=4096,chunking=yes,portion=0
PLAIN=$PLAIN,large-certificates=yes,pending-info=yes,connections=1,sign-delay-ms=0,maker=bench
PLAIN=$PLAIN,slot1=empty,slot2=empty,slot7=empty,cert-model=device,chain-depth=3,chain-size=0
PLAIN=$PLAIN,repeat=3,late-ms=20,fault-from=1
NL='
'

counters='' earlier='' request=1

time_limit 300

# read_counters: take a copy of $drive's. Whatever a drive does, the host must keep the rules.
read_counters() {
	counters=$NL$(bench stats "$drive")$NL || fail "cannot read the counters of $drive"
	look_up first-violation "$counters"
	assert_eq "$value" none "the host's first breach of the standards"
}

# look_up NAME COPY: set $value.
look_up() {
	value=${2##*"$NL$1 "}
	[ "$value" != "$2" ] || fail "there is no counter '$1'"
	value=${value%%"$NL"*}
}

# counter NAME: set $value to its growth since the copy in $earlier, if there is one.
counter() {
	local start=0

	[ -z "$earlier" ] || { look_up "$1" "$earlier" && start=$value; }
	look_up "$1" "$counters"
	value=$((value - start))
}

# Asking the drive costs as much as an attestation, so it is asked only for such facts.
names_a_counter() {
	case $* in
	*[='>'][0-9]*) ;;
	*) false ;;
	esac
}

# assert_like TEXT PATTERN WHAT
assert_like() {
	asserted
	# shellcheck disable=SC2254 # a pattern
	case $1 in
	$2) ;;
	*) fail "$3: got '$1', expected '$2'" ;;
	esac
}

# expect VERDICT [FACT]...: about $drive, and all that it has counted.
expect() {
	local state reason detail fact value verdict="$1"
	shift

	read -r state <"$CLASS/$drive/state"
	read -r reason <"$CLASS/$drive/reason"
	read -r detail <"$CLASS/$drive/detail"
	[ "$reason" = none ] || state=$state/$reason
	assert_like "$state" "$verdict" "$drive ($detail)"

	! names_a_counter "$@" || read_counters
	for fact; do
		case $fact in
		*:*)
			read -r value <"$CLASS/$drive/${fact%%:*}" || fail "no file for $fact"
			assert_like "$value" "${fact#*:}" "${fact%%:*}"
			;;
		*'>'*)
			counter "${fact%>*}"
			[ "$value" -gt "${fact#*>}" ] || fail "got $value, expected $fact"
			;;
		*)
			counter "${fact%=*}"
			assert_eq "$value" "${fact#*=}" "${fact%=*}"
			;;
		esac
	done
}

# again VERDICT [FACT]...: attest $drive as it is.
again() {
	local earlier=''

	! names_a_counter "$@" || { read_counters && earlier=$counters; }
	attest "$drive" "$request"
	expect "$@"
}

# with OPTIONS VERDICT [FACT]...: change these options of $drive, and attest it.
with() {
	assert bench set "$drive" "$1"
	shift
	again "$@"
}

# replaced OPTIONS VERDICT [FACT]...: the same, but the kernel is told to expect another drive.
replaced() {
	local request=new-identity

	with "$@"
}

# A new identity keeps the kernel from using the chain of the row before.
row() {
	local identity options="$1"
	shift

	read -r identity </proc/sys/kernel/random/uuid
	replaced "$PLAIN,identity=${identity%%-*},$options" "$@"
}

# table TRANSPORT [ROW FUNCTION]: afterwards the disk must work, and no rule have been broken.
table() {
	attach "$1,$CHEAP" </dev/null
	each_row "${2:-row}"
	read_counters
	assert_disk_works "$drive"
}

# requests: print the code of each request in $drive's latest connection, on one line.
requests() {
	bench log "$drive" | awk '/^> ..84/ { codes = "" }
		/^>/ { codes = codes " " substr($2, 3, 2) }
		END { print substr(codes, 2) }'
}

# trace EVENT...: empty the trace, and record these from now on.
trace() {
	: >$TRACING/trace
	echo "$*" >$TRACING/set_event || fail "cannot trace $*"
}

# traced EVENT: print what each such event said.
traced() {
	sed -n "s/^.*: $1: //p" $TRACING/trace
}
