// SPDX-License-Identifier: GPL-2.0
/*
 * A recorded attestation and session, played again with each byte of each response
 * altered in turn, and with each response cut at each length. The step that the
 * response belongs to must fail, or leave the measurements unproved, unless no
 * signature or MAC covers that byte.
 */

#include <kunit/test.h>

#include "../../../lib/spdm/wire.h"
#include "../rig/rig.h"

static const struct flip_case {
	const char *name;
} flip_cases[] = {
	{ "1.2" }, { "1.2-challenged" }, { "1.1-psk" }, { "1.3-unsigned" },
};

KUNIT_ARRAY_PARAM_DESC(flip, flip_cases, name);

struct flip_sweep {
	struct kunit *test;
	const struct rig_profile *profile;
	struct rig_tape *tape;
	const struct rig_frame *frame;
	u8 *played;
	unsigned int tried;
	unsigned int uncovered;
};

/* What DSP0274 and DSP0286 leave outside every signature and MAC. */
static bool flip_is_uncovered(const struct flip_sweep *sweep, size_t at)
{
	const struct rig_frame *frame = sweep->frame;
	const u8 *response = sweep->tape->data + frame->at;
	const bool unsigned_blocks = strstr(sweep->profile->options, "measurements=unsigned");
	const bool challenged = frame->step < RIG_OPEN &&
				(sweep->profile->challenge || unsigned_blocks ||
				 response[0] < SPDM_V12);
	const bool in_params = at == offsetof(struct spdm_header, param1) ||
			       at == offsetof(struct spdm_header, param2);

	if (frame->specific == RIG_SECURED_MESSAGE)
		return false;
	/* The protocol list, Discovery and Pending Info */
	if (frame->specific != RIG_MESSAGE)
		return true;

	switch (response[1]) {
	case SPDM_RESPONSE_TO(SPDM_GET_DIGESTS):
	case SPDM_RESPONSE_TO(SPDM_GET_CERTIFICATE):
		return in_params && !challenged;
	case SPDM_RESPONSE_TO(SPDM_GET_MEASUREMENTS):
		/* CHALLENGE_AUTH's summary is of the blocks alone, which begin at byte 8. */
		return unsigned_blocks && (in_params || at >= 8 + get_unaligned_le24(response + 5));
	default:
		return false;
	}
}

/* Plays the tape with @len bytes in place of the frame, and says whether its step passes. */
static bool flip_is_accepted(struct flip_sweep *sweep, size_t len)
{
	const struct rig_frame *frame = sweep->frame;
	const size_t end = frame->at + frame->len, rest = sweep->tape->len - end;
	struct rig rig;
	int ret;

	put_unaligned_le16(len, sweep->played + frame->at - sizeof(__le16));
	memcpy(sweep->played + frame->at + len, sweep->tape->data + end, rest);

	rig_begin(&rig, sweep->profile, rig_tape_wire);
	rig.tape = bytecursor(sweep->played, frame->at + len + rest);
	ret = rig_run(&rig, frame->step + 1);
	KUNIT_EXPECT_GE(sweep->test, rig.step, frame->step);
	/* Unproved measurements are not accepted ones. */
	if (!ret && rig.evidence && rig.evidence->unproved.len)
		ret = -EKEYREJECTED;
	rig_end(&rig);
	memcpy(sweep->played, sweep->tape->data, sweep->tape->len);
	return !ret;
}

static void flip_try(struct flip_sweep *sweep, const char *what, size_t at, size_t len)
{
	const struct rig_frame *frame = sweep->frame;

	sweep->tried++;
	if (!flip_is_accepted(sweep, len))
		return;
	sweep->uncovered++;
	KUNIT_EXPECT_TRUE_MSG(sweep->test, flip_is_uncovered(sweep, at),
			      "step %u accepts response %zu (code %02x) %s at byte %zu",
			      frame->step, frame - sweep->tape->frames,
			      sweep->tape->data[frame->at + 1], what, at);
}

static void flip_frame(struct flip_sweep *sweep)
{
	const struct rig_frame *frame = sweep->frame;
	u8 *response = sweep->played + frame->at;
	size_t at;

	KUNIT_EXPECT_TRUE_MSG(sweep->test, flip_is_accepted(sweep, frame->len), "unaltered");
	for (at = 0; at < frame->len; at++) {
		response[at] ^= BIT(at % BITS_PER_BYTE);
		flip_try(sweep, "altered", at, frame->len);

		/* Where zeros pad a response, to cut zeros off changes nothing. */
		if (sweep->profile->transport == SECPROTO_SCSI ||
		    memchr_inv(response + at, 0, frame->len - at))
			flip_try(sweep, "cut", at, at);
	}
}

KUNIT_DEFINE_ACTION_WRAPPER(flip_free_tape, rig_free_tape, struct rig_tape *);

static struct rig_tape *flip_record(struct kunit *test, const struct rig_profile *profile)
{
	struct rig_tape *tape = rig_record(profile, false);

	kunit_add_action_or_reset(test, flip_free_tape, tape);
	return tape;
}

static void flip_every_byte(struct kunit *test)
{
	const struct flip_case *row = test->param_value;
	struct flip_sweep sweep = { test, rig_profile(row->name) };
	struct spdm_evidence *kept __free(spdm_evidence_put) = rig_keep_chain(sweep.profile);

	sweep.tape = flip_record(test, sweep.profile);
	sweep.played = kunit_kmalloc(test, sweep.tape->len, GFP_KERNEL);
	memcpy(sweep.played, sweep.tape->data, sweep.tape->len);

	for (sweep.frame = sweep.tape->frames;
	     sweep.frame < sweep.tape->frames + sweep.tape->nr_frames; sweep.frame++) {
		flip_frame(&sweep);
		if (test->status == KUNIT_FAILURE)
			return;
	}
	snprintf(test->status_comment, sizeof(test->status_comment),
		 "%u changes to %u responses; %u were accepted, none of them covered", sweep.tried,
		 sweep.tape->nr_frames, sweep.uncovered);
}

static struct kunit_case flip_test_cases[] = {
	KUNIT_CASE_PARAM(flip_every_byte, flip_gen_params),
	{}
};

static struct kunit_suite flip_suite = {
	.name = "rig_flips",
	.test_cases = flip_test_cases,
};

kunit_test_suite(flip_suite);
