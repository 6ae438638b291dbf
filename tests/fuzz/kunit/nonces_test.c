// SPDX-License-Identifier: GPL-2.0
/* Replayed responses are refused. */

#include "../../../lib/spdm/wire.h"
#include "params.h"

/* A recording passes only with the host's old random numbers, in each step that draws any. */
static void nonce_defeats_a_replay(struct kunit *test)
{
	static const enum rig_step steps[] = { RIG_ATTEST, RIG_ATTEST_AGAIN, RIG_OPEN };
	const struct rig_profile *profile = test->param_value;
	struct rig_tape *tape = rig_record(profile, false);
	const enum rig_step last = tape->frames[tape->nr_frames - 1].step;
	unsigned int i, fresh;

	for (i = 0; i < ARRAY_SIZE(steps) && steps[i] <= last; i++)
		for (fresh = 0; fresh <= 1; fresh++) {
			struct rig rig;

			rig_begin(&rig, profile, rig_tape_wire);
			rig.tape = bytecursor(tape->data, tape->len);
			KUNIT_EXPECT_EQ(test, rig_run(&rig, steps[i]), 0);
			shim.random += fresh * SZ_1K;
			KUNIT_EXPECT_EQ_MSG(test, !!rig_run(&rig, steps[i] + 1),
					    fresh || profile->impostor, "step %u", steps[i]);
			rig_end(&rig);
		}
	rig_free_tape(tape);
}

/* Another random field of the same request would hide a stale one from the test above. */
static const struct nonce_case {
	const char *name;
	const char *profile;
	u8 code;
	u8 at;
} nonce_cases[] = {
	{ "CHALLENGE", "1.1", SPDM_CHALLENGE, 4 },
	{ "GET_MEASUREMENTS", "1.2", SPDM_GET_MEASUREMENTS, 4 },
	{ "KEY_EXCHANGE", "1.2", SPDM_KEY_EXCHANGE, 8 },
	{ "PSK_EXCHANGE", "1.3-psk", SPDM_PSK_EXCHANGE, 12 },
};

KUNIT_ARRAY_PARAM_DESC(nonce, nonce_cases, name);

static const struct nonce_case *nonce_wanted;
static u64 nonce_seen[SPDM_NONCE_SIZE / sizeof(u64)];

static enum secproto_status nonce_wire(struct rig *rig, const struct secproto_cmd *cmd, size_t *len)
{
	const u8 *request = cmd->buf;

	if (cmd->send && cmd->specific == RIG_MESSAGE && request[1] == nonce_wanted->code)
		memcpy(nonce_seen, request + nonce_wanted->at, sizeof(nonce_seen));
	return rig_live_wire(rig, cmd, len);
}

static void nonce_run_rig(struct kunit *test, u64 random)
{
	struct rig rig;

	rig_begin(&rig, rig_profile(nonce_wanted->profile), nonce_wire);
	rig.drive = rig_create_drive(rig.profile);
	shim.random = random;
	KUNIT_EXPECT_EQ(test, rig_run(&rig, RIG_DONE), 0);
	rig_end(&rig);
}

static void nonce_is_random_throughout(struct kunit *test)
{
	u64 first[ARRAY_SIZE(nonce_seen)];
	unsigned int i;

	nonce_wanted = test->param_value;
	nonce_run_rig(test, 0);
	memcpy(first, nonce_seen, sizeof(first));
	nonce_run_rig(test, SZ_1K);
	for (i = 0; i < ARRAY_SIZE(first); i++)
		KUNIT_EXPECT_NE(test, first[i], nonce_seen[i]);
}

static struct kunit_case nonce_test_cases[] = {
	KUNIT_CASE_PARAM(nonce_is_random_throughout, nonce_gen_params),
	KUNIT_CASE_PARAM(nonce_defeats_a_replay, profile_gen_params),
	{}
};

static struct kunit_suite nonce_suite = {
	.name = "rig_nonces",
	.test_cases = nonce_test_cases,
};

kunit_test_suite(nonce_suite);
