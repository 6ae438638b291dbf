/* SPDX-License-Identifier: GPL-2.0 */
/* Codes, flags and fixed layouts of SPDM messages, under DSP0274's names. */
#ifndef _SPDM_WIRE_H
#define _SPDM_WIRE_H

#include <linux/bits.h>
#include <linux/spdm_requester.h>
#include <linux/types.h>

#define SPDM_V10	0x10
#define SPDM_V11	0x11
#define SPDM_V12	0x12
#define SPDM_V13	0x13
#define SPDM_V14	0x14

/* "SPDM request codes". A response has its request's code less the top bit. */
#define SPDM_GET_DIGESTS		0x81
#define SPDM_GET_CERTIFICATE		0x82
#define SPDM_CHALLENGE			0x83
#define SPDM_GET_VERSION		0x84
#define SPDM_CHUNK_SEND			0x85
#define SPDM_CHUNK_GET			0x86
#define SPDM_GET_MEASUREMENTS		0xe0
#define SPDM_GET_CAPABILITIES		0xe1
#define SPDM_NEGOTIATE_ALGORITHMS	0xe3
#define SPDM_KEY_EXCHANGE		0xe4
#define SPDM_FINISH			0xe5
#define SPDM_PSK_EXCHANGE		0xe6
#define SPDM_PSK_FINISH			0xe7
#define SPDM_HEARTBEAT			0xe8
#define SPDM_KEY_UPDATE			0xe9
#define SPDM_GET_ENCAPSULATED_REQUEST	0xea
#define SPDM_DELIVER_ENCAPSULATED_RESPONSE 0xeb
#define SPDM_END_SESSION		0xec
#define SPDM_RESPOND_IF_READY		0xff
#define SPDM_RESPONSE_TO(code)		((code) & 0x7f)
#define SPDM_ERROR			0x7f

/* "Error code and error data" */
#define SPDM_ERR_INVALID_REQUEST	0x01
#define SPDM_ERR_BUSY			0x03
#define SPDM_ERR_DECRYPT_ERROR		0x06
#define SPDM_ERR_RESPONSE_TOO_LARGE	0x0d
#define SPDM_ERR_LARGE_RESPONSE		0x0f
#define SPDM_ERR_DATA_TOO_LARGE		0x12
#define SPDM_ERR_VERSION_MISMATCH	0x41
#define SPDM_ERR_RESPONSE_NOT_READY	0x42
#define SPDM_ERR_REQUEST_RESYNCH	0x43

/* "Flag fields definitions" */
#define SPDM_CERT_CAP			BIT(1)
#define SPDM_CHAL_CAP			BIT(2)
#define SPDM_MEAS_CAP_SIGNED		BIT(4)
#define SPDM_MEAS_CAP			GENMASK(4, 3)
#define SPDM_ENCRYPT_CAP		BIT(6)
#define SPDM_MAC_CAP			BIT(7)
#define SPDM_MUT_AUTH_CAP		BIT(8)
#define SPDM_KEY_EX_CAP			BIT(9)
#define SPDM_PSK_CAP_PLAIN		BIT(10)
#define SPDM_PSK_CAP_WITH_CONTEXT	BIT(11)
#define SPDM_PSK_CAP			GENMASK(11, 10)
#define SPDM_ENCAP_CAP			BIT(12)
#define SPDM_HBEAT_CAP			BIT(13)
#define SPDM_KEY_UPD_CAP		BIT(14)
#define SPDM_HANDSHAKE_IN_THE_CLEAR_CAP	BIT(15)
#define SPDM_CHUNK_CAP			BIT(17)
#define SPDM_MULTI_KEY_CAP		GENMASK(27, 26)
#define SPDM_LARGE_RESP_CAP		BIT(31)

#define SPDM_MIN_TRANSFER_SIZE		42
#define SPDM_SLOTS			8
#define SPDM_SLOT_MASK			GENMASK(3, 0)
#define SPDM_MUT_AUTH_MASK		GENMASK(2, 0)
#define SPDM_CONTEXT_SIZE		8
#define SPDM_SIGNATURE_REQUESTED	BIT(0)
#define SPDM_COUNT_MEASUREMENTS		0x00
#define SPDM_ALL_MEASUREMENTS		0xff
#define SPDM_MEASUREMENT_SPEC_DMTF	BIT(0)

