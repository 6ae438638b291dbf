// SPDX-License-Identifier: GPL-2.0
/*
 * The one reader of certificates and revocation lists. A list that was passed over would admit the
 * drives that it revokes, so every byte of a file is accounted for: it is part of an object, or of
 * a comment, or it is reported.
 *
 * What tells a comment from an object that has lost its armor or its first bytes is the OIDs, which
 * every certificate, list and container has and no text does.
 */
#include <ctype.h>
#include <openssl/err.h>
#include <openssl/pkcs12.h>
#include <stdlib.h>
#include <string.h>

#include "bundle.h"
#include "cert.h"
#include "crlfile.h"
#include "pem.h"
#include "scan.h"

#define DER_SEQUENCE	0x30
#define ASN1_ERROR	0x80	/* in what ASN1_get_object() returns */
#define BASE64_DIGITS	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
/* An object's first OID is no further than this from its start. */
#define MAX_PREAMBLE	1024
/* Words of this length, and so many digits in a row of them, are more than a fingerprint. */
#define LONG_WORD	32
#define LONG_DATA	160

/* Returns the first OID of a name's attribute, or under 1.2.840 (RSA, ECDSA, PKCS), or @end. */
static const uint8_t *find_oid(const uint8_t *at, const uint8_t *end)
{
	for (; end - at >= 5; at++) {
		if (*at == V_ASN1_OBJECT &&
		    (!memcmp(at + 1, "\x03\x55\x04", 3) ||
		     (at[1] < 16 && !memcmp(at + 2, "\x2a\x86\x48", 3))))
			return at;
	}
	return end;
}

static void add_crl(struct bundle *bundle, X509_CRL *crl)
{
	if (!sk_X509_CRL_push(bundle->crls, crl))
		out_of_memory();
}

/* A .p7b is SignedData without content (RFC 8551, 3.8). Content could be one more list. */
static enum bundle_flaw take_pkcs7(PKCS7 *container, struct bundle *bundle)
{
	PKCS7_SIGNED *data = PKCS7_type_is_signed(container) ? container->d.sign : NULL;
	const PKCS7 *content = data ? data->contents : NULL;

	if (!content ||
	    (content->d.ptr && (!PKCS7_type_is_data(content) || content->d.data->length)))
		return BUNDLE_PKCS7_MESSAGE;
	while (sk_X509_num(data->cert) > 0)
		certs_add(bundle->certs, sk_X509_shift(data->cert));
	while (sk_X509_CRL_num(data->crl) > 0)
		add_crl(bundle, sk_X509_CRL_shift(data->crl));
	return BUNDLE_SOUND;
}

/*
 * Returns the object of @type that begins at *@at and ends between @least and @end, and moves *@at
 * past it; or returns NULL.
 */
static void *parse(const ASN1_ITEM *type, const uint8_t **at, const uint8_t *least,
		   const uint8_t *end)
{
	const uint8_t *next = *at;
	void *object = ASN1_item_d2i(NULL, &next, end - next, type);

	ERR_clear_error();
	if (object && next >= least) {
		*at = next;
		return object;
	}
	ASN1_item_free(object, type);
	return NULL;
}

/* An object is known by its content, since labels and file names are often wrong. */
static enum bundle_flaw take_object(const uint8_t **at, const uint8_t *least, const uint8_t *end,
				    struct bundle *bundle)
{
	enum bundle_flaw flaw;
	void *object;

	object = parse(ASN1_ITEM_rptr(X509), at, least, end);
	if (object) {
		certs_add(bundle->certs, object);
		return BUNDLE_SOUND;
	}
	object = parse(ASN1_ITEM_rptr(X509_CRL), at, least, end);
	if (object) {
		add_crl(bundle, object);
		return BUNDLE_SOUND;
	}
	object = parse(ASN1_ITEM_rptr(PKCS7), at, least, end);
	if (object) {
		flaw = take_pkcs7(object, bundle);
		PKCS7_free(object);
		return flaw;
	}
	object = parse(ASN1_ITEM_rptr(PKCS12), at, least, end);
	flaw = object ? BUNDLE_PKCS12 : BUNDLE_BAD_DER;
	PKCS12_free(object);
	return flaw;
}

/* Whatever is between the digits, and wherever in a group of four the base64 begins. */
static bool hides_oid(const char *text, const char *end)
{
	char *digits __free = must(malloc(end - text + 1));
	bool found = false;
	size_t count = 0;

	for (; text < end; text++) {
		if (isalnum(*text) || *text == '+' || *text == '/')
			digits[count++] = *text;
	}
	for (size_t skip = 0; skip < 4 && skip < count && !found; skip++) {
		struct bytes der __cleanup(bytes_free) = {};

		found = base64_decode(digits + skip, (count - skip) & ~3UL, &der) &&
			find_oid(der.data, der.data + der.size) != der.data + der.size;
	}
	return found;
}

static bool has_long_data(const char *text, const char *end)
{
	size_t digits = 0;

	while (text < end && digits < LONG_DATA) {
		const size_t length = strspn(text, BASE64_DIGITS);

		if (length >= LONG_WORD && strspn(text, "+/") < length)
			digits += length;
		else if (length)
			digits = 0;
		text += length ?: 1;
	}
	return digits >= LONG_DATA;
}

