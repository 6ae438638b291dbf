// SPDX-License-Identifier: GPL-2.0
/* GET_VERSION, GET_CAPABILITIES and NEGOTIATE_ALGORITHMS: the VCA of DSP0274. */

#include <linux/array_size.h>
#include <linux/bitfield.h>
#include <linux/bitops.h>

#include "internal.h"

#define SPDM_ENTRY_MAJOR	GENMASK(15, 12)
#define SPDM_ENTRY_MINOR	GENMASK(11, 8)
#define SPDM_OUR_VERSIONS	GENMASK(SPDM_V14 - SPDM_V10, 0)

/* Our CTExponent, which matters only where the host signs: about a second */
#define SPDM_HOST_CT_EXPONENT	20

static int spdm_get_version(struct spdm_conn *conn)
{
	struct spdm_header req = { .version = SPDM_V10, .code = SPDM_GET_VERSION };

	return spdm_exchange(conn, &spdm_req_get_version, &req, sizeof(req));
}

/*
 * Has the device drop what is left of the connection, such as an unfinished handshake. Unlike
 * the first GET_VERSION, this one fails if the device has been reset, which makes a proof stale.
 */
int spdm_reset_connection(struct spdm_conn *conn)
{
	const u8 version = conn->version;
	const int ret = spdm_get_version(conn);

	conn->version = version;
	return ret;
}

static int spdm_handle_version(struct spdm_conn *conn, struct spdm_exchange *x)
{
	unsigned int count;

	cursor_u8(&x->rsp);	/* Reserved */
	for (count = cursor_u8(&x->rsp); count; count--) {
		u16 entry = cursor_le16(&x->rsp);

		if (FIELD_GET(SPDM_ENTRY_MAJOR, entry) == 1)
			conn->versions |= BIT(FIELD_GET(SPDM_ENTRY_MINOR, entry));
	}
	if (x->rsp.overrun)
		return spdm_malformed(conn, "VERSION");
	if (!(conn->versions & SPDM_OUR_VERSIONS))
		return spdm_conn_fail(conn, SPDM_NO_COMMON_VERSION,
				      "the device has none of SPDM 1.0 to 1.4");

	conn->version = SPDM_V10 + __fls(conn->versions & SPDM_OUR_VERSIONS);
	return spdm_transcript_add(&conn->vca, x);
}

const struct spdm_request_type spdm_req_get_version = {
	.code = SPDM_GET_VERSION,
	.name = "GET_VERSION",
	.handle = spdm_handle_version,
};

/* Begins a connection: GET_VERSION, then GET_CAPABILITIES. */
int spdm_get_capabilities(struct spdm_conn *conn)
{
	struct spdm_capabilities req = {
		.ct_exponent = conn->offer.req_asym ? SPDM_HOST_CT_EXPONENT : 0,
		.data_transfer_size = cpu_to_le32(conn->recv_size),
		.max_spdm_msg_size = cpu_to_le32(SPDM_MAX_MESSAGE_SIZE),
	};
	u32 flags = conn->offer.caps;
	size_t len = sizeof(req);
	int ret;

	ret = spdm_get_version(conn);
	if (ret)
		return ret;

	if (conn->version == SPDM_V10)
		len = sizeof(req.hdr);
	else if (conn->version == SPDM_V11)
		len = offsetof(struct spdm_capabilities, data_transfer_size);
	else
		flags |= SPDM_CHUNK_CAP;
	if (conn->version >= SPDM_V14)
		flags |= SPDM_LARGE_RESP_CAP;

	req.hdr = spdm_header(conn, SPDM_GET_CAPABILITIES, 0, 0);
	req.flags = cpu_to_le32(flags);
	return spdm_exchange(conn, &spdm_req_get_capabilities, &req, len);
}

/* The flags that a version defines. The rest are reserved, and may be anything. */
static u32 spdm_defined_caps(u8 version)
{
	static const u32 masks[] = {
		GENMASK(5, 0), GENMASK(16, 0), GENMASK(21, 0), GENMASK(29, 0), GENMASK(31, 0),
	};

	return masks[version - SPDM_V10];
}

