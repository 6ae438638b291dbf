// SPDX-License-Identifier: GPL-2.0
/*
 * A list's fields, entries and signer: RFC 5280 5.1, 5.3 and 6.3.  Every issuer has a current list,
 * and a case edits that of the target's issuer.
 */
#include "cases.h"

struct list_draft *target_list(struct plan *plan)
{
	return &plan->lists[plan->at - 1];
}

struct list_draft *second_list(struct plan *plan)
{
	struct list_draft *list = &plan->lists[plan->list_count++];

	*list = *target_list(plan);
	list->entries = "";
	return list;
}

/* Before or after the other entries, since a list need not be sorted */
void add_entry(struct plan *plan, struct list_draft *list, const char *serial,
	       const char *extensions)
{
	const char *entry = text(plan, "30{%s " LONG_AGO " %s}", serial,
				 *extensions ? text(plan, "30{%s}", extensions) : "");

	list->entries = pick(plan, 2) ? text(plan, "%s %s", entry, list->entries) :
					text(plan, "%s %s", list->entries, entry);
}

/* Without @extensions, not even empty ones, the target is not listed. */
void list_target(struct plan *plan, struct list_draft *list, const char *extensions)
{
	if (extensions)
		add_entry(plan, list, target(plan)->serial, extensions);
}

void sign_with_other_key(struct plan *plan, struct list_draft *list)
{
	struct draft *signer = plan_copy(plan, list->signer);

	signer->role = "list signer";
	draft_set_key(plan, signer, asym_by_name(ONE_OF(plan, "ecdsa-p256", "ecdsa-p384")));
	list->signer = signer;
}

/* From here on, @first has the extensions of the target's entry, if it is to have one. */
static void entry(struct plan *plan)
{
	list_target(plan, target_list(plan), plan->first);
}

static void any_reason(struct plan *plan)
{
	list_target(plan, target_list(plan),
		    ONE_OF(plan, "", REASON("00"), KEY_COMPROMISE, REASON("04"), REASON("0a")));
}

static void other_entry(struct plan *plan)
{
	add_entry(plan, target_list(plan), "020107", plan->first);
}

static void with_serial(struct plan *plan)
{
	target(plan)->serial = plan->first;
	add_entry(plan, target_list(plan), plan->second, "");
}

static void by_other_issuer(struct plan *plan)
{
	list_target(plan, &plan->lists[plan->at - 2], "");
}

static void no_list(struct plan *plan)
{
	target_list(plan)->issuer_name = MAKER_RDN RDN("CN", "0c{'another CA'}");
	entry(plan);
}

static void respell_issuer(struct plan *plan)
{
	struct draft *issuer = plan->path[plan->at - 1];

	target_list(plan)->issuer_name = text(plan, "%s" RDN("L", "13{'NEW  TOWN '}"),
					      issuer->subject);
	issuer->subject = text(plan, "%s" RDN("L", "0c{'New Town'}"), issuer->subject);
	entry(plan);
}

static void version_1(struct plan *plan)
{
	target_list(plan)->version = "";
	target_list(plan)->extensions.count = 0;
	entry(plan);
}

static void stale(struct plan *plan)
{
	target_list(plan)->this_update = LONG_AGO;
	target_list(plan)->next_update = RECENTLY;
	entry(plan);
}

static void future(struct plan *plan)
{
	target_list(plan)->this_update = FAR_AHEAD;
	target_list(plan)->next_update = "18{'22010101000000Z'}";
	entry(plan);
}

static void no_next_update(struct plan *plan)
{
	target_list(plan)->next_update = "";
	entry(plan);
}

static void after_stale_list(struct plan *plan)
{
	struct list_draft *old = second_list(plan);

	old->this_update = LONG_AGO;
	old->next_update = RECENTLY;
	extension_set(plan, &old->extensions, "crlNumber", "020101");
	entry(plan);
}

static void list_extension(struct plan *plan)
{
	extension_set(plan, &target_list(plan)->extensions, plan->first, plan->second);
}

/* The issuer's key is of the kind @first, and it signs with the digest @second. */
static void algorithm(struct plan *plan)
{
	draft_set_key(plan, plan->path[plan->at - 1], asym_by_name(plan->first));
	target_list(plan)->signing.hash = plan->second;
	target_list(plan)->signing.pss = true;
}

static void algorithms_differ(struct plan *plan)
{
	target_list(plan)->signing.inner = "30{<" OID_UNKNOWN ">}";
}

