// SPDX-License-Identifier: GPL-2.0
/* The fields that CHALLENGE_AUTH and MEASUREMENTS both end with, and what a signature covers. */
#include <string.h>

#include "drive.h"

#define PREFIX_SIZE		100	/* combined_spdm_prefix */

/* The SlotID that a response signed with @slot carries */
uint8_t reported_slot(const struct exchange *x, unsigned int slot)
{
	return (slot + has_fault(x->sec, FAULT_WRONG_SLOT)) % SLOT_COUNT;
}

/* The general opaque data format, with elements that need three, two and one byte of padding */
static void put_opaque_elements(struct bytes *out)
{
	const unsigned int elements = 3;

	bytes_put_le(out, elements, 4);
	for (unsigned int len = 1; len <= elements; len++) {
		bytes_put_u8(out, REGISTRY_IANA);
		bytes_put_u8(out, 4);
		bytes_put_le(out, EXAMPLE_ENTERPRISE, 4);
		bytes_put_le(out, len, 2);
		bytes_fill(out, 'o', len);
		bytes_fill(out, 0, -out->len % 4);
	}
}

void put_opaque_data_and_context(struct exchange *x)
{
	struct bytes *out = x->response, opaque = { 0 };

	if (has_fault(x->sec, FAULT_OPAQUE_ELEMENTS))
		put_opaque_elements(&opaque);
	else if (has_fault(x->sec, FAULT_OPAQUE_NO_FORMAT))
		bytes_fill(&opaque, 0xee, 13);
	bytes_put_le(out, has_fault(x->sec, FAULT_OPAQUE_OVERRUN) ? UINT16_MAX : opaque.len, 2);
	bytes_put(out, opaque.data, opaque.len);
	bytes_free(&opaque);

	if (x->state->version < SPDM_13)
		return;
	bytes_put(out, x->request + x->request_len - CONTEXT_SIZE, CONTEXT_SIZE);
	if (has_fault(x->sec, FAULT_WRONG_CONTEXT))
		out->data[out->len - 1] ^= 1;
}

/* M1 or L1, through the response so far */
static void put_transcript(struct bytes *out, const struct exchange *x, enum transcript transcript)
{
	const struct bytes *vca = transcript_of(x, TRANSCRIPT_VCA);
	const struct bytes *own = transcript_of(x, transcript);
	size_t nonce;

	if (transcript == TRANSCRIPT_IDENTITY || x->state->version >= SPDM_12)
		bytes_put(out, vca->data, vca->len);
	bytes_put(out, own->data, own->len);
	nonce = out->len + HEADER_SIZE;
	transcript_put(out, x->sec, x->request, x->request_len);
	/* Signs over another nonce, so that even the first response looks like a replay. */
	if (has_fault(x->sec, FAULT_REPLAY))
		out->data[nonce] ^= 1;
	bytes_put(out, x->response->data, x->response->len);
}

/* From 1.2 on a signature covers its version and purpose, and then the transcript's hash. */
void put_signed_message(struct bytes *out, const struct exchange *x, const struct bytes *transcript,
			const char *purpose)
{
	char version[sizeof("dmtf-spdm-v1.15.*")];

	if (x->state->version < SPDM_12) {
		bytes_put(out, transcript->data, transcript->len);
		return;
	}
	snprintf(version, sizeof(version), "dmtf-spdm-v1.%u.*", x->state->version & 0xfU);
	for (int i = 0; i < 4; i++)
		bytes_put(out, version, strlen(version));
	bytes_fill(out, 0, PREFIX_SIZE - out->len - strlen(purpose));
	bytes_put(out, purpose, strlen(purpose));
	hash_put(out, x->state->hash, transcript->data, transcript->len);
}

static void reverse(uint8_t *data, size_t len)
{
	for (size_t i = 0; i < len / 2; i++) {
		uint8_t byte = data[i];

		data[i] = data[len - 1 - i];
		data[len - 1 - i] = byte;
	}
}

void put_signature_over(struct exchange *x, const struct chain *signer,
			const struct bytes *transcript, const char *purpose)
{
	struct bytes message = { 0 }, *out = x->response;
	size_t start = out->len;

	put_signed_message(&message, x, transcript, purpose);
	asym_put_signature(out, signer->asym, signer->key, x->state->hash, &message);
	bytes_free(&message);

	if (has_fault(x->sec, FAULT_REVERSED_SIGNATURE)) {
		size_t number = (signer->asym->bits + 7) / 8;

		for (size_t at = start; at < out->len; at += number)
			reverse(out->data + at, number);
	}
	x->sec->record.count[COUNT_SIGNATURES]++;
	x->sec->has_signed = true;
	x->sec->delay_ms += x->sec->options.sign_delay_ms;
}

void put_signature(struct exchange *x, unsigned int slot, enum transcript transcript,
		   const char *purpose)
{
	struct bytes covered = { 0 };

	put_transcript(&covered, x, transcript);
	put_signature_over(x, &x->sec->chains[slot], &covered, purpose);
	bytes_free(&covered);
	x->is_signed = true;
}
