#include "post/modes.h"

#include <float.h>
#include <math.h>

#include "adapt/solver.h"
#include "adapt/thresholds.h"
#include "base/check.h"
#include "field/fields.h"
#include "grating/conical.h"
#include "grating/tensor_orders.h"
#include "post/classification.h"
#include "post/components.h"
#include "post/field_source.h"
#include "post/fingerprint.h"
#include "post/parity.h"
#include "post/sensitivity.h"

static void set_quality(const fano_grating *g, fano_mode *mode, double error_im)
{
    double decay = g->passive ? fabs(cimag(mode->k)) : -cimag(mode->k);
    mode->q = fabs(decay) > error_im ? fabs(creal(mode->k)) / (2 * decay) : NAN;
    mode->q_lower_bound = fabs(creal(mode->k)) / (2 * (fabs(decay) + error_im));
    mode->converged =
        hypot(mode->error_re, mode->error_im) <= g->settings.tolerance * cabs(mode->k);
}

/* The -Im k that radiation accounts for, or NaN if no order propagates. *beyond is about what the
 * orders that the DtN map leaves out would add to k. */
static double radiation(const fano_bloch *bloch, const cplx *z, const cplx *amplitudes,
                        double weight, double *beyond)
{
    double scale = 1 / (2 * cabs(z[0]) * weight);
    double rate = NAN;
    *beyond = 0;
    for (size_t row = 0; row < bloch->coeffs.roots; row++) {
        cplx flux = fano_order_flux(bloch, z, amplitudes, row) * scale;
        if (fano_order_is_open(bloch, creal(z[0]), row))
            rate = (isnan(rate) ? 0 : rate) + fabs(creal(flux));
        *beyond += cabs(flux) * fano_order_tail(bloch, creal(z[0]), row);
    }
    return rate;
}

/* Of a conical wave in order 0, the share that has the problem's polarisation, if that is s or p.
 * A symmetry that keeps a mode from sending the one also keeps the one from exciting it. */
static double polarized_share(const fano_bloch *bloch, const cplx *z, const cplx *amplitudes,
                              size_t row)
{
    const cplx *wanted = bloch->grating->problem->jones;
    if (!bloch->grating->conical || (wanted[0] == 0) == (wanted[1] == 0))
        return 1;
    cplx jones[2];
    fano_plane_wave wave = fano_order_wave(bloch, z, row);
    fano_plane_wave_jones(&wave, (double[]){-sin(bloch->azimuth), cos(bloch->azimuth)},
                          (cplx[]){amplitudes[row], amplitudes[bloch->coeffs.roots + row]}, jones);
    return fano_abs2(jones[wanted[0] == 0]) / (fano_abs2(jones[0]) + fano_abs2(jones[1]) + DBL_MIN);
}

/* The part of that in order 0. */
static double zeroth_radiation(const fano_grating *g, const fano_bloch *bloch, const cplx *z,
                               const cplx *amplitudes, double weight)
{
    double flux = 0;
    for (size_t row = 0; row < bloch->coeffs.roots; row++)
        if (fano_order_number(g, row) == bloch->zone)
            flux += fabs(creal(fano_order_flux(bloch, z, amplitudes, row))) *
                    polarized_share(bloch, z, amplitudes, row);
    return flux / (2 * cabs(z[0]) * weight);
}

/* |x^H G' x| / 2 |k|, which the samples' energy only approximates: in a quasi-static plasmon nearly
 * all of it comes from the dispersion of eps. */
static fano_status dispersive_energy(const fano_processor *c, const fano_bloch *bloch,
                                     const fano_pair *pair, double *energy)
{
    fano_status status = FANO_OK;
    const fano_split_form *op = fano_level_system(c->level);
    size_t count = fano_weight_count(op);
    cplx *x = fano_matrix(op->size, 2);
    cplx *slopes = fano_matrix(count + 1, 3);
    FANO_HAVE(x && slopes);
    fano_eigenbasis_expand(&c->eigenbasis, pair, x);
    fano_coefficients_slopes(&bloch->coeffs, pair->z, slopes, slopes + count);
    FANO_TRY(op->methods->apply_terms(op, slopes, false, x, x + op->size, 1));
    *energy = cabs(fano_dot(op->size, x, x + op->size)) / (2 * cabs(pair->z[0]));
done:
    free(x);
    free(slopes);
    return status;
}

