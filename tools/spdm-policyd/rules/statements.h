/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the parser share. Their errors lack "FILE:LINE", which parse.c adds. */
#ifndef STATEMENTS_H
#define STATEMENTS_H

#include "rules.h"

struct parser {
	struct policy *policy;
	struct sources *sources;
	const char *path;
	struct rule *rule;		/* the one that is open, if any */
	size_t own_reference;		/* 1 + the index of that rule's measurement lines, or 0 */
	unsigned int disabled_rule;	/* the line of a comment that looks like a rule's first */

	/* The current statement */
	const struct statement *statement;
	const char *where;		/* "FILE:LINE" of the statement, or of the rule at fault */
	char *rest;
};

/* A table ends with a row of zeros. */
struct statement {
	const char *keyword;
	struct error *(*take)(struct parser *parser);
	const char *usage;
};

/* arguments.c: the caller frees a word or a path. */
__must_check struct error *usage_error(const struct parser *parser);
__must_check struct error *need_word(struct parser *parser, char **word);
__must_check struct error *need_words(struct parser *parser, struct texts *words);
__must_check struct error *need_path(struct parser *parser, char **path);
__must_check struct error *take_flag(struct parser *parser, const char *flag, bool *found);

/* statements.c */
extern const struct statement rule_statements[];

/* validate.c */
__must_check struct error *rule_finish(struct rule *rule);

#endif /* STATEMENTS_H */
