/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Chains and revocation lists that are sound or have one flaw, each with its right result.
 * tools/spdm-drive/generator.rst is the manual.
 */
#ifndef SECURITY_GENERATOR_H
#define SECURITY_GENERATOR_H

#include "../pki.h"

#define MAX_CASE_ANCHORS 2

enum chain_result {
	CHAIN_VALID,
	CHAIN_BAD,
	CHAIN_TOO_LONG,
	CHAIN_UNKNOWN_ROOT,
	CHAIN_OUT_OF_DATE,
	CHAIN_BAD_ANCHOR,	/* a validator may refuse the anchor, or else the chain */
};

enum lists_result {
	LISTS_NONE,
	LISTS_GOOD,		/* each certificate below the anchor has a current list */
	LISTS_INCOMPLETE,	/* none is revoked, but one has no current list */
	LISTS_REVOKED,
	LISTS_FORGED,		/* one names the issuer's key, which has not signed it */
	LISTS_INVALID,		/* one is never current, and may be refused or deny the drive */
	LISTS_REFUSED,		/* one must be refused when it is loaded */
};

struct kernel_limit {
	const char *name;
	enum chain_result result;
};

struct plan;

struct chain_case {
	const char *name;
	const char *clause;		/* of RFC 5280, unless it names another source */
	enum chain_result chain;
	enum lists_result lists;
	unsigned int place;		/* enum place */
	void (*edit)(struct plan *plan);
	const char *first, *second;	/* the arguments of @edit */
	const char *openssl;		/* why "openssl verify" may differ, or NULL */
	const struct kernel_limit *kernel;
};

struct case_request {
	const struct chain_case *which;
	unsigned int seed;
	const struct asym_algo *asym;	/* of the leaf's key; NULL: the seed chooses */
	const char *drive;		/* decides the drive's own keys */
	const char *firmware;		/* with @drive, decides its alias keys */
};

struct generated {
	struct chain chain;
	const struct cert *anchors[MAX_CASE_ANCHORS];	/* what the host trusts */
	size_t anchor_count;
	const struct cert *anchor;			/* that in which a valid path ends */
	uint8_t identity[SHA256_SIZE];
	uint8_t device_identity[SHA256_SIZE];
	struct bytes lists;				/* PEM */
};

/* NULL past the last */
const struct chain_case *case_at(size_t index);
const struct chain_case *case_find(const char *name, struct security_error *err);

/* What the kernel must make of the chain */
enum chain_result case_kernel_result(const struct chain_case *which);

/* One line: name, chain, lists, the kernel's result and limit, OpenSSL's limit, and clause */
void case_print(const struct chain_case *which, FILE *out);

/* Within a process, the same request gives the same certificates. */
void case_generate(const struct case_request *request, struct generated *out);
void generated_free(struct generated *generated);

/* PEM */
void certs_print(const struct cert *const *certs, size_t count, FILE *out);

#endif
