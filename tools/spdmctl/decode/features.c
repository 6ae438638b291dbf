// SPDX-License-Identifier: GPL-2.0
/*
 * The feature descriptors of Level 0 Discovery. That of SIIS is from its Tables 2 to 4, and the
 * others are from the security subsystem classes and feature sets that they are named after.
 */
#include "decode.h"

#define SIIS_NEWEST	0x0b

/* A list of fields ends with a row of zeros. */
struct field {
	const char *key;
	uint8_t offset;		/* from the feature code, as in the standards' tables */
	uint8_t size;
	uint8_t mask;		/* the bits of a field that is less than a byte */
	bool is_flag;
	char *(*to_text)(uint64_t value);	/* NULL for a number or a flag */
};

static char *as_comid(uint64_t value)
{
	return format("0x%04x", (unsigned int)value);
}

static char *as_siis_version(uint64_t value)
{
	if (value > SIIS_NEWEST)
		return format("reserved");
	return format("1.%02u", (unsigned int)value);
}

static char *as_zone_behavior(uint64_t value)
{
	return format("%s", value ? "resets-write-pointers" : "keeps-write-pointers");
}

/* Whether a reservation on one namespace or LUN can stop the TPer's work on others. */
static char *as_usage_scope(uint64_t value)
{
	static const char *const scopes[] = { "not-indicated", "not-used", "used", "reserved" };

	return format("%s", scopes[value]);
}

#define FLAG(key, offset, bit)		{ key, offset, 1, 1 << (bit), true, NULL }
#define NUMBER(key, offset, size)	{ key, offset, size, 0, false, NULL }
#define NUMBER_BITS(key, offset, mask)	{ key, offset, 1, mask, false, NULL }

#define COMIDS		{ "base_comid", 4, 2, 0, false, as_comid }, NUMBER("number_of_comids", 6, 2)
#define RANGE_CROSSING	NUMBER_BITS("range_crossing_behavior", 8, 0x01)
#define SID_PIN		NUMBER("initial_sid_pin_indicator", 13, 1), \
			NUMBER("sid_pin_upon_revert", 14, 1)

static const struct field tper[] = {
	FLAG("sync_supported", 4, 0),
	FLAG("async_supported", 4, 1),
	FLAG("ack_nak_supported", 4, 2),
	FLAG("buffer_management_supported", 4, 3),
	FLAG("streaming_supported", 4, 4),
	FLAG("comid_management_supported", 4, 6),
	{}
};

static const struct field locking[] = {
	FLAG("locking_supported", 4, 0),
	FLAG("locking_enabled", 4, 1),
	FLAG("locked", 4, 2),
	FLAG("media_encryption", 4, 3),
	FLAG("mbr_enabled", 4, 4),
	FLAG("mbr_done", 4, 5),
	FLAG("mbr_shadowing_not_supported", 4, 6),
	FLAG("hardware_reset_supported", 4, 7),
	{}
};

static const struct field geometry[] = {
	FLAG("align", 4, 0),
	NUMBER("logical_block_size", 12, 4),
	NUMBER("alignment_granularity", 16, 8),
	NUMBER("lowest_aligned_lba", 24, 8),
	{}
};

static const struct field siis[] = {
	NUMBER("siis_revision_number", 4, 1),
	{ "siis_version", 4, 1, 0, false, as_siis_version },
	{ "key_change_zone_behavior", 5, 1, 0x01, false, as_zone_behavior },
	{ "identifier_usage_scope", 5, 1, 0x06, false, as_usage_scope },
	{}
};

static const struct field enterprise[] = { COMIDS, RANGE_CROSSING, {} };
static const struct field opal_1[] = { COMIDS, {} };
static const struct field pyrite[] = { COMIDS, SID_PIN, {} };

static const struct field opal_2[] = {
	NUMBER_BITS("ssc_minor_version", 2, 0x0f),
	COMIDS,
	RANGE_CROSSING,
	NUMBER("locking_admin_authorities", 9, 2),
	NUMBER("locking_user_authorities", 11, 2),
	SID_PIN,
	{}
};

static const struct field single_user[] = {
	NUMBER("number_of_locking_objects", 4, 4),
	FLAG("any", 8, 0),
	FLAG("all", 8, 1),
	FLAG("policy", 8, 2),
	{}
};

