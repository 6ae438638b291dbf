// SPDX-License-Identifier: GPL-2.0
/*
 * Reads an evidence file: Redfish's SPDMGetSignedMeasurements response, or the bare transcript in
 * binary, hex or base64, as other tools and devices write it. Nothing is verified here.
 */
#include <ctype.h>
#include <string.h>

#include "scan.h"
#include "verifier.h"

#define MAX_TRANSCRIPT_MIB	2
#define KIND			"an evidence file"

static const struct file_kind evidence_kind = { KIND, 16 << 20 };

static struct error *take_hex(const char *text, struct claim *claim)
{
	const char *flaw = hex_decode(text, &claim->transcript);

	if (flaw && *flaw)
		return failure("%s:%u: not a hex digit at '%.8s'", claim->path, line_of(text, flaw),
			       flaw);
	if (flaw)
		return failure("%s: has an odd number of hex digits; is it cut short?",
			       claim->path);
	return NULL;
}

/* A transcript begins with 1xh, so its hex begins with "1" and its base64 with "E". */
struct error *claim_from_text(const char *path, const char *text, struct claim *claim)
{
	const char *start = text + strspn(text, WHITE_SPACE);

	claim->path = path;
	if (!*start)
		return failure("%s: the file is empty; " ADVICE_EVIDENCE, path);
	if (*start == '{')
		return claim_from_redfish(text, claim);
	if (strstr(text, "\"SignedMeasurements\""))
		return failure("%s:%u: something stands before the JSON object; %s", path,
			       line_of(text, start), "keep only the object");
	if (isdigit((uint8_t)*start))
		return take_hex(text, claim);
	if (strstr(text, "-----BEGIN "))
		return failure("%s: holds PEM, not evidence; %s", path,
			       "certificates go after --root or --chain");
	if (!base64_decode(text, strlen(text), &claim->transcript))
		return failure("%s: is not a JSON object, hex or base64; " ADVICE_EVIDENCE, path);
	return NULL;
}

/* On success the transcript at least begins as one does. */
struct error *claim_load(const char *path, struct claim *claim)
{
	struct bytes content __cleanup(bytes_free) = {};
	struct error *error = file_read(path, &evidence_kind, &content);
	char *text __free = NULL;

	claim->path = path;
	if (!error && transcript_begins(&content))
		claim->transcript = bytes_copy(content.data, content.size);
	else if (!error)
		error = file_decode(path, &content, KIND " that is not a transcript", &text) ?:
			claim_from_text(path, text, claim);
	if (error)
		return error;

	if (!transcript_begins(&claim->transcript))
		return failure("%s: holds no SPDM transcript of measurements", path);
	if (claim->transcript.size > MAX_TRANSCRIPT_MIB << 20)
		return failure("%s: the transcript is larger than %d MiB, the limit", path,
			       MAX_TRANSCRIPT_MIB);
	return NULL;
}

void claim_free(struct claim *claim)
{
	bytes_free(&claim->transcript);
	certs_free(&claim->chain);
}
