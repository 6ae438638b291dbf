// SPDX-License-Identifier: GPL-2.0
/* Lists that cover only a part: distribution points (RFC 5280 5.2.5) and deltas (5.2.4). */
#include "cases.h"

#define POINT(name)	"a0{a0{86{'http://crl.example/" name "'}}}"
#define ONLY_LEAVES	"8101ff"
#define ONLY_CAS	"8201ff"
#define ONLY_ATTRIBUTES	"8501ff"
#define COMPROMISES	"83{0560}"
#define OTHER_REASONS	"83{071f80}"

static void set_scope(struct plan *plan, struct list_draft *list, const char *scope)
{
	if (scope)
		extension_set(plan, &list->extensions, "!issuingDistributionPoint",
			      text(plan, "30{%s}", scope));
}

/* The list has the scope @first, and @second has the extensions of the target's entry, if any. */
static void scope(struct plan *plan)
{
	set_scope(plan, target_list(plan), plan->first);
	list_target(plan, target_list(plan), plan->second);
}

static void with_point(struct plan *plan)
{
	extension_set(plan, &target(plan)->extensions, "?crlDistributionPoints",
		      "30{30{" POINT("0") "} 30{" POINT("1") "}}");
	scope(plan);
}

static void split_by_reason(struct plan *plan)
{
	extension_set(plan, &target(plan)->extensions, "crlDistributionPoints",
		      "30{30{" POINT("1") "}}");
	set_scope(plan, second_list(plan), OTHER_REASONS);
	scope(plan);
}

/*
 * The complete list has the number 10h, and the delta 12h.  @first and @second have the extensions
 * of the target's entry in each, if any.
 */
static struct list_draft *add_delta(struct plan *plan)
{
	struct list_draft *base = target_list(plan), *delta = second_list(plan);

	extension_set(plan, &base->extensions, "freshestCRL", "30{30{" POINT("delta") "}}");
	extension_set(plan, &delta->extensions, "crlNumber", "020112");
	extension_set(plan, &delta->extensions, "!deltaCRL", ONE_OF(plan, "020110", "02010f"));
	delta->this_update = "17{'210101000000Z'}";
	list_target(plan, base, plan->first);
	list_target(plan, delta, plan->second);
	return delta;
}

static void delta(struct plan *plan)
{
	add_delta(plan);
}

static void delta_alone(struct plan *plan)
{
	*target_list(plan) = *add_delta(plan);
	plan->list_count--;
}

static void delta_of_later_base(struct plan *plan)
{
	extension_set(plan, &add_delta(plan)->extensions, "!deltaCRL", "020111");
}

static void delta_before_base(struct plan *plan)
{
	struct list_draft *old = add_delta(plan);

	extension_set(plan, &old->extensions, "!deltaCRL", "020101");
	extension_set(plan, &old->extensions, "crlNumber", "020102");
	old->this_update = LONG_AGO;
}

static void delta_of_other_key(struct plan *plan)
{
	plan_key_ids(plan);
	sign_with_other_key(plan, add_delta(plan));
}

static void delta_of_other_scope(struct plan *plan)
{
	set_scope(plan, add_delta(plan), COMPROMISES);
}

static void delta_stale(struct plan *plan)
{
	add_delta(plan)->next_update = "17{'220101000000Z'}";
}

/* A later delta has put the target on hold again. */
static void delta_superseded(struct plan *plan)
{
	const struct list_draft *earlier = add_delta(plan);
	struct list_draft *later = second_list(plan);

	*later = *earlier;
	later->entries = "";
	later->this_update = "17{'220101000000Z'}";
	extension_set(plan, &later->extensions, "crlNumber", "020113");
	list_target(plan, later, HOLD);
}

