# make bench    speed and memory beside SLEPc, the Fourier modal method, OpenBLAS and UMFPACK;
#               PARTS='gold kernels' picks some. A processor with AVX-512 also runs them without it.

BENCH_BUILDS = $(BUILD) $(if $(shell grep -sm1 avx512dq /proc/cpuinfo),$(BUILD)/without-avx512)

.PHONY: bench bench-programs
bench: test-packages bench-packages
	@$(MAKE) $(PARALLEL) -s bench-programs
	FANO_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -m bench $(PARTS)
	@for build in $(wordlist 2,2,$(BENCH_BUILDS)); do \
		$(MAKE) $(PARALLEL) -s BUILD=$$build CORE_CFLAGS='$(CORE_CFLAGS) -DFANO_AVX512=0' \
			bench-programs && printf '\nWithout AVX-512:\n\n' && \
		OPENBLAS_CORETYPE=Haswell FANO_BUILD=$$build PYTHONPATH=tests $(PYTHON) -m bench $(PARTS); \
	done

bench-programs: $(BUILD)/bin/fano $(BUILD)/tests/bench_kernels

$(BUILD)/tests/bench_kernels: $(BUILD)/obj/tests/bench/kernels.o $(LIBFANO)
	@mkdir -p $(@D)
	$(LINK) $(CORE_LIBS)
