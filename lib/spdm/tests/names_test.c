// SPDX-License-Identifier: GPL-2.0
/* Names that are equal or not, and names under constraints. */

#include "../x509.h"
#include "hex.h"

#define CN(value)	"30{ 06{550403}" value "}"
#define ORG(value)	"30{ 06{55040a}" value "}"
#define RDN(pairs)	"31{" pairs "}"
#define ONE(value)	RDN(CN(value))

static const struct name_case {
	const char *name;
	bool same;
	const char *one;
	const char *other;
} name_cases[] = {
	{ "case", true, ONE("0c{4162}"), ONE("0c{6142}") },
	{ "spaces at the ends", true, ONE("0c{41}"), ONE("0c{20094120}") },
	{ "a run of spaces", true, ONE("0c{412042}"), ONE("0c{41200a2042}") },
	{ "a space that is missing", false, ONE("0c{412042}"), ONE("0c{4142}") },
	{ "a longer one", false, ONE("0c{41}"), ONE("0c{4142}") },
	{ "a zero byte", false, ONE("0c{41}"), ONE("0c{4100}") },
	{ "PrintableString", true, ONE("0c{41}"), ONE("13{61}") },
	{ "Latin-1", true, ONE("0c{c3a9}"), ONE("14{e9}") },
	{ "BMPString", true, ONE("0c{41 e282ac}"), ONE("1e{0061 20ac}") },
	{ "UniversalString", true, ONE("0c{f09f9880}"), ONE("1c{0001f600}") },
	{ "a character past Unicode", false, ONE("0c{f09f9880}"), ONE("1c{0401f600}") },
	{ "half a character", false, ONE("0c{41}"), ONE("1e{0041 00}") },
	{ "the case of other letters", false, ONE("0c{c3a9}"), ONE("0c{c389}") },
	{ "bytes that are no text", false, ONE("04{41}"), ONE("04{61}") },
	{ "another type", false, ONE("0c{41}"), RDN(ORG("0c{41}")) },
	{ "a further RDN", false, ONE("0c{41}"), ONE("0c{41}") ONE("0c{41}") },
	{ "RDNs in another order", false, ONE("0c{41}") ONE("0c{42}"),
	  ONE("0c{42}") ONE("0c{41}") },
	{ "a set in another order", true, RDN(CN("0c{41}") ORG("0c{42}")),
	  RDN(ORG("13{42}") CN("0c{41}")) },
	{ "a set with one more", false, ONE("0c{41}"), RDN(CN("0c{41}") ORG("0c{42}")) },
	{ "a set with one twice", false, RDN(CN("0c{41}") CN("0c{41}") CN("0c{42}")),
	  RDN(CN("0c{41}") CN("0c{42}") CN("0c{42}")) },
};

KUNIT_ARRAY_PARAM_DESC(name, name_cases, name);

static struct bytecursor names_of(struct kunit *test, const char *script)
{
	const struct blob der = hex(test, script);

	return bytecursor(der.data, der.len);
}

static void names_are_compared(struct kunit *test)
{
	const struct name_case *row = test->param_value;
	const struct bytecursor one = names_of(test, row->one), other = names_of(test, row->other);

	KUNIT_EXPECT_EQ(test, spdm_same_name(one, other), row->same);
	KUNIT_EXPECT_EQ(test, spdm_same_name(other, one), row->same);
}

enum names_result { WITHIN, OUTSIDE, UNDECIDED };

#define EMAIL	0x81
#define DNS	0x82
#define URI	0x86

/* A name, and a subtree of the same form */
static const struct subtree_case {
	u8 form;
	const char *name;
	const char *base;
	enum names_result result;
} subtree_cases[] = {
	{ DNS, "maker.example", "MAKER.example", WITHIN },
	{ DNS, "a.b.maker.example", "maker.example", WITHIN },
	{ DNS, "a.maker.example", ".maker.example", WITHIN },
	{ DNS, "anything", "", WITHIN },
	{ DNS, "dressmaker.example", "maker.example", OUTSIDE },
	{ DNS, "example", "maker.example", OUTSIDE },
	{ EMAIL, "a@maker.example", "maker.example", WITHIN },
	{ EMAIL, "a@b.maker.example", "maker.example", OUTSIDE },
	{ EMAIL, "a@c.maker.example", ".maker.example", WITHIN },
	{ EMAIL, "a@MAKER.example", "a@maker.example", WITHIN },
	{ EMAIL, "A@maker.example", "a@maker.example", OUTSIDE },
	{ EMAIL, "a@maker.example@other", "maker.example", OUTSIDE },
	{ EMAIL, "no-mailbox.example", "maker.example", UNDECIDED },
	{ URI, "https://maker.example/a", "maker.example", WITHIN },
	{ URI, "https://me:x@a.maker.example:443", ".maker.example", WITHIN },
	{ URI, "https://a.maker.example", "maker.example", OUTSIDE },
	{ URI, "https://other/@maker.example", "maker.example", OUTSIDE },
	{ URI, "https://maker.example:1@other", "maker.example", OUTSIDE },
	{ URI, "urn:maker.example", "maker.example", UNDECIDED },
	{ URI, "https://[::1]/", "maker.example", UNDECIDED },
};

