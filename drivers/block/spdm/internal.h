/* SPDX-License-Identifier: GPL-2.0 */
/* A drive, and what the files that serve it share. */
#ifndef _BLK_SPDM_INTERNAL_H
#define _BLK_SPDM_INTERNAL_H

#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/sched/mm.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <uapi/linux/blk_spdm.h>

#include "descriptors.h"
#include "link.h"

/**
 * struct blk_spdm_verdict - how an attestation ended
 * @state: the state that it leads to
 * @reason: a static token
 * @detail: the reason in words
 * @duration_us: from the request to the verdict
 * @evidence: a reference, in the states unanchored and authenticated only
 */
struct blk_spdm_verdict {
	enum blk_spdm_state state;
	const char *reason;
	char detail[SPDM_DETAIL_SIZE];
	u64 duration_us;
	struct spdm_evidence *evidence;
};

/**
 * struct blk_spdm_status - all that userspace sees of a drive and that can change
 * @verdict: the last one; its evidence stays on show while the next is pending
 * @pending: an attestation is queued or running
 * @access: whether the drive gets I/O
 * @generation: counts verdicts
 * @protocols: as last read; empty before that
 * @session: the open session, else all zero
 */
struct blk_spdm_status {
	struct blk_spdm_verdict verdict;
	bool pending;
	enum blk_spdm_access access;
	u64 generation;
	struct secproto_list protocols;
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
 * struct blk_spdm_drive - one NVMe controller, or one SCSI or ATA disk
 * @dev: in /sys/class/blk_spdm; its references keep this in memory
 * @id: index in the table of drives
 * @info: the driver's description; constant, and its ops are good until @gone
 * @awake: read-held with a runtime PM reference to the parent; outside @link_lock
 * @session_work: sends heartbeats, and drops the session after a reset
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
 * @status_lock: held as well to write @status, and alone to read it
 * @status: what userspace sees
 * @run: numbers the attestation that is pending, or else the last. Each ends in
 *	one verdict, so it is over once @status.generation has reached this.
 * @run_started: the worker has taken it up
 * @run_again: another has been asked for since then
 * @run_queued: when it was asked for
 * @run_deadline: when it fails
 * @verdict_wait: woken by each verdict, and by @gone
 * @work: talks to the drive
 * @timer: queues @timeout_work at @run_deadline
 * @timeout_work: gives the verdict when @work is stuck in a command
 * @key: the leaf on .spdm_drives, or NULL
 * @groups: bit N is set while optional group N is in sysfs
 * @measurements_dir: measurements/ in sysfs, or NULL
 * @measurements: the folders in that, by index
 */
struct blk_spdm_drive {
	struct device dev;
	u32 id;
	struct blk_spdm_info info;

	struct rw_semaphore awake;
	struct delayed_work session_work;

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

	u64 run;
	bool run_started;
	bool run_again;
	ktime_t run_queued;
	ktime_t run_deadline;
	wait_queue_head_t verdict_wait;
	struct work_struct work;
	struct hrtimer timer;
	struct work_struct timeout_work;

