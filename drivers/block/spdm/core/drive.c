// SPDX-License-Identifier: GPL-2.0
/* The arrival and removal of drives. */

#include <linux/export.h>
#include <linux/notifier.h>
#include <linux/pm_runtime.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "internal.h"

/* How long a first attestation gives way to the scan for the drive's disks */
#define BLK_SPDM_SCAN_MS	500

/* kmalloc() would round a drive up by nearly half. */
static struct kmem_cache *blk_spdm_drive_cache;

static BLOCKING_NOTIFIER_HEAD(blk_spdm_translators);
static struct lock_class_key blk_spdm_follower_key;

/* Leaves a string that is safe for a terminal, a log and a uevent. */
static void blk_spdm_clean_id(char id[BLK_SPDM_ID_LEN + 1])
{
	size_t i, start = 0, end = BLK_SPDM_ID_LEN;

	while (end && (!id[end - 1] || id[end - 1] == ' '))
		end--;
	while (start < end && (!id[start] || id[start] == ' '))
		start++;
	for (i = start; i < end; i++)
		id[i - start] = id[i] >= ' ' && id[i] <= '~' ? id[i] : '?';
	id[end - start] = '\0';
}

static void blk_spdm_free(struct rcu_head *rcu)
{
	kmem_cache_free(blk_spdm_drive_cache, container_of(rcu, struct blk_spdm_drive, rcu));
}

static void blk_spdm_release(struct device *dev)
{
	struct blk_spdm_drive *drive = to_blk_spdm_drive(dev);
	struct blk_spdm_drive *leader = rcu_dereference_protected(drive->leader, true);

	if (leader)
		put_device(&leader->dev);
	spdm_evidence_put(drive->status.verdict.evidence);
	spdm_evidence_put(drive->subject.evidence);
	spdm_evidence_put(drive->known);
	blk_spdm_attempt_put(drive->attempt);
	mutex_destroy(&drive->lock);
	mutex_destroy(&drive->link_lock);
	call_rcu(&drive->rcu, blk_spdm_free);
}

static const struct device_type blk_spdm_type = {
	.release = blk_spdm_release,
	.pm = pm_sleep_ptr(&blk_spdm_pm_ops),
};

static struct blk_spdm_status blk_spdm_snapshot_op(struct blk_spdm_report *report)
{
	return blk_spdm_snapshot(container_of(report, struct blk_spdm_drive, report));
}

static void blk_spdm_log_due_op(struct blk_spdm_report *report)
{
	blk_spdm_kick_events(container_of(report, struct blk_spdm_drive, report));
}

static const struct blk_spdm_report_ops blk_spdm_report_ops = {
	.snapshot = blk_spdm_snapshot_op,
	.log_due = blk_spdm_log_due_op,
};

static struct blk_spdm_drive *blk_spdm_alloc(const struct blk_spdm_info *info)
{
	struct blk_spdm_drive *drive = kmem_cache_zalloc(blk_spdm_drive_cache, GFP_KERNEL);

	if (!drive)
		return NULL;

	drive->info = *info;
	blocking_notifier_call_chain(&blk_spdm_translators, 0, &drive->info);
	blk_spdm_clean_id(drive->info.model);
	blk_spdm_clean_id(drive->info.serial);

	mutex_init(&drive->link_lock);
	mutex_init(&drive->lock);
	/* Only such a LUN can follow, and it never leads. */
	if (drive->info.support == BLK_SPDM_OTHER_LUN)
		lockdep_set_class(&drive->lock, &blk_spdm_follower_key);
	spin_lock_init(&drive->state_lock);
	refcount_set(&drive->users, 1);
	init_waitqueue_head(&drive->wait);
	INIT_LIST_HEAD(&drive->luns);
	drive->status.pending = true;
	blk_spdm_workers_setup(drive);
	blk_spdm_gate_setup(drive);

	device_initialize(&drive->dev);
	device_enable_async_suspend(&drive->dev);
	/* Runtime power management is the parent's, and its files here would only take memory. */
	pm_runtime_no_callbacks(&drive->dev);
	drive->dev.type = &blk_spdm_type;
	drive->dev.parent = info->dev;
	blk_spdm_report_setup(&drive->report, &drive->dev, &drive->info, &blk_spdm_report_ops);
	return drive;
}

static int blk_spdm_register(struct blk_spdm_drive *drive)
{
	/* A drive may serve no admin command while it signs, so an ungated scan goes first. */
	const bool scan_first = drive->info.scan_follows &&
				blk_spdm_policy_of(drive) == BLK_SPDM_POLICY_REPORT;
	const unsigned int delay_ms = scan_first ? BLK_SPDM_SCAN_MS : 0;
	int ret;

	/* Whoever finds the drive waits here until its first attestation is on its way. */
	guard(mutex)(&drive->lock);
	ret = blk_spdm_list(drive);
	if (ret)
		return ret;
	ret = device_add(&drive->dev);
	if (ret) {
		blk_spdm_unlist(drive);
		return ret;
	}
	blk_spdm_report_event(&drive->report, BLK_SPDM_CMD_ADD_NTF);
	/* Another LUN has an attestation of its own only if it finds no LUN 0 to follow. */
	if (drive->info.support != BLK_SPDM_OTHER_LUN)
		blk_spdm_step(drive, blk_spdm_event(START, .delay_ms = delay_ms));
	return 0;
}

