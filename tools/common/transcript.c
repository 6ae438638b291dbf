// SPDX-License-Identifier: GPL-2.0
/*
 * Parses signed measurements: from SPDM 1.2 on the VCA, then any number of unsigned exchanges of
 * GET_MEASUREMENTS and MEASUREMENTS, then a signed one. Nothing here checks the signature.
 *
 * The host that wrote the requests is not trusted, so what they ask for counts as much as what the
 * device answers. A function that can fail returns NULL, or words that finish "the transcript ...".
 */
#include <linux/bytecursor.h>
#include <string.h>

#include "algorithms.h"
#include "transcript.h"

#define GET_VERSION		0x84
#define GET_MEASUREMENTS	0xe0
#define GET_CAPABILITIES	0xe1
#define NEGOTIATE_ALGORITHMS	0xe3
#define RESPONSE_TO(request)	((request) & 0x7f)

#define HEADER_SIZE		4
#define CAPABILITIES_SIZE	16	/* after the header */
#define SUPPORTED_ALGORITHMS	0x01	/* in Param1 of both of its messages */
#define CONTEXT_SIZE		8

#define SIGNATURE_REQUESTED	0x01
#define NEW_MEASUREMENT_REQUESTED 0x04
#define OPERATION_COUNT		0x00
#define OPERATION_ALL		0xff
#define SLOT_MASK		0x0f
#define CONTENT_CHANGE_MASK	0x30
#define CONTENT_CHANGED		0x10
#define SPECIFICATION_DMTF	0x01
#define RAW_BIT_STREAM		0x80

#define CUT_SHORT		"is cut short, or has a wrong length in it"
#define UNKNOWN_VERSION		"is not of SPDM 1.0 to 1.4, by its SPDMVersion"

struct header {
	uint8_t version;
	uint8_t code;
	uint8_t param1;
	uint8_t param2;
};

struct parser {
	struct bytecursor in;
	struct transcript *out;
	unsigned int exchanges;
	int total;		/* how many indices the device says that it has, or -1 */
	bool as_evidence;		/* also refuse what is well formed but proves nothing */
};

/* Records @what, the field just taken, if it is the first to run past the end. */
static void note_overrun(struct parser *parser, const char *what)
{
	if (parser->in.overrun && !parser->out->missing)
		parser->out->missing = what;
}

/* Bytes past the end read as zero. */
static struct header peek_header(struct bytecursor in)
{
	struct header header;

	header.version = cursor_u8(&in);
	header.code = cursor_u8(&in);
	header.param1 = cursor_u8(&in);
	header.param2 = cursor_u8(&in);
	return header;
}

static const char *take_header(struct parser *parser, uint8_t version, uint8_t code,
			       struct header *header)
{
	*header = peek_header(parser->in);
	cursor_take(&parser->in, HEADER_SIZE);
	note_overrun(parser, "the header of a message");
	if (parser->in.overrun)
		return CUT_SHORT;
	if (header->code != code)
		return "has a message out of place, by its RequestResponseCode";
	return header->version == version ? NULL : "mixes versions of SPDM in SPDMVersion";
}

/* What follows a Length that counts from @before bytes ahead of itself. */
static struct bytecursor take_sized(struct parser *parser, size_t before)
{
	const size_t length = cursor_le16(&parser->in), taken = before + 2;
	const size_t size = length >= taken ? length - taken : SIZE_MAX;
	struct bytecursor body = cursor_slice(&parser->in, size);

	note_overrun(parser, "a Length in the negotiation");
	return body;
}

static const char *take_versions(struct parser *parser)
{
	struct bytecursor *in = &parser->in;
	struct header header;
	const char *flaw = take_header(parser, SPDM_V10, GET_VERSION, &header) ?:
			   take_header(parser, SPDM_V10, RESPONSE_TO(GET_VERSION), &header);

	cursor_take(in, 1);
	cursor_take(in, 2 * cursor_u8(in));
	note_overrun(parser, "VersionNumberEntryCount");
	return flaw;
}

