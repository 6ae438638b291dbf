/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rules, as tools/spdm-policyd/rules.rst gives them. A policy is a rules file and all the
 * files that it names, parsed, so that evaluating it needs no disk.
 */
#ifndef RULES_H
#define RULES_H

#include "pki/revocation.h"
#include "reference.h"

#define DEFAULT_RULES		"/etc/blk-spdm/rules"

/* What a rule can have. */
enum clause {
	/* The conditions, in the order in which they are tested: from the coarse to the fine */
	CLAUSE_TRANSPORT,
	CLAUSE_MODEL,
	CLAUSE_SERIAL,
	CLAUSE_STATE,
	CLAUSE_IDENTITY,
	CLAUSE_ROOT,
	CLAUSE_MEASUREMENTS,
	CONDITION_COUNT,

	/* What a drive must pass once a rule that allows has matched */
	CLAUSE_DATES = CONDITION_COUNT,		/* "dates ignore" */
	CLAUSE_VERIFIER,
	CLAUSE_TIMEOUT,
};

struct identity {
	uint8_t hash[SHA256_DIGEST_LENGTH];
};

/* A condition is a list of values, of which one must match. */
struct rule {
	bool allows;
	char *name;
	char *where;					/* "FILE:LINE" */
	struct { LIST_OF(enum clause); } clauses;	/* those that it has, in the file's order */

	struct texts transports;
	struct texts models;				/* patterns */
	struct texts serials;				/* patterns */
	struct { LIST_OF(enum blk_spdm_state); } states;
	struct { LIST_OF(struct identity); } identities;
	struct anchors roots;
	struct cert_infos root_infos;			/* of the same, in their order */
	struct { LIST_OF(struct reference); } references;

	struct texts verifier;				/* its argv, verbatim */
	uint32_t timeout_s;
};

struct policy {
	uint32_t format;
	struct revocation_lists crls;
	struct { LIST_OF(struct rule); } rules;
};

/* policy.c */
const char *clause_name(enum clause clause);
bool rule_has(const struct rule *rule, enum clause clause);
void rule_add_clause(struct rule *rule, enum clause clause);
bool rule_has_condition(const struct rule *rule);
bool rule_names_state(const struct rule *rule, enum blk_spdm_state state);
void policy_warn_of_stale_lists(const struct policy *policy);
void policy_free(struct policy *policy);

/* sources.c: where the parser gets its files */
enum sources_mode {
	SOURCES_DISK,
	SOURCES_RECORD,		/* from the disk, and each is added to the recording */
	SOURCES_REPLAY,		/* from the recording; no file is touched */
};

struct sources {
	enum sources_mode mode;
	const struct bytes *draft;	/* if not NULL, it stands for the first file */
	struct bytes recording;
	size_t replayed;	/* bytes of the recording */
};

__must_check struct error *sources_read(struct sources *sources, const char *path,
					const struct file_kind *kind, struct bytes *content);
__must_check struct error *sources_check_program(const struct sources *sources, const char *path);

/* parse.c */
__must_check struct error *policy_read(const char *path, struct sources *sources,
				       struct policy *policy);

/* words.c: at the end of the line, or at a comment, the word is NULL. The caller frees it. */
__must_check struct error *take_word(char **line, char **word);
__must_check struct error *take_pattern(char **line, char **pattern);
bool pattern_is_exact(const char *pattern);
bool pattern_matches(const char *pattern, const char *text);

/* certificates.c: a drive that does not pass gets an untrusted() error. */
bool root_matches(const struct rule *rule, const struct snapshot *snapshot);
__must_check struct error *check_certificates(const struct policy *policy, const struct rule *rule,
					      const struct snapshot *snapshot);

/* evaluate.c: the access decision that the rules lead to */
struct evaluation {
	const struct rule *rule;	/* the first that matches, if any */
	bool allowed;			/* subject to the rule's verifier, if it has one */
	char *cause;			/* of a denial, unless the rule itself denies */
};

__must_check struct error *evaluate(const struct policy *policy, const struct snapshot *snapshot,
				    struct evaluation *evaluation);
enum blk_spdm_access evaluation_access(const struct evaluation *evaluation);
char *evaluation_text(const struct evaluation *evaluation);
void evaluation_free(struct evaluation *evaluation);

#endif /* RULES_H */
