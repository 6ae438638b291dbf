// SPDX-License-Identifier: GPL-2.0
/* GET_MEASUREMENTS, and the blocks of a measurement record. */

#include <linux/array_size.h>
#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/random.h>
#include <linux/string.h>

#include "internal.h"

#define SPDM_CONTENT_CHANGE		GENMASK(5, 4)
#define SPDM_CONTENT_CHANGED		BIT(4)
#define SPDM_MEASUREMENT_RAW		BIT(7)

/* DMTFSpecMeasurementValueType */
static const char * const spdm_measurement_types[] = {
	"immutable-rom",
	"mutable-firmware",
	"hardware-configuration",
	"firmware-configuration",
	"freeform-manifest",
	"device-mode",
	"firmware-version",
	"security-version",
	"hash-extend",
	"informational",
	"structured-manifest",
};

/**
 * spdm_next_measurement() - read one block of a measurement record
 * @record: moves past the block, and is left overrun if that is malformed
 * @m: receives the block
 *
 * Return: false at the end of the record or at a malformed block. The record of
 * a &struct spdm_evidence has no malformed block.
 */
bool spdm_next_measurement(struct bytecursor *record, struct spdm_measurement *m)
{
	struct bytecursor block;
	u8 spec, type;

	if (!cursor_left(record))
		return false;

	m->index = cursor_u8(record);
	spec = cursor_u8(record);
	block = cursor_slice(record, cursor_le16(record));
	type = cursor_u8(&block);
	m->len = cursor_le16(&block);
	m->value = cursor_take(&block, m->len);
	if (block.overrun || cursor_left(&block) || !(spec & SPDM_MEASUREMENT_SPEC_DMTF)) {
		record->overrun = true;
		return false;
	}

	m->raw = type & SPDM_MEASUREMENT_RAW;
	type &= ~SPDM_MEASUREMENT_RAW;
	m->type = type < ARRAY_SIZE(spdm_measurement_types) ? spdm_measurement_types[type] :
							      "unknown";
	return true;
}
EXPORT_SYMBOL_GPL(spdm_next_measurement);

/* Returns the number of blocks, or -EPROTO if one is malformed or an index comes twice. */
int spdm_count_blocks(struct bytecursor record)
{
	DECLARE_BITMAP(seen, SPDM_INDICES) = {};
	struct spdm_measurement m;

	while (spdm_next_measurement(&record, &m))
		if (__test_and_set_bit(m.index, seen))
			return -EPROTO;
	return record.overrun ? -EPROTO : bitmap_weight(seen, SPDM_INDICES);
}

static bool spdm_record_is_valid(struct bytecursor record, unsigned int nr_blocks)
{
	return spdm_count_blocks(record) == (int)nr_blocks;
}

/* Whether a valid @record has only what @operation asks for. */
static bool spdm_record_was_asked_for(struct bytecursor record, u8 operation)
{
	struct spdm_measurement m;

	while (operation != SPDM_ALL_MEASUREMENTS && spdm_next_measurement(&record, &m))
		if (m.index != operation || operation == SPDM_COUNT_MEASUREMENTS)
			return false;
	return true;
}

/* A device that names no measurement hash may have used any that SPDM has. */
static bool spdm_is_digest_size(const struct spdm_conn *conn, size_t len)
{
	if (conn->measurement_size)
		return len == conn->measurement_size;
	return len == SHA256_DIGEST_SIZE || len == SHA384_DIGEST_SIZE || len == SHA512_DIGEST_SIZE;
}

int spdm_check_digest_sizes(struct spdm_conn *conn, const struct spdm_buf *blocks)
{
	struct bytecursor record = bytecursor(blocks->data, blocks->len);
	struct spdm_measurement m;

	while (spdm_next_measurement(&record, &m))
		if (!m.raw && !spdm_is_digest_size(conn, m.len))
			return spdm_conn_fail(conn, SPDM_BAD_MEASUREMENTS,
					      "measurement %u has a digest of a wrong size, %zu",
					      m.index, m.len);
	return 0;
}

