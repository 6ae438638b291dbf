// SPDX-License-Identifier: GPL-2.0
/* Drives with valid keys that get one thing wrong, so that exactly one check refuses them. */

#include <crypto/sha2.h>
#include <kunit/test.h>
#include <linux/key.h>

#include "../../../lib/spdm/cert.h"
#include "../../../lib/spdm/der.h"
#include "../../../lib/spdm/wire.h"
#include "../rig/rig.h"

#define TO(request)	SPDM_RESPONSE_TO(SPDM_##request)

/*
 * The drive has @options. Once attested, it XORs @flip into byte @at of each response
 * with @code, before it signs or seals that. The host's error then has @detail.
 */
static const struct check_case {
	const char *options;
	const char *detail;
	u8 code;
	u8 at;
	u8 flip;
} check_cases[] = {
	{ "fault=unoffered-algorithm", "selects what was not offered" },
	{ "version=1.4", "not offered: 0x20 of type 2", TO(NEGOTIATE_ALGORITHMS), 38, 0x28 },
	{ "version=1.4", "not offered: 0x28 of type 2", TO(NEGOTIATE_ALGORITHMS), 38, 0x20 },
	{ "hash=sha384", "not offered: 0x10 and 0x1", TO(NEGOTIATE_ALGORITHMS), 16, 0x03 },
	{ "version=1.2", "lacks the opaque data format", TO(NEGOTIATE_ALGORITHMS), 7, 0x02 },
	{ "fault=wrong-digest", "does not match DIGESTS" },
	{ "fault=no-cert-sign", "lacks the keyCertSign usage" },
	{ "fault=no-digital-signature", "lacks the digitalSignature usage" },
	{ "fault=requester-purpose", "for an SPDM requester only" },
	{ "fault=path-too-long", "exceeds a path length constraint" },
	{ "fault=sha1-certificate", "weak or unsupported algorithm" },
	{ "version=1.1,fault=wrong-chain-hash", "has the hash of another chain" },
	{ "version=1.1,fault=wrong-slot", "CHALLENGE_AUTH has another slot" },
	{ "measurements=none,fault=wrong-context", "CHALLENGE_AUTH has another slot or context" },
	{ "fault=wrong-slot", "MEASUREMENTS has another slot" },
	{ "fault=wrong-context", "MEASUREMENTS has another slot or context" },
	{ "version=1.2,fault=reversed-signature", "the signature is not by the key" },
	{ "fault=forged-key-exchange", "the signature is not by the key" },
	{ "fault=bad-verify-data", "does not have the session's keys" },
	{ "clear-handshake=yes,fault=bad-verify-data", "does not have the session's keys" },
	{ "psk=00", "does not have the same PSK" },
	{ "fault=wrong-finish-kind", "FINISH was answered with code" },
	{ "fault=wrong-command-echo", "holds no status for the command" },
	{ "mutual=encapsulated", "malformed encapsulated request", TO(GET_ENCAPSULATED_REQUEST), 5,
	  SPDM_GET_DIGESTS ^ SPDM_CHALLENGE },
	{ "key-update=yes", "malformed KEY_UPDATE_ACK", TO(KEY_UPDATE), 3, 0x01 },
};

static void check_describe(const struct check_case *row, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s: %s", row->options, row->detail);
}

KUNIT_ARRAY_PARAM(check, check_cases, check_describe);

static const struct check_case *check_pending;

static void check_tamper(struct rig_bytes *response, size_t room)
{
	if (room && response->data[1] == check_pending->code)
		response->data[check_pending->at] ^= check_pending->flip;
}

/* The host has a PSK and a key of its own, and uses them where the drive asks. */
static void check_begin(struct rig *rig, struct rig_profile *profile, const char *options)
{
	*profile = (struct rig_profile){ "check", .options = options, .psk = true, .mutual = true };
	rig_begin(rig, profile, rig_live_wire);
	rig->drive = rig_create_drive(profile);
}

#define EXPECT_DETAIL(test, rig, ret, text) do {					\
	const int _ret = (ret);								\
	const char *_detail = _ret ? (rig)->link.spdm.error.detail : "accepted";	\
											\
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(_detail, text), "%s", _detail);		\
} while (0)

static void check_refuses_one_wrong_field(struct kunit *test)
{
	const struct check_case *row = test->param_value;
	struct rig_profile profile;
	struct rig rig;

	check_begin(&rig, &profile, row->options);
	check_pending = row;
	if (row->code) {
		KUNIT_EXPECT_EQ(test, rig_run(&rig, RIG_OPEN), 0);
		drive_tamper = check_tamper;
	}
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_DONE), row->detail);
	drive_tamper = NULL;
	rig_end(&rig);
}

static void check_swap_drive(struct rig *rig, const char *options)
{
	drive_destroy(rig->drive);
	rig->drive = drive_create(options, 1);
}

static void check_binds_a_session_to_the_attested_chain(struct kunit *test)
{
	struct rig_profile profile;
	struct rig rig;

	check_begin(&rig, &profile, "psk=70736b,measurements=none");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN), "accepted");
	check_swap_drive(&rig, "psk=70736b,measurements=none,identity=other");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_DONE), "no longer has the chain");
	rig_end(&rig);
}

