// SPDX-License-Identifier: GPL-2.0
/* One table gives each option its parser, its default and its line of help. */
#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "options.h"

#define MIB (1024U * 1024)

struct option_row {
	const char *key;
	const char *values;	/* for a choice, the words in the order of their numbers */
	const char *preset;
	bool (*parse)(const struct option_row *row, const char *value, void *field,
		      struct security_error *err);
	size_t offset;
	const char *help;
	unsigned int min, max;
};

bool security_fail(struct security_error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(err->text, sizeof(err->text), format, args);
	va_end(args);
	return false;
}

bool options_name_is_valid(const char *name, struct security_error *err)
{
	size_t len = 0;

	while (isalnum((unsigned char)name[len]) || (name[len] && strchr("._-", name[len])))
		len++;
	if (len && len < NAME_SIZE && !name[len])
		return true;
	return security_fail(err, "a name is 1 to %d letters, digits, '.', '_' or '-'",
			     NAME_SIZE - 1);
}

static bool parse_name(const struct option_row *row, const char *value, void *field,
		       struct security_error *err)
{
	(void)row;
	if (!options_name_is_valid(value, err))
		return false;
	snprintf(field, NAME_SIZE, "%s", value);
	return true;
}

static bool parse_pin(const struct option_row *row, const char *value, void *field,
		      struct security_error *err)
{
	(void)row;
	if (!*value || strlen(value) > TPER_MAX_PIN)
		return security_fail(err, "a PIN is 1 to %d bytes", TPER_MAX_PIN);
	snprintf(field, TPER_MAX_PIN + 1, "%s", value);
	return true;
}

static bool parse_number(const struct option_row *row, const char *value, void *field,
			 struct security_error *err)
{
	char *end;
	unsigned long long number = strtoull(value, &end, 10);

	if (!isdigit((unsigned char)*value) || *end || number < row->min || number > row->max)
		return security_fail(err, "give a number from %u to %u", row->min, row->max);
	*(unsigned int *)field = (unsigned int)number;
	return true;
}

static bool parse_choice(const struct option_row *row, const char *value, void *field,
			 struct security_error *err)
{
	const char *word = row->values;

	for (unsigned int number = 0; *word; number++) {
		size_t len = strcspn(word, "|");

		if (len == strlen(value) && !strncmp(word, value, len)) {
			*(unsigned int *)field = number;
			return true;
		}
		word += len + (word[len] == '|');
	}
	return security_fail(err, "give one of %s", row->values);
}

static bool parse_versions(const struct option_row *row, const char *value, void *field,
			   struct security_error *err)
{
	unsigned int versions = 0;

	for (; !strncmp(value, "1.", 2) && value[2] >= '0' && value[2] <= '4'; value += 4) {
		versions |= 1U << (value[2] - '0');
		if (!value[3]) {
			*(unsigned int *)field = versions;
			return true;
		}
		if (value[3] != '+')
			break;
	}
	return security_fail(err, "give one or more of %s", row->preset);
}

static bool parse_asym(const struct option_row *row, const char *value, void *field,
		       struct security_error *err)
{
	const struct asym_algo *asym = asym_by_name(value);

	(void)row;
	if (!asym)
		return security_fail(err, "give ecdsa-p256, -p384 or -p521, or %s",
				     "rsassa- or rsapss- with 2048, 3072 or 4096");
	*(const struct asym_algo **)field = asym;
	return true;
}

static bool parse_hash(const struct option_row *row, const char *value, void *field,
		       struct security_error *err)
{
	const struct hash_algo *hash = hash_by_name(value);

	(void)row;
	if (!hash)
		return security_fail(err, "give sha or sha3- with 256, 384 or 512");
	*(const struct hash_algo **)field = hash;
	return true;
}

static bool parse_slot(const struct option_row *row, const char *value, void *field,
		       struct security_error *err)
{
	static const char *const prefixes[] = {
		[SLOT_OWN] = "", [SLOT_COPY] = "copy:", [SLOT_UNSOUND] = "unsound:",
	};
	enum slot_content content = SLOT_UNSOUND;
	struct slot_option *slot = field;

	if (!strcmp(value, "empty")) {
		slot->content = SLOT_EMPTY;
		return true;
	}
	while (content > SLOT_OWN &&
	       strncmp(value, prefixes[content], strlen(prefixes[content])) != 0)
		content--;
	if (!parse_name(row, value + strlen(prefixes[content]), slot->maker, err))
		return security_fail(err, "give MAKER, copy:MAKER, unsound:MAKER or empty");
	slot->content = content;
	return true;
}

static bool parse_fault(const struct option_row *row, const char *value, void *field,
			struct security_error *err)
{
	enum fault fault = fault_by_name(value);
	bool *active = field;

	(void)row;
	if (!strcmp(value, "none"))
		memset(active, 0, FAULT_COUNT * sizeof(*active));
	else if (fault < FAULT_COUNT)
		active[fault] = true;
	else
		return security_fail(err, "no such fault; 'spdm-drive options' lists them");
	return true;
}

#define AT(field) offsetof(struct security_options, field)
#define OPTION(key, values, preset, parse, field, help) \
	{ key, values, preset, parse, AT(field), help, 0, 0 }
#define NUMBER(key, min, max, preset, field, help) \
	{ key, "N", preset, parse_number, AT(field), help, min, max }
#define SLOT(n, help) OPTION("slot" #n, "CHAIN", NULL, parse_slot, slots[n], help)

static const struct option_row rows[] = {
	OPTION("version", "V[+V]...", "1.0+1.1+1.2+1.3+1.4", parse_versions, versions,
	       "SPDM versions on offer"),
	OPTION("asym", "ALGORITHM", "ecdsa-p384", parse_asym, asym,
	       "ecdsa-p{256,384,521} or rsa{ssa,pss}-{2048,3072,4096}"),
	OPTION("hash", "HASH", "sha384", parse_hash, hash,
	       "sha{256,384,512} or sha3-{256,384,512}"),
	OPTION("measurement-hash", "HASH", NULL, parse_hash, measurement_hash,
	       "hash of the measurements, if not that of hash="),
	OPTION("measurements", "none|unsigned|signed", "signed", parse_choice, measurements,
	       "MEAS_CAP"),
	NUMBER("raw-size", 0, 8 * MIB, "0", raw_size,
	       "bytes of further raw blocks, headers included, from index 32 on"),
	OPTION("challenge", "no|yes", "yes", parse_choice, challenge, "CHAL_CAP"),
	OPTION("multi-key", "no|yes|negotiated", "no", parse_choice, multi_key,
	       "MULTI_KEY_CAP, and a key for each slot"),
	NUMBER("transfer-size", MIN_TRANSFER_SIZE, MIB, "4096", transfer_size,
	       "DataTransferSize, and the largest chunk sent"),
	OPTION("chunking", "no|yes", "yes", parse_choice, chunking, "CHUNK_CAP"),
	NUMBER("portion", 0, MIB, "0", portion, "largest certificate portion; 0 sets no limit"),
	OPTION("large-certificates", "no|yes", "yes", parse_choice, large_certificates,
	       "LARGE_RESP_CAP, for SPDM 1.4's large GET_CERTIFICATE"),
	OPTION("pending-info", "no|yes", "yes", parse_choice, pending_info,
	       "whether it has the Pending Info command"),
	NUMBER("connections", 1, CONNECTION_COUNT, "1", connections, "MaxConnectionID + 1"),
	NUMBER("sign-delay-ms", 0, 600000, "0", sign_delay_ms,
	       "how long an IF-SEND that needs a signature takes"),

	OPTION("maker", "NAME", "bench", parse_name, slots[0].maker, "who issued slot 0's chain"),
	SLOT(1, "MAKER, copy:MAKER (the drive lacks the key), unsound:MAKER or empty"),
	SLOT(2, "as slot1"),
	SLOT(3, "as slot1"),
	SLOT(4, "as slot1"),
	SLOT(5, "as slot1"),
	SLOT(6, "as slot1"),
	SLOT(7, "as slot1"),
	OPTION("identity", "NAME", NULL, parse_name, identity,
	       "drives of one identity share their keys; else each has its own"),
	OPTION("firmware", "NAME", "1.0", parse_name, firmware,
	       "what is measured, and what an alias key follows"),
	OPTION("cert-model", "device|alias", "device", parse_choice, cert_model,
	       "alias adds a device CA above the leaf"),
	OPTION("ca-key", "ALGORITHM", "ecdsa-p384", parse_asym, ca_key,
	       "key of each CA below the root"),
	OPTION("ca-hash", "HASH", "sha384", parse_hash, ca_hash,
	       "hash in each certificate below the root"),
	NUMBER("chain-depth", 2, MAX_CHAIN_DEPTH, "3", chain_depth,
	       "certificates from the root to the hardware identity"),
	NUMBER("chain-padding", 0, MIB, "0", chain_padding, "bytes of filler in the leaf"),
	NUMBER("chain-size", 0, MIB, "0", chain_size,
	       "fills slot 0's chain to exactly this Length; 0 does not"),

	OPTION("opal", "no|yes", "no", parse_choice, opal, "whether it has a TCG Opal TPer"),
	OPTION("opal-pin", "TEXT", NULL, parse_pin, opal_pin,
	       "the TPer starts owned, activated and locked, with this PIN"),

	OPTION("fault", "NAME|none", NULL, parse_fault, fault, "adds a fault, or clears them all"),
	NUMBER("repeat", 1, 1000, "3", repeat, "how often busy and not-ready put a request off"),
	NUMBER("late-ms", 1, 600000, "100", late_ms, "the wait of late-response"),
	NUMBER("seed", 0, UINT32_MAX, "1", seed, "chooses the bytes of the garbage faults"),
	NUMBER("fault-from", 1, UINT32_MAX, "1", fault_from,
	       "first response that is garbage or truncated; VERSION is 1"),
};

enum security_option_result options_set(struct security_options *options, const char *key,
					const char *value, struct security_error *err)
{
	struct security_error advice;

	for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++) {
		if (strcmp(row->key, key) != 0)
			continue;
		if (row->parse(row, value, (char *)options + row->offset, &advice))
			return SECURITY_OPTION_OK;
		security_fail(err, "%s=%.64s: %s", key, value, advice.text);
		return SECURITY_OPTION_BAD_VALUE;
	}
	return SECURITY_OPTION_UNKNOWN_KEY;
}

void options_init(struct security_options *options)
{
	struct security_error err;

	*options = (struct security_options){ .slots[0].content = SLOT_OWN };
	for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++)
		if (row->preset)
			options_set(options, row->key, row->preset, &err);
}

/* Refuses what would have no effect, since a test of it would pass for no reason. */
bool options_agree(const struct security_options *options, struct security_error *err)
{
	const bool *fault = options->fault;

	if (options->multi_key && options->versions < 1U << 3)
		return security_fail(err, "multi-key= needs version 1.3 or later");
	if (fault[FAULT_WRONG_CONTEXT] && options->versions < 1U << 3)
		return security_fail(err, "fault=wrong-context needs version 1.3 or later");
	if ((fault[FAULT_ENDLESS_CHUNKS] || fault[FAULT_EMPTY_CHUNKS] ||
	     fault[FAULT_CHUNK_OUT_OF_SEQUENCE] || fault[FAULT_BARE_LARGE_RESPONSE]) &&
	    (!options->chunking || options->versions < 1U << 2))
		return security_fail(err, "a fault of chunks needs chunking=yes and version 1.2 on");
	if (fault[FAULT_CHALLENGE_FIRST] && !options->challenge)
		return security_fail(err, "fault=challenge-first needs challenge=yes");
	if (fault[FAULT_HUGE_PENDING_LENGTH] && !options->pending_info)
		return security_fail(err, "fault=huge-pending-length needs pending-info=yes");
	if (options->raw_size && options->measurements == MEASUREMENTS_NONE)
		return security_fail(err, "raw-size= needs measurements=signed or unsigned");
	if (options->raw_size && options->raw_size <= BLOCK_HEADER_SIZE)
		return security_fail(err, "raw-size= must be 0, or more than a block's header of %d",
				     BLOCK_HEADER_SIZE);
	if (*options->opal_pin && !options->opal)
		return security_fail(err, "opal-pin= needs opal=yes");
	if (options->chain_size && options->chain_padding)
		return security_fail(err, "give chain-size= or chain-padding=, not both");
	if ((options->chain_size > UINT16_MAX || options->chain_padding > UINT16_MAX) &&
	    options->versions < 1U << 4)
		return security_fail(err, "a chain over 65535 bytes needs version 1.4");
	if (options->chain_depth < 3 &&
	    (fault[FAULT_ISSUER_NOT_CA] || fault[FAULT_NO_CERT_SIGN] ||
	     fault[FAULT_RSA1024_ISSUER] || fault[FAULT_PSS_CERTIFICATE] ||
	     fault[FAULT_BAD_CA_SIGNATURE] || fault[FAULT_PATH_TOO_LONG]))
		return security_fail(err, "a fault of a CA needs chain-depth=3 or more");
	return true;
}

void security_print_options(FILE *out)
{
	for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++) {
		char usage[64];

		snprintf(usage, sizeof(usage), "%s=%s", row->key, row->values);
		fprintf(out, "  %-34s %s", usage, row->help);
		if (row->preset)
			fprintf(out, " (default %s)", row->preset);
		fputc('\n', out);
	}
}
