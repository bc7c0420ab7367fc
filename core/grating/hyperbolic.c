/* A range ends near a pole or a zero of an entry, however narrow it is. So the area is sampled
 * evenly, and also level with those points and between them. */
#include "grating/hyperbolic.h"

#include <math.h>

#include "base/check.h"
#include "base/sort.h"
#include "grating/rational.h"
#include "grating/tensor_points.h"
#include "grating/thresholds.h"
#include "model/bounds.h"

enum { COLUMNS = 128, ROWS = 8, BISECTIONS = 20 };

typedef struct survey {
    const fano_grating *grating;
    fano_singular_points ends;
} survey;

bool fano_is_hyperbolic_at(const fano_grating *g, cplx k)
{
    for (size_t m = 0; m < g->material_count; m++)
        if (g->materials[m].tensor && fano_is_hyperbolic(g->materials[m].tensor, k))
            return true;
    return false;
}

double fano_corner_ray_damping(const fano_grating *g, cplx k)
{
    double least = 1;
    for (size_t kind = 0; kind < g->kind_count; kind++) {
        const fano_mesh_corner *corner = &g->mesh->corners[g->exemplars[kind]];
        for (int i = 0; i < corner->sector_count; i++) {
            const fano_tensor *tensor =
                corner->material[i] < 0 ? NULL : g->materials[corner->material[i]].tensor;
            if (tensor && fano_is_hyperbolic(tensor, k))
                least = fmin(least, fano_ray_damping(tensor, k));
        }
    }
    return least;
}

/* From the real axis to the far side of the area. */
static bool is_hyperbolic_column(const survey *s, double re)
{
    const fano_grating *g = s->grating;
    double top = fmax(g->area.box.im[1], 0);
    double bottom = fmin(cimag(fano_area_clamp(&g->area, CMPLX(re, g->area.box.im[0]))), 0);
    bool found = false;
    for (int row = 0; row <= ROWS && !found; row++)
        found = fano_is_hyperbolic_at(g, CMPLX(re, top + (bottom - top) * row / ROWS));
    for (size_t i = 0; i < s->ends.count && !found; i++)
        found =
            fano_is_hyperbolic_at(g, CMPLX(re, fmin(fmax(cimag(s->ends.items[i].k), bottom), top)));
    return found;
}

static fano_status list_ends(survey *s, const fano_material *material)
{
    fano_status status = FANO_OK;
    cplx ks[6 * FANO_MAX_OSCILLATORS];
    size_t count = fano_material_poles(material, ks);
    count +=
        fano_block_zeros(material, FANO_SYMMETRIC_DETERMINANT, NULL, s->grating->reach, ks + count);
    for (size_t i = 0; i < count && status == FANO_OK; i++)
        if (fano_area_distance(&s->grating->area, ks[i]) < WIDEST_RING * cabs(ks[i]))
            status = fano_singular_points_add(&s->ends, ks[i], 0);
    return status;
}

/* The last point on the way from `inside` to `outside` that is hyperbolic. */
static double edge_between(const survey *s, double inside, double outside)
{
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (inside + outside) / 2;
        *(is_hyperbolic_column(s, middle) ? &inside : &outside) = middle;
    }
    return inside;
}

static fano_status add_range(fano_ranges *ranges, double from, double to)
{
    from *= 1 - HYPERBOLIC_MARGIN;
    if (ranges->count == 0 || ranges->items[ranges->count - 1][1] < from) {
        if (!FANO_APPEND(ranges->items, ranges->count))
            return FANO_NO_MEMORY;
        ranges->items[ranges->count - 1][0] = from;
    }
    ranges->items[ranges->count - 1][1] = to * (1 + HYPERBOLIC_MARGIN);
    return FANO_OK;
}

fano_status fano_hyperbolic_ranges(const fano_grating *grating, fano_ranges *ranges)
{
    fano_status status = FANO_OK;
    const fano_grating *g = grating;
    survey s = {.grating = g};
    double *marks = NULL;
    bool any = false;
    *ranges = (fano_ranges){0};
    for (size_t m = 0; m < g->material_count; m++) {
        any = any || g->materials[m].tensor;
        FANO_TRY(g->materials[m].tensor ? list_ends(&s, &g->materials[m]) : FANO_OK);
    }
    if (!any)
        goto done;

    double low = fmax(g->area.box.re[0] - g->area.margin, ORIGIN_RADIUS * g->reach / 2);
    double high = g->area.box.re[1] + g->area.margin, before = 0, from = NAN;
    size_t count = COLUMNS + 1 + s.ends.count;
    FANO_HAVE(FANO_NEW(marks, count));
    for (size_t i = 0; i < count; i++)
        marks[i] = i < s.ends.count ? fmin(fmax(creal(s.ends.items[i].k), low), high)
                                    : low + (high - low) * (double)(i - s.ends.count) / COLUMNS;
    qsort(marks, count, sizeof *marks, fano_compare_doubles);
    for (size_t i = 0; i + 1 < 2 * count; i++) {
        double re = (marks[i / 2] + marks[(i + 1) / 2]) / 2;
        bool inside = is_hyperbolic_column(&s, re);
        if (inside && isnan(from)) {
            from = i ? edge_between(&s, re, before) : 0;
        } else if (!inside && !isnan(from)) {
            FANO_TRY(add_range(ranges, from, edge_between(&s, before, re)));
            from = NAN;
        }
        before = re;
    }
    FANO_TRY(isnan(from) ? FANO_OK : add_range(ranges, from, INFINITY));
done:
    free(s.ends.items);
    free(marks);
    return status;
}
