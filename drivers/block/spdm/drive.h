/* SPDX-License-Identifier: GPL-2.0 */
/* All that is kept of a drive, and the locks that protect it. */
#ifndef _BLK_SPDM_DRIVE_H
#define _BLK_SPDM_DRIVE_H

#include <linux/bio.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/sched/mm.h>
#include <linux/workqueue.h>
#include <uapi/linux/blk_spdm.h>

#include "transport/link.h"

/**
 * struct blk_spdm_verdict - how an attestation ended
 * @state: the state that it leads to
 * @reason: a static token
 * @failure: the same as a number, in the state failed
 * @detail: the reason in words
 * @transient: it may say more about the way to the drive than about the drive
 * @same_drive: the drive has proved its known identity too, from another slot
 * @duration_us: from the request to the verdict
 * @evidence: a reference, in the states unanchored and authenticated only
 */
struct blk_spdm_verdict {
	enum blk_spdm_state state;
	const char *reason;
	enum spdm_reason failure;
	char detail[SPDM_DETAIL_SIZE];
	bool transient;
	bool same_drive;
	u64 duration_us;
	struct spdm_evidence *evidence;
};

/**
 * struct blk_spdm_status - all that userspace sees of a drive and that can change
 * @verdict: the last one; its evidence stays on show while the next is pending
 * @pending: an attestation is queued or running
 * @trigger: why that one was begun, or else the last
 * @access: whether the drive gets I/O
 * @authority: who has decided that
 * @attestations: counts verdicts
 * @generation: grows with each verdict, from beyond that of any drive that has gone
 * @protocols: as last read; empty before that
 * @doe: the drive is attested through its DOE mailbox
 * @session: the open session, else all zero
 */
struct blk_spdm_status {
	struct blk_spdm_verdict verdict;
	bool pending;
	enum blk_spdm_trigger trigger;
	enum blk_spdm_access access;
	enum blk_spdm_authority authority;
	u64 attestations;
	u64 generation;
	struct secproto_list protocols;
	bool doe;
	struct spdm_session_info session;
};

DEFINE_FREE(blk_spdm_status, struct blk_spdm_status, spdm_evidence_put(_T.verdict.evidence))

static inline bool blk_spdm_has_session(const struct blk_spdm_status *status)
{
	return status->session.layout;
}

static inline const char *blk_spdm_session_kind(const struct spdm_session_info *session)
{
	return session->psk ? "psk" : "key-exchange";
}

/**
 * struct blk_spdm_ruling - a drive's access for as long as its verdict holds
 * @access: the access
 * @authority: who has decided it
 * @provisional: it is a denial that turns into a hold at the next reset
 */
struct blk_spdm_ruling {
	enum blk_spdm_access access;
	enum blk_spdm_authority authority;
	bool provisional;
};

/**
 * struct blk_spdm_decision - a ruling that can outlast the verdict that it judged
 * @made: there is one, and the rest is valid
 * @ruling: allowed or denied
 * @state: of that verdict
 * @generation: of that verdict
 * @evidence: a reference to that verdict's, or NULL
 */
struct blk_spdm_decision {
	bool made;
	struct blk_spdm_ruling ruling;
	enum blk_spdm_state state;
	u64 generation;
	struct spdm_evidence *evidence;
};

/**
 * struct blk_spdm_resets - how the link's count of resets stands to the verdict
 * @covered: the count that the verdict is good for. At any other it is stale.
 * @unprovoked: the count after the last reset that no command of ours can have caused
 * @trigger: names the resets that no attestation has been begun for
 * @down: the driver is resetting the drive
 * @asleep: the system is suspending it
 * @inert: it is sent no commands, so that attesting it again would show nothing
 * @echo: the UNIT ATTENTION of a reset that was ignored is still to come
 * @strikes: counts the verdicts in a row that had no evidence
 * @first_strike: when the first of those came
 * @runs: the attestations that resets have caused, less those that have been earned back
 * @last_verdict: when that came
 */
struct blk_spdm_resets {
	int covered;
	int unprovoked;
	enum blk_spdm_trigger trigger;
	bool down;
	bool asleep;
	bool inert;
	bool echo;
	unsigned int strikes;
	ktime_t first_strike;
	unsigned int runs;
	ktime_t last_verdict;
};

/**
 * struct blk_spdm_news - the last reset, as userspace is told of it
 * @trigger: its name
 * @tcg: its class
 * @due: it has not been told yet, and further resets are told with it
 * @echo: the next UNIT ATTENTION is taken to be for this reset
 */
