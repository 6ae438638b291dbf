// SPDX-License-Identifier: GPL-2.0
/* The doctor's findings as JSON. */
#include "../doctor/doctor.h"
#include "build.h"

void json_print_findings(const struct findings *findings)
{
	json_object *array = new_array();

	for_each(finding, findings) {
		json_object *object = append_object(array);

		set_text(object, "check", finding->check);
		set_text(object, "kind", finding->kind);
		set_text(object, "severity", severity_name(finding->severity));
		set_text(object, "subject", finding->subject);
		set_text(object, "text", finding->text);
		if (finding->command)
			set_text(object, "command", finding->command);
		else
			set_null(object, "command");
	}
	print_json(array);
}
