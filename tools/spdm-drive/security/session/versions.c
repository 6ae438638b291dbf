// SPDX-License-Identifier: GPL-2.0
/* The opaque data of a handshake, in which the two sides choose a version of DSP0277. */
#include "../drive.h"

/* Below SPDM 1.2 the table of elements starts with SpecID and OpaqueVersion. */
#define SPEC_ID		0x444d5446
#define OPAQUE_VERSION	1
#define PREFIX_SIZE	5

#define REGISTRY_DMTF	0
#define SM_DATA_VERSION	1
#define UNKNOWN_MINOR	0xf

enum sm_data_id { SM_SELECTION, SM_SUPPORTED };

/* Adds the minor numbers in a supported version list to @minors.  Fails if it is cut short. */
static bool read_element(const uint8_t *data, size_t len, unsigned int *minors)
{
	if (len < 2 || data[0] != SM_DATA_VERSION || data[1] != SM_SUPPORTED)
		return true;
	if (len < 3 || len < 3 + 2U * data[2])
		return false;
	for (size_t i = 0; i < data[2]; i++) {
		uint8_t version = le_read(data + 3 + 2 * i, 2) >> 8;

		if (version >> 4 == 1)
			*minors |= 1U << (version & 0xf);
	}
	return true;
}

static const char *read_table(const struct exchange *x, const uint8_t *opaque, size_t len,
			      unsigned int *minors)
{
	bool prefixed = x->state->version < SPDM_12;
	size_t at = prefixed ? 8 : 4;

	if (len < at || len > MAX_OPAQUE_SIZE)
		return "a handshake's opaque data is too short or too long";
	if (prefixed && (le_read(opaque, 4) != SPEC_ID || opaque[4] != OPAQUE_VERSION))
		return "a handshake's opaque data is not DMTF's";

	for (unsigned int count = opaque[prefixed ? PREFIX_SIZE : 0]; count; count--) {
		const uint8_t *element = opaque + at;
		size_t head, size;

		if (at + 4 > len || at + 4 + element[1] > len)
			return "an opaque element lies past OpaqueDataLength";
		head = 4 + element[1];		/* VendorLen */
		size = le_read(element + head - 2, 2);
		at += (head + size + 3) / 4 * 4;
		if (at > len)
			return "an opaque element lies past OpaqueDataLength";
		if (element[0] == REGISTRY_DMTF && !read_element(element + head, size, minors))
			return "the list of secured message versions is cut short";
	}
	if (at != len)
		return "bytes follow the last opaque element";
	return *minors ? NULL : "a handshake offers no secured message version";
}

static void put_selection(struct bytes *out, const struct exchange *x, unsigned int minor)
{
	if (x->state->version < SPDM_12) {
		bytes_put_le(out, SPEC_ID, 4);
		bytes_put_u8(out, OPAQUE_VERSION);
	}
	bytes_put_u8(out, 1);		/* TotalElements */
	put_reserved(out, x->sec, -out->len % 4);
	bytes_put_u8(out, REGISTRY_DMTF);
	bytes_put_u8(out, 0);		/* VendorLen */
	bytes_put_le(out, 4, 2);
	bytes_put_u8(out, SM_DATA_VERSION);
	bytes_put_u8(out, SM_SELECTION);
	bytes_put_le(out, (0x10 | minor) << 8, 2);
}

/* Puts the response's opaque data in @answer, which is empty, or refuses the request. */
bool versions_choose(struct exchange *x, const uint8_t *opaque, size_t len, struct bytes *answer)
{
	unsigned int minors = 0, minor = 0;
	const char *violation;

	/* Without the general format there is no way to name a version. */
	if (!len && x->state->version >= SPDM_12 && !x->state->general_opaque_format)
		return true;
	violation = read_table(x, opaque, len, &minors);
	if (violation)
		return refuse(x, ERROR_INVALID_REQUEST, violation);
	minors &= x->sec->options.secured_versions;
	if (!minors) {
		answer_error(x, ERROR_INVALID_REQUEST);
		return false;
	}
	while (minors >>= 1)
		minor++;
	if (fault_fires(x->sec, FAULT_UNOFFERED_SECURED_VERSION))
		minor = UNKNOWN_MINOR;
	put_selection(answer, x, minor);
	return true;
}
