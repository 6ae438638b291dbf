/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A case starts as the plan of a sound chain and its lists, in which the seed has chosen all that
 * should not matter.  The case edits the plan, and only then is anything encoded and signed.
 *
 * OpenSSL's structures cannot hold most flaws, so the fields are text in this notation for DER:
 *
 *	30 a0		bytes, in hex			ab*48	48 times that byte
 *	{ ... }		a length, and the contents	<2.5.4.3> or <CN>	a whole OID
 *	'text'		its bytes			|text|	the same in UTF-16
 */
#ifndef GENERATOR_PLAN_H
#define GENERATOR_PLAN_H

#include "generator.h"

#define MAX_DRAFTS	24
#define MAX_EXTENSIONS	72

#define RDN(type, value)	"31{30{<" type ">" value "}}"
#define MAKER_RDN		RDN("O", "0c{'Example Storage'}")
#define LONG_AGO		"17{'010101000000Z'}"
#define RECENTLY		"17{'200101000000Z'}"
#define FAR_AHEAD		"18{'22000101000000Z'}"

/* Under the enterprise number that RFC 5612 sets aside for examples */
#define OID_UNKNOWN		"1.3.6.1.4.1.32473.1"
#define OID_DMTF(arc)		"1.3.6.1.4.1.412.274." #arc
#define OID_DICE(arc)		"2.23.133.5.4." #arc
#define HARDWARE_IDENTITY	"30{30{<" OID_DMTF(2) ">}}"

/* Where a case makes its edit.  The seed chooses among the certificates that fit. */
enum place {
	AT_LEAF,
	AT_CA,
	AT_ROOT,
	AT_ABSENT_ROOT,	/* the root, which the drive does not send */
	AT_ISSUER,	/* the root or a CA */
	AT_ISSUED,	/* a CA or the leaf */
	AT_DEEP,	/* the same, but not the one that the root has issued */
	AT_ANY,
};

struct extension {
	const char *oid;
	bool critical;
	const char *value;
};

struct extensions {
	struct extension items[MAX_EXTENSIONS];
	size_t count;
};

/* How a certificate or a list is signed */
struct signing {
	const char *hash;		/* OpenSSL's name */
	bool pss;			/* if the key is RSA */
	const char *mask_hash;		/* NULL: as @hash */
	int salt;
	const char *inner, *outer;	/* if set, replace the true AlgorithmIdentifier */
	bool damaged;
};

struct draft {
	const char *role;
	const struct draft *issuer;
	const struct asym_algo *asym;
	EVP_PKEY *key;
	struct signing signing;
	const char *version, *serial, *not_before, *not_after, *unique_ids;
	const char *subject;		/* its RDNs */
	const char *issuer_name;	/* NULL: the subject of @issuer */
	const char *spki;		/* NULL: that of @key */
	struct extensions extensions;
	bool key_ids;			/* it gets those of SKID and AKID that it lacks */
	const struct cert *issued;
};

struct list_draft {
	const struct draft *signer;
	struct signing signing;
	const char *version, *this_update, *next_update, *entries;
	const char *issuer_name;	/* NULL: the subject of @signer */
	struct extensions extensions;
};

struct plan {
	const struct case_request *request;
	const char *first, *second;	/* the case's arguments */
	unsigned short random[3];
	struct bytes texts;		/* the addresses of all that text() has made */

	struct draft drafts[MAX_DRAFTS];
	size_t draft_count;
	struct draft *path[MAX_DRAFTS];	/* the root first */
	size_t length;
	size_t at;			/* the place of the edit */

	struct draft *above[2];		/* sent before the rest */
	struct draft *sent_root;	/* NULL if it is left out */
	struct draft *anchor;
	struct draft *other_anchor;	/* may be NULL */
	const struct draft *identity;		/* NULL: the leaf */
	const struct draft *device_identity;	/* NULL: as @identity */

	struct list_draft lists[MAX_DRAFTS];	/* at first, list N is that of path[N] */
	size_t list_count;
};

static inline struct draft *target(const struct plan *plan)
{
	return plan->path[plan->at];
}

static inline struct draft *below_target(const struct plan *plan)
{
	return plan->path[plan->at + 1];
}

static inline struct draft *leaf(const struct plan *plan)
{
	return plan->path[plan->length - 1];
}

/* notation.c.  A text lasts as long as its plan. */
__attribute__((format(printf, 2, 3)))
const char *text(struct plan *plan, const char *format, ...);
const char *hex(struct plan *plan, const void *data, size_t len);
void texts_free(struct plan *plan);
void notation_put(struct bytes *out, const char *notation);

/* plan.c */
unsigned int pick(struct plan *plan, unsigned int count);
#define ONE_OF(plan, ...) \
	(((const char *const[]){ __VA_ARGS__ }) \
	 [pick(plan, sizeof((const char *const[]){ __VA_ARGS__ }) / sizeof(char *))])

void plan_sound_chain(struct plan *plan);
struct draft *plan_ca(struct plan *plan, const char *role, const struct draft *issuer);
struct draft *plan_copy(struct plan *plan, const struct draft *model);
struct draft *plan_insert_ca(struct plan *plan, size_t index, const char *role);
void plan_key_ids(struct plan *plan);
void draft_set_key(struct plan *plan, struct draft *draft, const struct asym_algo *asym);

/* @oid may begin with "!" for critical, or "?" for the seed to choose.  A NULL @value removes. */
void extension_add(struct plan *plan, struct extensions *list, const char *oid, const char *value);
void extension_set(struct plan *plan, struct extensions *list, const char *oid, const char *value);
bool extension_is_in(const struct extensions *list, const char *oid);

/* encode.c */
const char *draft_spki(struct plan *plan, const struct draft *draft);
const char *draft_key_bits(struct plan *plan, const struct draft *draft);
const char *draft_key_id(struct plan *plan, const struct draft *draft);
const char *pss_algorithm(struct plan *plan, const struct signing *signing);
const struct cert *draft_issue(struct plan *plan, struct draft *draft);
void list_issue(struct plan *plan, struct list_draft *list, struct bytes *der);

/* recover.c: the other public key under which @cert's ECDSA signature by @signer verifies */
const char *second_public_key(struct plan *plan, const struct cert *cert, EVP_PKEY *signer);

#endif
