/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Exchanges as text, from a file or from a table in a test. Each line is a
 * label and a value:
 *
 *	> hex		a request		< hex		its response
 *	>> hex		a secured record	<< hex		the record in reply
 *	name: value	anything else, such as a secret or the root's file name
 */
#ifndef _SPDM_TESTS_RECORDING_H
#define _SPDM_TESTS_RECORDING_H

#include "hex.h"

/**
 * struct recording_line - one line
 * @label: without its colon
 * @text: the value as it is written
 * @bytes: the message, on a line that holds one
 * @prefix: the line ends in "...", and stands for any message that begins so
 */
struct recording_line {
	const char *label;
	const char *text;
	struct blob bytes;
	bool prefix;
};

/* @folder is NULL unless it came from a file. */
struct recording {
	struct kunit *test;
	const char *folder;
	struct recording_line *lines;
	unsigned int nr_lines;
};

/* A recording is FOLDER/transcripts/NAME.txt, and its root is in FOLDER/roots. */
struct recording_file {
	const char *folder;
	const char *name;
	u8 holds;
};

/* These yield each &struct recording_file that holds an attestation, or a session. */
const void *recording_gen_params(const void *prev, char *desc);
const void *recording_gen_sessions(const void *prev, char *desc);

char *vector_read_text(struct kunit *test, const char *path);
struct recording *recording_parse(struct kunit *test, const char *text);
struct recording *recording_load(struct kunit *test, const struct recording_file *file);
const struct recording_line *recording_find(const struct recording *rec, const char *label);
struct blob recording_value(const struct recording *rec, const char *label);
struct blob recording_root(const struct recording *rec);

static inline bool line_is(const struct recording_line *line, const char *label)
{
	return !strcmp(line->label, label);
}

static inline bool line_is_message(const struct recording_line *line)
{
	return line->label[0] == '>' || line->label[0] == '<';
}

#endif /* _SPDM_TESTS_RECORDING_H */
