#include "grating/tensors.h"

#include "base/memory.h"
#include "grating/rational.h"
#include "model/bounds.h"

struct fano_scaled_tensor {
    fano_tensor tensor;
    fano_material entries[FANO_BLOCK_ENTRIES];
    fano_oscillator oscillators[FANO_MAX_OSCILLATORS];
};

static void scale(fano_material *material, double period, fano_scaled_tensor *own)
{
    const fano_tensor *given = material->tensor;
    const fano_material *entries[FANO_BLOCK_ENTRIES] = {0};
    size_t count = 0;
    for (int i = 0; i < FANO_BLOCK_ENTRIES; i++) {
        const fano_material *entry = fano_tensor_entry(given, i);
        if (fano_distinct_entry(given, i)) {
            own->entries[i] = fano_material_scaled(entry, period, own->oscillators + count);
            count += own->entries[i].oscillator_count;
        }
        for (int first = i; entry && first >= 0; first--)
            if (fano_tensor_entry(given, first) == entry)
                entries[i] = &own->entries[first];
    }
    own->tensor = (fano_tensor){.xx = entries[FANO_XX],
                                .yy = entries[FANO_YY],
                                .zz = entries[FANO_XX],
                                .xy = entries[FANO_XY],
                                .yx = entries[FANO_YX],
                                .angle = given->angle};
    material->tensor = &own->tensor;
    material->oscillators = own->oscillators;
    material->oscillator_count = count;
}

fano_status fano_grating_scale_tensors(fano_grating *grating)
{
    fano_grating *g = grating;
    size_t count = 0;
    for (size_t m = 0; m < g->material_count; m++)
        count += g->materials[m].tensor != NULL;
    if (!FANO_NEW(g->tensors, count))
        return FANO_NO_MEMORY;
    for (size_t m = 0; m < g->material_count; m++)
        if (g->materials[m].tensor)
            scale(&g->materials[m], g->period, &g->tensors[--count]);
    return FANO_OK;
}

fano_status fano_grating_list_tensor_terms(fano_grating *grating)
{
    fano_grating *g = grating;
    for (size_t m = 0; m < g->material_count; m++) {
        const fano_tensor *tensor = g->materials[m].tensor;
        if (!tensor)
            continue;
        fano_tensor_form form = fano_form_of(tensor, 1);
        g->gyrotropic = g->gyrotropic || form.gyrotropic;
        if (g->problem->sensitivities) { /* an entry that changes may break what the others hide */
            bool off_diagonal = tensor->xy || tensor->yx;
            form = (fano_tensor_form){true, off_diagonal || tensor->angle != 0, off_diagonal};
        }
        for (int kind = FANO_ACROSS; kind < FANO_TERM_KINDS; kind++) {
            if (!(kind == FANO_ACROSS    ? form.stretched
                  : kind < FANO_GYRATION ? form.tilted
                                         : form.gyrotropic))
                continue;
            fano_term *term = FANO_APPEND(g->terms.further, g->terms.further_count);
            if (!term)
                return FANO_NO_MEMORY;
            *term = (fano_term){m, kind};
        }
    }
    return FANO_OK;
}

bool fano_holds_tensor(const fano_grating *grating, const int *materials, int count)
{
    for (int i = 0; i < count; i++)
        if (materials[i] >= 0 && grating->materials[materials[i]].tensor)
            return true;
    return false;
}

/* The weights that are linear in A, given the factors that stand for 1, kappa and kappa^2. */
static void add_weights(fano_plane_tensor a, const cplx powers[3], cplx own[FANO_TERM_KINDS])
{
    own[FANO_STIFFNESS] += a.xx * powers[0];
    own[FANO_BLOCH] += a.xx * powers[1];
    own[FANO_MASS] += a.xx * powers[2];
    own[FANO_ACROSS] += (a.yy - a.xx) * powers[0];
    own[FANO_TILT] += a.tilt * powers[0];
    own[FANO_TILT_BLOCH] += a.tilt * powers[1];
    own[FANO_GYRATION] += a.gyration * powers[0];
    own[FANO_GYRATION_BLOCH] += a.gyration * powers[1];
}

void fano_tensor_weights(const fano_grating *grating, size_t material, cplx k, cplx kappa,
                         const fano_tensor_variation *by, cplx by_kappa, cplx *weights)
{
    const fano_terms *terms = &grating->terms;
    fano_plane_tensor change;
    fano_plane_tensor a =
        fano_tensor_coefficient(grating->materials[material].tensor, k, by, &change);
    cplx own[FANO_TERM_KINDS] = {[FANO_MASS] = by ? -2 * k * by->k : -k * k};
    add_weights(by ? change : a, (cplx[]){1, kappa, kappa * kappa}, own);
    if (by)
        add_weights(a, (cplx[]){0, by_kappa, 2 * kappa * by_kappa}, own);
    for (size_t kind = 0; kind < FANO_TERMS_PER_MATERIAL; kind++)
        weights[FANO_TERMS_PER_MATERIAL * material + kind] = own[kind];
    weights += FANO_TERMS_PER_MATERIAL * terms->materials;
    for (size_t i = 0; i < terms->further_count; i++)
        if (terms->further[i].material == material)
            weights[i] = own[terms->further[i].kind];
}
