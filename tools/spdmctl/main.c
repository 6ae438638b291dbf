// SPDX-License-Identifier: GPL-2.0
/* spdmctl: shows and manages the attestation of drives. This file is the command line. */
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "spdmctl.h"

#define ADVICE_HELP	"see 'spdmctl --help'"
#define TAKES(option)	(1ULL << (option))
#define COMMON_OPTIONS	(TAKES(OPT_JSON) | TAKES(OPT_HELP) | TAKES(OPT_VERSION))
#define COMMAND_OPTIONS	(TAKES(OPT_PROTOCOL) | TAKES(OPT_SPECIFIC) | TAKES(OPT_TUNNEL) | \
			 TAKES(OPT_LAYER))
#define VERIFY_OPTIONS	(TAKES(OPT_ROOT) | TAKES(OPT_CHAIN) | TAKES(OPT_NONCE) | \
			 TAKES(OPT_IDENTITY) | TAKES(OPT_AT) | TAKES(OPT_CRL) | \
			 TAKES(OPT_CRL_REQUIRED))
#define DIRECT_OPTIONS	(TAKES(OPT_ROOT) | TAKES(OPT_USB) | TAKES(OPT_TIMEOUT))
#define SETUP_OPTIONS	(TAKES(OPT_ROOT) | TAKES(OPT_POLICY) | TAKES(OPT_YES) | TAKES(OPT_UNDO) | \
			 TAKES(OPT_CONFIRM))
#define REPEATABLE	(TAKES(OPT_SIZES) | TAKES(OPT_LAYER) | TAKES(OPT_CRL))
#define SYNOPSIS_WIDTH	29

const char program_name[] = "spdmctl";

static const struct option options[OPT_COUNT + 1] = {
	[OPT_JSON]	= { "json", no_argument },
	[OPT_HELP]	= { "help", no_argument },
	[OPT_VERSION]	= { "version", no_argument },
	[OPT_NONCE]	= { "nonce", required_argument },
	[OPT_CURRENT]	= { "current", no_argument },
	[OPT_PROTOCOL]	= { "protocol", required_argument },
	[OPT_SPECIFIC]	= { "specific", required_argument },
	[OPT_LENGTH]	= { "length", required_argument },
	[OPT_TUNNEL]	= { "tunnel", no_argument },
	[OPT_NEW_IDENTITY] = { "new-identity", no_argument },
	[OPT_GENERATION] = { "generation", required_argument },
	[OPT_ROOT]	= { "root", required_argument },
	[OPT_CHAIN]	= { "chain", required_argument },
	[OPT_REFERENCE]	= { "reference", required_argument },
	[OPT_IDENTITY]	= { "identity", required_argument },
	[OPT_AT]	= { "at", required_argument },
	[OPT_NAME]	= { "name", required_argument },
	[OPT_SIZES]	= { "sizes", required_argument },
	[OPT_LAYER]	= { "layer", required_argument },
	[OPT_EMPTY]	= { "empty", no_argument },
	[OPT_ALL]	= { "all", no_argument },
	[OPT_CRL]	= { "crl", required_argument },
	[OPT_CRL_REQUIRED] = { "crl-required", no_argument },
	[OPT_REDFISH]	= { "redfish", no_argument },
	[OPT_YES]	= { "yes", no_argument },
	[OPT_DIRECT]	= { "direct", no_argument },
	[OPT_REPORT]	= { "report", no_argument },
	[OPT_USB]	= { "usb", no_argument },
	[OPT_TIMEOUT]	= { "timeout", required_argument },
	[OPT_POLICY]	= { "policy", required_argument },
	[OPT_UNDO]	= { "undo", no_argument },
	[OPT_CONFIRM]	= { "confirm", no_argument },
};

