/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a release's callers/ say what code that was written against it relies on. Each is an error at
 * compile time if it no longer holds. This file includes nothing, so each header must stand alone.
 */
#ifndef _COMPAT_RELEASED_H
#define _COMPAT_RELEASED_H

#define HAS_TYPE(expr, type) \
	_Static_assert(__builtin_types_compatible_p(__typeof__(expr), type), #expr " is " #type)

/* The module also keeps the symbol's address, so it loads only if the symbol is exported to it. */
#define VARIABLE(type, name) \
	HAS_TYPE(name, type); \
	static const void *const address_of_##name __used = &(name)

#define FUNCTION(result, name, ...)	VARIABLE(result (__VA_ARGS__), name)
#define MEMBER(tag, name, type)		HAS_TYPE(((struct tag *)0)->name, type)
#define CONSTANT(name, value)		_Static_assert((name) == (value), #name " is " #value)

/* These names are declared. Modules are compiled for each kernel, so their numbers may change. */
#define ENUMERATORS(tag, ...) \
	_Static_assert(sizeof((enum tag[]){ __VA_ARGS__ }), "enum " #tag)

#endif
