/* SPDX-License-Identifier: GPL-2.0 */
#define get_unaligned_be16(p)	((p)[0] << 8 | (p)[1])
#define get_unaligned_le16(p)	((p)[1] << 8 | (p)[0])
#define get_unaligned_le24(p)	((p)[2] << 16 | get_unaligned_le16(p))
#define get_unaligned_le32(p)	((u32)(p)[3] << 24 | get_unaligned_le24(p))