static void damaged(struct plan *plan)
{
	plan_key_ids(plan);
	target_list(plan)->signing.damaged = true;
}

static void no_crl_sign(struct plan *plan)
{
	extension_set(plan, &plan->path[plan->at - 1]->extensions, "?keyUsage", "03{0204}");
	entry(plan);
}

/* The CA has changed its key, and only the new one signs lists. */
static void changed_key(struct plan *plan)
{
	plan_key_ids(plan);
	sign_with_other_key(plan, target_list(plan));
	entry(plan);
}

/* The CA has a list of its own, and one from a separate key. */
static void separate_key(struct plan *plan)
{
	struct list_draft *list = second_list(plan);

	plan_key_ids(plan);
	sign_with_other_key(plan, list);
	list_target(plan, list, plan->first);
}

/* The old key's list revokes what the new key has issued. */
static void old_key(struct plan *plan)
{
	struct list_draft *list = second_list(plan);

	plan->at--;
	list->signer = roll_over(plan);
	add_entry(plan, &plan->lists[plan->at], plan->path[plan->at + 2]->serial, "");
}

/* Above the first CA the drive sends a "root" that the CA's signature verifies under. */
static void made_up_top(struct plan *plan)
{
	struct draft *root = plan->path[0], *ca = plan->path[1], *top;

	plan->at = 1;
	draft_set_key(plan, root, asym_by_name("ecdsa-p256"));
	root->key_ids = true;
	ca->signing.hash = "SHA256";
	entry(plan);

	top = plan_ca(plan, "made-up top", plan_ca(plan, "made-up issuer", NULL));
	top->subject = root->subject;
	top->key_ids = true;
	top->spki = second_public_key(plan, draft_issue(plan, ca), root->key);
	plan->sent_root = top;
}

/* The lower anchor does not shelter a CA that the higher one has revoked. */
static void trusted_ca(struct plan *plan)
{
	plan->other_anchor = target(plan);
	entry(plan);
}

static void only_below_anchor(struct plan *plan)
{
	plan->anchor = target(plan);
	for (size_t i = 0; i < plan->at; i++)
		plan->lists[i].issuer_name = MAKER_RDN RDN("CN", "0c{'another CA'}");
}

#define LISTED ""

