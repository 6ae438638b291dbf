// SPDX-License-Identifier: GPL-2.0
/* DSP0286's commands, exactly as a drive sees them, and what comes of each answer. */

#include <linux/hex.h>
#include <linux/sched/mm.h>

#include "script.h"

#define OK		SECPROTO_OK
#define REFUSED		SECPROTO_INVALID_FIELD
#define RESET		SECPROTO_RESET

/* SupportedOperations */
#define PLAIN		0x22
#define CAN_ASK		0x26

/* Only a few rows set the fields after @steps. */
struct binding_case {
	const char *name;
	const char *outcome;
	struct script_step steps[SCRIPT_MAX_STEPS];
	enum secproto_transport transport;
	enum spdm_silence silence;
	unsigned int deadline_ms;
	u32 max_len;
	u8 operations;
	u8 wanted;
	u8 connection;
	bool first;
	bool secured;
	bool was_reset;
	bool unbounded;
	bool in_chunks;
	bool in_blocks;
};

static struct script_drive *binding_begin(struct kunit *test)
{
	const struct binding_case *row = test->param_value;
	struct script_drive *drive = script_create(test, row->transport, row->steps);

	if (row->deadline_ms)
		drive->link.deadline = ktime_add_ms(ktime_get(), row->deadline_ms);
	if (row->max_len)
		drive->info.max_len = row->max_len;
	drive->link.inc_512 = row->in_blocks;
	drive->link.form_known = row->in_blocks;
	return drive;
}

static const struct binding_case probe_cases[] = {
	{ "it has the commands", "none", { { "probe" } } },
	{ "it lacks them", "command-rejected", { { "probe", SECPROTO_INVALID_COMMAND } } },
	{ "a reset is reported first", "none", { { "probe", RESET }, { "probe" } } },
};

KUNIT_ARRAY_PARAM_DESC(probe, probe_cases, name);

static void binding_probes(struct kunit *test)
{
	const struct binding_case *row = test->param_value;
	struct script_drive *drive = binding_begin(test);

	script_expect_end(drive, blk_spdm_link_probe(&drive->link), row->outcome);
}

#define ASK_LIST	"recv 00 0000 512"
#define LIST		"000000000000000200e8"

static const struct binding_case list_cases[] = {
	{ "a list", "none", { { ASK_LIST, OK, LIST } } },
	{ "a list of exact length", "none", { { ASK_LIST, OK, LIST, .resid = true } } },
	{ "success and no data", "empty-reply", { { ASK_LIST } } },
	{ "success and a whole residue", "empty-reply", { { ASK_LIST, .resid = true } } },
	{ "a list cut short", "bad-response", { { ASK_LIST, OK, "000000000000000200", true } } },
	{ "too long a list", "bad-response", { { ASK_LIST, OK, "000000000000ffff00e8" } } },
	{ "an unknown command", "command-rejected", { { ASK_LIST, SECPROTO_INVALID_COMMAND } } },
	{ "NVMe is refused once", "command-rejected", { { ASK_LIST, REFUSED } } },
	{ "ATA is never given INC_512", "command-rejected",
	  { { ASK_LIST, REFUSED } }, SECPROTO_ATA },
	{ "SCSI is tried in blocks", "none",
	  { { ASK_LIST, REFUSED }, { ASK_LIST " blocks", OK, LIST } }, SECPROTO_SCSI },
	{ "and again in bytes, whatever E8h has taken", "none",
	  { { ASK_LIST " blocks", REFUSED }, { ASK_LIST, OK, LIST } }, SECPROTO_SCSI,
	  .in_blocks = true },
	{ "SCSI refuses both forms", "command-rejected",
	  { { ASK_LIST, REFUSED }, { ASK_LIST " blocks", REFUSED } }, SECPROTO_SCSI },
	{ "a failed try leaves nothing in the buffer", "none",
	  { { ASK_LIST, RESET, "ffffffffffffffffffffffff" }, { ASK_LIST, OK, LIST } } },
	{ "eight resets", "none", { { ASK_LIST, RESET, .times = 8 }, { ASK_LIST, OK, LIST } } },
	{ "nine resets", "too-many-restarts", { { ASK_LIST, RESET, .times = 9 } } },
	{ "not ready at first", "none",
	  { { ASK_LIST, SECPROTO_NOT_READY }, { ASK_LIST, OK, LIST } } },
	{ "never ready", "timeout", { { ASK_LIST, SECPROTO_NOT_READY, .endless = true } },
	  .deadline_ms = 500 },
	{ "removed while not ready", "gone", { { ASK_LIST, SECPROTO_NOT_READY, .cut = true } } },
	{ "removed in the driver", "gone", { { ASK_LIST, SECPROTO_GONE } } },
	{ "timed out", "timeout", { { ASK_LIST, SECPROTO_TIMEOUT } } },
	{ "an I/O error", "io-error", { { ASK_LIST, SECPROTO_IO_ERROR } } },
	{ "no memory in the driver", "no-memory", { { ASK_LIST, SECPROTO_NO_MEMORY } } },
};