static const char *take_capabilities(struct parser *parser)
{
	const uint8_t version = parser->out->version;
	struct bytecursor *in = &parser->in;
	struct header request, response;
	const char *flaw = take_header(parser, version, GET_CAPABILITIES, &request);

	cursor_take(in, CAPABILITIES_SIZE);
	note_overrun(parser, "GET_CAPABILITIES");
	flaw = flaw ?: take_header(parser, version, RESPONSE_TO(GET_CAPABILITIES), &response);
	if (flaw)
		return flaw;
	cursor_take(in, CAPABILITIES_SIZE);
	note_overrun(parser, "CAPABILITIES");
	if (version >= SPDM_V13 && (request.param1 & response.param1 & SUPPORTED_ALGORITHMS)) {
		cursor_take(in, 2);
		take_sized(parser, 2);
	}
	return NULL;
}

static const char *take_algorithms(struct parser *parser)
{
	struct transcript *out = parser->out;
	struct header header;
	const char *flaw = take_header(parser, out->version, NEGOTIATE_ALGORITHMS, &header);
	struct bytecursor body;

	take_sized(parser, HEADER_SIZE);
	flaw = flaw ?:
	       take_header(parser, out->version, RESPONSE_TO(NEGOTIATE_ALGORITHMS), &header);
	body = take_sized(parser, HEADER_SIZE);
	cursor_take(&body, 2);	/* MeasurementSpecificationSel, OtherParamsSelection */
	out->measurement_hash_sel = cursor_le32(&body);
	out->asym_sel = cursor_le32(&body);
	out->hash_sel = cursor_le32(&body);
	return flaw ?: body.overrun ? "has too small a Length in ALGORITHMS" : NULL;
}

/* Takes the VCA, if there is one, and learns the version. */
static const char *take_preamble(struct parser *parser)
{
	struct transcript *out = parser->out;
	const bool vca = peek_header(parser->in).code == GET_VERSION;
	const char *flaw = vca ? take_versions(parser) : NULL;

	if (flaw)
		return flaw;
	if (!cursor_left(&parser->in)) {
		parser->in.overrun = true;
		note_overrun(parser, "GET_CAPABILITIES");
		return CUT_SHORT;
	}
	out->version = peek_header(parser->in).version;
	if (out->version < SPDM_V10 || out->version > SPDM_V14)
		return UNKNOWN_VERSION;
	if (out->version < SPDM_V12)
		return vca ? "begins with GET_VERSION, which SPDM 1.0 and 1.1 do not sign" : NULL;
	if (!vca)
		return "lacks the negotiation (VCA), which SPDM 1.2 and later sign";
	return take_capabilities(parser) ?: take_algorithms(parser);
}

static const char *add_block(struct measurements *blocks, uint8_t index, uint8_t type,
			     struct bytecursor value)
{
	struct measurement block = {
		.index = index,
		.type = measurement_type(type),
		.raw = type & RAW_BIT_STREAM,
		.value = { (uint8_t *)value.data, value.len },
	};

	for_each(other, blocks) {
		if (other->index != index || other->raw != block.raw)
			continue;
		if (other->type == block.type && bytes_equal(&other->value, &block.value))
			return NULL;
		return "has two values for one measurement";
	}
	block.value = bytes_copy(value.data, value.len);
	*list_add(blocks) = block;
	return NULL;
}

