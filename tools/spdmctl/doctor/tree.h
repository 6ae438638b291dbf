/* SPDX-License-Identifier: GPL-2.0 */
/* The files of the system or of an initramfs, in a form in which they can be compared. */
#ifndef TREE_H
#define TREE_H

#include "common.h"

struct tree_file {
	char *path;		/* absolute */
	bool has_content;	/* it is a regular file with settings, and could be read */
	struct bytes content;
	unsigned long inode;	/* in an archive, if the content comes with a later link; else 0 */
};

struct tree {
	LIST_OF(struct tree_file);
};

/* tree.c */
extern const struct file_kind settings_file;

bool is_config_path(const char *path);
int modprobe_rank(const char *path);
bool is_settings_path(const char *path);
void tree_of_system(struct tree *tree);
const struct tree_file *tree_find(const struct tree *tree, const char *path);
bool tree_matches(const struct tree *tree, const char *pattern);
void tree_free(struct tree *tree);

/* image.c */
__must_check struct error *tree_of_image(const char *path, struct tree *tree);

#endif /* TREE_H */
