// SPDX-License-Identifier: GPL-2.0
/* The names of security protocols, and the list that protocol 00h returns (T13 Table 7). */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "decode.h"
#include "scan.h"

#define LIST_RESERVED	6

/* SPC-4's SECURITY PROTOCOL field, with the later E8h and EAh. */
static const struct protocol {
	uint8_t first;
	uint8_t last;
	const char *word;	/* that stands for @first on the command line */
	const char *name;
} protocols[] = {
	{ 0x00, 0x00, "information", "Security protocol information" },
	{ 0x01, 0x06, "tcg", "TCG" },
	{ 0x07, 0x07, NULL, "CbCS" },
	{ 0x20, 0x20, NULL, "Tape Data Encryption" },
	{ 0x21, 0x21, NULL, "Data Encryption Configuration" },
	{ 0x40, 0x40, NULL, "SA Creation Capabilities" },
	{ 0x41, 0x41, NULL, "IKEv2-SCSI" },
	{ 0xe8, 0xe8, "spdm", "SPDM" },
	{ 0xea, 0xea, "nvme", "NVMe" },
	{ 0xec, 0xec, "ufs", "JEDEC UFS" },
	{ 0xed, 0xed, "trustedflash", "TrustedFlash" },
	{ 0xee, 0xee, "ieee1667", "IEEE 1667" },
	{ 0xef, 0xef, "ata-password", "ATA Device Server Password" },
	{ 0xf0, 0xff, NULL, "Vendor specific" },
};

const char *protocol_name(uint8_t protocol)
{
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		if (protocol >= protocols[i].first && protocol <= protocols[i].last)
			return protocols[i].name;
	}
	return "unknown";
}

/* A number, or a word from the table. @what begins the text of an error. */
struct error *protocol_from_text(const char *what, const char *text, uint32_t *protocol)
{
	struct bytes words __cleanup(bytes_free) = {};

	/* "ed" and "f0" are hex without 0x, and parse_number() has the advice for that. */
	if (!isalpha((uint8_t)*text) || strlen(text) <= 2)
		return parse_number(what, text, 0, UINT8_MAX, protocol);
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		const char *word = protocols[i].word;

		if (!word)
			continue;
		if (!strcasecmp(word, text)) {
			*protocol = protocols[i].first;
			return NULL;
		}
		bytes_append(&words, " ", 1);
		bytes_append(&words, word, strlen(word));
	}
	return failure("%s: '%s' is no protocol; give a number, or one of:%.*s", what, text,
		       (int)words.size, words.data);
}

struct error *protocols_parse(const struct bytes *bytes, struct decoding *out)
{
	struct bytecursor in = bytecursor(bytes->data, bytes->size), list;
	struct bytecursor reserved = cursor_slice(&in, LIST_RESERVED);
	const uint16_t length = cursor_be16(&in);
	bool ordered = true;
	int last = -1;

	if (in.overrun)
		return failure("has %zu bytes, and so ends before LIST LENGTH", bytes->size);
	if (!length || length > UINT8_MAX + 1)
		return failure("LIST LENGTH is %u, but a list has 1 to 256 protocols", length);
	if (length > cursor_left(&in))
		return failure("LIST LENGTH is %u, but only %zu bytes follow it", length,
			       cursor_left(&in));

	for (list = cursor_slice(&in, length); cursor_left(&list);) {
		const uint8_t protocol = cursor_u8(&list);

		ordered &= last < 0 ? !protocol : protocol > last;
		last = protocol;
		bytes_append(&out->protocols, &protocol, 1);
	}

	if (!cursor_all_zero(reserved))
		add_warning(out, "the reserved bytes before LIST LENGTH are not zero");
	if (!ordered)
		add_warning(out, "the list is not in ascending order from 00h");
	if (!cursor_all_zero(in))
		add_warning(out, "the pad bytes after the list are not zero");
	return NULL;
}

void print_protocols(const struct bytes *list)
{
	puts("Security protocols:");
	for (size_t i = 0; i < list->size; i++)
		printf("  %02xh %s\n", list->data[i], protocol_name(list->data[i]));
}

void protocols_print(const struct decoding *decoding)
{
	print_protocols(&decoding->protocols);
}

void protocols_free(struct decoding *decoding)
{
	bytes_free(&decoding->protocols);
}
