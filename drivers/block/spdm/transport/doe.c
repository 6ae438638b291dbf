// SPDX-License-Identifier: GPL-2.0
/*
 * SPDM through a PCIe function's DOE mailbox (CMA-SPDM), for a drive that has no
 * protocol E8h. Each message is one data object, padded to a multiple of four bytes.
 */

#include <linux/pci.h>
#include <linux/pci-doe.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>

#include "../params.h"
#include "link.h"

#define BLK_SPDM_DOE_HEADER_SIZE	8

static struct pci_doe_mb *blk_spdm_mailbox(const struct blk_spdm_link *link)
{
	struct pci_dev *pdev = link->info->pdev;

	return pdev ? pci_find_doe_mailbox(pdev, PCI_VENDOR_ID_PCI_SIG, PCI_DOE_FEATURE_CMA) : NULL;
}

bool blk_spdm_has_doe(const struct blk_spdm_link *link)
{
	return blk_spdm_mailbox(link);
}

/* A mailbox has one connection, so our GET_VERSION would end another user's. NULL if it is free. */
const struct blk_spdm_doe_bar *blk_spdm_doe_bar(const struct blk_spdm_link *link)
{
	static const struct blk_spdm_doe_bar disabled = {
		"doe-not-enabled", "DOE mailboxes are left alone under blk_spdm.doe=N"
	};
	static const struct blk_spdm_doe_bar owned = {
		"doe-owned", "a TSM of the platform owns the drive's DOE mailbox"
	};

	if (!blk_spdm_param(doe))
		return &disabled;
	return spdm_pci_has_tsm(link->info->pdev) ? &owned : NULL;
}

/* pci_doe() takes no timeout. It waits a second for the response, and one for an abort. */
static enum secproto_status blk_spdm_doe_exchange(struct blk_spdm_link *link, const void *arg,
						  unsigned long timeout)
{
	const struct spdm_transfer *xfer = arg;
	/* It is read as 32-bit words, and so must be aligned. */
	void *req __free(kfree) = kmemdup(xfer->req, xfer->req_len, GFP_KERNEL);
	struct spdm_buf *rsp = xfer->rsp;
	int ret;

	if (!req)
		return SECPROTO_NO_MEMORY;
	/* The link may have waited out a reset since the last look. */
	if (blk_spdm_doe_bar(link))
		return SECPROTO_IO_ERROR;

	ret = pci_doe(blk_spdm_mailbox(link), PCI_VENDOR_ID_PCI_SIG, PCI_DOE_FEATURE_CMA, req,
		      xfer->req_len, rsp->data, rsp->size);
	if (ret < 0 && pci_dev_is_disconnected(link->info->pdev))
		return SECPROTO_GONE;
	if (ret < 0)
		return SECPROTO_IO_ERROR;
	rsp->len = ret;
	return SECPROTO_OK;
}

static int blk_spdm_doe_transfer(struct spdm_transport *transport, const struct spdm_transfer *xfer)
{
	struct blk_spdm_link *link = container_of(transport, struct blk_spdm_link, spdm);
	const struct blk_spdm_doe_bar *bar = blk_spdm_doe_bar(link);
	struct spdm_buf *rsp = xfer->rsp;
	int ret;

	if (bar)
		return blk_spdm_link_fail(link, SPDM_IO_ERROR, "%s", bar->detail);

	blk_spdm_link_charge(link, xfer->rsp_size);
	rsp->data = kvzalloc(xfer->rsp_size, GFP_KERNEL);
	if (!rsp->data)
		return -ENOMEM;
	rsp->size = xfer->rsp_size;

	ret = blk_spdm_link_call(link, blk_spdm_doe_exchange, xfer, xfer->first,
				 "the DOE exchange");
	if (!ret && !rsp->len)
		ret = blk_spdm_link_fail(link, SPDM_EMPTY_REPLY, "the DOE response is empty");
	if (ret)
		spdm_buf_free(rsp);
	return ret;
}

/* For a link of which blk_spdm_has_doe() is true. */
void blk_spdm_use_doe(struct blk_spdm_link *link)
{
	link->doe = true;
	link->spdm.transfer = blk_spdm_doe_transfer;
	link->spdm.header_size = BLK_SPDM_DOE_HEADER_SIZE;
}
