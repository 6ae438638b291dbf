# SPDX-License-Identifier: GPL-2.0
#
# The kernel's requester as a part of spdmctl; see README.rst. tools/programs.mk includes this.

# lib/spdm but for its keyrings, tracepoints and tests, and what DSP0286 needs below it
kernel-sources := $(filter-out $(addprefix lib/spdm/,key.c replay.c roots.c trace.c), \
		$(wildcard lib/spdm/*.c)) \
	$(addprefix lib/secproto/,information.c names.c nvme.c rules.c scsi.c volume.c) \
	$(addprefix drivers/block/spdm/,params.c transport/binding.c transport/link.c \
		transport/offer.c) \
	$(wildcard tools/requester/*.c tools/requester/crypto/*.c)
kernel-objects := $(kernel-sources:%.c=build/obj/%.o)
requester-objects := $(kernel-objects) $(primitives-objects)

# shim/kernel.h comes before each source and declares all, so the kernel's headers can be empty.
# The C library and the ioctls need three of them as they are.
STUBS := build/obj/stubs
kernel-includers := $(kernel-sources) $(wildcard lib/spdm/*.h drivers/block/spdm/params.h \
	drivers/block/spdm/transport/link.h include/linux/*.h include/trace/events/*.h)
kernel-stubs := $(addprefix $(STUBS)/,$(filter-out linux/errno.h linux/types.h linux/nvme_ioctl.h, \
	$(sort $(shell sed -En 's,^.include <((crypto|keys|kunit|linux|trace)/.*|scsi/scsi.*)>,\1,p' \
		$(kernel-includers)))))
# The kernel defines some of what C leaves open, and does without these warnings.
kernel-cflags := -include tools/requester/shim/kernel.h -Iinclude -Itools/common/shim -I$(STUBS) \
	-funsigned-char -fno-strict-aliasing -fno-strict-overflow -fno-delete-null-pointer-checks \
	-Wno-unused-parameter -Wno-sign-compare -Wno-pointer-sign -Wno-missing-field-initializers \
	-Wno-type-limits -Wno-address-of-packed-member

$(kernel-stubs):
	@mkdir -p $(@D)
	@touch $@

$(kernel-objects): build/obj/%.o: %.c tools/requester/requester.mk | $(kernel-stubs)
	$(call compile,$(kernel-cflags))

-include $(kernel-objects:.o=.d)
