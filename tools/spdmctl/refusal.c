// SPDX-License-Identifier: GPL-2.0
/* Explains a failed verdict: where the drive went wrong, the rule, and what to do. */
#include <stdlib.h>
#include <string.h>

#include "attempt.h"

#define LIMITS		"blk-spdm's limits on what a drive may cost"
#define BINDING		"DSP0286 5.5: a request that the drive has taken gets a response"

/* What the failure is about */
enum culprit { NO_CULPRIT, THE_CHAIN, THE_LAST_MESSAGE };

/* In the advice, DRIVE stands for the drive's name. */
#define SEND		"send its maker the file from 'spdmctl capture DRIVE FILE'"
#define DISTRUST	"Keep data and PINs away from it. If it came from a good source, " SEND "."
#define ASK_MAKER	"Look for newer firmware. If there is none, " SEND "."
#define CHECK_PATH	"Check its cable and the kernel's log. It is tried again by itself; " \
			"if it goes on failing, " SEND "."

static const struct explanation {
	const char *reason;
	enum culprit culprit;
	const char *rule;
	const char *advice;
} explanations[] = {
	{ "bad-chain", THE_CHAIN,
	  "DSP0274: a drive signs for the same chain that it has sent", DISTRUST },
	{ "blacklisted", THE_CHAIN, "no certificate may be on the kernel's .blacklist keyring",
	  "Replace the drive, or ask its maker for a new certificate." },
	{ "too-many-certificates", THE_CHAIN, LIMITS, ASK_MAKER },
	{ "chain-too-large", THE_LAST_MESSAGE, LIMITS, ASK_MAKER },
	{ "message-too-large", THE_LAST_MESSAGE, LIMITS, ASK_MAKER },
	{ "bad-signature", THE_LAST_MESSAGE,
	  "DSP0274: the leaf's key signs this very exchange",
	  "It may be a copy of another drive. " DISTRUST },
	{ "bad-measurements", THE_LAST_MESSAGE,
	  "DSP0274: a digest has the size of the measurements' hash", DISTRUST },
	{ "identity-changed", NO_CULPRIT, "a slot keeps the drive that has proved itself there",
	  "If the drive was replaced on purpose, run 'spdmctl attest DRIVE --new-identity'. If not, keep data and PINs away from it." },
	{ "bad-response", THE_LAST_MESSAGE,
	  "DSP0274 and DSP0286: a response has its format, and fits its request", ASK_MAKER },
	{ "drive-error", THE_LAST_MESSAGE,
	  "DSP0274: a drive answers the requests that its capabilities promise", ASK_MAKER },
	{ "cannot-sign", THE_LAST_MESSAGE, "a drive must have a certificate, and sign with its key",
	  "Ask its maker whether it can be given a certificate. To use it without proof, run 'spdmctl allow DRIVE'." },
	{ "no-common-version", THE_LAST_MESSAGE,
	  "a drive must have one of SPDM 1.0 to 1.4, and version 1 of DSP0286", ASK_MAKER },
	{ "no-common-algorithm", THE_LAST_MESSAGE,
	  "a drive must have RSA or a NIST curve, and SHA-2 or SHA-3",
	  "Check that the kernel has those algorithms in /proc/crypto. If it has, " SEND "." },
	{ "timeout", THE_LAST_MESSAGE, "an attestation ends within blk_spdm.timeout_ms",
	  "Raise that parameter if the drive is only slow. " CHECK_PATH },
	{ "too-many-restarts", THE_LAST_MESSAGE,
	  "a drive keeps its state for the length of an attestation", CHECK_PATH },
	{ "io-error", THE_LAST_MESSAGE, BINDING, CHECK_PATH },
	{ "empty-reply", THE_LAST_MESSAGE, BINDING, CHECK_PATH },
	{ "command-rejected", THE_LAST_MESSAGE, BINDING, CHECK_PATH },
	{ "standby", NO_CULPRIT, NULL,
	  "The path is on standby, and is attested when it becomes active." },
	{ "no-memory", NO_CULPRIT, NULL,
	  "The fault is the host's, which was short of memory. It is tried again by itself." },
	{ NULL, THE_LAST_MESSAGE, NULL, "Run 'spdmctl attest DRIVE'. If it fails again, " SEND "." },
};

static const struct explanation *explanation_of(const char *reason)
{
	const struct explanation *row = explanations;

	while (row->reason && strcmp(row->reason, reason) != 0)
		row++;
	return row;
}

static char *name_drive(const char *advice, const char *name)
{
	const char *at = strstr(advice, "DRIVE");

	if (!at)
		return format("%s", advice);
	return format("%.*s%s%s", (int)(at - advice), advice, name, at + strlen("DRIVE"));
}

static char *name_certificate(const struct attempt *attempt)
{
	if (attempt->flawed > attempt->chain.count)
		return format("number %u, which cannot be read", attempt->flawed);
	return format("number %u, '%s'", attempt->flawed,
		      attempt->chain.items[attempt->flawed - 1].subject);
}

/* Returns NULL if the last message is not known. */
static char *name_last_exchange(const struct attempt *attempt)
{
	const size_t count = attempt->messages.count;
	char *name __free = NULL, *request __free = NULL;
	const struct message *last;

	if (!count || attempt->incomplete)
		return NULL;
	last = &attempt->messages.items[count - 1];
	name = message_name(last);
	if (!last->is_response || count == 1)
		return format("%s, which got no response", name);
	request = message_name(last - 1);
	return format("%s, the response to %s", name, request);
}

void refusal_explain(const struct drive *drive, const struct attempt *attempt,
		     struct refusal *refusal)
{
	const struct explanation *row = explanation_of(drive->reason);
	const bool by_chain = row->culprit == THE_CHAIN && (attempt->flawed || attempt->clause);

	refusal->rule = by_chain && attempt->clause ? attempt->clause : row->rule;
	refusal->advice = name_drive(row->advice, drive->name);
	if (by_chain && attempt->flawed)
		refusal->certificate = name_certificate(attempt);
	else if (row->culprit != NO_CULPRIT)
		refusal->message = name_last_exchange(attempt);
}

void refusal_free(struct refusal *refusal)
{
	free(refusal->certificate);
	free(refusal->message);
	free(refusal->advice);
	*refusal = (struct refusal){};
}
