// SPDX-License-Identifier: GPL-2.0
/*
 * The server's end of "ctl".  A request is one line: a verb, and after a space its
 * arguments, separated by tabs.  The reply is the line "ok" and the output, or
 * else one line that says what is wrong.  After "link ID" and its "ok", the
 * connection is a relay's.
 */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "net.h"
#include "qemu/qemu.h"
#include "security/generator/generator.h"
#include "security/words.h"
#include "settings.h"
#include "slot.h"
#include "verbs.h"

#define MAX_ARGUMENTS		1024

/* In the order of enum slot_role, enum slot_moment and enum security_crl */
#define ROLES			"genuine|impostor"
#define MOMENTS			"now|reset|power-off"
#define CRLS			"revoking|empty|stale|forged"

struct request {
	struct slot *slot;
	struct drive *drive;
	char **args;
	size_t count;
	FILE *out;
	struct security_error err;
};

static struct slot *find(const char *word, struct security_error *err)
{
	unsigned int id;
	struct slot *slot = parse_unsigned(word, 1, UINT_MAX, &id) ? slot_find(id) : NULL;

	if (!slot)
		security_fail(err, "there is no drive number '%.40s'", word);
	return slot;
}

static bool choose(struct request *r, const char *word, const char *words, unsigned int *choice)
{
	return parse_one_of(word, words, choice) ||
	       security_fail(&r->err, "'%.40s' is not one of %s", word, words);
}

/* The arguments from @first on as one list, or NULL.  They lie in order in the request's line. */
static const char *join(struct request *r, size_t first)
{
	for (size_t i = first + 1; i < r->count; i++)
		r->args[i][-1] = ',';
	return first < r->count ? r->args[first] : NULL;
}

static bool do_add(struct request *r)
{
	struct slot *added[MAX_ARGUMENTS];
	size_t count;

	for (count = 0; count < r->count; count++) {
		added[count] = slot_add(r->args[count], &r->err);
		if (!added[count])
			break;
		fprintf(r->out, "%u\n", added[count]->id);
	}
	for (size_t i = 0; i < count; i++) {
		if (count < r->count)
			slot_remove(added[i]);
		slot_put(added[i]);
	}
	return count == r->count;
}

static bool do_remove(struct request *r)
{
	bool all = true;

	for (size_t i = 0; i < r->count; i++) {
		struct slot *slot = find(r->args[i], &r->err);

		if (slot) {
			slot_remove(slot);
			slot_put(slot);
		} else {
			all = false;
		}
	}
	return all;
}

static bool do_root(struct request *r)
{
	return security_print_root(r->args[0], r->out, &r->err);
}

/* Neither the roots nor the lists of a case depend on the drive. */
static bool print_cases(struct request *r, bool lists)
{
	struct case_request request = { .asym = asym_by_name("ecdsa-p256"), "", "" };
	struct generated made;

	if (!parse_unsigned(r->args[0], 0, UINT_MAX, &request.seed))
		return security_fail(&r->err, "'%.40s' is not a seed", r->args[0]);
	for (size_t i = 1; i < r->count; i++) {
		request.which = case_find(r->args[i], &r->err);
		if (!request.which)
			return false;
		case_generate(&request, &made);
		if (!lists)
			certs_print(made.anchors, made.anchor_count, r->out);
		else if (made.lists.len)
			fwrite(made.lists.data, 1, made.lists.len, r->out);
		generated_free(&made);
	}
	return true;
}

static bool do_case_roots(struct request *r)
{
	return print_cases(r, false);
}

static bool do_case_lists(struct request *r)
{
	return print_cases(r, true);
}

static bool do_plug(struct request *r)
{
	return qemu_plug(r->slot, r->out, &r->err);
}

static bool do_reset(struct request *r)
{
	slot_reset_itself(r->slot);
	return true;
}

static bool do_power_cycle(struct request *r)
{
	slot_power_cycle(r->slot);
	return true;
}

static bool do_swap(struct request *r)
{
	unsigned int moment;

	return choose(r, r->args[0], MOMENTS, &moment) &&
	       slot_swap(r->slot, moment, join(r, 1), &r->err);
}

static bool do_restore(struct request *r)
{
	unsigned int moment;

	return choose(r, r->args[0], MOMENTS, &moment) && slot_restore(r->slot, moment, &r->err);
}

static bool do_update(struct request *r)
{
	struct drive *drive = slot_occupant(r->slot);

	if (!firmware_stage(drive, r->args[0], &r->err))
		return false;
	/* ATA drives and cards can announce new firmware only by resetting. */
	if (drive->kind == DRIVE_ATA || drive_kind_is_card(drive->kind))
		slot_reset_itself(r->slot);
	else
		firmware_activate(drive);
	return true;
}

