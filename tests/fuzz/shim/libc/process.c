// SPDX-License-Identifier: GPL-2.0
/* Memory, files and output of the process that emulates the kernel. */

#include <errno.h>
#include <limits.h>
#include <openssl/crypto.h>
#include <sanitizer/allocator_interface.h>
#include <sanitizer/asan_interface.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "../libc.h"

static jmp_buf catcher;

/* No input frees more than this, and a larger quarantine only costs page faults. */
const char *__asan_default_options(void)
{
	return "quarantine_size_mb=16";
}

extern void *__libc_malloc(size_t size), *__libc_realloc(void *memory, size_t size);
extern void __libc_free(void *memory);

static void *plain_malloc(size_t size, const char *file, int line)
{
	return __libc_malloc(size);
}

static void *plain_realloc(void *memory, size_t size, const char *file, int line)
{
	return __libc_realloc(memory, size);
}

static void plain_free(void *memory, const char *file, int line)
{
	__libc_free(memory);
}

/* OpenSSL is not under test, and under ASan its allocations would take a third of the time. */
__attribute__((constructor)) static void bypass_asan(void)
{
	if (!CRYPTO_set_mem_functions(plain_malloc, plain_realloc, plain_free))
		libc_die("OpenSSL keeps its allocator");
}

void *libc_resize(void *memory, size_t size)
{
	void *resized = realloc(memory, size ?: 1);

	if (!resized)
		libc_die("no memory for %zu bytes", size);
	return resized;
}

void libc_free(const void *memory)
{
	free((void *)memory);
}

size_t libc_size_of(const void *memory)
{
	return __sanitizer_get_allocated_size(memory);
}

/* ASan does not see what OpenSSL touches, so whatever goes there is checked first. */
void libc_must_read(const void *memory, size_t size)
{
	const volatile char *bad = __asan_region_is_poisoned((void *)memory, size);

	if (bad)
		libc_die("byte %d is out of bounds", *bad);
}

void libc_must_write(void *memory, size_t size)
{
	memset(memory, 0, size);
}

void libc_vprint(const char *format, va_list args)
{
	vprintf(format, args);
	fflush(stdout);
}

void libc_die(const char *format, ...)
{
	va_list args;

	fputs("ERROR: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	__sanitizer_print_stack_trace();
	abort();
}

const char *libc_getenv(const char *name)
{
	return getenv(name);
}

/* NULL if there is no such file. */
void *libc_read_file(const char *path, size_t *size)
{
	FILE *file = fopen(path, "rb");
	struct stat status;
	void *data;

	if (!file && errno == ENOENT)
		return NULL;
	if (!file || fstat(fileno(file), &status))
		libc_die("cannot open %s: %s", path, strerror(errno));
	data = libc_resize(NULL, status.st_size);
	*size = fread(data, 1, status.st_size, file);
	fclose(file);
	return data;
}

void libc_write_file(const char *folder, const char *name, const void *data, size_t size)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	file = fopen(path, "wb");
	if (!file || fwrite(data, 1, size, file) != size || fclose(file))
		libc_die("cannot write %s: %s", path, strerror(errno));
}

/* Returns when @function does, or calls libc_throw(). */
void libc_try(void (*function)(void *arg), void *arg)
{
	if (!setjmp(catcher))
		function(arg);
}

void libc_throw(void)
{
	longjmp(catcher, 1);
}
