/* SPDX-License-Identifier: GPL-2.0 */
/* What a drive said in an attempt that failed or was captured. None of it is verified. */
#ifndef ATTEMPT_H
#define ATTEMPT_H

#include "cert.h"
#include "drive.h"

struct message {
	bool is_response;
	uint32_t time_us;		/* since the first */
	struct bytes bytes;
};

struct attempt {
	bool kept;			/* without this the rest is empty */
	struct { LIST_OF(struct message); } messages;	/* only root gets them */
	bool incomplete;		/* later ones are missing */
	struct cert_infos chain;	/* as far as it can be read */
	unsigned int flawed;		/* the number of the certificate that was refused, or 0 */
	char *clause;			/* where the rule that it breaks is written, or NULL */
};

/* Why a drive has failed, for people. Each but the advice may be NULL. */
struct refusal {
	char *certificate;
	char *message;
	const char *rule;
	char *advice;
};

/* attempt.c */
__must_check struct error *attempt_get(const struct drive *drive, struct attempt *attempt);
__must_check struct error *attempt_read_messages(const struct bytes *log, struct attempt *attempt);
char *message_name(const struct message *message);
void attempt_free(struct attempt *attempt);

/* refusal.c: @refusal points into @attempt. */
void refusal_explain(const struct drive *drive, const struct attempt *attempt,
		     struct refusal *refusal);
void refusal_free(struct refusal *refusal);

/* pcap.c */
struct bytes attempt_to_pcap(const struct attempt *attempt, time_t start);

#endif /* ATTEMPT_H */
