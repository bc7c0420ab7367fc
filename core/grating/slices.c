#include "grating/slices.h"

#include <math.h>

#include "base/check.h"
#include "base/memory.h"
#include "base/sort.h"
#include "grating/corner_powers.h"
#include "grating/hyperbolic.h"
#include "grating/mildness.h"
#include "grating/sheets.h"
#include "grating/thresholds.h"

enum { WEYL_STEPS = 128, PEELING_STEPS = 3 };

typedef struct planner {
    const fano_grating *grating;
    double *areas; /* by material: between the lowest and the highest interface */
    fano_slice *slices;
    size_t count;
} planner;

static fano_status measure_areas(planner *p)
{
    const fano_grating *g = p->grating;
    if (!FANO_NEW(p->areas, g->material_count))
        return FANO_NO_MEMORY;
    for (size_t t = 0; t < g->mesh->triangle_count; t++) {
        cplx position[2], j[2][2];
        fano_mesh_map(g->mesh, &g->mesh->triangles[t], 1 / 3.0, 1 / 3.0, position, j);
        p->areas[g->mesh->triangles[t].material] +=
            creal(j[0][0] * j[1][1] - j[0][1] * j[1][0]) / 2;
    }
    for (const fano_chain_plan *plan = g->chains; plan < g->chains + 2; plan++)
        for (size_t i = 0; plan->pieces && i < plan->starts[1]; i++)
            p->areas[plan->pieces[i].material] += fabs(plan->pieces[i].y[1] - plan->pieces[i].y[0]);
    for (size_t side = 0; side < g->sides; side++)
        p->areas[g->outside[side]] -= g->padding[side];
    return FANO_OK;
}

/* Weyl's law: a body has about area eps k^2 / 4 pi modes below k. */
static double modes_between(const planner *p, double from, double to)
{
    const fano_grating *g = p->grating;
    double lowest = fmax(from, ORIGIN_RADIUS * g->reach);
    double modes =
        fmax(fano_sheet_modes_below(g, fmax(to, lowest)) - fano_sheet_modes_below(g, lowest), 0);
    for (size_t m = 0; m < g->material_count; m++) {
        double counts[2];
        for (int end = 0; end < 2; end++) {
            double k = fmax(end ? to : from, ORIGIN_RADIUS * g->reach);
            double square = fmax(creal(fano_material_eps(&g->materials[m], k, NULL)) * k * k, 0);
            counts[end] =
                p->areas[m] * fmin(square, pow(g->resolved[g->labels[m]], 2)) / (4 * M_PI);
        }
        modes += fmax(counts[1] - counts[0], 0);
    }
    return modes;
}

fano_status fano_window_powers(const fano_grating *grating, const fano_window *window, double *most)
{
    fano_status status = FANO_OK;
    const fano_grating *g = grating;
    double wanted = fmin(fmax(g->settings.tolerance, COVERED_MISS[0]), COVERED_MISS[1]);
    *most = 0;
    for (size_t kind = 0; kind < g->kind_count && *most <= MOST_SLICE_POWERS; kind++) {
        if (g->layered[kind] || !g->equation->sign_changing)
            continue;
        fano_power_sequence s;
        FANO_TRY(fano_power_sequence_of(g, kind, &window->area, NULL, 0, &s));
        size_t count = fano_powers_for(&s, wanted, 1);
        *most = fmax(*most, s.misses[count] <= wanted && count <= MOST_SLICE_POWERS ? (double)count
                                                                                    : INFINITY);
    }
done:
    return status;
}

/* The nearest gap at eps_a + eps_b = 0 that has a cut, if the area's margin comes near it. */
static const fano_disk *plasmon_gap_beside(const fano_grating *g, const fano_area *area)
{
    const fano_disk *nearest = NULL;
    double least = 2 * area->margin;
    for (size_t i = 0; i < g->excluded_count; i++) {
        const fano_disk *gap = &g->excluded[i];
        double away = fano_area_distance(area, gap->center) - gap->radius;
        if (g->excluded_reasons[i] != FANO_SURFACE_PLASMON_LIMIT || away >= least)
            continue;
        for (size_t j = 0; j < g->corner_branch_count; j++)
            if (g->corner_branches[j].has_cut &&
                cabs(g->corner_branches[j].k - gap->center) < gap->radius) {
                nearest = gap;
                least = away;
            }
    }
    return nearest;
}

