/* SPDX-License-Identifier: GPL-2.0 */
/* All that differs between the kernel series that drivers/hooks/series names. */
#ifndef _LINUX_SPDM_COMPAT_H
#define _LINUX_SPDM_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)

#define NL_ASSERT_CTX_FITS		NL_ASSERT_DUMP_CTX_FITS
#define PCI_DOE_FEATURE_CMA		1
#define SPDM_BIN_CONST
#define SPDM_DHE_NEEDS_STDRNG		true
#define SPDM_ECDSA_NAME(curve)		"ecdsa-nist-" curve
#define SPDM_IMPORT_KUNIT		MODULE_IMPORT_NS(EXPORTED_FOR_KUNIT_TESTING)
#define SPDM_RSASSA_NAME(hash)		"pkcs1pad(rsa," hash ")"
#define SPDM_SIG_DIGEST			digest
#define SPDM_SIG_DIGEST_SIZE		digest_size
#define SPDM_UNBOUND_WQ			system_unbound_wq
#define spdm_sig_owns_digest(sig)	((void)(sig))

/* For the test bench's host adapter */
#define SPDM_QUEUE_STATUS		int
#define SPDM_SDEV_CONFIGURE		device_configure

#define spdm_rq_map_kern(rq, ...) ({			\
	struct request *__rq = (rq);			\
							\
	blk_rq_map_kern(__rq->q, __rq, __VA_ARGS__);	\
})

#define spdm_hrtimer_setup(timer, fn, clock, mode) ({	\
	struct hrtimer *__timer = (timer);		\
							\
	hrtimer_init(__timer, clock, mode);		\
	__timer->function = (fn);			\
})

#else

#define SPDM_BIN_CONST			const
#define SPDM_DHE_NEEDS_STDRNG		fips_enabled
#define SPDM_ECDSA_NAME(curve)		"x962(ecdsa-nist-" curve ")"
#define SPDM_IMPORT_KUNIT		MODULE_IMPORT_NS("EXPORTED_FOR_KUNIT_TESTING")
#define SPDM_RSASSA_NAME(hash)		"pkcs1(rsa," hash ")"
#define SPDM_SIG_DIGEST			m
#define SPDM_SIG_DIGEST_SIZE		m_size
#define SPDM_UNBOUND_WQ			system_dfl_wq
#define spdm_sig_owns_digest(sig)	((sig)->m_free = true)
#define spdm_rq_map_kern		blk_rq_map_kern
#define SPDM_QUEUE_STATUS		enum scsi_qc_status
#define SPDM_SDEV_CONFIGURE		sdev_configure
#define spdm_hrtimer_setup		hrtimer_setup

#endif

#ifdef CONFIG_PCI_TSM
#define spdm_pci_has_tsm(pdev)		(!!READ_ONCE((pdev)->tsm))
#else
#define spdm_pci_has_tsm(pdev)		((void)(pdev), false)
#endif

#endif /* _LINUX_SPDM_COMPAT_H */
