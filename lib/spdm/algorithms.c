// SPDX-License-Identifier: GPL-2.0
/* The algorithms that can be negotiated, and which of them this kernel has. */

#include <linux/array_size.h>
#include <linux/crypto.h>
#include <linux/fips.h>
#include <linux/spdm_compat.h>

#include "cert.h"
#include "internal.h"

/* BaseAsymAlgo */
static const struct spdm_alg spdm_asym_rows[] = {
	{ "rsassa-2048", "rsa",		    BIT(0), 256, 2048, SPDM_RSASSA },
	{ "rsapss-2048", "rsa",		    BIT(1), 256, 2048, SPDM_RSAPSS },
	{ "rsassa-3072", "rsa",		    BIT(2), 384, 3072, SPDM_RSASSA },
	{ "rsapss-3072", "rsa",		    BIT(3), 384, 3072, SPDM_RSAPSS },
	{ "ecdsa-p256",  "ecdsa-nist-p256", BIT(4), 64,  256,  SPDM_ECDSA,
	  .verifier = SPDM_ECDSA_NAME("p256") },
	{ "rsassa-4096", "rsa",		    BIT(5), 512, 4096, SPDM_RSASSA },
	{ "rsapss-4096", "rsa",		    BIT(6), 512, 4096, SPDM_RSAPSS },
	{ "ecdsa-p384",  "ecdsa-nist-p384", BIT(7), 96,  384,  SPDM_ECDSA,
	  .verifier = SPDM_ECDSA_NAME("p384") },
	{ "ecdsa-p521",  "ecdsa-nist-p521", BIT(8), 132, 521,  SPDM_ECDSA,
	  .verifier = SPDM_ECDSA_NAME("p521") },
};

/* BaseHashAlgo */
static const struct spdm_alg spdm_hash_rows[] = {
	{ "sha256", "sha256", BIT(0), 32,
	  .hmac = "hmac(sha256)", .verifier = SPDM_RSASSA_NAME("sha256") },
	{ "sha384", "sha384", BIT(1), 48,
	  .hmac = "hmac(sha384)", .verifier = SPDM_RSASSA_NAME("sha384") },
	{ "sha512", "sha512", BIT(2), 64,
	  .hmac = "hmac(sha512)", .verifier = SPDM_RSASSA_NAME("sha512") },
	{ "sha3-256", "sha3-256", BIT(3), 32,
	  .hmac = "hmac(sha3-256)", .verifier = SPDM_RSASSA_NAME("sha3-256") },
	{ "sha3-384", "sha3-384", BIT(4), 48,
	  .hmac = "hmac(sha3-384)", .verifier = SPDM_RSASSA_NAME("sha3-384") },
	{ "sha3-512", "sha3-512", BIT(5), 64,
	  .hmac = "hmac(sha3-512)", .verifier = SPDM_RSASSA_NAME("sha3-512") },
};

/* Hashes that are accepted in a certificate's signature, but never negotiated */
static const struct spdm_alg spdm_cert_hash_rows[] = {
	{ "sha224", "sha224", BIT(0), 28, .verifier = SPDM_RSASSA_NAME("sha224") },
};

/* "DHE structure" */
static const struct spdm_alg spdm_dhe_rows[] = {
	{ "ffdhe2048", "ffdhe2048(dh)",  BIT(0), 256, 2048, SPDM_FFDHE },
	{ "ffdhe3072", "ffdhe3072(dh)",  BIT(1), 384, 3072, SPDM_FFDHE },
	{ "ffdhe4096", "ffdhe4096(dh)",  BIT(2), 512, 4096, SPDM_FFDHE },
	{ "secp256r1", "ecdh-nist-p256", BIT(3), 64,  256,  SPDM_ECDHE },
	{ "secp384r1", "ecdh-nist-p384", BIT(4), 96,  384,  SPDM_ECDHE },
	{ "secp521r1", "ecdh-nist-p521", BIT(5), 132, 521,  SPDM_ECDHE },
};

/* "AEAD structure" */
static const struct spdm_alg spdm_aead_rows[] = {
	{ "aes-128-gcm",       "gcm(aes)",		     BIT(0), 16 },
	{ "aes-256-gcm",       "gcm(aes)",		     BIT(1), 32 },
	{ "chacha20-poly1305", "rfc7539(chacha20,poly1305)", BIT(2), 32 },
};

struct spdm_alg_table spdm_asym_algs = {
	spdm_asym_rows, ARRAY_SIZE(spdm_asym_rows)
};

struct spdm_alg_table spdm_hash_algs = {
	spdm_hash_rows, ARRAY_SIZE(spdm_hash_rows)
};

static struct spdm_alg_table spdm_cert_hash_algs = {
	spdm_cert_hash_rows, ARRAY_SIZE(spdm_cert_hash_rows)
};

struct spdm_alg_table spdm_dhe_algs = {
	spdm_dhe_rows, ARRAY_SIZE(spdm_dhe_rows)
};

struct spdm_alg_table spdm_aead_algs = {
	spdm_aead_rows, ARRAY_SIZE(spdm_aead_rows)
};

