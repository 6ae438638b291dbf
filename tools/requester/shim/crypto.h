/* SPDX-License-Identifier: GPL-2.0 */
/* The declarations of the crypto API in ../crypto, and of asymmetric keys. */
#ifndef SHIM_CRYPTO_H
#define SHIM_CRYPTO_H

#define SHA256_DIGEST_SIZE	32
#define SHA384_DIGEST_SIZE	48
#define SHA512_DIGEST_SIZE	64
#define CRYPTO_NOLOAD		0
#define fips_enabled		false

/* Tags and their fields (X.690) */
#define ASN1_BOOL	0x01
#define ASN1_INT	0x02
#define ASN1_BTS	0x03
#define ASN1_OTS	0x04
#define ASN1_NULL	0x05
#define ASN1_OID	0x06
#define ASN1_UTF8STR	0x0c
#define ASN1_SEQ	0x10
#define ASN1_SET	0x11
#define ASN1_PRNSTR	0x13
#define ASN1_TEXSTR	0x14
#define ASN1_IA5STR	0x16
#define ASN1_UNITIM	0x17
#define ASN1_GENTIM	0x18
#define ASN1_VISSTR	0x1a
#define ASN1_UNISTR	0x1c
#define ASN1_BMPSTR	0x1e
#define ASN1_LONG_TAG	0x1f
#define ASN1_CONS_BIT	0x20
#define ASN1_CONT	2

struct crypto_alg {};

struct crypto_tfm {
	struct crypto_alg *__crt_alg;
	void (*exit)(struct crypto_tfm *tfm);
};

struct scatterlist {
	unsigned long page_link;
	unsigned int length;
};

#define SHIM_ALG(tfm, type)	container_of((tfm)->base.__crt_alg, struct type, base)
#define SHIM_FREE(tfm)		crypto_destroy_tfm(tfm, (tfm) ? &(tfm)->base : NULL)

int crypto_has_alg(const char *name, u32 type, u32 mask);
void crypto_destroy_tfm(void *memory, struct crypto_tfm *tfm);
void sg_init_one(struct scatterlist *sg, const void *buf, unsigned int len);
void crypto_xor(u8 *to, const u8 *from, size_t size);
int crypto_memneq(const void *a, const void *b, size_t size);

/* Every request has ended when its call returns. */
#define DECLARE_CRYPTO_WAIT(name)
#define crypto_wait_req(result, wait)	(result)
#define SHIM_REQUEST(type, transform) ({			\
	struct type *request_ = calloc(1, sizeof(struct type));	\
								\
	if (request_)						\
		request_->tfm = (transform);			\
	request_;						\
})

/* Hashes */
struct crypto_shash {
	unsigned int descsize;
	struct crypto_tfm base;
};

struct shash_desc {
	struct crypto_shash *tfm;
	void *__ctx[1];
};

struct shash_alg {
	int (*init)(struct shash_desc *desc);
	unsigned int digestsize;
	struct crypto_alg base;
};

#define SHASH_DESC_ON_STACK(name, tfm)	struct shash_desc *name = &(struct shash_desc){}
#define crypto_free_shash		SHIM_FREE
#define crypto_shash_descsize(tfm)	((tfm)->descsize)
#define crypto_shash_digestsize(tfm)	(SHIM_ALG(tfm, shash_alg)->digestsize)
#define crypto_shash_init(desc)		(SHIM_ALG((desc)->tfm, shash_alg)->init(desc))

struct crypto_shash *crypto_alloc_shash(const char *name, u32 type, u32 mask);
int crypto_shash_setkey(struct crypto_shash *tfm, const u8 *key, unsigned int size);
int crypto_shash_tfm_digest(struct crypto_shash *tfm, const u8 *data, unsigned int len, u8 *out);
int crypto_shash_digest(struct shash_desc *desc, const u8 *data, unsigned int len, u8 *out);
int crypto_shash_update(struct shash_desc *desc, const u8 *data, unsigned int len);
int crypto_shash_final(struct shash_desc *desc, u8 *out);
int crypto_shash_finup(struct shash_desc *desc, const u8 *data, unsigned int len, u8 *out);
void sha256(const u8 *data, unsigned int len, u8 *out);

/* Signatures, and raw RSA */
struct crypto_sig {
	struct crypto_tfm base;
};

struct crypto_akcipher {
	struct crypto_tfm base;
};

struct akcipher_alg {
	int (*set_pub_key)(struct crypto_akcipher *tfm, const void *key, unsigned int len);
	int (*set_priv_key)(struct crypto_akcipher *tfm, const void *key, unsigned int len);
	unsigned int (*max_size)(struct crypto_akcipher *tfm);
	struct crypto_alg base;
};

#define crypto_free_sig		SHIM_FREE
#define crypto_free_akcipher	SHIM_FREE
#define crypto_akcipher_set_pub_key(tfm, key, len) \
	(SHIM_ALG(tfm, akcipher_alg)->set_pub_key(tfm, key, len))

struct crypto_sig *crypto_alloc_sig(const char *name, u32 type, u32 mask);
int crypto_sig_set_pubkey(struct crypto_sig *tfm, const void *key, unsigned int len);
int crypto_sig_verify(struct crypto_sig *tfm, const void *signature, unsigned int len,
		      const void *digest, unsigned int digest_len);
struct crypto_akcipher *crypto_alloc_akcipher(const char *name, u32 type, u32 mask);
int crypto_akcipher_sync_encrypt(struct crypto_akcipher *tfm, const void *in, unsigned int len,
				 void *out, unsigned int room);

