/* SPDX-License-Identifier: GPL-2.0 */
/* What the two halves of the parser share. */
#ifndef STATEMENTS_H
#define STATEMENTS_H

#include "rules.h"

struct parser {
	json_object *policy;
	json_object *rule;		/* the one that is open, if any */
	json_object *reference;		/* that rule's own measurement lines, if any */
	const char *path;
	unsigned int disabled_rule;	/* the line of a comment that looks like a rule's first */

	/* The statement in hand */
	const struct statement *statement;
	const char *where;		/* "FILE:LINE" */
	char *rest;
};

/* A table ends with a row of zeros. */
struct statement {
	const char *keyword;
	void (*take)(struct parser *parser);
	const char *usage;
};

/* parse.c */
void misused(const struct parser *parser) __noreturn;
char *need_word(struct parser *parser);
char *need_path(struct parser *parser);
bool take_flag(struct parser *parser, const char *flag);

/* statements.c */
extern const struct statement rule_statements[];

void rule_check(json_object *rule);

#endif /* STATEMENTS_H */
