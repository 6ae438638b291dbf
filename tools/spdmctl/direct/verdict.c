// SPDX-License-Identifier: GPL-2.0
/* From what the requester has found to a verdict. The chain is judged as 'verify' judges it. */
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "direct.h"

void target_set_state(struct target *target, enum blk_spdm_state state, const char *reason,
		      const char *detail)
{
	struct drive *drive = &target->drive;

	free(drive->reason);
	free(drive->detail);
	drive->state = state;
	drive->reason = printable(reason);
	drive->detail = printable(detail);
}

static void set_timeout(struct target *target, const struct requester_options *options)
{
	char *detail __free = format("the drive did not finish within %g s; --timeout sets that",
				     options->timeout_ms / 1000.0);

	if (target->result.reached)
		target_set_state(target, BLK_SPDM_STATE_FAILED, "timeout", detail);
	else
		target->error = failure("could not be asked in time: %s",
					"another program has locked it, or its driver is not ready");
}

static void set_unsupported(struct target *target)
{
	const char *reason = target->result.reason, *detail = target->result.detail;

	if (target->has_mailbox) {
		reason = "doe-not-enabled";
		detail = "it has a DOE mailbox, which may carry SPDM; only blk_spdm can use that";
	} else if (!strcmp(reason, "usb-not-enabled")) {
		detail = "USB drives are asked only with --usb, since some bridges hang";
	}
	target_set_state(target, BLK_SPDM_STATE_UNSUPPORTED, reason, detail);
}

static void set_proof(struct target *target)
{
	const struct requester_result *result = &target->result;
	const struct bytes *chain = &target->parts[PART_CHAIN];
	const struct bytes *transcript = &target->parts[PART_TRANSCRIPT];

	target->drive.has_proof = true;
	target->drive.proof = (struct proof){
		.version = result->version,
		.slot = result->slot,
		.signature_algorithm = printable(result->signature_algorithm),
		.hash_algorithm = printable(result->hash_algorithm),
		.measurement_hash_algorithm = *result->measurement_hash_algorithm ?
					      printable(result->measurement_hash_algorithm) : NULL,
	};
	target->evidence = (struct evidence){
		.version = result->version,
		.signature_algorithm = printable(result->signature_algorithm),
		.hash_algorithm = printable(result->hash_algorithm),
		.chain = bytes_copy(chain->data, chain->size),
		.transcript = bytes_copy(transcript->data, transcript->size),
	};
	if (result->unproved)
		target->evidence.unproved = bytes_copy(target->parts[PART_MEASUREMENTS].data,
						       target->parts[PART_MEASUREMENTS].size);
}

static struct error *unreachable(const struct target *target)
{
	if (access(target->folder, F_OK))
		return failure("it has been removed");
	if (!target->access.node)
		return failure("it has no device file in /dev%s",
			       target->access.transport == REQUESTER_NVME ? "" :
			       "; 'modprobe sg' gives it one");
	return failure("cannot ask it through %s: %s%s", target->access.node, target->result.detail,
		       geteuid() ? "; run spdmctl as root" : "");
}

/* Gives @target a verdict, a proof to judge, an error, or a reason to ask the module. */
void target_read_result(struct target *target, const struct requester_options *options)
{
	const struct requester_result *result = &target->result;

	for (unsigned int protocol = 0; protocol < REQUESTER_PROTOCOLS; protocol++)
		bytes_append(&target->drive.protocols, &(uint8_t){ protocol },
			     result->protocols[protocol]);

	switch (result->outcome) {
	case OUTCOME_ERROR:
		target->error = unreachable(target);
		break;
	case OUTCOME_CONNECTION_TAKEN:
		target->left_to_module = "its only SPDM connection is blk_spdm's";
		break;
	case OUTCOME_UNSUPPORTED:
		set_unsupported(target);
		break;
	case OUTCOME_PROVED:
		set_proof(target);
		break;
	case OUTCOME_UNFINISHED:
	case OUTCOME_FAILED:
		if (result->outcome == OUTCOME_UNFINISHED || !strcmp(result->reason, "timeout"))
			set_timeout(target, options);
		else
			target_set_state(target, BLK_SPDM_STATE_FAILED, result->reason,
					 result->detail);
	}
}

static struct error *check_dates(struct target *target, const struct path *path)
{
	X509 *cert = path_out_of_date(path, time(NULL));
	struct cert_info info __cleanup(cert_info_free) = {};
	struct error *error = cert ? cert_describe(cert, &info) : NULL;

	if (cert && !error)
		target->warning = format("certificate '%s' is %s (from %s to %s); %s", info.subject,
					 validity_name(info.validity), info.not_before,
					 info.not_after, "is the clock right?");
	return error;
}

static struct error *follow_path(struct target *target, const struct path *path)
{
	struct proof *proof = &target->drive.proof;

	bytes_free(&proof->identity);
	bytes_free(&proof->device_identity);
	free(proof->root);
	proof->identity = bytes_copy(path->identity, IDENTITY_SIZE);
	proof->device_identity = bytes_copy(path->device_identity, IDENTITY_SIZE);
	proof->root = NULL;
	if (!path->anchor.cert) {
		target_set_state(target, BLK_SPDM_STATE_UNANCHORED, "unknown-root",
				 "the chain ends at no trusted root; give its maker's with --root");
		return NULL;
	}

	target_set_state(target, BLK_SPDM_STATE_AUTHENTICATED, "none",
			 target->evidence.unproved.size ?
			 "its chain is trusted, but its measurements are unproved" :
			 "the drive holds the key of a chain that ends at a trusted root");
	return cert_describe(path->anchor.cert, &target->root) ?: check_dates(target, path);
}

/* For a drive that has proved a chain's key. Like the kernel, this holds no date against it. */
void target_judge(struct target *target, const struct anchors *anchors)
{
	STACK_OF(X509) *chain __cleanup(certs_free) = certs_from_der(&target->evidence.chain);
	struct path path = {};
	struct error *error = sk_X509_num(chain) > 0 ?
			      path_build(chain, anchors, time(NULL), &path) :
			      untrusted("OpenSSL cannot parse its chain");

	if (!is_untrusted(error)) {
		target->error = error ?: follow_path(target, &path);
		return;
	}
	target->drive.has_proof = false;
	target->warning = printable(error->text);
	error_free(error);
	target_set_state(target, BLK_SPDM_STATE_FAILED, "bad-chain",
			 "'spdmctl verify' would refuse its chain");
}
