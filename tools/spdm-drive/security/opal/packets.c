// SPDX-License-Identifier: GPL-2.0
/*
 * The framing around a stream of tokens (Core 3.2.3).  With Opal's smallest
 * properties a ComPacket holds one Packet, and that one Subpacket.
 */
#include "state.h"

#define MAX_COMPACKET_SIZE	2048
#define COMPACKET_HEADER_SIZE	20
#define SUBPACKET_HEADER_SIZE	12
#define SUBPACKET_DATA		0

struct packet {
	uint32_t tper_number, host_number;
	struct cursor tokens;
};

static bool parse_compacket(struct cursor in, struct packet *packet)
{
	uint32_t comid;
	uint16_t kind;

	take(&in, 4);				/* reserved */
	comid = take_be(&in, 4);
	take(&in, 8);				/* OutstandingData, MinTransfer */
	in = take(&in, take_be(&in, 4));

	packet->tper_number = take_be(&in, 4);
	packet->host_number = take_be(&in, 4);
	take(&in, 12);				/* SeqNumber, reserved, AckType, Acknowledgement */
	in = take(&in, take_be(&in, 4));

	take(&in, 6);				/* reserved */
	kind = take_be(&in, 2);
	packet->tokens = take(&in, take_be(&in, 4));
	return !in.bad && comid == EXTENDED_COMID && kind == SUBPACKET_DATA;
}

static void put_packet(struct bytes *out, const struct packet *request, const struct bytes *tokens)
{
	size_t padding = -tokens->len % 4;

	bytes_put_be(out, request->tper_number, 4);
	bytes_put_be(out, request->host_number, 4);
	bytes_fill(out, 0, 12);
	bytes_put_be(out, SUBPACKET_HEADER_SIZE + tokens->len + padding, 4);

	bytes_fill(out, 0, 6);
	bytes_put_be(out, SUBPACKET_DATA, 2);
	bytes_put_be(out, tokens->len, 4);
	bytes_put(out, tokens->data, tokens->len);
	bytes_fill(out, 0, padding);
}

/*
 * A packet that is malformed or of no session is discarded without a response.  A response that was
 * never fetched is dropped: sed-opal neither fetches it later nor resets the stack, so one lost
 * IF-RECV would otherwise block it for good.
 */
enum security_status packets_receive(struct tper *tper, struct cursor in)
{
	struct bytes tokens = { 0 };
	struct packet packet;

	if (in.left < COMPACKET_HEADER_SIZE || in.left > MAX_COMPACKET_SIZE)
		return SECURITY_INVALID_LENGTH;
	tper->response.len = 0;
	if (!parse_compacket(in, &packet))
		return SECURITY_SUCCESS;

	if (!packet.tper_number && !packet.host_number)
		session_manager_answer(tper, packet.tokens, &tokens);
	else if (packet.tper_number == tper->session.tper_number &&
		 packet.host_number == tper->session.host_number)
		session_answer(tper, packet.tokens, &tokens);
	if (tokens.len)
		put_packet(&tper->response, &packet, &tokens);
	bytes_free(&tokens);
	return SECURITY_SUCCESS;
}

/* A response that does not fit stays, and the header says how much room it needs. */
void packets_put_response(struct tper *tper, size_t allocation, struct bytes *out)
{
	struct bytes *response = &tper->response;
	size_t size = COMPACKET_HEADER_SIZE + response->len;
	bool stays = response->len && size > allocation;

	bytes_put_be(out, 0, 4);
	bytes_put_be(out, EXTENDED_COMID, 4);
	bytes_put_be(out, stays ? response->len : 0, 4);	/* OutstandingData */
	bytes_put_be(out, stays ? size : 0, 4);		/* MinTransfer */
	bytes_put_be(out, stays ? 0 : response->len, 4);
	if (stays)
		return;
	bytes_put(out, response->data, response->len);
	response->len = 0;
}