struct blk_spdm_news {
	enum blk_spdm_trigger trigger;
	enum secproto_reset tcg;
	bool due;
	bool echo;
};

/**
 * struct blk_spdm_proved_key - a key of a drive's, in the table of all drives' keys
 * @node: in that table
 * @drive: the drive, or NULL while this is not in the table
 * @digest: SHA-256 of its SubjectPublicKeyInfo
 *
 * It is written under the table's lock and the drive's, and read under either.
 */
struct blk_spdm_proved_key {
	struct hlist_node node;
	struct blk_spdm_drive *drive;
	u8 digest[SHA256_DIGEST_SIZE];
};

/**
 * struct blk_spdm_gate - where a drive's I/O waits
 * @lock: protects all up to @work, in any context; outside any drive's status_lock
 * @parked: the bios that wait
 * @bounced: bios that are to be submitted again at once
 * @awake: a runtime PM reference to the parent is held
 * @leaving: the drive is being removed, and nothing waits for it any more
 * @work: empties the lists, and tells the driver
 */
struct blk_spdm_gate {
	spinlock_t lock;		/* see above */
	struct bio_list parked;
	struct bio_list bounced;
	bool awake;
	bool leaving;
	struct delayed_work work;
};

/**
 * struct blk_spdm_log - a drive's share of the kernel's log
 * @lock: protects the two that follow, in any context
 * @paid_off: when it will have its whole share again
 * @left_out: counts the lines that @work has yet to make up for
 * @work: logs the drive's state
 */
struct blk_spdm_log {
	spinlock_t lock;		/* see above */
	ktime_t paid_off;
	unsigned int left_out;
	struct delayed_work work;
};

/**
 * struct blk_spdm_drive - one NVMe controller, SCSI or ATA disk, or memory card
 * @dev: in /sys/class/blk_spdm; its references keep this in memory
 * @id: index in the table of drives
 * @node: in the hash of drives by parent, which is read under RCU
 * @name_node: in the hash of drives by name
 * @rcu: frees this
 * @info: the driver's description; constant, and its ops are good until @gone
 * @gate: its I/O
 * @log: its lines
 * @awake: read-held with a runtime PM reference to the parent; outside @link_lock
 * @session_work: queues @upkeep_work, unless the system is suspending
 * @upkeep_work: sends heartbeats, and drops the session after a reset
 * @link_lock: held for a whole conversation with the drive; protects all up to @lock
 * @link: the wire
 * @quirks: what the requester has learnt of the drive
 * @advertised: the drive has said that it has security commands
 * @session: the open session, or NULL
 * @session_generation: that of the evidence that @session is bound to
 * @session_resets: the link's count of resets when @session was opened
 * @sessionless_generation: one in which the drive has said that it has no sessions
 * @has_tunnelled: it has taken a command in a session, and can never go back to clear
 * @said_clear: the log has been told that its commands go in clear
 * @lock: serialises changes with the events that announce them, and protects the
 *	rest. Nests inside @link_lock. Files are removed under it, so reading
 *	one must not take it.
 * @gone: the drive has been removed, and nothing about it changes any more
 * @status_lock: held as well to write @status and @ruling, and alone to read them.
 *	A reset, in any context, takes only this to change @status.access,
 *	@resets, @news and @held_until.
 * @status: what userspace sees
 * @ruling: what follows from the verdict
 * @resets: whether that still holds
 * @news: of the last reset
 * @held_until: when the I/O of a drive that is held begins to fail, in jiffies
 * @failures: counts the failed verdicts of each reason
 * @access_shown: the access in the last event
 * @decision: the last one from userspace
 * @known: a reference to the latest evidence, which fixes the identity; or NULL
 * @proved_identity: the identity in the last verdict, for other drives to be compared with
 * @proved_leaf: the same for the leaf's key
 * @unmeasured: IMA lacks the last verdict; needs no lock
 * @ima_closed: its last record says that changes are no longer recorded
 * @ima_records: counts those that nobody asked for; needs no lock
 * @leader: a reference to the LUN 0 whose verdict this shares, or NULL; also RCU
 * @generation_offset: what is added to @leader's generation
 * @followers: the drives that this is the leader of; their locks nest in @lock
 * @follower: on that list of @leader's, under that drive's lock
 * @run: numbers the attestation that is pending, or else the last
 * @concluded: the last that is over
 * @run_resets: the link's count of resets when it began
 * @run_started: the worker has taken it up
 * @run_again: another has been asked for since then
 * @run_queued: when it was asked for
 * @run_deadline: when it fails, or %KTIME_MAX while it is deferred
 * @verdict_wait: woken by each verdict and reset, and when the drive is leaving or @gone
 * @defer_work: queues an attestation that has been deferred
 * @work: talks to the drive
 * @timer: queues @timeout_work at @run_deadline
 * @timeout_work: gives the verdict when @work is stuck in a command
 * @review_work: does what a reset calls for and cannot do in its own context
 * @interval_work: attests it on a timer
 * @key: the leaf on .spdm_drives, or NULL
 * @groups: bit N is set while optional group N is in sysfs
 * @measurements_dir: measurements/ in sysfs, or NULL
 * @measurements: the folders in that
 */
