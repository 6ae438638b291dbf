// SPDX-License-Identifier: GPL-2.0
/* Attestations: of one drive beside its floor, of many at once, and by another requester. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "stopwatch.h"

#define STACK_SIZE	((size_t)128 * 1024)

static pthread_barrier_t start_line, finish_line;

/* Waits for the drive's verdict, and dies of a failure, whose time would mean nothing. */
static void await_authenticated(const char *drive)
{
	struct pollfd file = { open_attribute(drive, "state", O_RDONLY), POLLPRI, 0 };
	char state[32] = "";

	while (pread(file.fd, state, sizeof(state) - 1, 0) > 0 && !strncmp(state, "pending", 7))
		poll(&file, 1, -1);
	close(file.fd);
	if (strcmp(state, "authenticated\n") != 0)
		die("%s is not authenticated; see 'spdmctl show %s'", drive, drive);
}

/*
 * Each round prints the kernel's time, the mean of the floors before and after it, and how much of
 * a verification is the check of its key.
 */
void time_attestations(char **operands)
{
	const char *drive = operands[0], *request = operands[2];
	const unsigned int verifications = number_or_die("VERIFICATIONS", operands[3], 1, 16);
	const unsigned int rounds = number_or_die("ROUNDS", operands[4], 1, UINT16_MAX);
	const int file = open_attribute(drive, "attest", O_WRONLY);
	static struct script script;
	static struct proof proof;
	long before, start, ours, after;

	script_load(&script, operands[1]);
	proof_load(&proof, drive);
	/* A drive with a new identity makes its keys now. */
	script_time(&script);
	for (unsigned int i = 0; i < rounds; i++) {
		before = script_time(&script) + proof_time(&proof, verifications);
		start = now_us();
		put_text(file, request);
		ours = now_us() - start;
		after = script_time(&script) + proof_time(&proof, verifications);
		printf("%ld %ld %ld\n", ours, (before + after) / 2, proof_key_time(&proof));
		await_authenticated(drive);
	}
}

/* Each of @count threads passes start_line, does its work, and passes finish_line. */
static long time_threads(void *(*work)(void *), void **arguments, unsigned int count)
{
	pthread_attr_t small;
	pthread_t thread;
	long start;

	pthread_barrier_init(&start_line, NULL, count + 1);
	pthread_barrier_init(&finish_line, NULL, count + 1);
	pthread_attr_init(&small);
	pthread_attr_setstacksize(&small, STACK_SIZE);
	for (unsigned int i = 0; i < count; i++)
		if (pthread_create(&thread, &small, work, arguments[i]))
			die("cannot start %u threads", count);
	/* Let the threads reach the barrier before the timing starts. */
	usleep(100000 + 2000 * count);
	start = now_us();
	pthread_barrier_wait(&start_line);
	pthread_barrier_wait(&finish_line);
	return now_us() - start;
}

static void *attest_one(void *drive)
{
	const int file = open_attribute(drive, "attest", O_WRONLY);

	pthread_barrier_wait(&start_line);
	put_text(file, "1");
	pthread_barrier_wait(&finish_line);
	/* Wait here, since exiting would take CPU time from the thread that is timing. */
	pause();
	return NULL;
}

/* Attests them all again at once. */
void time_crowd(char **operands)
{
	unsigned int count = 0;

	while (operands[count])
		count++;
	printf("%ld\n", time_threads(attest_one, (void **)operands, count));
	for (char **drive = operands; *drive; drive++)
		await_authenticated(*drive);
}

/* Offers sd these devices, which it has not yet seen, and waits for all their verdicts. */
void time_probes(char **operands)
{
	const int file = open_or_die("/sys/bus/scsi/drivers_probe", O_WRONLY);
	const long start = now_us();

	for (char **drive = operands; *drive; drive++)
		put_text(file, *drive);
	for (char **drive = operands; *drive; drive++)
		await_authenticated(*drive);
	printf("%ld\n", now_us() - start);
}

static struct proof shared_proof;
static unsigned int verifications_each;
static atomic_long verifying_us;

static void *verify_some(void *unused)
{
	pthread_barrier_wait(&start_line);
	verifying_us += proof_time(&shared_proof, verifications_each);
	pthread_barrier_wait(&finish_line);
	return unused;
}

/* Shares the verifications among the CPUs, which all work at once. Prints their mean time. */
void time_verifications(char **operands)
{
	const unsigned int count = number_or_die("COUNT", operands[1], 1, UINT16_MAX);
	const long cpus = sysconf(_SC_NPROCESSORS_ONLN);
	void **nothing = must(calloc(cpus, sizeof(*nothing)));

	if (count % cpus)
		die("COUNT must be a multiple of the %ld CPUs", cpus);
	proof_load(&shared_proof, operands[0]);
	verifications_each = count / cpus;
	time_threads(verify_some, nothing, cpus);
	printf("%ld\n", verifying_us / cpus);
	free(nothing);
}

void time_program(char **operands)
{
	const long start = now_us();
	int error, status;
	pid_t pid;

	error = posix_spawnp(&pid, operands[0], NULL, NULL, operands, environ);
	if (error)
		die("cannot run %s: %s", operands[0], strerror(error));
	if (waitpid(pid, &status, 0) < 0 || status)
		die("%s has failed", operands[0]);
	printf("%ld\n", now_us() - start);
}
