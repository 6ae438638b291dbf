// SPDX-License-Identifier: GPL-2.0
/*
 * The certificate cache. Signatures are most of what an attestation costs,
 * so a certificate is verified once, for as long as a chain holds it
 * or it is among the recent CAs.
 *
 * A result is keyed by the whole certificate and by the issuer's key, and covers
 * only the signature. Every other check is made anew for each chain.
 */

#include <keys/system_keyring.h>
#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/hashtable.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>
#include <trace/events/spdm.h>

#include "cert.h"

#define SPDM_RECENT_CAS		32
#define SPDM_RECENT_CA_SIZE	SZ_4K

static DEFINE_MUTEX(spdm_certs_lock);
static DEFINE_HASHTABLE(spdm_certs, 7);
static LIST_HEAD(spdm_recent_cas);
static unsigned int spdm_nr_recent_cas;

static void spdm_cert_release(struct kref *ref)
{
	struct spdm_cert *cert = container_of(ref, struct spdm_cert, ref);

	lockdep_assert_held(&spdm_certs_lock);
	hash_del(&cert->node);
	if (cert->verifier)
		crypto_free_sig(cert->verifier);
	mutex_destroy(&cert->lock);
	kvfree(cert);
}

void spdm_cert_put(struct spdm_cert *cert)
{
	if (IS_ERR_OR_NULL(cert))
		return;
	guard(mutex)(&spdm_certs_lock);
	kref_put(&cert->ref, spdm_cert_release);
}

static void spdm_evict_down_to(unsigned int count)
{
	for (; spdm_nr_recent_cas > count; spdm_nr_recent_cas--) {
		struct spdm_cert *oldest = list_last_entry(&spdm_recent_cas, struct spdm_cert,
							   recent);

		list_del_init(&oldest->recent);
		kref_put(&oldest->ref, spdm_cert_release);
	}
}

void spdm_cert_forget_all(void)
{
	guard(mutex)(&spdm_certs_lock);
	spdm_evict_down_to(0);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_cert_forget_all);

static void spdm_cert_cache(struct spdm_cert *cert)
{
	if (!cert->x509.ca || cert->len > SPDM_RECENT_CA_SIZE)
		return;

	guard(mutex)(&spdm_certs_lock);
	if (list_empty(&cert->recent)) {
		kref_get(&cert->ref);
		spdm_nr_recent_cas++;
	}
	list_move(&cert->recent, &spdm_recent_cas);
	spdm_evict_down_to(SPDM_RECENT_CAS);
}

/* Naming any other algorithm to the crypto API would run modprobe. */
static bool spdm_can_verify(const struct spdm_x509 *x509)
{
	const struct spdm_signing *signing = &x509->signing;

	return signing->hash && spdm_has_hash(signing->hash) &&
	       (!signing->mgf_hash || spdm_has_hash(signing->mgf_hash)) &&
	       x509->signature.len <= SPDM_MAX_SIG_SIZE &&
	       !spdm_signature_is_zero(x509->signature.data, x509->signature.len);
}

static int spdm_cert_read(struct spdm_cert *cert)
{
	struct spdm_x509 *x509 = &cert->x509;
	struct crypto_shash *tfm;
	int ret;

	if (!spdm_x509_read(cert->der, cert->len, x509))
		return -EINVAL;
	if (!x509->flaw && !spdm_has_key_algorithm(x509->key.pub.pkey_algo))
		x509->flaw = SPDM_FLAW("has a kind of key that this kernel lacks", SPDM_OWN_LIMIT);
	if (!spdm_can_verify(x509))
		return 0;

	tfm = crypto_alloc_shash(x509->signing.hash, 0, 0);
	if (IS_ERR(tfm))
		return PTR_ERR(tfm);
	cert->digest_size = crypto_shash_digestsize(tfm);
	ret = crypto_shash_tfm_digest(tfm, x509->tbs.data, x509->tbs.len, cert->digest);
	crypto_free_shash(tfm);
	return ret;
}

/* Returns a reference to the live certificate with @fingerprint. If there is none, @new is it. */
static struct spdm_cert *spdm_cert_find(const u8 *fingerprint, struct spdm_cert *new)
{
	const u32 bucket = get_unaligned_le32(fingerprint);
	struct spdm_cert *cert;

	guard(mutex)(&spdm_certs_lock);
	hash_for_each_possible(spdm_certs, cert, node, bucket) {
		if (!memcmp(cert->fingerprint, fingerprint, sizeof(cert->fingerprint))) {
			kref_get(&cert->ref);
			return cert;
		}
	}
	if (new) {
		kref_get(&new->ref);
		hash_add(spdm_certs, &new->node, bucket);
	}
	return new;
}

