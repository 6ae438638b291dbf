// SPDX-License-Identifier: GPL-2.0
/* NEGOTIATE_ALGORITHMS.  But for owner-asym=, a drive has one algorithm of each kind. */
#include "drive.h"

enum {
	AT_LENGTH		= 4,
	AT_MEASUREMENT_SPEC	= 6,
	AT_OTHER_PARAMS		= 7,
	AT_BASE_ASYM		= 8,
	AT_BASE_HASH		= 12,
	AT_EXT_ASYM_COUNT	= 28,
	AT_EXT_HASH_COUNT	= 29,
};

/* An AlgStruct is its type, its counts and two bytes of bits, and then extended algorithms. */
#define STRUCT_SIZE		4
#define STRUCT_COUNTS		0x20
#define EXTENDED_SIZE		4
#define ALGORITHMS_FIXED_SIZE	36
#define SUPPORTED_BLOCK_SIZE	30
#define KEY_SCHEDULE_SPDM	0x0001
#define RAW_BIT_STREAM_ONLY	0x0001
#define RSA_ALGORITHMS		0x006f
#define TCG_ECDAA		0x001a0001	/* registry 1, algorithm 001Ah */

enum struct_type {
	STRUCT_DHE = 2,
	STRUCT_AEAD,
	STRUCT_HOST_ASYM,
	STRUCT_KEY_SCHEDULE,
	STRUCT_KEM = 7,
	STRUCT_TYPES
};

/* The AlgStructs of one message */
struct structs {
	unsigned int types;		/* bit N: there is one of AlgType N */
	uint16_t bits[STRUCT_TYPES];
};

/* Fills in @offer, or says what is wrong with the request. */
static const char *read_structs(const struct exchange *x, struct structs *offer)
{
	const uint8_t *request = x->request;
	uint8_t version = x->state->version;
	size_t extended = (size_t)request[AT_EXT_ASYM_COUNT] + request[AT_EXT_HASH_COUNT];
	size_t at = NEGOTIATE_FIXED_SIZE + EXTENDED_SIZE * extended;
	unsigned int last_type = version >= SPDM_14 ? STRUCT_KEM : STRUCT_KEY_SCHEDULE;
	unsigned int count = version >= SPDM_11 ? request[AT_PARAM1] : 0;

	for (unsigned int next_type = STRUCT_DHE; count; count--) {
		const uint8_t *entry;

		if (at + STRUCT_SIZE > x->request_len)
			return "an AlgStruct lies past Length";
		entry = request + at;
		if (entry[0] < next_type || entry[0] > last_type)
			return "an AlgType is unknown or out of order";
		if ((entry[1] & 0xf0) != STRUCT_COUNTS)
			return "an AlgStruct has not two bytes of fixed algorithms";
		next_type = entry[0] + 1;
		extended += entry[1] & 0x0f;
		at += STRUCT_SIZE + (size_t)EXTENDED_SIZE * (entry[1] & 0x0f);
		offer->types |= 1U << entry[0];
		offer->bits[entry[0]] = le_read(entry + 2, 2);
	}
	if (at != le_read(request + AT_LENGTH, 2))
		return "NEGOTIATE_ALGORITHMS has the wrong Length";
	if (at > (version >= SPDM_11 ? 128 : 64) || extended > (version >= SPDM_11 ? 20 : 8))
		return "NEGOTIATE_ALGORITHMS is too long";
	return NULL;
}

static void put_structs(struct bytes *out, const struct structs *structs)
{
	for (unsigned int type = 0; type < STRUCT_TYPES; type++) {
		if (!(structs->types & 1U << type))
			continue;
		bytes_put_u8(out, type);
		bytes_put_u8(out, STRUCT_COUNTS);
		bytes_put_le(out, structs->bits[type], 2);
	}
}

/* What the drive has for the capabilities @flags */
static struct structs own_structs(const struct security_options *options, uint32_t flags)
{
	struct structs own = { 0 };

