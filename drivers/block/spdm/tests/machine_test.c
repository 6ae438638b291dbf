// SPDX-License-Identifier: GPL-2.0
/* The machine's times and names, which the walk takes no notice of. */

#include <kunit/test.h>

#include "world.h"

static void machine_attention(struct world *w)
{
	world_reset(w, BLK_SPDM_EV_RESET, BLK_SPDM_UNIT_ATTENTION);
}

/* Returns the backoff in ms of the attestation that a reset causes, and runs that. */
static s64 machine_backoff(struct world *w)
{
	s64 ms;

	machine_attention(w);
	ms = w->m.phase == BLK_SPDM_BACKOFF ? ktime_ms_delta(w->m.deadline, w->env.now) : 0;
	world_attest(w);
	return ms;
}

/* The attempt is stuck in a command at its deadline, and the driver then resets the drive. */
static void machine_stall(struct world *w)
{
	world_step(w, blk_spdm_event(CLAIM));
	w->env.busy = true;
	world_wait_for_deadline(w);
	world_reset(w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_LUN_RESET);
	w->env.busy = false;
	world_reset_end(w);
}

static void machine_gives_way_to_a_scan(struct kunit *test)
{
	struct world w;

	world_init(&w, BLK_SPDM_POLICY_REPORT);
	world_step(&w, blk_spdm_event(START, .delay_ms = 500));
	world_wait(&w, 499);
	EXPECT_PHASE(&w, BACKOFF);
	KUNIT_EXPECT_EQ(test, world_step(&w, blk_spdm_event(HASTEN)), BLK_SPDM_DO_QUEUE);
	KUNIT_EXPECT_EQ(test, w.m.trigger, BLK_SPDM_PROBE);
	KUNIT_EXPECT_EQ(test, ktime_ms_delta(w.m.deadline, w.env.now), WORLD_TIMEOUT_MS);
}

static void machine_backs_off_from_failures(struct kunit *test)
{
	static const s64 waits[] = { 125, 250, 500, 1000, 2000, 4000, 8000, 16000, 32000, 32000 };
	struct world w;
	unsigned int i;

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_FORGED);
	for (i = 0; i < 8; i++)
		KUNIT_EXPECT_EQ(test, machine_backoff(&w), 0);
	for (i = 0; i < ARRAY_SIZE(waits); i++)
		KUNIT_EXPECT_EQ(test, machine_backoff(&w), waits[i]);

	/* Ten seconds after the verdict, ten of the sixteen attempts are earned back. */
	world_wait(&w, 10 * MSEC_PER_SEC);
	KUNIT_EXPECT_EQ(test, machine_backoff(&w), 0);
}

static void machine_ends_a_backoff_for_a_user(struct kunit *test)
{
	const struct blk_spdm_event events[] = {
		blk_spdm_event(REQUEST),
		blk_spdm_event(RESET, .reset = { BLK_SPDM_RESUME }),
		blk_spdm_event(RESET_BEGIN, .reset = { BLK_SPDM_LUN_RESET, true }),
	};
	unsigned int i, round;
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_FORGED);
	for (i = 0; i < ARRAY_SIZE(events); i++) {
		for (round = 0; round < 12; round++)
			machine_backoff(&w);
		world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_LUN_RESET);
		world_reset_end(&w);
		EXPECT_PHASE(&w, BACKOFF);

		world_step(&w, events[i]);
		world_reset_end(&w);
		EXPECT_PHASE(&w, QUEUED);
		world_attest(&w);
	}
}

static void machine_paces_a_drive_that_proves_itself(struct kunit *test)
{
	struct world w;
	unsigned int i;

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_GENUINE);
	for (i = 0; i < 8; i++)
		KUNIT_EXPECT_EQ(test, machine_backoff(&w), 0);
	KUNIT_EXPECT_EQ(test, machine_backoff(&w), 125);
	for (i = 0; i < 100; i++)
		KUNIT_EXPECT_EQ(test, machine_backoff(&w), 250);
	world_wait(&w, 9 * MSEC_PER_SEC);
	KUNIT_EXPECT_EQ(test, machine_backoff(&w), 0);
}

static void machine_charges_no_request(struct kunit *test)
{
	struct world w;
	unsigned int i;

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_FORGED);
	for (i = 0; i < 20; i++) {
		world_step(&w, blk_spdm_event(REQUEST));
		world_attest(&w);
	}
	KUNIT_EXPECT_EQ(test, machine_backoff(&w), 0);
}

