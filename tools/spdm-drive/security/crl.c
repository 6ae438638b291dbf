// SPDX-License-Identifier: GPL-2.0
/* The revocation list that the issuer of one of a drive's certificates would publish. */
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "drive.h"

#define DAY (24L * 60 * 60)

static X509 *decode(const struct cert *cert)
{
	const uint8_t *der = cert->der.data;
	X509 *decoded = d2i_X509(NULL, &der, (long)cert->der.len);

	must(decoded);
	return decoded;
}

static void set_dates(X509_CRL *crl, bool stale)
{
	ASN1_TIME *date = X509_gmtime_adj(NULL, -2 * DAY);

	must(date && X509_CRL_set1_lastUpdate(crl, date));
	must(X509_gmtime_adj(date, stale ? -DAY : 30 * DAY) && X509_CRL_set1_nextUpdate(crl, date));
	ASN1_TIME_free(date);
}

static void add_revoked(X509_CRL *crl, X509 *cert)
{
	ASN1_TIME *date = X509_gmtime_adj(NULL, -2 * DAY);
	X509_REVOKED *entry = X509_REVOKED_new();

	must(date && entry && X509_REVOKED_set_revocationDate(entry, date));
	must(X509_REVOKED_set_serialNumber(entry, X509_get_serialNumber(cert)));
	must(X509_CRL_add0_revoked(crl, entry));
	ASN1_TIME_free(date);
}

static bool print_crl(const struct cert *revoked, enum security_crl kind, FILE *out)
{
	const struct cert_request *issuer = &revoked->request.issuer->request;
	EVP_PKEY *key = kind == SECURITY_CRL_FORGED ? pki_key(issuer->asym, "forger") : issuer->key;
	EVP_MD_CTX *signer = asym_signer(issuer->asym, key, revoked->request.hash);
	X509_CRL *crl = X509_CRL_new();
	X509 *cert = decode(revoked);
	bool written;

	must(crl && X509_CRL_set_version(crl, X509_CRL_VERSION_2));
	must(X509_CRL_set_issuer_name(crl, X509_get_issuer_name(cert)));
	set_dates(crl, kind == SECURITY_CRL_STALE);
	if (kind != SECURITY_CRL_EMPTY && kind != SECURITY_CRL_STALE)
		add_revoked(crl, cert);
	must(X509_CRL_sign_ctx(crl, signer) > 0);
	written = PEM_write_X509_CRL(out, crl);

	X509_free(cert);
	X509_CRL_free(crl);
	EVP_MD_CTX_free(signer);
	return written;
}

bool security_print_crl(const struct security *sec, unsigned int depth, enum security_crl kind,
			FILE *out, struct security_error *err)
{
	const struct chain *chain = &sec->chains[0];
	const struct cert *cert;

	if (*sec->options.chain_case)
		return security_fail(err, "ask case-lists for the lists of a generated chain");
	cert = depth < chain->count ? chain->certs[chain->count - 1 - depth] : NULL;
	if (!cert || !cert->request.issuer)
		return security_fail(err, "the chain has nothing below its root at depth %u",
				     depth);
	return print_crl(cert, kind, out) || security_fail(err, "cannot write the list");
}
