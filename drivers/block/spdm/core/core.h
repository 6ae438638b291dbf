/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Drives, their state machine, the policy and the gate. The layers above use a drive's
 * members up to its link, and the functions here for the rest.
 */
#ifndef _BLK_SPDM_CORE_H
#define _BLK_SPDM_CORE_H

#include <linux/bio.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/sched/mm.h>
#include <linux/spdm_log.h>
#include <linux/workqueue.h>

#include "../report/report.h"
#include "../transport/link.h"
#include "machine.h"

/**
 * struct blk_spdm_gate - where a drive's I/O waits; under the drive's state_lock
 * @open: the drive's own access is allowed; the I/O path reads this without the lock
 * @awake: a runtime PM reference to the parent is held
 * @leaving: the drive is about to be removed, and nothing waits for it any more
 * @queued: requests have been left in the disk's queue during this hold
 * @starved: since when they have kept a security command from getting a request. It is
 *	zero if none waits for one, and %BLK_SPDM_NEVER until a request is seen to be held.
 * @parked: the bios that wait
 * @bounced: bios that are to be submitted again at once
 * @work: empties the lists, and tells the driver. It may wait for the disk's queue.
 */
struct blk_spdm_gate {
	bool open;
	bool awake;
	bool leaving;
	bool queued;
	ktime_t starved;
	struct bio_list parked;
	struct bio_list bounced;
	struct delayed_work work;
};

/**
 * struct blk_spdm_attempt - what a drive said in one attestation; constant once it is kept
 * @ref: reference count
 * @generation: of the verdict that it led to
 * @log: the messages and the chain, none of which is verified
 */
struct blk_spdm_attempt {
	struct kref ref;
	u64 generation;
	struct spdm_log log;
};

/**
 * enum blk_spdm_attest_flag - what a user asks of an attestation
 * @BLK_SPDM_NEW_IDENTITY: the identity that the drive has proved so far is forgotten
 * @BLK_SPDM_CAPTURE: the chain is fetched even if it is known, and the attempt is kept
 */
enum blk_spdm_attest_flag {
	BLK_SPDM_NEW_IDENTITY	= BIT(0),
	BLK_SPDM_CAPTURE	= BIT(1),
};

/**
 * struct blk_spdm_drive - one NVMe controller, SCSI or ATA disk, or memory card
 * @dev: in /sys/class/blk_spdm; its references keep this in memory
 * @info: the driver's description; constant, and its ops are good until the drive is dead
 * @report: report/'s state
 * @link: transport/'s state
 * @link_lock: held for a whole transaction; protects @link and @session
 * @lock: orders changes with the events that announce them, and protects @report and
 *	all up to @state_lock. Nests inside @link_lock, and a follower's in its leader's.
 * @known: a reference to the latest evidence, which fixes the identity; or NULL
 * @subject: of the last decision, with a reference to its evidence
 * @concluded: counts the verdicts that have been announced
 * @capture: the next attestation is to be captured
 * @leader: a reference to the LUN 0 whose verdict this shares, or NULL; also RCU
 * @generation_offset: what is added to @leader's generation
 * @luns: heads a leader's list of followers, or links one into it; under the leader's @lock
 * @state_lock: nests in both mutexes, and is taken in any context; protects all up to @users
 * @machine: the state
 * @status: as last announced; written under @lock too, and read under either
 * @attempt: a reference to the last one, if it is kept
 * @reset: the last reset, as userspace is told of it
 * @reset_pending: userspace has yet to be told, and further resets are merged into it
 * @heartbeat: when the session next needs the worker
 * @gate: its I/O
 * @users: one until removal, and one for each transaction that uses the parent
 * @wait: woken by each verdict, reset and move of the gate, and on the way to removal
 * @work: runs attestations and heartbeats, and so may wait for the drive
 * @event_work: announces resets and acts on @timer; it never waits for the drive
 * @timer: queues @event_work when the machine, the session or the log next needs it
 * @id: index in the table of drives
 * @node: in the hash of drives by parent, which is read under RCU
 * @name_node: in the hash of drives by name
 * @rcu: frees this
 * @session: session/'s state, of &blk_spdm_session_ops.size bytes
 */
struct blk_spdm_drive {
	struct device dev;
	struct blk_spdm_info info;
	struct blk_spdm_report report;
	struct blk_spdm_link link;
	struct mutex link_lock;		/* see above */

	struct mutex lock;		/* see above */
	struct spdm_evidence *known;
	struct blk_spdm_subject subject;
	unsigned long concluded;
	bool capture;
	struct blk_spdm_drive __rcu *leader;
	u64 generation_offset;
	struct list_head luns;