KUNIT_ARRAY_PARAM_DESC(list, list_cases, name);

static void binding_reads_protocols(struct kunit *test)
{
	const struct binding_case *row = test->param_value;
	struct script_drive *drive = binding_begin(test);
	struct secproto_list list = {};
	int ret = blk_spdm_read_protocols(&drive->link, &list);

	script_expect_end(drive, ret, row->outcome);
	KUNIT_EXPECT_EQ(test, test_bit(0xe8, list.bits), !ret);
}

/* Table 5: DataLength, StorageBindingVersion, ConnParams, reserved, SupportedOperations */
#define DISCOVERY(len, version, params, ops)	len version params "000000" ops
#define DISCOVER(data)				{ { "recv e8 0004 32", OK, data } }
#define USUAL					DISCOVERY("2000", "0010", "00", "22")

static const struct binding_case discovery_cases[] = {
	{ "the mandatory operations", "none", DISCOVER(USUAL), .operations = 0x22 },
	{ "ATA is padded", "none", { { "recv e8 0004 512", OK, USUAL } }, SECPROTO_ATA,
	  .operations = 0x22 },
	{ "a connection that it has", "none", DISCOVER(DISCOVERY("2000", "0010", "03", "66")),
	  .operations = 0x66, .wanted = 2, .connection = 2 },
	{ "a connection that it lacks", "none", DISCOVER(DISCOVERY("2000", "0010", "01", "26")),
	  .operations = 0x26, .wanted = 3, .connection = 1 },
	{ "reserved fields set", "none", DISCOVER("20000010fcffffff22ffffffffffffff"),
	  .operations = 0x22, .wanted = 3 },
	{ "a later and longer revision", "none", DISCOVER(DISCOVERY("0001", "3f1f", "00", "22")),
	  .operations = 0x22 },
	{ "a reset is reported first", "none",
	  { { "recv e8 0004 32", RESET }, { "recv e8 0004 32", OK, USUAL } }, .operations = 0x22 },
	{ "another major version", "no-common-version",
	  DISCOVER(DISCOVERY("2000", "0020", "00", "22")) },
	{ "no SPDM messages", "bad-response", DISCOVER(DISCOVERY("2000", "0010", "00", "46")) },
	{ "operations in the padding", "bad-response",
	  DISCOVER(DISCOVERY("0800", "0010", "00", "22")) },
	{ "a DataLength of zero", "bad-response", DISCOVER(DISCOVERY("0000", "0010", "00", "22")) },
	{ "less than DataLength says", "bad-response",
	  { { "recv e8 0004 32", OK, "2000001000000000", .resid = true } } },
	{ "success and no data", "empty-reply", DISCOVER("") },
	{ "a refusal", "command-rejected", { { "recv e8 0004 32", REFUSED } } },
};

KUNIT_ARRAY_PARAM_DESC(discovery, discovery_cases, name);

