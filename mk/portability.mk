# make test-compilers    the unit tests and a known case, built by each of COMPILERS
# make test-bare         `make demo` from a fresh clone in bare Debian systems, as a user who is not
#                        root, with conda-forge and with sudo; RELEASES=trixie picks one. It needs
#                        root, micromamba and the network, and is not part of CI

COMPILERS ?= gcc-11 clang
COMPILER_TESTS = tests/unit 'tests/cases/test_known.py::test_resonances[gold-482nm]'
# Of the random meshes. `make test` and `make sanitize` try them all.
COMPILER_SEEDS = 20
RELEASES ?= bookworm trixie

.PHONY: test-compilers $(COMPILERS:%=test-compiler/%) compiler-programs test-bare
test-compilers: $(COMPILERS:%=test-compiler/%)

# Only the core is optimised, since it alone has code for particular compilers.
built_by = CC=$(1) BUILD=$(BUILD)/$(1) CFLAGS=-Werror

$(COMPILERS:%=test-compiler/%): test-compiler/%: compilers-packages
	FANO_MESH_SEEDS=$(COMPILER_SEEDS) $(MAKE) --no-print-directory test $(call built_by,$*) \
		TESTS="$(COMPILER_TESTS)"

compiler-programs: compilers-packages test-packages
	@$(foreach c,$(COMPILERS),$(MAKE) --no-print-directory test-programs $(call built_by,$(c)) &&) :

test-bare: bare-packages
	sh tests/install/bare.sh $(RELEASES)
