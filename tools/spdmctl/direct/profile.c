// SPDX-License-Identifier: GPL-2.0
/*
 * What 'scan --report' says of a drive. It is meant to be published, so it has only what all drives
 * of a kind share: the form of each certificate and measurement, and never a name, a key, a digest,
 * a value, a time of issue or the bytes of a message.
 */
#include <linux/bytecursor.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>

#include "../attempt.h"
#include "direct.h"
#include "transcript.h"

#define OID_TEXT_SIZE		128
/* Any text would hold a shorter serial number, or a shorter piece of one, by chance. */
#define MIN_SERIAL_SIZE		4
#define MIN_PIECE_SIZE		6
#define MAX_MESSAGES		40

/* DSP0274 */
#define CODE_VERSION		0x04
#define CODE_CAPABILITIES	0x61
#define CODE_ALGORITHMS		0x63

static struct trait *add_trait(struct drive_profile *profile, const char *key, const char *title,
			       bool is_list)
{
	struct trait *trait = list_add(profile);

	*trait = (struct trait){ .key = key, .title = title, .is_list = is_list };
	return trait;
}

static __printf(4, 5) void add(struct drive_profile *profile, const char *key, const char *title,
			       const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	texts_add(&add_trait(profile, key, title, false)->values, vformat(fmt, args));
	va_end(args);
}

/* A maker may repeat the serial number, or as much as fits, in any text. Takes over @text. */
static char *without_serial(const struct target *target, char *text)
{
	const char *serial = target->drive.serial;
	const size_t size = strlen(serial), piece = size < MIN_PIECE_SIZE ? size : MIN_PIECE_SIZE;
	char *masked = format("%s", text);

	for (size_t at = 0; size >= MIN_SERIAL_SIZE && text[at]; at++) {
		for (size_t from = 0; from + piece <= size; from++) {
			if (!strncasecmp(text + at, serial + from, piece))
				memset(masked + at, '*', piece);
		}
	}
	free(text);
	return masked;
}

static void add_claim(struct drive_profile *profile, const struct target *target, const char *key,
		      const char *title, const char *text)
{
	if (text && *text)
		texts_add(&add_trait(profile, key, title, false)->values,
			  without_serial(target, format("%s", text)));
}

static void add_device(struct drive_profile *profile, const struct target *target)
{
	struct utsname host = {};

	uname(&host);
	add(profile, "name", "Drive", "%s", target->drive.name);
	add(profile, "host", "Host", "spdmctl " VERSION ", Linux %s, %s", host.release,
	    host.machine);
	add(profile, "transport", "Transport", "%s", target_asked(target)->drive.transport);
	add(profile, "adapter", "Adapter", "%s%s", target->adapter && *target->adapter ?
	    target->adapter : "unknown", target->access.usb ? ", behind USB" : "");
	add_claim(profile, target, "vendor", "Vendor", target->vendor);
	add_claim(profile, target, "model", "Model", target->drive.model);
	add_claim(profile, target, "firmware", "Firmware", target->firmware);
}

static void add_verdict(struct drive_profile *profile, const struct target *target)
{
	const struct drive *drive = &target->drive;

	add(profile, "state", "State", "%s", state_name(drive->state));
	add(profile, "reason", "Reason", "%s", drive->reason);
	add(profile, "detail", "Detail", "%s", drive->detail);
	if (target->left_to_module)
		add(profile, "left_to_module", "Not asked", "%s", target->left_to_module);
}

static void add_binding(struct drive_profile *profile, const struct target *target)
{
	const struct requester_result *result = &target->result;
	const struct bytes *protocols = &target->drive.protocols;
	struct trait *list;

	add(profile, "security_commands", "Security commands", "%s",
	    result->advertised || protocols->size ? "advertised" : "none found");
	add(profile, "mailbox", "DOE mailbox", "%s", target->has_mailbox ? "present" : "none seen");
	list = add_trait(profile, "protocols", "Protocols", true);
	for (size_t i = 0; i < protocols->size; i++)
		texts_add(&list->values, format("%02x", protocols->data[i]));
	if (result->discovered)
		add(profile, "binding", "DSP0286",
		    "connections %u, operations 0x%02x, lengths in %s", result->connections,
		    result->operations, result->inc_512 ? "blocks" : "bytes");
}

/* What follows the header of the last response with this code. It is overrun if there is none. */
static struct bytecursor last_response(const struct attempt *attempt, uint8_t code,
				       uint8_t *version)
{
	struct bytecursor body = { .overrun = true };

	for_each(message, &attempt->messages) {
		const struct bytes *bytes = &message->bytes;

		if (!message->is_response || bytes->size < 4 || bytes->data[1] != code)
			continue;
		*version = bytes->data[0];
		body = bytecursor(bytes->data + 4, bytes->size - 4);
	}
	return body;
}

static void add_versions(struct drive_profile *profile, struct bytecursor in)
{
	struct trait *list = add_trait(profile, "versions", "SPDM versions", true);

	cursor_u8(&in);		/* Reserved */
	for (unsigned int count = cursor_u8(&in); count && cursor_left(&in) >= 2; count--)
		texts_add(&list->values, version_text(cursor_le16(&in) >> 8));
}

static void add_capabilities(struct drive_profile *profile, struct bytecursor in, uint8_t version)
{
	uint32_t exponent, flags, transfer_size, message_size;

	cursor_u8(&in);		/* Reserved */
	exponent = cursor_u8(&in);
	cursor_le16(&in);
	flags = cursor_le32(&in);
	if (!in.overrun)
		add(profile, "capabilities", "Capabilities", "flags 0x%08x, CTExponent %u", flags,
		    exponent);
	transfer_size = cursor_le32(&in);
	message_size = cursor_le32(&in);
	if (!in.overrun && version >= SPDM_V12)
		add(profile, "sizes", "Sizes", "DataTransferSize %u, MaxSPDMmsgSize %u",
		    transfer_size, message_size);
}

/* As bits, since a drive may select what has no name here. */
static void add_selection(struct drive_profile *profile, struct bytecursor in)
{
	uint32_t measurement, asym, hash;

	cursor_take(&in, 4);	/* Length and two selections of formats */
	measurement = cursor_le32(&in);
	asym = cursor_le32(&in);
	hash = cursor_le32(&in);
	if (!in.overrun)
		add(profile, "selection", "Selection",
		    "BaseAsymSel 0x%x, BaseHashSel 0x%x, MeasurementHashAlgo 0x%x", asym, hash,
		    measurement);
}

static void add_exchange(struct drive_profile *profile, const struct target *target)
{
	struct attempt attempt __cleanup(attempt_free) = {};
	struct bytecursor capabilities;
	uint8_t version = 0;
	struct trait *list;

	error_free(attempt_read_messages(&target->parts[PART_MESSAGES], &attempt));
	add_versions(profile, last_response(&attempt, CODE_VERSION, &version));
	capabilities = last_response(&attempt, CODE_CAPABILITIES, &version);
	add_capabilities(profile, capabilities, version);
	add_selection(profile, last_response(&attempt, CODE_ALGORITHMS, &version));

	list = add_trait(profile, "messages", "Messages", true);
	for (size_t i = 0, count = attempt.messages.count; i < count; i++) {
		const struct message *message = &attempt.messages.items[i];
		char *name __free = message_name(message);

		/* A failure shows at the end. */
		if (i < MAX_MESSAGES / 2 || count - i <= MAX_MESSAGES / 2)
			texts_add(&list->values, format("%s, %zu bytes, at %u ms", name,
							message->bytes.size,
							message->time_us / 1000));
		else if (i == MAX_MESSAGES / 2)
			texts_add(&list->values, format("(%zu more)", count - MAX_MESSAGES));
	}
}

