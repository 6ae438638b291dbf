/* SPDX-License-Identifier: GPL-2.0 */
/* Words, numbers, hex and base64 in text. */
#ifndef SCAN_H
#define SCAN_H

#include "common.h"

#define BLANKS		" \t\v\f"
#define WHITE_SPACE	BLANKS "\n"
#define HEX_DIGITS	"0123456789abcdefABCDEF"

char *next_word(char **line);
unsigned int line_of(const char *text, const char *at);
const char *hex_decode(const char *text, struct bytes *bytes);
bool base64_decode(const char *text, size_t length, struct bytes *bytes);

/* @what, unless it is NULL, begins the text of an error. */
__must_check struct error *parse_hex(const char *what, const char *text, uint8_t *data,
				     size_t size);
__must_check struct error *parse_number(const char *what, const char *text, uint32_t min,
					uint32_t max, uint32_t *number);

#endif /* SCAN_H */
