// SPDX-License-Identifier: GPL-2.0
/*
 * Decides which certificates a slot holds.  A chain is planned as a sound one,
 * faults then edit the plan, and only then is it issued, so that each fault
 * leaves exactly one thing wrong.
 */
#include <string.h>

#include "generator/generator.h"

#define CA_TRAITS	(CERT_CA | CERT_SIGNS_CERTS)
#define LEAF_TRAITS	(CERT_SIGNS_DATA | CERT_RESPONDER)
#define FOREIGN_MAKER	"unknown"
#define TRAILING_BYTES	5
#define MAX_ATTEMPTS	100

/* The certificates below the root, leaf last */
struct plan {
	const struct security_options *options;
	const char *maker;
	struct cert_request certs[MAX_CHAIN_CERTS];
	size_t count;
};

static const bool no_faults[FAULT_COUNT];

enum place { FIRST_CA, LEAF_ISSUER, LEAF };

static const struct {
	enum fault fault;
	enum place place;
	unsigned int set;
	unsigned int clear;
} flaws[] = {
	{ FAULT_FOREIGN_PURPOSES,	LEAF,		CERT_FOREIGN_PURPOSES,	0 },
	{ FAULT_BOTH_PURPOSES,		LEAF,		CERT_REQUESTER,		0 },
	{ FAULT_REQUESTER_PURPOSE,	LEAF,		CERT_REQUESTER,		CERT_RESPONDER },
	{ FAULT_EXPLICIT_NOT_CA,	LEAF,		CERT_EXPLICIT_NOT_CA,	0 },
	{ FAULT_CRITICAL_DICE,		LEAF,		CERT_DICE,		0 },
	{ FAULT_UNKNOWN_EXTENSION,	LEAF,		CERT_UNKNOWN_EXTENSION,	0 },
	{ FAULT_UNKNOWN_CRITICAL,	LEAF,		CERT_UNKNOWN_CRITICAL,	0 },
	{ FAULT_DUPLICATE_EXTENSION,	LEAF,		CERT_CONSTRAINTS_TWICE,	0 },
	{ FAULT_MALFORMED_EXTENSION,	LEAF,		CERT_BAD_CONSTRAINTS,	0 },
	{ FAULT_SECOND_IDENTITY,	LEAF,		CERT_HARDWARE_IDENTITY,	CERT_MUTABLE },
	{ FAULT_BAD_LINK_SIGNATURE,	LEAF,		CERT_BAD_SIGNATURE,	0 },
	{ FAULT_WRONG_ISSUER_NAME,	LEAF,		CERT_WRONG_ISSUER,	0 },
	{ FAULT_NO_DIGITAL_SIGNATURE,	LEAF,		0,			CERT_SIGNS_DATA },
	{ FAULT_LEAF_IS_CA,		LEAF,		CERT_CA,		0 },
	{ FAULT_EXPIRED,		LEAF,		CERT_EXPIRED,		0 },
	{ FAULT_NOT_YET_VALID,		LEAF,		CERT_NOT_YET_VALID,	0 },
	{ FAULT_EXPIRED_CA,		FIRST_CA,	CERT_EXPIRED,		0 },
	{ FAULT_ISSUER_NOT_CA,		LEAF_ISSUER,	0,			CERT_CA },
	{ FAULT_ISSUER_EXPLICIT_NOT_CA,	LEAF_ISSUER,	CERT_EXPLICIT_NOT_CA,	CERT_CA },
	{ FAULT_NO_BASIC_CONSTRAINTS,	LEAF_ISSUER,	CERT_NO_CONSTRAINTS,	CERT_CA },
	{ FAULT_NAME_CONSTRAINTS,	LEAF_ISSUER,	CERT_NAME_CONSTRAINTS,	0 },
	{ FAULT_NO_CERT_SIGN,		LEAF_ISSUER,	CERT_SIGNS_DATA,	CERT_SIGNS_CERTS },
	{ FAULT_BAD_CA_SIGNATURE,	FIRST_CA,	CERT_BAD_SIGNATURE,	0 },
	{ FAULT_PATH_TOO_LONG,		FIRST_CA,	CERT_PATH_LENGTH_ZERO,	0 },
};

static const struct cert *lookalike(const struct cert *ca)
{
	struct cert_request copy = ca->request;

	copy.imitated = ca;
	copy.key = pki_key(copy.asym, "lookalike");
	return pki_cert(&copy);
}

static const struct cert *with_traits(const struct cert *root, unsigned int traits)
{
	struct cert_request copy = root->request;

	copy.traits |= traits;
	return pki_cert(&copy);
}

