// SPDX-License-Identifier: GPL-2.0
/* The questions of setup, up to and with the dry run. This changes nothing. */
#include <openssl/pem.h>
#include <stdlib.h>
#include <string.h>

#include "../ask.h"
#include "../enrollment.h"
#include "lines.h"
#include "setup.h"

/* Of a root's SHA-256, in the name of its file */
#define NAME_BYTES	8

static struct error *survey(struct setup *setup)
{
	struct outlook *outlook = &setup->outlook;

	outlook_free(outlook);
	return read_rules(DEFAULT_RULES, &outlook->rules) ?:
	       survey_boot(&setup->machine.roots, outlook) ?:
	       outlook_judge(setup->trial.policy, outlook);
}

static bool is_trusted(const struct setup *setup, const X509 *cert)
{
	for_each(root, &setup->machine.roots.roots) {
		if (!X509_cmp(root->cert, cert))
			return true;
	}
	return false;
}

static struct bytes pem_of(X509 *cert)
{
	BIO *memory = must(BIO_new(BIO_s_mem()));
	struct bytes text;
	char *data;
	long size;

	if (!PEM_write_bio_X509(memory, cert))
		out_of_memory();
	size = BIO_get_mem_data(memory, &data);
	text = bytes_copy(data, size);
	BIO_free(memory);
	return text;
}

static struct error *take_root(struct setup *setup, X509 *cert)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	struct error *error = cert_describe(cert, &info);
	char *hash __free = to_hex(info.sha256, sizeof(info.sha256));
	char *name __free = to_hex(info.sha256, NAME_BYTES), *path __free = format(SETUP_ROOT, name);
	struct edit *edit;

	if (error || is_trusted(setup, cert) ||
	    !agree(setup, "Trust '%s', whose SHA-256 is %s?", info.subject, hash))
		return error;
	error = edits_add(&setup->edits, path, &edit);
	bytes_free(&edit->after);
	edit->after = pem_of(cert);
	edit->exists = true;
	X509_up_ref(cert);
	candidates_append(&setup->machine.roots.roots, cert, path);
	return error;
}

/* With the module, the descriptions also tell whether the kernel can use them. */
static struct error *take_roots(struct setup *setup, const char *path)
{
	struct folder given __cleanup(folder_free) = {};
	struct error *error = folder_or_file_read(path, &given);
	const size_t before = setup->edits.count;

	if (!error && (given.bad_files.count || !given.roots.count))
		error = failure("%s: give a folder of roots and nothing else, or one file", path);
	if (!error && module_is_loaded())
		error = candidates_describe(&given.roots);
	candidates_warn_of_dates(&given.roots);
	for_each(root, &given.roots)
		error = error ?: take_root(setup, root->cert);
	if (!error && module_is_loaded())
		error = candidates_describe(&setup->machine.roots.roots);
	/* A drive with several chains shows the one that the roots favour. */
	return error || setup->edits.count == before ? error : survey(setup);
}

static bool wants_roots(const struct setup *setup)
{
	for_each(prediction, &setup->outlook.forecast.predictions) {
		if (prediction->state == BLK_SPDM_STATE_UNANCHORED && !prediction->rule)
			return true;
	}
	return setup->outlook.mailboxes.count;
}

static struct error *ask_for_roots(struct setup *setup)
{
	while (!setup->yes && can_ask() && wants_roots(setup)) {
		char *path __free = ask_for_text("File with a maker's root, or Enter to go on:");
		struct folder given __cleanup(folder_free) = {};
		struct error *error;

		if (!*path)
			break;
		/* A slip of the finger is no reason to start again. */
		if (report(folder_or_file_read(path, &given)) != STATUS_YES)
			continue;
		error = take_roots(setup, path);
		if (error)
			return error;
	}
	return NULL;
}

static void add_rule(struct bytes *rules, char *rule)
{
	bytes_append(rules, rule, strlen(rule));
	free(rule);
}

/* A rule that matches a drive has the last word, even one that bans it. */
static void enroll_those(struct setup *setup, enum blk_spdm_state state, const char *how,
			 struct bytes *rules)
{
	struct texts names __cleanup(texts_free) = {};
	const struct census *census = &setup->outlook.census;
	char *list __free = NULL;

	for_each(prediction, &setup->outlook.forecast.predictions) {
		const struct snapshot *leader = census_leader(census, prediction->leader);

		if (prediction->state == state && !prediction->rule &&
		    !drive_is_card(&leader->drive) &&
		    !report(enrollment_check(&leader->drive, &leader->unproved)))
			texts_add(&names, format("%s", prediction->leader));
	}
	list = texts_join(&names);
	if (!names.count || !agree(setup, "Admit %s, %s?", list, how))
		return;
	for_each(name, &names) {
		const struct snapshot *leader = census_leader(census, *name);

		add_rule(rules, enrollment_rule(&leader->drive, &leader->measurements));
	}
}