static void binding_discovers(struct kunit *test)
{
	const struct binding_case *row = test->param_value;
	struct script_drive *drive = binding_begin(test);
	int ret = blk_spdm_discover(&drive->link, row->wanted);

	script_expect_end(drive, ret, row->outcome);
	if (ret)
		return;
	KUNIT_EXPECT_EQ(test, drive->link.operations, row->operations);
	KUNIT_EXPECT_EQ(test, drive->link.connection, row->connection);
}

/* The binding does not read these, so they have awkward lengths and no meaning. */
#define REQ		"1281010203"
#define RSP		"120104050607"
#define RSP_SIZE	1001

#define SEND(status)	{ "send e8 0014 8", status, REQ }
#define RECV(status)	{ "recv e8 0014 1004", status }
#define RECV_OK		{ "recv e8 0014 1004", OK, RSP }
#define RECVS(status)	{ "recv e8 0014 1004", status, .endless = true }
#define ASK		"recv e8 0008 12"

/* Table 6 */
#define PENDING(flags, len)	{ ASK, OK, "0c000010" flags len }
#define WAITING			PENDING("01000000", "06000000")
#define NOTHING			PENDING("00000000", "00000000")

static const struct binding_case message_cases[] = {
	{ "NVMe pads to dwords", "none", { SEND(OK), RECV_OK } },
	{ "SCSI does not pad", "none",
	  { { "send e8 0014 5", OK, REQ }, { "recv e8 0014 1001", OK, RSP } }, SECPROTO_SCSI },
	{ "ATA pads to blocks", "none",
	  { { "send e8 0014 512", OK, REQ }, { "recv e8 0014 1024", OK, RSP } }, SECPROTO_ATA },
	{ "the connection is in the low bits", "none",
	  { { "send e8 0017 8", OK, REQ }, { "recv e8 000b 12", OK, "0c0000100100000006" },
	    { "recv e8 0017 1004", OK, RSP } },
	  .operations = CAN_ASK, .connection = 3, .unbounded = true },
	{ "a secured message is operation 6", "none",
	  { { "send e8 0019 8", OK, REQ }, { "recv e8 0019 1004", OK, RSP } },
	  .connection = 1, .secured = true },
	{ "no more than the host can transfer", "none",
	  { SEND(OK), { "recv e8 0014 512", OK, RSP } }, .max_len = 1000 },

	{ "SCSI keeps the form that it took", "none",
	  { { "send e8 0014 5", REFUSED, REQ }, { "send e8 0014 512 blocks", OK, REQ },
	    { "recv e8 0014 1024 blocks", OK, RSP } }, SECPROTO_SCSI },
	{ "and tries no other after that", "command-rejected",
	  { { "send e8 0014 5", OK, REQ }, { "recv e8 0014 1001", REFUSED, .endless = true } },
	  SECPROTO_SCSI, .silence = SPDM_DISCARDED },
	{ "refused data is not a matter of form", "command-rejected",
	  { { "send e8 0014 5", SECPROTO_INVALID_PARAMETER, REQ } }, SECPROTO_SCSI },

	{ "a refused request", "command-rejected", { SEND(REFUSED) } },
	{ "a reset before a request", "too-many-restarts", { SEND(RESET) } },
	{ "a request is not repeated", "too-many-restarts", { SEND(SECPROTO_NOT_READY) } },
	{ "but GET_VERSION is", "none", { SEND(RESET), SEND(OK), RECV_OK }, .first = true },
	{ "though not its IF-RECV", "too-many-restarts", { SEND(OK), RECV(RESET) },
	  .operations = CAN_ASK, .first = true },
	{ "nothing is sent after a reset", "too-many-restarts", .was_reset = true },
	{ "but for GET_VERSION", "none", { SEND(OK), RECV_OK }, .first = true, .was_reset = true },
	{ "a reset between the two", "too-many-restarts",
	  { { "send e8 0014 8", OK, REQ, .reset = true } } },
	{ "a refusal during a reset is none", "too-many-restarts",
	  { { "send e8 0014 8", REFUSED, REQ, .reset = true } } },
	{ "an IF-RECV that fails", "io-error", { SEND(OK), RECV(SECPROTO_IO_ERROR) },
	  .operations = CAN_ASK },
	{ "an IF-RECV that times out", "timeout", { SEND(OK), RECV(SECPROTO_TIMEOUT) },
	  .operations = CAN_ASK },
	{ "success and no data", "empty-reply", { SEND(OK), RECVS(OK) },
	  .silence = SPDM_UNANSWERED },
	{ "no data, and then refusals", "empty-reply", { SEND(OK), RECV(OK), RECVS(REFUSED) },
	  .silence = SPDM_UNANSWERED },
	{ "without Pending Info, IF-RECV polls", "none",
	  { SEND(OK), RECV(OK), RECV(REFUSED), RECV_OK } },
	{ "a refusal, and nothing pending", "empty-reply",
	  { SEND(OK), RECV(REFUSED), { ASK, OK, "0c000010", .endless = true } },
	  .operations = CAN_ASK, .silence = SPDM_DISCARDED },
	{ "removed between the two", "gone", { { "send e8 0014 8", OK, REQ, .cut = true } } },

	{ "Pending Info is not read without need", "none", { SEND(OK), RECV_OK },
	  .operations = CAN_ASK },
	{ "nor from a drive that lacks it", "none", { SEND(OK), RECV_OK }, .unbounded = true },
	{ "a late response", "none", { SEND(OK), RECV(OK), NOTHING, NOTHING, WAITING, RECV_OK },
	  .operations = CAN_ASK },
	{ "an IF-RECV refused as too early", "none", { SEND(OK), RECV(REFUSED), WAITING, RECV_OK },
	  .operations = CAN_ASK },
	{ "a response that is announced and never comes", "empty-reply",
	  { SEND(OK), RECV(OK), WAITING, RECV(OK) }, .operations = CAN_ASK },
	{ "a late chunk, while the whole message is announced", "none",
	  { SEND(OK), RECV(REFUSED), PENDING("01000000", "00001000"), RECV(REFUSED),
	    PENDING("01000000", "00001000"), RECV_OK }, .operations = CAN_ASK, .in_chunks = true },
};

