// SPDX-License-Identifier: GPL-2.0
/*
 * Path validation (RFC 5280, 6.1) of a device's chain, and the search for the
 * trusted root that anchors it. Validity dates are left to userspace: the kernel
 * has no clock that it can trust at boot.
 */

#include <keys/asymmetric-subtype.h>
#include <keys/system_keyring.h>
#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>

#include "cert.h"
#include "der.h"
#include "internal.h"

const struct public_key *spdm_chain_key(const struct spdm_chain *chain)
{
	return chain->certs[chain->nr_certs - 1]->x509->pub;
}

/**
 * spdm_chain_append_der() - append a chain's certificates as they were sent, the leaf last
 * @chain: the chain
 * @out: the buffer to append to
 *
 * Return: 0 or -ENOMEM.
 */
int spdm_chain_append_der(const struct spdm_chain *chain, struct spdm_buf *out)
{
	unsigned int i;
	int ret = 0;

	for (i = 0; i < chain->nr_certs && !ret; i++)
		ret = spdm_buf_append(out, chain->certs[i]->der, chain->certs[i]->len);
	return ret;
}
EXPORT_SYMBOL_GPL(spdm_chain_append_der);

/* Sets @raw to the exact bytes that @chain was parsed from. */
int spdm_chain_rebuild(const struct spdm_chain *chain, struct spdm_buf *raw)
{
	raw->len = 0;
	return spdm_buf_append(raw, chain->header, sizeof(u32) + chain->hash->size) ?:
	       spdm_chain_append_der(chain, raw);
}

static void spdm_chain_release(struct kref *ref)
{
	struct spdm_chain *chain = container_of(ref, struct spdm_chain, ref);

	while (chain->nr_certs)
		spdm_cert_put(chain->certs[--chain->nr_certs]);
	kfree(chain->root);
	kfree(chain);
}

struct spdm_chain *spdm_chain_get(struct spdm_chain *chain)
{
	kref_get(&chain->ref);
	return chain;
}

void spdm_chain_put(struct spdm_chain *chain)
{
	if (!IS_ERR_OR_NULL(chain))
		kref_put(&chain->ref, spdm_chain_release);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_chain_put);

/* Whether DIGESTS said that @slot holds exactly @chain. */
bool spdm_slot_holds(const struct spdm_conn *conn, u8 slot, const struct spdm_chain *chain)
{
	return (conn->slots & BIT(slot)) && chain->hash == conn->hash &&
	       !memcmp(chain->digest, conn->digests[slot], conn->hash->size);
}

static int spdm_bad_cert(struct spdm_conn *conn, unsigned int i, const char *flaw)
{
	return spdm_conn_fail(conn, SPDM_BAD_CHAIN, "certificate %u of the chain %s", i + 1, flaw);
}

/* Returns 0, -EKEYREJECTED if the signed digest is blacklisted, or -ENOMEM. */
static int spdm_check_blacklist(const struct public_key_signature *sig)
{
	if (!sig || !sig->SPDM_SIG_DIGEST)
		return 0;
	return is_hash_blacklisted(sig->SPDM_SIG_DIGEST, sig->SPDM_SIG_DIGEST_SIZE,
				   BLACKLIST_HASH_X509_TBS);
}

/* Linux 6.12 lists a certificate by the hash of its signature, and later series by SHA-256. */
static int spdm_cert_check_blacklist(const struct spdm_cert *cert)
{
	u8 digest[SHA256_DIGEST_SIZE];

	sha256(spdm_x509_tbs(cert, cert->x509), cert->x509->tbs_size, digest);
	return spdm_check_blacklist(cert->x509->sig) ?:
	       is_hash_blacklisted(digest, sizeof(digest), BLACKLIST_HASH_X509_TBS);
}

static bool spdm_names_issuer(const struct spdm_cert *cert, const void *name, size_t len)
{
	return cert->x509->raw_issuer_size == len && !memcmp(cert->x509->raw_issuer, name, len);
}

static bool spdm_issued_by(const struct spdm_cert *cert, const struct spdm_cert *issuer)
{
	return spdm_names_issuer(cert, issuer->x509->raw_subject, issuer->x509->raw_subject_size);
}

static int spdm_chain_add_cert(struct spdm_conn *conn, struct spdm_chain *chain,
			       struct bytecursor der)
{
	const unsigned int i = chain->nr_certs;
	struct spdm_cert *cert;
	const char *flaw;
	int ret;

	if (der.overrun)
		return spdm_bad_cert(conn, i, "is malformed");
	if (i == SPDM_MAX_CERTS)
		return spdm_conn_fail(conn, SPDM_TOO_MANY_CERTIFICATES,
				      "the chain has over %u certificates", SPDM_MAX_CERTS);

	cert = spdm_cert_get(der.data, der.len, &flaw);
	if (cert == ERR_PTR(-EKEYREJECTED))
		return spdm_bad_cert(conn, i, flaw);
	if (IS_ERR(cert))
		return PTR_ERR(cert);

