// SPDX-License-Identifier: GPL-2.0
/* The shape of a path, and its anchor: RFC 5280 6.1 and 6.2. */
#include <stdlib.h>

#include "cases.h"

/* DSP0274 has each certificate signed by the one before it, and so has the kernel. */
static const struct kernel_limit linked = { "linked-chain", CHAIN_BAD };

static void send_root(struct plan *plan)
{
	plan->sent_root = plan->path[0];
}

static void no_ca(struct plan *plan)
{
	plan->path[1] = leaf(plan);
	plan->path[1]->issuer = plan->path[0];
	plan->length = 2;
}

/* The drive sends @first certificates. */
static void lengthen(struct plan *plan)
{
	while (plan->length - !plan->sent_root < strtoul(plan->first, NULL, 10))
		plan_insert_ca(plan, plan->length - 1, text(plan, "CA %zu", plan->length - 1));
}

static void damage_signature(struct plan *plan)
{
	target(plan)->signing.damaged = true;
}

static void damage_first_signature(struct plan *plan)
{
	plan->path[1]->signing.damaged = true;
}

/* The root's key has signed the first CA, and its name is in the chain, but not as that issuer. */
static void misname_root(struct plan *plan)
{
	plan->path[1]->subject = plan->path[0]->subject;
	plan->path[1]->issuer_name = MAKER_RDN RDN("CN", "0c{'another root'}");
}

/* The same name and key identifier, and another key */
static struct draft *lookalike(struct plan *plan, const struct draft *model)
{
	struct draft *copy = plan_copy(plan, model);

	copy->role = "lookalike";
	draft_set_key(plan, copy, model->asym);
	extension_set(plan, &copy->extensions, "subjectKeyIdentifier",
		      text(plan, "04{%s}", draft_key_id(plan, model)));
	return copy;
}

static void sign_by_lookalike(struct plan *plan)
{
	target(plan)->issuer = lookalike(plan, target(plan)->issuer);
}

static void drop_ca(struct plan *plan)
{
	target(plan)->issuer = plan_ca(plan, "missing CA", target(plan)->issuer);
}

static void trust_another(struct plan *plan)
{
	plan->anchor = plan_ca(plan, "another root", NULL);
}

static void trust_lookalike(struct plan *plan)
{
	plan->anchor = lookalike(plan, plan->path[0]);
}

static void trust_renamed(struct plan *plan)
{
	plan->anchor = plan_copy(plan, plan->path[0]);
	plan->anchor->subject = text(plan, "%s" RDN("CN", "0c{'renamed'}"), plan->anchor->subject);
}

static void trust_lookalike_too(struct plan *plan)
{
	plan->other_anchor = plan_copy(plan, plan->path[0]);
	plan->other_anchor->role = "next root";
	draft_set_key(plan, plan->other_anchor, asym_by_name("ecdsa-p256"));
	plan_key_ids(plan);
}

static void unknown_and_damaged(struct plan *plan)
{
	trust_another(plan);
	send_root(plan);
	damage_signature(plan);
}

static void unknown_and_extended(struct plan *plan)
{
	trust_another(plan);
	send_root(plan);
	with_extension(plan);
}

/* The genuine root comes first, above a chain that it has nothing to do with. */
static void prepend_anchor(struct plan *plan)
{
	trust_another(plan);
	plan->above[0] = plan->anchor;
}

static void trust_ca(struct plan *plan)
{
	plan->anchor = target(plan);
}

static void trust_ca_under_constraints(struct plan *plan)
{
	trust_ca(plan);
	send_root(plan);
	plan->path[0]->not_before = LONG_AGO;
	plan->path[0]->not_after = RECENTLY;
	extension_set(plan, &plan->path[0]->extensions, "!basicConstraints", "30{0101ff 020100}");
	extension_set(plan, &plan->path[0]->extensions, "?nameConstraints",
		      "30{a1{30{a4{30{" MAKER_RDN "}}}}}");
}

static void trust_ca_under_damage(struct plan *plan)
{
	trust_ca(plan);
	send_root(plan);
	damage_signature(plan);
}

static void trust_root_and_ca(struct plan *plan)
{
	plan->other_anchor = target(plan);
}

/* Only the path to the lower anchor is valid. */
static void trust_short_root_and_ca(struct plan *plan)
{
	plan->other_anchor = plan->path[0];
	trust_ca(plan);
	extension_set(plan, &plan->path[0]->extensions, "!basicConstraints", "30{0101ff 020100}");
}

