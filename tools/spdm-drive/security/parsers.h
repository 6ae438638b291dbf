/* SPDX-License-Identifier: GPL-2.0 */
/* A row of the table of options, and the parsers that a row can name. */
#ifndef SECURITY_PARSERS_H
#define SECURITY_PARSERS_H

#include "options.h"

struct option_row;

/* Leaves @field alone if it fails. */
typedef bool option_parser(const struct option_row *row, const char *value, void *field,
			   struct security_error *err);

struct option_row {
	const char *key;
	const char *values;	/* for a choice, the words in the order of their numbers */
	const char *preset;
	option_parser *parse;
	size_t offset;
	const char *help;
	unsigned int min, max;
};

option_parser parse_aead;
option_parser parse_asym;
option_parser parse_choice;
option_parser parse_dhe;
option_parser parse_esc;
option_parser parse_fault;
option_parser parse_hash;
option_parser parse_hex;
option_parser parse_host_asym;
option_parser parse_key_usage;
option_parser parse_name;
option_parser parse_number;
option_parser parse_pin;
option_parser parse_slot;
option_parser parse_text;
option_parser parse_versions;

#endif
