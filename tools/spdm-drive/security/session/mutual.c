// SPDX-License-Identifier: GPL-2.0
/*
 * Mutual authentication.  A drive cannot start an exchange, so it asks for the
 * host's certificates inside its responses: the encapsulated request flow.
 */
#include <string.h>

#include "../drive.h"

/* Param2 of ENCAPSULATED_RESPONSE_ACK */
enum payload_type { PAYLOAD_ABSENT, PAYLOAD_REQUEST, PAYLOAD_SLOT };

static const struct {
	uint8_t bit;		/* MutAuthRequested */
	enum mutual_step step;
} openings[] = {
	[MUTUAL_NO]		= { 0x00, STEP_UNASKED },
	[MUTUAL_KNOWN]		= { 0x01, STEP_SIGNATURE },
	[MUTUAL_ENCAPSULATED]	= { 0x02, STEP_POLL },
	[MUTUAL_IMPLICIT]	= { 0x04, STEP_DIGESTS },
};

/* Refusing an unknown host is not a violation: it cannot know which hosts a drive accepts. */
static void refuse_host(struct exchange *x)
{
	answer_error(x, x->state->version >= SPDM_13 ? ERROR_INVALID_POLICY : ERROR_UNSPECIFIED);
}

/* Refuses KEY_EXCHANGE if the drive insists on what the host cannot do. */
bool mutual_is_possible(struct exchange *x)
{
	const struct connection_state *state = x->state;
	/* The first editions of 1.2 had deprecated ENCAP_CAP. */
	uint32_t needs = CAP_MUT_AUTH | CAP_CERT | (state->version == SPDM_12 ? 0 : CAP_ENCAP);

	if (x->sec->options.mutual == MUTUAL_NO ||
	    (state->host_asym && (state->peer_flags & needs) == needs))
		return true;
	refuse_host(x);
	return false;
}

static bool recall_host(struct exchange *x, struct host *host)
{
	bool pinned;

	bytes_set(&host->chain, x->sec->known_host.data, x->sec->known_host.len);
	if (!host_read_chain(x, host, &pinned) && pinned) {
		host->slot = x->sec->known_host_slot;
		return true;
	}
	host->chain.len = 0;
	return false;
}

/* MutAuthRequested and SlotIDParam of KEY_EXCHANGE_RSP */
void mutual_put_request(struct exchange *x)
{
	enum mutual_mode mode = x->sec->options.mutual;
	struct host *host = &x->conn->session.host;

	if (mode == MUTUAL_KNOWN && !recall_host(x, host))
		mode = MUTUAL_ENCAPSULATED;
	host->step = openings[mode].step;
	bytes_put_u8(x->response, openings[mode].bit | reserved(x->sec, 0xf8));
	bytes_put_u8(x->response, host->slot | reserved(x->sec, 0xf0));
}

static void put_request_header(struct exchange *x, uint8_t code, uint8_t param1)
{
	uint8_t header[HEADER_SIZE] = { x->state->version, code, param1, reserved(x->sec, 0xfe) };

	bytes_put(x->response, header, sizeof(header));
}

/* Never 0, which stands for the implicit GET_DIGESTS */
static uint8_t new_request_id(struct host *host)
{
	host->request_id = host->request_id % UINT8_MAX + 1;
	return host->request_id;
}

void answer_get_encapsulated_request(struct exchange *x)
{
	struct host *host = &x->conn->session.host;

	if (host->step != STEP_POLL) {
		refuse(x, ERROR_UNEXPECTED_REQUEST, "GET_ENCAPSULATED_REQUEST was not asked for");
		return;
	}
	host->step = STEP_DIGESTS;
	answer_begin(x, new_request_id(host), reserved(x->sec, 0xff));
	put_request_header(x, GET_DIGESTS, reserved(x->sec, 0xff));
}

/* The drive takes the first slot that holds a chain. */
static const char *take_digests(struct exchange *x, const uint8_t *digests, size_t len)
{
	struct session *session = &x->conn->session;
	struct host *host = &session->host;

	if (!digests[AT_PARAM2])
		return "the host's DIGESTS names no slot";
	host->slot = __builtin_ctz(digests[AT_PARAM2]);
	memcpy(host->digest, digests + HEADER_SIZE, x->state->hash->size);
	if (x->state->host_multi_key)
		bytes_put(&session->transcript, digests, len);
	host->step = STEP_CERTIFICATE;
	return NULL;
}