/* Key agreement. A packed private key is its struct, which points to the key. */
struct dh {
	const void *key;
	size_t key_size;
};

struct ecdh {
	const void *key;
	size_t key_size;
};

#define crypto_dh_key_len(params)			sizeof(*(params))
#define crypto_dh_encode_key(to, size, params)		(memcpy(to, params, sizeof(*(params))), 0)
#define __crypto_dh_decode_key(from, size, params)	(memcpy(params, from, sizeof(*(params))), 0)

static inline unsigned int crypto_ecdh_key_len(const struct ecdh *params)
{
	return crypto_dh_key_len(params);
}

static inline int crypto_ecdh_encode_key(char *to, unsigned int size, const struct ecdh *params)
{
	return crypto_dh_encode_key(to, size, params);
}

struct crypto_kpp {
	struct crypto_tfm base;
};

struct kpp_request {
	struct crypto_kpp *tfm;
	struct scatterlist *src;
	struct scatterlist *dst;
};

struct kpp_alg {
	int (*set_secret)(struct crypto_kpp *tfm, const void *packed, unsigned int len);
	int (*generate_public_key)(struct kpp_request *req);
	int (*compute_shared_secret)(struct kpp_request *req);
	struct crypto_alg base;
};

#define crypto_ecdh_decode_key			__crypto_dh_decode_key
#define crypto_has_kpp				crypto_has_alg
#define crypto_has_shash			crypto_has_alg
#define crypto_free_kpp				SHIM_FREE
#define crypto_kpp_reqtfm(req)			((req)->tfm)
#define kpp_request_alloc(tfm, gfp)		SHIM_REQUEST(kpp_request, tfm)
#define kpp_request_free			free
#define kpp_request_set_input(req, sg, len)	((req)->src = (sg))
#define kpp_request_set_output(req, sg, len)	((req)->dst = (sg))
#define kpp_request_set_callback(...)		((void)0)
#define crypto_kpp_set_secret(tfm, packed, len) \
	(SHIM_ALG(tfm, kpp_alg)->set_secret(tfm, packed, len))
#define crypto_kpp_generate_public_key(req) \
	(SHIM_ALG((req)->tfm, kpp_alg)->generate_public_key(req))
#define crypto_kpp_compute_shared_secret(req) \
	(SHIM_ALG((req)->tfm, kpp_alg)->compute_shared_secret(req))

struct crypto_kpp *crypto_alloc_kpp(const char *name, u32 type, u32 mask);

/* AEADs */
struct crypto_aead {
	struct crypto_tfm base;
};

struct aead_request {
	struct crypto_aead *tfm;
	struct scatterlist *src;
	struct scatterlist *dst;
	unsigned int assoclen;
	unsigned int cryptlen;
	u8 *iv;
};

#define crypto_free_aead		SHIM_FREE
#define crypto_aead_reqtfm(req)		((req)->tfm)
#define aead_request_alloc(tfm, gfp)	SHIM_REQUEST(aead_request, tfm)
#define aead_request_free		free
#define aead_request_set_ad(req, len)	((req)->assoclen = (len))
#define aead_request_set_callback(...)	((void)0)
#define aead_request_set_crypt(req, from, to, len, nonce) \
	((req)->src = (from), (req)->dst = (to), (req)->cryptlen = (len), (req)->iv = (nonce))

struct crypto_aead *crypto_alloc_aead(const char *name, u32 type, u32 mask);
int crypto_aead_setkey(struct crypto_aead *tfm, const u8 *key, unsigned int size);
int crypto_aead_setauthsize(struct crypto_aead *tfm, unsigned int size);
int crypto_aead_encrypt(struct aead_request *req);
int crypto_aead_decrypt(struct aead_request *req);

/* Asymmetric keys */
#define KEY_EFLAG_CA		0
#define KEY_EFLAG_DIGITALSIG	1
#define KEY_EFLAG_KEYCERTSIGN	2
#define KEYCTL_SUPPORTS_SIGN	BIT(2)

enum OID {
	OID_id_prime256v1,
	OID_id_ansip384r1,
	OID_id_ansip521r1,
	OID__NR
};

struct public_key {
	void *key;
	u32 keylen;
	enum OID algo;
	void *params;
	u32 paramlen;
	const char *id_type;
	const char *pkey_algo;
	unsigned long key_eflags;
};

struct public_key_signature {
	u8 *s;
	u8 *digest;
	u32 s_size;
	u32 digest_size;
	const char *hash_algo;
	const char *encoding;
};

struct kernel_pkey_params {
	struct key *key;
	const char *encoding;
	const char *hash_algo;
	u32 in_len;
	u32 out_len;
	enum { kernel_pkey_decrypt, kernel_pkey_sign } op;
};

struct kernel_pkey_query {
	u32 supported_ops;
	u32 key_size;
};

struct key_type {
	int (*asym_eds_op)(struct kernel_pkey_params *params, const void *in, void *out);
};

/* A key is one root, and lasts as long as the process. A keyring is the first of a list. */
struct key {
	const struct key_type *type;
	char *description;
	struct spdm_cert *cert;
	struct key *next;
};

#define key_get(key)	(key)
#define key_put(key)	((void)(key))

/* The host has no key of its own, and no blacklist. */
#define query_asymmetric_key(params, query) \
	((void)(params), *(query) = (struct kernel_pkey_query){}, -ENOKEY)
#define is_hash_blacklisted(hash, size, kind)	0

/* keys.c */
enum OID look_up_OID(const void *contents, size_t len);
int public_key_verify_signature(const struct public_key *key,
				const struct public_key_signature *signature);

#endif /* SHIM_CRYPTO_H */