static fano_status check(const fano_processor *c, const fano_bloch *bloch, const fano_pair *pair,
                         fano_mode *mode)
{
    const fano_solver *solver = c->level->run->solver;
    if (!solver->check)
        return FANO_OK;
    cplx *x = fano_matrix(c->eigenbasis.size, 1);
    if (!x)
        return FANO_NO_MEMORY;
    fano_eigenbasis_expand(&c->eigenbasis, pair, x);
    fano_status status = solver->check(c->level, &bloch->coeffs, pair->z, x, mode);
    free(x);
    return status;
}

static fano_status describe(fano_processor *c, const fano_history *history, size_t index,
                            fano_mode *mode)
{
    const fano_grating *g = c->level->grating;
    const fano_bloch *bloch = history->bloch;
    const fano_pair *pair = &history->pairs.items[index];
    const fano_convergence *past = &history->convergence[index];
    size_t orders = bloch->coeffs.roots, rows = fano_level_system(c->level)->low_rank;
    cplx *amplitudes = c->amplitudes + rows * c->eigenbasis.rank;
    cplx *zetas = amplitudes + rows;
    cplx k = pair->z[0];
    mode->k = k;
    mode->residual = pair->residual;
    mode->band = -1;
    mode->phase = 1;
    mode->smallest_eigenvalue = mode->dk_dkappa = mode->dk_dkappa_z = mode->dk_dangle =
        CMPLX(NAN, NAN);
    fano_components parts = {.coordinates = c->coordinates};
    fano_components_read(&parts, &c->samples, &c->fingerprint, bloch, pair, mode);
    fano_energy energy = parts.energy;
    mode->character = energy.character;
    /* A conical mode also has E and H across the slits, which that energy leaves out. */
    if (g->conical && dispersive_energy(c, bloch, pair, &energy.total) != FANO_OK)
        return FANO_NO_MEMORY;
    fano_gemm('N', 'N', rows, 1, pair->size, parts.phase, c->amplitudes, rows, pair->vector,
              pair->size, 0, amplitudes, rows);
    double beyond;
    double rate = radiation(bloch, pair->z, amplitudes, energy.total, &beyond);
    mode->zeroth_share =
        zeroth_radiation(g, bloch, pair->z, amplitudes, energy.total) / fabs(cimag(k));
    const fano_chains *chains = &c->level->chains;
    size_t length = fano_level_components(c->level) * chains->coefficients;
    fano_gemm('N', 'N', length, 1, pair->size, 1, c->samples.chains, length, pair->vector,
              pair->size, 0, c->chains, length);
    beyond += fano_chains_tail(bloch, k, chains, c->chains) / (2 * cabs(k) * energy.total);
    /* Weigh it properly if it matters, or if the energy may be mostly in a sheet's current. */
    if (beyond > past->error_re || (beyond > 0 && g->sheets.count > 0)) {
        double proper;
        if (dispersive_energy(c, bloch, pair, &proper) != FANO_OK)
            return FANO_NO_MEMORY;
        beyond *= fmin(energy.total / proper, 1);
    }
    double error_re = past->error_re;
    double error_im = past->error_im;
    if (g->decaying && cimag(k) > 0) { /* This is error. */
        error_im = fmax(error_im, cimag(k));
        mode->k = creal(k);
    }
    mode->error_re = mode->error_im = NAN;
    if (c->level->run->schedule.estimates_errors) {
        mode->error_re = error_re += beyond;
        mode->error_im = error_im += beyond * fmin(1, WIDTH_ERROR * fabs(cimag(k)) / cabs(k));
    }
    set_quality(g, mode, error_im);
    mode->kind = fano_kind_of(mode->k, error_re, error_im, rate);
    for (size_t row = 0; row < orders; row++)
        zetas[row] = fano_order_wavenumber(bloch, pair->z, row, false);
    mode->field = fano_fields_count(c->fields);
    fano_fields_add(c->fields, fano_bloch_kappa(bloch, k, NULL), parts.phase,
                    c->coordinates + parts.own * c->samples.rank, amplitudes + parts.own * orders,
                    zetas);
    if (g->conical)
        fano_fields_add_partner(
            c->fields, (cplx[]){fano_bloch_kappa_z(bloch, k, NULL), parts.own == FANO_ELECTRIC, 0},
            parts.phase, c->coordinates + !parts.own * c->samples.rank,
            amplitudes + !parts.own * orders);
    return check(c, bloch, pair, mode);
}