/* Whether the kernel has an algorithm. The first call for one instantiates and tests it. */
static bool spdm_probe(const char *name)
{
	/* The crypto API would run modprobe for each instance, though its template is there. */
	return crypto_has_alg(name, 0, CRYPTO_NOLOAD) || crypto_has_alg(name, 0, 0);
}

/* Without the type, Linux 7 would make an ahash, which is of no use to us. */
static bool spdm_probe_hmac(const char *name)
{
	return crypto_has_shash(name, 0, CRYPTO_NOLOAD) || crypto_has_shash(name, 0, 0);
}

static void spdm_set_available(struct spdm_alg_table *table, u32 bit, bool available)
{
	WRITE_ONCE(table->available, available ? table->available | bit : table->available & ~bit);
}

static void spdm_probe_table(struct spdm_alg_table *table)
{
	const struct spdm_alg *alg;

	for (alg = table->rows; alg < table->rows + table->nr_rows; alg++) {
		if (table->available & alg->bit)
			continue;
		/* An FFDHE group is taken to be there until its own set is prepared. */
		if (alg->scheme == SPDM_FFDHE && !table->probed)
			spdm_set_available(table, alg->bit, spdm_probe("dh"));
		else
			spdm_set_available(table, alg->bit, spdm_probe(alg->crypto) &&
					   (!alg->verifier || spdm_probe(alg->verifier)));
	}
	/* Pairs with spdm_has_alg(). */
	smp_store_release(&table->probed, true);
}

/* Instantiates the algorithms of @set, and notes which there are. Only prepare.c calls this. */
void spdm_probe_set(enum spdm_alg_set set)
{
	const struct spdm_alg *alg;

	if (set == SPDM_SET_SIGNATURES) {
		spdm_probe_table(&spdm_asym_algs);
		spdm_probe_table(&spdm_hash_algs);
		spdm_probe_table(&spdm_cert_hash_algs);
	} else if (set == SPDM_SET_SESSIONS) {
		for (alg = spdm_hash_rows; alg < spdm_hash_rows + ARRAY_SIZE(spdm_hash_rows); alg++)
			spdm_probe_hmac(alg->hmac);
		spdm_probe_table(&spdm_aead_algs);
		/* The curves' module answers to this name, and to none of theirs. */
		spdm_probe("ecdh");
		if (!SPDM_DHE_NEEDS_STDRNG || spdm_probe("stdrng"))
			spdm_probe_table(&spdm_dhe_algs);
	} else {
		alg = &spdm_dhe_rows[set - SPDM_SET_FFDHE2048];
		if (!spdm_probe(alg->crypto))
			spdm_set_available(&spdm_dhe_algs, alg->bit, false);
	}
}

/* The set that must be prepared before a key agreement with @dhe. */
enum spdm_alg_set spdm_dhe_set(const struct spdm_alg *dhe)
{
	return dhe->scheme == SPDM_FFDHE ? SPDM_SET_FFDHE2048 + __ffs(dhe->bit) : SPDM_SET_SESSIONS;
}

u32 spdm_alg_bit(const struct spdm_alg_table *table, const char *name)
{
	unsigned int i;

	for (i = 0; i < table->nr_rows; i++)
		if (!strcmp(table->rows[i].name, name))
			return table->rows[i].bit;
	return 0;
}

/* Before any device has been attested, the caller is adding a root, and may wait for modprobe. */
static bool spdm_has_alg(const struct spdm_alg_table *table, const char *crypto)
{
	/* Pairs with spdm_probe_table(). */
	const bool probed = smp_load_acquire(&table->probed);
	const struct spdm_alg *alg;

	for (alg = table->rows; alg < table->rows + table->nr_rows; alg++)
		if (!strcmp(alg->crypto, crypto))
			return probed ? spdm_available(table) & alg->bit : spdm_probe(crypto);
	return false;
}

/* Whether the kernel has the hash of a certificate's signature. */
bool spdm_has_hash(const char *hash)
{
	return spdm_has_alg(&spdm_hash_algs, hash) || spdm_has_alg(&spdm_cert_hash_algs, hash);
}

/* The same for a certificate's key, by the crypto API's name. */
bool spdm_has_key_algorithm(const char *crypto)
{
	return spdm_has_alg(&spdm_asym_algs, crypto);
}

/* Returns the crypto API's name of the signature algorithm for @curve, or NULL. */
const char *spdm_ecdsa_verifier(const char *curve)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(spdm_asym_rows); i++)
		if (!strcmp(spdm_asym_rows[i].crypto, curve))
			return spdm_asym_rows[i].verifier;
	return NULL;
}

/* The row that a device has selected, or NULL unless it is exactly one that was offered. */
const struct spdm_alg *spdm_selected_alg(const struct spdm_alg_table *table, u32 offered,
					 u32 selected)
{
	unsigned int i;

	for (i = 0; i < table->nr_rows; i++)
		if (table->rows[i].bit == selected && (selected & offered))
			return &table->rows[i];
	return NULL;
}

/* MeasurementHashAlgo. The host never computes these, so it need not have them. */
const char *spdm_measurement_alg_name(u32 selected)
{
	static const char * const names[] = {
		"raw", "sha256", "sha384", "sha512", "sha3-256", "sha3-384", "sha3-512", "sm3",
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		if (selected == BIT(i))
			return names[i];
	return NULL;
}
