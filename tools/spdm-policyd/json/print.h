/* SPDX-License-Identifier: GPL-2.0 */
/* What --json prints. The keys and their order are a released interface. */
#ifndef JSON_PRINT_H
#define JSON_PRINT_H

#include "../dryrun.h"

void json_print_policy(const struct policy *policy);
void json_print_dry_run(const struct dry_run *run);

#endif /* JSON_PRINT_H */
