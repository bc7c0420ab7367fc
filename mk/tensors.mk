# make trials-tensors   seeded trials of anisotropic and gyrotropic materials, 30 of each of ten
#                       kinds; TRIALS and FIRST_SEED pick others

.PHONY: trials-tensors

trials-tensors: TRIALS ?= 30
trials-tensors: test-packages
	@$(MAKE) $(PARALLEL) -s all
	OPENBLAS_NUM_THREADS=1 $(PHYSICS) tensors.trials --first $(FIRST_SEED) --trials $(TRIALS)