static int spdm_handle_capabilities(struct spdm_conn *conn, struct spdm_exchange *x)
{
	cursor_take(&x->req, 4);	/* all before Flags */
	conn->our_caps = cursor_le32(&x->req);

	cursor_u8(&x->rsp);		/* Reserved */
	conn->ct_us = spdm_exponent_us(cursor_u8(&x->rsp));
	cursor_le16(&x->rsp);		/* nothing that we use */
	conn->caps = cursor_le32(&x->rsp) & spdm_defined_caps(conn->version);
	if (conn->version >= SPDM_V12) {
		conn->send_size = cursor_le32(&x->rsp);
		conn->max_send_size = cursor_le32(&x->rsp);
	}

	if (x->rsp.overrun || conn->send_size < SPDM_MIN_TRANSFER_SIZE ||
	    (conn->caps & SPDM_MEAS_CAP) == SPDM_MEAS_CAP)
		return spdm_malformed(conn, "CAPABILITIES");
	return spdm_transcript_add(&conn->vca, x);
}

const struct spdm_request_type spdm_req_get_capabilities = {
	.code = SPDM_GET_CAPABILITIES,
	.name = "GET_CAPABILITIES",
	.handle = spdm_handle_capabilities,
};

/* Fills in the structures that a session needs, and returns their number. */
static unsigned int spdm_offer_structs(const struct spdm_conn *conn, struct spdm_alg_struct *out)
{
	const u16 offers[SPDM_ALG_TYPES] = {
		[SPDM_ALG_DHE] = spdm_available(&spdm_dhe_algs),
		[SPDM_ALG_AEAD] = spdm_available(&spdm_aead_algs),
		[SPDM_ALG_REQ_BASE_ASYM] = conn->offer.req_asym,
		[SPDM_ALG_KEY_SCHEDULE] = SPDM_KEY_SCHEDULE_SPDM,
	};
	unsigned int type, count = 0;

	for (type = 0; type < SPDM_ALG_TYPES; type++)
		if (offers[type])
			out[count++] = (struct spdm_alg_struct){
				.alg_type = type,
				.alg_count = FIELD_PREP(SPDM_FIXED_ALG_COUNT, sizeof(__le16)),
				.alg_supported = cpu_to_le16(offers[type]),
			};
	return count;
}

static int spdm_await_ciphers(struct spdm_conn *conn)
{
	const int ret = spdm_await(conn->transport, SPDM_SET_SESSIONS);

	if (ret || spdm_available(&spdm_aead_algs))
		return ret;
	spdm_prepare_again(SPDM_SET_SESSIONS);
	return spdm_conn_fail(conn, SPDM_INTERNAL_ERROR, "the kernel has no cipher for a session");
}

/* Cuts the offer down to what the kernel has, which is found out for the first device. */
static int spdm_prepare_offer(struct spdm_conn *conn)
{
	int ret = spdm_await(conn->transport, SPDM_SET_SIGNATURES);

	if (ret)
		return ret;
	conn->offer.asym &= spdm_available(&spdm_asym_algs);
	conn->offer.hash &= spdm_available(&spdm_hash_algs);
	if (spdm_offered_sessions(conn))
		return spdm_await_ciphers(conn);

	/* Its first session may come after a reset, for a PIN that has been saved. */
	if (conn->caps & (SPDM_KEY_EX_CAP | SPDM_PSK_CAP))
		spdm_prepare(SPDM_SET_SESSIONS);
	return 0;
}

static int spdm_send_offer(struct spdm_conn *conn)
{
	struct {
		struct spdm_negotiate_algorithms head;
		struct spdm_alg_struct structs[SPDM_ALG_TYPES];
	} __packed req = {};
	const unsigned int count = spdm_offered_sessions(conn) ?
				   spdm_offer_structs(conn, req.structs) : 0;
	const size_t len = sizeof(req.head) + count * sizeof(req.structs[0]);

	req.head = (struct spdm_negotiate_algorithms){
		.hdr = spdm_header(conn, SPDM_NEGOTIATE_ALGORITHMS, count, 0),
		.length = cpu_to_le16(len),
		.measurement_specification = SPDM_MEASUREMENT_SPEC_DMTF,
		.base_asym_algo = cpu_to_le32(conn->offer.asym),
		.base_hash_algo = cpu_to_le32(conn->offer.hash),
	};
	if (conn->version >= SPDM_V12)
		req.head.other_params_support |= SPDM_OPAQUE_DATA_FMT1;
	if (conn->caps & SPDM_MULTI_KEY_CAP)
		req.head.other_params_support |= SPDM_MULTI_KEY_CONN;
	return spdm_exchange(conn, &spdm_req_negotiate_algorithms, &req, len);
}

int spdm_negotiate_algorithms(struct spdm_conn *conn)
{
	return spdm_prepare_offer(conn) ?: spdm_send_offer(conn);
}

/* Reads @count algorithm structures into @bits, by type. */
static bool spdm_read_structs(struct bytecursor c, unsigned int count, u16 bits[SPDM_ALG_TYPES])
{
	for (; count; count--) {
		const u8 type = cursor_u8(&c);
		const u8 counts = cursor_u8(&c);
		struct bytecursor fixed = cursor_slice(&c, FIELD_GET(SPDM_FIXED_ALG_COUNT, counts));

		cursor_take(&c, sizeof(__le32) * FIELD_GET(SPDM_EXT_ALG_COUNT, counts));
		if (type < SPDM_ALG_TYPES)
			bits[type] = cursor_le16(&fixed);
	}
	return !c.overrun;
}

/* A device may select no algorithm of a type. spdm_bind() checks that a session has enough. */
static int spdm_select_for_session(struct spdm_conn *conn, const struct spdm_exchange *x,
				   struct bytecursor structs)
{
	u16 ours[SPDM_ALG_TYPES] = {}, theirs[SPDM_ALG_TYPES] = {};
	unsigned int type;

	if (!spdm_offered_sessions(conn))
		return 0;
	if (!spdm_read_structs(x->req, x->req_hdr->param1, ours) ||
	    !spdm_read_structs(structs, x->rsp_hdr->param1, theirs))
		return spdm_malformed(conn, "ALGORITHMS");

	for (type = SPDM_ALG_DHE; type < SPDM_ALG_TYPES; type++)
		if (ours[type] && ((theirs[type] & ~ours[type]) || hweight16(theirs[type]) > 1))
			return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
					      "ALGORITHMS selects what was not offered: 0x%x of type %u",
					      theirs[type], type);

	conn->dhe = spdm_selected_alg(&spdm_dhe_algs, ours[SPDM_ALG_DHE], theirs[SPDM_ALG_DHE]);
	conn->aead = spdm_selected_alg(&spdm_aead_algs, ours[SPDM_ALG_AEAD], theirs[SPDM_ALG_AEAD]);
	conn->req_asym = spdm_selected_alg(&spdm_asym_algs, ours[SPDM_ALG_REQ_BASE_ASYM],
					   theirs[SPDM_ALG_REQ_BASE_ASYM]);
	conn->key_schedule = theirs[SPDM_ALG_KEY_SCHEDULE] == SPDM_KEY_SCHEDULE_SPDM;
	return 0;
}

static int spdm_select_measurement_hash(struct spdm_conn *conn, u32 selected)
{
	/* By bit: raw values only, SHA-2, SHA-3 and SM3 */
	static const u8 sizes[] = { 0, 32, 48, 64, 32, 48, 64, 32 };

	conn->measurement_alg = spdm_measurement_alg_name(selected);
	if (!conn->measurement_alg || __ffs(selected) >= ARRAY_SIZE(sizes))
		return spdm_malformed(conn, "MeasurementHashAlgo");
	conn->measurement_size = sizes[__ffs(selected)];
	return 0;
}

