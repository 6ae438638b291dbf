// SPDX-License-Identifier: GPL-2.0
/*
 * Encapsulated SCSI Commands. The expected bytes are written from Tables x1 to
 * x6 of the proposal, with a string for each field or descriptor.
 */

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>
#include <linux/secproto_esc.h>

#define SEED		0x7e5c0de
#define ROUNDS		500
#define MAX_LAYERS	12

struct span {
	const char *bytes;
	size_t len;
};

#define SPAN(literal)	{ literal, sizeof(literal) - 1 }
#define LAYER(type, pre, post) \
	{ type, (const u8 *)(pre), sizeof(pre) - 1, (const u8 *)(post), sizeof(post) - 1 }

/* Table x1's header, and Table x4 or x5 */
#define ESC(transfer, type)		"\x7e" transfer "\x00" type
#define PREFIX(next, offset, rest)	"" next "" offset "" rest

#define UNIT_READY	"\x00\x00\x00\x00\x00\x04"
#define XDWRITEREAD	"\x53\x00\x00\x00\x00\x10\x00\x00\x01\x00"
#define SP_IN		"\xa2\x01\x00\x01\x80\x00\x00\x00\x00\x01\x00\x00"
#define SP_OUT		"\xb5\xed\x00\x00\x80\x00\x00\x00\x00\x02\x00\x00"
#define SP_OUT_EMPTY	"\xb5\xf0\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
#define VENDOR		"\xc0vendor"
#define VARIABLE	"\x7f\x00\x00\x00\x00\x00\x00\x04\x00\x09\x00\x00"

static struct secproto_cdb cdb_of(struct span span)
{
	struct secproto_cdb cdb = { .len = span.len };

	memcpy(cdb.bytes, span.bytes, span.len);
	return cdb;
}

static void expect_cdb(struct kunit *test, const struct secproto_cdb *cdb, const void *bytes,
		       size_t len)
{
	KUNIT_ASSERT_EQ(test, cdb->len, len);
	KUNIT_EXPECT_MEMEQ(test, cdb->bytes, bytes, len);
}

static void expect_flaw(struct kunit *test, const char *flaw, const char *words)
{
	KUNIT_ASSERT_NOT_NULL(test, flaw);
	KUNIT_EXPECT_TRUE_MSG(test, strstr(flaw, words), "%s", flaw);
	KUNIT_EXPECT_LT(test, strlen(flaw), 75);
}

/* @layers has the innermost first. */
static void expect_layers(struct kunit *test, const struct secproto_cdb *cdb, unsigned int transfer,
			  const struct secproto_esc_layer *layers, size_t count, struct span inner)
{
	struct secproto_esc_layer found;
	struct secproto_esc_walk walk;

	KUNIT_ASSERT_NULL(test, secproto_esc_begin(&walk, cdb->bytes, cdb->len));
	KUNIT_EXPECT_EQ(test, walk.transfer, transfer);
	while (count--) {
		const struct secproto_esc_layer *layer = &layers[count];

		KUNIT_ASSERT_EQ(test, walk.type, layer->type);
		KUNIT_ASSERT_NULL(test, secproto_esc_next(&walk, 2 + layer->prefix_len,
							  layer->postfix_len, &found));
		KUNIT_EXPECT_EQ(test, found.type, layer->type);
		KUNIT_ASSERT_EQ(test, found.prefix_len, layer->prefix_len);
		KUNIT_EXPECT_MEMEQ(test, found.prefix, layer->prefix, layer->prefix_len);
		KUNIT_ASSERT_EQ(test, found.postfix_len, layer->postfix_len);
		KUNIT_EXPECT_MEMEQ(test, found.postfix, layer->postfix, layer->postfix_len);
	}
	KUNIT_EXPECT_EQ(test, walk.type, 0);
	KUNIT_ASSERT_EQ(test, walk.rest.len, inner.len);
	KUNIT_EXPECT_MEMEQ(test, walk.rest.data, inner.bytes, inner.len);
}

