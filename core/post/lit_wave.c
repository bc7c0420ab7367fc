/* With chains, the solver sees only the triangles. At a given k each chain is eliminated exactly,
 * and leaves a weight and a load on its c_n. So the reduced basis need not hold the fringes of a
 * stack, and is no larger than for the pattern alone. */
#include "post/lit_wave.h"

#include <math.h>
#include <string.h>

#include "adapt/solver.h"
#include "base/check.h"
#include "fem/chain_lu.h"
#include "grating/tensor_orders.h"

/* Coefficient functions that are asked only at the wave's own k, and so need no roots. */
typedef struct remainders {
    fano_coefficients coeffs;
    size_t count;
    cplx *weights;
} remainders;

static void copy_weights(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent,
                         cplx *weights)
{
    (void)z, (void)tangent;
    const remainders *own = (const remainders *)coeffs;
    memcpy(weights, own->weights, own->count * sizeof *weights);
}

/* `amplitudes` are by row of the mesh: the load, and then the solution's. A load that the chains
 * have magnified needs a residual that much smaller; one that they have all but lost is solved at
 * its full size. */
static fano_status solve_mesh(fano_lit_wave *wave, const fano_coefficients *coeffs, cplx drive,
                              cplx *amplitudes, double *bound)
{
    fano_status status = FANO_OK;
    fano_level *level = wave->level;
    cplx load = amplitudes[wave->incident];
    double gain = fmax(cabs(load / drive), 1);
    amplitudes[wave->incident] = gain * drive;
    FANO_TRY(level->run->solver->drive(level, coeffs, wave->z, amplitudes,
                                       level->plan->driven_accuracy / gain, &wave->x, bound));
    *bound *= gain;
    const fano_split_form *op = fano_level_operator(level);
    if (load != drive)
        fano_scale(op->size, load / (gain * drive), wave->x);
    FANO_TRY(fano_low_rank_read(op, wave->x, amplitudes, 1));
done:
    return status;
}

static fano_status solve_scalar(fano_lit_wave *wave, double *bound)
{
    fano_status status = FANO_OK;
    cplx drive = -2 * I * fano_side_of(wave->level->grating, wave->lit, wave->z[0]).a *
                 fano_order_zeta(&wave->bloch, wave->z, wave->incident);
    const fano_chains *chains = &wave->level->chains;
    const fano_chain *end = chains->items + chains->count;
    const fano_split_form *mesh = &wave->level->system.op;
    size_t ports = wave->bloch.coeffs.roots;
    remainders left = {{.weights = copy_weights, .parameter = wave->bloch.coeffs.parameter},
                       fano_weight_count(mesh),
                       NULL};
    fano_chain_lu lu = {0};

    FANO_HAVE((left.weights = fano_matrix(left.count, 2)) &&
              (wave->chains = fano_matrix(chains->coefficients, 1)));
    FANO_TRY(fano_chain_lu_init(&lu, chains));
    cplx *amplitudes = left.weights + left.count;
    memcpy(left.weights, wave->weights, (mesh->terms + ports) * sizeof(cplx));
    FANO_TRY(fano_chains_factor(&lu, chains, mesh->terms, left.weights, NULL));
    amplitudes[wave->incident] = drive;
    for (const fano_chain *c = chains->items; c < end; c++)
        if (c->row == wave->incident) {
            wave->chains[c->first + c->unknowns] = drive;
            fano_chain_solve_inward(&lu, chains, c, wave->chains);
            amplitudes[c->row] = wave->chains[c->first];
        }
    FANO_TRY(solve_mesh(wave, &left.coeffs, drive, amplitudes, bound));
    for (const fano_chain *c = chains->items; c < end; c++) {
        wave->chains[c->first] = amplitudes[c->row];
        fano_chain_solve_outward(&lu, chains, c, wave->chains);
        amplitudes[c->row] = c->open ? wave->chains[c->first + c->unknowns] : 0;
    }
    memcpy(wave->amplitudes, amplitudes, ports * sizeof(cplx));
    wave->amplitudes[wave->incident] -= 1;
done:
    fano_chain_lu_clear(&lu);
    free(left.weights);
    return status;
}

/* The two components meet in the chains too, so those stay in the operator. */
static fano_status solve_conical(fano_lit_wave *wave, double *bound)
{
    fano_status status = FANO_OK;
    fano_level *level = wave->level;
    size_t rows = wave->bloch.coeffs.roots, length = level->chains.coefficients;
    const cplx *dtn = wave->weights + fano_level_system(level)->terms;
    for (size_t i = 0; i < FANO_COMPONENTS; i++)
        wave->amplitudes[i * rows + wave->incident] =
            2 * dtn[i * rows + wave->incident] * wave->light[i];
    /* An amplitude of Ez or Hz is less than that of E by this much, where the ray runs along z. */
    double gain = fmax(1 / hypot(cabs(wave->light[0]), cabs(wave->light[1])), 1);
    FANO_TRY(level->run->solver->drive(level, &wave->bloch.coeffs, wave->z, wave->amplitudes,
                                       level->plan->driven_accuracy / gain, &wave->x, bound));
    *bound *= gain;
    FANO_TRY(fano_low_rank_read(fano_level_operator(level), wave->x, wave->amplitudes, 1));
    FANO_HAVE((wave->chains = fano_matrix(length, FANO_COMPONENTS)) &&
              (!length || fano_lit_wave_expand(wave)));
    for (size_t i = 0; i < FANO_COMPONENTS; i++) {
        wave->amplitudes[i * rows + wave->incident] -= wave->light[i];
        if (length)
            FANO_TRY(fano_stacked_read(&level->stacked, wave->expanded + i * level->chains.size,
                                       wave->chains + i * length));
    }
done:
    return status;
}

fano_status fano_lit_wave_solve(fano_lit_wave *wave, double *bound)
{
    return wave->level->grating->conical ? solve_conical(wave, bound) : solve_scalar(wave, bound);
}

const cplx *fano_lit_wave_expand(fano_lit_wave *wave)
{
    const fano_level *level = wave->level;
    if (!wave->expanded && (wave->expanded = fano_matrix(level->scaled.op.size, 1)))
        fano_level_expand(level, wave->x, fano_level_operator(level)->size, wave->expanded, 1);
    return wave->expanded;
}

fano_status fano_lit_wave_product(const fano_lit_wave *wave, const cplx *weights, cplx *product)
{
    const fano_split_form *op = fano_level_operator(wave->level);
    cplx *image = fano_matrix(op->size, 1);
    fano_status status =
        image ? op->methods->apply_terms(op, weights, false, wave->x, image, 1) : FANO_NO_MEMORY;
    if (status == FANO_OK)
        *product = fano_dot(op->size, wave->x, image);
    if (status == FANO_OK && !wave->level->grating->conical)
        *product += fano_chains_product(&wave->level->chains, weights, wave->chains);
    free(image);
    return status;
}
