// SPDX-License-Identifier: GPL-2.0
/* The keys of an established session: when they are replaced, and when they are wiped. */

#include "peer.h"

KUNIT_ARRAY_PARAM_DESC(peer_form, peer_forms, name);

static void keys_are_updated_at_the_limit(struct kunit *test)
{
	struct peer *peer = peer_create(test, test->param_value);
	struct spdm_session *session = peer->session;
	unsigned int i;

	session->records_per_key = 8;
	for (i = 0; i < 7; i++)
		ASSERT_OK(peer->mock, peer_echo(peer));
	KUNIT_EXPECT_EQ(test, session->info.key_updates, 0);

	/* Each update takes two records of the response keys, which leaves five. */
	for (i = 0; i < 11; i++)
		ASSERT_OK(peer->mock, peer_echo(peer));
	KUNIT_EXPECT_EQ(test, session->info.key_updates, 3);
	KUNIT_EXPECT_EQ(test, peer->most_per_key, 8);

	session->records_per_key = SPDM_MAX_RECORDS_PER_KEY;
	peer_skip_to(peer, SPDM_MAX_RECORDS_PER_KEY - 1);
	ASSERT_OK(peer->mock, peer_echo(peer));
	KUNIT_EXPECT_EQ(test, session->info.key_updates, 4);
	KUNIT_EXPECT_EQ(test, peer->most_per_key, SPDM_MAX_RECORDS_PER_KEY);
}

static void keys_that_cannot_be_updated_wear_out(struct kunit *test)
{
	struct peer *peer = peer_create(test, &peer_forms[STANDARD]);

	peer->session->conn->caps &= ~SPDM_KEY_UPD_CAP;
	EXPECT_OUTCOME(peer->mock, spdm_session_update_keys(peer->session), "no-sessions");
	peer_skip_to(peer, SPDM_MAX_RECORDS_PER_KEY - 2);
	KUNIT_EXPECT_TRUE(test, spdm_session_is_usable(peer->session));
	ASSERT_OK(peer->mock, peer_echo(peer));
	KUNIT_EXPECT_FALSE(test, spdm_session_is_usable(peer->session));

	/* A caller that ignores spdm_session_is_usable() hits the hard limit. */
	peer_skip_to(peer, 2 * SPDM_MAX_RECORDS_PER_KEY);
	EXPECT_OUTCOME(peer->mock, peer_echo(peer), "session-ended");
	KUNIT_EXPECT_EQ(test, peer->records, 1);
}

/* @script is the peer's first answer, which comes under the keys that it has. */
static const struct script_case update_cases[] = {
	{ "Busy", "none", "127f0300" },
	{ "a refusal", "drive-error", "127f0400" },
	{ "DecryptError", "bad-record", "127f0600" },
	{ "an ACK under the old keys", "bad-response", "12690207" },
};

KUNIT_ARRAY_PARAM_DESC(update, update_cases, name);

static void keys_update_meets(struct kunit *test)
{
	const struct script_case *row = test->param_value;
	struct peer *peer = peer_create(test, &peer_forms[STANDARD]);
	const struct blob req = hex(test, "12e90207");
	int ret;

	/* The mock lets a sleep pass only while its recording lasts. */
	mock_continue(peer->mock, "sleep: 1000");
	peer->answer = row->script;
	ret = spdm_request(peer->session->conn, req.data, req.len);
	EXPECT_OUTCOME(peer->mock, ret, row->outcome);
	if (!ret)
		EXPECT_OUTCOME(peer->mock, peer_echo(peer), "none");
	if (ret == -EBADMSG)
		peer_expect_ended(peer);
}

static void keys_are_wiped_by_a_failed_update(struct kunit *test)
{
	struct peer *peer = peer_create(test, &peer_forms[STANDARD]);

	peer->answer = "127f0400";
	EXPECT_OUTCOME(peer->mock, spdm_session_update_keys(peer->session), "drive-error");
	peer_expect_ended(peer);
}

static void keys_outlast_a_refusal_of_get_digests(struct kunit *test)
{
	struct peer *peer = peer_create(test, &peer_forms[STANDARD]);

	peer->session->info.heartbeat_period = 0;
	peer->session->conn->version = SPDM_V11;
	peer->answer = "117f0400";
	EXPECT_OUTCOME(peer->mock, spdm_session_heartbeat(peer->session), "none");
	EXPECT_OUTCOME(peer->mock, peer_echo(peer), "none");
}

static void keys_are_wiped_by_end_session(struct kunit *test)
{
	struct peer *peer = peer_create(test, &peer_forms[STANDARD]);

	EXPECT_OUTCOME(peer->mock, spdm_session_heartbeat(peer->session), "none");
	EXPECT_OUTCOME(peer->mock, spdm_session_end(peer->session), "none");
	KUNIT_EXPECT_EQ(test, peer->records, 2);
	peer_expect_ended(peer);
}

static struct kunit_case keys_cases[] = {
	KUNIT_CASE_PARAM(keys_are_updated_at_the_limit, peer_form_gen_params),
	KUNIT_CASE(keys_that_cannot_be_updated_wear_out),
	KUNIT_CASE_PARAM(keys_update_meets, update_gen_params),
	KUNIT_CASE(keys_are_wiped_by_a_failed_update),
	KUNIT_CASE(keys_outlast_a_refusal_of_get_digests),
	KUNIT_CASE(keys_are_wiped_by_end_session),
	{}
};

static struct kunit_suite keys_suite = {
	.name = "blk_spdm_keys",
	.test_cases = keys_cases,
};

kunit_test_suite(keys_suite);
