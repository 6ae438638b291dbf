// SPDX-License-Identifier: GPL-2.0
/* The time from telling the kernel of a drive until its disk has given its first block. */
#include <errno.h>
#include <fcntl.h>
#include <linux/netlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "stopwatch.h"

#define BLOCK_SIZE	4096
#define TIMEOUT_S	30

static int listen_to_uevents(void)
{
	const struct sockaddr_nl kernel = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	const int sock = socket(AF_NETLINK, SOCK_DGRAM, NETLINK_KOBJECT_UEVENT);
	const struct timeval timeout = { .tv_sec = TIMEOUT_S };

	if (sock < 0 || bind(sock, (const struct sockaddr *)&kernel, sizeof(kernel)) ||
	    setsockopt(sock, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout)))
		die("cannot listen to uevents: %s", strerror(errno));
	return sock;
}

/* Returns the path of the next disk that is announced. The caller frees it. */
static char *await_disk(int sock)
{
	static const char key[] = "DEVTYPE=disk";
	char event[BLOCK_SIZE];
	ssize_t size;

	do {
		size = recv(sock, event, sizeof(event) - 1, 0);
		if (size < 0)
			die("no disk has come: %s", strerror(errno));
		event[size] = '\0';
	} while (strncmp(event, "add@/", 5) != 0 || !memmem(event, size, key, sizeof(key)));
	return format("/dev%s", strrchr(event, '/'));
}

/* Writing TEXT to FILE makes the kernel find the drive. */
void time_disk(char **operands)
{
	static uint8_t block[BLOCK_SIZE] __attribute__((aligned(BLOCK_SIZE)));
	const int file = open_or_die(operands[0], O_WRONLY), sock = listen_to_uevents();
	const long start = now_us();
	char *path;

	put_text(file, operands[1]);
	path = await_disk(sock);
	if (read(open_or_die(path, O_RDONLY | O_DIRECT), block, sizeof(block)) != sizeof(block))
		die("cannot read %s: %s", path, strerror(errno));
	printf("%ld\n", now_us() - start);
	free(path);
}