static int spdm_select_algorithms(struct spdm_conn *conn,
				  const struct spdm_negotiate_algorithms *req,
				  const struct spdm_algorithms *rsp)
{
	u32 asym = le32_to_cpu(rsp->base_asym_sel);
	u32 hash = le32_to_cpu(rsp->base_hash_sel);
	int ret;

	conn->asym = spdm_selected_alg(&spdm_asym_algs, le32_to_cpu(req->base_asym_algo), asym);
	conn->hash = spdm_selected_alg(&spdm_hash_algs, le32_to_cpu(req->base_hash_algo), hash);
	if ((asym && !conn->asym) || (hash && !conn->hash) ||
	    rsp->ext_asym_sel_count || rsp->ext_hash_sel_count)
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
				      "ALGORITHMS selects what was not offered: 0x%x and 0x%x",
				      asym, hash);
	if (!conn->hash || (!conn->asym && (conn->caps & SPDM_CERT_CAP))) {
		spdm_prepare_again(SPDM_SET_SIGNATURES);
		return spdm_conn_fail(conn, SPDM_NO_COMMON_ALGORITHM,
				      "the device has none of our %s algorithms",
				      conn->hash ? "signature" : "hash");
	}

	if (conn->caps & SPDM_MEAS_CAP) {
		if (!(rsp->measurement_specification_sel & SPDM_MEASUREMENT_SPEC_DMTF))
			return spdm_conn_fail(conn, SPDM_NO_COMMON_ALGORITHM,
					      "the device's measurements are not in DMTF's format");
		ret = spdm_select_measurement_hash(conn, le32_to_cpu(rsp->measurement_hash_algo));
		if (ret)
			return ret;
	}

	conn->general_opaque = rsp->other_params_selection & SPDM_OPAQUE_DATA_FMT1;
	conn->multi_key = (conn->caps & SPDM_MULTI_KEY_CAP) &&
			  (req->other_params_support & SPDM_MULTI_KEY_CONN);
	return 0;
}

static int spdm_handle_algorithms(struct spdm_conn *conn, struct spdm_exchange *x)
{
	const struct spdm_negotiate_algorithms *req;
	const struct spdm_algorithms *rsp;
	struct bytecursor structs;

	/* Both structs include the header, so the cursors go back over it. */
	x->req = bytecursor(x->req.data, x->req.len);
	x->rsp = bytecursor(x->rsp.data, x->rsp.len);
	req = cursor_take(&x->req, sizeof(*req));
	rsp = cursor_take(&x->rsp, sizeof(*rsp));
	if (!req || !rsp || le16_to_cpu(rsp->length) < sizeof(*rsp))
		return spdm_malformed(conn, "ALGORITHMS");
	structs = cursor_slice(&x->rsp, le16_to_cpu(rsp->length) - sizeof(*rsp));
	if (structs.overrun)
		return spdm_malformed(conn, "ALGORITHMS");

	return spdm_select_algorithms(conn, req, rsp) ?:
	       spdm_select_for_session(conn, x, structs) ?:
	       spdm_transcript_add(&conn->vca, x) ?:
	       spdm_start_hashing(conn);
}

const struct spdm_request_type spdm_req_negotiate_algorithms = {
	.code = SPDM_NEGOTIATE_ALGORITHMS,
	.name = "NEGOTIATE_ALGORITHMS",
	.handle = spdm_handle_algorithms,
};

/* For a proof that nothing else can give. Fails unless both ends have KEY_EX_CAP. */
int spdm_need_key_exchange(struct spdm_conn *conn)
{
	if (spdm_both_have(conn, SPDM_KEY_EX_CAP))
		return 0;
	conn->wants_key_exchange = conn->caps & SPDM_KEY_EX_CAP;
	return spdm_conn_fail(conn, SPDM_CANNOT_SIGN,
			      "the device signs neither challenges nor measurements");
}

/* Takes a new connection through the VCA, for an attestation. */
int spdm_negotiate(struct spdm_conn *conn)
{
	int ret = spdm_get_capabilities(conn);

	if (ret)
		return ret;
	if (!(conn->caps & SPDM_CERT_CAP))
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "the device has no certificates");
	if (!(conn->caps & (SPDM_CHAL_CAP | SPDM_MEAS_CAP_SIGNED)))
		ret = spdm_need_key_exchange(conn);
	return ret ?: spdm_negotiate_algorithms(conn);
}
