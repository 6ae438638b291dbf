// SPDX-License-Identifier: GPL-2.0
/* Runs other programs, and finds the scripts that are installed with this one. */
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "program.h"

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

/* Returns its exit status, or -1. It reads none of our input, and writes to standard error. */
int program_run(const char *const *argv)
{
	posix_spawn_file_actions_t actions;
	int number, status;
	pid_t pid;

	fflush(stdout);
	posix_spawn_file_actions_init(&actions);
	number = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY,
						  0) ?:
		 posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO) ?:
		 posix_spawnp(&pid, argv[0], &actions, NULL, (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (number || waitpid(pid, &status, 0) < 0 || !WIFEXITED(status))
		return -1;
	return WEXITSTATUS(status);
}

/* Returns NULL if it is not installed, by a package or by "make install". The caller frees it. */
char *script_path(const char *name)
{
	static const char *const prefixes[] = { "/usr", "/usr/local" };

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		char *path = format("%s/libexec/blk-spdm/%s", prefixes[i], name);

		if (!access(path, X_OK))
			return path;
		free(path);
	}
	return NULL;
}
