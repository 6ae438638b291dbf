// SPDX-License-Identifier: GPL-2.0
/*
 * evaluate CHAIN ANCHOR [[--bare] RULES]...: prints a line of what each rules file makes of a drive
 * that the kernel has authenticated with that chain, whose leaf is first, under that anchor. After
 * --bare the kernel has only the anchor's name and key, as when keyctl has added it.
 */
#include <openssl/pem.h>
#include <stdio.h>
#include <string.h>

#include "helper.h"
#include "rules/rules.h"

const char program_name[] = "evaluate";

/* The kernel passes on bytes, so these need not be certificates that OpenSSL can parse. */
static struct bytes read_reversed(const char *path)
{
	BIO *file = BIO_new_file(path, "r");
	struct bytes all = {};
	uint8_t *der;
	long size;

	if (!file)
		die("cannot open %s", path);
	while (PEM_bytes_read_bio(&der, &size, NULL, PEM_STRING_X509, file, NULL, NULL)) {
		struct bytes joined = bytes_copy(der, size);

		bytes_append(&joined, all.data, all.size);
		bytes_free(&all);
		all = joined;
		OPENSSL_free(der);
	}
	BIO_free(file);
	return all;
}

static void read_anchor(const char *path, struct kernel_anchor *anchor)
{
	const ASN1_BIT_STRING *key;
	const uint8_t *at;
	int tag, class;
	size_t size;
	X509 *cert;
	long length;

	anchor->certificate = read_reversed(path);
	at = anchor->certificate.data;
	cert = d2i_X509(NULL, &at, (long)anchor->certificate.size);
	if (!cert || !X509_NAME_get0_der(X509_get_subject_name(cert), &at, &size))
		die("%s holds no certificate", path);
	ASN1_get_object(&at, &length, &tag, &class, (long)size);
	anchor->subject = bytes_copy(at, length);
	key = X509_get0_pubkey_bitstr(cert);
	anchor->key = bytes_copy(ASN1_STRING_get0_data(key), ASN1_STRING_length(key));
	X509_free(cert);
}

static void print_decision(const char *path, const struct snapshot *snapshot)
{
	struct evaluation evaluation __cleanup(evaluation_free) = {};
	struct policy policy __cleanup(policy_free) = {};
	struct error *error = policy_read(path, &(struct sources){ .mode = SOURCES_DISK }, &policy);
	char *why __free = NULL;

	if (error) {
		printf("refused %s\n", error->text);
		error_free(error);
		return;
	}
	or_die(evaluate(&policy, snapshot, &evaluation));
	why = evaluation_text(&evaluation);
	printf("%s %s\n", access_name(evaluation_access(&evaluation)), why);
}

int main(int argc, char **argv)
{
	struct snapshot snapshot __cleanup(snapshot_free) = {
		.drive = {
			.name = format("nvme0"),
			.transport = format("nvme"),
			.model = format("EX100"),
			.serial = format("1"),
			.state = BLK_SPDM_STATE_AUTHENTICATED,
			.has_proof = true,
			.proof.root = format("anchor"),
		},
	};

	if (argc < 3)
		die("usage: %s CHAIN ANCHOR [[--bare] RULES]...", program_name);
	snapshot.evidence.chain = read_reversed(argv[1]);
	snapshot.chain = certs_from_der(&snapshot.evidence.chain);
	read_anchor(argv[2], &snapshot.evidence.anchor);

	for (int i = 3; i < argc; i++) {
		if (strcmp(argv[i], "--bare") != 0)
			print_decision(argv[i], &snapshot);
		else
			bytes_free(&snapshot.evidence.anchor.certificate);
	}
	return report(flush_output());
}
