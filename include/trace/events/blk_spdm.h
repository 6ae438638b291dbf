/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM blk_spdm

#if !defined(_TRACE_BLK_SPDM_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_BLK_SPDM_H

#include <linux/secproto.h>
#include <linux/tracepoint.h>

/* Each IF-SEND and IF-RECV, once it has ended. Its data is never traced. */
TRACE_EVENT(blk_spdm_command,
	TP_PROTO(const char *name, const struct secproto_cmd *cmd, enum secproto_status status),
	TP_ARGS(name, cmd, status),
	TP_STRUCT__entry(
		__string(name, name)
		__string(status, secproto_status_name(status))
		__field(u32, len)
		__field(u16, specific)
		__field(u8, protocol)
		__field(bool, send)
		__field(bool, inc_512)
	),
	TP_fast_assign(
		__assign_str(name);
		__assign_str(status);
		__entry->len = cmd->len;
		__entry->specific = cmd->specific;
		__entry->protocol = cmd->protocol;
		__entry->send = cmd->send;
		__entry->inc_512 = cmd->inc_512;
	),
	TP_printk("%s %s protocol=%02x specific=%04x len=%u inc_512=%d status=%s",
		  __get_str(name), __entry->send ? "IF-SEND" : "IF-RECV", __entry->protocol,
		  __entry->specific, __entry->len, __entry->inc_512, __get_str(status))
);

TRACE_EVENT(blk_spdm_verdict,
	TP_PROTO(const char *name, const char *state, const char *reason, u64 duration_us),
	TP_ARGS(name, state, reason, duration_us),
	TP_STRUCT__entry(
		__string(name, name)
		__string(state, state)
		__string(reason, reason)
		__field(u64, duration_us)
	),
	TP_fast_assign(
		__assign_str(name);
		__assign_str(state);
		__assign_str(reason);
		__entry->duration_us = duration_us;
	),
	TP_printk("%s state=%s reason=%s duration_us=%llu", __get_str(name), __get_str(state),
		  __get_str(reason), __entry->duration_us)
);

#endif /* _TRACE_BLK_SPDM_H */

#include <trace/define_trace.h>
