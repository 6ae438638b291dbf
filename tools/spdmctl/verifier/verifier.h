/* SPDX-License-Identifier: GPL-2.0 */
/* The verifier of evidence files. It uses OpenSSL alone, and asks the kernel nothing. */
#ifndef VERIFIER_H
#define VERIFIER_H

#include "algorithms.h"
#include "cert.h"
#include "reference.h"
#include "transcript.h"

#define MAX_CERTS	16
#define IDENTITY_SIZE	SHA256_DIGEST_LENGTH
#define ADVICE_EVIDENCE	"give what 'spdmctl evidence' prints, or a transcript in hex"

/* claim.c: what an evidence file says. Only the transcript is always there. */
struct claim {
	const char *path;
	struct bytes transcript;
	STACK_OF(X509) *chain;
	const struct algorithm *hash;
	const struct algorithm *signature;
	uint8_t version;
};

__must_check struct error *claim_from_text(const char *path, const char *text, struct claim *claim);
__must_check struct error *claim_load(const char *path, struct claim *claim);
void claim_free(struct claim *claim);

/* ../json/claim.c: @claim has its path. */
__must_check struct error *claim_from_redfish(const char *text, struct claim *claim);

/* profile.c */
struct profile {
	bool rsa;
	int key_bits;
	bool ca;
	bool may_sign;
	bool may_sign_certs;
	int path_length;	/* MAX_CERTS if there is no constraint */
	bool for_responder;
	bool for_requester;
	bool hardware_identity;
};

const char *profile_read(X509 *cert, struct profile *profile);
bool cert_signature_is_strong(const X509 *cert);
bool cert_names_issuer(const X509 *cert, const X509 *issuer);

/* order.c */
void chain_order(STACK_OF(X509) *certs);

/* chain.c */
struct chain {
	int count;
	X509 *certs[MAX_CERTS];		/* the leaf last; borrowed */
	struct profile profiles[MAX_CERTS];
	X509 *root;			/* the trusted one that anchors it, or NULL; borrowed */
	uint8_t identity[IDENTITY_SIZE];
};

__must_check struct error *chain_validate(struct chain *chain, STACK_OF(X509) *certs,
					  STACK_OF(X509) *roots, time_t when);

/* signature.c */
__must_check struct error *signature_verify(const struct transcript *transcript, EVP_PKEY *key,
					    const struct algorithm *algorithm,
					    const struct algorithm *hash, bool *valid);

/* appraise.c */
struct expectation {
	STACK_OF(X509) *roots;
	time_t when;
	const uint8_t *nonce;		/* each of these three may be NULL */
	const uint8_t *identity;
	const struct reference *reference;
};

/* Points into the claim and the expectation. A group may be shown only if its flag is set. */
struct appraisal {
	bool verified;
	const char *reason;		/* "none" if it is verified */
	char *detail;			/* NULL if it is verified */

	bool signature_checked;		/* the chain's leaf has signed the transcript */
	struct transcript transcript;
	const struct algorithm *hash;
	const struct algorithm *signature;
	struct chain chain;
	struct cert_infos certs;	/* of the chain */

	bool anchored;
	struct cert_info root;

	bool nonce_checked;
	bool fresh;

	struct comparison comparison;	/* has a firmware if a reference was compared */
};

__must_check struct error *appraise(const struct claim *claim, const struct expectation *expected,
				    struct appraisal *appraisal);
void appraisal_free(struct appraisal *appraisal);

#endif /* VERIFIER_H */