/* A PSK says nothing of the key, so a copy of the chain would do without this. */
static void check_has_the_key_sign_in_a_psk_session(struct kunit *test)
{
	struct rig_profile profile;
	struct rig rig;

	check_begin(&rig, &profile, "psk=70736b");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN), "accepted");
	check_swap_drive(&rig, "psk=70736b,fault=forged");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN + 1), "the signature is not by the key");
	rig_end(&rig);
}

static void check_fetches_a_chain_that_is_not_the_held_one(struct kunit *test)
{
	u8 first[SHA256_DIGEST_SIZE];
	struct rig_profile profile;
	struct rig rig;

	check_begin(&rig, &profile, "");
	KUNIT_ASSERT_EQ(test, rig_run(&rig, RIG_ATTEST_AGAIN), 0);
	memcpy(first, rig.evidence->chain->identity, sizeof(first));
	check_swap_drive(&rig, "identity=other");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN), "accepted");
	KUNIT_EXPECT_MEMNEQ(test, &first[0], &rig.evidence->chain->identity[0], sizeof(first));
	rig_end(&rig);
}

static void check_lie_in_digests(struct rig *rig, const struct secproto_cmd *cmd)
{
	u8 *response = cmd->buf;

	if (!cmd->send && response[1] == TO(GET_DIGESTS))
		memcpy(response + 4 + SHA256_DIGEST_SIZE, rig->evidence->chain->digest,
		       SHA256_DIGEST_SIZE);
}

static enum secproto_status check_lying_wire(struct rig *rig, const struct secproto_cmd *cmd,
					     size_t *len)
{
	const enum secproto_status status = rig_live_wire(rig, cmd, len);

	check_lie_in_digests(rig, cmd);
	return status;
}

#define TWO_SLOTS	"hash=sha256,multi-key=yes,maker=other,slot1=bench"

static int check_ask_slot_0(struct rig *rig)
{
	const struct spdm_attest_args args = {
		rig_roots, &rig->quirks, .also_holds = rig->evidence, .skip_slots = (u8)~BIT(0),
	};
	struct spdm_evidence *old __free(spdm_evidence_put) = spdm_attest(&rig->link.spdm, &args);

	return PTR_ERR_OR_ZERO(old);
}

/* Else an interposer could show its own chain in slot 1, and relay the proof for slot 0. */
static void check_has_the_old_slot_sign_for_the_new(struct kunit *test)
{
	struct rig_profile profile;
	struct rig rig;

	check_begin(&rig, &profile, TWO_SLOTS);
	KUNIT_ASSERT_EQ(test, rig_run(&rig, RIG_ATTEST_AGAIN), 0);
	KUNIT_EXPECT_EQ(test, rig.evidence->slot, 1);
	EXPECT_DETAIL(test, &rig, check_ask_slot_0(&rig), "accepted");

	check_swap_drive(&rig, TWO_SLOTS ",identity=other");
	EXPECT_DETAIL(test, &rig, check_ask_slot_0(&rig), "slot 1 does not hold the same chain");
	rig.wire = check_lying_wire;
	EXPECT_DETAIL(test, &rig, check_ask_slot_0(&rig), "the signature is not by the key");
	rig_end(&rig);
}

/* Each certificate in turn, and the root also where the chain leaves it out. */
static void check_consults_the_blacklist(struct kunit *test)
{
	const struct spdm_x509 *leaf;
	u8 digest[SHA256_DIGEST_SIZE];
	struct spdm_evidence *whole;
	struct rig_profile profile;
	struct rig rig;
	unsigned int i;

	check_begin(&rig, &profile, "");
	KUNIT_ASSERT_EQ(test, rig_run(&rig, RIG_ATTEST_AGAIN), 0);
	whole = spdm_evidence_get(rig.evidence);
	leaf = spdm_chain_leaf(whole->chain);

	for (i = 0; i <= whole->chain->nr_certs; i++) {
		const struct spdm_cert *cert = whole->chain->certs[i % whole->chain->nr_certs];

		if (i == whole->chain->nr_certs)
			check_swap_drive(&rig, "fault=no-root");
		shim.blacklisted = cert->digest;
		shim.blacklisted_size = cert->digest_size;
		EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN), "is blacklisted");
	}

	/* As later series of the kernel list it */
	sha256(leaf->tbs.data, leaf->tbs.len, digest);
	shim.blacklisted = digest;
	shim.blacklisted_size = sizeof(digest);
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN), "is blacklisted");
	shim.blacklisted = NULL;
	spdm_evidence_put(whole);
	rig_end(&rig);
}

/* The last certificate of @der, and the one before it. */
static struct bytecursor check_last_two(const struct rig_bytes *der, struct bytecursor *issuer)
{
	struct bytecursor certs = bytecursor(der->data, der->len), last = {};

	while (cursor_left(&certs)) {
		*issuer = last;
		last = der_take_whole(&certs, DER_SEQUENCE);
	}
	return last;
}

