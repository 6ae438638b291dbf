/* SPDX-License-Identifier: GPL-2.0 */
/* Bundles: files of certificates, revocation lists or both, in any mix of PEM, DER and PKCS #7. */
#ifndef COMMON_BUNDLE_H
#define COMMON_BUNDLE_H

#include <openssl/x509.h>

#include "common.h"

/* Why a part of a bundle, which may be a certificate or a list, cannot be read. */
enum bundle_flaw {
	BUNDLE_SOUND,
	BUNDLE_BAD_DER,
	BUNDLE_BAD_PEM,
	BUNDLE_NO_BEGIN,
	BUNDLE_NO_END,
	BUNDLE_UNKNOWN_LABEL,
	BUNDLE_TRUST_SETTINGS,
	BUNDLE_PKCS7_MESSAGE,
	BUNDLE_PKCS12,
};

struct bundle {
	STACK_OF(X509) *certs;
	STACK_OF(X509_CRL) *crls;
	struct texts others;	/* what else it holds, as in "a private key" */
	const char *unknown;	/* the same, for data that shows no sign of what it is */
	char *label;		/* for BUNDLE_UNKNOWN_LABEL */
};

/* bundle.c: reading stops at the first flaw. The caller always frees @bundle. */
enum bundle_flaw bundle_read(const struct bytes *content, struct bundle *bundle);
void bundle_free(struct bundle *bundle);

#endif /* COMMON_BUNDLE_H */
