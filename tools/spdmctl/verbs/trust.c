// SPDX-License-Identifier: GPL-2.0
/*
 * spdmctl trust: the trusted roots. All operands are checked before anything changes. The kernel
 * applies a change at a drive's next attestation, so the drives concerned are attested here.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../ask.h"
#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"
#include "../trust/trust.h"
#include "table.h"

#define ADVICE_LIST	"see 'spdmctl trust list'"

/* The kinds of change, as bits. */
enum change {
	ADDING = 1,
	REMOVING = 2,
};

static struct error *check_privilege(void)
{
	if (!geteuid())
		return NULL;
	return failure("only root can change the trusted roots; run spdmctl as root");
}

static bool is_replaced(const struct root_keys *changed, const char *description)
{
	const struct root_key *root = roots_find(changed, description);

	return root && root->replaced;
}

/* Whether the change of roots may change the drive's verdict. */
static bool is_affected(const struct drive *drive, const struct root_keys *roots,
			const struct root_keys *changed, enum change change)
{
	/* A pending drive may have consulted the keyring just before the change. */
	if (drive->state == BLK_SPDM_STATE_PENDING)
		return true;
	/* A root ends the path below whatever is flawed above it, and may replace a laxer one. */
	if ((change & ADDING) &&
	    (drive->state == BLK_SPDM_STATE_UNANCHORED || !strcmp(drive->reason, "bad-chain") ||
	     is_replaced(changed, drive->proof.root ?: "")))
		return true;
	return (change & REMOVING) && drive->state == BLK_SPDM_STATE_AUTHENTICATED &&
	       !roots_find(roots, drive->proof.root ?: "");
}

/* Gives the affected drives that are still there, with their new verdicts. */
static struct error *attest_again(const struct root_keys *changed, enum change change,
				  struct drives *attested)
{
	struct root_keys roots __cleanup(roots_free) = {};
	struct drives all __cleanup(drives_free) = {};
	struct texts names __cleanup(texts_free) = {};
	struct error *error = drive_list(&all) ?: roots_list(&roots);

	if (error)
		return error;
	for_each(drive, &all) {
		if (is_affected(drive, &roots, changed, change))
			texts_add(&names, format("%s", drive->name));
	}
	error = attest_in_parallel(&names);
	for_each(name, &names) {
		struct drive drive = {};

		error = error ?: error_ignore(drive_get(*name, &drive), ENODEV);
		if (drive.name)
			*list_add(attested) = drive;
	}
	return error;
}

static struct error *apply_change(const struct args *args, const struct root_keys *changed,
				  enum change change)
{
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = attest_again(changed, change, &drives);

	if (error)
		return error;
	if (args->option[OPT_JSON]) {
		json_print_root_change(changed, &drives);
		return NULL;
	}
	for_each(root, changed)
		printf("%s: %s\n", root->result, root->description);
	for_each(drive, &drives)
		print_verdict(drive);
	return NULL;
}

enum status verb_trust_add(const struct args *args)
{
	struct root_keys known __cleanup(roots_free) = {}, added __cleanup(roots_free) = {};
	struct candidates list __cleanup(candidates_free) = {};
	struct error *error = NULL;

	for (int i = 0; !error && i < args->count; i++)
		error = candidates_read(args->operand[i], &list);
	if (error)
		return report(error);
	candidates_warn_of_dates(&list);

	error = check_privilege() ?: candidates_describe(&list) ?: roots_list(&known);
	for_each(next, &list)
		error = error ?: candidate_add(next, &known, &added);
	report(error_prefix(origins_share(&added), "warning: a reload may remove these roots"));
	if (error)
		return report(error);
	warn_of_cut_offs(&added, &list);
	return report(apply_change(args, &added, ADDING));
}

enum status verb_trust_reload(const struct args *args)
{
	struct root_keys changed __cleanup(roots_free) = {};
	enum status status = STATUS_YES;
	struct error *error = check_privilege() ?: roots_reload(&changed, &status);

	return report(error ?: apply_change(args, &changed, ADDING | REMOVING)) ?: status;
}

