#include "grating/corner_sheet.h"

#include <math.h>

#include "base/memory.h"
#include "grating/thresholds.h"

static const fano_box *enclosing_box(const fano_corner_path *path, cplx k)
{
    const fano_grating *g = path->grating;
    for (size_t i = 0; i < g->short_interval_count; i++) {
        const fano_short_interval *interval = &g->short_intervals[i];
        if ((interval->kind == SIZE_MAX || interval->kind == path->kind) &&
            fano_box_holds(interval->box, k))
            return &interval->box;
    }
    return NULL;
}

/* A longer step could cross a narrow critical interval unnoticed. */
static double longest_step(const fano_corner_path *path)
{
    const fano_grating *g = path->grating;
    const fano_box *box = enclosing_box(path, path->k);
    if (box)
        return fano_box_disk(*box).radius / 2;
    double nearest = fano_abs2(path->k);
    for (size_t i = 0; i < g->corner_branch_count; i++)
        nearest = fmin(nearest, fmax(fano_abs2(g->corner_branches[i].k - path->k),
                                     pow(g->corner_branches[i].detour, 2)));
    for (size_t i = 0; i < g->excluded_count; i++)
        nearest = fmin(nearest, fmax(fano_abs2(g->excluded[i].center - path->k),
                                     pow(PLASMON_DETOUR * g->excluded[i].radius, 2)));
    return sqrt(nearest) / 2;
}

/* The point that stands for k: beside it, if k is too close to a branch point. */
static cplx with_detour(const fano_corner_path *path, cplx k)
{
    const fano_grating *g = path->grating;
    for (const fano_corner_branch *b = g->corner_branches;
         b < g->corner_branches + g->corner_branch_count; b++) {
        cplx off = k - b->k;
        if (b->kind == path->kind && b->has_cut && cabs(off) < b->detour)
            return CMPLX(creal(b->k) +
                             copysign(sqrt(pow(b->detour, 2) - pow(cimag(off), 2)), creal(off)),
                         cimag(k));
    }
    return k;
}

static void start_afresh(fano_corner_path *path, cplx k)
{
    fano_wedge w = fano_wedge_of(path->grating, path->kind, k);
    path->k = k;
    path->exponents.count = fano_wedge_exponents(&w, path->exponents.items);
}

bool fano_corner_path_step(fano_corner_path *path, cplx k)
{
    double distance = cabs(k - path->k);
    if (!(distance > 0))
        return false;
    double shortest = SHORTEST_PATH_STEP * cabs(k);
    double step = fmax(longest_step(path), shortest);
    for (int halvings = 0;; halvings++) {
        cplx next = step >= distance ? k : path->k + (k - path->k) * (step / distance);
        if (enclosing_box(path, next)) {
            start_afresh(path, next);
            return true;
        }
        fano_wedge w = fano_wedge_of(path->grating, path->kind, with_detour(path, next));
        fano_exponents after;
        bool search = next == k || path->steps % SEARCH_STEPS == SEARCH_STEPS - 1;
        if (fano_wedge_continue(&w, &path->exponents, search, &after) ||
            halvings == MAX_PATH_HALVINGS) {
            path->steps++;
            path->k = next;
            path->exponents = after;
            return true;
        }
        step = fmin(step, distance) / 2;
    }
}

fano_corner_path fano_corner_path_at(const fano_grating *grating, size_t kind, cplx k)
{
    bool exact = grating->area.box.im[0] == grating->area.box.im[1]; /* a spectrum has no gaps */
    fano_corner_path path = {grating, kind, .k = 0};
    start_afresh(&path, cimag(k) == 0 && exact ? k : with_detour(&path, creal(k)));
    path.k = creal(k);
    while (fano_corner_path_step(&path, k))
        continue;
    return path;
}

/* That of a material with gain lies above the real axis, and runs up. */
bool fano_cut_reaches(const fano_corner_branch *branch, double im)
{
    double own = cimag(branch->k), rounding = SAME_THRESHOLD * cabs(branch->k);
    return branch->has_cut && (own > rounding ? im >= own : im <= own + rounding);
}

bool fano_cut_parts(const fano_grating *grating, double re, cplx k, double slack)
{
    for (size_t i = 0; i < grating->corner_branch_count; i++) {
        const fano_corner_branch *branch = &grating->corner_branches[i];
        double beyond = (creal(k) - creal(branch->k)) * (re < creal(branch->k) ? 1 : -1);
        if (beyond > slack && fano_cut_reaches(branch, cimag(k)))
            return true;
    }
    return false;
}

/* The lowest or the highest point of the region at re. */
static cplx end_at(const fano_grating *g, double re, int end)
{
    const fano_region *region = &g->area.region;
    if (region->type != FANO_DISK)
        return fano_area_clamp(&(fano_area){*region, g->area.box, .margin = 0},
                               CMPLX(re, g->area.box.im[end]));
    double half = sqrt(fmax(pow(region->radius, 2) - pow(re - creal(region->center), 2), 0));
    return CMPLX(re, cimag(region->center) + (end ? half : -half));
}

bool fano_cut_meets_region(const fano_grating *grating, const fano_corner_branch *branch)
{
    double re = creal(branch->k);
    return re >= grating->area.box.re[0] && re <= grating->area.box.re[1] &&
           (fano_cut_reaches(branch, cimag(end_at(grating, re, 0))) ||
            fano_cut_reaches(branch, cimag(end_at(grating, re, 1))));
}

/* A longer critical interval may reach into the box of a short one. Its exponents then change sheet
 * at the box's side. */
static bool changes_sheet(const fano_grating *g, const fano_short_interval *interval, double re)
{
    cplx k = end_at(g, re, 0);
    for (size_t kind = 0; kind < g->kind_count && cimag(k) < interval->box.im[1]; kind++) {
        if (g->layered[kind] || (interval->kind != SIZE_MAX && interval->kind != kind))
            continue;
        fano_corner_path path =
            fano_corner_path_at(g, kind, CMPLX(re, fmin(cimag(k), interval->box.im[0])));
        for (size_t i = 0; i < path.exponents.count; i++)
            if (creal(path.exponents.items[i]) < 0)
                return true;
    }
    return false;
}

fano_status fano_grating_close_cuts(fano_grating *grating)
{
    fano_grating *g = grating;
    for (size_t i = 0; i < 2 * g->short_interval_count; i++) {
        const fano_short_interval *interval = &g->short_intervals[i / 2];
        double re = interval->box.re[i % 2];
        if (re <= g->area.box.re[0] || re >= g->area.box.re[1] ||
            !changes_sheet(g, interval, re * (1 + (i % 2 ? 1 : -1) * CUT_CLEARANCE)))
            continue;
        fano_corner_branch *branch = FANO_APPEND(g->corner_branches, g->corner_branch_count);
        if (!branch)
            return FANO_NO_MEMORY;
        *branch = (fano_corner_branch){CMPLX(re, fmin(interval->box.im[1], 0)), interval->kind,
                                       .has_cut = true};
    }
    return FANO_OK;
}
