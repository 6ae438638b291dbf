/* SPDX-License-Identifier: GPL-2.0 */
/* Certificates: x509.c parses them, cert.c caches them and chain.c validates them. */
#ifndef _SPDM_CERT_H
#define _SPDM_CERT_H

#include <crypto/hash.h>
#include <crypto/sig.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/spdm_requester.h>

#include "../../crypto/asymmetric_keys/x509_parser.h"

/**
 * struct spdm_cert_profile - what path validation needs and the kernel's parser drops
 * @spki: the whole SubjectPublicKeyInfo
 * @validity: the contents of Validity
 * @issuer: the contents of the issuer's Name
 * @subject: the contents of the subject's Name
 * @signature: the contents of signatureValue
 * @not_ca: the BOOLEAN of a cA that is spelt out as FALSE, else empty
 * @hash: the name of the signature's hash, or NULL if its algorithm is not accepted
 * @rsa: the key is RSA and not ECDSA
 * @key_bits: the size of its modulus or curve
 * @ca: basicConstraints has cA
 * @path_len: its pathLenConstraint, or more than any chain can reach
 * @may_sign_certs: keyUsage is absent or has keyCertSign
 * @may_sign: keyUsage is absent or has digitalSignature
 * @for_requester: extKeyUsage has SPDM's requester purpose
 * @for_responder: extKeyUsage has SPDM's responder purpose
 * @hardware_identity: it carries DMTF's hardware identity OID
 */
struct spdm_cert_profile {
	struct bytecursor spki;
	struct bytecursor validity;
	struct bytecursor issuer;
	struct bytecursor subject;
	struct bytecursor signature;
	struct bytecursor not_ca;
	const char *hash;
	bool rsa;
	unsigned int key_bits;
	bool ca;
	unsigned int path_len;
	bool may_sign_certs;
	bool may_sign;
	bool for_requester;
	bool for_responder;
	bool hardware_identity;
};

/**
 * struct spdm_cert - one certificate, shared by all chains that have its bytes
 * @ref: held by each such chain, and by the list of recent CAs
 * @node: in the table of live certificates, under spdm_certs_lock
 * @recent: in the list of recent CAs or empty, under spdm_certs_lock
 * @fingerprint: SHA-256 of @der
 * @lock: protects the next six. Holding it while parsing and verifying makes
 *	devices that are probed together wait for one result, not compute many.
 * @x509: the kernel's parse; set, with the next three, once and before any use
 * @normalised: the copy of @der that @x509 points into, if that parser needs one
 * @profile: our own parse
 * @verifier: a transform that holds the key of an ECDSA CA, else NULL
 * @verified: the signature has been verified with the key @issuer_key
 * @issuer_key: SHA-256 of that key
 * @len: length of @der
 * @der: the certificate, into which @profile points
 */
struct spdm_cert {
	struct kref ref;
	struct hlist_node node;
	struct list_head recent;
	u8 fingerprint[SHA256_DIGEST_SIZE];

	struct mutex lock;	/* see above */
	struct x509_certificate *x509;
	u8 *normalised;
	struct spdm_cert_profile profile;
	struct crypto_sig *verifier;
	bool verified;
	u8 issuer_key[SHA256_DIGEST_SIZE];

	size_t len;
	u8 der[] __counted_by(len);
};

/* algorithms.c */
const char *spdm_ecdsa_verifier(const char *curve);
bool spdm_can_verify(const char *hash, unsigned int curve_bits);

/* pss.c */
int spdm_pss_verify(const struct public_key *key, struct crypto_shash *hash, const u8 *digest,
		    const u8 *sig, size_t sig_len);
int spdm_pss_encode(struct crypto_shash *hash, const u8 *digest, u8 *em, size_t em_len);

/* x509.c */
const char *spdm_x509_profile(const u8 *der, size_t len, struct spdm_cert_profile *profile);
bool spdm_key_is_strong(const struct public_key *key);

/* normalise.c */
const u8 *spdm_x509_tbs(const struct spdm_cert *cert, const struct x509_certificate *x509);
struct x509_certificate *spdm_x509_parse(struct spdm_cert *cert);

/* cert.c */
struct spdm_cert *spdm_cert_get(const u8 *der, size_t len, const char **flaw);
void spdm_cert_put(struct spdm_cert *cert);
int spdm_cert_verify(struct spdm_cert *cert, const struct public_key *issuer,
		     struct crypto_sig *verifier);
void spdm_cert_forget_all(void);

#endif /* _SPDM_CERT_H */
