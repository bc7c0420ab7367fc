# The page's menu of examples, and its checks.

EMBED_web += $(BUILD)/gen/examples.json

$(BUILD)/gen/examples.json: mk/page_examples.py $(wildcard examples/*.json) | build-packages
	@mkdir -p $(@D)
	$(PYTHON) $< examples > $@

.PHONY: lint-web
lint: $(if $(shell find $(ONLY) -name tsconfig.json),lint-web)

# A Node.js that is not Debian's does not look for modules where Debian keeps them.
lint-web: | lint-packages
	NODE_PATH=/usr/share/nodejs eslint --format unix server/web
	tsc --project server/web
