# SPDX-License-Identifier: GPL-2.0
#
# How the programs are compiled. The top Makefile includes this.

ifeq ($(origin CC),default)
CC := gcc
endif
CFLAGS ?= -O2 -g
TOOL_CFLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror

spdm-drive-cflags := -Itools/spdm-drive -pthread
spdm-drive-libs := -lcrypto -pthread
common-cflags := -Iinclude/uapi -Itools/common -Itools/common/shim -Iinclude
esc-cflags := -Itools/common/shim -Iinclude
spdmctl-cflags := $(common-cflags)
spdmctl-also = $(common-objects) $(esc-objects) $(requester-objects)
# For the forecast of what a change would deny.
spdmctl-also += $(filter $(addprefix build/obj/tools/spdm-policyd/,forecast/% rules/% child.o \
	pollset.o verifier.o),$(spdm-policyd-objects))
spdmctl-libs := -lmnl -lkeyutils -ljson-c -lcrypto
spdm-policyd-cflags := $(common-cflags)
spdm-policyd-also = $(common-objects)
spdm-policyd-libs := -lmnl -ljson-c -lcrypto
helper-cflags := $(common-cflags) -Itests/guest/helper
load-cflags := -pthread
load-libs := -pthread
slow-reader-cflags := $(helper-cflags)
slow-reader-also = $(common-objects) $(helper-objects)
slow-reader-libs := -Wl,--wrap=mnl_socket_recvfrom $(spdmctl-libs)
raw-request-cflags := $(helper-cflags)
raw-request-also = $(common-objects) $(helper-objects)
raw-request-libs := $(spdmctl-libs)
stopwatch-cflags := $(helper-cflags) -pthread
stopwatch-also = $(common-objects) $(helper-objects)
stopwatch-libs := $(spdmctl-libs) -pthread
unpublished-cflags := $(helper-cflags)
unpublished-also = $(common-objects) $(helper-objects)
unpublished-libs := -Wl,--wrap=scandir,--wrap=fopen $(spdmctl-libs)
reply-cflags := $(helper-cflags)
reply-also = $(common-objects) $(helper-objects)
reply-libs := $(spdmctl-libs)
evaluate-cflags := $(helper-cflags) -Itools/spdm-policyd
evaluate-also = $(common-objects) $(helper-objects) \
	$(filter build/obj/tools/spdm-policyd/rules/%,$(spdm-policyd-objects))
evaluate-libs := $(spdm-policyd-libs)

decide-cflags := $(evaluate-cflags)
decide-also = $(evaluate-also)
decide-libs := $(evaluate-libs)
responder-cflags := $(spdm-drive-cflags)
responder-libs := $(spdm-drive-libs)
responder-also = $(filter build/obj/tools/spdm-drive/security/%,$(spdm-drive-objects))

# $(call compile,FLAGS): a recipe. Outputs appear by renaming, so that a build that is killed, or
# that runs beside a guest's start, never shows half a file.
define compile
@echo '  CC      $<'
@mkdir -p $(@D)
@$(CC) $(TOOL_CFLAGS) $(1) $(CPPFLAGS) $(CFLAGS) -MMD -MP -MT $@ -MF $(@:.o=.d) -c -o $@.partial $<
@mv $@.partial $@
endef

# $(call objects,NAME,FOLDER[,FILE]): compiles every C file under a folder, or one.
define objects
$(1)-sources := $$(sort $$(shell find $(2) -name '$(or $(3),*.c)'))
$(1)-objects := $$($(1)-sources:%.c=build/obj/%.o)

build/obj/$(2)/%.o: $(2)/%.c tools/programs.mk
	$$(call compile,$$($(1)-cflags))

# For tools/lint/run: clang-tidy sees each file as the compiler does.
tidy: $$($(1)-sources:%.c=build/obj/%.tidy)
build/obj/$(2)/%.tidy: $(2)/%.c build/obj/$(2)/%.o .clang-tidy
	@clang-tidy --quiet $$< -- $$(TOOL_CFLAGS) $$($(1)-cflags) -fno-caret-diagnostics
	@touch $$@

-include $$($(1)-objects:.o=.d)
endef

# $(call program,NAME,FOLDER,OUTPUT FOLDER): a program is its folder's objects, and NAME-also.
define program
$(call objects,$(1),$(2))

$(3)/$(1): $$($(1)-objects) $$($(1)-also) $$(sort $$(dir $$($(1)-sources)))
	@echo '  LD      $$@'
	@mkdir -p $$(@D)
	@$$(CC) $$(CFLAGS) $$(LDFLAGS) -o build/obj/$(1) $$(filter %.o,$$^) $$($(1)-libs)
	@mv build/obj/$(1) $$@
endef
$(eval $(call objects,common,tools/common))
$(eval $(call objects,helper,tests/guest/helper))
$(eval $(call objects,esc,lib/secproto,esc.c))
$(eval $(call objects,primitives,tools/requester/libc))
include tools/requester/requester.mk
$(eval $(call program,spdm-drive,tools/spdm-drive,build/bin))
$(eval $(call program,spdm-policyd,tools/spdm-policyd,build/bin))
$(eval $(call program,spdmctl,tools/spdmctl,build/bin))
$(eval $(call program,responder,tests/host/responder,build/tests))
$(eval $(call program,unpublished,tests/host/unpublished,build/tests))
$(eval $(call program,reply,tests/host/reply,build/tests))
$(eval $(call program,evaluate,tests/host/evaluate,build/tests))
$(eval $(call program,decide,tests/host/decide,build/tests))
$(eval $(call program,opal,tests/guest/opal,build/tests))
$(eval $(call program,load,tests/guest/load,build/tests))
$(eval $(call program,slow-reader,tests/guest/slow-reader,build/tests))
$(eval $(call program,raw-request,tests/guest/raw-request,build/tests))
$(eval $(call program,stopwatch,tests/bench/stopwatch,build/tests))

.PHONY: tidy
programs: build/bin/spdm-drive build/bin/spdmctl build/bin/spdm-policyd \
	build/tests/opal build/tests/load build/tests/slow-reader build/tests/raw-request \
	build/tests/unpublished build/tests/reply build/tests/evaluate build/tests/decide
	@:
