// SPDX-License-Identifier: GPL-2.0
/* Reads an attempt from the kernel, and names its messages. */
#include <linux/bytecursor.h>
#include <stdlib.h>

#include "attempt.h"
#include "pieces.h"

#define SPDM_ERROR	0x7f
#define REQUEST_BIT	0x80

struct reading {
	struct attempt *attempt;
	struct pieces pieces;
	uint64_t generation;
};

/* The requests that an attestation may have. A response has its request's code less the top bit. */
static const struct {
	uint8_t code;
	const char *request;
	const char *response;
} exchanges[] = {
	{ 0x81, "GET_DIGESTS",		"DIGESTS" },
	{ 0x82, "GET_CERTIFICATE",	"CERTIFICATE" },
	{ 0x83, "CHALLENGE",		"CHALLENGE_AUTH" },
	{ 0x84, "GET_VERSION",		"VERSION" },
	{ 0x85, "CHUNK_SEND",		"CHUNK_SEND_ACK" },
	{ 0x86, "CHUNK_GET",		"CHUNK_RESPONSE" },
	{ 0xe0, "GET_MEASUREMENTS",	"MEASUREMENTS" },
	{ 0xe1, "GET_CAPABILITIES",	"CAPABILITIES" },
	{ 0xe3, "NEGOTIATE_ALGORITHMS",	"ALGORITHMS" },
	{ 0xe4, "KEY_EXCHANGE",		"KEY_EXCHANGE_RSP" },
	{ 0xff, "RESPOND_IF_READY",	"ERROR" },
};

/* DSP0274, "Error code and error data" */
static const char *const error_names[] = {
	[0x01] = "InvalidRequest",
	[0x03] = "Busy",
	[0x04] = "UnexpectedRequest",
	[0x05] = "Unspecified",
	[0x07] = "UnsupportedRequest",
	[0x08] = "RequestInFlight",
	[0x0a] = "SessionLimitExceeded",
	[0x0b] = "SessionRequired",
	[0x0c] = "ResetRequired",
	[0x0d] = "ResponseTooLarge",
	[0x0e] = "RequestTooLarge",
	[0x0f] = "LargeResponse",
	[0x10] = "MessageLost",
	[0x12] = "DataTooLarge",
	[0x41] = "VersionMismatch",
	[0x42] = "ResponseNotReady",
	[0x43] = "RequestResynch",
};

/* The caller frees it. */
char *message_name(const struct message *message)
{
	struct bytecursor in = bytecursor(message->bytes.data, message->bytes.size);
	uint8_t code, error;

	cursor_u8(&in);		/* SPDMVersion */
	code = cursor_u8(&in);
	error = cursor_u8(&in);
	if (in.overrun)
		return format("a message of %zu bytes", message->bytes.size);
	if (code == SPDM_ERROR && error < ARRAY_SIZE(error_names) && error_names[error])
		return format("ERROR(%s)", error_names[error]);
	if (code == SPDM_ERROR)
		return format("ERROR(0x%02x)", error);

	for (size_t i = 0; i < ARRAY_SIZE(exchanges); i++) {
		if (exchanges[i].code == (code | REQUEST_BIT))
			return format("%s", code & REQUEST_BIT ? exchanges[i].request :
								 exchanges[i].response);
	}
	return format("code 0x%02x", code);
}

static struct error *add_piece(const struct nlmsghdr *message, void *context)
{
	struct reading *reading = context;
	struct attempt *attempt = reading->attempt;
	struct error *error = NULL;
	const struct attributes in = attributes_of(message, &error);

	if (!attempt->kept) {
		attempt->kept = true;
		reading->generation = attribute_number(attribute_need(in, BLK_SPDM_A_DRIVE_GENERATION,
								      MNL_TYPE_U64));
		attempt->flawed = attribute_number(attribute_find(in,
						   BLK_SPDM_A_DRIVE_FLAWED_CERTIFICATE, MNL_TYPE_U8));
		attempt->clause = attribute_text(attribute_find(in, BLK_SPDM_A_DRIVE_CLAUSE,
								MNL_TYPE_NUL_STRING));
		attempt->incomplete = attribute_find(in, BLK_SPDM_A_DRIVE_INCOMPLETE, MNL_TYPE_FLAG);
	}
	pieces_add(&reading->pieces, in);
	return error;
}

struct error *attempt_read_messages(const struct bytes *log, struct attempt *attempt)
{
	struct bytecursor in = bytecursor(log->data, log->size);

	while (cursor_left(&in)) {
		const uint32_t size = cursor_le32(&in), time_us = cursor_le32(&in);
		const bool is_response = cursor_u8(&in);
		const uint8_t *data = cursor_take(&in, size);

		if (!data)
			return netlink_error(EPROTO, "the kernel sent part of a message");
		*list_add(&attempt->messages) =
			(struct message){ is_response, time_us, bytes_copy(data, size) };
	}
	return NULL;
}

/* It stops at what is no certificate, which is then the one that the kernel has named. */
static struct error *read_chain(const struct bytes *der, struct cert_infos *chain)
{
	const uint8_t *at = der->data;
	struct error *error = NULL;

	for (size_t left = der->size; left && !error; left = der->size - (at - der->data)) {
		X509 *cert = d2i_X509(NULL, &at, (long)left);

		if (!cert)
			break;
		error = cert_describe(cert, list_add(chain));
		X509_free(cert);
	}
	return error;
}

/*
 * Gets the attempt that gave @drive its verdict, in place of what @attempt held. It is no error if
 * that is not kept. The text of an error is only the cause.
 */
struct error *attempt_get(const struct drive *drive, struct attempt *attempt)
{
	struct bytes der __cleanup(bytes_free) = {}, log __cleanup(bytes_free) = {};
	struct reading reading = {
		.attempt = attempt,
		.pieces.parts = {
			[BLK_SPDM_PART_UNVERIFIED_CHAIN] = &der,
			[BLK_SPDM_PART_UNVERIFIED_MESSAGES] = &log,
		},
	};
	const struct request request = {
		.command = BLK_SPDM_CMD_ATTEMPT_GET,
		.dump = true,
		.name = drive->name,
		.on_reply = add_piece,
		.context = &reading,
	};
	struct error *error;

	attempt_free(attempt);
	/* A module from before an upgrade does not know the command. */
	error = error_ignore(error_ignore(netlink_request(&request), ENODATA), EOPNOTSUPP);
	if (!error && !pieces_are_whole(&reading.pieces))
		error = netlink_error(EPROTO, "the kernel sent an incomplete attempt; try again");
	if (!error && reading.generation == drive->generation)
		return attempt_read_messages(&log, attempt) ?: read_chain(&der, &attempt->chain);
	attempt_free(attempt);
	return error;
}

void attempt_free(struct attempt *attempt)
{
	for_each(message, &attempt->messages)
		bytes_free(&message->bytes);
	free(attempt->messages.items);
	cert_infos_free(&attempt->chain);
	free(attempt->clause);
	*attempt = (struct attempt){};
}