/* "Key usage bit mask" */
#define SPDM_USE_KEY_EXCHANGE		BIT(0)
#define SPDM_USE_CHALLENGE		BIT(1)
#define SPDM_USE_MEASUREMENT		BIT(2)

/* "Generic SPDM message format" */
struct spdm_header {
	u8 version;
	u8 code;
	u8 param1;
	u8 param2;
} __packed;

/* "GET_CAPABILITIES request message format"; CAPABILITIES is the same */
struct spdm_capabilities {
	struct spdm_header hdr;
	u8 reserved1;
	u8 ct_exponent;
	u8 reserved2[2];
	__le32 flags;
	/* from 1.2 on */
	__le32 data_transfer_size;
	__le32 max_spdm_msg_size;
} __packed;

/* "NEGOTIATE_ALGORITHMS request message format" */
struct spdm_negotiate_algorithms {
	struct spdm_header hdr;
	__le16 length;
	u8 measurement_specification;
	u8 other_params_support;
#define SPDM_OPAQUE_DATA_FMT1		BIT(1)
#define SPDM_MULTI_KEY_CONN		BIT(4)
	__le32 base_asym_algo;
	__le32 base_hash_algo;
	u8 reserved1[12];
	u8 ext_asym_count;
	u8 ext_hash_count;
	u8 reserved2;
	u8 mel_specification;
} __packed;

/* "Algorithm request structure", without extended algorithms */
struct spdm_alg_struct {
	u8 alg_type;
#define SPDM_ALG_DHE			2
#define SPDM_ALG_AEAD			3
#define SPDM_ALG_REQ_BASE_ASYM		4
#define SPDM_ALG_KEY_SCHEDULE		5
#define SPDM_ALG_TYPES			6
	u8 alg_count;
#define SPDM_FIXED_ALG_COUNT		GENMASK(7, 4)
#define SPDM_EXT_ALG_COUNT		GENMASK(3, 0)
	__le16 alg_supported;
#define SPDM_KEY_SCHEDULE_SPDM		BIT(0)
} __packed;

/* "Successful ALGORITHMS response message format" */
struct spdm_algorithms {
	struct spdm_header hdr;
	__le16 length;
	u8 measurement_specification_sel;
	u8 other_params_selection;
	__le32 measurement_hash_algo;
	__le32 base_asym_sel;
	__le32 base_hash_sel;
	u8 reserved1[11];
	u8 mel_specification_sel;
	u8 ext_asym_sel_count;
	u8 ext_hash_sel_count;
	u8 reserved2[2];
} __packed;

/* "GET_CERTIFICATE request message format" */
struct spdm_get_certificate {
	struct spdm_header hdr;
#define SPDM_LARGE_CERT_CHAIN		BIT(7)
	__le16 offset;
	__le16 length;
	/* from 1.4 on, with LargeCertChain in Param1 */
	__le32 large_offset;
	__le32 large_length;
} __packed;

/* "CHALLENGE request message format" */
struct spdm_challenge {
	struct spdm_header hdr;
	u8 nonce[SPDM_NONCE_SIZE];
	/* from 1.3 on */
	u8 context[SPDM_CONTEXT_SIZE];
} __packed;

/* "KEY_EXCHANGE request message format", up to ExchangeData */
struct spdm_key_exchange {
	struct spdm_header hdr;
	__le16 session_id;
	u8 session_policy;
	u8 reserved;
	u8 random_data[SPDM_NONCE_SIZE];
} __packed;

/* "PSK_EXCHANGE request message format", up to PSKHint */
struct spdm_psk_exchange {
	struct spdm_header hdr;
	__le16 session_id;
	__le16 psk_hint_length;
	__le16 context_length;
	__le16 opaque_data_length;
} __packed;

/* "CHUNK_SEND request format"; CHUNK_RESPONSE is the same */
struct spdm_chunk {
	struct spdm_header hdr;
#define SPDM_LAST_CHUNK			BIT(0)
	__le32 chunk_seq_no;	/* before 1.4, the upper half is reserved */
	__le32 chunk_size;
	/* in the first chunk only */
	__le32 large_message_size;
} __packed;

#endif /* _SPDM_WIRE_H */
