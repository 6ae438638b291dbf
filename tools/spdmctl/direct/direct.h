/* SPDX-License-Identifier: GPL-2.0 */
/* Attestation through passthrough, which needs none of the kernel's modules. */
#ifndef DIRECT_H
#define DIRECT_H

#include "../../requester/requester.h"
#include "../spdmctl.h"
#include "pki/path.h"

/* A drive as sysfs shows it, and what has come of asking it. */
struct target {
	struct drive drive;		/* it has no access, policy, counters or session */
	char *folder;			/* of its device in sysfs */
	char *vendor;			/* only of a SCSI drive */
	char *firmware;
	char *adapter;			/* the host adapter's driver, or NVMe's transport */
	bool has_mailbox;		/* of DOE */
	struct requester_drive access;

	bool chosen;			/* the command line means it */
	struct target *leader;		/* LUN 0, if that is asked in its place */
	bool to_ask;
	int taken;			/* the ConnectionID that blk_spdm wants, or NO_CONNECTION */
	const char *left_to_module;	/* why the evidence is blk_spdm's, or NULL */

	struct requester_result result;
	struct bytes parts[PART_COUNT];
	struct error *error;		/* with one, there is no verdict */
	struct evidence evidence;
	struct cert_info root;		/* empty unless it is authenticated */
	char *warning;			/* may quote a certificate, and so identify the drive */
};

struct targets {
	LIST_OF(struct target);
};

struct direct {
	struct targets targets;
	struct anchors anchors;
	struct requester_options options;
};

/* direct.c */
__must_check struct error *direct_prepare(const struct args *args, struct direct *direct);
__must_check struct error *direct_find(const struct args *args, struct direct *direct);
void direct_attest(struct direct *direct);
void direct_free(struct direct *direct);

/* sysfs.c: what cannot be read is empty. The caller frees each result. */
struct bytes sysfs_bytes(const char *folder, const char *file);
char *sysfs_text(const char *folder, const char *file);
unsigned long sysfs_number(const char *folder, const char *file);
char *sysfs_link(const char *folder, const char *link);
void sysfs_list(const char *folder, const char *pattern, struct texts *paths);
bool sysfs_has_mailbox(const char *function);

/* targets.c */
__must_check struct error *targets_find(struct targets *targets);
void targets_free(struct targets *targets);

/* anchors.c: @path is a file or a folder, or NULL for ROOTS_FOLDER. */
__must_check struct error *direct_load_roots(const char *path, struct direct *direct);
void direct_add_root(struct direct *direct, X509 *cert);

/* module.c */
void module_read_options(struct requester_options *options);
bool module_parts_luns(void);
void module_make_way(struct target *target);
void module_take_verdict(struct target *target, int64_t deadline_ms);

/* children.c */
int64_t clock_ms(void);
void ask_targets(struct targets *targets, const struct requester_options *options);

/* verdict.c */
void target_set_state(struct target *target, enum blk_spdm_state state, const char *reason,
		      const char *detail);
void target_read_result(struct target *target, const struct requester_options *options);
void target_judge(struct target *target, const struct anchors *anchors);

/* profile.c: what a drive is like, in words, without anything that tells it from its kind. */
struct trait {
	const char *key;		/* in JSON */
	const char *title;
	bool is_list;
	struct texts values;
};

struct drive_profile {
	LIST_OF(struct trait);
};

struct drive_profiles {
	LIST_OF(struct drive_profile);
};

void drive_profile_make(const struct target *target, struct drive_profile *profile);
void drive_profiles_free(struct drive_profiles *profiles);

/* The target whose verdict counts for @target */
static inline const struct target *target_asked(const struct target *target)
{
	return target->leader ?: target;
}

/* Whether the command line means it, and it has a verdict */
static inline bool target_is_shown(const struct target *target)
{
	return target->chosen && !target_asked(target)->error;
}

#endif /* DIRECT_H */
