// SPDX-License-Identifier: GPL-2.0
/*
 * A write load that knows what every block must hold.  A block's bytes follow from its
 * worker, its number and how often it has been written, so a write that is lost, torn,
 * misplaced or carried out late shows at the next read.
 */
#include <err.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "load.h"

#define WORDS		(BLOCK_SIZE / sizeof(uint64_t))
#define BLOCKS_PER_MIB	((1 << 20) / BLOCK_SIZE)
#define MAX_MIB		65536
#define MAX_WORKERS	5
#define POLL_US		10000
#define STALL_US	150000

static const struct mode {
	const char *name;
	const struct store_kind *kinds[MAX_WORKERS];
	bool fill;		/* write every block first */
	bool squeeze;		/* take more memory while the workers stand still */
} modes[] = {
	{ "files", { &store_direct, &store_direct, &store_direct, &store_buffered }, false, false },
	{ "memory", { &store_memory, &store_memory }, true, false },
	{ "squeeze", { &store_memory, &store_memory }, true, true },
	{ "paging", { &store_paged, &store_paged }, false, false },
	{ "syncs", { &store_direct, &store_synced, &store_buffered, &store_buffered,
		     &store_device }, false, false },
	{ "zones", { &store_zone, &store_zone, &store_zone, &store_device }, false, false },
};

static struct worker {
	uint64_t data[MAX_RUN][WORDS] __attribute__((aligned(BLOCK_SIZE)));
	struct store store;
	uint32_t *versions;	/* how often each block has been written */
	unsigned int seed;
	bool fill;
	atomic_ulong rounds;
	pthread_t thread;
} workers[MAX_WORKERS];

static size_t worker_count;
static atomic_bool stopping;

static void make_block(const struct worker *worker, uint32_t block, uint64_t *words)
{
	uint64_t version = worker->versions[block];
	uint64_t label = version << 32 | (uint64_t)(worker - workers) << 28 | block;

	/* An odd factor keeps different words different, and spreads them over all bytes. */
	for (uint64_t i = 0; i < WORDS; i++)
		words[i] = version ? (label ^ i << 55) * 0x9e3779b97f4a7c15 : 0;
}

static void write_run(struct worker *worker, struct run run)
{
	for (uint32_t i = 0; i < run.count; i++) {
		worker->versions[run.first + i]++;
		make_block(worker, run.first + i, worker->data[i]);
	}
	worker->store.kind->write(&worker->store, run, worker->data);
}

static void check_run(struct worker *worker, struct run run)
{
	uint64_t expected[WORDS];

	/* Clear the buffer, so that a read that transfers nothing cannot pass the check. */
	memset(worker->data, 0xa5, (size_t)run.count * BLOCK_SIZE);
	worker->store.kind->read(&worker->store, run, worker->data);
	for (uint32_t i = 0; i < run.count; i++) {
		make_block(worker, run.first + i, expected);
		if (memcmp(worker->data[i], expected, BLOCK_SIZE) != 0)
			errx(1, "%s: block %u is not as its write number %u left it",
			     worker->store.name, run.first + i, worker->versions[run.first + i]);
	}
}

static void sweep(struct worker *worker, void (*visit)(struct worker *worker, struct run run))
{
	for (uint32_t first = 0; first < worker->store.blocks; first += MAX_RUN)
		visit(worker, (struct run){ first, MAX_RUN });
}

static struct run random_run(struct worker *worker)
{
	uint32_t count = 1 + rand_r(&worker->seed) % MAX_RUN;

	return (struct run){ rand_r(&worker->seed) % (worker->store.blocks - count + 1), count };
}

static void check_up_to(struct worker *worker, uint32_t end)
{
	for (uint32_t first = 0; first < end; first += MAX_RUN)
		check_run(worker, (struct run){ first, MIN(MAX_RUN, end - first) });
}

static void *work_in_sequence(void *argument)
{
	struct worker *worker = argument;
	struct store *store = &worker->store;
	uint32_t written = 0;

	for (; !stopping; worker->rounds++) {
		struct run run = { written, random_run(worker).count };

		if (written + run.count > store->blocks) {
			check_up_to(worker, written);
			store->kind->rewind(store, written);
			run.first = 0;
		}
		write_run(worker, run);
		check_run(worker, run);
		written = run.first + run.count;
	}
	check_up_to(worker, written);
	store->kind->rewind(store, written);
	return NULL;
}

static void *work_at_random(void *argument)
{
	struct worker *worker = argument;

	if (worker->fill)
		sweep(worker, write_run);
	for (; !stopping; worker->rounds++) {
		struct run run = random_run(worker);

		/* Check first, since this write would hide the loss of the previous one. */
		check_run(worker, run);
		write_run(worker, run);
		check_run(worker, run);
	}
	sweep(worker, check_run);
	return NULL;
}

