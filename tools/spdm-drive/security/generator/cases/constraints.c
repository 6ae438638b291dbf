// SPDX-License-Identifier: GPL-2.0
/* Name constraints: RFC 5280 4.2.1.10, and 6.1.3 (b) and (c). */
#include <stdlib.h>

#include "cases.h"

#define SUBTREE(name)	"30{" name "}"
#define PERMIT(name)	"a0{" SUBTREE(name) "}"
#define EXCLUDE(name)	"a1{" SUBTREE(name) "}"

#define OTHER(oid)	"a0{<" oid "> a0{0c{'ACME:X100:1'}}}"
#define MAIL(address)	"81{'" address "'}"
#define DNS(name)	"82{'" name "'}"
#define DIRECTORY(rdns)	"a4{30{" rdns "}}"
#define URI(uri)	"86{'" uri "'}"
#define IP(bytes)	"87{" bytes "}"
#define REGISTERED	"88{2a0304}"

#define RIVAL_RDN	RDN("O", "0c{'Rival Storage'}")
#define NET_4		IP("c0000200 ffffff80")
#define NET_6		IP("20010db8 00*12 ff*4 00*12")

static void set_constraints(struct plan *plan, struct draft *ca, const char *oid, const char *value)
{
	extension_set(plan, &ca->extensions, oid, text(plan, "30{%s}", value));
}

static void set_names(struct plan *plan, struct draft *draft, const char *names)
{
	if (names)
		extension_set(plan, &draft->extensions, "?subjectAltName",
			      text(plan, "30{%s}", names));
}

static struct draft *pick_below(struct plan *plan)
{
	return plan->path[plan->at + 1 + pick(plan, plan->length - plan->at - 1)];
}

/* The target has the constraints @first, and a certificate below it the other names @second. */
static void constrain(struct plan *plan)
{
	set_constraints(plan, target(plan), "?nameConstraints", plan->first);
	set_names(plan, pick_below(plan), plan->second);
}

static void critical(struct plan *plan)
{
	constrain(plan);
	set_constraints(plan, target(plan), "!nameConstraints", plan->first);
}

static void not_critical(struct plan *plan)
{
	constrain(plan);
	set_constraints(plan, target(plan), "nameConstraints", plan->first);
}

/* The same, but @second is a subject. */
static void subject(struct plan *plan)
{
	set_constraints(plan, target(plan), "?nameConstraints", plan->first);
	pick_below(plan)->subject = plan->second;
}

static void leaf_subject(struct plan *plan)
{
	set_constraints(plan, target(plan), "?nameConstraints", plan->first);
	leaf(plan)->subject = plan->second;
}

static void empty_subject(struct plan *plan)
{
	leaf_subject(plan);
	extension_set(plan, &leaf(plan)->extensions, "!subjectAltName", "30{" DNS("a.example") "}");
}

static void own_name(struct plan *plan)
{
	set_constraints(plan, target(plan), "?nameConstraints", plan->first);
	set_names(plan, target(plan), plan->second);
}

/* The root permits example.com, and a CA permits @first. */
static void nested(struct plan *plan)
{
	set_constraints(plan, plan->path[0], "?nameConstraints", PERMIT(DNS("example.com")));
	set_constraints(plan, target(plan), "?nameConstraints", plan->first);
	set_names(plan, leaf(plan), plan->second);
}

static void copy_without(struct plan *plan)
{
	plan->sent_root = plan_copy(plan, plan->path[0]);
	constrain(plan);
}

static void self_issued_ca(struct plan *plan)
{
	set_constraints(plan, target(plan), "?nameConstraints", plan->first);
	set_names(plan, roll_over(plan), plan->second);
}

static void self_issued_leaf(struct plan *plan)
{
	set_constraints(plan, target(plan), "?nameConstraints", plan->first);
	set_names(plan, leaf(plan), plan->second);
	leaf(plan)->subject = leaf(plan)->issuer->subject;
	plan_key_ids(plan);
}

/* There are @first subtrees, and @second names in the last of them. */
static void many(struct plan *plan)
{
	const char *subtrees = "", *names = "";

	for (unsigned long i = strtoul(plan->first, NULL, 10); i--;)
		subtrees = text(plan, "%s" SUBTREE(DNS("n%lu")), subtrees, i);
	for (unsigned long i = strtoul(plan->second, NULL, 10); i--;)
		names = text(plan, "%s" DNS("d%lu.n0"), names, i);
	plan->first = text(plan, "a0{%s}", subtrees);
	plan->second = names;
	constrain(plan);
}

#define KEPT(label, ...)	CASE(label, "4.2.1.10", VALID, ISSUER, __VA_ARGS__)
#define BROKEN(label, ...)	CASE(label, "4.2.1.10", BAD, ISSUER, __VA_ARGS__)
#define IN_DOMAIN		PERMIT(DNS("example.com")), DNS("drive.example.com")
#define OUT_OF_DOMAIN		PERMIT(DNS("example.com")), DNS("drive.example.org")

