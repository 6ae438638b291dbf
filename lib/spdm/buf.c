// SPDX-License-Identifier: GPL-2.0
/* Growable buffers. Memory is allocated as bytes arrive, never for a length that is claimed. */

#include <linux/export.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "internal.h"

int spdm_buf_grow(struct spdm_buf *buf, size_t len, gfp_t gfp)
{
	const size_t size = max(buf->len + len, buf->size + buf->size / 2);
	u8 *grown;

	if (len <= buf->size - buf->len)
		return 0;

	grown = kvmalloc(size, gfp);
	if (!grown)
		return -ENOMEM;
	if (buf->len)
		memcpy(grown, buf->data, buf->len);
	kvfree_sensitive(buf->data, buf->size);
	buf->data = grown;
	buf->size = size;
	return 0;
}

/**
 * spdm_buf_reserve() - make room at the end of a buffer
 * @buf: the buffer; pointers into it do not survive
 * @len: how many more bytes it is to have room for
 *
 * Return: 0, or -ENOMEM with @buf unchanged.
 */
int spdm_buf_reserve(struct spdm_buf *buf, size_t len)
{
	return spdm_buf_grow(buf, len, GFP_KERNEL);
}
EXPORT_SYMBOL_GPL(spdm_buf_reserve);

/**
 * spdm_buf_append() - add bytes to the end of a buffer
 * @buf: the buffer; pointers into it do not survive
 * @data: the bytes
 * @len: how many
 *
 * Return: 0, or -ENOMEM with @buf unchanged.
 */
int spdm_buf_append(struct spdm_buf *buf, const void *data, size_t len)
{
	const int ret = spdm_buf_reserve(buf, len);

	if (ret || !len)
		return ret;
	memcpy(buf->data + buf->len, data, len);
	buf->len += len;
	return 0;
}
EXPORT_SYMBOL_GPL(spdm_buf_append);

/**
 * spdm_buf_free() - wipe a buffer and leave it empty
 * @buf: the buffer
 */
void spdm_buf_free(struct spdm_buf *buf)
{
	kvfree_sensitive(buf->data, buf->size);
	*buf = (struct spdm_buf){};
}
EXPORT_SYMBOL_GPL(spdm_buf_free);
