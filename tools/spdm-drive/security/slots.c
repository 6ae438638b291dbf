// SPDX-License-Identifier: GPL-2.0
/* GET_DIGESTS, GET_CERTIFICATE and GET_KEY_PAIR_INFO: what the slots hold, as SPDM carries it. */
#include <openssl/x509.h>

#include "drive.h"

#define SLOT_SIZE_REQUESTED	0x01	/* Param2 of GET_CERTIFICATE, from 1.3 on */
#define CERT_MODEL_DEVICE	1
#define CERT_MODEL_ALIAS	2
#define SHORT_LENGTH		256

uint8_t slot_mask(const struct security *sec)
{
	uint8_t mask = 0;

	for (unsigned int slot = 0; slot < SLOT_COUNT; slot++)
		if (sec->chains[slot].count)
			mask |= 1U << slot;
	return mask;
}

/* Whether the slot can be used.  If not, answers the request with an ERROR. */
static bool slot_is_usable(struct exchange *x, unsigned int slot)
{
	if (slot >= SLOT_COUNT || !x->sec->chains[slot].count)
		return refuse(x, ERROR_INVALID_REQUEST, "a request names an empty slot");
	if (!x->state->asym)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "no signature algorithm was agreed");
	return true;
}

/* DSP0274's certificate chain format.  Returns the offset of the first certificate. */
static size_t put_chain(struct bytes *out, const struct exchange *x, unsigned int slot)
{
	struct chain shown = x->sec->chains[slot], *chain = &shown;
	size_t size, start;

	if (!slot && has_fault(x->sec, FAULT_NO_CERTIFICATES))
		shown.count = 0;
	size = chain_size(chain, x->state->hash);
	if (!slot && has_fault(x->sec, FAULT_WRONG_CHAIN_LENGTH))
		size--;
	if (x->state->version >= SPDM_14) {
		bytes_put_le(out, size, 4);
	} else {
		bytes_put_le(out, size, 2);
		put_reserved(out, x->sec, 2);
	}
	hash_put(out, x->state->hash, chain->root->der.data, chain->root->der.len);
	if (!slot && has_fault(x->sec, FAULT_WRONG_ROOT_HASH))
		out->data[out->len - 1] ^= 1;
	start = out->len;
	for (size_t i = 0; i < chain->count; i++)
		bytes_put(out, chain->certs[i]->der.data, chain->certs[i]->der.len);
	bytes_fill(out, 0, chain->trailing);
	return start;
}

void put_chain_digest(struct bytes *out, const struct exchange *x, unsigned int slot)
{
	struct bytes chain = { 0 };
	size_t start = put_chain(&chain, x, slot);

	if (!has_fault(x->sec, FAULT_HEADLESS_DIGEST))
		start = 0;
	hash_put(out, x->state->hash, chain.data + start, chain.len - start);
	bytes_free(&chain);
}

static uint8_t cert_model(const struct exchange *x)
{
	if (!x->state->multi_key)
		return 0;
	return x->state->flags & CAP_ALIAS_CERT ? CERT_MODEL_ALIAS : CERT_MODEL_DEVICE;
}

static uint16_t key_usage(const struct exchange *x, unsigned int slot)
{
	uint16_t possible = USE_CHALLENGE | USE_MEASUREMENT |
			    (x->state->flags & CAP_KEY_EX ? USE_KEY_EXCHANGE : 0);

	return possible & (x->sec->options.key_usage[slot] ?: possible);
}

/* Whether the slot's key may sign for @use.  If not, answers the request with an ERROR. */
bool slot_can_sign(struct exchange *x, unsigned int slot, enum key_use use)
{
	if (!slot_is_usable(x, slot))
		return false;
	if (x->state->multi_key && !(key_usage(x, slot) & use))
		return refuse(x, ERROR_INVALID_REQUEST, "a request names a key of another usage");
	if (x->sec->options.owner_asym && x->sec->chains[slot].asym != x->state->asym)
		return refuse(x, ERROR_INVALID_REQUEST, "a request names another algorithm's key");
	return true;
}

void answer_get_digests(struct exchange *x)
{
	uint8_t mask = slot_mask(x->sec);
	struct bytes *out = x->response;
	unsigned int count = 0;

	/* From 1.3 on Param1 has the slots that exist, which are all eight. */
	answer_begin(x, x->state->version >= SPDM_13 ? 0xff : reserved(x->sec, 0xff), mask);
	for (unsigned int slot = 0; slot < SLOT_COUNT; slot++) {
		if (!(mask & 1U << slot))
			continue;
		count++;
		put_chain_digest(out, x, slot);
		if (has_fault(x->sec, FAULT_WRONG_DIGEST))
			out->data[out->len - 1] ^= 1;
	}
	if (!x->state->multi_key)
		return;
	for (unsigned int id = 1; id <= count; id++)
		bytes_put_u8(out, id);		/* KeyPairID */
	bytes_fill(out, cert_model(x), count);
	for (unsigned int slot = 0; slot < SLOT_COUNT; slot++)
		if (mask & 1U << slot)
			bytes_put_le(out, key_usage(x, slot), 2);
}

/* The longest portion that fits behind @header bytes */
static size_t portion_limit(const struct exchange *x, size_t header)
{
	const struct connection_state *state = x->state;
	size_t limit = chunks_largest_response(x);

	if (has_fault(x->sec, FAULT_EMPTY_PORTIONS))
		return 0;
	if (!(state->flags & state->peer_flags & CAP_CHUNK))
		limit = smaller(limit, state->transfer_size);
	limit -= header;
	return x->sec->options.portion ? smaller(limit, x->sec->options.portion) : limit;
}