/* In 1.0 GET_MEASUREMENTS names no slot, and slot 0 signs. */
bool spdm_can_sign_measurements(const struct spdm_conn *conn, u8 slot)
{
	return (conn->caps & SPDM_MEAS_CAP_SIGNED) &&
	       (conn->key_usage[slot] & SPDM_USE_MEASUREMENT) &&
	       (conn->version > SPDM_V10 || !slot);
}

static int spdm_ask_for(struct spdm_conn *conn, u8 operation, bool sign, const u8 *nonce)
{
	struct spdm_header hdr = spdm_header(conn, SPDM_GET_MEASUREMENTS,
					     sign ? SPDM_SIGNATURE_REQUESTED : 0, operation);
	u8 req[sizeof(hdr) + SPDM_NONCE_SIZE + 1 + SPDM_CONTEXT_SIZE];
	size_t len = sizeof(hdr);
	int ret;

	memcpy(req, &hdr, sizeof(hdr));
	ret = get_random_bytes_wait(req + len, sizeof(req) - len);
	if (ret)
		return ret;

	if (sign) {
		if (nonce)
			memcpy(req + len, nonce, SPDM_NONCE_SIZE);
		len += SPDM_NONCE_SIZE;
		if (conn->version >= SPDM_V11)
			req[len++] = conn->slot;
	}
	return spdm_exchange(conn, &spdm_req_get_measurements, req, len + spdm_context_size(conn));
}

/*
 * Sets the bit of each index that the device has, in the empty @indices. Asking for one that is
 * missing resets L1, and not in the same way in all devices, so nothing is to be signed afterwards.
 */
int spdm_find_indices(struct spdm_conn *conn, unsigned long *indices)
{
	unsigned int index, found = 0;
	int ret;

	ret = spdm_ask_for(conn, SPDM_COUNT_MEASUREMENTS, false, NULL);
	if (ret)
		return ret;

	for (index = 1; index < SPDM_ALL_MEASUREMENTS && found < conn->nr_indices; index++) {
		spdm_buf_free(&conn->l1);
		ret = spdm_ask_for(conn, index, false, NULL);
		if (ret && ret != -EREMOTEIO)
			return ret;
		if (!ret && conn->blocks.len) {
			__set_bit(index, indices);
			found++;
		}
	}
	if (!found || found != conn->nr_indices)
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE, "the device miscounts its indices");
	return 0;
}

/* L1 begins with the number of indices, so the one signature also shows that none is missing. */
static int spdm_get_by_index(struct spdm_conn *conn, bool sign, const u8 *nonce)
{
	const struct spdm_buf *blocks = sign ? &conn->record : &conn->blocks;
	const unsigned long *indices = conn->quirks->indices;
	unsigned int index, left = bitmap_weight(indices, SPDM_INDICES);
	int ret;

	ret = spdm_ask_for(conn, SPDM_COUNT_MEASUREMENTS, false, NULL);
	for_each_set_bit(index, indices, SPDM_INDICES)
		ret = ret ?: spdm_ask_for(conn, index, sign && !--left, nonce);
	if (ret)
		return ret;

	if (!spdm_record_is_valid(bytecursor(blocks->data, blocks->len), conn->nr_indices))
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE, "the device miscounts its indices");
	if (!sign || !conn->blocks_changed)
		return 0;

	/* The device may never have been in the state that these blocks describe. */
	if (nonce)
		return spdm_conn_fail(conn, SPDM_RESTART, "the measurements keep changing");
	spdm_buf_free(&conn->signed_l1);
	swap(conn->unproved, conn->record);
	return 0;
}

/*
 * With @sign, the key of conn->chain signs all blocks over @nonce, or over a random one if that
 * is NULL. Without, they wait in conn->blocks for spdm_check_summary().
 */
int spdm_get_measurements(struct spdm_conn *conn, bool sign, const u8 *nonce)
{
	if (bitmap_empty(conn->quirks->indices, SPDM_INDICES))
		return spdm_ask_for(conn, SPDM_ALL_MEASUREMENTS, sign, nonce);
	return spdm_get_by_index(conn, sign, nonce);
}

