#include "solve/wave_point.h"

#include <math.h>

#include "base/check.h"
#include "base/memory.h"
#include "solve/messages.h"
#include "solve/point.h"
#include "solve/thresholds.h"

static const char RECTANGLE[] = "/propagation/kappa";

/* Whether kappa is in the rectangle, give or take `re` and `im`. A NaN is no slack. */
static bool holds(const fano_wave_account *whole, cplx kappa, double re, double im)
{
    const fano_box *box = &whole->rectangle;
    double rounding = EDGE_ROUNDING * fmax(cabs(kappa), whole->k);
    return fmax(box->re[0] - creal(kappa), creal(kappa) - box->re[1]) <= fmax(re, 0) + rounding &&
           fmax(box->im[0] - cimag(kappa), cimag(kappa) - box->im[1]) <= fmax(im, 0) + rounding;
}

static fano_status add_thresholds(fano_wave_account *whole, const fano_bloch *bloch,
                                  const fano_kappa_window *window)
{
    const fano_grating *g = bloch->grating;
    fano_wave_point *point = whole->point;
    for (size_t i = 0; i < bloch->coeffs.branch_count; i++) {
        const fano_branch *branch = &bloch->branches[i];
        fano_threshold own = {(branch->k - window->offset) / g->period,
                              fano_order_number(g, branch->root) - bloch->zone,
                              fano_order_side(g, branch->root) == 1};
        bool wanted = fano_area_holds(&window->area, branch->k) &&
                      holds(whole, branch->k - window->offset, 0, 0);
        for (size_t j = 0; j < point->threshold_count; j++) { /* neighbouring windows overlap */
            const fano_threshold *other = &point->thresholds[j];
            wanted = wanted && (other->order != own.order || other->below != own.below ||
                                cabs(other->k - own.k) * g->period > SAME_MODE_FLOOR * whole->k);
        }
        if (wanted && !FANO_APPEND(point->thresholds, point->threshold_count))
            return FANO_NO_MEMORY;
        if (wanted)
            point->thresholds[point->threshold_count - 1] = own;
    }
    return FANO_OK;
}

fano_status fano_wave_account_add(fano_wave_account *whole, fano_account *part,
                                  const fano_bloch *bloch, const fano_kappa_window *window)
{
    for (size_t i = 0; i < part->mode_count; i++)
        part->modes[i].k -= window->offset;
    for (size_t i = 0; i < part->suspects.count; i++)
        part->suspects.items[i].disk.center -= window->offset;
    for (size_t i = 0; i < part->gaps.count; i++)
        part->gaps.items[i].disk.center -= window->offset;
    for (size_t i = 0; i < part->indicator_count; i++)
        part->indicators[i].center -= window->offset;
    fano_status status = fano_account_join(&whole->account, part);
    return status == FANO_OK ? add_thresholds(whole, bloch, window) : status;
}

fano_status fano_wave_account_give_up(fano_wave_account *whole, fano_reason reason)
{
    fano_disk disk = fano_box_disk(whole->rectangle);
    disk.radius *= 1 + EDGE_ROUNDING;
    return fano_remarks_add(&whole->account.gaps, disk, reason);
}

static fano_status take_waves(fano_wave_account *whole, fano_wave_store *store,
                              const fano_grating *g)
{
    fano_wave_point *point = whole->point;
    double d = g->period;
    if (!FANO_NEW(point->waves, whole->account.mode_count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < whole->account.mode_count; i++) {
        fano_bloch_wave *stored = &store->waves[whole->account.modes[i].field];
        if (!holds(whole, stored->kappa, stored->error_re, stored->error_im))
            continue;
        fano_bloch_wave *wave = &point->waves[point->wave_count++];
        *wave = *stored;
        *stored = (fano_bloch_wave){0};
        wave->kappa /= d;
        wave->error_re /= d;
        wave->error_im /= d;
        wave->decay_length *= d;
        for (size_t m = 0; wave->dkappa_dn && m < g->problem->structure.material_count; m++)
            wave->dkappa_dn[m] /= d;
    }
    return FANO_OK;
}

static fano_status take_remarks(fano_wave_account *whole, const fano_grating *g)
{
    fano_wave_point *point = whole->point;
    fano_account *account = &whole->account;
    if (!FANO_NEW(point->gaps, account->gaps.count) ||
        !FANO_NEW(point->suspects, account->suspects.count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < account->gaps.count; i++) {
        fano_remark r = account->gaps.items[i];
        if (holds(whole, r.disk.center, r.disk.radius, r.disk.radius))
            point->gaps[point->gap_count++] = fano_gap_of(r, g);
    }
    for (size_t i = 0; i < account->suspects.count; i++) {
        fano_remark r = account->suspects.items[i];
        if (r.reason != FANO_VANISHED && holds(whole, r.disk.center, 0, 0))
            point->suspects[point->suspect_count++] = fano_suspect_of(r, g);
    }
    point->indicators = account->indicators;
    point->indicator_count = account->indicator_count;
    account->indicators = NULL;
    for (size_t i = 0; i < point->indicator_count; i++) {
        point->indicators[i].center /= g->period;
        point->indicators[i].radius /= g->period;
    }
    return FANO_OK;
}

fano_status fano_wave_point_fill(fano_wave_account *whole, fano_wave_store *store,
                                 const fano_grating *grating)
{
    fano_status status = FANO_OK;
    fano_wave_point *point = whole->point;
    FANO_TRY(take_waves(whole, store, grating));
    FANO_TRY(take_remarks(whole, grating));
    point->complete = point->gap_count == 0;
    fano_sort_by_k(point->waves, point->wave_count, sizeof *point->waves);
    fano_sort_by_k(point->suspects, point->suspect_count, sizeof *point->suspects);
    fano_sort_by_k(point->gaps, point->gap_count, sizeof *point->gaps);
    fano_sort_by_k(point->thresholds, point->threshold_count, sizeof *point->thresholds);
done:
    return status;
}

fano_status fano_wave_point_warn(const fano_wave_point *point, fano_warning **warnings,
                                 size_t *count)
{
    fano_status status = FANO_OK;
    if (!point->complete)
        FANO_TRY(fano_add_warning(warnings, count, "incomplete_search", RECTANGLE,
                                  "Part of the rectangle was not searched; see `unsearched`."));
    for (size_t i = 0; i < point->wave_count; i++) {
        const fano_bloch_wave *wave = &point->waves[i];
        double scale = fmax(cabs(wave->kappa), 2 * M_PI / point->wavelength);
        if (!wave->converged && !isnan(wave->error_re))
            FANO_TRY(fano_add_warning(
                warnings, count, "tolerance_not_reached", "/solver/tolerance",
                "Not every wave meets the tolerance: one at the wavelength %.7g has a relative "
                "error of %.1e. See each wave's `converged` and `error`.",
                point->wavelength, hypot(wave->error_re, wave->error_im) / scale));
    }
    for (size_t i = 0; i < point->suspect_count; i++)
        if (point->suspects[i].reason != fano_reason_word(FANO_AT_THRESHOLD))
            FANO_TRY(fano_add_warning(warnings, count, "unresolved_mode", RECTANGLE,
                                      "Some eigenvalues of the matrices depend on the mesh, and "
                                      "are listed under `suspects`, not as waves."));
done:
    return status;
}

void fano_wave_point_clear(fano_wave_point *point)
{
    for (size_t i = 0; i < point->wave_count; i++)
        fano_bloch_wave_clear(&point->waves[i]);
    free(point->waves);
    free(point->suspects);
    free(point->gaps);
    free(point->thresholds);
    free(point->indicators);
    *point = (fano_wave_point){0};
}
