// SPDX-License-Identifier: GPL-2.0
/*
 * reply short|absent|state N: gives drive_from_message() a reply that today's kernel would not
 * send: with attribute N too short or left out, or with the state N. Prints what is returned.
 */
#include <stdio.h>
#include <string.h>

#include "drive.h"
#include "helper.h"

const char program_name[] = "reply";

static const struct attribute {
	uint16_t type;
	size_t size;	/* of a number, or 0 for a string */
} attributes[] = {
	{ BLK_SPDM_A_DRIVE_NAME, 0 },		{ BLK_SPDM_A_DRIVE_TRANSPORT, 0 },
	{ BLK_SPDM_A_DRIVE_MODEL, 0 },		{ BLK_SPDM_A_DRIVE_SERIAL, 0 },
	{ BLK_SPDM_A_DRIVE_STATE, 4 },		{ BLK_SPDM_A_DRIVE_REASON, 0 },
	{ BLK_SPDM_A_DRIVE_DETAIL, 0 },		{ BLK_SPDM_A_DRIVE_ACCESS, 4 },
	{ BLK_SPDM_A_DRIVE_AUTHORITY, 4 },	{ BLK_SPDM_A_DRIVE_POLICY, 0 },
	{ BLK_SPDM_A_DRIVE_TRIGGER, 0 },	{ BLK_SPDM_A_DRIVE_GENERATION, 8 },
	{ BLK_SPDM_A_DRIVE_ATTESTATIONS, 8 },
};

static void put_attributes(struct nlmsghdr *message, const char *change, uint32_t number)
{
	static const char text[] = "text";
	static const uint64_t zero;

	for (const struct attribute *at = attributes; at < attributes + ARRAY_SIZE(attributes);
	     at++) {
		const size_t cut = at->type == number && !strcmp(change, "short");

		if (at->type == number && !strcmp(change, "absent"))
			continue;
		if (at->type == BLK_SPDM_A_DRIVE_STATE && !strcmp(change, "state"))
			mnl_attr_put_u32(message, at->type, number);
		else if (at->size)
			mnl_attr_put(message, at->type, at->size - cut, &zero);
		else
			mnl_attr_put(message, at->type, sizeof(text) - cut, text);
	}
}

int main(int argc, char **argv)
{
	static struct nlmsghdr room[64];
	struct nlmsghdr *message = mnl_nlmsg_put_header(room);
	struct drive drive __cleanup(drive_free) = {};
	struct error *error;

	if (argc != 3)
		die("usage: %s short|absent|state N", program_name);
	mnl_nlmsg_put_extra_header(message, GENL_HDRLEN);
	put_attributes(message, argv[1], number_or_die("N", argv[2], 0, UINT32_MAX));

	error = drive_from_message(message, &drive);
	if (error)
		printf("error: %s\n", error->text);
	else
		printf("%s is %s\n", drive.name, state_name(drive.state));
	error_free(error);
	return report(flush_output());
}
