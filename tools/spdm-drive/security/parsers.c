// SPDX-License-Identifier: GPL-2.0
/* Turns the text of an option into its field, or says what the option takes. */
#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "parsers.h"
#include "words.h"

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

bool parse_name(const struct option_row *row, const char *value, void *field,
		struct security_error *err)
{
	(void)row;
	if (!options_name_is_valid(value, err))
		return false;
	snprintf(field, NAME_SIZE, "%s", value);
	return true;
}

bool parse_pin(const struct option_row *row, const char *value, void *field,
	       struct security_error *err)
{
	(void)row;
	if (!*value || strlen(value) > TPER_MAX_PIN)
		return security_fail(err, "a PIN is 1 to %d bytes", TPER_MAX_PIN);
	snprintf(field, TPER_MAX_PIN + 1, "%s", value);
	return true;
}

bool parse_number(const struct option_row *row, const char *value, void *field,
		  struct security_error *err)
{
	return parse_unsigned(value, row->min, row->max, field) ||
	       security_fail(err, "give a number from %u to %u", row->min, row->max);
}

bool parse_choice(const struct option_row *row, const char *value, void *field,
		  struct security_error *err)
{
	return parse_one_of(value, row->values, field) ||
	       security_fail(err, "give one of %s", row->values);
}

bool parse_versions(const struct option_row *row, const char *value, void *field,
		    struct security_error *err)
{
	unsigned int versions = 0;

	for (; !strncmp(value, "1.", 2) && value[2] >= '0' && value[2] <= '0' + (int)row->max;
	     value += 4) {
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

bool parse_asym(const struct option_row *row, const char *value, void *field,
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

bool parse_hash(const struct option_row *row, const char *value, void *field,
		struct security_error *err)
{
	const struct hash_algo *hash = hash_by_name(value);

	(void)row;
	if (!hash)
		return security_fail(err, "give sha or sha3- with 256, 384 or 512");
	*(const struct hash_algo **)field = hash;
	return true;
}

bool parse_slot(const struct option_row *row, const char *value, void *field,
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

bool parse_key_usage(const struct option_row *row, const char *value, void *field,
		     struct security_error *err)
{
	static const char letters[] = "kcm";	/* in the order of enum key_use */
	uint8_t usage[SLOT_COUNT] = { 0 };
	unsigned int slot = 0;

	(void)row;
	for (const char *at = strcmp(value, "any") != 0 ? value : ""; *at; at++) {
		const char *letter = strchr(letters, *at);

		if (letter)
			usage[slot] |= 1U << (letter - letters);
		else if (*at != '+' || !usage[slot] || ++slot == SLOT_COUNT)
			return security_fail(err, "give any, or letters for each slot, as in cm+k");
	}
	memcpy(field, usage, sizeof(usage));
	return true;
}

bool parse_fault(const struct option_row *row, const char *value, void *field,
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

bool parse_host_asym(const struct option_row *row, const char *value, void *field,
		     struct security_error *err)
{
	const struct asym_algo *asym = asym_by_name(value);

	(void)row;
	if (!asym || asym->curve)
		return security_fail(err, "give rsassa- or rsapss- with 2048, 3072 or 4096");
	*(const struct asym_algo **)field = asym;
	return true;
}

bool parse_dhe(const struct option_row *row, const char *value, void *field,
	       struct security_error *err)
{
	const struct dhe_group *group = dhe_by_name(value);

	if (!group)
		return security_fail(err, "give %s", row->help);
	*(const struct dhe_group **)field = group;
	return true;
}

bool parse_aead(const struct option_row *row, const char *value, void *field,
		struct security_error *err)
{
	const struct aead_algo *aead = aead_by_name(value);

	if (!aead)
		return security_fail(err, "give %s", row->help);
	*(const struct aead_algo **)field = aead;
	return true;
}

/* An empty value clears the option. */
bool parse_hex(const struct option_row *row, const char *value, void *field,
	       struct security_error *err)
{
	size_t digits = strlen(value), len = digits / 2;
	struct short_bytes *bytes = field;

	if (digits % 2 || strspn(value, "0123456789abcdefABCDEF") != digits)
		return security_fail(err, "give pairs of hex digits");
	if (len && row->min == row->max && len != row->min)
		return security_fail(err, "give %u bytes", row->min);
	if (len && (len < row->min || len > row->max))
		return security_fail(err, "give %u to %u bytes", row->min, row->max);
	must(OPENSSL_hexstr2buf_ex(bytes->data, sizeof(bytes->data), &bytes->len, value, '\0'));
	return true;
}

bool parse_text(const struct option_row *row, const char *value, void *field,
		struct security_error *err)
{
	struct short_bytes *bytes = field;
	size_t len = strlen(value);

	(void)row;
	if (len > sizeof(bytes->data))
		return security_fail(err, "give at most %zu bytes", sizeof(bytes->data));
	memcpy(bytes->data, value, len);
	bytes->len = len;
	return true;
}
