// SPDX-License-Identifier: GPL-2.0
/* The roots of a direct attestation. They are those that 'trust add' would take from the files. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "../trust/trust.h"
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

/* As at boot, a bad file in a folder is reported and does not cost the others their place. */
struct error *direct_load_roots(const char *path, struct direct *direct)
{
	struct folder folder __cleanup(folder_free) = {};
	struct error *error = NULL;
	struct stat file;

	if (path && (stat(path, &file) || !S_ISDIR(file.st_mode)))
		error = candidates_read(path, &folder.roots);
	else
		folder_read(path ?: ROOTS_FOLDER, false, &folder);
	if (folder.unlisted && folder.unlisted != ENOENT)
		error = failure("%s: %s", path ?: ROOTS_FOLDER, strerror(folder.unlisted));

	for_each(bad, &folder.bad_files)
		complain("%s", bad->error->text);
	for_each(root, &folder.roots)
		add_root(direct, root->cert);
	return error;
}
