// SPDX-License-Identifier: GPL-2.0
/* The profile of a certificate. Nothing here is signed: the profile is read before that matters. */

#include "../x509.h"
#include "hex.h"

#define EC_POINT(curve, point)	"30{ 30{ 06{2a8648ce3d0201} 06{" curve "} } 03{00" point "} }"
#define EC_KEY(curve)	EC_POINT(curve, "04 11[64]")
#define P256		EC_KEY("2a8648ce3d030107")
#define RSA_AS(algorithm, n, e)	"30{ 30{" algorithm "} 03{00 30{ 02{" n "} 02{" e "} }} }"
#define RSA_KEY(n, e)	RSA_AS("06{2a864886f70d010101} 0500", n, e)

#define NAME		"30{ 31{ 30{ 06{550403} 0c{41} } } }"
#define UNTIL(time)	"30{ 17{3530303130313030303030305a}" time "}"
#define DATES		UNTIL("18{31393939303130313030303030305a}")
#define FIELDS		"020101 3000" NAME DATES NAME
#define TBS_HEAD	"a0{020102}" FIELDS
#define SIGNED(tbs)	"30{ 30{" tbs "} 3000 03{00} }"
#define WITH_KEY(key)	SIGNED(TBS_HEAD key)
#define WITH(list)	SIGNED(TBS_HEAD P256 "a3{ 30{" list "} }")
#define SIGNED_AS(inner, outer) \
	"30{ 30{ 020101 30{" inner "}" NAME DATES NAME P256 "} 30{" outer "} 03{00} }"
#define SIGNED_WITH(inner, outer)	SIGNED_AS("06{" inner "}", "06{" outer "}")
#define HASH(arc)	"30{ 06{6086480165030402" arc "} }"
#define MGF1(hash)	"a1{ 30{ 06{2a864886f70d010108}" hash "} }"
#define PSS(params)	"06{2a864886f70d01010a} 30{" params "}"
#define SIGNED_PSS(...)	SIGNED_AS(PSS(__VA_ARGS__), PSS(__VA_ARGS__))
#define PKCS1(arc)	"2a864886f70d0101" arc
#define NIST(arc)	"6086480165030403" arc

#define EXT(oid, value)		"30{ 06{" oid "} 04{" value "} }"
#define CRITICAL(oid, value)	"30{ 06{" oid "} 0101ff 04{" value "} }"
#define BASIC(fields)		CRITICAL("551d13", "30{" fields "}")
#define USAGE(bits)		CRITICAL("551d0f", "03{" bits "}")
#define PURPOSES(oids)		CRITICAL("551d25", "30{" oids "}")
#define DMTF(arc)		"06{2b06010401831c8212" arc "}"
#define SPDM_EXT(value)		CRITICAL("2b06010401831c821206", value)
#define AKID(fields)		EXT("551d23", "30{" fields "}")
#define AUTHORITY(pairs)	AKID("a1{ a4{ 30{ 31{" pairs "} } } } 820101")
#define DICE(arc)		"6781050504" arc
#define FWID(hash, digest)	"30{ a6{ 30{ 06{" hash "} 04{" digest "} } } }"
#define SHA256			"608648016503040201"
#define UEID(bytes)		EXT(DICE("04"), "30{ 04{" bytes "} }")
#define PERMITTED(subtree)	CRITICAL("551d1e", "30{ a0{ 30{" subtree "} } }")
#define SERVER_AUTH		"06{2b06010505070301}"

#define MALFORMED	"is malformed"
#define WEAK		"has a weak or unsupported key"
#define BAD_EXTENSION	"has a malformed extension"
#define UNKNOWN		"has an unknown critical extension"

