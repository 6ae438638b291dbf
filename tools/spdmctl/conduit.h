/* SPDX-License-Identifier: GPL-2.0 */
/* One IF-SEND or IF-RECV through the kernel's conduit. */
#ifndef CONDUIT_H
#define CONDUIT_H

#include "netlink.h"

/* Of an Encapsulated SCSI Command. @prefix lacks its descriptor's two header bytes. */
struct layer {
	uint8_t type;
	struct bytes prefix;
	struct bytes postfix;
};

struct command {
	bool send;
	bool tunnel;
	uint8_t protocol;
	uint16_t specific;
	uint32_t length;	/* to receive, for which @data has room */
	struct layer *layers;	/* the innermost first */
	size_t layer_count;
	struct bytes data;	/* what is to be sent, and then what has come back */
	json_object *result;	/* if the drive has answered; the caller puts it */
};

int conduit_issue(struct request *request, const char *name, struct command *command);
char *conduit_refusal(json_object *result);

#endif /* CONDUIT_H */
