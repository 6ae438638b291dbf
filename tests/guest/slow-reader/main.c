// SPDX-License-Identifier: GPL-2.0
/*
 * slow-reader DRIVE COMMAND [NONCE]: as spdmctl evidence, with the same code, but it runs COMMAND
 * when the first pieces have arrived. That makes a race of microseconds happen every time.
 */
#include <stdio.h>
#include <stdlib.h>

#include "evidence.h"
#include "helper.h"
#include "scan.h"

/* Only a read that holds evidence is this large. */
#define PIECE_SIZE	2048
/* The kernel fills one buffer ahead of its reader, so it makes the third after COMMAND. */
#define MIN_READS	3

const char program_name[] = "slow-reader";

static const char *command;
static unsigned int reads;

ssize_t __real_mnl_socket_recvfrom(const struct mnl_socket *sock, void *buffer, size_t size);

ssize_t __wrap_mnl_socket_recvfrom(const struct mnl_socket *sock, void *buffer, size_t size)
{
	const ssize_t length = __real_mnl_socket_recvfrom(sock, buffer, size);

	if (length > PIECE_SIZE && !reads++ && system(command))	/* NOLINT(cert-env33-c) */
		die("'%s' failed", command);
	return length;
}

int main(int argc, char **argv)
{
	uint8_t nonce[BLK_SPDM_NONCE_SIZE];
	struct evidence evidence = {};
	char *text = NULL;

	if (argc < 3 || argc > 4)
		die("usage: %s DRIVE COMMAND [NONCE]", program_name);
	command = argv[2];
	if (argv[3])
		or_die(parse_hex("NONCE", argv[3], nonce, sizeof(nonce)));

	or_die(cannot(argv[1], argv[3] ? "get evidence for the nonce" : "read its evidence",
		      request_evidence(argv[1], argv[3] ? nonce : NULL, &evidence)));
	if (reads < MIN_READS)
		die("%s: its evidence took only %u reads, so there was no race", argv[1], reads);
	or_die(evidence_file(argv[1], &evidence, &text));
	fputs(text, stdout);
	or_die(flush_output());
	return STATUS_YES;
}
