/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The base of spdmctl and spdm-policyd: errors, strings and lists.
 *
 * Data is a typed struct from where it is read to where it is printed. json-c is used only in the
 * folders named json/. Text from a drive or a file goes through printable() as it enters a struct.
 *
 * A function that can fail returns a struct error, or NULL on success, and only a program's main.c
 * exits. An output struct starts zeroed, and the caller frees it after a failure too.
 */
#ifndef COMMON_H
#define COMMON_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define __printf(at, first)	__attribute__((format(printf, at, first)))
#define __noreturn		__attribute__((noreturn))
#define __must_check		__attribute__((warn_unused_result))
/* Calls @release with the variable's address when that goes out of scope. */
#define __cleanup(release)	__attribute__((cleanup(release)))
#define __free			__cleanup(free_pointer)

#define VERSION			"0.1"
#define RULES_HEADER		"spdm-rules"
#define RULES_FORMAT		1
#define SYSFS_CLASS		"/sys/class/blk_spdm"
#define ADVICE_LOAD_MODULE	"load the module with 'modprobe blk_spdm'"

/* Exit statuses */
enum status {
	STATUS_YES,
	STATUS_UNTRUSTED,
	STATUS_ERROR,
};

/* Each main.c defines these. A failed allocation is the one error that is not returned. */
extern const char program_name[];
void out_of_memory(void) __noreturn;

/* memory.c */
struct bytes {
	uint8_t *data;
	size_t size;
};

/* The members of a growable array. */
#define LIST_OF(type)	type *items; size_t count

#define for_each(item, list)							\
	for (typeof(*(list)->items) *(item) = (list)->items;			\
	     (item) && (item) < (list)->items + (list)->count; (item)++)

/* Appends a zeroed item, and returns its address. Earlier items may move. */
#define list_add(list)								\
	((list)->items = list_grow((list)->items, (list)->count, sizeof(*(list)->items)), \
	 &(list)->items[(list)->count++])

void *must(void *allocation) __attribute__((returns_nonnull));
void free_pointer(void *address);
void *list_grow(void *items, size_t count, size_t size) __attribute__((returns_nonnull));
void bytes_append(struct bytes *bytes, const void *data, size_t size);
struct bytes bytes_copy(const void *data, size_t size);
bool bytes_equal(const struct bytes *one, const struct bytes *other);
void bytes_free(struct bytes *bytes);

/* text.c: the caller frees every string that is returned. */
struct texts {
	LIST_OF(char *);
};

char *vformat(const char *fmt, va_list args) __printf(1, 0);
char *format(const char *fmt, ...) __printf(1, 2);
char *printable(const char *text);
char *quoted(const char *text);
char *to_hex(const uint8_t *data, size_t size);
char *version_text(uint8_t version);
void texts_add(struct texts *texts, char *text);
bool texts_contain(const struct texts *texts, const char *text);
char *texts_join(const struct texts *texts);
void texts_free(struct texts *texts);

/* error.c */
struct error {
	enum status status;	/* STATUS_UNTRUSTED if a check has failed, else STATUS_ERROR */
	int number;		/* the errno of a request to the kernel, else 0 */
	char *text;		/* for people */
};

__must_check struct error *failure(const char *fmt, ...) __printf(1, 2);
__must_check struct error *untrusted(const char *fmt, ...) __printf(1, 2);
__must_check struct error *error_prefix(struct error *error, const char *fmt, ...) __printf(2, 3);
int error_number(const struct error *error);
bool is_untrusted(const struct error *error);
void error_free(struct error *error);
__must_check struct error *error_ignore(struct error *error, int number);

/* output.c */
extern void (*complaint_sink)(const char *line);	/* replaces standard error */

void complain(const char *fmt, ...) __printf(1, 2);
enum status report(struct error *error);
__must_check struct error *flush_output(void);

#endif /* COMMON_H */
