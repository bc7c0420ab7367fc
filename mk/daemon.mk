# make test-threads    the API tests against a daemon built with ThreadSanitizer
# make test-kills      KILLS=1000 random SIGKILLs of the daemon and its workers
# make test-deploy     the nginx site and the systemd unit; installs nginx
# make bench-server    the daemon's latency and memory, as ratios
# make keep-data       store a data folder of this version, which later ones must open

DAEMON += $(call objects,server/service/*.c)
KILLS ?= 1000

# A fanod runs the `fano` beside it, so each variant gets a link to the ordinary one.
$(BUILD)/tests/api/fano $(BUILD)/threads/bin/fano: | $(BUILD)/bin/fano
	@mkdir -p $(@D)
	ln -sf ../../bin/fano $@

TEST_PROGRAMS += $(BUILD)/tests/api/fanod
$(BUILD)/tests/api/fanod: $(call objects,tests/api/*.c) $$(DAEMON) $$(SHARED) \
		$(LIBEMBED) $(LIBFANO) | $(BUILD)/tests/api/fano
	$(LINK) $(DAEMON_LIBS)

$(BUILD)/threads/obj/%.o: %.c | build-packages
	@mkdir -p $(@D)
	$(COMPILE) -O1 -g1 -fsanitize=thread -MMD -MP -c $< -o $@

$(BUILD)/threads/bin/fanod: $$(patsubst $(BUILD)/obj/$$(PERCENT),$(BUILD)/threads/obj/$$(PERCENT), \
		$$(DAEMON) $$(SHARED)) $(LIBEMBED) $(LIBFANO) | $(BUILD)/threads/bin/fano
	$(LINK) -fsanitize=thread $(DAEMON_LIBS)

THREAD_TESTS = $(patsubst %,tests/api/test_%.py,access events jobs limits protocol recovery scale)

.PHONY: test-threads test-kills test-deploy bench-server keep-data
# The tests mostly wait, so three files run side by side.
# The sanitizer's runtime cannot cope with the address randomisation of newer kernels.
test-threads: test-packages
	@$(MAKE) $(PARALLEL) -s $(BUILD)/threads/bin/fanod
	TSAN_OPTIONS=halt_on_error=1 setarch -R \
		$(subst FANO_BUILD=$(BUILD),FANO_BUILD=$(BUILD)/threads,$(PYTEST)) \
		-n 3 --dist loadfile $(THREAD_TESTS)

test-kills: test-packages all
	FANO_KILLS=$(KILLS) $(PYTEST) -s tests/api/test_kills.py

test-deploy: test-packages deploy-packages all
	$(PYTEST) tests/api/deployed.py

bench-server: test-packages all
	FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m api.bench

keep-data: test-packages all
	FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m api.keep

-include $(wildcard $(BUILD)/threads/obj/*/*/*.d)