	if (flags & CAP_KEY_EX)
		own.bits[STRUCT_DHE] = options->dhe->bit;
	if (flags & (CAP_ENCRYPT | CAP_MAC)) {
		own.bits[STRUCT_AEAD] = options->aead->bit;
		own.bits[STRUCT_KEY_SCHEDULE] = KEY_SCHEDULE_SPDM;
	}
	if (flags & CAP_MUT_AUTH)
		own.bits[STRUCT_HOST_ASYM] = options->host_asym ? options->host_asym->base_bit :
								  RSA_ALGORITHMS;
	for (unsigned int type = 0; type < STRUCT_TYPES; type++)
		own.types |= own.bits[type] ? 1U << type : 0;
	return own;
}

static uint32_t lowest_clear_bit(uint32_t bits)
{
	return ~bits & (bits + 1);
}

/* Narrows the host's @structs to the selection. */
static void choose_for_sessions(struct exchange *x, struct structs *structs)
{
	const struct security_options *options = &x->sec->options;
	struct connection_state *state = x->state;
	struct structs own = own_structs(options, state->flags & state->peer_flags);
	const struct structs offer = *structs;
	uint16_t *bits = structs->bits;

	for (unsigned int type = 0; type < STRUCT_TYPES; type++)
		bits[type] &= own.bits[type];
	state->dhe = bits[STRUCT_DHE] ? options->dhe : NULL;
	state->aead = bits[STRUCT_AEAD] ? options->aead : NULL;
	state->key_schedule = bits[STRUCT_KEY_SCHEDULE];
	state->host_asym = asym_rsa_among(bits[STRUCT_HOST_ASYM]);
	bits[STRUCT_HOST_ASYM] = state->host_asym ? state->host_asym->base_bit : 0;

	if (has_fault(x->sec, FAULT_UNOFFERED_DHE))
		bits[STRUCT_DHE] = lowest_clear_bit(offer.bits[STRUCT_DHE]);
	if (has_fault(x->sec, FAULT_UNOFFERED_AEAD))
		bits[STRUCT_AEAD] = lowest_clear_bit(offer.bits[STRUCT_AEAD]);
}

static bool wants_multi_key(const struct exchange *x)
{
	return x->state->version >= SPDM_13 && x->request[AT_OTHER_PARAMS] & MULTI_KEY_CONN;
}

static const char *check_multi_key(const struct exchange *x)
{
	if (wants_multi_key(x) && !(x->state->flags & CAP_MULTI_KEY))
		return "ResponderMultiKeyConn without MULTI_KEY_CAP";
	if (!wants_multi_key(x) && x->state->flags & CAP_MULTI_KEY_ONLY)
		return "no ResponderMultiKeyConn, though MULTI_KEY_CAP demands it";
	return NULL;
}

static const struct asym_algo *choose_asym(const struct security_options *options, uint32_t offer)
{
	if (offer & options->asym->base_bit)
		return options->asym;
	if (options->owner_asym && offer & options->owner_asym->base_bit)
		return options->owner_asym;
	return NULL;
}

static void choose(struct exchange *x)
{
	const struct security_options *options = &x->sec->options;
	struct connection_state *state = x->state;

	state->phase = PHASE_NEGOTIATED;
	state->multi_key = wants_multi_key(x);
	state->host_multi_key = state->peer_flags & CAP_MULTI_KEY_ONLY;
	state->general_opaque_format = x->request[AT_OTHER_PARAMS] & OPAQUE_FORMAT_GENERAL &&
				       !has_fault(x->sec, FAULT_OPAQUE_NO_FORMAT);
	if (le_read(x->request + AT_BASE_HASH, 4) & options->hash->base_bit)
		state->hash = options->hash;
	if (!has_fault(x->sec, FAULT_NO_COMMON_ALGORITHM))
		state->asym = choose_asym(options, le_read(x->request + AT_BASE_ASYM, 4));
	if (state->flags & CAP_MEAS && x->request[AT_MEASUREMENT_SPEC] & MEASUREMENT_SPEC_DMTF)
		state->measurement_hash = options->measurement_hash ? options->measurement_hash :
								      options->hash;
}

static uint32_t asym_selection(const struct exchange *x)
{
	if (has_fault(x->sec, FAULT_UNOFFERED_ALGORITHM))
		return lowest_clear_bit(le_read(x->request + AT_BASE_ASYM, 4));
	return x->state->asym ? x->state->asym->base_bit : 0;
}