static bool do_set(struct request *r)
{
	return settings_change(r->drive, join(r, 0), &r->err);
}

static bool print_stat(struct request *r, char *stats, const char *name)
{
	while (stats) {
		char *value = strsep(&stats, "\n");

		if (!strcmp(strsep(&value, " "), name) && value)
			return fprintf(r->out, "%s\n", value) > 0;
	}
	return security_fail(&r->err, "there is no stat '%.40s'; give no NAME to see all", name);
}

static bool do_stats(struct request *r)
{
	char *stats;
	size_t size;
	FILE *all = open_memstream(&stats, &size);
	bool found;

	must(all);
	for (size_t i = 0; i < DRIVE_STAT_COUNT; i++)
		fprintf(all, "%s %lu\n", drive_stat_names[i], r->drive->stats[i]);
	security_print_stats(r->drive->security, all);
	must(!fclose(all));
	found = r->count ? print_stat(r, stats, r->args[0]) : fputs(stats, r->out) >= 0;
	free(stats);
	return found;
}

static bool do_clear(struct request *r)
{
	memset(r->drive->stats, 0, sizeof(r->drive->stats));
	bytes_free(&r->drive->capture);
	security_clear(r->drive->security);
	return true;
}

static bool do_log(struct request *r)
{
	security_print_log(r->drive->security, r->out);
	return true;
}

static bool do_commands(struct request *r)
{
	if (r->drive->capture.len)
		fwrite(r->drive->capture.data, 1, r->drive->capture.len, r->out);
	return true;
}

static bool do_chain(struct request *r)
{
	unsigned int slot = 0;

	if (r->drive->peer)
		return security_fail(&r->err, "an outside responder holds this drive's chains");
	if (r->count && !parse_unsigned(r->args[0], 0, UINT_MAX, &slot))
		return security_fail(&r->err, "'%.40s' is not a slot's number", r->args[0]);
	return security_print_chain(r->drive->security, slot, r->out, &r->err);
}

static bool do_crl(struct request *r)
{
	unsigned int depth = 0, kind = SECURITY_CRL_REVOKING;

	if (r->drive->peer)
		return security_fail(&r->err, "an outside responder holds this drive's chains");
	if (r->count && !parse_unsigned(r->args[0], 0, UINT_MAX, &depth))
		return security_fail(&r->err, "'%.40s' is not a depth", r->args[0]);
	return (r->count < 2 || choose(r, r->args[1], CRLS, &kind)) &&
	       security_print_crl(r->drive->security, depth, kind, r->out, &r->err);
}

enum subject { NO_DRIVE, A_SLOT, A_DRIVE };

static const struct verb {
	const char *name;
	bool (*run)(struct request *r);
	enum subject subject;
	unsigned int min, max;	/* arguments, the drive's number aside */
	const char *arguments;
} verbs[] = {
	{ "add",	do_add,		NO_DRIVE,	1, MAX_ARGUMENTS, "SPEC..." },
	{ "remove",	do_remove,	NO_DRIVE,	1, MAX_ARGUMENTS, "ID..." },
	{ "root",	do_root,	NO_DRIVE,	1, 1, "MAKER" },
	{ "case-roots",	do_case_roots,	NO_DRIVE,	2, MAX_ARGUMENTS, "SEED CASE..." },
	{ "case-lists",	do_case_lists,	NO_DRIVE,	2, MAX_ARGUMENTS, "SEED CASE..." },
	{ "plug",	do_plug,	A_SLOT,		0, 0, "ID" },
	{ "reset",	do_reset,	A_SLOT,		0, 0, "ID" },
	{ "power-cycle", do_power_cycle, A_SLOT,	0, 0, "ID" },
	{ "swap",	do_swap,	A_SLOT,		1, MAX_ARGUMENTS,
	  "ID " MOMENTS " [KEY=VALUE]..." },
	{ "restore",	do_restore,	A_SLOT,		1, 1, "ID " MOMENTS },
	{ "update",	do_update,	A_SLOT,		1, 1, "ID FIRMWARE" },
	{ "set",	do_set,		A_DRIVE,	1, MAX_ARGUMENTS, "ID KEY=VALUE..." },
	{ "stats",	do_stats,	A_DRIVE,	0, 1, "ID [NAME]" },
	{ "clear",	do_clear,	A_DRIVE,	0, 0, "ID" },
	{ "log",	do_log,		A_DRIVE,	0, 0, "ID" },
	{ "commands",	do_commands,	A_DRIVE,	0, 0, "ID" },
	{ "chain",	do_chain,	A_DRIVE,	0, 1, "ID [SLOT]" },
	{ "crl",	do_crl,		A_DRIVE,	0, 2, "ID [DEPTH [" CRLS "]]" },
};

