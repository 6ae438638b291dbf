// SPDX-License-Identifier: GPL-2.0
/* Decoded dumps as JSON. */
#include "build.h"

static void set_bytes(json_object *object, const char *key, const struct bytes *bytes)
{
	if (bytes->data)
		set_hex(object, key, bytes->data, bytes->size);
}

void set_protocols(json_object *object, const struct bytes *protocols)
{
	json_object *array = set_array(object, "protocols");

	for (size_t i = 0; i < protocols->size; i++)
		append(array, new_hex(&protocols->data[i], 1));
}

void set_protocol_names(json_object *object, const struct bytes *protocols)
{
	json_object *array = set_array(object, "protocol_names");

	for (size_t i = 0; i < protocols->size; i++)
		append(array, new_text(protocol_name(protocols->data[i])));
}

static void add_feature(json_object *object, const struct feature *feature)
{
	json_object *fields;

	set_formatted(object, "code", "%04x", feature->code);
	set_text(object, "feature", feature->name);
	set_number(object, "descriptor_version", feature->version);
	set_number(object, "length", feature->length);
	fields = set_object(object, "fields");
	for_each(field, &feature->fields) {
		if (field->text)
			set_text(fields, field->key, field->text);
		else if (field->is_flag)
			set_flag(fields, field->key, field->value);
		else
			set_number(fields, field->key, field->value);
	}
	set_bytes(object, "data", &feature->data);
}

static void add_level0(json_object *object, const struct level0 *level0)
{
	json_object *features;

	set_number(object, "length", level0->length);
	set_number(object, "revision", level0->revision);
	features = set_array(object, "features");
	for_each(feature, &level0->features)
		add_feature(append_object(features), feature);
}

static void add_certificates(json_object *object, const struct certificate_data *data)
{
	json_object *array;

	set_number(object, "length", data->length);
	set_flag(object, "verified", false);
	array = set_array(object, "certificates");
	for_each(cert, &data->certificates) {
		json_object *item = cert->is_attribute ? new_object() : cert_json(&cert->info);

		set_text(item, "kind", cert->is_attribute ? "attribute" : "public-key");
		if (cert->is_attribute)
			set_hex(item, "sha256", cert->info.sha256, sizeof(cert->info.sha256));
		append(array, item);
	}
}

static void add_cdb(json_object *object, const struct esc_cdb *cdb)
{
	set_bytes(object, "cdb", &cdb->bytes);
	set_formatted(object, "operation_code", "%02x", cdb->opcode);
	if (!cdb->operation)
		return;
	set_text(object, "operation", cdb->operation);
	set_formatted(object, "protocol", "%02x", cdb->protocol);
	set_text(object, "protocol_name", protocol_name(cdb->protocol));
	set_formatted(object, "specific", "%04x", cdb->specific);
	set_flag(object, "inc_512", cdb->inc_512);
	set_number(object, "length", cdb->length);
}

static void add_esc(json_object *object, const struct esc *esc)
{
	json_object *layers;

	set_number(object, "size", esc->size);
	set_text(object, "data_transfer", esc->data_transfer);
	layers = set_array(object, "layers");
	for_each(layer, &esc->layers) {
		json_object *item = append_object(layers);

		set_formatted(item, "type", "%02x", layer->type);
		set_formatted(item, "next_type", "%02x", layer->next_type);
		if (layer->has_postfix)
			set_number(item, "postfix_offset", layer->postfix_offset);
		set_bytes(item, "prefix", &layer->prefix);
		set_bytes(item, "postfix", &layer->postfix);
	}
	if (esc->undecoded.data)
		set_bytes(object, "undecoded", &esc->undecoded);
	else
		add_cdb(set_object(object, "command"), &esc->cdb);
}

static void add_measurements(json_object *object, const struct measurement_dump *dump)
{
	set_flag(object, "verified", false);
	set(object, "measurements", measurements_json(&dump->blocks));
	if (dump->version)
		set_version(object, "version", dump->version);
	if (dump->nonce.data) {
		set_bytes(object, "nonce", &dump->nonce);
		set_number(object, "slot", dump->slot);
	}
}

json_object *decoding_json(const struct decoding *decoding)
{
	json_object *object = new_object();

	set(object, "warnings", new_texts(&decoding->warnings));
	switch (decoding->kind) {
	case DUMP_LEVEL0:
		add_level0(object, &decoding->level0);
		break;
	case DUMP_PROTOCOLS:
		set_protocols(object, &decoding->protocols);
		set_protocol_names(object, &decoding->protocols);
		break;
	case DUMP_CERTIFICATES:
		add_certificates(object, &decoding->certificates);
		break;
	case DUMP_ESC:
		add_esc(object, &decoding->esc);
		break;
	case DUMP_MEASUREMENTS:
		add_measurements(object, &decoding->measurements);
		break;
	}
	return object;
}

void json_print_decoding(const struct decoding *decoding)
{
	print_json(decoding_json(decoding));
}
