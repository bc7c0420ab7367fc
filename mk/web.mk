# The page's menu of examples, the manual that it shows, and its checks.
#
# make test-page    the page's longer tests in Chromium, which `make test` leaves out

EMBED_web += $(BUILD)/gen/examples.json

BUNDLES += manual figures
EMBED_manual = README.md $(sort $(wildcard docs/*.md))
EMBED_figures = $(sort $(wildcard docs/images/*))

$(BUILD)/gen/examples.json: mk/page_examples.py $(wildcard examples/*.json) | build-packages
	@mkdir -p $(@D)
	$(PYTHON) $< examples > $@

.PHONY: lint-web test-page
test-page: test-packages all
	$(PYTEST) $(wildcard tests/web/check_*.py)

lint: $(if $(shell find $(ONLY) -name tsconfig.json),lint-web)

# A Node.js that is not Debian's does not look for modules where Debian keeps them.
lint-web: | lint-packages
	NODE_PATH=/usr/share/nodejs eslint --format unix server/web
	tsc --project server/web
