#include "rom/reduced_search.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "rom/algebraic_error.h"
#include "rom/greedy.h"
#include "rom/thresholds.h"

enum { FIRST_PROBES = 2, MAX_PROBES = 32 };
enum { THREADED_COLUMNS = 48 }; /* a smaller contour is done before a thread has started */

typedef struct searcher {
    fano_reduced *model;
    const fano_coefficients *coeffs;
    fano_area area; /* a little wider than asked, since Ritz values are a little off */

    const fano_search_options *options;
    fano_search_basis own;
    /* The Ritz pairs as they were found, in the model's basis, and in the order of the findings.
     * Each vector is scaled by its largest l^H b. */
    fano_pairs ritz;
    cplx *unexplained; /* the values, of all searches so far, that were not accounted for */
    size_t unexplained_count;
} searcher;

/* |G'(k) V y|: the size of the part of a probe that a pole with residue y carries. */
static fano_status carried(const fano_basis *basis, const fano_coefficients *coeffs, const cplx *z,
                           const cplx *y, size_t rows, double *share)
{
    size_t count = fano_weight_count(basis->full);
    cplx *slopes = fano_matrix(count + fano_riemann_length(coeffs), 2);
    if (!slopes)
        return FANO_NO_MEMORY;
    fano_coefficients_slopes(coeffs, z, slopes, slopes + count);
    *share = fano_basis_residual(basis, slopes, y, rows, NULL, slopes + count);
    free(slopes);
    return FANO_OK;
}

/* The basis holds every eigenvalue of the area's physical sheet, but for the excluded disks. */
static fano_status set_separation(const searcher *s, fano_pair *pair)
{
    cplx k = pair->z[0];
    cplx *work = fano_matrix(s->coeffs->roots, 2);
    if (!work)
        return FANO_NO_MEMORY;
    pair->separation = fmin(fano_area_depth(&s->area, k), fano_distance_to_cut(s->coeffs, k, work));
    for (size_t i = 0; i < s->coeffs->excluded_count; i++) {
        fano_disk disk = s->coeffs->excluded[i];
        pair->separation = fmin(pair->separation, fmax(cabs(k - disk.center) - disk.radius, 0));
    }
    free(work);
    return FANO_OK;
}

static bool is_accurate(const fano_pair *ritz)
{
    return ritz->bound <= ACCURATE_BOUND * cabs(ritz->z[0]);
}

/* How far k lies beyond the area's walls or within an excluded disk. The basis was not tested
 * there, and eigenvalues may crowd there. */
static double trespass_of(const searcher *s, cplx k)
{
    double most = s->area.walled ? -fano_box_depth(s->area.walls, k) : -INFINITY;
    for (size_t i = 0; i < s->coeffs->excluded_count; i++) {
        fano_disk disk = s->coeffs->excluded[i];
        most = fmax(most, (1 - DISK_RIM) * disk.radius - cabs(k - disk.center));
    }
    return most;
}

static bool is_crowded(const searcher *s, cplx k, double distance)
{
    for (size_t i = 0; i < s->options->crowded_count; i++)
        if (cabs(k - s->options->crowded[i]) < distance)
            return true;
    return false;
}

/* A Ritz value may be a few of its bounds off, but among the false ones that crowd behind a wall
 * the bound says nothing. */
static bool is_unwanted(const searcher *s, const fano_pair *ritz)
{
    cplx k = ritz->z[0];
    double slack =
        fmin(CLUSTER_BOUNDS * ritz->bound, RITZ_MARGIN * fano_box_disk(s->area.box).radius);
    return trespass_of(s, k) > (is_crowded(s, k, ACCURATE_BOUND * cabs(k)) ? 0 : slack);
}

/* The area in which the Ritz values are sought. They need their margin at a wall too. */
static fano_area ritz_area(const fano_area *area)
{
    fano_area wider = *area;
    wider.walls = fano_box_widened(area->walls, RITZ_MARGIN * fano_box_disk(area->box).radius);
    return wider;
}

/* Drop the artefacts of the projection. Move the other pairs to the model's basis, and record
 * them. */
