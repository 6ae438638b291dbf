/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of raw-request share. */
#ifndef RAW_REQUEST_H
#define RAW_REQUEST_H

#include "helper.h"
#include "netlink.h"

/* Holds a little more than the longest transfer. */
#define REQUEST_ROOM	(BLK_SPDM_MAX_TRANSFER + 4 * BLK_SPDM_MAX_PIECE)

struct nlmsghdr *begin_request(void *room, uint16_t family, uint8_t command);
struct nlmsghdr *compose(void *room, uint16_t family, char *line);

#endif /* RAW_REQUEST_H */
