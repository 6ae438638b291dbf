/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the core share. Each file calls only those that are listed after it. */
#ifndef _BLK_SPDM_CORE_INTERNAL_H
#define _BLK_SPDM_CORE_INTERNAL_H

#include "core.h"

/* power.c */
extern const struct dev_pm_ops blk_spdm_pm_ops;
void blk_spdm_power_init(void);
void blk_spdm_power_exit(void);

/* worker.c */
void blk_spdm_workers_setup(struct blk_spdm_drive *drive);
void blk_spdm_workers_stop(struct blk_spdm_drive *drive);

/* luns.c */
void blk_spdm_join_target(struct blk_spdm_drive *drive);
void blk_spdm_leave_target(struct blk_spdm_drive *drive);
void blk_spdm_regroup_luns(void);

/* reset.c */
void blk_spdm_interrupt(struct device *dev, struct blk_spdm_event event, enum secproto_reset tcg);

/* hold.c */
blk_status_t blk_spdm_hold_in_queue(struct blk_spdm_drive *drive, struct request *rq);

/* gate.c */
enum blk_spdm_gate_state blk_spdm_read_gate(struct blk_spdm_drive *drive, ktime_t *until);
void blk_spdm_demand(struct blk_spdm_drive *drive);
void blk_spdm_keep_awake(struct blk_spdm_drive *drive);
void blk_spdm_gate_setup(struct blk_spdm_drive *drive);
void blk_spdm_gate_stop(struct blk_spdm_drive *drive);

/* bios.c */
bool blk_spdm_can_take_bios(struct request *rq);
void blk_spdm_take_bios(struct bio_list *list, struct request *rq);

/* retry.c */
bool blk_spdm_is_out_of_tries(struct bio *bio, const struct request *rq);
struct bio *blk_spdm_clone_for_retry(struct bio *bio, const struct request *rq);
int blk_spdm_retries_init(void);
void blk_spdm_retries_exit(void);

/* transaction.c */
void blk_spdm_transactions_stop(struct blk_spdm_drive *drive);

/* attempt.c */
struct blk_spdm_attempt *blk_spdm_attempt_alloc(void);
void blk_spdm_keep_attempt(struct blk_spdm_drive *drive, struct blk_spdm_attempt *attempt,
			   u64 generation);

/* attest.c */
extern const struct blk_spdm_session_ops *blk_spdm_sessions;

/* examine.c */
int blk_spdm_examine(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict, bool in_full);
bool blk_spdm_is_inert(const struct blk_spdm_drive *drive, const struct blk_spdm_verdict *verdict);

/* verdict.c */
void blk_spdm_fail_verdict(struct blk_spdm_verdict *verdict, enum spdm_reason reason,
			   const char *detail);
void blk_spdm_replace_evidence(struct spdm_evidence **slot, struct spdm_evidence *evidence);
void blk_spdm_conclude(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict, u32 epoch,
		       bool inert);

/* status.c */
struct blk_spdm_status blk_spdm_lun_status(const struct blk_spdm_drive *lun,
					   struct blk_spdm_status status);
void blk_spdm_show(struct blk_spdm_drive *drive, const struct blk_spdm_status *status);
void blk_spdm_publish(struct blk_spdm_drive *drive, const struct blk_spdm_status *status);
void blk_spdm_kick_followers(struct blk_spdm_drive *drive);
void blk_spdm_announce(struct blk_spdm_drive *drive, u8 cmd);
void blk_spdm_sync(struct blk_spdm_drive *drive);
unsigned int blk_spdm_handle(struct blk_spdm_drive *drive, struct blk_spdm_event event);

/* table.c */
int blk_spdm_list(struct blk_spdm_drive *drive);
void blk_spdm_unlist(struct blk_spdm_drive *drive);
void blk_spdm_retire_generation(u64 generation);
struct blk_spdm_drive *blk_spdm_lookup(const struct device *parent);
void blk_spdm_for_each(void (*fn)(struct blk_spdm_drive *drive));

/* step.c */
int blk_spdm_queues_init(void);
void blk_spdm_queues_exit(void);
void blk_spdm_kick_worker(struct blk_spdm_drive *drive);
void blk_spdm_kick_events(struct blk_spdm_drive *drive);
void blk_spdm_kick_gate(struct blk_spdm_drive *drive);
void blk_spdm_kick_gate_at(struct blk_spdm_drive *drive, ktime_t when);
unsigned int blk_spdm_step_locked(struct blk_spdm_drive *drive, struct blk_spdm_event event);
unsigned int blk_spdm_step(struct blk_spdm_drive *drive, struct blk_spdm_event event);
void blk_spdm_restart(struct blk_spdm_drive *drive);
struct blk_spdm_machine blk_spdm_machine(struct blk_spdm_drive *drive);

/* Iterates over the followers of a leader whose mutex is held. */
#define blk_spdm_for_each_follower(lun, leader)	list_for_each_entry(lun, &(leader)->luns, luns)

/* No policy gates a memory card. */
static inline enum blk_spdm_policy blk_spdm_policy_of(const struct blk_spdm_drive *drive)
{
	return secproto_is_card(drive->info.transport) ? BLK_SPDM_POLICY_REPORT :
							 blk_spdm_param(policy);
}

/*
 * While a disk's I/O is held, reclaim may have nothing but that I/O to wait for. So
 * whoever can end the hold may use the memory reserves, within the link's budget.
 */
static inline unsigned int blk_spdm_memalloc_flags(struct blk_spdm_drive *drive)
{
	const struct blk_spdm_machine m = blk_spdm_machine(drive);
	const bool urgent = m.access == BLK_SPDM_ACCESS_HELD &&
			    m.standing.state != BLK_SPDM_STATE_PENDING;

	return PF_MEMALLOC_NOIO | (urgent ? PF_MEMALLOC : 0);
}

DEFINE_CLASS(blk_spdm_memalloc, unsigned int, memalloc_flags_restore(_T),
	     memalloc_flags_save(blk_spdm_memalloc_flags(drive)), struct blk_spdm_drive *drive)

#endif /* _BLK_SPDM_CORE_INTERNAL_H */
