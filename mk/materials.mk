# make fit-presets PAGES=DIR      fit the built-in materials again, to refractiveindex.info's pages
# make check-presets PAGES=DIR    compare each with every row of its pages; keep some for the tests

.PHONY: fit-presets check-presets
fit-presets check-presets: test-packages all
	@test -d "$(PAGES)" || { echo "give PAGES, the folder of the pages" >&2; exit 2; }
	FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m spec.$(subst -,_,$@) "$(PAGES)"
