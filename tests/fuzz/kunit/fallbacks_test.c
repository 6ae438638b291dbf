// SPDX-License-Identifier: GPL-2.0
/* Honest drives that need another way to be asked: what that costs, and what is remembered. */

#include "bus.h"

#define UNSIGNED	"measurements=unsigned"
#define BY_INDEX	"fault=by-index-only"
#define CHANGING	"fault=changing-measurement"
#define NO_PROOF	"challenge=no," UNSIGNED
#define OWNER		"maker=other,slot1=bench,owner-asym=ecdsa-p384"

/* The exchanges of the @first attestation, and of the next. No session is tried without one. */
static const struct fallback_case {
	const char *options;
	const char *result;
	unsigned int first;
	unsigned int again;
	const char *session;
} fallback_cases[] = {
	{ "fault=none", "signed", 6, 5, "none" },
	{ "maker=other", "unanchored", 6, 5 },
	{ "maker=other,slot1=another", "unanchored", 7, 6 },
	{ "fault=bad-link-signature", "bad-chain", 5, 5 },

	{ "version=1.0,sessions=no,fault=headless-summary," UNSIGNED, "proved", 7, 6 },
	{ "version=1.1,fault=headless-summary," UNSIGNED, "proved", 7, 6 },
	{ "version=1.2,fault=headless-summary," UNSIGNED, "unproved", 7, 6 },
	{ CHANGING "," UNSIGNED, "unproved", 7, 6, "none" },
	{ CHANGING, "signed", 6, 5 },

	{ "fault=short-digest", "bad-measurements", 6, 6 },
	{ "fault=short-digest,version=1.1," UNSIGNED, "bad-measurements", 7, 7 },
	{ "measurement-hash=sha3-512", "signed", 6, 5 },
	{ "fault=raw-only", "signed", 6, 5 },

	{ "fault=short-length-only,chain-size=2048", "signed", 17, 5 },
	{ "fault=short-length-only,chain-size=2048,version=1.1", "signed", 18, 6 },
	{ "fault=full-length-only", "signed", 11, 5 },
	{ "fault=full-length-only,chain-size=9000,transfer-size=16384,version=1.1",
	  "signed", 12, 6 },
	{ "fault=full-length-only,chain-size=2000,portion=1000", "signed", 12, 5 },

	{ BY_INDEX, "signed", 33, 9, "none" },
	{ BY_INDEX ",version=1.0,sessions=no", "signed", 35, 10 },
	{ BY_INDEX "," UNSIGNED, "proved", 35, 10 },
	{ BY_INDEX "," UNSIGNED "," CHANGING, "unproved", 35, 10 },
	{ BY_INDEX "," CHANGING, "unproved", 33, 40 },
	{ "chunking=no,raw-size=20000", "signed", 12, 5 },

	{ "fault=discarded-request", "signed", 7, 6, "none" },
	{ "fault=discarded-request,pending-info=no,version=1.1", "signed", 9, 8 },
	{ "fault=ignored-request", "signed", 12, 5 },
	{ "fault=ignored-request,pending-info=no", "signed", 12, 5 },
	{ "fault=no-response", "empty-reply", 3, 3 },

	{ OWNER, "signed", 13, 5, "none" },
	{ OWNER ",multi-key=yes", "signed", 13, 5, "none" },
	{ OWNER ",slot1=another", "unanchored", 22, 19 },
	{ OWNER ",slot1=copy:bench", "bad-signature", 13, 13 },
	{ "fault=owned-first-slot,owner-asym=ecdsa-p384", "signed", 11, 5, "none" },
	{ "maker=other,slot1=unsound:bench", "unanchored", 16, 14 },

	{ NO_PROOF, "proved", 10, 7, "none" },
	{ NO_PROOF ",version=1.1,clear-handshake=yes", "proved", 10, 7, "none" },
	{ NO_PROOF "," CHANGING, "unproved", 10, 7 },
	{ NO_PROOF ",measurements=none", "unmeasured", 9, 6, "none" },
	{ NO_PROOF ",fault=forged", "bad-signature", 10, 10 },
	{ NO_PROOF ",sessions=no", "cannot-sign", 2, 2 },
};

KUNIT_ARRAY_PARAM_DESC(fallback, fallback_cases, options);

static unsigned int fallback_count_blocks(const struct spdm_buf *blocks)
{
	struct bytecursor record = bytecursor(blocks->data, blocks->len);
	struct spdm_measurement m;
	unsigned int count = 0;

	while (spdm_next_measurement(&record, &m))
		count++;
	return count;
}

static void fallback_is_found_and_remembered(struct kunit *test)
{
	const struct fallback_case *row = test->param_value;
	struct bus *bus = bus_create(test, row->options);
	const struct spdm_evidence *evidence;

	EXPECT_RESULT(bus, bus_attest(bus), row->result);
	KUNIT_EXPECT_EQ(test, bus->exchanges, row->first);
	EXPECT_RESULT(bus, bus_attest(bus), row->result);
	KUNIT_EXPECT_EQ(test, bus->exchanges, row->again);

	evidence = bus->rig.evidence;
	if (evidence && strcmp(row->result, "unmeasured"))
		KUNIT_EXPECT_GE(test, fallback_count_blocks(&evidence->record) +
				      fallback_count_blocks(&evidence->unproved), 4);
	if (evidence && row->session)
		EXPECT_RESULT(bus, bus_use_session(bus), row->session);
}

/* What the host has learnt from a drive with @before does not suit one with @after. */
static const struct memory_case {
	const char *before;
	const char *after;
} memory_cases[] = {
	{ "fault=full-length-only", "fault=short-length-only,identity=other" },
	{ BY_INDEX, "raw-size=100" },
	{ BY_INDEX ",raw-size=100", BY_INDEX },
	{ BY_INDEX, CHANGING },
	{ OWNER, "fault=none" },
	{ OWNER, OWNER ",maker=bench,slot1=other" },
	{ NO_PROOF, "version=1.0,sessions=no" },
};

static void memory_describe(const struct memory_case *row, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s, then %s", row->before, row->after);
}

KUNIT_ARRAY_PARAM(memory, memory_cases, memory_describe);

static void fallback_that_is_remembered_condemns_no_drive(struct kunit *test)
{
	const struct memory_case *row = test->param_value;
	struct bus *bus = bus_create(test, row->before);

	bus_attest(bus);
	KUNIT_ASSERT_NOT_NULL(test, bus->rig.evidence);
	bus_swap_drive(bus, row->after);
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, fallback_count_blocks(&bus->rig.evidence->record),
			4 + !!strstr(row->after, "raw-size"));
}

static void fallback_keeps_the_length_for_the_next_chain(struct kunit *test)
{
	struct bus *bus = bus_create(test, "fault=full-length-only");

	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	bus_swap_drive(bus, "fault=full-length-only,identity=other");
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, bus->sent[SPDM_GET_CERTIFICATE], 1);
}

static void fallback_is_not_learnt_from_a_failure(struct kunit *test)
{
	struct bus *bus = bus_create(test, BY_INDEX ",fault=forged");

	EXPECT_RESULT(bus, bus_attest(bus), "bad-signature");
	bus_swap_drive(bus, "");
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, bus->exchanges, 6);
}

/* The emulated drive keeps the real time, and the host the shim's. */
#define SLOW_MS		1000

static ktime_t slow_ready_at;
static bool slow_cancels, slow_has_cancelled;

/* A drive that needs nearly all of its CT for a signature. */
static enum secproto_status slow_wire(struct rig *rig, const struct secproto_cmd *cmd, size_t *len)
{
	const struct bus *bus = container_of(rig, struct bus, rig);
	const u8 code = bus->request.code;

	if (cmd->specific != RIG_MESSAGE)
		return rig_live_wire(rig, cmd, len);
	if (cmd->send) {
		slow_has_cancelled = false;
		slow_ready_at = code == SPDM_GET_MEASUREMENTS || code == SPDM_KEY_EXCHANGE ?
				ktime_add_ms(shim.now, SLOW_MS) : 0;
	} else if (shim.now < slow_ready_at || slow_has_cancelled) {
		slow_has_cancelled = slow_cancels;
		return SECPROTO_OK;
	}
	return rig_live_wire(rig, cmd, len);
}