const struct chain_case list_cases[] = {
	LIST_CASE("lists-sound", "6.3.3", GOOD, ISSUED, NULL),
	LIST_CASE("revoked-leaf", "6.3.3 (j)", REVOKED, LEAF, any_reason),
	LIST_CASE("revoked-ca", "6.3.3 (j)", REVOKED, CA, any_reason),
	LIST_CASE("revoked-trusted-ca", "6.2", REVOKED, CA, trusted_ca, LISTED, BY_OMISSION),
	LIST_CASE("revoked-under-made-up-top", "6.3.3 (f)", REVOKED, ROOT, made_up_top, LISTED),
	LIST_CASE("sound-under-made-up-top", "6.3.3 (f)", GOOD, ROOT, made_up_top),
	LIST_CASE("lists-only-below-anchor", "6.1.3 (a)(3)", GOOD, CA, only_below_anchor,
		  BY_OMISSION),
	LIST_CASE("list-missing", "6.3.3", INCOMPLETE, ISSUED, no_list, LISTED),
	LIST_CASE("serial-of-other-issuer", "6.3.3 (b)", GOOD, DEEP, by_other_issuer),
	LIST_CASE("serial-of-other-sign", "5.1.2.6", GOOD, ISSUED, with_serial, "02{00c5}",
		  "02{c5}"),
	LIST_CASE("serial-of-other-length", "5.1.2.6", GOOD, ISSUED, with_serial, "02{01 5a*19}",
		  "02{5a*19}"),
	LIST_CASE("revoked-negative-serial", "5.1.2.6", REVOKED, ISSUED, with_serial, "02{c5}",
		  "02{c5}"),
	LIST_CASE("list-issuer-spelling", "7.1", GOOD, ISSUED, respell_issuer),
	LIST_CASE("revoked-issuer-spelling", "7.1", REVOKED, ISSUED, respell_issuer, LISTED),
	LIST_CASE("list-version-1", "5.1.2.1", GOOD, ISSUED, version_1),
	LIST_CASE("revoked-in-version-1", "5.1.2.1", REVOKED, ISSUED, version_1, LISTED),

	LIST_CASE("list-stale", "6.3.3 (a)", INCOMPLETE, ISSUED, stale),
	LIST_CASE("list-future", "5.1.2.4", INCOMPLETE, ISSUED, future),
	LIST_CASE("list-after-stale-one", "6.3.3 (a)", GOOD, ISSUED, after_stale_list),
	LIST_CASE("revoked-in-stale-list", "5.1.2.5", REVOKED, ISSUED, stale, LISTED),
	LIST_CASE("revoked-in-future-list", "5.1.2.4", REVOKED, ISSUED, future, LISTED),
	LIST_CASE("revoked-without-next-update", "5.1.2.5", REVOKED, ISSUED, no_next_update,
		  LISTED),
	LIST_CASE("revoked-after-stale-list", "5.2.3", REVOKED, ISSUED, after_stale_list, LISTED),

	LIST_CASE("list-pss", "5.1.1.2", GOOD, ISSUED, algorithm, "rsassa-2048", "SHA384"),
	LIST_CASE("list-sha3", "5.1.1.2", GOOD, ISSUED, algorithm, "ecdsa-p256", "SHA3-256",
		  BY_OMISSION),
	LIST_CASE("list-sha1", "profile", INVALID, ISSUED, algorithm, "ecdsa-p256", "SHA1",
		  BY_ALGORITHM),
	LIST_CASE("list-algorithms-differ", "5.1.1.2", INVALID, ISSUED, algorithms_differ,
		  BY_LENIENCE),
	LIST_CASE("list-bad-signature", "6.3.3 (g)", FORGED, ISSUED, damaged),
	LIST_CASE("list-without-crl-sign", "6.3.3 (f)", INVALID, ISSUED, no_crl_sign),
	LIST_CASE("list-of-changed-key", "6.3.3 (f)", INCOMPLETE, ISSUED, changed_key),
	LIST_CASE("list-of-separate-key", "6.3.3 (f)", GOOD, ISSUED, separate_key),
	LIST_CASE("revoked-without-crl-sign", "6.3.3 (f)", REVOKED, ISSUED, no_crl_sign, LISTED,
		  BY_DENIAL),
	LIST_CASE("revoked-by-changed-key", "5.1.1.3", REVOKED, ISSUED, changed_key, LISTED,
		  BY_DENIAL),
	LIST_CASE("revoked-by-separate-key", "5.1.1.3", REVOKED, ISSUED, separate_key, LISTED,
		  BY_DENIAL),
	LIST_CASE("revoked-by-old-key", "5.1.1.3", REVOKED, ISSUED, old_key, BY_DENIAL),

	LIST_CASE("list-unknown-extension", "5.2", GOOD, ISSUED, list_extension, OID_UNKNOWN,
		  "0500"),
	LIST_CASE("list-unknown-critical", "5.2", REFUSED, ISSUED, list_extension, "!" OID_UNKNOWN,
		  "0500"),
	LIST_CASE("list-indirect", "5.2.5", REFUSED, ISSUED, list_extension,
		  "!issuingDistributionPoint", "30{8401ff}", BY_INDIRECT),
	LIST_CASE("list-malformed-scope", "5.2.5", REFUSED, ISSUED, list_extension,
		  "!issuingDistributionPoint", "0500", BY_LENIENCE),
	LIST_CASE("list-malformed-delta", "5.2.4", REFUSED, ISSUED, list_extension, "!deltaCRL",
		  "0500", BY_LENIENCE),
	LIST_CASE("entry-unknown-extension", "5.3", REVOKED, ISSUED, entry,
		  ENTRY_EXTENSION(OID_UNKNOWN, "0500")),
	LIST_CASE("entry-invalidity-date", "5.3.2", REVOKED, ISSUED, entry,
		  ENTRY_EXTENSION("invalidityDate", "18{'20000101000000Z'}")),
	LIST_CASE("entry-unknown-critical", "5.3", REFUSED, ISSUED, other_entry,
		  CRITICAL_ENTRY(OID_UNKNOWN, "0500")),
	LIST_CASE("entry-of-other-issuer", "5.3.3", REFUSED, ISSUED, other_entry,
		  CRITICAL_ENTRY("certificateIssuer", "30{a4{30{" MAKER_RDN "}}}"), BY_INDIRECT),
	LIST_CASE("on-hold", "5.3.1", REVOKED, ISSUED, entry, HOLD),
	{ 0 }
};
