// SPDX-License-Identifier: GPL-2.0
/* Reads the rules again without the daemon touching a disk. rules/sources.c has the method. */
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

#include "policyd.h"

/* Runs in the child, which logs what is wrong with the files. */
static enum status record(void *path)
{
	struct policy policy __cleanup(policy_free) = {};
	struct sources sources = { .mode = SOURCES_RECORD };
	struct error *error = policy_read(path, &sources, &policy);

	if (!error)
		fwrite(sources.recording.data, 1, sources.recording.size, stdout);
	bytes_free(&sources.recording);
	return report(error ?: flush_output());
}

/* Replaces a reload that is still running. */
struct error *reload_start(struct child *reader, const char *path)
{
	child_drop(reader);
	if (child_start(reader, SIZE_MAX, record, (void *)path))
		return NULL;
	return failure("cannot start a process to read the rules: %s", strerror(errno));
}

/* After child_ended(). Returns whether @policy was loaded. If it was not, the cause is logged. */
bool reload_finish(struct child *reader, const char *path, struct policy *policy)
{
	struct sources sources = { .mode = SOURCES_REPLAY, .recording = reader->output };
	bool loaded;

	if (WIFSIGNALED(reader->status))
		complain("%s: the process that read it died of signal %d (%s)", path,
			 WTERMSIG(reader->status), strsignal(WTERMSIG(reader->status)));
	loaded = !reader->status && report(policy_read(path, &sources, policy)) == STATUS_YES;
	child_drop(reader);
	return loaded;
}