	struct key *key;
	unsigned long groups;
	struct kobject *measurements_dir;
	struct xarray measurements;
};

/*
 * Held with either lock of a drive. Its reset and its resume take them, and
 * reclaim may be waiting for those.
 */
DEFINE_LOCK_GUARD_0(blk_spdm_noio, _T->flags = memalloc_noio_save(),
		    memalloc_noio_restore(_T->flags), unsigned int flags)

#define to_blk_spdm_drive(d)	container_of_const(d, struct blk_spdm_drive, dev)

DEFINE_FREE(blk_spdm_put, struct blk_spdm_drive *, put_device(IS_ERR_OR_NULL(_T) ? NULL : &_T->dev))

/* main.c: the parameters, each of which can change at any time */
enum blk_spdm_challenge {
	BLK_SPDM_CHALLENGE_AUTO,
	BLK_SPDM_CHALLENGE_ALWAYS,
};

enum blk_spdm_tunnel_mode {
	BLK_SPDM_TUNNEL_OFF,
	BLK_SPDM_TUNNEL_AUTO,
	BLK_SPDM_TUNNEL_REQUIRED,
};

extern unsigned int blk_spdm_challenge;
extern unsigned int blk_spdm_connection;
extern unsigned int blk_spdm_records_per_key;
extern unsigned int blk_spdm_timeout_ms;
extern unsigned int blk_spdm_tunnel_mode;
extern bool blk_spdm_usb;

/* drive.c */
struct blk_spdm_drive *blk_spdm_find(const char *name);
struct blk_spdm_drive *blk_spdm_drive_of(struct device *parent);
struct blk_spdm_drive *blk_spdm_next(unsigned long *id, unsigned int *seq);

/* talk.c */
typedef int blk_spdm_talk_fn(struct blk_spdm_drive *drive, void *arg);

int blk_spdm_wake(struct blk_spdm_drive *drive);
void blk_spdm_rest(struct blk_spdm_drive *drive);
void blk_spdm_start_clock(struct blk_spdm_drive *drive);
int blk_spdm_talk_awake(struct blk_spdm_drive *drive, blk_spdm_talk_fn *talk, void *arg,
			struct spdm_error *error);
int blk_spdm_talk(struct blk_spdm_drive *drive, blk_spdm_talk_fn *talk, void *arg,
		  struct spdm_error *error);
void blk_spdm_talk_stop(struct blk_spdm_drive *drive);

/* attest.c */
int blk_spdm_attest_init(void);
void blk_spdm_attest_exit(void);
void blk_spdm_attest_setup(struct blk_spdm_drive *drive);
void blk_spdm_attest_begin(struct blk_spdm_drive *drive);
void blk_spdm_attest_if_due(struct blk_spdm_drive *drive);
void blk_spdm_attest_stop(struct blk_spdm_drive *drive);
int blk_spdm_attest(struct blk_spdm_drive *drive);

/* examine.c */
int blk_spdm_examine(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict);
blk_spdm_talk_fn blk_spdm_sign;

/* What blk_spdm_sign() takes and gives. */
struct blk_spdm_signing {
	const u8 *nonce;
	struct spdm_evidence *evidence;
};

/* session.c */
int blk_spdm_sessions_init(void);
void blk_spdm_sessions_exit(void);
void blk_spdm_session_setup(struct blk_spdm_drive *drive);
int blk_spdm_session_get(struct blk_spdm_drive *drive, bool to_tunnel);
void blk_spdm_session_review(struct blk_spdm_drive *drive);
void blk_spdm_session_drop(struct blk_spdm_drive *drive);
blk_spdm_talk_fn blk_spdm_session_open, blk_spdm_session_update, blk_spdm_session_close;

/* hostkeys.c */
int blk_spdm_get_host_keys(struct spdm_session_args *args);
void blk_spdm_put_host_keys(struct spdm_session_args *args);
DEFINE_FREE(blk_spdm_host_keys, struct spdm_session_args, blk_spdm_put_host_keys(&_T))

/* tunnel.c */

/**
 * struct blk_spdm_request - a command of some other security protocol
 * @cmd: with the caller's own length, which is not zero
 * @mode: blk_spdm.tunnel, read once for the whole command
 * @insist: it goes through the tunnel or not at all, whatever @mode is
 * @result: zero at first; the caller frees its data
 */
struct blk_spdm_request {
	struct secproto_cmd cmd;
	enum blk_spdm_tunnel_mode mode;
	bool insist;
	struct blk_spdm_result result;
};

blk_spdm_talk_fn blk_spdm_conduit;

/* status.c */
const char *blk_spdm_state_name(enum blk_spdm_state state);
const char *blk_spdm_access_name(enum blk_spdm_access access);
struct blk_spdm_status blk_spdm_last_verdict(struct blk_spdm_drive *drive);
struct blk_spdm_status blk_spdm_status(struct blk_spdm_drive *drive);
void blk_spdm_set_attestable(struct blk_spdm_drive *drive);
void blk_spdm_set_protocols(struct blk_spdm_drive *drive, const struct secproto_list *list);
void blk_spdm_set_session(struct blk_spdm_drive *drive, const struct spdm_session_info *session);
void blk_spdm_set_pending(struct blk_spdm_drive *drive);
void blk_spdm_set_verdict(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict);

/* sysfs.c */
enum blk_spdm_group {
	BLK_SPDM_GROUP_ATTEST,
	BLK_SPDM_GROUP_PROTOCOLS,
	BLK_SPDM_GROUP_EVIDENCE,
	BLK_SPDM_GROUP_ROOT,
	BLK_SPDM_GROUP_MEASURED,
	BLK_SPDM_GROUP_SESSION,
};

extern const struct class blk_spdm_class;
void blk_spdm_show_group(struct blk_spdm_drive *drive, enum blk_spdm_group group, bool show);
void blk_spdm_show_evidence(struct blk_spdm_drive *drive, const struct spdm_evidence *evidence);

/* sysfs_session.c */
extern struct attribute *blk_spdm_session_attrs[];

/* measurements.c */
int blk_spdm_show_measurements(struct blk_spdm_drive *drive, const struct spdm_evidence *evidence);

/* keyring.c */
extern struct key *blk_spdm_roots;
extern struct key *blk_spdm_host;
int blk_spdm_keyrings_init(void);
void blk_spdm_keyrings_exit(void);
void blk_spdm_add_key(struct blk_spdm_drive *drive, const struct spdm_chain *chain);
void blk_spdm_remove_key(struct blk_spdm_drive *drive);

/* roots.S */
extern const u8 blk_spdm_builtin_roots[], blk_spdm_builtin_roots_end[];

/* netlink.c */
void blk_spdm_notify(struct blk_spdm_drive *drive, u8 cmd);

#endif /* _BLK_SPDM_INTERNAL_H */
