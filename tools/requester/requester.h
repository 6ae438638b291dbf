/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's requester in a process: one attestation of one drive, through passthrough. */
#ifndef REQUESTER_H
#define REQUESTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define REQUESTER_NAME_SIZE	32
#define REQUESTER_DETAIL_SIZE	96
#define REQUESTER_INQUIRY_SIZE	36
#define REQUESTER_PROTOCOLS	256
#define NO_CONNECTION		(-1)

enum requester_transport {
	REQUESTER_NVME,
	REQUESTER_SCSI,
	REQUESTER_ATA,
};

/* Whether a drive may be sent security commands */
enum requester_support {
	SUPPORT_ASK,
	SUPPORT_NO,
	SUPPORT_YES,
	SUPPORT_OTHER_LUN,
};

struct requester_drive {
	enum requester_transport transport;
	enum requester_support support;
	bool usb;
	bool translated;	/* something between rounds each length up to 512 bytes */
	uint32_t max_transfer;	/* in bytes */
	char *node;		/* the device file, or NULL if it has none */
};

struct requester_root {
	uint8_t *der;
	size_t size;
};

struct requester_options {
	struct requester_root *roots;
	size_t root_count;
	const uint8_t *nonce;	/* NULL for a random one */
	unsigned int timeout_ms;
	bool usb;
};

enum requester_outcome {
	OUTCOME_UNFINISHED,
	OUTCOME_ERROR,		/* the host could not ask; the detail says why */
	OUTCOME_CONNECTION_TAKEN,
	OUTCOME_UNSUPPORTED,
	OUTCOME_FAILED,
	OUTCOME_PROVED,		/* it holds the key of a valid chain, which may be unanchored */
};

enum requester_part {
	PART_MESSAGES,		/* as in the kernel's log of an attempt */
	PART_CHAIN,		/* DER certificates, the leaf last; unverified without a proof */
	PART_TRANSCRIPT,
	PART_MEASUREMENTS,	/* the blocks, proved or not */
	PART_COUNT
};

/* It holds no pointer and is filled in step by step, so another process can read it. */
struct requester_result {
	enum requester_outcome outcome;
	char reason[REQUESTER_NAME_SIZE];
	char detail[REQUESTER_DETAIL_SIZE];

	bool reached;		/* its device file has been opened and locked */
	bool advertised;
	bool protocols[REQUESTER_PROTOCOLS];
	bool discovered;
	uint8_t connections;
	uint8_t operations;
	bool inc_512;

	uint8_t version;
	uint8_t slot;
	bool unproved;
	char signature_algorithm[REQUESTER_NAME_SIZE];
	char hash_algorithm[REQUESTER_NAME_SIZE];
	char measurement_hash_algorithm[REQUESTER_NAME_SIZE];
	size_t sizes[PART_COUNT];
};

/*
 * attest.c: sends no message on the ConnectionID @taken, or the drive's highest if that is lower.
 * Writes the parts, one after another, to the file @parts. A command may outlast the timeout, and
 * a failure of OpenSSL ends the process, so this is for a child that does nothing else.
 */
void requester_attest(const struct requester_drive *drive, const struct requester_options *options,
		      int taken, struct requester_result *result, int parts);

/* scsi.c */
bool requester_is_volume(const uint8_t inquiry[REQUESTER_INQUIRY_SIZE], const char *driver,
			 unsigned int channel);

#endif /* REQUESTER_H */
