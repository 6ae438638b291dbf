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
__must_check struct error *folder_error(const char *path, const struct folder *folder);
__must_check struct error *folder_or_file_read(const char *path, struct folder *folder);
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
struct outlook {
	struct planned_roots roots;
	struct policy rules;		/* empty if no daemon would decide */
	struct census census;
	struct drives mailboxes;	/* scanned ones with DOE, which only the module can judge */
	struct forecast forecast;	/* points into the rules and the census */
};

__must_check struct error *read_rules(const char *path, struct policy *rules);
bool policy_is_known(const char *policy);
bool module_is_loaded(void);
bool daemon_is_running(void);
__must_check struct error *survey_boot(const struct folder *folder, struct outlook *outlook);
__must_check struct error *outlook_judge(const char *policy, struct outlook *outlook);
__must_check struct error *forecast_change(const struct root_keys *changed,
					   const struct candidates *files, struct outlook *outlook);
void outlook_free(struct outlook *outlook);

/* ../direct/census.c */
__must_check struct error *census_add_scanned(const struct anchors *roots, struct census *census,
					      struct drives *mailboxes);

/* warn.c */
bool warn_of_cut_offs(const struct root_keys *changed, const struct candidates *files);

#endif /* TRUST_H */
