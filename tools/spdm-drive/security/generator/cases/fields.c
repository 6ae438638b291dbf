// SPDX-License-Identifier: GPL-2.0
/* The basic fields of a certificate (RFC 5280 4.1), and how names match (7.1). */
#include <stdlib.h>

#include "cases.h"

const struct kernel_limit kernel_no_dates = { "no-dates", CHAIN_VALID };

static void drop_extensions(struct plan *plan)
{
	target(plan)->extensions.count = 0;
	target(plan)->key_ids = false;
}

static void version(struct plan *plan)
{
	target(plan)->version = plan->first;
	target(plan)->key_ids = true;
}

static void version_1(struct plan *plan)
{
	target(plan)->version = "";
	drop_extensions(plan);
}

static void serial(struct plan *plan)
{
	target(plan)->serial = plan->first;
}

static void validity(struct plan *plan)
{
	target(plan)->not_before = plan->first;
	target(plan)->not_after = plan->second;
}

static void unique_ids(struct plan *plan)
{
	target(plan)->unique_ids = plan->first;
}

/* The target's name ends in @first, and in @second where it is the issuer. */
static void spell(struct plan *plan)
{
	struct draft *issuer = target(plan);

	below_target(plan)->issuer_name = text(plan, "%s %s", issuer->subject, plan->second);
	issuer->subject = text(plan, "%s %s", issuer->subject, plan->first);
}

/* An RDN of @first attributes, which the issuer's name has in the opposite order */
static void wide_rdn(struct plan *plan)
{
	const char *upwards = "", *downwards = "";

	for (unsigned long i = 0; i < strtoul(plan->first, NULL, 10); i++) {
		upwards = text(plan, "%s 30{<OU> 0c{'%02lu'}}", upwards, i);
		downwards = text(plan, "30{<OU> 0c{'%02lu'}} %s", i, downwards);
	}
	plan->first = text(plan, "31{%s}", upwards);
	plan->second = text(plan, "31{%s}", downwards);
	spell(plan);
}

static void empty_subject(struct plan *plan)
{
	target(plan)->subject = "";
	extension_set(plan, &target(plan)->extensions, "!subjectAltName",
		      "30{82{'drive.example.com'}}");
}

#define UTF8(value)		RDN("OU", "0c{'" value "'}")
#define UTC(time)		"17{'" time "Z'}"
#define GENERALIZED(time)	"18{'" time "Z'}"