static void machine_repeats_an_attestation_that_began_before_a_request(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	world_step(&w, blk_spdm_event(REQUEST));
	world_step(&w, blk_spdm_event(REQUEST));
	world_attest(&w);
	EXPECT_PHASE(&w, IDLE);

	world_step(&w, blk_spdm_event(REQUEST));
	world_step(&w, blk_spdm_event(CLAIM));
	world_step(&w, blk_spdm_event(REQUEST));
	w.actions = 0;
	world_attest(&w);
	EXPECT_PHASE(&w, QUEUED);
	EXPECT_GATE(&w, OPEN);
	KUNIT_EXPECT_EQ(test, w.actions, BLK_SPDM_DO_QUEUE);
}

static void machine_names_the_strongest_reset(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_CONTROLLER_RESET);
	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_RECONNECT);
	world_reset_end(&w);
	machine_attention(&w);
	KUNIT_EXPECT_EQ(test, w.m.trigger, BLK_SPDM_RECONNECT);
	world_attest(&w);

	machine_attention(&w);
	KUNIT_EXPECT_EQ(test, w.m.trigger, BLK_SPDM_UNIT_ATTENTION);
	world_reset(&w, BLK_SPDM_EV_RESET, BLK_SPDM_POWER_ON);
	KUNIT_EXPECT_EQ(test, w.m.trigger, BLK_SPDM_POWER_ON);
}

static void machine_attests_on_a_timer(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	KUNIT_EXPECT_EQ(test, w.m.deadline, BLK_SPDM_NEVER);
	w.env.interval = 5;
	world_step(&w, blk_spdm_event(INTERVAL));

	w.env.runtime_suspended = true;
	world_wait(&w, 5000);
	w.env.runtime_suspended = false;
	world_wait(&w, 4999);
	EXPECT_PHASE(&w, IDLE);
	world_wait(&w, 1);
	EXPECT_PHASE(&w, QUEUED);
	EXPECT_GATE(&w, OPEN);
	KUNIT_EXPECT_EQ(test, w.m.trigger, BLK_SPDM_TIMER);
}

static void machine_leaves_an_inert_drive_alone(struct kunit *test)
{
	const struct blk_spdm_outcome inert = { BLK_SPDM_STATE_UNSUPPORTED, .inert = true };
	struct world w;

	world_init(&w, BLK_SPDM_POLICY_ENFORCE);
	w.env.interval = 5;
	world_step(&w, blk_spdm_event(START));
	world_step(&w, blk_spdm_event(RESULT, .outcome = inert));
	world_decide(&w, BLK_SPDM_ACCESS_ALLOWED);

	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_LUN_RESET);
	world_reset_end(&w);
	EXPECT_GATE(&w, OPEN);
	KUNIT_EXPECT_TRUE(test, w.m.expects_attention);
	KUNIT_EXPECT_EQ(test, w.m.deadline, BLK_SPDM_NEVER);
}

static void machine_stops_the_hold_during_a_reset(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	w.env.timeout_ms = 2 * WORLD_HOLD_MS;
	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_CONTROLLER_RESET);
	world_wait(&w, 10 * WORLD_HOLD_MS);
	EXPECT_PHASE(&w, RESETTING);
	EXPECT_GATE(&w, HELD);

	world_reset_end(&w);
	world_wait(&w, WORLD_HOLD_MS - 1);
	EXPECT_GATE(&w, HELD);
	world_wait(&w, 1);
	EXPECT_GATE(&w, SHUT);
	world_attest(&w);
	EXPECT_GATE(&w, OPEN);
}

/* The deadline of a request passes during a reset, or just after its end. */
static void machine_blames_no_drive_for_a_reset(struct kunit *test)
{
	unsigned int after;
	struct world w;

	for (after = 0; after < 2; after++) {
		world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
		world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_RECONNECT);
		world_step(&w, blk_spdm_event(REQUEST));
		world_step(&w, blk_spdm_event(CLAIM));
		if (after)
			world_reset_end(&w);
		world_wait_for_deadline(&w);
		KUNIT_EXPECT_EQ(test, w.m.standing.last_state, BLK_SPDM_STATE_FAILED);
		EXPECT_GATE(&w, HELD);

		world_reset_end(&w);
		KUNIT_EXPECT_TRUE(test, blk_spdm_is_due(&w.m));
		world_attest(&w);
		EXPECT_GATE(&w, OPEN);
	}
}