/* @reads is a flaw, or the words of x509_describe(). */
static const struct x509_case {
	const char *name;
	const char *der;
	const char *reads;
} x509_cases[] = {
	{ "no extensions", WITH_KEY(P256), "ec256 signs issues" },
	{ "version 1", SIGNED(FIELDS P256), "ec256 signs issues" },
	{ "version 1 with extensions", SIGNED(FIELDS P256 "a3{ 30{" BASIC("") "} }"),
	  "has a version that does not fit its fields" },
	{ "version 4", SIGNED("a0{020103}" FIELDS P256),
	  "has a version that does not fit its fields" },
	{ "no issuer", SIGNED("020101 3000 3000" DATES NAME P256), "names no issuer" },
	{ "no subject", SIGNED("020101 3000" NAME DATES "3000" P256), "ec256 signs issues" },
	{ "an empty RDN", SIGNED("020101 3000" NAME DATES "30{3100}" P256), MALFORMED },
	{ "one date", SIGNED("020101 3000" NAME UNTIL("") NAME P256), MALFORMED },
	{ "an empty serial number", SIGNED("0200 3000" NAME DATES NAME P256), MALFORMED },
	{ "a signature of odd bits", "30{ 30{" TBS_HEAD P256 "} 3000 03{0180} }", MALFORMED },
	{ "more after the certificate", WITH_KEY(P256) "00", MALFORMED },
	{ "unique IDs", WITH_KEY(P256 "81{0001} 82{0002}"), "ec256 signs issues" },
	{ "nothing", "", MALFORMED },
	{ "no key", SIGNED(TBS_HEAD), MALFORMED },
	{ "no signature", "30{ 30{" TBS_HEAD P256 "} 3000 }", MALFORMED },
	{ "more after the signature", "30{ 30{" TBS_HEAD P256 "} 3000 03{00} 0500 }", MALFORMED },
	{ "more after the extensions", WITH_KEY(P256 "a3{3000} 0500"), MALFORMED },
	{ "two lists of extensions", WITH_KEY(P256 "a3{3000 3000}"), MALFORMED },

	{ "P-384", WITH_KEY(EC_POINT("2b81040022", "04 11[96]")), "ec384 signs issues" },
	{ "P-521", WITH_KEY(EC_POINT("2b81040023", "04 11[132]")), "ec521 signs issues" },
	{ "a compressed point", WITH_KEY(EC_POINT("2a8648ce3d030107", "02 11[32]")),
	  "has a key that is no uncompressed point" },
	{ "a key for PSS", WITH_KEY(RSA_AS("06{2a864886f70d01010a}", "00ff[256]", "03")),
	  "pss2048 signs issues" },
	{ "a key for PSS with SHA-256",
	  WITH_KEY(RSA_AS(PSS("a0{" HASH("01") "}" MGF1(HASH("01"))), "00ff[256]", "03")),
	  "pss2048 signs issues" },
	{ "a key for PSS with SHA-1", WITH_KEY(RSA_AS(PSS(""), "00ff[256]", "03")), WEAK },
	{ "P-192", WITH_KEY(EC_KEY("2a8648ce3d030101")), WEAK },
	{ "secp256k1", WITH_KEY(EC_KEY("2b8104000a")), WEAK },
	{ "no curve", WITH_KEY(EC_KEY("")), WEAK },
	{ "Ed25519", WITH_KEY("30{ 30{06{2b6570}} 03{00 11[32]} }"), WEAK },
	{ "RSA of 2048 bits", WITH_KEY(RSA_KEY("0080 11[255]", "010001")), "rsa2048 signs issues" },
	{ "RSA of 4096 bits", WITH_KEY(RSA_KEY("00ff 11[511]", "03")), "rsa4096 signs issues" },
	{ "RSA of 2047 bits", WITH_KEY(RSA_KEY("7f 11[255]", "010001")), WEAK },
	{ "RSA of 4097 bits", WITH_KEY(RSA_KEY("01 11[512]", "010001")), WEAK },
	{ "a short modulus behind zeros", WITH_KEY(RSA_KEY("00[129] ff[128]", "010001")), WEAK },
	{ "an exponent of 0", WITH_KEY(RSA_KEY("00ff[256]", "00")), WEAK },
	{ "an exponent of 1", WITH_KEY(RSA_KEY("00ff[256]", "01")), WEAK },
	{ "an exponent of 1 behind a zero", WITH_KEY(RSA_KEY("00ff[256]", "0001")), WEAK },
	{ "an exponent of 1 behind zeros", WITH_KEY(RSA_KEY("00ff[256]", "000001")), WEAK },
	{ "the largest exponent", WITH_KEY(RSA_KEY("00ff[256]", "00ff[32]")),
	  "rsa2048 signs issues" },
	{ "a huge exponent", WITH_KEY(RSA_KEY("00ff[256]", "7f[4096]")), WEAK },

	{ "not a CA", WITH(BASIC("")), "ec256 signs issues" },
	{ "cA written as false", WITH(BASIC("010100")), "ec256 signs issues" },
	{ "a CA", WITH(BASIC("0101ff")), "ec256 ca signs issues" },
	{ "path length 0", WITH(BASIC("0101ff 020100")), "ec256 ca path0 signs issues" },
	{ "path length 3", WITH(BASIC("0101ff 020103")), "ec256 ca path3 signs issues" },
	{ "path length 2^32", WITH(BASIC("0101ff 02{0100000000}")), "ec256 ca signs issues" },
	{ "a negative path length", WITH(BASIC("0101ff 0201ff")), BAD_EXTENSION },
	{ "an empty path length", WITH(BASIC("0101ff 0200")), BAD_EXTENSION },
	{ "more after the path length", WITH(BASIC("0101ff 020100 0500")), BAD_EXTENSION },

	{ "digitalSignature", WITH(USAGE("0780")), "ec256 signs" },
	{ "keyCertSign", WITH(USAGE("0204")), "ec256 issues" },
	{ "every other usage", WITH(USAGE("077b80")), "ec256" },
	{ "a usage without bits", WITH(USAGE("00")), BAD_EXTENSION },

	{ "responder", WITH(PURPOSES(DMTF("03"))), "ec256 signs issues responder" },
	{ "requester", WITH(PURPOSES(SERVER_AUTH DMTF("04"))), "ec256 signs issues requester" },
	{ "both purposes", WITH(PURPOSES(DMTF("04") DMTF("03"))),
	  "ec256 signs issues requester responder" },
	{ "a purpose below the responder's", WITH(PURPOSES(DMTF("0301"))), "ec256 signs issues" },
	{ "a purpose that is no OID", WITH(PURPOSES("0500")), BAD_EXTENSION },

	{ "identity as a purpose", WITH(PURPOSES(DMTF("02"))), "ec256 signs issues identity" },
	{ "identity in SPDM's extension", WITH(SPDM_EXT("30{ 30{" DMTF("02") "04{aa} } }")),
	  "ec256 signs issues identity" },
	{ "identity as a bare OID", WITH(SPDM_EXT(DMTF("02"))), "ec256 signs issues identity" },
	{ "a mutable certificate", WITH(SPDM_EXT("30{ 30{" DMTF("05") "} }")),
	  "ec256 signs issues" },
	{ "SPDM's extension cut short", WITH(SPDM_EXT("30{ 3005 }")), BAD_EXTENSION },

	{ "an authority's key", WITH(AKID("80{aa[20]}")), "ec256 signs issues" },
	{ "its name", WITH(AUTHORITY("30{ 06{550403} 0c{41} }")), "ec256 signs issues" },
	{ "its URI", WITH(AKID("80{aa} a1{ 86{41} } 820101")), "ec256 signs issues" },
	{ "an authority that is no SEQUENCE", WITH(EXT("551d23", "0400")), BAD_EXTENSION },
	{ "an authority's name without a value", WITH(AUTHORITY("30{ 06{550403} }")),
	  BAD_EXTENSION },
	{ "an authority's name of no form", WITH(AKID("a1{8900}")), BAD_EXTENSION },

	{ "TCG's identity purpose alone", WITH(PURPOSES("06{" DICE("6406") "}")),
	  "ec256 signs issues" },
	{ "a UEID alone", WITH(UEID("01[17]")), "ec256 signs issues" },
	{ "both", WITH(PURPOSES("06{" DICE("6406") "}") UEID("01[17]")),
	  "ec256 signs issues device" },
	{ "both, for a local identity", WITH(UEID("01[7]") PURPOSES("06{" DICE("6407") "}")),
	  "ec256 signs issues device" },
	{ "a UEID too short to be unique", WITH(PURPOSES("06{" DICE("6406") "}") UEID("01[6]")),
	  "ec256 signs issues" },
	{ "a UEID with TCG's attestation purpose",
	  WITH(PURPOSES("06{" DICE("6408") "}") UEID("01[17]")), "ec256 signs issues" },
	{ "a firmware's digest", WITH(CRITICAL(DICE("01"), FWID(SHA256, "aa[32]"))),
	  "ec256 signs issues" },
	{ "a digest of one byte", WITH(CRITICAL(DICE("01"), FWID(SHA256, "aa"))), BAD_EXTENSION },
	{ "the same of an unknown hash", WITH(CRITICAL(DICE("01"), FWID("2a03", "aa"))),
	  BAD_EXTENSION },
	{ "the same among several", WITH(CRITICAL(DICE("05"), "30{ 3000" FWID(SHA256, "aa") "}")),
	  BAD_EXTENSION },
	{ "a TcbInfo that is not critical", WITH(EXT(DICE("01"), "0500") EXT(DICE("05"), "")),
	  "ec256 signs issues" },
	{ "an unknown critical DICE extension", WITH(CRITICAL(DICE("63"), "3000")), UNKNOWN },
	{ "one below a known one", WITH(CRITICAL(DICE("0101"), "3000")), UNKNOWN },

	{ "an unknown extension", WITH(EXT("2a0304", "ff")), "ec256 signs issues" },
	{ "an unknown critical one", WITH(CRITICAL("2a0304", "0500")), UNKNOWN },
	{ "critical name constraints", WITH(PERMITTED("82{41}")), "ec256 signs issues" },
	{ "a constraint with a minimum of 0", WITH(PERMITTED("82{41} 800100")),
	  "ec256 signs issues" },
	{ "a constraint with a maximum", WITH(PERMITTED("82{41} 810101")),
	  "has a name constraint with a minimum or a maximum" },
	{ "a constraint that is no name", WITH(PERMITTED("0500")),
	  "has malformed name constraints" },
	{ "critical distribution points", WITH(CRITICAL("551d1f", "30{3000}")),
	  "ec256 signs issues" },
	{ "a critical policyMappings", WITH(CRITICAL("551d21", "3000")),
	  "has a critical policyMappings" },
	{ "an inhibitAnyPolicy that is not", WITH(EXT("551d36", "020100")), "ec256 signs issues" },
	{ "an unknown extension twice", WITH(EXT("2a03", "") EXT("2a03", "")),
	  "has an extension twice" },
	{ "a critical DICE extension", WITH(CRITICAL("678105050401", "3000")),
	  "ec256 signs issues" },
	{ "a critical neighbour of DICE", WITH(CRITICAL("678105050501", "3000")), UNKNOWN },
	{ "a critical alternative name", WITH(CRITICAL("551d11", "3000")), "ec256 signs issues" },
	{ "an extension twice", WITH(BASIC("") BASIC("0101ff")), "has an extension twice" },
	{ "an extension without a value", WITH("30{ 06{551d0e} }"), BAD_EXTENSION },
};