static void add_junk(struct plan *plan)
{
	struct draft *junk = plan_ca(plan, "junk", NULL);

	junk->signing.hash = ONE_OF(plan, "SHA1", "SHA256");
	junk->signing.damaged = pick(plan, 2);
	junk->not_before = LONG_AGO;
	junk->not_after = RECENTLY;
	if (pick(plan, 2))
		draft_set_key(plan, junk, &asym_p192);
	extension_set(plan, &junk->extensions, "!basicConstraints",
		      ONE_OF(plan, "30{}", "30{0101ff 020100}"));
	extension_add(plan, &junk->extensions, "?" OID_UNKNOWN, "0500");
	extension_add(plan, &junk->extensions, OID_DMTF(6), HARDWARE_IDENTITY);
	plan->above[0] = junk;
	if (pick(plan, 2))
		plan->above[1] = plan_ca(plan, "more junk", NULL);
}

static struct draft *send_copy(struct plan *plan)
{
	plan->sent_root = plan_copy(plan, plan->path[0]);
	return plan->sent_root;
}

/* Anybody can certify the root's key, and call that the hardware identity. */
static void cross_sign_root(struct plan *plan)
{
	struct draft *copy = send_copy(plan);

	plan->above[0] = plan_ca(plan, "another root", NULL);
	copy->issuer = plan->above[0];
	extension_add(plan, &copy->extensions, OID_DMTF(6), HARDWARE_IDENTITY);
}

static void forge_copy(struct plan *plan)
{
	struct draft *copy = send_copy(plan);

	copy->signing.damaged = true;
	extension_add(plan, &copy->extensions, OID_DMTF(6), HARDWARE_IDENTITY);
}

/* It is self-issued, as a rollover is, so there is no self-signature to check. */
static void self_issue_copy(struct plan *plan)
{
	struct draft *copy = send_copy(plan), *forger = plan_ca(plan, "forger", NULL);

	forger->subject = copy->subject;
	copy->issuer = forger;
	copy->key_ids = true;
	extension_add(plan, &copy->extensions, OID_DMTF(6), HARDWARE_IDENTITY);
}

static void send_expired_copy(struct plan *plan)
{
	struct draft *copy = send_copy(plan);

	copy->not_before = LONG_AGO;
	copy->not_after = RECENTLY;
}

static void trust_both_roots(struct plan *plan)
{
	send_expired_copy(plan);
	plan->other_anchor = plan->sent_root;
}

static void trust_expired_root(struct plan *plan)
{
	send_copy(plan);
	plan->anchor->not_before = LONG_AGO;
	plan->anchor->not_after = RECENTLY;
}

static void extend_copy(struct plan *plan)
{
	extension_set(plan, &send_copy(plan)->extensions, plan->first, plan->second);
}

static void extend_anchor(struct plan *plan)
{
	send_copy(plan);
	with_extension(plan);
}

static void limit_path(struct plan *plan, size_t cas)
{
	extension_set(plan, &target(plan)->extensions, "?basicConstraints",
		      text(plan, "30{0101ff 0201%02zx}", cas));
}

static void exact_path_length(struct plan *plan)
{
	limit_path(plan, plan->length - plan->at - 2);
}

static void short_path_length(struct plan *plan)
{
	exact_path_length(plan);
	plan_insert_ca(plan, plan->length - 1, "one CA too many");
}

struct draft *roll_over(struct plan *plan)
{
	struct draft *next = plan_insert_ca(plan, plan->at + 1, "next key");

	next->subject = target(plan)->subject;
	plan_key_ids(plan);
	return next;
}

static void rollover_at_limit(struct plan *plan)
{
	exact_path_length(plan);
	roll_over(plan);
}

static void rollover_past_limit(struct plan *plan)
{
	short_path_length(plan);
	roll_over(plan);
}

static void rollover_of_unknown(struct plan *plan)
{
	roll_over(plan);
	trust_another(plan);
}

/* It is self-signed, so it proves nothing about the new key. */
static void rollover_unsigned(struct plan *plan)
{
	struct draft *next = roll_over(plan);

	next->issuer = next;
}

#define NO_CA_BELOW "!basicConstraints", "30{0101ff 020100}"

