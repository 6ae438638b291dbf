/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that serve a drive share. */
#ifndef _BLK_SPDM_INTERNAL_H
#define _BLK_SPDM_INTERNAL_H

#include <linux/spdm_compat.h>

#include "transport/descriptors.h"
#include "drive.h"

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

enum blk_spdm_policy {
	BLK_SPDM_POLICY_REPORT,
	BLK_SPDM_POLICY_ENFORCE,
	BLK_SPDM_POLICY_USERSPACE,
};

extern unsigned int blk_spdm_challenge;
extern unsigned int blk_spdm_connection;
extern unsigned int blk_spdm_hold_ms;
extern unsigned int blk_spdm_interval;
extern unsigned int blk_spdm_policy;
extern unsigned int blk_spdm_records_per_key;
extern unsigned int blk_spdm_timeout_ms;
extern unsigned int blk_spdm_tunnel_mode;
extern bool blk_spdm_usb;
extern bool blk_spdm_doe;

const char *blk_spdm_policy_name(void);

static inline bool blk_spdm_enforces(void)
{
	return READ_ONCE(blk_spdm_policy) != BLK_SPDM_POLICY_REPORT;
}

/* A memory card is as under the policy report, whatever the policy is. */
static inline bool blk_spdm_is_gated(const struct blk_spdm_drive *drive)
{
	return blk_spdm_enforces() && !secproto_is_card(drive->info.transport);
}

#define BLK_SPDM_USB_DETAIL	"USB drives are asked only under blk_spdm.usb=Y"

/* The operator may opt out again, so this is asked before each conversation. */
static inline bool blk_spdm_usb_is_barred(const struct blk_spdm_drive *drive)
{
	return drive->info.usb && !READ_ONCE(blk_spdm_usb);
}

/* drive.c */
int blk_spdm_drives_init(void);
void blk_spdm_drives_exit(void);
struct blk_spdm_drive *blk_spdm_find(const char *name);
struct blk_spdm_drive *blk_spdm_lookup(const struct device *parent);
struct blk_spdm_drive *blk_spdm_tryget(struct blk_spdm_drive *drive);
struct blk_spdm_drive *blk_spdm_drive_of(struct device *parent);
void blk_spdm_for_each(void (*fn)(struct blk_spdm_drive *drive));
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
extern struct workqueue_struct *blk_spdm_wq;
extern struct workqueue_struct *blk_spdm_freezable_wq;
int blk_spdm_attest_init(void);
void blk_spdm_attest_exit(void);
void blk_spdm_attest_setup(struct blk_spdm_drive *drive);
void blk_spdm_attest_first(struct blk_spdm_drive *drive);
void blk_spdm_attest_begin(struct blk_spdm_drive *drive, enum blk_spdm_trigger trigger);
void blk_spdm_attest_cancel(struct blk_spdm_drive *drive);
void blk_spdm_attest_if_due(struct blk_spdm_drive *drive);
void blk_spdm_attest_stop(struct blk_spdm_drive *drive);
int blk_spdm_attest(struct blk_spdm_drive *drive, bool new_identity);
void blk_spdm_review_soon(struct blk_spdm_drive *drive);

/* interval.c */
void blk_spdm_interval_setup(struct blk_spdm_drive *drive);
void blk_spdm_interval_restart(struct blk_spdm_drive *drive);

/* reset.c */

/**
 * enum blk_spdm_phase - which part of a reset or of a system sleep is reported
 * @BLK_SPDM_PHASE_WHOLE: a reset that is over already, or the resume
 * @BLK_SPDM_PHASE_BEGIN: a reset, which pauses the link until its end
 * @BLK_SPDM_PHASE_END: that end, which is not counted as another reset
 * @BLK_SPDM_PHASE_DOZE: the suspend begins. The link pauses, but the verdict stands.
 * @BLK_SPDM_PHASE_SLEEP: the drive has suspended, which counts as a reset
 */
