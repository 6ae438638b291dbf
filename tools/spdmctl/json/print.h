/* SPDX-License-Identifier: GPL-2.0 */
/* What the verbs print for --json. The keys and their order are a released interface. */
#ifndef JSON_PRINT_H
#define JSON_PRINT_H

#include "../conduit.h"
#include "../direct/direct.h"
#include "../discovery.h"
#include "../inspect.h"
#include "../metrics.h"
#include "../roots.h"
#include "../verifier/verifier.h"
#include "gaps.h"

/* drive.c */
void json_print_drive(const struct drive *drive);
void json_print_drives(const struct drives *drives);
void json_print_coverage(const struct drives *drives, const struct gaps *gaps);
void json_print_inspection(const struct inspection *inspection, const struct discovery *discovery);
void json_print_enrollment(const struct inspection *inspection, const char *rule);
void json_print_capture(const struct drive *drive, const struct attempt *attempt);
void json_print_event(const char *time, const char *event, const struct drive *drive);

/* scan.c */
void json_print_scan(const struct targets *targets);
void json_print_profiles(const struct drive_profiles *profiles);

/* roots.c */
void json_print_roots(const struct root_keys *roots);
void json_print_root_change(const struct root_keys *roots, const struct drives *drives);

/* forecast.c */
struct forecast;
struct setup;
void json_print_cut_offs(const struct forecast *forecast);
void json_print_setup(const struct setup *setup);

/* findings.c */
struct findings;
void json_print_findings(const struct findings *findings);

/* appraisal.c */
void json_print_appraisal(const struct appraisal *appraisal, const char *reference);

/* command.c */
void json_print_command(const struct command_result *result, const struct bytes *data);

/* decoding.c */
void json_print_decoding(const struct decoding *decoding);

/* metrics.c */
void json_print_metrics(const struct metrics *metrics);

#endif /* JSON_PRINT_H */
