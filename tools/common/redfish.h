/* SPDX-License-Identifier: GPL-2.0 */
/* Evidence that validates as Redfish's SPDMGetSignedMeasurementsResponse. */
#ifndef COMMON_REDFISH_H
#define COMMON_REDFISH_H

#include "evidence.h"

/* Our member of the response's Oem object (DSP0266, "OEM resources") */
#define REDFISH_OEM	"BlkSpdm"

/* json/redfish.c */
__must_check struct error *evidence_file_strict(const char *name, const struct evidence *evidence,
						char **text);

#endif /* COMMON_REDFISH_H */
