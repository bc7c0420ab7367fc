#include "post/sensitivity.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "grating/fixed_frequency.h"
#include "model/incidence.h"
#include "nep/newton.h"
#include "post/index_variation.h"
#include "post/thresholds.h"

/* l^H A x for every fixed matrix A. */
static fano_status measure(const fano_split_form *op, const fano_pair *pair, cplx *products)
{
    fano_status status = FANO_OK;
    cplx *image = fano_matrix(op->size, 1);
    cplx *work = fano_matrix(fano_weight_count(op), 1);
    FANO_HAVE(image && work);
    for (size_t j = 0; j < op->terms; j++) {
        work[j] = 1;
        FANO_TRY(op->methods->apply_terms(op, work, false, pair->vector, image, 1));
        work[j] = 0;
        products[j] = fano_dot(op->size, pair->left, image);
    }
    FANO_TRY(fano_low_rank_read(op, pair->vector, products + op->terms, 1));
    FANO_TRY(fano_low_rank_read(op, pair->left, work, 1));
    for (size_t p = 0; p < op->low_rank; p++)
        products[op->terms + p] *= conj(work[p]);
done:
    free(image);
    free(work);
    return status;
}

static cplx response(const fano_bloch *bloch, const cplx *z, fano_variation by, cplx *products,
                     size_t count)
{
    cplx *weights = products + count;
    fano_bloch_vary(bloch, z, by, weights);
    cplx sum = 0;
    for (size_t j = 0; j < count; j++)
        sum += weights[j] * products[j];
    return sum;
}

static fano_status differentiate(const fano_level *level, const fano_bloch *bloch,
                                 const fano_pair *pair, fano_mode *mode)
{
    fano_status status = FANO_OK;
    const fano_grating *g = level->grating;
    const fano_structure *structure = &g->problem->structure;
    size_t count = fano_weight_count(&level->scaled.op);
    cplx *products = fano_matrix(count, 2);
    FANO_HAVE(products);
    FANO_TRY(measure(&level->scaled.op, pair, products));
    cplx k = pair->z[0], drift;
    fano_bloch_kappa(bloch, k, &drift);
    cplx by_k = response(bloch, pair->z, (fano_variation){.k = 1}, products, count);
    cplx by_kappa = response(bloch, pair->z, (fano_variation){.kappa = 1}, products, count);
    cplx drift_z, by_kappa_z = g->conical ? response(bloch, pair->z, (fano_variation){.kappa_z = 1},
                                                     products, count)
                                          : 0;
    fano_bloch_kappa_z(bloch, k, &drift_z);
    cplx scale = -1 / (by_k + drift * by_kappa + drift_z * by_kappa_z);
    mode->dk_dkappa = -by_kappa / by_k;
    if (!isfinite(fano_abs2(mode->dk_dkappa) + fano_abs2(scale))) {
        mode->dk_dkappa = CMPLX(NAN, NAN);
        mode->no_sensitivities = "ill_conditioned";
        goto done;
    }
    if (g->conical)
        mode->dk_dkappa_z = -by_kappa_z / by_k;
    if (g->problem->angles) {
        size_t lit = g->problem->from_below;
        fano_incidence wave =
            fano_incidence_in(&g->materials[g->outside[lit]],
                              g->conical ? hypot(bloch->sine, bloch->sine_z) : bloch->sine, lit);
        mode->dk_dangle = scale * fano_trace_slope(&wave, k) *
                          (by_kappa * cos(bloch->azimuth) + by_kappa_z * sin(bloch->azimuth));
    }
    for (size_t label = 0; label < structure->material_count; label++) {
        if (!fano_has_one_index(g->problem, label))
            continue;
        mode->dk_dn[label] = 0;
        fano_variation by;
        for (size_t m = 0; m < g->material_count; m++)
            if (fano_index_variation(g, label, m, &by))
                mode->dk_dn[label] +=
                    scale *
                    response(bloch, pair->z, fano_bloch_follow(bloch, k, by), products, count);
        for (size_t i = 0; i < g->sheets.count; i++) {
            by = (fano_variation){.material = g->material_count + i,
                                  .eps = 2 * fano_physical_root(g->sheets.materials[i].eps_inf)};
            if (g->sheets.labels[i] == label)
                mode->dk_dn[label] = scale * response(bloch, pair->z, by, products, count);
        }
    }
done:
    free(products);
    return status;
}

/* Two modes that the discretisation cannot tell apart may be any mixture of each other, and a
 * double one splits differently for each parameter. */
static bool is_degenerate(const fano_history *history, size_t index, double splitting)
{
    const cplx *z = history->pairs.items[index].z;
    double error =
        hypot(history->convergence[index].error_re, history->convergence[index].error_im);
    double close = DEGENERATE_ERRORS * error + splitting * cabs(z[0]);
    for (size_t j = 0; j < history->pairs.count; j++)
        if (j != index &&
            fano_riemann_near(&history->bloch->coeffs, z, history->pairs.items[j].z, close))
            return true;
    return false;
}

fano_status fano_differentiate(const fano_level *level, const fano_history *history,
                               const fano_eigenbasis *eigenbasis, fano_mode *modes)
{
    fano_status status = FANO_OK;
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    size_t materials = level->grating->problem->structure.material_count;
    size_t n = eigenbasis->size;
    size_t clusters = 0;
    fano_pairs full = {0};
    for (size_t i = 0; i < history->pairs.count; i++) {
        const fano_pair *own = &history->pairs.items[i];
        FANO_HAVE(FANO_NEW(modes[i].dk_dn, materials));
        for (size_t m = 0; m < materials; m++)
            modes[i].dk_dn[m] = CMPLX(NAN, NAN);
        if (is_degenerate(history, i, level->run->schedule.splitting)) {
            modes[i].no_sensitivities = "degenerate";
            continue;
        }
        fano_pairs_clear(&full);
        fano_pair *pair = fano_pairs_add(&full, coeffs, n);
        FANO_HAVE(pair);
        memcpy(pair->z, own->z, fano_riemann_length(coeffs) * sizeof(cplx));
        fano_eigenbasis_expand(eigenbasis, own, pair->vector);
        fano_equilibrated_from_inner(&level->scaled, pair->vector, 1);
        FANO_TRY(fano_newton_from_points(&level->scaled.op, coeffs,
                                         &(fano_newton_options){.left = true, .cluster = &clusters},
                                         &full));
        fano_bloch bloch = fano_bloch_in_k(history->bloch, pair->z);
        if (pair->converged)
            FANO_TRY(differentiate(level, &bloch, pair, &modes[i]));
        else
            modes[i].no_sensitivities = "ill_conditioned";
    }
done:
    fano_pairs_clear(&full);
    return status;
}