const struct chain_case constraint_cases[] = {
	CASE("nc-critical-kept", "4.2.1.10", VALID, CA, critical, IN_DOMAIN),
	CASE("nc-critical-broken", "4.2.1.10", BAD, CA, critical, OUT_OF_DOMAIN),
	CASE("nc-noncritical-kept", "4.2.1.10", VALID, CA, not_critical, IN_DOMAIN),
	CASE("nc-noncritical-broken", "4.2.1.10", BAD, CA, not_critical, OUT_OF_DOMAIN),
	CASE("nc-absent-root-kept", "6.2", VALID, ABSENT_ROOT, constrain, IN_DOMAIN),
	CASE("nc-absent-root-broken", "6.2", BAD, ABSENT_ROOT, constrain, OUT_OF_DOMAIN),
	CASE("nc-copy-drops-them", "6.2", BAD, ROOT, copy_without, OUT_OF_DOMAIN),
	CASE("nc-nested-kept", "6.1.4 (g)", VALID, CA, nested, PERMIT(DNS("a.example.com")),
	     DNS("drive.a.example.com")),
	CASE("nc-nested-narrower", "6.1.4 (g)", BAD, CA, nested, PERMIT(DNS("a.example.com")),
	     DNS("drive.b.example.com")),
	CASE("nc-nested-wider", "6.1.4 (g)", BAD, CA, nested, PERMIT(DNS("example.org")),
	     DNS("drive.example.org")),
	CASE("nc-self-issued-ca", "6.1.3 (b)", VALID, ISSUER, self_issued_ca, OUT_OF_DOMAIN),
	CASE("nc-self-issued-leaf", "6.1.3 (b)", BAD, ISSUER, self_issued_leaf, OUT_OF_DOMAIN),
	KEPT("nc-own-name", own_name, OUT_OF_DOMAIN),
	KEPT("nc-other-form", constrain, PERMIT(DNS("example.com")), MAIL("a@example.org")),
	KEPT("nc-second-subtree", constrain,
	     "a0{" SUBTREE(DNS("example.org")) SUBTREE(DNS("example.com")) "}", DNS("example.com")),
	BROKEN("nc-second-name", constrain, IN_DOMAIN DNS("example.org")),
	BROKEN("nc-permitted-and-excluded", constrain,
	       PERMIT(DNS("example.com")) EXCLUDE(DNS("a.example.com")), DNS("b.a.example.com")),

	KEPT("nc-directory-kept", constrain, PERMIT(DIRECTORY(MAKER_RDN))),
	KEPT("nc-directory-spelling", constrain,
	     PERMIT(DIRECTORY(RDN("O", "13{' EXAMPLE  storage'}")))),
	KEPT("nc-directory-not-excluded", constrain, EXCLUDE(DIRECTORY(RIVAL_RDN))),
	KEPT("nc-directory-empty-subject", empty_subject, PERMIT(DIRECTORY(MAKER_RDN)), ""),
	BROKEN("nc-directory-broken", subject, PERMIT(DIRECTORY(MAKER_RDN)), RIVAL_RDN),
	BROKEN("nc-directory-not-first", subject, PERMIT(DIRECTORY(MAKER_RDN)),
	       RIVAL_RDN MAKER_RDN),
	BROKEN("nc-directory-longer-value", subject, PERMIT(DIRECTORY(MAKER_RDN)),
	       RDN("O", "0c{'Example Storage 2'}")),
	BROKEN("nc-directory-excluded", subject, EXCLUDE(DIRECTORY(RIVAL_RDN)),
	       RDN("O", "1e{|RIVAL  storage |}") RDN("CN", "0c{'drive'}")),
	BROKEN("nc-directory-alternative", constrain, PERMIT(DIRECTORY(MAKER_RDN)),
	       DIRECTORY(RIVAL_RDN)),

	KEPT("nc-dns-case", constrain, PERMIT(DNS("Example.COM")), DNS("a.b.eXAMPLE.com")),
	KEPT("nc-dns-leading-dot", constrain, PERMIT(DNS(".example.com")), DNS("a.example.com")),
	KEPT("nc-dns-not-excluded", constrain, EXCLUDE(DNS("example.com")), DNS("anexample.com")),
	KEPT("nc-dns-common-name", leaf_subject, PERMIT(DNS("example.com")),
	     MAKER_RDN RDN("CN", "0c{'drive.example.org'}"), BY_COMMON_NAME),
	BROKEN("nc-dns-part-of-label", constrain, PERMIT(DNS("example.com")), DNS("anexample.com")),
	BROKEN("nc-dns-parent", constrain, PERMIT(DNS("a.example.com")), DNS("example.com")),
	BROKEN("nc-dns-excluded", constrain, EXCLUDE(DNS("example.com")), DNS("A.EXAMPLE.COM")),
	BROKEN("nc-dns-all-excluded", constrain, EXCLUDE(DNS("")), DNS("example.com")),

	KEPT("nc-mail-host", constrain, PERMIT(MAIL("example.com")), MAIL("a@EXAMPLE.com")),
	KEPT("nc-mail-domain", constrain, PERMIT(MAIL(".example.com")), MAIL("a@b.example.com")),
	KEPT("nc-mail-box", constrain, PERMIT(MAIL("a@example.com")), MAIL("a@Example.com")),
	KEPT("nc-mail-in-subject-kept", subject, PERMIT(MAIL("example.com")),
	     MAKER_RDN RDN("emailAddress", "16{'a@example.com'}")),
	BROKEN("nc-mail-below-host", constrain, PERMIT(MAIL("example.com")),
	       MAIL("a@b.example.com")),
	BROKEN("nc-mail-domain-itself", constrain, PERMIT(MAIL(".example.com")),
	       MAIL("a@example.com")),
	BROKEN("nc-mail-box-case", constrain, PERMIT(MAIL("a@example.com")), MAIL("A@example.com")),
	BROKEN("nc-mail-excluded", constrain, EXCLUDE(MAIL("example.com")), MAIL("a@example.com")),
	BROKEN("nc-mail-without-at", constrain, EXCLUDE(MAIL("example.com")), MAIL("example.org")),
	BROKEN("nc-mail-in-subject-broken", subject, PERMIT(MAIL("example.com")),
	       MAKER_RDN RDN("emailAddress", "16{'a@example.org'}")),

	KEPT("nc-uri-host", constrain, PERMIT(URI("example.com")), URI("https://Example.com:8/a")),
	KEPT("nc-uri-domain", constrain, PERMIT(URI(".example.com")), URI("ftp://a.example.com")),
	BROKEN("nc-uri-below-host", constrain, PERMIT(URI("example.com")),
	       URI("https://a.example.com/")),
	BROKEN("nc-uri-host-in-path", constrain, PERMIT(URI(".example.com")),
	       URI("https://example.org/a.example.com")),
	BROKEN("nc-uri-excluded", constrain, EXCLUDE(URI("example.com")),
	       URI("https://example.com/")),
	BROKEN("nc-uri-excluded-with-user", constrain, EXCLUDE(URI("example.com")),
	       URI("https://user@example.com/"), BY_LENIENCE),
	BROKEN("nc-uri-without-host", constrain, EXCLUDE(URI("example.com")), URI("urn:example:1")),

	KEPT("nc-ipv4-kept", constrain, PERMIT(NET_4), IP("c000027f")),
	KEPT("nc-ipv6-kept", constrain, PERMIT(NET_6), IP("20010db8 5a*12")),
	KEPT("nc-ipv6-not-excluded", constrain, EXCLUDE(IP("00*8")), IP("20010db8 5a*12")),
	BROKEN("nc-ipv4-broken", constrain, PERMIT(NET_4), IP("c0000280")),
	BROKEN("nc-ipv6-excluded", constrain, EXCLUDE(NET_6), IP("20010db8 5a*12")),
	BROKEN("nc-ip-other-family", constrain, PERMIT(NET_4), IP("c0000201 00*12")),

	KEPT("nc-unknown-form-unused", constrain, PERMIT(REGISTERED), DNS("example.com")),
	KEPT("nc-other-name-of-other-type", constrain, PERMIT(OTHER(OID_UNKNOWN)),
	     OTHER(OID_DMTF(1))),
	BROKEN("nc-unknown-form-used", constrain, PERMIT(REGISTERED), REGISTERED),
	BROKEN("nc-other-name", constrain, PERMIT(OTHER(OID_DMTF(1))), OTHER(OID_DMTF(1))),
	CASE("nc-minimum", "4.2.1.10", BAD, CA, constrain, PERMIT(DNS("example.com") "800101"),
	     DNS("a.example.com")),
	CASE("nc-maximum", "4.2.1.10", BAD, CA, constrain, PERMIT(DNS("example.com") "810105"),
	     DNS("a.example.com")),
	CASE("nc-malformed", "4.2.1.10", BAD, CA, constrain, "a0{" DNS("example.com") "}"),
	KEPT("nc-256-subtrees-and-names", many, "256", "256"),
	CASE("nc-257-subtrees", "profile", BAD, CA, many, "257", "1", BY_BOUND),
	CASE("nc-257-names", "profile", BAD, ISSUER, many, "1", "257", BY_BOUND),
	{ 0 }
};
