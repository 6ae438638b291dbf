// SPDX-License-Identifier: GPL-2.0
#include "pieces.h"

static uint32_t number(struct attributes in, uint16_t type)
{
	return attribute_number(attribute_find(in, type, MNL_TYPE_U32));
}

void pieces_add(struct pieces *pieces, struct attributes in)
{
	const uint32_t index = number(in, BLK_SPDM_A_DRIVE_PART);
	const uint32_t offset = number(in, BLK_SPDM_A_DRIVE_OFFSET);
	const struct nlattr *data = attribute_find(in, BLK_SPDM_A_DRIVE_DATA, MNL_TYPE_BINARY);
	struct bytes *part = index < ARRAY_SIZE(pieces->parts) ? pieces->parts[index] : NULL;

	if (!data || !part)
		return;
	if (offset != part->size || (!offset && pieces->missing))
		pieces->out_of_order = true;
	bytes_append(part, mnl_attr_get_payload(data), mnl_attr_get_payload_len(data));
	pieces->missing = number(in, BLK_SPDM_A_DRIVE_PART_SIZE) - part->size;
}

/* As the attribute "parts" has it */
uint32_t pieces_wanted(const struct pieces *pieces)
{
	uint32_t mask = 0;

	for (size_t i = 0; i < ARRAY_SIZE(pieces->parts); i++)
		mask |= pieces->parts[i] ? 1U << i : 0;
	return mask;
}

bool pieces_are_whole(const struct pieces *pieces)
{
	return !pieces->missing && !pieces->out_of_order;
}
