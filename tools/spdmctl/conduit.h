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
	struct { LIST_OF(struct layer); } layers;	/* the innermost first */
	struct bytes data;	/* what is to be sent, and then what has come back */
};

/* DSP0286 Table 12 */
struct vendor_status {
	uint8_t id;
	struct bytes vendor_id;
	struct bytes data;
};

/* The drive's answer, less its data. */
struct command_result {
	char *name;
	char *status;
	char *detail;		/* may be NULL */
	bool tunnelled;
	bool has_vendor_status;
	struct vendor_status vendor_status;
};

__must_check struct error *conduit_issue(const char *name, struct command *command,
					 struct command_result *result);
__must_check struct error *conduit_refusal(const struct command_result *result);
void command_result_free(struct command_result *result);

#endif /* CONDUIT_H */
