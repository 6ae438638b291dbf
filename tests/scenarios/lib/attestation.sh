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

# P-256 is the cheapest to verify.
CHEAP=asym=ecdsa-p256,hash=sha256,ca-key=ecdsa-p256,ca-hash=sha256
# Every option that a row may change.
PLAIN=$CHEAP,fault=none,version=1.0+1.1+1.2+1.3+1.4,measurements=signed,measurement-hash=sha256
PLAIN=$PLAIN,raw-size=0,challenge=yes,multi-key=no,transfer-size=4096,chunking=yes,portion=0
PLAIN=$PLAIN,large-certificates=yes,pending-info=yes,connections=1,sign-delay-ms=0,maker=bench
PLAIN=$PLAIN,slot1=empty,slot2=empty,slot7=empty,cert-model=device,chain-depth=3,chain-size=0
PLAIN=$PLAIN,repeat=3,late-ms=20,fault-from=1
NL='
'

time_limit 300

# read_counters: take a copy of $drive's. Whatever a drive does, the host must keep the rules.
read_counters() {
	counters=$NL$(bench stats "$drive")$NL || fail "cannot read the counters of $drive"
	counter first-violation
	assert_eq "$value" none "the host's first breach of the standards"
}

# counter NAME: set $value from that copy.
counter() {
	value=${counters##*"$NL$1 "}
	[ "$value" != "$counters" ] || fail "there is no counter '$1'"
	value=${value%%"$NL"*}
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

# expect VERDICT [FACT]...: about $drive, and what it has counted since it was last cleared.
expect() {
	local state reason detail fact value counters verdict="$1"
	shift

	read -r state <"$CLASS/$drive/state"
	read -r reason <"$CLASS/$drive/reason"
	read -r detail <"$CLASS/$drive/detail"
	[ "$reason" = none ] || state=$state/$reason
	assert_like "$state" "$verdict" "$drive ($detail)"

	read_counters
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
	assert bench clear "$drive"
	attest "$drive"
	expect "$@"
}

# with OPTIONS VERDICT [FACT]...: change these options of $drive, and attest it.
with() {
	assert bench set "$drive" "$1"
	shift
	again "$@"
}

# A new identity keeps the kernel from using the chain of the row before.
row() {
	local identity options="$1"
	shift

	read -r identity </proc/sys/kernel/random/uuid
	with "$PLAIN,identity=${identity%%-*},$options" "$@"
}

# table TRANSPORT [ROW FUNCTION]: after all of the rows the disk must still work.
table() {
	attach "$1,$CHEAP" </dev/null
	each_row "${2:-row}"
	assert_disk_works "$drive"
}

# requests: print the code of each request that $drive has seen, on one line.
requests() {
	bench log "$drive" | awk '$1 == ">" { printf "%s%s", gap, substr($2, 3, 2); gap = " " }'
}

TRACING=/sys/kernel/tracing

# trace EVENT...: empty the trace, and record these from now on.
trace() {
	: >$TRACING/trace
	echo "$*" >$TRACING/set_event || fail "cannot trace $*"
}

# traced EVENT: print what each such event said.
traced() {
	sed -n "s/^.*: $1: //p" $TRACING/trace
}
