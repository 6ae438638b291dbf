// SPDX-License-Identifier: GPL-2.0
/*
 * Parses signed measurements: from SPDM 1.2 on the VCA, then any number of unsigned exchanges of
 * GET_MEASUREMENTS and MEASUREMENTS, then a signed one. Nothing here checks the signature.
 *
 * The host that wrote the requests is not trusted, so what they ask for counts as much as what the
 * device answers. A function that can fail returns NULL, or words that finish "the transcript ...".
 */
#include <string.h>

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

struct cursor {
	uint8_t *at;
	size_t left;
	bool overrun;
	const char *missing;	/* what it was overrun at */
};

struct header {
	uint8_t version;
	uint8_t code;
	uint8_t param1;
	uint8_t param2;
};

struct parser {
	struct cursor in;
	struct transcript *out;
	unsigned int exchanges;
	int total;		/* how many indices the device says that it has, or -1 */
	bool judging;		/* what is sound but no evidence is refused too */
};

/* DMTFSpecMeasurementValueType, named as in sysfs. */
static const char *const types[] = {
	"immutable-rom", "mutable-firmware", "hardware-configuration", "firmware-configuration",
	"freeform-manifest", "device-mode", "firmware-version", "security-version", "hash-extend",
	"informational", "structured-manifest",
};

const char *measurement_type_name(unsigned int type)
{
	return type < ARRAY_SIZE(types) ? types[type] : "unknown";
}

/* Past the end it gives an empty slice, and both cursors are overrun from then on. */
static struct cursor take(struct cursor *from, size_t size)
{
	struct cursor slice = { .at = from->at, .left = size };

	if (from->overrun || size > from->left) {
		from->left = 0;
		from->overrun = true;
		return *from;
	}
	from->at += size;
	from->left -= size;
	return slice;
}

/* Names what has just been taken, in case that was the first thing not to fit. */
static void blame(struct cursor *from, const char *what)
{
	if (from->overrun && !from->missing)
		from->missing = what;
}

static uint32_t take_number(struct cursor *from, size_t size)
{
	struct cursor bytes = take(from, size);
	uint32_t number = 0;

	while (bytes.left)
		number = number << 8 | bytes.at[--bytes.left];
	return number;
}

static const char *take_header(struct cursor *from, uint8_t version, uint8_t code,
			       struct header *header)
{
	header->version = take_number(from, 1);
	header->code = take_number(from, 1);
	header->param1 = take_number(from, 1);
	header->param2 = take_number(from, 1);
	blame(from, "the header of a message");
	if (from->overrun)
		return CUT_SHORT;
	if (header->code != code)
		return "has a message out of place, by its RequestResponseCode";
	return header->version == version ? NULL : "mixes versions of SPDM in SPDMVersion";
}

/* What follows a Length that counts from @before bytes ahead of itself. */
static struct cursor take_sized(struct cursor *from, size_t before)
{
	size_t length = take_number(from, 2);
	struct cursor body = take(from, length >= before + 2 ? length - before - 2 : SIZE_MAX);

	blame(from, "a Length in the negotiation");
	return body;
}

static const char *take_versions(struct cursor *in)
{
	struct header header;
	const char *flaw = take_header(in, SPDM_V10, GET_VERSION, &header) ?:
			   take_header(in, SPDM_V10, RESPONSE_TO(GET_VERSION), &header);

	take(in, 1);
	take(in, 2 * take_number(in, 1));
	blame(in, "VersionNumberEntryCount");
	return flaw;
}

static const char *take_capabilities(struct cursor *in, uint8_t version)
{
	struct header request, response;
	const char *flaw = take_header(in, version, GET_CAPABILITIES, &request);

	take(in, CAPABILITIES_SIZE);
	blame(in, "GET_CAPABILITIES");
	flaw = flaw ?: take_header(in, version, RESPONSE_TO(GET_CAPABILITIES), &response);
	if (flaw)
		return flaw;
	take(in, CAPABILITIES_SIZE);
	blame(in, "CAPABILITIES");
	if (version >= SPDM_V13 && (request.param1 & response.param1 & SUPPORTED_ALGORITHMS)) {
		take(in, 2);
		take_sized(in, 2);
	}
	return NULL;
}

