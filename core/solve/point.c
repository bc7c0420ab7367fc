#include "solve/point.h"

#include <math.h>

#include "base/check.h"
#include "grating/corner_sheet.h"
#include "grating/gaps.h"
#include "grating/thresholds.h"
#include "post/parity.h"
#include "solve/messages.h"
#include "solve/thresholds.h"

static bool is_same_mode(const fano_mode *a, const fano_mode *b)
{
    for (int axis = 0; axis < 2; axis++)
        if (a->parity[axis] && b->parity[axis] && a->parity[axis] != b->parity[axis])
            return false;
    double distance = cabs(a->k - b->k);
    double errors = hypot(a->error_re + b->error_re, a->error_im + b->error_im);
    if (distance <= fmax(SAME_MODE_ERRORS * errors, SAME_MODE_FLOOR * cabs(a->k)))
        return true;
    cplx overlap = 0;
    for (size_t i = 0; i < FANO_SIGNATURE_LENGTH; i++)
        overlap += conj(a->signature[i]) * b->signature[i];
    return distance < SAME_MODE_DISTANCE * cabs(a->k) && cabs(overlap) > SAME_MODE_OVERLAP;
}

fano_status fano_account_join(fano_account *whole, fano_account *part)
{
    fano_status status = FANO_OK;
    size_t before = whole->mode_count;
    bool *matched;
    FANO_HAVE(FANO_NEW(matched, before));
    for (size_t i = 0; i < part->mode_count; i++) {
        size_t j = before;
        double least = INFINITY;
        for (size_t l = 0; l < before; l++) {
            double distance = cabs(whole->modes[l].k - part->modes[i].k);
            if (!matched[l] && distance < least &&
                is_same_mode(&whole->modes[l], &part->modes[i])) {
                least = distance;
                j = l;
            }
        }
        if (j < before) {
            matched[j] = true;
            continue;
        }
        fano_mode *mode = FANO_APPEND(whole->modes, whole->mode_count);
        FANO_HAVE(mode);
        *mode = part->modes[i];
        part->modes[i].dk_dn = NULL;
    }
    FANO_TRY(fano_account_add_remarks(whole, part));
done:
    free(matched);
    return status;
}

static int by_real_part(const void *a, const void *b)
{
    cplx x = *(const cplx *)a; /* the first member of each record */
    cplx y = *(const cplx *)b;
    if (creal(x) != creal(y))
        return creal(x) < creal(y) ? -1 : 1;
    return (cimag(x) < cimag(y)) - (cimag(x) > cimag(y));
}

void fano_sort_by_k(void *records, size_t count, size_t size)
{
    if (records)
        qsort(records, count, size, by_real_part);
}

fano_gap fano_gap_of(fano_remark remark, const fano_grating *grating)
{
    fano_gap gap = {remark.disk.center / grating->period, remark.disk.radius / grating->period,
                    fano_reason_word(remark.reason), ""};
    fano_reason_detail(remark.reason, grating, gap.detail);
    return gap;
}

fano_suspect fano_suspect_of(fano_remark remark, const fano_grating *grating)
{
    fano_suspect suspect = {remark.disk.center / grating->period, fano_reason_word(remark.reason),
                            ""};
    fano_reason_detail(remark.reason, grating, suspect.detail);
    return suspect;
}

static fano_status add_gap(fano_point *point, const fano_grating *g, fano_remark remark)
{
    fano_gap *gap = FANO_APPEND(point->gaps, point->gap_count);
    if (!gap)
        return FANO_NO_MEMORY;
    *gap = fano_gap_of(remark, g);
    return FANO_OK;
}

static bool lies_in_excluded_disk(const fano_coefficients *c, fano_disk disk)
{
    for (size_t i = 0; i < c->excluded_count; i++)
        if (cabs(disk.center - c->excluded[i].center) + disk.radius < c->excluded[i].radius)
            return true;
    return false;
}

static fano_status list_gaps(fano_point *point, fano_remarks *gaps, const fano_bloch *bloch)
{
    fano_status status = FANO_OK;
    const fano_grating *g = bloch->grating;
    size_t own = gaps->count;
    for (size_t i = 0; i < g->excluded_count; i++)
        if (!fano_gap_is_merged(g, i))
            FANO_TRY(fano_remarks_add(gaps, g->excluded[i], g->excluded_reasons[i]));
    for (size_t i = g->excluded_count; i < bloch->coeffs.excluded_count; i++)
        if (!g->decaying ||
            cimag(bloch->coeffs.excluded[i].center) < bloch->coeffs.excluded[i].radius)
            FANO_TRY(fano_remarks_add(gaps, bloch->coeffs.excluded[i], FANO_LIGHT_LINE));
    for (size_t i = 0; i < gaps->count; i++)
        if (fano_area_distance(&g->area, gaps->items[i].disk.center) < gaps->items[i].disk.radius &&
            (i >= own || !lies_in_excluded_disk(&bloch->coeffs, gaps->items[i].disk)))
            FANO_TRY(add_gap(point, g, gaps->items[i]));
    fano_box left = fano_box_of_region(&g->area.region);
    left.re[1] = 0;
    if (left.re[0] < -EDGE_ROUNDING * g->reach)
        FANO_TRY(add_gap(point, g, (fano_remark){fano_box_disk(left), FANO_NEGATIVE_FREQUENCY}));
done:
    return status;
}