KUNIT_ARRAY_PARAM_DESC(subtree, subtree_cases, name);

static const char *names_flaw(const struct spdm_x509 *ca, const struct spdm_x509 *cert)
{
	const struct spdm_flaw *flaw = spdm_constraints_flaw(ca, cert);

	return flaw ? flaw->words : "";
}

/* Tries @subtree as what is permitted, and then as what is excluded. */
static void names_expect(struct kunit *test, struct bytecursor subject, struct bytecursor names,
			 struct bytecursor subtree, enum names_result result)
{
	static const char undecided[] = "has a name that a constraint on it cannot be applied to";
	static const char * const words[][2] = {
		[WITHIN] = { "", "has a name that a CA's constraints exclude" },
		[OUTSIDE] = { "has a name that a CA's constraints do not permit", "" },
		[UNDECIDED] = { undecided, undecided },
	};
	struct spdm_x509 *ca = kunit_kcalloc(test, 2, sizeof(*ca), GFP_KERNEL), *cert = ca + 1;

	KUNIT_ASSERT_NOT_NULL(test, ca);
	cert->subject = subject;
	cert->alt_names = names;
	ca->permitted = subtree;
	KUNIT_EXPECT_STREQ(test, names_flaw(ca, cert), words[result][0]);
	swap(ca->permitted, ca->excluded);
	KUNIT_EXPECT_STREQ(test, names_flaw(ca, cert), words[result][1]);
}

static struct blob names_wrap(struct kunit *test, u8 tag, const void *contents, size_t len)
{
	const u8 head[] = { tag, len };

	return blob_join(test, blob_copy(test, head, sizeof(head)), blob_copy(test, contents, len));
}

static void names_of_text_are_constrained(struct kunit *test)
{
	const struct subtree_case *row = test->param_value;
	const struct blob name = names_wrap(test, row->form, row->name, strlen(row->name));
	const struct blob base = names_wrap(test, row->form, row->base, strlen(row->base));
	const struct blob subtree = names_wrap(test, 0x30, base.data, base.len);

	names_expect(test, names_of(test, ""), bytecursor(name.data, name.len),
		     bytecursor(subtree.data, subtree.len), row->result);
}

#define DIRECTORY(rdns)	"a4{ 30{" rdns "} }"
#define MAKER		RDN(ORG("0c{4d}"))
#define MAILBOX(value)	RDN("30{ 06{2a864886f70d010901}" value "}")
#define OTHER(oid)	"a0{ 06{" oid "} a0{0c{41}} }"

static const struct binary_case {
	const char *name;
	enum names_result result;
	const char *subject;
	const char *names;
	const char *subtrees;
} binary_cases[] = {
	{ "a subject below", WITHIN, RDN(ORG("13{6d}")) ONE("0c{41}"), "",
	  "30{" DIRECTORY(MAKER) "}" },
	{ "a subject above", OUTSIDE, MAKER, "", "30{" DIRECTORY(MAKER ONE("0c{41}")) "}" },
	{ "a subject that ends so", OUTSIDE, ONE("0c{41}") MAKER, "", "30{" DIRECTORY(MAKER) "}" },
	{ "the second subtree", WITHIN, MAKER, "",
	  "30{" DIRECTORY(ONE("0c{41}")) "} 30{" DIRECTORY(MAKER) "} 30{ 82{41} }" },
	{ "an alternative name", OUTSIDE, "", DIRECTORY(ONE("0c{41}")),
	  "30{" DIRECTORY(MAKER) "}" },
	{ "an address in the subject", OUTSIDE, MAKER MAILBOX("16{414042}"), "", "30{ 81{43} }" },
	{ "the same in another type", UNDECIDED, MAILBOX("0c{414042}"), "", "30{ 81{42} }" },
	{ "a network", WITHIN, "", "87{c0000207}", "30{ 87{c0000200 ffffff00} }" },
	{ "another network", OUTSIDE, "", "87{c0000307}", "30{ 87{c0000200 ffffff00} }" },
	{ "another family", OUTSIDE, "", "87{00[16]}", "30{ 87{00[8]} }" },
	{ "no address", UNDECIDED, "", "87{00[5]}", "30{ 87{00[8]} }" },
	{ "an otherName", UNDECIDED, "", OTHER("2a03"), "30{" OTHER("2a03") "}" },
	{ "an otherName of another type", OUTSIDE, "", OTHER("2a04") "82{42}",
	  "30{" OTHER("2a03") "} 30{ 82{41} }" },
};

KUNIT_ARRAY_PARAM_DESC(binary, binary_cases, name);

static void names_of_other_forms_are_constrained(struct kunit *test)
{
	const struct binary_case *row = test->param_value;

	names_expect(test, names_of(test, row->subject), names_of(test, row->names),
		     names_of(test, row->subtrees), row->result);
}

static struct kunit_case names_test_cases[] = {
	KUNIT_CASE_PARAM(names_are_compared, name_gen_params),
	KUNIT_CASE_PARAM(names_of_text_are_constrained, subtree_gen_params),
	KUNIT_CASE_PARAM(names_of_other_forms_are_constrained, binary_gen_params),
	{}
};

static struct kunit_suite names_suite = {
	.name = "spdm_names",
	.test_cases = names_test_cases,
};

kunit_test_suite(names_suite);
