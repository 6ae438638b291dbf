/* SPDX-License-Identifier: GPL-2.0 */
/* What each fuzz target for the kernel's code provides. entry.c joins it to libFuzzer. */
#ifndef _FUZZ_TARGET_H
#define _FUZZ_TARGET_H

#include "../rig/rig.h"

/* Takes one input, and ends the process if something is wrong. Returns true if it was accepted. */
bool target_run(struct bytecursor input);

/* Calls target_seed() for each seed. */
void target_make_seeds(void);

/* A seed is @head and then @body. The target must accept it or not, as @valid says. */
void target_seed(bool valid, const void *head, size_t head_len, const void *body, size_t body_len);

/* entry.c, under libFuzzer's names */
int target_initialize(int *argc, char ***argv) asm("LLVMFuzzerInitialize");
int target_test_one(const u8 *data, size_t len) asm("LLVMFuzzerTestOneInput");

#endif /* _FUZZ_TARGET_H */
