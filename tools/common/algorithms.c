// SPDX-License-Identifier: GPL-2.0
/* The algorithms that evidence may use: those that the kernel negotiates. */
#include <strings.h>

#include "algorithms.h"

const struct algorithm hash_algorithms[] = {
	{ "sha256",   "TPM_ALG_SHA_256",  1 << 0, SCHEME_HASH, 0, 0 },
	{ "sha384",   "TPM_ALG_SHA_384",  1 << 1, SCHEME_HASH, 0, 0 },
	{ "sha512",   "TPM_ALG_SHA_512",  1 << 2, SCHEME_HASH, 0, 0 },
	{ "sha3-256", "TPM_ALG_SHA3_256", 1 << 3, SCHEME_HASH, 0, 0 },
	{ "sha3-384", "TPM_ALG_SHA3_384", 1 << 4, SCHEME_HASH, 0, 0 },
	{ "sha3-512", "TPM_ALG_SHA3_512", 1 << 5, SCHEME_HASH, 0, 0 },
	{}
};

const struct algorithm signature_algorithms[] = {
	{ "rsassa-2048", "TPM_ALG_RSASSA_2048",		1 << 0, SCHEME_RSASSA, 2048, 256 },
	{ "rsapss-2048", "TPM_ALG_RSAPSS_2048",		1 << 1, SCHEME_RSAPSS, 2048, 256 },
	{ "rsassa-3072", "TPM_ALG_RSASSA_3072",		1 << 2, SCHEME_RSASSA, 3072, 384 },
	{ "rsapss-3072", "TPM_ALG_RSAPSS_3072",		1 << 3, SCHEME_RSAPSS, 3072, 384 },
	{ "ecdsa-p256",  "TPM_ALG_ECDSA_ECC_NIST_P256",	1 << 4, SCHEME_ECDSA,  256,  64 },
	{ "rsassa-4096", "TPM_ALG_RSASSA_4096",		1 << 5, SCHEME_RSASSA, 4096, 512 },
	{ "rsapss-4096", "TPM_ALG_RSAPSS_4096",		1 << 6, SCHEME_RSAPSS, 4096, 512 },
	{ "ecdsa-p384",  "TPM_ALG_ECDSA_ECC_NIST_P384",	1 << 7, SCHEME_ECDSA,  384,  96 },
	{ "ecdsa-p521",  "TPM_ALG_ECDSA_ECC_NIST_P521",	1 << 8, SCHEME_ECDSA,  521,  132 },
	{}
};

/* By the kernel's name or by Redfish's. */
const struct algorithm *algorithm_named(const struct algorithm *table, const char *name)
{
	for_each_algorithm(row, table) {
		if (!strcasecmp(name, row->name) || !strcasecmp(name, row->redfish))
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
