// SPDX-License-Identifier: GPL-2.0
/*
 * The floor: commands through the passthrough ioctls, and verifications through keyctl, which
 * calls the function that lib/spdm does. Nothing is hashed, parsed or announced.
 */
#include <errno.h>
#include <fcntl.h>
#include <keyutils.h>
#include <linux/nvme_ioctl.h>
#include <openssl/sha.h>
#include <scsi/sg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "cert.h"
#include "scan.h"
#include "stopwatch.h"

#define NVME_SECURITY_SEND	0x81
#define NVME_SECURITY_RECV	0x82
#define SECURITY_PROTOCOL_IN	0xa2
#define SECURITY_PROTOCOL_OUT	0xb5
#define TIMEOUT_MS		30000
#define MAX_CHAIN_SIZE		65536
#define PKEY_INFO		"enc=x962 hash=sha384"

/* DSP0286's SPDM Storage Message on connection 0, and DSP0274's ERROR */
#define PROTOCOL_SPDM		0xe8
#define SPDM_MESSAGE		0x14
#define SPDM_ERROR		0x7f

static const char *field(const char *line, const char *name)
{
	const char *found = strstr(line, name);

	if (!found)
		die("a command has no%s", name);
	return found + strlen(name);
}

static void parse_step(struct step *step, const char *line)
{
	struct bytes sent = { 0 };

	step->send = !strncmp(line, "send", 4);
	step->protocol = strtoul(field(line, " protocol="), NULL, 16);
	step->specific = strtoul(field(line, " specific="), NULL, 16);
	step->data.size = strtoul(field(line, " length="), NULL, 10);
	step->data.data = must(calloc(1, step->data.size + 2));
	if (!step->send)
		return;
	if (hex_decode(field(line, " data="), &sent) || sent.size > step->data.size)
		die("a command has malformed data");
	memcpy(step->data.data, sent.data, sent.size);
	free(sent.data);
}

/* Reads what "bench commands" has printed from standard input. */
void script_load(struct script *script, const char *device)
{
	char *line = NULL;
	size_t room = 0;

	script->fd = open_or_die(device, O_RDWR);
	script->nvme = strstr(device, "nvme");
	for (script->count = 0; getline(&line, &room, stdin) > 0; script->count++) {
		if (script->count == ARRAY_SIZE(script->steps))
			die("there are over %zu commands", script->count);
		line[strcspn(line, "\n")] = '\0';
		parse_step(&script->steps[script->count], line);
	}
	free(line);
	if (!script->count)
		die("there are no commands on standard input");
}

static bool issue_nvme(int fd, const struct step *step)
{
	struct nvme_admin_cmd cmd = {
		.opcode = step->send ? NVME_SECURITY_SEND : NVME_SECURITY_RECV,
		.addr = (uintptr_t)step->data.data,
		.data_len = step->data.size,
		.cdw10 = (uint32_t)step->protocol << 24 | step->specific << 8,
		.cdw11 = step->data.size,
	};

	return !ioctl(fd, NVME_IOCTL_ADMIN_CMD, &cmd);
}

static bool issue_scsi(int fd, const struct step *step)
{
	const size_t size = step->data.size;
	uint8_t cdb[12] = {
		step->send ? SECURITY_PROTOCOL_OUT : SECURITY_PROTOCOL_IN, step->protocol,
		step->specific >> 8, step->specific, [7] = size >> 16, size >> 8, size,
	};
	struct sg_io_hdr io = {
		.interface_id = 'S',
		.dxfer_direction = step->send ? SG_DXFER_TO_DEV : SG_DXFER_FROM_DEV,
		.cmd_len = sizeof(cdb),
		.cmdp = cdb,
		.dxfer_len = size,
		.dxferp = step->data.data,
		.timeout = TIMEOUT_MS,
	};

	return !ioctl(fd, SG_IO, &io) && (io.info & SG_INFO_OK_MASK) == SG_INFO_OK;
}

/* A drive that refused a request would have done less than it does for the kernel. */
long script_time(const struct script *script)
{
	const long start = now_us();

	for (size_t i = 0; i < script->count; i++) {
		const struct step *step = &script->steps[i];

		if (!(script->nvme ? issue_nvme : issue_scsi)(script->fd, step))
			die("command %zu has failed", i + 1);
		if (step->protocol == PROTOCOL_SPDM && step->specific == SPDM_MESSAGE &&
		    step->data.data[1] == SPDM_ERROR)
			die("command %zu has brought an SPDM error", i + 1);
	}
	return now_us() - start;
}

static struct bytes read_chain(const char *path)
{
	struct bytes der = {};

	or_die(file_read(path, &(struct file_kind){ "a chain", MAX_CHAIN_SIZE }, &der));
	return der;
}

/* Takes the signature in the drive's leaf certificate, which must be ECDSA with SHA-384. */
void proof_load(struct proof *proof, const char *drive)
{
	char *path = format(SYSFS_CLASS "/%s/certificate_chain", drive);
	struct bytes der = read_chain(path);
	STACK_OF(X509) *chain = certs_from_der(&der);
	const int count = sk_X509_num(chain);
	uint8_t *issuer = NULL, *tbs = NULL;
	const ASN1_BIT_STRING *signature;
	int size;

	if (count < 2)
		die("%s has no chain of two certificates or more", drive);
	size = i2d_X509(sk_X509_value(chain, count - 2), &issuer);
	proof->key = add_key("asymmetric", "", must(issuer), size, KEY_SPEC_PROCESS_KEYRING);
	if (proof->key < 0)
		die("the kernel refuses the issuer's key: %s", strerror(errno));

	size = i2d_re_X509_tbs(sk_X509_value(chain, count - 1), &tbs);
	SHA384(must(tbs), size, proof->digest);
	X509_get0_signature(&signature, NULL, sk_X509_value(chain, count - 1));
	proof->signature = (struct bytes){ 0 };
	bytes_append(&proof->signature, signature->data, signature->length);

	OPENSSL_free(tbs);
	OPENSSL_free(issuer);
	certs_free(&chain);
	free(der.data);
	free(path);
}

static long verify(const struct proof *proof)
{
	const long start = now_us();

	if (keyctl_pkey_verify(proof->key, PKEY_INFO, proof->digest, sizeof(proof->digest),
			       proof->signature.data, proof->signature.size))
		die("the leaf's signature does not verify: %s", strerror(errno));
	return now_us() - start;
}

/* A query sets the key, and so checks it, as a verification does. */
long proof_key_time(const struct proof *proof)
{
	const long start = now_us();
	struct keyctl_pkey_query result;

	if (keyctl_pkey_query(proof->key, PKEY_INFO, &result))
		die("cannot query the issuer's key: %s", strerror(errno));
	return now_us() - start;
}

/* keyctl begins a verification with a query, which checks the key again and is not counted. */
long proof_time(const struct proof *proof, unsigned int count)
{
	long total = 0;

	while (count--)
		total += verify(proof) - proof_key_time(proof);
	return total;
}
