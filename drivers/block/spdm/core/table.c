// SPDX-License-Identifier: GPL-2.0
/* The table of drives, and the ways to find one. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/hashtable.h>
#include <linux/stringhash.h>
#include <linux/xarray.h>

#include "internal.h"

/* The drives in the order of their arrival, and a count of changes to that. */
static DEFINE_XARRAY_ALLOC(blk_spdm_drives);
static u32 blk_spdm_next_id;
static atomic_t blk_spdm_seq = ATOMIC_INIT(1);

/* The same drives by parent, for the I/O path, and by name. The xarray's lock guards changes. */
static DEFINE_READ_MOSTLY_HASHTABLE(blk_spdm_by_parent, 10);
static DEFINE_READ_MOSTLY_HASHTABLE(blk_spdm_by_name, 8);

/*
 * Under that lock too: where a new drive's generation starts. Names are reused, and a
 * decision on a drive that has gone must not fit the next one of its name.
 */
static u64 blk_spdm_first_generation;

static u32 blk_spdm_name_hash(const char *name)
{
	return full_name_hash(NULL, name, strlen(name));
}

/* Returns a reference to the drive with this name, or NULL. */
struct blk_spdm_drive *blk_spdm_find(const char *name)
{
	struct blk_spdm_drive *drive, *found = NULL;

	/* A drive's name is freed without a grace period, but only once it has left the table. */
	xa_lock(&blk_spdm_drives);
	hash_for_each_possible(blk_spdm_by_name, drive, name_node, blk_spdm_name_hash(name)) {
		if (!strcmp(dev_name(&drive->dev), name)) {
			found = to_blk_spdm_drive(get_device(&drive->dev));
			break;
		}
	}
	xa_unlock(&blk_spdm_drives);
	return found;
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
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_next);

/* Calls @fn, with its lock held, for each drive that has a verdict of its own to get. */
void blk_spdm_for_each(void (*fn)(struct blk_spdm_drive *drive))
{
	struct blk_spdm_drive *drive;
	unsigned long id = 0;
	unsigned int seq;

	guard(blk_spdm_noio)();
	for (; (drive = blk_spdm_next(&id, &seq)); id++) {
		scoped_guard(mutex, &drive->lock) {
			if (!blk_spdm_is_dead(drive) && !blk_spdm_follows(drive))
				fn(drive);
		}
		put_device(&drive->dev);
	}
}

/* Under RCU: returns the drive of a controller or logical unit, or NULL. */
struct blk_spdm_drive *blk_spdm_lookup(const struct device *parent)
{
	struct blk_spdm_drive *drive;

	hash_for_each_possible_rcu(blk_spdm_by_parent, drive, node, (unsigned long)parent)
		if (drive->info.dev == parent)
			return drive;
	return NULL;
}

/* Turns what was found under RCU into a reference, or NULL. */
static struct blk_spdm_drive *blk_spdm_tryget(struct blk_spdm_drive *drive)
{
	return drive && kobject_get_unless_zero(&drive->dev.kobj) ? drive : NULL;
}

/* Returns a reference to the drive of a controller or logical unit, or NULL. */
struct blk_spdm_drive *blk_spdm_drive_of(struct device *parent)
{
	struct blk_spdm_drive *drive;

	rcu_read_lock();
	drive = blk_spdm_tryget(blk_spdm_lookup(parent));
	rcu_read_unlock();
	return drive;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_drive_of);

/* Returns a reference to the drive that answers for @drive, which may be itself. */
struct blk_spdm_drive *blk_spdm_leader(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *leader;

	rcu_read_lock();
	leader = blk_spdm_tryget(rcu_dereference(drive->leader));
	rcu_read_unlock();
	return leader ?: to_blk_spdm_drive(get_device(&drive->dev));
}

/* With the drive's mutex held. Also sets up its machine. */
int blk_spdm_list(struct blk_spdm_drive *drive)
{
	int ret;

	xa_lock(&blk_spdm_drives);
	drive->status.generation = blk_spdm_first_generation;
	ret = __xa_alloc_cyclic(&blk_spdm_drives, &drive->id, drive, xa_limit_31b,
				&blk_spdm_next_id, GFP_KERNEL);
	atomic_inc(&blk_spdm_seq);
	xa_unlock(&blk_spdm_drives);
	if (ret < 0)
		return ret;

	/* A change of policy from now on finds it, and no I/O does before it has an access. */
	blk_spdm_restart(drive);
	xa_lock(&blk_spdm_drives);
	hash_add_rcu(blk_spdm_by_parent, &drive->node, (unsigned long)drive->info.dev);
	hash_add(blk_spdm_by_name, &drive->name_node, blk_spdm_name_hash(dev_name(&drive->dev)));
	xa_unlock(&blk_spdm_drives);
	return 0;
}

/* With the drive's mutex held. It is dead from here on. */
void blk_spdm_unlist(struct blk_spdm_drive *drive)
{
	blk_spdm_step(drive, blk_spdm_event(REMOVE));
	xa_lock(&blk_spdm_drives);
	hash_del_rcu(&drive->node);
	hash_del(&drive->name_node);
	__xa_erase(&blk_spdm_drives, drive->id);
	atomic_inc(&blk_spdm_seq);
	xa_unlock(&blk_spdm_drives);
}

/* Has every drive that is added from now on start beyond @generation. */
void blk_spdm_retire_generation(u64 generation)
{
	xa_lock(&blk_spdm_drives);
	blk_spdm_first_generation = max(blk_spdm_first_generation, generation + 1);
	xa_unlock(&blk_spdm_drives);
}
