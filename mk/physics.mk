# make trials         1,000 seeded jobs as wide as the field, against a second solver or a limit
# make trials-singular  300 more at critical corners and poles of eps, against real corner layers
# make trials-layered   60 more with stacks of plain layers, against the second solver
# make trials-sheets    50 of each kind with conducting sheets (tests/trials/sheets.py)
# make trials-conical   120 with a kappa_z and 120 plane waves at an azimuth, likewise
# make properties     200 seeded trials on random slabs, with figures
#                     TRIALS and FIRST_SEED pick others for each
# make validation     the paper's examples and large searches: the tables of docs/validation.md

FIRST_SEED ?= 0
PHYSICS = FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m

.PHONY: trials-sheets trials trials-singular trials-layered trials-conical properties validation

trials: TRIALS ?= 1000
trials: test-packages
	@$(MAKE) $(PARALLEL) -s all
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) trials --first $(FIRST_SEED) --trials $(TRIALS) --jobs $(JOBS)

trials-singular: TRIALS ?= 300
trials-singular: test-packages
	@$(MAKE) $(PARALLEL) -s all
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) trials --singular --first $(FIRST_SEED) --trials $(TRIALS) \
		--jobs $(JOBS)

trials-layered: TRIALS ?= 60
trials-layered: test-packages
	@$(MAKE) $(PARALLEL) -s all
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) trials --layered --first $(FIRST_SEED) --trials $(TRIALS) \
		--jobs $(JOBS)

trials-sheets: TRIALS ?= 50
trials-sheets: test-packages
	@$(MAKE) $(PARALLEL) -s all
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) trials.sheets --first $(FIRST_SEED) --trials $(TRIALS)

trials-conical: TRIALS ?= 120
trials-conical: test-packages
	@$(MAKE) $(PARALLEL) -s all
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) trials --conical --first $(FIRST_SEED) --trials $(TRIALS) \
		--jobs $(JOBS)
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) trials.conical_spectra $(FIRST_SEED) $(TRIALS)

properties: TRIALS ?= 200
properties: test-packages
	@$(MAKE) $(PARALLEL) -s all
	$(PHYSICS) physics.properties --first $(FIRST_SEED) --trials $(TRIALS) --jobs $(JOBS)

validation: test-packages
	@$(MAKE) $(PARALLEL) -s all
	$(PHYSICS) physics.paper
