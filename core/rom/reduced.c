#include "rom/reduced.h"

#include <string.h>

#include "base/check.h"
#include "base/random.h"

/* With fewer unknowns, starting a thread takes about as long as its work. */
enum { THREADED_UNKNOWNS = 2000 };

fano_status fano_reduced_add_probes(fano_reduced *model, size_t more)
{
    fano_status status = FANO_OK;
    size_t n = model->basis.full->size;
    size_t count = model->probe_count + more;
    cplx *probes = fano_matrix(n + FANO_SKETCH, count);
    FANO_HAVE(probes);
    if (model->probe_count)
        memcpy(probes, model->probes, n * model->probe_count * sizeof *probes);
    for (size_t i = n * model->probe_count; i < n * count; i++)
        probes[i] =
            fano_random_complex(&model->random) * (model->emphasis ? model->emphasis[i % n] : 1);
    free(model->probes);
    model->probes = probes;
    model->probe_sketches = probes + n * count;
    model->probe_count = count;
    model->projected = 0;
    for (size_t j = 0; j < count; j++)
        fano_basis_sketch(&model->basis, probes + j * n, model->probe_sketches + j * FANO_SKETCH);
done:
    return status;
}

fano_status fano_reduced_init(fano_reduced *model, const fano_split_form *full,
                              const double *emphasis, uint64_t seed, int threads)
{
    threads = threads > 1 && full->size >= THREADED_UNKNOWNS ? threads : 1;
    *model = (fano_reduced){
        .shifts = {.op = full, .threads = threads},
        .emphasis = emphasis,

        .random = fano_mix(seed, 2),
    };
    fano_status status = fano_basis_init(&model->basis, full, fano_mix(seed, 3));
    model->basis.threads = threads;
    return status;
}

void fano_reduced_clear(fano_reduced *model)
{
    fano_basis_clear(&model->basis);
    fano_shifts_clear(&model->shifts);
    free(model->probes);
    free(model->small_probes);
    *model = (fano_reduced){0};
}
