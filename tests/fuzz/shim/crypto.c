// SPDX-License-Identifier: GPL-2.0
/* Which algorithms the crypto API has, and that each is asked for before it is used. */

#include <crypto/hash.h>
#include <crypto/kpp.h>
#include <linux/crypto.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "shim.h"

#define SHIM_MAX_ALGORITHMS	64

static const char *shim_loaded[SHIM_MAX_ALGORITHMS];
static unsigned int shim_nr_loaded;

static bool shim_is_loaded(const char *name)
{
	unsigned int i;

	for (i = 0; i < shim_nr_loaded; i++)
		if (!strcmp(shim_loaded[i], name))
			return true;
	return false;
}

int crypto_has_alg(const char *name, u32 type, u32 mask)
{
	if (shim_lacks_group(name))
		return false;
	shim_require(shim_nr_loaded < SHIM_MAX_ALGORITHMS);
	if (!shim_is_loaded(name))
		shim_loaded[shim_nr_loaded++] = name;
	return true;
}

int crypto_has_shash(const char *name, u32 type, u32 mask)
{
	return crypto_has_alg(name, type, mask);
}

int crypto_has_kpp(const char *name, u32 type, u32 mask)
{
	return crypto_has_alg(name, type, mask);
}

/* The first use of any algorithm may run modprobe, so each must have been prepared. */
void *shim_alloc_tfm(const char *name, size_t size)
{
	if (!shim_is_loaded(name))
		libc_die("the kernel would run modprobe for %s", name);
	return kzalloc(size, GFP_KERNEL);
}
