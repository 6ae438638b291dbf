// SPDX-License-Identifier: GPL-2.0
/*
 * Certificates and their extensions, through our reader, the keyring and path
 * validation. The input is a byte of flags, and then certificates or else one list of
 * extensions. The device's DIGESTS agrees with whatever that makes.
 */

#include <keys/asymmetric-type.h>
#include <linux/key.h>
#include <linux/string.h>

#include "../../../lib/spdm/cert.h"
#include "../../../lib/spdm/der.h"
#include "target.h"

#define CHAIN_NO_CRYPTO		BIT(0)
#define CHAIN_TRUST_FIRST	BIT(1)
#define CHAIN_EXTENSIONS	BIT(2)
#define CHAIN_RSA		BIT(3)
#define CHAIN_BARE_ROOT		BIT(4)
#define CHAIN_IN_ISSUER		BIT(5)

/* Of each certificate's fields, those before the extensions */
#define CHAIN_PLAIN_FIELDS	7

static struct rig_bytes chain_genuine;

/* Finds the fields of a certificate that spdm-drive has made, and what follows them. */
static struct bytecursor chain_split(struct bytecursor *certs, struct bytecursor *extensions,
				     struct bytecursor *signature)
{
	struct bytecursor tbs, rest;
	unsigned int i;

	*signature = der_take(certs, DER_SEQUENCE);
	tbs = der_take(signature, DER_SEQUENCE);
	*signature = cursor_slice(signature, cursor_left(signature));
	rest = tbs;
	for (i = 0; i < CHAIN_PLAIN_FIELDS; i++)
		der_take(&rest, rest.data[rest.pos]);
	tbs.len = rest.pos;
	rest = der_take(&rest, DER_EXPLICIT(3));
	*extensions = der_take(&rest, DER_SEQUENCE);
	return tbs;
}

static void chain_put(struct spdm_buf *to, const void *data, size_t len)
{
	shim_require(!spdm_buf_append(to, data, len));
}

static void chain_put_header(struct spdm_buf *to, u8 tag, size_t len)
{
	const u8 header[] = { tag, 0x82, len >> 8, len };

	chain_put(to, header, sizeof(header));
}

/*
 * The genuine chain with @list in its leaf, or in that one's issuer, so that a mutation need
 * not fix up four lengths.
 */
static void chain_put_extensions(struct spdm_buf *to, struct bytecursor list, bool in_issuer)
{
	struct bytecursor certs = bytecursor(chain_genuine.data, chain_genuine.len);
	struct bytecursor fields, extensions, signature, ahead;
	size_t start;

	do {
		start = certs.pos;
		fields = chain_split(&certs, &extensions, &signature);
		ahead = certs;
		if (in_issuer)
			der_take(&ahead, DER_SEQUENCE);
	} while (cursor_left(&ahead));

	chain_put(to, certs.data, start);
	chain_put_header(to, DER_SEQUENCE, 12 + fields.len + list.len + signature.len);
	chain_put_header(to, DER_SEQUENCE, 8 + fields.len + list.len);
	chain_put(to, fields.data, fields.len);
	chain_put_header(to, DER_EXPLICIT(3), 4 + list.len);
	chain_put_header(to, DER_SEQUENCE, list.len);
	chain_put(to, list.data, list.len);
	chain_put(to, signature.data, signature.len);
	chain_put(to, certs.data + certs.pos, cursor_left(&certs));
}

/* Adds @der to @keyring as bare keyctl does. The kernel's own parser may log about it. */
static struct key *chain_add_bare(struct key *keyring, struct bytecursor der)
{
	key_ref_t key;

	shim.may_log = true;
	key = key_create_or_update(make_key_ref(keyring, true), "asymmetric", NULL, der.data,
				   der.len, 0, 0);
	shim.may_log = false;
	return IS_ERR(key) ? ERR_CAST(key) : key_ref_to_ptr(key);
}

/* A leaf must get its key, and where the kernel's own parser takes it too, the same one. */
static void chain_check_key(const struct spdm_chain *chain)
{
	struct key *keyring = rig_keyring(NULL, 0);
	struct key *ours = spdm_key_add(keyring, NULL, chain->leaf, chain->leaf_len, 0);
	struct key *bare = chain_add_bare(keyring, bytecursor(chain->leaf, chain->leaf_len));
	const struct public_key *one, *other;

	shim_require(!IS_ERR(ours));
	if (!IS_ERR(bare)) {
		one = asymmetric_key_public_key(ours);
		other = asymmetric_key_public_key(bare);
		shim_require(one->keylen == other->keylen);
		shim_require(!memcmp(one->key, other->key, one->keylen));
		shim_require(!strcmp(one->pkey_algo, other->pkey_algo));
		shim_require(!strcmp(ours->description, bare->description));
		key_put(bare);
	}
	key_put(ours);
	key_put(keyring);
}

static struct key *chain_roots(struct bytecursor first, u8 flags)
{
	struct key *keyring, *key;

