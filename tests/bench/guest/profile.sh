# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086 # lists, and paths without blanks
#
# Where the time and the memory go. A function's time includes its callees', and its waits.

FUNCTIONS='blk_spdm_add blk_spdm_attest blk_spdm_sync blk_spdm_examine blk_spdm_conclude
	blk_spdm_add_key blk_spdm_show_files blk_spdm_announce
	spdm_chain_validate spdm_x509_read crypto_sig_set_pubkey crypto_sig_verify
	nvme_spdm_submit sd_spdm_submit blk_spdm_nl_security_send_doit blk_spdm_conduit
	crypto_aead_encrypt crypto_aead_decrypt'
ROUNDS=10

# profile TITLE COMMAND...: the mean of each function's time and calls, over the rounds.
profile() {
	local title="$1"
	shift

	"$@" >/dev/null
	: >$TRACING/trace
	for _ in $(seq $ROUNDS); do
		"$@" >/dev/null
	done
	echo "$title"
	sed -n 's/.* \([0-9.]*\) us *|[ }/*]*\([a-z_0-9]*\).*/\2 \1/p' $TRACING/trace |
		awk -v rounds=$ROUNDS '{ us[$1] += $2; calls[$1]++ }
			END { for (name in us) printf "%9.2f ms %5.1f calls  %s\n",
				us[name] / rounds / 1000, calls[name] / rounds, name }' | sort -rn
}

attest_new() {
	renew "$1"
	attest "$1" new-identity
}

tunnel() {
	head -c 512 /dev/zero | spdmctl security send "$1" --protocol 0xf0 --tunnel
}

probe() {
	unprobe
	stopwatch probe "$@"
}

drive=$(bench attach nvme,echo=yes)
echo $FUNCTIONS >$TRACING/set_ftrace_filter
echo 1 >$TRACING/options/funcgraph-tail
echo function_graph >$TRACING/current_tracer
profile 'First attestation, NVMe' attest_new "$drive"
profile 'Attesting again, NVMe' attest "$drive"
profile 'Tunnelled command, NVMe' tunnel "$drive"

shelve 25 scsi
# shellcheck disable=SC2154 # shelve has set it
set -- $drives
profile 'Probe, SCSI' probe "$1"
echo nop >$TRACING/current_tracer
probe "$@" >/dev/null
echo 'Memory for an idle drive'
freed_by_unprobing | awk -v drives=$# '$2 / drives >= 64 { printf "%9d B   %s\n", $2 / drives, $1 }' |
	sort -rn
