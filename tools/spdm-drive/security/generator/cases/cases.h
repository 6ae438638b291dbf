/* SPDX-License-Identifier: GPL-2.0 */
/* The tables of cases, each of which ends in an empty row, and the edits that several use. */
#ifndef GENERATOR_CASES_H
#define GENERATOR_CASES_H

#include "../plan.h"

/* After the place come the edit, its arguments, and any limit. */
#define CASE(label, source, result, where, ...) \
	{ .name = (label), .clause = (source), .chain = CHAIN_##result, .place = AT_##where, \
	  .edit = __VA_ARGS__ }
#define LIST_CASE(label, source, result, where, ...) \
	{ .name = (label), .clause = (source), .lists = LISTS_##result, .place = AT_##where, \
	  .edit = __VA_ARGS__ }

/* Why "openssl verify" may differ.  generator.rst explains each. */
#define BY_SPDM		.openssl = "spdm-profile"
#define BY_DICE		.openssl = "dice"
#define BY_BOUND	.openssl = "bounds"
#define BY_ALGORITHM	.openssl = "algorithms"
#define BY_POLICY	.openssl = "no-policy-tree"
#define BY_INDIRECT	.openssl = "no-indirect-lists"
#define BY_KEY_ID	.openssl = "key-identifiers"
#define BY_COMMON_NAME	.openssl = "common-name"
#define BY_DENIAL	.openssl = "any-list-denies"
#define BY_LENIENCE	.openssl = "openssl-lenient"
#define BY_OMISSION	.openssl = "openssl-lacks"

#define NO_DATES	.kernel = (&kernel_no_dates)
extern const struct kernel_limit kernel_no_dates;

extern const struct chain_case path_cases[], field_cases[], algorithm_cases[], extension_cases[],
	constraint_cases[], dice_cases[], list_cases[], scope_cases[];

/* extensions.c: the target gets the extension @first with the value @second, or loses it. */
void with_extension(struct plan *plan);

/* paths.c: puts a self-issued certificate for a new key below the target. */
struct draft *roll_over(struct plan *plan);

/* lists.c */
#define ENTRY_EXTENSION(oid, value)	"30{<" oid "> 04{" value "}}"
#define CRITICAL_ENTRY(oid, value)	"30{<" oid "> 0101ff 04{" value "}}"
#define REASON(code)			ENTRY_EXTENSION("CRLReason", "0a01" code)
#define KEY_COMPROMISE			REASON("01")
#define HOLD				REASON("06")
#define REMOVE_FROM_CRL			REASON("08")

struct list_draft *target_list(struct plan *plan);
struct list_draft *second_list(struct plan *plan);
void sign_with_other_key(struct plan *plan, struct list_draft *list);
void add_entry(struct plan *plan, struct list_draft *list, const char *serial,
	       const char *extensions);
void list_target(struct plan *plan, struct list_draft *list, const char *extensions);

#endif
