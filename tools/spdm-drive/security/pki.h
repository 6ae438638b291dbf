/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The process's keys and certificates.  Each is made when it is first asked
 * for and never changes or goes away, so any thread may keep a pointer to one,
 * and asking twice gives the same bytes although signatures are randomised.
 */
#ifndef SECURITY_PKI_H
#define SECURITY_PKI_H

#include "options.h"

enum cert_trait {
	CERT_CA			= 1 << 0,
	CERT_PATH_LENGTH_ZERO	= 1 << 1,
	CERT_SIGNS_CERTS	= 1 << 2,
	CERT_SIGNS_DATA		= 1 << 3,
	CERT_AKID		= 1 << 4,
	CERT_HARDWARE_IDENTITY	= 1 << 5,
	CERT_MUTABLE		= 1 << 6,
	CERT_RESPONDER		= 1 << 7,
	CERT_REQUESTER		= 1 << 8,
	CERT_FOREIGN_PURPOSES	= 1 << 9,
	CERT_DICE		= 1 << 10,
	CERT_UNKNOWN_EXTENSION	= 1 << 11,
	CERT_UNKNOWN_CRITICAL	= 1 << 12,
	CERT_WRONG_ISSUER	= 1 << 13,
	CERT_BAD_SIGNATURE	= 1 << 14,
	CERT_GENERALIZED_TIME	= 1 << 15,
	CERT_EXPLICIT_NOT_CA	= 1 << 16,
	CERT_EXPIRED		= 1 << 17,
	CERT_NOT_YET_VALID	= 1 << 18,
	CERT_NO_CONSTRAINTS	= 1 << 19,
	CERT_CONSTRAINTS_TWICE	= 1 << 20,
	CERT_BAD_CONSTRAINTS	= 1 << 21,
	CERT_NAME_CONSTRAINTS	= 1 << 22,
};

struct cert_request {
	const struct cert *issuer;	/* NULL: self-signed */
	const struct cert *imitated;	/* if set, gives the subject key identifier */
	const struct hash_algo *hash;
	const struct asym_algo *asym;	/* of @key */
	EVP_PKEY *key;
	char maker[NAME_SIZE];
	char name[64];
	char firmware[NAME_SIZE];	/* for CERT_DICE */
	unsigned int traits;
	unsigned int padding;
	unsigned int attempt;		/* tells apart requests that are otherwise the same */
};

struct cert {
	struct cert_request request;
	struct bytes der;
	X509 *adopted;		/* gives its children their issuer's name and key identifier */
};

/* The key of that name and size. */
__attribute__((format(printf, 2, 3)))
EVP_PKEY *pki_key(const struct asym_algo *asym, const char *format, ...);

const struct cert *pki_cert(const struct cert_request *request);

/* Takes in a certificate that was made elsewhere, and a reference to @request's key. */
const struct cert *pki_adopt(const struct cert_request *request, X509 *cert);

/* The certificate that was first kept under @description, which may be of any length */
const struct cert *pki_keep(const char *description, const struct bytes *der);

/* certificate.c: encodes and signs a new certificate. */
void certificate_issue(const struct cert_request *request, struct bytes *der);

/* Room for an alias certificate, and for those that faults add. */
#define MAX_CHAIN_CERTS (MAX_CHAIN_DEPTH + 5)

/* What a slot holds.  It owns no memory. */
struct chain {
	const struct cert *certs[MAX_CHAIN_CERTS];	/* leaf last */
	size_t count;					/* 0: the slot is empty */
	size_t trailing;				/* bytes after the leaf */
	const struct cert *root;			/* what RootHash covers */
	const struct asym_algo *asym;
	EVP_PKEY *key;					/* what the drive signs with */
};

/* maker.c */
const struct cert *maker_root(const char *maker, struct security_error *err);

/* chain.c */
size_t chain_size(const struct chain *chain, const struct hash_algo *hash);
bool chain_build(struct chain *chain, const struct security_options *options, unsigned int slot,
		 unsigned int drive_number, struct security_error *err);

#endif
