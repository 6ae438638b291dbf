// SPDX-License-Identifier: GPL-2.0
/*
 * What each protocol asks of its commands on each interface: SIIS Tables 12, 13, 16, 17, 23,
 * 24, 29, 30, 40 and 41, and TrustedFlash Tables.
 */

#include <linux/array_size.h>
#include <linux/bits.h>
#include <linux/export.h>
#include <linux/secproto.h>

#define ON_NVME		BIT(SECPROTO_NVME)
#define ON_SCSI		BIT(SECPROTO_SCSI)
#define ON_ALL		U8_MAX

/**
 * struct secproto_rule - how a protocol departs from what its interface allows
 * @protocol: SECURITY PROTOCOL
 * @form: of lengths on SCSI
 * @undefined: the transports that do not have it
 * @needs_data: those on which a length of zero is invalid
 * @receive_only: it has no IF-SEND
 * @no_specific: SECURITY PROTOCOL SPECIFIC is reserved
 */
struct secproto_rule {
	u8 protocol;
	enum secproto_form form;
	u8 undefined;
	u8 needs_data;
	bool receive_only;
	bool no_specific;
};

static const struct secproto_rule secproto_rules[] = {
	{ SECPROTO_INFORMATION, .receive_only = true },
	{ SECPROTO_TCG, SECPROTO_IN_BLOCKS, .needs_data = ON_ALL & ~ON_NVME },
	{ SECPROTO_TCG_COMID, SECPROTO_IN_BLOCKS, .needs_data = ON_ALL & ~ON_NVME },
	{ SECPROTO_TCG_SCSI, SECPROTO_IN_BYTES, .undefined = ON_ALL & ~ON_SCSI },
	{ SECPROTO_TRUSTEDFLASH, SECPROTO_IN_BLOCKS, .needs_data = ON_ALL, .no_specific = true },
};

static const struct secproto_rule *secproto_rule(u8 protocol)
{
	static const struct secproto_rule none;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(secproto_rules); i++)
		if (secproto_rules[i].protocol == protocol)
			return &secproto_rules[i];
	return &none;
}

/**
 * secproto_form() - the form that a protocol prescribes for lengths
 * @transport: the interface
 * @protocol: the protocol
 *
 * Return: the form. Only SCSI has INC_512, and libata has misread it, so the others
 * are always given bytes.
 */
enum secproto_form secproto_form(enum secproto_transport transport, u8 protocol)
{
	return transport == SECPROTO_SCSI ? secproto_rule(protocol)->form : SECPROTO_IN_BYTES;
}
EXPORT_SYMBOL_GPL(secproto_form);

/**
 * secproto_check() - whether the standards allow a command
 * @transport: the interface
 * @cmd: the command, as it is to be sent
 *
 * Return: NULL if they do, or else a static sentence that says why not.
 */
const char *secproto_check(enum secproto_transport transport, const struct secproto_cmd *cmd)
{
	const struct secproto_rule *rule = secproto_rule(cmd->protocol);
	struct secproto_cdb cdb;

	if (rule->undefined & BIT(transport))
		return "the protocol is not defined for this drive's interface";
	if (rule->receive_only && cmd->send)
		return "the protocol is not defined for IF-SEND";
	if (rule->no_specific && cmd->specific)
		return "SECURITY PROTOCOL SPECIFIC is reserved in this protocol";
	if (!cmd->len && secproto_is_card(transport))
		return "a length of zero is invalid on a memory card";
	if (!cmd->len && (rule->needs_data & BIT(transport)))
		return "a length of zero is invalid in this protocol";

	if (!cmd->layers)
		return NULL;
	if (transport != SECPROTO_SCSI)
		return "only a SCSI drive takes Encapsulated SCSI Commands";
	return secproto_scsi_command(cmd, &cdb);
}
EXPORT_SYMBOL_GPL(secproto_check);
