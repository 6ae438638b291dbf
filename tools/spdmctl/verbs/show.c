// SPDX-License-Identifier: GPL-2.0
/* spdmctl show: all that is known about one drive. */
#include <stdio.h>

#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"

static void show_drive(const struct drive *drive)
{
	char *disks __free = texts_join(&drive->disks);

	print_line("Drive", drive->name);
	print_line("Transport", drive->transport);
	print_line("Disks", *disks ? disks : "-");
	print_line("Model", drive->model);
	print_line("Serial", drive->serial);
	print_line("State", state_name(drive->state));
	print_line("Reason", drive->reason);
	print_line("Detail", drive->detail);
	print_line("Access", access_name(drive->access));
	print_line("Authority", authority_name(drive->authority));
	print_line("Policy", drive->policy);
	print_line("Trigger", drive->trigger);
	print_number_line("Generation", drive->generation);
}

static void show_proof(const struct proof *proof)
{
	print_version_line("SPDM version", proof->version);
	print_line("Signature", proof->signature_algorithm);
	print_line("Hash", proof->hash_algorithm);
	print_line("Measurement hash", proof->measurement_hash_algorithm);
	print_number_line("Slot", proof->slot);
	print_hex_line("Identity", proof->identity.data, proof->identity.size);
	if (!bytes_equal(&proof->identity, &proof->device_identity))
		print_hex_line("Device identity", proof->device_identity.data,
			       proof->device_identity.size);
	print_line("Root", proof->root);
}

static void show_session(const struct session *session)
{
	char *id __free = format("%08x", session->id);

	putchar('\n');
	print_line("Session", id);
	print_line("Kind", session->kind);
	print_version_line("DSP0277 version", session->version);
	print_line("Layout", session->layout);
	print_line("Key exchange", session->dhe);
	print_line("Cipher", session->aead);
	print_line("Encrypted", session->encrypted ? "true" : "false");
	print_line("Mutual", session->mutual ? "true" : "false");
	print_number_line("Heartbeat period", session->heartbeat_period);
	print_number_line("Key updates", session->key_updates);
}

static void show_refusal(const struct inspection *inspection)
{
	const struct refusal *refusal = &inspection->refusal;

	putchar('\n');
	print_line("Certificate", refusal->certificate);
	print_line("Message", refusal->message);
	print_line("Rule", refusal->rule);
	print_line("What to do", refusal->advice);
	print_certs("Unverified certificates that it sent, its own last", &inspection->attempt.chain);
}

static void show_discovery(const struct drive *drive, const struct discovery *discovery)
{
	putchar('\n');
	print_protocols(&drive->protocols);

	for_each(part, discovery) {
		putchar('\n');
		if (part->left_out) {
			printf("%s is left out: %s\n", part->title, part->left_out);
			continue;
		}
		decoding_print(&part->decoding);
		for_each(warning, &part->decoding.warnings)
			printf("  warning: %s\n", *warning);
	}
}

static void show(const struct inspection *inspection, const struct discovery *discovery)
{
	const struct drive *drive = &inspection->drive;

	show_drive(drive);
	if (drive->has_proof)
		show_proof(&drive->proof);
	if (drive->has_session)
		show_session(&drive->session);
	print_chain(&inspection->chain);
	print_measurements(&inspection->measurements);
	print_blocks("Unproved measurements, which anybody on the bus may have written",
		     &inspection->unproved);
	if (inspection->refusal.advice)
		show_refusal(inspection);
	if (drive->protocols.size)
		show_discovery(drive, discovery);

	if (drive->state == BLK_SPDM_STATE_UNANCHORED)
		puts("\nTo trust it, give its maker's root certificate to 'spdmctl trust add'.");
}

enum status verb_show(const struct args *args)
{
	struct drives paths __cleanup(drives_free) = {};
	struct error *error = find_drives(args->operand[0], &paths);
	enum status status = STATUS_YES;

	if (error)
		return report(error);
	for_each(path, &paths) {
		struct inspection inspection __cleanup(inspection_free) = {};
		struct discovery discovery __cleanup(discovery_free) = {};

		error = inspect(path->name, &inspection) ?: inspect_refusal(&inspection);
		if (error)
			return report(error);
		discover(&inspection.drive, &discovery);

		if (args->option[OPT_JSON]) {
			json_print_inspection(&inspection, &discovery);
		} else {
			if (path != paths.items)
				putchar('\n');
			show(&inspection, &discovery);
		}
		status = inspection_status(&inspection) ?: status;
	}
	return status;
}
