#include "field/corner_cells.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/memory.h"
#include "field/thresholds.h"
#include "linalg/dense.h"

/* Each layer is two cells. The one cell inside the last layer is number 2 of its depth. */
enum { PARTS = 3 };
enum { RING_POINTS = 6 };

typedef struct sampler {
    const fano_field_source *source;
    double *largest; /* by vector: at the nodes outside the corner elements' tips */
    cplx *local;     /* one element's functions x rank */
    cplx *values;    /* points x rank */
    cplx *shapes;
    /* By depth and part, what takes an element's coefficients to a cell's; and for which
     * elements. */
    cplx *maps[CORNER_LAYERS + 1][PARTS];
    const fano_element *mapped;
} sampler;

static void gather(sampler *s, const fano_element *element)
{
    const fano_space *space = s->source->space;
    for (size_t j = 0; j < s->source->rank; j++)
        fano_element_gather(space, element, s->source->vectors + j * s->source->chains->size,
                            s->local + j * element->count);
}

static double radius_at(int depth)
{
    return pow(creal(fano_layer_ratio(0)), depth);
}

/* On the ring at a depth, against the largest values: the size of the gathered fields, and how far
 * they are from a linear function inside it. */
static void measure_ring(const sampler *s, const fano_element *element, int depth, double *size,
                         double *bend)
{
    static const double points[RING_POINTS][2] = {{0, 0},   {1, 0},   {0, 1},
                                                  {0.3, 0}, {0, 0.3}, {0.5, 0.5}};
    size_t n = element->count, rank = s->source->rank;
    double r = radius_at(depth);
    for (size_t q = 0; q < RING_POINTS; q++)
        fano_element_evaluate(element, r * points[q][0], r * points[q][1], s->shapes + q * n);
    fano_gemm('T', 'N', RING_POINTS, rank, n, 1, s->shapes, n, s->local, n, 0, s->values,
              RING_POINTS);
    *size = *bend = 0;
    for (size_t j = 0; j < rank; j++) {
        const cplx *u = s->values + j * RING_POINTS;
        *size = fmax(*size, fmax(cabs(u[1]), cabs(u[2])) / s->largest[j]);
        for (size_t q = 3; q < RING_POINTS; q++) {
            cplx linear = u[0] + points[q][0] * (u[1] - u[0]) + points[q][1] * (u[2] - u[0]);
            *bend = fmax(*bend, cabs(u[q] - linear) / s->largest[j]);
        }
    }
}

static int layers_of(const sampler *s, const fano_element *element)
{
    for (int depth = 1; depth <= CORNER_LAYERS; depth++) {
        double size, bend;
        measure_ring(s, element, depth, &size, &bend);
        if (size > CORNER_GROWTH && depth > 1)
            return depth - 1;
        if (bend < CORNER_BEND)
            return depth;
    }
    return CORNER_LAYERS;
}

/* A cell in the element's own reference triangle. */
static fano_block_cell part_of(const fano_element *element, int depth, int part)
{
    double a = radius_at(depth), b = radius_at(depth + 1);
    const double at[PARTS][3][2] = {
        {{b, 0}, {a, 0}, {0, a}}, {{b, 0}, {0, a}, {0, b}}, {{0, 0}, {a, 0}, {0, a}}};
    int order = element->cell->order - depth;
    fano_block_cell cell = {.triangle = (uint32_t)element->cell->base,
                            .order = order > 3 ? order : 3};
    if (part == PARTS - 1)
        cell.order = 1;
    memcpy(cell.at, at[part], sizeof cell.at);
    return cell;
}

/* Interpolate at the points of Blyth and Pozrikidis (IMA J. Appl. Math. 71, 2006), which on each
 * side are Chebyshev points. */
