/* SPDX-License-Identifier: GPL-2.0 */
/* This folder replaces the kernel's headers, as far as esc.c and bytecursor.h need them. */
#ifndef SHIM_LINUX_TYPES_H
#define SHIM_LINUX_TYPES_H

#include_next <linux/types.h>
#include <stdbool.h>
#include <stddef.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;

#endif /* SHIM_LINUX_TYPES_H */