static fano_status list_suspects(fano_point *point, const fano_account *account,
                                 const fano_grating *g)
{
    for (size_t i = 0; i < account->suspects.count; i++) {
        fano_remark remark = account->suspects.items[i];
        if (remark.reason == FANO_VANISHED) /* a finer count has disproved it */
            continue;

        fano_suspect *suspect = FANO_APPEND(point->suspects, point->suspect_count);
        if (!suspect)
            return FANO_NO_MEMORY;
        *suspect = fano_suspect_of(remark, g);
    }
    return FANO_OK;
}

static fano_status list_thresholds(fano_point *point, const fano_bloch *bloch)
{
    const fano_grating *g = bloch->grating;
    for (size_t i = 0; i < bloch->coeffs.branch_count; i++) {
        const fano_branch *branch = &bloch->branches[i];
        if (fano_area_distance(&g->area, branch->k) > EDGE_ROUNDING * g->reach)
            continue;
        fano_threshold *threshold = FANO_APPEND(point->thresholds, point->threshold_count);
        if (!threshold)
            return FANO_NO_MEMORY;
        *threshold = (fano_threshold){branch->k / g->period,
                                      fano_order_number(g, branch->root) - bloch->zone,
                                      fano_order_side(g, branch->root) == 1};
    }
    return FANO_OK;
}

static fano_status list_corner_thresholds(fano_point *point, const fano_grating *g)
{
    for (size_t i = 0; i < g->corner_branch_count; i++) {
        const fano_corner_branch *branch = &g->corner_branches[i];
        bool wanted = branch->material_count > 0 && fano_cut_meets_region(g, branch);
        for (size_t j = 0; j < point->corner_threshold_count; j++)
            wanted = wanted && cabs(point->corner_thresholds[j].k * g->period - branch->k) >
                                   SAME_THRESHOLD * cabs(branch->k);
        if (!wanted)
            continue;
        fano_corner_threshold *threshold =
            FANO_APPEND(point->corner_thresholds, point->corner_threshold_count);
        if (!threshold)
            return FANO_NO_MEMORY;
        threshold->k = branch->k / g->period;
        for (size_t m = 0; m < g->material_count; m++)
            for (int j = 0; j < branch->material_count; j++)
                if ((size_t)branch->materials[j] == m)
                    threshold->materials[threshold->material_count++] = g->labels[m];
    }
    return FANO_OK;
}

static void take_modes_and_indicators(fano_point *point, fano_account *account,
                                      const fano_grating *g)
{
    double d = g->period;
    point->modes = account->modes;
    point->mode_count = account->mode_count;
    point->indicators = account->indicators;
    point->indicator_count = account->indicator_count;
    *account = (fano_account){.suspects = account->suspects, .gaps = account->gaps};
    for (fano_mode *m = point->modes; m && m < point->modes + point->mode_count; m++) {
        m->k /= d;
        m->error_re /= d;
        m->error_im /= d;
        m->dk_dangle /= d;
        for (size_t i = 0; m->dk_dn && i < g->problem->structure.material_count; i++)
            m->dk_dn[i] /= d;
    }
    for (size_t i = 0; i < point->indicator_count; i++) {
        point->indicators[i].center /= d;
        point->indicators[i].radius /= d;
    }
}

fano_status fano_point_fill(fano_point *point, fano_account *account, const fano_bloch *bloch)
{
    fano_status status = FANO_OK;
    const fano_grating *g = bloch->grating;
    FANO_TRY(list_gaps(point, &account->gaps, bloch));
    FANO_TRY(list_suspects(point, account, g));
    FANO_TRY(list_thresholds(point, bloch));
    FANO_TRY(list_corner_thresholds(point, g));
    take_modes_and_indicators(point, account, g);
    for (int axis = 0; axis < 2; axis++)
        point->mirrors[axis] = fano_mirror_at(bloch, axis) * g->period;
    point->complete = point->gap_count == 0;
    fano_sort_by_k(point->modes, point->mode_count, sizeof *point->modes);
    fano_sort_by_k(point->suspects, point->suspect_count, sizeof *point->suspects);
    fano_sort_by_k(point->gaps, point->gap_count, sizeof *point->gaps);
    fano_sort_by_k(point->thresholds, point->threshold_count, sizeof *point->thresholds);
    fano_sort_by_k(point->corner_thresholds, point->corner_threshold_count,
                   sizeof *point->corner_thresholds);
done:
    return status;
}

fano_point fano_point_of(const fano_problem *problem, size_t index)
{
    return (fano_point){.index = index,
                        .kappa = problem->angles ? NAN : problem->kappas[index],
                        .angle = problem->angles ? problem->angles[index] : NAN,
                        .mirrors = {NAN, NAN}};
}

void fano_point_clear(fano_point *point)
{
    for (size_t i = 0; i < point->mode_count; i++)
        free(point->modes[i].dk_dn);
    free(point->modes);
    free(point->suspects);
    free(point->gaps);
    free(point->thresholds);
    free(point->corner_thresholds);
    free(point->indicators);
    *point = (fano_point){0};
}
