// SPDX-License-Identifier: GPL-2.0
/*
 * A drive's certificates under a rule. The kernel's anchor decides the path. A rule's root adds a
 * second path that must hold too, so it can only narrow what the rule admits.
 */
#include <time.h>

#include "rules.h"

/*
 * Whether a root of the rule has issued the host's own certificate of @anchor. The drive cannot
 * hide where that anchor comes from by leaving its copy out.
 */
static bool root_is_above(const struct rule *rule, const struct anchor *anchor)
{
	for_each(root, &rule->roots) {
		if (anchor->cert && !anchor_is(root, anchor->cert) &&
		    anchor_has_issued(root, anchor->cert))
			return true;
	}
	return false;
}

static STACK_OF(X509) *chain_from_anchor(const struct path *path)
{
	STACK_OF(X509) *chain = must(sk_X509_new_null());

	for (int i = -1; i < path->count; i++) {
		X509 *cert = i < 0 ? path->anchor.cert : path->certs[i];

		X509_up_ref(cert);
		certs_add(chain, cert);
	}
	return chain;
}

/*
 * The path is empty if the kernel has named no anchor. A root of the rule may be the renewal of
 * that anchor, and then lends it its dates, but lifts none of its constraints.
 */
static struct error *kernel_path(const struct rule *rule, const struct snapshot *snapshot,
				 struct anchors *anchors, struct path *path)
{
	struct error *error = anchors_add_kernel(anchors, &snapshot->evidence.anchor);
	const time_t now = time(NULL);

	if (error || !anchors->count)
		return error;
	error = path_build(snapshot->chain, anchors, now, path);
	if (error || !path->anchor.key)
		return error ?: untrusted("the root that the kernel names cannot anchor its chain");
	if (!path_out_of_date(path, now))
		return NULL;

	for_each(root, &rule->roots) {
		if (anchor_is(&path->anchor, root->cert))
			anchors_add(anchors, root->cert);
	}
	return path_build(snapshot->chain, anchors, now, path);
}

/* By names and signatures alone: a flaw in its chain must not take a drive past a 'deny'. */
bool root_matches(const struct rule *rule, const struct snapshot *snapshot)
{
	struct anchors kernel __cleanup(anchors_free) = {};

	if (chain_descends(snapshot->chain, &rule->roots))
		return true;
	error_free(anchors_add_kernel(&kernel, &snapshot->evidence.anchor));
	return kernel.count && root_is_above(rule, &kernel.items[0]) &&
	       chain_descends(snapshot->chain, &kernel);
}

static struct error *check_dates(const struct path *path, time_t when)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	X509 *cert = path_out_of_date(path, when);

	if (!cert)
		return NULL;
	return cert_describe_at(cert, when, &info) ?:
	       untrusted("certificate '%.200s' is %s (from %s to %s); is the clock right?",
			 info.subject, validity_name(info.validity), info.not_before,
			 info.not_after);
}

static struct error *check_path(const struct rule *rule, const struct path *path,
				const struct revocation_query *query)
{
	return path_check_revoked(path, query) ?: path_check_lists(path, query) ?:
	       rule_has(rule, CLAUSE_DATES) ? NULL : check_dates(path, query->when);
}

/* Without a root in the rule, this checks the chain as unanchored. */
static struct error *check_rule_path(const struct rule *rule, STACK_OF(X509) *chain,
				     const struct revocation_query *query, struct path *path)
{
	struct error *error = path_build(chain, &rule->roots, query->when, path);

	if (!error && rule->roots.count && !path->anchor.key)
		return untrusted("the rule's root has a weak key or a flawed extension");
	return error ?: check_path(rule, path, query);
}

/* The CAs that the host vouches for: the roots of all rules, and those on the kernel's path. */
static void gather_known(const struct policy *policy, const struct path *path,
			 struct anchors *known)
{
	for_each(rule, &policy->rules) {
		for_each(root, &rule->roots)
			anchors_add(known, root->cert);
	}
	for (int i = 0; i < path->count - 1; i++)
		anchors_add(known, path->certs[i]);
}

/* Any of the certificates may be below the anchor that an older kernel does not name. */
static struct error *check_without_anchor(const struct rule *rule, STACK_OF(X509) *chain,
					  const struct revocation_query *query)
{
	struct path path;
	struct error *error = check_rule_path(rule, chain, query, &path);

	for (int i = 0; !error && i < path.first; i++)
		error = cert_check_revoked(sk_X509_value(chain, i), query);
	return error;
}

struct error *check_certificates(const struct policy *policy, const struct rule *rule,
				 const struct snapshot *snapshot)
{
	struct anchors anchors __cleanup(anchors_free) = {};
	const struct revocation_query query = { &policy->crls, &anchors, time(NULL), false };
	STACK_OF(X509) *from_anchor __cleanup(certs_free) = NULL;
	STACK_OF(X509) *chain = snapshot->chain;
	struct path path = {};
	struct error *error = kernel_path(rule, snapshot, &anchors, &path);

	if (error)
		return error;
	gather_known(policy, &path, &anchors);
	if (!path.count)
		return check_without_anchor(rule, chain, &query);

	error = check_path(rule, &path, &query);
	if (error || !rule->roots.count)
		return error;
	if (root_is_above(rule, &path.anchor))
		from_anchor = chain_from_anchor(&path);
	return check_rule_path(rule, from_anchor ?: chain, &query, &path);
}
