// SPDX-License-Identifier: GPL-2.0
/* GET_MEASUREMENTS, and the blocks of a measurement record. */

#include <linux/array_size.h>
#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/random.h>
#include <linux/string.h>

#include "internal.h"

#define SPDM_SIGNATURE_REQUESTED	BIT(0)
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

static bool spdm_record_is_valid(struct bytecursor record, unsigned int nr_blocks)
{
	DECLARE_BITMAP(seen, U8_MAX + 1) = {};
	struct spdm_measurement m;

	while (spdm_next_measurement(&record, &m))
		if (__test_and_set_bit(m.index, seen))
			return false;
	return !record.overrun && bitmap_weight(seen, U8_MAX + 1) == nr_blocks;
}

/* In 1.0 GET_MEASUREMENTS names no slot, and slot 0 signs. */
bool spdm_can_sign_measurements(const struct spdm_conn *conn, u8 slot)
{
	return (conn->caps & SPDM_MEAS_CAP_SIGNED) &&
	       (conn->key_usage[slot] & SPDM_USE_MEASUREMENT) &&
	       (conn->version > SPDM_V10 || !slot);
}

/*
 * Asks for all blocks at once: indices have gaps, and asking for one that is
 * missing would reset the transcript. With @sign, the key of conn->chain signs
 * them over @nonce, or over a random one if that is NULL.
 */
int spdm_get_measurements(struct spdm_conn *conn, bool sign, const u8 *nonce)
{
	struct spdm_header hdr = spdm_header(conn, SPDM_GET_MEASUREMENTS,
					     sign ? SPDM_SIGNATURE_REQUESTED : 0,
					     SPDM_ALL_MEASUREMENTS);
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

static int spdm_verify_summary(struct spdm_conn *conn, const struct bytecursor *record)
{
	u8 digest[SPDM_MAX_HASH_SIZE];
	int ret;

	ret = spdm_digest(conn, record->data, record->len, digest);
	if (ret)
		return ret;
	if (memcmp(digest, conn->summary, conn->hash->size))
		return spdm_conn_fail(conn, SPDM_BAD_MEASUREMENTS,
				      "the measurements do not match their signed summary");
	return 0;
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

	if (!conn->l1.len && conn->version >= SPDM_V12) {
		ret = spdm_buf_append(&conn->l1, conn->vca.data, conn->vca.len);
		if (ret)
			return ret;
	}
	ret = spdm_transcript_add(&conn->l1, x);
	if (ret)
		return ret;

	sig = cursor_take(&x->rsp, sign ? conn->asym->size : 0);
	if (!sig || !our_context || !spdm_record_is_valid(record, nr_blocks))
		return spdm_malformed(conn, "MEASUREMENTS");

	if (sign)
		ret = spdm_verify_l1(conn, sig);
	else if (conn->has_summary && x->req_hdr->param2 == SPDM_ALL_MEASUREMENTS)
		ret = spdm_verify_summary(conn, &record);
	else
		return 0;	/* Unsigned blocks are not kept. */
	if (ret)
		return ret;

	if (memcmp(context, our_context, context_size) ||
	    (sign && conn->version >= SPDM_V11 &&
	     (x->rsp_hdr->param2 & SPDM_SLOT_MASK) != conn->slot))
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
				      "MEASUREMENTS has another slot or context than we sent");

	spdm_buf_free(&conn->record);
	return spdm_buf_append(&conn->record, record.data, record.len);
}

const struct spdm_request_type spdm_req_get_measurements = {
	.code = SPDM_GET_MEASUREMENTS,
	.name = "GET_MEASUREMENTS",
	.handle = spdm_handle_measurements,
	.restarts_m1 = true,
	.continues_l1 = true,
};