/* A copy of @root that @wrapper has issued.  Anybody can certify another's public key. */
static const struct cert *wrapped(const struct cert *root, const struct cert *wrapper)
{
	struct cert_request copy = root->request;

	copy.imitated = root;
	copy.issuer = wrapper;
	copy.traits |= CERT_AKID | CERT_HARDWARE_IDENTITY;
	return pki_cert(&copy);
}

static const struct cert *self_signed(const struct cert *leaf)
{
	struct cert_request copy = leaf->request;

	copy.issuer = NULL;
	copy.traits &= ~CERT_AKID;
	return pki_cert(&copy);
}

static struct cert_request *plan_cert(struct plan *plan, const struct asym_algo *asym,
				      EVP_PKEY *key, unsigned int traits)
{
	struct cert_request *cert = &plan->certs[plan->count++];

	cert->hash = plan->options->ca_hash;
	cert->asym = asym;
	cert->key = key;
	cert->traits = traits | CERT_AKID;
	snprintf(cert->maker, sizeof(cert->maker), "%s", plan->maker);
	return cert;
}

static void plan_intermediates(struct plan *plan, unsigned int count)
{
	const struct asym_algo *asym = plan->options->ca_key;

	for (unsigned int level = 1; level <= count; level++) {
		EVP_PKEY *key = pki_key(asym, "ca %s %u", plan->maker, level);
		struct cert_request *ca = plan_cert(plan, asym, key, CA_TRAITS);

		snprintf(ca->name, sizeof(ca->name), "%s CA %u", plan->maker, level);
	}
}

static EVP_PKEY *drive_key(const struct security_options *options, const struct asym_algo *asym,
			   const char *drive, const char *role, unsigned int slot)
{
	return pki_key(asym, "drive %s %s %u", drive, role, options->multi_key ? slot : 0);
}

static EVP_PKEY *leaf_key(const struct security_options *options, const char *drive,
			  unsigned int slot)
{
	return drive_key(options, options->asym, drive,
			 options->cert_model == MODEL_ALIAS ? options->firmware : "", slot);
}

static void plan_drive(struct plan *plan, const char *drive, unsigned int slot)
{
	const struct security_options *options = plan->options;
	bool alias = options->cert_model == MODEL_ALIAS;
	struct cert_request *cert;

	if (alias) {
		cert = plan_cert(plan, options->ca_key,
				 drive_key(options, options->ca_key, drive, "device CA", slot),
				 CA_TRAITS | CERT_PATH_LENGTH_ZERO | CERT_HARDWARE_IDENTITY);
		snprintf(cert->name, sizeof(cert->name), "drive %s", drive);
	}
	cert = plan_cert(plan, options->asym, leaf_key(options, drive, slot),
			 LEAF_TRAITS | (alias ? CERT_MUTABLE | CERT_DICE : CERT_HARDWARE_IDENTITY));
	snprintf(cert->name, sizeof(cert->name), "drive %s%s", drive, alias ? " alias" : "");
	cert->padding = options->chain_padding;
}

static void replace_key(struct cert_request *cert, const struct asym_algo *asym)
{
	cert->asym = asym;
	cert->key = pki_key(asym, "odd %s %s", asym->name, cert->maker);
}

static void apply_algorithm_faults(struct cert_request *issuer, struct cert_request *leaf,
				   const bool *fault)
{
	if (fault[FAULT_SHA1_CERTIFICATE])
		leaf->hash = &hash_sha1;
	if (fault[FAULT_RSA1024_ISSUER])
		replace_key(issuer, &asym_rsa1024);
	if (fault[FAULT_P192_ISSUER])
		replace_key(issuer, &asym_p192);
	if (fault[FAULT_EXPONENT_ONE_ISSUER])
		replace_key(issuer, &asym_exponent_one);
	if (fault[FAULT_PSS_CERTIFICATE])
		replace_key(issuer, asym_by_name("rsapss-2048"));
	if (fault[FAULT_MD5_CERTIFICATE]) {
		replace_key(issuer, asym_by_name("rsassa-2048"));
		leaf->hash = &hash_md5;
	}
	if (fault[FAULT_WRONG_LEAF_KEY])
		replace_key(leaf,
			    asym_by_name(leaf->asym->bits == 256 ? "ecdsa-p384" : "ecdsa-p256"));
}

