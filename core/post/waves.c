/* A wave's power along x is Re w^H (dG/dkappa) w. An order with the amplitude u_n on the
 * structure's face carries Re(a zeta_n) |u_n|^2 away from it, in the same unit. */
#include "post/waves.h"

#include <math.h>
#include <string.h>

#include "adapt/solver.h"
#include "base/check.h"
#include "base/memory.h"
#include "field/fields.h"
#include "grating/fixed_frequency.h"
#include "grating/tensor_orders.h"
#include "linalg/dense.h"
#include "post/classification.h"
#include "post/modes.h"
#include "post/sensitivity.h"
#include "post/thresholds.h"

/* One eigenpair, seen through the coefficient functions of k at its own complex kappa. */
typedef struct solution {
    fano_processor *processor;
    const fano_bloch *searched;
    const fano_pair *pair;
    double apart; /* from the nearest other eigenvalue */
    fano_bloch bloch;
    double k;
    cplx *z;
    cplx *x;          /* its finite element coefficients, and room for as many again */
    cplx *amplitudes; /* by order */
    cplx *work;       /* room for the weights and two points */
} solution;

/* w^H G w for these weights, without the orders that are open. */
static fano_status product(const solution *s, const cplx *weights, cplx *sum)
{
    const fano_split_form *op = fano_level_system(s->processor->level);
    fano_status status = op->methods->apply_terms(op, weights, false, s->x, s->x + op->size, 1);
    *sum = fano_dot(op->size, s->x, s->x + op->size);
    for (size_t row = 0; row < op->low_rank; row++)
        if (!fano_order_is_open(&s->bloch, s->k, row))
            *sum += weights[op->terms + row] * fano_abs2(s->amplitudes[row]);
    return status;
}

/* About what the orders that are left out would add to w^H G w. */
static double flux_left_out(const solution *s)
{
    fano_processor *c = s->processor;
    const fano_chains *chains = &c->level->chains;
    fano_gemm('N', 'N', chains->coefficients, 1, s->pair->size, 1, c->samples.chains,
              chains->coefficients, s->pair->vector, s->pair->size, 0, c->chains,
              chains->coefficients);
    double flux = fano_chains_tail(&s->bloch, s->k, chains, c->chains);
    for (size_t row = 0; row < s->bloch.coeffs.roots; row++)
        flux += cabs(fano_order_admittance(&s->bloch, s->z, row)) * fano_abs2(s->amplitudes[row]) *
                fano_order_tail(&s->bloch, s->k, row);
    return flux;
}

typedef struct balance {
    double power;  /* 0 in a stop band */
    double beyond; /* how far the orders that are left out would move kappa */
    double twin;   /* how far off the wave is that it would merge with; infinite if it runs */
} balance;

/* Those orders move kappa by their flux over the power, but a wave carries none in a stop band or
 * at its edge. There G changes with the square of the distance from that edge, by at least its own
 * term in kappa^2. That bounds the distance to its twin, which the search may not have kept. */
static fano_status weigh(const solution *s, balance *own)
{
    fano_status status = FANO_OK;
    size_t count = fano_weight_count(fano_level_system(s->processor->level));
    cplx slope, curvature;
    fano_coefficients_slopes(&s->searched->coeffs, s->pair->z, s->work, s->work + count);
    FANO_TRY(product(s, s->work, &slope));
    FANO_TRY(product(s, s->searched->fixed->weights[2], &curvature));
    double flux = flux_left_out(s), mass = cabs(curvature);
    double pace = fmax(cabs(slope) / mass, 2 * fabs(s->bloch.attenuation));
    own->twin = pace < STANDING_WAVE * s->k ? fmin(pace, s->apart) : INFINITY;
    own->power = cabs(slope) > fabs(s->bloch.attenuation) * mass ? creal(slope) : 0;
    own->beyond =
        flux / (fmax(fmax(cabs(slope), 2 * fabs(s->bloch.attenuation) * mass), sqrt(flux * mass)) +
                1e-300);
done:
    return status;
}

/* A beam's own power changes with the height, so it is taken where it leaves the structure. Its
 * angle is that of the wave vector at the peak of the far field, which has Re kappa. */
