/* SPDX-License-Identifier: GPL-2.0 */
/* A device's certificate chain, as the SPDM requester has validated it. */
#ifndef _LINUX_SPDM_CHAIN_H
#define _LINUX_SPDM_CHAIN_H

#include <crypto/sha2.h>
#include <linux/kref.h>
#include <linux/sizes.h>
#include <linux/types.h>

struct spdm_alg;
struct spdm_buf;
struct spdm_cert;

#define SPDM_MAX_HASH_SIZE	SHA512_DIGEST_SIZE
#define SPDM_MAX_CERTS		16
#define SPDM_MAX_CHAIN_SIZE	SZ_64K

/**
 * struct spdm_chain - a validated certificate chain
 * @ref: reference count
 * @leaf: the last certificate, in a form that a keyring takes
 * @leaf_len: its length
 * @identity: SHA-256 of the SubjectPublicKeyInfo of the certificate that is
 *	marked as the hardware identity, else of the leaf's
 * @leaf_key: SHA-256 of the leaf's SubjectPublicKeyInfo
 * @root: description of the trusted key that anchors the chain, or NULL
 * @nr_certs: entries in @certs
 * @certs: like all that follows, private to the requester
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
	u8 leaf_key[SHA256_DIGEST_SIZE];
	char *root;
	unsigned int nr_certs;
	struct spdm_cert *certs[SPDM_MAX_CERTS];
	const struct spdm_alg *hash;
	u8 header[sizeof(u32) + SPDM_MAX_HASH_SIZE];
	u8 digest[SPDM_MAX_HASH_SIZE];
};

int spdm_chain_append_der(const struct spdm_chain *chain, struct spdm_buf *out);

#endif /* _LINUX_SPDM_CHAIN_H */
