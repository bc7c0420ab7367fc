#include "nep/search.h"

#include <math.h>

#include "base/check.h"
#include "base/random.h"
#include "nep/beyn.h"
#include "nep/contour.h"
#include "nep/count.h"
#include "nep/newton.h"
#include "nep/thresholds.h"

enum { NODES = 32, PROBES = 4, MAX_PROBES = 64 };

typedef struct cell {
    fano_box box;
    size_t probes;
    int failures; /* of the boxes that it was cut from */
} cell;

typedef struct searcher {
    const fano_split_form *op;
    const fano_coefficients *coeffs;
    const fano_area *area;
    fano_search_options options;
    fano_findings *findings;
    bool halves_nodes;
    size_t contours;
    cplx *work;       /* a point, then a local variable's work */
    fano_disk *known; /* the excluded disks, and the square-root disks that are done */
    size_t known_count;
    cell *cells; /* a queue, so that a spent budget leaves only small gaps */
    size_t cell_count;
} searcher;

/* What came of one disk. */
typedef struct outcome {
    bool last; /* nothing smaller will be tried */
    bool agrees;
    double indicator;
    bool kept;
    size_t multiplicity; /* the largest multiplicity seen */
} outcome;

/* Move the wanted pairs into the findings, once each. */
static fano_status collect(searcher *s, fano_pairs *found)
{
    fano_status status = FANO_OK;
    fano_pairs *all = &s->findings->pairs;
    for (size_t i = 0; i < found->count; i++) {
        fano_pair *pair = &found->items[i];
        if (!pair->converged || !fano_area_holds(s->area, pair->z[0]) ||
            fano_distance_to_sheet(s->coeffs, pair->z, s->work) > s->options.sheet_margin)
            continue;
        bool repeats;
        FANO_TRY(fano_pair_repeats(s->coeffs, pair, all->items, all->count, &repeats));
        if (!repeats)
            FANO_TRY(fano_pairs_take(all, pair));
    }
done:
    return status;
}

/* Iterate the candidates in or near the circle, and drop the false ones. Those farther out stay as
 * they are, to help the count. */
static fano_status validate(searcher *s, const fano_local_variable *variable, fano_pairs *found,
                            outcome *out)
{
    fano_status status = FANO_OK;
    fano_pairs inner = {0};
    fano_pair **list = fano_calloc(found->count, sizeof(fano_pair *));
    FANO_HAVE(list);
    for (size_t i = 0; i < found->count; i++)
        if (cabs(found->items[i].t) < ITERATED_WITHIN)
            FANO_TRY(fano_pairs_take(&inner, &found->items[i]));
    for (size_t i = 0; i < inner.count; i++)
        list[i] = &inner.items[i];
    fano_newton_options options = {.blur = CLUSTER_WIDTH,
                                   .left = s->options.left,
                                   .cluster = &s->findings->clusters,
                                   .threads = s->options.threads};
    FANO_TRY(fano_newton(s->op, variable, &options, list, inner.count));
    FANO_TRY(fano_pairs_prune(s->coeffs, &inner));
    size_t multiplicity =
        fano_pairs_multiplicity(s->coeffs, &inner, CLUSTER_WIDTH * variable->disk.radius, 0);
    out->multiplicity = multiplicity > out->multiplicity ? multiplicity : out->multiplicity;
    fano_pairs_compact(found);
    for (size_t i = 0; i < inner.count; i++)
        if (cabs(inner.items[i].t) < KEPT_WITHIN)
            FANO_TRY(fano_pairs_take(found, &inner.items[i]));
done:
    fano_pairs_clear(&inner);
    free(list);
    return status;
}

