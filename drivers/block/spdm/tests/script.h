/* SPDX-License-Identifier: GPL-2.0 */
/* A drive that expects a list of commands, and fails the test at any other. */
#ifndef _BLK_SPDM_TESTS_SCRIPT_H
#define _BLK_SPDM_TESTS_SCRIPT_H

#include <kunit/test.h>
#include <linux/device.h>

#include "../transport/link.h"

#define SCRIPT_MAX_STEPS	10

/**
 * struct script_step - one command, and how the drive answers it
 * @command: as "send e8 0014 4": direction, protocol, SP Specific and bytes,
 *	then "blocks" if INC_512 is set. Or "probe".
 * @status: the answer
 * @data: in hex, what an IF-RECV brings, or what an IF-SEND has before its zeros
 * @resid: the driver tells that an IF-RECV brought no more than @data
 * @times: the command comes so often in a row; 0 is once
 * @endless: the command comes once or more, and is the last
 * @reset: the driver reports a reset during the command
 * @cut: the drive is removed during the command
 */
struct script_step {
	const char *command;
	enum secproto_status status;
	const char *data;
	bool resid;
	unsigned int times;
	bool endless;
	bool reset;
	bool cut;
};

/* @step is the next, and has come @count times. It all lasts for the test. */
struct script_drive {
	struct kunit *test;
	struct device dev;
	struct blk_spdm_info info;
	struct blk_spdm_link link;
	const struct script_step *step;
	unsigned int count;
};

struct script_drive *script_create(struct kunit *test, enum secproto_transport transport,
				   const struct script_step *steps);
void script_expect_end(struct script_drive *drive, int ret, const char *outcome);

#endif /* _BLK_SPDM_TESTS_SCRIPT_H */
