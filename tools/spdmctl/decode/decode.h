/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Parsers of what drives send, for "decode" and "show". Each is a pure function of its bytes, and
 * keeps no pointer into them. An error names the malformed field. What is odd but can be read
 * becomes a warning.
 */
#ifndef DECODE_H
#define DECODE_H

#include <linux/bytecursor.h>

#include "cert.h"
#include "measurements.h"

#define PROTOCOL_INFORMATION	0x00
#define PROTOCOL_TCG		0x01
#define SPECIFIC_CERTIFICATES	0x0001
#define COMID_LEVEL0		0x0001
#define FEATURE_HEADER		4

struct feature_field {
	const char *key;
	uint64_t value;
	bool is_flag;
	char *text;		/* printed in place of the value, unless it is NULL */
};

struct feature {
	uint16_t code;
	const char *name;
	uint8_t version;
	uint8_t length;
	struct { LIST_OF(struct feature_field); } fields;
	struct bytes data;
};

struct level0 {
	uint32_t length;
	uint32_t revision;
	struct { LIST_OF(struct feature); } features;
};

struct listed_certificate {
	bool is_attribute;	/* an attribute certificate, for which @info has only the hash */
	struct cert_info info;
};

struct certificate_data {
	uint16_t length;
	struct { LIST_OF(struct listed_certificate); } certificates;
};

struct esc_sizes {
	uint16_t prefix;	/* 0 if the type's sizes are not known */
	uint16_t postfix;
};

struct esc_layer {
	uint8_t type;
	uint8_t next_type;
	bool has_postfix;
	uint8_t postfix_offset;
	struct bytes prefix;	/* the data of either is NULL if it is absent or not known */
	struct bytes postfix;
};

struct esc_cdb {
	struct bytes bytes;
	uint8_t opcode;
	const char *operation;	/* NULL unless it is a security command, which has the rest */
	uint8_t protocol;
	uint16_t specific;
	bool inc_512;
	uint32_t length;
};

struct esc {
	size_t size;
	const char *data_transfer;
	struct { LIST_OF(struct esc_layer); } layers;	/* the outermost first */
	struct bytes undecoded;		/* what is inside a layer whose sizes are not known */
	struct esc_cdb cdb;		/* if the data of @undecoded is NULL */
};

struct measurement_dump {
	struct measurements blocks;
	uint8_t version;	/* 0 for a bare record */
	struct bytes nonce;	/* the data is NULL unless a signature was asked for */
	uint8_t slot;
};

enum dump_kind {
	DUMP_LEVEL0,
	DUMP_PROTOCOLS,
	DUMP_CERTIFICATES,
	DUMP_ESC,
	DUMP_MEASUREMENTS,
};

struct decoding {
	/* Set by the caller */
	enum dump_kind kind;
	const struct esc_sizes *esc_sizes;	/* for DUMP_ESC: one for each of the 256 types */

	/* The parser fills in the warnings, and the member for its kind. */
	struct texts warnings;
	struct level0 level0;
	struct bytes protocols;
	struct certificate_data certificates;
	struct esc esc;
	struct measurement_dump measurements;
};

/* decoding.c */
__must_check struct error *decoding_parse(const struct bytes *bytes, struct decoding *decoding);
void decoding_print(const struct decoding *decoding);
void decoding_free(struct decoding *decoding);

/* dump.c */
__must_check struct error *dump_text(const char *path, struct bytes *content, char **text);
__must_check struct error *dump_from_hex(const char *path, char *text, struct bytes *bytes);

/* level0.c */
struct error *level0_parse(const struct bytes *bytes, struct decoding *out);
void level0_print(const struct decoding *decoding);
void level0_free(struct decoding *decoding);

/* features.c */
struct error *feature_parse(uint16_t code, struct bytecursor descriptor, struct feature *feature);

/* protocols.c */
const char *protocol_name(uint8_t protocol);
__must_check struct error *protocol_from_text(const char *what, const char *text,
					      uint32_t *protocol);
void print_protocols(const struct bytes *list);
struct error *protocols_parse(const struct bytes *bytes, struct decoding *out);
void protocols_print(const struct decoding *decoding);
void protocols_free(struct decoding *decoding);

/* certificates.c */
struct error *certificates_parse(const struct bytes *bytes, struct decoding *out);
void certificates_print(const struct decoding *decoding);
void certificates_free(struct decoding *decoding);

/* esc.c */
struct error *esc_parse(const struct bytes *bytes, struct decoding *out);
void esc_print(const struct decoding *decoding);
void esc_free(struct decoding *decoding);

/* measurements.c */
struct error *measurement_dump_parse(const struct bytes *bytes, struct decoding *out);
void measurement_dump_print(const struct decoding *decoding);
void measurement_dump_free(struct decoding *decoding);

/* helpers.c */
void add_warning(struct decoding *out, const char *fmt, ...) __printf(2, 3);
uint64_t cursor_be(struct bytecursor *from, size_t size);
bool cursor_all_zero(struct bytecursor rest);
struct bytes cursor_copy(struct bytecursor rest);
void print_field(const char *key, const char *fmt, ...) __printf(2, 3);
void print_flag_field(const char *key, bool flag);
void print_hex_field(const char *key, const struct bytes *bytes);

#endif /* DECODE_H */
