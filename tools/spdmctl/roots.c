// SPDX-License-Identifier: GPL-2.0
/*
 * The .spdm_roots keyring. An asymmetric key cannot be read back, so a root is known by its
 * description, and adding a key displaces any other that has the same one.
 */
#include <errno.h>
#include <keyutils.h>
#include <openssl/x509v3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "roots.h"

#define KEYRING		".spdm_roots"
#define KEY_TYPE	"asymmetric"
/* A payload with this in front is for lib/spdm/key.c, which keeps the whole certificate. */
#define KEY_PREFIX	"SPDM"
#define KEPT_BYTES	8
#define ADVICE_ROOT	"run spdmctl as root"

/* keyctl_describe() gives "type;uid;gid;permissions;description". */
enum field {
	FIELD_PERMISSIONS = 3,
	FIELD_DESCRIPTION,
};

static const char *field_in(const char *record, enum field wanted)
{
	for (enum field field = 0; field < wanted && strchr(record, ';'); field++)
		record = strchr(record, ';') + 1;
	return record;
}

/* add_key() always grants this, and the kernel does not to the roots that it has from its build. */
static bool is_built_in(const char *record)
{
	return !(strtoul(field_in(record, FIELD_PERMISSIONS), NULL, 16) & KEY_POS_SETATTR);
}

/* The module is looked for in sysfs: a netlink request would load it. */
static struct error *find_keyring(key_serial_t *keyring)
{
	static key_serial_t id;

	if (id <= 0 && access(SYSFS_CLASS, F_OK))
		return failure("blk_spdm is not running in this kernel; " ADVICE_LOAD_MODULE);
	if (id <= 0)
		id = find_key_by_type_and_desc("keyring", KEYRING, 0);
	if (id < 0)
		return failure("cannot find the keyring " KEYRING ": %s; %s", strerror(errno),
			       geteuid() ? ADVICE_ROOT : "check that /proc is mounted");
	*keyring = id;
	return NULL;
}

void roots_append(struct root_keys *roots, int32_t id, const char *description, const char *result)
{
	*list_add(roots) = (struct root_key){ id, printable(description), result, false, false };
}

/* @description may be as the kernel has it or as we print it. Returns NULL if it is absent. */
const struct root_key *roots_find(const struct root_keys *roots, const char *description)
{
	char *shown __free = printable(description);
	const struct root_key *found = NULL;

	for_each(root, roots) {
		if (!strcmp(root->description, shown))
			found = root;
	}
	return found;
}

void roots_free(struct root_keys *roots)
{
	for_each(root, roots)
		free(root->description);
	free(roots->items);
	*roots = (struct root_keys){};
}

static struct error *cannot_list(void)
{
	return failure("cannot read the keyring " KEYRING ": %s%s", strerror(errno),
		       geteuid() ? "; " ADVICE_ROOT : "");
}

static int by_description(const void *one, const void *other)
{
	return strverscmp(((const struct root_key *)one)->description,
			  ((const struct root_key *)other)->description);
}

struct error *roots_list(struct root_keys *roots)
{
	key_serial_t keyring = 0, *keys __free = NULL;
	struct error *error = find_keyring(&keyring);
	long size;

	if (error)
		return error;
	size = keyctl_read_alloc(keyring, (void **)&keys);
	if (size < 0)
		return cannot_list();

	for (size_t i = 0; i < size / sizeof(*keys); i++) {
		char *record;

		if (keyctl_describe_alloc(keys[i], &record) < 0) {
			if (errno == ENOKEY || errno == EKEYREVOKED || errno == EKEYEXPIRED)
				continue;
			return cannot_list();
		}
		if (!strncmp(record, KEY_TYPE ";", strlen(KEY_TYPE ";"))) {
			roots_append(roots, keys[i], field_in(record, FIELD_DESCRIPTION), NULL);
			roots->items[roots->count - 1].built_in = is_built_in(record);
		}
		free(record);
	}
	if (roots->count)
		qsort(roots->items, roots->count, sizeof(*roots->items), by_description);
	return NULL;
}

static key_serial_t add_cert(X509 *cert, const char *description, key_serial_t to)
{
	struct bytes payload = bytes_copy(KEY_PREFIX, strlen(KEY_PREFIX));
	uint8_t *der = NULL;
	const int size = i2d_X509(cert, &der);
	key_serial_t key;
	int error;

	bytes_append(&payload, must(der), size);
	key = add_key(KEY_TYPE, description, payload.data, payload.size, to);
	/* Between an upgrade and the reboot, the module may be one that has no such parser. */
	if (key < 0 && errno == EBADMSG)
		key = add_key(KEY_TYPE, description, der, size, to);
	error = errno;

	OPENSSL_free(der);
	bytes_free(&payload);
	errno = error;
	return key;
}