	if (!(flags & CHAIN_TRUST_FIRST))
		return key_get(rig_roots);
	keyring = rig_keyring(NULL, 0);
	key = flags & CHAIN_BARE_ROOT ? chain_add_bare(keyring, first) :
					spdm_key_add(keyring, NULL, first.data, first.len, 0);
	if (!IS_ERR(key))
		key_put(key);
	return keyring;
}

static bool chain_validate(struct spdm_conn *conn, struct spdm_buf *raw, u8 flags)
{
	const size_t head = sizeof(__le32) + conn->hash->size;
	struct bytecursor certs = bytecursor(raw->data + head, raw->len - head);
	const struct bytecursor first = der_take_whole(&certs, DER_SEQUENCE);
	struct spdm_chain *chain __free(spdm_chain_put) = NULL;
	struct key *roots = chain_roots(first, flags);

	put_unaligned_le32(raw->len, raw->data);
	spdm_digest(conn, first.data, first.len, raw->data + sizeof(__le32));
	spdm_digest(conn, raw->data, raw->len, conn->digests[0]);

	chain = spdm_chain_validate(conn, 0, raw, roots);
	key_put(roots);
	if (IS_ERR(chain)) {
		shim_require(PTR_ERR(chain) == -EKEYREJECTED && conn->transport->error.reason);
		return false;
	}

	chain_check_key(chain);
	return chain->root;
}

bool target_run(struct bytecursor input)
{
	const u8 flags = cursor_u8(&input);
	const struct bytecursor body = cursor_slice(&input, cursor_left(&input));
	struct spdm_buf raw __free(spdm_buf) = {};
	struct spdm_transport transport = {};
	struct spdm_quirks quirks = {};
	struct spdm_conn *conn __free(spdm_conn_free) = spdm_conn_alloc(&transport, &quirks);
	bool anchored;

	if (!chain_genuine.data) {
		struct security *drive = rig_create_drive(&rig_profiles[0]);

		chain_genuine = drive_certificates(drive);
		drive_destroy(drive);
	}

	conn->slots = BIT(0);
	conn->hash = spdm_selected_alg(&spdm_hash_algs, U32_MAX, BIT(0));
	conn->asym = spdm_selected_alg(&spdm_asym_algs, U32_MAX,
				       spdm_alg_bit(&spdm_asym_algs, flags & CHAIN_RSA ?
						    "rsassa-2048" : "ecdsa-p256"));
	shim_require(!spdm_start_hashing(conn));

	chain_put(&raw, conn->digests[0], sizeof(__le32) + conn->hash->size);
	if (flags & CHAIN_EXTENSIONS)
		chain_put_extensions(&raw, body, flags & CHAIN_IN_ISSUER);
	else
		chain_put(&raw, body.data, body.len);

	shim.no_crypto = flags & (CHAIN_NO_CRYPTO | CHAIN_EXTENSIONS);
	anchored = chain_validate(conn, &raw, flags);
	shim.no_crypto = false;
	spdm_cert_forget_all();
	return anchored;
}

static const struct {
	const char *options;
	bool valid;
	u8 flags;
} chain_seeds[] = {
	{ "", true },
	{ "cert-model=alias,fault=critical-dice,fault=both-purposes", true },
	{ "fault=no-root,fault=no-akid,fault=unknown-extension", true },
	{ "fault=generalized-time,fault=explicit-not-ca,ca-hash=sha3-256", true },
	{ "asym=rsassa-2048,ca-key=rsassa-2048,fault=foreign-purposes", true, CHAIN_RSA },
	{ "ca-key=ecdsa-p521,ca-hash=sha512,chain-depth=4", true },
	{ "fault=path-too-long" },
	{ "fault=unknown-critical" },
	{ "fault=sha1-certificate" },
};

void target_make_seeds(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(chain_seeds); i++) {
		struct security *drive = drive_create(chain_seeds[i].options, 0);
		const struct rig_bytes der = drive_certificates(drive);
		struct bytecursor certs = bytecursor(der.data, der.len), list, signature;
		u8 flags = chain_seeds[i].flags | CHAIN_NO_CRYPTO;

		target_seed(chain_seeds[i].valid, &flags, 1, der.data, der.len);
		flags |= CHAIN_TRUST_FIRST;
		target_seed(chain_seeds[i].valid, &flags, 1, der.data, der.len);
		/* The kernel's own parser takes no GeneralizedTime before 2050. */
		flags |= CHAIN_BARE_ROOT;
		target_seed(chain_seeds[i].valid && !strstr(chain_seeds[i].options, "time"), &flags,
			    1, der.data, der.len);

		while (cursor_left(&certs) && chain_seeds[i].valid) {
			chain_split(&certs, &list, &signature);
			flags = CHAIN_EXTENSIONS | (cursor_left(&certs) ? CHAIN_IN_ISSUER : 0);
			target_seed(true, &flags, 1, list.data, list.len);
		}
		libc_free(der.data);
		drive_destroy(drive);
	}
}
