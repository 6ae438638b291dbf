// SPDX-License-Identifier: GPL-2.0
/* CHALLENGE: the proof that the drive holds a slot's key. */
#include "drive.h"

/* Whether the drive supports this type of summary hash.  If not, it answers with an ERROR. */
bool admits_summary_type(struct exchange *x, uint8_t type)
{
	if (type != SUMMARY_NONE && type != SUMMARY_TCB && type != SUMMARY_ALL)
		return refuse(x, ERROR_INVALID_REQUEST, "a reserved type of measurement summary");
	if (type != SUMMARY_NONE && !x->state->measurement_hash)
		return refuse(x, ERROR_INVALID_REQUEST, "a summary without agreed measurements");
	return true;
}

void answer_challenge(struct exchange *x)
{
	uint8_t slot = x->request[AT_PARAM1], summary = x->request[AT_PARAM2];
	struct bytes *out = x->response;

	if (!slot_can_sign(x, slot, USE_CHALLENGE) || !admits_summary_type(x, summary))
		return;

	answer_begin(x, reported_slot(x, slot) |
			reserved(x->sec, x->state->version >= SPDM_11 ? 0x70 : 0),
		     slot_mask(x->sec));
	put_chain_digest(out, x, slot);
	if (has_fault(x->sec, FAULT_WRONG_CHAIN_HASH))
		out->data[out->len - 1] ^= 1;
	bytes_put_random(out, NONCE_SIZE);
	if (summary != SUMMARY_NONE) {
		put_measurement_summary(x, summary);
		if (has_fault(x->sec, FAULT_WRONG_SUMMARY_HASH))
			out->data[out->len - 1] ^= 1;
	}
	put_opaque_data_and_context(x);
	put_signature(x, slot, TRANSCRIPT_IDENTITY, "responder-challenge_auth signing");
	x->state->challenged = true;
}
