/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The reader of X.509 certificates (RFC 5280). It allocates nothing and verifies no signature,
 * and all that it returns points into the DER as that came.
 */
#ifndef _SPDM_X509_H
#define _SPDM_X509_H

#include <crypto/public_key.h>
#include <linux/bytecursor.h>

#include "internal.h"

/* These bound the work of comparing every name of a chain with every constraint above it. */
#define SPDM_MAX_NAMES		256
#define SPDM_MAX_RDN_SIZE	16
#define SPDM_MAX_EXTENSIONS	64

/**
 * struct spdm_flaw - why a certificate is refused
 * @words: complete "the certificate ..."
 * @clause: where the rule is written
 */
struct spdm_flaw {
	const char *words;
	const char *clause;
};

#define SPDM_FLAW(what, where) ({					\
	static const struct spdm_flaw __flaw = { what, where };		\
									\
	&__flaw;							\
})

/* The clause of a limit that is ours, and no standard's */
#define SPDM_OWN_LIMIT	"blk-spdm's certificate profile"

#define SPDM_ANY_SALT	(-1)

/**
 * struct spdm_signing - how a signature is made
 * @scheme: one of the three for signatures
 * @salt_len: for PSS, in bytes, or %SPDM_ANY_SALT
 * @hash: the crypto API's name, or NULL if the algorithm is not accepted
 * @mgf_hash: for PSS, that of MGF1
 */
struct spdm_signing {
	enum spdm_scheme scheme;
	int salt_len;
	const char *hash;
	const char *mgf_hash;
};

/**
 * struct spdm_key - a public key that is strong enough
 * @pub: for the crypto API; it owns no memory
 * @bits: the size of its modulus or curve
 * @only: ECDSA for an ECDSA key, and RSASSA for an RSA key that may sign in any way. An
 *	id-RSASSA-PSS key has PSS, and if it is restricted its hashes and its shortest salt.
 */
struct spdm_key {
	struct public_key pub;
	unsigned int bits;
	struct spdm_signing only;
};

/**
 * struct spdm_x509 - the fields of a certificate; an absent one is empty
 * @tbs: the whole TBSCertificate
 * @serial: the contents of serialNumber
 * @issuer: the contents of the issuer's Name
 * @subject: the contents of the subject's Name
 * @validity: the contents of Validity
 * @spki: the whole SubjectPublicKeyInfo
 * @signature: the bytes of signatureValue
 * @key_id: subjectKeyIdentifier
 * @issuer_key_id: the keyIdentifier of authorityKeyIdentifier
 * @alt_names: the contents of subjectAltName
 * @permitted: the contents of nameConstraints' permittedSubtrees
 * @excluded: the same for excludedSubtrees
 * @signing: the signature's algorithm
 * @key: the subject's key
 * @flaw: what is wrong with the key or the extensions, or NULL. With one, @key and the
 *	fields from extensions may be incomplete.
 * @path_len: pathLenConstraint, or more than any chain can reach
 * @ca: basicConstraints has cA
 * @may_sign_certs: keyUsage is absent or has keyCertSign
 * @may_sign: keyUsage is absent or has digitalSignature
 * @for_requester: extKeyUsage has SPDM's requester purpose
 * @for_responder: extKeyUsage has SPDM's responder purpose
 * @for_dice_identity: extKeyUsage has one of TCG's two identity purposes
 * @has_ueid: it has DICE's unique identifier of one device
 * @hardware_identity: it carries DMTF's hardware identity OID
 */
struct spdm_x509 {
	struct bytecursor tbs;
	struct bytecursor serial;
	struct bytecursor issuer;
	struct bytecursor subject;
	struct bytecursor validity;
	struct bytecursor spki;
	struct bytecursor signature;
	struct bytecursor key_id;
	struct bytecursor issuer_key_id;
	struct bytecursor alt_names;
	struct bytecursor permitted;
	struct bytecursor excluded;
	struct spdm_signing signing;
	struct spdm_key key;
	const struct spdm_flaw *flaw;
	unsigned int path_len;
	bool ca;
	bool may_sign_certs;
	bool may_sign;
	bool for_requester;
	bool for_responder;
	bool for_dice_identity;
	bool has_ueid;
	bool hardware_identity;
};

/**
 * struct spdm_attribute - an AttributeTypeAndValue of a Name
 * @type: the contents of its OID
 * @tag: of its value
 * @value: the contents of that
 */
struct spdm_attribute {
	struct bytecursor type;
	u8 tag;
	struct bytecursor value;
};

/* 1.2.840.113549.1.9.1 */
#define OID_EMAIL_ADDRESS	"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x01"

/* x509_names.c */
bool spdm_next_attribute(struct bytecursor *name, struct bytecursor *rdn,
			 struct spdm_attribute *attribute);
bool spdm_name_is_valid(struct bytecursor name);
bool spdm_name_is_within(struct bytecursor name, struct bytecursor base);
bool spdm_same_name(struct bytecursor a, struct bytecursor b);

/* x509_constraints.c */
bool spdm_general_names_are_valid(struct bytecursor names);
const struct spdm_flaw *spdm_subtrees_flaw(struct bytecursor permitted, struct bytecursor excluded);
const struct spdm_flaw *spdm_constraints_flaw(const struct spdm_x509 *ca,
					      const struct spdm_x509 *cert);

/* x509_algorithms.c */
size_t spdm_digest_size_of(struct bytecursor oid);
struct spdm_signing spdm_read_signing(struct bytecursor algorithm);
const struct spdm_flaw *spdm_read_key(struct bytecursor spki, struct spdm_key *key);
bool spdm_adopt_key(const struct public_key *pub, struct spdm_key *key);
bool spdm_key_allows(const struct spdm_key *key, const struct spdm_signing *signing);

/* x509_extensions.c */
const struct spdm_flaw *spdm_read_extensions(struct bytecursor list, struct spdm_x509 *x509);

/* x509.c */
bool spdm_x509_read(const u8 *der, size_t len, struct spdm_x509 *x509);
bool spdm_x509_outlasts(const struct spdm_x509 *a, const struct spdm_x509 *b);

static inline bool spdm_is_self_issued(const struct spdm_x509 *x509)
{
	return spdm_same_name(x509->issuer, x509->subject);
}

/* A maker's CA may have TCG's identity purposes too, but only one device has a UEID. */
static inline bool spdm_marks_device(const struct spdm_x509 *x509)
{
	return x509->hardware_identity || (x509->for_dice_identity && x509->has_ueid);
}

#endif /* _SPDM_X509_H */
