/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM spdm

#if !defined(_TRACE_SPDM_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_SPDM_H

#include <linux/tracepoint.h>

#define show_spdm_code(code)						\
	__print_symbolic(code,						\
		{ 0x01, "DIGESTS" },		{ 0x81, "GET_DIGESTS" },	\
		{ 0x02, "CERTIFICATE" },	{ 0x82, "GET_CERTIFICATE" },	\
		{ 0x03, "CHALLENGE_AUTH" },	{ 0x83, "CHALLENGE" },		\
		{ 0x04, "VERSION" },		{ 0x84, "GET_VERSION" },	\
		{ 0x05, "CHUNK_SEND_ACK" },	{ 0x85, "CHUNK_SEND" },		\
		{ 0x06, "CHUNK_RESPONSE" },	{ 0x86, "CHUNK_GET" },		\
		{ 0x60, "MEASUREMENTS" },	{ 0xe0, "GET_MEASUREMENTS" },	\
		{ 0x61, "CAPABILITIES" },	{ 0xe1, "GET_CAPABILITIES" },	\
		{ 0x63, "ALGORITHMS" },		{ 0xe3, "NEGOTIATE_ALGORITHMS" }, \
		{ 0x64, "KEY_EXCHANGE_RSP" },	{ 0xe4, "KEY_EXCHANGE" },	\
		{ 0x65, "FINISH_RSP" },		{ 0xe5, "FINISH" },		\
		{ 0x66, "PSK_EXCHANGE_RSP" },	{ 0xe6, "PSK_EXCHANGE" },	\
		{ 0x67, "PSK_FINISH_RSP" },	{ 0xe7, "PSK_FINISH" },		\
		{ 0x68, "HEARTBEAT_ACK" },	{ 0xe8, "HEARTBEAT" },		\
		{ 0x69, "KEY_UPDATE_ACK" },	{ 0xe9, "KEY_UPDATE" },		\
		{ 0x6a, "ENCAPSULATED_REQUEST" }, { 0xea, "GET_ENCAPSULATED_REQUEST" }, \
		{ 0x6b, "ENCAPSULATED_RESPONSE_ACK" },				\
		{ 0xeb, "DELIVER_ENCAPSULATED_RESPONSE" },			\
		{ 0x6c, "END_SESSION_ACK" },	{ 0xec, "END_SESSION" },	\
		{ 0x7f, "ERROR" },		{ 0xff, "RESPOND_IF_READY" })

/* The header of each message on the wire. Nothing past it is ever traced. */
DECLARE_EVENT_CLASS(spdm_message,
	TP_PROTO(const char *name, const u8 *header),
	TP_ARGS(name, header),
	TP_STRUCT__entry(
		__string(name, name)
		__array(u8, header, 4)
	),
	TP_fast_assign(
		__assign_str(name);
		memcpy(__entry->header, header, 4);
	),
	TP_printk("%s %s version=%02x param1=%02x param2=%02x", __get_str(name),
		  show_spdm_code(__entry->header[1]), __entry->header[0],
		  __entry->header[2], __entry->header[3])
);

DEFINE_EVENT(spdm_message, spdm_request,
	TP_PROTO(const char *name, const u8 *header),
	TP_ARGS(name, header)
);

DEFINE_EVENT(spdm_message, spdm_response,
	TP_PROTO(const char *name, const u8 *header),
	TP_ARGS(name, header)
);

/* Each signature that the requester verifies. */
TRACE_EVENT(spdm_verify,
	TP_PROTO(const char *what, int ret),
	TP_ARGS(what, ret),
	TP_STRUCT__entry(
		__string(what, what)
		__field(int, ret)
	),
	TP_fast_assign(
		__assign_str(what);
		__entry->ret = ret;
	),
	TP_printk("%s ret=%d", __get_str(what), __entry->ret)
);

#endif /* _TRACE_SPDM_H */

#include <trace/define_trace.h>
