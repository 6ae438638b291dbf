// SPDX-License-Identifier: GPL-2.0
/* The security side of relay-to=, at both drives.  interposer.c carries commands between them. */
#include "drive.h"

#define CONNECTION_ID_MASK 3U

void security_set_relay(struct security *sec, security_relay_fn *relay, void *context)
{
	sec->relay = relay;
	sec->relay_context = context;
}

bool security_admit_relayed(const struct security *sec, uint16_t *specific)
{
	*specific = (*specific & ~CONNECTION_ID_MASK) | (sec->options.connections - 1);
	return !sec->options.relay_to;
}

static enum security_status relay(struct security *sec, struct security_relayed *command)
{
	command->protocol = PROTOCOL_SPDM;
	return sec->relay ? sec->relay(sec->relay_context, sec->options.relay_to, command) :
			    SECURITY_INVALID_FIELD;
}

enum security_status relay_send(struct security *sec, uint16_t specific, const void *buf,
				size_t len)
{
	struct security_relayed command = { .is_send = true, .specific = specific, .len = len };
	struct bytes copy = { 0 };
	enum security_status status;

	bytes_put(&copy, buf, len);
	command.data = copy.data;
	status = relay(sec, &command);
	bytes_free(&copy);
	return status;
}

enum security_status relay_receive(struct security *sec, uint16_t specific, size_t allocation,
				   struct bytes *out)
{
	struct security_relayed command = {
		.specific = specific,
		.data = bytes_fill(out, 0, allocation),
		.len = allocation,
	};
	enum security_status status = relay(sec, &command);

	out->len = command.count;
	return status;
}
