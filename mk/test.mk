# make demo                    solve the gold example through a daemon of its own
# make test                    every test; TESTS='tests/api -k cancel' picks some
# make sanitize                the unit, command-line and API tests under ASan and UBSan
# make check-programs          only build what test-compilers, sanitize, test-threads and fuzz run

JOBS ?= $(shell nproc)
TESTS ?= tests
TEST_PROGRAMS += $(UNIT_PROGRAMS)
SANITIZE_TESTS ?= $(wildcard tests/unit tests/cli tests/api)
SANITIZE_CFLAGS = -O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined \
	-fno-sanitize-recover=all
# The checks that are left out here slow the AVX kernels so much that they take most of a solve.
# Every access to a matrix is still checked.
SANITIZE_KERNEL_CFLAGS = -O3 -fno-sanitize-address-use-after-scope \
	-fno-sanitize=null,object-size,pointer-overflow

$(BUILD)/obj/core/linalg/avx%.o: EXTRA_CFLAGS = $(CORE_CFLAGS) $(KERNEL_CFLAGS)

# Build on every core, unless the caller has chosen.
PARALLEL = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))
PYTEST = env -u MAKEFLAGS -u MAKELEVEL FANO_BUILD=$(BUILD) $(PYTHON) -m pytest -q

.PHONY: demo test test-programs sanitize sanitize-programs check-programs
demo: build-packages
	@echo "Building in $(BUILD)/"
	@$(MAKE) $(PARALLEL) -s all
	@PYTHONPATH=clients/python $(PYTHON) examples/demo.py $(BUILD)/bin/fanod $(BUILD)/demo

test-programs: all $$(TEST_PROGRAMS)

# One process more than there are cores, since the tests of the daemon and the page often wait.
test: test-packages deb-packages
	@echo "Building in $(BUILD)/"
	@$(MAKE) $(PARALLEL) -s test-programs
	$(PYTEST) -n $$(($(JOBS) + 1)) --maxprocesses 4 --dist loadfile $(TESTS)

SANITIZE_BUILD = BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZE_CFLAGS)' CORE_CFLAGS=-O2 \
	KERNEL_CFLAGS='$(SANITIZE_KERNEL_CFLAGS)'

sanitize:
	FANO_SANITIZED=1 $(MAKE) --no-print-directory test $(SANITIZE_BUILD) TESTS='$(SANITIZE_TESTS)'

sanitize-programs: test-packages
	@$(MAKE) --no-print-directory test-programs $(SANITIZE_BUILD)

check-programs: compiler-programs sanitize-programs $(BUILD)/threads/bin/fanod \
	$$(FUZZ_PROGRAMS)
