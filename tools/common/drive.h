/* SPDX-License-Identifier: GPL-2.0 */
/* Drives, as the kernel reports them. Documentation/netlink/specs/blk_spdm.yaml has each field. */
#ifndef COMMON_DRIVE_H
#define COMMON_DRIVE_H

#include "netlink.h"

struct session {
	uint32_t id;
	char *kind;
	uint8_t version;
	char *layout;
	char *dhe;			/* NULL with a pre-shared key */
	char *aead;
	bool encrypted;
	bool mutual;
	uint32_t heartbeat_period;
	uint32_t key_updates;
};

/* What the drive has proved. */
struct proof {
	uint8_t version;
	char *signature_algorithm;
	char *hash_algorithm;
	char *measurement_hash_algorithm;	/* NULL if it has no measurements */
	uint8_t slot;
	struct bytes identity;
	struct bytes device_identity;		/* the identity, if the kernel is too old */
	char *root;				/* NULL if it is unanchored */
};

struct failure_count {
	char *reason;
	uint32_t count;
};

struct drive {
	char *name;
	char *transport;
	char *model;
	char *serial;
	enum blk_spdm_state state;
	char *reason;
	char *detail;
	enum blk_spdm_access access;
	enum blk_spdm_authority authority;
	char *policy;
	char *trigger;
	uint64_t generation;
	struct bytes protocols;
	uint64_t attestations;
	struct { LIST_OF(struct failure_count); } failures;
	struct texts disks;

	bool has_duration;
	uint64_t duration_us;
	bool has_proof;
	struct proof proof;
	bool has_session;
	struct session session;

	/* Only in the events of a reset and of a shared key, and NULL otherwise */
	char *reset;
	char *tcg_reset;
	char *shared_with;
	struct bytes shared_key;
};

struct drives {
	LIST_OF(struct drive);
};

struct access_decision {
	uint64_t generation;
	enum blk_spdm_access access;
	enum blk_spdm_authority authority;
};

/* drive.c */
const char *state_name(enum blk_spdm_state state);
const char *access_name(enum blk_spdm_access access);
const char *authority_name(enum blk_spdm_authority authority);
bool drive_is_card(const struct drive *drive);
char *drive_leader(const struct drive *drive);
struct drive drive_move(struct drive *drive);
void drive_free(struct drive *drive);
void drives_free(struct drives *drives);

/* message.c */
__must_check struct error *drive_from_message(const struct nlmsghdr *message, struct drive *drive);

/*
 * requests.c: success replaces what the output held. The text of an error is only the cause, for
 * cannot() to complete. ENODEV means that the drive has gone.
 */
__must_check struct error *request_list(struct drives *drives);
__must_check struct error *request_drive(uint8_t command, const char *name, struct drive *drive);
__must_check struct error *request_attest(const char *name, bool new_identity, struct drive *drive);
__must_check struct error *request_capture(const char *name, struct drive *drive);
__must_check struct error *request_access(const char *name, struct access_decision decision,
					  struct drive *drive);

/* requests.c: the same, with errors that are complete messages */
__must_check struct error *drive_list(struct drives *drives);
__must_check struct error *drive_command(uint8_t command, const char *name, const char *action,
					 struct drive *drive);
__must_check struct error *drive_get(const char *name, struct drive *drive);

/* verdict.c */
__must_check struct error *await_verdict(const char *name, struct drive *drive);

/* disks.c */
void name_multipath_head(char *disk);
void disks_below(const char *device, struct texts *disks);
void disks_of(const char *name, struct texts *disks);
__must_check struct error *disk_folder(const char *operand, char **folder);
bool device_owns(const struct drive *drive, const char *parent, const char *folder);
bool drive_owns(const struct drive *drive, const char *folder);

#endif /* COMMON_DRIVE_H */
