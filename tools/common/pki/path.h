/* SPDX-License-Identifier: GPL-2.0 */
/* The path from a drive's leaf to an anchor of the host's; see tools/spdmctl/certificates.rst. */
#ifndef PKI_PATH_H
#define PKI_PATH_H

#include "evidence.h"

#define MAX_CERTS	16
#define IDENTITY_SIZE	SHA256_DIGEST_LENGTH

/* A name and a key that the host vouches for. */
struct anchor {
	X509_NAME *name;
	EVP_PKEY *key;
	X509 *cert;		/* NULL for a root that was added with bare keyctl */
};

struct anchors {
	LIST_OF(struct anchor);
};

/* Points into the chain and the anchors that it was built from. */
struct path {
	struct anchor anchor;	/* without a key if the path is unanchored */
	X509 *copy;		/* the drive's copy of the anchor, or NULL */
	int first;		/* the index in the chain of certs[0] */
	int count;
	X509 *certs[MAX_CERTS];	/* those below the anchor, the leaf last */
	uint8_t identity[IDENTITY_SIZE];
	uint8_t device_identity[IDENTITY_SIZE];
};

static inline X509 *path_leaf(const struct path *path)
{
	return path->certs[path->count - 1];
}

/* anchor.c */
void anchors_add(struct anchors *anchors, X509 *cert);
__must_check struct error *anchors_add_kernel(struct anchors *anchors,
					      const struct kernel_anchor *anchor);
void anchors_free(struct anchors *anchors);
struct anchor anchor_of(X509 *cert);
bool anchor_is(const struct anchor *anchor, const X509 *cert);
bool anchor_has_issued(const struct anchor *anchor, X509 *cert);
bool cert_names_issuer(const X509 *cert, const X509 *issuer);

/* path.c: a chain has the leaf last. One that does not pass gets an untrusted() error. */
__must_check struct error *path_build(STACK_OF(X509) *chain, const struct anchors *anchors,
				      time_t when, struct path *path);
bool chain_descends(STACK_OF(X509) *chain, const struct anchors *anchors);
__must_check struct error *chain_describe_path(STACK_OF(X509) *chain,
					       const struct kernel_anchor *anchor,
					       struct cert_infos *infos);
X509 *path_out_of_date(const struct path *path, time_t when);

#endif /* PKI_PATH_H */
