// SPDX-License-Identifier: GPL-2.0
/* The driver of a scripted drive. */

#include <linux/hex.h>
#include <linux/module.h>
#include <linux/spdm_compat.h>

#include "script.h"

#define SCRIPT_DEADLINE_MS	(30 * MSEC_PER_SEC)

/* Only expectations here: an assertion would leave the binding's memory behind. */
static const struct script_step *script_take(struct script_drive *drive, const char *command,
					     unsigned long timeout)
{
	const struct script_step *step = drive->step;

	KUNIT_EXPECT_GE(drive->test, timeout, HZ);
	if (!step->command || strcmp(command, step->command)) {
		KUNIT_FAIL(drive->test, "\"%s\" came where the script has \"%s\"", command,
			   step->command ?: "ended");
		return NULL;
	}

	if (++drive->count >= step->times && !step->endless) {
		drive->step++;
		drive->count = 0;
	}
	drive->link.epoch += step->reset;
	if (step->cut)
		blk_spdm_link_cut(&drive->link);
	return step;
}

static enum secproto_status script_submit(struct device *dev, const struct secproto_cmd *cmd,
					  unsigned long timeout, u32 *resid)
{
	struct script_drive *drive = container_of(dev, struct script_drive, dev);
	const struct script_step *step;
	struct kunit *test = drive->test;
	u8 data[64], *buf = cmd->buf;
	char command[48];
	size_t len;

	snprintf(command, sizeof(command), "%s %02x %04x %u%s", cmd->send ? "send" : "recv",
		 cmd->protocol, cmd->specific, cmd->len, cmd->inc_512 ? " blocks" : "");
	step = script_take(drive, command, timeout);
	if (!step)
		return SECPROTO_GONE;

	len = min3(strlen(step->data ?: "") / 2, sizeof(data), (size_t)cmd->len);
	KUNIT_EXPECT_EQ(test, hex2bin(data, step->data, len), 0);
	if (cmd->send) {
		KUNIT_EXPECT_MEMEQ(test, buf, data, len);
		KUNIT_EXPECT_NULL(test, memchr_inv(buf + len, 0, cmd->len - len));
	} else {
		/* A drive that sends less leaves the rest as it was. */
		KUNIT_EXPECT_NULL(test, memchr_inv(buf, 0, cmd->len));
		memcpy(buf, data, len);
		if (step->resid)
			*resid = cmd->len - len;
	}
	return step->status;
}

static enum secproto_status script_probe(struct device *dev, unsigned long timeout)
{
	struct script_drive *drive = container_of(dev, struct script_drive, dev);
	const struct script_step *step = script_take(drive, "probe", timeout);

	return step ? step->status : SECPROTO_GONE;
}

static const struct blk_spdm_ops script_ops = {
	.submit = script_submit,
	.probe = script_probe,
};

struct script_drive *script_create(struct kunit *test, enum secproto_transport transport,
				   const struct script_step *steps)
{
	static const u32 align[] = {
		[SECPROTO_NVME] = 4, [SECPROTO_SCSI] = 1, [SECPROTO_ATA] = 512,
	};
	struct script_drive *drive = kunit_kzalloc(test, sizeof(*drive), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, drive);
	drive->test = test;
	drive->step = steps;
	drive->info = (struct blk_spdm_info){
		.dev = &drive->dev,
		.ops = &script_ops,
		.transport = transport,
		.align = align[transport],
		.max_len = SZ_128K,
	};
	blk_spdm_link_init(&drive->link, &drive->info, "script");
	drive->link.deadline = ktime_add_ms(ktime_get(), SCRIPT_DEADLINE_MS);
	return drive;
}

/* The whole script has been played, and @ret is reported as @outcome: a reason, or "gone". */
void script_expect_end(struct script_drive *drive, int ret, const char *outcome)
{
	const struct script_step *step = drive->step;
	struct spdm_error *error = &drive->link.spdm.error;
	const char *got = ret ? "gone" : "none";

	if (ret && ret != -ENODEV) {
		spdm_error_complete(error, ret);
		got = spdm_reason_name(error->reason);
	}
	KUNIT_EXPECT_STREQ_MSG(drive->test, got, outcome, "%s", error->detail);
	if (step->command && !(step->endless && drive->count))
		KUNIT_FAIL(drive->test, "\"%s\" never came", step->command);
}

MODULE_DESCRIPTION("KUnit tests for the SPDM storage binding");
SPDM_IMPORT_KUNIT;
MODULE_LICENSE("GPL");
