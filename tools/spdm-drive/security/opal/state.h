/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of a TPer, and the calls between the layers that serve it:
 *
 *   tper.c       its life, IF-SEND and IF-RECV
 *   discovery.c  Level 0 Discovery
 *   packets.c    ComPackets, Packets and Subpackets
 *   session.c    opens and ends the session, and frames each method's call and result
 *   methods.c    Get, Set and Activate, and who may use them on what
 *
 * "Core" is the TCG Storage Architecture Core Specification 2.01.
 */
#ifndef SECURITY_OPAL_STATE_H
#define SECURITY_OPAL_STATE_H

#include "stream.h"
#include "tper.h"

#define EXTENDED_COMID		((uint32_t)TPER_BASE_COMID << 16)

#define UID_ADMIN_SP		0x0000020500000001
#define UID_LOCKING_SP		0x0000020500000002
#define UID_ANYBODY		0x0000000900000001
#define UID_SID			0x0000000900000006
#define UID_ADMIN1		0x0000000900010001

/* Core 5.1.5 */
enum method_status {
	METHOD_SUCCESS			= 0x00,
	METHOD_NOT_AUTHORIZED		= 0x01,
	METHOD_INVALID_PARAMETER	= 0x0c,
};

enum life_cycle { MANUFACTURED_INACTIVE = 8, MANUFACTURED = 9 };

struct pin {
	uint8_t len;
	uint8_t data[TPER_MAX_PIN];
};

/* The state that survives a power cycle.  It owns no memory, so Set can work on a copy. */
struct tables {
	struct pin msid, sid, admin1;
	uint8_t life_cycle;			/* of the Locking SP */
	uint8_t range_start, range_length;	/* 0, as for every global range */
	uint8_t read_lock_enabled, write_lock_enabled;
	uint8_t read_locked, write_locked;
};

/* All zeroes is no session, and the numbers of the session manager. */
struct opal_session {
	uint32_t tper_number, host_number;
	uint64_t sp, authority;
	bool may_write;
};

struct tper {
	struct tables tables;
	struct opal_session session;
	uint32_t sessions_opened;
	struct bytes response;		/* the Packet that awaits IF-RECV */
	bool stack_was_reset;		/* the next IF-RECV reports it */
	struct tper_counts counts;
};

/* A method's call.  A method that fails changes nothing and puts no results. */
struct call {
	uint64_t object, method;
	struct cursor parameters;	/* from inside their list to the end of the stream */
	struct bytes *results;
};

/* discovery.c */
void discovery_put(const struct tper *tper, struct bytes *out);

/* packets.c */
enum security_status packets_receive(struct tper *tper, struct cursor in);
void packets_put_response(struct tper *tper, size_t allocation, struct bytes *out);

/* session.c: each leaves @out empty if the stream is to be discarded. */
void session_manager_answer(struct tper *tper, struct cursor in, struct bytes *out);
void session_answer(struct tper *tper, struct cursor in, struct bytes *out);

/* methods.c */
bool call_ends(struct call *call);
enum method_status method_invoke(struct tper *tper, struct call *call);

#endif