static fano_status drop_artefacts(searcher *s, fano_pairs *pairs)
{
    fano_status status = FANO_OK;
    const fano_basis *basis = &s->own.basis;
    size_t m = s->model->basis.size;
    fano_pairs_clear(&s->ritz);
    for (size_t i = 0; i < pairs->count; i++) {
        fano_pair *pair = &pairs->items[i];
        FANO_TRY(set_separation(s, pair));
        FANO_TRY(fano_reduced_assess(basis, s->coeffs, pair));
        double residue = 0;
        for (size_t j = 0; j < s->model->probe_count; j++)
            residue = fmax(residue, cabs(pair->dk_dt * fano_dot(pair->size, pair->left,
                                                                s->own.probes + j * pair->size)));
        double share;
        FANO_TRY(carried(basis, s->coeffs, pair->z, pair->vector, pair->size, &share));
        if ((!is_accurate(pair) && residue * share < UNEXPLAINED_SHARE) || is_unwanted(s, pair)) {
            fano_pair_clear(pair);
            continue;
        }
        fano_pair *ritz = fano_pairs_add(&s->ritz, s->coeffs, m);
        FANO_HAVE(ritz);
        memcpy(ritz->z, pair->z, fano_riemann_length(s->coeffs) * sizeof(cplx));
        ritz->bound = pair->bound;
        fano_basis_expand(basis, pair->vector, pair->size, ritz->vector, 1);
        FANO_TRY(fano_pair_resize(pair, m));
        memcpy(pair->vector, ritz->vector, m * sizeof(cplx));
        fano_scale(m, residue, ritz->vector);
    }
done:
    fano_pairs_compact(pairs);
    return status;
}

/* How far off the pairs may be, relative to |k|. */
static double blur_of(const fano_pairs *pairs)
{
    double blur = 1e-4;
    for (size_t i = 0; i < pairs->count; i++)
        blur = fmax(blur, 0.1 * pairs->items[i].bound / cabs(pairs->items[i].z[0]));
    return fmin(blur, 3e-3);
}

/* What a Ritz pair carries beyond the eigenvectors whose values are within a few of its error
 * bounds. */
static fano_status carried_beyond(const searcher *s, const fano_pair *ritz, const fano_pairs *pairs,
                                  double *share)
{
    size_t m = s->model->basis.size;
    double reach = CLUSTER_BOUNDS * ritz->bound + CLUSTER_DISTANCE * cabs(ritz->z[0]);
    cplx *rest = fano_matrix(m, pairs->count + 1);
    if (!rest)
        return FANO_NO_MEMORY;
    cplx *span = rest + m;
    size_t count = 0;
    memcpy(rest, ritz->vector, ritz->size * sizeof *rest);
    for (const fano_pair *pair = pairs->items; pair < pairs->items + pairs->count; pair++)
        if (pair->z && cabs(pair->z[0] - ritz->z[0]) <= reach)
            memcpy(span + m * count++, pair->vector, pair->size * sizeof *span);
    fano_project_out(m, span, fano_orthonormalize(m, span, count, 1e-12), rest);
    fano_status status = carried(&s->model->basis, s->coeffs, ritz->z, rest, m, share);
    free(rest);
    return status;
}

/* Drop the pairs that Arnoldi's method lost or found twice, and add a gap for each Ritz pair that
 * the rest does not account for. */
static fano_status account(searcher *s, fano_findings *found)
{
    fano_status status = FANO_OK;
    fano_pairs *pairs = &found->pairs;
    for (size_t i = 0; i < pairs->count; i++) {
        bool drop = !pairs->items[i].converged;
        if (!drop)
            FANO_TRY(fano_pair_repeats(s->coeffs, &pairs->items[i], pairs->items, i, &drop));
        if (drop)
            fano_pair_clear(&pairs->items[i]);
    }
    for (size_t i = 0; i < pairs->count; i++) {
        const fano_pair *ritz = &s->ritz.items[i];
        double share = INFINITY;
        if (pairs->items[i].z || !is_accurate(ritz))
            FANO_TRY(carried_beyond(s, ritz, pairs, &share));
        if (share < UNEXPLAINED_SHARE || is_crowded(s, ritz->z[0], CROWDED_CORE * cabs(ritz->z[0])))
            continue;
        cplx k = ritz->z[0];
        FANO_HAVE(FANO_APPEND(found->gaps, found->gap_count) &&
                  FANO_APPEND(s->unexplained, s->unexplained_count));
        found->gaps[found->gap_count - 1] =
            (fano_disk){k, fmin(fmax(ritz->bound, GAP_RADII[0] * cabs(k)), GAP_RADII[1] * cabs(k))};
        s->unexplained[s->unexplained_count - 1] = k;
    }
done:
    fano_pairs_compact(pairs);
    return status;
}

