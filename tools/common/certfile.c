// SPDX-License-Identifier: GPL-2.0
/*
 * Certificate files as people have them: DER, or PEM that has been through editors, mail and
 * Windows. A file is taken whole or not at all, so that no damaged certificate is passed over.
 */
#include <ctype.h>
#include <errno.h>
#include <openssl/evp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"

#define MAX_FILE_MIB	1
#define MAX_FILE_SIZE	((size_t)MAX_FILE_MIB << 20)
#define DER_SEQUENCE	0x30

static const struct armor {
	const char *begin;
	const char *end;
} armors[] = {
	{ "-----BEGIN CERTIFICATE-----", "-----END CERTIFICATE-----" },
	{ "-----BEGIN X509 CERTIFICATE-----", "-----END X509 CERTIFICATE-----" },
};

/* What gets mistaken for a certificate, by the end of its PEM label. */
static const struct mistake {
	const char *label;
	const char *advice;
} mistakes[] = {
	{ "PRIVATE KEY-----", "a private key; give the certificate instead" },
	{ "PUBLIC KEY-----", "a bare public key; give the certificate instead" },
	{ "CERTIFICATE REQUEST-----", "a signing request; give the certificate instead" },
	{ "CRL-----", "a revocation list; give the certificate instead" },
	{ "PKCS7-----", "PKCS #7; unpack it with 'openssl pkcs7 -print_certs'" },
};

static struct bytes read_file(const char *path)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	struct bytes content;

	if (!file)
		die("%s: %s", path, strerror(errno));
	content.data = must(malloc(MAX_FILE_SIZE + 1));
	content.size = fread(content.data, 1, MAX_FILE_SIZE + 1, file);
	if (ferror(file))
		die("%s: %s", path, strerror(errno));
	if (file != stdin)
		fclose(file);

	if (!content.size)
		die("%s: the file is empty; give a certificate in PEM or DER", path);
	if (content.size > MAX_FILE_SIZE)
		die("%s: larger than %d MiB, the limit for a certificate file", path, MAX_FILE_MIB);
	return content;
}

/*
 * All that matters in PEM is ASCII, which UTF-16 and UTF-32 of either byte order only pad with
 * zeros. Dropping those and the bytes above ASCII (byte-order marks, no-break spaces) also copes
 * with a bundle that was concatenated from files in different encodings.
 */
static char *ascii_of(const struct bytes *content)
{
	char *text = must(calloc(content->size + 1, 1));
	size_t length = 0;

	for (size_t i = 0; i < content->size; i++) {
		if (content->data[i] && isascii(content->data[i]))
			text[length++] = (char)content->data[i];
	}
	return text;
}

/* Returns NULL unless the text is one certificate in base64, with white space anywhere. */
static X509 *decode(const char *start, const char *end)
{
	uint8_t *base64 = must(malloc(end - start + 1));
	uint8_t *der = must(malloc(end - start + 1));
	const uint8_t *at = der;
	int length = 0, size;
	X509 *cert = NULL;

	for (; start < end; start++) {
		if (!isspace((uint8_t)*start))
			base64[length++] = *start;
	}
	size = EVP_DecodeBlock(der, base64, length);
	/* OpenSSL counts the padding as data. */
	while (size > 0 && length > 0 && base64[--length] == '=')
		size--;
	if (size > 0)
		cert = d2i_X509(NULL, &at, size);
	if (cert && at != der + size) {
		X509_free(cert);
		cert = NULL;
	}
	free(base64);
	free(der);
	return cert;
}

static bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

/* Takes the certificate that begins at @at, if one does. Returns where to look next. */
static const char *take_pem(const char *path, const char *at, STACK_OF(X509) *certs)
{
	int number = sk_X509_num(certs) + 1;

	for (const struct armor *armor = armors; armor < armors + ARRAY_SIZE(armors); armor++) {
		const char *end;
		X509 *cert;

		if (starts_with(at, armor->end))
			die("%s: certificate %d has no BEGIN line; get a fresh copy", path, number);
		if (!starts_with(at, armor->begin))
			continue;

		at += strlen(armor->begin);
		end = strstr(at, armor->end);
		if (!end)
			die("%s: certificate %d has no END line; get a fresh copy", path, number);
		cert = decode(at, end);
		if (!cert)
			die("%s: certificate %d is damaged; get a fresh copy", path, number);
		if (!sk_X509_push(certs, cert))
			die("out of memory");
		return end + strlen(armor->end);
	}
	if (starts_with(at, "-----BEGIN TRUSTED CERTIFICATE-----"))
		die("%s: certificate %d has OpenSSL trust settings; convert it with 'openssl x509'",
		    path, number);
	return at + 1;
}

static STACK_OF(X509) *certs_from_pem(const char *path, const struct bytes *content)
{
	STACK_OF(X509) *certs = must(sk_X509_new_null());
	char *text = ascii_of(content);

	for (const char *at = text; (at = strstr(at, "-----"));)
		at = take_pem(path, at, certs);

	if (!sk_X509_num(certs)) {
		for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
			if (strstr(text, mistakes[i].label))
				die("%s: holds %s", path, mistakes[i].advice);
		}
		die("%s: holds no certificate; give an X.509 certificate in PEM or DER", path);
	}
	free(text);
	return certs;
}

/* Returns at least one certificate. A path of "-" is standard input. */
STACK_OF(X509) *certs_from_file(const char *path)
{
	struct bytes content = read_file(path);
	STACK_OF(X509) *certs;

	/* A SEQUENCE with a length of one to three bytes, which no text begins with. */
	if (content.size > 1 && content.data[0] == DER_SEQUENCE &&
	    content.data[1] >= 0x81 && content.data[1] <= 0x83) {
		certs = certs_from_der(&content);
		if (!certs)
			die("%s: DER that is damaged or not an X.509 certificate", path);
	} else {
		certs = certs_from_pem(path, &content);
	}
	free(content.data);
	return certs;
}
