// SPDX-License-Identifier: GPL-2.0
/* struct policy and struct rule: what a rule has, and freeing them. */
#include <stdlib.h>
#include <time.h>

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

void policy_warn_of_stale_lists(const struct policy *policy)
{
	for_each(list, &policy->crls) {
		const enum validity validity = list_validity(list, time(NULL));

		if (validity == VALIDITY_EXPIRED)
			complain("%s: the revocation list is out of date; get a newer one",
				 list->file);
		else if (validity == VALIDITY_NOT_YET_VALID)
			complain("%s: the revocation list is from the future; is the clock right?",
				 list->file);
	}
}

static void rule_free(struct rule *rule)
{
	anchors_free(&rule->roots);
	cert_infos_free(&rule->root_infos);
	for_each(reference, &rule->references)
		reference_free(reference);
	texts_free(&rule->transports);
	texts_free(&rule->models);
	texts_free(&rule->serials);
	texts_free(&rule->verifier);
	free(rule->clauses.items);
	free(rule->states.items);
	free(rule->identities.items);
	free(rule->references.items);
	free(rule->where);
	free(rule->name);
}

void policy_free(struct policy *policy)
{
	revocation_lists_free(&policy->crls);
	for_each(rule, &policy->rules)
		rule_free(rule);
	free(policy->rules.items);
	*policy = (struct policy){};
}
