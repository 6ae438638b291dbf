// SPDX-License-Identifier: GPL-2.0
/*
 * Files of revocation lists, in DER or PEM. A list that was passed over would admit the drives
 * that it revokes, so a file is taken whole or not at all.
 */
#include <ctype.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>

#include "rules.h"
#include "scan.h"

#define DER_SEQUENCE	0x30
#define LABEL_END	"X509 CRL-----"
#define END		"-----END " LABEL_END

const struct file_kind crl_file = { "a file of revocation lists", 16 << 20 };

/* An indirect list revokes other issuers' certificates, but is never consulted for those. */
static bool is_indirect(const X509_CRL *crl)
{
	ISSUING_DIST_POINT *point;
	bool indirect;

	point = X509_CRL_get_ext_d2i(crl, NID_issuing_distribution_point, NULL, NULL);
	indirect = point && point->indirectCRL > 0;
	ISSUING_DIST_POINT_free(point);
	return indirect;
}

static struct error *damaged(const STACK_OF(X509_CRL) *crls)
{
	return failure("list %d is damaged or not a revocation list; get a fresh copy",
		       sk_X509_CRL_num(crls) + 1);
}

/* Takes the list that begins at *@at, and moves *@at past it. */
static struct error *take_der(const uint8_t **at, const uint8_t *end, STACK_OF(X509_CRL) *crls)
{
	X509_CRL *crl = d2i_X509_CRL(NULL, at, end - *at);

	if (!crl)
		return damaged(crls);
	if (!sk_X509_CRL_push(crls, crl))
		out_of_memory();
	if (is_indirect(crl))
		return failure("is an indirect list; %s",
			       "give one from the CA that issued the certificates");
	return NULL;
}

/* The label is in both armor lines, so a list that has lost either is noticed. */
static struct error *take_pem(const char *text, STACK_OF(X509_CRL) *crls)
{
	while ((text = strstr(text, LABEL_END))) {
		const char *start = text + strlen(LABEL_END), *end = strstr(text, END);
		struct bytes der __cleanup(bytes_free) = {};
		struct error *error;
		const uint8_t *at;

		if (!end || end < start || !base64_decode(start, end - start, &der))
			return damaged(crls);
		at = der.data;
		error = take_der(&at, der.data + der.size, crls);
		if (error || at != der.data + der.size)
			return error ?: damaged(crls);
		text = end + strlen(END);
	}
	return NULL;
}

/* A SEQUENCE with a length of one to four bytes, and another within it. */
static bool begins_der(const uint8_t *at, const uint8_t *end)
{
	return end - at > 6 && at[0] == DER_SEQUENCE && at[1] >= 0x81 && at[1] <= 0x84 &&
	       at[2 + (at[1] & 7)] == DER_SEQUENCE;
}

/* These control bytes never occur in text, but do in DER whose beginning has been cut off. */
static bool is_stray_tag(uint8_t byte)
{
	return byte >= V_ASN1_INTEGER && byte <= V_ASN1_OBJECT;
}

static struct error *take_all(const struct bytes *content, STACK_OF(X509_CRL) *crls)
{
	const uint8_t *at = content->data, *end = at + content->size;
	char *text __free = must(malloc(content->size + 1));
	struct error *error = NULL;

	while (!error && at < end) {
		size_t length = 0;

		/* PEM is ASCII, which wider encodings only pad with zeros. */
		for (; at < end && !begins_der(at, end); at++) {
			if (is_stray_tag(*at))
				return damaged(crls);
			if (*at && isascii(*at))
				text[length++] = (char)*at;
		}
		text[length] = '\0';
		error = take_pem(text, crls) ?: at < end ? take_der(&at, end, crls) : NULL;
	}
	if (error || sk_X509_CRL_num(crls))
		return error;
	return failure("holds no revocation list; give an X.509 CRL in PEM or DER");
}

/* @path is for errors. */
struct error *crls_from_bytes(const char *path, const struct bytes *content,
			      STACK_OF(X509_CRL) **crls)
{
	*crls = must(sk_X509_CRL_new_null());
	return error_prefix(take_all(content, *crls), "%s", path);
}

void crls_free(STACK_OF(X509_CRL) **crls)
{
	sk_X509_CRL_pop_free(*crls, X509_CRL_free);
	*crls = NULL;
}
