// SPDX-License-Identifier: GPL-2.0
/*
 * decide RULES CHAIN [KEY=VALUE]...: prints what the rules make of an authenticated drive that has
 * sent that chain, whose leaf is last. Each KEY below adds to what the kernel tells of it.
 */
#include <stdio.h>
#include <string.h>

#include "helper.h"
#include "rules/rules.h"
#include "scan.h"

const char program_name[] = "decide";

static void set_anchor(struct snapshot *snapshot, const char *path)
{
	struct kernel_anchor *anchor = &snapshot->evidence.anchor;
	STACK_OF(X509) *certs __cleanup(certs_free) = NULL;
	const ASN1_BIT_STRING *key;
	const uint8_t *name;
	uint8_t *der = NULL;
	int tag, class;
	long length;
	size_t size;
	X509 *cert;

	or_die(certs_from_file(path, &certs));
	cert = sk_X509_value(certs, 0);
	size = i2d_X509(cert, &der);
	anchor->certificate = bytes_copy(must(der), size);
	OPENSSL_free(der);
	X509_NAME_get0_der(X509_get_subject_name(cert), &name, &size);
	ASN1_get_object(&name, &length, &tag, &class, (long)size);
	anchor->subject = bytes_copy(name, length);
	key = X509_get0_pubkey_bitstr(cert);
	anchor->key = bytes_copy(ASN1_STRING_get0_data(key), ASN1_STRING_length(key));
}

static void set_bare_anchor(struct snapshot *snapshot, const char *path)
{
	set_anchor(snapshot, path);
	bytes_free(&snapshot->evidence.anchor.certificate);
}

static void set_identity(struct snapshot *snapshot, const char *hex)
{
	hex_decode(hex, &snapshot->drive.proof.identity);
}

static void set_device_identity(struct snapshot *snapshot, const char *hex)
{
	hex_decode(hex, &snapshot->drive.proof.device_identity);
}

/* Measurement 1, the raw value of an immutable ROM */
static void add_block(struct measurements *blocks, const char *hex)
{
	struct measurement *block = list_add(blocks);

	*block = (struct measurement){ .index = 1, .raw = true };
	hex_decode(hex, &block->value);
}

static void add_proved(struct snapshot *snapshot, const char *hex)
{
	add_block(&snapshot->measurements, hex);
}

static void add_unproved(struct snapshot *snapshot, const char *hex)
{
	add_block(&snapshot->unproved, hex);
}

static const struct setting {
	const char *key;
	void (*apply)(struct snapshot *snapshot, const char *value);
} settings[] = {
	{ "anchor=", set_anchor },
	{ "bare=", set_bare_anchor },
	{ "identity=", set_identity },
	{ "device-identity=", set_device_identity },
	{ "proved=", add_proved },
	{ "unproved=", add_unproved },
};

static void apply(struct snapshot *snapshot, const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const size_t length = strlen(settings[i].key);

		if (!strncmp(word, settings[i].key, length)) {
			settings[i].apply(snapshot, word + length);
			return;
		}
	}
	die("'%s' is no setting", word);
}

int main(int argc, char **argv)
{
	struct snapshot snapshot __cleanup(snapshot_free) = {
		.drive = { .transport = format("nvme"), .state = BLK_SPDM_STATE_AUTHENTICATED },
	};
	struct evaluation evaluation __cleanup(evaluation_free) = {};
	struct policy policy __cleanup(policy_free) = {};
	struct cert_infos path __cleanup(cert_infos_free) = {};
	char *why __free = NULL;

	if (argc < 3)
		die("usage: %s RULES CHAIN [KEY=VALUE]...", program_name);
	or_die(policy_read(argv[1], &(struct sources){ .mode = SOURCES_DISK }, &policy));
	or_die(file_read(argv[2], &certificate_file, &snapshot.evidence.chain));
	or_die(certs_from_bytes(argv[2], &snapshot.evidence.chain, &snapshot.chain));
	for (int i = 3; i < argc; i++)
		apply(&snapshot, argv[i]);

	or_die(evaluate(&policy, &snapshot, &evaluation));
	why = evaluation_text(&evaluation);
	printf("%s %s\n", access_name(evaluation_access(&evaluation)), why);
	or_die(chain_describe_path(snapshot.chain, &snapshot.evidence.anchor, &path));
	printf("path of %zu\n", path.count);
	return report(flush_output());
}
