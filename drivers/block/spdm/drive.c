// SPDX-License-Identifier: GPL-2.0
/* The arrival and removal of drives, and the ways to find one. */

#include <linux/export.h>
#include <linux/notifier.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "internal.h"

static BLOCKING_NOTIFIER_HEAD(blk_spdm_translators);

/* The drives in the order of their arrival, and a count of changes to that. */
static DEFINE_XARRAY_ALLOC(blk_spdm_drives);
static u32 blk_spdm_next_id;
static atomic_t blk_spdm_seq = ATOMIC_INIT(1);

/* Returns a reference to the drive with this name, or NULL. */
struct blk_spdm_drive *blk_spdm_find(const char *name)
{
	struct device *dev = class_find_device_by_name(&blk_spdm_class, name);

	return dev ? to_blk_spdm_drive(dev) : NULL;
}

/*
 * Returns a reference to the first drive from @id on, or NULL, and moves @id to
 * it. @seq differs between two calls if a drive has come or gone.
 */
struct blk_spdm_drive *blk_spdm_next(unsigned long *id, unsigned int *seq)
{
	struct blk_spdm_drive *drive;

	xa_lock(&blk_spdm_drives);
	*seq = atomic_read(&blk_spdm_seq);
	drive = xa_find(&blk_spdm_drives, id, ULONG_MAX, XA_PRESENT);
	if (drive)
		get_device(&drive->dev);
	xa_unlock(&blk_spdm_drives);
	return drive;
}

static int blk_spdm_is_drive(struct device *dev, void *unused)
{
	return dev->class == &blk_spdm_class;
}

/* Returns a reference to the drive of a controller or logical unit, or NULL. */
struct blk_spdm_drive *blk_spdm_drive_of(struct device *parent)
{
	struct device *dev = device_find_child(parent, NULL, blk_spdm_is_drive);

	return dev ? to_blk_spdm_drive(dev) : NULL;
}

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

static void blk_spdm_release(struct device *dev)
{
	struct blk_spdm_drive *drive = to_blk_spdm_drive(dev);

	spdm_evidence_put(drive->status.verdict.evidence);
	mutex_destroy(&drive->lock);
	mutex_destroy(&drive->link_lock);
	kfree(drive);
}

static struct blk_spdm_drive *blk_spdm_alloc(const struct blk_spdm_info *info)
{
	struct blk_spdm_drive *drive = kzalloc(sizeof(*drive), GFP_KERNEL);

	if (!drive)
		return NULL;

	drive->info = *info;
	blocking_notifier_call_chain(&blk_spdm_translators, 0, &drive->info);
	blk_spdm_clean_id(drive->info.model);
	blk_spdm_clean_id(drive->info.serial);

	init_rwsem(&drive->awake);
	mutex_init(&drive->link_lock);
	mutex_init(&drive->lock);
	spin_lock_init(&drive->status_lock);
	xa_init(&drive->measurements);
	drive->status.pending = true;
	drive->status.access = BLK_SPDM_ACCESS_ALLOWED;
	blk_spdm_attest_setup(drive);
	blk_spdm_session_setup(drive);

	device_initialize(&drive->dev);
	device_set_pm_not_required(&drive->dev);
	drive->dev.class = &blk_spdm_class;
	drive->dev.parent = info->dev;
	drive->dev.release = blk_spdm_release;
	return drive;
}

static int blk_spdm_publish(struct blk_spdm_drive *drive)
{
	int ret;

	ret = dev_set_name(&drive->dev, "%s", dev_name(drive->info.dev));
	if (ret)
		return ret;
	blk_spdm_link_init(&drive->link, &drive->info, dev_name(&drive->dev));

	guard(blk_spdm_noio)();
	/* Whoever finds the drive waits here until its first attestation is queued. */
	guard(mutex)(&drive->lock);
	ret = xa_alloc_cyclic(&blk_spdm_drives, &drive->id, drive, xa_limit_31b,
			      &blk_spdm_next_id, GFP_KERNEL);
	if (ret < 0)
		return ret;
	atomic_inc(&blk_spdm_seq);

	ret = device_add(&drive->dev);
	if (ret) {
		drive->gone = true;
		xa_erase(&blk_spdm_drives, drive->id);
		return ret;
	}
	blk_spdm_notify(drive, BLK_SPDM_CMD_ADD_NTF);
	blk_spdm_attest_begin(drive);
	return 0;
}

/**
 * blk_spdm_add() - give a drive its object, and have it attested
 * @info: describes the drive, and is copied
 *
 * Add every drive, with security commands or without: an impostor can simply
 * say that it has none. The drive must be ready for commands. This returns
 * without waiting for any.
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
	ret = drive ? blk_spdm_publish(drive) : -ENOMEM;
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

	if (!drive)
		return;

	guard(blk_spdm_noio)();
	scoped_guard(mutex, &drive->lock) {
		WRITE_ONCE(drive->gone, true);
		blk_spdm_remove_key(drive);
		blk_spdm_show_evidence(drive, NULL);
		xa_erase(&blk_spdm_drives, drive->id);
		atomic_inc(&blk_spdm_seq);
	}
	/* This frees a writer to the attest file, whom removing that file waits for. */
	blk_spdm_attest_stop(drive);
	blk_spdm_talk_stop(drive);
	device_unregister(&drive->dev);
	blk_spdm_notify(drive, BLK_SPDM_CMD_REMOVE_NTF);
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
