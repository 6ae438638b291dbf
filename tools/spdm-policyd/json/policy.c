// SPDX-License-Identifier: GPL-2.0
/* --check --json: the rules as they were understood. */
#include "json/value.h"
#include "print.h"

static json_object *reference_json(const struct reference *reference)
{
	json_object *array = new_array();

	for_each(firmware, reference) {
		json_object *object = append_object(array), *entries;

		set_text(object, "name", firmware->name);
		entries = set_array(object, "measurements");
		for_each(entry, &firmware->entries) {
			if (entry->any)
				set_number(append_object(entries), "index", entry->block.index);
			else
				append(entries, measurement_json(&entry->block));
		}
		set_text(object, "where", firmware->where);
		if (firmware->others)
			set_flag(object, "others", true);
	}
	return array;
}

static json_object *list_json(const struct rule *rule, enum clause clause)
{
	json_object *array = new_array();

	if (clause == CLAUSE_STATE) {
		for_each(state, &rule->states)
			append(array, new_text(state_name(*state)));
	} else if (clause == CLAUSE_IDENTITY) {
		for_each(identity, &rule->identities)
			append(array, new_hex(identity->hash, sizeof(identity->hash)));
	} else if (clause == CLAUSE_ROOT) {
		for_each(root, &rule->root_infos)
			append(array, cert_json(root));
	} else if (clause == CLAUSE_MEASUREMENTS) {
		for_each(reference, &rule->references)
			append(array, reference_json(reference));
	} else {
		/* The verifier's arguments are verbatim, which new_text() would not keep. */
		for_each(argument, &rule->verifier)
			append(array, json_object_new_string(*argument));
	}
	return array;
}

static json_object *clause_json(const struct rule *rule, enum clause clause)
{
	switch (clause) {
	case CLAUSE_TRANSPORT:
		return new_texts(&rule->transports);
	case CLAUSE_MODEL:
		return new_texts(&rule->models);
	case CLAUSE_SERIAL:
		return new_texts(&rule->serials);
	case CLAUSE_DATES:
		return new_text("ignore");
	case CLAUSE_TIMEOUT:
		return json_object_new_uint64(rule->timeout_s);
	default:
		return list_json(rule, clause);
	}
}

static void add_rule(json_object *object, const struct rule *rule)
{
	set_text(object, "action", rule->allows ? "allow" : "deny");
	set_text(object, "name", rule->name);
	set_text(object, "where", rule->where);
	for_each(clause, &rule->clauses)
		set(*clause < CONDITION_COUNT ? set_object(object, "conditions") : object,
		    clause_name(*clause), clause_json(rule, *clause));
}

void json_print_policy(const struct policy *policy)
{
	json_object *object = new_object();
	json_object *crls = set_array(object, "crls"), *rules = set_array(object, "rules");

	for_each(list, &policy->crls) {
		json_object *item = append_object(crls);

		set_text(item, "file", list->file);
		set_flag(item, "must_be_fresh", list->must_be_fresh);
	}
	for_each(rule, &policy->rules)
		add_rule(append_object(rules), rule);
	set_number(object, "format", policy->format);
	print_json(object);
}
