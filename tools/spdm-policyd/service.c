// SPDX-License-Identifier: GPL-2.0
/* Start-up: locks the daemon in memory while its disk is readable, and reports readiness. */
#include <errno.h>
#include <malloc.h>
#include <openssl/crypto.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "policyd.h"

/* Heap that is kept when free, so that a decision seldom has to ask the kernel for memory. */
#define HEAP_RESERVE	(2 << 20)

void become_resident(void)
{
	/* Each of these reads a file at its first use. */
	tzset();
	OPENSSL_init_crypto(OPENSSL_INIT_LOAD_CONFIG, NULL);

	mallopt(M_TOP_PAD, HEAP_RESERVE);
	if (mlockall(MCL_CURRENT | MCL_FUTURE))
		complain("cannot lock memory, so a held disk may stall decisions: %s",
			 strerror(errno));
	/* Direct reclaim must not wait for writeback to a disk that is held until we decide. */
	if (prctl(PR_SET_IO_FLUSHER, 1, 0, 0, 0))
		complain("cannot keep out of reclaim, so a held disk may stall decisions: %s",
			 strerror(errno));
}

/* sd_notify(3), without a library that an initramfs would have to carry. */
void notify_ready(void)
{
	const char *path = getenv("NOTIFY_SOCKET"), message[] = "READY=1";
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	size_t length = path ? strlen(path) : 0;
	int sock;

	if (!length || length > sizeof(address.sun_path))
		return;
	memcpy(address.sun_path, path, length);
	if (*path == '@')
		address.sun_path[0] = '\0';

	sock = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (sock < 0 || sendto(sock, message, strlen(message), MSG_DONTWAIT, (void *)&address,
			       offsetof(struct sockaddr_un, sun_path) + length) < 0)
		complain("cannot report readiness to %s: %s", path, strerror(errno));
	if (sock >= 0)
		close(sock);
}
