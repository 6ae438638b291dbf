// SPDX-License-Identifier: GPL-2.0
/* The security protocols other than SPDM, which answer alike in clear and in the tunnel. */
#include "drive.h"

#define MAX_ECHO_SIZE ((size_t)1024 * 1024)

/* Loopback protocols: an IF-RECV returns the data of the last IF-SEND. */
static const uint8_t echo_protocols[ECHO_COUNT] = {
	[ECHO_VENDOR]		= 0xf0,
	[ECHO_TRUSTEDFLASH]	= PROTOCOL_TRUSTEDFLASH,
	[ECHO_TCG_06]		= PROTOCOL_TCG_06,
};

/* In the order of tper-error= */
static const enum security_status tper_errors[] = {
	SECURITY_SUCCESS,
	SECURITY_INVALID_FIELD,
	SECURITY_INVALID_LENGTH,
	SECURITY_INVALID_FIELD,
	SECURITY_SEQUENCE_ERROR,
	SECURITY_DATA_PROTECTION,
	SECURITY_INVALID_STATE,
	SECURITY_OPERATION_DENIED,
	SECURITY_INCORRECT_KEY,
	SECURITY_INVALID_KEY,
};

/* The protocol's loopback buffer, or NULL if it is not an enabled loopback protocol. */
static struct bytes *echo_of(struct security *sec, uint8_t protocol)
{
	for (size_t i = 0; i < ECHO_COUNT; i++)
		if (echo_protocols[i] == protocol && sec->options.echoes[i])
			return &sec->echoes[i];
	return NULL;
}

bool protocols_has(struct security *sec, uint8_t protocol)
{
	if (protocol == TPER_PROTOCOL_PACKETS || protocol == TPER_PROTOCOL_COMID)
		return sec->tper;
	if (protocol == PROTOCOL_SPDM)
		return !has_fault(sec, FAULT_NO_SPDM);
	return protocol == PROTOCOL_INFORMATION || echo_of(sec, protocol);
}

/* Refuses options that the drive's transport does not support. */
bool protocols_agree(const struct security_options *options, enum security_transport transport,
		     struct security_error *err)
{
	if (!transport)
		return true;
	if (transport != SECURITY_SCSI && (options->echoes[ECHO_TCG_06] || options->esc.any))
		return security_fail(err, "only SCSI has protocol-06= and esc=");
	if (transport != SECURITY_NVME && tper_errors[options->tper_error] >= SECURITY_INVALID_STATE)
		return security_fail(err, "only NVMe can report this tper-error=");
	return true;
}

/* An unsupported protocol is not a violation: hosts probe for some, such as TCG's, by trying. */
enum security_status protocols_lack(struct security *sec)
{
	sec->record.count[COUNT_OTHER_PROTOCOLS]++;
	return SECURITY_INVALID_FIELD;
}

enum security_status protocols_send(struct security *sec, uint8_t protocol, uint16_t specific,
				    const uint8_t *buf, size_t len)
{
	struct bytes *echo = echo_of(sec, protocol);

	if (!protocols_has(sec, protocol) || protocol == PROTOCOL_INFORMATION ||
	    protocol == PROTOCOL_SPDM)
		return protocols_lack(sec);
	if (sec->options.tper_error)
		return tper_errors[sec->options.tper_error];
	if (!echo)
		return tper_if_send(sec->tper, protocol, specific, buf, len);
	if (len > MAX_ECHO_SIZE)
		return SECURITY_INVALID_LENGTH;
	sec->record.count[COUNT_ECHO_SENDS]++;
	bytes_set(echo, buf, len);
	return SECURITY_SUCCESS;
}

/* Fills @out, which is empty, with at most @allocation bytes. */
enum security_status protocols_receive(struct security *sec, uint8_t protocol, uint16_t specific,
				       size_t allocation, struct bytes *out)
{
	const struct bytes *echo = echo_of(sec, protocol);
	enum security_status status = SECURITY_SUCCESS;
	size_t count = 0;

	if (!protocols_has(sec, protocol) || protocol == PROTOCOL_SPDM)
		return protocols_lack(sec);
	if (protocol == PROTOCOL_INFORMATION) {
		status = information_put(sec, specific, out);
	} else if (sec->options.tper_error) {
		status = tper_errors[sec->options.tper_error];
	} else if (echo) {
		bytes_put(out, echo->data, echo->len);
	} else {
		status = tper_if_recv(sec->tper, protocol, specific, bytes_fill(out, 0, allocation),
				      allocation, &count);
		out->len = count;
	}
	out->len = smaller(out->len, allocation);
	return status;
}
