/* SPDX-License-Identifier: GPL-2.0 */
/* X.509 certificates, and files of them. */
#ifndef COMMON_CERT_H
#define COMMON_CERT_H

#include <openssl/sha.h>
#include <openssl/x509.h>

#include "file.h"

#define NO_SHA256	"OpenSSL cannot compute SHA-256; check its configuration"

enum validity {
	VALIDITY_VALID,
	VALIDITY_EXPIRED,
	VALIDITY_NOT_YET_VALID,
	VALIDITY_UNREADABLE,
};

struct cert_info {
	char *subject;
	char *issuer;
	char not_before[sizeof("9999-12-31T23:59:59Z")];
	char not_after[sizeof("9999-12-31T23:59:59Z")];
	enum validity validity;
	uint8_t sha256[SHA256_DIGEST_LENGTH];
};

struct cert_infos {
	LIST_OF(struct cert_info);
};

/* cert.c */
void certs_add(STACK_OF(X509) *certs, X509 *cert);
STACK_OF(X509) *certs_from_der(const struct bytes *der);
void certs_free(STACK_OF(X509) **certs);
bool cert_is_ca(X509 *cert);
enum validity period_validity(const ASN1_TIME *from, const ASN1_TIME *until, time_t when);
enum validity cert_validity(const X509 *cert, time_t when);
const char *validity_name(enum validity validity);
__must_check struct error *cert_describe_at(X509 *cert, time_t when, struct cert_info *info);
__must_check struct error *cert_describe(X509 *cert, struct cert_info *info);
void cert_info_free(struct cert_info *info);
void cert_infos_free(struct cert_infos *infos);

/* certfile.c: on success there is at least one certificate. */
extern const struct file_kind certificate_file;

__must_check struct error *certs_from_bytes(const char *path, const struct bytes *content,
					    STACK_OF(X509) **certs);
__must_check struct error *certs_from_file(const char *path, STACK_OF(X509) **certs);

#endif /* COMMON_CERT_H */
