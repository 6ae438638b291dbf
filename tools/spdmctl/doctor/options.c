// SPDX-License-Identifier: GPL-2.0
/* The options that blk_spdm would be loaded with. modprobe cannot tell those of an initramfs. */
#include <stdlib.h>
#include <string.h>

#include "doctor.h"
#include "lines.h"

#define BLANKS	" \t"

/* A dash in a module's name is an underscore. Returns what follows the name, or NULL. */
static const char *after_module_name(const char *word)
{
	if (strncmp(word, "blk_spdm", strlen("blk_spdm")) != 0 &&
	    strncmp(word, "blk-spdm", strlen("blk-spdm")) != 0)
		return NULL;
	return word + strlen("blk_spdm");
}

static void add_option(struct texts *options, const char *word)
{
	char *option = format("%s", word), *to = option;

	for (; *word; word++) {
		if (*word != '"')
			*to++ = *word;
	}
	*to = '\0';
	texts_add(options, option);
}

static void add_line(struct texts *options, char *line)
{
	const char *keyword = strtok_r(line, BLANKS, &line) ?: "";
	const char *rest = after_module_name(strtok_r(NULL, BLANKS, &line) ?: "");

	if (strcmp(keyword, "options") != 0 || !rest || *rest)
		return;
	for (const char *word; (word = strtok_r(NULL, BLANKS, &line));)
		add_option(options, word);
}

static void add_file(struct texts *options, const struct bytes *content)
{
	char *text __free = format("%.*s", (int)content->size, (char *)content->data ?: "");

	for (char *joint; (joint = strstr(text, "\\\n"));)
		memmove(joint, joint + 2, strlen(joint + 2) + 1);
	for (char *rest = text; rest;)
		add_line(options, strsep(&rest, "\n"));
}

/* modprobe reads its files in the order of their names, whichever folder has each. */
static const struct tree_file *next_file(const struct tree *tree, const char *after)
{
	const struct tree_file *next = NULL;

	for_each(file, tree) {
		const int rank = modprobe_rank(file->path);

		if (rank < 0 || strcmp(basename(file->path), after) <= 0)
			continue;
		if (!next || (strcmp(basename(file->path), basename(next->path)) ?:
			      rank - modprobe_rank(next->path)) <= 0)
			next = file;
	}
	return next;
}

void module_options(const struct tree *tree, struct texts *options)
{
	for (const struct tree_file *file = next_file(tree, ""); file;
	     file = next_file(tree, basename(file->path)))
		add_file(options, &file->content);
}

/*
 * The value of the option @name, or @usual. The next boot is taken to have this one's command line,
 * which comes last and so wins, but not the end that a trial has added to it.
 */
char *boot_option(const struct tree *tree, const char *name, const char *usual)
{
	char *line __free = first_line("/proc/cmdline"), *rest = line;
	char *start __free = format("%s=", name);
	struct texts options __cleanup(texts_free) = {};
	const char *value = usual;

	module_options(tree, &options);
	for (const char *word; (word = strsep(&rest, BLANKS)) && strcmp(word, TRIAL_MARK) != 0;) {
		const char *option = after_module_name(word);

		if (option && *option == '.')
			add_option(&options, option + 1);
	}
	for_each(option, &options) {
		if (!strncmp(*option, start, strlen(start)))
			value = *option + strlen(start);
	}
	return printable(value);
}

char *boot_policy(const struct tree *tree)
{
	return boot_option(tree, "policy", "report");
}

bool is_trial_boot(void)
{
	char *line __free = first_line("/proc/cmdline"), *rest = line;

	for (const char *word; (word = strsep(&rest, BLANKS));) {
		if (!strcmp(word, TRIAL_MARK))
			return true;
	}
	return false;
}
