/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lets a guest that was entered through PVH wake from S3. At each wake-up QEMU
 * writes the ELF file that it booted into RAM again, which would wipe a running
 * kernel. So it boots this instead, with vmlinux as plain bytes at IMAGE, both in
 * memory that the kernel is told to leave alone.
 */

#define E_PHOFF		32
#define E_PHNUM		56
#define P_OFFSET	8
#define P_PADDR		24
#define P_FILESZ	32
#define PHDR_SIZE	56
#define PT_LOAD		1
#define PT_NOTE		4
#define PHYS32_ENTRY	18		/* the type of PVH's note */
#define XEN		0x006e6558	/* and its name */

	.section .note.Xen, "a", @note
	.balign	4
	.long	4, 8, PHYS32_ENTRY, XEN
	.quad	_start

	.text
	.code32
	.globl	_start
/* %ebx points to the start info, which is the kernel's to read. */
_start:
	cld
	movl	IMAGE + E_PHOFF, %eax
	addl	$IMAGE, %eax
	movzwl	IMAGE + E_PHNUM, %edx

.Lsegment:
	movl	P_OFFSET(%eax), %esi
	addl	$IMAGE, %esi
	movl	P_PADDR(%eax), %edi
	movl	P_FILESZ(%eax), %ecx
	addl	$3, %ecx
	shrl	$2, %ecx
	cmpl	$PT_NOTE, (%eax)
	je	.Lnote
	cmpl	$PT_LOAD, (%eax)
	jne	.Lnext
	rep movsl
	jmp	.Lnext

.Lnote:
	cmpl	$PHYS32_ENTRY, (%esi)
	jne	1f
	cmpl	$XEN, 4(%esi)
	cmovel	8(%esi), %ebp
1:	addl	$4, %esi
	loop	.Lnote

.Lnext:
	addl	$PHDR_SIZE, %eax
	decl	%edx
	jnz	.Lsegment
	jmp	*%ebp