static char *oid_text(const ASN1_OBJECT *oid)
{
	const int nid = OBJ_obj2nid(oid);
	char dotted[OID_TEXT_SIZE] = "";

	OBJ_obj2txt(dotted, sizeof(dotted), oid, 1);
	return printable(nid == NID_undef ? dotted : OBJ_nid2sn(nid));
}

static char *certificate_form(X509 *cert)
{
	const EVP_PKEY *key = X509_get0_pubkey(cert);
	struct texts extensions __cleanup(texts_free) = {};
	char *joined __free = NULL, *signature __free = NULL, *kind __free = NULL;
	const X509_ALGOR *algorithm;
	ASN1_OBJECT *key_oid;

	for (int i = 0; i < X509_get_ext_count(cert); i++) {
		X509_EXTENSION *extension = X509_get_ext(cert, i);
		char *name __free = oid_text(X509_EXTENSION_get_object(extension));

		texts_add(&extensions, format("%s%s", name,
					      X509_EXTENSION_get_critical(extension) ? "!" : ""));
	}
	joined = texts_join(&extensions);
	X509_get0_signature(NULL, &algorithm, cert);
	signature = oid_text(algorithm->algorithm);
	X509_PUBKEY_get0_param(&key_oid, NULL, NULL, NULL, X509_get_X509_PUBKEY(cert));
	kind = oid_text(key_oid);
	return format("%s, %s of %d bits, %s, %s; %s", cert_is_ca(cert) ? "CA" : "no CA", kind,
		      key ? EVP_PKEY_get_bits(key) : 0, signature,
		      validity_name(cert_validity(cert, time(NULL))), *joined ? joined : "-");
}

static void add_chain(struct drive_profile *profile, const struct target *target)
{
	const struct bytes *der = target->left_to_module ? &target->evidence.chain :
							   &target->parts[PART_CHAIN];
	STACK_OF(X509) *chain __cleanup(certs_free) = certs_from_der(der);
	struct trait *list = add_trait(profile, "certificates", "Certificates", true);

	if (!chain)
		texts_add(&list->values, format("%zu bytes that OpenSSL cannot parse", der->size));
	for (int i = 0; i < sk_X509_num(chain); i++)
		texts_add(&list->values,
			  without_serial(target, certificate_form(sk_X509_value(chain, i))));
}

static void add_proved(struct drive_profile *profile, const struct target *target)
{
	const struct evidence *evidence = &target->evidence;
	const struct proof *proof = &target->drive.proof;
	const struct bytes *blocks = &target->parts[PART_MEASUREMENTS];
	char *version __free = version_text(proof->version);
	struct transcript record = {};
	struct trait *list;

	add(profile, "proof", "Proof", "SPDM %s, %s, %s, slot %u", version,
	    proof->signature_algorithm, proof->hash_algorithm, proof->slot);
	if (target->left_to_module)
		blocks = evidence->unproved.size ? &evidence->unproved : &evidence->transcript;
	if (!blocks->size)
		return;

	transcript_explain(blocks, &record);
	list = add_trait(profile, "measurements", "Measurements", true);
	for_each(block, &record.measurements)
		texts_add(&list->values, format("%u: %s, %s of %zu bytes, %s", block->index,
						measurement_type_name(block),
						measurement_format_name(block), block->value.size,
						evidence->transcript.size ? "signed" :
						evidence->unproved.size ? "unproved" : "proved"));
	measurements_free(&record.measurements);
}

void drive_profile_make(const struct target *target, struct drive_profile *profile)
{
	const struct target *asked = target_asked(target);

	add_device(profile, target);
	add_verdict(profile, asked);
	add_binding(profile, asked);
	add_exchange(profile, asked);
	add_chain(profile, asked);
	if (asked->drive.has_proof)
		add_proved(profile, asked);
}

void drive_profiles_free(struct drive_profiles *profiles)
{
	for_each(profile, profiles) {
		for_each(trait, profile)
			texts_free(&trait->values);
		free(profile->items);
	}
	free(profiles->items);
}