static fano_status list_beams(const solution *s, fano_bloch_wave *wave, double *total)
{
    const fano_grating *g = s->bloch.grating;
    fano_bloch real = s->bloch;
    real.attenuation = 0;
    fano_riemann_physical(&real.coeffs, s->k, s->work);
    if (!FANO_NEW(wave->beams, real.coeffs.roots))
        return FANO_NO_MEMORY;
    for (size_t row = 0; row < real.coeffs.roots; row++) {
        if (!fano_order_is_open(&real, s->k, row))
            continue;
        size_t side = fano_order_side(g, row);
        double growth =
            2 * cimag(fano_order_wavenumber(&s->bloch, s->z, row, false)) * g->padding[side];
        double flux = fabs(creal(fano_order_admittance(&s->bloch, s->z, row))) *
                      fano_abs2(s->amplitudes[row]) * exp(growth);
        double angle = atan2(creal(fano_order_kappa(&real, s->k, row)),
                             creal(fano_order_wavenumber(&real, s->work, row, false)));
        wave->beams[wave->beam_count++] =
            (fano_beam){side == 1, fano_order_number(g, row) - real.zone, angle, flux};
        *total += flux;
    }
    return FANO_OK;
}

static fano_status set_beams(const solution *s, double error_re, double error_im,
                             fano_bloch_wave *wave)
{
    double total = 0;
    fano_status status = list_beams(s, wave, &total);
    double rate = total / (2 * s->k * fano_energy_of(&s->processor->samples, s->k).total);
    bool leaky = fano_kind_of(s->pair->z[0], error_re, error_im, rate) == FANO_LEAKY;
    size_t count = wave->beam_count;
    wave->beam_count = 0;
    for (size_t i = 0; i < count && leaky; i++) {
        wave->beams[i].share /= total;
        if (wave->beams[i].share > FAINTEST_BEAM)
            wave->beams[wave->beam_count++] = wave->beams[i];
    }
    return status;
}

/* The signature measures x from the middle of the cell, where slits lie by default, so that the
 * field there keeps its phase along a band. */
static void store_field(const solution *s, fano_mode *mode, fano_bloch_wave *wave)
{
    fano_processor *c = s->processor;
    size_t orders = s->bloch.coeffs.roots;
    cplx *zetas = s->amplitudes + orders;
    fano_samples_read(&c->samples, s->pair);
    cplx phase = fano_fingerprint_take(&c->fingerprint, &s->bloch, mode);
    for (size_t i = 0; i < FANO_SIGNATURE_LENGTH; i++)
        wave->signature[i] = mode->signature[i] * (float complex)cexp(I * creal(wave->kappa) / 2);
    fano_gemm('N', 'N', orders, 1, s->pair->size, phase, c->amplitudes, orders, s->pair->vector,
              s->pair->size, 0, s->amplitudes, orders);
    fano_eigenbasis_expand(&c->eigenbasis, s->pair, s->x);
    for (size_t row = 0; row < orders; row++)
        zetas[row] = fano_order_wavenumber(&s->bloch, s->z, row, false);
    mode->field = wave->field = fano_fields_count(c->fields);
    fano_fields_add(c->fields, fano_bloch_kappa(&s->bloch, s->k, NULL), phase, s->pair->vector,
                    s->amplitudes, zetas);
}

static fano_status describe(const solution *s, const fano_convergence *past, double tolerance,
                            fano_mode *mode, fano_bloch_wave *wave)
{
    fano_status status = FANO_OK;
    const fano_level *level = s->processor->level;
    const fano_solver *solver = level->run->solver;
    cplx kappa = s->pair->z[0] - s->searched->fixed->offset;
    balance own = {0};
    double scale = fmax(cabs(kappa), s->k), decay = fabs(cimag(kappa));
    *mode = (fano_mode){.k = s->pair->z[0], .residual = s->pair->residual};
    *wave = (fano_bloch_wave){.kappa = kappa, .band = -1, .phase = 1, .dkappa_dk = CMPLX(NAN, NAN)};
    store_field(s, mode, wave);
    FANO_TRY(weigh(s, &own));
    if (solver->check)
        FANO_TRY(solver->check(level, &s->searched->coeffs, s->pair->z, s->x, mode));

    double error_re = past->error_re, error_im = past->error_im;
    wave->error_re = wave->error_im = NAN;
    if (level->run->schedule.estimates_errors) {
        error_re += own.beyond;
        error_im += decay > error_im ? own.beyond : 0;
        if (own.twin < MERGING_ERRORS * error_re)
            error_re = error_im = fmax(error_re, error_im) + own.twin / 2;
        wave->error_re = error_re;
        wave->error_im = error_im;
    }
    mode->error_re = wave->error_re;
    mode->error_im = wave->error_im;
    wave->residual = mode->residual;
    wave->converged = hypot(wave->error_re, wave->error_im) <= tolerance * scale;
    bool decays = decay > error_im;
    if (!decays && decay < REAL_KAPPA * scale)
        wave->kappa = creal(kappa);
    wave->decay_length = decays ? 1 / (2 * decay) : NAN;
    /* With gain it may grow. */
    bool by_decay = own.power == 0 || (decays && level->grating->passive);
    wave->direction = (by_decay ? cimag(kappa) : own.power) < 0 ? -1 : 1;
    FANO_TRY(set_beams(s, error_re, error_im, wave));
done:
    return status;
}