/* Applies the faults to the plan.  options_agree() ensures a CA for the faults that need one. */
static void apply_faults(struct plan *plan, const bool *fault)
{
	struct cert_request *leaf = &plan->certs[plan->count - 1];
	struct cert_request *const places[] = {
		[FIRST_CA] = plan->certs,
		[LEAF_ISSUER] = plan->count > 1 ? leaf - 1 : leaf,
		[LEAF] = leaf,
	};

	for (size_t i = 0; i < COUNT_OF(flaws); i++) {
		struct cert_request *cert = places[flaws[i].place];

		if (fault[flaws[i].fault])
			cert->traits = (cert->traits | flaws[i].set) & ~flaws[i].clear;
	}
	if (fault[FAULT_NO_AKID])
		for (size_t i = 0; i < plan->count; i++)
			plan->certs[i].traits &= ~CERT_AKID;
	if (fault[FAULT_GENERALIZED_TIME])
		for (size_t i = 0; i < plan->count; i++)
			plan->certs[i].traits |= CERT_GENERALIZED_TIME;
	apply_algorithm_faults(places[LEAF_ISSUER], leaf, fault);
	if (fault[FAULT_LOOKALIKE_ISSUER])
		leaf->key = pki_key(leaf->asym, "forger");
}

static void append(struct chain *chain, const struct cert *cert)
{
	chain->certs[chain->count++] = cert;
}

static void issue(struct chain *chain, struct plan *plan, const struct cert *issuer,
		  const bool *fault)
{
	struct cert_request *leaf = &plan->certs[plan->count - 1];

	for (struct cert_request *cert = plan->certs; cert <= leaf; cert++) {
		if (cert->traits & CERT_DICE)
			memcpy(cert->firmware, plan->options->firmware, sizeof(cert->firmware));
		cert->issuer = cert == leaf && fault[FAULT_LOOKALIKE_ISSUER] ? lookalike(issuer) :
									       issuer;
		issuer = pki_cert(cert);
		append(chain, issuer);
	}
}

/* Appends the chain's first certificates, and returns the root that signs, or NULL. */
static const struct cert *begin_with_root(struct chain *chain, const char *maker,
					  const bool *fault, struct security_error *err)
{
	const struct cert *genuine = maker_root(maker, err), *root = genuine, *shown;

	if (!genuine)
		return NULL;
	if (fault[FAULT_LOOKALIKE_ROOT])
		root = lookalike(genuine);
	if (fault[FAULT_GENERALIZED_TIME])
		root = with_traits(root, CERT_GENERALIZED_TIME);
	shown = root;
	if (fault[FAULT_SWAPPED_ROOT])
		shown = fault[FAULT_LOOKALIKE_ROOT] ? genuine : lookalike(genuine);
	if (fault[FAULT_BAD_ROOT_SIGNATURE])
		shown = with_traits(shown, CERT_BAD_SIGNATURE);

	chain->root = fault[FAULT_WRAPPED_ROOT] ? maker_root(FOREIGN_MAKER, err) : shown;
	if (!chain->root)
		return NULL;
	if (!fault[FAULT_NO_ROOT] && !fault[FAULT_FALSE_ROOT_HASH])
		append(chain, chain->root);
	if (fault[FAULT_WRAPPED_ROOT])
		append(chain, wrapped(shown, chain->root));
	return root;
}

static void swap_certs(struct chain *chain, size_t a, size_t b)
{
	const struct cert *cert = chain->certs[a];

	chain->certs[a] = chain->certs[b];
	chain->certs[b] = cert;
}

/* The faults that move or drop certificates, and leave each of them sound */
static void apply_order_faults(struct chain *chain, const bool *fault)
{
	const struct cert *leaf = chain->certs[chain->count - 1];

	if (fault[FAULT_SWAPPED_CAS])
		swap_certs(chain, 0, 1);
	if (fault[FAULT_MISSING_CA]) {
		chain->count -= 2;
		append(chain, leaf);
	}
	if (fault[FAULT_REVERSED_CHAIN])
		for (size_t i = 0; i < chain->count / 2; i++)
			swap_certs(chain, i, chain->count - 1 - i);
	if (fault[FAULT_SELF_SIGNED_LEAF]) {
		leaf = self_signed(leaf);
		chain->root = leaf;
	}
	if (fault[FAULT_LEAF_ONLY] || fault[FAULT_SELF_SIGNED_LEAF]) {
		chain->count = 0;
		append(chain, leaf);
	}
}

