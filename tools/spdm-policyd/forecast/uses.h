/* SPDX-License-Identifier: GPL-2.0 */
/* Which disks the running system uses, and for what. */
#ifndef USES_H
#define USES_H

#include "drive.h"

/* A mount point, "swap", or whatever else depends on a disk. */
struct disk_use {
	char *disk;
	char *use;
};

struct disk_uses {
	LIST_OF(struct disk_use);
};

/* uses.c */
void disk_uses_find(struct disk_uses *uses);
void disk_uses_probe(struct disk_uses *uses, const char *disk);
void disk_uses_of(const struct disk_uses *uses, const char *disk, struct texts *used_for);
void disk_uses_free(struct disk_uses *uses);
char *in_use_text(const char *drive, const struct texts *disks, const struct texts *used_for);

#endif /* USES_H */
