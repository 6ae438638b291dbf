// SPDX-License-Identifier: GPL-2.0
/* Certificates and measurements as JSON, which both programs print. */
#include "value.h"

json_object *cert_json(const struct cert_info *info)
{
	json_object *object = new_object();

	set_text(object, "subject", info->subject);
	set_text(object, "issuer", info->issuer);
	set_text(object, "not_before", info->not_before);
	set_text(object, "not_after", info->not_after);
	set_text(object, "validity", validity_name(info->validity));
	set_hex(object, "sha256", info->sha256, sizeof(info->sha256));
	return object;
}

json_object *chain_json(const struct cert_infos *chain)
{
	json_object *array = new_array();

	for_each(info, chain)
		append(array, cert_json(info));
	return array;
}

json_object *measurement_json(const struct measurement *block)
{
	json_object *object = new_object();

	set_number(object, "index", block->index);
	set_text(object, "type", measurement_type_name(block));
	set_text(object, "format", measurement_format_name(block));
	set_hex(object, "value", block->value.data, block->value.size);
	return object;
}

json_object *measurements_json(const struct measurements *blocks)
{
	json_object *array = new_array();

	for_each(block, blocks)
		append(array, measurement_json(block));
	return array;
}
