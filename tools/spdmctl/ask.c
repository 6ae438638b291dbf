// SPDX-License-Identifier: GPL-2.0
/* Questions go to standard error, so that standard output holds only the result. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ask.h"
#include "common.h"

#define BLANKS	" \t\r\n"

/* A job in the background would be stopped when it read the answer. */
bool can_ask(void)
{
	const pid_t foreground = tcgetpgrp(STDIN_FILENO);

	return isatty(STDIN_FILENO) && isatty(STDERR_FILENO) &&
	       (foreground < 0 || foreground == getpgrp());
}

/* Returns the line without the blanks around it, or "" at the end of input. The caller frees it. */
char *ask_for_text(const char *question)
{
	char *line __free = NULL;
	const char *start;
	size_t room = 0, length;

	fflush(stdout);
	fprintf(stderr, "%s ", question);
	/* An operand may have been typed, up to an end of file. */
	clearerr(stdin);
	if (getline(&line, &room, stdin) < 0) {
		fputc('\n', stderr);
		return format("%s", "");
	}
	start = line + strspn(line, BLANKS);
	for (length = strlen(start); length && strchr(BLANKS, start[length - 1]);)
		length--;
	return format("%.*s", (int)length, start);
}

/* Anything but "y" or "yes" means no. */
bool ask(const char *question)
{
	char *prompt __free = format("%s [y/N]", question), *answer __free = ask_for_text(prompt);

	return !strcasecmp(answer, "y") || !strcasecmp(answer, "yes");
}
