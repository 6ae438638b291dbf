// SPDX-License-Identifier: GPL-2.0
/* The extensions of RFC 5280 4.2, but for name constraints, and SPDM's rules for a leaf. */
#include <stdlib.h>

#include "cases.h"

void with_extension(struct plan *plan)
{
	extension_set(plan, &target(plan)->extensions, plan->first, plan->second);
}

static void twice(struct plan *plan)
{
	with_extension(plan);
	extension_add(plan, &target(plan)->extensions, plan->first, plan->second);
}

/* The target has @first extensions. */
static void many(struct plan *plan)
{
	struct extensions *list = &target(plan)->extensions;

	target(plan)->key_ids = false;
	while (list->count < strtoul(plan->first, NULL, 10))
		extension_add(plan, list, text(plan, OID_UNKNOWN ".%zu", list->count), "0500");
}

static void no_key_ids(struct plan *plan)
{
	for (size_t i = 0; i < plan->length; i++)
		plan->path[i]->key_ids = false;
}

static void among_key_ids(struct plan *plan)
{
	plan_key_ids(plan);
	with_extension(plan);
}

static void critical_key_ids(struct plan *plan)
{
	struct draft *draft = target(plan);

	extension_set(plan, &draft->extensions, "!subjectKeyIdentifier",
		      text(plan, "04{%s}", draft_key_id(plan, draft)));
	extension_set(plan, &draft->extensions, "!authorityKeyIdentifier",
		      text(plan, "30{80{%s}}", draft_key_id(plan, draft->issuer)));
}

static void akid_by_serial(struct plan *plan)
{
	const struct draft *issuer = target(plan)->issuer;

	/* The serial number's tag is [2] here. */
	extension_set(plan, &target(plan)->extensions, "authorityKeyIdentifier",
		      text(plan, "30{a1{a4{30{%s}}} 82%s}", issuer->issuer->subject,
			   issuer->serial + 2));
}

#define CONSTRAINTS	"?basicConstraints"
#define USAGE		"?keyUsage"
#define PURPOSES	"?extendedKeyUsage"
#define POLICY		"<" OID_UNKNOWN ".1>"
#define MAPPINGS	"30{30{" POLICY " <" OID_UNKNOWN ".2>}}"

