// SPDX-License-Identifier: GPL-2.0
/*
 * Fuzzes spdm-policyd's rules. The first part is the rules file, and the table names the parts that
 * are the files beside it. The drive to evaluate has the model 'm', the serial 's', the identity
 * 'i', the chain 'c' in DER and the measurements 't'. The kernel's anchor is the certificate 'a',
 * or else the name 'n' and the key 'k'. The byte of choices gives its state and transport.
 *
 * Rules can name any path, which scratch.c confines. What runs a verifier is not linked.
 */
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "rules/rules.h"
#include "scan.h"
#include "transcript.h"

const char program_name[] = "spdm-policyd";

struct named_part {
	char part;
	const char *name;
};

/* The first three are those of rules.example. */
static const struct named_part files[] = {
	{ 'r', "maker.pem" }, { 'l', "maker.crl" }, { 'f', "x100.reference" }, { 'o', "other" },
};

static const enum blk_spdm_state states[] = {
	BLK_SPDM_STATE_AUTHENTICATED, BLK_SPDM_STATE_UNANCHORED, BLK_SPDM_STATE_UNSUPPORTED,
	BLK_SPDM_STATE_FAILED,
};

static const char *const transports[] = { "nvme", "doe", "scsi", "ata" };

static char *printable_part(const struct input *input, char name)
{
	char *text __free = part_text(input, name);

	return printable(text ?: "");
}

static struct bytes copy_part(const struct input *input, char name)
{
	const struct bytes bytes = part(input, name);

	return bytes_copy(bytes.data, bytes.size);
}

static void make_drive(const struct input *input, struct snapshot *snapshot)
{
	const struct bytes chain = part(input, 'c'), messages = part(input, 't');
	const size_t transport = input->choices / ARRAY_SIZE(states) % ARRAY_SIZE(transports);
	char *identity __free = printable_part(input, 'i');
	struct drive *drive = &snapshot->drive;
	struct transcript transcript = {};

	drive->state = states[input->choices % ARRAY_SIZE(states)];
	drive->transport = format("%s", transports[transport]);
	drive->model = printable_part(input, 'm');
	drive->serial = printable_part(input, 's');
	hex_decode(identity, &drive->proof.identity);

	snapshot->evidence.chain = copy_part(input, 'c');
	snapshot->evidence.transcript = copy_part(input, 't');
	snapshot->evidence.anchor.certificate = copy_part(input, 'a');
	snapshot->evidence.anchor.subject = copy_part(input, 'n');
	snapshot->evidence.anchor.key = copy_part(input, 'k');
	if (messages.data)
		transcript_explain(&messages, &transcript);
	snapshot->measurements = transcript.measurements;
	snapshot->chain = certs_from_der(&chain);
}

/* What rules.rst promises of every rules file, whatever it says. */
static void require_grounds(const struct rule *rule, const struct drive *drive)
{
	require(rule && rule->allows, "allowed by no rule that allows");
	require(drive->state != BLK_SPDM_STATE_FAILED, "a drive that has failed is allowed");
	require(drive->state != BLK_SPDM_STATE_UNSUPPORTED || rule->serials.count,
		"a drive without SPDM is allowed whatever its serial");
	require(drive->state != BLK_SPDM_STATE_UNANCHORED || rule->identities.count ||
		rule->verifier.count, "an unanchored drive is allowed whatever its identity");
}

/* Returns the access and its cause, for the caller to free. */
static char *evaluate_drive(const struct policy *policy, const struct snapshot *snapshot)
{
	struct evaluation evaluation __cleanup(evaluation_free) = {};
	struct error *error = evaluate(policy, snapshot, &evaluation);
	char *text __free = evaluation_text(&evaluation);

	require(!error, "rules that were accepted cannot be applied: %s", error->text);
	if (evaluation.allowed)
		require_grounds(evaluation.rule, &snapshot->drive);
	require_plain(text, strlen(text), "");
	return format("%s %s", access_name(evaluation_access(&evaluation)), text);
}

/* As in a reload, where a child records the files and the daemon parses the recording. */
static enum status load_and_evaluate(void *input)
{
	struct policy read __cleanup(policy_free) = {}, replayed __cleanup(policy_free) = {};
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	struct sources sources = { .mode = SOURCES_RECORD };
	struct error *error = policy_read(DEFAULT_RULES, &sources, &read);
	struct bytes recording __cleanup(bytes_free) = sources.recording;
	char *before __free = NULL, *after __free = NULL;

	if (error)
		return report(error);
	sources.mode = SOURCES_REPLAY;
	error = policy_read(DEFAULT_RULES, &sources, &replayed);
	require(!error, "the daemon refuses rules that its child accepted: %s", error->text);
	require(sources.replayed == recording.size, "the daemon leaves a recorded file unread");
	policy_warn_of_stale_lists(&replayed);

	make_drive(input, &snapshot);
	before = evaluate_drive(&read, &snapshot);
	after = evaluate_drive(&replayed, &snapshot);
	require(!strcmp(before, after), "the policy changes on its way to the daemon");
	return STATUS_YES;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = input_of(data, size);

	scratch_put(basename(DEFAULT_RULES), part(&input, FIRST_PART));
	scratch_put("verifier", (struct bytes){});
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		scratch_put(files[i].name, part(&input, files[i].part));

	free(run_tool(load_and_evaluate, &input).output);
	return 0;
}
