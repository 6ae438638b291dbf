// SPDX-License-Identifier: GPL-2.0
/* What all kinds of transform share. */

#include <linux/crypto.h>
#include <linux/scatterlist.h>

#include "crypto.h"

/* Each kind of transform frees itself, since it begins before @tfm. */
void crypto_destroy_tfm(void *memory, struct crypto_tfm *tfm)
{
	if (!IS_ERR_OR_NULL(memory))
		tfm->exit(tfm);
}

/* There are no pages, so the entry holds the address itself. */
void sg_init_one(struct scatterlist *sg, const void *buf, unsigned int len)
{
	*sg = (struct scatterlist){ .page_link = (unsigned long)buf, .length = len };
}

void *shim_sg_buffer(const struct scatterlist *sg, size_t len)
{
	shim_require(len <= sg->length);
	return (void *)sg->page_link;
}
