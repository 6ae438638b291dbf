// SPDX-License-Identifier: GPL-2.0
/*
 * The parts of a certificate (RFC 5280, 4.1 and 4.2) that the kernel's parser
 * skips: key size, path length, key purpose and criticality.
 *
 * This runs before that parser, which verifies a self-signed certificate with
 * whatever key it holds. An RSA exponent of many kilobytes must be refused first.
 */

#include <kunit/visibility.h>
#include <linux/array_size.h>
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/oid_registry.h>
#include <linux/string.h>

#include "cert.h"
#include "der.h"

#define SPDM_RSA_MIN_BITS	2048
#define SPDM_RSA_MAX_BITS	4096
#define SPDM_RSA_MAX_EXPONENT	33	/* bytes; FIPS 186 keeps e below 2^256 */

#define KEY_USAGE_DIGITAL_SIGNATURE	BIT(7)
#define KEY_USAGE_KEY_CERT_SIGN		BIT(2)

/* The encoded arcs 2.5.29, 1.3.6.1.4.1.412.274 and 2.23.133.5.4 */
#define OID_CE		"\x55\x1d"
#define OID_DMTF_SPDM	"\x2b\x06\x01\x04\x01\x83\x1c\x82\x12"
#define OID_TCG_DICE	"\x67\x81\x05\x05\x04"

/* 1.2.840.113549.1.1, 1.2.840.10045 and 2.16.840.1.101.3.4.3 */
#define OID_PKCS1	"\x2a\x86\x48\x86\xf7\x0d\x01\x01"
#define OID_X9_62	"\x2a\x86\x48\xce\x3d"
#define OID_NIST_SIGS	"\x60\x86\x48\x01\x65\x03\x04\x03"

#define OID_RSA_KEY		OID_PKCS1 "\x01"
#define OID_EC_KEY		OID_X9_62 "\x02\x01"
#define OID_ECDSA_WITH_SHA2	OID_X9_62 "\x04\x03"
#define OID_HARDWARE_IDENTITY	OID_DMTF_SPDM "\x02"
#define OID_RESPONDER_AUTH	OID_DMTF_SPDM "\x03"
#define OID_REQUESTER_AUTH	OID_DMTF_SPDM "\x04"
#define OID_SPDM_EXTENSION	OID_DMTF_SPDM "\x06"

/* None of these OIDs holds a zero byte. */
static bool oid_is_under(struct bytecursor oid, const char *arc)
{
	const u8 *start = cursor_take(&oid, strlen(arc));

	return start && !memcmp(start, arc, strlen(arc));
}

static bool oid_is(struct bytecursor oid, const char *name)
{
	return oid.len == strlen(name) && oid_is_under(oid, name);
}

static enum OID x509_take_oid(struct bytecursor *c)
{
	struct bytecursor oid = der_take(c, ASN1_OID);

	return oid.len ? look_up_OID(oid.data, oid.len) : OID__NR;
}

/* The size of an RSAPublicKey's modulus, or 0 if the key is not accepted. */
static unsigned int x509_rsa_bits(struct bytecursor key)
{
	struct bytecursor seq = der_take(&key, DER_SEQUENCE);
	struct bytecursor n = der_take(&seq, ASN1_INT);
	struct bytecursor e = der_take(&seq, ASN1_INT);
	/* A positive INTEGER may begin with one zero byte. */
	unsigned int top = cursor_u8(&n) ?: cursor_u8(&n);
	size_t bits = fls(top) + BITS_PER_BYTE * cursor_left(&n);
	u8 e_top = cursor_u8(&e) ?: cursor_u8(&e);

	if (!der_done(&seq) || !top || bits < SPDM_RSA_MIN_BITS || bits > SPDM_RSA_MAX_BITS)
		return 0;
	/* With an exponent of 1, anybody can sign. */
	if (!e_top || (e_top == 1 && !cursor_left(&e)) || e.len > SPDM_RSA_MAX_EXPONENT)
		return 0;
	return bits;
}