const struct chain_case scope_cases[] = {
	LIST_CASE("scope-leaves", "5.2.5", GOOD, LEAF, scope, ONLY_LEAVES),
	LIST_CASE("scope-leaves-revoked", "5.2.5", REVOKED, LEAF, scope, ONLY_LEAVES, ""),
	LIST_CASE("scope-leaves-for-ca", "6.3.3 (b)(2)", INCOMPLETE, CA, scope, ONLY_LEAVES),
	LIST_CASE("scope-leaves-lists-ca", "6.3.3 (b)(2)", INCOMPLETE, CA, scope, ONLY_LEAVES, ""),
	LIST_CASE("scope-cas", "5.2.5", GOOD, CA, scope, ONLY_CAS),
	LIST_CASE("scope-cas-revoked", "5.2.5", REVOKED, CA, scope, ONLY_CAS, ""),
	LIST_CASE("scope-cas-for-leaf", "6.3.3 (b)(2)", INCOMPLETE, LEAF, scope, ONLY_CAS),
	LIST_CASE("scope-cas-lists-leaf", "6.3.3 (b)(2)", INCOMPLETE, LEAF, scope, ONLY_CAS, ""),
	LIST_CASE("scope-attributes", "6.3.3 (b)(2)", INVALID, ISSUED, scope, ONLY_ATTRIBUTES),
	LIST_CASE("scope-whole-with-point", "6.3.3 (b)", GOOD, ISSUED, with_point),
	LIST_CASE("scope-point", "6.3.3 (b)(2)", GOOD, DEEP, with_point, POINT("1")),
	LIST_CASE("scope-point-revoked", "6.3.3 (b)(2)", REVOKED, ISSUED, with_point, POINT("1"),
		  ""),
	LIST_CASE("scope-other-point", "6.3.3 (b)(2)", INCOMPLETE, ISSUED, with_point, POINT("2")),
	LIST_CASE("scope-point-not-named", "6.3.3 (b)(2)", INCOMPLETE, ISSUED, scope, POINT("1")),
	LIST_CASE("scope-some-reasons", "6.3.3 (d)", INCOMPLETE, ISSUED, scope, COMPROMISES),
	LIST_CASE("scope-some-reasons-revoked", "6.3.3 (d)", REVOKED, ISSUED, scope, COMPROMISES,
		  KEY_COMPROMISE),
	LIST_CASE("scope-all-reasons-in-two", "6.3.3 (l)", GOOD, DEEP, split_by_reason,
		  COMPROMISES),

	LIST_CASE("delta-empty", "5.2.4", GOOD, ISSUED, delta),
	LIST_CASE("delta-revokes", "6.3.3 (i)", REVOKED, ISSUED, delta, NULL, KEY_COMPROMISE),
	LIST_CASE("delta-keeps-hold", "6.3.3 (j)", REVOKED, ISSUED, delta, HOLD),
	LIST_CASE("delta-alone", "5.2.4", INCOMPLETE, ISSUED, delta_alone),
	LIST_CASE("delta-alone-revokes", "5.2.4", REVOKED, ISSUED, delta_alone, NULL,
		  KEY_COMPROMISE, BY_DENIAL),
	LIST_CASE("delta-ends-hold", "6.3.3 (k)", GOOD, ISSUED, delta, HOLD, REMOVE_FROM_CRL),
	LIST_CASE("delta-of-later-base", "5.2.4 (c)", REVOKED, ISSUED, delta_of_later_base, HOLD,
		  REMOVE_FROM_CRL),
	LIST_CASE("delta-before-base", "5.2.4 (d)", REVOKED, ISSUED, delta_before_base, HOLD,
		  REMOVE_FROM_CRL),
	LIST_CASE("delta-of-other-key", "6.3.3 (c)(3)", REVOKED, ISSUED, delta_of_other_key, HOLD,
		  REMOVE_FROM_CRL),
	LIST_CASE("delta-of-other-scope", "6.3.3 (c)(2)", REVOKED, ISSUED, delta_of_other_scope,
		  HOLD, REMOVE_FROM_CRL),
	LIST_CASE("delta-stale", "6.3.3 (a)", REVOKED, ISSUED, delta_stale, HOLD, REMOVE_FROM_CRL,
		  BY_LENIENCE),
	LIST_CASE("delta-superseded", "5.2.4", REVOKED, ISSUED, delta_superseded, HOLD,
		  REMOVE_FROM_CRL, BY_LENIENCE),
	{ 0 }
};
