# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out
#
# spdmctl metrics in a guest, checked by Prometheus' own parser and linter on the host.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

time_limit 300

# sample SERIES VALUE
sample() {
	assert grep -qxF "blk_spdm_$1 $2" drives.prom
}

test_promtool_accepts_them_and_they_follow_the_drives() {
	"$TOP/tools/vm/run" --timeout 280 <<-'EOF' | tar -x
		set -e
		spdmctl metrics >none.prom
		bench attach 'nvme,serial=A"B\C,model=\xff\x0a}' \
			nvme,fault=forged nvme,fault=no-spdm >&2
		echo 1 >/sys/class/blk_spdm/nvme1/attest
		bench set nvme1 fault=none fault=leaf-is-ca
		echo 1 >/sys/class/blk_spdm/nvme1/attest
		spdmctl session open nvme0 >&2
		echo enforce >/sys/module/blk_spdm/parameters/policy
		su -s /bin/sh -c 'spdmctl metrics' nobody >drives.prom
		spdmctl metrics --json >drives.json
		spdmctl show nvme0 --json >nvme0.json
		tar -c *.prom *.json
	EOF
	for file in none.prom drives.prom; do
		assert_status 0 promtool check metrics <$file
	done
	refute grep -v '^#' none.prom
	while read -r _ _ family _; do
		assert grep -q "^$family{" drives.prom
	done <none.prom

	assert grep -qF 'serial="A\"B\\C"' drives.prom
	sample 'drive_state{drive="nvme0",state="authenticated"}' 1
	sample 'drive_state{drive="nvme0",state="failed"}' 0
	sample 'drive_state{drive="nvme1",state="failed"}' 1
	sample 'drive_state{drive="nvme2",state="unsupported"}' 1
	sample 'drive_reason{drive="nvme1",reason="bad-chain"}' 1
	sample 'drive_access{drive="nvme0",access="allowed"}' 1
	sample 'drive_access{drive="nvme1",access="allowed"}' 0
	sample 'drive_access{drive="nvme1",access="denied"}' 1
	sample 'attestations_total{drive="nvme1"}' 3
	sample 'attestation_failures_total{drive="nvme1",reason="bad-signature"}' 2
	sample 'attestation_failures_total{drive="nvme1",reason="bad-chain"}' 1
	refute grep 'failures_total{drive="nvme[02]"' drives.prom
	sample 'drive_session_open{drive="nvme0"}' 1
	sample 'drive_session_open{drive="nvme1"}' 0

	out=$(<nvme0.json) us=$(members duration_us)
	sample 'attestation_duration_seconds{drive="nvme0"}' \
		"$(printf %d.%06d $((us / 1000000)) $((us % 1000000)))"
	out=$(<drives.json)
	assert_eq "$(members value)" "$(awk '!/^#/ { print $NF }' drives.prom)" "the values in JSON"
}
