// SPDX-License-Identifier: GPL-2.0
/* Questions go to standard error, so that standard output holds only the result. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ask.h"
#include "common.h"

/* A job in the background would be stopped when it read the answer. */
bool can_ask(void)
{
	const pid_t foreground = tcgetpgrp(STDIN_FILENO);

	return isatty(STDIN_FILENO) && isatty(STDERR_FILENO) &&
	       (foreground < 0 || foreground == getpgrp());
}

/* Anything but "y" or "yes" means no. */
bool ask(const char *question)
{
	char *answer __free = NULL, *rest;
	const char *word;
	size_t room = 0;

	fprintf(stderr, "%s [y/N] ", question);
	/* An operand may have been typed, up to an end of file. */
	clearerr(stdin);
	if (getline(&answer, &room, stdin) < 0) {
		fputc('\n', stderr);
		return false;
	}
	word = strtok_r(answer, " \t\r\n", &rest) ?: "";
	return !strcasecmp(word, "y") || !strcasecmp(word, "yes");
}
