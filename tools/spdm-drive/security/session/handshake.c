// SPDX-License-Identifier: GPL-2.0
/* KEY_EXCHANGE and PSK_EXCHANGE: the two ways to a session's handshake keys. */
#include <string.h>

#include "../drive.h"

#define AT_SESSION_POLICY	6	/* of KEY_EXCHANGE */

/* Puts ResponderVerifyData, which covers the session's transcript and then joins it. */
void put_verify_data(struct exchange *x)
{
	struct session *session = &x->conn->session;
	struct bytes *out = x->response;
	size_t start = out->len;

	schedule_put_verify_data(out, &session->keys, TO_HOST, &session->transcript);
	if (fault_fires(x->sec, FAULT_BAD_VERIFY_DATA))
		out->data[out->len - 1] ^= 1;
	bytes_put(&session->transcript, out->data + start, out->len - start);
}

static void put_summary(struct exchange *x)
{
	if (x->request[AT_PARAM1] != SUMMARY_NONE)
		put_measurement_summary(x, x->request[AT_PARAM1]);
}

static void enter_exchange(struct exchange *x)
{
	struct bytes *transcript = &x->conn->session.transcript;

	bytes_put(transcript, x->request, x->request_len);
	bytes_put(transcript, x->response->data, x->response->len);
}

/* Sends a point off the curve, or the value 1 with the secret that an unchecking host derives. */
static void corrupt_public_value(const struct dhe_group *group, struct bytes *value,
				 struct bytes *secret)
{
	if (!group->is_curve)
		memset(value->data, 0, value->len);
	value->data[value->len - 1] ^= 1;
	if (!group->is_curve)
		bytes_set(secret, value->data, value->len);
}

static void put_key_exchange_rsp(struct exchange *x, const struct bytes *value,
				 const struct bytes *secret, const struct bytes *opaque)
{
	const struct bytes *digests = &x->conn->transcripts[TRANSCRIPT_DIGESTS];
	struct session *session = &x->conn->session;
	unsigned int slot = x->request[AT_PARAM2];
	struct chain signer = x->sec->chains[slot];
	struct bytes *out = x->response;
	size_t signature;

	session_begin(x);
	mutual_put_request(x);
	bytes_put_random(out, NONCE_SIZE);
	bytes_put(out, value->data, value->len);
	put_summary(x);
	bytes_put_le(out, opaque->len, 2);
	bytes_put(out, opaque->data, opaque->len);

	bytes_put(&session->transcript, digests->data, digests->len);
	put_chain_digest(&session->transcript, x, slot);
	enter_exchange(x);

	if (fault_fires(x->sec, FAULT_FORGED_KEY_EXCHANGE))
		signer.key = pki_key(signer.asym, "forger");
	signature = out->len;
	put_signature_over(x, &signer, &session->transcript, "responder-key_exchange_rsp signing");
	bytes_put(&session->transcript, out->data + signature, out->len - signature);

	schedule_handshake(&session->keys, secret, false, &session->transcript);
	if (!session->in_the_clear)
		put_verify_data(x);
}

static bool admits_key_exchange(struct exchange *x, struct bytes *opaque)
{
	size_t at;

	if (!x->state->dhe)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "no DHE group was agreed");
	at = KEY_EXCHANGE_FIXED_SIZE + x->state->dhe->size + 2;
	return slot_can_sign(x, x->request[AT_PARAM2], USE_KEY_EXCHANGE) &&
	       session_admits_another(x, x->request[AT_SESSION_POLICY]) && mutual_is_possible(x) &&
	       versions_choose(x, x->request + at, x->request_len - at, opaque);
}

void answer_key_exchange(struct exchange *x)
{
	struct bytes value = { 0 }, secret = { 0 }, opaque = { 0 };
	const struct dhe_group *group = x->state->dhe;

	if (!admits_key_exchange(x, &opaque))
		return;
	if (dhe_agree(group, x->request + KEY_EXCHANGE_FIXED_SIZE, &value, &secret)) {
		if (fault_fires(x->sec, FAULT_BAD_DHE_POINT))
			corrupt_public_value(group, &value, &secret);
		put_key_exchange_rsp(x, &value, &secret, &opaque);
	} else {
		refuse(x, ERROR_INVALID_REQUEST, "ExchangeData is not in the group");
	}
	bytes_free(&value);
	bytes_free(&secret);
	bytes_free(&opaque);
}

static bool admits_psk_exchange(struct exchange *x, struct bytes *opaque)
{
	const struct short_bytes *own_hint = &x->sec->options.psk_hint;
	size_t hint_len = le_read(x->request + AT_PSK_HINT_LENGTH, 2);
	size_t context_len = le_read(x->request + AT_PSK_CONTEXT_LENGTH, 2);
	size_t at = PSK_EXCHANGE_FIXED_SIZE + hint_len + context_len;

	if (context_len < NONCE_SIZE)
		return refuse(x, ERROR_INVALID_REQUEST, "RequesterContext is under 32 bytes");
	/* Not a violation: the host may have been given another drive's key. */
	if (!x->sec->options.psk.len || hint_len != own_hint->len ||
	    memcmp(x->request + PSK_EXCHANGE_FIXED_SIZE, own_hint->data, hint_len)) {
		answer_error(x, ERROR_INVALID_REQUEST);
		return false;
	}
	return session_admits_another(x, x->request[AT_PARAM2]) &&
	       versions_choose(x, x->request + at, x->request_len - at, opaque);
}

void answer_psk_exchange(struct exchange *x)
{
	size_t context_len = x->state->flags & CAP_PSK_CONTEXT ? NONCE_SIZE : 0;
	struct bytes *out = x->response, opaque = { 0 }, psk = { 0 };
	struct session *session = &x->conn->session;

	if (!admits_psk_exchange(x, &opaque))
		return;
	session_begin(x);
	put_reserved(out, x->sec, 2);
	bytes_put_le(out, context_len, 2);
	bytes_put_le(out, opaque.len, 2);
	put_summary(x);
	bytes_put_random(out, context_len);
	bytes_put(out, opaque.data, opaque.len);
	enter_exchange(x);

	bytes_put(&psk, x->sec->options.psk.data, x->sec->options.psk.len);
	schedule_handshake(&session->keys, &psk, true, &session->transcript);
	put_verify_data(x);
	/* Without a ResponderContext there is no PSK_FINISH. */
	if (!context_len)
		session->next_phase = SESSION_APPLICATION;
	bytes_free(&psk);
	bytes_free(&opaque);
}