static unsigned int x509_curve_bits(enum OID curve)
{
	switch (curve) {
	case OID_id_prime256v1:
		return 256;
	case OID_id_ansip384r1:
		return 384;
	case OID_id_ansip521r1:
		return 521;
	default:
		return 0;
	}
}

/* Applies the limits on a device's keys to a key that the kernel has parsed, such as a root's. */
bool spdm_key_is_strong(const struct public_key *key)
{
	struct bytecursor params = bytecursor(key->params, key->paramlen);

	if (!strcmp(key->pkey_algo, "rsa"))
		return x509_rsa_bits(bytecursor(key->key, key->keylen));
	return strstarts(key->pkey_algo, "ecdsa") && x509_curve_bits(x509_take_oid(&params));
}

static void x509_read_key(struct spdm_cert_profile *p)
{
	struct bytecursor whole = p->spki;
	struct bytecursor spki = der_take(&whole, DER_SEQUENCE);
	struct bytecursor algorithm = der_take(&spki, DER_SEQUENCE);
	struct bytecursor key = der_take(&spki, ASN1_BTS);
	struct bytecursor oid = der_take(&algorithm, ASN1_OID);

	cursor_u8(&key);	/* unused bits */
	p->rsa = oid_is(oid, OID_RSA_KEY);
	if (p->rsa)
		p->key_bits = x509_rsa_bits(key);
	else if (oid_is(oid, OID_EC_KEY))
		p->key_bits = x509_curve_bits(x509_take_oid(&algorithm));
}

static const struct {
	const char *hash;
	const char *with_rsa;
	const char *with_ecdsa;
} x509_signatures[] = {
	{ "sha224",	OID_PKCS1 "\x0e",	OID_ECDSA_WITH_SHA2 "\x01" },
	{ "sha256",	OID_PKCS1 "\x0b",	OID_ECDSA_WITH_SHA2 "\x02" },
	{ "sha384",	OID_PKCS1 "\x0c",	OID_ECDSA_WITH_SHA2 "\x03" },
	{ "sha512",	OID_PKCS1 "\x0d",	OID_ECDSA_WITH_SHA2 "\x04" },
	{ "sha3-256",	OID_NIST_SIGS "\x0e",	OID_NIST_SIGS "\x0a" },
	{ "sha3-384",	OID_NIST_SIGS "\x0f",	OID_NIST_SIGS "\x0b" },
	{ "sha3-512",	OID_NIST_SIGS "\x10",	OID_NIST_SIGS "\x0c" },
};

/* A certificate names its algorithm twice, inside the signed part and after it. */
static const char *x509_signature_hash(struct bytecursor inner, struct bytecursor outer)
{
	const struct bytecursor oid = der_take(&inner, ASN1_OID);
	const struct bytecursor again = der_take(&outer, ASN1_OID);
	unsigned int i;

	if (!der_same(&oid, &again))
		return NULL;
	for (i = 0; i < ARRAY_SIZE(x509_signatures); i++)
		if (oid_is(oid, x509_signatures[i].with_rsa) ||
		    oid_is(oid, x509_signatures[i].with_ecdsa))
			return x509_signatures[i].hash;
	return NULL;
}

static bool x509_take_flag(struct bytecursor *c)
{
	struct bytecursor flag = der_take_optional(c, ASN1_BOOL);

	return cursor_u8(&flag);
}

static bool x509_basic_constraints(struct bytecursor value, struct spdm_cert_profile *p)
{
	struct bytecursor seq = der_take(&value, DER_SEQUENCE);
	struct bytecursor flag = der_take_optional(&seq, ASN1_BOOL);

	p->ca = cursor_u8(&flag);
	if (!p->ca && flag.len == 1)
		p->not_ca = flag;
	if (der_next_is(seq, ASN1_INT)) {
		struct bytecursor limit = der_take(&seq, ASN1_INT);

		p->path_len = cursor_u8(&limit);
		if (limit.overrun || (p->path_len & 0x80))
			return false;
		while (cursor_left(&limit))
			p->path_len = min(p->path_len << 8 | cursor_u8(&limit), SPDM_MAX_CERTS);
	}
	return der_done(&seq) && der_done(&value);
}

