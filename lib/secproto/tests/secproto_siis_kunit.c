// SPDX-License-Identifier: GPL-2.0
/* Memory cards, and each protocol's rules, against SIIS's and TrustedFlash's tables. */

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/secproto.h>
#include <linux/unaligned.h>

/* SIIS Tables 32 and 43: bytes 1 to 4 of the command. Tables 31 and 42 count the blocks. */
static const struct card_case {
	const char *name;
	enum secproto_transport transport;
	struct secproto_cmd cmd;
	u32 blocks;
	u32 index;
	u8 bytes[4];
} card_cases[] = {
	{ "PROTOCOL_WR", SECPROTO_EMMC,
	  { .send = true, .protocol = 0xf1, .specific = 0xf2f3, .len = 512 },
	  1, 54, { 0xf2, 0xf3, 0xf1, 0 } },
	{ "PROTOCOL_RD", SECPROTO_EMMC, { .protocol = 0x01, .specific = 0x0001, .len = 0x20400 },
	  0x102, 53, { 0x00, 0x01, 0x01, 0 } },
	{ "SECURE_SEND", SECPROTO_SD,
	  { .send = true, .protocol = 0xf1, .specific = 0xf2f3, .len = 512 },
	  1, 0x36, { 0xf1, 0xf2, 0xf3, 0 } },
	{ "SECURE_RECEIVE", SECPROTO_SD, { .protocol = 0x01, .specific = 0x0001, .len = 0x20400 },
	  0x102, 0x35, { 0x01, 0x00, 0x01, 0 } },
};

KUNIT_ARRAY_PARAM_DESC(card, card_cases, name);

static void secproto_encodes_for_a_card(struct kunit *test)
{
	const struct card_case *row = test->param_value;
	const struct secproto_mmc_command got = secproto_mmc_command(row->transport, &row->cmd);

	KUNIT_EXPECT_EQ(test, got.blocks, row->blocks);
	KUNIT_EXPECT_EQ(test, got.index, row->index);
	KUNIT_EXPECT_EQ(test, got.argument, get_unaligned_be32(row->bytes));
}

/* SIIS 6.5.1.1 and 8.5.1 */
static void secproto_knows_a_card_with_security(struct kunit *test)
{
	unsigned int bit;

	for (bit = 0; bit < 12; bit++)
		KUNIT_EXPECT_EQ(test, secproto_emmc_supported(BIT(bit)), bit == 10);
	for (bit = 0; bit < 64; bit++)
		KUNIT_EXPECT_EQ(test, secproto_sd_supported(BIT_ULL(bit)), bit == 36);
}

static const char *emmc_status(struct kunit *test, u8 events, u8 error)
{
	u8 *ext_csd = kunit_kmalloc(test, 512, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, ext_csd);
	memset(ext_csd, 0xff, 512);
	ext_csd[54] = events;
	ext_csd[505] = error;
	return secproto_status_name(secproto_emmc_status(ext_csd));
}

/* Table 33 */
static void secproto_decodes_emmc(struct kunit *test)
{
	KUNIT_EXPECT_STREQ(test, emmc_status(test, 0x00, 0x00), "ok");
	KUNIT_EXPECT_STREQ(test, emmc_status(test, 0xef, 0x03), "ok");
	KUNIT_EXPECT_STREQ(test, emmc_status(test, 0x10, 0x01), "invalid-field");
	KUNIT_EXPECT_STREQ(test, emmc_status(test, 0x11, 0x02), "access-denied");
	KUNIT_EXPECT_STREQ(test, emmc_status(test, 0x10, 0xfc), "io-error");
}

/* Table 44 */
static void secproto_decodes_sd(struct kunit *test)
{
	static const char * const want[] = {
		"ok", "invalid-field", "sequence-error", "access-denied",
		"io-error", "io-error", "io-error", "io-error",
	};
	unsigned int code;
	u8 ssr[64];

	memset(ssr, 0xff, sizeof(ssr));
	for (code = 0; code < ARRAY_SIZE(want); code++) {
		ssr[1] = 0xf8 | code;
		KUNIT_EXPECT_STREQ(test, secproto_status_name(secproto_sd_status(ssr)), want[code]);
	}
}

