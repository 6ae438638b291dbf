// SPDX-License-Identifier: GPL-2.0
/* Refuses rules that are well formed but unsafe or can never match, and fills in the defaults. */
#include <strings.h>

#include "statements.h"

#define DEFAULT_TIMEOUT_S	10

/* "firmware 2.1" looks like a condition on the revision, and would silently match nothing. */
static struct error *check_references(const struct rule *rule)
{
	for_each(reference, &rule->references) {
		for_each(firmware, reference) {
			if (!firmware->entries.count && !firmware->others)
				return failure("firmware '%s' lists no measurement; %s",
					       firmware->name, "'spdmctl enroll' prints a drive's");
		}
	}
	return NULL;
}

static struct error *check_deny(const struct rule *rule)
{
	if (rule_has_condition(rule) || !strcasecmp(rule->name, "all"))
		return NULL;
	return failure("this rule has a name but no condition; %s",
		       "add one below it, or write 'deny all' to deny every drive");
}

static struct error *check_without_spdm(const struct rule *rule)
{
	bool named = rule->serials.count;

	if (!rule_names_state(rule, BLK_SPDM_STATE_UNSUPPORTED))
		return NULL;
	for_each(serial, &rule->serials)
		named &= pattern_is_exact(*serial);
	if (!named)
		return failure("any impostor can say that it has no SPDM; %s",
			       "give the drive's whole 'serial'");
	if (rule->identities.count || rule->roots.count || rule->references.count ||
	    rule->verifier.count)
		return failure("a drive without SPDM has no identity, root, measurements or %s",
			       "evidence; give it a rule of its own");
	return NULL;
}

static struct error *check_allow(const struct rule *rule)
{
	struct error *error;

	if (!rule_has_condition(rule))
		return failure("this rule has a name but no condition; add one below it, %s",
			       "such as 'state authenticated' for every trusted drive");
	if (rule_names_state(rule, BLK_SPDM_STATE_FAILED))
		return failure("no rule can allow a drive that has failed; 'spdmctl allow' can");
	error = check_without_spdm(rule);
	if (error)
		return error;
	if (rule_names_state(rule, BLK_SPDM_STATE_UNANCHORED) && !rule->identities.count &&
	    !rule->verifier.count)
		return failure("any impostor can be unanchored; add 'identity' or 'verifier', %s",
			       "or trust its root with 'spdmctl trust add'");
	if (rule->timeout_s && !rule->verifier.count)
		return failure("this rule has a 'timeout' but no 'verifier'");
	return NULL;
}

/* Called after the rule's last line. */
struct error *rule_finish(struct rule *rule)
{
	struct error *error = check_references(rule) ?:
			      rule->allows ? check_allow(rule) : check_deny(rule);

	if (error || !rule->allows)
		return error;
	if (rule->verifier.count && !rule->timeout_s) {
		rule_add_clause(rule, CLAUSE_TIMEOUT);
		rule->timeout_s = DEFAULT_TIMEOUT_S;
	}
	if (!rule->states.count) {
		rule_add_clause(rule, CLAUSE_STATE);
		*list_add(&rule->states) = BLK_SPDM_STATE_AUTHENTICATED;
	}
	return NULL;
}
