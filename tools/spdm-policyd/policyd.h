/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What spdm-policyd's own files share.
 *
 * The daemon may be the only thing that can release the disk it was loaded from. So its one thread
 * waits in poll() and nowhere else, and all that can touch a disk is done by a child: reading the
 * rules again, running a verifier, finding what uses a disk, and writing the log.
 */
#ifndef POLICYD_H
#define POLICYD_H

#include <poll.h>
#include <sys/types.h>

#include "rules/rules.h"

#define NEVER		INT64_MAX

/* child.c */
struct child {
	pid_t pid;		/* 0 unless it is running */
	int pipe;		/* from its standard output; -1 once that has ended */
	struct bytes output;
	size_t limit;		/* output past this is dropped */
	int status;		/* as from wait() */
};

bool child_start(struct child *child, size_t limit, enum status (*run)(void *context),
		 void *context);
bool child_ended(struct child *child);
void child_drop(struct child *child);
void children_reap(void);

/* pollset.c: what the next poll() waits for */
struct pollset {
	struct { LIST_OF(struct pollfd); } descriptors;
	int64_t deadline;		/* as from now_ms() */
};

int64_t now_ms(void);
void pollset_add(struct pollset *set, int descriptor, short events);
void pollset_add_child(struct pollset *set, const struct child *child);
void pollset_until(struct pollset *set, int64_t deadline);
__must_check struct error *pollset_wait(struct pollset *set);

/* log.c */
__must_check struct error *log_start(void);
void log_poll(struct pollset *set);

/* verifier.c */
enum answer {
	ANSWER_AWAITED,
	ANSWER_GIVEN,
	ANSWER_MISSING,		/* the drive is denied, and the verifier is asked again later */
};

struct verifier {
	struct child child;
	int64_t deadline;
};

enum answer verifier_start(struct verifier *verifier, const struct snapshot *snapshot,
			   struct evaluation *evaluation);
enum answer verifier_answer(struct verifier *verifier, struct evaluation *evaluation);
void verifier_poll(const struct verifier *verifier, struct pollset *set);

/* queue.c */
void queue_add(const char *name);
void queue_remove(const char *name);
void queue_clear(void);
void queue_retry_denied(void);
void queue_collect(void);
void queue_run(const struct policy *policy, struct pollset *set);

/* warning.c */
void warning_add(const char *name);
void warning_run(struct pollset *set);

/* reload.c */
__must_check struct error *reload_start(struct child *reader, const char *path);
bool reload_finish(struct child *reader, const char *path, struct policy *policy);

/* daemon.c */
__must_check struct error *serve(const char *path, bool absent);

/* service.c */
void become_resident(void);
void notify_ready(void);

#endif /* POLICYD_H */