static void secproto_explains_each_refusal(struct kunit *test)
{
	enum secproto_status status;

	for (status = SECPROTO_OK; status <= SECPROTO_IO_ERROR; status++)
		KUNIT_EXPECT_EQ(test, !!secproto_status_detail(SECPROTO_EMMC, status),
				secproto_is_refusal(status));
}

/* Tables 12 and 13, and TrustedFlash Tables */
static void secproto_prescribes_inc_512(struct kunit *test)
{
	enum secproto_form want;
	unsigned int protocol;

	for (protocol = 0; protocol <= U8_MAX; protocol++) {
		want = protocol == 0x06 ? SECPROTO_IN_BYTES : SECPROTO_EITHER_FORM;
		if (protocol == 0x01 || protocol == 0x02 || protocol == 0xed)
			want = SECPROTO_IN_BLOCKS;
		KUNIT_EXPECT_EQ(test, secproto_form(SECPROTO_SCSI, protocol), want);
		KUNIT_EXPECT_EQ(test, secproto_form(SECPROTO_ATA, protocol), SECPROTO_IN_BYTES);
	}
}

/* @allowed has y or n for NVMe, SCSI, ATA, eMMC and SD. */
static const struct rule_case {
	const char *name;
	const char *allowed;
	struct secproto_cmd cmd;
} rule_cases[] = {
	{ "00h, IF-RECV", "yyyyy", { .len = 512 } },
	{ "00h, IF-SEND", "nnnnn", { .send = true, .len = 512 } },
	{ "00h, no data", "yyynn", {} },
	{ "01h", "yyyyy", { .send = true, .protocol = 0x01, .specific = 0x1004, .len = 512 } },
	{ "01h, no data", "ynnnn", { .protocol = 0x01, .specific = 0x1004 } },
	{ "02h, no data", "ynnnn", { .send = true, .protocol = 0x02, .specific = 0x1004 } },
	{ "06h", "nynnn", { .protocol = 0x06, .len = 512 } },
	{ "06h, no data", "nynnn", { .send = true, .protocol = 0x06 } },
	{ "EDh", "yyyyy", { .send = true, .protocol = 0xed, .len = 512 } },
	{ "EDh, no data", "nnnnn", { .protocol = 0xed } },
	{ "EDh, a reserved field", "nnnnn", { .protocol = 0xed, .specific = 0x100, .len = 512 } },
	{ "a vendor's, no data", "yyynn", { .send = true, .protocol = 0xf0, .specific = 1 } },
};

KUNIT_ARRAY_PARAM_DESC(rule, rule_cases, name);

static void secproto_keeps_to_the_rules(struct kunit *test)
{
	const struct rule_case *row = test->param_value;
	enum secproto_transport transport;
	char got[6] = {};

	for (transport = SECPROTO_NVME; transport <= SECPROTO_SD; transport++)
		got[transport] = secproto_check(transport, &row->cmd) ? 'n' : 'y';
	KUNIT_EXPECT_STREQ(test, &got[0], row->allowed);
}

/* ACS's TRUSTED NON-DATA, as its fields and within SAT's ATA PASS-THROUGH (16) */
static void secproto_encodes_no_data_for_ata(struct kunit *test)
{
	u8 want_cdb[16] = { 0x85, 0x06, [4] = 0xf1, [10] = 0xf3, [12] = 0xf2, [14] = 0x5b };
	u8 want[12] = { 0, 0xf1, 0, 0, 0, 0, 0, 0xf2, 0xf3, 0, 0, 0x5b };
	struct secproto_cmd cmd = secproto_cmd(true, 0xf1, 0xf2f3, NULL, 0);
	u8 fields[SECPROTO_ATA_SIZE];
	struct secproto_cdb cdb;
	unsigned int receive;

	for (receive = 0; receive <= 1; receive++) {
		cmd.send = !receive;
		want[6] = receive;
		want_cdb[13] = receive;
		secproto_ata_command(&cmd, fields);
		KUNIT_EXPECT_MEMEQ(test, fields, want, sizeof(want));
		secproto_ata_non_data_cdb(&cmd, &cdb);
		KUNIT_EXPECT_EQ(test, cdb.len, sizeof(want_cdb));
		KUNIT_EXPECT_MEMEQ(test, cdb.bytes, want_cdb, sizeof(want_cdb));
	}
}

