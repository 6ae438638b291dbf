# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive and $out
#
# spdmctl scan beside blk_spdm: it finds the same, and leaves the module's connection alone.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"
# shellcheck source=tests/scenarios/lib/scan.sh
. "$TESTS/scenarios/lib/scan.sh"

kernels stock

# The keys that "list" has too. It goes on showing a drive's last good list of protocols.
SHARED='name|transport|model|serial|state|reason|protocols|version|[a-z_]*algorithm|slot'
SHARED="$SHARED|identity|device_identity|disks"

# The members of $out that both verbs have, each on one line
shared_members() {
	printf '%s\n' "$out" | tr -d '\n' | sed 's/    "\([a-z_]*\)": /\n\1 /g' |
		grep -E "^($SHARED) " | sed 's/ *[}]*]*$//; s/,$//; s/ *}$//' | tr -d ' ]' | sort
}

# agree OPTIONS [VERDICT]: scan, on the drive's other connection, says what the kernel does.
# Setting the options again has a storage fault count from the same command.
agree() {
	local identity listed options="$PLAIN,connections=2,key-usage=any,at=1,times=1,$1"

	read -r identity </proc/sys/kernel/random/uuid
	options=$options,identity=${identity%%-*}
	# A reset in the last row's scan starts an attestation, which would learn the old identity.
	eventually 60 eval "! attr_is $drive state pending"
	assert bench set "$drive" "$options"
	attest "$drive" new-identity
	[ $# = 1 ] || expect "$2"
	assert_status 0 spdmctl list --json
	listed=$(shared_members)
	assert_match "$listed" '^state"'

	assert bench set "$drive" "$options"
	scan "$drive"
	assert_members source direct
	assert_eq "$(shared_members)" "$listed" "$(members detail)"
}

variants test_scan_agrees_with_the_kernel nvme scsi ata
test_scan_agrees_with_the_kernel() {
	attach "$1,$CHEAP,connections=2"
	each_row agree <<-EOF
	fault=dirty-padding			authenticated
	fault=short-recv,pending-info=no	authenticated
	fault=late-response			authenticated
	fault=no-spdm				unsupported/no-spdm
	fault=empty-reply,at=2			failed/empty-reply
	fault=command-error,at=4		failed/*
	fault=forged				failed/bad-signature
	fault=unknown-maker			unanchored/unknown-root
	EOF
}

test_scan_agrees_on_spdm() {
	attach "scsi,$CHEAP,connections=2"
	each_row agree <<-EOF
	fault=reset,at=6				authenticated
	version=1.1,fault=reversed-signature		authenticated
	asym=rsapss-2048,hash=sha3-256			authenticated
	asym=rsassa-2048,ca-key=rsassa-2048		authenticated
	maker=other,slot1=bench,cert-model=alias	authenticated
	measurements=unsigned,fault=no-root		authenticated
	fault=no-common-version				failed/no-common-version
	fault=path-too-long				failed/bad-chain
	fault=truncated					failed/bad-response
	fault=only-inc-512				authenticated
	multi-key=yes,key-usage=k			authenticated
	EOF
}

# Each fault that acts on an attestation, but those that last until the timeout or outlast the first
faults() {
	spdm-drive options | sed -n '/^SPDM faults/,/refuse-session/s/^  \(fault=[^ ]*\).*/\1/p' |
		grep -vE 'forever|huge-rdt|no-response|replay|stale-transcript|garbage-protocols'
}

# The transport, and the step through the list of faults
if [ -n "${THOROUGH-}" ]; then
	variants test_scan_agrees_on_faults 'nvme 1' 'scsi 1' 'ata 1'
	time_limit 3600 test_scan_agrees_on_faults
else
	variants test_scan_agrees_on_faults 'ata 30'
fi
test_scan_agrees_on_faults() {
	attach "$1,$CHEAP,connections=2"
	faults | awk "NR % $2 == 0" | while read -r fault; do
		! spdm-drive check "$1,$PLAIN,$fault" >/dev/null 2>&1 || echo "$fault"
	done >rows
	each_row agree <rows
}

variants test_the_module_keeps_its_session nvme scsi ata
test_the_module_keeps_its_session() {
	attach "$1,$CHEAP,dhe=secp256r1,connections=2"
	assert_status 0 spdmctl session open "$drive" --json
	session=$(members id)
	assert bench clear "$drive"
	scan "$drive"
	assert_verdicts authenticated/none
	assert_members source module
	assert_stat security-commands 0
	spdmctl evidence "$drive" --direct --nonce "$NONCE" >signed.json
	assert_status 0 spdmctl verify signed.json --root root.pem --nonce "$NONCE"
	assert_status 0 spdmctl session update "$drive" --json
	assert_members id "$session"
}

test_one_connection_is_left_to_the_module() {
	attach "scsi,$CHEAP"
	assert bench clear "$drive"
	scan "$drive"
	assert_verdicts authenticated/none
	assert_members source module
	assert_match "$err" "only SPDM connection is blk_spdm's"
	# The evidence is the module's, but the roots are not.
	assert_status 0 spdmctl scan --json
	assert_verdicts unanchored/unknown-root
	assert_stat security-sends 0
}

# The module's parameter, the drive's connections, and the SP Specific of scan's messages
variants test_another_connection_is_taken '0 2 0015' '3 2 0014' '3 4 0016'
test_another_connection_is_taken() {
	set_param connection "$1"
	attach "scsi,$CHEAP,connections=$2"
	assert bench clear "$drive"
	scan "$drive"
	assert_verdicts authenticated/none
	bench commands "$drive" >sent
	assert_eq "$(awk '/send/ { print $3 }' sent | sort -u)" "specific=$3" "$(head -n 3 sent)"
}
