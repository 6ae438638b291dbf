/* SPDX-License-Identifier: GPL-2.0 */
/* The verifier of evidence files. It uses OpenSSL alone, and asks the kernel nothing. */
#ifndef VERIFIER_H
#define VERIFIER_H

#include <openssl/sha.h>

#include "algorithms.h"
#include "transcript.h"

#define MAX_CERTS	16
#define IDENTITY_SIZE	SHA256_DIGEST_LENGTH

/* claim.c: what an evidence file says. Only the transcript is always there. */
struct claim {
	const char *path;
	struct bytes transcript;
	STACK_OF(X509) *chain;
	const struct algorithm *hash;
	const struct algorithm *signature;
	uint8_t version;
};

void claim_from_text(const char *path, const char *text, struct claim *claim);
void claim_load(const char *path, struct claim *claim);
void claim_free(struct claim *claim);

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

char *chain_validate(struct chain *chain, STACK_OF(X509) *certs, STACK_OF(X509) *roots,
		     time_t when);

/* signature.c */
bool signature_holds(const struct transcript *transcript, EVP_PKEY *key,
		     const struct algorithm *algorithm, const struct algorithm *hash);

/* appraise.c */
struct expectation {
	STACK_OF(X509) *roots;
	time_t when;
	const uint8_t *nonce;		/* each of these three may be NULL */
	const uint8_t *identity;
	json_object *reference;
};

json_object *appraise(const struct claim *claim, const struct expectation *expected);

#endif /* VERIFIER_H */