void control_print_help(FILE *out)
{
	for (size_t i = 0; i < COUNT_OF(verbs); i++)
		fprintf(out, "  %s %s\n", verbs[i].name, verbs[i].arguments);
}

/* @role is NULL for whichever drive is in the slot. */
static bool run_on_drive(const struct verb *verb, const char *role, struct request *r)
{
	unsigned int chosen;
	bool done;

	if (role && !choose(r, role, ROLES, &chosen))
		return false;
	r->drive = role ? slot_drive(r->slot, chosen) : slot_occupant(r->slot);
	if (!r->drive)
		return security_fail(&r->err, "drive %u has no impostor; swap it first",
				     r->slot->id);
	pthread_mutex_lock(&r->drive->lock);
	done = verb->run(r);
	pthread_mutex_unlock(&r->drive->lock);
	return done;
}

static bool run_verb(const struct verb *verb, struct request *r)
{
	size_t ids = verb->subject != NO_DRIVE;
	char *rest;
	bool done;

	if (r->count < ids + verb->min || r->count > ids + verb->max)
		return security_fail(&r->err, "usage: %s %s", verb->name, verb->arguments);
	if (!ids)
		return verb->run(r);

	rest = *r->args++;
	r->count--;
	r->slot = find(verb->subject == A_DRIVE ? strsep(&rest, "/") : rest, &r->err);
	if (!r->slot)
		return false;
	done = verb->subject == A_DRIVE ? run_on_drive(verb, rest, r) : verb->run(r);
	slot_put(r->slot);
	return done;
}

static bool run_request(const char *name, char *rest, struct request *r)
{
	while (rest && r->count < MAX_ARGUMENTS)
		r->args[r->count++] = strsep(&rest, "\t");
	if (rest)
		return security_fail(&r->err, "more than %d arguments", MAX_ARGUMENTS);
	for (size_t i = 0; i < COUNT_OF(verbs); i++)
		if (!strcmp(name, verbs[i].name))
			return run_verb(&verbs[i], r);
	return security_fail(&r->err, "there is no request '%.40s'; see --help", name);
}

static void refuse(int fd, const struct security_error *err)
{
	if (net_write(fd, err->text, strlen(err->text)))
		net_write(fd, "\n", 1);
}

/* The output is gathered first, so that a client that does not read holds no lock. */
static void serve_request(int fd, const char *name, char *rest)
{
	char *args[MAX_ARGUMENTS], *output;
	size_t size;
	struct request r = { .args = args, .out = open_memstream(&output, &size) };
	bool done;

	must(r.out);
	fputs(GOOD_REPLY, r.out);
	done = run_request(name, rest, &r);
	must(!fclose(r.out));
	if (done)
		net_write(fd, output, size);
	else
		refuse(fd, &r.err);
	free(output);
}

static void serve_link(int fd, const char *id)
{
	struct security_error err;
	struct slot *slot = find(id, &err);

	if (!slot) {
		refuse(fd, &err);
		return;
	}
	if (slot->kind != DRIVE_NVME && !slot_is_iscsi(slot) && slot_link(slot, fd)) {
		if (net_write(fd, GOOD_REPLY, strlen(GOOD_REPLY)))
			relay_serve(slot, fd);
		slot_unlink(slot, fd);
	} else {
		security_fail(&err, "drive %u takes no relay", slot->id);
		refuse(fd, &err);
	}
	slot_put(slot);
}

/* Reads nothing past the newline, which becomes the string's end. */
static bool read_line(int fd, struct bytes *line)
{
	char c;

	while (line->len < MAX_REQUEST_SIZE && net_read(fd, &c, 1)) {
		bytes_put_u8(line, c == '\n' ? '\0' : c);
		if (c == '\n')
			return true;
	}
	return false;
}

void control_serve(int fd)
{
	struct bytes line = { 0 };

	if (read_line(fd, &line)) {
		char *rest = (char *)line.data;
		const char *name = strsep(&rest, " ");

		if (rest && !strcmp(name, "link"))
			serve_link(fd, rest);
		else
			serve_request(fd, name, rest);
	}
	bytes_free(&line);
}