KUNIT_ARRAY_PARAM_DESC(x509, x509_cases, name);

static const char *x509_describe(const struct spdm_x509 *p, char *text, size_t size)
{
	static const char * const keys[] = {
		[SPDM_ECDSA] = "ec", [SPDM_RSASSA] = "rsa", [SPDM_RSAPSS] = "pss",
	};
	char path[16] = "";

	if (p->flaw)
		return p->flaw->words;
	if (p->path_len < SPDM_MAX_CERTS)
		snprintf(path, sizeof(path), " path%u", p->path_len);
	snprintf(text, size, "%s%u%s%s%s%s%s%s%s", keys[p->key.only.scheme], p->key.bits,
		 p->ca ? " ca" : "", path, p->may_sign ? " signs" : "",
		 p->may_sign_certs ? " issues" : "", p->for_requester ? " requester" : "",
		 p->for_responder ? " responder" : "",
		 p->hardware_identity ? " identity" : spdm_marks_device(p) ? " device" : "");
	return text;
}

static struct spdm_x509 *x509_read(struct kunit *test, const char *script)
{
	struct spdm_x509 *x509 = kunit_kzalloc(test, sizeof(*x509), GFP_KERNEL);
	const struct blob der = hex(test, script);

	KUNIT_ASSERT_NOT_NULL(test, x509);
	return spdm_x509_read(der.data, der.len, x509) ? x509 : NULL;
}

