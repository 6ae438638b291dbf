// SPDX-License-Identifier: GPL-2.0
/* GET_VERSION, GET_CAPABILITIES and NEGOTIATE_ALGORITHMS: the VCA of DSP0274. */

#include <linux/bitfield.h>
#include <linux/bitops.h>

#include "internal.h"

#define SPDM_ENTRY_MAJOR	GENMASK(15, 12)
#define SPDM_ENTRY_MINOR	GENMASK(11, 8)
#define SPDM_OUR_VERSIONS	GENMASK(SPDM_V14 - SPDM_V10, 0)

static int spdm_get_version(struct spdm_conn *conn)
{
	struct spdm_header req = { .version = SPDM_V10, .code = SPDM_GET_VERSION };

	return spdm_request(conn, &req, sizeof(req));
}

int spdm_handle_version(struct spdm_conn *conn, struct spdm_exchange *x)
{
	unsigned int count;

	cursor_u8(&x->rsp);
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

static int spdm_get_capabilities(struct spdm_conn *conn)
{
	struct spdm_capabilities req = {
		.hdr = spdm_header(conn, SPDM_GET_CAPABILITIES, 0, 0),
		.data_transfer_size = cpu_to_le32(conn->recv_size),
		.max_spdm_msg_size = cpu_to_le32(SPDM_MAX_MESSAGE_SIZE),
	};
	size_t len = sizeof(req);
	u32 flags = 0;

	if (conn->version == SPDM_V10)
		len = sizeof(req.hdr);
	else if (conn->version == SPDM_V11)
		len = offsetof(struct spdm_capabilities, data_transfer_size);
	else
		flags |= SPDM_CHUNK_CAP;
	if (conn->version >= SPDM_V14)
		flags |= SPDM_LARGE_RESP_CAP;

	req.flags = cpu_to_le32(flags);
	return spdm_request(conn, &req, len);
}

/* The flags that a version defines. The rest are reserved, and may be anything. */
static u32 spdm_defined_caps(u8 version)
{
	static const u32 masks[] = {
		GENMASK(5, 0), GENMASK(16, 0), GENMASK(21, 0), GENMASK(29, 0), GENMASK(31, 0),
	};

	return masks[version - SPDM_V10];
}

int spdm_handle_capabilities(struct spdm_conn *conn, struct spdm_exchange *x)
{
	cursor_take(&x->req, 4);
	conn->our_caps = cursor_le32(&x->req);

	cursor_u8(&x->rsp);
	conn->ct_us = spdm_exponent_us(cursor_u8(&x->rsp));
	cursor_le16(&x->rsp);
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

static int spdm_negotiate_algorithms(struct spdm_conn *conn)
{
	struct spdm_negotiate_algorithms req = {
		.hdr = spdm_header(conn, SPDM_NEGOTIATE_ALGORITHMS, 0, 0),
		.length = cpu_to_le16(sizeof(req)),
		.measurement_specification = SPDM_MEASUREMENT_SPEC_DMTF,
		.base_asym_algo = cpu_to_le32(spdm_asym_algs.available),
		.base_hash_algo = cpu_to_le32(spdm_hash_algs.available),
	};

	if (conn->version >= SPDM_V12)
		req.other_params_support |= SPDM_OPAQUE_DATA_FMT1;
	if (conn->caps & SPDM_MULTI_KEY_CAP)
		req.other_params_support |= SPDM_MULTI_KEY_CONN;
	return spdm_request(conn, &req, sizeof(req));
}

static int spdm_select_algorithms(struct spdm_conn *conn,
				  const struct spdm_negotiate_algorithms *req,
				  const struct spdm_algorithms *rsp)
{
	u32 asym = le32_to_cpu(rsp->base_asym_sel);
	u32 hash = le32_to_cpu(rsp->base_hash_sel);

	conn->asym = spdm_selected_alg(&spdm_asym_algs, le32_to_cpu(req->base_asym_algo), asym);
	conn->hash = spdm_selected_alg(&spdm_hash_algs, le32_to_cpu(req->base_hash_algo), hash);
	if ((asym && !conn->asym) || (hash && !conn->hash) ||
	    rsp->ext_asym_sel_count || rsp->ext_hash_sel_count)
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
				      "ALGORITHMS selects what was not offered: 0x%x and 0x%x",
				      asym, hash);
	if (!conn->hash || (!conn->asym && (conn->caps & SPDM_CERT_CAP)))
		return spdm_conn_fail(conn, SPDM_NO_COMMON_ALGORITHM,
				      "the device has none of our %s algorithms",
				      conn->hash ? "signature" : "hash");

	if (conn->caps & SPDM_MEAS_CAP) {
		if (!(rsp->measurement_specification_sel & SPDM_MEASUREMENT_SPEC_DMTF))
			return spdm_conn_fail(conn, SPDM_NO_COMMON_ALGORITHM,
					      "the device's measurements are not in DMTF's format");
		conn->measurement_alg =
			spdm_measurement_alg_name(le32_to_cpu(rsp->measurement_hash_algo));
		if (!conn->measurement_alg)
			return spdm_malformed(conn, "MeasurementHashAlgo");
	}

	conn->multi_key = (conn->caps & SPDM_MULTI_KEY_CAP) &&
			  (req->other_params_support & SPDM_MULTI_KEY_CONN);
	return 0;
}

int spdm_handle_algorithms(struct spdm_conn *conn, struct spdm_exchange *x)
{
	const struct spdm_negotiate_algorithms *req;
	const struct spdm_algorithms *rsp;

	x->req = bytecursor(x->req.data, x->req.len);
	x->rsp = bytecursor(x->rsp.data, x->rsp.len);
	req = cursor_take(&x->req, sizeof(*req));
	rsp = cursor_take(&x->rsp, sizeof(*rsp));
	if (!req || !rsp || le16_to_cpu(rsp->length) < sizeof(*rsp) ||
	    !cursor_take(&x->rsp, le16_to_cpu(rsp->length) - sizeof(*rsp)))
		return spdm_malformed(conn, "ALGORITHMS");

	return spdm_select_algorithms(conn, req, rsp) ?:
	       spdm_transcript_add(&conn->vca, x) ?:
	       spdm_start_hashing(conn);
}

/* Takes a new connection through the VCA. */
int spdm_negotiate(struct spdm_conn *conn)
{
	int ret = spdm_get_version(conn) ?: spdm_get_capabilities(conn);

	if (ret)
		return ret;
	if (!(conn->caps & SPDM_CERT_CAP))
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "the device has no certificates");
	if (!(conn->caps & (SPDM_CHAL_CAP | SPDM_MEAS_CAP_SIGNED)))
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN,
				      "the device signs neither challenges nor measurements");
	return spdm_negotiate_algorithms(conn);
}