/* The proof is reported during the reset, or just after its end. */
static void machine_takes_no_proof_that_was_heard_during_a_reset(struct kunit *test)
{
	unsigned int after;
	struct world w;

	for (after = 0; after < 2; after++) {
		world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
		world_step(&w, blk_spdm_event(REQUEST));
		world_step(&w, blk_spdm_event(CLAIM));
		world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_RECONNECT);
		world_hear(&w);
		if (after)
			world_reset_end(&w);
		world_conclude(&w);
		world_reset_end(&w);
		EXPECT_GATE(&w, HELD);
	}
}

static void machine_tries_again_after_a_reset_of_another_cause(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_GENUINE);
	world_step(&w, blk_spdm_event(REQUEST));
	machine_stall(&w);
	world_wait_for_deadline(&w);
	machine_stall(&w);
	EXPECT_PHASE(&w, IDLE);

	/* That reset's UNIT ATTENTION, and the recovery of a neighbour that hangs too */
	machine_attention(&w);
	world_reset(&w, BLK_SPDM_EV_RESET, BLK_SPDM_HOST_RESET);
	machine_attention(&w);
	EXPECT_PHASE(&w, IDLE);
	machine_attention(&w);
	EXPECT_PHASE(&w, QUEUED);
}

static void machine_outlasts_one_outage(struct kunit *test)
{
	struct world w;

	/* A failure before a reset of another cause does not count against the retries. */
	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_GENUINE);
	world_step(&w, blk_spdm_event(REQUEST));
	world_fail(&w, SPDM_IO_ERROR);
	machine_attention(&w);

	w.env.busy = true;
	machine_attention(&w);
	world_fail(&w, SPDM_IO_ERROR);
	world_wait_for_deadline(&w);
	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_RECONNECT);
	w.env.busy = false;
	world_wait_for_deadline(&w);
	world_reset_end(&w);
	KUNIT_EXPECT_TRUE(test, blk_spdm_is_due(&w.m));
}

static void machine_waits_for_the_end_of_a_download(struct kunit *test)
{
	const struct blk_spdm_event segment =
		blk_spdm_event(RESET_BEGIN, .reset = { BLK_SPDM_FIRMWARE, true });
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	/* I/O does not hurry a segment that is with the drive. */
	world_step(&w, segment);
	world_step(&w, blk_spdm_event(RESET_END, .delay_ms = 10 * BLK_SPDM_QUIET_MS));
	world_step(&w, blk_spdm_event(DEMAND));
	world_wait(&w, 2 * BLK_SPDM_QUIET_MS);
	EXPECT_PHASE(&w, RESETTING);

	world_step(&w, segment);
	world_step(&w, blk_spdm_event(RESET_END, .delay_ms = BLK_SPDM_QUIET_MS));
	world_wait(&w, BLK_SPDM_QUIET_MS - 1);
	EXPECT_PHASE(&w, RESETTING);
	EXPECT_GATE(&w, HELD);
	world_wait(&w, 1);
	EXPECT_PHASE(&w, QUEUED);
	world_attest(&w);

	world_step(&w, segment);
	world_step(&w, blk_spdm_event(RESET_END, .delay_ms = BLK_SPDM_QUIET_MS));
	world_step(&w, blk_spdm_event(DEMAND));
	world_wait(&w, 500);
	EXPECT_PHASE(&w, QUEUED);
}

static void machine_keeps_its_timers_through_resets(struct kunit *test)
{
	struct world w;

	world_init(&w, BLK_SPDM_POLICY_REPORT);
	w.env.interval = 5;
	world_step(&w, blk_spdm_event(START, .delay_ms = 500));
	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_CONTROLLER_RESET);
	world_wait(&w, 499);
	world_reset_end(&w);
	world_wait(&w, 1);
	EXPECT_PHASE(&w, QUEUED);
	KUNIT_EXPECT_EQ(test, w.m.trigger, BLK_SPDM_PROBE);

	machine_stall(&w);
	world_wait_for_deadline(&w);
	machine_stall(&w);
	world_wait(&w, 4000);
	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_BUS_RESET);
	world_reset_end(&w);
	world_wait(&w, 1000);
	EXPECT_PHASE(&w, QUEUED);
	KUNIT_EXPECT_EQ(test, w.m.trigger, BLK_SPDM_TIMER);
}

