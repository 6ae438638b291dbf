// SPDX-License-Identifier: GPL-2.0
/*
 * unpublished PREFIX: prints what measurements_from_sysfs() makes of the current folder, where each
 * file whose path begins with PREFIX fails with ENODATA, as in sysfs before a verdict is published.
 */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "helper.h"
#include "json/value.h"

#define FOLDER	SYSFS_CLASS "/drive/measurements/"

const char program_name[] = "unpublished";

static const char *prefix;

int __real_scandir(const char *path, struct dirent ***entries, void *filter, void *compare);
FILE *__real_fopen(const char *path, const char *mode);

int __wrap_scandir(const char *path, struct dirent ***entries, void *filter, void *compare)
{
	(void)path;
	return __real_scandir(".", entries, filter, compare);
}

static ssize_t read_no_data(void *cookie, char *buffer, size_t size)
{
	(void)cookie;
	memset(buffer, 0, size);
	errno = ENODATA;
	return -1;
}

FILE *__wrap_fopen(const char *path, const char *mode)
{
	path += strlen(FOLDER);
	if (strncmp(path, prefix, strlen(prefix)))
		return __real_fopen(path, mode);
	return fopencookie(NULL, mode, (cookie_io_functions_t){ .read = read_no_data });
}

int main(int argc, char **argv)
{
	struct measurements measurements __cleanup(measurements_free) = {};
	int error;

	if (argc != 2)
		die("usage: %s PREFIX", program_name);
	prefix = argv[1];

	error = measurements_from_sysfs("drive", &measurements);
	if (error)
		die("%s", strerror(error));
	print_json_line(measurements_json(&measurements));
	or_die(flush_output());
	return STATUS_YES;
}