static void x509_reads_a_profile(struct kunit *test)
{
	const struct x509_case *row = test->param_value;
	const struct spdm_x509 *x509 = x509_read(test, row->der);
	char text[96];

	KUNIT_EXPECT_STREQ(test, x509 ? x509_describe(x509, text, sizeof(text)) : MALFORMED,
			   row->reads);
}

static void x509_finds_the_whole_key(struct kunit *test)
{
	const struct spdm_x509 *x509 = x509_read(test, WITH(BASIC("")));

	KUNIT_ASSERT_NOT_NULL(test, x509);
	EXPECT_BYTES(test, x509->spki.data, x509->spki.len, hex(test, P256));
}

#define PSS_HASHES(hash, mgf)	"a0{" HASH(hash) "}" MGF1(HASH(mgf))

/* @reads is the hash, and for PSS the mask's hash and the salt. Any other would run modprobe. */
static const struct x509_case signature_cases[] = {
	{ "RSA with SHA-224", SIGNED_WITH(PKCS1("0e"), PKCS1("0e")), "sha224" },
	{ "ECDSA with SHA3-256", SIGNED_WITH(NIST("0a"), NIST("0a")), "sha3-256" },
	{ "RSA with SHA3-512", SIGNED_WITH(NIST("10"), NIST("10")), "sha3-512" },
	{ "RSA with SHA-1", SIGNED_WITH(PKCS1("05"), PKCS1("05")), "" },
	{ "ML-DSA", SIGNED_WITH(NIST("11"), NIST("11")), "" },
	{ "SHA-1 inside only", SIGNED_WITH(PKCS1("05"), PKCS1("0b")), "" },
	{ "two good ones that differ", SIGNED_WITH(PKCS1("0c"), PKCS1("0b")), "" },
	{ "parameters that differ", SIGNED_AS("06{" PKCS1("0b") "} 0500", "06{" PKCS1("0b") "}"),
	  "" },
	{ "PSS", SIGNED_PSS(PSS_HASHES("02", "02") "a2{020130}"), "sha384 sha384 48" },
	{ "PSS with two hashes", SIGNED_PSS(PSS_HASHES("03", "01") "a3{020101}"),
	  "sha512 sha256 20" },
	{ "PSS with its defaults", SIGNED_PSS(""), "" },
	{ "PSS with SHA-1 in its mask", SIGNED_PSS("a0{" HASH("01") "}"), "" },
	{ "PSS with a negative salt", SIGNED_PSS(PSS_HASHES("01", "01") "a2{0201ff}"), "" },
	{ "PSS with another trailer", SIGNED_PSS(PSS_HASHES("01", "01") "a3{020102}"), "" },
};

