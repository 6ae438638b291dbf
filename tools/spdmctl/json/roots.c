// SPDX-License-Identifier: GPL-2.0
/* The trusted roots as JSON. */
#include "build.h"

static json_object *roots_json(const struct root_keys *roots)
{
	json_object *array = new_array();

	for_each(root, roots) {
		json_object *object = append_object(array);

		set_number(object, "id", root->id);
		set_text(object, "description", root->description);
		set_text(object, "result", root->result);
	}
	return array;
}

void json_print_roots(const struct root_keys *roots)
{
	print_json(roots_json(roots));
}

void json_print_root_change(const struct root_keys *roots, const struct drives *drives)
{
	json_object *object = new_object();

	set(object, "roots", roots_json(roots));
	set(object, "drives", drives_json(drives));
	print_json(object);
}
