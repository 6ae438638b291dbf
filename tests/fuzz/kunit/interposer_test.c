// SPDX-License-Identifier: GPL-2.0
/* Whoever changes measurements on the bus gets them unproved or refused, and nothing better. */

#include "bus.h"

#define UNSIGNED	"hash=sha256,measurements=unsigned"
#define HEADLESS	UNSIGNED ",version=1.1,fault=headless-summary"
#define BY_INDEX	"hash=sha256,fault=by-index-only"

/* In MEASUREMENTS. The drive's first three blocks are digests. */
#define AT_COUNT	4
#define AT_LENGTH	5
#define AT_BLOCK(n)	(8 + (n) * (7 + 32))

static void refuse(struct bus *bus, u8 *response)
{
	response[1] = SPDM_ERROR;
	response[2] = SPDM_ERR_INVALID_REQUEST;
}

static void drop_all_blocks(struct bus *bus, u8 *response)
{
	const size_t len = get_unaligned_le24(response + AT_LENGTH);

	memmove(response + AT_BLOCK(0), response + AT_BLOCK(0) + len, SZ_256);
	memset(response + AT_COUNT, 0, AT_BLOCK(0) - AT_COUNT);
}

static void refuse_all_and_count_none(struct bus *bus, u8 *response)
{
	if (bus->request.param2)
		refuse(bus, response);
	else
		response[2] = 0;
}

static void hide_index_2(struct bus *bus, u8 *response)
{
	if (!bus->request.param2)
		response[2]--;
	if (bus->request.param2 == 2)
		refuse(bus, response);
}

/* It tells the truth in the exchanges that are signed. */
static void hide_index_2_from_the_search(struct bus *bus, u8 *response)
{
	if (bus->sent[SPDM_GET_VERSION] == 1)
		hide_index_2(bus, response);
}

static void answer_with_index_3(struct bus *bus, u8 *response)
{
	if (bus->request.param2 == 2 && bus->sent[SPDM_GET_VERSION] > 1)
		response[AT_BLOCK(0)] = 3;
}

static void change_a_value(struct bus *bus, u8 *response)
{
	response[AT_BLOCK(1) - 1] ^= 1;
}

static void swap_two_indices(struct bus *bus, u8 *response)
{
	swap(response[AT_BLOCK(0)], response[AT_BLOCK(1)]);
}

static void move_an_index_into_a_gap(struct bus *bus, u8 *response)
{
	response[AT_BLOCK(1)] = 3;
}

static void set_another_specification(struct bus *bus, u8 *response)
{
	response[AT_BLOCK(0) + 1] |= BIT(1);
}

static const struct interposer_case {
	const char *name;
	const char *options;
	void (*edit)(struct bus *bus, u8 *response);
	const char *result;
} interposer_cases[] = {
	{ "a value", UNSIGNED, change_a_value, "unproved" },
	{ "an index", UNSIGNED, move_an_index_into_a_gap, "unproved" },
	{ "an index below 1.2", UNSIGNED ",version=1.1", move_an_index_into_a_gap, "unproved" },
	{ "no blocks", UNSIGNED, drop_all_blocks, "bad-measurements" },
	{ "no blocks below 1.2", HEADLESS, drop_all_blocks, "bad-measurements" },
	{ "no blocks, with KEY_EXCHANGE", UNSIGNED ",challenge=no", drop_all_blocks,
	  "bad-measurements" },
	{ "errors", UNSIGNED, refuse, "drive-error" },
	{ "errors in place of a signature", "hash=sha256", refuse, "drive-error" },
	{ "no indices", UNSIGNED, refuse_all_and_count_none, "drive-error" },

	{ "a hidden index", BY_INDEX "," UNSIGNED, hide_index_2, "unproved" },
	{ "a hidden index that is signed for", BY_INDEX, hide_index_2, "bad-signature" },
	{ "an index that is never asked for", BY_INDEX, hide_index_2_from_the_search,
	  "bad-response" },
	{ "another index than was asked for", BY_INDEX "," UNSIGNED, answer_with_index_3,
	  "bad-response" },

	{ "a value without headers", HEADLESS, change_a_value, "unproved" },
	{ "indices out of order", HEADLESS, swap_two_indices, "unproved" },
	{ "another specification", HEADLESS, set_another_specification, "unproved" },
	{ "the limit: indices still in order", HEADLESS, move_an_index_into_a_gap, "proved" },
};

KUNIT_ARRAY_PARAM_DESC(interposer, interposer_cases, name);

static void interposer_edit(struct bus *bus, u8 *response)
{
	const struct interposer_case *row = bus->test->param_value;

	if (response[1] == TO(GET_MEASUREMENTS))
		row->edit(bus, response);
}

static void interposer_gains_nothing(struct kunit *test)
{
	const struct interposer_case *row = test->param_value;
	struct bus *bus = bus_create(test, row->options);

	bus->edit = interposer_edit;
	EXPECT_RESULT(bus, bus_attest(bus), row->result);

	/* Nor does it leave anything behind. */
	bus->edit = NULL;
	EXPECT_RESULT(bus, bus_attest(bus), strstr(row->options, "unsigned") ? "proved" : "signed");
}

static void hide_the_size(struct bus *bus, u8 *response)
{
	if (response[1] == SPDM_ERROR && response[2] == SPDM_ERR_RESPONSE_TOO_LARGE)
		put_unaligned_le32(0, response + sizeof(struct spdm_header));
}

static void interposer_cannot_lift_the_limit_on_size(struct kunit *test)
{
	struct bus *bus = bus_create(test, "raw-size=1100000,transfer-size=4608");

	bus->edit = hide_the_size;
	EXPECT_RESULT(bus, bus_attest(bus), "message-too-large");
	KUNIT_EXPECT_EQ(test, bus->sent[SPDM_GET_VERSION], 2);
}

static struct kunit_case interposer_test_cases[] = {
	KUNIT_CASE_PARAM(interposer_gains_nothing, interposer_gen_params),
	KUNIT_CASE(interposer_cannot_lift_the_limit_on_size),
	{}
};

static struct kunit_suite interposer_suite = {
	.name = "rig_interposer",
	.test_cases = interposer_test_cases,
};

kunit_test_suite(interposer_suite);