static const char *take_blocks(struct parser *parser, struct bytecursor record, uint8_t operation,
			       unsigned int *found)
{
	bool seen[UINT8_MAX + 1] = {};

	for (*found = 0; cursor_left(&record); ++*found) {
		const uint8_t index = cursor_u8(&record);
		const uint8_t specification = cursor_u8(&record);
		struct bytecursor block = cursor_slice(&record, cursor_le16(&record));
		const uint8_t type = cursor_u8(&block);
		struct bytecursor value = cursor_slice(&block, cursor_le16(&block));
		const char *flaw;

		if (!(specification & SPECIFICATION_DMTF))
			return "has a measurement that is not in DMTF's MeasurementSpecification";
		if (record.overrun)
			return "has a measurement whose MeasurementSize runs past the record";
		if (block.overrun || cursor_left(&block))
			return "has a measurement of a wrong DMTFSpecMeasurementValueSize";
		if (seen[index])
			return "has one measurement's Index twice in a response";
		if (operation != OPERATION_ALL && operation != index)
			return "has a measurement whose Index was not asked for";
		seen[index] = true;
		flaw = add_block(&parser->out->measurements, index, type, value);
		if (flaw)
			return flaw;
	}
	return NULL;
}

/* What follows the header of MEASUREMENTS, up to RequesterContext. */
static const char *take_response(struct parser *parser, uint8_t operation)
{
	struct bytecursor *in = &parser->in;
	unsigned int count = cursor_u8(in), found;
	struct bytecursor record = cursor_slice(in, cursor_le24(in));
	const char *flaw = take_blocks(parser, record, operation, &found);

	note_overrun(parser, "MeasurementRecordLength");
	if (flaw || found != count)
		return flaw ?: "miscounts its measurements in NumberOfBlocks";
	cursor_take(in, SPDM_NONCE_SIZE);
	note_overrun(parser, "the Nonce of MEASUREMENTS");
	cursor_take(in, cursor_le16(in));
	note_overrun(parser, "OpaqueDataLength");
	return NULL;
}

static const char *take_signed_parameters(struct parser *parser, uint8_t response_param2)
{
	struct transcript *out = parser->out;

	if (out->version >= SPDM_V11 && (response_param2 & SLOT_MASK) != out->slot)
		return "is signed for another slot than was asked for";
	if (out->version >= SPDM_V12 && parser->exchanges > 1 &&
	    (response_param2 & CONTENT_CHANGE_MASK) == CONTENT_CHANGED)
		return "says that the measurements changed while they were read";
	return NULL;
}

/* Sets the nonce if this is the signed exchange, and stops before the signature. */
static const char *take_exchange(struct parser *parser)
{
	struct transcript *out = parser->out;
	struct bytecursor *in = &parser->in, asked, answered;
	const size_t context_size = out->version >= SPDM_V13 ? CONTEXT_SIZE : 0;
	struct header request, response;
	const char *flaw = take_header(parser, out->version, GET_MEASUREMENTS, &request);

	if (flaw)
		return flaw;
	/* A host could have staged firmware measured in place of the firmware that runs. */
	if (parser->as_evidence && out->version >= SPDM_V13 &&
	    (request.param1 & NEW_MEASUREMENT_REQUESTED))
		return "asks for the measurements of a pending update, not of what runs";
	if (request.param1 & SIGNATURE_REQUESTED) {
		out->nonce = cursor_take(in, SPDM_NONCE_SIZE);
		if (out->version >= SPDM_V11)
			out->slot = cursor_u8(in) & SLOT_MASK;
	}
	asked = cursor_slice(in, context_size);
	note_overrun(parser, "GET_MEASUREMENTS");

	flaw = take_header(parser, out->version, RESPONSE_TO(GET_MEASUREMENTS), &response) ?:
	       take_response(parser, request.param2);
	if (flaw)
		return flaw;
	answered = cursor_slice(in, context_size);
	note_overrun(parser, "RequesterContext");
	if (in->overrun)
		return CUT_SHORT;
	if (memcmp(asked.data, answered.data, context_size))
		return "has a response with another RequesterContext than its request";

	parser->exchanges++;
	out->complete |= request.param2 == OPERATION_ALL;
	if (request.param2 == OPERATION_COUNT)
		parser->total = response.param1;
	if (out->nonce && parser->as_evidence)
		return take_signed_parameters(parser, response.param2);
	return NULL;
}

