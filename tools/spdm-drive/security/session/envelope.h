/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A secured message as bytes: DSP0286 Tables 7 and 8, or libspdm's departure
 * from them.  It knows no session beyond its keys, and no fault.
 */
#ifndef SECURITY_SESSION_ENVELOPE_H
#define SECURITY_SESSION_ENVELOPE_H

#include "schedule.h"

#define AT_SESSION_ID		4
#define ENVELOPE_HEADER_SIZE	12	/* through Length */
#define MAX_DESCRIPTORS		2

/* The most that the elements of one record can hold between them */
#define MAX_ELEMENTS_SIZE	(UINT16_MAX - 128)

/* Table 9.  The three below it are enum security_transport. */
enum descriptor_type { DESCRIPTOR_SPDM = 0x04, DESCRIPTOR_DATA = 0x40 };

struct envelope_format {
	enum record_layout layout;
	bool encrypted;
	bool big_endian;	/* the sequence number in the nonce */
	uint8_t reserved;	/* what is sent in reserved bytes */
	uint32_t session_id;
};

/* A descriptor and its element.  It owns no memory. */
struct element {
	uint8_t type;		/* 0: there is none */
	uint8_t status;
	const uint8_t *data;
	size_t len;
	int displacement;	/* added to the Offset that is sent */
};

struct contents {
	struct element command, buffer;
};

/* The length of the record that starts @buf: more than @len if it is cut short. */
size_t envelope_length(const uint8_t *buf, size_t len);

/* Appends the next record in @direction to @out, which is empty. */
void envelope_seal(struct bytes *out, const struct envelope_format *format, struct schedule *keys,
		   enum direction direction, const struct contents *contents);

/* Decrypts a whole record in place.  Fails unless it is the next one in @direction. */
bool envelope_open(struct bytes *record, const struct envelope_format *format,
		   struct schedule *keys, enum direction direction);

/* Points @contents into an opened record, or says what is wrong with it. */
const char *envelope_read(const struct bytes *record, const struct envelope_format *format,
			  struct contents *contents);

#endif
