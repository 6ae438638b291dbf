/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The former name of <linux/spdm_requester.h>, for code that still includes it.
 *
 * Linux's own SPDM library claims this name, so the file is installed only in a
 * kernel that has no <linux/spdm.h>. New code includes the header below.
 */
#include <linux/spdm_requester.h>
