// SPDX-License-Identifier: GPL-2.0
/*
 * The certificate data of protocol 00h (T13 2.5.7.3). No challenge goes with it, so any drive can
 * return a copy of any other's, and nothing here checks a signature.
 */
#include <openssl/sha.h>
#include <stdio.h>

#include "decode.h"

#define CERTIFICATES_HEADER	4
#define DER_INTEGER		0x02
#define DER_BIT_STRING		0x03
#define DER_SEQUENCE		0x30
#define DER_LONG_FORM		0x80
#define ATTRIBUTE_CERT_V2	1

/* Returns its contents, which are overrun unless the next element has this tag and fits. */
static struct bytecursor take_element(struct bytecursor *from, uint8_t tag)
{
	const bool found = cursor_u8(from) == tag;
	size_t length = cursor_u8(from);

	if (length >= DER_LONG_FORM) {
		length -= DER_LONG_FORM;
		length = length && length <= 4 ? cursor_be(from, length) : SIZE_MAX;
	}
	return cursor_slice(from, found ? length : SIZE_MAX);
}

/* RFC 3281 4.1, in outline: OpenSSL 3.0 has no parser for these. */
static bool is_attribute_cert(struct bytecursor contents)
{
	struct bytecursor info = take_element(&contents, DER_SEQUENCE);
	struct bytecursor version = take_element(&info, DER_INTEGER);

	take_element(&info, DER_SEQUENCE);
	take_element(&contents, DER_SEQUENCE);
	take_element(&contents, DER_BIT_STRING);
	return version.len == 1 && cursor_u8(&version) == ATTRIBUTE_CERT_V2 && !info.overrun &&
	       !contents.overrun && !cursor_left(&contents);
}

/* Returns NULL if it is neither kind of certificate. */
static json_object *describe(const uint8_t *der, size_t size, struct bytecursor contents)
{
	const uint8_t *at = der;
	X509 *cert = d2i_X509(NULL, &at, (long)size);
	uint8_t digest[SHA256_DIGEST_LENGTH];
	json_object *result;

	if (!cert && !is_attribute_cert(contents))
		return NULL;
	result = cert ? cert_describe(cert) : new_object();
	set_text(result, "kind", cert ? "public-key" : "attribute");
	set(result, "sha256", new_hex(SHA256(der, size, digest), sizeof(digest)));
	X509_free(cert);
	return result;
}

static char *take_certificate(struct bytecursor *from, json_object *certificates)
{
	const size_t number = json_object_array_length(certificates) + 1, start = from->pos;
	struct bytecursor whole = *from, contents = take_element(from, DER_SEQUENCE);
	json_object *cert;
	size_t size;

	if (contents.overrun)
		return format("certificate %zu, at byte %zu, %s", number,
			      CERTIFICATES_HEADER + start, cursor_u8(&whole) == DER_SEQUENCE ?
			      "has a DER length that runs past CERTIFICATE LENGTH" :
			      "is no DER SEQUENCE, yet CERTIFICATE LENGTH counts it");
	size = from->pos - start;
	cert = describe(cursor_take(&whole, size), size, contents);
	if (!cert)
		return format("certificate %zu, at byte %zu, is DER but no X.509 certificate",
			      number, CERTIFICATES_HEADER + start);
	append(certificates, cert);
	return NULL;
}

char *certificates_parse(const struct bytes *bytes, json_object *result)
{
	struct bytecursor in = bytecursor(bytes->data, bytes->size), all;
	const uint16_t reserved = cursor_be16(&in), length = cursor_be16(&in);
	char *flaw = NULL;

	if (in.overrun)
		return format("has %zu bytes, and so ends before CERTIFICATE LENGTH", bytes->size);
	if (reserved >> 8 == DER_SEQUENCE)
		return format("begins as bare DER does, and not with two reserved bytes and %s",
			      "CERTIFICATE LENGTH");
	if (length > cursor_left(&in))
		return format("CERTIFICATE LENGTH is %u, but only %zu bytes follow it", length,
			      cursor_left(&in));

	set_number(result, "length", length);
	set(result, "verified", json_object_new_boolean(false));
	set(result, "certificates", new_array());
	for (all = cursor_slice(&in, length); !flaw && cursor_left(&all);)
		flaw = take_certificate(&all, get(result, "certificates"));

	if (reserved)
		add_warning(result, format("the bytes before CERTIFICATE LENGTH are not zero"));
	if (!cursor_all_zero(in))
		add_warning(result, format("the pad bytes after the certificates are not zero"));
	return flaw;
}

void certificates_print(json_object *result)
{
	if (!item_at(get(result, "certificates"), 0)) {
		puts("Certificate data (protocol 00h): none");
		return;
	}
	puts("Certificate data (protocol 00h), which is no proof, since any drive can copy it:");
	for_each(cert, get(result, "certificates")) {
		if (has_text(cert, "kind", "attribute"))
			puts("  an attribute certificate");
		else
			printf("  %s\n    issuer %s\n    %s to %s\n", text_of(cert, "subject"),
			       text_of(cert, "issuer"), text_of(cert, "not_before"),
			       text_of(cert, "not_after"));
		printf("    SHA-256 %s\n", text_of(cert, "sha256"));
	}
}
