// SPDX-License-Identifier: GPL-2.0
/* The security protocols other than SPDM, which answer alike in clear and in the tunnel. */
#include "drive.h"

#define PROTOCOL_INFORMATION	0x00
#define PROTOCOL_ECHO		0xf0	/* vendor specific */

enum information_page { PAGE_PROTOCOL_LIST, PAGE_CERTIFICATE };

static bool has_protocol(const struct security *sec, uint8_t protocol)
{
	if (protocol == TPER_PROTOCOL_PACKETS || protocol == TPER_PROTOCOL_COMID)
		return sec->tper;
	if (protocol == PROTOCOL_SPDM)
		return !has_fault(sec, FAULT_NO_SPDM);
	return protocol == PROTOCOL_INFORMATION || (protocol == PROTOCOL_ECHO && sec->options.echo);
}

/* Asking for a protocol is how a host learns of some, TCG's among them, so it is no violation. */
static enum security_status other_protocol(struct security *sec)
{
	sec->record.count[COUNT_OTHER_PROTOCOLS]++;
	return SECURITY_INVALID_FIELD;
}

/* Protocol 00h of SPC-6 */
static enum security_status put_information(struct security *sec, uint16_t page, struct bytes *out)
{
	const size_t header = 8;

	if (page == PAGE_CERTIFICATE) {
		put_reserved(out, sec, 2);
		bytes_fill(out, 0, 2);		/* CERTIFICATE LENGTH */
		return SECURITY_SUCCESS;
	}
	if (page != PAGE_PROTOCOL_LIST)
		return other_protocol(sec);

	sec->record.count[COUNT_PROTOCOL_LISTS]++;
	put_reserved(out, sec, header - 2);
	bytes_fill(out, 0, 2);
	for (unsigned int protocol = 0; protocol <= UINT8_MAX; protocol++)
		if (has_protocol(sec, protocol))
			bytes_put_u8(out, protocol);
	out->data[header - 1] = out->len - header;	/* the list's length is big-endian */
	if (has_fault(sec, FAULT_GARBAGE_PROTOCOLS))
		mischief_fill(sec, 0, out->data, out->len);
	return SECURITY_SUCCESS;
}

enum security_status protocols_send(struct security *sec, uint8_t protocol, uint16_t specific,
				    const uint8_t *buf, size_t len)
{
	if (!has_protocol(sec, protocol) || protocol == PROTOCOL_INFORMATION ||
	    protocol == PROTOCOL_SPDM)
		return other_protocol(sec);
	if (protocol != PROTOCOL_ECHO)
		return tper_if_send(sec->tper, protocol, specific, buf, len);
	sec->record.count[COUNT_ECHO_SENDS]++;
	bytes_set(&sec->echo, buf, len);
	return SECURITY_SUCCESS;
}

/* Fills @out, which is empty, with at most @allocation bytes. */
enum security_status protocols_receive(struct security *sec, uint8_t protocol, uint16_t specific,
				       size_t allocation, struct bytes *out)
{
	enum security_status status = SECURITY_SUCCESS;
	size_t count = 0;

	if (!has_protocol(sec, protocol) || protocol == PROTOCOL_SPDM)
		return other_protocol(sec);
	if (protocol == PROTOCOL_INFORMATION) {
		status = put_information(sec, specific, out);
	} else if (protocol == PROTOCOL_ECHO) {
		bytes_put(out, sec->echo.data, sec->echo.len);
	} else {
		status = tper_if_recv(sec->tper, protocol, specific, bytes_fill(out, 0, allocation),
				      allocation, &count);
		out->len = count;
	}
	out->len = smaller(out->len, allocation);
	return status;
}