KUNIT_ARRAY_PARAM_DESC(signature, signature_cases, name);

static void x509_names_the_hash(struct kunit *test)
{
	const struct x509_case *row = test->param_value;
	const struct spdm_x509 *x509 = x509_read(test, row->der);
	const struct spdm_signing *signing;
	char text[32];

	KUNIT_ASSERT_NOT_NULL(test, x509);
	signing = &x509->signing;
	strscpy(text, signing->hash ?: "");
	if (signing->hash && signing->scheme == SPDM_RSAPSS)
		snprintf(text, sizeof(text), "%s %s %d", signing->hash, signing->mgf_hash,
			 signing->salt_len);
	KUNIT_EXPECT_STREQ(test, text, row->reads);
}

#define ENDING(time)	SIGNED("020101 3000" NAME UNTIL(time) NAME P256)

static void x509_orders_dates_of_both_kinds(struct kunit *test)
{
	/* 1950 and 2049 as UTCTime, and between them 1999 and after them 2050 in four digits */
	const struct spdm_x509 *rising[] = {
		x509_read(test, ENDING("17{3530 303130313030303030305a}")),
		x509_read(test, ENDING("18{31393939 303130313030303030305a}")),
		x509_read(test, ENDING("17{3439 303130313030303030305a}")),
		x509_read(test, ENDING("18{32303530 303130313030303030305a}")),
	};
	unsigned int i, j;

	for (i = 0; i < ARRAY_SIZE(rising); i++) {
		KUNIT_ASSERT_NOT_NULL(test, rising[i]);
		for (j = 0; j <= i; j++) {
			KUNIT_EXPECT_EQ(test, spdm_x509_outlasts(rising[i], rising[j]), j < i);
			KUNIT_EXPECT_FALSE(test, spdm_x509_outlasts(rising[j], rising[i]));
		}
	}
}

static void x509_refuses_every_prefix(struct kunit *test)
{
	const struct blob der = hex(test, WITH(BASIC("0101ff 020101") USAGE("0780")));
	struct spdm_x509 *x509 = x509_read(test, WITH(""));
	size_t len;

	KUNIT_ASSERT_NOT_NULL(test, x509);
	for (len = 0; len < der.len; len++)
		KUNIT_EXPECT_FALSE(test, spdm_x509_read(blob_copy(test, der.data, len).data, len,
							x509));
}

static struct kunit_case x509_test_cases[] = {
	KUNIT_CASE_PARAM(x509_reads_a_profile, x509_gen_params),
	KUNIT_CASE(x509_finds_the_whole_key),
	KUNIT_CASE_PARAM(x509_names_the_hash, signature_gen_params),
	KUNIT_CASE(x509_orders_dates_of_both_kinds),
	KUNIT_CASE(x509_refuses_every_prefix),
	{}
};

static struct kunit_suite x509_suite = {
	.name = "spdm_x509",
	.test_cases = x509_test_cases,
};

kunit_test_suite(x509_suite);
