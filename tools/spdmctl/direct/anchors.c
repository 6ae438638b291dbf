// SPDX-License-Identifier: GPL-2.0
/* The roots of a direct attestation. They are those that 'trust add' would take from the files. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../roots.h"
#include "direct.h"

static void add_root(struct direct *direct, X509 *cert)
{
	struct requester_options *options = &direct->options;
	uint8_t *der = NULL;
	const int size = i2d_X509(cert, &der);

	if (size < 0)
		out_of_memory();
	options->roots = list_grow(options->roots, options->root_count, sizeof(*options->roots));
	options->roots[options->root_count++] = (struct requester_root){ der, size };
	anchors_add(&direct->anchors, cert);
}

static struct error *load_file(const char *path, struct direct *direct)
{
	STACK_OF(X509) *certs __cleanup(certs_free) = NULL;
	struct error *error = anchors_from_file(path, &certs);

	for (int i = 0; !error && i < sk_X509_num(certs); i++) {
		if (!cert_is_ca(sk_X509_value(certs, i)))
			error = failure("%s: holds a certificate that is no CA's; %s", path,
					"give the maker's root");
	}
	for (int i = 0; !error && i < sk_X509_num(certs); i++)
		add_root(direct, sk_X509_value(certs, i));
	return error;
}

/* As at boot: a bad file is reported, and does not cost the others their place. */
static struct error *load_folder(const char *folder, struct direct *direct)
{
	struct texts paths __cleanup(texts_free) = {};
	struct stat file;

	if (access(folder, R_OK | X_OK))
		return errno == ENOENT ? NULL : failure("%s: %s", folder, strerror(errno));
	sysfs_list(folder, "!(*~|*.dpkg-*|*.bak|.*)", &paths);
	for_each(path, &paths) {
		if (!stat(*path, &file) && S_ISREG(file.st_mode))
			report(load_file(*path, direct));
	}
	return NULL;
}

struct error *direct_load_roots(const char *path, struct direct *direct)
{
	struct stat file;

	if (path && (stat(path, &file) || !S_ISDIR(file.st_mode)))
		return load_file(path, direct);
	return load_folder(path ?: ROOTS_FOLDER, direct);
}
