// SPDX-License-Identifier: GPL-2.0
/* spdm-policyd: allows and denies drives by rules. This file is the command line. */
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "json/print.h"
#include "policyd.h"

#define ADVICE_HELP	"see 'spdm-policyd --help'"

const char program_name[] = "spdm-policyd";

enum option_id {
	OPT_RULES,
	OPT_CHECK,
	OPT_DRY_RUN,
	OPT_JSON,
	OPT_HELP,
	OPT_VERSION,
	OPT_COUNT
};

static const struct option options[OPT_COUNT + 1] = {
	[OPT_RULES]	= { "rules", required_argument },
	[OPT_CHECK]	= { "check", no_argument },
	[OPT_DRY_RUN]	= { "dry-run", no_argument },
	[OPT_JSON]	= { "json", no_argument },
	[OPT_HELP]	= { "help", no_argument },
	[OPT_VERSION]	= { "version", no_argument },
};

static const char help[] =
	"Usage: spdm-policyd [--rules FILE] [--check | --dry-run] [--json]\n"
	"Allow and deny drives by rules, as blk_spdm attests them.\n\n"
	"  --rules FILE   read this file, not " DEFAULT_RULES "\n"
	"  --check        read the rules and the files that they name, and end\n"
	"  --dry-run      say what the rules would do to today's drives, and end\n"
	"  --json         print the result of either as JSON\n"
	"  -h, --help     print this text\n"
	"  -V, --version  print the version\n\n"
	"It stays in the foreground and logs to standard error. SIGHUP reloads the rules.\n"
	"Exit status: 0 yes, 1 a drive in use would be denied, 2 it could not be done.\n";

void out_of_memory(void)
{
	complain("out of memory");
	exit(STATUS_ERROR);
}

/* An option that is not given stays NULL. */
static struct error *parse_options(int argc, char **argv, const char **given)
{
	int letter, id;

	while ((letter = getopt_long(argc, argv, ":hV", options, &id)) != -1) {
		if (letter == 'h' || letter == 'V')
			given[letter == 'h' ? OPT_HELP : OPT_VERSION] = "";
		else if (letter == ':')
			return failure("%s needs a value; " ADVICE_HELP, argv[optind - 1]);
		else if (letter == '?' && optopt)
			return failure("unknown option '-%c'; " ADVICE_HELP, optopt);
		else if (letter == '?')
			return failure("unknown option '%s'; " ADVICE_HELP, argv[optind - 1]);
		else
			given[id] = optarg ?: "";
	}
	if (optind < argc)
		return failure("unexpected '%s'; name a rules file with --rules", argv[optind]);
	if (given[OPT_CHECK] && given[OPT_DRY_RUN])
		return failure("give --check or --dry-run, not both");
	if (given[OPT_JSON] && !given[OPT_CHECK] && !given[OPT_DRY_RUN])
		return failure("--json needs --check or --dry-run");
	return NULL;
}

/* In an initramfs descriptors 0 to 2 may be closed, and a pipe or socket would get one. */
static struct error *fill_standard_streams(void)
{
	for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
		if (fcntl(stream, F_GETFD) < 0 && open("/", O_PATH) != stream)
			return failure("cannot fill the closed descriptor %d", stream);
	}
	return NULL;
}

/* A dangling symbolic link is not absent: it is a rules file that cannot be read. */
static bool is_absent(const char *path)
{
	struct stat file;

	return lstat(path, &file) && errno == ENOENT;
}

static enum status examine(const char *path, const char **given)
{
	struct policy policy __cleanup(policy_free) = {};
	struct error *error = policy_read(path, &(struct sources){ .mode = SOURCES_DISK }, &policy);

	if (error)
		return report(error);
	policy_warn_of_stale_lists(&policy);
	if (given[OPT_DRY_RUN])
		return dry_run(&policy, given[OPT_JSON]);
	if (given[OPT_JSON])
		json_print_policy(&policy);
	else
		printf("%s: sound; rules: %zu, revocation lists: %zu\n", path, policy.rules.count,
		       policy.crls.count);
	return STATUS_YES;
}

int main(int argc, char **argv)
{
	const char *given[OPT_COUNT] = {}, *path;
	enum status status = STATUS_YES;
	struct error *error = fill_standard_streams() ?: parse_options(argc, argv, given);
	bool absent;

	if (error)
		return report(error);
	/* An inherited SIG_IGN would hide our children's exit status. */
	signal(SIGCHLD, SIG_DFL);
	path = given[OPT_RULES] ?: DEFAULT_RULES;
	absent = !given[OPT_RULES] && is_absent(path);

	if (given[OPT_HELP])
		fputs(help, stdout);
	else if (given[OPT_VERSION])
		puts("spdm-policyd " VERSION);
	else if (given[OPT_CHECK] && absent && given[OPT_JSON])
		puts("null");
	else if (given[OPT_CHECK] && absent)
		printf("%s: no such file, so nothing would be decided\n", path);
	else if (given[OPT_CHECK] || given[OPT_DRY_RUN])
		status = examine(path, given);
	else
		status = report(serve(path, absent));
	if (status == STATUS_ERROR)
		return status;
	return report(flush_output()) ?: status;
}
