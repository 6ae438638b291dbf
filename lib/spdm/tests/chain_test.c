// SPDX-License-Identifier: GPL-2.0
/*
 * Real certificates put together in valid and invalid ways, by a device whose
 * DIGESTS agrees with the result. And a report from real hardware.
 */

#include <linux/base64.h>
#include <linux/key.h>

#include "../der.h"
#include "mock.h"

static const struct recording_file chain_genuine = { "own", "spdm12-p256-sha256" };
/* Its maker has the same name, and other keys. */
static const struct recording_file chain_lookalike = { "own", "spdm11-p256-sha256-reversed" };

/* The root, the CA and the leaf */
#define CHAIN_CERTS	3

static struct mock *chain_fetch(struct kunit *test, const struct recording_file *file,
				struct blob *certs)
{
	struct mock *mock = mock_create(recording_load(test, file));
	struct bytecursor c;
	unsigned int i;

	ASSERT_OK(mock, mock_play_until(mock, SPDM_CHALLENGE));
	c = bytecursor(mock->conn->portions.data, mock->conn->portions.len);
	cursor_take(&c, sizeof(__le32) + mock->conn->hash->size);
	for (i = 0; i < CHAIN_CERTS; i++) {
		const struct bytecursor der = der_take_whole(&c, DER_SEQUENCE);

		certs[i] = blob_copy(test, der.data, der.len);
	}
	KUNIT_ASSERT_TRUE(test, der_done(&c));
	return mock;
}

/*
 * In @certs, R, C and L are the genuine root, CA and leaf, and r, c and l the
 * lookalike's. "~" flips a bit in the signature of the one before, "^" in its
 * serial number, "!" in its key, and "." is a stray byte. RootHash is of @hashed, and the
 * keyring holds @trusted. @result is "anchored", "unanchored", or ends the detail.
 */
static const struct chain_case {
	const char *name;
	const char *certs;
	char hashed;
	char trusted;
	const char *result;
} chain_cases[] = {
	{ "whole", "RCL", 'R', 'R', "anchored" },
	{ "without its root", "CL", 'R', 'R', "anchored" },
	{ "a trusted CA", "RCL", 'R', 'C', "anchored" },
	{ "the leaf alone under a trusted CA", "L", 'R', 'C', "anchored" },
	{ "the root sixteen certificates away", "RRRRRRRRRRRRRRCL", 'R', 'R', "anchored" },
	{ "a trusted leaf is no root", "RCL", 'R', 'L', "unanchored" },
	{ "the leaf alone under a trusted root", "L", 'R', 'R', "unanchored" },
	{ "a lookalike", "rcl", 'r', 'R', "unanchored" },
	{ "a lookalike with the genuine RootHash", "cl", 'R', 'R', "unanchored" },
	{ "the root before a lookalike", "Rcl", 'R', 'R', "not signed by the one before it" },
	{ "a lookalike's leaf", "RCl", 'R', 'R', "not signed by the one before it" },
	{ "the CA left out", "RL", 'R', 'R', "names another issuer" },
	{ "leaf first", "LCR", 'R', 'R', "is a CA, which a leaf may not be" },
	{ "no leaf", "RC", 'R', 'R', "is a CA, which a leaf may not be" },
	{ "a leaf as issuer", "RCLL", 'R', 'R', "is not a CA" },
	{ "a flip in the root's signature", "R~CL", 'R', 'R', "has a bad self-signature" },
	{ "the same in an unknown root", "R~CL", 'R', 'r', "has a bad self-signature" },
	{ "a lookalike above the path", "rCL", 'r', 'R', "not signed by the one before it" },
	{ "a genuine CA above a lookalike", "Ccl", 'R', 'R', "names another issuer" },
	{ "a genuine leaf above the path", "CLCL", 'R', 'R', "is not a CA" },
	{ "a flip in the CA's signature", "RC~L", 'R', 'R', "not signed by the one before it" },
	{ "the same without the root", "C~L", 'R', 'R', "unanchored" },
	{ "a flip in the CA", "RC^L", 'R', 'R', "not signed by the one before it" },
	{ "a CA whose key is off the curve", "C!L", 'R', 'R', "not signed by the one before it" },
	{ "a flip in the leaf's signature", "RCL~", 'R', 'R', "not signed by the one before it" },
	{ "a flip in the leaf", "RCL^", 'R', 'R', "not signed by the one before it" },
	{ "RootHash of another root", "RCL", 'r', 'R', "is not the root that RootHash names" },
	{ "a byte after the leaf", "RCL.", 'R', 'R', "is malformed" },
	{ "no certificates", "", 'R', 'R', "has a wrong length" },
	{ "seventeen certificates", "RRRRRRRRRRRRRRRCL", 'R', 'R', "has over 16 certificates" },
};

KUNIT_ARRAY_PARAM_DESC(chain, chain_cases, name);

