// SPDX-License-Identifier: GPL-2.0
/* spdmctl monitor: one line for each event, as it happens. */
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"

struct event {
	const char *name;
	void (*print)(const struct drive *drive);	/* NULL if the event has no drive */
};

struct monitor {
	bool json;
};

static void print_change(const struct drive *drive)
{
	print_state(drive);
	printf("; trigger %s\n", drive->trigger);
}

static void print_reset(const struct drive *drive)
{
	printf("%s: %s; TCG class %s\n", drive->name, drive->reset, drive->tcg_reset);
}

static void print_shared_key(const struct drive *drive)
{
	printf("%s: has proved the same key as %s; one is a relay or a clone\n", drive->name,
	       drive->shared_with);
}

static const struct event events[] = {
	[BLK_SPDM_CMD_ADD_NTF]		= { "add", print_change },
	[BLK_SPDM_CMD_CHANGE_NTF]	= { "change", print_change },
	[BLK_SPDM_CMD_VERDICT_NTF]	= { "verdict", print_change },
	[BLK_SPDM_CMD_REMOVE_NTF]	= { "remove", print_change },
	[BLK_SPDM_CMD_SESSION_NTF]	= { "session", print_session },
	[BLK_SPDM_CMD_MEASUREMENTS_NTF]	= { "measurements-changed", print_change },
	[BLK_SPDM_CMD_RESET_NTF]	= { "reset", print_reset },
	[BLK_SPDM_CMD_SHARED_KEY_NTF]	= { "shared-key", print_shared_key },
};

static const struct event present = { "present", print_change };
static const struct event synced = { "synced", NULL };
static const struct event overflow = { "overflow", NULL };

static void print_as_json(const struct event *event, const struct drive *drive,
			  const struct timespec *now)
{
	char seconds[32], *time __free = NULL;
	struct tm tm;

	strftime(seconds, sizeof(seconds), "%Y-%m-%dT%H:%M:%S", gmtime_r(&now->tv_sec, &tm));
	time = format("%s.%03ldZ", seconds, now->tv_nsec / 1000000);
	json_print_event(time, event->name, drive);
}

static void print_as_text(const struct event *event, const struct drive *drive,
			  const struct timespec *now)
{
	char seconds[32];
	struct tm tm;

	strftime(seconds, sizeof(seconds), "%H:%M:%S", localtime_r(&now->tv_sec, &tm));
	printf("%s.%03ld  ", seconds, now->tv_nsec / 1000000);
	if (event->print) {
		printf("%-8s ", event->name);
		event->print(drive);
	} else {
		puts(event->name);
	}
}

/* @drive is NULL for an event about the stream itself. */
static struct error *print_event(const struct monitor *monitor, const struct event *event,
				 const struct drive *drive)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	if (monitor->json)
		print_as_json(event, drive, &now);
	else
		print_as_text(event, drive, &now);
	return flush_output();
}

static struct error *print_present(const struct monitor *monitor)
{
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = drive_list(&drives);

	for_each(drive, &drives)
		error = error ?: print_event(monitor, &present, drive);
	return error ?: print_event(monitor, &synced, NULL);
}

static struct error *on_event(const struct nlmsghdr *message, void *monitor)
{
	struct drive drive __cleanup(drive_free) = {};
	uint8_t command = netlink_command(message);

	if (command >= ARRAY_SIZE(events) || !events[command].name)
		return NULL;
	return drive_from_message(message, &drive) ?:
	       print_event(monitor, &events[command], &drive);
}

/* A signal is the normal end of this verb. Every finished line has been flushed. */
static void stop(int number)
{
	(void)number;
	_exit(STATUS_YES);
}

/* Returns NULL if events were lost. It subscribes before it lists, so that no change is missed. */
static struct error *follow(struct listener *listener, bool list_first)
{
	struct error *error = netlink_watch(listener) ?: netlink_subscribe(listener);

	if (error)
		return cannot(NULL, "subscribe to events", error);
	error = list_first ? print_present(listener->context) : NULL;
	if (error)
		return error;

	while (!error)
		error = error_ignore(netlink_receive(listener), NETLINK_LOADED);
	if (error->number != NETLINK_ABSENT)
		return cannot(NULL, "receive events", error_ignore(error, ENOBUFS));
	error_free(error);
	return failure("blk_spdm has been unloaded; " ADVICE_LOAD_MODULE);
}

enum status verb_monitor(const struct args *args)
{
	struct monitor monitor = { .json = args->option[OPT_JSON] };
	struct listener listener = { .on_event = on_event, .context = &monitor };
	struct error *error = NULL;

	signal(SIGINT, stop);
	signal(SIGTERM, stop);
	for (bool list_first = args->option[OPT_CURRENT]; !error; list_first = true)
		error = follow(&listener, list_first) ?: print_event(&monitor, &overflow, NULL);
	listener_close(&listener);
	return report(error);
}
