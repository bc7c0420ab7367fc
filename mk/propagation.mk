# make trials-propagation   seeded trials of complex kappa, 150 of each of four kinds;
#                           TRIALS and FIRST_SEED pick others

.PHONY: trials-propagation

trials-propagation: TRIALS ?= 150
trials-propagation: test-packages
	@$(MAKE) $(PARALLEL) -s all
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) physics.waves --first $(FIRST_SEED) --trials $(TRIALS)
