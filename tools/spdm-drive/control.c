// SPDX-License-Identifier: GPL-2.0
/*
 * Both ends of "ctl".  A request is one line: a verb, and after a space its
 * arguments, separated by tabs.  The reply is the line "ok" and the output, or
 * else one line that says what is wrong.
 */
#include <err.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net.h"
#include "settings.h"
#include "verbs.h"

#define MAX_REQUEST_SIZE	((size_t)256 * 1024)
#define MAX_ARGUMENTS		1024
#define GOOD_REPLY		"ok\n"

struct request {
	struct drive *drive;
	char **args;
	size_t count;
	FILE *out;
	struct security_error err;
};

static struct drive *find(const char *word, struct security_error *err)
{
	unsigned int id;
	struct drive *drive = parse_unsigned(word, 1, UINT_MAX, &id) ? drive_find(id) : NULL;

	if (!drive)
		security_fail(err, "there is no drive number '%.40s'", word);
	return drive;
}

static bool do_add(struct request *r)
{
	struct drive *added[MAX_ARGUMENTS];
	size_t count;

	for (count = 0; count < r->count; count++) {
		added[count] = drive_add(r->args[count], &r->err);
		if (!added[count])
			break;
		fprintf(r->out, "%u\n", added[count]->id);
	}
	for (size_t i = 0; i < count; i++) {
		if (count < r->count)
			drive_remove(added[i]);
		drive_put(added[i]);
	}
	return count == r->count;
}

static bool do_remove(struct request *r)
{
	bool all = true;

	for (size_t i = 0; i < r->count; i++) {
		struct drive *drive = find(r->args[i], &r->err);

		if (drive) {
			drive_remove(drive);
			drive_put(drive);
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

static bool do_reset(struct request *r)
{
	drive_reset_itself(r->drive);
	return true;
}

static bool do_power_cycle(struct request *r)
{
	drive_power_cycle(r->drive);
	return true;
}

static bool do_set(struct request *r)
{
	/* The arguments lie one after another in the request's line. */
	for (size_t i = 1; i < r->count; i++)
		r->args[i][-1] = ',';
	return settings_change(r->drive, r->args[0], &r->err);
}

static bool print_stat(struct request *r, char *stats, const char *name)
{
	while (stats) {
		char *value = strsep(&stats, "\n");

		if (!strcmp(strsep(&value, " "), name) && value)
			return fprintf(r->out, "%s\n", value) > 0;
	}
	return security_fail(&r->err, "there is no stat '%.40s'", name);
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

enum subject { NO_DRIVE, A_DRIVE, A_LOCKED_DRIVE };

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
	{ "reset",	do_reset,	A_DRIVE,	0, 0, "ID" },
	{ "power-cycle", do_power_cycle, A_DRIVE,	0, 0, "ID" },
	{ "set",	do_set,		A_LOCKED_DRIVE,	1, MAX_ARGUMENTS, "ID KEY=VALUE..." },
	{ "stats",	do_stats,	A_LOCKED_DRIVE,	0, 1, "ID [NAME]" },
	{ "clear",	do_clear,	A_LOCKED_DRIVE,	0, 0, "ID" },
	{ "log",	do_log,		A_LOCKED_DRIVE,	0, 0, "ID" },
	{ "commands",	do_commands,	A_LOCKED_DRIVE,	0, 0, "ID" },
	{ "chain",	do_chain,	A_LOCKED_DRIVE,	0, 1, "ID [SLOT]" },
};

void control_print_help(FILE *out)
{
	for (size_t i = 0; i < COUNT_OF(verbs); i++)
		fprintf(out, "  %s %s\n", verbs[i].name, verbs[i].arguments);
}

static bool run_verb(const struct verb *verb, struct request *r)
{
	size_t ids = verb->subject != NO_DRIVE;
	bool done;

	if (r->count < ids + verb->min || r->count > ids + verb->max)
		return security_fail(&r->err, "usage: %s %s", verb->name, verb->arguments);
	if (!ids)
		return verb->run(r);

	r->drive = find(*r->args++, &r->err);
	r->count--;
	if (!r->drive)
		return false;
	if (verb->subject == A_LOCKED_DRIVE)
		pthread_mutex_lock(&r->drive->lock);
	done = verb->run(r);
	if (verb->subject == A_LOCKED_DRIVE)
		pthread_mutex_unlock(&r->drive->lock);
	drive_put(r->drive);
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
	struct drive *drive = find(id, &err);

	if (!drive) {
		refuse(fd, &err);
		return;
	}
	if (drive->kind != DRIVE_NVME && drive_link(drive, fd)) {
		if (net_write(fd, GOOD_REPLY, strlen(GOOD_REPLY)))
			relay_serve(drive, fd);
		drive_unlink(drive, fd);
	} else {
		security_fail(&err, "drive %u takes no relay", drive->id);
		refuse(fd, &err);
	}
	drive_put(drive);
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

static void send_request(int fd, int argc, char **argv)
{
	struct bytes line = { 0 };

	for (int i = 0; i < argc; i++) {
		if (strpbrk(argv[i], "\t\n"))
			errx(EXIT_TROUBLE, "an argument holds a tab or a newline");
		bytes_put(&line, argv[i], strlen(argv[i]));
		bytes_put_u8(&line, i ? '\t' : ' ');
	}
	line.data[line.len - 1] = '\n';
	if (line.len > MAX_REQUEST_SIZE)
		errx(EXIT_TROUBLE, "the request is too long");
	if (!net_write(fd, line.data, line.len))
		err(EXIT_TROUBLE, "cannot write to the bench");
	bytes_free(&line);
}

int ctl_main(int argc, char **argv)
{
	struct security_error error;
	char text[BUFSIZ];
	size_t count;
	FILE *reply;
	int fd;

	if (argc < 1)
		usage_error();
	fd = net_connect_bench(&error);
	if (fd < 0)
		errx(EXIT_TROUBLE, "%s", error.text);
	send_request(fd, argc, argv);

	reply = fdopen(fd, "r");
	if (!reply || !fgets(text, sizeof(text), reply))
		errx(EXIT_TROUBLE, "the bench did not reply");
	if (strcmp(text, GOOD_REPLY) != 0)
		errx(EXIT_TROUBLE, "%.*s", (int)strcspn(text, "\n"), text);
	while ((count = fread(text, 1, sizeof(text), reply)))
		fwrite(text, 1, count, stdout);
	if (ferror(reply))
		errx(EXIT_TROUBLE, "the bench's reply was cut short");
	fclose(reply);
	return 0;
}
