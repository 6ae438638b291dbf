/* SPDX-License-Identifier: GPL-2.0 */
/* What the fuzzers need of the C library, beyond what the tools' requester does. */
#ifndef _SHIM_LIBC_H
#define _SHIM_LIBC_H

#include "../../../tools/requester/libc/libc.h"

/* process.c */
size_t libc_size_of(const void *memory);
void libc_must_read(const void *memory, size_t size);
void libc_must_write(void *memory, size_t size);
void libc_vprint(const char *format, va_list args);
const char *libc_getenv(const char *name);
void *libc_read_file(const char *path, size_t *size);
void libc_write_file(const char *folder, const char *name, const void *data, size_t size);
void libc_try(void (*function)(void *arg), void *arg);
void __noreturn libc_throw(void);

#endif /* _SHIM_LIBC_H */