static const char *take_algorithms(struct cursor *in, struct transcript *out)
{
	struct header header;
	const char *flaw = take_header(in, out->version, NEGOTIATE_ALGORITHMS, &header);
	struct cursor body;

	take_sized(in, HEADER_SIZE);
	flaw = flaw ?: take_header(in, out->version, RESPONSE_TO(NEGOTIATE_ALGORITHMS), &header);
	body = take_sized(in, HEADER_SIZE);
	take(&body, 2);		/* MeasurementSpecificationSel, OtherParamsSelection */
	take(&body, 4);		/* MeasurementHashAlgo */
	out->asym_sel = take_number(&body, 4);
	out->hash_sel = take_number(&body, 4);
	return flaw ?: body.overrun ? "has too small a Length in ALGORITHMS" : NULL;
}

/* Takes the VCA, if there is one, and learns the version. */
static const char *take_preamble(struct cursor *in, struct transcript *out)
{
	const bool vca = in->left > 1 && in->at[1] == GET_VERSION;
	const char *flaw = vca ? take_versions(in) : NULL;

	if (flaw)
		return flaw;
	if (!in->left) {
		in->overrun = true;
		blame(in, "GET_CAPABILITIES");
		return CUT_SHORT;
	}
	out->version = in->at[0];
	if (out->version < SPDM_V10 || out->version > SPDM_V14)
		return UNKNOWN_VERSION;
	if (out->version < SPDM_V12)
		return vca ? "begins with GET_VERSION, which SPDM 1.0 and 1.1 do not sign" : NULL;
	if (!vca)
		return "lacks the negotiation (VCA), which SPDM 1.2 and later sign";
	return take_capabilities(in, out->version) ?: take_algorithms(in, out);
}

static const char *add_block(json_object *blocks, uint8_t index, uint8_t type, struct cursor value)
{
	json_object *block = new_object();

	set(block, "index", json_object_new_int(index));
	set_text(block, "type", measurement_type_name(type & MEASUREMENT_TYPE_MASK));
	set_text(block, "format", type & RAW_BIT_STREAM ? "raw" : "digest");
	set(block, "value", new_hex(value.at, value.left));

	for_each(other, blocks) {
		if (json_object_get_int(get(other, "index")) == index &&
		    has_text(other, "format", text_of(block, "format"))) {
			const bool same = json_object_equal(other, block);

			json_object_put(block);
			return same ? NULL : "has two values for one measurement";
		}
	}
	append(blocks, block);
	return NULL;
}

static const char *take_blocks(struct parser *parser, struct cursor record, uint8_t operation,
			       unsigned int *found)
{
	bool seen[UINT8_MAX + 1] = {};

	for (*found = 0; record.left; ++*found) {
		const uint8_t index = take_number(&record, 1);
		const uint8_t specification = take_number(&record, 1);
		struct cursor block = take(&record, take_number(&record, 2));
		const uint8_t type = take_number(&block, 1);
		struct cursor value = take(&block, take_number(&block, 2));
		const char *flaw;

		if (!(specification & SPECIFICATION_DMTF))
			return "has a measurement that is not in DMTF's MeasurementSpecification";
		if (record.overrun)
			return "has a measurement whose MeasurementSize runs past the record";
		if (block.overrun || block.left)
			return "has a measurement of a wrong DMTFSpecMeasurementValueSize";
		if (seen[index])
			return "has one measurement's Index twice in a response";
		if (operation != OPERATION_ALL && operation != index)
			return "has a measurement whose Index was not asked for";
		seen[index] = true;
		flaw = add_block(parser->out->measurements, index, type, value);
		if (flaw)
			return flaw;
	}
	return NULL;
}

