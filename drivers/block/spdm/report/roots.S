/* SPDX-License-Identifier: GPL-2.0 */
/* The roots that CONFIG_BLK_SPDM_ROOTS builds in. */

	.section .init.rodata, "a"
	.global blk_spdm_builtin_roots, blk_spdm_builtin_roots_end
blk_spdm_builtin_roots:
#ifdef HAVE_ROOTS
	.incbin CONFIG_BLK_SPDM_ROOTS
#endif
blk_spdm_builtin_roots_end:
