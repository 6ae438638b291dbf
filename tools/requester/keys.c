// SPDX-License-Identifier: GPL-2.0
/* Asymmetric keys without keyrings. This takes the place of key.c and roots.c of lib/spdm. */
#include <linux/spdm_compat.h>

#include "../../lib/spdm/cert.h"
#include "internal.h"

/* Like the keyring, this leaves out a certificate that is flawed. Returns 0 or -ENOMEM. */
int keyring_add(struct key **keyring, const u8 *der, size_t len)
{
	struct spdm_cert *cert __free(spdm_cert_put) = spdm_cert_get(der, len);
	struct key *key;

	if (IS_ERR(cert))
		return cert == ERR_PTR(-ENOMEM) ? -ENOMEM : 0;
	if (cert->x509.flaw || !cert->x509.ca || !cert->x509.may_sign_certs)
		return 0;
	key = kzalloc(sizeof(*key), GFP_KERNEL);
	if (!key)
		return -ENOMEM;
	*key = (struct key){ .description = "root", .cert = no_free_ptr(cert), .next = *keyring };
	*keyring = key;
	return 0;
}

int spdm_visit_roots(struct key *keyring, const struct spdm_chain *chain, spdm_root_fn *fn,
		     void *arg)
{
	int ret = 0;

	for (struct key *key = keyring; key && !ret; key = key->next) {
		const struct spdm_x509 *x509 = &key->cert->x509;

		ret = fn(&(struct spdm_root){ key, x509->subject, key->cert, x509->key }, arg);
	}
	return ret;
}

int spdm_root_check_blacklist(const struct key *key)
{
	return spdm_cert_check_blacklist(key->cert);
}

/* There is no key type to register a parser with. */
int spdm_key_parser_init(void)
{
	return 0;
}

void spdm_key_parser_exit(void)
{
}

/* Only the curves are looked up by this. */
enum OID look_up_OID(const void *contents, size_t len)
{
	static const struct {
		const char *contents;
		size_t len;
	} oids[] = {
		[OID_id_prime256v1] = { "\x2a\x86\x48\xce\x3d\x03\x01\x07", 8 },
		[OID_id_ansip384r1] = { "\x2b\x81\x04\x00\x22", 5 },
		[OID_id_ansip521r1] = { "\x2b\x81\x04\x00\x23", 5 },
	};
	enum OID oid = 0;

	while (oid < OID__NR && (oids[oid].len != len || memcmp(oids[oid].contents, contents, len)))
		oid++;
	return oid;
}

int public_key_verify_signature(const struct public_key *key,
				const struct public_key_signature *signature)
{
	const bool rsa = !strcmp(key->pkey_algo, "rsa");
	char padded[sizeof(SPDM_RSASSA_NAME("sha3-256"))];
	struct crypto_sig *tfm;
	int ret;

	if (strcmp(signature->encoding, rsa ? "pkcs1" : "x962"))
		return -EINVAL;
	snprintf(padded, sizeof(padded), SPDM_RSASSA_NAME("%s"), signature->hash_algo);
	tfm = crypto_alloc_sig(rsa ? padded : key->pkey_algo, 0, 0);
	if (IS_ERR(tfm))
		return PTR_ERR(tfm);
	ret = crypto_sig_set_pubkey(tfm, key->key, key->keylen) ?:
	      crypto_sig_verify(tfm, signature->s, signature->s_size, signature->digest,
				signature->digest_size);
	crypto_free_sig(tfm);
	return ret;
}
