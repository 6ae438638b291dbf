// SPDX-License-Identifier: GPL-2.0
/* The sound chain that every case starts from, and the seed's choices in it. */
#include <stdlib.h>
#include <string.h>

#include "plan.h"

#define MAX_CAS 3

/* A number below @count.  POSIX fixes this generator, so a seed means the same everywhere. */
unsigned int pick(struct plan *plan, unsigned int count)
{
	return (unsigned int)(nrand48(plan->random) >> 8) % count;
}

static const char *bare_oid(const char *oid)
{
	return oid + strspn(oid, "!?");
}

void extension_add(struct plan *plan, struct extensions *list, const char *oid, const char *value)
{
	must(list->count < MAX_EXTENSIONS);
	list->items[list->count++] = (struct extension){
		.oid = bare_oid(oid),
		.critical = *oid == '!' || (*oid == '?' && pick(plan, 2)),
		.value = value,
	};
}

static size_t extension_index(const struct extensions *list, const char *oid)
{
	size_t i = 0;

	while (i < list->count && strcmp(list->items[i].oid, bare_oid(oid)) != 0)
		i++;
	return i;
}

bool extension_is_in(const struct extensions *list, const char *oid)
{
	return extension_index(list, oid) < list->count;
}

void extension_set(struct plan *plan, struct extensions *list, const char *oid, const char *value)
{
	size_t i = extension_index(list, oid);

	if (i < list->count)
		list->items[i] = list->items[--list->count];
	if (value)
		extension_add(plan, list, oid, value);
}

/* P-256 is by far the quickest. */
static const struct asym_algo *pick_asym(struct plan *plan, const char *rsa)
{
	return asym_by_name(pick(plan, 3) ? "ecdsa-p256" :
			    ONE_OF(plan, "ecdsa-p384", "ecdsa-p384", "ecdsa-p521", rsa, rsa));
}

/* An RSA key is slow to make, so all cases share one for each role. */
void draft_set_key(struct plan *plan, struct draft *draft, const struct asym_algo *asym)
{
	const struct case_request *request = plan->request;

	draft->asym = asym;
	if (asym->curve)
		draft->key = pki_key(asym, "case %s %u %s %s", request->which->name, request->seed,
				     asym->name, draft->role);
	else
		draft->key = pki_key(asym, "case %s %s", asym->name, draft->role);
}

static struct signing pick_signing(struct plan *plan)
{
	struct signing signing = { 0 };

	signing.hash = ONE_OF(plan, "SHA256", "SHA256", "SHA384", "SHA512", "SHA224");
	signing.pss = pick(plan, 2);
	signing.salt = (int)pick(plan, 5) * 16;
	return signing;
}

/* The case and the seed are in each name, so that a host can trust the roots of many at once. */
static const char *pick_name(struct plan *plan, const char *role)
{
	const char *type = ONE_OF(plan, "0c", "13");

	return text(plan, MAKER_RDN RDN("OU", "%s{'%s %u'}") RDN("CN", "%s{'%s'}"), type,
		    plan->request->which->name, plan->request->seed, type, role);
}

static struct draft *new_draft(struct plan *plan)
{
	must(plan->draft_count < MAX_DRAFTS);
	return &plan->drafts[plan->draft_count++];
}

static const char *pick_serial(struct plan *plan)
{
	return text(plan, "02{%s %02zx}", ONE_OF(plan, "10", "00c5", "7f*8", "42*19"),
		    plan->draft_count);
}

static struct draft *plan_cert(struct plan *plan, const char *role, const struct draft *issuer)
{
	struct draft *draft = new_draft(plan);

	draft->role = role;
	draft->issuer = issuer ?: draft;
	draft->signing = pick_signing(plan);
	draft->version = "a0{020102}";
	draft->serial = pick_serial(plan);
	draft->not_before = ONE_OF(plan, RECENTLY, LONG_AGO);
	draft->not_after = ONE_OF(plan, FAR_AHEAD, "18{'99991231235959Z'}");
	draft->unique_ids = "";
	draft->subject = pick_name(plan, role);
	draft->key_ids = pick(plan, 4);
	if (!pick(plan, 4))
		extension_add(plan, &draft->extensions, "1.3.6.1.4.1.32473.2", "04{5a*130}");
	return draft;
}

/* Self-signed without @issuer.  It is on no path yet. */
struct draft *plan_ca(struct plan *plan, const char *role, const struct draft *issuer)
{
	struct draft *ca = plan_cert(plan, role, issuer);