	chain->certs[chain->nr_certs++] = cert;
	chain->leaf = cert->normalised ?: cert->der;
	chain->leaf_len = der.len;
	ret = spdm_cert_check_blacklist(cert);
	if (ret == -EKEYREJECTED)
		return spdm_conn_fail(conn, SPDM_BLACKLISTED,
				      "certificate %u of the chain is blacklisted", i + 1);
	return ret;
}

/* DSP0274, "Certificate chain format" */
static int spdm_chain_parse(struct spdm_conn *conn, struct spdm_chain *chain,
			    const struct spdm_buf *raw)
{
	struct bytecursor c = bytecursor(raw->data, raw->len);
	u8 digest[SPDM_MAX_HASH_SIZE];
	const struct spdm_cert *first;
	u32 length = cursor_le32(&c);
	const u8 *root_hash;
	int ret;

	if (conn->version < SPDM_V14)
		length &= U16_MAX;
	root_hash = cursor_take(&c, conn->hash->size);
	if (!cursor_left(&c) || length != c.len)
		return spdm_conn_fail(conn, SPDM_BAD_CHAIN, "the chain has a wrong length");

	memcpy(chain->header, raw->data, c.pos);
	while (cursor_left(&c)) {
		ret = spdm_chain_add_cert(conn, chain, der_take_whole(&c, DER_SEQUENCE));
		if (ret)
			return ret;
		cond_resched();
	}

	/* A wrong RootHash rejects the chain. A right one confers no trust. */
	first = chain->certs[0];
	if (!first->x509->self_signed)
		return 0;
	ret = spdm_digest(conn, first->der, first->len, digest);
	if (!ret && memcmp(digest, root_hash, conn->hash->size))
		return spdm_bad_cert(conn, 0, "is not the root that RootHash names");
	return ret;
}

static int spdm_check_leaf(struct spdm_conn *conn, const struct spdm_chain *chain)
{
	const unsigned int i = chain->nr_certs - 1;
	const struct spdm_cert_profile *leaf = &chain->certs[i]->profile;
	const bool rsa = conn->asym->scheme != SPDM_ECDSA;

	if (leaf->ca)
		return spdm_bad_cert(conn, i, "is a CA, which a leaf may not be");
	if (!leaf->may_sign)
		return spdm_bad_cert(conn, i, "lacks the digitalSignature usage");
	if (leaf->for_requester && !leaf->for_responder)
		return spdm_bad_cert(conn, i, "is for an SPDM requester only");
	if (leaf->rsa != rsa || leaf->key_bits != conn->asym->key_bits)
		return spdm_bad_cert(conn, i, "has no key for the negotiated algorithm");
	return 0;
}

static int spdm_check_links(struct spdm_conn *conn, const struct spdm_chain *chain)
{
	unsigned int i, cas_left = SPDM_MAX_CERTS;
	int ret;

	for (i = 1; i < chain->nr_certs; i++) {
		const struct spdm_cert *issuer = chain->certs[i - 1];
		struct spdm_cert *cert = chain->certs[i];

		if (!issuer->profile.ca)
			return spdm_bad_cert(conn, i - 1, "is not a CA");
		if (!issuer->profile.may_sign_certs)
			return spdm_bad_cert(conn, i - 1, "lacks the keyCertSign usage");
		if (!spdm_issued_by(cert, issuer))
			return spdm_bad_cert(conn, i, "names another issuer");

		/* pathLenConstraint counts neither the leaf nor a self-issued certificate. */
		cas_left = min(cas_left, issuer->profile.path_len);
		if (i < chain->nr_certs - 1 && !spdm_issued_by(cert, cert) && !cas_left--)
			return spdm_bad_cert(conn, i, "exceeds a path length constraint");

		ret = spdm_cert_verify(cert, issuer->x509->pub, issuer->verifier);
		if (ret == -EKEYREJECTED)
			return spdm_bad_cert(conn, i, "is not signed by the one before it");
		if (ret)
			return ret;
		cond_resched();
	}
	return 0;
}

/* The keyring keeps no more of a root's extensions than these flags. */
static bool spdm_may_issue(const struct public_key *key)
{
	return test_bit(KEY_EFLAG_CA, &key->key_eflags) &&
	       (test_bit(KEY_EFLAG_KEYCERTSIGN, &key->key_eflags) ||
		!test_bit(KEY_EFLAG_DIGITALSIG, &key->key_eflags));
}

/* Returns 0 if @key is acceptable as a trust anchor and has issued @cert. */
static int spdm_check_anchor(struct spdm_cert *cert, const struct key *key)
{
	const struct asymmetric_key_id *subject = asymmetric_key_ids(key)->id[2];
	const struct public_key *pub = asymmetric_key_public_key(key);

	if (asymmetric_key_subtype(key) != &public_key_subtype || !subject ||
	    !spdm_names_issuer(cert, subject->data, subject->len) ||
	    !spdm_may_issue(pub) || !spdm_key_is_strong(pub))
		return -EKEYREJECTED;
	return spdm_cert_verify(cert, pub, NULL);
}