static void machine_skips_epoch_zero(struct kunit *test)
{
	struct world w;

	world_init(&w, BLK_SPDM_POLICY_ENFORCE);
	w.m.epoch = U32_MAX;
	machine_attention(&w);
	KUNIT_EXPECT_FALSE(test, blk_spdm_is_current(&w.m));
}

static void machine_is_still_when_dead(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	world_step(&w, blk_spdm_event(REMOVE));
	KUNIT_EXPECT_EQ(test, world_step(&w, blk_spdm_event(REQUEST)), 0);
	EXPECT_PHASE(&w, DEAD);
	/* The LUNs that follow it cannot learn of a reset from it. */
	EXPECT_GATE(&w, HELD);
}

/* @first is allowed, and @next is there after a reset. */
static const struct allowance_case {
	const char *name;
	enum blk_spdm_policy policy;
	enum world_drive first;
	enum world_drive next;
	enum blk_spdm_access access;
} allowance_cases[] = {
#define ROW(name, policy, first, next, access) \
	{ name, BLK_SPDM_POLICY_##policy, WORLD_##first, WORLD_##next, BLK_SPDM_ACCESS_##access }
	ROW("the same drive", USERSPACE, GENUINE, GENUINE, ALLOWED),
	ROW("other firmware", USERSPACE, GENUINE, UPDATED, HELD),
	ROW("other firmware under enforce", ENFORCE, GENUINE, UPDATED, ALLOWED),
	ROW("another drive", USERSPACE, GENUINE, OTHER, HELD),
	ROW("another drive under enforce", ENFORCE, GENUINE, OTHER, DENIED),
	ROW("no SPDM any more", ENFORCE, GENUINE, PLAIN, HELD),
	ROW("still no SPDM", ENFORCE, PLAIN, PLAIN, ALLOWED),
	ROW("a proof at last", USERSPACE, PLAIN, GENUINE, HELD),
	ROW("a second failure", ENFORCE, FORGED, FORGED, DENIED),
	ROW("no SPDM after a failure", ENFORCE, FORGED, PLAIN, DENIED),
#undef ROW
};

KUNIT_ARRAY_PARAM_DESC(allowance, allowance_cases, name);

static void policy_keeps_an_allowance(struct kunit *test)
{
	const struct allowance_case *row = test->param_value;
	struct world w;

	world_begin(&w, row->policy, row->first);
	world_decide(&w, BLK_SPDM_ACCESS_ALLOWED);
	w.slot = row->next;
	machine_attention(&w);
	EXPECT_GATE(&w, HELD);
	world_attest(&w);
	KUNIT_EXPECT_EQ(test, w.m.access, row->access);
}

static void policy_forgets_an_allowance_only_on_proof(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_USERSPACE, WORLD_GENUINE);
	world_decide(&w, BLK_SPDM_ACCESS_ALLOWED);
	world_step(&w, blk_spdm_event(REQUEST));
	world_fail(&w, SPDM_IO_ERROR);
	world_wait(&w, WORLD_HOLD_MS);
	EXPECT_GATE(&w, SHUT);
	machine_backoff(&w);
	EXPECT_GATE(&w, OPEN);

	w.slot = WORLD_OTHER;
	machine_backoff(&w);
	w.slot = WORLD_GENUINE;
	machine_backoff(&w);
	KUNIT_EXPECT_EQ(test, w.m.access, BLK_SPDM_ACCESS_HELD);
	KUNIT_EXPECT_EQ(test, world_pin(&w), BLK_SPDM_PIN_ALLOWED);
}

static void policy_compares_roots_and_identities(struct kunit *test)
{
	struct spdm_evidence evidence = *world_evidence(WORLD_GENUINE);
	const struct blk_spdm_verdict verdict = {
		.state = BLK_SPDM_STATE_AUTHENTICATED,
		.evidence = &evidence,
	};
	const struct blk_spdm_subject subject = { verdict.state, world_evidence(WORLD_GENUINE) };
	struct spdm_chain chain = *evidence.chain;

	evidence.chain = &chain;
	KUNIT_EXPECT_EQ(test, blk_spdm_match(&subject, &verdict), BLK_SPDM_MATCH_ALL);
	chain.root = "another maker";
	KUNIT_EXPECT_EQ(test, blk_spdm_match(&subject, &verdict), BLK_SPDM_MATCH_NONE);
	evidence = *world_evidence(WORLD_OTHER);
	KUNIT_EXPECT_EQ(test, blk_spdm_match(&subject, &verdict), BLK_SPDM_MATCH_NONE);
}

