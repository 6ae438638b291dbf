/* SPDX-License-Identifier: GPL-2.0 */
/* What an SPDM Storage Secured Message holds (DSP0286 5.6). */
#ifndef _BLK_SPDM_DESCRIPTORS_H
#define _BLK_SPDM_DESCRIPTORS_H

#include <linux/secproto.h>
#include <linux/spdm_session.h>

#define BLK_SPDM_DESCRIPTOR_SIZE	16

/**
 * struct blk_spdm_result - how a drive says that an IF-SEND or IF-RECV has ended
 * @status: a static token
 * @detail: a refusal in words, static too
 * @err: 0, or the negative error number that stands for @status
 * @tunnelled: the command went through a session
 * @data: what an IF-RECV has brought, or a vendor-defined status (Table 12)
 */
struct blk_spdm_result {
	const char *status;
	const char *detail;
	int err;
	bool tunnelled;
	struct spdm_buf data;
};

extern const struct spdm_layout blk_spdm_standard_layout;
extern const struct spdm_layout blk_spdm_libspdm_layout;

int blk_spdm_wrap_command(struct spdm_buf *app, enum secproto_transport transport,
			  const struct secproto_cmd *cmd, size_t data_len);
int blk_spdm_unwrap_result(const struct spdm_buf *app, enum secproto_transport transport,
			   size_t max_len, struct blk_spdm_result *result, struct spdm_error *err);
int blk_spdm_check_echo(const struct spdm_buf *req, const struct spdm_buf *rsp,
			struct spdm_error *err);

#endif /* _BLK_SPDM_DESCRIPTORS_H */
