/* SPDX-License-Identifier: GPL-2.0 */
/* What nvme_detour and spdm-drive agree on: SP Specific values that DSP0286 leaves reserved. */
#ifndef _DETOUR_H
#define _DETOUR_H

#define DETOUR_LEVEL_0		0xfc	/* protocol 01h, Level 0 Discovery */
#define DETOUR_BASE_COMID	0xfd	/* protocol 01h, the drive's one ComID */
#define DETOUR_POWER_STATE	0xfe	/* the host has set a power state */

#endif
