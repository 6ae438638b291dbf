// SPDX-License-Identifier: GPL-2.0
/* spdm-drive's responder with a fixed clock and fixed random numbers. */

/* Only the deprecated RAND_METHOD interface also replaces the providers' generators. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include <openssl/rand.h>
#include <openssl/x509.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "../drive.h"
#include "security/drive.h"

#define NEW_YEAR_2026	1767225600

static unsigned short random_state[3];

static int fixed_random(unsigned char *out, int len)
{
	while (len--)
		*out++ = (unsigned char)(nrand48(random_state) >> 16);
	return 1;
}

/* Replaces the C library's time(), so that certificates have fixed dates. */
time_t time(time_t *timer)
{
	if (timer)
		*timer = NEW_YEAR_2026;
	return NEW_YEAR_2026;
}

static void stage(struct security *drive, const char *options)
{
	char *copy = strdup(options), *rest = copy, *value;
	struct security_error err = { "no such option" };

	while ((value = strsep(&rest, ","))) {
		const char *key = strsep(&value, "=");

		if (*key && security_option(drive, key, value, &err) != SECURITY_OPTION_OK)
			libc_die("%s: %s", key, err.text);
	}
	free(copy);
}

struct security *drive_create(const char *options, unsigned int transport)
{
	static const RAND_METHOD fixed = { .bytes = fixed_random, .pseudorand = fixed_random };
	static unsigned short drives;
	struct security *drive = security_create();
	struct security_error err;

	must(RAND_set_rand_method(&fixed));
	security_set_transport(drive, transport);
	/* P-256 is by far the quickest in OpenSSL. */
	stage(drive, "identity=rig,echo=yes,asym=ecdsa-p256,ca-key=ecdsa-p256,dhe=secp256r1");
	stage(drive, options);

	/* Keys are generated on first use. A seed for each drive keeps them distinct. */
	memcpy(random_state, (unsigned short[]){ 1, 1, ++drives }, sizeof(random_state));
	if (!security_commit(drive, &err))
		libc_die("%s: %s", options, err.text);
	memset(random_state, 0, sizeof(random_state));
	return drive;
}

void drive_destroy(struct security *drive)
{
	security_destroy(drive);
}

void drive_reset(struct security *drive)
{
	security_reset(drive, RESET_SPDM);
}

void drive_clear_log(struct security *drive)
{
	security_clear(drive);
}

void drive_print_log(const struct security *drive)
{
	security_print_log(drive, stdout);
	security_print_stats(drive, stdout);
}

bool drive_send(struct security *drive, unsigned int protocol, unsigned int specific,
		const void *data, size_t len)
{
	return security_if_send(drive, protocol, specific, data, len) == SECURITY_SUCCESS;
}

bool drive_receive(struct security *drive, unsigned int protocol, unsigned int specific,
		   void *data, size_t room, size_t *len)
{
	return security_if_recv(drive, protocol, specific, data, room, len) == SECURITY_SUCCESS;
}

static struct rig_bytes join(const struct cert *const *certs, size_t count)
{
	struct bytes der = { 0 };

	for (size_t i = 0; i < count; i++)
		bytes_put(&der, certs[i]->der.data, certs[i]->der.len);
	return (struct rig_bytes){ der.data, der.len };
}

struct rig_bytes drive_root(const struct security *drive)
{
	return join(&drive->chains[0].root, 1);
}

struct rig_bytes drive_certificates(const struct security *drive)
{
	return join(drive->chains[0].certs, drive->chains[0].count);
}

struct rig_bytes drive_key(const struct security *drive)
{
	PKCS8_PRIV_KEY_INFO *info = EVP_PKEY2PKCS8(drive->chains[0].key);
	struct bytes der = { 0 };
	unsigned char *end = bytes_fill(&der, 0, i2d_PKCS8_PRIV_KEY_INFO(info, NULL));

	must(i2d_PKCS8_PRIV_KEY_INFO(info, &end) > 0);
	PKCS8_PRIV_KEY_INFO_free(info);
	return (struct rig_bytes){ der.data, der.len };
}
