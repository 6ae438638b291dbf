// SPDX-License-Identifier: GPL-2.0
/* spdm-drive's generator, for code that has the kernel's headers. */
#include <string.h>

#include "../cases.h"
#include "security/generator/generator.h"

_Static_assert(RIG_CASE_ANCHORS == MAX_CASE_ANCHORS, "a case's anchors must fit");

static const unsigned int verdicts[] = {
	[CHAIN_VALID]		= RIG_ANCHORED,
	[CHAIN_BAD]		= RIG_BAD_CHAIN,
	[CHAIN_TOO_LONG]	= RIG_TOO_LONG,
	[CHAIN_UNKNOWN_ROOT]	= RIG_UNANCHORED,
	[CHAIN_OUT_OF_DATE]	= RIG_BAD_CHAIN,
	[CHAIN_BAD_ANCHOR]	= RIG_BAD_CHAIN | RIG_UNANCHORED,
};

const char *rig_case_name(size_t index)
{
	const struct chain_case *which = case_at(index);

	return which ? which->name : NULL;
}

static struct rig_bytes der_of(const struct cert *cert)
{
	return (struct rig_bytes){ cert->der.data, cert->der.len };
}

void rig_case_generate(size_t index, unsigned int seed, struct rig_case *out)
{
	const struct case_request request = { case_at(index), seed, NULL, "1", "1.0" };
	struct bytes der = { 0 };
	struct generated made;

	case_generate(&request, &made);
	for (size_t i = 0; i < made.chain.count; i++)
		bytes_put(&der, made.chain.certs[i]->der.data, made.chain.certs[i]->der.len);
	*out = (struct rig_case){
		.certificates = { der.data, der.len },
		.root = der_of(made.chain.root),
		.asym = made.chain.asym->name,
		.verdicts = verdicts[case_kernel_result(request.which)],
	};
	for (size_t i = 0; i < made.anchor_count; i++)
		out->anchors[i] = der_of(made.anchors[i]);
	memcpy(out->identity, made.identity, sizeof(out->identity));
	memcpy(out->device_identity, made.device_identity, sizeof(out->device_identity));
	generated_free(&made);
}
