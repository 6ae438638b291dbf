// SPDX-License-Identifier: GPL-2.0
/* Runs another program for its output, with no shell. */
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tree.h"

/* @input becomes its standard input. Its complaints are dropped: the caller has its own. */
struct error *program_start(struct program *program, const char *const *argv, int input)
{
	posix_spawn_file_actions_t actions;
	int ends[2], number;

	if (pipe2(ends, O_CLOEXEC))
		return failure("cannot run %s: %s", argv[0], strerror(errno));
	posix_spawn_file_actions_init(&actions);
	number = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO) ?:
		 posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) ?:
		 posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY,
						  0) ?:
		 posix_spawnp(&program->pid, argv[0], &actions, NULL, (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	if (number) {
		close(ends[0]);
		return failure("cannot run %s: %s", argv[0], strerror(number));
	}
	program->output = must(fdopen(ends[0], "r"));
	return NULL;
}

/* Returns whether it has succeeded. */
bool program_finish(struct program *program)
{
	int status;

	fclose(program->output);
	return waitpid(program->pid, &status, 0) > 0 && !status;
}
