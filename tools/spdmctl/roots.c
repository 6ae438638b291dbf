// SPDX-License-Identifier: GPL-2.0
/*
 * The .spdm_roots keyring. An asymmetric key cannot be read back, so a root is known by its
 * description, and adding a key displaces any other that has the same one.
 */
#include <errno.h>
#include <keyutils.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "spdmctl.h"

#define KEYRING		".spdm_roots"
#define KEY_TYPE	"asymmetric"
#define ADVICE_ROOT	"run spdmctl as root"

/* keyctl_describe() gives "type;uid;gid;permissions;description". */
static const char *description_in(const char *record)
{
	for (int field = 0; field < 4 && strchr(record, ';'); field++)
		record = strchr(record, ';') + 1;
	return record;
}

static key_serial_t keyring(void)
{
	static key_serial_t id;

	if (id > 0)
		return id;
	if (access(SYSFS_CLASS, F_OK))
		die("blk_spdm is not running in this kernel; " ADVICE_LOAD_MODULE);
	id = find_key_by_type_and_desc("keyring", KEYRING, 0);
	if (id < 0)
		die("cannot find the keyring " KEYRING ": %s; %s", strerror(errno),
		    geteuid() ? ADVICE_ROOT : "check that /proc is mounted");
	return id;
}

static json_object *new_root(key_serial_t key, const char *description)
{
	json_object *root = new_object();

	set(root, "id", json_object_new_int(key));
	set_text(root, "description", description);
	return root;
}

static __noreturn void cannot_list(void)
{
	die("cannot read the keyring " KEYRING ": %s%s", strerror(errno),
	    geteuid() ? "; " ADVICE_ROOT : "");
}

json_object *roots_list(void)
{
	json_object *roots = new_array();
	key_serial_t *keys;
	long size;

	size = keyctl_read_alloc(keyring(), (void **)&keys);
	if (size < 0)
		cannot_list();

	for (size_t i = 0; i < size / sizeof(*keys); i++) {
		char *record;

		if (keyctl_describe_alloc(keys[i], &record) < 0) {
			if (errno == ENOKEY || errno == EKEYREVOKED || errno == EKEYEXPIRED)
				continue;
			cannot_list();
		}
		if (!strncmp(record, KEY_TYPE ";", strlen(KEY_TYPE ";")))
			append(roots, new_root(keys[i], description_in(record)));
		free(record);
	}
	free(keys);
	sort_by(roots, "description");
	return roots;
}

static key_serial_t add_cert(X509 *cert, const char *description, key_serial_t to)
{
	uint8_t *der = NULL;
	int size = i2d_X509(cert, &der);
	key_serial_t key = add_key(KEY_TYPE, description, must(der), size, to);
	int error = errno;

	OPENSSL_free(der);
	errno = error;
	return key;
}

static const char *why_unusable(int error)
{
	switch (error) {
	case ENOPKG:
	case ENOENT:
		return "it lacks an algorithm that the certificate uses; ask the maker for another";
	case EKEYREJECTED:
		return "it is blacklisted, or its own signature is wrong; get a fresh copy";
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
char *root_kernel_description(X509 *cert, const char *path)
{
	char *record, *description;
	key_serial_t key;

	keyring();
	key = add_cert(cert, "", KEY_SPEC_THREAD_KEYRING);
	if (key < 0 || keyctl_describe_alloc(key, &record) < 0) {
		const char *cause = why_unusable(errno);

		die("%s: the kernel cannot use '%s': %s", path,
		    text_of(cert_describe(cert), "subject"), cause);
	}
	keyctl_unlink(key, KEY_SPEC_THREAD_KEYRING);
	description = format("%s", description_in(record));
	free(record);
	return description;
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
char *root_description(X509 *cert, const char *path)
{
	char *unique, *description = root_kernel_description(cert, path);
	json_object *about;

	if (identifier_is_hash_of_key(cert))
		return description;

	about = cert_describe(cert);
	unique = format("%s sha256:%.32s", description, text_of(about, "sha256"));
	json_object_put(about);
	free(description);
	return unique;
}

json_object *root_add(X509 *cert, const char *description, const char *path)
{
	key_serial_t key = add_cert(cert, description, keyring());

	if (key >= 0)
		return new_root(key, description);
	if (errno == EPERM || errno == ENOKEY || errno == EACCES)
		die("%s: not added: " KEYRING " is sealed; reboot, and add it before sealing",
		    path);
	die("%s: not added to " KEYRING ": %s", path, strerror(errno));
}

void root_remove(json_object *root)
{
	if (keyctl_unlink(json_object_get_int(get(root, "id")), keyring()) < 0 && errno != ENOENT)
		die("cannot remove '%s' from " KEYRING ": %s", text_of(root, "description"),
		    strerror(errno));
}
