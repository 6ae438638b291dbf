// SPDX-License-Identifier: GPL-2.0
/* Security protocol 00h: the list of protocols, and the drive's certificate data. */
#include "drive.h"

#define CUT_SIZE	16
#define GARBAGE_SIZE	100

enum page { PAGE_PROTOCOL_LIST, PAGE_CERTIFICATE };

static void put_protocol_list(struct security *sec, struct bytes *out)
{
	struct bytes list = { 0 };

	sec->record.count[COUNT_PROTOCOL_LISTS]++;
	for (unsigned int protocol = 0; protocol <= UINT8_MAX; protocol++)
		if (protocols_has(sec, protocol))
			bytes_put_u8(&list, protocol);
	put_reserved(out, sec, 6);
	bytes_put_be(out, list.len, 2);
	bytes_put(out, list.data, list.len);
	bytes_free(&list);
	if (has_fault(sec, FAULT_GARBAGE_PROTOCOLS))
		fill_from_seed(sec, 0, out->data, out->len);
}

static void put_certificates(const struct chain *chain, size_t first, struct bytes *out)
{
	for (size_t i = first; i < chain->count; i++)
		bytes_put(out, chain->certs[i]->der.data, chain->certs[i]->der.len);
}

/* Anyone can read a genuine drive's certificates, and so an impostor can show them. */
static void put_copied_certificates(struct bytes *out)
{
	struct security_options victim;
	struct security_error err;
	struct chain chain;

	options_init(&victim);
	if (chain_build(&chain, &victim, 0, 0, &err))
		put_certificates(&chain, 0, out);
}

static void put_certificate_data(struct security *sec, struct bytes *out)
{
	const enum certificate_data kind = sec->options.certificates;
	const struct chain *own = &sec->chains[0];
	struct bytes data = { 0 };

	if (kind == CERTIFICATES_COPY)
		put_copied_certificates(&data);
	else if (kind == CERTIFICATES_GARBAGE)
		bytes_fill(&data, 0xa5, GARBAGE_SIZE);
	else if (kind != CERTIFICATES_NONE)
		put_certificates(own, kind == CERTIFICATES_LEAF ? own->count - 1 : 0, &data);
	if (kind == CERTIFICATES_CUT)
		data.len -= CUT_SIZE;
	data.len = smaller(data.len, UINT16_MAX);

	sec->record.count[COUNT_CERTIFICATE_READS]++;
	put_reserved(out, sec, 2);
	bytes_put_be(out, kind == CERTIFICATES_OVERLONG ? UINT16_MAX : data.len, 2);
	bytes_put(out, data.data, data.len);
	bytes_free(&data);
}

enum security_status information_put(struct security *sec, uint16_t page, struct bytes *out)
{
	if (page == PAGE_PROTOCOL_LIST)
		put_protocol_list(sec, out);
	else if (page == PAGE_CERTIFICATE)
		put_certificate_data(sec, out);
	else
		return protocols_lack(sec);
	return SECURITY_SUCCESS;
}