	draft_set_key(plan, ca, asym_by_name("ecdsa-p256"));
	extension_add(plan, &ca->extensions, "?basicConstraints",
		      ONE_OF(plan, "30{0101ff}", "30{0101ff 020114}", "30{0101ff 0202012c}"));
	if (pick(plan, 4))
		extension_add(plan, &ca->extensions, "?keyUsage",
			      ONE_OF(plan, "03{0106}", "03{0186}"));
	return ca;
}

/* Another certificate for the same name and key */
struct draft *plan_copy(struct plan *plan, const struct draft *model)
{
	struct draft *copy = new_draft(plan);

	*copy = *model;
	copy->serial = pick_serial(plan);
	if (model->issuer == model)
		copy->issuer = copy;
	return copy;
}

struct draft *plan_insert_ca(struct plan *plan, size_t index, const char *role)
{
	struct draft *ca = plan_ca(plan, role, plan->path[index - 1]);

	for (size_t i = plan->length++; i > index; i--)
		plan->path[i] = plan->path[i - 1];
	plan->path[index] = ca;
	plan->path[index + 1]->issuer = ca;
	return ca;
}

/* For the cases in which one name has two keys */
void plan_key_ids(struct plan *plan)
{
	for (size_t i = 0; i < plan->draft_count; i++)
		plan->drafts[i].key_ids = true;
}

static struct draft *plan_leaf(struct plan *plan, const struct draft *issuer)
{
	const struct asym_algo *asym = pick_asym(plan, ONE_OF(plan, "rsassa-2048", "rsapss-2048"));
	struct draft *draft = plan_cert(plan, "drive", issuer);

	draft->asym = plan->request->asym ?: asym;
	draft->key = pki_key(draft->asym, "case leaf %s", plan->request->drive);
	if (pick(plan, 2))
		extension_add(plan, &draft->extensions, "?basicConstraints", "30{}");
	if (pick(plan, 4))
		extension_add(plan, &draft->extensions, "?keyUsage",
			      ONE_OF(plan, "03{0780}", "03{0388}"));
	if (pick(plan, 2))
		extension_add(plan, &draft->extensions, "?extendedKeyUsage",
			      "30{<" OID_DMTF(3) ">}");
	return draft;
}

static size_t pick_place(struct plan *plan, enum place place)
{
	const size_t last = plan->length - 1;
	const size_t range[][2] = {
		[AT_LEAF] = { last, last },	[AT_CA] = { 1, last - 1 },
		[AT_ROOT] = { 0, 0 },		[AT_ABSENT_ROOT] = { 0, 0 },
		[AT_ISSUER] = { 0, last - 1 },	[AT_ISSUED] = { 1, last },
		[AT_DEEP] = { 2, last },	[AT_ANY] = { 0, last },
	};

	return range[place][0] + pick(plan, range[place][1] - range[place][0] + 1);
}

static void plan_list(struct plan *plan, const struct draft *issuer)
{
	struct list_draft *list = &plan->lists[plan->list_count++];

	list->signer = issuer;
	list->signing = pick_signing(plan);
	list->version = "020101";
	list->this_update = RECENTLY;
	list->next_update = FAR_AHEAD;
	list->entries = ONE_OF(plan, "", "30{02{7e01}" LONG_AGO "} 30{02{05}" LONG_AGO "}");
	extension_add(plan, &list->extensions, "crlNumber", "020110");
}

static void seed_choices(struct plan *plan)
{
	const char *name = text(plan, "%s %u", plan->request->which->name, plan->request->seed);
	struct bytes digest = { 0 };

	hash_put(&digest, hash_by_name("sha256"), name, strlen(name));
	for (size_t i = 0; i < COUNT_OF(plan->random); i++)
		plan->random[i] = le_read(digest.data + 2 * i, 2);
	bytes_free(&digest);
}

void plan_sound_chain(struct plan *plan)
{
	const struct chain_case *which = plan->request->which;
	struct draft *issuer = NULL;
	unsigned int cas;

	seed_choices(plan);
	cas = 1 + pick(plan, MAX_CAS);
	for (unsigned int level = 0; level <= cas; level++) {
		issuer = plan_ca(plan, level ? text(plan, "CA %u", level) : "root", issuer);
		draft_set_key(plan, issuer, pick_asym(plan, "rsassa-2048"));
		plan->path[plan->length++] = issuer;
		if (which->lists != LISTS_NONE)
			plan_list(plan, issuer);
	}
	plan->path[plan->length++] = plan_leaf(plan, issuer);
	plan->at = pick_place(plan, which->place);
	plan->anchor = plan->path[0];
	if (which->place != AT_ABSENT_ROOT && pick(plan, 2))
		plan->sent_root = plan->path[0];
}