static fano_status process_history(void *user, fano_processor *c, fano_history *history)
{
    (void)user;
    fano_status status = FANO_OK;
    fano_account *account = history->account;
    FANO_HAVE(FANO_NEW(account->modes, history->pairs.count));
    account->mode_count = history->pairs.count;
    FANO_TRY(
        fano_parity_read(&c->images, c->level->run->schedule.splitting, history, account->modes));
    for (size_t i = 0; i < history->pairs.count; i++)
        FANO_TRY(describe(c, history, i, &account->modes[i]));
    if (c->level->grating->problem->sensitivities)
        FANO_TRY(fano_differentiate(c->level, history, &c->eigenbasis, account->modes));
done:
    return status;
}

fano_status fano_process_histories(fano_fields *fields, const fano_level *level,
                                   fano_history *histories, size_t count,
                                   fano_history_processor *process, void *user)
{
    fano_status status = FANO_OK;
    const fano_split_form *op = fano_level_system(level);
    fano_processor c = {.level = level, .fields = fields};
    size_t total = 0;
    for (size_t t = 0; t < count; t++)
        total += histories[t].finished ? histories[t].pairs.count : 0;
    if (total == 0)
        return FANO_OK;
    FANO_TRY(fano_eigenbasis_of(level, histories, count, true, 1e-7, &c.eigenbasis));
    fano_eigenbasis scalars = fano_eigenbasis_by_component(&c.eigenbasis, level);
    FANO_TRY(fano_samples_init(&c.samples, level, &scalars));
    FANO_TRY(fano_fingerprint_init(&c.fingerprint, &c.samples));
    FANO_TRY(fano_parity_prepare(&c.images, level, &scalars, histories, count));
    FANO_HAVE(c.amplitudes = fano_matrix(op->low_rank, c.eigenbasis.rank + 2));
    FANO_HAVE(c.chains = fano_matrix(level->chains.coefficients, FANO_COMPONENTS));
    FANO_HAVE(c.coordinates = fano_matrix(scalars.rank, FANO_COMPONENTS));
    FANO_TRY(fano_low_rank_read(op, c.eigenbasis.vectors, c.amplitudes, c.eigenbasis.rank));
    fano_field_source source =
        fano_field_source_of(level, c.eigenbasis.vectors, c.samples.chains, scalars.rank);
    source.capacity = total;
    FANO_TRY(fano_fields_open(fields, &source));
    for (size_t t = 0; t < count; t++)
        if (histories[t].finished && histories[t].pairs.count) {
            FANO_TRY(process(user, &c, &histories[t]));
            fano_history_clear(&histories[t]);
        }
done:
    fano_fingerprint_clear(&c.fingerprint);
    fano_images_clear(&c.images);
    fano_samples_clear(&c.samples);
    free(c.eigenbasis.vectors);
    free(c.amplitudes);
    free(c.chains);
    free(c.coordinates);
    return status;
}

fano_status fano_post_process(void *fields, const fano_level *level, fano_history *histories,
                              size_t count)
{
    return fano_process_histories(fields, level, histories, count, process_history, NULL);
}