/* Checks @sig over L1, which then becomes conn->signed_l1. */
static int spdm_verify_l1(struct spdm_conn *conn, const u8 *sig)
{
	u8 digest[SPDM_MAX_HASH_SIZE];
	int ret;

	ret = spdm_digest(conn, conn->l1.data, conn->l1.len, digest) ?:
	      spdm_verify_signature(conn, "responder-measurements signing", digest, sig) ?:
	      spdm_buf_append(&conn->l1, sig, conn->asym->size);
	if (ret)
		return ret;

	swap(conn->signed_l1, conn->l1);
	spdm_buf_free(&conn->l1);
	return 0;
}

/* Adds an exchange to L1. All of them together may be as long as one message. */
static int spdm_l1_add(struct spdm_conn *conn, const struct spdm_exchange *x)
{
	int ret = 0;

	if (!conn->l1.len) {
		spdm_buf_free(&conn->blocks);
		if (conn->version >= SPDM_V12)
			ret = spdm_buf_append(&conn->l1, conn->vca.data, conn->vca.len);
	} else if (conn->l1.len + x->rsp.pos > SPDM_MAX_MESSAGE_SIZE) {
		ret = spdm_conn_fail(conn, SPDM_MESSAGE_TOO_LARGE,
				     "the measurements are over the limit of %u bytes",
				     SPDM_MAX_MESSAGE_SIZE);
	}
	return ret ?: spdm_transcript_add(&conn->l1, x);
}

static int spdm_handle_measurements(struct spdm_conn *conn, struct spdm_exchange *x)
{
	const bool sign = x->req_hdr->param1 & SPDM_SIGNATURE_REQUESTED;
	const size_t context_size = spdm_context_size(conn);
	const u8 *our_context, *context, *sig;
	struct bytecursor record;
	u8 nr_blocks;
	int ret;

	if (sign)
		cursor_take(&x->req, SPDM_NONCE_SIZE + (conn->version >= SPDM_V11));
	our_context = cursor_take(&x->req, context_size);

	nr_blocks = cursor_u8(&x->rsp);
	record = cursor_slice(&x->rsp, cursor_le24(&x->rsp));
	cursor_take(&x->rsp, SPDM_NONCE_SIZE);
	cursor_take(&x->rsp, cursor_le16(&x->rsp));	/* OpaqueData */
	context = cursor_take(&x->rsp, context_size);

	ret = spdm_l1_add(conn, x);
	if (ret)
		return ret;

	sig = cursor_take(&x->rsp, sign ? conn->asym->size : 0);
	if (!sig || !our_context || !spdm_record_is_valid(record, nr_blocks) ||
	    !spdm_record_was_asked_for(record, x->req_hdr->param2))
		return spdm_malformed(conn, "MEASUREMENTS");

	ret = sign ? spdm_verify_l1(conn, sig) : 0;
	if (ret)
		return ret;

	if (memcmp(context, our_context, context_size) ||
	    (sign && conn->version >= SPDM_V11 &&
	     (x->rsp_hdr->param2 & SPDM_SLOT_MASK) != conn->slot))
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
				      "MEASUREMENTS has another slot or context than we sent");

	if (x->req_hdr->param2 == SPDM_COUNT_MEASUREMENTS)
		conn->nr_indices = x->rsp_hdr->param1;
	ret = spdm_buf_append(&conn->blocks, record.data, record.len);
	if (ret || !sign)
		return ret;

	conn->blocks_changed = conn->version >= SPDM_V12 &&
			       (x->rsp_hdr->param2 & SPDM_CONTENT_CHANGE) == SPDM_CONTENT_CHANGED;
	spdm_buf_free(&conn->unproved);
	swap(conn->record, conn->blocks);
	return spdm_check_digest_sizes(conn, &conn->record);
}

const struct spdm_request_type spdm_req_get_measurements = {
	.code = SPDM_GET_MEASUREMENTS,
	.name = "GET_MEASUREMENTS",
	.handle = spdm_handle_measurements,
	.restarts_m1 = true,
	.continues_l1 = true,
};
