# SPDX-License-Identifier: GPL-2.0
#
# make -f tests/fuzz/tools/Makefile OUT=DIR [tidy], from the top of the tree: the fuzz targets of
# the tools, in DIR/bin. FUZZ_CFLAGS adds flags, such as those for coverage.

ifndef OUT
$(error give the folder to build in as OUT=DIR)
endif

HERE := tests/fuzz/tools
OBJ := $(OUT)/tools-obj
CLANG ?= clang
TARGETS := evidence rules decode

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
GUIDE := -fsanitize=fuzzer-no-link
FLAGS := -O1 -g -fno-omit-frame-pointer $(SANITIZE) $(FUZZ_CFLAGS)
SOURCE_FLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -Wno-missing-field-initializers \
	-Iinclude/uapi -Itools/common -Itools/common/shim -Iinclude
OWN_FLAGS := $(SOURCE_FLAGS) -iquote tools/spdmctl -iquote tools/spdm-policyd -iquote $(OBJ)

common := $(wildcard tools/common/*.c tools/common/json/*.c tools/common/pki/*.c)
spdmctl := $(filter-out %/main.c,$(wildcard tools/spdmctl/*.c tools/spdmctl/*/*.c)) \
	lib/secproto/esc.c
policyd := $(wildcard tools/spdm-policyd/rules/*.c)
own := $(wildcard $(HERE)/*.c)
harness := $(filter-out $(TARGETS:%=$(HERE)/%.c),$(own))
objects = $(patsubst %.c,$(OBJ)/%.o,$(1))

.PHONY: all tidy
.DELETE_ON_ERROR:
all: $(TARGETS:%=$(OUT)/bin/%)

# Only the tools' own code guides the fuzzer.
$(call objects,$(common) $(spdmctl) $(policyd)): $(OBJ)/%.o: %.c $(OBJ)/diverted $(HERE)/Makefile
	@echo '  CC      $<'
	@mkdir -p $(@D)
	@$(CLANG) $(SOURCE_FLAGS) $(FLAGS) $(GUIDE) -MMD -MP -MT $@ -MF $(@:.o=.d) -c -o $@.plain $<
	@objcopy --redefine-syms=$(OBJ)/diverted $@.plain $@
	@rm $@.plain

$(call objects,$(own)): $(OBJ)/%.o: %.c $(HERE)/Makefile
	@echo '  CC      $<'
	@mkdir -p $(@D)
	@$(CLANG) $(OWN_FLAGS) $(FLAGS) -MMD -MP -c -o $@ $<

$(OBJ)/$(HERE)/evidence.o: $(OBJ)/messages.inc
$(OBJ)/messages.inc: $(HERE)/messages $(wildcard tests/host/lib/* tests/vectors/transcripts/*)
	@mkdir -p $(@D)
	@$(HERE)/messages >$@.plain
	@sed 's/.* \(.*\)/"\1",/' $@.plain >$@
	@rm $@.plain

# objcopy stumbles over an empty line after a comment.
$(OBJ)/diverted: $(HERE)/diverted
	@mkdir -p $(@D)
	@grep '^[^#]' $< >$@

# From an archive the linker takes only what a target can reach.
$(OBJ)/spdmctl.a: $(call objects,$(common) $(spdmctl))
	@rm -f $@
	@$(AR) qcs $@ $^

# Rules name files and programs. If their parser takes to a call that scratch.c does not confine,
# the target must fail to link.
FORBIDDEN := open openat creat freopen opendir glob BIO_new_file fork vfork system popen \
	posix_spawn posix_spawnp execl execlp execv execve execvp
$(OBJ)/policyd.a: $(call objects,$(common) $(policyd))
	@rm -f $@
	@$(AR) qcs $@ $^
	@objcopy $(foreach name,$(FORBIDDEN),--redefine-sym $(name)=forbidden_$(name)) $@

$(OUT)/bin/evidence $(OUT)/bin/decode: $(OBJ)/spdmctl.a
$(OUT)/bin/evidence: LIBS := -Wl,--wrap=appraise
$(OUT)/bin/rules: $(OBJ)/policyd.a
$(TARGETS:%=$(OUT)/bin/%): $(OUT)/bin/%: $(OBJ)/$(HERE)/%.o $(call objects,$(harness))
	@echo '  LD      $@'
	@mkdir -p $(@D)
	@$(CLANG) $(FLAGS) -fsanitize=fuzzer -o $@ $(filter %.o,$^) \
		-Wl,--start-group $(filter %.a,$^) -Wl,--end-group $(LIBS) -lmnl -ljson-c -lcrypto

tidy: $(own:%.c=$(OBJ)/%.tidy)
$(OBJ)/%.tidy: %.c $(OBJ)/%.o .clang-tidy
	@clang-tidy --quiet $< -- $(OWN_FLAGS) -fno-caret-diagnostics
	@touch $@

-include $(patsubst %.c,$(OBJ)/%.d,$(common) $(spdmctl) $(policyd) $(own))
