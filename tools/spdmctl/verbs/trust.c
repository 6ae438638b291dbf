// SPDX-License-Identifier: GPL-2.0
/*
 * spdmctl trust: the trusted roots. All operands are checked before anything changes. The kernel
 * applies a change at a drive's next attestation, so the drives concerned are attested here.
 */
#include <openssl/x509v3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"
#include "table.h"

#define ADVICE_ANCHOR	"it can anchor no drive, so give the maker's root without it"
#define ADVICE_LIST	"see 'spdmctl trust list'"

struct candidate {
	X509 *cert;
	const char *path;
	char *description;
};

struct candidates {
	LIST_OF(struct candidate);
};

static void candidates_free(struct candidates *list)
{
	for_each(candidate, list) {
		X509_free(candidate->cert);
		free(candidate->description);
	}
	free(list->items);
}

static struct error *check_privilege(void)
{
	if (!geteuid())
		return NULL;
	return failure("only root can change the trusted roots; run spdmctl as root");
}

/* @description may be as the kernel has it or as we print it. Returns NULL if it is absent. */
static const struct root_key *find_root(const struct root_keys *roots, const char *description)
{
	char *shown __free = printable(description);
	const struct root_key *found = NULL;

	for_each(root, roots) {
		if (!strcmp(root->description, shown))
			found = root;
	}
	return found;
}

static bool is_replaced(const struct root_keys *changed, const char *description)
{
	const struct root_key *root = find_root(changed, description);

	return root && root->replaced;
}

/* Whether adding roots, or else removing some, may change the drive's verdict. */
static bool is_affected(const struct drive *drive, const struct root_keys *roots,
			const struct root_keys *changed, bool adding)
{
	/* A pending drive may have consulted the keyring just before the change. */
	if (drive->state == BLK_SPDM_STATE_PENDING)
		return true;
	/* A root ends the path below whatever is flawed above it, and may replace a laxer one. */
	if (adding)
		return drive->state == BLK_SPDM_STATE_UNANCHORED ||
		       !strcmp(drive->reason, "bad-chain") ||
		       is_replaced(changed, drive->proof.root ?: "");
	return drive->state == BLK_SPDM_STATE_AUTHENTICATED &&
	       !find_root(roots, drive->proof.root ?: "");
}

/* Gives the affected drives that are still there, with their new verdicts. */
static struct error *attest_again(const struct root_keys *changed, bool adding,
				  struct drives *attested)
{
	struct root_keys roots __cleanup(roots_free) = {};
	struct drives all __cleanup(drives_free) = {};
	struct texts names __cleanup(texts_free) = {};
	struct error *error = drive_list(&all) ?: roots_list(&roots);

	if (error)
		return error;
	for_each(drive, &all) {
		if (is_affected(drive, &roots, changed, adding))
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
				  bool adding)
{
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = attest_again(changed, adding, &drives);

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

static struct error *check_anchor(X509 *cert, const char *path)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	struct error *error = cert_describe(cert, &info);

	if (error)
		return error;
	if (!cert_is_ca(cert))
		return failure("%s: '%s' is not a CA certificate; " ADVICE_ANCHOR, path,
			       info.subject);
	if (!(X509_get_key_usage(cert) & KU_KEY_CERT_SIGN))
		return failure("%s: '%s' may not sign certificates; " ADVICE_ANCHOR, path,
			       info.subject);
	if (X509_self_signed(cert, false) == 1 && X509_verify(cert, X509_get0_pubkey(cert)) == 0)
		return failure("%s: the signature of '%s' on itself is wrong; get a fresh copy", path,
			       info.subject);
	if (info.validity != VALIDITY_VALID)
		complain("%s: warning: '%s' is %s (from %s to %s), which the kernel does not check",
			 path, info.subject, validity_name(info.validity), info.not_before,
			 info.not_after);
	return NULL;
}

static struct error *read_candidates(const char *path, struct candidates *list)
{
	STACK_OF(X509) *certs __cleanup(certs_free) = NULL;
	struct error *error = anchors_from_file(path, &certs);
	X509 *cert;

	while (!error && (cert = sk_X509_shift(certs))) {
		*list_add(list) = (struct candidate){ .cert = cert, .path = path };
		error = check_anchor(cert, path);
	}
	return error;
}

/*
 * A root that is present may lack its certificate, or have the one from before a renewal. It is
 * replaced unless the keyring is sealed, but not by one that is outside its dates.
 */
static struct error *add_candidate(const struct candidate *candidate,
				   const struct root_keys *known, struct root_keys *added)
{
	const struct root_key *ours = find_root(added, candidate->description);
	const struct root_key *present = ours ?: find_root(known, candidate->description);
	const bool wanted = !present || (!root_holds(present, candidate->cert) &&
			    cert_validity(candidate->cert, time(NULL)) == VALIDITY_VALID);
	struct error *error = NULL;
	struct root_key *root;
	int32_t id = 0;

	if (wanted)
		error = root_add(candidate->cert, candidate->description, candidate->path, &id);
	if (error && !present)
		return error;
	if (!ours)
		roots_append(added, present ? present->id : id, candidate->description,
			     present ? "present" : "added");

	root = (struct root_key *)(ours ?: &added->items[added->count - 1]);
	if (wanted && !error) {
		root->id = id;
		root->replaced = present;
	}
	report(error_prefix(error, "warning: '%s' stays as it was", root->description));
	return NULL;
}

enum status verb_trust_add(const struct args *args)
{
	struct root_keys known __cleanup(roots_free) = {}, added __cleanup(roots_free) = {};
	struct candidates list __cleanup(candidates_free) = {};
	struct error *error = NULL;

	for (int i = 0; !error && i < args->count; i++)
		error = read_candidates(args->operand[i], &list);
	error = error ?: check_privilege();
	for_each(next, &list)
		error = error ?: root_description(next->cert, next->path, &next->description);

	error = error ?: roots_list(&known);
	for_each(next, &list)
		error = error ?: add_candidate(next, &known, &added);
	return report(error ?: apply_change(args, &added, true));
}

static void choose(struct root_keys *chosen, const struct root_key *root)
{
	if (!find_root(chosen, root->description))
		roots_append(chosen, root->id, root->description, "removed");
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
	root = find_root(known, ours);
	namesake = find_root(known, kernels);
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
	const struct root_key *root = find_root(known, operand) ?: find_id(known, operand);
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

enum status verb_trust_remove(const struct args *args)
{
	struct root_keys known __cleanup(roots_free) = {}, chosen __cleanup(roots_free) = {};
	struct error *error = check_privilege() ?: roots_list(&known);

	for (int i = 0; !error && i < args->count; i++)
		error = choose_operand(&chosen, &known, args->operand[i]);
	for_each(root, &chosen)
		error = error ?: root_remove(root);
	return report(error ?: apply_change(args, &chosen, false));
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
