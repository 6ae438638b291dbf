// SPDX-License-Identifier: GPL-2.0
/* The names of security protocols, and the list that protocol 00h returns (T13 Table 7). */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "decode.h"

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

/* A number, or a word from the table. Dies otherwise. */
uint8_t protocol_from_text(const char *what, const char *text)
{
	char *words = NULL;

	/* "ed" and "f0" are best answered with how to write hex. */
	if (!isalpha((uint8_t)*text) || strlen(text) <= 2)
		return parse_number(what, text, 0, UINT8_MAX);
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		if (protocols[i].word && !strcasecmp(protocols[i].word, text))
			return protocols[i].first;
	}
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		if (protocols[i].word)
			words = format("%s %s", words ?: "", protocols[i].word);
	}
	die("%s: '%s' is no protocol; give a number, or one of:%s", what, text, words);
}

char *protocols_parse(const struct bytes *bytes, json_object *result)
{
	struct bytecursor in = bytecursor(bytes->data, bytes->size), list;
	struct bytecursor reserved = cursor_slice(&in, LIST_RESERVED);
	const uint16_t length = cursor_be16(&in);
	bool ordered = true;
	int last = -1;

	if (in.overrun)
		return format("has %zu bytes, and so ends before LIST LENGTH", bytes->size);
	if (!length || length > UINT8_MAX + 1)
		return format("LIST LENGTH is %u, but a list has 1 to 256 protocols", length);
	if (length > cursor_left(&in))
		return format("LIST LENGTH is %u, but only %zu bytes follow it", length,
			      cursor_left(&in));

	set(result, "protocols", new_array());
	set(result, "protocol_names", new_array());
	for (list = cursor_slice(&in, length); cursor_left(&list);) {
		const uint8_t protocol = cursor_u8(&list);

		ordered &= last < 0 ? !protocol : protocol > last;
		last = protocol;
		append(get(result, "protocols"), new_hex(&protocol, 1));
		append(get(result, "protocol_names"), new_text(protocol_name(protocol)));
	}

	if (!cursor_all_zero(reserved))
		add_warning(result, format("the reserved bytes before LIST LENGTH are not zero"));
	if (!ordered)
		add_warning(result, format("the list is not in ascending order from 00h"));
	if (!cursor_all_zero(in))
		add_warning(result, format("the pad bytes after the list are not zero"));
	return NULL;
}

void protocols_print(json_object *result)
{
	size_t index = 0;

	puts("Security protocols:");
	for_each(protocol, get(result, "protocols"))
		printf("  %sh %s\n", json_object_get_string(protocol),
		       json_object_get_string(item_at(get(result, "protocol_names"), index++)));
}
