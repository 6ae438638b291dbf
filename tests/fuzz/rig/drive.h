/* SPDX-License-Identifier: GPL-2.0 */
/* spdm-drive's security side within this process. Like libc.h, this has only plain types. */
#ifndef _RIG_DRIVE_H
#define _RIG_DRIVE_H

#include "../shim/libc.h"

struct security;

struct rig_bytes {
	unsigned char *data;
	size_t len;
};

/*
 * If set, this sees each response before it is hashed, signed or sealed, and may
 * change it. Unless @room is 0, it may also give it another length up to that.
 */
extern void (*drive_tamper)(struct rig_bytes *response, size_t room);

/* If set, this sees each record before it is sealed, and after drive_tamper(). */
extern void (*drive_watcher)(const unsigned char *record, size_t len);

/*
 * @options are spdm-drive's, and @transport is a DescType of DSP0286. The same calls
 * in the same order make the same keys and the same answers in every process.
 */
struct security *drive_create(const char *options, unsigned int transport);
void drive_destroy(struct security *drive);
void drive_reset(struct security *drive);

/* The log is the drive's messages, and then its counters and secrets. */
void drive_clear_log(struct security *drive);
void drive_print_log(const struct security *drive);

/* These are false if the drive refuses the command. */
bool drive_send(struct security *drive, unsigned int protocol, unsigned int specific,
		const void *data, size_t len);
bool drive_receive(struct security *drive, unsigned int protocol, unsigned int specific,
		   void *data, size_t room, size_t *len);

/* Slot 0's root, certificates and PKCS #8 key in DER. The caller frees them with libc_free(). */
struct rig_bytes drive_root(const struct security *drive);
struct rig_bytes drive_certificates(const struct security *drive);
struct rig_bytes drive_key(const struct security *drive);

#endif /* _RIG_DRIVE_H */
