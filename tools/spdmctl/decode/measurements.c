// SPDX-License-Identifier: GPL-2.0
/* The measurements in a dump of SPDM messages, read by the verifier's parser but not verified. */
#include <stdio.h>

#include "../print.h"
#include "decode.h"
#include "transcript.h"

struct error *measurement_dump_parse(const struct bytes *bytes, struct decoding *out)
{
	struct measurement_dump *dump = &out->measurements;
	struct transcript transcript;
	const char *flaw = transcript_explain(bytes, &transcript);
	char *digest_flaw __free = NULL;

	dump->blocks = transcript.measurements;
	if (transcript.cut_short)
		return failure("%s runs past the end of the data", transcript.missing);
	if (flaw)
		return failure("%s", flaw);

	digest_flaw = transcript_digest_flaw(&transcript);
	if (digest_flaw)
		add_warning(out, "%s", digest_flaw);
	dump->version = transcript.version;
	if (transcript.nonce) {
		dump->nonce = bytes_copy(transcript.nonce, SPDM_NONCE_SIZE);
		dump->slot = transcript.slot;
		if (!transcript.signature.size)
			add_warning(out, "lacks the Signature that its request asks for");
	}
	return NULL;
}

void measurement_dump_print(const struct decoding *decoding)
{
	const struct measurement_dump *dump = &decoding->measurements;

	puts("Not verified; 'spdmctl verify' checks signed measurements.");
	if (dump->version)
		print_version_line("SPDM version", dump->version);
	if (dump->nonce.data) {
		print_number_line("Slot", dump->slot);
		print_hex_line("Nonce", dump->nonce.data, dump->nonce.size);
	}
	print_measurements(&dump->blocks);
	if (!dump->blocks.count)
		puts("\nMeasurements: none");
}

void measurement_dump_free(struct decoding *decoding)
{
	measurements_free(&decoding->measurements.blocks);
	bytes_free(&decoding->measurements.nonce);
}