/* Most disks are empty, and half of the nodes can show that, unless the caller has chosen them. */
static fano_status integrate(const searcher *s, const fano_integrand *f, size_t nodes,
                             fano_contour *contour, bool *empty)
{
    fano_status status = FANO_OK;
    FANO_TRY(fano_contour_integrate(contour, f, nodes, s->halves_nodes));
    if (!s->halves_nodes)
        goto done;
    if (fano_contour_indicator(contour) < s->options.threshold)
        FANO_TRY(
            fano_contour_count_agrees(contour, &(fano_pairs){0}, HALVED_PHASE_MISMATCH, empty));
    FANO_TRY(*empty ? FANO_OK : fano_contour_complete(contour, f));
done:
    return status;
}

static fano_status search_sheet(searcher *s, const fano_local_variable *variable, size_t nodes,
                                size_t probes, outcome *out)
{
    fano_status status = FANO_OK;
    fano_contour contour = {0};
    fano_pairs found = {0};
    bool agrees = false;
    if (s->options.go_on && !s->options.go_on(s->options.user))
        return FANO_CANCELLED;
    uint64_t seed = fano_mix(s->options.seed, s->contours++);
    fano_integrand f = {s->op, variable, probes, seed, s->options.threads};
    FANO_TRY(integrate(s, &f, nodes, &contour, &agrees));
    double indicator = fano_contour_indicator(&contour);
    out->indicator = fmax(out->indicator, indicator);
    if (indicator >= s->options.threshold)
        out->kept = true;
    else if (!agrees) /* a weak eigenvalue can hide behind a strong one outside, but not from the
                         count */
        FANO_TRY(fano_contour_count_agrees(&contour, &found, MAX_PHASE_MISMATCH, &agrees));
    if (agrees)
        goto done;
    FANO_TRY(fano_contour_project(&contour, s->coeffs, seed, &found));
    FANO_TRY(validate(s, variable, &found, out));
    FANO_TRY(fano_contour_count_agrees(&contour, &found, MAX_PHASE_MISMATCH, &agrees));
    for (size_t i = 0; i < found.count; i++)
        out->kept = out->kept || cabs(found.items[i].t) < 1;
    if (agrees || out->last)
        FANO_TRY(collect(s, &found));
done:
    out->agrees = out->agrees && agrees;
    fano_contour_clear(&contour);
    fano_pairs_clear(&found);
    return status == FANO_NUMERIC ? FANO_OK : status;
}

/* Search the physical sheet over a disk, with a contour a little outside it. */
static fano_status search_disk(searcher *s, fano_disk disk, size_t probes, int failures,
                               outcome *out)
{
    fano_status status = FANO_OK;
    fano_local_variable variable = {0};
    cplx *sheets = NULL;
    size_t sheet_count = 0;
    cplx *z = s->work;
    cplx *work = z + fano_riemann_length(s->coeffs);
    *out = (outcome){.last = failures + 1 >= MAX_FAILURES, .agrees = true};
    disk.radius *= INFLATION;
    FANO_TRY(fano_local_init(&variable, s->coeffs, disk));
    FANO_TRY(fano_sheets_over_disk(s->coeffs, disk, &sheets, &sheet_count));
    size_t nodes = s->options.nodes;
    if (variable.square_root) /* its circle goes twice around the disk */
        nodes += nodes / 4 * 2;
    if (failures >= 2 && nodes < NODES)
        nodes = NODES;
    for (size_t i = 0; i < sheet_count && out->agrees; i++) {
        fano_riemann_physical(s->coeffs, sheets[i], z);
        fano_local_align(&variable, z, work);
        FANO_TRY(search_sheet(s, &variable, nodes, probes, out));
        for (size_t j = sheet_count - 1; j > i; j--) { /* a sheet may touch the edge twice */
            cplx t;
            fano_riemann_physical(s->coeffs, sheets[j], z);
            if (fano_local_locate(&variable, z, &t, work))
                sheets[j] = sheets[--sheet_count];
        }
    }
    fano_findings *f = s->findings;
    fano_indicator *indicator = FANO_APPEND(f->indicators, f->indicator_count);
    FANO_HAVE(indicator);
    *indicator = (fano_indicator){disk.center, disk.radius, out->indicator, out->kept};
done:
    fano_local_clear(&variable);
    free(sheets);
    return status;
}