/* Copies into a foreign chain parts of @drive's genuine chain.  Returns the genuine root. */
static const struct cert *borrow(struct chain *chain, const struct security_options *options,
				 const char *drive, struct security_error *err)
{
	struct plan plan = { .options = options, .maker = options->slots[0].maker };
	const struct cert *root = maker_root(plan.maker, err);
	struct chain genuine = { 0 };

	if (root && options->fault[FAULT_PREPENDED_ROOT])
		append(chain, root);
	if (root && options->fault[FAULT_PREPENDED_IDENTITY]) {
		plan_intermediates(&plan, options->chain_depth - 2);
		plan_drive(&plan, drive, 0);
		issue(&genuine, &plan, root, no_faults);
		append(chain, genuine.certs[options->chain_depth - 2]);
	}
	return root;
}

/* The Length of the chain's structure: that field, RootHash and the certificates */
size_t chain_size(const struct chain *chain, const struct hash_algo *hash)
{
	size_t size = 4 + hash->size + chain->trailing;

	for (size_t i = 0; i < chain->count; i++)
		size += chain->certs[i]->der.len;
	return size;
}

/* An ECDSA signature's length varies, so the leaf is issued until it comes out right. */
static void fill_to_size(struct chain *chain, const struct security_options *options)
{
	const struct cert **leaf = &chain->certs[chain->count - 1];
	struct cert_request request = (*leaf)->request;

	while (request.attempt++ < MAX_ATTEMPTS) {
		size_t size = chain_size(chain, options->hash);

		if (size == options->chain_size || size - request.padding >= options->chain_size)
			return;
		request.padding = options->chain_size - (size - request.padding);
		*leaf = pki_cert(&request);
	}
}

static bool build_case(struct chain *chain, const struct security_options *options,
		       const char *drive, struct security_error *err)
{
	const struct case_request request = {
		case_find(options->chain_case, err), options->seed, options->asym, drive,
		options->firmware,
	};
	struct generated made;

	if (!request.which)
		return false;
	if (options->chain_size || options->chain_padding)
		return security_fail(err, "chain-case= takes no chain-size= or chain-padding=");
	case_generate(&request, &made);
	*chain = made.chain;
	generated_free(&made);
	if (options->fault[FAULT_FORGED])
		chain->key = pki_key(options->asym, "forger");
	return true;
}

bool chain_build(struct chain *chain, const struct security_options *options, unsigned int slot,
		 unsigned int drive_number, struct security_error *err)
{
	const bool *fault = slot ? no_faults : options->fault;
	const struct slot_option *wanted = &options->slots[slot];
	bool borrows = fault[FAULT_PREPENDED_ROOT] || fault[FAULT_PREPENDED_IDENTITY] ||
		       fault[FAULT_FALSE_ROOT_HASH];
	struct plan plan = { .options = options, .maker = wanted->maker };
	const struct cert *root, *borrowed = NULL;
	char drive[NAME_SIZE];

	*chain = (struct chain){ .asym = options->asym };
	if (wanted->content == SLOT_EMPTY)
		return true;
	if (*options->identity)
		memcpy(drive, options->identity, sizeof(drive));
	else
		snprintf(drive, sizeof(drive), "#%u", drive_number);
	if (!slot && *options->chain_case)
		return build_case(chain, options, drive, err);
	if (borrows) {
		borrowed = borrow(chain, options, drive, err);
		if (!borrowed)
			return false;
	}
	if (fault[FAULT_PREPENDED_IDENTITY])
		snprintf(drive, sizeof(drive), "thief");
	if (fault[FAULT_UNKNOWN_MAKER] || borrows)
		plan.maker = FOREIGN_MAKER;

	plan_intermediates(&plan, options->chain_depth - 2 + fault[FAULT_PATH_TOO_LONG]);
	plan_drive(&plan, drive, slot);
	apply_faults(&plan, fault);
	if (wanted->content == SLOT_COPY)
		plan.certs[plan.count - 1].key = pki_key(options->asym, "victim");
	if (wanted->content == SLOT_UNSOUND)
		plan.certs[plan.count - 1].traits |= CERT_BAD_SIGNATURE;

	root = begin_with_root(chain, plan.maker, fault, err);
	if (!root)
		return false;
	chain->root = borrowed ?: chain->root;
	issue(chain, &plan, root, fault);
	apply_order_faults(chain, fault);
	chain->trailing = fault[FAULT_TRAILING_BYTES] ? TRAILING_BYTES : 0;
	if (!slot && options->chain_size)
		fill_to_size(chain, options);

	if (options->fault[FAULT_FORGED] || fault[FAULT_LOOKALIKE_ISSUER])
		chain->key = pki_key(options->asym, "forger");
	else
		chain->key = leaf_key(options, drive, slot);
	return true;
}
