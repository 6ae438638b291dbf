// SPDX-License-Identifier: GPL-2.0
/* "serve": one port for NVMe/TCP, iSCSI, the relays and "ctl", and a thread for each client. */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "net.h"
#include "slot.h"
#include "verbs.h"

int listen_and_announce(unsigned int port, const char *port_file)
{
	int listener = net_listen(&port);
	FILE *file;

	if (listener < 0)
		err(EXIT_TROUBLE, "cannot listen on 127.0.0.1:%u", port);
	file = port_file ? fopen(port_file, "w") : stdout;
	if (!file || fprintf(file, "%u\n", port) < 0 || (port_file ? fclose(file) : fflush(file)))
		err(EXIT_TROUBLE, "cannot write %s", port_file ? port_file : "the port");
	return listener;
}

/* NVMe/TCP opens with an ICReq, whose first byte is 0.  Relays and "ctl" open with text. */
static void *serve_client(void *argument)
{
	int fd = *(int *)argument;
	char first;

	free(argument);
	if (iscsi_is_login(fd))
		iscsi_serve(fd);
	else if (recv(fd, &first, 1, MSG_PEEK) == 1)
		(first ? control_serve : nvme_serve)(fd);
	close(fd);
	return NULL;
}

static void accept_client(int listener)
{
	int fd = net_accept(listener), *argument;
	pthread_t thread;

	if (fd < 0) {
		if (errno != ECONNABORTED && errno != EINTR)
			err(EXIT_TROUBLE, "cannot accept a client");
		return;
	}
	argument = malloc(sizeof(*argument));
	must(argument);
	*argument = fd;
	must(!pthread_create(&thread, NULL, serve_client, argument));
	pthread_detach(thread);
}

static int catch_ending_signals(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	pthread_sigmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		err(EXIT_TROUBLE, "cannot catch signals");
	return fd;
}

int serve_main(int argc, char **argv)
{
	struct pollfd sources[2] = { { .events = POLLIN }, { .events = POLLIN } };
	struct pollfd *ending = &sources[0], *listener = &sources[1];

	if (argc != 2 || strcmp(argv[0], "--port-file") != 0)
		usage_error();
	ending->fd = catch_ending_signals();
	listener->fd = listen_and_announce(0, argv[1]);
	while (!ending->revents)
		if (poll(sources, COUNT_OF(sources), -1) > 0 && listener->revents)
			accept_client(listener->fd);

	/* Disconnects outside responders.  exit() would free OpenSSL under other threads. */
	slot_remove_all();
	_exit(0);
}
