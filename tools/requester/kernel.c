// SPDX-License-Identifier: GPL-2.0
/* The functions that shim/ declares, and those that the crypto API leaves to each program. */
#include <malloc.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "crypto/crypto.h"

#define NSEC_PER_SEC	(NSEC_PER_USEC * USEC_PER_SEC)

void *libc_resize(void *memory, size_t size)
{
	void *resized = realloc(memory, size ?: 1);

	if (!resized)
		libc_die("out of memory");
	return resized;
}

void libc_free(const void *memory)
{
	kfree(memory);
}

void kfree_sensitive(const void *memory)
{
	if (memory)
		explicit_bzero((void *)memory, malloc_usable_size((void *)memory));
	kfree(memory);
}

const void *memchr_inv(const void *memory, int value, size_t size)
{
	const u8 *bytes = memory;

	for (size_t i = 0; i < size; i++) {
		if (bytes[i] != (u8)value)
			return &bytes[i];
	}
	return NULL;
}

int scnprintf(char *to, size_t size, const char *format, ...)
{
	va_list args;
	int wanted;

	va_start(args, format);
	wanted = vsnprintf(to, size, format, args);
	va_end(args);
	return size ? min_t(size_t, wanted, size - 1) : 0;
}

ktime_t ktime_get(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (ktime_t)now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

void shim_sleep(ktime_t duration)
{
	struct timespec left = { duration / NSEC_PER_SEC, duration % NSEC_PER_SEC };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}

/* No request is for more than the 256 bytes that getrandom() always gives whole. */
void get_random_bytes(void *to, size_t size)
{
	if (TEMP_FAILURE_RETRY(getrandom(to, size, 0)) != size)
		libc_die("cannot get random numbers: %s", strerror(errno));
}

u32 get_random_u32_inclusive(u32 low, u32 high)
{
	u64 value;

	get_random_bytes(&value, sizeof(value));
	return low + value % ((u64)high - low + 1);
}

/* OpenSSL may be configured without a hash, which is then not offered. */
int crypto_has_alg(const char *name, u32 type, u32 mask)
{
	const char *hash = shim_hash_name(name);

	return hash ? libc_has_digest(hash) : !shim_lacks_group(name);
}

void *shim_alloc_tfm(const char *name, size_t size)
{
	return kzalloc(size, GFP_KERNEL);
}

void crypto_xor(u8 *to, const u8 *from, size_t size)
{
	while (size--)
		to[size] ^= from[size];
}

int crypto_memneq(const void *a, const void *b, size_t size)
{
	return libc_differ(a, b, size);
}
