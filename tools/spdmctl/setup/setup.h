/* SPDX-License-Identifier: GPL-2.0 */
/* spdmctl setup. Its questions make a plan, and nothing is written before that has had a dry run. */
#ifndef SETUP_H
#define SETUP_H

#include "../doctor/doctor.h"

/* The roots that setup has written, one to a file */
#define SETUP_ROOT	ROOTS_FOLDER "/setup-%s.pem"

/* A change of one file. */
struct edit {
	char *path;
	bool existed;
	struct bytes before;
	bool exists;
	struct bytes after;
};

struct edits {
	LIST_OF(struct edit);
};

/* What the options for blk_spdm are to become, and the drives that are known to be denied then. */
struct trial {
	char *policy;
	char *scope;
	struct texts denied;
};

struct setup {
	bool yes;			/* the answer to every question */
	bool quiet;			/* standard output is for JSON */
	struct machine machine;		/* its roots grow with the plan's */
	struct outlook outlook;
	struct trial trial;
	struct edits edits;		/* planned, or made */
	bool written;
	const char *next_boot;		/* "trial", "manual-trial", or NULL for an ordinary one */
};

/* dialog.c */
void tell(const struct setup *setup, const char *fmt, ...) __printf(2, 3);
bool agree(const struct setup *setup, const char *fmt, ...) __printf(2, 3);
void show_drives(const struct setup *setup, bool with_access);

/* edits.c: an edit lasts until the next is added. */
__must_check struct error *edits_add(struct edits *edits, const char *path, struct edit **edit);
__must_check struct error *edit_append(struct edit *edit, const char *text);
__must_check struct error *edit_take_back(struct edit *edit);
bool edit_changes(const struct edit *edit);
void settings_after(const struct edit *edit, struct tree *settings);
__must_check struct error *edits_apply(const struct edits *edits);
void edits_revert(const struct edits *edits);
void edits_free(struct edits *edits);
__must_check struct error *file_replace(const char *path, const struct bytes *content);

/* commit.c */
__must_check struct error *commit_edits(struct setup *setup);
void reload_services(void);

/* plan.c: a refusal is untrusted(). */
__must_check struct error *refuse_cut_offs(const struct forecast *forecast);
__must_check struct error *make_plan(struct setup *setup, const char *roots);

/* trial.c */
char *drive_label(const struct drive *drive);
__must_check struct error *trial_edit_options(const struct trial *trial, struct edits *edits);
__must_check struct error *trial_begin(struct setup *setup);
__must_check struct error *trial_read(struct trial *trial);
__must_check struct error *trial_end(void);
void trial_free(struct trial *trial);

/* confirm.c, undo.c */
__must_check struct error *setup_confirm(struct setup *setup);
__must_check struct error *setup_undo(struct setup *setup);

#endif /* SETUP_H */
