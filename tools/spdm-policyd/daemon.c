// SPDX-License-Identifier: GPL-2.0
/* The daemon's loop: signals, the kernel's events, the clock, and new rules. */
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "policyd.h"

#define SYSFS_MODULE	"/sys/module/blk_spdm"
#define EVENTS_PER_TURN	256
#define RESYNC_MS	1000

struct daemon {
	const char *path;
	struct policy policy;	/* has no rules until a rules file has been read */
	struct child reader;	/* reads the rules again */
	struct listener listener;
	struct listener promise;	/* has the kernel hold a drive until we have decided */
	int64_t resync_at;
	int signals;
	int clock;
	bool stopping;
};

static bool changes_no_verdict(uint8_t command)
{
	return command == BLK_SPDM_CMD_SESSION_NTF || command == BLK_SPDM_CMD_RESET_NTF ||
	       command == BLK_SPDM_CMD_SHARED_KEY_NTF;
}

static struct error *on_event(const struct nlmsghdr *message, void *context)
{
	struct error *error = NULL;
	const struct nlattr *name = attribute_find(attributes_of(message, &error),
						   BLK_SPDM_A_DRIVE_NAME, MNL_TYPE_NUL_STRING);

	(void)context;
	if (!name || changes_no_verdict(netlink_command(message)))
		return error;
	if (netlink_command(message) == BLK_SPDM_CMD_REMOVE_NTF)
		queue_remove(mnl_attr_get_str(name));
	else
		queue_add(mnl_attr_get_str(name));
	return NULL;
}

/*
 * A netlink request for the family would load the module, so sysfs is asked first. The module's
 * folder appears before the family is registered, which the class need not.
 */
static struct error *subscribe(struct listener *listener)
{
	struct error *error = netlink_watch(listener);

	if (listener->sock)
		fcntl(mnl_socket_get_fd(listener->sock), F_SETFL, O_NONBLOCK);
	if (!error && access(SYSFS_MODULE, F_OK))
		error = netlink_error(NETLINK_ABSENT, "");
	return error ?: netlink_subscribe(listener);
}

/* Rebuilds the queue from the kernel's list. It subscribes first, so that no change is missed. */
static void resync(struct daemon *daemon)
{
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = subscribe(&daemon->listener) ?: request_list(&drives);

	daemon->resync_at = NEVER;
	queue_clear();
	if (!error) {
		for_each(drive, &drives)
			queue_add(drive->name);
		if (daemon->policy.rules.count)
			report(error_prefix(netlink_serve_rules(&daemon->promise),
					    "cannot have drives wait for the rules"));
		complain("listening; drives present: %zu", drives.count);
		return;
	}

	if (error->number != NETLINK_ABSENT)
		daemon->resync_at = now_ms() + RESYNC_MS;
	report(error_prefix(error, "waiting"));
}

static void read_events(struct daemon *daemon)
{
	struct error *error = NULL;

	for (int turn = 0; daemon->listener.sock && turn < EVENTS_PER_TURN && !error; turn++)
		error = netlink_receive(&daemon->listener);
	error = error_ignore(error, EAGAIN);
	if (!error)
		return;

	if (error->number == NETLINK_ABSENT) {
		complain("waiting: blk_spdm has been unloaded");
		queue_clear();
	} else {
		if (error->number != NETLINK_LOADED)
			complain("events were lost (%s); catching up", error->text);
		daemon->resync_at = 0;
	}
	error_free(error);
}

static void announce_rules(const struct daemon *daemon)
{
	complain("%s: rules in force: %zu", daemon->path, daemon->policy.rules.count);
}

static void keep_old_rules(const struct daemon *daemon)
{
	complain("%s: not loaded; %s", daemon->path,
		 daemon->policy.rules.count ? "the old rules stay in force" :
					      "there are still no rules");
}

static void start_reload(struct daemon *daemon)
{
	if (report(reload_start(&daemon->reader, daemon->path)) != STATUS_YES)
		keep_old_rules(daemon);
}

