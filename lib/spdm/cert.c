// SPDX-License-Identifier: GPL-2.0
/*
 * The certificate cache. Signatures are most of what an attestation costs,
 * so a certificate is parsed and verified once, for as long as a chain holds it
 * or it is among the recent CAs.
 *
 * A result is keyed by the whole certificate and by the issuer's key, and covers
 * only the signature. Every other check is made anew for each chain.
 */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/hashtable.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>
#include <trace/events/spdm.h>

#include "cert.h"
#include "internal.h"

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
	x509_free_certificate(cert->x509);
	kvfree(cert->normalised);
	mutex_destroy(&cert->lock);
	kvfree(cert);
}

void spdm_cert_put(struct spdm_cert *cert)
{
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
	if (!cert->profile.ca || cert->len > SPDM_RECENT_CA_SIZE)
		return;

	guard(mutex)(&spdm_certs_lock);
	if (list_empty(&cert->recent)) {
		kref_get(&cert->ref);
		spdm_nr_recent_cas++;
	}
	list_move(&cert->recent, &spdm_recent_cas);
	spdm_evict_down_to(SPDM_RECENT_CAS);
}

static struct spdm_cert *spdm_cert_find_or_add(const u8 *der, size_t len)
{
	u8 fingerprint[SHA256_DIGEST_SIZE];
	struct spdm_cert *cert;
	u32 bucket;

	sha256(der, len, fingerprint);
	bucket = get_unaligned_le32(fingerprint);

	guard(mutex)(&spdm_certs_lock);
	hash_for_each_possible(spdm_certs, cert, node, bucket) {
		if (!memcmp(cert->fingerprint, fingerprint, sizeof(fingerprint))) {
			kref_get(&cert->ref);
			return cert;
		}
	}

	cert = kvzalloc(struct_size(cert, der, len), GFP_KERNEL);
	if (!cert)
		return NULL;
	kref_init(&cert->ref);
	INIT_LIST_HEAD(&cert->recent);
	mutex_init(&cert->lock);
	memcpy(cert->fingerprint, fingerprint, sizeof(fingerprint));
	cert->len = len;
	memcpy(cert->der, der, len);
	hash_add(spdm_certs, &cert->node, bucket);
	return cert;
}

/* The kernel's parser would run modprobe for any hash or curve that a device names. */
static struct x509_certificate *spdm_cert_parse_known(struct spdm_cert *cert)
{
	const struct spdm_cert_profile *profile = &cert->profile;

	if (!profile->hash || !spdm_can_verify(profile->hash, profile->rsa ? 0 : profile->key_bits))
		return ERR_PTR(-ENOPKG);
	if (spdm_signature_is_zero(profile->signature.data, profile->signature.len))
		return ERR_PTR(-EKEYREJECTED);
	return spdm_x509_parse(cert);
}

/*
 * public_key_verify_signature() validates an ECDSA key each time, which costs about as much
 * as the signature does. A CA's is validated here, once. One that fails gets no verifier, and
 * so fails again wherever it is used. Returns 0 or -ENOMEM.
 */
static int spdm_cert_make_verifier(struct spdm_cert *cert, const struct public_key *key)
{
	const char *name = spdm_ecdsa_verifier(key->pkey_algo);
	struct crypto_sig *tfm;
	int ret;

	if (!cert->profile.ca || !name)
		return 0;

	tfm = crypto_alloc_sig(name, 0, 0);
	if (IS_ERR(tfm))
		return PTR_ERR(tfm) == -ENOMEM ? -ENOMEM : 0;
	ret = crypto_sig_set_pubkey(tfm, key->key, key->keylen);
	if (ret)
		crypto_free_sig(tfm);
	else
		cert->verifier = tfm;
	return ret == -ENOMEM ? ret : 0;
}

static int spdm_cert_parse(struct spdm_cert *cert, const char **flaw)
{
	struct x509_certificate *x509;
	int ret;

	guard(mutex)(&cert->lock);
	if (cert->x509)
		return 0;

	*flaw = spdm_x509_profile(cert->der, cert->len, &cert->profile);
	if (*flaw)
		return -EKEYREJECTED;

	x509 = spdm_cert_parse_known(cert);
	if (x509 == ERR_PTR(-ENOMEM))
		return -ENOMEM;
	if (IS_ERR(x509)) {
		if (x509 == ERR_PTR(-ENOPKG))
			*flaw = "is signed with a weak or unsupported algorithm";
		else
			*flaw = "is malformed or has a bad self-signature";
		return -EKEYREJECTED;
	}
	if (x509->unsupported_sig)
		*flaw = "is signed with a hash that the kernel lacks";
	ret = *flaw ? -EKEYREJECTED : spdm_cert_make_verifier(cert, x509->pub);
	if (ret) {
		x509_free_certificate(x509);
		return ret;
	}

	/* The parser has verified a self-signature. */
	if (x509->self_signed) {
		trace_spdm_verify("certificate", 0);
		sha256(x509->pub->key, x509->pub->keylen, cert->issuer_key);
		cert->verified = true;
	}
	cert->x509 = x509;
	return 0;
}

/*
 * Returns the parsed certificate with these bytes, or -ENOMEM, or -EKEYREJECTED
 * with *@flaw set to a phrase that completes "the certificate ...".
 */
struct spdm_cert *spdm_cert_get(const u8 *der, size_t len, const char **flaw)
{
	struct spdm_cert *cert = spdm_cert_find_or_add(der, len);
	int ret;

	if (!cert)
		return ERR_PTR(-ENOMEM);
	ret = spdm_cert_parse(cert, flaw);
	if (ret) {
		spdm_cert_put(cert);
		return ERR_PTR(ret);
	}
	return cert;
}

static int spdm_cert_check_signature(const struct public_key_signature *sig,
				     const struct public_key *issuer, struct crypto_sig *verifier)
{
	if (!verifier || strcmp(sig->pkey_algo, "ecdsa"))
		return public_key_verify_signature(issuer, sig);
	return crypto_sig_verify(verifier, sig->s, sig->s_size, sig->SPDM_SIG_DIGEST,
				 sig->SPDM_SIG_DIGEST_SIZE);
}

/*
 * Returns 0 if @issuer has signed @cert, else -EKEYREJECTED or -ENOMEM. @verifier is that
 * of the issuer's certificate, or NULL.
 */
int spdm_cert_verify(struct spdm_cert *cert, const struct public_key *issuer,
		     struct crypto_sig *verifier)
{
	u8 issuer_key[SHA256_DIGEST_SIZE];
	int ret;

	sha256(issuer->key, issuer->keylen, issuer_key);

	scoped_guard(mutex, &cert->lock) {
		if (cert->verified && !memcmp(cert->issuer_key, issuer_key, sizeof(issuer_key)))
			break;

		ret = spdm_cert_check_signature(cert->x509->sig, issuer, verifier);
		trace_spdm_verify("certificate", ret);
		if (ret)
			return ret == -ENOMEM ? ret : -EKEYREJECTED;
		memcpy(cert->issuer_key, issuer_key, sizeof(issuer_key));
		cert->verified = true;
	}
	spdm_cert_cache(cert);
	return 0;
}
