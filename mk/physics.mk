# make properties     200 seeded trials on random slabs, with figures; TRIALS and FIRST_SEED pick others
# make validation     the paper's examples and large searches: the tables of docs/validation.md

TRIALS ?= 200
FIRST_SEED ?= 0
PHYSICS = FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m

.PHONY: properties validation

properties: test-packages
	@$(MAKE) $(PARALLEL) -s all
	$(PHYSICS) physics.properties --first $(FIRST_SEED) --trials $(TRIALS) --jobs $(JOBS)

validation: test-packages
	@$(MAKE) $(PARALLEL) -s all
	$(PHYSICS) physics.paper
