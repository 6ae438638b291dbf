/* SPDX-License-Identifier: GPL-2.0 */
/* What the files behind uses.h share. */
#ifndef TRACE_H
#define TRACE_H

#include <sys/types.h>

#include "lines.h"
#include "uses.h"

struct mount {
	dev_t number;
	char *point;
	char *type;
	char *source;
	char *options;		/* the file system's, still escaped */
	bool tracing;		/* the trace has come through it */
};

/* A disk or partition that udev has found to belong to a ZFS pool. */
struct pool_member {
	char *pool;
	char *device;
};

struct trace {
	struct disk_uses *uses;
	const char *use;	/* what is being followed down */
	int depth;
	struct { LIST_OF(struct mount); } mounts;
	struct { LIST_OF(struct pool_member); } members;
};

/* tables.c */
char *unescaped(const char *field);
void tables_read(struct trace *trace);
void tables_free(struct trace *trace);

/* trace.c: each records trace->use for all the block devices that lie below. */
void trace_device(struct trace *trace, const char *link);
void trace_number(struct trace *trace, dev_t number);
void trace_path(struct trace *trace, const char *path);
void trace_pool(struct trace *trace, const char *pool);
void trace_mount(struct trace *trace, struct mount *mount);

#endif /* TRACE_H */
