// SPDX-License-Identifier: GPL-2.0
/* Fills a struct drive from the attributes of a reply or an event. */
#include "drive.h"

#define FIND(in, type, kind)	attribute_find(in, BLK_SPDM_A_##type, MNL_TYPE_##kind)
#define NEED(in, type, kind)	attribute_need(in, BLK_SPDM_A_##type, MNL_TYPE_##kind)
#define NUMBER(in, type, kind)	attribute_number(NEED(in, type, kind))
#define TEXT(in, type)		attribute_text(NEED(in, type, NUL_STRING))
#define OPTIONAL_TEXT(in, type)	attribute_text(FIND(in, type, NUL_STRING))

static void read_session(struct attributes in, struct session *session)
{
	session->id = NUMBER(in, SESSION_ID, U32);
	session->kind = TEXT(in, SESSION_KIND);
	session->version = NUMBER(in, SESSION_VERSION, U8);
	session->layout = TEXT(in, SESSION_LAYOUT);
	session->dhe = OPTIONAL_TEXT(in, SESSION_DHE);
	session->aead = TEXT(in, SESSION_AEAD);
	session->encrypted = FIND(in, SESSION_ENCRYPTED, FLAG);
	session->mutual = FIND(in, SESSION_MUTUAL, FLAG);
	session->heartbeat_period = NUMBER(in, SESSION_HEARTBEAT_PERIOD, U32);
	session->key_updates = NUMBER(in, SESSION_KEY_UPDATES, U32);
}

static void read_proof(struct attributes in, struct proof *proof)
{
	proof->version = NUMBER(in, DRIVE_VERSION, U8);
	proof->signature_algorithm = TEXT(in, DRIVE_SIGNATURE_ALGORITHM);
	proof->hash_algorithm = TEXT(in, DRIVE_HASH_ALGORITHM);
	proof->measurement_hash_algorithm = OPTIONAL_TEXT(in, DRIVE_MEASUREMENT_HASH_ALGORITHM);
	proof->slot = NUMBER(in, DRIVE_SLOT, U8);
	proof->identity = attribute_bytes(NEED(in, DRIVE_IDENTITY, BINARY));
	proof->device_identity = attribute_bytes(FIND(in, DRIVE_DEVICE_IDENTITY, BINARY) ?:
						 FIND(in, DRIVE_IDENTITY, BINARY));
	proof->root = OPTIONAL_TEXT(in, DRIVE_ROOT);
}

/* The attribute is repeated for each reason. */
static void read_failures(struct attributes rest, struct drive *drive)
{
	for (const struct nlattr *nest; (nest = FIND(rest, DRIVE_FAILURE, NESTED));) {
		const struct attributes in = attributes_in(nest, rest.error);
		struct failure_count *failed = list_add(&drive->failures);

		failed->reason = TEXT(in, FAILURE_REASON);
		failed->count = NUMBER(in, FAILURE_COUNT, U32);
		rest.start = mnl_attr_next(nest);
	}
}

static void read_event_details(struct attributes in, uint8_t command, struct drive *drive)
{
	if (command == BLK_SPDM_CMD_RESET_NTF) {
		drive->reset = TEXT(in, DRIVE_RESET);
		drive->tcg_reset = TEXT(in, DRIVE_TCG_RESET);
	} else if (command == BLK_SPDM_CMD_SHARED_KEY_NTF) {
		drive->shared_with = TEXT(in, DRIVE_SHARED_WITH);
		drive->shared_key = attribute_bytes(NEED(in, DRIVE_SHARED_KEY, BINARY));
	}
}

struct error *drive_from_message(const struct nlmsghdr *message, struct drive *drive)
{
	struct error *error = NULL;
	const struct attributes in = attributes_of(message, &error);
	const struct nlattr *duration = FIND(in, DRIVE_DURATION_US, U64);
	const struct nlattr *session = FIND(in, DRIVE_SESSION, NESTED);

	drive->name = TEXT(in, DRIVE_NAME);
	drive->transport = TEXT(in, DRIVE_TRANSPORT);
	drive->model = TEXT(in, DRIVE_MODEL);
	drive->serial = TEXT(in, DRIVE_SERIAL);
	drive->state = NUMBER(in, DRIVE_STATE, U32);
	drive->reason = TEXT(in, DRIVE_REASON);
	drive->detail = TEXT(in, DRIVE_DETAIL);
	drive->access = NUMBER(in, DRIVE_ACCESS, U32);
	drive->authority = NUMBER(in, DRIVE_AUTHORITY, U32);
	drive->policy = TEXT(in, DRIVE_POLICY);
	drive->trigger = TEXT(in, DRIVE_TRIGGER);
	drive->generation = NUMBER(in, DRIVE_GENERATION, U64);
	drive->protocols = attribute_bytes(FIND(in, DRIVE_PROTOCOLS, BINARY));
	drive->attestations = NUMBER(in, DRIVE_ATTESTATIONS, U64);
	drive->has_duration = duration;
	drive->duration_us = attribute_number(duration);
	read_failures(in, drive);
	read_event_details(in, netlink_command(message), drive);

	drive->has_proof = FIND(in, DRIVE_VERSION, U8);
	if (drive->has_proof)
		read_proof(in, &drive->proof);
	drive->has_session = session;
	if (session)
		read_session(attributes_in(session, &error), &drive->session);
	if (!error)
		disks_of(drive->name, &drive->disks);
	return error;
}
