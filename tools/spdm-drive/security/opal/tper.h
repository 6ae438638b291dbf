/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A TCG Opal TPer with one locking range, the global one: as much as Linux's
 * sed-opal needs to own, lock and unlock a drive.  It encrypts nothing, and
 * only says whether the storage side must refuse a read or a write.
 *
 * This header is all that the rest of the drive sees of it.  The caller
 * serialises the calls on one TPer.
 */
#ifndef SECURITY_OPAL_TPER_H
#define SECURITY_OPAL_TPER_H

#include "../security.h"

#define TPER_PROTOCOL_PACKETS	0x01	/* Level 0 Discovery and ComPackets */
#define TPER_PROTOCOL_COMID	0x02	/* ComID management */
#define TPER_DISCOVERY_COMID	0x0001
#define TPER_BASE_COMID		0x1000
#define TPER_MAX_PIN		32

struct tper;

/* Attempts to open a session with a PIN.  The Anybody authority has none, and is not counted. */
struct tper_counts {
	unsigned long good_authentications;
	unsigned long bad_authentications;
};

/*
 * Without @pin the TPer is as it left the factory.  With one, of at most
 * TPER_MAX_PIN bytes, it is owned, activated and locked, and @pin is that of
 * both SID and Admin1.
 */
struct tper *tper_create(const char *pin);
void tper_destroy(struct tper *tper);

/* As security_if_send() and security_if_recv(), for the two protocols above. */
enum security_status tper_if_send(struct tper *tper, uint8_t protocol, uint16_t comid,
				  const void *buf, size_t len);
enum security_status tper_if_recv(struct tper *tper, uint8_t protocol, uint16_t comid,
				  void *buf, size_t len, size_t *count);

bool tper_read_locked(const struct tper *tper);
bool tper_write_locked(const struct tper *tper);

/* A TCG reset ends the session, and leaves the locks alone. */
void tper_reset(struct tper *tper);

/* For a reset that is in the range's LockOnReset. */
void tper_lock(struct tper *tper);

struct tper_counts tper_counts(const struct tper *tper);
void tper_clear_counts(struct tper *tper);

#endif
