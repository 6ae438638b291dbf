// SPDX-License-Identifier: GPL-2.0
/*
 * A maker is its root.  Roots are made at run time, unless one must be known
 * beforehand, as one that is built into a kernel must: then it is a file.
 * No option changes a root, so trusting a maker covers all of its drives.
 */
#include <errno.h>
#include <limits.h>
#include <openssl/pem.h>
#include <stdlib.h>
#include <string.h>

#include "pki.h"

#define FOLDER_VARIABLE "SPDM_DRIVE_MAKERS"

static bool is_root_key(EVP_PKEY *key, const struct asym_algo *asym)
{
	char curve[32];

	return EVP_PKEY_get_group_name(key, curve, sizeof(curve), NULL) &&
	       OBJ_sn2nid(curve) == EC_curve_nist2nid(asym->curve);
}

static const struct cert *read_root(struct cert_request *root, FILE *file, const char *path,
				    struct security_error *err)
{
	/* The empty pass phrase keeps OpenSSL from asking at the terminal. */
	EVP_PKEY *key = PEM_read_PrivateKey(file, NULL, NULL, (void *)"");
	X509 *cert = fseek(file, 0, SEEK_SET) ? NULL : PEM_read_X509(file, NULL, NULL, NULL);
	const struct cert *adopted = NULL;

	root->key = key;
	if (!key || !cert || !is_root_key(key, root->asym) || !X509_check_private_key(cert, key))
		security_fail(err, "%s must hold a P-384 private key and its certificate, in PEM",
			      path);
	else
		adopted = pki_adopt(root, cert);
	X509_free(cert);
	EVP_PKEY_free(key);
	return adopted;
}

/* NULL if the maker has a file that is of no use */
const struct cert *maker_root(const char *maker, struct security_error *err)
{
	const char *folder = getenv(FOLDER_VARIABLE);
	struct cert_request root = {
		.hash = hash_by_name("sha384"),
		.asym = asym_by_name("ecdsa-p384"),
		.traits = CERT_CA | CERT_SIGNS_CERTS,
	};
	const struct cert *cert;
	char path[PATH_MAX];
	FILE *file;

	snprintf(root.maker, sizeof(root.maker), "%s", maker);
	snprintf(root.name, sizeof(root.name), "%s root", maker);
	if (folder && *folder) {
		snprintf(path, sizeof(path), "%s/%s.pem", folder, maker);
		file = fopen(path, "re");
		if (file) {
			cert = read_root(&root, file, path, err);
			fclose(file);
			return cert;
		}
		if (errno != ENOENT) {
			security_fail(err, "cannot read %s: %s", path, strerror(errno));
			return NULL;
		}
	}
	root.key = pki_key(root.asym, "root %s", maker);
	return pki_cert(&root);
}
