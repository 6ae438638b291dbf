// SPDX-License-Identifier: GPL-2.0
/*
 * Fuzzes "spdmctl verify" and "reference". The first part is the evidence, each part 'c' is a
 * certificate of its chain, and the byte of choices says what they are wrapped in. The tables name
 * the other parts.
 */
#include <openssl/pem.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "json/value.h"
#include "spdmctl.h"
#include "verifier/verifier.h"

#define FORM_MASK	0x03
#define CHAIN_AS_PEM	0x04
#define AS_JSON		0x08
#define MAKE_REFERENCE	0x10

enum form { FORM_AS_IT_IS, FORM_REDFISH, FORM_HEX, FORM_BASE64 };

const char program_name[] = "spdmctl";

/* In hex, what the script "messages" prints: all that a seed's key has ever signed. */
static const char *const signed_messages[] = {
#include "messages.inc"
};

static const struct member {
	char part;
	const char *key;
} members[] = { { 'v', "Version" }, { 'h', "HashingAlgorithm" }, { 's', "SigningAlgorithm" } };

static const struct word {
	char part;
	enum option_id option;
} words[] = { { 'n', OPT_NONCE }, { 'i', OPT_IDENTITY }, { 'a', OPT_AT }, { 'm', OPT_NAME } };

static void require_signed_by_seed(const struct bytes *transcript,
				   const struct algorithm *algorithm)
{
	bool found = false;
	char *hex;

	require(algorithm && transcript->size > algorithm->signature_size,
		"trusted without a signature");
	hex = to_hex(transcript->data, transcript->size - algorithm->signature_size);
	for (size_t i = 0; i < ARRAY_SIZE(signed_messages); i++)
		found |= !strcmp(hex, signed_messages[i]);
	require(found, "trusted, though no seed has signed %s", hex);
	free(hex);
}

static bool signed_by(X509 *cert, X509 *issuer)
{
	return X509_verify(cert, X509_get0_pubkey(issuer)) == 1;
}

/* Each run of "seeds" makes new keys, so certificates are held to their signatures instead. */
static void require_path_to_root(STACK_OF(X509) *chain, const struct anchors *roots)
{
	for (int at = sk_X509_num(chain) - 1;; at--) {
		X509 *cert = sk_X509_value(chain, at);

		for_each(root, roots) {
			if (signed_by(cert, root->cert))
				return;
		}
		require(at && signed_by(cert, sk_X509_value(chain, at - 1)),
			"trusted, though no signatures lead from its leaf to a root");
	}
}

struct error *__real_appraise(const struct claim *claim, const struct expectation *expected,
			      struct appraisal *appraisal);

/* The linker puts this between the verb and the verifier, where the transcript is unwrapped. */
struct error *__wrap_appraise(const struct claim *claim, const struct expectation *expected,
			      struct appraisal *appraisal)
{
	struct error *error = __real_appraise(claim, expected, appraisal);

	require(error || appraisal->verified == !strcmp(appraisal->reason, "none"),
		"the verdict contradicts its reason");
	if (appraisal->verified) {
		require_signed_by_seed(&claim->transcript, appraisal->signature);
		require_path_to_root(claim->chain, &expected->roots);
	}
	return error;
}

static struct bytes bytes_of(const char *text)
{
	return (struct bytes){ (uint8_t *)text, strlen(text) };
}

static char *to_base64(struct bytes bytes)
{
	char *text = must(calloc(bytes.size / 3 + 2, 4));

	EVP_EncodeBlock((uint8_t *)text, bytes.data, (int)bytes.size);
	return text;
}

/* The caller frees the data, which is NULL if there is no certificate. */
static struct bytes join_chain(const struct input *input, bool pem)
{
	struct bytes all = {}, cert;

	for (unsigned int i = 0; (cert = nth_part(input, 'c', i)).data; i++) {
		char *base64 = to_base64(cert);
		char *text = format("-----BEGIN %s-----\n%s\n-----END %s-----\n", PEM_STRING_X509,
				    base64, PEM_STRING_X509);

		cert = pem ? bytes_of(text) : cert;
		bytes_append(&all, cert.data, cert.size);
		free(text);
		free(base64);
	}
	return all;
}

static char *to_redfish(const struct input *input, struct bytes transcript, struct bytes pem)
{
	json_object *file = new_object();
	char *text = to_base64(transcript);

	set_text(file, "SignedMeasurements", text);
	free(text);
	if (pem.data)
		set(file, "CertificateString",
		    json_object_new_string_len((char *)pem.data, (int)pem.size));
	for (size_t i = 0; i < ARRAY_SIZE(members); i++) {
		text = part_text(input, members[i].part);
		if (text)
			set(file, members[i].key, json_object_new_string(text));
		free(text);
	}
	text = format("%s", json_object_to_json_string(file));
	json_object_put(file);
	return text;
}

static void put_files(const struct input *input, struct args *args)
{
	const enum form form = input->choices & FORM_MASK;
	const struct bytes evidence = part(input, FIRST_PART), reference = part(input, 'f');
	struct bytes chain;
	char *text = NULL;

	chain = join_chain(input, form == FORM_REDFISH || input->choices & CHAIN_AS_PEM);
	if (form == FORM_REDFISH)
		text = to_redfish(input, evidence, chain);
	else if (form == FORM_HEX)
		text = to_hex(evidence.data, evidence.size);
	else if (form == FORM_BASE64)
		text = to_base64(evidence);

	args->operand[0] = (char *)scratch_put("evidence", text ? bytes_of(text) : evidence);
	args->option[OPT_ROOT] = scratch_put("root", part(input, 'r'));
	if (chain.data && form != FORM_REDFISH)
		args->option[OPT_CHAIN] = scratch_put("chain", chain);
	if (reference.data && !(input->choices & MAKE_REFERENCE))
		args->option[OPT_REFERENCE] = scratch_put("reference", reference);
	free(text);
	free(chain.data);
}

static enum status verify(void *args)
{
	return verb_verify(args);
}

static enum status make_reference(void *args)
{
	return verb_reference(args);
}

static void check_output(const struct outcome *outcome, uint8_t choices)
{
	json_object *result;

	if (!(choices & AS_JSON)) {
		require_plain(outcome->output, outcome->size,
			      choices & MAKE_REFERENCE ? "\n\t" : "\n");
		return;
	}
	result = require_json(outcome);
	require(json_object_get_boolean(json_object_object_get(result, "verified")) ==
		(outcome->status == STATUS_YES), "the status contradicts the verdict");
	json_object_put(result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct input input = input_of(data, size);
	char *operands[2] = {}, *values[ARRAY_SIZE(words)];
	struct args args = { .operand = operands, .count = 1 };
	struct outcome outcome;

	put_files(&input, &args);
	args.option[OPT_JSON] = input.choices & AS_JSON ? "" : NULL;
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		args.option[words[i].option] = values[i] = part_text(&input, words[i].part);

	outcome = run_tool(input.choices & MAKE_REFERENCE ? make_reference : verify, &args);
	if (!outcome.failed)
		check_output(&outcome, input.choices);
	free(outcome.output);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		free(values[i]);
	return 0;
}
