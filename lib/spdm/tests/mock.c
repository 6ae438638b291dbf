// SPDX-License-Identifier: GPL-2.0
/* The transport that plays a recording, and the feeding of its requests to the requester. */

#include <kunit/visibility.h>
#include <linux/cred.h>
#include <linux/export.h>
#include <linux/key.h>
#include <linux/swab.h>

#include "mock.h"

#define MOCK_PAD	0xa5

/* The next line that is a message or a sleep, or NULL at the end. */
const struct recording_line *mock_peek(struct mock *mock)
{
	for (; mock->next < mock->rec->nr_lines; mock->next++) {
		const struct recording_line *line = &mock->rec->lines[mock->next];

		if (line_is_message(line) || line_is(line, "sleep"))
			return line;
	}
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(mock_peek);

static int mock_time_out(struct mock *mock)
{
	return spdm_fail(&mock->transport.error, SPDM_TIMEOUT, "the recording has ended");
}

static bool mock_matches(const struct recording_line *line, const struct spdm_transfer *xfer)
{
	const size_t len = line->prefix ? min(xfer->req_len, line->bytes.len) : xfer->req_len;

	return line_is(line, ">") && len == line->bytes.len &&
	       !memcmp(xfer->req, line->bytes.data, len);
}

/* Only expectations here: an assertion would leave the requester's memory behind. */
static int mock_transfer(struct spdm_transport *transport, const struct spdm_transfer *xfer)
{
	struct mock *mock = container_of(transport, struct mock, transport);
	const struct recording_line *line = mock_peek(mock);
	const u8 pad = MOCK_PAD;
	size_t i;
	int ret;

	mock->xfer = *xfer;
	if (xfer->secured && mock->secured)
		return mock->secured(mock, xfer);
	if (!line)
		return mock_time_out(mock);
	if (!mock_matches(line, xfer)) {
		KUNIT_FAIL(mock->test, "sent %*phN where the recording has \"%s %.128s\"",
			   (int)min_t(size_t, xfer->req_len, 64), xfer->req, line->label,
			   line->text);
		return -EINVAL;
	}
	mock->next++;

	line = mock_peek(mock);
	if (!line)
		return mock_time_out(mock);
	mock->next++;
	KUNIT_EXPECT_STREQ(mock->test, line->label, "<");
	KUNIT_EXPECT_EQ(mock->test, xfer->rsp->len, 0);
	KUNIT_EXPECT_LE(mock->test, line->bytes.len, xfer->rsp_size);

	ret = spdm_buf_append(xfer->rsp, line->bytes.data, line->bytes.len);
	for (i = 0; i < mock->padding && !ret; i++)
		ret = spdm_buf_append(xfer->rsp, &pad, 1);
	return ret;
}

static int mock_sleep(struct spdm_transport *transport, u64 us)
{
	struct mock *mock = container_of(transport, struct mock, transport);
	const struct recording_line *line = mock_peek(mock);
	u64 want = 0;

	if (!line)
		return mock_time_out(mock);
	if (line_is(line, "sleep")) {
		KUNIT_EXPECT_EQ(mock->test, kstrtou64(line->text, 10, &want), 0);
		KUNIT_EXPECT_EQ(mock->test, us, want);
		mock->next++;
	}
	return 0;
}

KUNIT_DEFINE_ACTION_WRAPPER(mock_conn_free, spdm_conn_free, struct spdm_conn *);
KUNIT_DEFINE_ACTION_WRAPPER(mock_key_put, key_put, struct key *);

struct mock *mock_create(const struct recording *rec)
{
	struct kunit *test = rec->test;
	struct mock *mock = kunit_kzalloc(test, sizeof(*mock), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, mock);
	spdm_prepare_all();
	mock->transport.name = "mock";
	mock->transport.transfer = mock_transfer;
	mock->transport.sleep = mock_sleep;
	mock->test = test;
	mock->rec = rec;
	mock->conn = spdm_conn_alloc(&mock->transport, &mock->quirks);
	KUNIT_ASSERT_NOT_NULL(test, mock->conn);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, mock_conn_free, mock->conn), 0);
	return mock;
}
EXPORT_SYMBOL_IF_KUNIT(mock_create);

struct mock *mock_script(struct kunit *test, const char *script)
{
	return mock_create(recording_parse(test, script));
}
EXPORT_SYMBOL_IF_KUNIT(mock_script);

