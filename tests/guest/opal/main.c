// SPDX-License-Identifier: GPL-2.0
/*
 * The IOC_OPAL_* ioctls as a command, so that scenarios drive the kernel's own
 * sed-opal as cryptsetup would.  Each acts on the global range.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/sed-opal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#define COUNT_OF(array)	(sizeof(array) / sizeof((array)[0]))
#define MAX_PINS	2

/* TCG Storage Architecture Core Specification 2.01, 5.1.5 */
static const char *const tcg_statuses[] = {
	[0x01] = "NOT_AUTHORIZED",
	[0x03] = "SP_BUSY",
	[0x07] = "NO_SESSIONS_AVAILABLE",
	[0x0c] = "INVALID_PARAMETER",
	[0x12] = "AUTHORITY_LOCKED_OUT",
};

static struct opal_session_info as_admin1(const struct opal_key *pin)
{
	return (struct opal_session_info){ .who = OPAL_ADMIN1, .opal_key = *pin };
}

static int status(int fd, const struct opal_key *pins)
{
	struct opal_status found = { 0 };
	int result = ioctl(fd, IOC_OPAL_GET_STATUS, &found);

	(void)pins;
	if (result)
		return result;
	/* The ioctl succeeds without flags if the discovery fails. */
	if (!(found.flags & OPAL_FL_SUPPORTED)) {
		errno = EOPNOTSUPP;
		return -1;
	}
	if (!(found.flags & OPAL_FL_LOCKING_ENABLED))
		puts("inactive");
	else
		puts(found.flags & OPAL_FL_LOCKED ? "locked" : "unlocked");
	return 0;
}

static int own(int fd, const struct opal_key *pins)
{
	return ioctl(fd, IOC_OPAL_TAKE_OWNERSHIP, pins);
}

static int activate(int fd, const struct opal_key *pins)
{
	struct opal_lr_act request = { .key = *pins, .num_lrs = 1 };

	return ioctl(fd, IOC_OPAL_ACTIVATE_LSP, &request);
}

static int enable(int fd, const struct opal_key *pins)
{
	struct opal_user_lr_setup request = { .RLE = 1, .WLE = 1, .session = as_admin1(pins) };

	return ioctl(fd, IOC_OPAL_LR_SETUP, &request);
}

static int lock_state(int fd, unsigned long command, const struct opal_key *pin,
		      enum opal_lock_state state)
{
	struct opal_lock_unlock request = { .session = as_admin1(pin), .l_state = state };

	return ioctl(fd, command, &request);
}

static int lock(int fd, const struct opal_key *pins)
{
	return lock_state(fd, IOC_OPAL_LOCK_UNLOCK, pins, OPAL_LK);
}

static int read_only(int fd, const struct opal_key *pins)
{
	return lock_state(fd, IOC_OPAL_LOCK_UNLOCK, pins, OPAL_RO);
}

static int unlock(int fd, const struct opal_key *pins)
{
	return lock_state(fd, IOC_OPAL_LOCK_UNLOCK, pins, OPAL_RW);
}

static int save(int fd, const struct opal_key *pins)
{
	return lock_state(fd, IOC_OPAL_SAVE, pins, OPAL_RW);
}

static int set_pin(int fd, const struct opal_key *pins)
{
	struct opal_new_pw request = { as_admin1(&pins[0]), as_admin1(&pins[1]) };

	return ioctl(fd, IOC_OPAL_SET_PW, &request);
}

static const struct verb {
	const char *name;
	int pins;
	int (*run)(int fd, const struct opal_key *pins);
	const char *help;
} verbs[] = {
	{ "status",	0, status,	"print inactive, unlocked or locked" },
	{ "own",	1, own,		"take ownership of a new drive" },
	{ "activate",	1, activate,	"activate the Locking SP" },
	{ "enable",	1, enable,	"enable the locks, and leave them open" },
	{ "lock",	1, lock,	"lock against reads and writes" },
	{ "read-only",	1, read_only,	"lock against writes alone" },
	{ "unlock",	1, unlock,	"allow reads and writes" },
	{ "save",	1, save,	"have the kernel unlock the drive when it resumes" },
	{ "set-pin",	2, set_pin,	"change Admin1's PIN" },
};

static int usage(void)
{
	static const char *const operands[MAX_PINS + 1] = { "", "PIN", "OLD NEW" };

	fputs("usage: opal DEVICE VERB\n", stderr);
	for (const struct verb *verb = verbs; verb < verbs + COUNT_OF(verbs); verb++)
		fprintf(stderr, "  %-9s %-8s %s\n", verb->name, operands[verb->pins], verb->help);
	return 2;
}

/* A positive result is the TPer's status, or else the transport's, which sed-opal passes on. */
static int report(const char *device, const char *what, int result)
{
	if (!result)
		return 0;
	fprintf(stderr, "opal: %s: %s: ", device, what);
	if (result < 0)
		fprintf(stderr, "%s (%s)\n", strerrorname_np(errno), strerror(errno));
	else if ((size_t)result < COUNT_OF(tcg_statuses) && tcg_statuses[result])
		fprintf(stderr, "TCG status %#04x (%s)\n", result, tcg_statuses[result]);
	else
		fprintf(stderr, "status %#04x\n", result);
	return 1;
}

static int run(const char *device, const struct verb *verb, char **texts)
{
	struct opal_key pins[MAX_PINS] = { 0 };
	int fd;

	for (int i = 0; i < verb->pins; i++) {
		size_t len = strlen(texts[i]);

		if (len >= OPAL_KEY_MAX) {
			fprintf(stderr, "opal: a PIN is at most %d bytes\n", OPAL_KEY_MAX - 1);
			return 2;
		}
		pins[i].key_len = len;
		memcpy(pins[i].key, texts[i], len);
	}
	fd = open(device, O_RDONLY);
	if (fd < 0)
		return report(device, "open", fd);
	return report(device, verb->name, verb->run(fd, pins));
}

int main(int argc, char **argv)
{
	for (const struct verb *verb = verbs; verb < verbs + COUNT_OF(verbs); verb++)
		if (argc == 3 + verb->pins && !strcmp(argv[2], verb->name))
			return run(argv[1], verb, argv + 3);
	return usage();
}
