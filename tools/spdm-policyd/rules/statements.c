// SPDX-License-Identifier: GPL-2.0
/* The statements within a rule. */
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>

#include "scan.h"
#include "statements.h"

#define MAX_TIMEOUT_S	3600

/* The statement's usage lists the choices. @choice is spelt as it is there. */
static struct error *find_choice(const struct statement *statement, const char *word, char **choice)
{
	char *choices __free = format("%s", statement->usage), *shown __free = printable(word);

	for (char *rest = choices, *next; (next = strsep(&rest, "|"));) {
		if (!strcasecmp(next, word)) {
			*choice = format("%s", next);
			return NULL;
		}
	}
	return failure("'%.40s' is not a %s; write %s", shown, statement->keyword,
		       statement->usage);
}

/* The first error on the line is the one that is returned. */
static struct error *take_choices(struct parser *parser, struct texts *choices)
{
	struct texts words __cleanup(texts_free) = {};
	struct error *later = need_words(parser, &words), *error = NULL;

	for_each(word, &words)
		error = error ?: find_choice(parser->statement, *word, list_add(choices));
	if (!error)
		return later;
	error_free(later);
	return error;
}

static struct error *take_transport(struct parser *parser)
{
	rule_add_clause(parser->rule, CLAUSE_TRANSPORT);
	return take_choices(parser, &parser->rule->transports);
}

static struct error *take_state(struct parser *parser)
{
	struct texts names __cleanup(texts_free) = {};
	struct error *error = take_choices(parser, &names);

	if (error)
		return error;
	rule_add_clause(parser->rule, CLAUSE_STATE);
	for_each(name, &names) {
		for (enum blk_spdm_state state = 0; state <= BLK_SPDM_STATE_FAILED; state++) {
			if (!strcmp(*name, state_name(state)))
				*list_add(&parser->rule->states) = state;
		}
	}
	return NULL;
}

static struct error *add_pattern(struct parser *parser, enum clause clause, struct texts *patterns)
{
	char **pattern = list_add(patterns);

	rule_add_clause(parser->rule, clause);
	return take_pattern(&parser->rest, pattern) ?: *pattern ? NULL : usage_error(parser);
}

static struct error *take_model(struct parser *parser)
{
	return add_pattern(parser, CLAUSE_MODEL, &parser->rule->models);
}

static struct error *take_serial(struct parser *parser)
{
	return add_pattern(parser, CLAUSE_SERIAL, &parser->rule->serials);
}

static struct error *take_identity(struct parser *parser)
{
	struct identity *identity = list_add(&parser->rule->identities);
	struct texts words __cleanup(texts_free) = {};
	struct bytes hex __cleanup(bytes_free) = {};
	struct error *error = need_words(parser, &words);

	for_each(word, &words)
		bytes_append(&hex, *word, strlen(*word));
	bytes_append(&hex, "", 1);
	rule_add_clause(parser->rule, CLAUSE_IDENTITY);
	return error ?:
	       parse_hex("identity", (char *)hex.data, identity->hash, sizeof(identity->hash));
}

static struct error *take_root(struct parser *parser)
{
	STACK_OF(X509) *certs __cleanup(certs_free) = NULL;
	struct bytes content __cleanup(bytes_free) = {};
	char *path __free = NULL;
	struct error *error = need_path(parser, &path) ?:
			      sources_read(parser->sources, path, &certificate_file, &content) ?:
			      certs_from_bytes(path, &content, &certs);

	rule_add_clause(parser->rule, CLAUSE_ROOT);
	for (int i = 0; !error && i < sk_X509_num(certs); i++) {
		struct cert_info *info = list_add(&parser->rule->root_infos);
		X509 *cert = sk_X509_value(certs, i);

		anchors_add(&parser->rule->roots, cert);
		error = cert_describe(cert, info);
		if (!error && X509_check_ca(cert) != 1)
			error = failure("%s: '%s' is not a CA that may sign certificates; %s", path,
					info->subject, "name one drive with 'identity' instead");
	}
	return error;
}

static struct error *take_reference(struct parser *parser)
{
	struct bytes content __cleanup(bytes_free) = {};
	char *path __free = NULL;

	rule_add_clause(parser->rule, CLAUSE_MEASUREMENTS);
	return need_path(parser, &path) ?:
	       sources_read(parser->sources, path, &reference_file, &content) ?:
	       reference_from_bytes(path, &content, list_add(&parser->rule->references));
}

/* A statement of a reference file, written in the rule itself. */
static struct error *take_measurements(struct parser *parser)
{
	char *line __free = format("%s %s", parser->statement->keyword, parser->rest);
	struct rule *rule = parser->rule;

	*parser->rest = '\0';
	if (!parser->own_reference) {
		struct reference *reference = list_add(&rule->references);

		if (strcmp(parser->statement->keyword, "firmware") != 0)
			reference_add_firmware(reference, rule->name);
		parser->own_reference = rule->references.count;
		rule_add_clause(rule, CLAUSE_MEASUREMENTS);
	}
	return reference_add_line(&rule->references.items[parser->own_reference - 1], parser->where,
				  line);
}

/* For the statements that say what an allowed drive must pass. */
static struct error *add_check(struct rule *rule, enum clause clause)
{
	if (!rule->allows)
		return failure("'%s' has no meaning in a rule that denies", clause_name(clause));
	if (rule_has(rule, clause))
		return failure("this rule already has a line '%s'", clause_name(clause));
	rule_add_clause(rule, clause);
	return NULL;
}

static struct error *take_dates(struct parser *parser)
{
	bool ignore = false;

	return take_flag(parser, "ignore", &ignore) ?:
	       ignore ? add_check(parser->rule, CLAUSE_DATES) : usage_error(parser);
}

static struct error *take_verifier(struct parser *parser)
{
	struct rule *rule = parser->rule;
	char **program = list_add(&rule->verifier);

	return need_path(parser, program) ?: add_check(rule, CLAUSE_VERIFIER) ?:
	       sources_check_program(parser->sources, *program) ?:
	       need_words(parser, &rule->verifier);
}

static struct error *take_timeout(struct parser *parser)
{
	char *word __free = NULL;

	return need_word(parser, &word) ?:
	       parse_number("seconds", word, 1, MAX_TIMEOUT_S, &parser->rule->timeout_s) ?:
	       add_check(parser->rule, CLAUSE_TIMEOUT);
}

const struct statement rule_statements[] = {
	{ "transport", take_transport, "nvme|doe|scsi|ata" },
	{ "state", take_state, "authenticated|unanchored|unsupported|failed" },
	{ "model", take_model, "TEXT" },
	{ "serial", take_serial, "TEXT" },
	{ "identity", take_identity, "HEX" },
	{ "device_identity", take_identity, "HEX" },
	{ "root", take_root, "FILE" },
	{ "reference", take_reference, "FILE" },
	{ "firmware", take_measurements, "NAME" },
	{ "measurement", take_measurements, "INDEX TYPE digest|raw HEX" },
	{ "others", take_measurements, "any" },
	{ "dates", take_dates, "ignore" },
	{ "verifier", take_verifier, "PROGRAM [ARGUMENT]..." },
	{ "timeout", take_timeout, "SECONDS" },
	{}
};