/*
 * Returns the key in @roots that has issued certificate @i, or NULL, or an error.
 * Identifiers only find candidates, since roots may share a name and a
 * certificate may have no AKID. The name and the signature decide.
 */
static struct key *spdm_find_anchor(const struct spdm_chain *chain, unsigned int i,
				    struct key *roots)
{
	struct spdm_cert *cert = chain->certs[i];
	const struct x509_certificate *issuer = chain->certs[i ? i - 1 : 0]->x509;
	struct asymmetric_key_id * const *akid = cert->x509->sig->auth_ids;
	const struct asymmetric_key_id *ids[] = { akid[1], akid[0], issuer->skid, issuer->id };
	unsigned int n;

	/* The last round looks by name. */
	for (n = 0; n <= ARRAY_SIZE(ids); n++) {
		const struct asymmetric_key_id *id = n < ARRAY_SIZE(ids) ? ids[n] : NULL;
		struct key *key;
		int ret;

		if (!id && n < ARRAY_SIZE(ids))
			continue;
		key = find_asymmetric_key(roots, id, NULL, akid[2], false);
		if (key == ERR_PTR(-ENOMEM))
			return key;
		if (IS_ERR(key))
			continue;

		ret = spdm_check_anchor(cert, key);
		if (!ret)
			return key;
		key_put(key);
		if (ret == -ENOMEM)
			return ERR_PTR(ret);
	}
	return NULL;
}

/*
 * Sets chain->root if a trusted key has issued any of the certificates. Returns
 * the index of that certificate, 0 if there is none, or a negative error number.
 */
static int spdm_chain_anchor(struct spdm_conn *conn, struct spdm_chain *chain, struct key *roots)
{
	unsigned int i;

	for (i = 0; i < chain->nr_certs; i++) {
		struct key *key = spdm_find_anchor(chain, i, roots);
		int ret;

		if (IS_ERR(key))
			return PTR_ERR(key);
		if (!key)
			continue;

		chain->root = kstrdup(key->description, GFP_KERNEL);
		ret = chain->root ? spdm_check_blacklist(key->payload.data[asym_auth]) : -ENOMEM;
		if (ret == -EKEYREJECTED)
			ret = spdm_conn_fail(conn, SPDM_BLACKLISTED, "the root is blacklisted");
		key_put(key);
		return ret ?: i;
	}
	return 0;
}

/*
 * The identity is the first certificate below the anchor with the hardware identity
 * OID. Later ones are issued by the device, whose firmware could mark any key.
 */
static void spdm_chain_identify(struct spdm_chain *chain, unsigned int first)
{
	const struct bytecursor *spki;
	unsigned int i = first;

	while (i < chain->nr_certs - 1 && !chain->certs[i]->profile.hardware_identity)
		i++;
	spki = &chain->certs[i]->profile.spki;
	sha256(spki->data, spki->len, chain->identity);
	spki = &chain->certs[chain->nr_certs - 1]->profile.spki;
	sha256(spki->data, spki->len, chain->leaf_key);
}

/**
 * spdm_chain_validate() - validate the chain in a slot
 * @conn: a connection that has had DIGESTS
 * @slot: the slot
 * @raw: what the device holds there
 * @roots: keyring of the trusted roots
 *
 * A valid chain proves nothing until its key has signed.
 *
 * Return: the chain if it is valid, anchored or not, -EKEYREJECTED if it is not,
 * or another error.
 */
struct spdm_chain *spdm_chain_validate(struct spdm_conn *conn, u8 slot,
				       const struct spdm_buf *raw, struct key *roots)
{
	struct spdm_chain *chain __free(spdm_chain_put) = kzalloc(sizeof(*chain), GFP_KERNEL);
	int ret;

	if (!chain)
		return ERR_PTR(-ENOMEM);
	kref_init(&chain->ref);
	chain->hash = conn->hash;
	ret = spdm_digest(conn, raw->data, raw->len, chain->digest);
	if (ret)
		return ERR_PTR(ret);
	if (!spdm_slot_holds(conn, slot, chain))
		return ERR_PTR(spdm_conn_fail(conn, SPDM_BAD_CHAIN,
					      "the chain in slot %u does not match DIGESTS", slot));

	ret = spdm_chain_parse(conn, chain, raw) ?:
	      spdm_check_leaf(conn, chain) ?:
	      spdm_check_links(conn, chain) ?:
	      spdm_chain_anchor(conn, chain, roots);
	if (ret < 0)
		return ERR_PTR(ret);

	spdm_chain_identify(chain, ret);
	return_ptr(chain);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_chain_validate);