static fano_status build_map(const sampler *s, const fano_element *element,
                             const fano_block_cell *cell, cplx **map)
{
    fano_status status = FANO_OK;
    int order = cell->order, pivots[FANO_MAX_FUNCTIONS];
    size_t n = fano_shape_count(order), q = 0;
    cplx *vandermonde = fano_matrix(n, n);
    FANO_HAVE(vandermonde && (*map = fano_matrix(n, element->count)));
    for (int i = 0; i <= order; i++)
        for (int j = 0; i + j <= order; j++, q++) {
            double a = cos(M_PI * i / order), b = cos(M_PI * j / order),
                   c = cos(M_PI * (order - i - j) / order);
            double xi = (2 - 2 * a + b + c) / 6, eta = (2 - 2 * b + a + c) / 6, at[2];
            double own[FANO_MAX_FUNCTIONS];
            fano_shape_evaluate(order, xi, eta, own, NULL, NULL);
            for (size_t f = 0; f < n; f++)
                vandermonde[f * n + q] = own[f];

            for (int axis = 0; axis < 2; axis++)
                at[axis] = (1 - xi - eta) * cell->at[0][axis] + xi * cell->at[1][axis] +
                           eta * cell->at[2][axis];
            fano_element_evaluate(element, at[0], at[1], s->shapes);
            for (size_t f = 0; f < element->count; f++)
                (*map)[f * n + q] = s->shapes[f];
        }
    FANO_TRY(fano_lu(n, vandermonde, pivots, NULL) ? FANO_OK : FANO_NUMERIC);
    fano_lu_solve(n, vandermonde, pivots, false, *map, element->count);
done:
    free(vandermonde);
    return status;
}

static void forget_maps(sampler *s)
{
    for (int depth = 0; depth <= CORNER_LAYERS; depth++)
        for (int part = 0; part < PARTS; part++) {
            free(s->maps[depth][part]);
            s->maps[depth][part] = NULL;
        }
}

static fano_status add_cell(sampler *s, const fano_element *element, int depth, int part,
                            fano_corner_cells *out)
{
    fano_status status = FANO_OK;
    fano_block_cell own = part_of(element, depth, part);
    size_t n = fano_shape_count(own.order), rank = s->source->rank;
    cplx **map = &s->maps[depth][part];
    if (!*map)
        FANO_TRY(build_map(s, element, &own, map));
    fano_gemm('N', 'N', n, rank, element->count, 1, *map, n, s->local, element->count, 0, s->values,
              n);

    fano_block_cell *cell = FANO_APPEND(out->cells, out->count);
    FANO_HAVE(cell);
    *cell = own;
    cell->first = (uint32_t)out->shapes;
    for (int i = 0; i < 6; i++)
        cell->at[i / 2][i % 2] = creal(own.at[i / 2][0] * element->cell->at[1][i % 2] +
                                       own.at[i / 2][1] * element->cell->at[2][i % 2]);
    for (size_t f = 0; f < n; f++) {
        float complex *row = fano_append(&out->coefficients, &out->shapes, rank * sizeof *row);
        FANO_HAVE(row);
        for (size_t j = 0; j < rank; j++)
            row[j] = (float complex)s->values[j * n + f];
    }
done:
    return status;
}

static fano_status add_element(sampler *s, const fano_element *element, fano_corner_cells *out)
{
    fano_status status = FANO_OK;
    if (s->mapped &&
        (s->mapped->radial != element->radial || s->mapped->cell->order != element->cell->order))
        forget_maps(s);
    s->mapped = element;
    gather(s, element);
    int layers = layers_of(s, element);
    for (int i = 0; i < 2 * layers; i++)
        FANO_TRY(add_cell(s, element, i / 2, i % 2, out));
    FANO_TRY(add_cell(s, element, layers, PARTS - 1, out));
done:
    return status;
}

static void find_largest(sampler *s)
{
    const fano_space *space = s->source->space;
    for (size_t j = 0; j < s->source->rank; j++) {
        const cplx *x = s->source->vectors + j * s->source->chains->size;
        double most = 1e-300;
        for (const fano_element *e = space->elements; e < space->elements + space->element_count;
             e++)
            for (size_t v = e->radial != NULL; v < 3; v++)
                if (space->signs[e->first + v])
                    most = fmax(most, fano_abs2(x[space->unknowns[e->first + v]]));
        s->largest[j] = sqrt(most);
    }
}

fano_status fano_corner_cells_of(const fano_field_source *source, fano_corner_cells *out)
{
    fano_status status = FANO_OK;
    const fano_space *space = source->space;
    sampler s = {source, .local = fano_matrix(space->widest, source->rank),
                 .values = fano_matrix(FANO_MAX_FUNCTIONS, source->rank),
                 .shapes = fano_matrix(space->widest, RING_POINTS)};
    *out = (fano_corner_cells){0};
    FANO_HAVE(s.local && s.values && s.shapes && FANO_NEW(s.largest, source->rank));
    find_largest(&s);
    for (size_t e = 0; e < space->element_count; e++)
        if (space->elements[e].radial)
            FANO_TRY(add_element(&s, &space->elements[e], out));
done:
    forget_maps(&s);
    free(s.largest);
    free(s.local);
    free(s.values);
    free(s.shapes);
    return status;
}
