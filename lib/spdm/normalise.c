// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's X.509 parser refuses two encodings that devices use: a
 * GeneralizedTime before 2050, as in 19700101000000Z, and a cA that is spelt out
 * as FALSE. It is given a copy with those fields normalised. Neither field is used
 * from its result, and the signature is verified over the original bytes.
 */

#include <crypto/hash.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>
#include <linux/string.h>

#include "cert.h"
#include "der.h"

#define X509_YEAR_SIZE	4

/* Overwrites the copy at the offset that @at has in the original. Makes the copy on first use. */
static int spdm_patch_copy(struct spdm_cert *cert, const u8 *at, const void *bytes, size_t len)
{
	if (!cert->normalised)
		cert->normalised = kvmemdup(cert->der, cert->len, GFP_KERNEL);
	if (!cert->normalised)
		return -ENOMEM;
	memcpy(cert->normalised + (at - cert->der), bytes, len);
	return 0;
}

static int spdm_normalise_time(struct spdm_cert *cert, struct bytecursor *validity)
{
	struct bytecursor time;
	const u8 *year;

	if (der_take_optional(validity, ASN1_UNITIM).len)
		return 0;
	time = der_take(validity, ASN1_GENTIM);
	year = cursor_take(&time, X509_YEAR_SIZE);
	if (!year || memcmp(year, "2050", X509_YEAR_SIZE) >= 0)
		return 0;
	/* A leap year, so that 29 February stays valid. */
	return spdm_patch_copy(cert, year, "2052", X509_YEAR_SIZE);
}

/* Returns the TBSCertificate in the original bytes. @x509 is the kernel's parse of @cert. */
const u8 *spdm_x509_tbs(const struct spdm_cert *cert, const struct x509_certificate *x509)
{
	return cert->der + ((const u8 *)x509->tbs - (cert->normalised ?: cert->der));
}

static int spdm_digest_original(const struct spdm_cert *cert, struct x509_certificate *x509)
{
	struct crypto_shash *tfm = crypto_alloc_shash(x509->sig->hash_algo, 0, 0);
	int ret;

	if (IS_ERR(tfm))
		return PTR_ERR(tfm);
	ret = crypto_shash_tfm_digest(tfm, spdm_x509_tbs(cert, x509), x509->tbs_size,
				      x509->sig->SPDM_SIG_DIGEST);
	crypto_free_shash(tfm);
	return ret;
}

static struct x509_certificate *spdm_parse_normalised(struct spdm_cert *cert)
{
	const struct bytecursor *subject = &cert->profile.subject;
	u8 *subject_end = cert->normalised + (subject->data + subject->len - 1 - cert->der);
	/*
	 * The parser would verify a self-signature over the normalised bytes and fail, so
	 * it is given a subject that differs from the issuer by one bit.
	 */
	const bool self_issued = subject->len && der_same(subject, &cert->profile.issuer);
	struct x509_certificate *x509;
	int ret;

	*subject_end ^= self_issued;
	x509 = x509_cert_parse(cert->normalised, cert->len);
	*subject_end ^= self_issued;
	if (IS_ERR(x509) || x509->unsupported_sig)
		return x509;

	ret = spdm_digest_original(cert, x509);
	if (!ret && self_issued) {
		ret = public_key_verify_signature(x509->pub, x509->sig);
		x509->self_signed = !ret;
		if (ret != -ENOMEM)
			ret = 0;
	}
	if (ret) {
		x509_free_certificate(x509);
		return ERR_PTR(ret);
	}
	return x509;
}

/* x509_cert_parse() for a certificate whose profile has been read. */
struct x509_certificate *spdm_x509_parse(struct spdm_cert *cert)
{
	const struct bytecursor *not_ca = &cert->profile.not_ca;
	struct bytecursor validity = cert->profile.validity;
	int ret;

	ret = spdm_normalise_time(cert, &validity) ?:	/* notBefore */
	      spdm_normalise_time(cert, &validity) ?:	/* notAfter */
	      (not_ca->len ? spdm_patch_copy(cert, not_ca->data, "\xff", 1) : 0);
	if (ret)
		return ERR_PTR(ret);
	if (cert->normalised)
		return spdm_parse_normalised(cert);
	return x509_cert_parse(cert->der, cert->len);
}
