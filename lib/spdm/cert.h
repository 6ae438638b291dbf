/* SPDX-License-Identifier: GPL-2.0 */
/* Certificates with their signatures, the trusted roots, and paths between the two. */
#ifndef _SPDM_CERT_H
#define _SPDM_CERT_H

#include <crypto/hash.h>
#include <crypto/sig.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/mutex.h>

#include "x509.h"

/**
 * struct spdm_cert - one certificate, shared by all chains that have its bytes
 * @ref: held by each such chain, and by the list of recent CAs
 * @node: in the table of live certificates, under spdm_certs_lock
 * @recent: in the list of recent CAs or empty, under spdm_certs_lock
 * @fingerprint: SHA-256 of @der
 * @x509: its fields, which point into @der
 * @digest_size: of @digest; 0 if the signature is of a kind that cannot be verified
 * @digest: of the TBSCertificate, with the signature's hash
 * @lock: protects the next three. Holding it while verifying makes devices that are
 *	probed together wait for one result, not compute many.
 * @verifier: a transform that holds the key of an ECDSA CA, from its first use on
 * @verified: the signature has been verified with the key @issuer_key
 * @issuer_key: SHA-256 of that key
 * @len: length of @der
 * @der: the certificate, as it came
 */
struct spdm_cert {
	struct kref ref;
	struct hlist_node node;
	struct list_head recent;
	u8 fingerprint[SHA256_DIGEST_SIZE];
	struct spdm_x509 x509;
	u8 digest_size;
	u8 digest[SPDM_MAX_HASH_SIZE];

	struct mutex lock;	/* see above */
	struct crypto_sig *verifier;
	bool verified;
	u8 issuer_key[SHA256_DIGEST_SIZE];

	size_t len;
	u8 der[] __counted_by(len);
};

/**
 * struct spdm_root - a trusted key that may issue certificates
 * @key: on the keyring; it keeps all that follows in memory
 * @subject: the contents of its Name
 * @cert: its certificate, or NULL if the keyring has only what the kernel's own parser keeps
 * @public: its key
 */
struct spdm_root {
	struct key *key;
	struct bytecursor subject;
	struct spdm_cert *cert;
	struct spdm_key public;
};

/**
 * struct spdm_path - how much of a chain leads up to a root, and whether that is valid
 * @root: a reference to the root's key, or NULL if no root has issued any of the certificates
 * @top: the index of the highest certificate on the path
 * @flaw: why the path is not valid, or NULL
 * @flawed: the index of the certificate that has @flaw
 */
struct spdm_path {
	struct key *root;
	unsigned int top;
	const struct spdm_flaw *flaw;
	unsigned int flawed;
};

static inline const struct spdm_x509 *spdm_chain_leaf(const struct spdm_chain *chain)
{
	return &chain->certs[chain->nr_certs - 1]->x509;
}

/* How the device signs on @conn. DSP0274 asks for a salt as long as the hash, but not all do. */
static inline struct spdm_signing spdm_conn_signing(const struct spdm_conn *conn)
{
	return (struct spdm_signing){
		.scheme = conn->asym->scheme,
		.salt_len = SPDM_ANY_SALT,
		.hash = conn->hash->crypto,
		.mgf_hash = conn->hash->crypto,
	};
}

/* algorithms.c */
const char *spdm_ecdsa_verifier(const char *curve);
bool spdm_has_hash(const char *hash);
bool spdm_has_key_algorithm(const char *crypto);

/* pss.c */
int spdm_pss_verify(const struct spdm_key *key, const struct spdm_signing *signing,
		    const u8 *digest, const u8 *sig, size_t sig_len);
int spdm_pss_encode(struct crypto_shash *hash, const u8 *digest, u8 *em, size_t em_len);

/* cert.c */
struct spdm_cert *spdm_cert_get(const u8 *der, size_t len);
void spdm_cert_put(struct spdm_cert *cert);
DEFINE_FREE(spdm_cert_put, struct spdm_cert *, spdm_cert_put(_T))
int spdm_cert_check_blacklist(const struct spdm_cert *cert);
int spdm_cert_verify(struct spdm_cert *cert, const struct spdm_key *key, struct spdm_cert *issuer);
void spdm_cert_forget_all(void);

/* key.c */
int spdm_key_parser_init(void);
void spdm_key_parser_exit(void);
struct bytecursor spdm_key_certificate(const struct key *key);

/* roots.c */
typedef int spdm_root_fn(const struct spdm_root *root, void *arg);

int spdm_visit_roots(struct key *keyring, const struct spdm_chain *chain, spdm_root_fn *fn,
		     void *arg);
int spdm_root_check_blacklist(const struct key *key);

/* path.c */
int spdm_find_path(const struct spdm_chain *chain, struct key *roots, struct spdm_path *path);

#endif /* _SPDM_CERT_H */