enum blk_spdm_phase {
	BLK_SPDM_PHASE_WHOLE,
	BLK_SPDM_PHASE_BEGIN,
	BLK_SPDM_PHASE_END,
	BLK_SPDM_PHASE_DOZE,
	BLK_SPDM_PHASE_SLEEP,
};

/* Whether @trigger is one that a reset's UNIT ATTENTION is reported as. */
static inline bool blk_spdm_is_attention(enum blk_spdm_trigger trigger)
{
	return trigger == BLK_SPDM_UNIT_ATTENTION || trigger == BLK_SPDM_POWER_ON;
}

void blk_spdm_report_reset(struct device *dev, enum blk_spdm_phase phase,
			   enum blk_spdm_trigger trigger, enum secproto_reset tcg);
bool blk_spdm_is_stale(const struct blk_spdm_drive *drive);
bool blk_spdm_is_due(const struct blk_spdm_drive *drive);
bool blk_spdm_check_stale(struct blk_spdm_drive *drive);
void blk_spdm_cover_resets(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict,
			   int count);

/* pace.c */
void blk_spdm_credit_quiet(struct blk_spdm_drive *drive);
unsigned long blk_spdm_charge_run(struct blk_spdm_drive *drive);

/* power.c */
extern const struct dev_pm_ops blk_spdm_pm_ops;
void blk_spdm_power_init(void);
void blk_spdm_power_exit(void);

/* log.c */
bool blk_spdm_may_log(struct blk_spdm_drive *drive);
void blk_spdm_log_setup(struct blk_spdm_drive *drive);
void blk_spdm_log_stop(struct blk_spdm_drive *drive);

/* reset_events.c */
void blk_spdm_record_reset(struct blk_spdm_drive *drive, enum blk_spdm_trigger trigger,
			   enum secproto_reset tcg);
void blk_spdm_tell_reset(struct blk_spdm_drive *drive);

/* identity.c */
bool blk_spdm_same_identity(const struct spdm_evidence *a, const struct spdm_evidence *b);
bool blk_spdm_same_root(const struct spdm_evidence *a, const struct spdm_evidence *b);
bool blk_spdm_same_firmware(const struct spdm_evidence *a, const struct spdm_evidence *b);
struct spdm_evidence *blk_spdm_known(struct blk_spdm_drive *drive);
void blk_spdm_forget_identity(struct blk_spdm_drive *drive);
bool blk_spdm_check_identity(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict);

/* pin.c */
bool blk_spdm_pin_is_guarded(struct blk_spdm_drive *drive);
int blk_spdm_approve_pin(struct blk_spdm_drive *drive);

/* shared_keys.c */

/**
 * struct blk_spdm_sharing - a key that another drive has proved too
 * @other: that drive's name; a copy, since it may go at any time
 * @digest: SHA-256 of the key's SubjectPublicKeyInfo
 */
struct blk_spdm_sharing {
	char other[64];
	const u8 *digest;
};

void blk_spdm_compare_keys(struct blk_spdm_drive *drive);
void blk_spdm_withdraw_keys(struct blk_spdm_drive *drive);

/* access.c */
void blk_spdm_forget_decision(struct blk_spdm_drive *drive);
struct blk_spdm_ruling blk_spdm_rule(struct blk_spdm_drive *drive,
				     const struct blk_spdm_verdict *verdict, u64 generation);
void blk_spdm_apply_ruling(struct blk_spdm_drive *drive);
void blk_spdm_set_ruling(struct blk_spdm_drive *drive, struct blk_spdm_ruling ruling);
void blk_spdm_restart_hold(struct blk_spdm_drive *drive);
void blk_spdm_rule_again(struct blk_spdm_drive *drive);
void blk_spdm_decide(struct blk_spdm_drive *drive, struct blk_spdm_ruling ruling);
void blk_spdm_set_policy(unsigned int policy);
void blk_spdm_policy_init(void);

