/* SPDX-License-Identifier: GPL-2.0 */
/* The standards' numbers.  The drive has its own copy, so that it can disagree with the kernel. */
#ifndef SECURITY_WIRE_H
#define SECURITY_WIRE_H

#define PROTOCOL_INFORMATION	0x00
#define PROTOCOL_TCG_06		0x06
#define PROTOCOL_SPDM		0xe8
#define PROTOCOL_TRUSTEDFLASH	0xed

/* DSP0286 Table 2 */
enum operation { OP_DISCOVERY = 1, OP_PENDING_INFO = 2, OP_MESSAGE = 5, OP_SECURED_MESSAGE = 6 };

/* SP Specific, for connection 0 */
#define SPECIFIC_FOR(operation)	((operation) << 2)

static inline unsigned int operation_of(unsigned int specific)
{
	return (specific & 0xff) >> 2;
}

enum spdm_version { SPDM_10 = 0x10, SPDM_11, SPDM_12, SPDM_13, SPDM_14 };

/* The offsets in every message's header */
enum { AT_VERSION, AT_CODE, AT_PARAM1, AT_PARAM2, HEADER_SIZE };

/* A response's code is its request's without this bit. */
#define REQUEST_BIT	0x80

enum spdm_code {
	SPDM_ERROR		= 0x7f,
	GET_DIGESTS		= 0x81,
	GET_CERTIFICATE		= 0x82,
	CHALLENGE		= 0x83,
	GET_VERSION		= 0x84,
	CHUNK_SEND		= 0x85,
	CHUNK_GET		= 0x86,
	GET_MEASUREMENTS	= 0xe0,
	GET_CAPABILITIES	= 0xe1,
	NEGOTIATE_ALGORITHMS	= 0xe3,
	KEY_EXCHANGE		= 0xe4,
	FINISH			= 0xe5,
	PSK_EXCHANGE		= 0xe6,
	PSK_FINISH		= 0xe7,
	HEARTBEAT		= 0xe8,
	KEY_UPDATE		= 0xe9,
	GET_ENCAPSULATED	= 0xea,
	DELIVER_ENCAPSULATED	= 0xeb,
	END_SESSION		= 0xec,
	GET_KEY_PAIR_INFO	= 0xfc,
	RESPOND_IF_READY	= 0xff,
};

enum spdm_error {
	ERROR_INVALID_REQUEST		= 0x01,
	ERROR_BUSY			= 0x03,
	ERROR_UNEXPECTED_REQUEST	= 0x04,
	ERROR_UNSPECIFIED		= 0x05,
	ERROR_DECRYPT_ERROR		= 0x06,
	ERROR_UNSUPPORTED_REQUEST	= 0x07,
	ERROR_INVALID_RESPONSE_CODE	= 0x09,
	ERROR_SESSION_LIMIT_EXCEEDED	= 0x0a,
	ERROR_SESSION_REQUIRED		= 0x0b,
	ERROR_RESPONSE_TOO_LARGE	= 0x0d,
	ERROR_REQUEST_TOO_LARGE		= 0x0e,
	ERROR_LARGE_RESPONSE		= 0x0f,
	ERROR_INVALID_POLICY		= 0x11,
	ERROR_DATA_TOO_LARGE		= 0x12,
	ERROR_VERSION_MISMATCH		= 0x41,
	ERROR_RESPONSE_NOT_READY	= 0x42,
	ERROR_REQUEST_RESYNCH		= 0x43,
};

/* Flags of GET_CAPABILITIES and CAPABILITIES */
#define CAP_CERT		(1U << 1)
#define CAP_CHAL		(1U << 2)
#define CAP_MEAS_UNSIGNED	(1U << 3)
#define CAP_MEAS_SIGNED		(1U << 4)
#define CAP_MEAS		(CAP_MEAS_UNSIGNED | CAP_MEAS_SIGNED)
#define CAP_MEAS_FRESH		(1U << 5)
#define CAP_ENCRYPT		(1U << 6)
#define CAP_MAC			(1U << 7)
#define CAP_MUT_AUTH		(1U << 8)
#define CAP_KEY_EX		(1U << 9)
#define CAP_PSK			(1U << 10)
#define CAP_PSK_CONTEXT		(1U << 11)
#define CAP_ANY_PSK		(CAP_PSK | CAP_PSK_CONTEXT)
#define CAP_SESSIONS		(CAP_KEY_EX | CAP_ANY_PSK)
#define CAP_ENCAP		(1U << 12)
#define CAP_HBEAT		(1U << 13)
#define CAP_KEY_UPD		(1U << 14)
#define CAP_CLEAR_HANDSHAKE	(1U << 15)
#define CAP_PUB_KEY_ID		(1U << 16)
#define CAP_CHUNK		(1U << 17)
#define CAP_ALIAS_CERT		(1U << 18)
#define CAP_MULTI_KEY_ONLY	(1U << 26)
#define CAP_MULTI_KEY_NEG	(1U << 27)
#define CAP_MULTI_KEY		(CAP_MULTI_KEY_ONLY | CAP_MULTI_KEY_NEG)
#define CAP_GET_KEY_PAIR_INFO	(1U << 28)
#define CAP_LARGE_RESP		(1U << 31)

/* The capabilities that take effect only if both sides have them */
#define CAP_SHARED		(CAP_SESSIONS | CAP_MUT_AUTH | CAP_HBEAT | CAP_KEY_UPD)

/* OtherParamsSupport and OtherParamsSelection */
#define OPAQUE_FORMAT_VENDOR	0x01
#define OPAQUE_FORMAT_GENERAL	0x02
#define MULTI_KEY_CONN		0x10

#define MEASUREMENT_SPEC_DMTF	0x01
#define NONCE_SIZE		32
#define CONTEXT_SIZE		8	/* RequesterContext, from 1.3 on */
#define SLOT_ID_MASK		0x0f
#define MAX_OPAQUE_SIZE		1024
#define REGISTRY_IANA		4
#define EXAMPLE_ENTERPRISE	32473	/* RFC 5612 */

#define NEGOTIATE_FIXED_SIZE	32
#define LARGE_CERT_CHAIN	0x80	/* Param1 of GET_CERTIFICATE, from 1.4 on */
#define SIGNATURE_REQUESTED	0x01	/* Param1 of GET_MEASUREMENTS */
#define SIGNATURE_INCLUDED	0x01	/* Param1 of FINISH */
#define CERTIFICATE_HEADER_SIZE	8

#define KEY_EXCHANGE_FIXED_SIZE	40
#define PSK_EXCHANGE_FIXED_SIZE	12
enum { AT_PSK_HINT_LENGTH = 6, AT_PSK_CONTEXT_LENGTH = 8, AT_PSK_OPAQUE_LENGTH = 10 };

/* CHUNK_SEND and CHUNK_RESPONSE.  Chunk 0 goes on with LargeMessageSize. */
#define CHUNK_HEADER_SIZE	12
#define AT_CHUNK_NUMBER		4
#define AT_CHUNK_SIZE		8

/* Param2 of CHALLENGE */
enum summary_type { SUMMARY_NONE, SUMMARY_TCB, SUMMARY_ALL = 0xff };

/* The width of ChunkSeqNo */
static inline unsigned int chunk_number_width(unsigned int version)
{
	return version >= SPDM_14 ? 4 : 2;
}

#endif
