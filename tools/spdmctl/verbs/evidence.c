// SPDX-License-Identifier: GPL-2.0
/* spdmctl evidence: Redfish's SPDMGetSignedMeasurements response, with the chain added. */
#include <linux/blk_spdm.h>
#include <openssl/pem.h>
#include <stdlib.h>

#include "../spdmctl.h"

/* Redfish names an algorithm after its bit in DSP0274's BaseHashAlgo or BaseAsymAlgo. */
static const struct algorithm {
	const char *kernel;
	const char *redfish;
} algorithms[] = {
	{ "sha256", "TPM_ALG_SHA_256" },
	{ "sha384", "TPM_ALG_SHA_384" },
	{ "sha512", "TPM_ALG_SHA_512" },
	{ "sha3-256", "TPM_ALG_SHA3_256" },
	{ "sha3-384", "TPM_ALG_SHA3_384" },
	{ "sha3-512", "TPM_ALG_SHA3_512" },
	{ "ecdsa-p256", "TPM_ALG_ECDSA_ECC_NIST_P256" },
	{ "ecdsa-p384", "TPM_ALG_ECDSA_ECC_NIST_P384" },
	{ "ecdsa-p521", "TPM_ALG_ECDSA_ECC_NIST_P521" },
	{ "rsassa-2048", "TPM_ALG_RSASSA_2048" },
	{ "rsassa-3072", "TPM_ALG_RSASSA_3072" },
	{ "rsassa-4096", "TPM_ALG_RSASSA_4096" },
	{ "rsapss-2048", "TPM_ALG_RSAPSS_2048" },
	{ "rsapss-3072", "TPM_ALG_RSAPSS_3072" },
	{ "rsapss-4096", "TPM_ALG_RSAPSS_4096" },
};

static const char *redfish_name(json_object *about, const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(algorithms); i++) {
		if (has_text(about, key, algorithms[i].kernel))
			return algorithms[i].redfish;
	}
	die("%s: the algorithm '%s' is new to spdmctl; update it", text_of(about, "name"),
	    text_of(about, key));
}

static json_object *as_base64(const struct bytes *bytes)
{
	uint8_t *text = must(calloc(bytes->size / 3 + 2, 4));
	int length = EVP_EncodeBlock(text, bytes->data, (int)bytes->size);
	json_object *value = json_object_new_string_len((char *)text, length);

	free(text);
	return value;
}

/* The leaf comes first, as in TLS and as "openssl verify" expects. */
static json_object *as_pem(const char *name, const struct bytes *chain)
{
	STACK_OF(X509) *certs = certs_from_der(chain);
	BIO *memory = must(BIO_new(BIO_s_mem()));
	json_object *value;
	char *text;
	long length;

	if (!certs)
		die("%s: OpenSSL cannot parse its chain; see " SYSFS_CLASS "/%s/certificate_chain",
		    name, name);
	for (int i = sk_X509_num(certs) - 1; i >= 0; i--) {
		if (!PEM_write_bio_X509(memory, sk_X509_value(certs, i)))
			die("out of memory");
	}
	length = BIO_get_mem_data(memory, &text);
	value = json_object_new_string_len(text, (int)length);
	BIO_free(memory);
	certs_free(certs);
	return value;
}

static void print_evidence(const char *name, const struct evidence *evidence)
{
	json_object *file = new_object(), *about = evidence->about;
	char *version = format("%s.0", text_of(about, "version"));

	set_text(file, "Version", version);
	set_text(file, "HashingAlgorithm", redfish_name(about, "hash_algorithm"));
	set_text(file, "SigningAlgorithm", redfish_name(about, "signature_algorithm"));
	set(file, "SignedMeasurements", as_base64(&evidence->transcript));
	set(file, "CertificateString", as_pem(name, &evidence->chain));
	print_json(file);
	json_object_put(file);
	free(version);
}

static __noreturn void explain_absence(const char *name)
{
	json_object *drive = drive_ask(BLK_SPDM_CMD_DRIVE_GET, name, "read its state");

	die("%s: has no evidence: it is %s (%s); see 'spdmctl show %s'", name,
	    text_of(drive, "state"), text_of(drive, "reason"), name);
}

enum status verb_evidence(const struct args *args)
{
	const char *hex = args->option[OPT_NONCE];
	uint8_t nonce[BLK_SPDM_NONCE_SIZE];
	struct evidence evidence;
	char *name;

	if (hex)
		parse_hex("--nonce", hex, nonce, sizeof(nonce));

	name = find_one_drive(args->operand[0]);
	if (!evidence_read(name, hex ? nonce : NULL, &evidence))
		explain_absence(name);
	if (!evidence.transcript.size)
		die("%s: has no evidence: it does not sign measurements; see 'spdmctl show %s'",
		    name, name);

	print_evidence(name, &evidence);
	evidence_free(&evidence);
	free(name);
	return STATUS_YES;
}
