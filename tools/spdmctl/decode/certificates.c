// SPDX-License-Identifier: GPL-2.0
/*
 * The certificate data of protocol 00h (T13 2.5.7.3). No challenge goes with it, so any drive can
 * return a copy of any other's, and nothing here checks a signature.
 */
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>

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

static struct error *take_certificate(struct bytecursor *from, struct certificate_data *data)
{
	const size_t number = data->certificates.count + 1, start = from->pos;
	struct bytecursor whole = *from, contents = take_element(from, DER_SEQUENCE);
	struct listed_certificate *listed;
	const uint8_t *der, *at;
	struct error *error;
	X509 *cert;
	size_t size;

	if (contents.overrun)
		return failure("certificate %zu, at byte %zu, %s", number,
			       CERTIFICATES_HEADER + start, cursor_u8(&whole) == DER_SEQUENCE ?
			       "has a DER length that runs past CERTIFICATE LENGTH" :
			       "is no DER SEQUENCE, yet CERTIFICATE LENGTH counts it");
	size = from->pos - start;
	der = cursor_take(&whole, size);
	at = der;
	cert = d2i_X509(NULL, &at, (long)size);
	if (!cert && !is_attribute_cert(contents))
		return failure("certificate %zu, at byte %zu, is DER but no X.509 certificate",
			       number, CERTIFICATES_HEADER + start);

	listed = list_add(&data->certificates);
	listed->is_attribute = !cert;
	error = cert ? cert_describe(cert, &listed->info) : NULL;
	X509_free(cert);
	/* The hash is of the bytes as they came, which OpenSSL may encode differently. */
	return error ?: SHA256(der, size, listed->info.sha256) ? NULL : failure(NO_SHA256);
}

struct error *certificates_parse(const struct bytes *bytes, struct decoding *out)
{
	struct bytecursor in = bytecursor(bytes->data, bytes->size), all;
	const uint16_t reserved = cursor_be16(&in), length = cursor_be16(&in);
	struct error *error = NULL;

	if (in.overrun)
		return failure("has %zu bytes, and so ends before CERTIFICATE LENGTH", bytes->size);
	if (reserved >> 8 == DER_SEQUENCE)
		return failure("begins as bare DER does, and not with two reserved bytes and %s",
			       "CERTIFICATE LENGTH");
	if (length > cursor_left(&in))
		return failure("CERTIFICATE LENGTH is %u, but only %zu bytes follow it", length,
			       cursor_left(&in));

	out->certificates.length = length;
	for (all = cursor_slice(&in, length); !error && cursor_left(&all);)
		error = take_certificate(&all, &out->certificates);

	if (reserved)
		add_warning(out, "the bytes before CERTIFICATE LENGTH are not zero");
	if (!cursor_all_zero(in))
		add_warning(out, "the pad bytes after the certificates are not zero");
	return error;
}

void certificates_print(const struct decoding *decoding)
{
	if (!decoding->certificates.certificates.count) {
		puts("Certificate data (protocol 00h): none");
		return;
	}
	puts("Certificate data (protocol 00h), which is no proof, since any drive can copy it:");
	for_each(cert, &decoding->certificates.certificates) {
		const struct cert_info *info = &cert->info;
		char *sha256 __free = to_hex(info->sha256, sizeof(info->sha256));

		if (cert->is_attribute)
			puts("  an attribute certificate");
		else
			printf("  %s\n    issuer %s\n    %s to %s\n", info->subject, info->issuer,
			       info->not_before, info->not_after);
		printf("    SHA-256 %s\n", sha256);
	}
}

void certificates_free(struct decoding *decoding)
{
	for_each(cert, &decoding->certificates.certificates)
		cert_info_free(&cert->info);
	free(decoding->certificates.certificates.items);
}
