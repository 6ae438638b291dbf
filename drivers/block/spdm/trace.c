// SPDX-License-Identifier: GPL-2.0
/* The tracepoints, which any layer may use. */

#define CREATE_TRACE_POINTS
#include <trace/events/blk_spdm.h>
