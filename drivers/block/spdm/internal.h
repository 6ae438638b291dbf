/* SPDX-License-Identifier: GPL-2.0 */
/* A drive, and what the files that serve it share. */
#ifndef _BLK_SPDM_INTERNAL_H
#define _BLK_SPDM_INTERNAL_H

#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <uapi/linux/blk_spdm.h>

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
 */
struct blk_spdm_status {
	struct blk_spdm_verdict verdict;
	bool pending;
	enum blk_spdm_access access;
	u64 generation;
	struct secproto_list protocols;
};

DEFINE_FREE(blk_spdm_status, struct blk_spdm_status, spdm_evidence_put(_T.verdict.evidence))

/**
 * struct blk_spdm_drive - one NVMe controller, or one SCSI or ATA disk
 * @dev: in /sys/class/blk_spdm; its references keep this in memory
 * @id: index in the table of drives
 * @info: the driver's description; constant, and its ops are good until @gone
 * @link_lock: held for a whole conversation with the drive; protects the next three
 * @link: the wire
 * @quirks: what the requester has learnt of the drive
 * @advertised: the drive has said that it has security commands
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

	struct mutex link_lock;		/* see above */
	struct blk_spdm_link link;
	struct spdm_quirks quirks;
	bool advertised;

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

#define to_blk_spdm_drive(d)	container_of_const(d, struct blk_spdm_drive, dev)

DEFINE_FREE(blk_spdm_put, struct blk_spdm_drive *, if (!IS_ERR_OR_NULL(_T)) put_device(&_T->dev))

/* main.c: the parameters, each of which can change at any time */
enum blk_spdm_challenge {
	BLK_SPDM_CHALLENGE_AUTO,
	BLK_SPDM_CHALLENGE_ALWAYS,
};

extern unsigned int blk_spdm_challenge;
extern unsigned int blk_spdm_connection;
extern unsigned int blk_spdm_timeout_ms;
extern bool blk_spdm_usb;

/* drive.c */
struct blk_spdm_drive *blk_spdm_find(const char *name);
struct blk_spdm_drive *blk_spdm_next(unsigned long *id, unsigned int *seq);

/* attest.c */
int blk_spdm_attest_init(void);
void blk_spdm_attest_exit(void);
void blk_spdm_attest_setup(struct blk_spdm_drive *drive);
void blk_spdm_attest_begin(struct blk_spdm_drive *drive);
void blk_spdm_attest_stop(struct blk_spdm_drive *drive);
int blk_spdm_attest(struct blk_spdm_drive *drive);

/* examine.c */
int blk_spdm_examine(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict);
struct spdm_evidence *blk_spdm_sign(struct blk_spdm_drive *drive, const u8 *nonce,
				    struct spdm_error *error);

/* status.c */
const char *blk_spdm_state_name(enum blk_spdm_state state);
const char *blk_spdm_access_name(enum blk_spdm_access access);
struct blk_spdm_status blk_spdm_last_verdict(struct blk_spdm_drive *drive);
struct blk_spdm_status blk_spdm_status(struct blk_spdm_drive *drive);
void blk_spdm_set_advertised(struct blk_spdm_drive *drive);
void blk_spdm_set_protocols(struct blk_spdm_drive *drive, const struct secproto_list *list);
void blk_spdm_set_pending(struct blk_spdm_drive *drive);
void blk_spdm_set_verdict(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict);

/* sysfs.c */
enum blk_spdm_group {
	BLK_SPDM_GROUP_ATTEST,
	BLK_SPDM_GROUP_PROTOCOLS,
	BLK_SPDM_GROUP_EVIDENCE,
	BLK_SPDM_GROUP_ROOT,
	BLK_SPDM_GROUP_MEASURED,
};

extern const struct class blk_spdm_class;
void blk_spdm_show_group(struct blk_spdm_drive *drive, enum blk_spdm_group group, bool show);
void blk_spdm_show_evidence(struct blk_spdm_drive *drive, const struct spdm_evidence *evidence);

/* measurements.c */
int blk_spdm_show_measurements(struct blk_spdm_drive *drive, const struct spdm_evidence *evidence);

/* keyring.c */
extern struct key *blk_spdm_roots;
int blk_spdm_keyrings_init(void);
void blk_spdm_keyrings_exit(void);
void blk_spdm_add_key(struct blk_spdm_drive *drive, const struct spdm_chain *chain);
void blk_spdm_remove_key(struct blk_spdm_drive *drive);

/* roots.S */
extern const u8 blk_spdm_builtin_roots[], blk_spdm_builtin_roots_end[];

/* netlink.c */
void blk_spdm_notify(struct blk_spdm_drive *drive, u8 cmd);

#endif /* _BLK_SPDM_INTERNAL_H */
