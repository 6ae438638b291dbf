/* SPDX-License-Identifier: GPL-2.0 */
/* Changing the roots: from files and from the folder, and what a change would deny. */
#ifndef TRUST_H
#define TRUST_H

#include "../../spdm-policyd/forecast/forecast.h"
#include "../roots.h"

#define CONFIG_FOLDER	"/etc/blk-spdm"
#define ROOTS_FOLDER	CONFIG_FOLDER "/roots"

/* candidates.c */
struct candidate {
	X509 *cert;
	char *path;
	char *description;	/* as the kernel would have it; NULL until it has been asked */
};

struct candidates {
	LIST_OF(struct candidate);
};

struct candidate *candidates_append(struct candidates *list, X509 *cert, const char *path);
__must_check struct error *candidates_read(const char *path, struct candidates *list);
__must_check struct error *candidates_describe(struct candidates *list);
void candidates_warn_of_dates(const struct candidates *list);
void candidates_truncate(struct candidates *list, size_t count);
void candidates_free(struct candidates *list);
const struct candidate *best_of_its_name(const struct candidates *list,
					 const struct candidate *wanted);
bool candidate_is(const struct candidate *candidate, const struct root_key *root);
__must_check struct error *candidate_add(const struct candidate *candidate,
					 const struct root_keys *known, struct root_keys *added);

/* folder.c */
struct bad_file {
	char *path;
	struct error *error;
};

struct folder {
	int unlisted;			/* the errno if it could not be listed, else 0 */
	struct candidates roots;	/* of the sound files, in the order of their names */
	struct { LIST_OF(struct bad_file); } bad_files;
};

bool is_backup_name(const char *name);
void folder_read(const char *path, bool describe, struct folder *folder);
void folder_free(struct folder *folder);

/* origins.c: a root of the kernel's that a file in the folder holds, or last held. */
struct origin {
	int32_t id;
	bool shared;		/* it has also been added by other means */
	char *path;		/* printable */
};

struct origins {
	LIST_OF(struct origin);
};

int origins_lock(void);
void origins_unlock(int lock);
void origins_add(struct origins *origins, int32_t id, bool shared, const char *path);
const struct origin *origins_find(const struct origins *origins, int32_t id);
__must_check struct error *origins_read(struct origins *origins);
__must_check struct error *origins_write(const struct origins *origins);
__must_check struct error *origins_share(const struct root_keys *roots);
void origins_free(struct origins *origins);

/* reload.c */
__must_check struct error *roots_reload(struct root_keys *changed, enum status *status);

/* plans.c */
struct boot_forecast {
	struct forecast forecast;
	struct policy rules;		/* which the predictions point into */
	struct texts bad_files;		/* why some files would give no root */
};

__must_check struct error *read_rules(const char *path, struct policy *rules);
bool policy_is_known(const char *policy);
bool daemon_is_running(void);
__must_check struct error *forecast_boot(const char *policy, const char *config,
					 struct boot_forecast *boot);
void boot_forecast_free(struct boot_forecast *boot);
__must_check struct error *forecast_change(const struct root_keys *changed,
					   const struct candidates *files, struct policy *rules,
					   struct forecast *forecast);

/* warn.c */
bool warn_of_cut_offs(const struct root_keys *changed, const struct candidates *files);

#endif /* TRUST_H */
