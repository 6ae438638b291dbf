/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rig: the requester, the binding and the link, taken through an attestation
 * and a session with a drive that is in the same process, or with a tape of one.
 */
#ifndef _RIG_H
#define _RIG_H

#include "../../../drivers/block/spdm/transport/descriptors.h"
#include "../../../drivers/block/spdm/transport/link.h"
#include "../shim/shim.h"
#include "drive.h"

/**
 * struct rig_profile - a drive, and how the host treats it
 * @name: for tests and seeds
 * @transport: only SCSI tells how many bytes have arrived
 * @options: spdm-drive's
 * @challenge: as under blk_spdm.challenge=always
 * @psk: the host has the drive's PSK
 * @mutual: the host has a key of its own
 * @impostor: the drive lacks the key of its chain
 * @timeout_ms: for each step, if not the usual two seconds
 */
struct rig_profile {
	const char *name;
	enum secproto_transport transport;
	const char *options;
	bool challenge;
	bool psk;
	bool mutual;
	bool impostor;
	unsigned int timeout_ms;
};

/* profiles.c */
extern const struct rig_profile rig_profiles[];
extern const unsigned int rig_nr_profiles;
extern struct key *rig_roots;
extern struct key *rig_host_key;
extern struct spdm_buf rig_host_chain;
void rig_prepare(void);
const struct rig_profile *rig_profile(const char *name);
struct security *rig_create_drive(const struct rig_profile *profile);
struct key *rig_keyring(const void *der, size_t len);

enum rig_step {
	RIG_FIND,
	RIG_ATTEST,
	RIG_ATTEST_AGAIN,
	RIG_OPEN,
	RIG_SEND,
	RIG_RECEIVE,
	RIG_UPDATE,
	RIG_MEASURE,
	RIG_END,
	RIG_DONE
};

struct rig;

/* Carries out @cmd, and sets @len to the number of bytes that an IF-RECV has brought. */
typedef enum secproto_status rig_wire_fn(struct rig *rig, const struct secproto_cmd *cmd,
					 size_t *len);

/**
 * struct rig - one host and one drive
 * @profile: what they are
 * @wire: takes each command
 * @drive: for rig_live_wire(), or NULL
 * @tape: for rig_tape_wire()
 * @info: as a driver would give it
 * @link: the wire, as the binding sees it
 * @quirks: what the host has learnt
 * @step: the next one, or that which has failed
 * @evidence: the latest, or NULL
 * @session: the open session, or NULL
 * @received: what the tunnel has brought
 * @held: shim.held when the rig began
 */
struct rig {
	const struct rig_profile *profile;
	rig_wire_fn *wire;
	struct security *drive;
	struct bytecursor tape;
	struct blk_spdm_info info;
	struct blk_spdm_link link;
	struct spdm_quirks quirks;
	enum rig_step step;
	struct spdm_evidence *evidence;
	struct spdm_session *session;
	struct spdm_buf received;
	size_t held;
};

/* host.c */
void rig_begin(struct rig *rig, const struct rig_profile *profile, rig_wire_fn *wire);
int rig_run(struct rig *rig, enum rig_step until);
void rig_end(struct rig *rig);
struct spdm_evidence *rig_keep_chain(const struct rig_profile *profile);

/* tape.c */

/**
 * struct rig_frame - where on a tape one IF-RECV's bytes are
 * @at: their offset
 * @len: how many there are
 * @step: the step that it belongs to
 * @specific: its SECURITY PROTOCOL SPECIFIC
 */
struct rig_frame {
	size_t at;
	size_t len;
	enum rig_step step;
	u16 specific;
};

/* DSP0286 Table 2, in SECURITY PROTOCOL SPECIFIC */
#define RIG_MESSAGE		(0x05 << 2)
#define RIG_SECURED_MESSAGE	(0x06 << 2)

#define RIG_MAX_FRAMES	512

/* A tape has each command's status, and after that of an IF-RECV a le16 length and the bytes. */
struct rig_tape {
	u8 *data;
	size_t len;
	struct rig_frame frames[RIG_MAX_FRAMES];
	unsigned int nr_frames;
};

rig_wire_fn rig_live_wire, rig_tape_wire;
enum secproto_status rig_status(struct rig *rig, u8 byte);
struct rig_tape *rig_record(const struct rig_profile *profile, bool unsealed);
void rig_free_tape(struct rig_tape *tape);

#endif /* _RIG_H */
