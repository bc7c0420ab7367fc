# make            build/bin/fano, build/bin/fanod and build/lib/libfano.*
# make demo       solve the gold example through the daemon
# make test       every test; `make lint` and `make sanitize` are the other checks of .ci/run
# make install    under PREFIX; `make deb` builds a package
#
# BUILD=DIR builds elsewhere. INSTALL_PACKAGES=no never installs missing Debian packages.
# Further targets are in mk/*.mk, which may append to the variables below.

# conda's compilers set BUILD to the name of their platform.
BUILD := $(if $(findstring -conda-linux-,$(BUILD)),build,$(or $(BUILD),build))
CFLAGS ?= -O2 -g
CORE_CFLAGS ?= -O3
FANO_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -fPIC -Wall -Wextra -Wshadow -Iinclude -Icore -Iserver

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1)))
CORE = $(call objects,core/*/*.c)
SHARED = $(call objects,server/spec/*.c server/table/*.c server/common/*.c server/embed/*.c)
WORKER = $(call objects,server/worker/*/*.c)
DAEMON = $(call objects,server/http/*.c server/store/*.c server/queue/*.c)

# fanod links none of CORE_LIBS, so numerics in it fail to link.
CORE_LIBS = -lumfpack -lamd -llapacke -lopenblas -lm
SHARED_LIBS = -ljansson -lyaml -lsodium -lz -lm
WORKER_LIBS = $(SHARED_LIBS) $(CORE_LIBS) -ldl
DAEMON_LIBS = -lmicrohttpd -lsqlite3 $(SHARED_LIBS)

# Each bundle NAME becomes the table embedded_NAME of server/embed/embed.h.
BUNDLES = migrations api web
EMBED_migrations = $(sort $(wildcard migrations/*.sql))
EMBED_api = $(patsubst api-spec/%.yaml,$(BUILD)/gen/%.json,$(wildcard api-spec/openapi.yaml))
EMBED_web = $(sort $(wildcard $(addprefix server/web/*.,html css js svg)))

LIBFANO = $(BUILD)/lib/libfano.a
LIBEMBED = $(BUILD)/obj/libembed.a
PROGRAMS = $(if $(wildcard server/worker/cli/main.c),$(BUILD)/bin/fano) \
	$(if $(wildcard server/http/main.c),$(BUILD)/bin/fanod)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS) $(LIBRARY_LDFLAGS) -Wl,--as-needed -o $@ \
	$(filter %.o %.a,$^)
ARCHIVE = rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

.PHONY: all clean FORCE
.DELETE_ON_ERROR:
.SUFFIXES:
.SECONDARY:
.SECONDEXPANSION:

all: $(LIBFANO) $(PROGRAMS)

include mk/toolchain.mk $(filter-out mk/toolchain.mk,$(sort $(wildcard mk/*.mk)))

$(BUILD)/obj/core/%.o: EXTRA_CFLAGS = $(CORE_CFLAGS)
$(BUILD)/obj/%.o: %.c | build-packages
	@mkdir -p $(@D)
	$(COMPILE) $(CFLAGS) $(EXTRA_CFLAGS) -MMD -MP -c $< -o $@

# A folder is a prerequisite so that a file removed from it leaves the archive too.
$(LIBFANO): $(CORE) $(wildcard core/*/.)
	@mkdir -p $(@D)
	$(ARCHIVE)

$(BUILD)/bin/fano: $(WORKER) $(SHARED) $(LIBEMBED) $(LIBFANO)
	@mkdir -p $(@D)
	$(LINK) $(WORKER_LIBS)

$(BUILD)/bin/fanod: $(DAEMON) $(SHARED) $(LIBEMBED) $(LIBFANO)
	@mkdir -p $(@D)
	$(LINK) $(DAEMON_LIBS)

$(BUILD)/gen/%.json: api-spec/%.yaml mk/yaml_to_json.py | build-packages
	@mkdir -p $(@D)
	$(PYTHON) mk/yaml_to_json.py $< > $@

$(BUILD)/gen/embedded_%.c: mk/embed.sh $$(EMBED_$$*) $$(addsuffix .,$$(dir $$(filter-out $(BUILD)/$$(PERCENT),$$(EMBED_$$*))))
	@mkdir -p $(@D)
	sh mk/embed.sh $* $(EMBED_$*) > $@

$(LIBEMBED): $(BUNDLES:%=$(BUILD)/obj/$(BUILD)/gen/embedded_%.o)
	$(ARCHIVE)

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
