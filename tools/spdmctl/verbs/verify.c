// SPDX-License-Identifier: GPL-2.0
/* spdmctl verify and reference: the verbs that read an evidence file, and need no module. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"
#include "scan.h"

/* An appraisal, and the inputs that it points into. */
struct verification {
	uint8_t nonce[SPDM_NONCE_SIZE];
	uint8_t identity[IDENTITY_SIZE];
	struct reference reference;
	struct expectation expected;
	struct claim claim;
	struct appraisal appraisal;
};

static void verification_free(struct verification *verification)
{
	appraisal_free(&verification->appraisal);
	claim_free(&verification->claim);
	anchors_free(&verification->expected.roots);
	revocation_lists_free(&verification->expected.lists);
	reference_free(&verification->reference);
}

static struct error *parse_time(const char *text, time_t *when)
{
	static const char *const forms[] = { "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d" };

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		char again[sizeof("9999-12-31T23:59:59Z")];
		struct tm tm = {};

		if (!strptime(text, forms[i], &tm))
			continue;
		/* timegm() normalises 30 February to March, which then differs from the text. */
		*when = timegm(&tm);
		if (strftime(again, sizeof(again), forms[i], &tm) && !strcmp(again, text))
			return NULL;
	}
	return failure("--at: '%s' is not a time in UTC such as 2031-01-31 or 2031-01-31T12:00:00Z",
		       text);
}

static struct error *load_roots(const char *path, struct anchors *roots)
{
	STACK_OF(X509) *certs __cleanup(certs_free) = NULL;
	struct error *error;

	if (!path)
		return failure("--root is missing; give the root certificate of the drive's maker");
	error = certs_from_file(path, &certs);
	for (int i = 0; !error && i < sk_X509_num(certs); i++) {
		if (cert_is_ca(sk_X509_value(certs, i)))
			anchors_add(roots, sk_X509_value(certs, i));
	}
	if (error || roots->count)
		return error;
	return failure("%s: holds no CA certificate, so it can anchor no drive; %s", path,
		       "give the maker's root");
}

static struct error *load_lists(const struct args *args, struct expectation *expected)
{
	struct error *error = NULL;

	expected->lists_required = args->option[OPT_CRL_REQUIRED];
	for (char **path = args->repeated; !error && args->option[OPT_CRL] && *path; path++) {
		STACK_OF(X509_CRL) *crls __cleanup(crls_free) = NULL;

		error = crls_from_file(*path, &crls) ?:
			revocation_lists_add(&expected->lists, *path, crls, false);
	}
	return error;
}

static struct error *check_one_stdin(const struct args *args)
{
	int readers = !strcmp(args->operand[0], "-");

	for (int id = 0; id < OPT_COUNT; id++) {
		if (id != OPT_NAME && id != OPT_CRL && args->option[id])
			readers += !strcmp(args->option[id], "-");
	}
	for (char **path = args->repeated; args->option[OPT_CRL] && *path; path++)
		readers += !strcmp(*path, "-");
	return readers > 1 ? failure("only one file can be standard input") : NULL;
}

static struct error *load_expectation(const char *const *option, struct verification *to)
{
	struct expectation *expected = &to->expected;
	struct error *error = NULL;

	expected->when = time(NULL);
	if (option[OPT_AT])
		error = parse_time(option[OPT_AT], &expected->when);
	if (!error && option[OPT_NONCE]) {
		error = parse_hex("--nonce", option[OPT_NONCE], to->nonce, SPDM_NONCE_SIZE);
		expected->nonce = to->nonce;
	}
	if (!error && option[OPT_IDENTITY]) {
		error = parse_hex("--identity", option[OPT_IDENTITY], to->identity, IDENTITY_SIZE);
		expected->identity = to->identity;
	}
	error = error ?: load_roots(option[OPT_ROOT], &expected->roots);
	if (!error && option[OPT_REFERENCE]) {
		error = reference_load(option[OPT_REFERENCE], &to->reference);
		expected->reference = &to->reference;
	}
	return error;
}

static struct error *load_claim(const struct args *args, struct claim *claim)
{
	struct error *error = claim_load(args->operand[0], claim);

	if (!error && args->option[OPT_CHAIN])
		error = certs_from_file(args->option[OPT_CHAIN], &claim->chain);
	if (error || claim->chain)
		return error;
	return failure("%s: holds no certificates; give the drive's chain with --chain",
		       claim->path);
}

