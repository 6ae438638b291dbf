/* SPDX-License-Identifier: GPL-2.0 */
/* Input files that the user names. */
#ifndef FILE_H
#define FILE_H

#include "common.h"

struct file_kind {
	const char *name;	/* for messages, as in "a reference file" */
	size_t limit;		/* in bytes */
};

/* A path of "-" is standard input. */
__must_check struct error *file_read(const char *path, const struct file_kind *kind,
				     struct bytes *content);
char *file_try_decode(const struct bytes *content);
__must_check struct error *file_decode(const char *path, const struct bytes *content,
				       const char *kind, char **text);

#endif /* FILE_H */