static void start(const struct mode *mode, uint32_t mib)
{
	while (worker_count < MAX_WORKERS && mode->kinds[worker_count])
		worker_count++;

	for (size_t i = 0; i < worker_count; i++) {
		struct worker *worker = &workers[i];
		struct store *store = &worker->store;

		store->kind = mode->kinds[i];
		store->blocks = mib * BLOCKS_PER_MIB / worker_count / MAX_RUN * MAX_RUN;
		store->number = i;
		worker->seed = i;
		worker->fill = mode->fill;
		worker->versions = calloc(store->blocks, sizeof(*worker->versions));
		if (!worker->versions || asprintf(&store->name, "%s%zu", store->kind->name, i) < 0)
			errx(2, "out of memory");
		store->kind->create(store);
		if (pthread_create(&worker->thread, NULL,
				   store->kind->rewind ? work_in_sequence : work_at_random, worker))
			errx(2, "cannot start a thread");
	}
}

static unsigned long count_rounds(void)
{
	unsigned long total = 0;

	for (size_t i = 0; i < worker_count; i++)
		total += workers[i].rounds;
	return total;
}

/* Returns once each worker has begun another round and finished it. */
static void await_progress(void)
{
	unsigned long goals[MAX_WORKERS] = { 0 };

	for (size_t i = 0; i < worker_count; i++)
		goals[i] = workers[i].rounds + 2;
	for (size_t i = 0; i < worker_count; i++)
		while (workers[i].rounds < goals[i])
			usleep(POLL_US);
}

static size_t parse_mib(const char *text)
{
	char *end;
	unsigned long mib = strtoul(text, &end, 10);

	if (*end || !mib || mib > MAX_MIB)
		errx(2, "'%s' is not a number of MiB from 1 to %d", text, MAX_MIB);
	return mib;
}

/* The machine is then short of memory, though there is little to swap and to check. */
static void take_ballast(size_t mib)
{
	if (mmap(NULL, mib << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_LOCKED,
		 -1, 0) == MAP_FAILED)
		err(2, "cannot lock %zu MiB", mib);
}

/*
 * Workers that wait for a drive ask for no more memory, so the shortage would end just when it
 * matters. This takes new pages for as long as they stand still, and gives them back after.
 */
static void *squeeze(void *argument)
{
	const size_t size = (size_t)workers[0].store.blocks * worker_count * BLOCK_SIZE;
	char *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED)
		err(2, "cannot map %zu bytes", size);
	await_progress();
	while (!stopping) {
		const unsigned long rounds = count_rounds();

		usleep(STALL_US);
		for (size_t at = 0; at < size && count_rounds() == rounds && !stopping;
		     at += BLOCK_SIZE)
			pages[at] = 1;
		if (count_rounds() != rounds && madvise(pages, size, MADV_DONTNEED))
			err(2, "cannot give memory back");
	}
	return argument;
}

static int run_load(const struct mode *mode, const char *size, const char *ballast)
{
	pthread_t squeezer;
	int c;

	/* nvme-tcp sends in the writer's own context, and raises this when its link has closed. */
	(void)signal(SIGPIPE, SIG_IGN);
	if (ballast)
		take_ballast(parse_mib(ballast));
	start(mode, parse_mib(size));
	if (mode->squeeze && pthread_create(&squeezer, NULL, squeeze, NULL))
		errx(2, "cannot start a thread");
	while ((c = getchar()) != EOF) {
		if (c != '\n')
			continue;
		await_progress();
		if (printf("%lu\n", count_rounds()) < 0 || fflush(stdout))
			err(2, "cannot answer");
	}
	stopping = true;
	for (size_t i = 0; i < worker_count; i++)
		pthread_join(workers[i].thread, NULL);
	return 0;
}

int main(int argc, char **argv)
{
	for (const struct mode *mode = modes; mode < modes + COUNT_OF(modes); mode++)
		if ((argc == 3 || argc == 4) && !strcmp(argv[1], mode->name))
			return run_load(mode, argv[2], argv[3]);

	fputs("usage: load files|memory|squeeze|paging|syncs|zones MIB [BALLAST]\n"
	      "Writes and checks MIB, in new files in this folder or in memory. Answers each line\n"
	      "of input once every worker has made progress, and checks everything at its end.\n"
	      "With BALLAST it locks that many MiB first.\n"
	      "squeeze is memory, and takes up to MIB more while it is stalled.\n"
	      "paging is memory, and swaps each page out once it has been used.\n"
	      "syncs is files, with fsync from three threads.\n"
	      "zones fills and resets three sequential zones of the block device ./zoned.\n"
	      "Those two also write to the block device ./device, which must read as zeros.\n"
	      "Exits with 1 after an I/O error or a wrong byte.\n",
	      stderr);
	return 2;
}
