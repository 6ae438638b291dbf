// SPDX-License-Identifier: GPL-2.0
/*
 * The trusted roots in a keyring. A search would find one key by a name's exact bytes, but
 * names are equal in many spellings, and roots may share one. So all are looked at.
 */

#include <keys/asymmetric-subtype.h>
#include <keys/system_keyring.h>
#include <linux/export.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>

#include "cert.h"

/* As deep as a search goes */
#define SPDM_MAX_KEYRING_DEPTH	6

struct spdm_root_walk {
	const struct spdm_chain *chain;
	spdm_root_fn *fn;
	void *arg;
};

static struct bytecursor spdm_key_subject(const struct key *key)
{
	const struct asymmetric_key_ids *ids = asymmetric_key_ids(key);
	const struct asymmetric_key_id *subject = ids ? ids->id[2] : NULL;

	return subject ? bytecursor(subject->data, subject->len) : (struct bytecursor){};
}

/**
 * spdm_chain_anchor() - describe the trusted key that anchors a chain
 * @chain: the chain
 *
 * Return: fields that last as long as @chain, and are all empty if that is unanchored.
 */
struct spdm_anchor spdm_chain_anchor(const struct spdm_chain *chain)
{
	const struct public_key *pub;

	if (!chain->anchor)
		return (struct spdm_anchor){};
	pub = asymmetric_key_public_key(chain->anchor);
	return (struct spdm_anchor){
		.subject = spdm_key_subject(chain->anchor),
		.key = bytecursor(pub->key, pub->keylen),
		.certificate = spdm_key_certificate(chain->anchor),
	};
}
EXPORT_SYMBOL_GPL(spdm_chain_anchor);

/* Returns 0, -EKEYREJECTED if the root's certificate is blacklisted, or -ENOMEM. */
int spdm_root_check_blacklist(const struct key *key)
{
	const struct public_key_signature *sig = key->payload.data[asym_auth];
	const struct bytecursor der = spdm_key_certificate(key);
	struct spdm_cert *cert __free(spdm_cert_put) = NULL;

	if (der.len) {
		cert = spdm_cert_get(der.data, der.len);
		return PTR_ERR_OR_ZERO(cert) ?: spdm_cert_check_blacklist(cert);
	}
	if (!sig || !sig->SPDM_SIG_DIGEST)
		return 0;
	return is_hash_blacklisted(sig->SPDM_SIG_DIGEST, sig->SPDM_SIG_DIGEST_SIZE,
				   BLACKLIST_HASH_X509_TBS);
}

/* The kernel's own parser keeps no more of a root's extensions than these flags. */
static bool spdm_bare_key_may_issue(const struct public_key *key)
{
	return test_bit(KEY_EFLAG_CA, &key->key_eflags) &&
	       (test_bit(KEY_EFLAG_KEYCERTSIGN, &key->key_eflags) ||
		!test_bit(KEY_EFLAG_DIGITALSIG, &key->key_eflags));
}

static bool spdm_names_as_issuer(const struct spdm_chain *chain, struct bytecursor name)
{
	unsigned int i;

	if (!name.len || !spdm_name_is_valid(name))
		return false;
	for (i = 0; i < chain->nr_certs; i++)
		if (spdm_same_name(chain->certs[i]->x509.issuer, name))
			return true;
	return false;
}

static int spdm_visit_root(const struct spdm_root_walk *walk, struct key *key)
{
	struct spdm_root root = { .key = key, .subject = spdm_key_subject(key) };
	const struct public_key *pub = asymmetric_key_public_key(key);
	struct spdm_cert *cert __free(spdm_cert_put) = NULL;
	struct bytecursor der;

	if (asymmetric_key_subtype(key) != &public_key_subtype ||
	    !spdm_names_as_issuer(walk->chain, root.subject))
		return 0;

	der = spdm_key_certificate(key);
	if (!der.len)
		return spdm_bare_key_may_issue(pub) && spdm_adopt_key(pub, &root.public) ?
		       walk->fn(&root, walk->arg) : 0;

	cert = spdm_cert_get(der.data, der.len);
	if (IS_ERR(cert))
		return PTR_ERR(cert);
	root.cert = cert;
	root.public = cert->x509.key;
	return cert->x509.may_sign_certs ? walk->fn(&root, walk->arg) : 0;
}

/*
 * Fills @ids with the serial numbers in @keyring. That is read under RCU, as in a search: the
 * holder of its semaphore may be waiting for memory, and so for the disk that is being attested.
 */
static int spdm_list_keys(const struct key *keyring, struct spdm_buf *ids)
{
	long size = 0;

	do {
		if (spdm_buf_reserve(ids, size))
			return -ENOMEM;
		/* A key that is removed meanwhile leaves a zero, which is no key's number. */
		ids->size = round_down(ids->size, sizeof(key_serial_t));
		if (ids->size)
			memset(ids->data, 0, ids->size);
		scoped_guard(rcu)
			size = keyring->type->read(keyring, ids->data, ids->size);
	} while (size > (long)ids->size);

	ids->len = ids->size;
	return min(size, 0L);
}

static int spdm_visit_keyring(const struct spdm_root_walk *walk, const struct key *keyring,
			      unsigned int depth)
{
	struct spdm_buf ids __free(spdm_buf) = {};
	int ret = spdm_list_keys(keyring, &ids);
	size_t i;

	for (i = 0; !ret && i < ids.len / sizeof(key_serial_t); i++) {
		struct key *key = key_lookup(((key_serial_t *)ids.data)[i]);

		if (IS_ERR(key))
			continue;
		if (key_is_positive(key) && !key_validate(key)) {
			if (key->type == &key_type_asymmetric)
				ret = spdm_visit_root(walk, key);
			else if (key->type == keyring->type && depth < SPDM_MAX_KEYRING_DEPTH)
				ret = spdm_visit_keyring(walk, key, depth + 1);
		}
		key_put(key);
	}
	return ret;
}

/* Calls @fn, until it fails, with each root in @keyring that @chain names as an issuer. */
int spdm_visit_roots(struct key *keyring, const struct spdm_chain *chain, spdm_root_fn *fn,
		     void *arg)
{
	const struct spdm_root_walk walk = { chain, fn, arg };

	return spdm_visit_keyring(&walk, keyring, 0);
}