static const struct check_case root_cases[] = {
	{ "fault=none", "anchored" },
	{ "fault=wrong-issuer-name", "unanchored" },
	{ "fault=issuer-not-ca", "unanchored" },
	{ "fault=rsa1024-issuer", "unanchored" },
};

KUNIT_ARRAY_PARAM(root, root_cases, check_describe);

/* The drive shows its leaf alone, so only what the keyring knows of the issuer can count. */
static void check_judges_a_trusted_issuer(struct kunit *test)
{
	const struct check_case *row = test->param_value;
	struct security *drive = drive_create(row->options, 1);
	const struct rig_bytes der = drive_certificates(drive);
	struct rig_profile profile;
	struct bytecursor issuer;
	char options[64];
	struct key *roots;
	bool anchored;
	struct rig rig;

	check_last_two(&der, &issuer);
	roots = rig_keyring(issuer.data, issuer.len);
	snprintf(options, sizeof(options), "%s,fault=leaf-only", row->options);
	check_begin(&rig, &profile, options);
	swap(roots, rig_roots);
	KUNIT_EXPECT_EQ(test, rig_run(&rig, RIG_ATTEST_AGAIN), 0);
	swap(roots, rig_roots);
	anchored = rig.evidence && rig.evidence->chain->root;
	KUNIT_EXPECT_STREQ(test, anchored ? "anchored" : "unanchored", row->detail);

	rig_end(&rig);
	key_put(roots);
	libc_free(der.data);
	drive_destroy(drive);
}

/* There are more of them than the table has buckets. */
static void check_tells_remembered_certificates_apart(struct kunit *test)
{
	struct security *drive = drive_create("", 1);
	const struct rig_bytes der = drive_certificates(drive);
	struct bytecursor issuer, leaf = check_last_two(&der, &issuer);
	struct spdm_cert *certs[U8_MAX];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(certs); i++) {
		der.data[der.len - 1] = i;
		certs[i] = spdm_cert_get(leaf.data, leaf.len);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, certs[i]);
		KUNIT_EXPECT_MEMEQ(test, &certs[i]->der[0], leaf.data, leaf.len);
	}
	while (i--)
		spdm_cert_put(certs[i]);
	libc_free(der.data);
	drive_destroy(drive);
}

/* The rig itself ends the process if the host takes more than it may. */
static void check_bounds_the_memory_for_the_largest_measurements(struct kunit *test)
{
	struct rig_profile profile;
	struct rig rig;

	check_begin(&rig, &profile, "raw-size=1047000,transfer-size=4608");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN), "accepted");
	KUNIT_EXPECT_GT(test, shim.most_held - rig.held, SPDM_MAX_MESSAGE_SIZE);
	KUNIT_EXPECT_LT(test, shim.held - rig.held, 3 * SZ_1M);
	if (test->status != KUNIT_FAILURE)
		snprintf(test->status_comment, sizeof(test->status_comment),
			 "%zu KiB at most, and %zu KiB are kept",
			 (shim.most_held - rig.held) / SZ_1K, (shim.held - rig.held) / SZ_1K);
	rig_end(&rig);
}

/* All that a second drive of a maker adds is less than one buffer for a message. */
static void check_keeps_no_message_and_no_second_copy_of_a_ca(struct kunit *test)
{
	struct spdm_evidence *first;
	struct rig_profile profile;
	struct rig rig;
	size_t before;

	check_begin(&rig, &profile, "identity=first,chain-depth=8");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_ATTEST_AGAIN), "accepted");
	first = spdm_evidence_get(rig.evidence);
	before = shim.held;
	check_swap_drive(&rig, "identity=second,chain-depth=8");
	EXPECT_DETAIL(test, &rig, rig_run(&rig, RIG_OPEN), "accepted");
	KUNIT_EXPECT_GT(test, shim.held, before);
	KUNIT_EXPECT_LT(test, shim.held, before + SZ_4K);
	spdm_evidence_put(first);
	rig_end(&rig);
}

static struct kunit_case check_test_cases[] = {
	KUNIT_CASE_PARAM(check_refuses_one_wrong_field, check_gen_params),
	KUNIT_CASE(check_binds_a_session_to_the_attested_chain),
	KUNIT_CASE(check_has_the_key_sign_in_a_psk_session),
	KUNIT_CASE(check_fetches_a_chain_that_is_not_the_held_one),
	KUNIT_CASE(check_has_the_old_slot_sign_for_the_new),
	KUNIT_CASE(check_consults_the_blacklist),
	KUNIT_CASE_PARAM(check_judges_a_trusted_issuer, root_gen_params),
	KUNIT_CASE(check_tells_remembered_certificates_apart),
	KUNIT_CASE(check_bounds_the_memory_for_the_largest_measurements),
	KUNIT_CASE(check_keeps_no_message_and_no_second_copy_of_a_ca),
	{}
};

static struct kunit_suite check_suite = {
	.name = "rig_checks",
	.test_cases = check_test_cases,
};

kunit_test_suite(check_suite);