/* Along the band, dkappa = -dk / (dk/dkappa) undoes what a parameter does to k. */
static void take_derivatives(fano_mode *mode, size_t materials, fano_bloch_wave *wave)
{
    wave->no_sensitivities = mode->no_sensitivities;
    wave->dkappa_dk = mode->no_sensitivities ? CMPLX(NAN, NAN) : 1 / mode->dk_dkappa;
    wave->dkappa_dn = mode->dk_dn;
    mode->dk_dn = NULL;
    for (size_t m = 0; m < materials; m++)
        wave->dkappa_dn[m] *= -wave->dkappa_dk;
}

static double distance_to_others(const fano_pairs *pairs, const fano_pair *own)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < pairs->count; i++)
        if (&pairs->items[i] != own)
            nearest = fmin(nearest, cabs(pairs->items[i].z[0] - own->z[0]));
    return nearest;
}

static fano_status process_history(void *user, fano_processor *c, fano_history *history)
{
    fano_status status = FANO_OK;
    fano_wave_store *store = user;
    const fano_problem *problem = c->level->grating->problem;
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    fano_account *account = history->account;
    size_t count = history->pairs.count, length = fano_riemann_length(coeffs);
    solution s = {c,
                  history->bloch,
                  .k = coeffs->frequency,
                  .z = fano_matrix(length + fano_weight_count(fano_level_system(c->level)), 3),
                  .x = fano_matrix(c->eigenbasis.size, 2),
                  .amplitudes = c->amplitudes + coeffs->roots * c->eigenbasis.rank};
    FANO_HAVE(s.z && s.x && FANO_NEW(account->modes, count));
    s.work = s.z + length;
    account->mode_count = count;
    for (size_t i = 0; i < count; i++) {
        s.pair = &history->pairs.items[i];
        s.apart = fmin(distance_to_others(&history->pairs, s.pair),
                       distance_to_others(&history->outside, s.pair));
        memcpy(s.z, s.pair->z, length * sizeof *s.z);
        s.bloch = fano_bloch_in_k(history->bloch, s.z);
        fano_bloch_wave *wave = FANO_APPEND(store->waves, store->count);
        FANO_HAVE(wave);
        FANO_TRY(
            describe(&s, &history->convergence[i], store->tolerance, &account->modes[i], wave));
    }
    if (problem->sensitivities)
        FANO_TRY(fano_differentiate(c->level, history, &c->eigenbasis, account->modes));
    for (size_t i = 0; i < count && problem->sensitivities; i++)
        take_derivatives(&account->modes[i], problem->structure.material_count,
                         &store->waves[account->modes[i].field]);
done:
    free(s.z);
    free(s.x);
    return status;
}

fano_status fano_post_process_waves(void *store, const fano_level *level, fano_history *histories,
                                    size_t count)
{
    return fano_process_histories(((fano_wave_store *)store)->fields, level, histories, count,
                                  process_history, store);
}

void fano_bloch_wave_clear(fano_bloch_wave *wave)
{
    free(wave->beams);
    free(wave->dkappa_dn);
    *wave = (fano_bloch_wave){0};
}

void fano_wave_store_clear(fano_wave_store *store)
{
    for (size_t i = 0; i < store->count; i++)
        fano_bloch_wave_clear(&store->waves[i]);
    free(store->waves);
    *store = (fano_wave_store){0};
}
