// SPDX-License-Identifier: GPL-2.0
/*
 * The outline of a rules file. What is not understood may be a restriction, so it is refused and
 * never skipped. What format 1 means is fixed, since people store these files.
 */
#include <string.h>

#include "scan.h"
#include "statements.h"

static const struct file_kind rules_file = { "a rules file", 4 << 20 };

static struct error *take_header(struct parser *parser)
{
	char *word __free = NULL;
	uint32_t *number = &parser->policy->format;
	struct error *error = need_word(parser, &word) ?:
			      parse_number("the format", word, 1, UINT32_MAX, number);

	if (error || *number <= RULES_FORMAT)
		return error;
	return failure("format %u is newer than this %s, which reads format %d; update it", *number,
		       program_name, RULES_FORMAT);
}

static struct error *take_crl(struct parser *parser)
{
	STACK_OF(X509_CRL) *crls __cleanup(crls_free) = NULL;
	struct bytes content __cleanup(bytes_free) = {};
	char *path __free = NULL;
	bool fresh = false;

	return need_path(parser, &path) ?: take_flag(parser, "must-be-fresh", &fresh) ?:
	       sources_read(parser->sources, path, &crl_file, &content) ?:
	       crls_from_bytes(path, &content, &crls) ?:
	       revocation_lists_add(&parser->policy->crls, path, crls, fresh);
}

/* An error is reported at the rule's first line. */
static struct error *close_rule(struct parser *parser)
{
	struct error *error = parser->rule ? rule_finish(parser->rule) : NULL;

	if (error)
		parser->where = parser->rule->where;
	return error;
}

static struct error *take_rule(struct parser *parser)
{
	char *name __free = NULL, *more __free = NULL;
	struct error *error = need_word(parser, &name) ?: take_word(&parser->rest, &more);

	if (!error && more)
		return failure("write '%s NAME', with quotes if NAME has spaces, and each %s",
			       parser->statement->keyword, "condition on a line of its own below");
	error = error ?: close_rule(parser);
	if (error)
		return error;
	if (parser->rule && !rule_has_condition(parser->rule))
		return failure("no drive can reach this rule; move it above 'deny all' at %s",
			       parser->rule->where);

	parser->rule = list_add(&parser->policy->rules);
	parser->rule->allows = !strcmp(parser->statement->keyword, "allow");
	parser->rule->name = printable(name);
	parser->rule->where = printable(parser->where);
	parser->own_reference = 0;
	parser->disabled_rule = 0;
	return NULL;
}

static const struct statement file_statements[] = {
	{ RULES_HEADER, take_header, "1" },
	{ "crl", take_crl, "FILE [must-be-fresh]" },
	{ "allow", take_rule, "NAME" },
	{ "deny", take_rule, "NAME" },
	{}
};

static const struct statement *find(const struct statement *table, const char *keyword)
{
	for (; table->keyword; table++) {
		if (!strcasecmp(keyword, table->keyword))
			return table;
	}
	return NULL;
}

static struct error *find_statement(struct parser *parser, const char *keyword)
{
	char *shown __free = printable(keyword);

	parser->statement = find(file_statements, keyword);
	if (!parser->policy->format && parser->statement != file_statements)
		return failure("a rules file must begin with '" RULES_HEADER " %d'", RULES_FORMAT);
	if (parser->statement)
		return NULL;

	parser->statement = find(rule_statements, keyword);
	if (!parser->statement)
		return failure("unknown statement '%.40s'; see blk-spdm-rules(5)", shown);
	if (!parser->rule)
		return failure("'%s' belongs to a rule; put 'allow NAME' or 'deny NAME' above it",
			       keyword);
	if (parser->disabled_rule)
		return failure("this would join the rule at %s, as line %u is a comment; %s",
			       parser->rule->where, parser->disabled_rule,
			       "comment out all of a rule, or reword the comment");
	return NULL;
}

/* If only a rule's first line is commented out, its conditions would widen the rule above it. */
static bool is_disabled_rule(char *comment)
{
	const struct statement *statement;
	const char *word;

	comment += strspn(comment, "# \t");
	word = next_word(&comment);
	statement = word ? find(file_statements, word) : NULL;
	if (!statement || statement->take != take_rule)
		return false;
	word = next_word(&comment);
	return word && (strchr("\"'", *word) || !next_word(&comment));
}

static struct error *check_end_of_line(const struct parser *parser)
{
	char *rest = parser->rest, *word __free = NULL;

	return take_word(&rest, &word) ?: word ? usage_error(parser) : NULL;
}

static struct error *take_line(struct parser *parser, char *line, unsigned int number)
{
	const char *keyword = next_word(&line);
	struct error *error;

	if (!keyword) {
		if (is_disabled_rule(line))
			parser->disabled_rule = number;
		return NULL;
	}
	parser->rest = line;
	error = find_statement(parser, keyword);
	if (error || !parser->statement)
		return error;
	return parser->statement->take(parser) ?: check_end_of_line(parser);
}

struct error *policy_read(const char *path, struct sources *sources, struct policy *policy)
{
	struct parser parser = { .policy = policy, .sources = sources, .path = path };
	struct bytes content __cleanup(bytes_free) = {};
	char *text __free = NULL;
	struct error *error = sources_read(sources, path, &rules_file, &content) ?:
			      file_decode(path, &content, rules_file.name, &text);
	char *rest = text, *line;

	for (unsigned int number = 1; !error && (line = strsep(&rest, "\n")); number++) {
		char *where __free = format("%s:%u", path, number);

		parser.where = where;
		error = take_line(&parser, line, number);
		error = error_prefix(error, "%s", parser.where);
	}
	if (error)
		return error;
	if (!parser.rule)
		return failure("%s: has no rule, so every drive would be denied; %s", path,
			       "add some with 'spdmctl enroll', or write 'deny all'");
	return error_prefix(rule_finish(parser.rule), "%s", parser.rule->where);
}
