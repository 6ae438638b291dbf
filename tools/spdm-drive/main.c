// SPDX-License-Identifier: GPL-2.0
/* Emulated drives that speak SPDM.  README.rst beside this is the manual. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "settings.h"
#include "verbs.h"

static int check_main(int argc, char **argv)
{
	struct security_error err;

	if (argc != 1)
		usage_error();
	if (!drive_check(argv[0], &err))
		errx(EXIT_TROUBLE, "%s", err.text);
	return 0;
}

static int options_main(int argc, char **argv)
{
	(void)argv;
	if (argc)
		usage_error();
	settings_print_help(stdout);
	return 0;
}

static const struct {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *arguments;
	const char *help;
} verbs[] = {
	{ "options", options_main, "", "list what a SPEC can hold" },
	{ "check", check_main, "SPEC", "say what is wrong with a SPEC" },
	{ "serve", serve_main, "--port-file FILE", "hold drives for a guest, on 127.0.0.1" },
	{ "ctl", ctl_main, "REQUEST", "ask the server at $SPDM_BENCH" },
	{ "respond", respond_main, "[--port N] [--port-file FILE] [--root-file FILE] SPEC",
	  "be the other end of responder=, or of QEMU's spdm_port" },
	{ "relay", relay_main, "ID",
	  "in a guest: plug in that server's drive, unless it is NVMe or iSCSI" },
	{ "cases", cases_main, "", "list the generator's chains and their right results" },
	{ "generate", generate_main, "FOLDER SEED [CASE]...",
	  "write the files of these cases, or of all" },
};

static void print_usage(FILE *out)
{
	fputs("usage: spdm-drive VERB\n\n", out);
	for (size_t i = 0; i < COUNT_OF(verbs); i++)
		fprintf(out, "  %s%s%s\n      %s\n", verbs[i].name, *verbs[i].arguments ? " " : "",
			verbs[i].arguments, verbs[i].help);
	fputs("\nA REQUEST is one of:\n", out);
	control_print_help(out);
}

void usage_error(void)
{
	print_usage(stderr);
	exit(EXIT_TROUBLE);
}

static int run(int argc, char **argv)
{
	if (argc == 2 && (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))) {
		print_usage(stdout);
		return 0;
	}
	for (size_t i = 0; argc > 1 && i < COUNT_OF(verbs); i++)
		if (!strcmp(argv[1], verbs[i].name))
			return verbs[i].run(argc - 2, argv + 2);
	if (argc > 1)
		warnx("there is no verb '%s'", argv[1]);
	usage_error();
}

int main(int argc, char **argv)
{
	int status = run(argc, argv);

	if (fflush(stdout) || ferror(stdout))
		errx(EXIT_TROUBLE, "cannot write the output");
	return status;
}
