# make bench-estimate    estimated over real cost of jobs; COST_CASES='gold-*' picks some

COST_CASES ?= *

.PHONY: bench-estimate
bench-estimate: test-packages all
	set -f; FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m spec.costs $(COST_CASES)
