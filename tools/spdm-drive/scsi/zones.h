/* SPDX-License-Identifier: GPL-2.0 */
/* The state of a zoned drive's zones.  All zeroes is a new drive's. */
#ifndef SCSI_ZONES_H
#define SCSI_ZONES_H

#include <pthread.h>
#include <stdint.h>

#define ZONE_BLOCKS	32768
#define ZONE_COUNT	64

enum zone_state { ZONE_EMPTY, ZONE_IMPLICITLY_OPEN, ZONE_EXPLICITLY_OPEN, ZONE_CLOSED, ZONE_FULL };

struct zone {
	enum zone_state state;
	uint32_t written;	/* blocks since the zone was reset */
};

struct zones {
	/* Guards @zone, and is taken before a drive's @lock. */
	pthread_mutex_t lock;
	struct zone zone[ZONE_COUNT];
};

#endif
