// SPDX-License-Identifier: GPL-2.0
/* FINISH and PSK_FINISH: the host proves that it has the handshake keys, and perhaps who it is. */
#include <string.h>

#include "../drive.h"

static bool is_signed(const struct exchange *x)
{
	return x->request[AT_CODE] == FINISH && x->request[AT_PARAM1] & SIGNATURE_INCLUDED;
}

static bool admits(struct exchange *x)
{
	const struct session *session = &x->conn->session;
	const struct host *host = &session->host;

	if (session->is_psk != (x->request[AT_CODE] == PSK_FINISH))
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "a handshake ends as the other kind");
	if (host->step != STEP_UNASKED && host->step != STEP_SIGNATURE)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "FINISH before the host's certificates");
	if (is_signed(x) != (host->step == STEP_SIGNATURE))
		return refuse(x, ERROR_INVALID_REQUEST, "FINISH does not follow MutAuthRequested");
	if (is_signed(x) && x->request[AT_PARAM2] != host->slot)
		return refuse(x, ERROR_INVALID_REQUEST, "FINISH names the wrong slot");
	if (x->state->version >= SPDM_14 && le_read(x->request + HEADER_SIZE, 2) > MAX_OPAQUE_SIZE)
		return refuse(x, ERROR_INVALID_REQUEST, "a handshake's opaque data is too long");
	return true;
}

static bool signature_is_good(const struct exchange *x, const uint8_t *signature)
{
	const struct session *session = &x->conn->session;
	struct bytes message = { 0 };
	bool good;

	put_signed_message(&message, x, &session->transcript, "requester-finish signing");
	good = asym_verify_rsa(x->state->host_asym, session->host.key, x->state->hash, &message,
			       signature);
	bytes_free(&message);
	return good;
}

static bool verify_data_is_good(const struct session *session, const uint8_t *verify_data)
{
	struct bytes expected = { 0 };
	bool good;

	schedule_put_verify_data(&expected, &session->keys, TO_DRIVE, &session->transcript);
	good = !memcmp(expected.data, verify_data, expected.len);
	bytes_free(&expected);
	return good;
}

/* Takes the request into the transcript field by field, or says which proof is wrong. */
static const char *check_proofs(struct exchange *x)
{
	size_t signature_len = is_signed(x) ? x->state->host_asym->bits / 8 : 0;
	const uint8_t *verify_data = x->request + x->request_len - x->state->hash->size;
	const uint8_t *signature = verify_data - signature_len;
	struct session *session = &x->conn->session;
	const struct bytes *chain = &session->host.chain;

	if (signature_len)
		hash_put(&session->transcript, x->state->hash, chain->data, chain->len);
	bytes_put(&session->transcript, x->request, signature - x->request);
	if (signature_len && !signature_is_good(x, signature))
		return "the signature in FINISH is wrong";
	bytes_put(&session->transcript, signature, signature_len);
	if (!verify_data_is_good(session, verify_data))
		return "RequesterVerifyData is wrong";
	bytes_put(&session->transcript, verify_data, x->state->hash->size);
	return NULL;
}

void answer_finish(struct exchange *x)
{
	struct session *session = &x->conn->session;
	struct security *sec = x->sec;
	const char *violation;

	if (!admits(x))
		return;
	violation = check_proofs(x);
	if (violation) {
		refuse(x, ERROR_DECRYPT_ERROR, violation);
		session->next_phase = SESSION_NONE;
		return;
	}
	if (is_signed(x)) {
		bytes_set(&sec->known_host, session->host.chain.data, session->host.chain.len);
		sec->known_host_slot = session->host.slot;
		sec->record.count[COUNT_HOSTS_AUTHENTICATED]++;
	}

	answer_begin(x, reserved(sec, 0xff), reserved(sec, 0xff));
	if (fault_fires(sec, FAULT_WRONG_FINISH_KIND))
		x->response->data[AT_CODE] ^= FINISH ^ PSK_FINISH;
	if (x->state->version >= SPDM_14)
		bytes_put_le(x->response, 0, 2);	/* OpaqueDataLength */
	bytes_put(&session->transcript, x->response->data, x->response->len);
	if (session->in_the_clear)
		put_verify_data(x);
	session->next_phase = SESSION_APPLICATION;
}
