/* SPDX-License-Identifier: GPL-2.0 */
/* Reference measurements, in the format that tools/spdmctl/evidence.rst gives. */
#ifndef REFERENCE_H
#define REFERENCE_H

#include "file.h"
#include "measurements.h"

struct reference_entry {
	struct measurement block;
	bool any;		/* any value is accepted, and @block has only its index */
};

struct firmware {
	char *name;
	char *where;		/* "FILE:LINE"; NULL if it has no line "firmware" */
	struct { LIST_OF(struct reference_entry); } entries;
	bool others;		/* measurements that are not listed are accepted */
};

/* Evidence must match one of these in full. */
struct reference {
	LIST_OF(struct firmware);
};

/* reference.c */
extern const struct file_kind reference_file;

void reference_add_firmware(struct reference *reference, const char *name);
__must_check struct error *reference_add_line(struct reference *reference, const char *where,
					      const char *line);
__must_check struct error *reference_from_bytes(const char *path, const struct bytes *content,
						struct reference *reference);
__must_check struct error *reference_load(const char *path, struct reference *reference);
void reference_free(struct reference *reference);
char *reference_text(const char *name, const struct measurements *measurements);

/* compare.c: a comparison points into the reference and the measurements. */
struct difference {
	uint8_t index;
	const char *problem;			/* missing, unlisted, type, format or value */
	char *text;				/* for people */
	const struct measurement *expected;	/* either may be NULL */
	const struct measurement *actual;
};

struct comparison {
	const struct firmware *firmware;	/* that matches, or else the nearest */
	struct { LIST_OF(struct difference); } differences;
};

bool reference_compare(const struct reference *reference, const struct measurements *measurements,
		       bool partial, struct comparison *comparison);
void comparison_free(struct comparison *comparison);

#endif /* REFERENCE_H */