/* gate.c */
int blk_spdm_gate_init(void);
void blk_spdm_gate_exit(void);
void blk_spdm_gate_setup(struct blk_spdm_drive *drive);
void blk_spdm_gate_kick(struct blk_spdm_drive *drive);
void blk_spdm_gate_stop(struct blk_spdm_drive *drive);

/* retry.c */
bool blk_spdm_is_out_of_tries(struct request *rq);
struct bio *blk_spdm_stand_in(struct bio *bio, const struct request *rq);
int blk_spdm_retries_init(void);
void blk_spdm_retries_exit(void);

/* luns.c */

/* Under RCU: the drive that answers for @drive, which may be itself. */
static inline struct blk_spdm_drive *blk_spdm_leader_rcu(struct blk_spdm_drive *drive)
{
	return rcu_dereference(drive->leader) ?: drive;
}

struct blk_spdm_drive *blk_spdm_leader(struct blk_spdm_drive *drive);
void blk_spdm_join_target(struct blk_spdm_drive *drive);
void blk_spdm_leave_target(struct blk_spdm_drive *drive);
void blk_spdm_tell_followers(struct blk_spdm_drive *drive, u8 cmd);

/* ima.c */
void blk_spdm_ima_measure(struct blk_spdm_drive *drive, const struct blk_spdm_verdict *old);
void blk_spdm_ima_exit(void);

/* examine.c */
void blk_spdm_fail_verdict(struct blk_spdm_verdict *verdict, enum spdm_reason reason,
			   const char *detail);
int blk_spdm_examine(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict);
blk_spdm_talk_fn blk_spdm_sign;

/* What blk_spdm_sign() takes and gives. */
struct blk_spdm_signing {
	const u8 *nonce;
	struct spdm_evidence *evidence;
};

/* session.c */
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
 * @cmd: with the caller's own length
 * @mode: blk_spdm.tunnel, read once for the whole command
 * @insist: it goes through the tunnel or not at all, whatever @mode is
 * @guarded: it may hold a PIN, which only the drive that has just been cleared gets
 * @result: zero at first; the caller frees its data
 */
struct blk_spdm_request {
	struct secproto_cmd cmd;
	enum blk_spdm_tunnel_mode mode;
	bool insist;
	bool guarded;
	struct blk_spdm_result result;
};

blk_spdm_talk_fn blk_spdm_conduit;

/* status.c */
const char *blk_spdm_state_name(enum blk_spdm_state state);
const char *blk_spdm_access_name(enum blk_spdm_access access);
const char *blk_spdm_authority_name(enum blk_spdm_authority authority);
const char *blk_spdm_transport_name(const struct blk_spdm_drive *drive,
				    const struct blk_spdm_status *status);
const char *blk_spdm_trigger_name(enum blk_spdm_trigger trigger);
struct blk_spdm_status blk_spdm_last_verdict(struct blk_spdm_drive *drive);
struct blk_spdm_status blk_spdm_status(struct blk_spdm_drive *drive);
u64 blk_spdm_generation(struct blk_spdm_drive *drive);
bool blk_spdm_has_listed(struct blk_spdm_drive *drive, u8 protocol);
void blk_spdm_set_attestable(struct blk_spdm_drive *drive);
void blk_spdm_set_doe(struct blk_spdm_drive *drive, bool doe);
void blk_spdm_set_protocols(struct blk_spdm_drive *drive, const struct secproto_list *list);
void blk_spdm_set_session(struct blk_spdm_drive *drive, const struct spdm_session_info *session);
void blk_spdm_announce(struct blk_spdm_drive *drive, u8 cmd);
void blk_spdm_set_pending(struct blk_spdm_drive *drive, enum blk_spdm_trigger trigger);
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
void blk_spdm_notify_reset(struct blk_spdm_drive *drive, const struct blk_spdm_news *news);
void blk_spdm_notify_sharing(struct blk_spdm_drive *drive, const struct blk_spdm_sharing *sharing);

#endif /* _BLK_SPDM_INTERNAL_H */
