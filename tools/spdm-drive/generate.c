// SPDX-License-Identifier: GPL-2.0
/* "cases" and "generate": the generator's cases, as a list and as files. */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "security/generator/generator.h"
#include "security/words.h"
#include "verbs.h"

#define NONCE_SIZE 32

int cases_main(int argc, char **argv)
{
	(void)argv;
	if (argc)
		usage_error();
	for (size_t i = 0; case_at(i); i++)
		case_print(case_at(i), stdout);
	return 0;
}

/* SPDM 1.1's GET_MEASUREMENTS and its signed response, with one digest */
static void put_transcript(struct bytes *out, const struct chain *chain)
{
	const struct hash_algo *hash = hash_by_name("sha256");
	struct bytes signature = { 0 };

	bytes_put_be(out, 0x11e001ff, 4);
	bytes_put_random(out, NONCE_SIZE);
	bytes_put_u8(out, 0);			/* SlotIDParam */

	bytes_put_be(out, 0x11600000, 4);
	bytes_put_u8(out, 1);			/* NumberOfBlocks */
	bytes_put_le(out, BLOCK_HEADER_SIZE + hash->size, 3);
	bytes_put_be(out, 0x0101, 2);		/* Index, MeasurementSpecification */
	bytes_put_le(out, 3 + hash->size, 2);
	bytes_put_u8(out, 0);			/* the digest of immutable ROM */
	bytes_put_le(out, hash->size, 2);
	bytes_put_random(out, hash->size);
	bytes_put_random(out, NONCE_SIZE);
	bytes_put_le(out, 0, 2);		/* OpaqueLength */

	asym_put_signature(&signature, chain->asym, chain->key, hash, out);
	bytes_put(out, signature.data, signature.len);
	bytes_free(&signature);
}

/* As Redfish has it, which is without the chain */
static void write_evidence(const struct generated *made, FILE *out)
{
	const struct asym_algo *asym = made->chain.asym;
	struct bytes transcript = { 0 }, base64 = { 0 };

	put_transcript(&transcript, &made->chain);
	EVP_EncodeBlock(bytes_fill(&base64, 0, 2 * transcript.len), transcript.data,
			(int)transcript.len);
	fputs("{\n  \"Version\": \"1.1.0\",\n  \"HashingAlgorithm\": \"TPM_ALG_SHA_256\",\n", out);
	fprintf(out, "  \"SigningAlgorithm\": \"TPM_ALG_%s%u\",\n",
		asym->curve ? "ECDSA_ECC_NIST_P" : asym->pss ? "RSAPSS_" : "RSASSA_", asym->bits);
	fprintf(out, "  \"SignedMeasurements\": \"%s\"\n}\n", (const char *)base64.data);
	bytes_free(&base64);
	bytes_free(&transcript);
}

static void write_roots(const struct generated *made, FILE *out)
{
	certs_print(made->anchors, made->anchor_count, out);
}

static void write_anchor(const struct generated *made, FILE *out)
{
	certs_print(&made->anchor, 1, out);
}

static void write_chain(const struct generated *made, FILE *out)
{
	for (size_t i = made->chain.count; i--;)
		certs_print(&made->chain.certs[i], 1, out);
}

static void write_lists(const struct generated *made, FILE *out)
{
	if (made->lists.len)
		fwrite(made->lists.data, 1, made->lists.len, out);
}

static void write_identities(const struct generated *made, FILE *out)
{
	struct bytes line = { 0 };

	bytes_put_hex(&line, made->identity, SHA256_SIZE);
	bytes_put_u8(&line, ' ');
	bytes_put_hex(&line, made->device_identity, SHA256_SIZE);
	bytes_put_u8(&line, '\n');
	fwrite(line.data, 1, line.len, out);
	bytes_free(&line);
}

static const struct {
	const char *name;
	void (*write)(const struct generated *made, FILE *out);
} files[] = {
	{ "roots.pem", write_roots },
	{ "anchor.pem", write_anchor },
	{ "chain.pem", write_chain },
	{ "lists.pem", write_lists },
	{ "evidence.json", write_evidence },
	{ "identities", write_identities },
};

static void make_folder(const char *path)
{
	if (mkdir(path, 0777) && errno != EEXIST)
		err(EXIT_TROUBLE, "cannot make %s", path);
}

static void write_case(const char *folder, const struct chain_case *which, unsigned int seed)
{
	const struct case_request request = { which, seed, NULL, "1", "1.0" };
	struct generated made;
	char *path;

	must(asprintf(&path, "%s/%s", folder, which->name) >= 0);
	make_folder(path);
	free(path);
	case_generate(&request, &made);
	for (size_t i = 0; i < COUNT_OF(files); i++) {
		FILE *file;

		must(asprintf(&path, "%s/%s/%s", folder, which->name, files[i].name) >= 0);
		file = fopen(path, "we");
		if (file)
			files[i].write(&made, file);
		if (!file || ferror(file) || fclose(file))
			err(EXIT_TROUBLE, "cannot write %s", path);
		free(path);
	}
	generated_free(&made);
}

int generate_main(int argc, char **argv)
{
	struct security_error error;
	unsigned int seed;

	if (argc < 2)
		usage_error();
	if (!parse_unsigned(argv[1], 0, UINT_MAX, &seed))
		errx(EXIT_TROUBLE, "'%s' is not a seed; give a number", argv[1]);
	for (int i = 2; i < argc; i++)
		if (!case_find(argv[i], &error))
			errx(EXIT_TROUBLE, "%s", error.text);

	make_folder(argv[0]);
	for (int i = 2; i < argc; i++)
		write_case(argv[0], case_find(argv[i], &error), seed);
	for (size_t i = 0; argc == 2 && case_at(i); i++)
		write_case(argv[0], case_at(i), seed);
	return 0;
}
