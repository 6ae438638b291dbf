// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's verdict on each case of spdm-drive's generator, at the seed $SEED or else 1.
 * tests/host/agreement.sh gives the same cases to the tools.
 */

#include <kunit/test.h>
#include <linux/key.h>
#include <linux/kstrtox.h>

#include "../../../lib/spdm/cert.h"
#include "../../../lib/spdm/internal.h"
#include "../rig/cases.h"
#include "../rig/rig.h"

/* A parameter is a case's index plus one. */
static const void *agreement_gen_params(const void *prev, char *desc)
{
	const char *name = rig_case_name((uintptr_t)prev);

	if (!name)
		return NULL;
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s", name);
	return (const void *)((uintptr_t)prev + 1);
}

/* As "spdmctl trust add" does it. The kernel may refuse a flawed root, and log why. */
static void agreement_trust(struct key *roots, const struct rig_bytes *der)
{
	struct key *key;

	shim.may_log = true;
	key = spdm_key_add(roots, NULL, der->data, der->len, 0);
	shim.may_log = false;
	if (!IS_ERR(key))
		key_put(key);
}

/* Leaves @conn as GET_DIGESTS would, and @raw as GET_CERTIFICATE would. */
static void agreement_receive(struct spdm_conn *conn, const struct rig_case *made,
			      struct spdm_buf *raw)
{
	conn->slots = BIT(0);
	conn->hash = spdm_selected_alg(&spdm_hash_algs, U32_MAX, BIT(0));
	conn->asym = spdm_selected_alg(&spdm_asym_algs, U32_MAX,
				       spdm_alg_bit(&spdm_asym_algs, made->asym));
	shim_require(!spdm_start_hashing(conn));

	shim_require(!spdm_buf_append(raw, conn->digests[0], sizeof(__le32) + conn->hash->size));
	shim_require(!spdm_buf_append(raw, made->certificates.data, made->certificates.len));
	put_unaligned_le32(raw->len, raw->data);
	spdm_digest(conn, made->root.data, made->root.len, raw->data + sizeof(__le32));
	spdm_digest(conn, raw->data, raw->len, conn->digests[0]);
}

static void agreement_check(struct kunit *test, const struct rig_case *made, struct key *roots)
{
	struct spdm_buf raw __free(spdm_buf) = {};
	struct spdm_transport transport = {};
	struct spdm_quirks quirks = {};
	struct spdm_conn *conn __free(spdm_conn_free) = spdm_conn_alloc(&transport, &quirks);
	struct spdm_chain *chain __free(spdm_chain_put) = NULL;

	agreement_receive(conn, made, &raw);
	chain = spdm_chain_validate(conn, 0, &raw, roots);
	if (IS_ERR(chain)) {
		KUNIT_EXPECT_TRUE_MSG(test, made->verdicts & (RIG_BAD_CHAIN | RIG_TOO_LONG),
				      "refused: %s", transport.error.detail);
		KUNIT_EXPECT_EQ(test, transport.error.reason, made->verdicts & RIG_TOO_LONG ?
				SPDM_TOO_MANY_CERTIFICATES : SPDM_BAD_CHAIN);
	} else if (!chain->root) {
		KUNIT_EXPECT_TRUE_MSG(test, made->verdicts & RIG_UNANCHORED, "unanchored");
	} else {
		KUNIT_EXPECT_TRUE_MSG(test, made->verdicts & RIG_ANCHORED, "anchored");
		KUNIT_EXPECT_MEMEQ_MSG(test, chain->identity, made->identity, RIG_IDENTITY_SIZE,
				       "another identity");
		KUNIT_EXPECT_MEMEQ_MSG(test, chain->device_identity, made->device_identity,
				       RIG_IDENTITY_SIZE, "another device identity");
	}
}

static void kernel(struct kunit *test)
{
	struct rig_case made;
	unsigned int seed, i;
	struct key *roots;

	KUNIT_ASSERT_EQ_MSG(test, kstrtouint(libc_getenv("SEED") ?: "1", 10, &seed), 0,
			    "$SEED is not a number");
	rig_case_generate((uintptr_t)test->param_value - 1, seed, &made);
	roots = rig_keyring(NULL, 0);
	for (i = 0; i < RIG_CASE_ANCHORS && made.anchors[i].len; i++)
		agreement_trust(roots, &made.anchors[i]);
	agreement_check(test, &made, roots);
	key_put(roots);
	libc_free(made.certificates.data);
}

static struct kunit_case agreement_test_cases[] = {
	KUNIT_CASE_PARAM(kernel, agreement_gen_params),
	{}
};

static struct kunit_suite agreement_suite = {
	.name = "rig_agreement",
	.test_cases = agreement_test_cases,
};

kunit_test_suite(agreement_suite);
