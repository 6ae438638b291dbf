/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reference measurements, in the format that Documentation/block/spdm/evidence.rst gives.
 *
 * A reference is an array with one object for each accepted firmware. Measurements are an array of
 * objects with "index", "type", "format" and "value", as measurements_of() returns.
 */
#ifndef REFERENCE_H
#define REFERENCE_H

#include "common.h"

/* These die on bad input. @where is the "FILE:LINE" of the message. */
json_object *reference_load(const char *path);
json_object *reference_new(const char *name);
void reference_add_line(json_object *reference, const char *where, const char *line);

json_object *reference_compare(json_object *reference, json_object *measurements);
char *reference_text(const char *name, json_object *measurements);

#endif /* REFERENCE_H */