static const struct field datastore[] = {
	NUMBER("maximum_number_of_tables", 6, 2),
	NUMBER("maximum_total_size", 8, 4),
	NUMBER("table_size_alignment", 12, 4),
	{}
};

static const struct field block_sid[] = {
	FLAG("sid_value_state", 4, 0),
	FLAG("sid_authentication_blocked", 4, 1),
	FLAG("locking_sp_freeze_supported", 4, 2),
	FLAG("locking_sp_frozen", 4, 3),
	FLAG("hardware_reset", 5, 0),
	{}
};

static const struct field namespace_locking[] = {
	FLAG("range_c", 4, 7),
	FLAG("range_p", 4, 6),
	FLAG("sum_c", 4, 5),
	NUMBER("maximum_key_count", 8, 4),
	NUMBER("unused_key_count", 12, 4),
	NUMBER("maximum_ranges_per_namespace", 16, 4),
	{}
};

static const struct field data_removal[] = {
	FLAG("operation_processing", 5, 0),
	FLAG("operation_interrupted", 5, 1),
	FLAG("overwrite_data_erase", 6, 0),
	FLAG("block_erase", 6, 1),
	FLAG("cryptographic_erase", 6, 2),
	FLAG("vendor_specific_erase", 6, 5),
	{}
};

static const struct field shadow_mbr[] = { FLAG("ans_c", 4, 0), {} };

static const struct feature_layout {
	uint16_t code;
	const char *name;
	const struct field *fields;
} features[] = {
	{ 0x0001, "TPer", tper },
	{ 0x0002, "Locking", locking },
	{ 0x0003, "Geometry Reporting", geometry },
	{ 0x0004, "Secure Messaging", NULL },
	{ 0x0005, "SIIS", siis },
	{ 0x0100, "Enterprise SSC", enterprise },
	{ 0x0200, "Opal SSC V1", opal_1 },
	{ 0x0201, "Single User Mode", single_user },
	{ 0x0202, "DataStore Table", datastore },
	{ 0x0203, "Opal SSC V2", opal_2 },
	{ 0x0301, "Opalite SSC", pyrite },
	{ 0x0302, "Pyrite SSC V1", pyrite },
	{ 0x0303, "Pyrite SSC V2", pyrite },
	{ 0x0304, "Ruby SSC", opal_2 + 1 },	/* it has no minor version */
	{ 0x0401, "Locking LBA Ranges Control", NULL },
	{ 0x0402, "Block SID Authentication", block_sid },
	{ 0x0403, "Configurable Namespace Locking", namespace_locking },
	{ 0x0404, "Supported Data Removal Mechanism", data_removal },
	{ 0x0405, "Namespace Geometry Reporting", geometry },
	{ 0x0407, "Shadow MBR for Multiple Namespaces", shadow_mbr },
};

static const struct feature_layout *feature_with(uint16_t code)
{
	static const struct feature_layout unknown = { .name = "unknown" };

	for (size_t i = 0; i < ARRAY_SIZE(features); i++) {
		if (features[i].code == code)
			return &features[i];
	}
	return &unknown;
}

/*
 * @descriptor is as much of it as the dump has, from the feature code on. A field that the dump
 * lacks is left out, but one that the descriptor's own length leaves no room for is an error.
 */
struct error *feature_parse(uint16_t code, struct bytecursor descriptor, struct feature *feature)
{
	const struct feature_layout *kind = feature_with(code);
	struct bytecursor body = descriptor;

	cursor_take(&body, 2);
	feature->code = code;
	feature->name = kind->name;
	feature->version = cursor_u8(&body) >> 4;
	feature->length = cursor_u8(&body);
	feature->data = cursor_copy(body);

	for (const struct field *field = kind->fields; field && field->key; field++) {
		struct bytecursor at = descriptor;
		uint64_t value;

		if (field->offset + field->size > FEATURE_HEADER + feature->length)
			return failure("feature %04xh (%s): Length %u leaves no room for %s", code,
				       kind->name, feature->length, field->key);
		cursor_take(&at, field->offset);
		value = cursor_be(&at, field->size);
		if (field->mask)
			value = (value & field->mask) >> __builtin_ctz(field->mask);
		if (at.overrun)
			continue;
		*list_add(&feature->fields) = (struct feature_field){
			.key = field->key,
			.value = value,
			.is_flag = field->is_flag,
			.text = field->to_text ? field->to_text(value) : NULL,
		};
	}
	return NULL;
}