	spinlock_t state_lock;		/* see above */
	struct blk_spdm_machine machine;
	struct blk_spdm_status status;
	struct blk_spdm_attempt *attempt;
	struct blk_spdm_reset_event reset;
	bool reset_pending;
	ktime_t heartbeat;
	struct blk_spdm_gate gate;

	refcount_t users;
	wait_queue_head_t wait;
	struct work_struct work;
	struct work_struct event_work;
	struct hrtimer timer;

	u32 id;
	struct hlist_node node;
	struct hlist_node name_node;
	struct rcu_head rcu;

	u64 session[];
};

#define to_blk_spdm_drive(d)	container_of_const(d, struct blk_spdm_drive, dev)

DEFINE_FREE(blk_spdm_put, struct blk_spdm_drive *, put_device(IS_ERR_OR_NULL(_T) ? NULL : &_T->dev))

/* The body of a transaction. It has the drive's link to itself. */
typedef int blk_spdm_transaction_fn(struct blk_spdm_drive *drive, void *arg);

/**
 * struct blk_spdm_session_ops - what the core needs of session/
 * @size: of the state that it keeps in each drive, zeroed at first
 * @end: drops the session, if there is one
 * @review: drops it if it is no longer good; called at the end of each transaction
 * @heartbeat: keeps it alive
 *
 * All are called with the drive's link_lock held.
 */
struct blk_spdm_session_ops {
	size_t size;
	void (*end)(struct blk_spdm_drive *drive);
	void (*review)(struct blk_spdm_drive *drive);
	blk_spdm_transaction_fn *heartbeat;
};

/* Held with either mutex of a drive. Its reset and its resume take them, and reclaim may wait. */
DEFINE_LOCK_GUARD_0(blk_spdm_noio, _T->flags = memalloc_noio_save(),
		    memalloc_noio_restore(_T->flags), unsigned int flags)

static inline bool blk_spdm_follows(const struct blk_spdm_drive *drive)
{
	return rcu_access_pointer(drive->leader);
}

/* drive.c */
int blk_spdm_core_init(const struct blk_spdm_session_ops *session_ops);
void blk_spdm_core_exit(void);

/* table.c */
struct blk_spdm_drive *blk_spdm_find(const char *name);
struct blk_spdm_drive *blk_spdm_next(unsigned long *id, unsigned int *seq);
struct blk_spdm_drive *blk_spdm_drive_of(struct device *parent);
struct blk_spdm_drive *blk_spdm_leader(struct blk_spdm_drive *drive);

/* access.c */
void blk_spdm_policy_init(void);
void blk_spdm_set_policy(unsigned int policy);
void blk_spdm_set_scope(unsigned int scope);
int blk_spdm_decide(struct blk_spdm_drive *lun, u64 generation, struct blk_spdm_decision decision,
		    const char **why);
bool blk_spdm_pin_is_guarded(struct blk_spdm_drive *drive);
enum blk_spdm_pin blk_spdm_check_pin(struct blk_spdm_drive *drive, u32 *epoch);

/* transaction.c */
int blk_spdm_transact(struct blk_spdm_drive *drive, blk_spdm_transaction_fn *fn, void *arg,
		      struct spdm_error *error);
int blk_spdm_transact_awake(struct blk_spdm_drive *drive, blk_spdm_transaction_fn *fn, void *arg,
			    struct spdm_error *error);

/* attempt.c */
struct blk_spdm_attempt *blk_spdm_last_attempt(struct blk_spdm_drive *lun, u64 *generation);
void blk_spdm_attempt_put(struct blk_spdm_attempt *attempt);

/* attest.c */
int blk_spdm_attest(struct blk_spdm_drive *lun, unsigned int flags);
void blk_spdm_attest_if_due(struct blk_spdm_drive *drive, bool insist);
void blk_spdm_set_interval(unsigned int interval);

/* examine.c */
struct spdm_evidence *blk_spdm_prove(struct blk_spdm_drive *drive, struct spdm_attest_args args);

/* status.c */
struct blk_spdm_status blk_spdm_snapshot(struct blk_spdm_drive *drive);
u64 blk_spdm_generation(struct blk_spdm_drive *drive);
bool blk_spdm_has_listed(struct blk_spdm_drive *drive, u8 protocol);
void blk_spdm_set_session(struct blk_spdm_drive *drive, const struct spdm_session_info *session);

/* step.c */
bool blk_spdm_is_dead(struct blk_spdm_drive *drive);
void blk_spdm_schedule_heartbeat(struct blk_spdm_drive *drive, unsigned int ms);

#endif /* _BLK_SPDM_CORE_H */
