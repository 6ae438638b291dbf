/* SPDX-License-Identifier: GPL-2.0 */
/* As much of the kernel's crypto API as lib/spdm calls, on OpenSSL. The fuzzers use it too. */
#ifndef _REQUESTER_CRYPTO_H
#define _REQUESTER_CRYPTO_H

#include "../libc/libc.h"

#define shim_require(condition) \
	((condition) ? (void)0 : libc_die("%s:%d: not true: %s", __FILE__, __LINE__, #condition))

struct scatterlist;

/* Each program defines this. It returns zeroed memory for kfree(), or NULL. */
void *shim_alloc_tfm(const char *name, size_t size);

/* tfm.c */
void *shim_sg_buffer(const struct scatterlist *sg, size_t len);

/* hash.c */
const char *shim_hash_name(const char *name);

/* kpp.c */
bool shim_lacks_group(const char *name);

#endif /* _REQUESTER_CRYPTO_H */