const struct chain_case path_cases[] = {
	CASE("sound", "6.1", VALID, ANY, NULL),
	CASE("root-sent", "6.1", VALID, ROOT, send_root),
	CASE("root-left-out", "6.1", VALID, ABSENT_ROOT, NULL),
	CASE("no-ca", "6.1", VALID, LEAF, no_ca),
	CASE("16-certificates", "6.1", VALID, LEAF, lengthen, "16"),
	CASE("17-certificates", "profile", TOO_LONG, LEAF, lengthen, "17", BY_BOUND),
	CASE("bad-signature", "6.1.3 (a)(1)", BAD, DEEP, damage_signature),
	CASE("bad-first-signature", "6.1.3 (a)(1)", UNKNOWN_ROOT, ABSENT_ROOT,
	     damage_first_signature),
	CASE("lookalike-issuer", "6.1.3 (a)(1)", BAD, DEEP, sign_by_lookalike),
	CASE("missing-ca", "6.1 (a)", BAD, DEEP, drop_ca),

	CASE("unknown-root", "6.1 (b)", UNKNOWN_ROOT, ROOT, trust_another),
	CASE("lookalike-root", "6.1 (b)", UNKNOWN_ROOT, ROOT, trust_lookalike),
	CASE("renamed-root", "6.1.3 (a)(4)", UNKNOWN_ROOT, ROOT, trust_renamed),
	CASE("misnamed-root", "6.1.3 (a)(4)", UNKNOWN_ROOT, ABSENT_ROOT, misname_root),
	CASE("unknown-root-bad-signature", "6.1.3 (a)(1)", BAD, ISSUED, unknown_and_damaged),
	CASE("unknown-root-bad-self-signature", "profile", BAD, ROOT, unknown_and_damaged),
	CASE("unknown-root-path-length", "profile", BAD, ROOT, unknown_and_extended, NO_CA_BELOW),
	CASE("prepended-root", "6.1 (a)", BAD, ROOT, prepend_anchor),

	CASE("ca-as-anchor", "6.1.1 (d)", VALID, CA, trust_ca),
	CASE("constraints-above-anchor", "6.1.1 (d)", VALID, CA, trust_ca_under_constraints),
	CASE("bad-signature-above-anchor", "6.1.1 (d)", VALID, CA, trust_ca_under_damage,
	     .kernel = &linked),
	CASE("junk-above-anchor", "6.1.1 (d)", VALID, ROOT, add_junk, .kernel = &linked),
	CASE("root-bad-self-signature", "6.1.1 (d)", VALID, ROOT, damage_signature),
	CASE("cross-signed-root", "6.1.1 (d)", VALID, ROOT, cross_sign_root),
	CASE("forged-copy-of-root", "6.1.1 (d)", VALID, ROOT, forge_copy, .kernel = &linked),
	CASE("copy-of-root-by-other-key", "6.1.1 (d)", VALID, ROOT, self_issue_copy),
	CASE("two-roots-of-one-name", "6.2", VALID, ROOT, trust_lookalike_too),
	CASE("two-anchors", "6.2", VALID, CA, trust_root_and_ca),
	CASE("only-lower-anchor-valid", "6.2", VALID, CA, trust_short_root_and_ca),
	CASE("renewed-root", "6.1.1 (d)", VALID, ROOT, send_expired_copy),
	CASE("renewed-root-both-trusted", "6.2", VALID, ROOT, trust_both_roots),
	CASE("renewed-root-not-trusted", "6.2", OUT_OF_DATE, ROOT, trust_expired_root, NO_DATES),
	CASE("copy-adds-path-length", "6.1.1 (d)", VALID, ROOT, extend_copy, NO_CA_BELOW),
	CASE("copy-drops-path-length", "6.2", BAD, ROOT, extend_anchor, NO_CA_BELOW),

	CASE("path-length-kept", "6.1.4 (l)", VALID, ISSUER, exact_path_length),
	CASE("path-length-broken", "6.1.4 (l)", BAD, ISSUER, short_path_length),
	CASE("absent-root-path-length-kept", "6.2", VALID, ABSENT_ROOT, exact_path_length),
	CASE("absent-root-path-length-broken", "6.2", BAD, ABSENT_ROOT, short_path_length),
	CASE("rollover", "6.1.4 (l)", VALID, ISSUER, rollover_at_limit),
	CASE("rollover-of-absent-root", "6.1.4 (l)", VALID, ABSENT_ROOT, rollover_at_limit),
	CASE("rollover-path-length-broken", "6.1.4 (l)", BAD, ISSUER, rollover_past_limit),
	CASE("rollover-of-unknown-root", "6.1 (b)", UNKNOWN_ROOT, ABSENT_ROOT, rollover_of_unknown),
	CASE("rollover-self-signed", "6.1.3 (a)(1)", BAD, CA, rollover_unsigned),
	{ 0 }
};