/* Returns the certificate with these bytes, flawed or not; or -EINVAL if they are none. */
struct spdm_cert *spdm_cert_get(const u8 *der, size_t len)
{
	struct spdm_cert *new __free(spdm_cert_put) = NULL;
	u8 fingerprint[SHA256_DIGEST_SIZE];
	struct spdm_cert *cert;
	int ret;

	sha256(der, len, fingerprint);
	cert = spdm_cert_find(fingerprint, NULL);
	if (cert)
		return cert;

	new = kvzalloc(struct_size(new, der, len), GFP_KERNEL);
	if (!new)
		return ERR_PTR(-ENOMEM);
	kref_init(&new->ref);
	INIT_LIST_HEAD(&new->recent);
	mutex_init(&new->lock);
	memcpy(new->fingerprint, fingerprint, sizeof(fingerprint));
	new->len = len;
	memcpy(new->der, der, len);
	ret = spdm_cert_read(new);
	return ret ? ERR_PTR(ret) : spdm_cert_find(fingerprint, new);
}

/*
 * Returns 0, -EKEYREJECTED or -ENOMEM. Linux 6.12 lists a certificate by the hash of its
 * signature, and later series by SHA-256.
 */
int spdm_cert_check_blacklist(const struct spdm_cert *cert)
{
	u8 digest[SHA256_DIGEST_SIZE];

	sha256(cert->x509.tbs.data, cert->x509.tbs.len, digest);
	return is_hash_blacklisted(digest, sizeof(digest), BLACKLIST_HASH_X509_TBS) ?:
	       cert->digest_size ?
	       is_hash_blacklisted(cert->digest, cert->digest_size, BLACKLIST_HASH_X509_TBS) : 0;
}

/*
 * public_key_verify_signature() validates an ECDSA key each time, which costs about as much
 * as the signature does. A CA's is validated here, once. Returns NULL for any other key.
 */
static struct crypto_sig *spdm_cert_verifier(struct spdm_cert *ca)
{
	const struct public_key *key = &ca->x509.key.pub;
	const char *name = spdm_ecdsa_verifier(key->pkey_algo);
	struct crypto_sig *tfm;
	int ret;

	guard(mutex)(&ca->lock);
	if (ca->verifier || !ca->x509.ca || !name)
		return ca->verifier;

	tfm = crypto_alloc_sig(name, 0, 0);
	if (IS_ERR(tfm))
		return tfm;
	ret = crypto_sig_set_pubkey(tfm, key->key, key->keylen);
	if (ret) {
		crypto_free_sig(tfm);
		return ERR_PTR(ret);
	}
	ca->verifier = tfm;
	return tfm;
}

static int spdm_cert_check_signature(struct spdm_cert *cert, const struct spdm_key *key,
				     struct crypto_sig *verifier)
{
	const struct spdm_x509 *x509 = &cert->x509;
	const struct public_key_signature sig = {
		.s = (u8 *)x509->signature.data,
		.s_size = x509->signature.len,
		.SPDM_SIG_DIGEST = cert->digest,
		.SPDM_SIG_DIGEST_SIZE = cert->digest_size,
		.hash_algo = x509->signing.hash,
		.encoding = x509->signing.scheme == SPDM_ECDSA ? "x962" : "pkcs1",
	};

	if (x509->signing.scheme == SPDM_RSAPSS)
		return spdm_pss_verify(key, &x509->signing, cert->digest, sig.s, sig.s_size);
	if (verifier)
		return crypto_sig_verify(verifier, sig.s, sig.s_size, cert->digest,
					 cert->digest_size);
	return public_key_verify_signature(&key->pub, &sig);
}

/*
 * Returns 0 if @key has signed @cert, else -EKEYREJECTED or -ENOMEM. @issuer is the
 * certificate that @key is from, which has no flaw; or NULL.
 */
int spdm_cert_verify(struct spdm_cert *cert, const struct spdm_key *key, struct spdm_cert *issuer)
{
	u8 issuer_key[SHA256_DIGEST_SIZE];
	struct crypto_sig *verifier;
	int ret;

	if (!cert->digest_size || !spdm_key_allows(key, &cert->x509.signing))
		return -EKEYREJECTED;
	sha256(key->pub.key, key->pub.keylen, issuer_key);
	verifier = issuer ? spdm_cert_verifier(issuer) : NULL;

	scoped_guard(mutex, &cert->lock) {
		if (cert->verified && !memcmp(cert->issuer_key, issuer_key, sizeof(issuer_key)))
			break;

		ret = PTR_ERR_OR_ZERO(verifier) ?: spdm_cert_check_signature(cert, key, verifier);
		trace_spdm_verify("certificate", ret);
		if (ret)
			return ret == -ENOMEM ? ret : -EKEYREJECTED;
		memcpy(cert->issuer_key, issuer_key, sizeof(issuer_key));
		cert->verified = true;
	}
	if (issuer)
		spdm_cert_cache(issuer);
	spdm_cert_cache(cert);
	return 0;
}