static const struct verb {
	const char *word;
	const char *subword;
	const char *usage;
	const char *summary;
	enum status (*run)(const struct args *args);
	int min_operands;
	int max_operands;
	uint64_t options;
} verbs[] = {
	{ "list", NULL, "[--all]", "list the drives and their verdicts",
	  verb_list, 0, 0, TAKES(OPT_ALL) },
	{ "scan", NULL, "[DRIVE]... [--root CERT] [--report] [--usb] [--timeout N]",
	  "attest drives without the kernel's modules",
	  verb_scan, 0, INT_MAX, DIRECT_OPTIONS | TAKES(OPT_REPORT) },
	{ "show", NULL, "DRIVE", "show a drive, its certificates and measurements",
	  verb_show, 1, 1, 0 },
	{ "monitor", NULL, "[--current]", "print events; --current starts with every drive",
	  verb_monitor, 0, 0, TAKES(OPT_CURRENT) },
	{ "metrics", NULL, "", "print the drives in Prometheus' text format",
	  verb_metrics, 0, 0, 0 },
	{ "attest", NULL, "DRIVE [--new-identity]", "attest a drive again and wait for the verdict",
	  verb_attest, 1, 1, TAKES(OPT_NEW_IDENTITY) },
	{ "capture", NULL, "DRIVE FILE", "attest it, and save the messages as a pcap",
	  verb_capture, 2, 2, 0 },
	{ "allow", NULL, "DRIVE [--generation N]", "let a drive be used, whatever the rules say",
	  verb_allow, 1, 1, TAKES(OPT_GENERATION) },
	{ "deny", NULL, "DRIVE [--generation N]", "fail a drive's I/O until it is allowed",
	  verb_deny, 1, 1, TAKES(OPT_GENERATION) },
	{ "withdraw", NULL, "DRIVE", "leave it to the policy and the rules again",
	  verb_withdraw, 1, 1, 0 },
	{ "enroll", NULL, "DRIVE", "print the rule that admits it and its firmware",
	  verb_enroll, 1, 1, 0 },
	{ "evidence", NULL, "DRIVE [--nonce HEX] [--direct]",
	  "print signed measurements for a verifier", verb_evidence, 1, 1,
	  TAKES(OPT_NONCE) | TAKES(OPT_REDFISH) | TAKES(OPT_DIRECT) | DIRECT_OPTIONS },
	{ "verify", NULL, "FILE --root CERT [--chain CERTS] [--nonce HEX] [--reference FILE]",
	  "check evidence, on any machine",
	  verb_verify, 1, 1, VERIFY_OPTIONS | TAKES(OPT_REFERENCE) },
	{ "reference", NULL, "FILE --root CERT [--chain CERTS] [--nonce HEX] [--name TEXT]",
	  "check it, and print a reference that it matches",
	  verb_reference, 1, 1, VERIFY_OPTIONS | TAKES(OPT_NAME) },
	{ "session", "open", "DRIVE", "open a secure session, unless one is open",
	  verb_session_open, 1, 1, 0 },
	{ "session", "update", "DRIVE", "the same, and replace its keys",
	  verb_session_update, 1, 1, 0 },
	{ "session", "close", "DRIVE", "end the session",
	  verb_session_close, 1, 1, 0 },
	{ "security", "send", "DRIVE --protocol N [--specific N] [--tunnel] [--empty|FILE]",
	  "send FILE, or standard input, as one IF-SEND",
	  verb_security_send, 1, 2, COMMAND_OPTIONS | TAKES(OPT_EMPTY) },
	{ "security", "recv", "DRIVE --protocol N [--specific N] [--length N] [--tunnel]",
	  "print the data of one IF-RECV",
	  verb_security_recv, 1, 1, COMMAND_OPTIONS | TAKES(OPT_LENGTH) },
	{ "decode", "level0", "FILE", "explain a dump of TCG Level 0 Discovery",
	  verb_decode_level0, 1, 1, 0 },
	{ "decode", "protocols", "FILE", "explain a list of security protocols",
	  verb_decode_protocols, 1, 1, 0 },
	{ "decode", "certificates", "FILE", "explain a drive's certificate data",
	  verb_decode_certificates, 1, 1, 0 },
	{ "decode", "esc", "FILE [--sizes TYPE:PREFIX[:POSTFIX]]...",
	  "explain an Encapsulated SCSI Command",
	  verb_decode_esc, 1, 1, TAKES(OPT_SIZES) },
	{ "decode", "measurements", "FILE", "explain SPDM measurements, unverified",
	  verb_decode_measurements, 1, 1, 0 },
	{ "trust", "add", "FILE...", "trust the CA certificates in PEM or DER files",
	  verb_trust_add, 1, INT_MAX, 0 },
	{ "trust", "remove", "ROOT... [--yes]", "stop trusting a file, description or key id",
	  verb_trust_remove, 1, INT_MAX, TAKES(OPT_YES) },
	{ "trust", "list", "", "list the trusted roots",
	  verb_trust_list, 0, 0, 0 },
	{ "trust", "reload", "", "follow the files in /etc/blk-spdm/roots",
	  verb_trust_reload, 0, 0, 0 },
	{ "dry-run", NULL, "POLICY [FOLDER]", "name the disks in use that a boot would deny",
	  verb_dry_run, 1, 2, 0 },
	{ "setup", NULL, "[--root CERT] [--policy POLICY] [--yes] [--undo] [--confirm]",
	  "enroll the drives, and try out enforcement",
	  verb_setup, 0, 0, SETUP_OPTIONS },
	{ "doctor", NULL, "", "say what is wrong, and how to mend it",
	  verb_doctor, 0, 0, 0 },
};