static int count_indices(const struct measurements *sorted)
{
	int count = 0, last = -1;

	for_each(block, sorted) {
		count += block->index != last;
		last = block->index;
	}
	return count;
}

/* Whether these bytes begin with the first request of a transcript, which no text does. */
bool transcript_begins(const struct bytes *bytes)
{
	return bytes->size >= HEADER_SIZE && bytes->data[0] >> 4 == SPDM_V10 >> 4 &&
	       (bytes->data[1] == GET_VERSION || bytes->data[1] == GET_MEASUREMENTS);
}

static const char *take_transcript(struct parser *parser)
{
	const char *flaw = take_preamble(parser);

	while (!flaw && !parser->out->nonce && cursor_left(&parser->in))
		flaw = take_exchange(parser);
	return flaw ?: parser->as_evidence && !parser->out->nonce ? "asks for no signature" : NULL;
}

/* A MEASUREMENTS response, or only its record, whose second byte is no response code. */
static const char *take_fragment(struct parser *parser)
{
	struct bytecursor *in = &parser->in;
	struct header header = peek_header(*in);
	const uint8_t version = header.version;
	unsigned int found;

	if (header.code != RESPONSE_TO(GET_MEASUREMENTS))
		return take_blocks(parser, cursor_slice(in, cursor_left(in)), OPERATION_ALL,
				   &found);
	if (version < SPDM_V10 || version > SPDM_V14)
		return UNKNOWN_VERSION;
	parser->out->version = version;
	return take_header(parser, version, RESPONSE_TO(GET_MEASUREMENTS), &header) ?:
	       take_response(parser, OPERATION_ALL);
}

static const char *parse(const struct bytes *bytes, struct transcript *transcript, bool as_evidence)
{
	struct parser parser = {
		.in = bytecursor(bytes->data, bytes->size),
		.out = transcript,
		.total = -1,
		.as_evidence = as_evidence,
	};
	const char *flaw;

	*transcript = (struct transcript){};
	flaw = as_evidence || transcript_begins(bytes) ? take_transcript(&parser) :
						     take_fragment(&parser);
	transcript->cut_short = parser.in.overrun;
	if (flaw || parser.in.overrun)
		return parser.in.overrun ? CUT_SHORT : flaw;

	measurements_sort(&transcript->measurements);
	transcript->complete |= parser.total == count_indices(&transcript->measurements);
	transcript->signed_part = (struct bytes){ bytes->data, parser.in.pos };
	transcript->signature.data = bytes->data + parser.in.pos;
	transcript->signature.size = cursor_left(&parser.in);
	return NULL;
}

/* The caller frees @transcript->measurements even after a failure. */
const char *transcript_parse(const struct bytes *bytes, struct transcript *transcript)
{
	return parse(bytes, transcript, true);
}

/* The same for display: the input need not be signed, and may be a response or a record. */
const char *transcript_explain(const struct bytes *bytes, struct transcript *transcript)
{
	return parse(bytes, transcript, false);
}

static bool is_digest_size(size_t size)
{
	for_each_algorithm(hash, hash_algorithms) {
		if (hash->size == size)
			return true;
	}
	return false;
}

/* Names the first digest of a wrong size, for the caller to free, or returns NULL. */
char *transcript_digest_flaw(const struct transcript *transcript)
{
	const struct algorithm *hash = measurement_hash_selected(transcript->measurement_hash_sel);

	for_each(block, &transcript->measurements) {
		const size_t size = block->value.size;

		if (!block->raw && (hash ? size != hash->size : !is_digest_size(size)))
			return format("measurement %u is a digest, but its size of %zu fits %s%s",
				      block->index, size, hash ? "no digest of " : "no hash",
				      hash ? hash->name : "");
	}
	return NULL;
}