static bool x509_key_usage(struct bytecursor value, struct spdm_cert_profile *p)
{
	struct bytecursor bits = der_take(&value, ASN1_BTS);
	u8 usage;

	cursor_u8(&bits);	/* unused bits */
	usage = cursor_u8(&bits);
	p->may_sign = usage & KEY_USAGE_DIGITAL_SIGNATURE;
	p->may_sign_certs = usage & KEY_USAGE_KEY_CERT_SIGN;
	return !bits.overrun && der_done(&value);
}

static bool x509_key_purposes(struct bytecursor value, struct spdm_cert_profile *p)
{
	struct bytecursor list = der_take(&value, DER_SEQUENCE);

	while (cursor_left(&list)) {
		struct bytecursor oid = der_take(&list, ASN1_OID);

		p->for_responder |= oid_is(oid, OID_RESPONDER_AUTH);
		p->for_requester |= oid_is(oid, OID_REQUESTER_AUTH);
		p->hardware_identity |= oid_is(oid, OID_HARDWARE_IDENTITY);
	}
	return der_done(&list) && der_done(&value);
}

/* A list of SEQUENCEs that each begin with an OID. Early devices have one bare OID. */
static bool x509_spdm_extension(struct bytecursor value, struct spdm_cert_profile *p)
{
	struct bytecursor list = value;

	if (der_next_is(value, DER_SEQUENCE))
		list = der_take(&value, DER_SEQUENCE);

	while (cursor_left(&list)) {
		struct bytecursor item = der_next_is(list, ASN1_OID) ?
			der_take_whole(&list, ASN1_OID) : der_take(&list, DER_SEQUENCE);

		p->hardware_identity |= oid_is(der_take(&item, ASN1_OID), OID_HARDWARE_IDENTITY);
	}
	return der_done(&list);
}

/* A Name has one or more sets, each of one or more pairs of an OID and a plain value. */
static bool x509_name_is_valid(struct bytecursor name)
{
	do {
		struct bytecursor set = der_take(&name, ASN1_CONS_BIT | ASN1_SET);

		do {
			struct bytecursor pair = der_take(&set, DER_SEQUENCE);

			der_take(&pair, ASN1_OID);
			der_take_primitive(&pair);
			if (!der_done(&pair))
				return false;
		} while (cursor_left(&set));
	} while (cursor_left(&name));
	return true;
}

/* GeneralNames: directory names, and e-mail addresses, DNS names, URIs and IP addresses */
static bool x509_names_are_valid(struct bytecursor names)
{
	static const u8 plain[] = {
		DER_IMPLICIT(1), DER_IMPLICIT(2), DER_IMPLICIT(6), DER_IMPLICIT(7),
	};

	do {
		const u8 tag = der_next_tag(names);
		struct bytecursor name = der_take(&names, tag);

		if (memchr(plain, tag, sizeof(plain)))
			continue;
		if (tag != DER_EXPLICIT(4) || !x509_name_is_valid(der_take(&name, DER_SEQUENCE)) ||
		    !der_done(&name))
			return false;
	} while (cursor_left(&names));
	return der_done(&names);
}

/* Checked only because the kernel's parser logs each malformed authorityKeyIdentifier. */
static bool x509_authority_key(struct bytecursor value, struct spdm_cert_profile *p)
{
	struct bytecursor seq = der_take(&value, DER_SEQUENCE);

	der_take_optional(&seq, DER_IMPLICIT(0));		/* keyIdentifier */
	if (der_next_is(seq, DER_EXPLICIT(1)) &&		/* authorityCertIssuer */
	    !x509_names_are_valid(der_take(&seq, DER_EXPLICIT(1))))
		return false;
	der_take_optional(&seq, DER_IMPLICIT(2));		/* authorityCertSerialNumber */
	return der_done(&seq) && der_done(&value);
}

