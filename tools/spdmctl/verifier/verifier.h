/* SPDX-License-Identifier: GPL-2.0 */
/* The verifier of evidence files. It uses OpenSSL alone, and asks the kernel nothing. */
#ifndef VERIFIER_H
#define VERIFIER_H

#include "algorithms.h"
#include "pki/revocation.h"
#include "reference.h"
#include "transcript.h"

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

/* order.c */
void chain_order(STACK_OF(X509) *certs);

/* signature.c */
__must_check struct error *signature_verify(const struct transcript *transcript, EVP_PKEY *key,
					    const struct algorithm *algorithm,
					    const struct algorithm *hash, bool *valid);

/* appraise.c */
struct expectation {
	struct anchors roots;
	struct revocation_lists lists;
	bool lists_required;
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
	struct path path;
	struct cert_infos certs;	/* of the chain, also those that are not on the path */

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
