BUILD ?= build
CFLAGS ?= -O2 -g
FANO_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -fPIC -fcx-limited-range -Wall -Wextra -Wshadow \
	-Iinclude -Icore -Iserver -isystem /usr/include/suitesparse

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1)))
CORE = $(call objects,core/*/*.c)
CORE_LIBS = -lgmsh -lumfpack -llapacke -lopenblas -lm

all: $(BUILD)/lib/libfano.a

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FANO_CFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/lib/libfano.a: $(CORE)
	@mkdir -p $(@D)
	rm -f $@ && $(AR) rcs $@ $^

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