/* Drop the eigenvalues outside the area. A later basis will lack them, so they bound the separation
 * of the rest. */
static void keep_within(const searcher *s, const fano_area *area, fano_pairs *pairs)
{
    for (size_t i = 0; i < pairs->count; i++)
        if (!fano_area_holds(area, pairs->items[i].z[0]) ||
            trespass_of(s, pairs->items[i].z[0]) > 0)
            fano_pairs_dismiss(pairs, i);
    fano_pairs_compact(pairs);
}

static fano_status multiplicity_of(const searcher *s, const fano_pairs *pairs, double close,
                                   size_t *multiplicity)
{
    fano_pairs counted = {0}; /* it borrows their points */
    if (!FANO_NEW(counted.items, pairs->count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < pairs->count; i++)
        if (!is_crowded(s, pairs->items[i].z[0], close))
            counted.items[counted.count++] = pairs->items[i];
    *multiplicity = fano_pairs_multiplicity(s->coeffs, &counted, close, CLUSTER_BOUNDS);
    free(counted.items);
    return FANO_OK;
}

fano_status fano_reduced_search(fano_reduced *model, const fano_coefficients *coeffs,
                                const fano_area *area, const fano_search_options *options,
                                fano_accuracy accuracy, fano_findings *findings)
{
    fano_status status = FANO_OK;
    searcher s = {model, coeffs, *area, options, .ritz = {0}};
    fano_search_options small = *options;

    small.left = true;
    s.area.margin = fmax(area->margin, RITZ_MARGIN * fano_box_disk(area->box).radius);
    fano_area sought = ritz_area(&s.area);
    *findings = (fano_findings){0};
    if (model->probe_count == 0)
        FANO_TRY(fano_reduced_add_probes(model, FIRST_PROBES));
    for (int searches = 1;; searches++) {
        size_t before = s.unexplained_count;
        fano_findings_clear(findings);
        fano_search_basis_clear(&s.own);
        FANO_TRY(
            fano_greedy_enrich(model, coeffs, &s.area, options, s.unexplained, before, &s.own));
        if (s.own.basis.size == 0) /* the excluded disks cover the area */
            break;
        small.threads = s.own.basis.size >= THREADED_COLUMNS ? options->threads : 1;
        FANO_TRY(fano_search(&s.own.basis.small.op, coeffs, &sought, &small, findings));
        model->clusters += findings->clusters;
        FANO_TRY(drop_artefacts(&s, &findings->pairs));
        FANO_TRY(fano_reduced_refine(model, coeffs, accuracy, blur_of(&findings->pairs),
                                     model->basis.size, &findings->pairs));
        FANO_TRY(account(&s, findings));
        keep_within(&s, area, &findings->pairs);
        double close = CLUSTER_DISTANCE * cabs(fano_box_disk(area->box).center);
        size_t multiplicity;
        FANO_TRY(multiplicity_of(&s, &findings->pairs, close, &multiplicity));
        if (multiplicity >= model->probe_count && model->probe_count < model->basis.full->size)
            FANO_TRY(model->probe_count < MAX_PROBES
                         ? fano_reduced_add_probes(model, 1 + multiplicity / 2)
                         : FANO_LIMIT);
        else if (s.unexplained_count == before || searches >= MAX_SEARCHES)
            break;
    }
done:
    fano_search_basis_clear(&s.own);
    fano_pairs_clear(&s.ritz);
    free(s.unexplained);
    return status;
}