/* Whether the kernel has this very certificate for @root. /proc/keys has the start of its hash. */
bool root_holds(const struct root_key *root, X509 *cert)
{
	char *line __free = NULL, *start __free = NULL, *mark __free = NULL;
	uint8_t digest[SHA256_DIGEST_LENGTH];
	FILE *keys = fopen("/proc/keys", "re");
	bool held = false;
	size_t room = 0;

	if (keys && X509_digest(cert, EVP_sha256(), digest, NULL)) {
		start = to_hex(digest, KEPT_BYTES);
		mark = format(": " KEY_PREFIX "-%s.", start);
		while (!held && getline(&line, &room, keys) > 0)
			held = strtol(line, NULL, 16) == root->id && strstr(line, mark);
	}
	if (keys)
		fclose(keys);
	return held;
}

static const char *why_unusable(int error)
{
	switch (error) {
	case ENOPKG:
	case ENOENT:
		return "its key, or one of its extensions, is not accepted; ask the maker for another";
	case EKEYREJECTED:
		return "it is blacklisted";
	case EBADMSG:
	case EINVAL:
		return "its X.509 parser refuses it; ask the maker for another";
	default:
		return strerror(error);
	}
}

/*
 * What the kernel calls the certificate when keyctl adds it or it is built in. Trying it on this
 * thread's own keyring tells us that, and whether the kernel can use it, without trusting it yet.
 */
struct error *root_kernel_description(X509 *cert, const char *path, char **description)
{
	key_serial_t keyring, key;
	struct error *error = find_keyring(&keyring);
	char *record;

	if (error)
		return error;
	key = add_cert(cert, "", KEY_SPEC_THREAD_KEYRING);
	if (key < 0 || keyctl_describe_alloc(key, &record) < 0) {
		struct cert_info info __cleanup(cert_info_free) = {};
		const char *cause = why_unusable(errno);

		return cert_describe(cert, &info) ?:
		       failure("%s: the kernel cannot use '%s': %s", path, info.subject, cause);
	}
	keyctl_unlink(key, KEY_SPEC_THREAD_KEYRING);
	*description = format("%s", field_in(record, FIELD_DESCRIPTION));
	free(record);
	return NULL;
}

static bool is_hash_of(const ASN1_OCTET_STRING *identifier, const uint8_t *data, size_t size)
{
	static const char *const hashes[] = { "SHA1", "SHA256", "SHA384", "SHA512" };
	size_t length = ASN1_STRING_length(identifier), digest_size;
	uint8_t digest[EVP_MAX_MD_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(hashes); i++) {
		if (EVP_Q_digest(NULL, hashes[i], NULL, data, size, digest, &digest_size) &&
		    length >= SHA_DIGEST_LENGTH && length <= digest_size &&
		    !memcmp(ASN1_STRING_get0_data(identifier), digest, length))
			return true;
	}
	return false;
}

/* RFC 5280, 4.2.1.2, method 1, and RFC 7093: a hash of the key's bits or of its whole encoding. */
static bool identifier_is_hash_of_key(X509 *cert)
{
	const ASN1_OCTET_STRING *identifier = X509_get0_subject_key_id(cert);
	const ASN1_BIT_STRING *bits = X509_get0_pubkey_bitstr(cert);
	uint8_t *der = NULL;
	int size = i2d_X509_PUBKEY(X509_get_X509_PUBKEY(cert), &der);
	bool bound;

	bound = identifier &&
		(is_hash_of(identifier, ASN1_STRING_get0_data(bits), ASN1_STRING_length(bits)) ||
		 is_hash_of(identifier, must(der), size));
	OPENSSL_free(der);
	return bound;
}

/*
 * The kernel's description is a name and the key identifier, or failing that the serial number.
 * Unless that is bound to the key, another root may have the same, so a fingerprint is added.
 */
struct error *root_description(X509 *cert, const char *path, char **description)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	char *plain __free = NULL, *fingerprint __free = NULL;
	struct error *error = root_kernel_description(cert, path, &plain) ?:
			      cert_describe(cert, &info);

	if (error)
		return error;
	fingerprint = to_hex(info.sha256, sizeof(info.sha256));
	if (identifier_is_hash_of_key(cert))
		*description = format("%s", plain);
	else
		*description = format("%s sha256:%.32s", plain, fingerprint);
	return NULL;
}

struct error *root_add(X509 *cert, const char *description, const char *path, int32_t *id)
{
	key_serial_t keyring = 0;
	struct error *error = find_keyring(&keyring);

	if (error)
		return error;
	*id = add_cert(cert, description, keyring);
	if (*id >= 0)
		return NULL;
	if (errno == EPERM || errno == ENOKEY || errno == EACCES)
		return failure("%s: not added: " KEYRING " is sealed; %s", path,
			       "reboot, and add it before sealing");
	return failure("%s: not added to " KEYRING ": %s", path, strerror(errno));
}

struct error *root_remove(const struct root_key *root)
{
	key_serial_t keyring = 0;
	struct error *error = find_keyring(&keyring);

	if (error || keyctl_unlink(root->id, keyring) >= 0 || errno == ENOENT)
		return error;
	return failure("cannot remove '%s' from " KEYRING ": %s", root->description,
		       strerror(errno));
}
