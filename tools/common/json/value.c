// SPDX-License-Identifier: GPL-2.0
/* json-c, with its failed allocations handled and its strings made printable. */
#include <stdio.h>
#include <stdlib.h>

#include "value.h"

json_object *new_object(void)
{
	return must(json_object_new_object());
}

json_object *new_array(void)
{
	return must(json_object_new_array());
}

json_object *new_text(const char *text)
{
	char *safe __free = printable(text);

	return must(json_object_new_string(safe));
}

json_object *new_hex(const uint8_t *data, size_t size)
{
	char *hex __free = to_hex(data, size);

	return must(json_object_new_string(hex));
}

json_object *new_texts(const struct texts *texts)
{
	json_object *array = new_array();

	for_each(text, texts)
		append(array, new_text(*text));
	return array;
}

void set(json_object *object, const char *key, json_object *value)
{
	if (json_object_object_add(object, key, must(value)))
		out_of_memory();
}

void set_null(json_object *object, const char *key)
{
	if (json_object_object_add(object, key, NULL))
		out_of_memory();
}

/* The key is left out if @text is NULL. */
void set_text(json_object *object, const char *key, const char *text)
{
	if (text)
		set(object, key, new_text(text));
}

void set_formatted(json_object *object, const char *key, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = vformat(fmt, args);
	va_end(args);
	set_text(object, key, text);
	free(text);
}

void set_number(json_object *object, const char *key, uint64_t number)
{
	set(object, key, json_object_new_uint64(number));
}

void set_flag(json_object *object, const char *key, bool flag)
{
	set(object, key, json_object_new_boolean(flag));
}

void set_hex(json_object *object, const char *key, const uint8_t *data, size_t size)
{
	set(object, key, new_hex(data, size));
}

void set_version(json_object *object, const char *key, uint8_t version)
{
	char *text __free = version_text(version);

	set_text(object, key, text);
}

/* Returns the new, empty member. */
json_object *set_array(json_object *object, const char *key)
{
	json_object *member = new_array();

	set(object, key, member);
	return member;
}

/* Returns the member, which is added if @object does not have it yet. */
json_object *set_object(json_object *object, const char *key)
{
	json_object *member = json_object_object_get(object, key);

	if (!member) {
		member = new_object();
		set(object, key, member);
	}
	return member;
}

void append(json_object *array, json_object *value)
{
	if (json_object_array_add(array, must(value)))
		out_of_memory();
}

/* Returns the new, empty item. */
json_object *append_object(json_object *array)
{
	json_object *item = new_object();

	append(array, item);
	return item;
}

static char *serialize(json_object *value, int flags)
{
	const char *text =
		json_object_to_json_string_ext(value, flags | JSON_C_TO_STRING_NOSLASHESCAPE);
	char *copy = format("%s\n", (char *)must((void *)text));

	json_object_put(value);
	return copy;
}

/* Indented, and with a final line feed. The caller frees it. */
char *json_text(json_object *value)
{
	/* json-c would spread an empty array over two lines. */
	if (json_object_is_type(value, json_type_array) && !json_object_array_length(value))
		return serialize(value, JSON_C_TO_STRING_PLAIN);
	return serialize(value, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED);
}

void print_json(json_object *value)
{
	char *text __free = json_text(value);

	fputs(text, stdout);
}

void print_json_line(json_object *value)
{
	char *text __free = serialize(value, JSON_C_TO_STRING_PLAIN);

	fputs(text, stdout);
}
