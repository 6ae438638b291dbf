// SPDX-License-Identifier: GPL-2.0
/* The benchmarks' clock. Under emulation a fork costs more than most of what they time. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "stopwatch.h"

const char program_name[] = "stopwatch";

static const struct verb {
	const char *name;
	void (*run)(char **operands);
	int least_operands;
	const char *usage;
} verbs[] = {
	{ "attest", time_attestations, 5, "DRIVE DEVICE REQUEST VERIFICATIONS ROUNDS <COMMANDS" },
	{ "crowd", time_crowd, 1, "DRIVE..." },
	{ "disk", time_disk, 2, "FILE TEXT" },
	{ "probe", time_probes, 1, "DRIVE..." },
	{ "program", time_program, 1, "PROGRAM [ARGUMENT]..." },
	{ "slabs", count_slabs, 0, "" },
	{ "tunnel", time_tunnel, 4, "DRIVE DEVICE BYTES ROUNDS <COMMANDS" },
	{ "verify", time_verifications, 2, "DRIVE COUNT" },
};

long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int open_or_die(const char *path, int flags)
{
	const int fd = open(path, flags | O_CLOEXEC);

	if (fd < 0)
		die("cannot open %s: %s", path, strerror(errno));
	return fd;
}

int open_attribute(const char *drive, const char *name, int flags)
{
	char *path = format(SYSFS_CLASS "/%s/%s", drive, name);
	const int fd = open_or_die(path, flags);

	free(path);
	return fd;
}

void put_text(int fd, const char *text)
{
	if (write(fd, text, strlen(text)) < 0)
		die("the kernel refuses '%s': %s", text, strerror(errno));
}

int main(int argc, char **argv)
{
	for (size_t i = 0; i < ARRAY_SIZE(verbs); i++) {
		if (argc - 2 >= verbs[i].least_operands && !strcmp(argv[1], verbs[i].name)) {
			verbs[i].run(argv + 2);
			or_die(flush_output());
			return STATUS_YES;
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(verbs); i++)
		fprintf(stderr, "usage: %s %s %s\n", program_name, verbs[i].name, verbs[i].usage);
	return STATUS_ERROR;
}
