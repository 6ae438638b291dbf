// SPDX-License-Identifier: GPL-2.0
/* The requester's tracepoints. They have a file of their own so that every layer can use them. */

#define CREATE_TRACE_POINTS
#include <trace/events/spdm.h>
