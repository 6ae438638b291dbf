// SPDX-License-Identifier: GPL-2.0
/* The store of keys and certificates: all that drives share between threads. */
#include <openssl/x509.h>
#include <pthread.h>
#include <search.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "pki.h"

struct item {
	char name[256];
	pthread_mutex_t making;		/* held while @key or @cert is made, which happens once */
	EVP_PKEY *key;
	struct cert cert;
};

/* Guards only the tree, so that generating an RSA key does not block other drives. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *items;

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct item *)a)->name, ((const struct item *)b)->name);
}

static struct item *find_or_add_locked(const struct item *wanted)
{
	struct item **found = tfind(wanted, &items, compare_names);
	struct item *item;

	if (found)
		return *found;
	item = malloc(sizeof(*item));
	must(item);
	*item = *wanted;
	pthread_mutex_init(&item->making, NULL);
	must(tsearch(item, &items, compare_names));
	return item;
}

static struct item *find_or_add(const struct item *wanted)
{
	struct item *item;

	pthread_mutex_lock(&lock);
	item = find_or_add_locked(wanted);
	pthread_mutex_unlock(&lock);
	return item;
}

EVP_PKEY *pki_key(const struct asym_algo *asym, const char *format, ...)
{
	struct item wanted = { 0 }, *item;
	int len = snprintf(wanted.name, sizeof(wanted.name), "key %u ", asym->bits);
	va_list args;

	va_start(args, format);
	vsnprintf(wanted.name + len, sizeof(wanted.name) - len, format, args);
	va_end(args);

	item = find_or_add(&wanted);
	pthread_mutex_lock(&item->making);
	if (!item->key)
		item->key = asym_generate(asym);
	pthread_mutex_unlock(&item->making);
	return item->key;
}

const struct cert *pki_cert(const struct cert_request *request)
{
	struct item wanted = { .cert.request = *request }, *item;

	/* Nothing that a request points to is ever freed, so addresses can serve as the key. */
	snprintf(wanted.name, sizeof(wanted.name), "cert %p %p %p %p %p %x %x %x %s/%s/%s",
		 (const void *)request->issuer, (const void *)request->imitated,
		 (const void *)request->hash, (const void *)request->asym, (void *)request->key,
		 request->traits, request->padding, request->attempt, request->maker,
		 request->name, request->firmware);

	item = find_or_add(&wanted);
	pthread_mutex_lock(&item->making);
	if (!item->cert.der.len)
		certificate_issue(request, &item->cert.der);
	pthread_mutex_unlock(&item->making);
	return &item->cert;
}

const struct cert *pki_adopt(const struct cert_request *request, X509 *cert)
{
	struct item wanted = { .cert.request = *request }, *item;
	int len = snprintf(wanted.name, sizeof(wanted.name), "adopted %s ", request->maker);
	uint8_t digest[SHA256_DIGEST_LENGTH], *der = NULL;

	must(X509_digest(cert, EVP_sha256(), digest, NULL));
	must(OPENSSL_buf2hexstr_ex(wanted.name + len, sizeof(wanted.name) - len, NULL, digest,
				   sizeof(digest), '\0'));

	item = find_or_add(&wanted);
	pthread_mutex_lock(&item->making);
	if (!item->cert.adopted) {
		len = i2d_X509(cert, &der);
		must(len > 0 && X509_up_ref(cert) && EVP_PKEY_up_ref(request->key));
		bytes_put(&item->cert.der, der, len);
		item->cert.request = *request;
		item->cert.adopted = cert;
		OPENSSL_free(der);
	}
	pthread_mutex_unlock(&item->making);
	return &item->cert;
}

const struct cert *pki_keep(const char *description, const struct bytes *der)
{
	struct item wanted = { 0 }, *item;
	uint8_t digest[SHA256_DIGEST_LENGTH];

	must(EVP_Digest(description, strlen(description), digest, NULL, EVP_sha256(), NULL));
	must(OPENSSL_buf2hexstr_ex(wanted.name, sizeof(wanted.name), NULL, digest, sizeof(digest),
				   '\0'));

	item = find_or_add(&wanted);
	pthread_mutex_lock(&item->making);
	if (!item->cert.der.len)
		bytes_put(&item->cert.der, der->data, der->len);
	pthread_mutex_unlock(&item->making);
	return &item->cert;
}
