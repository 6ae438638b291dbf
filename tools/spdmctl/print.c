// SPDX-License-Identifier: GPL-2.0
/* Text output that more than one verb has. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "print.h"
#include "table.h"

void print_line(const char *title, const char *text)
{
	if (text && *text)
		printf("%-17s %s\n", title, text);
}

void print_number_line(const char *title, uint64_t number)
{
	char *text __free = format("%" PRIu64, number);

	print_line(title, text);
}

void print_hex_line(const char *title, const uint8_t *data, size_t size)
{
	char *text __free = to_hex(data, size);

	print_line(title, text);
}

void print_version_line(const char *title, uint8_t version)
{
	char *text __free = version_text(version);

	print_line(title, text);
}

void print_chain(const struct cert_infos *chain)
{
	print_certs("Certificates, the drive's own last", chain);
}

void print_certs(const char *title, const struct cert_infos *chain)
{
	if (chain->count)
		printf("\n%s:\n", title);
	for_each(cert, chain)
		printf("  %s\n    %s to %s: %s\n", cert->subject, cert->not_before, cert->not_after,
		       validity_name(cert->validity));
}

void print_measurements(const struct measurements *blocks)
{
	print_blocks("Measurements", blocks);
}

void print_blocks(const char *title, const struct measurements *blocks)
{
	struct table table;

	if (!blocks->count)
		return;
	printf("\n%s:\n", title);
	table = TABLE("INDEX", "TYPE", "FORMAT", "VALUE");
	for_each(block, blocks) {
		char *value __free = to_hex(block->value.data, block->value.size);

		table_cell(&table, "%u", block->index);
		table_cell(&table, "%s", measurement_type_name(block));
		table_cell(&table, "%s", measurement_format_name(block));
		table_cell(&table, "%s", value);
	}
	table_print(&table);
}

/* The drive's state and access. Does not end the line. */
void print_state(const struct drive *drive)
{
	const bool decided = drive->authority != BLK_SPDM_AUTHORITY_POLICY;

	printf("%s: %s", drive->name, state_name(drive->state));
	if (strcmp(drive->reason, "none") != 0) {
		printf(" (%s)", drive->reason);
		if (*drive->detail)
			printf(": %s", drive->detail);
	}
	if (drive->access != BLK_SPDM_ACCESS_ALLOWED || decided)
		printf("; access %s", access_name(drive->access));
	if (decided)
		printf(" by %s", authority_name(drive->authority));
}

void print_verdict(const struct drive *drive)
{
	print_state(drive);
	putchar('\n');
}

void print_session(const struct drive *drive)
{
	const struct session *session = &drive->session;

	if (!drive->has_session) {
		printf("%s: no session\n", drive->name);
		return;
	}
	printf("%s: session %08x (%s, %s, %s%s, %s layout), key updates: %u\n", drive->name,
	       session->id, session->dhe ?: session->kind, session->aead,
	       session->encrypted ? "encrypted" : "not encrypted",
	       session->mutual ? ", mutual" : "", session->layout, session->key_updates);
}