KUNIT_ARRAY_PARAM_DESC(message, message_cases, name);

/* For responses of unknown length, from a drive that has Pending Info */
static const struct binding_case pending_cases[] = {
	{ "a short response", "none", { SEND(OK), WAITING, RECV_OK } },
	{ "the longest response", "none",
	  { SEND(OK), PENDING("01000000", "00020100"), { "recv e8 0014 66048", OK, RSP } } },
	{ "one byte more", "message-too-large", { SEND(OK), PENDING("01000000", "01020100") } },
	{ "4 GiB", "message-too-large", { SEND(OK), PENDING("01000000", "ffffffff") } },
	{ "a length without ValidResponse", "none",
	  { SEND(OK), PENDING("feffffff", "ffffffff"), PENDING("ffffffff", "06000000"), RECV_OK } },
	{ "ValidResponse without a length", "bad-response",
	  { SEND(OK), PENDING("01000000", "00000000") } },
	{ "a length in the padding", "bad-response",
	  { SEND(OK), { ASK, OK, "080000100100000006000000" } } },
	{ "success and no data", "empty-reply", { SEND(OK), { ASK } } },
	{ "a reset", "too-many-restarts", { SEND(OK), { ASK, RESET } } },
	{ "a refusal", "command-rejected", { SEND(OK), { ASK, REFUSED } } },
	{ "nothing before the deadline", "timeout",
	  { SEND(OK), { ASK, OK, "0c000010", .endless = true } }, .deadline_ms = 500 },
};

KUNIT_ARRAY_PARAM_DESC(pending, pending_cases, name);

