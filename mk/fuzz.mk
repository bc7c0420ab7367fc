# make fuzz                      run each libFuzzer target briefly, under ASan and UBSan
# make fuzz FUZZ_SECONDS=600     longer; `make fuzz/spec` and `make fuzz/table` run one
#
# Seeds are in tests/fuzz/NAME. The corpus and any finding stay in $(BUILD)/fuzz.

FUZZ_SECONDS ?= 15
FUZZ_NAMES = spec table
FUZZ_PROGRAMS = $(FUZZ_NAMES:%=$(BUILD)/fuzz/%)
FUZZ_CFLAGS = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_SOURCES = $(wildcard server/spec/*.c server/table/*.c core/model/*.c core/fit/*.c \
	core/geometry/*.c) \
	core/base/error.c core/base/memory.c \
	server/common/json.c server/common/file.c server/common/system.c server/common/text.c

$(BUILD)/obj/fuzz/%.o: %.c | fuzz-packages
	@mkdir -p $(@D)
	clang $(LINT_CFLAGS) $(FUZZ_CFLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(FUZZ_PROGRAMS): $(BUILD)/fuzz/%: $(BUILD)/obj/fuzz/tests/fuzz/fuzz_%.o \
		$(FUZZ_SOURCES:%.c=$(BUILD)/obj/fuzz/%.o)
	@mkdir -p $@.corpus
	clang $(FUZZ_CFLAGS) -fsanitize=fuzzer -o $@ $^ $(SHARED_LIBS)

.PHONY: fuzz $(FUZZ_NAMES:%=fuzz/%)
fuzz: $(FUZZ_NAMES:%=fuzz/%)
$(FUZZ_NAMES:%=fuzz/%): fuzz/%: $(BUILD)/fuzz/%
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=60 -verbosity=0 -print_final_stats=1 \
		-artifact_prefix=$<- $<.corpus tests/fuzz/$* $(if $(filter spec,$*),examples)