#define for_each_verb(verb) \
	for (const struct verb *(verb) = verbs; (verb) < verbs + ARRAY_SIZE(verbs); (verb)++)

void out_of_memory(void)
{
	complain("out of memory");
	exit(STATUS_ERROR);
}

static char *synopsis(const struct verb *verb)
{
	return format("%s%s%s%s%s", verb->word, verb->subword ? " " : "", verb->subword ?: "",
		      *verb->usage ? " " : "", verb->usage);
}

static void print_help(FILE *to)
{
	fputs("Usage: spdmctl [--json] VERB ...\n"
	      "Show and manage the attestation and the security protocols of drives.\n\n", to);
	for_each_verb(verb) {
		char *text = synopsis(verb);
		bool wraps = strlen(text) > SYNOPSIS_WIDTH;

		if (wraps)
			fprintf(to, "  %s\n", text);
		fprintf(to, "  %-*s %s\n", SYNOPSIS_WIDTH, wraps ? "" : text, verb->summary);
		free(text);
	}
	fputs("\n"
	      "  --all                         list: add uncovered devices, borrowed verdicts\n"
	      "  --tunnel                      go through a session, or not at all\n"
	      "  --layer TYPE:HEX[:HEX]        security: add an ESC layer, the innermost first\n"
	      "  --identity HEX                verify, reference: it must be from this drive\n"
	      "  --at TIME                     verify, reference: check dates as of this time\n"
	      "  --crl FILE                    verify, reference: check these revocation lists\n"
	      "  --crl-required                the same: each certificate needs a current list\n"
	      "  --redfish                     evidence: keep to Redfish's schema\n"
	      "  --direct                      evidence: get it as scan does, with its options\n"
	      "  --report                      scan: describe them, without what identifies one\n"
	      "  --usb                         scan: also ask drives behind USB\n"
	      "  --timeout N                   scan: give each drive N seconds, not 30\n"
	      "  --yes                         setup, trust remove: ask nothing\n"
	      "  --undo                        setup: take back all that it has written\n"
	      "  --confirm                     setup: keep the policy of a good trial boot\n"
	      "  --json                        print JSON, for programs\n"
	      "  -h, --help                    print this text\n"
	      "  -V, --version                 print the version\n\n"
	      "A DRIVE is its name (nvme0, 2:0:0:0) or any of its disks (sda, /dev/nvme0n1p2).\n"
	      "N and TYPE are decimal, or hex after 0x. A protocol may be a name, such as tcg.\n"
	      "Exit status: 0 yes, 1 not trusted, 2 it could not be done.\n", to);
}

/*
 * As getopt_long(), but an abbreviation means the oldest option that it fits, so that a new option
 * breaks no script. The leading dash lets options follow operands, even with POSIXLY_CORRECT set.
 */
