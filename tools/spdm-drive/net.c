// SPDX-License-Identifier: GPL-2.0
/* TCP for programs that exchange small messages in lock step, and whose peers may vanish. */
#include <arpa/inet.h>
#include <errno.h>
#include <limits.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net.h"
#include "security/bytes.h"
#include "security/words.h"

/* After a read or write has failed: waits for the socket, and says whether to retry. */
static bool try_again(int fd, short event, uint64_t deadline)
{
	struct pollfd wanted = { .fd = fd, .events = event };
	uint64_t now = now_ms();

	if ((errno != EAGAIN && errno != EINTR) || now >= deadline)
		return false;
	return poll(&wanted, 1, (int)smaller(deadline - now, INT_MAX)) >= 0 || errno == EINTR;
}

/* A peer that writes a header and then its payload would otherwise wait 40 ms between them. */
static void acknowledge_at_once(int fd)
{
	setsockopt(fd, IPPROTO_TCP, TCP_QUICKACK, &(int){ 1 }, sizeof(int));
}

bool net_read_by(int fd, void *data, size_t len, uint64_t deadline)
{
	for (size_t done = 0; done < len;) {
		ssize_t count = recv(fd, (uint8_t *)data + done, len - done, MSG_DONTWAIT);

		if (count > 0) {
			done += count;
			continue;
		}
		if (!count)
			return false;
		acknowledge_at_once(fd);
		if (!try_again(fd, POLLIN, deadline))
			return false;
	}
	return true;
}

bool net_write_by(int fd, const void *data, size_t len, uint64_t deadline)
{
	for (size_t done = 0; done < len;) {
		ssize_t count = send(fd, (const uint8_t *)data + done, len - done,
				     MSG_DONTWAIT | MSG_NOSIGNAL);

		if (count >= 0)
			done += count;
		else if (!try_again(fd, POLLOUT, deadline))
			return false;
	}
	return true;
}

static int without_delay(int fd)
{
	if (fd >= 0)
		setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	return fd;
}

static int close_on_error(int fd)
{
	int cause = errno;

	close(fd);
	errno = cause;
	return -1;
}

int net_connect(const char *address, unsigned int port)
{
	struct sockaddr_in to = { .sin_family = AF_INET, .sin_port = htons(port) };
	int fd;

	if (inet_pton(AF_INET, address, &to.sin_addr) != 1) {
		errno = EINVAL;
		return -1;
	}
	fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd >= 0 && connect(fd, (struct sockaddr *)&to, sizeof(to)))
		return close_on_error(fd);
	return without_delay(fd);
}

int net_accept(int listener)
{
	return without_delay(accept4(listener, NULL, NULL, SOCK_CLOEXEC));
}

int net_listen(unsigned int *port)
{
	struct sockaddr_in at = {
		.sin_family = AF_INET,
		.sin_port = htons(*port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	socklen_t size = sizeof(at);
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) ||
	    bind(fd, (struct sockaddr *)&at, size) || listen(fd, SOMAXCONN) ||
	    getsockname(fd, (struct sockaddr *)&at, &size))
		return close_on_error(fd);
	*port = ntohs(at.sin_port);
	return fd;
}

int net_connect_bench(struct security_error *err)
{
	const char *bench = getenv("SPDM_BENCH");
	const char *colon = bench ? strchr(bench, ':') : NULL;
	char address[INET_ADDRSTRLEN];
	unsigned int port;
	int fd;

	if (!colon || colon - bench >= INET_ADDRSTRLEN ||
	    !parse_unsigned(colon + 1, 1, UINT16_MAX, &port)) {
		security_fail(err, "set SPDM_BENCH to the ADDRESS:PORT of 'spdm-drive serve'");
		return -1;
	}
	snprintf(address, sizeof(address), "%.*s", (int)(colon - bench), bench);
	fd = net_connect(address, port);
	if (fd < 0)
		security_fail(err, "cannot reach the bench at %s: %s", bench, strerror(errno));
	return fd;
}
