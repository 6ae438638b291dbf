// SPDX-License-Identifier: GPL-2.0
/* struct policy and struct rule: what a rule has, and freeing them. */
#include <stdlib.h>

#include "rules.h"

const char *clause_name(enum clause clause)
{
	static const char *const names[] = {
		[CLAUSE_TRANSPORT]	= "transport",
		[CLAUSE_MODEL]		= "model",
		[CLAUSE_SERIAL]		= "serial",
		[CLAUSE_STATE]		= "state",
		[CLAUSE_IDENTITY]	= "identity",
		[CLAUSE_ROOT]		= "root",
		[CLAUSE_MEASUREMENTS]	= "measurements",
		[CLAUSE_DATES]		= "dates",
		[CLAUSE_VERIFIER]	= "verifier",
		[CLAUSE_TIMEOUT]	= "timeout",
	};

	return names[clause];
}

bool rule_has(const struct rule *rule, enum clause clause)
{
	for_each(present, &rule->clauses) {
		if (*present == clause)
			return true;
	}
	return false;
}

void rule_add_clause(struct rule *rule, enum clause clause)
{
	if (!rule_has(rule, clause))
		*list_add(&rule->clauses) = clause;
}

bool rule_has_condition(const struct rule *rule)
{
	for_each(clause, &rule->clauses) {
		if (*clause < CONDITION_COUNT)
			return true;
	}
	return false;
}

bool rule_names_state(const struct rule *rule, enum blk_spdm_state state)
{
	for_each(named, &rule->states) {
		if (*named == state)
			return true;
	}
	return false;
}

static void rule_free(struct rule *rule)
{
	for_each(root, &rule->roots) {
		X509_free(root->cert);
		cert_info_free(&root->info);
	}
	for_each(reference, &rule->references)
		reference_free(reference);
	texts_free(&rule->transports);
	texts_free(&rule->models);
	texts_free(&rule->serials);
	texts_free(&rule->verifier);
	free(rule->clauses.items);
	free(rule->states.items);
	free(rule->identities.items);
	free(rule->roots.items);
	free(rule->references.items);
	free(rule->where);
	free(rule->name);
}

void policy_free(struct policy *policy)
{
	for_each(list, &policy->crls) {
		X509_CRL_free(list->crl);
		free(list->file);
	}
	for_each(rule, &policy->rules)
		rule_free(rule);
	free(policy->crls.items);
	free(policy->rules.items);
	*policy = (struct policy){};
}
