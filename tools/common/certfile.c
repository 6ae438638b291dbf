// SPDX-License-Identifier: GPL-2.0
/*
 * Certificate files as people have them: DER, PEM that has been through editors, mail and Windows,
 * or both in one. A file is taken whole or not at all, so that no certificate is passed over.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cert.h"
#include "scan.h"

#define DER_SEQUENCE	0x30

const struct file_kind certificate_file = { "a certificate file", 1 << 20 };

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

/*
 * All that matters in PEM is ASCII, which UTF-16 and UTF-32 of either byte order only pad with
 * zeros. Dropping those and the bytes above ASCII (byte-order marks, no-break spaces) also copes
 * with a bundle that was concatenated from files in different encodings, as file_decode() cannot.
 */
static char *ascii_of(const uint8_t *at, const uint8_t *end)
{
	char *text = must(calloc(end - at + 1, 1));

	for (size_t length = 0; at < end; at++) {
		if (*at && isascii(*at))
			text[length++] = (char)*at;
	}
	return text;
}

/* Returns NULL unless the text is one certificate in base64. */
static X509 *decode(char *start, char *end)
{
	X509 *cert = NULL;
	const uint8_t *at;
	struct bytes der;

	/* PEM that was copied from a Redfish response still has its JSON escapes. */
	for (char *next = start; next + 1 < end; next++) {
		if (*next == '\\' && strchr("nr/", next[1]))
			memset(next, ' ', next[1] == '/' ? 1 : 2);
	}
	if (base64_decode(start, end - start, &der)) {
		at = der.data;
		cert = d2i_X509(NULL, &at, (long)der.size);
		if (cert && at != der.data + der.size) {
			X509_free(cert);
			cert = NULL;
		}
	}
	free(der.data);
	return cert;
}

static bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

/* Takes the certificate that begins at *@at, if one does, and moves *@at on. */
static struct error *take_pem(char **at, STACK_OF(X509) *certs)
{
	int number = sk_X509_num(certs) + 1;

	for (const struct armor *armor = armors; armor < armors + ARRAY_SIZE(armors); armor++) {
		char *start, *end;
		X509 *cert;

		if (starts_with(*at, armor->end))
			return failure("certificate %d has no BEGIN line; get a fresh copy",
				       number);
		if (!starts_with(*at, armor->begin))
			continue;

		start = *at + strlen(armor->begin);
		end = strstr(start, armor->end);
		if (!end)
			return failure("certificate %d has no END line; get a fresh copy", number);
		cert = decode(start, end);
		if (!cert)
			return failure("certificate %d is damaged; get a fresh copy", number);
		certs_add(certs, cert);
		*at = end + strlen(armor->end);
		return NULL;
	}
	if (starts_with(*at, "-----BEGIN TRUSTED CERTIFICATE-----"))
		return failure("certificate %d has OpenSSL trust settings; %s", number,
			       "convert it with 'openssl x509'");
	++*at;
	return NULL;
}

/* A SEQUENCE with a length of one to three bytes, which no text begins with. */
static bool is_long_sequence(const uint8_t *at, const uint8_t *end)
{
	return end - at > 1 && at[0] == DER_SEQUENCE && at[1] >= 0x81 && at[1] <= 0x83;
}

/* Within text, DER is recognised by two nested SEQUENCE headers. One may occur by chance. */
static const uint8_t *find_der(const uint8_t *at, const uint8_t *end)
{
	if (is_long_sequence(at, end))
		return at;
	for (; at < end; at++) {
		if (is_long_sequence(at, end) && end - at > 5 &&
		    is_long_sequence(at + 2 + (at[1] & 3), end))
			break;
	}
	return at;
}

static struct error *explain_absence(const struct bytes *content)
{
	char *text __free = ascii_of(content->data, content->data + content->size);

	if (!content->size)
		return failure("the file is empty; give a certificate in PEM or DER");
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		if (strstr(text, mistakes[i].label))
			return failure("holds %s", mistakes[i].advice);
	}
	return failure("holds no certificate; give an X.509 certificate in PEM or DER");
}

static struct error *take_all(const struct bytes *content, STACK_OF(X509) *certs)
{
	const uint8_t *at = content->data, *end = at + content->size;

	while (at < end) {
		const uint8_t *der = find_der(at, end);
		char *text __free = ascii_of(at, der);
		X509 *cert;

		for (char *next = text; (next = strstr(next, "-----"));) {
			struct error *error = take_pem(&next, certs);

			if (error)
				return error;
		}
		if (der == end)
			break;

		at = der;
		cert = d2i_X509(NULL, &at, end - at);
		if (!cert)
			return failure("DER that is damaged or not an X.509 certificate");
		certs_add(certs, cert);
	}
	return sk_X509_num(certs) ? NULL : explain_absence(content);
}

/* Replaces what @certs held. @path is for errors. */
struct error *certs_from_bytes(const char *path, const struct bytes *content,
			       STACK_OF(X509) **certs)
{
	certs_free(certs);
	*certs = must(sk_X509_new_null());
	return error_prefix(take_all(content, *certs), "%s", path);
}

struct error *certs_from_file(const char *path, STACK_OF(X509) **certs)
{
	struct bytes content __cleanup(bytes_free) = {};

	return file_read(path, &certificate_file, &content) ?:
	       certs_from_bytes(path, &content, certs);
}