static size_t more_probes(size_t probes, const outcome *out, int failures)
{
    bool too_few = out->multiplicity >= probes || failures % 3 == 2;
    return too_few && probes < MAX_PROBES ? 2 * probes : probes;
}

static fano_status add_disk(fano_disk **disks, size_t *count, fano_disk disk)
{
    if (!fano_append(disks, count, sizeof disk))
        return FANO_NO_MEMORY;
    (*disks)[*count - 1] = disk;
    return FANO_OK;
}

static bool is_known(const searcher *s, cplx k)
{
    for (size_t i = 0; i < s->known_count; i++)
        if (cabs(k - s->known[i].center) <= s->known[i].radius)
            return true;
    return false;
}

/* Search a square-root disk about a branch point, smaller each time until its count agrees. */
static fano_status search_branch(searcher *s, cplx branch)
{
    fano_status status = FANO_OK;
    fano_disk whole = fano_box_disk(fano_area_outer_box(s->area));
    double reach = cabs(branch - whole.center) + whole.radius;
    fano_disk disk = {branch,
                      fmin(0.8 * fano_singular_clearance(s->coeffs, branch) / INFLATION, reach)};
    double away = fano_area_distance(s->area, branch) - s->area->margin;
    if (away > 0.5 * disk.radius || away > whole.radius || is_known(s, branch))
        return FANO_OK;
    size_t probes = PROBES;
    for (int failures = 0; failures < MAX_FAILURES; failures++) {
        outcome out;
        FANO_TRY(search_disk(s, disk, probes, failures, &out));
        if (out.agrees)
            return add_disk(&s->known, &s->known_count, disk);
        probes = more_probes(probes, &out, failures);
        disk.radius /= 3;
        if (away > disk.radius)
            return FANO_OK;
    }
    FANO_TRY(add_disk(&s->known, &s->known_count, disk));
    FANO_TRY(add_disk(&s->findings->gaps, &s->findings->gap_count, disk));
done:
    return status;
}

/* Cut off an end of the span if a disk covers it across the whole of the other span. */
static void trim_span(double span[2], const double other[2], double center, double other_center,
                      double radius)
{
    double across = fmax(fabs(other[0] - other_center), fabs(other[1] - other_center));
    if (across >= radius)
        return;
    double half = sqrt(radius * radius - across * across);
    if (center - half <= span[0] && span[0] < center + half)
        span[0] = center + half;
    else if (center - half < span[1] && span[1] <= center + half)
        span[1] = center - half;
}

/* Take from a box what is known already; false if nothing is left. */
static bool trim(const searcher *s, fano_box *box)
{
    for (size_t i = 0; i < s->known_count; i++) {
        double re = creal(s->known[i].center);
        double im = cimag(s->known[i].center);
        trim_span(box->re, box->im, re, im, s->known[i].radius);
        trim_span(box->im, box->re, im, re, s->known[i].radius);
        if (box->re[0] >= box->re[1] || box->im[0] >= box->im[1])
            return false;
    }
    return true;
}

static fano_status push(searcher *s, cell c)
{
    if (!FANO_APPEND(s->cells, s->cell_count))
        return FANO_NO_MEMORY;
    s->cells[s->cell_count - 1] = c;
    return FANO_OK;
}

static fano_status push_halves(searcher *s, cell c)
{
    fano_box halves[2];
    fano_box_halve(c.box, halves);
    c.box = halves[0];
    fano_status status = push(s, c);
    c.box = halves[1];
    return status == FANO_OK ? push(s, c) : status;
}

/* The disk that answers for a box: the region itself, if that is a smaller disk. */
static fano_disk disk_for(const searcher *s, fano_box box)
{
    fano_disk disk = fano_box_disk(box);
    const fano_region *region = &s->area->region;
    if (region->type == FANO_DISK && region->radius + s->area->margin < disk.radius)
        return (fano_disk){region->center, region->radius + s->area->margin};
    return disk;
}

