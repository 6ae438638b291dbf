// SPDX-License-Identifier: GPL-2.0
/* Which rule a drive falls under, and what follows. Nothing here reads a file or waits. */
#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>

#include "reference.h"
#include "rules.h"

/* Returns NULL if any of @values fits the drive, or else how it differs. */
typedef char *(*test_fn)(const char *key, json_object *values, const struct snapshot *snapshot);

/* A token or a hash is a pattern too, which stands only for itself. */
static char *test_text(const char *key, json_object *values, const struct snapshot *snapshot)
{
	for_each(value, values) {
		if (pattern_matches(json_object_get_string(value), text_of(snapshot->drive, key)))
			return NULL;
	}
	return format("another %s", key);
}

/* A drive chooses where it offers SPDM, and must not escape a rule for NVMe by that. */
static char *test_transport(const char *key, json_object *values, const struct snapshot *snapshot)
{
	for_each(value, values) {
		if (!strcmp(json_object_get_string(value), "nvme") &&
		    has_text(snapshot->drive, key, "doe"))
			return NULL;
	}
	return test_text(key, values, snapshot);
}

static char *test_root(const char *key, json_object *values, const struct snapshot *snapshot)
{
	return chain_root(snapshot->chain, values) ? NULL : format("another %s", key);
}

static char *test_measurements(const char *key, json_object *values,
			       const struct snapshot *snapshot)
{
	char *difference = NULL;

	if (!snapshot->evidence.chain.size)
		return format("%s", key);

	for_each(reference, values) {
		json_object *result = reference_compare(reference, get(snapshot->drive, key));
		json_object *first = item_at(get(result, "differences"), 0);

		free(difference);
		difference = first ? format("firmware '%s', but %s", text_of(result, "firmware"),
					    text_of(first, "text")) : NULL;
		json_object_put(result);
		if (!difference)
			break;
	}
	return difference;
}

/* From the coarse to the fine, so that the rule which fails latest is the one that was meant. */
static const struct condition {
	const char *key;
	test_fn test;
} conditions[] = {
	{ "transport", test_transport },
	{ "model", test_text },
	{ "serial", test_text },
	{ "state", test_text },
	{ "identity", test_text },
	{ "root", test_root },
	{ "measurements", test_measurements },
};

/* Returns how the drive first differs from @rule, or NULL. @passed counts the rows before that. */
static char *first_difference(json_object *rule, const struct snapshot *snapshot, size_t *passed)
{
	for (*passed = 0; *passed < ARRAY_SIZE(conditions); ++*passed) {
		const struct condition *condition = &conditions[*passed];
		json_object *values = get(get(rule, "conditions"), condition->key);
		char *difference;

		difference = values ? condition->test(condition->key, values, snapshot) : NULL;
		if (difference)
			return difference;
	}
	return NULL;
}

static char *check(json_object *policy, json_object *rule, const struct snapshot *snapshot)
{
	STACK_OF(X509) *chain = snapshot->chain;
	X509 *root;

	if (has_text(snapshot->drive, "state", "unsupported"))
		return NULL;
	if (sk_X509_num(chain) < 1)
		return format("OpenSSL cannot parse its certificates");
	if (get(rule, "verifier") && !snapshot->evidence.transcript.size)
		return format("it signs no measurements, so there is no evidence for the verifier");

	root = chain_root(chain, get(get(rule, "conditions"), "root"));
	return chain_check_revocation(chain, root, policy) ?:
	       (get(rule, "dates") ? NULL : chain_check_dates(chain, root));
}

/* The caller frees the cause. */
struct judgement judge(json_object *policy, const struct snapshot *snapshot)
{
	struct judgement judgement = {};
	size_t passed, most = 0;

	for_each(rule, get(policy, "rules")) {
		char *difference = first_difference(rule, snapshot, &passed);
		bool allows = has_text(rule, "action", "allow");

		if (!difference) {
			free(judgement.cause);
			judgement.rule = rule;
			judgement.cause = allows ? check(policy, rule, snapshot) : NULL;
			judgement.allowed = allows && !judgement.cause;
			break;
		}
		if (allows && (!judgement.cause || passed > most)) {
			most = passed;
			free(judgement.cause);
			judgement.cause = format("the nearest, '%s' at %s, wants %s",
						 text_of(rule, "name"), text_of(rule, "where"),
						 difference);
		}
		free(difference);
	}
	ERR_clear_error();
	return judgement;
}

/* The rule and the cause, to follow "allowed" or "denied". The caller frees it. */
char *judgement_text(const struct judgement *judgement)
{
	const char *cause = judgement->cause;

	if (!judgement->rule)
		return format("by default: no rule matches%s%s", cause ? "; " : "", cause ?: "");
	return format("by rule '%s' at %s%s%s", text_of(judgement->rule, "name"),
		      text_of(judgement->rule, "where"), cause ? ": " : "", cause ?: "");
}
