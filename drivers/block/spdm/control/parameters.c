// SPDX-License-Identifier: GPL-2.0
/* The module's parameters: their names, their ranges, and what follows from a change. */

#include <linux/moduleparam.h>
#include <linux/string.h>

#include "control.h"

#define BLK_SPDM_MAX_TIMEOUT_MS		(3600 * MSEC_PER_SEC)
#define BLK_SPDM_MAX_INTERVAL		(7 * 24 * 3600)
#define BLK_SPDM_MAX_CONNECTION		3
#define BLK_SPDM_MIN_RECORDS		8

/**
 * struct blk_spdm_choice - a parameter that is one of some words
 * @value: the index of the word
 * @words: ends with NULL
 * @set: stores the index, where a change takes more than that; else NULL
 */
struct blk_spdm_choice {
	unsigned int *value;
	const char * const *words;
	void (*set)(unsigned int index);
};

static int blk_spdm_set_choice(const char *word, const struct kernel_param *kp)
{
	const struct blk_spdm_choice *choice = kp->arg;
	const int index = __sysfs_match_string(choice->words, -1, word);

	if (index < 0)
		return index;
	if (choice->set)
		choice->set(index);
	else
		WRITE_ONCE(*choice->value, index);
	return 0;
}

static int blk_spdm_get_choice(char *buf, const struct kernel_param *kp)
{
	const struct blk_spdm_choice *choice = kp->arg;

	return sysfs_emit(buf, "%s\n", choice->words[*choice->value]);
}

static const struct kernel_param_ops blk_spdm_choice_ops = {
	.set = blk_spdm_set_choice,
	.get = blk_spdm_get_choice,
};

static int blk_spdm_set_timeout(const char *value, const struct kernel_param *kp)
{
	return param_set_uint_minmax(value, kp, 1, BLK_SPDM_MAX_TIMEOUT_MS);
}

static const struct kernel_param_ops blk_spdm_timeout_ops = {
	.set = blk_spdm_set_timeout,
	.get = param_get_uint,
};

static int blk_spdm_set_connection(const char *value, const struct kernel_param *kp)
{
	return param_set_uint_minmax(value, kp, 0, BLK_SPDM_MAX_CONNECTION);
}

static const struct kernel_param_ops blk_spdm_connection_ops = {
	.set = blk_spdm_set_connection,
	.get = param_get_uint,
};

static int blk_spdm_set_records(const char *value, const struct kernel_param *kp)
{
	return param_set_uint_minmax(value, kp, BLK_SPDM_MIN_RECORDS, SPDM_MAX_RECORDS_PER_KEY);
}

static const struct kernel_param_ops blk_spdm_records_ops = {
	.set = blk_spdm_set_records,
	.get = param_get_uint,
};

static int blk_spdm_set_interval(const char *value, const struct kernel_param *kp)
{
	const int ret = param_set_uint_minmax(value, kp, 0, BLK_SPDM_MAX_INTERVAL);

	if (!ret)
		blk_spdm_interval_changed();
	return ret;
}

static const struct kernel_param_ops blk_spdm_interval_ops = {
	.set = blk_spdm_set_interval,
	.get = param_get_uint,
};

static struct blk_spdm_choice blk_spdm_policies = {
	.value = &blk_spdm_params.policy,
	.words = blk_spdm_policy_names,
	.set = blk_spdm_set_policy,
};

module_param_cb(policy, &blk_spdm_choice_ops, &blk_spdm_policies, 0644);
MODULE_PARM_DESC(policy, "What follows from a verdict: report (default), enforce or userspace");

module_param_cb(hold_ms, &blk_spdm_timeout_ops, &blk_spdm_params.hold_ms, 0644);
MODULE_PARM_DESC(hold_ms, "Time for which a drive is held before its I/O fails (default 60000)");

module_param_cb(interval, &blk_spdm_interval_ops, &blk_spdm_params.interval, 0644);
MODULE_PARM_DESC(interval, "Seconds after which a drive is attested again; 0 (default) is never");

static struct blk_spdm_choice blk_spdm_challenges = {
	.value = &blk_spdm_params.challenge,
	.words = (const char * const []){
		[BLK_SPDM_CHALLENGE_AUTO] = "auto",
		[BLK_SPDM_CHALLENGE_ALWAYS] = "always",
		NULL
	},
};

module_param_cb(challenge, &blk_spdm_choice_ops, &blk_spdm_challenges, 0644);
MODULE_PARM_DESC(challenge, "When to send CHALLENGE: auto (default) or always");

static struct blk_spdm_choice blk_spdm_tunnel_modes = {
	.value = &blk_spdm_params.tunnel,
	.words = (const char * const []){
		[BLK_SPDM_TUNNEL_OFF] = "off",
		[BLK_SPDM_TUNNEL_AUTO] = "auto",
		[BLK_SPDM_TUNNEL_REQUIRED] = "required",
		NULL
	},
};

module_param_cb(tunnel, &blk_spdm_choice_ops, &blk_spdm_tunnel_modes, 0644);
MODULE_PARM_DESC(tunnel, "Send Opal commands through a session: off (default), auto or required");

module_param_cb(records_per_key, &blk_spdm_records_ops, &blk_spdm_params.records_per_key, 0644);
MODULE_PARM_DESC(records_per_key, "Records between key updates: 8 to 4194304 (default)");

module_param_cb(timeout_ms, &blk_spdm_timeout_ops, &blk_spdm_params.timeout_ms, 0644);
MODULE_PARM_DESC(timeout_ms, "Time for one attestation, all waits included (default 30000)");

module_param_cb(connection, &blk_spdm_connection_ops, &blk_spdm_params.connection, 0644);
MODULE_PARM_DESC(connection, "The ConnectionID to use on drives that have it: 0 (default) to 3");

module_param_named(usb, blk_spdm_params.usb, bool, 0644);
MODULE_PARM_DESC(usb, "Send security commands to drives behind USB (default N)");

module_param_named(doe, blk_spdm_params.doe, bool, 0644);
MODULE_PARM_DESC(doe, "Attest through a PCIe DOE mailbox if there is no protocol E8h (default Y)");