/* What follows the header of MEASUREMENTS, up to RequesterContext. */
static const char *take_response(struct parser *parser, uint8_t operation)
{
	struct cursor *in = &parser->in;
	unsigned int count = take_number(in, 1), found;
	const char *flaw = take_blocks(parser, take(in, take_number(in, 3)), operation, &found);

	blame(in, "MeasurementRecordLength");
	if (flaw || found != count)
		return flaw ?: "miscounts its measurements in NumberOfBlocks";
	take(in, SPDM_NONCE_SIZE);
	blame(in, "the Nonce of MEASUREMENTS");
	take(in, take_number(in, 2));
	blame(in, "OpaqueDataLength");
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
	struct cursor *in = &parser->in, asked, answered;
	const size_t context_size = out->version >= SPDM_V13 ? CONTEXT_SIZE : 0;
	struct header request, response;
	const char *flaw = take_header(in, out->version, GET_MEASUREMENTS, &request);

	if (flaw)
		return flaw;
	/* Or a host could stage good firmware beside the bad that runs, and show us that. */
	if (parser->judging && out->version >= SPDM_V13 &&
	    (request.param1 & NEW_MEASUREMENT_REQUESTED))
		return "asks for the measurements of a pending update, not of what runs";
	if (request.param1 & SIGNATURE_REQUESTED) {
		out->nonce = take(in, SPDM_NONCE_SIZE).at;
		out->slot = take_number(in, out->version >= SPDM_V11) & SLOT_MASK;
	}
	asked = take(in, context_size);
	blame(in, "GET_MEASUREMENTS");

	flaw = take_header(in, out->version, RESPONSE_TO(GET_MEASUREMENTS), &response) ?:
	       take_response(parser, request.param2);
	if (flaw)
		return flaw;
	answered = take(in, context_size);
	blame(in, "RequesterContext");
	if (in->overrun)
		return CUT_SHORT;
	if (memcmp(asked.at, answered.at, context_size))
		return "has a response with another RequesterContext than its request";

	parser->exchanges++;
	out->complete |= request.param2 == OPERATION_ALL;
	if (request.param2 == OPERATION_COUNT)
		parser->total = response.param1;
	return out->nonce && parser->judging ? take_signed_parameters(parser, response.param2) : NULL;
}

static int count_indices(json_object *sorted)
{
	int count = 0, last = -1;

	for_each(block, sorted) {
		count += json_object_get_int(get(block, "index")) != last;
		last = json_object_get_int(get(block, "index"));
	}
	return count;
}

/* Whether these bytes start as a transcript does, and as no text does. */
bool transcript_begins(const struct bytes *bytes)
{
	return bytes->size >= HEADER_SIZE && bytes->data[0] >> 4 == SPDM_V10 >> 4 &&
	       (bytes->data[1] == GET_VERSION || bytes->data[1] == GET_MEASUREMENTS);
}

static const char *take_transcript(struct parser *parser)
{
	const char *flaw = take_preamble(&parser->in, parser->out);

	while (!flaw && !parser->out->nonce && parser->in.left)
		flaw = take_exchange(parser);
	return flaw ?: parser->judging && !parser->out->nonce ? "asks for no signature" : NULL;
}

/* A MEASUREMENTS response, or only its record, whose second byte is no response code. */
static const char *take_fragment(struct parser *parser)
{
	struct cursor *in = &parser->in, peek = *in;
	const uint8_t version = take_number(&peek, 1);
	struct header header;
	unsigned int found;

	if (take_number(&peek, 1) != RESPONSE_TO(GET_MEASUREMENTS))
		return take_blocks(parser, take(in, in->left), OPERATION_ALL, &found);
	if (version < SPDM_V10 || version > SPDM_V14)
		return UNKNOWN_VERSION;
	parser->out->version = version;
	return take_header(in, version, RESPONSE_TO(GET_MEASUREMENTS), &header) ?:
	       take_response(parser, OPERATION_ALL);
}

static const char *parse(const struct bytes *bytes, struct transcript *transcript, bool judging)
{
	struct parser parser = {
		.in = { .at = bytes->data, .left = bytes->size },
		.out = transcript,
		.total = -1,
		.judging = judging,
	};
	const char *flaw;

	*transcript = (struct transcript){ .measurements = new_array() };
	flaw = judging || transcript_begins(bytes) ? take_transcript(&parser) :
						     take_fragment(&parser);
	transcript->cut_short = parser.in.overrun;
	transcript->missing = parser.in.missing;
	if (flaw || parser.in.overrun)
		return parser.in.overrun ? CUT_SHORT : flaw;

	sort_by(transcript->measurements, "index");
	transcript->complete |= parser.total == count_indices(transcript->measurements);
	transcript->signed_part = (struct bytes){ bytes->data, bytes->size - parser.in.left };
	transcript->signature = (struct bytes){ parser.in.at, parser.in.left };
	return NULL;
}

/* The caller puts @transcript->measurements even after a failure. */
const char *transcript_parse(const struct bytes *bytes, struct transcript *transcript)
{
	return parse(bytes, transcript, true);
}

/* The same for one who only looks: it need not be signed, and may be a response or a record. */
const char *transcript_explain(const struct bytes *bytes, struct transcript *transcript)
{
	return parse(bytes, transcript, false);
}
