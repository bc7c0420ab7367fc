# make test-geometry                  the random structures of tests/geometry and tests/unit/mesh,
#                                     with many more seeds than `make test` tries
# make test-geometry SEEDS=100:200    other seeds for the first
# make bench-mesh                     the cost of meshing 1, 10 and 100 slits, and 280 circles

SEEDS ?= 0:40

.PHONY: test-geometry bench-mesh
test-geometry: all $(BUILD)/tests/mesh/test_random | test-packages
	FANO_MESH_SEEDS=2000 $(BUILD)/tests/mesh/test_random
	FANO_SEEDS=$(SEEDS) $(PYTEST) -n $(JOBS) tests/geometry/test_random.py

bench-mesh: $(BUILD)/tests/bench_mesh
	@$<

$(BUILD)/tests/bench_mesh: $(BUILD)/obj/tests/geometry/bench_mesh.o $(LIBFANO)
	@mkdir -p $(@D)
	$(LINK) $(CORE_LIBS)
