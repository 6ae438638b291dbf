// SPDX-License-Identifier: GPL-2.0
/* The module's parameters: their names, their ranges, and who may change them. */

#include <linux/capability.h>
#include <linux/kstrtox.h>
#include <linux/moduleparam.h>
#include <linux/string.h>

#include "control.h"

#define BLK_SPDM_MAX_TIMEOUT_MS		(3600 * MSEC_PER_SEC)
#define BLK_SPDM_MAX_INTERVAL		(7 * 24 * 3600)
#define BLK_SPDM_MAX_CONNECTION		3
#define BLK_SPDM_MIN_RECORDS		8

/* Room for any word or number */
#define BLK_SPDM_VALUE_SIZE		16

/**
 * struct blk_spdm_parameter - one parameter
 * @name: without the prefix that it has when the module is built in
 * @value: a number, or the index of a word
 * @words: ends with NULL; or NULL for a number
 * @min: the least number
 * @max: the greatest
 * @set: stores the value, where a change takes more than that; else NULL
 */
struct blk_spdm_parameter {
	const char *name;
	unsigned int *value;
	const char * const *words;
	unsigned int min;
	unsigned int max;
	void (*set)(unsigned int value);
};

static const char * const blk_spdm_flag_words[] = { "N", "Y", NULL };

/* The values that the kernel or the module was started with have been taken. */
static bool blk_spdm_loaded;

static int blk_spdm_parse(const struct blk_spdm_parameter *param, const char *text,
			  unsigned int *value)
{
	bool flag = true;
	int ret;

	if (param->words == blk_spdm_flag_words) {
		ret = text ? kstrtobool(text, &flag) : 0;
		*value = flag;
		return ret;
	}
	if (param->words) {
		ret = __sysfs_match_string(param->words, -1, text);
		*value = ret;
		return min(ret, 0);
	}
	ret = kstrtouint(text, 0, value);
	if (ret)
		return ret;
	return *value < param->min || *value > param->max ? -EINVAL : 0;
}

static void blk_spdm_format(const struct blk_spdm_parameter *param, unsigned int value,
			    char text[BLK_SPDM_VALUE_SIZE])
{
	if (param->words)
		strscpy(text, param->words[value], BLK_SPDM_VALUE_SIZE);
	else
		snprintf(text, BLK_SPDM_VALUE_SIZE, "%u", value);
}

/* The files' mode alone would let in uid 0 without capabilities. */
static bool blk_spdm_may_set(void)
{
	if (READ_ONCE(blk_spdm_loaded))
		return capable(CAP_SYS_ADMIN);
	return system_state == SYSTEM_BOOTING || capable(CAP_SYS_MODULE);
}

static int blk_spdm_set_parameter(const char *text, const struct kernel_param *kp)
{
	const struct blk_spdm_parameter *param = kp->arg;
	char old[BLK_SPDM_VALUE_SIZE], new[BLK_SPDM_VALUE_SIZE];
	unsigned int value;
	int ret;

	ret = blk_spdm_parse(param, text, &value);
	if (ret)
		return ret;
	blk_spdm_format(param, *param->value, old);
	blk_spdm_format(param, value, new);

	if (!blk_spdm_may_set())
		ret = -EPERM;
	else if (param->set)
		param->set(value);
	else
		WRITE_ONCE(*param->value, value);

	if (READ_ONCE(blk_spdm_loaded) && (ret || strcmp(old, new)))
		blk_spdm_audit_parameter(param->name, old, new, ret);
	return ret;
}

static int blk_spdm_get_parameter(char *buf, const struct kernel_param *kp)
{
	const struct blk_spdm_parameter *param = kp->arg;
	char text[BLK_SPDM_VALUE_SIZE];

	blk_spdm_format(param, *param->value, text);
	return sysfs_emit(buf, "%s\n", text);
}

static const struct kernel_param_ops blk_spdm_value_ops = {
	.set = blk_spdm_set_parameter,
	.get = blk_spdm_get_parameter,
};

static const struct kernel_param_ops blk_spdm_flag_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = blk_spdm_set_parameter,
	.get = blk_spdm_get_parameter,
};

/* A saved PIN may open a drive's first session on the path of a reset. */
static void blk_spdm_prepare_tunnel(void)
{
	if (blk_spdm_param(tunnel) != BLK_SPDM_TUNNEL_OFF)
		spdm_prepare_groups();
}

static void blk_spdm_set_tunnel(unsigned int mode)
{
	WRITE_ONCE(blk_spdm_params.tunnel, mode);
	/* The kernel's command line is read before there are workqueues. */
	if (READ_ONCE(blk_spdm_loaded))
		blk_spdm_prepare_tunnel();
}