static const struct golden_case {
	const char *name;
	struct span inner;
	unsigned int transfer;
	size_t count;
	struct secproto_esc_layer layers[3];
	struct span esc;
} golden_cases[] = {
	{ "a prefix only", SPAN(SP_IN), 1, 1, { LAYER(0x08, "pq", "") },
	  SPAN(ESC("\x40", "\x08") PREFIX("\x00", "\x00", "pq") SP_IN) },
	{ "a prefix and a postfix", SPAN(SP_OUT), 2, 1, { LAYER(0x07, "pqrstu", "WXYZ") },
	  SPAN(ESC("\x80", "\x07") PREFIX("\x00", "\x12", "pqrstu") SP_OUT "WXYZ") },
	{ "no data", SPAN(UNIT_READY), 0, 1, { LAYER(0x01, "pq", "WXYZ") },
	  SPAN(ESC("\x00", "\x01") PREFIX("\x00", "\x08", "pq") UNIT_READY "WXYZ") },
	{ "both buffers", SPAN(XDWRITEREAD), 3, 1, { LAYER(0xff, "pq", "") },
	  SPAN(ESC("\xc0", "\xff") PREFIX("\x00", "\x00", "pq") XDWRITEREAD) },
	{ "a transfer of no bytes", SPAN(SP_OUT_EMPTY), 0, 1, { LAYER(0x08, "pq", "") },
	  SPAN(ESC("\x00", "\x08") PREFIX("\x00", "\x00", "pq") SP_OUT_EMPTY) },
	{ "a variable length CDB", SPAN(VARIABLE), 1, 1, { LAYER(0x08, "pq", "") },
	  SPAN(ESC("\x40", "\x08") PREFIX("\x00", "\x00", "pq") VARIABLE) },
	{ "a vendor's CDB", SPAN(VENDOR), 1, 1, { LAYER(0x02, "pq", "WXYZ") },
	  SPAN(ESC("\x40", "\x02") PREFIX("\x00", "\x09", "pq") VENDOR "WXYZ") },
	{ "three layers", SPAN(SP_IN), 1, 3,
	  { LAYER(0x01, "in", "INNR"), LAYER(0x80, "middle", ""), LAYER(0x02, "ou", "OUTERMST") },
	  SPAN(ESC("\x40", "\x02") PREFIX("\x80", "\x1e", "ou") PREFIX("\x01", "\x00", "middle")
	       PREFIX("\x00", "\x0e", "in") SP_IN "INNROUTERMST") },
};

KUNIT_ARRAY_PARAM_DESC(golden, golden_cases, name);

static void esc_adds(struct kunit *test)
{
	const struct golden_case *row = test->param_value;
	struct secproto_cdb cdb = cdb_of(row->inner);
	size_t i;

	for (i = 0; i < row->count; i++)
		KUNIT_ASSERT_NULL(test, secproto_esc_add(&cdb, row->transfer, &row->layers[i]));
	expect_cdb(test, &cdb, row->esc.bytes, row->esc.len);
}

static void esc_walks_and_removes(struct kunit *test)
{
	const struct golden_case *row = test->param_value;
	struct secproto_cdb cdb = cdb_of(row->esc);
	size_t i = row->count;

	expect_layers(test, &cdb, row->transfer, row->layers, row->count, row->inner);
	while (i--)
		KUNIT_ASSERT_NULL(test, secproto_esc_remove(&cdb, 2 + row->layers[i].prefix_len,
							    row->layers[i].postfix_len));
	expect_cdb(test, &cdb, row->inner.bytes, row->inner.len);
}

static const u8 filler[SECPROTO_ESC_MAX_SIZE];

static const struct add_case {
	const char *name;
	struct span cdb;
	unsigned int transfer;
	struct secproto_esc_layer layer;
	const char *words;
} add_cases[] = {
	{ "type 0", SPAN(SP_IN), 1, LAYER(0, "pq", ""), "ENCAPSULATION TYPE is 00h" },
	{ "a prefix of 2 bytes", SPAN(SP_IN), 1, LAYER(8, "", ""), "prefix descriptor" },
	{ "a prefix of 6 bytes", SPAN(SP_IN), 1, LAYER(8, "pqrs", ""), "prefix descriptor" },
	{ "a prefix that wraps", SPAN(SP_IN), 1, { 8, filler, (size_t)-2 }, "prefix descriptor" },
	{ "a postfix of 2 bytes", SPAN(SP_IN), 1, LAYER(1, "pq", "WX"), "multiple of 4" },
	{ "a postfix that wraps", SPAN(SP_IN), 1, { 1, filler, 2, filler, (size_t)-4 }, "260" },
	{ "type 7 without a postfix", SPAN(SP_IN), 1, LAYER(7, "pq", ""), "needs a postfix" },
	{ "type 8 with a postfix", SPAN(SP_IN), 1, LAYER(8, "pq", "WXYZ"), "has no postfix" },
	{ "264 bytes", SPAN(SP_IN), 1, { 8, filler, 246 }, "260" },
	{ "a fifth code", SPAN(UNIT_READY), 4, LAYER(8, "pq", ""), "DATA TRANSFER" },
	{ "IN with Data-Out", SPAN(SP_IN), 2, LAYER(8, "pq", ""), "DATA TRANSFER" },
	{ "OUT with both", SPAN(SP_OUT), 3, LAYER(8, "pq", ""), "DATA TRANSFER" },
	{ "OUT without data", SPAN(SP_OUT), 0, LAYER(8, "pq", ""), "DATA TRANSFER" },
	{ "other buffers than inside",
	  SPAN(ESC("\x00", "\x08") PREFIX("\x00", "\x00", "pq") UNIT_READY),
	  1, LAYER(9, "pq", ""), "DATA TRANSFER differs" },
	{ "onto type 0", SPAN(ESC("\x40", "\x00") SP_IN), 1, LAYER(8, "pq", ""), "OUTERMOST" },
	{ "no CDB", SPAN(""), 0, LAYER(8, "pq", ""), "shorter than 6" },
	{ "a long CDB", SPAN(UNIT_READY "more"), 0, LAYER(8, "pq", ""), "GROUP CODE" },
	{ "group 3", SPAN("\x60group"), 0, LAYER(8, "pq", ""), "reserved OPERATION CODE" },
	{ "a long variable length CDB", SPAN(VARIABLE "more"), 1, LAYER(8, "pq", ""),
	  "ADDITIONAL CDB LENGTH" },
};