static bool matches_digest(const struct exchange *x, const struct host *host)
{
	struct bytes digest = { 0 };
	bool same;

	hash_put(&digest, x->state->hash, host->chain.data, host->chain.len);
	same = !memcmp(digest.data, host->digest, digest.len);
	bytes_free(&digest);
	return same;
}

static const char *take_certificate(struct exchange *x, const uint8_t *certificate, bool *pinned)
{
	size_t portion = le_read(certificate + HEADER_SIZE, 2);
	size_t remainder = le_read(certificate + HEADER_SIZE + 2, 2);
	struct host *host = &x->conn->session.host;

	if ((certificate[AT_PARAM1] & SLOT_ID_MASK) != host->slot)
		return "the host's CERTIFICATE is of another slot";
	if (!portion || portion > host->portion)
		return "the host's CERTIFICATE is empty, or longer than was asked";
	bytes_put(&host->chain, certificate + CERTIFICATE_HEADER_SIZE, portion);
	if (host->chain.len + remainder > UINT16_MAX)
		return "the host's chain is over 65535 bytes";
	if (host->chain.len >= 2 && host->chain.len + remainder != le_read(host->chain.data, 2))
		return "the host's RemainderLength disagrees with its chain's Length";
	if (remainder)
		return NULL;
	if (!matches_digest(x, host))
		return "the host's chain does not match its DIGESTS";
	host->step = STEP_SIGNATURE;
	return host_read_chain(x, host, pinned);
}

static const char *take_response(struct exchange *x, bool *pinned)
{
	bool wants_digests = x->conn->session.host.step == STEP_DIGESTS;
	const uint8_t *response = x->request + HEADER_SIZE;

	if (response[AT_VERSION] != x->state->version)
		return "an encapsulated response has the wrong SPDMVersion";
	if (response[AT_CODE] != ((wants_digests ? GET_DIGESTS : GET_CERTIFICATE) & ~REQUEST_BIT))
		return "an encapsulated response is not the one that was asked for";
	return wants_digests ? take_digests(x, response, x->request_len - HEADER_SIZE) :
			       take_certificate(x, response, pinned);
}

static void put_acknowledgement(struct exchange *x, uint8_t request_id, enum payload_type type)
{
	answer_begin(x, request_id, type);
	if (x->state->version >= SPDM_12) {
		bytes_put_u8(x->response, x->request[AT_PARAM1]);	/* AckRequestID */
		put_reserved(x->response, x->sec, 3);
	}
}

/* If both sides support chunking, asks for a portion so large that the host must chunk it. */
static void ask_for_portion(struct exchange *x, struct host *host)
{
	const struct connection_state *state = x->state;
	size_t room = state->flags & state->peer_flags & CAP_CHUNK ? state->message_size :
								     state->transfer_size;

	room = smaller(room, MAX_ELEMENTS_SIZE) - HEADER_SIZE - CERTIFICATE_HEADER_SIZE;
	host->portion = smaller(room, x->sec->options.portion ?: SIZE_MAX);
	put_acknowledgement(x, new_request_id(host), PAYLOAD_REQUEST);
	put_request_header(x, GET_CERTIFICATE, host->slot);
	bytes_put_le(x->response, host->chain.len, 2);
	bytes_put_le(x->response, host->portion, 2);
}

static void end_flow(struct exchange *x, const struct host *host)
{
	bool names_slot = host->slot || !has_fault(x->sec, FAULT_NO_HOST_SLOT);

	put_acknowledgement(x, 0, names_slot ? PAYLOAD_SLOT : PAYLOAD_ABSENT);
	if (names_slot)
		bytes_put_u8(x->response, host->slot);
}

void answer_deliver_encapsulated_response(struct exchange *x)
{
	struct session *session = &x->conn->session;
	struct host *host = &session->host;
	const char *violation;
	bool pinned = true;

	if (host->step != STEP_DIGESTS && host->step != STEP_CERTIFICATE) {
		refuse(x, ERROR_UNEXPECTED_REQUEST, "an encapsulated response to no request");
		return;
	}
	if (x->request[AT_PARAM1] != host->request_id) {
		refuse(x, ERROR_INVALID_REQUEST, "an encapsulated response has the wrong ID");
		return;
	}
	violation = take_response(x, &pinned);
	if (violation)
		refuse(x, ERROR_INVALID_RESPONSE_CODE, violation);
	else if (!pinned)
		refuse_host(x);
	else if (host->step == STEP_CERTIFICATE)
		ask_for_portion(x, host);
	else
		end_flow(x, host);
	if (violation || !pinned)
		session->next_phase = SESSION_NONE;
}