/* To admit these as drives without SPDM would admit their counterfeits for good. */
static struct error *enroll_mailboxes(struct setup *setup, struct bytes *rules)
{
	for_each(drive, &setup->outlook.mailboxes) {
		if (!setup->machine.roots.roots.count ||
		    !agree(setup, "Admit %s by its serial, if a trusted root vouches for it?",
			   drive->name))
			return untrusted("%s: cannot tell whether it would be denied; %s", drive->name,
					 "give its maker's root, or reboot and run setup again");
		add_rule(rules, enrollment_rule_by_serial(drive, BLK_SPDM_STATE_AUTHENTICATED));
	}
	return NULL;
}

static struct error *enroll(struct setup *setup)
{
	struct bytes rules __cleanup(bytes_free) = {};
	struct policy draft = {};
	struct error *error;
	struct edit *edit;

	enroll_those(setup, BLK_SPDM_STATE_AUTHENTICATED, "by identity and present firmware", &rules);
	enroll_those(setup, BLK_SPDM_STATE_UNANCHORED,
		     "by identity and present firmware, though no root vouches for them", &rules);
	enroll_those(setup, BLK_SPDM_STATE_UNSUPPORTED, "without SPDM, by serial alone", &rules);
	error = enroll_mailboxes(setup, &rules);
	if (error || !rules.size)
		return error;

	bytes_append(&rules, "", 1);
	error = edits_add(&setup->edits, DEFAULT_RULES, &edit) ?:
		edit_append(edit, (char *)rules.data) ?:
		policy_read(DEFAULT_RULES, &(struct sources){ .draft = &edit->after }, &draft);
	forecast_free(&setup->outlook.forecast);
	policy_free(&setup->outlook.rules);
	setup->outlook.rules = draft;
	return error ?: outlook_judge(setup->trial.policy, &setup->outlook);
}

struct error *refuse_cut_offs(const struct forecast *forecast)
{
	bool refused = false;

	for_each(row, forecast) {
		char *text __free = forecast_text(row);

		if (row->cut_off)
			complain("%s", text);
		refused |= row->cut_off;
	}
	return refused ? untrusted("a disk in use would be denied, so nothing was changed") : NULL;
}

static struct error *dry_run(struct setup *setup)
{
	tell(setup, "\nA dry run of policy=%s:", setup->trial.policy);
	show_drives(setup, true);
	for_each(row, &setup->outlook.forecast) {
		if (row->prediction.decision != BLK_SPDM_ACCESS_DENIED)
			continue;
		texts_add(&setup->trial.denied, drive_label(row->drive));
		if (!row->cut_off)
			complain("warning: %s would be denied %s", row->drive->name,
				 row->prediction.why);
	}
	return refuse_cut_offs(&setup->outlook.forecast);
}

/* scope=all denies optical drives, and each LUN that borrows a verdict. */
static void offer_scope(struct setup *setup)
{
	struct texts lost __cleanup(texts_free) = {}, optical __cleanup(texts_free) = {};
	char *list __free = NULL;

	if (!strcmp(setup->trial.scope, "all"))
		return;
	for_each(row, &setup->outlook.forecast) {
		if (strcmp(row->drive->name, row->prediction.leader) != 0 &&
		    row->prediction.decision != BLK_SPDM_ACCESS_DENIED)
			texts_add(&lost, format("%s", row->drive->name));
	}
	find_paths(&optical, "/sys/block/sr[0-9]*");
	for_each(path, &optical)
		texts_add(&lost, format("%s", basename(*path)));
	list = texts_join(&lost);

	if (lost.count) {
		tell(setup, "scope=all is not offered, since it would deny %s.", list);
	} else if (agree(setup, "Set scope=all, which also gates optical drives and each LUN?")) {
		free(setup->trial.scope);
		setup->trial.scope = format("all");
	}
}

/* @roots is a file or a folder, or NULL. */
struct error *make_plan(struct setup *setup, const char *roots)
{
	struct error *error = survey(setup);

	if (error)
		return error;
	if (!setup->outlook.census.drives.count && !setup->outlook.mailboxes.count)
		return failure("there is no NVMe, SCSI or ATA drive, and so nothing to enforce");
	show_drives(setup, false);
	error = (roots ? take_roots(setup, roots) : NULL) ?: ask_for_roots(setup) ?:
		enroll(setup) ?: dry_run(setup);
	if (!error)
		offer_scope(setup);
	return error;
}