/* For a drive that is not in the table: waits for all that is being done for it. */
static void blk_spdm_stop(struct blk_spdm_drive *drive)
{
	/* This also wakes a writer to the attest file, for whom removing that file waits. */
	blk_spdm_gate_stop(drive);
	blk_spdm_leave_target(drive);
	blk_spdm_transactions_stop(drive);
	blk_spdm_workers_stop(drive);
}

static int blk_spdm_start(struct blk_spdm_drive *drive)
{
	int ret;

	ret = dev_set_name(&drive->dev, "%s", dev_name(drive->info.dev));
	if (ret)
		return ret;
	blk_spdm_link_init(&drive->link, &drive->info, dev_name(&drive->dev));

	guard(blk_spdm_noio)();
	ret = blk_spdm_register(drive);
	if (ret)
		blk_spdm_stop(drive);
	else
		blk_spdm_join_target(drive);
	return ret;
}

/**
 * blk_spdm_add() - give a drive its object, and have it attested
 * @info: describes the drive, and is copied
 *
 * Add every drive, with security commands or without: an impostor can simply
 * say that it has none. The drive must be ready for commands. This returns
 * without waiting for any. Make no disk while blk_spdm_gate_state() is not open.
 *
 * Context: sleeps. The caller serialises it with blk_spdm_remove().
 * Return: 0, -EEXIST if the drive has been added already, or another negative
 * error number, which has been logged.
 */
int blk_spdm_add(const struct blk_spdm_info *info)
{
	struct blk_spdm_drive *known __free(blk_spdm_put) = blk_spdm_drive_of(info->dev);
	struct blk_spdm_drive *drive;
	int ret;

	if (known)
		return -EEXIST;

	drive = blk_spdm_alloc(info);
	ret = drive ? blk_spdm_start(drive) : -ENOMEM;
	if (ret) {
		dev_err(info->dev, "will not be attested: error %d\n", ret);
		if (drive)
			put_device(&drive->dev);
	}
	return ret;
}
EXPORT_SYMBOL_GPL(blk_spdm_add);

/**
 * blk_spdm_remove() - end a drive's attestation, and remove its object
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 *
 * Context: sleeps, until any command that is outstanding has ended.
 */
void blk_spdm_remove(struct device *dev)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);
	struct blk_spdm_status last __free(blk_spdm_status) = {};

	if (!drive)
		return;

	guard(blk_spdm_noio)();
	scoped_guard(mutex, &drive->lock) {
		blk_spdm_unlist(drive);
		blk_spdm_report_withdraw(&drive->report);
	}
	blk_spdm_stop(drive);
	device_unregister(&drive->dev);
	blk_spdm_report_event(&drive->report, BLK_SPDM_CMD_REMOVE_NTF);
	last = blk_spdm_snapshot(drive);
	blk_spdm_retire_generation(last.generation);
}
EXPORT_SYMBOL_GPL(blk_spdm_remove);

/**
 * blk_spdm_register_translator() - correct what another driver says of drives
 * @nb: called with the &struct blk_spdm_info of each drive that is being added
 *
 * This is for a layer such as libata, which knows what lies behind the disks
 * that it presents to sd, though neither of them may depend on the other.
 *
 * Return: 0, or a negative error number.
 */
int blk_spdm_register_translator(struct notifier_block *nb)
{
	return blocking_notifier_chain_register(&blk_spdm_translators, nb);
}
EXPORT_SYMBOL_GPL(blk_spdm_register_translator);

/**
 * blk_spdm_unregister_translator() - undo blk_spdm_register_translator()
 * @nb: as it was registered
 */
void blk_spdm_unregister_translator(struct notifier_block *nb)
{
	blocking_notifier_chain_unregister(&blk_spdm_translators, nb);
}
EXPORT_SYMBOL_GPL(blk_spdm_unregister_translator);

int __init blk_spdm_core_init(const struct blk_spdm_session_ops *session_ops)
{
	const size_t size = sizeof(struct blk_spdm_drive) + session_ops->size;
	int ret;

	blk_spdm_sessions = session_ops;
	blk_spdm_drive_cache = kmem_cache_create("blk_spdm_drive", size,
						 __alignof__(struct blk_spdm_drive), 0, NULL);
	if (!blk_spdm_drive_cache)
		return -ENOMEM;
	ret = blk_spdm_retries_init();
	if (ret)
		goto out_cache;
	ret = blk_spdm_queues_init();
	if (ret)
		goto out_retries;
	blk_spdm_power_init();
	return 0;

out_retries:
	blk_spdm_retries_exit();
out_cache:
	kmem_cache_destroy(blk_spdm_drive_cache);
	return ret;
}

void blk_spdm_core_exit(void)
{
	blk_spdm_power_exit();
	blk_spdm_queues_exit();
	blk_spdm_retries_exit();
	rcu_barrier();
	kmem_cache_destroy(blk_spdm_drive_cache);
}
