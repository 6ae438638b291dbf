// SPDX-License-Identifier: GPL-2.0
/* Encodes and signs a plan's certificates (RFC 5280 4.1) and lists (5.1). */
#include <openssl/rsa.h>
#include <openssl/x509.h>
#include <string.h>

#include "plan.h"

#define MAX_SIGNATURE_SIZE 1024

#define NIST_SIGNATURE(arc) "2.16.840.1.101.3.4.3." #arc

/* RFC 3279, 4055 and 5758, and NIST's register for SHA-3 */
static const struct {
	const char *hash, *ecdsa, *rsa;
} signature_oids[] = {
	{ "MD5",	NULL,			"md5WithRSAEncryption" },
	{ "SHA1",	"ecdsa-with-SHA1",	"sha1WithRSAEncryption" },
	{ "SHA224",	"ecdsa-with-SHA224",	"sha224WithRSAEncryption" },
	{ "SHA256",	"ecdsa-with-SHA256",	"sha256WithRSAEncryption" },
	{ "SHA384",	"ecdsa-with-SHA384",	"sha384WithRSAEncryption" },
	{ "SHA512",	"ecdsa-with-SHA512",	"sha512WithRSAEncryption" },
	{ "SHA3-256",	NIST_SIGNATURE(10),	NIST_SIGNATURE(14) },
	{ "SHA3-384",	NIST_SIGNATURE(11),	NIST_SIGNATURE(15) },
	{ "SHA3-512",	NIST_SIGNATURE(12),	NIST_SIGNATURE(16) },
};

const char *draft_spki(struct plan *plan, const struct draft *draft)
{
	uint8_t *der = NULL;
	const char *spki;
	int len;

	if (draft->spki)
		return draft->spki;
	len = i2d_PUBKEY(draft->key, &der);
	must(len > 0);
	spki = hex(plan, der, len);
	OPENSSL_free(der);
	return spki;
}

/* A point, or an RSAPublicKey */
const char *draft_key_bits(struct plan *plan, const struct draft *draft)
{
	uint8_t *bits = NULL;
	int len = i2d_PublicKey(draft->key, &bits);
	const char *made;

	must(len > 0);
	made = hex(plan, bits, len);
	OPENSSL_free(bits);
	return made;
}

const char *draft_key_id(struct plan *plan, const struct draft *draft)
{
	const char *bits = draft_key_bits(plan, draft), *id;
	struct bytes digest = { 0 };

	hash_put(&digest, &hash_sha1, bits, strlen(bits));
	id = hex(plan, digest.data, digest.len);
	bytes_free(&digest);
	return id;
}

/* RFC 4055 3.1.  DER leaves out a field that has its default. */
const char *pss_algorithm(struct plan *plan, const struct signing *signing)
{
	const char *hash = signing->hash, *mask = signing->mask_hash ?: hash;

	return text(plan, "30{<rsassaPss> 30{%s %s %s}}",
		    strcmp(hash, "SHA1") ? text(plan, "a0{30{<%s>0500}}", hash) : "",
		    strcmp(mask, "SHA1") ? text(plan, "a1{30{<mgf1> 30{<%s>0500}}}", mask) : "",
		    signing->salt != 20 ? text(plan, "a2{0201%02x}", signing->salt) : "");
}

static const char *algorithm(struct plan *plan, const struct signing *signing,
			     const struct draft *signer)
{
	size_t i = 0;

	if (!signer->asym->curve && signing->pss)
		return pss_algorithm(plan, signing);
	while (strcmp(signature_oids[i].hash, signing->hash) != 0)
		must(++i < COUNT_OF(signature_oids));
	return signer->asym->curve ? text(plan, "30{<%s>}", signature_oids[i].ecdsa) :
				     text(plan, "30{<%s>0500}", signature_oids[i].rsa);
}

