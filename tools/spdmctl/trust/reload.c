// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the kernel's roots equal to the folder's. It adds before it removes, so a drive that passes
 * from one root to another is never without one. No fault stops the rest: that could block a
 * revocation. Only a deletion revokes, so what cannot be read keeps the roots that it gave.
 */
#include <string.h>

#include "trust.h"

struct reload {
	struct folder folder;
	struct root_keys known;		/* the kernel's roots at the start */
	struct origins before;
	struct origins after;
	struct root_keys *changed;
	enum status status;
};

static void reload_free(struct reload *reload)
{
	folder_free(&reload->folder);
	roots_free(&reload->known);
	origins_free(&reload->before);
	origins_free(&reload->after);
}

static void go_on_after(struct reload *reload, struct error *error)
{
	if (report(error) != STATUS_YES)
		reload->status = STATUS_ERROR;
}

static bool came_by_other_means(const struct reload *reload, const struct root_key *root)
{
	const struct origin *origin = origins_find(&reload->before, root->id);

	return !origin || origin->shared;
}

static void add_roots(struct reload *reload)
{
	const struct candidates *list = &reload->folder.roots;

	for_each(next, list) {
		if (next == best_of_its_name(list, next))
			go_on_after(reload, candidate_add(next, &reload->known, reload->changed));
	}
	for_each(next, list) {
		const struct root_key *was = roots_find(&reload->known, next->description);
		const struct root_key *is = roots_find(reload->changed, next->description);

		if (is)
			origins_add(&reload->after, is->id, was && came_by_other_means(reload, was),
				    next->path);
	}
}

/* The file that gave @root and cannot be read now, if there is one. */
static const struct origin *unread_origin(const struct reload *reload, const struct root_key *root)
{
	for_each(origin, &reload->before) {
		if (origin->id == root->id && reload->folder.unlisted)
			return origin;
		for_each(bad, &reload->folder.bad_files) {
			char *path __free = printable(bad->path);

			if (origin->id == root->id && !strcmp(origin->path, path))
				return origin;
		}
	}
	return NULL;
}

/* For a root that the folder has had, and does not show now. */
static void choose_fate(struct reload *reload, const struct root_key *root,
			const struct origin *origin)
{
	const struct origin *unread = unread_origin(reload, root);

	if (unread) {
		complain("'%s' stays while %s cannot be read; to revoke it, run '%s %d'",
			 root->description, unread->path, "spdmctl trust remove", root->id);
		origin = unread;
	} else if (origin->shared) {
		complain("'%s' stays though %s no longer has it, %s; to revoke it, run '%s %d'",
			 root->description, origin->path, "since it was also added by other means",
			 "spdmctl trust remove", root->id);
		return;
	} else {
		roots_append(reload->changed, root->id, root->description, ROOT_REMOVED);
	}
	/* Even a root that is to go stays on record, in case this process ends first. */
	origins_add(&reload->after, root->id, origin->shared, origin->path);
}

static void report_folder(struct reload *reload)
{
	const struct folder *folder = &reload->folder;

	/* A machine that has never had the folder has nothing to lose. */
	if (folder->unlisted && (folder->unlisted != ENOENT || reload->after.count))
		go_on_after(reload, failure(ROOTS_FOLDER ": %s; %s", strerror(folder->unlisted),
					    "to remove all its roots, leave it there but empty"));
	for_each(bad, &folder->bad_files)
		go_on_after(reload, failure("%s", bad->error->text));
	candidates_warn_of_dates(&folder->roots);
}

static struct error *reload_locked(struct root_keys *changed, enum status *status)
{
	struct reload reload __cleanup(reload_free) = { .changed = changed };
	struct error *error = roots_list(&reload.known);

	if (error)
		return error;
	go_on_after(&reload, origins_read(&reload.before));
	folder_read(ROOTS_FOLDER, true, &reload.folder);
	add_roots(&reload);
	for_each(root, &reload.known) {
		const struct origin *origin = origins_find(&reload.before, root->id);

		if (origin && !roots_find(changed, root->description))
			choose_fate(&reload, root, origin);
	}
	report_folder(&reload);
	if (reload.before.count || reload.after.count)
		go_on_after(&reload, origins_write(&reload.after));

	warn_of_cut_offs(changed, &reload.folder.roots);
	for_each(root, changed) {
		if (!strcmp(root->result, ROOT_REMOVED))
			go_on_after(&reload, root_remove(root));
	}
	*status = reload.status;
	return NULL;
}

/* Gives what became of each root. @status is that of the faults that it has reported and passed. */
struct error *roots_reload(struct root_keys *changed, enum status *status)
{
	const int lock = origins_lock();
	struct error *error = reload_locked(changed, status);

	origins_unlock(lock);
	return error;
}
