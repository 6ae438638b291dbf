// SPDX-License-Identifier: GPL-2.0
/* Writes an evidence file: Redfish's SPDMGetSignedMeasurements response, with the chain added. */
#include <openssl/pem.h>
#include <stdlib.h>

#include "algorithms.h"
#include "redfish.h"
#include "value.h"

static struct error *unknown_algorithm(const char *name, const char *algorithm)
{
	return failure("%s: the algorithm '%s' is new to %s; update it", name, algorithm,
		       program_name);
}

static json_object *new_base64(const struct bytes *bytes)
{
	uint8_t *text __free = must(calloc(bytes->size / 3 + 2, 4));
	int length = EVP_EncodeBlock(text, bytes->data, (int)bytes->size);

	return json_object_new_string_len((char *)text, length);
}

/* The leaf comes first, as in TLS and as "openssl verify" expects. */
static json_object *new_pem(STACK_OF(X509) *certs)
{
	BIO *memory = must(BIO_new(BIO_s_mem()));
	json_object *value;
	char *text;
	long length;

	for (int i = sk_X509_num(certs) - 1; i >= 0; i--) {
		if (!PEM_write_bio_X509(memory, sk_X509_value(certs, i)))
			out_of_memory();
	}
	length = BIO_get_mem_data(memory, &text);
	value = json_object_new_string_len(text, (int)length);
	BIO_free(memory);
	return value;
}

static json_object *set_oem(json_object *file)
{
	json_object *ours = set_object(set_object(file, "Oem"), REDFISH_OEM);

	set_text(ours, "@odata.type", "#" REDFISH_OEM "Evidence.v1_0_0.Evidence");
	return ours;
}

static struct error *write_file(const char *name, const struct evidence *evidence, bool strict,
				char **text)
{
	const struct algorithm *hash = algorithm_named(hash_algorithms, evidence->hash_algorithm);
	const struct algorithm *signature =
		algorithm_named(signature_algorithms, evidence->signature_algorithm);
	STACK_OF(X509) *certs __cleanup(certs_free) = certs_from_der(&evidence->chain);
	char *version __free = version_text(evidence->version);
	json_object *file;

	if (!hash)
		return unknown_algorithm(name, evidence->hash_algorithm);
	if (!signature)
		return unknown_algorithm(name, evidence->signature_algorithm);
	if (!certs)
		return unparsable_chain(name);

	file = new_object();
	set_formatted(file, "Version", "%s.0", version);
	set_text(file, "HashingAlgorithm", hash->redfish);
	set_text(file, "SigningAlgorithm", signature->redfish);
	set(file, "SignedMeasurements", new_base64(&evidence->transcript));
	set(strict ? set_oem(file) : file, "CertificateString", new_pem(certs));
	*text = json_text(file);
	return NULL;
}

/* @name is the drive's, for errors. The caller frees @text. */
struct error *evidence_file(const char *name, const struct evidence *evidence, char **text)
{
	return write_file(name, evidence, false, text);
}

/* The same with the chain under Oem, since Redfish's schema allows no other member to be added. */
struct error *evidence_file_strict(const char *name, const struct evidence *evidence, char **text)
{
	return write_file(name, evidence, true, text);
}
