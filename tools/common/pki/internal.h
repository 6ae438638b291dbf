/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder share. */
#ifndef PKI_INTERNAL_H
#define PKI_INTERNAL_H

#include <linux/bytecursor.h>

#include "revocation.h"

#define MAX_EXTENSIONS		64
#define MAX_OID_LENGTH		128

#define OID_TCG_DICE		"2.23.133.5.4."
#define OID_TCB_INFO		OID_TCG_DICE "1"
#define OID_MULTI_TCB_INFO	OID_TCG_DICE "5"

/* der.c: for the values that OpenSSL has no type for. A tag is an element's first byte. */
#define DER_SEQUENCE		(V_ASN1_CONSTRUCTED | V_ASN1_SEQUENCE)

struct bytecursor der_of(const ASN1_STRING *value);
bool der_next(struct bytecursor *in, uint8_t *tag, struct bytecursor *contents);
bool der_take(struct bytecursor *in, uint8_t tag, struct bytecursor *contents);
bool der_unwrap(struct bytecursor in, uint8_t tag, struct bytecursor *contents);
bool der_same(struct bytecursor one, struct bytecursor other);
ASN1_OBJECT *der_take_oid(struct bytecursor *in);
bool oid_is(const ASN1_OBJECT *oid, const char *text);
bool extensions_repeat(const STACK_OF(X509_EXTENSION) *extensions);

/* dice.c */
bool tcb_info_is_valid(const ASN1_OCTET_STRING *value);
bool multi_tcb_info_is_valid(const ASN1_OCTET_STRING *value);
bool ueid_is_valid(const ASN1_OCTET_STRING *value);
bool cert_has_firmware(const X509 *cert, const ASN1_OCTET_STRING *tcb_info);

/* strength.c */
void signatures_register(void);
bool signature_is_strong(const X509_ALGOR *algorithm);
bool cert_key_is_strong(const X509 *cert);

/* profile.c */
struct profile {
	char *flaw;		/* NULL, or the words that finish "the certificate ..." */
	bool ca;
	bool may_sign;
	bool may_sign_certs;
	bool may_sign_lists;
	bool for_responder;
	bool for_requester;
	bool hardware_identity;	/* DMTF's mark */
	bool for_identity;	/* TCG's purposes */
	bool has_ueid;
	bool constrains_names;
	int alt_names;		/* how many */
};

struct profile profile_of(const X509 *cert);
void profile_free(struct profile *profile);
__must_check struct error *bad_cert(X509 *cert, const char *fmt, ...) __printf(2, 3);

/* outline.c */
X509 *outline_of(const X509 *cert, int depth);
X509 *outline_of_key(const struct anchor *anchor, const X509 *issued, int depth);

/* validate.c */
struct anchor path_top(const struct path *path);
__must_check struct error *path_validate(const struct path *path);

/* scope.c: a set of ReasonFlags (RFC 5280, 4.2.1.13), from keyCompromise to aACompromise */
#define ALL_REASONS		0x1fe

bool list_is_for_kind(const struct revocation_list *list, const X509 *cert);
unsigned int list_reasons(const struct revocation_list *list, const X509 *cert);
bool lists_share_scope(const struct revocation_list *one, const struct revocation_list *other);

#endif /* PKI_INTERNAL_H */
