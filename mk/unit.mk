# tests/unit/AREA/test_NAME.c becomes $(BUILD)/tests/AREA/test_NAME, linked with libfano and with
# the helpers (other .c files) of its folder and of tests/unit/support. If server/AREA exists, the
# server's modules are linked too.
#
#   make unit                       run them all
#   make unit/AREA                  run one folder
#   make unit/AREA/test_NAME        run one program

UNIT_NAMES = $(patsubst tests/unit/%.c,%,$(wildcard tests/unit/*/test_*.c))
UNIT_AREAS = $(sort $(patsubst %/,%,$(dir $(UNIT_NAMES))))
UNIT_PROGRAMS = $(UNIT_NAMES:%=$(BUILD)/tests/%)
UNIT_LIBS = -lcmocka

unit_helpers = $(call objects,tests/unit/support/*.c \
	$(filter-out tests/unit/$(1)/test_%,$(wildcard tests/unit/$(1)/*.c)))
unit_server = $(if $(wildcard server/$(1)), \
	$(if $(filter worker,$(1)),$(BUILD)/obj/libworker.a) \
	$(if $(filter http store queue,$(1)),$(BUILD)/obj/libdaemon.a) \
	$(BUILD)/obj/libshared.a $(LIBEMBED))

$(BUILD)/obj/libworker.a: $(filter-out %/main.o,$(WORKER))
$(BUILD)/obj/libdaemon.a: $(filter-out %/main.o,$(DAEMON))
$(BUILD)/obj/libshared.a: $(SHARED)
$(BUILD)/obj/libworker.a $(BUILD)/obj/libdaemon.a $(BUILD)/obj/libshared.a:
	$(ARCHIVE)

$(BUILD)/obj/tests/%.o: EXTRA_CFLAGS = -Itests/unit

$(UNIT_PROGRAMS): $(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $$(call unit_helpers,$$(*D)) \
		$$(call unit_server,$$(*D)) $(LIBFANO)
	@mkdir -p $(@D)
	$(LINK) $(UNIT_LIBS) $(DAEMON_LIBS) $(WORKER_LIBS)

.PHONY: unit $(UNIT_AREAS:%=unit/%) $(UNIT_NAMES:%=unit/%)
unit: $(UNIT_NAMES:%=unit/%)
$(UNIT_AREAS:%=unit/%): unit/%: $$(addprefix unit/,$$(filter $$*/$$(PERCENT),$(UNIT_NAMES)))
$(UNIT_NAMES:%=unit/%): unit/%: $(BUILD)/tests/%
	OPENBLAS_NUM_THREADS=1 $<

PERCENT = %
