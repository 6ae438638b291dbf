// SPDX-License-Identifier: GPL-2.0
/* Finds a case, and takes it from the plan to certificates and lists. */
#include <openssl/pem.h>
#include <stdlib.h>
#include <string.h>

#include "cases/cases.h"

static const struct chain_case *const tables[] = {
	path_cases, field_cases, algorithm_cases, extension_cases, constraint_cases, dice_cases,
	list_cases, scope_cases,
};

static const char *const chain_results[] = {
	[CHAIN_VALID]		= "valid",
	[CHAIN_BAD]		= "bad",
	[CHAIN_TOO_LONG]	= "too-long",
	[CHAIN_UNKNOWN_ROOT]	= "unknown-root",
	[CHAIN_OUT_OF_DATE]	= "out-of-date",
	[CHAIN_BAD_ANCHOR]	= "bad-anchor",
};

static const char *const lists_results[] = {
	[LISTS_NONE]		= "-",
	[LISTS_GOOD]		= "good",
	[LISTS_INCOMPLETE]	= "incomplete",
	[LISTS_REVOKED]		= "revoked",
	[LISTS_FORGED]		= "forged",
	[LISTS_INVALID]		= "invalid",
	[LISTS_REFUSED]		= "refused",
};

const struct chain_case *case_at(size_t index)
{
	for (size_t i = 0; i < COUNT_OF(tables); i++)
		for (const struct chain_case *row = tables[i]; row->name; row++)
			if (!index--)
				return row;
	return NULL;
}

const struct chain_case *case_find(const char *name, struct security_error *err)
{
	for (size_t i = 0; i < COUNT_OF(tables); i++)
		for (const struct chain_case *row = tables[i]; row->name; row++)
			if (!strcmp(row->name, name))
				return row;
	security_fail(err, "there is no case '%.40s'; 'spdm-drive cases' lists them", name);
	return NULL;
}

enum chain_result case_kernel_result(const struct chain_case *which)
{
	return which->kernel ? which->kernel->result : which->chain;
}

void case_print(const struct chain_case *which, FILE *out)
{
	fprintf(out, "%-32s %-12s %-10s %-12s %-17s %-18s %s\n", which->name,
		chain_results[which->chain], lists_results[which->lists],
		chain_results[case_kernel_result(which)], which->kernel ? which->kernel->name : "-",
		which->openssl ?: "-", which->clause);
}

static void send_cert(struct plan *plan, struct chain *chain, struct draft *draft)
{
	if (draft)
		chain->certs[chain->count++] = draft_issue(plan, draft);
}

static void issue_chain(struct plan *plan, struct chain *chain)
{
	for (size_t i = 0; i < COUNT_OF(plan->above); i++)
		send_cert(plan, chain, plan->above[i]);
	send_cert(plan, chain, plan->sent_root);
	chain->root = chain->count ? chain->certs[0] : draft_issue(plan, plan->path[0]);
	for (size_t i = 1; i < plan->length; i++)
		send_cert(plan, chain, plan->path[i]);
	chain->asym = leaf(plan)->asym;
	chain->key = leaf(plan)->key;
}

static void issue_anchors(struct plan *plan, struct generated *out)
{
	size_t first = plan->other_anchor ? pick(plan, 2) : 0;

	out->anchor = draft_issue(plan, plan->anchor);
	out->anchors[first] = out->anchor;
	if (plan->other_anchor)
		out->anchors[!first] = draft_issue(plan, plan->other_anchor);
	out->anchor_count = plan->other_anchor ? 2 : 1;
}

/* In an order of the seed's choice */
static void issue_lists(struct plan *plan, struct bytes *out)
{
	BIO *pem = BIO_new(BIO_s_mem());
	char *data;
	long len;

	must(pem);
	while (plan->list_count) {
		struct list_draft *next = &plan->lists[pick(plan, plan->list_count)];
		struct bytes der = { 0 };

		list_issue(plan, next, &der);
		must(PEM_write_bio(pem, PEM_STRING_X509_CRL, "", der.data, (long)der.len) > 0);
		bytes_free(&der);
		*next = plan->lists[--plan->list_count];
	}
	len = BIO_get_mem_data(pem, &data);
	bytes_put(out, data, len);
	BIO_free(pem);
}

static void identify(struct plan *plan, const struct draft *draft, uint8_t *identity)
{
	struct bytes spki = { 0 };

	notation_put(&spki, draft_spki(plan, draft));
	must(EVP_Digest(spki.data, spki.len, identity, NULL, EVP_sha256(), NULL));
	bytes_free(&spki);
}

void case_generate(const struct case_request *request, struct generated *out)
{
	struct plan *plan = calloc(1, sizeof(*plan));

	must(plan);
	*out = (struct generated){ 0 };
	plan->request = request;
	plan->first = request->which->first;
	plan->second = request->which->second;
	plan_sound_chain(plan);
	if (request->which->edit)
		request->which->edit(plan);

	issue_anchors(plan, out);
	issue_chain(plan, &out->chain);
	issue_lists(plan, &out->lists);
	plan->identity = plan->identity ?: leaf(plan);
	identify(plan, plan->identity, out->identity);
	identify(plan, plan->device_identity ?: plan->identity, out->device_identity);
	texts_free(plan);
	free(plan);
}

void generated_free(struct generated *generated)
{
	bytes_free(&generated->lists);
}

void certs_print(const struct cert *const *certs, size_t count, FILE *out)
{
	for (size_t i = 0; i < count; i++)
		PEM_write(out, PEM_STRING_X509, "", certs[i]->der.data, (long)certs[i]->der.len);
}
