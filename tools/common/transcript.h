/* SPDX-License-Identifier: GPL-2.0 */
/* Signed measurements as DSP0274 lays them out: the transcript L2, and then the signature. */
#ifndef TRANSCRIPT_H
#define TRANSCRIPT_H

#include "measurements.h"

#define SPDM_V10		0x10
#define SPDM_V11		0x11
#define SPDM_V12		0x12
#define SPDM_V13		0x13
#define SPDM_V14		0x14
#define SPDM_NONCE_SIZE		32

/* The pointers are into the bytes that were parsed. */
struct transcript {
	uint8_t version;
	uint32_t asym_sel;		/* BaseAsymSel; there is none below SPDM 1.2 */
	uint32_t hash_sel;		/* BaseHashSel, likewise */
	uint32_t measurement_hash_sel;	/* MeasurementHashAlgo, likewise */
	uint8_t slot;
	const uint8_t *nonce;		/* the requester's */
	bool cut_short;			/* the parser ran out of bytes */
	const char *missing;		/* the message or field at which it did */
	bool complete;			/* it shows that the device has no further measurements */
	struct measurements measurements;	/* by index; the caller frees them */
	struct bytes signed_part;
	struct bytes signature;		/* all that follows, whatever its size */
};

bool transcript_begins(const struct bytes *bytes);
const char *transcript_parse(const struct bytes *bytes, struct transcript *transcript);
const char *transcript_explain(const struct bytes *bytes, struct transcript *transcript);
char *transcript_digest_flaw(const struct transcript *transcript);

#endif /* TRANSCRIPT_H */
