// SPDX-License-Identifier: GPL-2.0
/*
 * A parser for asymmetric keys that takes SPDM_KEY_PREFIX and then a certificate. It takes any
 * that a device may have, and keeps the whole of a CA's, whose constraints the kernel's own
 * X.509 parser drops. The key is an ordinary public key to everybody else.
 */

#include <keys/asymmetric-subtype.h>
#include <linux/export.h>
#include <linux/hex.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>

/* This one includes nothing that it needs. */
#include <keys/asymmetric-parser.h>

#include "cert.h"
#include "der.h"

#define SPDM_KEY_PREFIX_SIZE	(sizeof(SPDM_KEY_PREFIX) - 1)

/* /proc/keys shows this, and then so many bytes of its SHA-256, for a certificate that is kept. */
#define SPDM_KEPT		"SPDM-"
#define SPDM_KEPT_BYTES		8

/* A description has only the CN if that begins with so many bytes of the O. */
#define SPDM_SHARED_PREFIX	7

/* 2.5.4.3 and 2.5.4.10 */
#define OID_COMMON_NAME		"\x55\x04\x03"
#define OID_ORGANIZATION	"\x55\x04\x0a"

/*
 * A key may outlive this module. So each of these is one allocation, which the subtype frees
 * as its first member, and holds the strings that this points to.
 */
struct spdm_stored_key {
	struct public_key pub;
	char id_type[sizeof(SPDM_KEPT) + 2 * SPDM_KEPT_BYTES];
	char algorithm[sizeof("ecdsa-nist-p256")];
	size_t len;
	u8 der[] __counted_by(len);
};

struct spdm_stored_signature {
	struct public_key_signature sig;
	char encoding[sizeof("pkcs1")];
	char hash[sizeof("sha3-256")];
};

/* The certificate of a key of the public key subtype. It is empty unless it was kept. */
struct bytecursor spdm_key_certificate(const struct key *key)
{
	const struct public_key *pub = asymmetric_key_public_key(key);
	const struct spdm_stored_key *stored = container_of(pub, const struct spdm_stored_key, pub);

	if (!strstarts(pub->id_type, SPDM_KEPT))
		return (struct bytecursor){};
	return bytecursor(stored->der, stored->len);
}

/* Returns NULL if @bytes is empty, and without memory too, when it sets *@ret. */
static struct asymmetric_key_id *spdm_make_id(struct bytecursor bytes, struct bytecursor more,
					      int *ret)
{
	struct asymmetric_key_id *id;

	if (!bytes.len)
		return NULL;
	id = asymmetric_key_generate_id(bytes.data, bytes.len, more.data, more.len);
	if (!IS_ERR(id))
		return id;
	*ret = PTR_ERR(id);
	return NULL;
}

static int spdm_store_ids(struct key_preparsed_payload *prep, const struct spdm_x509 *x509)
{
	struct asymmetric_key_ids *ids = kzalloc(sizeof(*ids), GFP_KERNEL);
	const struct bytecursor none = bytecursor("", 0);
	int ret = 0;

	if (!ids)
		return -ENOMEM;
	prep->payload.data[asym_key_ids] = ids;
	ids->id[0] = spdm_make_id(x509->serial, x509->issuer, &ret);
	ids->id[1] = spdm_make_id(x509->key_id, none, &ret);
	ids->id[2] = spdm_make_id(x509->subject, none, &ret);
	return ret;
}

static int spdm_store_key(struct key_preparsed_payload *prep, const struct spdm_cert *cert)
{
	const struct spdm_x509 *x509 = &cert->x509;
	const size_t len = x509->ca ? cert->len : 0;
	struct spdm_stored_key *stored = kzalloc(struct_size(stored, der, len),
						 GFP_KERNEL | __GFP_NOWARN);

	if (!stored)
		return -ENOMEM;
	stored->len = len;
	memcpy(stored->der, cert->der, len);
	strscpy(stored->id_type, len ? SPDM_KEPT : "X509");
	if (len)
		bin2hex(stored->id_type + strlen(SPDM_KEPT), cert->fingerprint, SPDM_KEPT_BYTES);
	strscpy(stored->algorithm, x509->key.pub.pkey_algo);

	stored->pub = x509->key.pub;
	stored->pub.id_type = stored->id_type;
	stored->pub.pkey_algo = stored->algorithm;
	stored->pub.key = kmemdup(x509->key.pub.key, x509->key.pub.keylen, GFP_KERNEL);
	prep->payload.data[asym_crypto] = &stored->pub;
	prep->quotalen = sizeof(*stored) + len;
	return stored->pub.key ? 0 : -ENOMEM;
}

/* A keyring that is restricted to signed keys checks this. The subtype knows no PSS. */
static int spdm_store_signature(struct key_preparsed_payload *prep, const struct spdm_cert *cert)
{
	const struct bytecursor none = bytecursor("", 0);
	const struct spdm_x509 *x509 = &cert->x509;
	struct spdm_stored_signature *stored;
	struct public_key_signature *sig;
	int ret = 0;

	if (!cert->digest_size || x509->signing.scheme == SPDM_RSAPSS)
		return 0;
	stored = kzalloc(sizeof(*stored), GFP_KERNEL);
	if (!stored)
		return -ENOMEM;
	sig = &stored->sig;
	prep->payload.data[asym_auth] = sig;

	strscpy(stored->encoding, x509->signing.scheme == SPDM_ECDSA ? "x962" : "pkcs1");
	strscpy(stored->hash, x509->signing.hash);
	sig->encoding = stored->encoding;
	sig->hash_algo = stored->hash;
	sig->s = kmemdup(x509->signature.data, x509->signature.len, GFP_KERNEL);
	sig->s_size = x509->signature.len;
	sig->SPDM_SIG_DIGEST = kmemdup(cert->digest, cert->digest_size, GFP_KERNEL);
	sig->SPDM_SIG_DIGEST_SIZE = cert->digest_size;
	spdm_sig_owns_digest(sig);
	sig->auth_ids[1] = spdm_make_id(x509->issuer_key_id, none, &ret);
	sig->auth_ids[2] = spdm_make_id(x509->issuer, none, &ret);
	return sig->s && sig->SPDM_SIG_DIGEST ? ret : -ENOMEM;
}

/* The value of the last attribute of the type @oid, or an empty one. */
static struct bytecursor spdm_find_attribute(struct bytecursor name, const char *oid)
{
	struct bytecursor rdn = {}, found = bytecursor("", 0);
	struct spdm_attribute attribute;

	while (spdm_next_attribute(&name, &rdn, &attribute))
		if (der_is(attribute.type, oid))
			found = attribute.value;
	return found;
}

/* The description is ABI, and is the one that the kernel's own parser would propose. */
static int spdm_describe(struct key_preparsed_payload *prep, const struct spdm_x509 *x509)
{
	struct bytecursor maker = spdm_find_attribute(x509->subject, OID_ORGANIZATION);
	struct bytecursor name = spdm_find_attribute(x509->subject, OID_COMMON_NAME);
	const struct bytecursor id = x509->key_id.len ? x509->key_id : x509->serial;
	const size_t shared = min_t(size_t, maker.len, SPDM_SHARED_PREFIX);
	size_t size, len;
	char *text;

	if (!name.len)
		name = maker.len ? maker : spdm_find_attribute(x509->subject, OID_EMAIL_ADDRESS);
	if (name.len >= shared && !memcmp(name.data, maker.data, shared))
		maker.len = 0;

	size = maker.len + name.len + 2 * strlen(": ") + 2 * id.len + 1;
	text = kzalloc(size, GFP_KERNEL | __GFP_NOWARN);
	if (!text)
		return -ENOMEM;
	memcpy(text, maker.data, maker.len);
	len = maker.len;
	len += scnprintf(text + len, size - len, "%s", maker.len ? ": " : "");
	memcpy(text + len, name.data, name.len);

	/* A name with a zero byte, as in a BMPString, ends there. */
	len = strlen(text);
	len += scnprintf(text + len, size - len, ": ");
	bin2hex(text + len, id.data, id.len);
	prep->description = text;
	return 0;
}

/* After an error, the key type frees whatever has been stored. */
static int spdm_key_parse(struct key_preparsed_payload *prep)
{
	struct bytecursor c = bytecursor(prep->data, prep->datalen);
	const u8 *prefix = cursor_take(&c, SPDM_KEY_PREFIX_SIZE);
	const struct bytecursor der = cursor_slice(&c, cursor_left(&c));
	struct spdm_cert *cert __free(spdm_cert_put) = NULL;
	int ret;

	if (!prefix || memcmp(prefix, SPDM_KEY_PREFIX, SPDM_KEY_PREFIX_SIZE))
		return -EBADMSG;
	cert = der.len > SPDM_MAX_CHAIN_SIZE ? ERR_PTR(-EINVAL) : spdm_cert_get(der.data, der.len);
	if (IS_ERR(cert))
		return PTR_ERR(cert);
	ret = cert->x509.flaw ? -ENOPKG : spdm_cert_check_blacklist(cert);
	if (ret)
		return ret;

	__module_get(public_key_subtype.owner);
	prep->payload.data[asym_subtype] = &public_key_subtype;
	return spdm_store_key(prep, cert) ?: spdm_store_ids(prep, &cert->x509) ?:
	       spdm_store_signature(prep, cert) ?: spdm_describe(prep, &cert->x509);
}

/**
 * spdm_key_add() - add a certificate's key to a keyring
 * @keyring: the keyring; a key in it that has the same description is displaced
 * @description: for the key, or NULL for its subject and key identifier
 * @der: the certificate. A CA's is kept, so that its constraints bind if it is a root.
 * @len: its length
 * @perm: the key's permissions
 *
 * Return: a reference to the key, or an error pointer: -EINVAL if @der is no certificate,
 * -ENOPKG if its key or an extension is not accepted, -EKEYREJECTED if it is blacklisted.
 */
struct key *spdm_key_add(struct key *keyring, const char *description, const u8 *der, size_t len,
			 u32 perm)
{
	struct spdm_buf payload __free(spdm_buf) = {};
	key_ref_t key;

	if (spdm_buf_reserve(&payload, SPDM_KEY_PREFIX_SIZE + len) ||
	    spdm_buf_append(&payload, SPDM_KEY_PREFIX, SPDM_KEY_PREFIX_SIZE) ||
	    spdm_buf_append(&payload, der, len))
		return ERR_PTR(-ENOMEM);
	key = key_create_or_update(make_key_ref(keyring, true), "asymmetric", description,
				   payload.data, payload.len, perm, KEY_ALLOC_NOT_IN_QUOTA);
	return IS_ERR(key) ? ERR_CAST(key) : key_ref_to_ptr(key);
}
EXPORT_SYMBOL_GPL(spdm_key_add);

/**
 * spdm_key_add_all() - add the keys of certificates that stand one after another
 * @keyring: the keyring
 * @der: the certificates. Each that is refused is logged, and the rest are still added.
 * @len: their length
 * @perm: the keys' permissions
 */
void spdm_key_add_all(struct key *keyring, const u8 *der, size_t len, u32 perm)
{
	struct bytecursor list = bytecursor(der, len);
	unsigned int number;

	for (number = 1; cursor_left(&list); number++) {
		const struct bytecursor one = der_take_whole(&list, DER_SEQUENCE);
		struct key *key = spdm_key_add(keyring, NULL, one.data, one.len, perm);

		if (IS_ERR(key))
			pr_err("spdm: certificate %u%s cannot be added to %s: %pe\n", number,
			       list.overrun ? ", with all after it," : "", keyring->description,
			       key);
		else
			key_put(key);
	}
}
EXPORT_SYMBOL_GPL(spdm_key_add_all);

static struct asymmetric_key_parser spdm_key_parser = {
	.owner = THIS_MODULE,
	.name = "spdm",
	.parse = spdm_key_parse,
};

int __init spdm_key_parser_init(void)
{
	return register_asymmetric_key_parser(&spdm_key_parser);
}

void spdm_key_parser_exit(void)
{
	unregister_asymmetric_key_parser(&spdm_key_parser);
}
