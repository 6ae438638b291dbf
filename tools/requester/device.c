// SPDX-License-Identifier: GPL-2.0
/* A drive's device file. It is opened for the first command, if there is one. */
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "internal.h"

/* Closing a disk that was open for writing would have udev read its partitions again. */
static int device_open(struct device *dev)
{
	if (dev->fd < 0 && !dev->node)
		return -ENOENT;
	if (dev->fd < 0)
		dev->fd = open(dev->node, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	/* Two of these processes would use the same connection, so they take turns. */
	return dev->fd < 0 || flock(dev->fd, LOCK_EX | LOCK_NB) ? -errno : 0;
}

/* Returns what the ioctl does, or a negative errno. */
int device_ioctl(struct device *dev, unsigned long request, void *argument)
{
	int ret = device_open(dev);

	if (ret)
		return ret;
	*dev->reached = true;
	ret = ioctl(dev->fd, request, argument);
	return ret < 0 ? -errno : ret;
}

/* The status of a command for which device_ioctl() has returned @error. */
enum secproto_status device_status(struct device *dev, int error)
{
	switch (-error) {
	case EAGAIN:
	case EBUSY:
		return SECPROTO_NOT_READY;
	case EINTR:
		return SECPROTO_RESET;
	case EIO:
		return SECPROTO_IO_ERROR;
	case ENOMEM:
		return SECPROTO_NO_MEMORY;
	default:
		/* That says nothing of the drive, so no verdict may come of it. */
		dev->error = -error;
		return SECPROTO_GONE;
	}
}
