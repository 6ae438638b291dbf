// SPDX-License-Identifier: GPL-2.0
/*
 * The basic fields of a certificate (RFC 5280, 4.1). The kernel's own parser drops most of what
 * path validation needs, and refuses RSA-PSS and some dates that devices have.
 */

#include <kunit/visibility.h>
#include <linux/export.h>

#include "der.h"
#include "x509.h"

#define X509_V3			2
#define X509_TIME_SIZE		(sizeof("YYYYMMDDHHMMSS") - 1)
#define X509_CENTURY_SIZE	2

static unsigned int x509_take_version(struct bytecursor *tbs)
{
	struct bytecursor field;
	unsigned int version;

	if (!der_next_is(*tbs, DER_EXPLICIT(0)))
		return 0;
	field = der_take(tbs, DER_EXPLICIT(0));
	version = der_take_count(&field, X509_V3 + 1);
	tbs->overrun |= !der_done(&field);
	return version;
}

/* Dates are for userspace to judge, so only their tags matter here. */
static bool x509_has_two_times(struct bytecursor validity)
{
	unsigned int i;

	for (i = 0; i < 2; i++)
		der_take(&validity, der_next_is(validity, ASN1_UNITIM) ? ASN1_UNITIM : ASN1_GENTIM);
	return der_done(&validity);
}

static const struct spdm_flaw *x509_fields_flaw(const struct spdm_x509 *x509, unsigned int version,
						bool extended)
{
	if (version > X509_V3 || (extended && version != X509_V3))
		return SPDM_FLAW("has a version that does not fit its fields", "RFC 5280 4.1.2.1");
	if (!x509->issuer.len)
		return SPDM_FLAW("names no issuer", "RFC 5280 4.1.2.4");
	return NULL;
}

/* Returns false unless @der is one certificate. One with a flaw is still a certificate. */
bool spdm_x509_read(const u8 *der, size_t len, struct spdm_x509 *x509)
{
	struct bytecursor whole = bytecursor(der, len);
	struct bytecursor cert = der_take(&whole, DER_SEQUENCE);
	struct bytecursor signed_part = der_take_whole(&cert, DER_SEQUENCE);
	struct bytecursor tbs, inner, outer, wrapper, extensions = {};
	unsigned int version;

	*x509 = (struct spdm_x509){
		.tbs = signed_part,
		.path_len = SPDM_MAX_CERTS,
		.may_sign = true,
		.may_sign_certs = true,
	};
	tbs = der_take(&signed_part, DER_SEQUENCE);
	version = x509_take_version(&tbs);
	x509->serial = der_take(&tbs, ASN1_INT);
	inner = der_take(&tbs, DER_SEQUENCE);
	x509->issuer = der_take(&tbs, DER_SEQUENCE);
	x509->validity = der_take(&tbs, DER_SEQUENCE);
	x509->subject = der_take(&tbs, DER_SEQUENCE);
	x509->spki = der_take_whole(&tbs, DER_SEQUENCE);
	der_take_optional(&tbs, DER_IMPLICIT(1));	/* issuerUniqueID */
	der_take_optional(&tbs, DER_IMPLICIT(2));	/* subjectUniqueID */
	wrapper = der_take_optional(&tbs, DER_EXPLICIT(3));
	if (cursor_left(&wrapper))
		extensions = der_take(&wrapper, DER_SEQUENCE);
	outer = der_take(&cert, DER_SEQUENCE);
	x509->signature = der_take_bytes_of_bits(&cert);

	if (!der_done(&wrapper) || !der_done(&tbs) || !der_done(&cert) || !der_done(&whole) ||
	    !x509->serial.len || !x509_has_two_times(x509->validity) ||
	    !spdm_name_is_valid(x509->issuer) || !spdm_name_is_valid(x509->subject))
		return false;

	/* Only the inner copy of the algorithm is signed. */
	if (der_same(&inner, &outer))
		x509->signing = spdm_read_signing(inner);
	x509->flaw = spdm_read_key(x509->spki, &x509->key) ?:
		     spdm_read_extensions(extensions, x509) ?:
		     x509_fields_flaw(x509, version, extensions.len);
	return true;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_x509_read);

/* notAfter, with a year of four digits (RFC 5280, 4.1.2.5) */
static void x509_not_after(const struct spdm_x509 *x509, u8 text[X509_TIME_SIZE])
{
	struct bytecursor validity = x509->validity, time;
	size_t i = 0;
	u8 tag;

	der_take_any(&validity, &tag);
	time = der_take_any(&validity, &tag);
	if (tag == ASN1_UNITIM) {
		memcpy(text, der_next_tag(time) < '5' ? "20" : "19", X509_CENTURY_SIZE);
		i = X509_CENTURY_SIZE;
	}
	while (i < X509_TIME_SIZE)
		text[i++] = cursor_u8(&time);
}

/* Whether @a expires later than @b, which takes no clock to tell. */
bool spdm_x509_outlasts(const struct spdm_x509 *a, const struct spdm_x509 *b)
{
	u8 one[X509_TIME_SIZE], other[X509_TIME_SIZE];

	x509_not_after(a, one);
	x509_not_after(b, other);
	return memcmp(one, other, X509_TIME_SIZE) > 0;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_x509_outlasts);
