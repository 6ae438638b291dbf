/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's evidence, as the kernel holds it. */
#ifndef COMMON_EVIDENCE_H
#define COMMON_EVIDENCE_H

#include "cert.h"
#include "drive.h"
#include "measurements.h"

/* The trusted key that the kernel has found for a chain. All is empty if there is none. */
struct kernel_anchor {
	struct bytes subject;		/* the contents of a DER Name, without its tag and length */
	struct bytes key;		/* an RSAPublicKey, or an uncompressed point */
	struct bytes certificate;	/* empty for a root that was added with bare keyctl */
};

struct evidence {
	uint8_t version;
	char *signature_algorithm;
	char *hash_algorithm;
	struct bytes chain;		/* DER certificates, the leaf last */
	struct bytes transcript;	/* empty if the drive does not sign measurements */

	/* Only in stored evidence, and not from a kernel module of the first release */
	struct kernel_anchor anchor;
	struct bytes unproved;		/* measurement blocks that no signature covers */
};

/* A drive and its evidence, all of one generation. */
struct snapshot {
	struct drive drive;
	struct evidence evidence;	/* empty if there is none */
	struct measurements measurements;
	struct measurements unproved;	/* if there are any, there are no others */
	STACK_OF(X509) *chain;		/* the leaf last; NULL if OpenSSL cannot parse it */
};

/* evidence.c: the text of an error from the kernel is only the cause, for cannot() to complete. */
__must_check struct error *request_evidence(const char *name, const uint8_t *nonce,
					    struct evidence *evidence);
__must_check struct error *unparsable_chain(const char *name);
void evidence_free(struct evidence *evidence);

/* snapshot.c: likewise */
__must_check struct error *snapshot_take(const char *name, struct snapshot *snapshot);
void snapshot_free(struct snapshot *snapshot);

/* json/redfish.c */
__must_check struct error *evidence_file(const char *name, const struct evidence *evidence,
					 char **text);

#endif /* COMMON_EVIDENCE_H */
