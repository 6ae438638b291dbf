// SPDX-License-Identifier: GPL-2.0
/*
 * Files and devices, whose reads always come from the drive, and memory, which gets there by
 * swapping.
 */
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "load.h"

static size_t bytes(uint32_t blocks)
{
	return (size_t)blocks * BLOCK_SIZE;
}

/* The file starts as a hole, so that writing it changes the file system's own blocks too. */
static void create_file(struct store *store, int flags)
{
	store->write_fd = open(store->name, O_WRONLY | O_CREAT | O_EXCL | flags, 0600);
	if (store->write_fd < 0 || ftruncate(store->write_fd, (off_t)bytes(store->blocks)))
		err(2, "cannot create %s", store->name);
	store->read_fd = open(store->name, O_RDONLY | O_DIRECT);
	if (store->read_fd < 0)
		err(2, "cannot open %s for direct reads", store->name);
}

static void create_direct(struct store *store)
{
	create_file(store, O_DIRECT);
}

static void create_buffered(struct store *store)
{
	create_file(store, 0);
}

void open_device(struct store *store, const char *path)
{
	store->write_fd = open(path, O_RDWR | O_DIRECT);
	if (store->write_fd < 0)
		err(2, "cannot open %s", path);
	store->read_fd = store->write_fd;
}

static void create_device(struct store *store)
{
	open_device(store, "device");
}

static off_t offset_of(const struct store *store, struct run run)
{
	return store->offset + (off_t)bytes(run.first);
}

static void check_transfer(const struct store *store, struct run run, const char *verb,
			   ssize_t done)
{
	if (done < 0)
		err(1, "%s: cannot %s block %u", store->name, verb, run.first);
	if ((size_t)done != bytes(run.count))
		errx(1, "%s: a short %s at block %u", store->name, verb, run.first);
}

static void write_file(struct store *store, struct run run, const void *data)
{
	check_transfer(store, run, "write",
		       pwrite(store->write_fd, data, bytes(run.count), offset_of(store, run)));
}

void write_and_sync(struct store *store, struct run run, const void *data)
{
	write_file(store, run, data);
	if (fsync(store->write_fd))
		err(1, "%s: cannot sync block %u", store->name, run.first);
}

void read_file(struct store *store, struct run run, void *data)
{
	check_transfer(store, run, "read",
		       pread(store->read_fd, data, bytes(run.count), offset_of(store, run)));
}

static void create_memory(struct store *store)
{
	store->memory = mmap(NULL, bytes(store->blocks), PROT_READ | PROT_WRITE,
			     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (store->memory == MAP_FAILED)
		err(2, "cannot map %zu bytes", bytes(store->blocks));
}

static void write_memory(struct store *store, struct run run, const void *data)
{
	memcpy(store->memory + bytes(run.first), data, bytes(run.count));
}

static void read_memory(struct store *store, struct run run, void *data)
{
	memcpy(data, store->memory + bytes(run.first), bytes(run.count));
}

/* A page that has been written stays in the swap cache until it is paged out once more. */
static void page_out(struct store *store, struct run run)
{
	if (madvise(store->memory + bytes(run.first), bytes(run.count), MADV_PAGEOUT))
		err(2, "cannot page out block %u", run.first);
}

static void write_paged(struct store *store, struct run run, const void *data)
{
	write_memory(store, run, data);
	page_out(store, run);
}

static void read_paged(struct store *store, struct run run, void *data)
{
	read_memory(store, run, data);
	page_out(store, run);
}

const struct store_kind store_direct = {
	.name = "direct", .create = create_direct, .write = write_file, .read = read_file,
};

const struct store_kind store_synced = {
	.name = "synced", .create = create_direct, .write = write_and_sync, .read = read_file,
};

const struct store_kind store_buffered = {
	.name = "buffered", .create = create_buffered, .write = write_and_sync, .read = read_file,
};

const struct store_kind store_device = {
	.name = "device", .create = create_device, .write = write_and_sync, .read = read_file,
};

const struct store_kind store_memory = {
	.name = "memory", .create = create_memory, .write = write_memory, .read = read_memory,
};

const struct store_kind store_paged = {
	.name = "paged", .create = create_memory, .write = write_paged, .read = read_paged,
};