const struct chain_case field_cases[] = {
	CASE("leaf-version-1", "4.1.2.1", VALID, LEAF, version_1),
	CASE("ca-version-1", "6.1.4 (k)", BAD, CA, version_1),
	CASE("root-version-1", "profile", BAD_ANCHOR, ROOT, version_1, BY_LENIENCE),
	CASE("extensions-in-version-1", "4.1.2.9", BAD, ISSUED, version, "", BY_LENIENCE),
	CASE("extensions-in-version-2", "4.1.2.9", BAD, ISSUED, version, "a0{020101}", BY_LENIENCE),
	CASE("version-4", "4.1.2.1", BAD, ISSUED, version, "a0{020103}", BY_LENIENCE),
	CASE("leaf-without-extensions", "4.1.2.9", VALID, LEAF, drop_extensions),
	CASE("serial-zero", "4.1.2.2", VALID, ANY, serial, "020100"),
	CASE("serial-negative", "4.1.2.2", VALID, ANY, serial, "02{c5 17}"),
	CASE("serial-long", "4.1.2.2", VALID, ANY, serial, "02{5a*33}"),
	CASE("unique-identifiers", "4.1.2.8", VALID, ANY, unique_ids, "81{00 1234} 82{00 5678}"),

	CASE("from-1950", "4.1.2.5.1", VALID, ANY, validity, UTC("500101000000"), FAR_AHEAD),
	CASE("from-1969", "4.1.2.5.1", VALID, ANY, validity, UTC("691231235959"), FAR_AHEAD),
	CASE("until-2049", "4.1.2.5.1", VALID, ANY, validity, RECENTLY, UTC("491231235959")),
	CASE("generalized-from-1950", "4.1.2.5", VALID, ANY, validity,
	     GENERALIZED("19500101000000"), FAR_AHEAD),
	CASE("generalized-before-2050", "4.1.2.5", VALID, ANY, validity,
	     GENERALIZED("20230101000000"), GENERALIZED("20491231235959")),
	CASE("from-leap-day", "4.1.2.5", VALID, ANY, validity, UTC("000229120000"), FAR_AHEAD),
	CASE("expired", "6.1.3 (a)(2)", OUT_OF_DATE, ISSUED, validity, LONG_AGO, RECENTLY,
	     NO_DATES),
	CASE("expired-in-1950", "4.1.2.5.1", OUT_OF_DATE, ISSUED, validity, UTC("500101000000"),
	     UTC("501231235959"), NO_DATES),
	CASE("not-yet-valid", "6.1.3 (a)(2)", OUT_OF_DATE, ISSUED, validity, FAR_AHEAD,
	     GENERALIZED("99991231235959"), NO_DATES),
	CASE("absent-root-expired", "6.2", OUT_OF_DATE, ABSENT_ROOT, validity, LONG_AGO, RECENTLY,
	     NO_DATES),
	CASE("month-13", "4.1.2.5.1", OUT_OF_DATE, ISSUED, validity, UTC("201301000000"), FAR_AHEAD,
	     NO_DATES),

	CASE("name-case", "7.1", VALID, ISSUER, spell, UTF8("Flash Unit"), UTF8("fLASH uNIT")),
	CASE("name-spacing", "7.1", VALID, ISSUER, spell, UTF8("Flash Unit"),
	     UTF8("  Flash   Unit ")),
	CASE("name-printable", "7.1", VALID, ISSUER, spell, UTF8("Flash"),
	     RDN("OU", "13{'FLASH'}")),
	CASE("name-teletex", "7.1", VALID, ISSUER, spell, UTF8("Flash"), RDN("OU", "14{'flash'}")),
	CASE("name-bmp", "7.1", VALID, ISSUER, spell, RDN("OU", "1e{|Flash  Unit|}"),
	     UTF8("flash unit")),
	CASE("name-universal", "7.1", VALID, ISSUER, spell, UTF8("f"), RDN("OU", "1c{000000'F'}")),
	CASE("name-domain-component", "7.3", VALID, ISSUER, spell, RDN("DC", "16{'Example'}"),
	     RDN("DC", "16{'EXAMPLE'}")),
	CASE("name-beyond-ascii", "7.1", VALID, ISSUER, spell, RDN("L", "0c{'K' c3b6 'ln'}"),
	     RDN("L", "1e{|k| 00f6 |LN|}")),
	CASE("name-16-attributes", "7.1", VALID, ISSUER, wide_rdn, "16"),
	CASE("name-17-attributes", "profile", BAD, CA, wide_rdn, "17", BY_BOUND),
	CASE("name-other-value", "6.1.3 (a)(4)", BAD, CA, spell, UTF8("Flash"), UTF8("Flask")),
	CASE("name-other-attribute", "7.1", BAD, CA, spell, UTF8("Flash"), RDN("L", "0c{'Flash'}")),
	CASE("name-space-missing", "7.1", BAD, CA, spell, UTF8("Flash Unit"), UTF8("FlashUnit")),
	CASE("name-longer-value", "7.1", BAD, CA, spell, UTF8("Flash"),
	     RDN("OU", "0c{'Flash' 00}")),
	CASE("name-rdn-missing", "7.1", BAD, CA, spell, UTF8("Flash"), ""),
	CASE("name-rdn-added", "7.1", BAD, CA, spell, "", UTF8("Flash")),
	CASE("name-rdns-swapped", "7.1", BAD, CA, spell, UTF8("a") UTF8("b"), UTF8("b") UTF8("a")),
	CASE("name-rdns-joined", "7.1", BAD, CA, spell, UTF8("a") UTF8("b"),
	     "31{30{<OU> 0c{'a'}} 30{<OU> 0c{'b'}}}"),
	CASE("name-attribute-repeated", "7.1", BAD, CA, spell,
	     "31{30{<OU> 0c{'a'}} 30{<OU> 0c{'b'}}}", "31{30{<OU> 0c{'a'}} 30{<OU> 0c{'a'}}}"),
	CASE("leaf-empty-subject", "4.1.2.6", VALID, LEAF, empty_subject),
	CASE("ca-empty-subject", "4.1.2.4", BAD, CA, empty_subject, BY_LENIENCE),
	{ 0 }
};
