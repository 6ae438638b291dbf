/* SPDX-License-Identifier: GPL-2.0 */
/* Builds and prints JSON. Only files in a json/ folder include this. */
#ifndef COMMON_JSON_VALUE_H
#define COMMON_JSON_VALUE_H

#include <json-c/json.h>

#include "cert.h"
#include "measurements.h"

/* value.c: an object or array owns the values that it is given. */
json_object *new_object(void);
json_object *new_array(void);
json_object *new_text(const char *text);
json_object *new_hex(const uint8_t *data, size_t size);
json_object *new_texts(const struct texts *texts);
void set(json_object *object, const char *key, json_object *value);
void set_null(json_object *object, const char *key);
void set_text(json_object *object, const char *key, const char *text);
void set_formatted(json_object *object, const char *key, const char *fmt, ...) __printf(3, 4);
void set_number(json_object *object, const char *key, uint64_t number);
void set_flag(json_object *object, const char *key, bool flag);
void set_hex(json_object *object, const char *key, const uint8_t *data, size_t size);
void set_version(json_object *object, const char *key, uint8_t version);
json_object *set_array(json_object *object, const char *key);
json_object *set_object(json_object *object, const char *key);
void append(json_object *array, json_object *value);
json_object *append_object(json_object *array);

/* value.c: these release @value. */
char *json_text(json_object *value);
void print_json(json_object *value);
void print_json_line(json_object *value);

/* shared.c */
json_object *cert_json(const struct cert_info *info);
json_object *chain_json(const struct cert_infos *chain);
json_object *measurement_json(const struct measurement *block);
json_object *measurements_json(const struct measurements *blocks);

#endif /* COMMON_JSON_VALUE_H */