static bool is_excluded(const fano_grating *g, fano_box box)
{
    for (size_t i = 0; i < g->excluded_count; i++) {
        cplx center = g->excluded[i].center;
        double re = fmax(creal(center) - box.re[0], box.re[1] - creal(center));
        double im = fmax(cimag(center) - box.im[0], box.im[1] - cimag(center));
        if (hypot(re, im) <= g->excluded[i].radius)
            return true;
    }
    return false;
}

static fano_status add_slice(planner *p, fano_window window, double powers)
{
    const fano_box *box = &window.area.box;
    const fano_disk *gap = plasmon_gap_beside(p->grating, &window.area);
    if (gap)
        fano_area_wall(&window.area,
                       fano_box_widened(*box, fmax(PLASMON_MARGIN[0] * gap->radius,
                                                   PLASMON_MARGIN[1] * cabs(gap->center))));
    if (!fano_area_meets(&(fano_area){window.area.region, *box, .margin = 0}, *box) ||
        is_excluded(p->grating, *box))
        return FANO_OK;
    fano_slice *slice = FANO_APPEND(p->slices, p->count);
    if (!slice)
        return FANO_NO_MEMORY;
    double modes = modes_between(p, box->re[0], box->re[1]);
    double work = (1 + modes / 4) * (1 + powers * powers / 100), gaps = 0;
    for (size_t i = 0; i < p->grating->excluded_count; i++) /* modes crowd around each */
        gaps += fano_area_distance(&window.area, p->grating->excluded[i].center) <
                p->grating->excluded[i].radius;
    *slice = (fano_slice){window, isinf(powers) ? 0 : work * (1 + gaps), FANO_CORNER_GROWTH};
    return FANO_OK;
}

typedef enum edge { LEFT, RIGHT, BOTTOM, TOP } edge;

/* Cut off the share of a window at one edge. What is left keeps `rest`. */
static fano_window part_of(const fano_window *window, edge at, double share, fano_window *rest)
{
    fano_window part = *window;
    *rest = *window;
    bool vertical = at == BOTTOM || at == TOP;
    int inner = at == LEFT || at == BOTTOM;
    double *own = vertical ? part.area.box.im : part.area.box.re;
    double *other = vertical ? rest->area.box.im : rest->area.box.re;
    own[inner] = other[!inner] = own[!inner] + share * (own[inner] - own[!inner]);
    return part;
}

/* Take from the window the largest part at that edge whose corners can be resolved. */
static fano_status peel(planner *p, fano_window *window, edge at)
{
    fano_status status = FANO_OK;
    fano_window rest;
    double share = LEAST_PEELED, powers;
    fano_window part = part_of(window, at, share, &rest);
    FANO_TRY(fano_window_powers(p->grating, &part, &powers));
    if (isinf(powers) || is_excluded(p->grating, part.area.box))
        return FANO_OK;
    for (int i = 1; i <= PEELING_STEPS; i++) {
        double own, tried = 1 - (1 - share) / (i == 1 ? 2 : 3);
        part = part_of(window, at, tried, &rest);
        FANO_TRY(fano_window_powers(p->grating, &part, &own));
        if (isinf(own))
            break;
        share = tried;
        powers = own;
    }
    FANO_TRY(add_slice(p, part_of(window, at, share, &rest), powers));
    *window = rest;
done:
    return status;
}

static fano_status slice_by_powers(planner *p, fano_window window)
{
    fano_status status = FANO_OK;
    static const edge edges[] = {LEFT, RIGHT, TOP, BOTTOM};
    double powers = 0;
    if (!fano_area_is_mild(p->grating, &window.area))
        FANO_TRY(fano_window_powers(p->grating, &window, &powers));
    for (size_t i = 0; i < sizeof edges / sizeof *edges && isinf(powers); i++) {
        size_t before = p->count;
        FANO_TRY(peel(p, &window, edges[i]));
        if (p->count > before)
            FANO_TRY(fano_window_powers(p->grating, &window, &powers));
    }
    FANO_TRY(add_slice(p, window, powers));
done:
    return status;
}

/* Below eps_a + eps_b = 0 the exponents are nearly the negatives of those above it, so no powers
 * serve both. */
