// SPDX-License-Identifier: GPL-2.0
/* The result of a security command as JSON. */
#include "build.h"

void json_print_command(const struct command_result *result, const struct bytes *data)
{
	const struct vendor_status *vendor = &result->vendor_status;
	json_object *object = new_object();

	set_text(object, "name", result->name);
	set_text(object, "status", result->status);
	set_text(object, "detail", result->detail);
	set_flag(object, "tunnelled", result->tunnelled);
	if (result->has_vendor_status) {
		json_object *status = set_object(object, "vendor_status");

		set_number(status, "id", vendor->id);
		set_hex(status, "vendor_id", vendor->vendor_id.data, vendor->vendor_id.size);
		set_hex(status, "data", vendor->data.data, vendor->data.size);
	}
	set_hex(object, "data", data->data, data->size);
	print_json(object);
}
