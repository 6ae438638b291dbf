// SPDX-License-Identifier: GPL-2.0
/* The roots of a direct attestation. They are those that 'trust add' would take from the files. */
#include <stdlib.h>

#include "../trust/trust.h"
#include "direct.h"

void direct_add_root(struct direct *direct, X509 *cert)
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

struct error *direct_load_roots(const char *path, struct direct *direct)
{
	struct folder folder __cleanup(folder_free) = {};
	struct error *error = folder_or_file_read(path, &folder);

	for_each(root, &folder.roots)
		direct_add_root(direct, root->cert);
	return error;
}
