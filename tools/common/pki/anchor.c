// SPDX-License-Identifier: GPL-2.0
/* Anchors, from certificates and from the kernel, and what it means that one has issued another. */
#include <openssl/core_names.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

/* Borrows from @cert. The key is NULL if OpenSSL cannot read it. */
struct anchor anchor_of(X509 *cert)
{
	return (struct anchor){ X509_get_subject_name(cert), X509_get0_pubkey(cert), cert };
}

/* Takes a reference of its own. */
void anchors_add(struct anchors *anchors, X509 *cert)
{
	X509_up_ref(cert);
	*list_add(anchors) = anchor_of(cert);
}

static X509_NAME *name_from_contents(const struct bytes *contents)
{
	const int size = ASN1_object_size(1, (int)contents->size, V_ASN1_SEQUENCE);
	uint8_t *der __free = must(malloc(size)), *to = der;
	const uint8_t *at = der;

	ASN1_put_object(&to, 1, (int)contents->size, V_ASN1_SEQUENCE, V_ASN1_UNIVERSAL);
	if (contents->size)
		memcpy(to, contents->data, contents->size);
	return d2i_X509_NAME(NULL, &at, size);
}

static EVP_PKEY *key_from_point(const struct bytes *point, const char *curve)
{
	EVP_PKEY_CTX *context = EVP_PKEY_CTX_new_from_name(NULL, "EC", NULL);
	OSSL_PARAM params[] = {
		OSSL_PARAM_utf8_string(OSSL_PKEY_PARAM_GROUP_NAME, (char *)curve, strlen(curve)),
		OSSL_PARAM_octet_string(OSSL_PKEY_PARAM_PUB_KEY, point->data, point->size),
		OSSL_PARAM_END,
	};
	EVP_PKEY *key = NULL;

	if (context && EVP_PKEY_fromdata_init(context) > 0)
		EVP_PKEY_fromdata(context, &key, EVP_PKEY_PUBLIC_KEY, params);
	EVP_PKEY_CTX_free(context);
	return key;
}

/* The size of a point tells its curve, and any RSA key that the kernel takes is longer. */
static EVP_PKEY *key_from_bytes(const struct bytes *bytes)
{
	static const struct {
		size_t size;
		const char *name;
	} curves[] = { { 65, "P-256" }, { 97, "P-384" }, { 133, "P-521" } };
	const uint8_t *at = bytes->data;

	for (size_t i = 0; i < ARRAY_SIZE(curves); i++) {
		if (bytes->size == curves[i].size)
			return key_from_point(bytes, curves[i].name);
	}
	return d2i_PublicKey(EVP_PKEY_RSA, NULL, &at, (long)bytes->size);
}

/* Adds nothing if the kernel has named no anchor. */
struct error *anchors_add_kernel(struct anchors *anchors, const struct kernel_anchor *anchor)
{
	const uint8_t *at = anchor->certificate.data;
	uint8_t hash[SHA256_DIGEST_LENGTH];
	struct anchor *added;

	if (!anchor->key.size && !anchor->certificate.size)
		return NULL;
	added = list_add(anchors);
	if (anchor->certificate.size) {
		added->cert = d2i_X509(NULL, &at, (long)anchor->certificate.size);
		if (added->cert)
			*added = anchor_of(added->cert);
	} else {
		added->name = name_from_contents(&anchor->subject);
		added->key = key_from_bytes(&anchor->key);
	}
	if (added->name && added->key)
		return NULL;
	/* A configuration that leaves OpenSSL without algorithms says nothing of the drive. */
	if (!SHA256(anchor->key.data, anchor->key.size, hash))
		return failure(NO_SHA256);
	return untrusted("OpenSSL cannot parse the root that anchors it");
}

void anchors_free(struct anchors *anchors)
{
	for_each(anchor, anchors) {
		if (anchor->cert) {
			X509_free(anchor->cert);
		} else {
			X509_NAME_free(anchor->name);
			EVP_PKEY_free(anchor->key);
		}
	}
	free(anchors->items);
	*anchors = (struct anchors){};
}

/* The kernel keeps no algorithm with a bare key, so an RSA key is the same under either OID. */
static bool same_key(const EVP_PKEY *one, const EVP_PKEY *other)
{
	static const char *const parts[] = { OSSL_PKEY_PARAM_RSA_N, OSSL_PKEY_PARAM_RSA_E };
	bool same = true;

	if (EVP_PKEY_get_base_id(one) == EVP_PKEY_EC)
		return EVP_PKEY_eq(one, other) == 1;
	for (size_t i = 0; same && i < ARRAY_SIZE(parts); i++) {
		BIGNUM *ours = NULL, *theirs = NULL;

		same = EVP_PKEY_get_bn_param(one, parts[i], &ours) &&
		       EVP_PKEY_get_bn_param(other, parts[i], &theirs) && !BN_cmp(ours, theirs);
		BN_free(ours);
		BN_free(theirs);
	}
	return same;
}

/* Whether @cert has the anchor's name and key. */
bool anchor_is(const struct anchor *anchor, const X509 *cert)
{
	const EVP_PKEY *key = X509_get0_pubkey(cert);

	return key && anchor->key && !X509_NAME_cmp(anchor->name, X509_get_subject_name(cert)) &&
	       same_key(anchor->key, key);
}

/* By name and signature. Key identifiers are hints that anybody can write. */
bool anchor_has_issued(const struct anchor *anchor, X509 *cert)
{
	signatures_register();
	return anchor->key && !X509_NAME_cmp(anchor->name, X509_get_issuer_name(cert)) &&
	       X509_verify(cert, anchor->key) == 1;
}

bool cert_names_issuer(const X509 *cert, const X509 *issuer)
{
	return !X509_NAME_cmp(X509_get_issuer_name(cert), X509_get_subject_name(issuer));
}
