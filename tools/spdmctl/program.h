/* SPDX-License-Identifier: GPL-2.0 */
/* Other programs, which are run with no shell. */
#ifndef PROGRAM_H
#define PROGRAM_H

#include <stdio.h>
#include <sys/types.h>

#include "common.h"

struct program {
	pid_t pid;
	FILE *output;
};

__must_check struct error *program_start(struct program *program, const char *const *argv,
					 int input);
bool program_finish(struct program *program);
int program_run(const char *const *argv);
char *script_path(const char *name);

#endif /* PROGRAM_H */
