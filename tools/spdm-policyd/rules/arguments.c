// SPDX-License-Identifier: GPL-2.0
/* The arguments of a statement. */
#include <string.h>

#include "statements.h"

struct error *usage_error(const struct parser *parser)
{
	return failure("write '%s %s'%s", parser->statement->keyword, parser->statement->usage,
		       *parser->rest ?
		       "; a value with spaces needs quotes, and another needs another line" : "");
}

struct error *need_word(struct parser *parser, char **word)
{
	struct error *error = take_word(&parser->rest, word);

	if (error || (*word && **word))
		return error;
	*parser->rest = '\0';
	return usage_error(parser);
}

/* Appends the rest of the line to @words, up to any error. @words must not stay empty. */
struct error *need_words(struct parser *parser, struct texts *words)
{
	for (;;) {
		char *word __free = NULL;
		struct error *error = words->count ? take_word(&parser->rest, &word) :
						     need_word(parser, &word);

		if (error || !word)
			return error;
		texts_add(words, format("%s", word));
	}
}

/* A relative path starts from the rules file, so that the folder can be copied whole. */
struct error *need_path(struct parser *parser, char **path)
{
	const char *slash = strrchr(parser->path, '/');
	char *word __free = NULL;
	struct error *error = need_word(parser, &word);

	if (error || !word)
		return error;
	if (*word == '/')
		*path = format("%s", word);
	else if (slash)
		*path = format("%.*s/%s", (int)(slash - parser->path), parser->path, word);
	else
		*path = format("./%s", word);
	return NULL;
}

/* Takes the next word if it is @flag. */
struct error *take_flag(struct parser *parser, const char *flag, bool *found)
{
	char *rest = parser->rest, *word __free = NULL;
	struct error *error = take_word(&rest, &word);

	*found = !error && word && !strcasecmp(word, flag);
	if (*found)
		parser->rest = rest;
	return error;
}
