// SPDX-License-Identifier: GPL-2.0
/* The algorithms that evidence may use: those that the kernel negotiates. */
#include <ctype.h>
#include <string.h>

#include "algorithms.h"

const struct algorithm hash_algorithms[] = {
	{ "sha256",   "TPM_ALG_SHA_256",  1 << 0, SCHEME_HASH, 0, 0, 32 },
	{ "sha384",   "TPM_ALG_SHA_384",  1 << 1, SCHEME_HASH, 0, 0, 48 },
	{ "sha512",   "TPM_ALG_SHA_512",  1 << 2, SCHEME_HASH, 0, 0, 64 },
	{ "sha3-256", "TPM_ALG_SHA3_256", 1 << 3, SCHEME_HASH, 0, 0, 32 },
	{ "sha3-384", "TPM_ALG_SHA3_384", 1 << 4, SCHEME_HASH, 0, 0, 48 },
	{ "sha3-512", "TPM_ALG_SHA3_512", 1 << 5, SCHEME_HASH, 0, 0, 64 },
	{}
};

const struct algorithm signature_algorithms[] = {
	{ "rsassa-2048", "TPM_ALG_RSASSA_2048",		1 << 0, SCHEME_RSASSA, 2048, 256, 0 },
	{ "rsapss-2048", "TPM_ALG_RSAPSS_2048",		1 << 1, SCHEME_RSAPSS, 2048, 256, 0 },
	{ "rsassa-3072", "TPM_ALG_RSASSA_3072",		1 << 2, SCHEME_RSASSA, 3072, 384, 0 },
	{ "rsapss-3072", "TPM_ALG_RSAPSS_3072",		1 << 3, SCHEME_RSAPSS, 3072, 384, 0 },
	{ "ecdsa-p256",  "TPM_ALG_ECDSA_ECC_NIST_P256",	1 << 4, SCHEME_ECDSA,  256,  64, 0 },
	{ "rsassa-4096", "TPM_ALG_RSASSA_4096",		1 << 5, SCHEME_RSASSA, 4096, 512, 0 },
	{ "rsapss-4096", "TPM_ALG_RSAPSS_4096",		1 << 6, SCHEME_RSAPSS, 4096, 512, 0 },
	{ "ecdsa-p384",  "TPM_ALG_ECDSA_ECC_NIST_P384",	1 << 7, SCHEME_ECDSA,  384,  96, 0 },
	{ "ecdsa-p521",  "TPM_ALG_ECDSA_ECC_NIST_P521",	1 << 8, SCHEME_ECDSA,  521,  132, 0 },
	{}
};

/* Moves past all that some spellings of a name have and others lack. */
static const char *skip_optional(const char *name)
{
	static const char *const optional[] = { "TPM_ALG", "ECC", "NIST", "_", "-", " " };

	for (size_t i = 0; i < ARRAY_SIZE(optional);) {
		const size_t length = strlen(optional[i]);

		if (strncasecmp(name, optional[i++], length))
			continue;
		name += length;
		i = 0;
	}
	return name;
}

static bool same_name(const char *one, const char *other)
{
	for (;; one++, other++) {
		one = skip_optional(one);
		other = skip_optional(other);
		if (!*one || tolower((uint8_t)*one) != tolower((uint8_t)*other))
			return !*one && !*other;
	}
}

/* By the kernel's name, by Redfish's, or as BMCs shorten that: SHA384, ECDSA_ECC_NIST_P384. */
const struct algorithm *algorithm_named(const struct algorithm *table, const char *name)
{
	for_each_algorithm(row, table) {
		if (same_name(name, row->name))
			return row;
	}
	return NULL;
}

const struct algorithm *algorithm_selected(const struct algorithm *table, uint32_t bit)
{
	for_each_algorithm(row, table) {
		if (row->bit == bit)
			return row;
	}
	return NULL;
}

/* MeasurementHashAlgo has BaseHashAlgo's bits, one higher. Its bit 0 is for raw values only. */
const struct algorithm *measurement_hash_selected(uint32_t bit)
{
	return bit & 1 ? NULL : algorithm_selected(hash_algorithms, bit >> 1);
}