void __init blk_spdm_parameters_init(void)
{
	WRITE_ONCE(blk_spdm_loaded, true);
	blk_spdm_prepare_tunnel();
}

#define BLK_SPDM_DESCRIBE(member, ...) \
	(&(struct blk_spdm_parameter){ #member, &blk_spdm_params.member, __VA_ARGS__ })

static const char * const blk_spdm_scopes[] = {
	[BLK_SPDM_SCOPE_DISKS] = "disks",
	[BLK_SPDM_SCOPE_ALL] = "all",
	NULL
};

static const char * const blk_spdm_passthroughs[] = {
	[BLK_SPDM_PASSTHROUGH_OPEN] = "open",
	[BLK_SPDM_PASSTHROUGH_GUARDED] = "guarded",
	NULL
};

static const char * const blk_spdm_challenges[] = {
	[BLK_SPDM_CHALLENGE_AUTO] = "auto",
	[BLK_SPDM_CHALLENGE_ALWAYS] = "always",
	NULL
};

static const char * const blk_spdm_tunnel_modes[] = {
	[BLK_SPDM_TUNNEL_OFF] = "off",
	[BLK_SPDM_TUNNEL_AUTO] = "auto",
	[BLK_SPDM_TUNNEL_REQUIRED] = "required",
	NULL
};

module_param_cb(policy, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(policy, .words = blk_spdm_policy_names,
				  .set = blk_spdm_set_policy), 0644);
MODULE_PARM_DESC(policy, "What follows from a verdict: report (default), enforce or userspace");

module_param_cb(scope, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(scope, .words = blk_spdm_scopes,
				  .set = blk_spdm_set_scope), 0644);
MODULE_PARM_DESC(scope, "disks (default), or all: optical drives too, and each LUN by itself");

module_param_cb(passthrough, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(passthrough, .words = blk_spdm_passthroughs), 0644);
MODULE_PARM_DESC(passthrough, "Whether root's passthrough is gated: open (default) or guarded");

module_param_cb(hold_ms, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(hold_ms, .min = 1, .max = BLK_SPDM_MAX_TIMEOUT_MS), 0644);
MODULE_PARM_DESC(hold_ms, "Time for which a drive is held before its I/O fails (default 60000)");

module_param_cb(retry_ms, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(retry_ms, .min = BLK_SPDM_MIN_RETRY_MS,
				  .max = BLK_SPDM_MAX_TIMEOUT_MS), 0644);
MODULE_PARM_DESC(retry_ms, "Least wait before an inconclusive result is retried (default 250)");

module_param_cb(interval, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(interval, .max = BLK_SPDM_MAX_INTERVAL,
				  .set = blk_spdm_set_interval), 0644);
MODULE_PARM_DESC(interval, "Seconds after which a drive is attested again; 0 (default) is never");

module_param_cb(challenge, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(challenge, .words = blk_spdm_challenges), 0644);
MODULE_PARM_DESC(challenge, "When to send CHALLENGE: auto (default) or always");

module_param_cb(tunnel, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(tunnel, .words = blk_spdm_tunnel_modes,
				  .set = blk_spdm_set_tunnel), 0644);
MODULE_PARM_DESC(tunnel, "Send Opal commands through a session: off (default), auto or required");

module_param_cb(records_per_key, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(records_per_key, .min = BLK_SPDM_MIN_RECORDS,
				  .max = SPDM_MAX_RECORDS_PER_KEY), 0644);
MODULE_PARM_DESC(records_per_key, "Records between key updates: 8 to 4194304 (default)");

module_param_cb(timeout_ms, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(timeout_ms, .min = 1, .max = BLK_SPDM_MAX_TIMEOUT_MS), 0644);
MODULE_PARM_DESC(timeout_ms, "Time for one attestation, all waits included (default 30000)");

module_param_cb(connection, &blk_spdm_value_ops,
		BLK_SPDM_DESCRIBE(connection, .max = BLK_SPDM_MAX_CONNECTION), 0644);
MODULE_PARM_DESC(connection, "The ConnectionID to use on drives that have it: 0 (default) to 3");

module_param_cb(usb, &blk_spdm_flag_ops,
		BLK_SPDM_DESCRIBE(usb, .words = blk_spdm_flag_words), 0644);
MODULE_PARM_DESC(usb, "Send security commands to drives behind USB (default N)");

module_param_cb(doe, &blk_spdm_flag_ops,
		BLK_SPDM_DESCRIBE(doe, .words = blk_spdm_flag_words), 0644);
MODULE_PARM_DESC(doe, "Attest through a PCIe DOE mailbox if there is no protocol E8h (default Y)");
