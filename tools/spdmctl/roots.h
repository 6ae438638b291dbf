/* SPDX-License-Identifier: GPL-2.0 */
/* The trusted roots, in the keyring .spdm_roots. */
#ifndef ROOTS_H
#define ROOTS_H

#include "cert.h"

/* What a verb has done with a root */
#define ROOT_ADDED	"added"
#define ROOT_PRESENT	"present"
#define ROOT_REMOVED	"removed"

struct root_key {
	int32_t id;
	char *description;
	const char *result;	/* one of those, or NULL */
	bool replaced;		/* it was present, and has been given another certificate */
	bool built_in;		/* only from roots_list() */
};

struct root_keys {
	LIST_OF(struct root_key);
};

/* roots.c: @path is the certificate's file, for errors. The caller frees a @description. */
__must_check struct error *roots_list(struct root_keys *roots);
void roots_append(struct root_keys *roots, int32_t id, const char *description, const char *result);
const struct root_key *roots_find(const struct root_keys *roots, const char *description);
void roots_free(struct root_keys *roots);
__must_check struct error *root_description(X509 *cert, const char *path, char **description);
__must_check struct error *root_kernel_description(X509 *cert, const char *path,
						   char **description);
bool root_holds(const struct root_key *root, X509 *cert);
__must_check struct error *root_add(X509 *cert, const char *description, const char *path,
				    int32_t *id);
__must_check struct error *root_remove(const struct root_key *root);

/* anchors.c */
__must_check struct error *anchors_from_file(const char *path, STACK_OF(X509) **anchors);

#endif /* ROOTS_H */
