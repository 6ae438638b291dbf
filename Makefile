# SPDX-License-Identifier: GPL-2.0
#
# The project's entry points. Each installs the Debian packages that it lacks.

MAKEFLAGS += --no-print-directory
.DEFAULT_GOAL := help
.PHONY: help demo test test-all test-pci coverage-core lint tools programs modules overlay regen clean
.PHONY: bench fuzz coverage test-mutations interop test-builds deb rpm install uninstall
.PHONY: test-install test-archive

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16 | sed 's/^/make /'

demo: tools ## boot Debian's kernel in QEMU and watch it attest emulated drives
	@tools/demo/run

chosen = $(strip $(if $(KERNEL),--kernel '$(KERNEL)') $(foreach test,$(T),'$(test)'))
run_tests = tests/run $(if $(RESULTS),--results '$(RESULTS)')

test: ## some tests of every suite; or all of T=SUITE[:TEST], KERNEL=stock|debian13|debug|builtin|host|latest
	@$(run_tests) $(or $(chosen),--quick)

test-all: ## every suite in full, on all its kernels; REST=1 leaves out what make test runs
	@$(run_tests) $(or $(chosen),$(if $(REST),--rest,--all))

test-pci: ## only the suites for QEMU's own NVMe controller; T and KERNEL choose
	@$(run_tests) --from pci $(chosen)

bench: ## measure what attestation costs; T=GROUP chooses, and PEER=COMMAND is timed too
	@tests/bench/run $(T)

fuzz: ## run each fuzzer for SECONDS=60; T=TARGET chooses, and SEED=N repeats a run
	@tests/fuzz/run --seconds '$(or $(SECONDS),60)' $(if $(SEED),--seed '$(SEED)') $(T)

coverage: ## the lines that KUnit and the fuzzers reach in userspace
	@tests/fuzz/coverage

coverage-core: ## the lines of the core that the debug kernel's tests reach; KEPT=1 runs none
	@tests/coverage/$(if $(KEPT),report,run)

test-mutations: ## remove each security check in turn, and see a test fail; T=WORD chooses
	@tests/mutations/run $(T)

interop: ## attest your build of DMTF's spdm-emu, in SPDM_EMU=DIR, with every algorithm
	@tests/interop/run '$(SPDM_EMU)'

test-builds: ## compile for other architectures, and with each option off, m and y
	@tests/builds/run $(T)

test-archive: ## place the hooks in every kernel of Debian's archive; COMPILE=1 builds some
	@tests/archive/run $(if $(COMPILE),--compile)

lint: ## run every static check; CHECK=NAME chooses one
	@tools/lint/run $(CHECK)

tools: ## build spdmctl, spdm-policyd and spdm-drive into build/bin/
	@tools/lib/deps tools
	@mkdir -p build
	@flock build/tools.lock $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(nproc)) programs

modules: ## build the modules for Debian's kernel into build/stock/modules/
	@tools/kernel/build stock

deb: ## build the Debian packages into build/
	@tools/packaging/deb

rpm: ## build RPM packages of the tools and the dracut module into build/
	@tools/packaging/rpm

install: ## install without dpkg, under DESTDIR and PREFIX (/usr/local)
	@tools/lib/deps tools man
	@mkdir -p build
	@flock build/tools.lock $(MAKE) -s build/bin/spdmctl build/bin/spdm-policyd
	@tools/packaging/install

uninstall: ## undo make install, given the same DESTDIR and PREFIX
	@tools/lib/deps man
	@tools/packaging/install --remove

test-install: ## install the packages in a clean Debian 12 or DEBIAN=13, boot it, remove them
	@tests/install/run

overlay: ## copy blk-spdm into the kernel tree KDIR=DIR and place the hooks
	@tools/kernel/overlay '$(KDIR)'

regen: ## generate the netlink code from its YAML specification
	@tools/kernel/regen

clean: ## remove build/; the cache of kernels stays
	rm -rf build

include tools/programs.mk
