/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rules, as Documentation/block/spdm/rules.rst gives them.
 *
 * A policy is a rules file and all the files that it names, as one JSON value. It can thus be read
 * by one process and used by another, which then has no need of a disk.
 */
#ifndef RULES_H
#define RULES_H

#include "common.h"

#define DEFAULT_RULES		"/etc/blk-spdm/rules"

/* parse.c: dies on bad input. */
json_object *policy_read(const char *path);

/* words.c: these die on bad input. The caller frees what they return. */
char *take_word(char **line);
char *take_pattern(char **line);
bool pattern_is_exact(const char *pattern);
bool pattern_matches(const char *pattern, const char *text);

/* crlfile.c: dies on bad input. */
STACK_OF(X509_CRL) *crls_from_file(const char *path);

/* chain.c: each char * is a cause for people, for the caller to free, or NULL if all is well. */
json_object *root_entry(X509 *cert);
json_object *crl_entry(X509_CRL *crl);
void policy_prepare(json_object *policy);
X509 *chain_root(STACK_OF(X509) *chain, json_object *roots);
char *chain_check_dates(STACK_OF(X509) *chain, X509 *root);
char *chain_check_revocation(STACK_OF(X509) *chain, X509 *root, json_object *policy);

/* judge.c */
struct judgement {
	json_object *rule;	/* the first that matches, if any; the policy owns it */
	bool allowed;		/* if the rule has a verifier, that has yet to agree */
	char *cause;		/* of a denial, unless the rule is cause enough */
};

struct judgement judge(json_object *policy, const struct snapshot *snapshot);
char *judgement_text(const struct judgement *judgement);

#endif /* RULES_H */