/* The extensions that may be critical. Those without a reader constrain nothing here. */
static const struct {
	const char *oid;
	bool (*read)(struct bytecursor value, struct spdm_cert_profile *p);
} x509_extensions[] = {
	{ OID_CE "\x0e" },	/* subjectKeyIdentifier */
	{ OID_CE "\x0f", x509_key_usage },
	{ OID_CE "\x11" },	/* subjectAltName */
	{ OID_CE "\x13", x509_basic_constraints },
	{ OID_CE "\x20" },	/* certificatePolicies: any policy will do */
	{ OID_CE "\x23", x509_authority_key },
	{ OID_CE "\x25", x509_key_purposes },
	{ OID_SPDM_EXTENSION, x509_spdm_extension },
};

static const char *x509_read_extensions(struct bytecursor list, struct spdm_cert_profile *p)
{
	unsigned long seen = 0;

	while (cursor_left(&list)) {
		struct bytecursor ext = der_take(&list, DER_SEQUENCE);
		struct bytecursor oid = der_take(&ext, ASN1_OID);
		const bool critical = x509_take_flag(&ext);
		struct bytecursor value = der_take(&ext, ASN1_OTS);
		unsigned int i;

		if (!der_done(&ext))
			return "has a malformed extension";

		for (i = 0; i < ARRAY_SIZE(x509_extensions); i++)
			if (oid_is(oid, x509_extensions[i].oid))
				break;

		if (i == ARRAY_SIZE(x509_extensions)) {
			/* DICE extensions describe firmware to a verifier and limit nothing. */
			if (critical && !oid_is_under(oid, OID_TCG_DICE))
				return "has an unknown critical extension";
		} else if (__test_and_set_bit(i, &seen)) {
			return "has an extension twice";
		} else if (x509_extensions[i].read && !x509_extensions[i].read(value, p)) {
			return "has a malformed extension";
		}
	}
	return NULL;
}

/* Fills in @profile. Returns NULL, or a phrase that completes "the certificate ...". */
const char *spdm_x509_profile(const u8 *der, size_t len, struct spdm_cert_profile *profile)
{
	struct bytecursor whole = bytecursor(der, len);
	struct bytecursor cert = der_take(&whole, DER_SEQUENCE);
	struct bytecursor tbs = der_take(&cert, DER_SEQUENCE);
	struct bytecursor algorithm, wrapper, extensions = {};

	*profile = (struct spdm_cert_profile){
		.path_len = SPDM_MAX_CERTS,
		.may_sign = true,
		.may_sign_certs = true,
	};

	der_take_optional(&tbs, DER_EXPLICIT(0));	/* version */
	der_take(&tbs, ASN1_INT);			/* serialNumber */
	algorithm = der_take(&tbs, DER_SEQUENCE);
	profile->issuer = der_take(&tbs, DER_SEQUENCE);
	profile->validity = der_take(&tbs, DER_SEQUENCE);
	profile->subject = der_take(&tbs, DER_SEQUENCE);
	profile->spki = der_take_whole(&tbs, DER_SEQUENCE);
	der_take_optional(&tbs, DER_IMPLICIT(1));	/* issuerUniqueID */
	der_take_optional(&tbs, DER_IMPLICIT(2));	/* subjectUniqueID */
	wrapper = der_take_optional(&tbs, DER_EXPLICIT(3));
	if (cursor_left(&wrapper))
		extensions = der_take(&wrapper, DER_SEQUENCE);
	profile->hash = x509_signature_hash(algorithm, der_take(&cert, DER_SEQUENCE));
	profile->signature = der_take(&cert, ASN1_BTS);
	if (!der_done(&wrapper) || !der_done(&tbs) || !der_done(&cert))
		return "is malformed";

	x509_read_key(profile);
	if (!profile->key_bits)
		return "has a weak or unsupported key";
	return x509_read_extensions(extensions, profile);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_x509_profile);