static uint32_t hash_selection(const struct exchange *x)
{
	uint32_t bit = x->state->hash ? x->state->hash->base_bit : 0;

	if (has_fault(x->sec, FAULT_UNOFFERED_HASH))
		return lowest_clear_bit(le_read(x->request + AT_BASE_HASH, 4));
	return has_fault(x->sec, FAULT_TWO_ALGORITHMS) ? bit | lowest_clear_bit(bit) : bit;
}

static uint8_t other_params_selection(const struct exchange *x)
{
	uint8_t offered = x->request[AT_OTHER_PARAMS], version = x->state->version;
	uint8_t selection = offered & OPAQUE_FORMAT_GENERAL;

	if (version < SPDM_12)
		return reserved(x->sec, 0xff);
	if (!selection)
		selection = offered & OPAQUE_FORMAT_VENDOR;
	if (has_fault(x->sec, FAULT_OPAQUE_NO_FORMAT))
		selection = 0;
	if (x->state->host_multi_key)
		selection |= MULTI_KEY_CONN;
	return selection | reserved(x->sec, version >= SPDM_13 ? 0xec : 0xfc);
}

static void put_algorithms(struct exchange *x, const struct structs *structs)
{
	unsigned int count = __builtin_popcount(structs->types);
	const size_t extended = has_fault(x->sec, FAULT_UNOFFERED_EXTENDED);
	const struct hash_algo *measurement_hash = x->state->measurement_hash;
	uint8_t version = x->state->version;
	const struct security *sec = x->sec;
	struct bytes *out = x->response;

	answer_begin(x, version >= SPDM_11 ? count : reserved(sec, 0xff), reserved(sec, 0xff));
	bytes_put_le(out, ALGORITHMS_FIXED_SIZE + extended * EXTENDED_SIZE + count * STRUCT_SIZE,
		     2);
	bytes_put_u8(out, measurement_hash ? MEASUREMENT_SPEC_DMTF : 0);
	bytes_put_u8(out, other_params_selection(x));
	if (measurement_hash && has_fault(sec, FAULT_RAW_ONLY))
		bytes_put_le(out, RAW_BIT_STREAM_ONLY, 4);
	else
		bytes_put_le(out, measurement_hash ? measurement_hash->measurement_bit : 0, 4);
	bytes_put_le(out, asym_selection(x), 4);
	bytes_put_le(out, hash_selection(x), 4);
	bytes_put_le(out, version >= SPDM_14 ? 0 : reserved(sec, UINT32_MAX), 4);  /* PqcAsymSel */
	put_reserved(out, sec, 7);
	bytes_put_u8(out, version >= SPDM_13 ? 0 : reserved(sec, 0xff));  /* MELspecificationSel */
	bytes_put_u8(out, extended);	/* ExtAsymSelCount */
	bytes_put_u8(out, 0);		/* ExtHashSelCount */
	put_reserved(out, sec, 2);
	if (extended)
		bytes_put_le(out, TCG_ECDAA, EXTENDED_SIZE);
	put_structs(out, structs);
}

void answer_negotiate_algorithms(struct exchange *x)
{
	struct structs structs = { 0 };
	const char *violation = read_structs(x, &structs);

	if (!violation)
		violation = check_multi_key(x);
	if (violation) {
		refuse(x, ERROR_INVALID_REQUEST, violation);
	} else {
		choose(x);
		choose_for_sessions(x, &structs);
		put_algorithms(x, &structs);
	}
}

/* The block that CAPABILITIES may end with.  It has NEGOTIATE_ALGORITHMS' fields. */
void put_supported_algorithms(struct exchange *x)
{
	struct structs own = own_structs(&x->sec->options, x->state->flags);
	unsigned int count = __builtin_popcount(own.types);
	struct bytes *out = x->response;
	size_t end = out->len + SUPPORTED_BLOCK_SIZE;

	bytes_put_le(out, count, 2);
	bytes_put_le(out, SUPPORTED_BLOCK_SIZE + count * STRUCT_SIZE, 2);
	bytes_put_u8(out, x->state->flags & CAP_MEAS ? MEASUREMENT_SPEC_DMTF : 0);
	bytes_put_u8(out, OPAQUE_FORMAT_VENDOR | OPAQUE_FORMAT_GENERAL);
	bytes_put_le(out, x->sec->options.asym->base_bit, 4);
	bytes_put_le(out, x->sec->options.hash->base_bit, 4);
	bytes_fill(out, 0, end - out->len);
	put_structs(out, &own);
}
