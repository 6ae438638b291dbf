// SPDX-License-Identifier: GPL-2.0
/* Runs in the guest: connects to a drive on the host, and gives the connection to the kernel. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <string.h>
#include <unistd.h>

#include "net.h"
#include "relay/relay.h"

#define RELAY_DEVICE "/dev/" RELAY_DEVICE_NAME

static bool link_drive(struct relay_attach *attach, struct security_error *err)
{
	char line[32];
	const int len = snprintf(line, sizeof(line), "link %u\n", attach->id);
	uint8_t bus;

	if (!net_write(attach->fd, line, len) || !net_read(attach->fd, line, 3) ||
	    memcmp(line, "ok\n", 3) != 0 || !net_read(attach->fd, &bus, sizeof(bus))) {
		snprintf(err->text, sizeof(err->text), "the bench has no SCSI or ATA drive %u",
			 attach->id);
		return false;
	}
	attach->bus = bus;
	return true;
}

static bool hand_over(const struct relay_attach *attach, struct security_error *err)
{
	const int device = open(RELAY_DEVICE, O_WRONLY | O_CLOEXEC);
	const bool taken = device >= 0 && write(device, attach, sizeof(*attach)) > 0;

	if (!taken)
		snprintf(err->text, sizeof(err->text), RELAY_DEVICE ": %s%s", strerror(errno),
			 device < 0 ? "; load drive_relay, in a guest" : "");
	if (device >= 0)
		close(device);
	return taken;
}

static bool print_address(unsigned int id, struct security_error *err)
{
	char pattern[64];
	glob_t hosts;

	snprintf(pattern, sizeof(pattern), "/sys/devices/relay%u/{,ata*/}host*", id);
	if (glob(pattern, GLOB_BRACE, NULL, &hosts)) {
		snprintf(err->text, sizeof(err->text), "drive %u left while it was attached", id);
		return false;
	}
	printf("%s:0:0:0\n", strrchr(hosts.gl_pathv[0], '/') + strlen("/host"));
	globfree(&hosts);
	return true;
}

bool relay_attach(unsigned int id, struct security_error *err)
{
	struct relay_attach attach = { .fd = net_connect_bench(err), .id = id };
	bool attached;

	if (attach.fd < 0)
		return false;
	attached = link_drive(&attach, err) && hand_over(&attach, err);
	close(attach.fd);
	return attached && print_address(id, err);
}
