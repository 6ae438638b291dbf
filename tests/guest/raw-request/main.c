// SPDX-License-Identifier: GPL-2.0
/*
 * raw-request [OPTION]...: sends each line of input to the blk_spdm family, as compose.c reads it,
 * and prints "OUTCOME REPLIES MESSAGE" for each. OUTCOME is ok, an errno's name, or silence if the
 * kernel has ended the request with nothing. MESSAGE is the extack's, if there is one.
 *
 *	-f COUNT	instead sends each line cut to every length, and COUNT times with one
 *			bit flipped. "cut N" or "flip BYTE" goes before each answer.
 *	-s SEED		chooses those bits
 *	-m		instead sends it with the first allocation failing, then the second, until
 *			none does
 *	-p FILE		sends from a child, whose id is put in FILE, so that the answer is read
 *			whatever signal that gets
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "request.h"

#define ANSWER_ROOM	32768
#define SILENCE		(-1)

const char program_name[] = "raw-request";

struct answer {
	int error;
	unsigned int replies;
	char message[256];
};

static struct {
	uint32_t flips;
	bool starve;
	const char *pid_file;
} options;

/* The state of nrand48(), whose sequence POSIX fixes. */
static unsigned short seed[3];
static uint16_t family;
static int sock;

static void note_end(const struct nlmsghdr *message, struct answer *answer)
{
	answer->error = -*(const int *)mnl_nlmsg_get_payload(message);
	snprintf(answer->message, sizeof(answer->message), "%s", netlink_explanation(message));
}

static void note_family(const struct nlmsghdr *message)
{
	const struct nlattr *id =
		attribute_find(attributes_of(message, NULL), CTRL_ATTR_FAMILY_ID, MNL_TYPE_U16);

	family = id ? mnl_attr_get_u16(id) : 0;
}

/* The kernel answers within send(), and goes on with a dump within recv(), so nothing is late. */
static struct answer collect(void)
{
	static struct nlmsghdr room[ANSWER_ROOM / sizeof(struct nlmsghdr)];
	struct answer answer = { .error = SILENCE };
	int left;

	while ((left = (int)recv(sock, room, sizeof(room), MSG_DONTWAIT)) >= 0) {
		const struct nlmsghdr *message = room;

		for (; mnl_nlmsg_ok(message, left); message = mnl_nlmsg_next(message, &left)) {
			if (answer.error != SILENCE)
				die("a message follows the end of the answer");
			if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE)
				note_end(message, &answer);
			else if (message->nlmsg_type == GENL_ID_CTRL)
				note_family(message);
			else
				answer.replies++;
		}
	}
	if (errno != EAGAIN)
		die("cannot receive: %s", strerror(errno));
	return answer;
}

static void transmit(const struct nlmsghdr *request)
{
	if (send(sock, request, request->nlmsg_len, 0) < 0)
		die("cannot send: %s", strerror(errno));
}

static void write_number(const char *path, int value)
{
	const int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);

	if (fd < 0 || dprintf(fd, "%d\n", value) < 0 || close(fd))
		die("%s: %s", path, strerror(errno));
}

static struct answer ask(const struct nlmsghdr *request)
{
	transmit(request);
	return collect();
}

static struct answer ask_from_child(const struct nlmsghdr *request)
{
	const pid_t child = fork();

	if (!child) {
		write_number(options.pid_file, getpid());
		transmit(request);
		_exit(STATUS_YES);
	}
	if (child < 0 || waitpid(child, NULL, 0) < 0)
		die("cannot send from a child: %s", strerror(errno));
	return collect();
}

static void print(struct answer answer)
{
	const char *outcome = answer.error ? strerrorname_np(answer.error) : "ok";

	printf("%s %u %s\n", answer.error == SILENCE ? "silence" : outcome ?: "unnamed",
	       answer.replies, answer.message);
}

/* The netlink header keeps its type, so that no other family gets a request. */
static void sweep(struct nlmsghdr *request)
{
	const size_t size = mnl_nlmsg_get_payload_len(request);
	uint8_t *payload = mnl_nlmsg_get_payload(request);

	for (size_t kept = 0; kept < size; kept++) {
		request->nlmsg_len = NLMSG_HDRLEN + kept;
		printf("cut %zu ", kept);
		print(ask(request));
	}
	request->nlmsg_len = NLMSG_HDRLEN + size;
	for (uint32_t i = 0; size && i < options.flips; i++) {
		const size_t bit = nrand48(seed) % (size * 8);

		payload[bit / 8] ^= 1 << bit % 8;
		printf("flip %zu ", bit / 8);
		print(ask(request));
		payload[bit / 8] ^= 1 << bit % 8;
	}
}

/* The file counts down, and so reads as 0 once an allocation has failed. */
static void starve(const struct nlmsghdr *request)
{
	static const char path[] = "/proc/thread-self/fail-nth";
	char left = '0';

	for (int nth = 1; left == '0'; nth++) {
		const int fd = open(path, O_RDONLY);

		write_number(path, nth);
		print(ask(request));
		if (read(fd, &left, 1) != 1 || close(fd))
			die("%s: %s", path, strerror(errno));
		write_number(path, 0);
	}
}

static void serve(struct nlmsghdr *request)
{
	if (options.flips)
		sweep(request);
	else if (options.starve)
		starve(request);
	else
		print(options.pid_file ? ask_from_child(request) : ask(request));
}

static void connect_to_family(void *room)
{
	struct nlmsghdr *request = begin_request(room, GENL_ID_CTRL, CTRL_CMD_GETFAMILY);
	const int on = 1, size = REQUEST_ROOM;

	sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	if (sock < 0 || setsockopt(sock, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on)) ||
	    setsockopt(sock, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on)))
		die("cannot open a socket: %s", strerror(errno));
	/* Only root may, and only the longest requests need it. */
	setsockopt(sock, SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size));

	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, BLK_SPDM_FAMILY_NAME);
	if (ask(request).error || !family)
		die("there is no family " BLK_SPDM_FAMILY_NAME);
}

int main(int argc, char **argv)
{
	static struct nlmsghdr room[REQUEST_ROOM / sizeof(struct nlmsghdr)];
	char *line = NULL;
	size_t size = 0;
	int option;

	while ((option = getopt(argc, argv, "f:s:mp:")) != -1) {
		if (option == 'f')
			options.flips = number_or_die("COUNT", optarg, 1, UINT32_MAX);
		else if (option == 's')
			seed[1] = number_or_die("SEED", optarg, 0, UINT16_MAX);
		else if (option == 'm')
			options.starve = true;
		else if (option == 'p')
			options.pid_file = optarg;
		else
			die("usage: %s [-f COUNT [-s SEED] | -m | -p FILE]", program_name);
	}

	connect_to_family(room);
	while (getline(&line, &size, stdin) > 0) {
		line[strcspn(line, "\n")] = '\0';
		serve(compose(room, family, line));
	}
	free(line);
	or_die(flush_output());
	return STATUS_YES;
}
