// SPDX-License-Identifier: GPL-2.0
/* The kinds of dump, and the code for each. */
#include "decode.h"

static const struct decoder {
	struct error *(*parse)(const struct bytes *bytes, struct decoding *out);
	void (*print)(const struct decoding *decoding);
	void (*release)(struct decoding *decoding);
} decoders[] = {
	[DUMP_LEVEL0]		= { level0_parse, level0_print, level0_free },
	[DUMP_PROTOCOLS]	= { protocols_parse, protocols_print, protocols_free },
	[DUMP_CERTIFICATES]	= { certificates_parse, certificates_print, certificates_free },
	[DUMP_ESC]		= { esc_parse, esc_print, esc_free },
	[DUMP_MEASUREMENTS]	= { measurement_dump_parse, measurement_dump_print,
				    measurement_dump_free },
};

struct error *decoding_parse(const struct bytes *bytes, struct decoding *decoding)
{
	return decoders[decoding->kind].parse(bytes, decoding);
}

/* Prints all but the warnings. */
void decoding_print(const struct decoding *decoding)
{
	decoders[decoding->kind].print(decoding);
}

void decoding_free(struct decoding *decoding)
{
	decoders[decoding->kind].release(decoding);
	texts_free(&decoding->warnings);
	*decoding = (struct decoding){};
}
