# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Counts that are the same in every run. The scenarios assert them too.

# count NAME DRIVE COUNTER
count() {
	echo "$1 $(bench stats "$2" "$3")"
}

bench attach nvme >/dev/null
for transport in $TRANSPORTS; do
	drive=$(bench attach "$transport,echo=yes")
	count first-exchanges "$drive" exchanges
	count first-signatures "$drive" signatures

	bench clear "$drive"
	verifications attest "$drive" | named again-verifications
	count again-exchanges "$drive" exchanges
	count again-signatures "$drive" signatures
	verifications bench attach "$transport" | named second-verifications

	spdmctl session open "$drive" >/dev/null
	record "$drive" spdmctl security recv "$drive" --protocol 0xf0 --tunnel | wc -l |
		named tunnel-commands

	drive=$(bench attach "$transport,fault=no-security")
	count plain-commands "$drive" security-commands
	[ "$transport" != scsi ] || count plain-questions "$drive" opcode-questions
done
