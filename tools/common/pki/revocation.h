/* SPDX-License-Identifier: GPL-2.0 */
/* Revocation lists, and what they say of a path; see tools/spdmctl/certificates.rst. */
#ifndef PKI_REVOCATION_H
#define PKI_REVOCATION_H

#include <openssl/x509v3.h>

#include "crlfile.h"
#include "path.h"

/* The pointers are into the list. */
struct revocation_entry {
	const ASN1_INTEGER *serial;
	const ASN1_OCTET_STRING *firmware;	/* a DICE TcbInfo, or NULL */
	bool serial_is_counter;
	int reason;				/* a CRL_REASON_* */
};

struct revocation_list {
	X509_CRL *crl;
	char *file;
	bool must_be_fresh;		/* its issuer's certificates need a current list */

	/* Each of these is NULL if the list lacks the extension. */
	AUTHORITY_KEYID *signer;
	ASN1_INTEGER *number;
	ASN1_INTEGER *base;		/* the number of the list that a delta adds to */
	ISSUING_DIST_POINT *scope;

	struct { LIST_OF(struct revocation_entry); } entries;
};

struct revocation_lists {
	LIST_OF(struct revocation_list);
};

/* crl.c */
__must_check struct error *revocation_lists_add(struct revocation_lists *lists, const char *path,
						STACK_OF(X509_CRL) *crls, bool must_be_fresh);
void revocation_lists_free(struct revocation_lists *lists);
enum validity list_validity(const struct revocation_list *list, time_t when);

/* revocation.c */
struct revocation_query {
	const struct revocation_lists *lists;
	const struct anchors *known;	/* where to look for the issuer of a path's top */
	time_t when;
	bool required;			/* each certificate below the anchor needs a current list */
};

__must_check struct error *path_check_revoked(const struct path *path,
					      const struct revocation_query *query);
__must_check struct error *path_check_lists(const struct path *path,
					    const struct revocation_query *query);
__must_check struct error *cert_check_revoked(X509 *cert, const struct revocation_query *query);

#endif /* PKI_REVOCATION_H */
