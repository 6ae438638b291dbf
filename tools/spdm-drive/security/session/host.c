// SPDX-License-Identifier: GPL-2.0
/* Validates the certificate chain that a host has sent, and extracts its key. */
#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <string.h>

#include "../drive.h"

#define LENGTH_SIZE	4	/* Length and its reserved bytes, before RootHash */

static bool has_digest(X509 *cert, const struct hash_algo *hash, const uint8_t *wanted)
{
	uint8_t digest[EVP_MAX_MD_SIZE];

	must(X509_digest(cert, EVP_get_digestbyname(hash->openssl), digest, NULL));
	return !memcmp(digest, wanted, hash->size);
}

/* Checks each issuer's name, signature and CA flag.  A drive has no clock, so no dates. */
static const char *read_certs(const uint8_t *der, const uint8_t *end, STACK_OF(X509) *certs)
{
	for (X509 *issuer = NULL, *cert; der < end; issuer = cert) {
		cert = d2i_X509(NULL, &der, end - der);
		if (!cert)
			return "the host's chain holds what is no certificate";
		must(sk_X509_push(certs, cert));
		if (issuer && (!X509_check_ca(issuer) ||
			       X509_check_issued(issuer, cert) != X509_V_OK ||
			       X509_verify(cert, X509_get0_pubkey(issuer)) != 1))
			return "a link in the host's chain is broken";
	}
	return NULL;
}

static void record_leaf(struct record *record, X509 *leaf)
{
	must(X509_digest(leaf, EVP_sha256(), record->host_certificate, NULL));
	must(X509_NAME_oneline(X509_get_subject_name(leaf), record->host_subject,
			       sizeof(record->host_subject)));
	record->has_seen_host = true;
}

static const char *take_key(struct exchange *x, struct host *host, STACK_OF(X509) *certs,
			    bool *pinned)
{
	X509 *first = sk_X509_value(certs, 0), *leaf = sk_X509_value(certs, sk_X509_num(certs) - 1);
	const struct short_bytes *pin = &x->sec->options.host_pin;
	const struct hash_algo *sha256 = hash_by_name("sha256");
	EVP_PKEY *key = X509_get0_pubkey(leaf);

	record_leaf(&x->sec->record, leaf);
	if (X509_self_signed(first, 0) == 1 &&
	    !has_digest(first, x->state->hash, host->chain.data + LENGTH_SIZE))
		return "the host's RootHash is not that of its root";
	if (!key || !EVP_PKEY_is_a(key, "RSA") ||
	    EVP_PKEY_get_bits(key) != (int)x->state->host_asym->bits)
		return "the host's key is not of the agreed algorithm";
	if (!(X509_get_key_usage(leaf) & KU_DIGITAL_SIGNATURE))
		return "the host's certificate lacks digitalSignature";

	*pinned = !pin->len || has_digest(first, sha256, pin->data) ||
		  has_digest(leaf, sha256, pin->data);
	if (*pinned)
		host->key = X509_get_pubkey(leaf);
	return NULL;
}

/* Says what is wrong with @host's chain, if anything.  A sound and @pinned one gives its key. */
const char *host_read_chain(struct exchange *x, struct host *host, bool *pinned)
{
	size_t start = LENGTH_SIZE + x->state->hash->size;
	STACK_OF(X509) *certs;
	const char *violation;

	if (host->chain.len <= start)
		return "the host's chain holds no certificate";
	certs = sk_X509_new_null();
	must(certs);
	violation = read_certs(host->chain.data + start, host->chain.data + host->chain.len, certs);
	if (!violation)
		violation = take_key(x, host, certs, pinned);
	sk_X509_pop_free(certs, X509_free);
	ERR_clear_error();
	return violation;
}
