/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's dialect of C: types, arithmetic, byte order, error pointers, cleanup and strings. */
#ifndef SHIM_LANGUAGE_H
#define SHIM_LANGUAGE_H

#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <linux/export.h>
#include <linux/types.h>
#include <linux/unaligned.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef __u64 u64;
typedef __s64 s64;

#define U8_MAX		UINT8_MAX
#define U16_MAX		UINT16_MAX
#define U32_MAX		UINT32_MAX
#define SZ_256		256
#define SZ_2K		(2 << 10)
#define SZ_4K		(4 << 10)
#define SZ_32K		(32 << 10)
#define SZ_64K		(64 << 10)
#define SZ_128K		(128 << 10)
#define SZ_1M		(1 << 20)

#define __packed		__attribute__((packed))
#define __printf(at, first)	__attribute__((format(printf, at, first)))
#undef __counted_by
#define __counted_by(member)
#define fallthrough		__attribute__((fallthrough))

#define ARRAY_SIZE(array)		(sizeof(array) / sizeof(*(array)))
#define container_of(inner, type, name)	((type *)((char *)(inner) - offsetof(type, name)))
#define struct_size(head, tail, count)	(sizeof(*(head)) + (count) * sizeof(*(head)->tail))

/* Each use has names of its own, since they nest. */
#define SHIM_JOIN(a, b)		a##b
#define SHIM_NAME(prefix, n)	SHIM_JOIN(prefix, n)
#define SHIM_UNIQUE		SHIM_NAME(shim_unique_, __COUNTER__)
#define SHIM_PICK(a, op, b, x, y) ({ __auto_type x = (a); __auto_type y = (b); x op y ? x : y; })

#define min(a, b)			SHIM_PICK(a, <, b, SHIM_UNIQUE, SHIM_UNIQUE)
#define max(a, b)			SHIM_PICK(a, >, b, SHIM_UNIQUE, SHIM_UNIQUE)
#define min3(a, b, c)			min(a, min(b, c))
#define min_t(type, a, b)		min((type)(a), (type)(b))
#define max_t(type, a, b)		max((type)(a), (type)(b))
#define clamp_t(type, x, low, high)	min_t(type, max_t(type, x, low), high)
#define swap(a, b)			({ __auto_type kept_ = (a); (a) = (b); (b) = kept_; })
#define div_u64(n, by)			((u64)(n) / (by))
#define DIV_ROUND_UP(n, by)		(((n) + (by) - 1) / (by))
#define ALIGN(n, to)			(DIV_ROUND_UP(n, to) * (to))
#define round_up			ALIGN
#define round_down(n, to)		((n) / (to) * (to))

#define BITS_PER_BYTE		CHAR_BIT
#define BITS_PER_LONG		(CHAR_BIT * __SIZEOF_LONG__)
#define BITS_TO_BYTES(bits)	DIV_ROUND_UP(bits, BITS_PER_BYTE)
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define GENMASK(high, low)	((2UL << (high)) - BIT(low))
#define FIELD_GET(mask, value)	(((value) & (mask)) >> __builtin_ctzl(mask))
#define FIELD_PREP(mask, value)	((value) << __builtin_ctzl(mask) & (mask))
#define hweight8(value)		__builtin_popcount((u8)(value))
#define hweight16(value)	__builtin_popcount((u16)(value))
#define __ffs(value)		__builtin_ctzl(value)
#define __fls(value)		(BITS_PER_LONG - 1 - __builtin_clzl(value))
#define fls(value)		((value) ? __fls(value) + 1 : 0)

#define cpu_to_le16	htole16
#define cpu_to_le32	htole32
#define cpu_to_be32	htobe32
#define cpu_to_be64	htobe64
#define le16_to_cpu	le16toh
#define le32_to_cpu	le32toh

#define SHIM_PUT(type, value, to)	memcpy(to, &(type){ value }, sizeof(type))
#define put_unaligned_le16(value, to)	SHIM_PUT(u16, htole16(value), to)
#define put_unaligned_le64(value, to)	SHIM_PUT(u64, htole64(value), to)
#define put_unaligned_be16(value, to)	SHIM_PUT(u16, htobe16(value), to)
#define put_unaligned_be32(value, to)	SHIM_PUT(u32, htobe32(value), to)
#define put_unaligned_be64(value, to)	SHIM_PUT(u64, htobe64(value), to)

#define ERR_PTR(error)		((void *)(long)(error))
#define ERR_CAST(pointer)	((void *)(pointer))
#define PTR_ERR(pointer)	((long)(pointer))

static inline bool IS_ERR(const void *pointer)
{
	return PTR_ERR(pointer) < 0 && PTR_ERR(pointer) > -4096;
}

static inline bool IS_ERR_OR_NULL(const void *pointer)
{
	return !pointer || IS_ERR(pointer);
}

static inline int PTR_ERR_OR_ZERO(const void *pointer)
{
	return IS_ERR(pointer) ? PTR_ERR(pointer) : 0;
}

#define DEFINE_FREE(name, type, statement) \
	static inline void shim_release_##name(void *at) { type _T = *(type *)at; statement; }
#define __free(name)		__attribute__((cleanup(shim_release_##name)))
#define no_free_ptr(pointer)	({ __auto_type kept_ = (pointer); (pointer) = NULL; kept_; })
#define return_ptr(pointer)	return no_free_ptr(pointer)

#define memzero_explicit	explicit_bzero
#define strstarts(text, prefix)	(!strncmp(text, prefix, strlen(prefix)))

/* kernel.c */
const void *memchr_inv(const void *memory, int value, size_t size);
__printf(3, 4) int scnprintf(char *to, size_t size, const char *format, ...);

#endif /* SHIM_LANGUAGE_H */