static void put_portion(struct exchange *x, unsigned int slot, bool large,
			const struct bytes *chain)
{
	uint8_t version = x->state->version;
	/* The large form has wider fields, behind the narrow ones. */
	size_t at = large ? 8 : HEADER_SIZE, width = large ? 4 : 2;
	size_t offset = le_read(x->request + at, width);
	size_t len = le_read(x->request + at + width, width);

	/* Not a violation: DSP0274 allows any Length. */
	if ((has_fault(x->sec, FAULT_SHORT_LENGTH_ONLY) && len > SHORT_LENGTH) ||
	    (has_fault(x->sec, FAULT_FULL_LENGTH_ONLY) && len != UINT16_MAX)) {
		answer_error(x, ERROR_INVALID_REQUEST);
		return;
	}
	if (version >= SPDM_13 && x->request[AT_PARAM2] & SLOT_SIZE_REQUESTED) {
		offset = 0;
		len = 0;
	}
	if (offset >= chain->len) {
		refuse(x, ERROR_INVALID_REQUEST, "GET_CERTIFICATE starts past the chain");
		return;
	}
	len = smaller(smaller(len, chain->len - offset), portion_limit(x, at + 2 * width));
	if (!slot && has_fault(x->sec, FAULT_CERTIFICATE_ERROR)) {
		if (offset >= chain->len / 2) {
			answer_error(x, ERROR_UNSPECIFIED);
			return;
		}
		len = smaller(len, chain->len / 2 - offset);
	}

	answer_begin(x, slot | (large ? LARGE_CERT_CHAIN : 0) |
			reserved(x->sec, version >= SPDM_12 ? 0x70 : 0),
		     cert_model(x) | reserved(x->sec, version >= SPDM_13 ? 0xf8 : 0xff));
	bytes_fill(x->response, 0, at - HEADER_SIZE);
	bytes_put_le(x->response, len, width);
	bytes_put_le(x->response, chain->len - offset - len, width);
	bytes_put(x->response, chain->data + offset, len);
}

void answer_get_certificate(struct exchange *x)
{
	bool large = x->state->version >= SPDM_14 && x->request[AT_PARAM1] & LARGE_CERT_CHAIN;
	unsigned int slot = x->request[AT_PARAM1] & SLOT_ID_MASK;
	struct bytes chain = { 0 };

	if (large && !(x->state->flags & CAP_LARGE_RESP)) {
		refuse(x, ERROR_UNSUPPORTED_REQUEST, "LargeCertChain without LARGE_RESP_CAP");
		return;
	}
	if (!slot_is_usable(x, slot))
		return;
	put_chain(&chain, x, slot);
	if (large || chain.len <= UINT16_MAX) {
		put_portion(x, slot, large, &chain);
	} else if (x->state->version >= SPDM_14) {
		answer_error(x, ERROR_DATA_TOO_LARGE);
		bytes_put_le(x->response, chain.len, 4);
	} else {
		answer_error(x, ERROR_UNSPECIFIED);
	}
	bytes_free(&chain);
}

/* The AlgorithmIdentifier of @key's SubjectPublicKeyInfo */
static void put_key_algorithm(struct bytes *out, EVP_PKEY *key)
{
	X509_PUBKEY *info = NULL;
	X509_ALGOR *algorithm;
	uint8_t *der = NULL;
	int len;

	must(X509_PUBKEY_set(&info, key));
	must(X509_PUBKEY_get0_param(NULL, NULL, NULL, &algorithm, info));
	len = i2d_X509_ALGOR(algorithm, &der);
	must(len > 0);
	bytes_put(out, der, len);
	OPENSSL_free(der);
	X509_PUBKEY_free(info);
}

/* Key pairs are numbered from 1, in the order of the slots that hold a chain. */
void answer_get_key_pair_info(struct exchange *x)
{
	unsigned int id = x->request[HEADER_SIZE], total = 0, slot = SLOT_COUNT;
	struct bytes *out = x->response, algorithm = { 0 };
	const struct chain *chain;

	for (unsigned int i = 0; i < SLOT_COUNT; i++)
		if (x->sec->chains[i].count && ++total == id)
			slot = i;
	if (slot == SLOT_COUNT) {
		refuse(x, ERROR_INVALID_REQUEST, "an unknown KeyPairID");
		return;
	}
	chain = &x->sec->chains[slot];
	put_key_algorithm(&algorithm, chain->key);

	answer_begin(x, reserved(x->sec, 0xff), reserved(x->sec, 0xff));
	bytes_put_u8(out, total);
	bytes_put_u8(out, id);
	bytes_put_le(out, 0, 2);		/* Capabilities: nothing can be changed */
	bytes_put_le(out, key_usage(x, slot), 2);	/* possible, and then current */
	bytes_put_le(out, key_usage(x, slot), 2);
	bytes_put_le(out, chain->asym->key_pair_bit, 4);
	bytes_put_le(out, chain->asym->key_pair_bit, 4);
	bytes_put_le(out, algorithm.len, 2);
	bytes_put_u8(out, 1U << slot);
	bytes_put(out, algorithm.data, algorithm.len);
	if (x->state->version >= SPDM_14)
		bytes_fill(out, 0, 2);		/* the lengths of the two PQC fields */
	bytes_free(&algorithm);
}