static struct error *appraise_file(const struct args *args, struct verification *out)
{
	return check_one_stdin(args) ?: load_expectation(args->option, out) ?:
	       load_lists(args, &out->expected) ?: load_claim(args, &out->claim) ?:
	       appraise(&out->claim, &out->expected, &out->appraisal);
}

static void print_value(const char *title, const struct measurement *block)
{
	char *value __free = NULL;

	if (!block)
		return;
	value = to_hex(block->value.data, block->value.size);
	printf("    %-8s  %s %s %s\n", title, measurement_type_name(block),
	       measurement_format_name(block), value);
}

static void print_comparison(const struct comparison *comparison)
{
	if (!comparison->differences.count) {
		printf("\nThey match the firmware '%s'.\n", comparison->firmware->name);
		return;
	}
	printf("\nThey match no firmware. The nearest is '%s':\n", comparison->firmware->name);
	for_each(difference, &comparison->differences) {
		printf("  %s\n", difference->text);
		print_value("expected", difference->expected);
		print_value("actual", difference->actual);
	}
}

static void print_appraisal(const char *path, const struct appraisal *appraisal)
{
	const struct transcript *transcript = &appraisal->transcript;
	char *shown __free = printable(path);

	if (!appraisal->verified)
		printf("%s: refused (%s): %s\n", shown, appraisal->reason, appraisal->detail);
	else if (appraisal->fresh)
		printf("%s: verified\n", shown);
	else
		printf("%s: verified; without --nonce it may be of any age\n", shown);
	if (!appraisal->signature_checked)
		return;

	putchar('\n');
	print_version_line("SPDM version", transcript->version);
	print_line("Signature", appraisal->signature->name);
	print_line("Hash", appraisal->hash->name);
	print_number_line("Slot", transcript->slot);
	print_hex_line("Identity", appraisal->path.identity, IDENTITY_SIZE);
	print_hex_line("Device identity", appraisal->path.device_identity, IDENTITY_SIZE);
	print_hex_line("Nonce", transcript->nonce, SPDM_NONCE_SIZE);
	print_line("Root", appraisal->root.subject);
	print_chain(&appraisal->certs);
	print_measurements(&transcript->measurements);
	if (!transcript->complete)
		puts("\nThe drive may have further measurements, which were not asked for.");
	if (appraisal->comparison.firmware)
		print_comparison(&appraisal->comparison);
}

enum status verb_verify(const struct args *args)
{
	struct verification verification __cleanup(verification_free) = {};
	const struct appraisal *appraisal = &verification.appraisal;
	struct error *error = appraise_file(args, &verification);

	if (error)
		return report(error);
	if (args->option[OPT_JSON])
		json_print_appraisal(appraisal, NULL);
	else
		print_appraisal(args->operand[0], appraisal);
	return appraisal->verified ? STATUS_YES : STATUS_UNTRUSTED;
}

static struct error *reference_of(const struct args *args, const struct transcript *transcript,
				  char **text)
{
	const char *path = args->operand[0], *name = args->option[OPT_NAME] ?: basename(path);
	char *listed __free = NULL;

	if (!transcript->measurements.count)
		return failure("%s: holds no measurement, so there is nothing to refer to", path);
	if (!transcript->complete)
		complain("%s: warning: it may lack measurements, so the reference accepts others",
			 path);
	listed = reference_text(name, &transcript->measurements);
	*text = format("%s%s", listed, transcript->complete ? "" : "\tothers any\n");
	return NULL;
}

enum status verb_reference(const struct args *args)
{
	struct verification verification __cleanup(verification_free) = {};
	const struct appraisal *appraisal = &verification.appraisal;
	struct error *error = appraise_file(args, &verification);
	char *text __free = NULL;

	if (!error && appraisal->verified)
		error = reference_of(args, &appraisal->transcript, &text);
	if (error)
		return report(error);

	if (args->option[OPT_JSON])
		json_print_appraisal(appraisal, text);
	else if (text)
		fputs(text, stdout);
	else
		complain("%s: refused (%s): %s", args->operand[0], appraisal->reason,
			 appraisal->detail);
	return appraisal->verified ? STATUS_YES : STATUS_UNTRUSTED;
}
