// SPDX-License-Identifier: GPL-2.0
/*
 * Secured records and their descriptors. The input is a byte of flags and some bytes,
 * which are taken as a record, and as the application data of an authentic one.
 */

#include <linux/bitfield.h>
#include <linux/string.h>

#include "../../../lib/spdm/session.h"
#include "target.h"

#define RECORDS_LIBSPDM		BIT(0)
#define RECORDS_ENCRYPTED	BIT(1)
#define RECORDS_BIG_ENDIAN	BIT(2)
#define RECORDS_SEND		BIT(3)
#define RECORDS_TRANSPORT	GENMASK(5, 4)

#define RECORDS_DATA_SIZE	SECPROTO_BLOCK_SIZE

static u8 records_data[RECORDS_DATA_SIZE];

static enum secproto_transport records_transport(u8 flags)
{
	return FIELD_GET(RECORDS_TRANSPORT, flags) % (SECPROTO_ATA + 1);
}

/* Both directions have the same keys, so the session can open what it has sealed. */
static struct spdm_session *records_session(u8 flags)
{
	static struct spdm_transport transport;
	static struct spdm_session *session;
	static struct spdm_quirks quirks;
	static const struct spdm_session_args args = { .quirks = &quirks };

	if (!session) {
		session = spdm_session_alloc(&transport, &args);
		session->conn->hash = spdm_selected_alg(&spdm_hash_algs, U32_MAX, BIT(0));
		session->conn->aead = spdm_selected_alg(&spdm_aead_algs, U32_MAX, BIT(0));
		shim_require(!spdm_traffic_init(session->conn, &session->req, records_data, "",
						NULL));
	}
	session->req.seq = 1;
	session->rsp = session->req;
	session->big_endian = flags & RECORDS_BIG_ENDIAN;
	session->info.encrypted = flags & RECORDS_ENCRYPTED;
	session->info.layout = flags & RECORDS_LIBSPDM ? &blk_spdm_libspdm_layout :
							 &blk_spdm_standard_layout;
	return session;
}

static void records_put_command(u8 flags, struct spdm_buf *app)
{
	const struct secproto_cmd cmd = secproto_cmd(flags & RECORDS_SEND, SECPROTO_TCG, 0x1000,
						     records_data, sizeof(records_data));

	shim_require(!blk_spdm_wrap_command(app, records_transport(flags), &cmd, cmd.len));
}

static bool records_read_contents(u8 flags, const struct spdm_buf *app)
{
	const struct spdm_layout *layout = records_session(flags)->info.layout;
	const struct bytecursor msg = layout->unwrap(bytecursor(app->data, app->len));
	struct spdm_buf req __free(spdm_buf) = {};
	struct blk_spdm_result result = {};
	struct spdm_error error = {};
	int ret;

	if (!msg.overrun && msg.len)
		shim_require(msg.data >= app->data && msg.data + msg.len <= app->data + app->len);

	records_put_command(flags, &req);
	ret = blk_spdm_unwrap_result(app, records_transport(flags), RECORDS_DATA_SIZE, &result,
				     &error) ?:
	      blk_spdm_check_echo(&req, app, &error);
	shim_require(ret ? error.reason == SPDM_BAD_RECORD : !!result.status);
	shim_require(ret || result.err || result.data.len <= RECORDS_DATA_SIZE);
	/* No answer is both an SPDM message and a command's. */
	shim_require(ret || msg.overrun || (flags & RECORDS_LIBSPDM));
	spdm_buf_free(&result.data);
	return !ret || !msg.overrun;
}

/* Without a MAC to stop it, the fuzzer chooses the lengths inside. */
static bool records_open_unverified(u8 flags, const struct spdm_buf *record)
{
	struct spdm_session *session = records_session(flags);
	struct spdm_buf app __free(spdm_buf) = {};
	int ret;

	shim.no_crypto = true;
	ret = spdm_record_open(session, &session->rsp, record, &app);
	shim.no_crypto = false;
	shim_require(ret ? ret == -EBADMSG && !app.len : app.len < record->len);
	return !ret && records_read_contents(flags, &app);
}

/* What is sealed opens once, as it was, and not with any authenticated bit changed. */
static void records_go_round(u8 flags, const struct spdm_buf *app)
{
	struct spdm_session *session = records_session(flags);
	const size_t start = session->info.layout->aad_start;
	struct spdm_buf record __free(spdm_buf) = {};
	struct spdm_buf opened __free(spdm_buf) = {};
	u8 *victim;

	if (spdm_record_seal(session, &session->req, app, &record)) {
		shim_require(app->len + spdm_session_overhead(session) > U16_MAX);
		return;
	}

	victim = record.data + start + get_unaligned_le16(record.data + record.len - 2) %
				       (record.len - start);
	*victim ^= BIT(flags % BITS_PER_BYTE);
	shim_require(spdm_record_open(session, &session->rsp, &record, &opened) && !opened.len);
	*victim ^= BIT(flags % BITS_PER_BYTE);

	shim_require(!spdm_record_open(session, &session->rsp, &record, &opened));
	shim_require(opened.len == app->len && !memcmp(opened.data, app->data, app->len));
	shim_require(spdm_record_open(session, &session->rsp, &record, &opened));
}

bool target_run(struct bytecursor input)
{
	const u8 flags = cursor_u8(&input);
	const struct bytecursor body = cursor_slice(&input, cursor_left(&input));
	const struct spdm_buf bytes = { (u8 *)body.data, body.len };
	const bool as_record = records_open_unverified(flags, &bytes);

	records_go_round(flags, &bytes);
	return records_read_contents(flags, &bytes) || as_record;
}

void target_make_seeds(void)
{
	u8 flags;

	for (flags = 0; flags < FIELD_PREP(RECORDS_TRANSPORT, SECPROTO_ATA + 1); flags++) {
		struct spdm_session *session = records_session(flags);
		struct spdm_buf record __free(spdm_buf) = {};
		struct spdm_buf app __free(spdm_buf) = {};

		/* An IF-SEND has the same form as an answer with data. */
		if (flags & RECORDS_SEND)
			records_put_command(flags, &app);
		else
			shim_require(!session->info.layout->wrap(&app, records_data, 4));
		shim.no_crypto = true;
		shim_require(!spdm_record_seal(session, &session->req, &app, &record));
		shim.no_crypto = false;
		target_seed(true, &flags, 1, app.data, app.len);
		target_seed(true, &flags, 1, record.data, record.len);
	}
}
