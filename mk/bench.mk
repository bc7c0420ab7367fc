# make bench    speed and memory beside SLEPc and the full operator; PARTS='peer chart' picks some

.PHONY: bench
bench: test-packages bench-packages
	@$(MAKE) $(PARALLEL) -s all
	FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m bench $(PARTS)
