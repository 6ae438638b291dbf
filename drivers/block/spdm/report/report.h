/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What goes out: sysfs, uevents, netlink events, the keyrings, IMA and the log. This
 * layer works from snapshots, and reaches the core only through its operations.
 */
#ifndef _BLK_SPDM_REPORT_H
#define _BLK_SPDM_REPORT_H

#include <linux/device.h>
#include <linux/spdm_compat.h>

#include "../params.h"
#include "../status.h"

struct blk_spdm_report;
struct genl_family;
struct genl_info;
struct sk_buff;

/**
 * struct blk_spdm_report_ops - what this layer needs of the core
 * @snapshot: returns the drive's status with its last verdict, for __free(blk_spdm_status).
 *	Files are removed under the drive's mutex, so this must not take it.
 * @log_due: blk_spdm_log_due() has changed; called in any context
 */
struct blk_spdm_report_ops {
	struct blk_spdm_status (*snapshot)(struct blk_spdm_report *report);
	void (*log_due)(struct blk_spdm_report *report);
};

/**
 * struct blk_spdm_proved_key - a key of a drive's, in the table of all drives' keys
 * @node: in that table
 * @report: the drive, or NULL while this is not in the table
 * @digest: SHA-256 of its SubjectPublicKeyInfo
 *
 * It is written under the table's lock and the drive's mutex, and read under either.
 */
struct blk_spdm_proved_key {
	struct hlist_node node;
	struct blk_spdm_report *report;
	u8 digest[SHA256_DIGEST_SIZE];
};

/**
 * struct blk_spdm_report - what has been reported of a drive
 * @dev: the drive's object, whose references keep this in memory
 * @info: the driver's description
 * @ops: the core's
 * @groups: bit N is set while optional group N is in sysfs
 * @measurements_dir: measurements/ or unproved_measurements/ in sysfs, or NULL
 * @measurements: the folders in that
 * @key: the leaf on .spdm_drives, or NULL
 * @proved_identity: the identity in the last verdict, for other drives to be compared with
 * @proved_leaf: the same for the leaf's key
 * @failures: counts the failed verdicts of each reason; read without a lock
 * @ima_closed: IMA's last record says that changes are no longer recorded
 * @unmeasured: IMA lacks the last verdict; needs no lock
 * @ima_records: counts the records that nobody asked for; needs no lock
 * @log_left_out: counts the lines that await a summary; under the log's lock
 * @log_full: when the drive will have its whole share of the log again; likewise
 *
 * The drive's mutex protects the rest, and is held for each function that changes it.
 */
struct blk_spdm_report {
	struct device *dev;
	const struct blk_spdm_info *info;
	const struct blk_spdm_report_ops *ops;
	unsigned long groups;
	struct kobject *measurements_dir;
	struct hlist_head measurements;
	struct key *key;
	struct blk_spdm_proved_key proved_identity;
	struct blk_spdm_proved_key proved_leaf;
	u32 failures[SPDM_NR_REASONS];
	bool ima_closed;
	bool unmeasured;
	atomic_t ima_records;
	unsigned int log_left_out;
	ktime_t log_full;
};

/**
 * struct blk_spdm_reset_event - a reset, as userspace is told of it
 * @trigger: its name, or %BLK_SPDM_PROBE for none
 * @tcg: its class, which decides whether a TCG drive has locked itself
 */
struct blk_spdm_reset_event {
	enum blk_spdm_trigger trigger;
	enum secproto_reset tcg;
};

/**
 * struct blk_spdm_sharing - a key that another drive has proved too
 * @other: that drive's name; a copy, since it may go at any time
 * @digest: SHA-256 of the key's SubjectPublicKeyInfo
 */
struct blk_spdm_sharing {
	char other[64];
	const u8 *digest;
};

/* report.c */
int blk_spdm_report_init(struct genl_family *family, const struct attribute_group *attest);
void blk_spdm_report_exit(void);
void blk_spdm_report_setup(struct blk_spdm_report *report, struct device *dev,
			   const struct blk_spdm_info *info, const struct blk_spdm_report_ops *ops);
