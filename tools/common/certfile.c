// SPDX-License-Identifier: GPL-2.0
/*
 * Files of certificates and files of revocation lists. Either is taken whole or not at all, and
 * what it holds of another kind is named.
 */
#include "bundle.h"
#include "cert.h"
#include "crlfile.h"

#define FRESH_COPY	"get a fresh copy"

const struct file_kind certificate_file = { "a certificate file", 1 << 20 };
const struct file_kind crl_file = { "a file of revocation lists", 16 << 20 };

/* What follows "certificate 2" or "list 2" in a message. */
struct wording {
	const char *noun;
	const char *bad_der;
	const char *lacks;
};

static const struct wording certificate_wording = {
	"certificate", "is DER that is damaged or not an X.509 certificate", "has no",
};

static const struct wording list_wording = {
	"list", "is damaged or not a revocation list", "is damaged: it has no",
};

/* @count objects of the wanted kind have been read before the flaw. */
static struct error *explain(enum bundle_flaw flaw, const struct bundle *bundle,
			     const struct wording *wording, int count)
{
	char *object __free = format("%s %d", wording->noun, count + 1);

	switch (flaw) {
	case BUNDLE_SOUND:
		break;
	case BUNDLE_BAD_DER:
		return failure("%s %s; " FRESH_COPY, object, wording->bad_der);
	case BUNDLE_BAD_PEM:
		return failure("%s is damaged; " FRESH_COPY, object);
	case BUNDLE_NO_BEGIN:
		return failure("%s %s BEGIN line that can be read; mend it or " FRESH_COPY, object,
			       wording->lacks);
	case BUNDLE_NO_END:
		return failure("%s %s END line that can be read; mend it or " FRESH_COPY, object,
			       wording->lacks);
	case BUNDLE_UNKNOWN_LABEL:
		return failure("holds a PEM block with the unknown label '%s'; %s", bundle->label,
			       "remove the block or correct its label");
	case BUNDLE_TRUST_SETTINGS:
		return failure("certificate %d has OpenSSL trust settings; %s",
			       sk_X509_num(bundle->certs) + 1, "convert it with 'openssl x509'");
	case BUNDLE_PKCS7_MESSAGE:
		return failure("holds a PKCS #7 message, not a bundle; %s",
			       "take out its content with 'openssl cms'");
	case BUNDLE_PKCS12:
		return failure("holds PKCS #12 (.pfx, .p12), a store for private keys; %s",
			       "take out its certificates with 'openssl pkcs12 -nokeys'");
	}
	return NULL;
}

static void warn_of_others(const char *path, const struct bundle *bundle)
{
	for_each(other, &bundle->others)
		complain("%s: also holds %s, which is not used", path, *other);
}

static struct error *read_certs(const struct bytes *content, struct bundle *bundle)
{
	const enum bundle_flaw flaw = bundle_read(content, bundle);

	if (flaw || sk_X509_num(bundle->certs))
		return explain(flaw, bundle, &certificate_wording, sk_X509_num(bundle->certs));
	if (!content->size)
		return failure("the file is empty; give a certificate in PEM or DER");
	if (sk_X509_CRL_num(bundle->crls))
		return failure("holds a revocation list; give the certificate instead");
	if (bundle->others.count)
		return failure("holds %s; give the certificate instead",
			       bundle->others.items[bundle->others.count - 1]);
	return failure("holds no certificate; give an X.509 certificate in PEM or DER");
}

/* Replaces what @certs held. @path is for messages. */
struct error *certs_from_bytes(const char *path, const struct bytes *content,
			       STACK_OF(X509) **certs)
{
	struct bundle bundle __cleanup(bundle_free) = {};
	struct error *error = read_certs(content, &bundle);

	certs_free(certs);
	if (error)
		return error_prefix(error, "%s", path);

	warn_of_others(path, &bundle);
	if (sk_X509_CRL_num(bundle.crls))
		complain("%s: also holds a revocation list, which counts only if given as one",
			 path);
	/* SPDM puts a header before a chain, and Redfish a transcript beside it. */
	if (bundle.unknown)
		complain("%s: also holds %s, which is not used", path, bundle.unknown);
	*certs = bundle.certs;
	bundle.certs = NULL;
	return NULL;
}

struct error *certs_from_file(const char *path, STACK_OF(X509) **certs)
{
	struct bytes content __cleanup(bytes_free) = {};

	return file_read(path, &certificate_file, &content) ?:
	       certs_from_bytes(path, &content, certs);
}

static struct error *read_crls(const struct bytes *content, struct bundle *bundle)
{
	const enum bundle_flaw flaw = bundle_read(content, bundle);

	if (flaw)
		return explain(flaw, bundle, &list_wording, sk_X509_CRL_num(bundle->crls));
	if (!sk_X509_CRL_num(bundle->crls))
		return failure("holds no revocation list; %sgive an X.509 CRL in PEM or DER",
			       sk_X509_num(bundle->certs) ?
			       "a certificate is not a revocation list, so " : "");
	if (bundle->unknown)
		return failure("holds %s, which may be a damaged list; remove it or " FRESH_COPY,
			       bundle->unknown);
	return NULL;
}

static bool issues_a_list(const X509 *cert, const STACK_OF(X509_CRL) *crls)
{
	for (int i = 0; i < sk_X509_CRL_num(crls); i++) {
		if (!X509_NAME_cmp(X509_get_subject_name(cert),
				   X509_CRL_get_issuer(sk_X509_CRL_value(crls, i))))
			return true;
	}
	return false;
}

/* A CA sends its certificate along with its list. Another may have been put there to ban it. */
static bool has_stray_certificate(const struct bundle *bundle)
{
	for (int i = 0; i < sk_X509_num(bundle->certs); i++) {
		if (!issues_a_list(sk_X509_value(bundle->certs, i), bundle->crls))
			return true;
	}
	return false;
}

/* Replaces what @crls held. @path is for messages. */
struct error *crls_from_bytes(const char *path, const struct bytes *content,
			      STACK_OF(X509_CRL) **crls)
{
	struct bundle bundle __cleanup(bundle_free) = {};
	struct error *error = read_crls(content, &bundle);

	crls_free(crls);
	if (error)
		return error_prefix(error, "%s", path);

	warn_of_others(path, &bundle);
	if (has_stray_certificate(&bundle))
		complain("%s: also holds a certificate, which is not revoked by being there",
			 path);
	*crls = bundle.crls;
	bundle.crls = NULL;
	return NULL;
}

struct error *crls_from_file(const char *path, STACK_OF(X509_CRL) **crls)
{
	struct bytes content __cleanup(bytes_free) = {};

	return file_read(path, &crl_file, &content) ?: crls_from_bytes(path, &content, crls);
}

void crls_free(STACK_OF(X509_CRL) **crls)
{
	sk_X509_CRL_pop_free(*crls, X509_CRL_free);
	*crls = NULL;
}