const struct chain_case extension_cases[] = {
	CASE("unknown-extension", "4.2", VALID, ANY, with_extension, OID_UNKNOWN, "0500"),
	CASE("unknown-critical", "4.2", BAD, ISSUED, with_extension, "!" OID_UNKNOWN, "0500"),
	CASE("root-unknown-critical", "4.2", BAD_ANCHOR, ROOT, with_extension, "!" OID_UNKNOWN,
	     "0500"),
	CASE("known-extension-twice", "4.2", BAD, ISSUED, twice, USAGE, "03{0186}"),
	CASE("unknown-extension-twice", "4.2", BAD, ISSUED, twice, OID_UNKNOWN, "0500",
	     BY_LENIENCE),
	CASE("64-extensions", "4.2", VALID, ANY, many, "64"),
	CASE("65-extensions", "profile", BAD, ISSUED, many, "65", BY_BOUND),

	CASE("no-key-identifiers", "4.2.1.1", VALID, ANY, no_key_ids),
	CASE("critical-key-identifiers", "4.2.1.1", VALID, ANY, critical_key_ids, BY_KEY_ID),
	CASE("akid-by-serial", "4.2.1.1", VALID, ISSUED, akid_by_serial),
	CASE("akid-of-other-key", "4.2.1.1", VALID, ISSUED, among_key_ids, "authorityKeyIdentifier",
	     "30{80{5a*20}}", BY_KEY_ID),
	CASE("skid-of-other-key", "4.2.1.2", VALID, ISSUER, among_key_ids, "subjectKeyIdentifier",
	     "04{5a*20}", BY_KEY_ID),

	CASE("ca-without-cert-sign", "6.1.4 (n)", BAD, CA, with_extension, USAGE, "03{0182}"),
	CASE("root-without-cert-sign", "4.2.1.3", BAD_ANCHOR, ROOT, with_extension, USAGE,
	     "03{0182}"),
	CASE("ca-only-cert-sign", "4.2.1.3", VALID, ISSUER, with_extension, USAGE, "03{0204}"),
	CASE("key-usage-of-two-bytes", "4.2.1.3", VALID, LEAF, with_extension, USAGE, "03{078880}"),
	CASE("key-usage-empty", "4.2.1.3", BAD, ISSUED, with_extension, USAGE, "03{00}"),
	CASE("key-usage-malformed", "4.2.1.3", BAD, ISSUED, with_extension, USAGE, "04{0186}"),
	CASE("leaf-without-signature", "DSP0274", BAD, LEAF, with_extension, USAGE, "03{0308}",
	     BY_SPDM),

	CASE("ca-without-constraints", "6.1.4 (k)", BAD, CA, with_extension, CONSTRAINTS),
	CASE("ca-is-no-ca", "6.1.4 (k)", BAD, CA, with_extension, CONSTRAINTS, "30{}"),
	CASE("ca-says-false", "6.1.4 (k)", BAD, CA, with_extension, CONSTRAINTS, "30{010100}"),
	CASE("root-is-no-ca", "4.2.1.9", BAD_ANCHOR, ROOT, with_extension, CONSTRAINTS, "30{}"),
	CASE("path-length-negative", "4.2.1.9", BAD, CA, with_extension, CONSTRAINTS,
	     "30{0101ff 0201ff}"),
	CASE("path-length-huge", "4.2.1.9", VALID, ISSUER, with_extension, CONSTRAINTS,
	     "30{0101ff 02{01 00*4}}"),
	CASE("constraints-malformed", "4.2.1.9", BAD, ISSUED, with_extension, CONSTRAINTS,
	     "0101ff"),
	CASE("leaf-says-false", "4.2.1.9", VALID, LEAF, with_extension, CONSTRAINTS, "30{010100}"),
	CASE("leaf-is-ca", "DSP0274", BAD, LEAF, with_extension, CONSTRAINTS, "30{0101ff}",
	     BY_SPDM),

	CASE("other-purposes", "4.2.1.12", VALID, ANY, with_extension, PURPOSES,
	     "30{<serverAuth> <clientAuth>}"),
	CASE("both-purposes", "DSP0274", VALID, LEAF, with_extension, PURPOSES,
	     "30{<" OID_DMTF(4) "> <" OID_DMTF(3) ">}"),
	CASE("requester-purpose", "DSP0274", BAD, LEAF, with_extension, PURPOSES,
	     "30{<serverAuth> <" OID_DMTF(4) ">}", BY_SPDM),
	CASE("purposes-malformed", "4.2.1.12", BAD, ISSUED, with_extension, PURPOSES, "30{020101}"),

	CASE("alternative-names", "4.2.1.6", VALID, ANY, with_extension, "?subjectAltName",
	     "30{a0{<" OID_DMTF(1) "> a0{0c{'ACME:X100:1'}}} 82{'a.example'} 87{c0000201}}"),
	CASE("alternative-names-malformed", "4.2.1.6", BAD, ISSUED, with_extension,
	     "?subjectAltName", "30{82 05 'a'}"),
	CASE("issuer-alternative-name", "4.2.1.7", VALID, ANY, with_extension, "issuerAltName",
	     "30{82{'a.example'}}"),
	CASE("critical-directory-attributes", "4.2.1.8", BAD, ISSUED, with_extension,
	     "!subjectDirectoryAttributes", "30{30{<title> 31{0c{'drive'}}}}"),
	CASE("distribution-points", "4.2.1.13", VALID, ANY, with_extension,
	     "?crlDistributionPoints", "30{30{a0{a0{86{'http://crl.example/1'}}}}}"),
	CASE("critical-freshest-crl", "4.2.1.15", BAD, ISSUED, with_extension, "!freshestCRL",
	     "30{30{a0{a0{86{'http://crl.example/delta'}}}}}"),
	CASE("information-access", "4.2.2.1", VALID, ANY, with_extension, "authorityInfoAccess",
	     "30{30{<caIssuers> 86{'http://ca.example/'}}}"),
	CASE("critical-information-access", "4.2.2.1", BAD, ISSUED, with_extension,
	     "!authorityInfoAccess", "30{30{<caIssuers> 86{'http://ca.example/'}}}"),
	CASE("critical-ocsp-no-check", "4.2", BAD, ISSUED, with_extension, "!noCheck", "0500",
	     BY_SPDM),

	CASE("policies", "4.2.1.4", VALID, ANY, with_extension, "?certificatePolicies",
	     "30{30{" POLICY "}}"),
	CASE("policy-mappings", "4.2.1.5", VALID, ISSUER, with_extension, "policyMappings",
	     MAPPINGS),
	CASE("policy-constraints", "4.2.1.11", VALID, ISSUER, with_extension, "policyConstraints",
	     "30{800100}"),
	CASE("inhibit-any-policy", "4.2.1.14", VALID, ISSUER, with_extension, "inhibitAnyPolicy",
	     "020100"),
	CASE("critical-policy-mappings", "4.2.1.5", BAD, CA, with_extension, "!policyMappings",
	     MAPPINGS, BY_POLICY),
	CASE("critical-policy-constraints", "4.2.1.11", BAD, CA, with_extension,
	     "!policyConstraints", "30{800100}", BY_POLICY),
	CASE("critical-inhibit-any-policy", "4.2.1.14", BAD, CA, with_extension,
	     "!inhibitAnyPolicy", "020100", BY_POLICY),
	{ 0 }
};
