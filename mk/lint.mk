# make lint                   every check; clang-tidy only on the files that have changed
# make lint ONLY='core/nep'   the files under those paths
# make lint-deep              clang-tidy again, following nine times as many steps in each function
# make format                 rewrite the C files as clang-format wants them

ONLY ?= $(wildcard include core server tests examples clients deploy docs mk .ci)
lint_files = $(sort $(shell find $(ONLY) -type f \( $(1) \) -not -path '*/node_modules/*'))
LINT_C := $(call lint_files,-name '*.[ch]')
LINT_PYTHON := $(call lint_files,-name '*.py')
LINT_TYPED = $(filter-out tests/%,$(LINT_PYTHON))
LINT_SHELL := $(call lint_files,-name '*.sh' -o -name '*.sbatch' -o -path .ci/run \
	-o -path 'deploy/debian/p*')
LINT_CFLAGS = $(FANO_CFLAGS) $(CPPFLAGS) -Itests/unit

# The steps after which the analyser leaves a function. It tries unvisited branches first, so later
# steps mostly go to further combinations of those that it has seen.
LINT_STEPS = 25000

.PHONY: lint lint-c lint-deep lint-format lint-python lint-shell format
lint: lint-format lint-c lint-python lint-shell

lint-format: | lint-packages
	@$(if $(LINT_C),clang-format --dry-run --Werror $(LINT_C))

lint-c: $(patsubst %,$(BUILD)/lint/%.ok,$(filter %.c,$(LINT_C)))

lint-deep:
	@$(MAKE) $(PARALLEL) lint-c BUILD=$(BUILD)/deep LINT_STEPS=225000

# A program for the first release cannot name the members that structs have gained since.
$(BUILD)/lint/tests/install/released/%.ok: LINT_CFLAGS += -Wno-missing-field-initializers

$(BUILD)/lint/%.c.ok: %.c .clang-tidy | lint-packages
	@mkdir -p $(@D)
	@echo "lint $<"
	@$(CC) $(LINT_CFLAGS) -Werror -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LINT_CFLAGS) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=$(LINT_STEPS)
	@touch $@

lint-python: | lint-packages
	$(if $(LINT_PYTHON),$(PYTHON) -m flake8 $(LINT_PYTHON))
	$(if $(LINT_TYPED),$(PYTHON) -m mypy --cache-dir $(BUILD)/lint/mypy $(LINT_TYPED))

lint-shell: | lint-packages
	$(if $(LINT_SHELL),shellcheck $(LINT_SHELL))

format: | lint-packages
	clang-format -i $(LINT_C)

-include $(wildcard $(LINT_C:%=$(BUILD)/lint/%.d))