static void binding_exchange(struct kunit *test, u8 operations, bool unbounded)
{
	const struct binding_case *row = test->param_value;
	struct script_drive *drive = binding_begin(test);
	struct spdm_transport *transport = &drive->link.spdm;
	u8 req[sizeof(REQ) / 2], want[sizeof(RSP) / 2];
	struct spdm_buf rsp __free(spdm_buf) = {};
	const struct spdm_transfer xfer = {
		.req = req,
		.req_len = sizeof(req),
		.first = row->first,
		.secured = row->secured,
		.rsp_size = RSP_SIZE,
		.rsp_unbounded = unbounded,
		.in_chunks = row->in_chunks,
		.rsp = &rsp,
	};
	int ret;

	KUNIT_ASSERT_EQ(test, hex2bin(req, REQ, sizeof(req)), 0);
	KUNIT_ASSERT_EQ(test, hex2bin(want, RSP, sizeof(want)), 0);
	drive->link.operations = operations;
	drive->link.connection = row->connection;
	drive->link.epoch += row->was_reset;

	ret = transport->transfer(transport, &xfer);
	script_expect_end(drive, ret, row->outcome);
	KUNIT_EXPECT_EQ(test, transport->silence, row->silence);
	KUNIT_EXPECT_EQ(test, rsp.len >= sizeof(want), !ret);
	if (rsp.len >= sizeof(want))
		KUNIT_EXPECT_MEMEQ(test, rsp.data, want, sizeof(want));
}

static void binding_carries_a_message(struct kunit *test)
{
	const struct binding_case *row = test->param_value;

	binding_exchange(test, row->operations ?: PLAIN, row->unbounded);
}

static void binding_reads_pending_info(struct kunit *test)
{
	binding_exchange(test, CAN_ASK, true);
}

static void binding_sleeps_no_longer_than_the_deadline(struct kunit *test)
{
	static const struct script_step nothing;
	struct script_drive *drive = script_create(test, SECPROTO_NVME, &nothing);
	struct spdm_transport *transport = &drive->link.spdm;
	const ktime_t start = ktime_get();

	script_expect_end(drive, transport->sleep(transport, 20 * USEC_PER_MSEC), "none");
	KUNIT_EXPECT_GE(test, ktime_ms_delta(ktime_get(), start), 20);

	drive->link.deadline = ktime_add_ms(ktime_get(), 20);
	script_expect_end(drive, transport->sleep(transport, U64_MAX), "timeout");
	script_expect_end(drive, blk_spdm_discover(&drive->link, 0), "timeout");
}

static void binding_rations_the_memory_reserves(struct kunit *test)
{
	static const struct script_step steps[] = { { "recv e8 0014 4096", .endless = true }, {} };
	struct script_drive *drive = script_create(test, SECPROTO_NVME, steps);
	const struct blk_spdm_address from = { SECPROTO_SPDM, 0x14 };
	const unsigned int flags = memalloc_noreclaim_save();
	size_t received = 0;
	struct spdm_buf data;

	blk_spdm_link_ration(&drive->link, true);
	while (current->flags & PF_MEMALLOC && received < SZ_8M &&
	       !blk_spdm_if_recv(&drive->link, from, SZ_4K, &data)) {
		received += data.len;
		spdm_buf_free(&data);
	}
	memalloc_noreclaim_restore(flags);
	KUNIT_EXPECT_EQ(test, received, SZ_128K);
}

static struct kunit_case binding_cases[] = {
	KUNIT_CASE_PARAM(binding_probes, probe_gen_params),
	KUNIT_CASE_PARAM(binding_reads_protocols, list_gen_params),
	KUNIT_CASE_PARAM(binding_discovers, discovery_gen_params),
	KUNIT_CASE_PARAM(binding_carries_a_message, message_gen_params),
	KUNIT_CASE_PARAM(binding_reads_pending_info, pending_gen_params),
	KUNIT_CASE(binding_sleeps_no_longer_than_the_deadline),
	KUNIT_CASE(binding_rations_the_memory_reserves),
	{}
};

static struct kunit_suite binding_suite = {
	.name = "blk_spdm_binding",
	.test_cases = binding_cases,
};

kunit_test_suite(binding_suite);
