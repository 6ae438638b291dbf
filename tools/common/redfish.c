// SPDX-License-Identifier: GPL-2.0
/* Evidence as a file: Redfish's SPDMGetSignedMeasurements response, with the chain added. */
#include <openssl/pem.h>
#include <stdlib.h>

#include "common.h"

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
	die("%s: the algorithm '%s' is new to %s; update it", text_of(about, "name"),
	    text_of(about, key), program_name);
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

json_object *redfish_file(const char *name, const struct evidence *evidence)
{
	json_object *file = new_object(), *about = evidence->about;
	char *version = format("%s.0", text_of(about, "version"));

	set_text(file, "Version", version);
	set_text(file, "HashingAlgorithm", redfish_name(about, "hash_algorithm"));
	set_text(file, "SigningAlgorithm", redfish_name(about, "signature_algorithm"));
	set(file, "SignedMeasurements", as_base64(&evidence->transcript));
	set(file, "CertificateString", as_pem(name, &evidence->chain));
	free(version);
	return file;
}