static fano_status slice_by_sheet(planner *p, fano_window window)
{
    fano_status status = FANO_OK;
    const fano_disk *gap = plasmon_gap_beside(p->grating, &window.area);
    double powers = 0;
    if (gap)
        FANO_TRY(fano_window_powers(p->grating, &window, &powers));
    if (gap && isfinite(powers))
        return add_slice(p, window, powers);

    const double *re = window.area.box.re, *im = window.area.box.im;
    if (gap && re[1] - re[0] > 3 * SHEET_ZONE * gap->radius) {
        fano_window near;
        edge far = creal(gap->center) > (re[0] + re[1]) / 2 ? LEFT : RIGHT;
        fano_window part =
            part_of(&window, far, 1 - SHEET_ZONE * gap->radius / (re[1] - re[0]), &near);
        FANO_TRY(fano_window_powers(p->grating, &part, &powers));
        if (isfinite(powers)) {
            FANO_TRY(add_slice(p, part, powers));
            window = near;
        }
    }
    double offset = gap ? SHEET_SEAM * gap->radius : 0,
           seam = gap ? cimag(gap->center) - offset : 0;
    if (gap && seam + 2 * offset < im[1] && seam - offset > im[0]) {
        fano_window rest;
        FANO_TRY(
            slice_by_powers(p, part_of(&window, TOP, (im[1] - seam) / (im[1] - im[0]), &rest)));
        window = rest;
    }
    FANO_TRY(slice_by_powers(p, window));
done:
    return status;
}

static fano_status slice_by_modes(planner *p, fano_window window)
{
    fano_status status = FANO_OK;
    const double from = window.area.box.re[0], step = (window.area.box.re[1] - from) / WEYL_STEPS;
    double modes[WEYL_STEPS + 1] = {0};
    for (int i = 0; i < WEYL_STEPS; i++)
        modes[i + 1] = modes[i] + modes_between(p, from + i * step, from + (i + 1) * step);

    bool given = p->grating->settings.disks[0] > 0; /* the caller's cover is of the whole region */
    double each = modes[WEYL_STEPS] / fmax(ceil(modes[WEYL_STEPS] / SLICE_MODES), 1), next = each;
    for (int i = 1; i < WEYL_STEPS && !given && next < modes[WEYL_STEPS] - each / 2; i++) {
        if (modes[i] < next)
            continue;
        const double *re = window.area.box.re;
        fano_window rest;
        FANO_TRY(slice_by_sheet(
            p, part_of(&window, LEFT, (from + i * step - re[0]) / (re[1] - re[0]), &rest)));
        window = rest;
        next = fmax(next + each, modes[i] + each / 2);
    }
    FANO_TRY(slice_by_sheet(p, window));
done:
    return status;
}

/* No contour enters a hyperbolic range, which is a slice of its own. */
static fano_status slice_by_ranges(planner *p, fano_window window, const fano_ranges *ranges)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < 2 * ranges->count + 1; i++) {
        double from = i ? ranges->items[(i - 1) / 2][(i - 1) % 2] : -INFINITY;
        double to = i < 2 * ranges->count ? ranges->items[i / 2][i % 2] : INFINITY;
        fano_window part = window;
        double *re = part.area.box.re;
        re[0] = fmax(re[0], from);
        re[1] = fmin(re[1], to);
        if (!(re[0] < re[1]))
            continue;
        if (i % 2) {
            FANO_HAVE(FANO_APPEND(p->slices, p->count));
            p->slices[p->count - 1] = (fano_slice){part, 0, FANO_HYPERBOLIC};
            continue;
        }
        if (ranges->count)
            fano_area_wall(&part.area,
                           (fano_box){{from * (1 - WALL_OVERLAP), to * (1 + WALL_OVERLAP)},
                                      {-INFINITY, INFINITY}});
        FANO_TRY(slice_by_modes(p, part));
    }
done:
    return status;
}

static int by_work(const void *a, const void *b)
{
    const fano_slice *x = a, *y = b;
    if (x->work != y->work)
        return x->work < y->work ? -1 : 1;
    return fano_compare_doubles(x->window.area.box.re, y->window.area.box.re);
}

fano_status fano_slices_plan(const fano_grating *grating, const fano_window *windows,
                             size_t window_count, fano_slice **slices, size_t *count)
{
    fano_status status = FANO_OK;
    planner p = {.grating = grating};
    fano_ranges ranges = {0};
    FANO_TRY(measure_areas(&p));
    FANO_TRY(fano_hyperbolic_ranges(grating, &ranges));
    for (size_t w = 0; w < window_count; w++)
        FANO_TRY(slice_by_ranges(&p, windows[w], &ranges));
    if (p.count)
        qsort(p.slices, p.count, sizeof *p.slices, by_work);
done:
    *slices = p.slices;
    *count = p.count;
    free(p.areas);
    free(ranges.items);
    return status;
}
