// SPDX-License-Identifier: GPL-2.0
/* The result of "verify" and "reference" as JSON, as evidence.rst describes it. */
#include "build.h"

static void set_block(json_object *object, const char *key, const struct measurement *block)
{
	if (block)
		set(object, key, measurement_json(block));
	else
		set_null(object, key);
}

static void add_comparison(json_object *object, const struct comparison *comparison)
{
	json_object *differences;

	set_flag(object, "matches", !comparison->differences.count);
	set_text(object, "firmware", comparison->firmware->name);
	differences = set_array(object, "differences");
	for_each(difference, &comparison->differences) {
		json_object *item = append_object(differences);

		set_number(item, "index", difference->index);
		set_text(item, "problem", difference->problem);
		set_text(item, "text", difference->text);
		set_block(item, "expected", difference->expected);
		set_block(item, "actual", difference->actual);
	}
}

static void add_signed(json_object *object, const struct appraisal *appraisal)
{
	const struct transcript *transcript = &appraisal->transcript;

	set_version(object, "version", transcript->version);
	set_text(object, "signature_algorithm", appraisal->signature->name);
	set_text(object, "hash_algorithm", appraisal->hash->name);
	set_number(object, "slot", transcript->slot);
	set_hex(object, "identity", appraisal->path.identity, IDENTITY_SIZE);
	set_hex(object, "device_identity", appraisal->path.device_identity, IDENTITY_SIZE);
	set_hex(object, "nonce", transcript->nonce, SPDM_NONCE_SIZE);
	set(object, "chain", chain_json(&appraisal->certs));
	set(object, "measurements", measurements_json(&transcript->measurements));
	set_flag(object, "complete", transcript->complete);
}

/* @reference is the text of a reference file, or NULL. */
void json_print_appraisal(const struct appraisal *appraisal, const char *reference)
{
	json_object *object = new_object();

	set_flag(object, "verified", appraisal->verified);
	set_text(object, "reason", appraisal->reason);
	if (appraisal->signature_checked)
		add_signed(object, appraisal);
	if (appraisal->anchored)
		set(object, "root", cert_json(&appraisal->root));
	if (appraisal->nonce_checked)
		set_flag(object, "fresh", appraisal->fresh);
	if (appraisal->comparison.firmware)
		add_comparison(set_object(object, "reference"), &appraisal->comparison);
	set_text(object, "detail", appraisal->detail);
	if (reference)
		set(object, "text", json_object_new_string(reference));
	print_json(object);
}