static void policy_matches_no_unproved_measurements(struct kunit *test)
{
	struct spdm_evidence proved = *world_evidence(WORLD_GENUINE), unproved;
	struct blk_spdm_verdict verdict = { .state = BLK_SPDM_STATE_AUTHENTICATED };
	struct blk_spdm_subject subject = { verdict.state };
	u8 block[4] = {};
	int i;

	/* Neither has a proved measurement, so those cannot tell them apart. */
	proved.record = (struct spdm_buf){};
	unproved = proved;
	unproved.unproved = (struct spdm_buf){ .data = block, .len = sizeof(block) };
	for (i = 0; i < 4; i++) {
		subject.evidence = i & 1 ? &unproved : &proved;
		verdict.evidence = i & 2 ? &unproved : &proved;
		KUNIT_EXPECT_EQ(test, blk_spdm_match(&subject, &verdict),
				i ? BLK_SPDM_MATCH_IDENTITY : BLK_SPDM_MATCH_ALL);
	}
}

static void policy_changes(struct kunit *test)
{
	struct world w;

	/* The daemon may have to be read from a drive that is in good use. */
	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_GENUINE);
	world_step(&w, blk_spdm_event(POLICY, .policy = BLK_SPDM_POLICY_USERSPACE));
	EXPECT_GATE(&w, OPEN);

	world_decide(&w, BLK_SPDM_ACCESS_DENIED);
	world_step(&w, blk_spdm_event(POLICY, .policy = BLK_SPDM_POLICY_ENFORCE));
	machine_attention(&w);
	EXPECT_GATE(&w, SHUT);
	world_attest(&w);
	world_step(&w, blk_spdm_event(POLICY, .policy = BLK_SPDM_POLICY_REPORT));
	world_step(&w, blk_spdm_event(POLICY, .policy = BLK_SPDM_POLICY_ENFORCE));
	EXPECT_GATE(&w, OPEN);

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_PLAIN);
	world_step(&w, blk_spdm_event(POLICY, .policy = BLK_SPDM_POLICY_USERSPACE));
	EXPECT_GATE(&w, HELD);
}

static struct kunit_case machine_cases[] = {
	KUNIT_CASE(machine_gives_way_to_a_scan),
	KUNIT_CASE(machine_backs_off_from_failures),
	KUNIT_CASE(machine_ends_a_backoff_for_a_user),
	KUNIT_CASE(machine_paces_a_drive_that_proves_itself),
	KUNIT_CASE(machine_charges_no_request),
	KUNIT_CASE(machine_repeats_an_attestation_that_began_before_a_request),
	KUNIT_CASE(machine_names_the_strongest_reset),
	KUNIT_CASE(machine_attests_on_a_timer),
	KUNIT_CASE(machine_leaves_an_inert_drive_alone),
	KUNIT_CASE(machine_stops_the_hold_during_a_reset),
	KUNIT_CASE(machine_blames_no_drive_for_a_reset),
	KUNIT_CASE(machine_takes_no_proof_that_was_heard_during_a_reset),
	KUNIT_CASE(machine_waits_for_the_end_of_a_download),
	KUNIT_CASE(machine_tries_again_after_a_reset_of_another_cause),
	KUNIT_CASE(machine_outlasts_one_outage),
	KUNIT_CASE(machine_keeps_its_timers_through_resets),
	KUNIT_CASE(machine_skips_epoch_zero),
	KUNIT_CASE(machine_is_still_when_dead),
	KUNIT_CASE_PARAM(policy_keeps_an_allowance, allowance_gen_params),
	KUNIT_CASE(policy_forgets_an_allowance_only_on_proof),
	KUNIT_CASE(policy_compares_roots_and_identities),
	KUNIT_CASE(policy_matches_no_unproved_measurements),
	KUNIT_CASE(policy_changes),
	{}
};

static struct kunit_suite machine_suite = {
	.name = "blk_spdm_machine",
	.test_cases = machine_cases,
};

kunit_test_suite(machine_suite);