static enum bundle_flaw take_comment(const char *text, const char *end, struct bundle *bundle)
{
	if (has_long_data(text, end))
		bundle->unknown = "base64 or hex outside BEGIN and END lines";
	return hides_oid(text, end) ? BUNDLE_NO_BEGIN : BUNDLE_SOUND;
}

static enum bundle_flaw take_base64(const char *text, const char *end, struct bundle *bundle)
{
	struct bytes der __cleanup(bytes_free) = {};
	enum bundle_flaw flaw;
	const uint8_t *at;

	if (!base64_decode(text, end - text, &der))
		return BUNDLE_BAD_PEM;
	at = der.data;
	flaw = take_object(&at, der.data + der.size, der.data + der.size, bundle);
	return flaw == BUNDLE_BAD_DER ? BUNDLE_BAD_PEM : flaw;
}

/* Takes the block that @begin opens, and moves *@text past it. */
static enum bundle_flaw take_block(const struct pem_armor *begin, const char **text,
				   struct bundle *bundle)
{
	struct pem_armor end;

	if (begin->content == PEM_UNKNOWN) {
		const char *label = begin->label + (*begin->label == ' ');

		bundle->label = must(strndup(label, begin->label + begin->label_length - label));
		return BUNDLE_UNKNOWN_LABEL;
	}
	if (!begin->begins)
		return BUNDLE_NO_BEGIN;
	if (begin->content == PEM_TRUSTED)
		return BUNDLE_TRUST_SETTINGS;
	if (!pem_find_armor(begin->end, &end) || end.begins || end.content != begin->content)
		return BUNDLE_NO_END;

	*text = end.end;
	if (begin->content == PEM_X509)
		return take_base64(begin->end, end.start, bundle);
	if (!texts_contain(&bundle->others, begin->name))
		texts_add(&bundle->others, must(strdup(begin->name)));
	return BUNDLE_SOUND;
}

/* In UTF-16 and UTF-32 any byte may be half of a letter. */
static bool is_binary(const uint8_t *at, const uint8_t *end)
{
	const size_t size = end - at;

	if (memmem(at, size, "E\0N\0D", 5) || memmem(at, size, "E\0\0\0N\0\0\0D", 9))
		return false;
	for (; at < end; at++) {
		/* Logs have escape sequences, and DOS files end in 1Ah. */
		if (*at && (*at < '\a' || (*at > '\r' && *at < ' ')) && *at != 0x1a && *at != 0x1b)
			return true;
	}
	return false;
}

static enum bundle_flaw take_text(const uint8_t *at, const uint8_t *end, struct bundle *bundle)
{
	char *text __free = pem_text(at, end);
	enum bundle_flaw flaw = BUNDLE_SOUND;
	const char *rest = text;
	struct pem_armor armor;

	if (is_binary(at, end))
		bundle->unknown = "binary data that is not X.509";
	while (!flaw && pem_find_armor(rest, &armor))
		flaw = take_comment(rest, armor.start, bundle) ?: take_block(&armor, &rest, bundle);
	return flaw ?: take_comment(rest, strchr(rest, '\0'), bundle);
}

/* A SEQUENCE with a long or indefinite length. */
static bool may_begin_object(const uint8_t *at, const uint8_t *end)
{
	return end - at > 1 && at[0] == DER_SEQUENCE && at[1] >= 0x80 && at[1] <= 0x84;
}

/* Returns the start of the outermost whole object that has @oid in it, or NULL. */
static const uint8_t *find_object(const uint8_t *at, const uint8_t *oid, const uint8_t *end)
{
	if (oid - at > MAX_PREAMBLE)
		at = oid - MAX_PREAMBLE;
	for (; at < oid; at++) {
		const uint8_t *inner = at;
		int tag, class, flags;
		long size;

		if (!may_begin_object(at, end))
			continue;
		flags = ASN1_get_object(&inner, &size, &tag, &class, end - at);
		if (!(flags & ASN1_ERROR) && inner < end &&
		    (inner == oid || *inner == DER_SEQUENCE || *inner == V_ASN1_INTEGER))
			return at;
	}
	return NULL;
}

enum bundle_flaw bundle_read(const struct bytes *content, struct bundle *bundle)
{
	const uint8_t *at = content->data, *end = at + content->size;
	enum bundle_flaw flaw = BUNDLE_SOUND;

	bundle->certs = must(sk_X509_new_null());
	bundle->crls = must(sk_X509_CRL_new_null());
	while (!flaw && at < end) {
		const uint8_t *oid = find_oid(at, end), *object;

		if (oid == end)
			return may_begin_object(at, end) ? BUNDLE_BAD_DER :
							   take_text(at, end, bundle);
		object = find_object(at, oid, end);
		flaw = take_text(at, object ?: oid, bundle) ?:
		       object ? take_object(&object, oid, end, bundle) : BUNDLE_BAD_DER;
		at = object;
	}
	return flaw;
}

void bundle_free(struct bundle *bundle)
{
	certs_free(&bundle->certs);
	crls_free(&bundle->crls);
	texts_free(&bundle->others);
	free(bundle->label);
}
