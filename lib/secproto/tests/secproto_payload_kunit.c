// SPDX-License-Identifier: GPL-2.0
/* Which passthrough commands are only for a drive that is trusted. */

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/nvme.h>
#include <linux/secproto.h>

static const struct scsi_case {
	const char *name;
	u8 cdb[16];
	enum secproto_payload payload;
	bool needs_trust;
	bool send;
	u16 specific;
} scsi_cases[] = {
	{ "INQUIRY", { 0x12 }, SECPROTO_MANAGEMENT },
	{ "READ CAPACITY (16)", { 0x9e, 0x10 }, SECPROTO_MANAGEMENT },
	{ "READ LONG (16)", { 0x9e, 0x11 }, SECPROTO_USER_DATA, true },
	{ "WRITE (16)", { 0x8a }, SECPROTO_USER_DATA, true },
	{ "WRITE (32)", { 0x7f, [9] = 0x0b }, SECPROTO_USER_DATA, true },
	{ "SYNCHRONIZE CACHE", { 0x35 }, SECPROTO_USER_DATA, true },
	{ "a vendor's", { 0xc1 }, SECPROTO_USER_DATA, true },
	{ "WRITE BUFFER, microcode", { 0x3b, 0xe7 }, SECPROTO_MANAGEMENT },
	{ "WRITE BUFFER, data", { 0x3b, 0x02 }, SECPROTO_USER_DATA, true },
	{ "READ BUFFER, descriptor", { 0x3c, 0x03 }, SECPROTO_MANAGEMENT },
	{ "READ BUFFER, data", { 0x3c, 0x02 }, SECPROTO_USER_DATA, true },
	{ "the protocol list", { 0xa2 }, SECPROTO_SECURITY },
	{ "SPDM", { 0xb5, 0xe8, 0, 0x14 }, SECPROTO_SECURITY, false, true, 0x14 },
	{ "Opal", { 0xb5, 0x01, 0x07, 0xfe }, SECPROTO_SECURITY, true, true, 0x7fe },
	{ "an encapsulated command", { 0x7e }, SECPROTO_SECURITY, true, true },
	{ "IDENTIFY DEVICE", { 0x85, [14] = 0xec }, SECPROTO_MANAGEMENT },
	{ "WRITE DMA", { 0xa1, [9] = 0xca }, SECPROTO_USER_DATA, true },
	{ "SECURITY UNLOCK", { 0x85, [14] = 0xf2 }, SECPROTO_SECURITY, true, true },
	{ "TRUSTED RECEIVE of SPDM", { 0x85, [4] = 0xe8, [10] = 0x14, [14] = 0x5c },
	  SECPROTO_SECURITY, false, false, 0x14 },
	{ "TRUSTED SEND of Opal", { 0xa1, [3] = 0x01, [6] = 0xfe, 0x07, [9] = 0x5e },
	  SECPROTO_SECURITY, true, true, 0x7fe },
	{ "ATA PASS-THROUGH (32)", { 0x7f, [8] = 0x1f, 0xf0 }, SECPROTO_SECURITY, true, true },
};

KUNIT_ARRAY_PARAM_DESC(scsi, scsi_cases, name);

static void payload_of_a_scsi_command(struct kunit *test)
{
	const struct scsi_case *row = test->param_value;
	struct secproto_cmd cmd = {};

	KUNIT_EXPECT_EQ(test, secproto_scsi_payload(row->cdb, &cmd), row->payload);
	KUNIT_EXPECT_EQ(test, secproto_needs_trust(row->payload, &cmd), row->needs_trust);
	KUNIT_EXPECT_EQ(test, cmd.send, row->send);
	KUNIT_EXPECT_EQ(test, cmd.specific, row->specific);
}

static const struct nvme_case {
	const char *name;
	bool admin;
	u8 opcode;
	u32 cdw10;
	u32 cdw11;
	bool needs_trust;
} nvme_cases[] = {
	{ "Identify", true, 0x06 },
	{ "Firmware Image Download", true, 0x11 },
	{ "a vendor's admin command", true, 0xc0, .needs_trust = true },
	{ "a host memory buffer", true, 0x09, 0x8000000d, 1, true },
	{ "the end of that buffer", true, 0x09, 0x0d, 0 },
	{ "another feature", true, 0x09, 0x06, 1 },
	{ "the protocol list", true, 0x82 },
	{ "SPDM", true, 0x81, 0xe8001400 },
	{ "Opal", true, 0x81, 0x0107fe00, .needs_trust = true },
	{ "Flush", false, 0x00, .needs_trust = true },
	{ "Read", false, 0x02, .needs_trust = true },
	{ "Reservation Report", false, 0x0e },
};

KUNIT_ARRAY_PARAM_DESC(nvme, nvme_cases, name);

static void payload_of_an_nvme_command(struct kunit *test)
{
	const struct nvme_case *row = test->param_value;
	const struct nvme_command sqe = { .common = {
		.opcode = row->opcode,
		.cdw10 = cpu_to_le32(row->cdw10),
		.cdw11 = cpu_to_le32(row->cdw11),
	} };
	struct secproto_cmd cmd = {};
	const enum secproto_payload payload = secproto_nvme_payload(&sqe, row->admin, &cmd);

	KUNIT_EXPECT_EQ(test, secproto_needs_trust(payload, &cmd), row->needs_trust);
}

static struct kunit_case payload_cases[] = {
	KUNIT_CASE_PARAM(payload_of_a_scsi_command, scsi_gen_params),
	KUNIT_CASE_PARAM(payload_of_an_nvme_command, nvme_gen_params),
	{}
};

static struct kunit_suite payload_suite = {
	.name = "secproto_payload",
	.test_cases = payload_cases,
};

kunit_test_suite(payload_suite);

MODULE_DESCRIPTION("KUnit tests for what passthrough commands carry");
MODULE_LICENSE("GPL");
