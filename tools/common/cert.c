// SPDX-License-Identifier: GPL-2.0
/* X.509 certificates: parsing, and the fields that the tools print. */
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "cert.h"

/* Takes over @cert. */
void certs_add(STACK_OF(X509) *certs, X509 *cert)
{
	if (!sk_X509_push(certs, cert))
		out_of_memory();
}

/* Returns NULL unless @der is whole certificates, one after another. */
STACK_OF(X509) *certs_from_der(const struct bytes *der)
{
	STACK_OF(X509) *certs = must(sk_X509_new_null());
	const uint8_t *at = der->data;

	/* der->data is NULL for a drive without a chain, and NULL + 0 is undefined. */
	for (size_t left = der->size; left; left = der->size - (at - der->data)) {
		X509 *cert = d2i_X509(NULL, &at, (long)left);

		if (!cert) {
			certs_free(&certs);
			return NULL;
		}
		certs_add(certs, cert);
	}
	return certs;
}

void certs_free(STACK_OF(X509) **certs)
{
	sk_X509_pop_free(*certs, X509_free);
	*certs = NULL;
}

bool cert_is_ca(X509 *cert)
{
	return X509_get_extension_flags(cert) & EXFLAG_CA;
}

static char *name_text(const X509_NAME *name)
{
	BIO *memory = must(BIO_new(BIO_s_mem()));
	char *text;

	if (X509_NAME_print_ex(memory, name, 0, XN_FLAG_RFC2253) < 0)
		BIO_puts(memory, "(unreadable)");
	if (BIO_write(memory, "", 1) != 1)
		out_of_memory();
	BIO_get_mem_data(memory, &text);
	text = printable(text);
	BIO_free(memory);
	return text;
}

static void date_text(const ASN1_TIME *date, char *text, size_t size)
{
	struct tm tm;

	snprintf(text, size, "unreadable");
	if (ASN1_TIME_to_tm(date, &tm))
		strftime(text, size, "%Y-%m-%dT%H:%M:%SZ", &tm);
}

/* @until is NULL for a period without an end. */
enum validity period_validity(const ASN1_TIME *from, const ASN1_TIME *until, time_t when)
{
	int start = ASN1_TIME_cmp_time_t(from, when);
	int end = until ? ASN1_TIME_cmp_time_t(until, when) : 1;

	if (start < -1 || end < -1)
		return VALIDITY_UNREADABLE;
	if (end < 0)
		return VALIDITY_EXPIRED;
	return start > 0 ? VALIDITY_NOT_YET_VALID : VALIDITY_VALID;
}

enum validity cert_validity(const X509 *cert, time_t when)
{
	return period_validity(X509_get0_notBefore(cert), X509_get0_notAfter(cert), when);
}

const char *validity_name(enum validity validity)
{
	static const char *const names[] = {
		[VALIDITY_VALID]		= "valid",
		[VALIDITY_EXPIRED]		= "expired",
		[VALIDITY_NOT_YET_VALID]	= "not-yet-valid",
		[VALIDITY_UNREADABLE]		= "unreadable",
	};

	return names[validity];
}

struct error *cert_describe_at(X509 *cert, time_t when, struct cert_info *info)
{
	if (!X509_digest(cert, EVP_sha256(), info->sha256, NULL))
		return failure(NO_SHA256);
	info->subject = name_text(X509_get_subject_name(cert));
	info->issuer = name_text(X509_get_issuer_name(cert));
	date_text(X509_get0_notBefore(cert), info->not_before, sizeof(info->not_before));
	date_text(X509_get0_notAfter(cert), info->not_after, sizeof(info->not_after));
	info->validity = cert_validity(cert, when);
	return NULL;
}

struct error *cert_describe(X509 *cert, struct cert_info *info)
{
	return cert_describe_at(cert, time(NULL), info);
}

void cert_info_free(struct cert_info *info)
{
	free(info->subject);
	free(info->issuer);
	*info = (struct cert_info){};
}

void cert_infos_free(struct cert_infos *infos)
{
	for_each(info, infos)
		cert_info_free(info);
	free(infos->items);
	*infos = (struct cert_infos){};
}