/* Goes on with @script on the same connection. */
void mock_continue(struct mock *mock, const char *script)
{
	mock->rec = recording_parse(mock->test, script);
	mock->next = 0;
}
EXPORT_SYMBOL_IF_KUNIT(mock_continue);

/* Puts together the request whose first CHUNK_SEND is on @line. */
static struct blob mock_join_chunks(struct mock *mock, const struct recording_line *line)
{
	const struct recording_line *end = mock->rec->lines + mock->rec->nr_lines;
	struct blob whole = {};

	/* Each requester chooses its own handles. */
	mock->conn->chunk_handle = line->bytes.data[3] - 1;

	for (; line < end; line++) {
		const size_t head = whole.len ? offsetof(struct spdm_chunk, large_message_size) :
						sizeof(struct spdm_chunk);

		if (!line_is(line, ">"))
			continue;
		KUNIT_ASSERT_GT(mock->test, line->bytes.len, head);
		whole = blob_join(mock->test, whole,
				  (struct blob){ line->bytes.data + head, line->bytes.len - head });
		if (line->bytes.data[2] & SPDM_LAST_CHUNK)
			break;
	}
	return whole;
}

/* The whole request that comes next in clear, or no bytes if none does. */
struct blob mock_next_request(struct mock *mock)
{
	const struct recording_line *line = mock_peek(mock);

	if (!line || !line_is(line, ">"))
		return (struct blob){};
	KUNIT_ASSERT_GE(mock->test, line->bytes.len, sizeof(struct spdm_header));
	return line->bytes.data[1] == SPDM_CHUNK_SEND ? mock_join_chunks(mock, line) : line->bytes;
}
EXPORT_SYMBOL_IF_KUNIT(mock_next_request);

static int mock_validate(struct mock *mock, u8 slot, const struct spdm_buf *raw)
{
	struct spdm_conn *conn = mock->conn;
	struct spdm_chain *chain = spdm_chain_validate(conn, slot, raw, mock->roots);

	if (IS_ERR(chain))
		return PTR_ERR(chain);
	spdm_chain_put(conn->chain);
	conn->chain = chain;
	conn->slot = slot;
	return 0;
}

/* Has the requester make the next recorded request. */
int mock_step(struct mock *mock)
{
	const struct blob req = mock_next_request(mock);
	struct spdm_conn *conn = mock->conn;
	int ret;

	KUNIT_ASSERT_NE_MSG(mock->test, req.len, 0, "no request comes next");
	ret = spdm_request(conn, req.data, req.len);
	if (ret || !mock->roots || req.data[1] != SPDM_GET_CERTIFICATE ||
	    conn->portions.len < conn->portions_total)
		return ret;
	return mock_validate(mock, req.data[2] & SPDM_SLOT_MASK, &conn->portions);
}
EXPORT_SYMBOL_IF_KUNIT(mock_step);

/* Plays up to the first request with @code, to the end of the attestation, or to a failure. */
int mock_play_until(struct mock *mock, u8 code)
{
	static const u8 attestation[] = {
		SPDM_GET_VERSION, SPDM_GET_CAPABILITIES, SPDM_NEGOTIATE_ALGORITHMS,
		SPDM_GET_DIGESTS, SPDM_GET_CERTIFICATE, SPDM_CHALLENGE, SPDM_GET_MEASUREMENTS,
	};
	int ret;

	do {
		const struct blob req = mock_next_request(mock);

		if (!req.len || req.data[1] == code ||
		    !memchr(attestation, req.data[1], sizeof(attestation)))
			return 0;
		ret = mock_step(mock);
	} while (!ret);
	return ret;
}
EXPORT_SYMBOL_IF_KUNIT(mock_play_until);

int mock_play_attestation(struct mock *mock)
{
	return mock_play_until(mock, 0);
}
EXPORT_SYMBOL_IF_KUNIT(mock_play_attestation);

/* Leaves out all that comes before the next request with @code. */
void mock_skip(struct mock *mock, u8 code)
{
	const struct recording_line *line;

	for (; (line = mock_peek(mock)); mock->next++) {
		const struct blob req = line->bytes;

		if (!line_is(line, ">"))
			continue;
		if (req.data[1] == code)
			return;
		/* Only the first CHUNK_SEND of a request has its header. */
		if (req.data[1] == SPDM_CHUNK_SEND && !get_unaligned_le32(req.data + 4) &&
		    req.data[sizeof(struct spdm_chunk) + 1] == code)
			return;
	}
}
EXPORT_SYMBOL_IF_KUNIT(mock_skip);