static void choose(struct root_keys *chosen, const struct root_key *root)
{
	if (!roots_find(chosen, root->description))
		roots_append(chosen, root->id, root->description, ROOT_REMOVED);
}

static struct error *choose_cert(struct root_keys *chosen, const struct root_keys *known,
				 X509 *cert, const char *path)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	char *ours __free = NULL, *kernels __free = NULL;
	const struct root_key *root, *namesake;
	struct error *error = root_description(cert, path, &ours) ?:
			      root_kernel_description(cert, path, &kernels);

	if (error)
		return error;
	root = roots_find(known, ours);
	namesake = roots_find(known, kernels);
	if (namesake && namesake != root)
		error = failure("%s: key %d ('%s') may or may not be this root; %s", path,
				namesake->id, namesake->description, "if it is, remove it by id");
	if (!root)
		return error ?: cert_describe(cert, &info) ?:
		       failure("%s: '%s' is not a trusted root under that name; " ADVICE_LIST, path,
			       info.subject);

	/* The root itself was found, so another key of its name is only a warning. */
	report(error);
	choose(chosen, root);
	return NULL;
}

/* Key ids are decimal as keyctl prints them, or hex after 0x. Returns NULL if none matches. */
static const struct root_key *find_id(const struct root_keys *roots, const char *text)
{
	char *end;
	long id = strtol(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);

	for_each(root, roots) {
		if (!*end && root->id == id)
			return root;
	}
	return NULL;
}

static struct error *choose_operand(struct root_keys *chosen, const struct root_keys *known,
				    const char *operand)
{
	const struct root_key *root = roots_find(known, operand) ?: find_id(known, operand);
	STACK_OF(X509) *certs __cleanup(certs_free) = NULL;
	struct error *error;

	if (root) {
		choose(chosen, root);
		return NULL;
	}
	if (strcmp(operand, "-") != 0 && access(operand, F_OK))
		return failure("%s: not a file, nor a trusted root's description or key id; %s",
			       operand, ADVICE_LIST);

	error = anchors_from_file(operand, &certs);
	for (int i = 0; !error && i < sk_X509_num(certs); i++)
		error = choose_cert(chosen, known, sk_X509_value(certs, i), operand);
	return error;
}

static void warn_of_files(const struct root_keys *removed, const struct candidates *files)
{
	for_each(file, files) {
		if (roots_find(removed, file->description))
			complain("%s: its root is back at the next reload or boot; %s", file->path,
				 "to prevent that, delete it there and rebuild the initramfs");
	}
}

enum status verb_trust_remove(const struct args *args)
{
	struct root_keys known __cleanup(roots_free) = {}, chosen __cleanup(roots_free) = {};
	struct folder folder __cleanup(folder_free) = {};
	struct error *error = check_privilege() ?: roots_list(&known);

	for (int i = 0; !error && i < args->count; i++)
		error = choose_operand(&chosen, &known, args->operand[i]);
	if (error)
		return report(error);

	folder_read(ROOTS_FOLDER, true, &folder);
	if (warn_of_cut_offs(&chosen, &folder.roots) && !args->option[OPT_YES] && can_ask() &&
	    !ask("Remove all the same?"))
		return report(failure("nothing was removed"));
	for_each(root, &chosen)
		error = error ?: root_remove(root);
	if (error)
		return report(error);
	warn_of_files(&chosen, &folder.roots);
	return report(apply_change(args, &chosen, REMOVING));
}

static void print_roots(const struct root_keys *roots)
{
	struct table table = TABLE("ID", "DESCRIPTION");

	for_each(root, roots) {
		table_cell(&table, "%d", root->id);
		table_cell(&table, "%s", root->description);
	}
	table_print(&table);
}

enum status verb_trust_list(const struct args *args)
{
	struct root_keys roots __cleanup(roots_free) = {};
	struct error *error = roots_list(&roots);

	if (error)
		return report(error);
	if (args->option[OPT_JSON])
		json_print_roots(&roots);
	else
		print_roots(&roots);
	return STATUS_YES;
}
