/* SPDX-License-Identifier: GPL-2.0 */
/* A device's certificate chain, as the SPDM requester has validated it. */
#ifndef _LINUX_SPDM_CHAIN_H
#define _LINUX_SPDM_CHAIN_H

#include <crypto/sha2.h>
#include <linux/bytecursor.h>
#include <linux/kref.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/types.h>

struct key;
struct spdm_alg;
struct spdm_buf;
struct spdm_cert;

#define SPDM_MAX_HASH_SIZE	SHA512_DIGEST_SIZE
#define SPDM_MAX_CERTS		16
#define SPDM_MAX_CHAIN_SIZE	SZ_64K

/* An asymmetric key's payload that begins with this, and then has a certificate, is for us. */
#define SPDM_KEY_PREFIX		"SPDM"

/**
 * struct spdm_chain - a validated certificate chain
 * @ref: reference count
 * @leaf: the last certificate, for spdm_key_add()
 * @leaf_len: its length
 * @identity: SHA-256 of the SubjectPublicKeyInfo of the certificate that is
 *	marked as the hardware identity, else of the leaf's
 * @device_identity: the same, but a DICE certificate that is one device's counts too.
 *	Unlike the leaf's key, it outlasts an update of the firmware.
 * @leaf_key: SHA-256 of the leaf's SubjectPublicKeyInfo
 * @root: description of the trusted key that anchors the chain, or NULL
 * @nr_certs: entries in @certs
 * @certs: like all that follows, private to the requester
 * @anchor: a reference to the key that @root describes
 * @hash: the hash of the connection that the chain came over
 * @header: the chain's fields before the certificates (DSP0274 Table 33)
 * @digest: of @header and the certificates, with @hash
 *
 * Certificates are stored one by one, so that chains can share their CAs.
 */
struct spdm_chain {
	struct kref ref;
	const u8 *leaf;
	size_t leaf_len;
	u8 identity[SHA256_DIGEST_SIZE];
	u8 device_identity[SHA256_DIGEST_SIZE];
	u8 leaf_key[SHA256_DIGEST_SIZE];
	char *root;
	unsigned int nr_certs;
	struct spdm_cert *certs[SPDM_MAX_CERTS];
	struct key *anchor;
	const struct spdm_alg *hash;
	u8 header[sizeof(u32) + SPDM_MAX_HASH_SIZE];
	u8 digest[SPDM_MAX_HASH_SIZE];
};

/**
 * struct spdm_anchor - the trusted key that a chain ends at
 * @subject: the contents of its Name
 * @key: an RSAPublicKey, or an uncompressed point
 * @certificate: empty if the key was added without %SPDM_KEY_PREFIX
 */
struct spdm_anchor {
	struct bytecursor subject;
	struct bytecursor key;
	struct bytecursor certificate;
};

static inline bool spdm_chain_same_device(const struct spdm_chain *a, const struct spdm_chain *b)
{
	return !memcmp(a->device_identity, b->device_identity, sizeof(a->device_identity));
}

int spdm_chain_append_der(const struct spdm_chain *chain, struct spdm_buf *out);
struct spdm_anchor spdm_chain_anchor(const struct spdm_chain *chain);
struct key *spdm_key_add(struct key *keyring, const char *description, const u8 *der, size_t len,
			 u32 perm);
void spdm_key_add_all(struct key *keyring, const u8 *der, size_t len, u32 perm);

#endif /* _LINUX_SPDM_CHAIN_H */
