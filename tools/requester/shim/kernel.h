/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Stands for the kernel's headers, as far as the requester and the binding use them, in a process
 * with one thread. It comes before each of their sources.
 */
#ifndef SHIM_KERNEL_H
#define SHIM_KERNEL_H

#include "language.h"
#include "containers.h"
#include "task.h"
#include "crypto.h"
#include "storage.h"

/* The crypto API has the names of this series. */
#define KERNEL_VERSION(major, minor, patch)	((major) << 16 | (minor) << 8 | (patch))
#define LINUX_VERSION_CODE			KERNEL_VERSION(6, 12, 0)

/* Modules. lib/spdm is the only one here that has an init function. */
#define __init
#define __exit			__attribute__((unused))
#define __ro_after_init
#define __read_mostly
#define module_init(function)	int shim_module_init(void) { return function(); }
#define module_exit(function)
#define symbol_get(symbol)	(&(symbol))
#define symbol_put(symbol)	((void)0)
#define MODULE_DESCRIPTION(text)
#define MODULE_LICENSE(text)
int shim_module_init(void);

/* KUnit */
#define EXPORT_SYMBOL_IF_KUNIT(symbol)
#define VISIBLE_IF_KUNIT	static
#define KUNIT_STATIC_STUB_REDIRECT(...)

/* Tracepoints */
#define TP_PROTO(...)				__VA_ARGS__
#define TRACE_EVENT(name, proto, ...)		static inline void trace_##name(proto) {}
#define DEFINE_EVENT(class, name, proto, ...)	static inline void trace_##name(proto) {}
#define DECLARE_EVENT_CLASS(...)
#define TRACE_DEFINE_ENUM(value)

#endif /* SHIM_KERNEL_H */
