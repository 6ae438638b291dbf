// SPDX-License-Identifier: GPL-2.0
/* Words, numbers, hex and base64, as people type them and other tools print them. */
#include <ctype.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <string.h>

#include "scan.h"

/* Cuts the next word off *@line. Returns NULL at the end, or at a word that starts with #. */
char *next_word(char **line)
{
	char *word = *line + strspn(*line, BLANKS);
	char *end = word + strcspn(word, BLANKS);

	if (!*word || *word == '#')
		return NULL;
	*line = *end ? end + 1 : end;
	*end = '\0';
	return word;
}

/* The number of the line of @text that @at is in. */
unsigned int line_of(const char *text, const char *at)
{
	unsigned int line = 1;

	for (; text < at; text++)
		line += *text == '\n';
	return line;
}

/*
 * Takes hex as other tools print it: in either case, after 0x, with colons or white space. Returns
 * NULL, or the first character that is no digit, or the end of @text if the digits are odd in
 * number. Either way the caller frees @bytes, which has all the whole bytes before that.
 */
const char *hex_decode(const char *text, struct bytes *bytes)
{
	int high = -1;

	while (isspace((uint8_t)*text))
		text++;
	if (!strncasecmp(text, "0x", 2))
		text += 2;

	*bytes = (struct bytes){ .data = must(malloc(strlen(text) / 2 + 1)) };
	for (; *text; text++) {
		int digit = OPENSSL_hexchar2int(*text);

		if (*text == ':' || isspace((uint8_t)*text))
			continue;
		if (digit < 0)
			return text;
		if (high >= 0)
			bytes->data[bytes->size++] = high << 4 | digit;
		high = high < 0 ? digit : -1;
	}
	return high < 0 ? NULL : text;
}

static struct error *about(const char *what, struct error *error)
{
	return what ? error_prefix(error, "%s", what) : error;
}

/* Exactly @size bytes, in any form that hex_decode() takes. */
struct error *parse_hex(const char *what, const char *text, uint8_t *data, size_t size)
{
	struct bytes bytes __cleanup(bytes_free) = {};
	const char *flaw = hex_decode(text, &bytes);

	if (flaw && *flaw)
		return about(what, failure("not a hex digit at '%.8s'; give %zu hex digits", flaw,
					   2 * size));
	if (flaw || bytes.size != size)
		return about(what, failure("has %zu hex digits; give %zu (%zu bytes)",
					   2 * bytes.size + !!flaw, 2 * size, size));
	memcpy(data, bytes.data, size);
	return NULL;
}

/* White space may be anywhere, and the padding may be missing. The caller always frees @bytes. */
bool base64_decode(const char *text, size_t length, struct bytes *bytes)
{
	uint8_t *digits = must(malloc(length + 4));
	size_t count = 0, padding = 0;
	bool valid = true;
	int size;

	for (size_t i = 0; i < length; i++) {
		const uint8_t next = text[i];

		if (next == '=') {
			padding++;
		} else if (!isspace(next)) {
			valid &= !padding && (isalnum(next) || next == '+' || next == '/');
			digits[count++] = next;
		}
	}
	valid &= count % 4 != 1 && (!padding || padding == -count % 4);

	memset(digits + count, '=', 3);
	*bytes = (struct bytes){ .data = must(malloc(length + 3)) };
	size = EVP_DecodeBlock(bytes->data, digits, (int)(count + -count % 4));
	free(digits);
	if (!valid || size < 0)
		return false;
	bytes->size = count * 3 / 4;
	return true;
}

/* Decimal, or hex after 0x. A leading zero does not mean octal. */
struct error *parse_number(const char *what, const char *text, uint32_t min, uint32_t max,
			   uint32_t *number)
{
	bool hex = !strncasecmp(text, "0x", 2);
	const char *digits = hex ? text + 2 : text;
	unsigned long long value = strtoull(digits, NULL, hex ? 16 : 10);

	if (!*digits || digits[strspn(digits, hex ? HEX_DIGITS : "0123456789")])
		return about(what, failure("'%s' is not a number; %s", text,
					   "give it in decimal, or in hex after 0x"));
	if (value < min || value > max)
		return about(what, failure("%s is out of range; give %u to %u", text, min, max));
	*number = value;
	return NULL;
}