/* Table x2 of the ESC proposal, in bits 7 and 6 of byte 1 */
static void secproto_takes_data_transfer_from_the_command(struct kunit *test)
{
	const struct secproto_layers layers = { 1, { { 0x08, "ab", 2 } } };
	struct secproto_cmd cmd = { .protocol = 0xf0, .layers = &layers };
	struct secproto_cdb cdb;

	KUNIT_ASSERT_NULL(test, secproto_scsi_command(&cmd, &cdb));
	KUNIT_EXPECT_EQ(test, cdb.bytes[1], 0x00);
	cmd.len = 1;
	KUNIT_ASSERT_NULL(test, secproto_scsi_command(&cmd, &cdb));
	KUNIT_EXPECT_EQ(test, cdb.bytes[1], 0x40);
	cmd.send = true;
	KUNIT_ASSERT_NULL(test, secproto_scsi_command(&cmd, &cdb));
	KUNIT_EXPECT_EQ(test, cdb.bytes[1], 0x80);
	KUNIT_EXPECT_NOT_NULL(test, secproto_check(SECPROTO_ATA, &cmd));
}

/* @refusal is a part of the sentence, or NULL if the command may go. */
static const struct layer_case {
	const char *name;
	const char *refusal;
	struct secproto_esc_layer layer;
	u32 len;
} layer_cases[] = {
	{ "32 bytes", NULL, { 0x08, "0123456789abcd", 14 } },
	{ "36 bytes", "32 bytes", { 0x08, "0123456789abcdefgh", 18 } },
	{ "SPDM in a prefix", "E8h", { 0x08, "..\xb5\xe8..........", 14 } },
	{ "SPDM in a postfix", "E8h", { 0x01, "..", 2, "\xa2\xe8..........", 12 } },
	{ "SPDM in the inner length", "E8h", { 0x01, "..", 2, "........", 8 }, 0xb5e8 },
	{ "where no CDB can begin", NULL, { 0x08, "\xb5\xe8..\xb5\xe8", 6 } },
};

KUNIT_ARRAY_PARAM_DESC(layer, layer_cases, name);

static void secproto_sees_through_layers(struct kunit *test)
{
	const struct layer_case *row = test->param_value;
	const struct secproto_layers layers = { 1, { row->layer } };
	const struct secproto_cmd cmd = { .protocol = 0xf0, .len = row->len, .layers = &layers };
	const char *why = secproto_check(SECPROTO_SCSI, &cmd);

	if (row->refusal)
		KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(why ?: "", row->refusal), "%s", why);
	else
		KUNIT_EXPECT_NULL_MSG(test, why, "%s", why);
}

static struct kunit_case secproto_siis_cases[] = {
	KUNIT_CASE_PARAM(secproto_encodes_for_a_card, card_gen_params),
	KUNIT_CASE(secproto_knows_a_card_with_security),
	KUNIT_CASE(secproto_decodes_emmc),
	KUNIT_CASE(secproto_decodes_sd),
	KUNIT_CASE(secproto_explains_each_refusal),
	KUNIT_CASE(secproto_prescribes_inc_512),
	KUNIT_CASE_PARAM(secproto_keeps_to_the_rules, rule_gen_params),
	KUNIT_CASE(secproto_encodes_no_data_for_ata),
	KUNIT_CASE(secproto_takes_data_transfer_from_the_command),
	KUNIT_CASE_PARAM(secproto_sees_through_layers, layer_gen_params),
	{}
};

static struct kunit_suite secproto_siis_suite = {
	.name = "secproto_siis",
	.test_cases = secproto_siis_cases,
};

kunit_test_suite(secproto_siis_suite);

MODULE_DESCRIPTION("KUnit tests for the rules of storage security protocols");
MODULE_LICENSE("GPL");