KUNIT_ARRAY_PARAM_DESC(add, add_cases, name);

static void esc_refuses_to_add(struct kunit *test)
{
	const struct add_case *row = test->param_value;
	struct secproto_cdb cdb = cdb_of(row->cdb);

	expect_flaw(test, secproto_esc_add(&cdb, row->transfer, &row->layer), row->words);
	expect_cdb(test, &cdb, row->cdb.bytes, row->cdb.len);
}

static const struct remove_case {
	const char *name;
	struct span cdb;
	size_t prefix_size;
	size_t postfix_size;
	const char *words;
} remove_cases[] = {
	{ "nothing", SPAN(""), 4, 0, "OPERATION CODE is not 7Eh" },
	{ "no ESC", SPAN(SP_IN), 4, 0, "OPERATION CODE is not 7Eh" },
	{ "half a header", SPAN("\x7e\x40\x00"), 4, 0, "ends before OUTERMOST" },
	{ "only a header", SPAN(ESC("\x40", "\x08")), 4, 0, "too short" },
	{ "type 0", SPAN(ESC("\x40", "\x00") SP_IN), 4, 0, "OUTERMOST ENCAPSULATION TYPE is zero" },
	{ "an ESC in an ESC",
	  SPAN(ESC("\x40", "\x08") PREFIX("\x00", "\x00", "pq")
	       ESC("\x40", "\x08") PREFIX("\x00", "\x00", "pq") SP_IN), 4, 0,
	  "no ESC may be in an ESC" },
	{ "an odd size",
	  SPAN(ESC("\x40", "\x08") PREFIX("\x00", "\x00", "p") SP_IN), 3, 0, "prefix descriptor" },
	{ "a long prefix",
	  SPAN(ESC("\x40", "\x08") PREFIX("\x00", "\x00", "pq") SP_IN), 20, 0, "runs past" },
	{ "a long postfix",
	  SPAN(ESC("\x40", "\x01") PREFIX("\x00", "\x0e", "pq") SP_IN "WXYZ"), 4, 20, "overlaps" },
	{ "an offset from the descriptor's start",
	  SPAN(ESC("\x40", "\x01") PREFIX("\x00", "\x10", "pq") SP_IN "WXYZ"),
	  4, 4, "PARAMETERS OFFSET" },
	{ "bytes after the postfix",
	  SPAN(ESC("\x40", "\x01") PREFIX("\x00", "\x0e", "pq") SP_IN "WXYZmore"),
	  4, 4, "PARAMETERS OFFSET" },
	{ "bytes after the CDB",
	  SPAN(ESC("\x40", "\x08") PREFIX("\x00", "\x00", "pq") SP_IN "more"), 4, 0, "GROUP CODE" },
	{ "a missing layer",
	  SPAN(ESC("\x00", "\x08") PREFIX("\x09", "\x00", "pq") UNIT_READY),
	  4, 0, "NEXT ENCAPSULATION TYPE" },
	{ "the wrong buffer", SPAN(ESC("\x80", "\x08") PREFIX("\x00", "\x00", "pq") SP_IN), 4, 0,
	  "DATA TRANSFER" },
};

KUNIT_ARRAY_PARAM_DESC(remove, remove_cases, name);

static void esc_refuses_to_remove(struct kunit *test)
{
	const struct remove_case *row = test->param_value;
	struct secproto_cdb cdb = cdb_of(row->cdb);

	expect_flaw(test, secproto_esc_remove(&cdb, row->prefix_size, row->postfix_size),
		    row->words);
	expect_cdb(test, &cdb, row->cdb.bytes, row->cdb.len);
}

static void esc_fills_260_bytes(struct kunit *test)
{
	const struct secproto_esc_layer layer = { 1, filler, 238, filler, 4 };
	struct secproto_cdb cdb = cdb_of((struct span)SPAN(SP_IN));

	KUNIT_ASSERT_NULL(test, secproto_esc_add(&cdb, SECPROTO_ESC_DATA_IN, &layer));
	KUNIT_EXPECT_EQ(test, cdb.len, 260);
	KUNIT_EXPECT_EQ(test, cdb.bytes[5], 250);
	cdb.len++;
	expect_flaw(test, secproto_esc_remove(&cdb, 240, 4), "260");
}

struct trial {
	struct rnd_state random;
	struct secproto_cdb cdb[MAX_LAYERS + 1];	/* with as many layers as its index */
	struct secproto_esc_layer layers[MAX_LAYERS];
	u8 parameters[512];
};

static u32 below(struct trial *trial, u32 limit)
{
	return prandom_u32_state(&trial->random) % limit;
}

static void draw_cdb(struct trial *trial, struct secproto_cdb *cdb)
{
	static const u8 kinds[][2] = { { 0x12, 6 }, { 0x28, 10 }, { 0x88, 16 }, { 0xaa, 12 } };
	const u8 *kind = kinds[below(trial, ARRAY_SIZE(kinds))];

	cdb->len = kind[1];
	prandom_bytes_state(&trial->random, cdb->bytes, cdb->len);
	cdb->bytes[0] = kind[0];
}

static void draw_layer(struct trial *trial, struct secproto_esc_layer *layer)
{
	bool postfix = below(trial, 2);

	layer->type = postfix ? 1 + below(trial, 7) : 8 + below(trial, 248);
	layer->prefix = trial->parameters + below(trial, 256);
	layer->prefix_len = 2 + 4 * below(trial, 8);
	layer->postfix = trial->parameters + below(trial, 256);
	layer->postfix_len = postfix ? 4 + 4 * below(trial, 6) : 0;
}

/* Adds layers until one does not fit. Returns how many did. */
static size_t add_layers(struct kunit *test, struct trial *trial, unsigned int transfer)
{
	size_t count, len = 4 + trial->cdb[0].len;

	for (count = 0; count < MAX_LAYERS; count++) {
		struct secproto_esc_layer *layer = &trial->layers[count];
		struct secproto_cdb *cdb = &trial->cdb[count + 1];
		const char *flaw;

		draw_layer(trial, layer);
		len += 2 + layer->prefix_len + layer->postfix_len;
		*cdb = trial->cdb[count];
		flaw = secproto_esc_add(cdb, transfer, layer);
		KUNIT_ASSERT_EQ(test, !flaw, len <= 260);
		if (flaw)
			break;
		KUNIT_ASSERT_EQ(test, cdb->len, len);
	}
	return count;
}

static void esc_removal_undoes_each_addition(struct kunit *test)
{
	struct trial *trial = kunit_kzalloc(test, sizeof(*trial), GFP_KERNEL);
	unsigned int round;

	KUNIT_ASSERT_NOT_NULL(test, trial);
	prandom_seed_state(&trial->random, SEED);
	prandom_bytes_state(&trial->random, trial->parameters, sizeof(trial->parameters));

	for (round = 0; round < ROUNDS; round++) {
		unsigned int transfer = below(trial, 4);
		struct secproto_cdb cdb;
		struct span inner;
		size_t count;

		draw_cdb(trial, &trial->cdb[0]);
		count = add_layers(test, trial, transfer);
		cdb = trial->cdb[count];
		inner = (struct span){ (const char *)trial->cdb[0].bytes, trial->cdb[0].len };
		expect_layers(test, &cdb, transfer, trial->layers, count, inner);
		while (count--) {
			const struct secproto_esc_layer *layer = &trial->layers[count];

			KUNIT_ASSERT_NULL(test, secproto_esc_remove(&cdb, 2 + layer->prefix_len,
								    layer->postfix_len));
			expect_cdb(test, &cdb, trial->cdb[count].bytes, trial->cdb[count].len);
		}
	}
}

static struct kunit_case esc_cases[] = {
	KUNIT_CASE_PARAM(esc_adds, golden_gen_params),
	KUNIT_CASE_PARAM(esc_walks_and_removes, golden_gen_params),
	KUNIT_CASE_PARAM(esc_refuses_to_add, add_gen_params),
	KUNIT_CASE_PARAM(esc_refuses_to_remove, remove_gen_params),
	KUNIT_CASE(esc_fills_260_bytes),
	KUNIT_CASE(esc_removal_undoes_each_addition),
	{}
};

static struct kunit_suite esc_suite = {
	.name = "secproto_esc",
	.test_cases = esc_cases,
};

kunit_test_suite(esc_suite);

MODULE_DESCRIPTION("KUnit tests for Encapsulated SCSI Commands");
MODULE_LICENSE("GPL");