void blk_spdm_report_show(struct blk_spdm_report *report, const struct blk_spdm_status *status);
void blk_spdm_report_verdict(struct blk_spdm_report *report, const struct blk_spdm_status *status);
void blk_spdm_report_withdraw(struct blk_spdm_report *report);

/* events.c */
void blk_spdm_report_event(struct blk_spdm_report *report, u8 cmd);
void blk_spdm_report_reset(struct blk_spdm_report *report, struct blk_spdm_reset_event reset);
void blk_spdm_report_sharing(struct blk_spdm_report *report,
			     const struct blk_spdm_sharing *sharing);

/* shared_keys.c */
void blk_spdm_compare_keys(struct blk_spdm_report *report, const struct spdm_evidence *evidence);

/* ima.c */
void blk_spdm_ima_measure(struct blk_spdm_report *report, const struct blk_spdm_verdict *old,
			  const struct blk_spdm_status *status);
void blk_spdm_ima_exit(void);

/* netlink.c. Every blk_spdm_put_*() that returns a bool returns true if there is no room. */
typedef bool blk_spdm_put_fn(struct sk_buff *skb, const void *arg);

extern struct genl_family *blk_spdm_family;
bool blk_spdm_put_name(struct sk_buff *skb, const struct device *dev, u64 generation);
bool blk_spdm_put_algorithms(struct sk_buff *skb, const struct spdm_evidence *evidence);
void *blk_spdm_put_drive(struct sk_buff *skb, const struct genl_info *info,
			 const struct blk_spdm_report *report,
			 const struct blk_spdm_status *status);
struct sk_buff *blk_spdm_drive_message(const struct genl_info *info,
				       const struct blk_spdm_report *report,
				       const struct blk_spdm_status *status);
void blk_spdm_multicast(struct blk_spdm_report *report, u8 cmd, blk_spdm_put_fn *put,
			const void *arg);

/* sysfs.c */
extern const struct class blk_spdm_class;
extern const struct attribute_group *blk_spdm_attest_files;
void blk_spdm_show_files(struct blk_spdm_report *report, const struct blk_spdm_status *status);

/* sysfs_session.c */
extern struct attribute *blk_spdm_session_attrs[];

/* measurements.c */
int blk_spdm_show_measurements(struct blk_spdm_report *report,
			       const struct spdm_evidence *evidence);

/* keyring.c */
extern struct key *blk_spdm_roots;
extern struct key *blk_spdm_host;
int blk_spdm_keyrings_init(void);
void blk_spdm_keyrings_exit(void);
void blk_spdm_add_key(struct blk_spdm_report *report, const struct spdm_chain *chain);
void blk_spdm_remove_key(struct blk_spdm_report *report);

/* roots.S */
extern const u8 blk_spdm_builtin_roots[], blk_spdm_builtin_roots_end[];

/* log.c */
bool blk_spdm_may_log(struct blk_spdm_report *report);
ktime_t blk_spdm_log_due(struct blk_spdm_report *report);
void blk_spdm_log_summary(struct blk_spdm_report *report);

/* names.c */
const char *blk_spdm_state_name(enum blk_spdm_state state);
const char *blk_spdm_access_name(enum blk_spdm_access access);
const char *blk_spdm_authority_name(enum blk_spdm_authority authority);
const char *blk_spdm_trigger_name(enum blk_spdm_trigger trigger);
const char *blk_spdm_transport_name(const struct blk_spdm_report *report,
				    const struct blk_spdm_status *status);

static inline const char *blk_spdm_session_kind(const struct spdm_session_info *session)
{
	return session->psk ? "psk" : "key-exchange";
}

/* A snapshot as userspace sees it: in the state pending while the next verdict is. */
static inline struct blk_spdm_status blk_spdm_report_status(struct blk_spdm_report *report)
{
	struct blk_spdm_status status = report->ops->snapshot(report);

	if (status.pending) {
		status.verdict.state = BLK_SPDM_STATE_PENDING;
		status.verdict.reason = spdm_reason_name(SPDM_OK);
		strscpy(status.verdict.detail, "attestation is queued or running");
	}
	return status;
}

#endif /* _BLK_SPDM_REPORT_H */
