# SPDX-License-Identifier: GPL-2.0
#
# lib/, the binding and the pure part of the core as ordinary programs, under the sanitizers.
# tests/fuzz/build runs this.

OUT := build/fuzz
LINUX := $(OUT)/linux
UM := $(OUT)/um

TARGETS := chain drive records responses secproto
# See rig/libc/tamper.c.
WRAPPED := aead_seal put_signature put_signature_over request_kind
# See shim/primitives.c.
WRAPPED += $(addprefix libc_,aead digest ecdh ffdh hmac key_free key_read raw_rsa sign verify)

SANITIZE := -g -O1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
GUIDE := -fsanitize=fuzzer-no-link
MEASURE := -fprofile-instr-generate=/dev/null -fcoverage-mapping

headers = $(LINUX)/$(1) $(UM)/$(1) $(UM)/$(1)/generated $(LINUX)/$(1)/uapi $(UM)/$(1)/generated/uapi
HEADERS := $(call headers,arch/um/include) $(call headers,include) \
	$(addprefix $(LINUX)/arch/,x86/um x86/um/shared um/include/shared um/include/shared/skas) \
	$(call headers,arch/x86/include)
# For what the kernel generates
HEADERS += $(UM)/lib $(UM)/crypto/asymmetric_keys

# The kernel defines what C leaves open: it has no strict aliasing, and may add an offset to NULL
# or copy no bytes from there. ASan still sees any access through NULL.
KERNEL_CFLAGS := -std=gnu11 -nostdinc -Itests/fuzz/shim -Iinclude $(HEADERS:%=-isystem %) \
	-include linux/kconfig.h -include linux/compiler_types.h -D__KERNEL__ -D__arch_um__ \
	-DKBUILD_MODNAME='"shim"' -DKBUILD_MODFILE='"shim"' -funsigned-char -fno-strict-aliasing \
	-fno-delete-null-pointer-checks -fno-sanitize=null,pointer-overflow,nonnull-attribute \
	-Wall -Werror -Wno-gnu -Wno-pointer-sign -Wno-address-of-packed-member -Wno-format
LIBC_CFLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Werror -Itools/spdm-drive

product := $(wildcard lib/spdm/*.c lib/secproto/*.c) \
	drivers/block/spdm/params.c \
	$(addprefix drivers/block/spdm/transport/,binding.c descriptors.c link.c)
# No fuzzer reaches these, and guiding one would slow their walk.
core := $(addprefix drivers/block/spdm/core/,backoff.c machine.c policy.c)
suites := $(wildcard lib/*/tests/*.c drivers/block/spdm/tests/*.c tests/fuzz/kunit/*.c)
# The kernel's own, and not mocks. Its X.509 parser reads bare roots, and checks our reader.
parsers := $(addprefix $(LINUX)/crypto/asymmetric_keys/,asymmetric_type.c pkcs8_parser.c \
		public_key.c signature.c x509_cert_parser.c x509_public_key.c) \
	$(addprefix $(LINUX)/lib/,asn1_decoder.c oid_registry.c) \
	$(addprefix $(UM)/crypto/asymmetric_keys/,pkcs8.asn1.c x509.asn1.c x509_akid.asn1.c)
borrowed := $(addprefix $(LINUX)/,crypto/dh_helper.c crypto/ecdh_helper.c lib/base64.c \
	lib/crypto/utils.c lib/hexdump.c lib/kunit/hooks.c)
# The linker takes a function or two from each of these, and ASan would keep it from dropping the rest.
scavenged := $(addprefix $(LINUX)/,kernel/time/time.c lib/bitmap.c lib/bitmap-str.c lib/ctype.c \
	lib/find_bit.c lib/hweight.c lib/kstrtox.c lib/random32.c)
bench := $(wildcard tests/fuzz/shim/*.c tests/fuzz/rig/*.c tools/requester/crypto/*.c)
libc := $(wildcard tests/fuzz/*/libc/*.c tools/requester/libc/openssl.c)
drive := $(shell find tools/spdm-drive/security -name '*.c')

objects = $(patsubst %.c,$(OUT)/obj/%.o,$(1))

$(OUT)/obj/%.o: flags = $(KERNEL_CFLAGS)
$(call objects,$(product)): flags += $(GUIDE) $(MEASURE)
$(call objects,$(core)): flags += $(MEASURE)
$(call objects,$(parsers)): flags += $(GUIDE)
$(call objects,$(parsers) $(borrowed)): flags += -w
$(call objects,$(scavenged)): flags += -w -fno-sanitize=all -ffunction-sections -fdata-sections
$(call objects,$(libc) $(drive)): flags = $(LIBC_CFLAGS)

$(OUT)/obj/%.o: %.c tests/fuzz/Makefile
	@mkdir -p $(@D)
	clang $(SANITIZE) $(flags) -MD -MP -MT $@ -MF $(@:.o=.d) -c -o $@.partial $<
	@mv $@.partial $@

common := $(call objects,$(product) $(parsers) $(borrowed) $(scavenged) $(bench) $(libc) $(drive))
LINK = mkdir -p $(@D) && clang $(SANITIZE) $(MEASURE) -o $@.partial $(filter %.o,$^) -lcrypto \
	-Wl,--gc-sections,-T,tests/fuzz/shim/sections.lds \
	$(WRAPPED:%=-Wl,--wrap=%) $(1) && mv $@.partial $@

$(OUT)/bin/kunit: $(common) $(call objects,$(core) $(suites))
	$(call LINK)

$(TARGETS:%=$(OUT)/bin/%): $(OUT)/bin/%: $(common) \
		$(call objects,tests/fuzz/targets/%.c tests/fuzz/targets/entry.c)
	$(call LINK,-fsanitize=fuzzer)

.PHONY: all tools tidy
.DEFAULT_GOAL := all
all: $(OUT)/bin/kunit $(TARGETS:%=$(OUT)/bin/%) tools

tools:
	$(MAKE) -f tests/fuzz/tools/Makefile OUT=$(OUT)

# What is compiled as the kernel's code is checkpatch's to judge.
tidy: $(libc:%.c=$(OUT)/obj/%.tidy)
	$(MAKE) -f tests/fuzz/tools/Makefile OUT=$(OUT) tidy

$(OUT)/obj/%.tidy: %.c $(OUT)/obj/%.o .clang-tidy
	clang-tidy --quiet $< -- $(LIBC_CFLAGS) -fno-caret-diagnostics
	@touch $@

-include $(shell find $(OUT)/obj -name '*.d' 2>/dev/null)
