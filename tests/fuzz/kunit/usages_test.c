// SPDX-License-Identifier: GPL-2.0
/* Multi-key drives whose slots have different key usages: which key may stand in for which. */

#include "bus.h"

#define KEYS		"hash=sha256,multi-key=yes,slot1=bench,slot2=bench,key-usage="
#define ONE_DEVICE	",cert-model=alias,fault=one-identity"
#define CHANGING	",fault=changing-measurement"

static const u8 usage_nonce[SPDM_NONCE_SIZE];

/* The results of an attestation, of one with a nonce, of one with a CHALLENGE, and of a session */
static const struct usage_case {
	const char *options;
	u8 slot;
	const char *usual;
	const char *with_nonce;
	const char *challenged;
	const char *session;
} usage_cases[] = {
	{ KEYS "c+m+k", 0, "proved", "signed", "proved", "none" },
	{ KEYS "c+m+k" CHANGING, 0, "proved", "signed", "proved", "none" },
	{ KEYS "c+k+k" CHANGING, 0, "unproved", "cannot-sign", "unproved", "none" },
	{ KEYS "cm+k+k,slot1=other,slot2=empty", 0, "signed", "signed", "signed",
	  "no-sessions" },
	{ KEYS "c+m+k,slot1=other" CHANGING, 0, "unproved", "cannot-sign", "unproved", "none" },
	{ KEYS "cm+k+k,slot1=unsound:bench,slot2=empty", 0, "signed", "signed", "signed",
	  "no-sessions" },
	{ KEYS "cm+k+k,slot1=copy:bench", 0, "signed", "signed", "signed", "bad-signature" },
	{ KEYS "k+c+m", 1, "proved", "signed", "proved", "none" },
	{ KEYS "m+c+k", 0, "signed", "signed", "proved", "no-sessions" },
	{ KEYS "m+c+k" ONE_DEVICE, 0, "signed", "signed", "signed", "no-sessions" },
	{ KEYS "m+c+k,slot1=other" ONE_DEVICE, 0, "signed", "signed", "cannot-sign",
	  "no-sessions" },
	{ KEYS "m+m+k,slot2=other" ONE_DEVICE, 0, "signed", "signed", "cannot-sign",
	  "no-sessions" },
	{ KEYS "cm+k+k,maker=other", 1, "proved", "cannot-sign", "cannot-sign", "none" },
};

KUNIT_ARRAY_PARAM_DESC(usage, usage_cases, options);

static void usage_decides_which_key_signs(struct kunit *test)
{
	const struct usage_case *row = test->param_value;
	struct bus *bus = bus_create(test, row->options);
	struct spdm_attest_args challenged = { .always_challenge = true };

	EXPECT_RESULT(bus, bus_attest(bus), row->usual);
	KUNIT_ASSERT_NOT_NULL(test, bus->rig.evidence);
	KUNIT_EXPECT_EQ(test, bus->rig.evidence->slot, row->slot);
	EXPECT_RESULT(bus, bus_ask(bus, (struct spdm_attest_args){ .nonce = usage_nonce }),
		      row->with_nonce);
	if (strstr(row->options, ONE_DEVICE))
		challenged.held = bus->rig.evidence;
	EXPECT_RESULT(bus, bus_ask(bus, challenged), row->challenged);
	EXPECT_RESULT(bus, bus_use_session(bus), row->session);
	KUNIT_EXPECT_EQ(test, bus->rig.evidence->slot, row->slot);
}

/* The other drive has the attested chain, and not its key. */
static void usage_needs_the_attested_key_to_vouch_for_a_session(struct kunit *test)
{
	struct bus *bus = bus_create(test, KEYS "cm+k+k");

	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	bus_swap_drive(bus, KEYS "cm+k+k,fault=forged");
	bus->sent[SPDM_KEY_EXCHANGE] = 0;
	EXPECT_RESULT(bus, bus_use_session(bus), "bad-signature");
	KUNIT_EXPECT_EQ(test, bus->sent[SPDM_KEY_EXCHANGE], 0);
}

/* Who has a revoked alias key of this drive says that the attested key signs only measurements. */
static void usage_is_not_believed_unsigned(struct kunit *test)
{
	struct bus *bus = bus_create(test, KEYS "any" ONE_DEVICE);

	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	bus_swap_drive(bus, KEYS "m+k+k" ONE_DEVICE);
	EXPECT_RESULT(bus, bus_use_session(bus), "no-sessions");
}

/* Slot 0 was the known one until slot 1's root was trusted, and must now sign for slot 1. */
static const struct old_slot_case {
	const char *options;
	const char *result;
} old_slot_cases[] = {
	{ KEYS "c+m+k,maker=other", "unanchored" },
	{ KEYS "k+cm+k,maker=other", "unanchored" },
	{ KEYS "mk+cm+k,maker=other", "unanchored" },
	{ KEYS "m+cm+k,maker=other", "cannot-sign" },
	{ KEYS "any,maker=other,owner-asym=ecdsa-p384", "unanchored" },
	{ "maker=other,slot1=bench,challenge=no", "cannot-sign" },
};

KUNIT_ARRAY_PARAM_DESC(old_slot, old_slot_cases, options);

static void usage_lets_the_old_slot_sign_for_the_new(struct kunit *test)
{
	const struct old_slot_case *row = test->param_value;
	struct bus *bus = bus_create(test, row->options);
	struct spdm_attest_args args = { .skip_slots = (u8)~BIT(0) };

	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_ASSERT_NOT_NULL(test, bus->rig.evidence);
	args.also_holds = bus->rig.evidence;
	EXPECT_RESULT(bus, bus_ask(bus, args), row->result);

	/* That has not changed how the drive is asked. */
	EXPECT_RESULT(bus, bus_attest(bus), "signed");
	KUNIT_EXPECT_EQ(test, bus->exchanges, 5);
}

static struct kunit_case usage_test_cases[] = {
	KUNIT_CASE_PARAM(usage_decides_which_key_signs, usage_gen_params),
	KUNIT_CASE(usage_needs_the_attested_key_to_vouch_for_a_session),
	KUNIT_CASE(usage_is_not_believed_unsigned),
	KUNIT_CASE_PARAM(usage_lets_the_old_slot_sign_for_the_new, old_slot_gen_params),
	{}
};

static struct kunit_suite usage_suite = {
	.name = "rig_usages",
	.test_cases = usage_test_cases,
};

kunit_test_suite(usage_suite);
