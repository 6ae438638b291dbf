// SPDX-License-Identifier: GPL-2.0
/* The two plans that spdmctl has a forecast made of: a boot, and a change of the roots now. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lines.h"
#include "trust.h"

/* Takes a reference of its own. A certificate that the kernel cannot use matches no root. */
static void add_to_pool(struct candidates *pool, X509 *cert)
{
	struct candidate *candidate;

	X509_up_ref(cert);
	candidate = candidates_append(pool, cert, "");
	error_free(root_description(cert, "", &candidate->description));
}

static void pool_drive(struct candidates *pool, const char *name)
{
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	struct anchors anchors __cleanup(anchors_free) = {};

	error_free(snapshot_take(name, &snapshot) ?:
		   anchors_add_kernel(&anchors, &snapshot.evidence.anchor));
	for_each(anchor, &anchors) {
		if (anchor->cert)
			add_to_pool(pool, anchor->cert);
	}
	for (int i = 0; i < sk_X509_num(snapshot.chain) - 1; i++)
		add_to_pool(pool, sk_X509_value(snapshot.chain, i));
}

/* The kernel's very certificate for @root, or else one with the same name and key, or NULL. */
static X509 *certificate_of(const struct root_key *root, const struct candidates *pool)
{
	X509 *found = NULL;

	for_each(next, pool) {
		if (!candidate_is(next, root))
			continue;
		if (root_holds(root, next->cert))
			return next->cert;
		found = found ?: next->cert;
	}
	return found;
}

/*
 * Adds the certificates of @keys. The kernel gives none back, so they are sought in @files and in
 * the drives' evidence. One that is not found anchors nothing new, which errs towards a warning.
 */
static struct error *add_certificates(const struct root_keys *keys, const struct candidates *files,
				      struct anchors *certs)
{
	struct candidates pool __cleanup(candidates_free) = {};
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = keys->count ? drive_list(&drives) : NULL;

	for_each(file, files)
		add_to_pool(&pool, file->cert);
	for_each(drive, &drives)
		pool_drive(&pool, drive->name);
	for_each(key, keys) {
		X509 *cert = certificate_of(key, &pool);

		if (cert)
			anchors_add(certs, cert);
	}
	return error;
}

/* As the daemon has it: only a file that is not there at all means that there are no rules. */
struct error *read_rules(const char *path, struct policy *rules)
{
	struct stat file;

	if (lstat(path, &file) && errno == ENOENT)
		return NULL;
	return policy_read(path, &(struct sources){ .mode = SOURCES_DISK }, rules);
}

bool policy_is_known(const char *policy)
{
	return !strcmp(policy, "report") || !strcmp(policy, "enforce") ||
	       !strcmp(policy, "userspace");
}

bool module_is_loaded(void)
{
	return !access(SYSFS_CLASS, F_OK);
}

static struct error *add_built_in_roots(struct planned_roots *roots)
{
	struct root_keys known __cleanup(roots_free) = {}, built_in __cleanup(roots_free) = {};
	struct error *error = roots_list(&known);

	for_each(root, &known) {
		if (!root->built_in)
			continue;
		roots_append(&built_in, root->id, root->description, NULL);
		texts_add(&roots->kept, format("%s", root->description));
	}
	return error ?: add_certificates(&built_in, &(struct candidates){}, &roots->certs);
}

/*
 * The roots and the drives of a boot: the roots of @folder and the built-in ones, and each present
 * drive. Those that the module does not have, as before its first reboot, are scanned.
 */
struct error *survey_boot(const struct folder *folder, struct outlook *outlook)
{
	struct error *error = NULL;

	for_each(file, &folder->roots) {
		if (!file->description || file == best_of_its_name(&folder->roots, file))
			anchors_add(&outlook->roots.certs, file->cert);
	}
	if (module_is_loaded())
		error = add_built_in_roots(&outlook->roots) ?: census_of_kernel(&outlook->census);
	return error ?: census_add_scanned(&outlook->roots.certs, &outlook->census,
					   &outlook->mailboxes);
}

/*
 * Replaces the forecast. With a @policy it is of a boot, which has no operator's decision. With
 * NULL it is of a change of the roots alone.
 */
struct error *outlook_judge(const char *policy, struct outlook *outlook)
{
	const struct plan plan = {
		policy, outlook->rules.rules.count ? &outlook->rules : NULL, &outlook->roots
	};

	forecast_free(&outlook->forecast);
	return forecast_make(&plan, &outlook->census, &outlook->forecast);
}

void outlook_free(struct outlook *outlook)
{
	forecast_free(&outlook->forecast);
	drives_free(&outlook->mailboxes);
	census_free(&outlook->census);
	policy_free(&outlook->rules);
	planned_roots_free(&outlook->roots);
	*outlook = (struct outlook){};
}

bool daemon_is_running(void)
{
	struct texts processes __cleanup(texts_free) = {};

	find_paths(&processes, "/proc/[1-9]*/comm");
	for_each(process, &processes) {
		char *command __free = first_line("%s", *process);

		if (command && !strcmp(command, "spdm-policyd"))
			return true;
	}
	return false;
}

/*
 * What the drives' next attestation would bring. The additions in @changed have been made, and its
 * removals have not. The rules are the daemon's, if that runs.
 */
struct error *forecast_change(const struct root_keys *changed, const struct candidates *files,
			      struct outlook *outlook)
{
	struct root_keys known __cleanup(roots_free) = {}, trusted __cleanup(roots_free) = {};
	struct error *error = roots_list(&known);

	if (!error && daemon_is_running())
		error = read_rules(DEFAULT_RULES, &outlook->rules);
	for_each(root, &known) {
		const struct root_key *change = roots_find(changed, root->description);

		if (change && !strcmp(change->result, ROOT_REMOVED))
			continue;
		roots_append(&trusted, root->id, root->description, NULL);
		if (!change || !change->replaced)
			texts_add(&outlook->roots.kept, format("%s", root->description));
	}
	return error ?: add_certificates(&trusted, files, &outlook->roots.certs) ?:
	       census_of_kernel(&outlook->census) ?: outlook_judge(NULL, outlook);
}
