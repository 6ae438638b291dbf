/* SPDX-License-Identifier: GPL-2.0 */
/* SPDM's algorithms for hashes and signatures, under each name that they go by. */
#ifndef COMMON_ALGORITHMS_H
#define COMMON_ALGORITHMS_H

#include "common.h"

enum scheme {
	SCHEME_HASH,
	SCHEME_ECDSA,
	SCHEME_RSASSA,
	SCHEME_RSAPSS,
};

struct algorithm {
	const char *name;	/* the kernel's; OpenSSL knows the hashes by it too */
	const char *redfish;
	uint32_t bit;		/* in DSP0274's BaseHashAlgo or BaseAsymAlgo */
	enum scheme scheme;
	int key_bits;
	size_t signature_size;
	size_t size;		/* of a hash's digest */
};

/* Each ends with a row of zeros. */
extern const struct algorithm hash_algorithms[], signature_algorithms[];

#define for_each_algorithm(row, table) \
	for (const struct algorithm *(row) = (table); (row)->name; (row)++)

/* These return NULL if there is no such row. */
const struct algorithm *algorithm_named(const struct algorithm *table, const char *name);
const struct algorithm *algorithm_selected(const struct algorithm *table, uint32_t bit);
const struct algorithm *measurement_hash_selected(uint32_t bit);

#endif /* COMMON_ALGORITHMS_H */
