// SPDX-License-Identifier: GPL-2.0
/* Finds the rule that matches a drive, and the access that follows. It neither reads nor waits. */
#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>

#include "rules.h"

static bool any_matches(const struct texts *patterns, const char *text)
{
	for_each(pattern, patterns) {
		if (pattern_matches(*pattern, text))
			return true;
	}
	return false;
}

/* "nvme" includes "doe", or a drive could escape a rule by where it chooses to offer SPDM. */
static bool transport_matches(const struct rule *rule, const struct drive *drive)
{
	return texts_contain(&rule->transports, drive->transport) ||
	       (!strcmp(drive->transport, "doe") && texts_contain(&rule->transports, "nvme"));
}

static bool identity_matches(const struct rule *rule, const struct drive *drive)
{
	for_each(identity, &rule->identities) {
		const struct bytes wanted = { identity->hash, sizeof(identity->hash) };

		if (bytes_equal(&wanted, &drive->proof.identity) ||
		    bytes_equal(&wanted, &drive->proof.device_identity))
			return true;
	}
	return false;
}

/* Returns NULL if any reference matches, or else the first difference from the last one. */
static char *measurements_mismatch(const struct rule *rule, const struct snapshot *snapshot)
{
	struct comparison comparison __cleanup(comparison_free) = {};

	/* An interposer can bring these about at will, and choose their values. */
	if (snapshot->unproved.count)
		return rule->allows ? format("measurements that are proved") : NULL;

	for_each(reference, &rule->references) {
		if (snapshot->evidence.chain.size &&
		    reference_compare(reference, &snapshot->measurements, false, &comparison))
			return NULL;
	}
	if (!comparison.differences.count)
		return format("measurements");
	return format("firmware '%s', but %s", comparison.firmware->name,
		      comparison.differences.items[0].text);
}

/* Returns NULL if the drive meets the condition, or else words to follow "the rule wants". */
static char *mismatch(const struct rule *rule, enum clause condition,
		      const struct snapshot *snapshot)
{
	const struct drive *drive = &snapshot->drive;
	bool met = false;

	switch (condition) {
	case CLAUSE_TRANSPORT:
		met = transport_matches(rule, drive);
		break;
	case CLAUSE_MODEL:
		met = any_matches(&rule->models, drive->model);
		break;
	case CLAUSE_SERIAL:
		met = any_matches(&rule->serials, drive->serial);
		break;
	case CLAUSE_STATE:
		met = rule_names_state(rule, drive->state);
		break;
	case CLAUSE_IDENTITY:
		met = identity_matches(rule, drive);
		break;
	case CLAUSE_ROOT:
		met = root_matches(rule, snapshot);
		break;
	case CLAUSE_MEASUREMENTS:
		return measurements_mismatch(rule, snapshot);
	default:
		break;
	}
	return met ? NULL : format("another %s", clause_name(condition));
}

/* Returns NULL if the rule matches. Otherwise @failed is the first condition that does not. */
static char *first_mismatch(const struct rule *rule, const struct snapshot *snapshot,
			    enum clause *failed)
{
	for (*failed = 0; *failed < CONDITION_COUNT; ++*failed) {
		char *words = rule_has(rule, *failed) ? mismatch(rule, *failed, snapshot) : NULL;

		if (words)
			return words;
	}
	return NULL;
}

/* What a drive must pass once a rule that allows has matched. */
static struct error *check(const struct policy *policy, const struct rule *rule,
			   const struct snapshot *snapshot)
{
	if (snapshot->drive.state == BLK_SPDM_STATE_UNSUPPORTED)
		return NULL;
	if (sk_X509_num(snapshot->chain) < 1)
		return untrusted("OpenSSL cannot parse its certificates");
	if (rule->verifier.count && !snapshot->evidence.transcript.size)
		return untrusted("it signs no measurements, %s",
				 "so there is no evidence for the verifier");
	return check_certificates(policy, rule, snapshot);
}

/* If no rule matches, the cause names the rule that allows whose first mismatch comes latest. */
static void find_rule(const struct policy *policy, const struct snapshot *snapshot,
		      struct evaluation *evaluation)
{
	enum clause failed, latest = 0;

	for_each(rule, &policy->rules) {
		char *words __free = first_mismatch(rule, snapshot, &failed);

		if (!words) {
			evaluation_free(evaluation);
			evaluation->rule = rule;
			return;
		}
		if (rule->allows && (!evaluation->cause || failed > latest)) {
			latest = failed;
			free(evaluation->cause);
			evaluation->cause = format("the nearest, '%s' at %s, wants %s", rule->name,
						   rule->where, words);
		}
	}
}

/* A denial is a result. An error means that the rules could not be applied, and decides nothing. */
struct error *evaluate(const struct policy *policy, const struct snapshot *snapshot,
		       struct evaluation *evaluation)
{
	struct error *error = NULL;

	find_rule(policy, snapshot, evaluation);
	if (evaluation->rule && evaluation->rule->allows) {
		error = check(policy, evaluation->rule, snapshot);
		evaluation->allowed = !error;
	}
	ERR_clear_error();
	if (!error || !is_untrusted(error))
		return error;
	evaluation->cause = format("%s", error->text);
	error_free(error);
	return NULL;
}

enum blk_spdm_access evaluation_access(const struct evaluation *evaluation)
{
	return evaluation->allowed ? BLK_SPDM_ACCESS_ALLOWED : BLK_SPDM_ACCESS_DENIED;
}

/* The rule and the cause, to follow "allowed" or "denied". The caller frees it. */
char *evaluation_text(const struct evaluation *evaluation)
{
	const char *cause = evaluation->cause;

	if (!evaluation->rule)
		return format("by default: no rule matches%s%s", cause ? "; " : "", cause ?: "");
	return format("by rule '%s' at %s%s%s", evaluation->rule->name, evaluation->rule->where,
		      cause ? ": " : "", cause ?: "");
}

void evaluation_free(struct evaluation *evaluation)
{
	free(evaluation->cause);
	*evaluation = (struct evaluation){};
}