static bool is_clear(const searcher *s, fano_disk disk)
{
    for (size_t i = 0; i < s->coeffs->branch_count; i++)
        if (fano_branches_coincide(s->coeffs->branches[i].k, disk.center))
            return false;
    return disk.radius * INFLATION <= fano_singular_clearance(s->coeffs, disk.center);
}

static fano_status search_cell(searcher *s, cell c, bool given)
{
    if (!given && (!trim(s, &c.box) || !fano_area_meets(s->area, c.box)))
        return FANO_OK;
    fano_disk disk = disk_for(s, c.box);
    if (c.failures >= MAX_FAILURES || s->contours >= s->options.budget ||
        disk.radius < SMALLEST_DISK * cabs(disk.center))
        return add_disk(&s->findings->gaps, &s->findings->gap_count, disk);
    if (is_clear(s, disk)) {
        outcome out;
        fano_status status = search_disk(s, disk, c.probes, c.failures, &out);
        if (status != FANO_OK || out.agrees)
            return status;
        c.probes = more_probes(c.probes, &out, c.failures++);
    }
    return push_halves(s, c);
}

/* The caller's cover of the area's box. The margin widens its outer boxes only where their disks
 * would not reach anyway. */
static fano_status push_cover(searcher *s)
{
    const fano_box *box = &s->area->box;
    int columns = s->options.cover[0];
    int rows = s->options.cover[1];
    double width = (box->re[1] - box->re[0]) / columns;
    double height = (box->im[1] - box->im[0]) / rows;
    double grow = fmax(s->area->margin - 0.04 * hypot(width, height), 0);
    fano_status status = FANO_OK;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns && status == FANO_OK; column++) {
            fano_box part = {{box->re[0] + column * width, box->re[0] + (column + 1) * width},
                             {box->im[0] + row * height, box->im[0] + (row + 1) * height}};
            status = push(s, (cell){fano_box_widened(part, grow), PROBES, 0});
        }
    return status;
}

fano_status fano_search(const fano_split_form *op, const fano_coefficients *coeffs,
                        const fano_area *area, const fano_search_options *options,
                        fano_findings *findings)
{
    fano_status status = FANO_OK;
    *findings = (fano_findings){0};
    searcher s = {op, coeffs, area, *options, findings, .halves_nodes = !options->nodes};
    s.options.nodes = options->nodes ? options->nodes : NODES;
    s.options.threshold = options->threshold > 0 ? options->threshold : DEFAULT_INDICATOR;
    s.options.budget = options->budget ? options->budget : MAX_CONTOURS;
    s.options.threads = options->threads > 0 ? options->threads : 1;
    FANO_HAVE(s.work =
                  fano_matrix(fano_riemann_length(coeffs) + fano_local_work_length(coeffs), 1));
    for (size_t i = 0; i < coeffs->excluded_count; i++)
        FANO_TRY(add_disk(&s.known, &s.known_count, coeffs->excluded[i]));
    bool covered = options->cover[0] > 0 && options->cover[1] > 0;
    for (size_t i = 0; i < coeffs->branch_count; i++)
        if (!covered || fano_area_distance(area, coeffs->branches[i].k) <= 2 * area->margin)
            FANO_TRY(search_branch(&s, coeffs->branches[i].k));
    size_t given = 0;
    if (covered) {
        FANO_TRY(push_cover(&s));
        given = s.cell_count;
        s.options.budget += 4 * given;
    } else {
        FANO_TRY(push(&s, (cell){fano_area_outer_box(area), PROBES, 0}));
    }
    for (size_t i = 0; i < s.cell_count; i++)
        FANO_TRY(search_cell(&s, s.cells[i], i < given));
done:
    free(s.work);
    free(s.known);
    free(s.cells);
    return status;
}

void fano_findings_clear(fano_findings *findings)
{
    fano_pairs_clear(&findings->pairs);
    free(findings->indicators);
    free(findings->gaps);
    *findings = (fano_findings){0};
}