static void finish_reload(struct daemon *daemon)
{
	struct policy policy = {};

	if (!daemon->reader.pid || !child_ended(&daemon->reader))
		return;
	if (!reload_finish(&daemon->reader, daemon->path, &policy)) {
		policy_free(&policy);
		keep_old_rules(daemon);
		return;
	}

	policy_warn_of_stale_lists(&policy);
	queue_clear();
	policy_free(&daemon->policy);
	daemon->policy = policy;
	daemon->resync_at = 0;
	announce_rules(daemon);
}

static struct error *catch_signals(int *descriptor)
{
	sigset_t caught;

	sigemptyset(&caught);
	sigaddset(&caught, SIGHUP);
	sigaddset(&caught, SIGINT);
	sigaddset(&caught, SIGTERM);
	sigaddset(&caught, SIGCHLD);
	sigprocmask(SIG_BLOCK, &caught, NULL);
	signal(SIGPIPE, SIG_IGN);

	*descriptor = signalfd(-1, &caught, SFD_NONBLOCK | SFD_CLOEXEC);
	return *descriptor < 0 ? failure("cannot catch signals: %s", strerror(errno)) : NULL;
}

static void read_signals(struct daemon *daemon)
{
	struct signalfd_siginfo info;

	while (read(daemon->signals, &info, sizeof(info)) > 0) {
		if (info.ssi_signo == SIGHUP)
			start_reload(daemon);
		else if (info.ssi_signo != SIGCHLD)
			daemon->stopping = true;
	}
}

/* A timer that never expires, but is cancelled whenever the time is set. */
static struct error *watch_clock(int *timer)
{
	const time_t last = sizeof(time_t) > sizeof(int32_t) ? NEVER : INT32_MAX;
	const struct itimerspec never = { .it_value.tv_sec = last };

	*timer = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
	if (*timer < 0 ||
	    timerfd_settime(*timer, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL))
		return failure("cannot watch the clock: %s", strerror(errno));
	return NULL;
}

/* A drive may have been denied for the dates of its certificates while the clock was wrong. */
static void read_clock(const struct daemon *daemon)
{
	uint64_t expirations;

	if (read(daemon->clock, &expirations, sizeof(expirations)) < 0 && errno == ECANCELED)
		queue_retry_denied();
}

static void run_once(struct daemon *daemon, struct pollset *set)
{
	children_reap();
	queue_collect();
	finish_reload(daemon);
	read_clock(daemon);
	read_events(daemon);
	if (daemon->resync_at <= now_ms())
		resync(daemon);
	if (daemon->policy.rules.count)
		queue_run(&daemon->policy, set);
	warning_run(set);
	log_poll(set);

	pollset_add(set, daemon->signals, POLLIN);
	pollset_add(set, daemon->clock, POLLIN);
	if (daemon->listener.sock)
		pollset_add(set, mnl_socket_get_fd(daemon->listener.sock), POLLIN);
	pollset_add_child(set, &daemon->reader);
	pollset_until(set, daemon->resync_at);
}

static struct error *start(struct daemon *daemon, bool absent)
{
	struct error *error = catch_signals(&daemon->signals) ?: watch_clock(&daemon->clock);

	if (!error && !absent)
		error = policy_read(daemon->path, &(struct sources){ .mode = SOURCES_DISK },
				    &daemon->policy);
	if (error)
		return error;
	policy_warn_of_stale_lists(&daemon->policy);
	error = log_start();
	if (error)
		return error;

	become_resident();
	if (absent)
		complain("%s: no such file; deciding nothing until a reload finds it",
			 daemon->path);
	else
		announce_rules(daemon);
	resync(daemon);
	notify_ready();
	return NULL;
}

/* Runs until a signal stops it. The decisions stay with the kernel, for the next run to review. */
struct error *serve(const char *path, bool absent)
{
	struct daemon daemon = { .path = path, .listener.on_event = on_event };
	struct pollset set = { .deadline = NEVER };
	struct error *error = start(&daemon, absent);

	while (!error && !daemon.stopping) {
		run_once(&daemon, &set);
		error = pollset_wait(&set);
		read_signals(&daemon);
	}
	queue_clear();
	child_drop(&daemon.reader);
	listener_close(&daemon.listener);
	listener_close(&daemon.promise);
	policy_free(&daemon.policy);
	if (!error)
		complain("stopping; the decisions stay in force");
	return error;
}