static void fallback_polls_a_slow_drive_without_pending_info(struct kunit *test)
{
	struct bus *bus = bus_create(test, "pending-info=no");

	bus->wire = slow_wire;
	slow_cancels = false;
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, bus->exchanges, 6);
}

static void fallback_waits_for_a_drive_that_may_not_be_polled(struct kunit *test)
{
	struct bus *bus = bus_create(test, "pending-info=no");

	bus->wire = slow_wire;
	slow_cancels = true;
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, bus->sent[SPDM_GET_VERSION], 3);
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, bus->exchanges, 5);
	EXPECT_RESULT(bus, bus_use_session(bus), "none");

	/* With less time than all those waits take, they are given up. */
	bus->wire = rig_live_wire;
	bus->profile.timeout_ms = SLOW_MS;
	EXPECT_RESULT(bus, bus_attest(bus), "timeout");
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
}

static unsigned int lying_left;

/* Carries out every other GET_CERTIFICATE, and then denies having had it. */
static enum secproto_status lying_wire(struct rig *rig, const struct secproto_cmd *cmd, size_t *len)
{
	const struct bus *bus = container_of(rig, struct bus, rig);
	const enum secproto_status status = rig_live_wire(rig, cmd, len);

	if (cmd->send || cmd->specific != RIG_MESSAGE || !lying_left ||
	    bus->request.code != SPDM_GET_CERTIFICATE || !(bus->sent[SPDM_GET_CERTIFICATE] % 2))
		return status;
	lying_left--;
	return SECPROTO_INVALID_FIELD;
}

/* The request is then twice in the drive's M1, and once in the host's. */
static void fallback_blames_no_signature_after_a_resend(struct kunit *test)
{
	struct bus *bus = bus_create(test, "version=1.1,pending-info=no");

	bus->wire = lying_wire;
	lying_left = UINT_MAX;
	EXPECT_RESULT(bus, bus_attest(bus), "empty-reply");
	lying_left = 1;
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, bus->sent[SPDM_GET_VERSION], 2);
}

static void fallback_ends_the_handshake_of_a_proof(struct kunit *test)
{
	struct bus *bus = bus_create(test, NO_PROOF ",fault=forged-key-exchange,strikes=once");

	EXPECT_RESULT(bus, bus_attest(bus), "bad-signature");
	KUNIT_EXPECT_EQ(test, bus->request.code, SPDM_GET_VERSION);
	EXPECT_RESULT(bus, bus_attest(bus), "proved");
	KUNIT_EXPECT_EQ(test, bus->request.code, SPDM_GET_VERSION);
}

static void reset_after_the_proof(struct bus *bus, u8 *response)
{
	if (response[1] == TO(KEY_EXCHANGE) && bus->sent[SPDM_KEY_EXCHANGE] == 1)
		bus->rig.link.epoch++;
}

/* Else the last GET_VERSION would pass the proof off as one of the new epoch. */
static void fallback_proves_again_after_a_reset_before_that(struct kunit *test)
{
	struct bus *bus = bus_create(test, NO_PROOF);

	bus->edit = reset_after_the_proof;
	EXPECT_RESULT(bus, bus_attest(bus), "proved");
	KUNIT_EXPECT_EQ(test, bus->sent[SPDM_KEY_EXCHANGE], 2);
}

static struct kunit_case fallback_test_cases[] = {
	KUNIT_CASE_PARAM(fallback_is_found_and_remembered, fallback_gen_params),
	KUNIT_CASE_PARAM(fallback_that_is_remembered_condemns_no_drive, memory_gen_params),
	KUNIT_CASE(fallback_keeps_the_length_for_the_next_chain),
	KUNIT_CASE(fallback_is_not_learnt_from_a_failure),
	KUNIT_CASE(fallback_polls_a_slow_drive_without_pending_info),
	KUNIT_CASE(fallback_waits_for_a_drive_that_may_not_be_polled),
	KUNIT_CASE(fallback_blames_no_signature_after_a_resend),
	KUNIT_CASE(fallback_ends_the_handshake_of_a_proof),
	KUNIT_CASE(fallback_proves_again_after_a_reset_before_that),
	{}
};

static struct kunit_suite fallback_suite = {
	.name = "rig_fallbacks",
	.test_cases = fallback_test_cases,
};

kunit_test_suite(fallback_suite);