static const char *signature(struct plan *plan, const struct signing *signing,
			     const struct draft *signer, const struct bytes *tbs)
{
	EVP_MD_CTX *context = EVP_MD_CTX_new();
	uint8_t value[MAX_SIGNATURE_SIZE];
	size_t len = sizeof(value);
	EVP_PKEY_CTX *params;

	must(context);
	must(EVP_DigestSignInit_ex(context, &params, signing->hash, NULL, NULL, signer->key,
				   NULL) == 1);
	if (!signer->asym->curve && signing->pss) {
		must(EVP_PKEY_CTX_set_rsa_padding(params, RSA_PKCS1_PSS_PADDING) > 0);
		must(EVP_PKEY_CTX_set_rsa_pss_saltlen(params, signing->salt) > 0);
		must(EVP_PKEY_CTX_set_rsa_mgf1_md_name(params, signing->mask_hash ?: signing->hash,
						       NULL) > 0);
	}
	must(EVP_DigestSign(context, value, &len, tbs->data, tbs->len) == 1);
	EVP_MD_CTX_free(context);
	value[len - 1] ^= signing->damaged;
	return hex(plan, value, len);
}

static void put_signed(struct plan *plan, struct bytes *der, const char *tbs,
		       const struct signing *signing, const struct draft *signer)
{
	struct bytes encoded = { 0 };

	notation_put(&encoded, tbs);
	notation_put(der, text(plan, "30{%s %s 03{00 %s}}", tbs,
			       signing->outer ?: algorithm(plan, signing, signer),
			       signature(plan, signing, signer, &encoded)));
	bytes_free(&encoded);
}

/* In an order of the seed's choice, under the explicit @tag */
static const char *extensions(struct plan *plan, const char *tag, struct extensions list)
{
	const char *all = "";

	if (!list.count)
		return "";
	while (list.count) {
		struct extension *next = &list.items[pick(plan, list.count)];

		all = text(plan, "%s 30{<%s> %s 04{%s}}", all, next->oid,
			   next->critical ? "0101ff" : "", next->value);
		*next = list.items[--list.count];
	}
	return text(plan, "%s{30{%s}}", tag, all);
}

static void add_authority_key_id(struct plan *plan, struct extensions *list,
				 const struct draft *signer)
{
	if (!extension_is_in(list, "authorityKeyIdentifier"))
		extension_add(plan, list, "authorityKeyIdentifier",
			      text(plan, "30{80{%s}}", draft_key_id(plan, signer)));
}

/* Later edits of @draft have no effect on it. */
const struct cert *draft_issue(struct plan *plan, struct draft *draft)
{
	const struct signing *signing = &draft->signing;
	struct extensions *list = &draft->extensions;
	struct bytes der = { 0 };
	const char *tbs;

	if (draft->issued)
		return draft->issued;
	if (draft->key_ids && !extension_is_in(list, "subjectKeyIdentifier"))
		extension_add(plan, list, "subjectKeyIdentifier",
			      text(plan, "04{%s}", draft_key_id(plan, draft)));
	if (draft->key_ids)
		add_authority_key_id(plan, list, draft->issuer);
	tbs = text(plan, "30{%s %s %s 30{%s} 30{%s %s} 30{%s} %s %s %s}", draft->version,
		   draft->serial, signing->inner ?: algorithm(plan, signing, draft->issuer),
		   draft->issuer_name ?: draft->issuer->subject, draft->not_before,
		   draft->not_after, draft->subject, draft_spki(plan, draft), draft->unique_ids,
		   extensions(plan, "a3", *list));
	put_signed(plan, &der, tbs, signing, draft->issuer);
	draft->issued = pki_keep(text(plan, "%s by %p", tbs, (void *)draft->issuer->key), &der);
	bytes_free(&der);
	return draft->issued;
}

void list_issue(struct plan *plan, struct list_draft *list, struct bytes *der)
{
	const struct signing *signing = &list->signing;
	const char *tbs;

	if (*list->version)
		add_authority_key_id(plan, &list->extensions, list->signer);
	tbs = text(plan, "30{%s %s 30{%s} %s %s %s %s}", list->version,
		   signing->inner ?: algorithm(plan, signing, list->signer),
		   list->issuer_name ?: list->signer->subject, list->this_update, list->next_update,
		   *list->entries ? text(plan, "30{%s}", list->entries) : "",
		   extensions(plan, "a0", list->extensions));
	put_signed(plan, der, tbs, signing, list->signer);
}
