/* The largest |E| away from sharp corners. It is sought at the points of the field's mesh, which
 * lie on both sides of every interface, on a circle around each corner, and in the half-spaces. A
 * compass search then climbs from the best of those. */
#include <math.h>

#include "base/check.h"
#include "field/thresholds.h"
#include "field/vectors.h"

enum { MOST_ON_A_CIRCLE = 720, FEWEST_ON_A_CIRCLE = 16, ON_ALL_CIRCLES = 200000 };
enum { OUTSIDE_COLUMNS = 48, OUTSIDE_ROWS = 48, MOST_STEPS = 400, DIRECTIONS = 16 };
enum { ENDS_OF_ONE_INTERFACE = 4 }; /* at a point of it: two edges, seen from both sides */

/* An end of an edge of the outline, in periods. */
typedef struct end {
    cplx point, tangent;
    bool at_sheet;
} end;

typedef struct search {
    fano_vector_field field;
    const fano_block *block;
    cplx *corners; /* in periods, as are the next two */
    size_t corner_count;
    double clearance;
    cplx best;
    double value;
} search;

static double distance(cplx a, cplx b)
{
    return hypot(remainder(creal(a - b), 1), cimag(a - b));
}

static end end_of(const fano_block *block, size_t triangle, int edge, int which)
{
    static const double vertices[3][2] = {{0, 0}, {1, 0}, {0, 1}};
    const double *from = vertices[edge], *to = vertices[(edge + 1) % 3];
    const double *vertex = block->triangles[triangle].vertices[(edge + which) % 3];
    double position[2], j[2][2];
    fano_block_map(block, triangle, which ? to : from, position, j);
    cplx tangent =
        CMPLX(j[0][0], j[1][0]) * (to[0] - from[0]) + CMPLX(j[0][1], j[1][1]) * (to[1] - from[1]);
    double x = vertex[0] < block->head.x0 + 1 ? vertex[0] : block->head.x0;
    return (end){CMPLX(x, vertex[1]), tangent / cabs(tangent),
                 block->triangles[triangle].at_sheet && (edge + which) % 3 == 0};
}

static int by_point(const void *left, const void *right)
{
    cplx step = ((const end *)left)->point - ((const end *)right)->point;
    double sign = cimag(step) != 0 ? cimag(step) : creal(step);
    return (sign > 0) - (sign < 0);
}

static fano_status find_corners(search *s)
{
    fano_status status = FANO_OK;
    size_t triangles = s->block->head.triangles, count = 0;
    end *ends = NULL;
    FANO_HAVE(FANO_NEW(ends, 6 * triangles) && FANO_NEW(s->corners, 3 * triangles));
    for (size_t i = 0; i < 6 * triangles; i++)
        if (s->block->triangles[i / 6].outline >> (i % 3) & 1)
            ends[count++] = end_of(s->block, i / 6, (int)(i % 3), (int)(i % 2));
    qsort(ends, count, sizeof *ends, by_point);
    for (size_t first = 0, i = 0; first < count; first = i) {
        bool sharp = false;
        for (; i < count && ends[i].point == ends[first].point; i++)
            sharp |= ends[i].at_sheet ||
                     fabs(cimag(ends[i].tangent * conj(ends[first].tangent))) > SHARP_TURN;
        if (sharp || i - first > ENDS_OF_ONE_INTERFACE) /* at a cusp the tangents agree */
            s->corners[s->corner_count++] = ends[first].point;
    }
    s->clearance = s->corner_count ? CLEARANCE : 0;
    for (size_t i = 0; i < s->corner_count; i++)
        for (size_t j = 0; j < i; j++)
            s->clearance =
                fmin(s->clearance, CLEARANCE_SHARE * distance(s->corners[i], s->corners[j]));
done:
    free(ends);
    return status;
}

static bool consider(search *s, cplx point, const fano_field_value *at)
{
    double value = sqrt(fano_abs2(at->e[0]) + fano_abs2(at->e[1]) + fano_abs2(at->e[2]));
    if (!(value > s->value) || isinf(value))
        return false;
    for (size_t i = 0; i < s->corner_count; i++)
        if (distance(point, s->corners[i]) < s->clearance * (1 - 1e-9))
            return false;
    s->value = value;
    s->best = point;
    return true;
}

static bool try_point(search *s, cplx point)
{
    double period = s->block->head.period;
    fano_field_value at =
        fano_vector_field_at(&s->field, (double[]){creal(point) * period, cimag(point) * period});
    return consider(s, point, &at);
}

static void try_circles(search *s)
{
    size_t count =
        (size_t)fmax(fmin(ON_ALL_CIRCLES / fmax((double)s->corner_count, 1), MOST_ON_A_CIRCLE),
                     FEWEST_ON_A_CIRCLE);
    for (size_t i = 0; i < count * s->corner_count; i++)
        try_point(s, s->corners[i / count] +
                         s->clearance * cexp(2 * M_PI * I * (double)(i % count) / (double)count));
}

/* One fringe of the standing wave on the lit side. */
static void try_lit_side(search *s)
{
    const fano_block_head *h = &s->block->head;
    size_t row = s->block->light.row;
    bool below = row > 2 * (size_t)h->orders;
    double fringe = M_PI / cabs(s->field.sampler.view.zetas[row]);
    for (int j = 1; j <= OUTSIDE_ROWS; j++)
        for (int i = 0; i < OUTSIDE_COLUMNS; i++) {
            double away = fringe * j / OUTSIDE_ROWS;
            try_point(s, CMPLX(h->x0 + (double)i / OUTSIDE_COLUMNS,
                               below ? h->y_bottom - away : h->y_top + away));
        }
}

/* A leaky mode grows without end, so its search stays in the cell. */
static void climb(search *s, bool in_cell)
{
    const fano_block_head *h = &s->block->head;
    double step = CLEARANCE;
    for (int i = 0; i < MOST_STEPS && step > NUDGE; i++) {
        cplx from = s->best;
        for (int d = 0; d < DIRECTIONS; d++) {
            cplx to = from + step * cexp(2 * M_PI * I * d / DIRECTIONS);
            if (!in_cell || (cimag(to) >= h->y_bottom && cimag(to) <= h->y_top &&
                             creal(to) >= h->x0 && creal(to) <= h->x0 + 1))
                try_point(s, to);
        }
        step /= s->best == from ? 2 : 1;
    }
}

fano_status fano_field_find_peak(const fano_field_ref *ref, fano_field_peak *peak,
                                 fano_error *error)
{
    fano_status status = FANO_OK;
    search s = {0};
    fano_field_mesh mesh = {0};
    fano_field_value *values = NULL;
    FANO_TRY(fano_vector_field_init(&s.field, ref, error));
    FANO_TRY(fano_field_evaluate_mesh(ref, &mesh, &values, error));
    s.block = s.field.sampler.view.block;
    FANO_NEED(find_corners(&s) == FANO_OK);
    double period = s.block->head.period;
    bool lit = s.block->light.amplitude != 0;
    try_circles(&s);
    for (size_t i = 0; i < mesh.point_count; i++)
        consider(&s, CMPLX(mesh.points[i][0], mesh.points[i][1]) / period, &values[i]);
    if (lit)
        try_lit_side(&s);
    climb(&s, !lit);
    double x = creal(s.best) - floor(creal(s.best) - s.block->head.x0);
    *peak = (fano_field_peak){s.value, {x * period, cimag(s.best) * period}, s.clearance * period};
done:
    fano_vector_field_clear(&s.field);
    fano_field_mesh_free(&mesh);
    free(values);
    free(s.corners);
    return status;
}
