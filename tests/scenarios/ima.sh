# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive and $drives
#
# Results in IMA's log, under the policy line of Documentation/block/spdm/ima.rst.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

IMA=/sys/kernel/security/ima

# The other kernels have no IMA.
kernels stock

# Entries stay until a reboot, so a test reads only those after $seen.
open_log() {
	[ -e $IMA ] || assert mount -t securityfs security /sys/kernel/security
	read -r seen <$IMA/runtime_measurements_count
}

# IMA takes one policy, and then removes the file.
load_policy() {
	[ ! -e $IMA/policy ] || echo 'measure func=CRITICAL_DATA label=blk_spdm' >$IMA/policy
}

has_new_entry() {
	sed -n "$((seen + 1))p" $IMA/ascii_runtime_measurements >entry
	[ -s entry ]
}

# recorded FIELD...: the next entry is $drive's, has the digest of its buffer, and has these fields.
# Records keep their order, so this also shows that no other came before it.
recorded() {
	local pcr template digest event buffer field

	eventually 20 has_new_entry
	seen=$((seen + 1))
	read -r pcr _ template digest event buffer <entry
	echo "$buffer" | xxd -r -p >record
	assert_eq "$pcr $template $event" "10 ima-buf blk_spdm:$drive"
	assert_eq "$digest  -" "sha256:$(sha256sum <record)"

	tr ';' '\n' <record >fields
	for field in "$@"; do
		grep -qxF -e "$field" fields || fail "there is no $field in: $(cat record)"
	done
}

# measurement INDEX: print the field that sysfs leads one to expect.
measurement() {
	local at="measurements/$1"

	printf 'measurement.%s=%s:%s:%s' "$1" "$(attr "$drive" "$at/type")" \
		"$(attr "$drive" "$at/format")" "$(attr "$drive" "$at/value")"
}

# As with the root disk, when systemd loads the policy. This must be the guest's first policy.
test_a_result_from_before_the_policy_is_recorded_at_the_next_attestation() {
	open_log
	attach_under report nvme
	attest "$drive"
	refute has_new_entry
	load_policy
	attest "$drive"
	recorded state=authenticated
}

test_a_record_says_what_sysfs_does() {
	open_log
	load_policy
	for transport in nvme scsi ata; do
		attach_under report "$transport,model=X100,serial=A1,cert-model=alias"
		recorded
		leaf=$(bench chain "$drive" | awk '/BEGIN/ { pem = "" } { pem = pem $0 "\n" }
			END { printf "%s", pem }' | openssl x509 -noout -pubkey |
			openssl pkey -pubin -outform DER | sha256sum)
		{
			printf '%s\n' version=1 "name=$drive" "generation=$(attr "$drive" generation)" \
				time=N "transport=$transport" model=X100 serial=A1 \
				state=authenticated reason=none "identity=$(attr "$drive" identity)" \
				"leaf-key=${leaf%% *}" "root=$(attr "$drive" root)"
			for index in $(cd "$CLASS/$drive/measurements" && printf '%s\n' * | sort -n); do
				measurement "$index"
				echo
			done
		} >expected
		assert_eq "$(sed 's/^time=[0-9][0-9]*$/time=N/' fields)" "$(cat expected)"
	done
}

test_unproved_measurements_are_not_recorded() {
	open_log
	load_policy
	attach_under report nvme,measurements=unsigned,fault=changing-measurement
	recorded state=authenticated
	refute grep -q measurement fields
}

test_each_change_is_recorded_and_nothing_else() {
	open_log
	load_policy
	attach_under enforce scsi,luns=2
	recorded state=authenticated

	attest "$drive"
	generation=$(attr "$drive" generation)
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert spdmctl evidence "$drive" --nonce "$(printf %064d 1)" >/dev/null
	decide deny "$drive"
	decide withdraw "$drive"
	bench set "$drive" fault=forged
	attest "$drive"
	recorded state=failed reason=bad-signature "generation=$(attr "$drive" generation)"
	refute grep -E '^(identity|leaf-key|root|measurement)' fields

	# IMA drops a record that it has seen, and the log must not end at the failure.
	attest "$drive"
	bench set "$drive" fault=none
	attest "$drive"
	recorded state=authenticated "$(measurement 2)"

	before=$(measurement 2)
	bench set "$drive" firmware=2.0
	attest "$drive"
	recorded state=authenticated "$(measurement 2)"
	refute grep -qxF "$before" fields

	identity=$(attr "$drive" identity)
	bench set "$drive" maker=other
	attest "$drive"
	recorded state=unanchored reason=unknown-root "identity=$identity"
	refute grep '^root=' fields

	bench set "$drive" identity=another
	attest "$drive"
	recorded state=failed reason=identity-changed
	echo new-identity >"$CLASS/$drive/attest"
	recorded state=unanchored "identity=$(attr "$drive" identity)"
	refute attr_is "$drive" identity "$identity"
}

test_a_drive_cannot_write_fields_or_fill_the_log() {
	open_log
	load_policy
	attach_under report 'nvme,fault=no-spdm,serial=\x5c,model=;state=authenticated'
	recorded 'model=\x3bstate\x3dauthenticated' 'serial=\x5c'
	assert_eq "$(grep '^state=' fields)" state=unsupported

	attach_under report nvme,raw-size=9000
	recorded state=authenticated
	field=$(grep :sha256-of-value: fields) || fail "no value is hashed in: $(cat record)"
	index=${field%%=*}
	assert_eq "${field##*:}  -" \
		"$(attr "$drive" "measurements/${index#*.}/value" | xxd -r -p | sha256sum)"
	assert test "$(wc -c <record)" -lt 2048
}

# reset_into FIRMWARE
reset_into() {
	read -r generation <"$CLASS/$drive/generation"
	assert bench set "$drive" "firmware=$1"
	assert sg_reset --no-esc --device "$generic"
	await_verdict "$drive" "$generation" authenticated/none/allowed
}

test_a_drive_that_keeps_changing_gets_a_last_record_that_says_so() {
	open_log
	load_policy
	attach_under report scsi
	generic=$(generic_of "$drive")
	for firmware in $(seq 18); do
		reset_into "$firmware"
	done
	seen=$((seen + 15))
	recorded state=authenticated
	recorded state=unknown reason=too-many-changes
	refute grep -E '^(identity|leaf-key|root|measurement)' fields

	# The operator can have the present result, which the next change takes back.
	attest "$drive"
	recorded state=authenticated "$(measurement 2)"
	reset_into another
	recorded state=unknown reason=too-many-changes
}
