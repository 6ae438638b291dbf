/* SPDX-License-Identifier: GPL-2.0 */
/* The places that a load writes to. A store's functions end the program if they fail. */
#ifndef LOAD_H
#define LOAD_H

#include <stdint.h>
#include <sys/types.h>

#define COUNT_OF(array)	(sizeof(array) / sizeof((array)[0]))
#define BLOCK_SIZE	4096
#define MAX_RUN		16	/* blocks in one read or write */

struct run {
	uint32_t first;
	uint32_t count;
};

struct store {
	const struct store_kind *kind;
	char *name;
	uint32_t blocks;
	int write_fd;
	int read_fd;
	uint8_t *memory;
	unsigned int number;	/* among the load's stores */
	off_t offset;		/* of block 0, in the file or device */
	uint32_t zone_sectors;
};

/* A new store reads as zeros. One that has rewind() is written only in sequence. */
struct store_kind {
	const char *name;
	void (*create)(struct store *store);
	void (*write)(struct store *store, struct run run, const void *data);
	void (*read)(struct store *store, struct run run, void *data);
	void (*rewind)(struct store *store, uint32_t written);
};

extern const struct store_kind store_direct, store_buffered, store_memory, store_paged;
extern const struct store_kind store_synced, store_device, store_zone;

void read_file(struct store *store, struct run run, void *data);
void write_and_sync(struct store *store, struct run run, const void *data);
void open_device(struct store *store, const char *path);

#endif /* LOAD_H */