/* Within the serial number of a certificate of version 3 and over 255 bytes */
#define CHAIN_SERIAL_AT	15

static const struct blob *chain_cert(const struct blob *certs, char letter)
{
	static const char letters[] = "RCLrcl";

	return &certs[strchr(letters, letter) - letters];
}

/* The first byte of a P-256 key's x */
static u8 *chain_key_of(struct kunit *test, u8 *der, size_t len)
{
	static const u8 before[] = { ASN1_BTS, 66, 0, 4 };

	for (; len > sizeof(before); der++, len--)
		if (!memcmp(der, before, sizeof(before)))
			break;
	KUNIT_ASSERT_GT(test, len, sizeof(before));
	return der + sizeof(before);
}

static struct blob chain_spell(struct kunit *test, const struct blob *certs, const char *letters)
{
	struct blob der = {};
	size_t last = 0;

	for (; *letters; letters++) {
		if (*letters == '~') {
			der.data[der.len - 1] ^= 1;
		} else if (*letters == '^') {
			der.data[last + CHAIN_SERIAL_AT] ^= 1;
		} else if (*letters == '!') {
			*chain_key_of(test, der.data + last, der.len - last) ^= 1;
		} else {
			last = der.len;
			der = blob_join(test, der, *letters == '.' ? hex(test, "00") :
					*chain_cert(certs, *letters));
		}
	}
	return der;
}

/* With @whole the keyring keeps the certificate, and otherwise what bare keyctl leaves of it. */
static struct key *chain_keyring(struct kunit *test, const struct blob *root, bool whole)
{
	struct key *keyring = mock_keyring(test, whole ? NULL : root), *key;

	if (!whole)
		return keyring;
	key = spdm_key_add(keyring, NULL, root->data, root->len, KEY_POS_ALL);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, key);
	key_put(key);
	return keyring;
}

static void chain_judge(struct kunit *test, bool whole)
{
	const struct chain_case *row = test->param_value;
	struct blob certs[2 * CHAIN_CERTS];
	struct mock *mock = chain_fetch(test, &chain_genuine, certs);
	const char *result = mock->transport.error.detail;
	struct blob raw;
	int ret;

	chain_fetch(test, &chain_lookalike, certs + CHAIN_CERTS);
	mock->roots = chain_keyring(test, chain_cert(certs, row->trusted), whole);

	/* Cached results for the genuine chain must not validate another chain. */
	raw = mock_chain_structure(mock, certs[0], chain_spell(test, certs, "RCL"));
	ASSERT_OK(mock, mock_take_chain(mock, raw));

	raw = mock_chain_structure(mock, *chain_cert(certs, row->hashed),
				   chain_spell(test, certs, row->certs));
	ret = mock_take_chain(mock, raw);
	if (ret) {
		KUNIT_EXPECT_EQ(test, ret, -EKEYREJECTED);
		result += strlen(result) - min(strlen(result), strlen(row->result));
	} else {
		result = mock->conn->chain->root ? "anchored" : "unanchored";
	}
	KUNIT_EXPECT_STREQ_MSG(test, result, row->result, "%s", mock->transport.error.detail);
}

static void chain_is_judged(struct kunit *test)
{
	chain_judge(test, true);
	chain_judge(test, false);
}

static void chain_must_have_its_own_length(struct kunit *test)
{
	struct blob certs[CHAIN_CERTS], raw;
	struct mock *mock = chain_fetch(test, &chain_genuine, certs);

	mock->roots = mock_keyring(test, NULL);
	raw = mock_chain_structure(mock, certs[0], chain_spell(test, certs, "RCL"));
	raw.data[2] = 0xff;
	EXPECT_OUTCOME(mock, mock_take_chain(mock, raw), "none");

	/* 1.4 has given those reserved bytes to Length. */
	mock->conn->version = SPDM_V14;
	EXPECT_OUTCOME(mock, mock_take_chain(mock, raw), "bad-chain");
	put_unaligned_le32(raw.len - 1, raw.data);
	EXPECT_OUTCOME(mock, mock_take_chain(mock, raw), "bad-chain");
}

static void chain_must_fit_the_negotiated_algorithm(struct kunit *test)
{
	struct blob certs[CHAIN_CERTS];
	struct mock *mock = NEGOTIATED(test, .p384 = true);

	chain_fetch(test, &chain_genuine, certs);
	mock->roots = mock_keyring(test, NULL);
	EXPECT_OUTCOME(mock, mock_take_chain(mock, mock_chain_structure(mock, certs[0], certs[2])),
		       "bad-chain");
	KUNIT_EXPECT_NOT_NULL(test, strstr(mock->transport.error.detail, "negotiated algorithm"));
}