static int next_option(int argc, char **argv, int *id)
{
	struct option offered[OPT_COUNT + 1];
	const int start = optind;

	memcpy(offered, options, sizeof(offered));
	for (int count = OPT_COUNT;; offered[--count].name = NULL) {
		const int letter = getopt_long(argc, argv, "-:hV", offered, id);

		if (letter != '?' || optopt || !count)
			return letter;
		optind = start;
	}
}

static struct error *parse_options(int argc, char **argv, struct args *args)
{
	char **repeated = args->repeated;
	int letter, id;

	while ((letter = next_option(argc, argv, &id)) != -1) {
		if (letter == 1)
			args->operand[args->count++] = optarg;
		else if (letter == 'h' || letter == 'V')
			args->option[letter == 'h' ? OPT_HELP : OPT_VERSION] = "";
		else if (letter == ':')
			return failure("%s needs a value; " ADVICE_HELP, argv[optind - 1]);
		else if (letter == '?' && optopt)
			return failure("unknown option '-%c'; " ADVICE_HELP, optopt);
		else if (letter == '?')
			return failure("unknown option '%s'; " ADVICE_HELP, argv[optind - 1]);
		else if (TAKES(id) & REPEATABLE)
			args->option[id] = *repeated++ = optarg;
		else if (optarg && args->option[id])
			return failure("--%s is given twice; " ADVICE_HELP, options[id].name);
		else
			args->option[id] = optarg ?: "";
	}
	while (optind < argc)
		args->operand[args->count++] = argv[optind++];
	return NULL;
}

/* Takes the verb's words off the operands. Returns NULL and sets @error if there is no verb. */
static const struct verb *take_verb(struct args *args, struct error **error)
{
	const char *word = args->operand[0], *next = args->count > 1 ? args->operand[1] : "";
	bool known = false;

	for_each_verb(verb) {
		int words = verb->subword ? 2 : 1;

		if (strcmp(verb->word, word) != 0)
			continue;
		known = true;
		if (verb->subword && strcmp(verb->subword, next) != 0)
			continue;
		args->operand += words;
		args->count -= words;
		return verb;
	}
	if (known && !*next)
		*error = failure("'%s' needs a second word; " ADVICE_HELP, word);
	else
		*error = failure("unknown verb '%s%s%s'; " ADVICE_HELP, word, known ? " " : "",
				 known ? next : "");
	return NULL;
}

static enum status run(struct args args)
{
	struct error *error = NULL;
	char *usage __free = NULL;
	const struct verb *verb;

	if (args.option[OPT_HELP]) {
		print_help(stdout);
		return STATUS_YES;
	}
	if (args.option[OPT_VERSION]) {
		puts(args.option[OPT_JSON] ? "{\"version\":\"" VERSION "\"}" : "spdmctl " VERSION);
		return STATUS_YES;
	}
	if (!args.count) {
		print_help(stderr);
		return STATUS_ERROR;
	}

	verb = take_verb(&args, &error);
	if (!verb)
		return report(error);
	usage = synopsis(verb);
	for (int id = 0; id < OPT_COUNT; id++) {
		if (args.option[id] && !((verb->options | COMMON_OPTIONS) & TAKES(id)))
			return report(failure("--%s does not apply; usage: spdmctl %s",
					      options[id].name, usage));
	}
	if (args.count < verb->min_operands || args.count > verb->max_operands)
		return report(failure("usage: spdmctl %s", usage));
	return verb->run(&args);
}

int main(int argc, char **argv)
{
	struct args args = {};
	enum status status;

	/* If descriptor 1 were closed, a socket would get its number and then the output. */
	if (fcntl(STDOUT_FILENO, F_GETFD) < 0)
		return report(failure("cannot write to standard output: it is closed"));
	/* An inherited SIG_IGN would hide our children's exit status. */
	signal(SIGCHLD, SIG_DFL);

	args.operand = must(calloc(argc + 1, sizeof(*args.operand)));
	args.repeated = must(calloc(argc + 1, sizeof(*args.repeated)));
	status = report(parse_options(argc, argv, &args)) ?: run(args);
	free(args.repeated);
	free(args.operand);
	if (status == STATUS_ERROR)
		return status;
	return report(flush_output()) ?: status;
}
