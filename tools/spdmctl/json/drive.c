// SPDX-License-Identifier: GPL-2.0
/* Drives and their events as JSON. */
#include "build.h"
#include "json/coverage.h"

void add_proof(json_object *object, const struct proof *proof)
{
	set_version(object, "version", proof->version);
	set_text(object, "signature_algorithm", proof->signature_algorithm);
	set_text(object, "hash_algorithm", proof->hash_algorithm);
	set_text(object, "measurement_hash_algorithm", proof->measurement_hash_algorithm);
	set_number(object, "slot", proof->slot);
	set_hex(object, "identity", proof->identity.data, proof->identity.size);
	set_text(object, "root", proof->root);
}

static void add_session(json_object *object, const struct session *session)
{
	set_formatted(object, "id", "%08x", session->id);
	set_text(object, "kind", session->kind);
	set_version(object, "version", session->version);
	set_text(object, "layout", session->layout);
	set_text(object, "dhe", session->dhe);
	set_text(object, "aead", session->aead);
	set_flag(object, "encrypted", session->encrypted);
	set_flag(object, "mutual", session->mutual);
	set_number(object, "heartbeat_period", session->heartbeat_period);
	set_number(object, "key_updates", session->key_updates);
}

/* @verdict is @drive, or the LUN whose verdict it shares. */
void add_verdict(json_object *object, const struct drive *drive, const struct drive *verdict)
{
	set_text(object, "name", drive->name);
	set_text(object, "transport", drive->transport);
	set_text(object, "model", drive->model);
	set_text(object, "serial", drive->serial);
	set_text(object, "state", state_name(verdict->state));
	set_text(object, "reason", verdict->reason);
	set_text(object, "detail", verdict->detail);
}

/* Returns @object. */
static json_object *add_drive(json_object *object, const struct drive *drive)
{
	json_object *failures;

	add_verdict(object, drive, drive);
	set_text(object, "access", access_name(drive->access));
	set_text(object, "authority", authority_name(drive->authority));
	set_text(object, "policy", drive->policy);
	set_text(object, "trigger", drive->trigger);
	set_text(object, "reset", drive->reset);
	set_text(object, "tcg_reset", drive->tcg_reset);
	set_text(object, "shared_with", drive->shared_with);
	if (drive->shared_key.data)
		set_hex(object, "shared_key", drive->shared_key.data, drive->shared_key.size);
	set_number(object, "generation", drive->generation);
	if (drive->protocols.size)
		set_protocols(object, &drive->protocols);
	set_number(object, "attestations", drive->attestations);
	if (drive->has_duration)
		set_number(object, "duration_us", drive->duration_us);
	if (drive->has_proof)
		add_proof(object, &drive->proof);
	if (drive->has_session)
		add_session(set_object(object, "session"), &drive->session);
	else
		set_null(object, "session");
	failures = set_object(object, "failures");
	for_each(failed, &drive->failures)
		set_number(failures, failed->reason, failed->count);
	set(object, "disks", new_texts(&drive->disks));
	if (drive->has_proof)
		set_hex(object, "device_identity", drive->proof.device_identity.data,
			drive->proof.device_identity.size);
	return object;
}

json_object *drives_json(const struct drives *drives)
{
	json_object *array = new_array();

	for_each(drive, drives)
		add_drive(append_object(array), drive);
	return array;
}

static void add_messages(json_object *object, const struct attempt *attempt)
{
	json_object *names = new_array();

	for_each(message, &attempt->messages) {
		char *name __free = message_name(message);

		json_object_array_add(names, must(json_object_new_string(name)));
	}
	set(object, "unverified_messages", names);
	set_flag(object, "incomplete", attempt->incomplete);
}

static void add_refusal(json_object *object, const struct inspection *inspection)
{
	const struct attempt *attempt = &inspection->attempt;
	const struct refusal *refusal = &inspection->refusal;

	if (refusal->certificate)
		set_number(object, "certificate", attempt->flawed);
	set_text(object, "message", refusal->message);
	set_text(object, "rule", refusal->rule);
	set_text(object, "advice", refusal->advice);
	set(object, "unverified_chain", chain_json(&attempt->chain));
	add_messages(object, attempt);
}

static json_object *inspection_json(const struct inspection *inspection)
{
	json_object *object = add_drive(new_object(), &inspection->drive);

	set(object, "measurements", measurements_json(&inspection->measurements));
	set(object, "chain", chain_json(&inspection->chain));
	if (inspection->unproved.count)
		set(object, "unproved_measurements", measurements_json(&inspection->unproved));
	if (inspection->refusal.advice)
		add_refusal(set_object(object, "refusal"), inspection);
	return object;
}

void json_print_drive(const struct drive *drive)
{
	print_json(add_drive(new_object(), drive));
}

void json_print_drives(const struct drives *drives)
{
	print_json(drives_json(drives));
}

/* The drives, and then the block devices that no policy covers. */
void json_print_coverage(const struct drives *drives, const struct gaps *gaps)
{
	json_object *array = new_array();

	for_each(drive, drives) {
		json_object *object = add_drive(append_object(array), drive);

		add_drive_coverage(object, gap_of_drive(gaps, drive));
	}
	for_each(gap, gaps) {
		char *why __free = gap_why(gap);
		json_object *object;

		if (!gap_is_uncovered_device(gap))
			continue;
		object = append_object(array);
		set_text(object, "name", gap->device);
		add_device_coverage(object, gap);
		set_text(object, "why", why);
	}
	print_json(array);
}

/* @discovery may be NULL. */
void json_print_inspection(const struct inspection *inspection, const struct discovery *discovery)
{
	json_object *object = inspection_json(inspection);

	if (discovery && inspection->drive.protocols.size) {
		set_protocol_names(object, &inspection->drive.protocols);
		for_each(part, discovery) {
			if (part->left_out)
				set_text(set_object(object, "left_out"), part->key, part->left_out);
			else
				set(object, part->key, decoding_json(&part->decoding));
		}
	}
	print_json(object);
}

void json_print_enrollment(const struct inspection *inspection, const char *rule)
{
	json_object *object = inspection_json(inspection);

	set(object, "rule", json_object_new_string(rule));
	print_json(object);
}

void json_print_capture(const struct drive *drive, const struct attempt *attempt)
{
	json_object *object = add_drive(new_object(), drive);

	add_messages(object, attempt);
	print_json(object);
}

/* One line. @drive may be NULL. */
void json_print_event(const char *time, const char *event, const struct drive *drive)
{
	json_object *object = new_object();

	set_text(object, "time", time);
	set_text(object, "event", event);
	print_json_line(drive ? add_drive(object, drive) : object);
}
