/* SPDX-License-Identifier: GPL-2.0 */
/* The JSON values that are part of more than one verb's output. */
#ifndef JSON_BUILD_H
#define JSON_BUILD_H

#include "json/value.h"
#include "print.h"

/* drive.c */
void add_verdict(json_object *object, const struct drive *drive, const struct drive *verdict);
void add_proof(json_object *object, const struct proof *proof);
json_object *drives_json(const struct drives *drives);

/* decoding.c */
void set_protocols(json_object *object, const struct bytes *protocols);
void set_protocol_names(json_object *object, const struct bytes *protocols);
json_object *decoding_json(const struct decoding *decoding);

#endif /* JSON_BUILD_H */
