/* SPDX-License-Identifier: GPL-2.0 */
/* Times the kernel's work, and the same work done bare. Each function succeeds or dies. */
#ifndef STOPWATCH_H
#define STOPWATCH_H

#include "helper.h"

/* A drive's node for passthrough, and security commands to send it. */
struct script {
	int fd;
	bool nvme;
	size_t count;
	struct step {
		bool send;
		uint8_t protocol;
		uint16_t specific;
		struct bytes data;
	} steps[32];
};

/* A signature for the kernel to verify, with the key that made it. */
struct proof {
	int32_t key;
	uint8_t digest[48];
	struct bytes signature;
};

/* main.c */
long now_us(void);
int open_or_die(const char *path, int flags);
int open_attribute(const char *drive, const char *name, int flags);
void put_text(int fd, const char *text);

/* bare.c */
void script_load(struct script *script, const char *device);
long script_time(const struct script *script);
void proof_load(struct proof *proof, const char *drive);
long proof_key_time(const struct proof *proof);
long proof_time(const struct proof *proof, unsigned int count);

/* The verbs. Each gets its operands, and all but the first print microseconds. */
void count_slabs(char **operands);
void time_attestations(char **operands);
void time_crowd(char **operands);
void time_disk(char **operands);
void time_probes(char **operands);
void time_program(char **operands);
void time_tunnel(char **operands);
void time_verifications(char **operands);

#endif /* STOPWATCH_H */
