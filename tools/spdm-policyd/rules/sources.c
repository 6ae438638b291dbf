// SPDX-License-Identifier: GPL-2.0
/*
 * All of the parser's access to files. The daemon must not wait for a disk, so at a reload a child
 * parses the rules and records each file that it reads. The daemon then parses the recording: each
 * file as a size_t and that many bytes, in the order in which the parser asks for them.
 */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rules.h"

static struct error *replay(struct sources *sources, const char *path, struct bytes *content)
{
	const size_t left = sources->recording.size - sources->replayed;
	size_t size = 0;

	if (left >= sizeof(size))
		memcpy(&size, sources->recording.data + sources->replayed, sizeof(size));
	if (left < sizeof(size) || size > left - sizeof(size))
		return failure("%s: the process that read it has not passed it on", path);

	sources->replayed += sizeof(size);
	*content = bytes_copy(sources->recording.data + sources->replayed, size);
	sources->replayed += size;
	return NULL;
}

struct error *sources_read(struct sources *sources, const char *path, const struct file_kind *kind,
			   struct bytes *content)
{
	struct error *error;

	if (sources->mode == SOURCES_REPLAY)
		return replay(sources, path, content);
	if (sources->draft) {
		*content = bytes_copy(sources->draft->data, sources->draft->size);
		sources->draft = NULL;
		return NULL;
	}

	error = file_read(path, kind, content);
	if (!error && sources->mode == SOURCES_RECORD) {
		bytes_append(&sources->recording, &content->size, sizeof(content->size));
		bytes_append(&sources->recording, content->data, content->size);
	}
	return error;
}

/* In a replay, the process that made the recording has checked it. */
struct error *sources_check_program(const struct sources *sources, const char *path)
{
	struct stat file;

	if (sources->mode == SOURCES_REPLAY)
		return NULL;
	if (stat(path, &file))
		return failure("%s: %s; give the verifier's path, as PATH is not searched", path,
			       strerror(errno));
	if (!S_ISREG(file.st_mode) || access(path, X_OK))
		return failure("%s: not an executable file", path);
	return NULL;
}