/* The reason that would be reported for @ret. */
const char *mock_outcome(struct mock *mock, int ret)
{
	if (!ret)
		return spdm_reason_name(SPDM_OK);
	spdm_error_complete(&mock->transport.error, ret);
	return spdm_reason_name(mock->transport.error.reason);
}
EXPORT_SYMBOL_IF_KUNIT(mock_outcome);

/* A connection that has come as far as ALGORITHMS. */
struct mock *mock_negotiate(struct kunit *test, struct mock_vca vca)
{
	const u32 usual = SPDM_CERT_CAP | SPDM_CHAL_CAP | SPDM_MEAS_CAP_SIGNED | SPDM_CHUNK_CAP;
	const char *algorithms = vca.p384 ? "80000000 02000000" : "10000000 01000000";
	const u8 v = vca.version ?: SPDM_V12;
	struct mock *mock;
	char script[384];

	snprintf(script, sizeof(script),
		 "> 10840000\n< 10040000 0001 00%x\n"
		 "> %xe10000 00000000 00000280 00120000 00001000\n"
		 "< %x610000 000a0000 %08x %04x0000 %04x0000\n"
		 "> %xe30000 2000 0112 %s 00[16]\n"
		 "< %x630000 2400 0102 %s 00[3] %s 00[16]\n",
		 v, v, v, swab32(vca.caps ?: usual), swab16(vca.send_size ?: SZ_4K),
		 swab16(vca.max_size ?: SZ_4K), v, algorithms, v, vca.p384 ? "04" : "02",
		 algorithms);
	mock = mock_script(test, script);
	ASSERT_OK(mock, mock_play_attestation(mock));
	return mock;
}
EXPORT_SYMBOL_IF_KUNIT(mock_negotiate);

/* Plays the test's parameter, a &struct script_case. */
void mock_run_case(struct mock *mock)
{
	const struct script_case *row = mock->test->param_value;

	mock_continue(mock, row->script);
	EXPECT_OUTCOME(mock, mock_play_attestation(mock), row->outcome);
	KUNIT_EXPECT_NULL_MSG(mock->test, mock_peek(mock), "the requester stopped early");
}
EXPORT_SYMBOL_IF_KUNIT(mock_run_case);

/* A keyring that trusts @root, or nothing if that is NULL. */
struct key *mock_keyring(struct kunit *test, const struct blob *root)
{
	const key_perm_t perm = KEY_POS_ALL | KEY_USR_VIEW | KEY_USR_SEARCH;
	struct key *keyring = keyring_alloc("spdm_kunit", GLOBAL_ROOT_UID, GLOBAL_ROOT_GID,
					    current_cred(), perm, KEY_ALLOC_NOT_IN_QUOTA, NULL,
					    NULL);
	key_ref_t key;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, keyring);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, mock_key_put, keyring), 0);
	if (!root)
		return keyring;

	key = key_create_or_update(make_key_ref(keyring, true), "asymmetric", "the root",
				   root->data, root->len, perm, KEY_ALLOC_NOT_IN_QUOTA);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, key);
	key_ref_put(key);
	return keyring;
}
EXPORT_SYMBOL_IF_KUNIT(mock_keyring);

/* DSP0274's chain structure around @certs, in the connection's hash. */
struct blob mock_chain_structure(struct mock *mock, struct blob root, struct blob certs)
{
	u8 head[sizeof(__le32) + SPDM_MAX_HASH_SIZE];
	const size_t len = sizeof(__le32) + mock->conn->hash->size;

	put_unaligned_le32(len + certs.len, head);
	ASSERT_OK(mock, crypto_shash_tfm_digest(mock->conn->tfm, root.data, root.len,
						head + sizeof(__le32)));
	return blob_join(mock->test, (struct blob){ head, len }, certs);
}
EXPORT_SYMBOL_IF_KUNIT(mock_chain_structure);

/* Validates @raw as the chain in slot 0 of a device whose DIGESTS agrees with it. */
int mock_take_chain(struct mock *mock, struct blob raw)
{
	struct spdm_conn *conn = mock->conn;

	conn->slots = BIT(0);
	ASSERT_OK(mock, crypto_shash_tfm_digest(conn->tfm, raw.data, raw.len, conn->digests[0]));
	return mock_validate(mock, 0, &(struct spdm_buf){ raw.data, raw.len, raw.len });
}
EXPORT_SYMBOL_IF_KUNIT(mock_take_chain);