#define LAYER(digit)	"30{ 31{ 30{ 06{550403} 0c{4c6179657220" digit "} } } }"
#define SINCE_1970	"30{ 18{31393730303130313030303030305a} 17{3439313233313233353935395a} }"
#define ECDSA_SHA256	"30{ 06{2a8648ce3d040302} }"
#define LONE_LEAF(signature)								\
	"30{ 30{ a0{020102} 020101" ECDSA_SHA256 LAYER("30") SINCE_1970 LAYER("31")	\
	"30{ 30{ 06{2a8648ce3d0201} 06{2a8648ce3d030107} } 03{00 04 11[64]} } }"	\
	ECDSA_SHA256 "03{00" signature "} }"

/* A lone leaf's signature is verified only if it has issued itself. */
static const struct script_case leaf_cases[] = {
	{ "a GeneralizedTime before 2050", "none", LONE_LEAF("30{ 020101 020101 }") },
	{ "a signature of zeros", "bad-chain", LONE_LEAF("00[8]") },
};

KUNIT_ARRAY_PARAM_DESC(leaf, leaf_cases, name);

static void chain_of_one_leaf(struct kunit *test)
{
	const struct script_case *row = test->param_value;
	const struct blob leaf = hex(test, row->script);
	struct mock *mock = NEGOTIATED(test);

	mock->roots = mock_keyring(test, NULL);
	EXPECT_OUTCOME(mock, mock_take_chain(mock, mock_chain_structure(mock, leaf, leaf)),
		       row->outcome);
}

/* The certificates of a PEM file in reverse order. @last receives the file's last. */
static struct blob chain_from_pem(struct kunit *test, char *pem, struct blob *last)
{
	struct blob der = blob_copy(test, pem, strlen(pem)), certs = {};
	char *line;
	int len;

	der.len = 0;
	while ((line = strsep(&pem, "\r\n"))) {
		if (strstarts(line, "-----END")) {
			*last = blob_copy(test, der.data, der.len);
			certs = blob_join(test, der, certs);
			der.len = 0;
		} else if (*line != '-') {
			len = base64_decode(line, strlen(line), der.data + der.len);
			KUNIT_ASSERT_GE(test, len, 0);
			der.len += len;
		}
	}
	return certs;
}

#define NVIDIA_REQ_SIZE	37
#define NVIDIA_BLOCKS	64

/* Before 1.2 the signature leaves out the VCA, so any that selects its algorithms will do. */
static void chain_and_report_of_real_hardware(struct kunit *test)
{
	char *pem = vector_read_text(test, "shared/nvidia/hopperCertChain.txt");
	char *text = vector_read_text(test, "shared/nvidia/hopperAttestationReport.txt");
	struct blob report = hex(test, text);
	struct recording_line lines[] = {
		{ ">", "", { report.data, NVIDIA_REQ_SIZE } },
		{ "<", "", { report.data + NVIDIA_REQ_SIZE, report.len - NVIDIA_REQ_SIZE } },
	};
	const struct recording rec = { test, NULL, lines, ARRAY_SIZE(lines) };
	struct mock *mock = NEGOTIATED(test, SPDM_V11, .p384 = true);
	struct spdm_conn *conn = mock->conn;
	struct spdm_measurement m;
	struct bytecursor record;
	unsigned int blocks = 0;
	struct blob root, certs;

	certs = chain_from_pem(test, pem, &root);
	mock->roots = mock_keyring(test, &root);
	ASSERT_OK(mock, mock_take_chain(mock, mock_chain_structure(mock, root, certs)));
	KUNIT_EXPECT_EQ(test, conn->chain->nr_certs, 5);
	KUNIT_EXPECT_NOT_NULL(test, conn->chain->root);

	mock->rec = &rec;
	mock->next = 0;
	ASSERT_OK(mock, mock_step(mock));
	EXPECT_BYTES(test, conn->signed_l1.data, conn->signed_l1.len, report);
	for (record = bytecursor(conn->record.data, conn->record.len);
	     spdm_next_measurement(&record, &m); blocks++)
		KUNIT_EXPECT_EQ(test, m.len, SHA384_DIGEST_SIZE);
	KUNIT_EXPECT_EQ(test, blocks, NVIDIA_BLOCKS);

	/* In the opaque data, where this device keeps its versions */
	report.data[report.len - conn->asym->size - 1] ^= 1;
	mock->next = 0;
	EXPECT_OUTCOME(mock, mock_step(mock), "bad-signature");
}

static struct kunit_case chain_test_cases[] = {
	KUNIT_CASE_PARAM(chain_is_judged, chain_gen_params),
	KUNIT_CASE(chain_must_have_its_own_length),
	KUNIT_CASE(chain_must_fit_the_negotiated_algorithm),
	KUNIT_CASE_PARAM(chain_of_one_leaf, leaf_gen_params),
	KUNIT_CASE_SLOW(chain_and_report_of_real_hardware),
	{}
};

static struct kunit_suite chain_suite = {
	.name = "spdm_chain",
	.test_cases = chain_test_cases,
};

kunit_test_suite(chain_suite);
