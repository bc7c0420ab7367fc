#include "grating/gaps.h"

#include <math.h>

#include "base/check.h"
#include "base/memory.h"
#include "grating/corner_sheet.h"
#include "grating/rational.h"
#include "grating/thresholds.h"

static bool holds(fano_disk outer, fano_disk inner)
{
    return cabs(outer.center - inner.center) + inner.radius <= outer.radius * (1 + 1e-9);
}

bool fano_gap_is_merged(const fano_grating *grating, size_t index)
{
    for (size_t i = index + 1; i < grating->excluded_count; i++)
        if (holds(grating->excluded[i], grating->excluded[index]))
            return true;
    return false;
}

static fano_status add_disk(fano_grating *g, fano_disk disk, fano_reason reason)
{
    size_t count = g->excluded_count;
    if (!FANO_APPEND(g->excluded_reasons, count) || !FANO_APPEND(g->excluded, g->excluded_count))
        return FANO_NO_MEMORY;
    g->excluded[count - 1] = disk;
    g->excluded_reasons[count - 1] = reason;
    return FANO_OK;
}

/* The smallest disk around two. */
static fano_disk around(fano_disk a, fano_disk b)
{
    if (holds(a, b) || holds(b, a))
        return a.radius > b.radius ? a : b;
    double distance = cabs(b.center - a.center), radius = (distance + a.radius + b.radius) / 2;
    return (fano_disk){a.center + (b.center - a.center) * (radius - a.radius) / distance, radius};
}

static fano_box box_of(fano_disk disk)
{
    return fano_box_of_region(
        &(fano_region){.type = FANO_DISK, .center = disk.center, .radius = disk.radius});
}

static void include(fano_box *box, fano_disk disk)
{
    fano_box own = box_of(disk);
    *box = (fano_box){{fmin(box->re[0], own.re[0]), fmax(box->re[1], own.re[1])},
                      {fmin(box->im[0], own.im[0]), fmax(box->im[1], own.im[1])}};
}

static fano_status add_interval(fano_grating *g, fano_box box, size_t kind)
{
    fano_short_interval *interval = FANO_APPEND(g->short_intervals, g->short_interval_count);
    if (!interval)
        return FANO_NO_MEMORY;
    *interval = (fano_short_interval){box, kind};
    for (size_t i = 0; i < g->corner_branch_count; i++) {
        fano_corner_branch *branch = &g->corner_branches[i];
        if ((kind == SIZE_MAX || kind == branch->kind) && fano_box_holds(box, branch->k))
            branch->has_cut = false;
    }
    return FANO_OK;
}

/* Gather the singular points beside a pole, if the ratio of two eps is critical there. */
static fano_status gather_pole(fano_grating *g, cplx pole, size_t singular_count)
{
    fano_status status = FANO_OK;
    double size = cabs(pole);
    fano_disk near = {pole, fmin(fmax(2 * fabs(cimag(pole)), WEAK_POLE_REACH[0] * size),
                                 WEAK_POLE_REACH[1] * size)};
    fano_disk all = {pole, 0};
    fano_box box = box_of(all);
    bool critical = false;
    for (size_t i = 0; i < singular_count + g->corner_branch_count; i++) {
        bool is_branch = i >= singular_count;
        fano_disk own =
            is_branch ? (fano_disk){g->corner_branches[i - singular_count].k, 0} : g->excluded[i];
        if (cabs(own.center - pole) > near.radius || own.radius > near.radius)
            continue;
        critical = critical || is_branch || g->excluded_reasons[i] == FANO_SURFACE_PLASMON_LIMIT;
        include(&box, own);
    }
    if (!critical)
        return FANO_OK;

    all.center = fano_box_disk(box).center;
    for (size_t i = 0; i < singular_count + g->corner_branch_count; i++) {
        fano_disk own = i >= singular_count
                            ? (fano_disk){g->corner_branches[i - singular_count].k, 0}
                            : g->excluded[i];
        if (cabs(own.center - pole) <= near.radius && own.radius <= near.radius)
            all.radius = fmax(all.radius, cabs(own.center - all.center) + own.radius);
    }
    box = fano_box_widened(box, (GAP_LEEWAY - 1) * all.radius / 2);
    all.radius *= GAP_LEEWAY;
    FANO_TRY(add_interval(g, box, SIZE_MAX));
    if (fano_area_meets(&(fano_area){g->area.region, g->area.box, .margin = 0}, box))
        FANO_TRY(add_disk(g, all, FANO_PERMITTIVITY_POLE));
done:
    return status;
}

/* A corner that is nearly flat has both ends of its interval in the gap around eps_a + eps_b = 0.
 */
static fano_status gather_flat_corners(fano_grating *g, fano_disk gap)
{
    fano_status status = FANO_OK;
    for (size_t kind = 0; kind < g->kind_count && status == FANO_OK; kind++) {
        fano_box box = box_of((fano_disk){gap.center, 0});
        size_t ends = 0;
        for (size_t i = 0; i < g->corner_branch_count; i++) {
            const fano_corner_branch *branch = &g->corner_branches[i];
            if (branch->kind == kind && branch->material_count &&
                holds(gap, (fano_disk){branch->k, 0})) {
                include(&box, (fano_disk){branch->k, 0});
                ends++;
            }
        }
        if (ends > 1)
            status = add_interval(g, fano_box_widened(box, (GAP_LEEWAY - 1) * gap.radius), kind);
    }
    return status;
}

static bool may_merge(const fano_grating *g, size_t index)
{
    fano_disk disk = g->excluded[index];
    return g->excluded_reasons[index] != FANO_BULK_MODES && creal(disk.center) > disk.radius &&
           fano_area_distance(&g->area, disk.center) < disk.radius && !fano_gap_is_merged(g, index);
}

static fano_status merge_overlaps(fano_grating *g)
{
    for (size_t i = 1; i < g->excluded_count; i++)
        for (size_t j = 0; j < i; j++) {
            fano_disk a = g->excluded[i], b = g->excluded[j], both = around(a, b);
            if (cabs(a.center - b.center) > a.radius + b.radius || holds(a, b) || holds(b, a) ||
                both.radius * both.radius >
                    MERGED_AREA * (a.radius * a.radius + b.radius * b.radius) ||
                !may_merge(g, i) || !may_merge(g, j))
                continue;
            if (add_disk(g, both, g->excluded_reasons[a.radius > b.radius ? i : j]) != FANO_OK)
                return FANO_NO_MEMORY;
        }
    return FANO_OK;
}

fano_status fano_grating_merge_gaps(fano_grating *grating)
{
    fano_status status = FANO_OK;
    fano_grating *g = grating;
    size_t singular_count = g->excluded_count;
    for (const fano_material *m = g->materials; m < g->materials + g->material_count; m++)
        for (size_t j = 0; j < m->oscillator_count; j++) {
            cplx poles[2];
            fano_material_poles(
                &(fano_material){.oscillators = m->oscillators + j, .oscillator_count = 1}, poles);
            if (creal(poles[0]) > 0)
                FANO_TRY(gather_pole(g, poles[0], singular_count));
        }
    for (size_t i = 0; i < singular_count; i++)
        if (g->excluded_reasons[i] == FANO_SURFACE_PLASMON_LIMIT)
            FANO_TRY(gather_flat_corners(g, g->excluded[i]));
    FANO_TRY(merge_overlaps(g));
    FANO_TRY(fano_grating_close_cuts(g));
done:
    return status;
}