struct blk_spdm_drive {
	struct device dev;
	u32 id;
	struct hlist_node node;
	struct hlist_node name_node;
	struct rcu_head rcu;
	struct blk_spdm_info info;
	struct blk_spdm_gate gate;
	struct blk_spdm_log log;

	struct rw_semaphore awake;
	struct delayed_work session_work;
	struct work_struct upkeep_work;

	struct mutex link_lock;		/* see above */
	struct blk_spdm_link link;
	struct spdm_quirks quirks;
	bool advertised;
	struct spdm_session *session;
	u64 session_generation;
	int session_resets;
	u64 sessionless_generation;
	bool has_tunnelled;
	bool said_clear;

	struct mutex lock;		/* see above */
	bool gone;
	spinlock_t status_lock;		/* see above */
	struct blk_spdm_status status;
	struct blk_spdm_ruling ruling;
	struct blk_spdm_resets resets;
	struct blk_spdm_news news;
	u64 held_until;
	u32 failures[SPDM_NR_REASONS];
	enum blk_spdm_access access_shown;
	struct blk_spdm_decision decision;
	struct spdm_evidence *known;
	struct blk_spdm_proved_key proved_identity;
	struct blk_spdm_proved_key proved_leaf;
	bool unmeasured;
	bool ima_closed;
	atomic_t ima_records;

	struct blk_spdm_drive __rcu *leader;
	u64 generation_offset;
	struct list_head followers;
	struct list_head follower;

	unsigned long run;
	unsigned long concluded;
	int run_resets;
	bool run_started;
	bool run_again;
	ktime_t run_queued;
	ktime_t run_deadline;
	wait_queue_head_t verdict_wait;
	struct delayed_work defer_work;
	struct work_struct work;
	struct hrtimer timer;
	struct work_struct timeout_work;
	struct work_struct review_work;
	struct delayed_work interval_work;

	struct key *key;
	unsigned long groups;
	struct kobject *measurements_dir;
	struct hlist_head measurements;
};

/*
 * Held with either lock of a drive. Its reset and its resume take them, and
 * reclaim may be waiting for those.
 */
DEFINE_LOCK_GUARD_0(blk_spdm_noio, _T->flags = memalloc_noio_save(),
		    memalloc_noio_restore(_T->flags), unsigned int flags)

/*
 * The same for our workers. While a disk's I/O is held, reclaim may have nothing
 * but that I/O to wait for, so those who can end the hold draw on the reserves.
 */
static inline unsigned int blk_spdm_work_flags(const struct blk_spdm_drive *drive)
{
	const bool urgent = READ_ONCE(drive->status.access) == BLK_SPDM_ACCESS_HELD &&
			    READ_ONCE(drive->concluded);

	return PF_MEMALLOC_NOIO | (urgent ? PF_MEMALLOC : 0);
}

DEFINE_CLASS(blk_spdm_working, unsigned int, memalloc_flags_restore(_T),
	     memalloc_flags_save(blk_spdm_work_flags(drive)), const struct blk_spdm_drive *drive)

static inline bool blk_spdm_follows(const struct blk_spdm_drive *drive)
{
	return rcu_access_pointer(drive->leader);
}

#define to_blk_spdm_drive(d)	container_of_const(d, struct blk_spdm_drive, dev)

DEFINE_FREE(blk_spdm_put, struct blk_spdm_drive *, put_device(IS_ERR_OR_NULL(_T) ? NULL : &_T->dev))

#endif /* _BLK_SPDM_DRIVE_H */
