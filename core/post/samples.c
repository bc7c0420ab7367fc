#include "post/samples.h"

#include <math.h>

#include "base/check.h"

static const double RULE[3][2] = {{1 / 6.0, 1 / 6.0}, {2 / 3.0, 1 / 6.0}, {1 / 6.0, 2 / 3.0}};

/* Evaluate the eigenvector basis at the points of its coarse triangle that lie in one element. */
static void read_element(fano_samples *samples, const fano_space *space,
                         const fano_element *element, const fano_eigenbasis *eigenbasis)
{
    const fano_fine_cell *cell = element->cell;
    double a[3][2];
    for (int i = 0; i < 6; i++)
        a[i / 2][i % 2] = creal(cell->at[i / 2][i % 2]);
    for (size_t q = 0; q < 3; q++) {
        double at[2];
        if (!fano_locate_in_triangle(a[0], a[1], a[2], RULE[q], 1e-9, at))
            continue;
        cplx shapes[FANO_MAX_CORNER_FUNCTIONS];
        fano_element_evaluate(element, at[0], at[1], shapes);
        for (size_t j = 0; j < eigenbasis->rank; j++) {
            cplx local[FANO_MAX_CORNER_FUNCTIONS];
            cplx sum = 0;
            fano_element_gather(space, element, eigenbasis->vectors + j * eigenbasis->size, local);
            for (size_t i = 0; i < element->count; i++)
                sum += shapes[i] * local[i];
            samples->values[j * samples->count + 3 * (size_t)cell->base + q] = sum;
        }
    }
}

static void place_points(fano_samples *samples)
{
    const fano_mesh *mesh = samples->grating->mesh;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        const fano_mesh_triangle *triangle = &mesh->triangles[i / 3];
        cplx at[2];
        cplx j[2][2];
        fano_mesh_map(mesh, triangle, RULE[i % 3][0], RULE[i % 3][1], at, j);
        double y = creal(at[1]);
        samples->points[i] =
            (fano_sample_point){creal(at[0]), y, cabs(j[0][0] * j[1][1] - j[0][1] * j[1][0]) / 6,
                                triangle->material, y > samples->bottom && y < samples->top};
    }
}

/* The grid has two rows in each piece of the chain of order 0. Its columns tell the orders that can
 * be strong from each other, and from a fingerprint's harmonics. */
static size_t row_count(const fano_grating *g, size_t side)
{
    return g->chains[side].pieces ? 2 * g->chains[side].starts[1] : 0;
}

static size_t column_count(const fano_grating *g)
{
    return (size_t)g->guided_orders + (size_t)(g->guided_orders > 4 ? g->guided_orders + 1 : 5);
}

static void read_row(fano_samples *samples, const fano_chains *chains, size_t first)
{
    size_t columns = column_count(samples->grating);
    const fano_sample_point *points = samples->points + first;
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++) {
        const fano_chain_element *e = fano_chain_locate(c->elements, c->count, points->y);
        if (!e)
            continue;
        cplx start = cexp(2 * M_PI * I * e->n * points->x);
        cplx step = cexp(2 * M_PI * I * e->n / (double)columns);
        for (size_t j = 0; j < samples->rank; j++) {
            cplx wave = start * fano_chain_value(e, samples->chains + j * chains->coefficients,
                                                 points->y, NULL);
            for (size_t i = 0; i < columns; i++, wave *= step)
                samples->values[j * samples->count + first + i] += wave;
        }
    }
}

static fano_status read_chains(fano_samples *samples, const fano_level *level,
                               const fano_eigenbasis *eigenbasis)
{
    fano_status status = FANO_OK;
    const fano_grating *g = samples->grating;
    size_t columns = column_count(g), first = 3 * g->mesh->triangle_count;
    FANO_HAVE(samples->chains = fano_eigenbasis_chains(eigenbasis, level));
    for (size_t side = 0; side < 2; side++)
        for (size_t row = 0; row < row_count(g, side); row++, first += columns) {
            const fano_chain_piece *piece = &g->chains[side].pieces[row / 2];
            double length = piece->y[1] - piece->y[0];
            double y = piece->y[0] + length * (0.5 + (row % 2 ? 1 : -1) / sqrt(12));
            for (size_t i = 0; i < columns; i++)
                samples->points[first + i] =
                    (fano_sample_point){g->mesh->x0 + ((double)i + 0.5) / (double)columns, y,
                                        fabs(length) / (2 * (double)columns), piece->material,
                                        y > samples->bottom && y < samples->top};
            read_row(samples, &level->chains, first);
        }
done:
    return status;
}

fano_status fano_samples_init(fano_samples *samples, const fano_level *level,
                              const fano_eigenbasis *eigenbasis)
{
    const fano_grating *g = level->grating;
    const fano_space *space = &level->space;
    size_t count =
        3 * g->mesh->triangle_count + (row_count(g, 0) + row_count(g, 1)) * column_count(g);
    *samples = (fano_samples){
        .grating = g,
        .count = count,
        .bottom = g->sides == 2 ? fano_outermost_interface(g, 1) : g->ends[1],
        .top = fano_outermost_interface(g, 0),
        .rank = eigenbasis->rank,
        .values = fano_matrix(count, eigenbasis->rank),
        .field = fano_matrix(count, 1),
    };
    if (!samples->values || !samples->field || !FANO_NEW(samples->points, count))
        return FANO_NO_MEMORY;
    place_points(samples);
    for (size_t e = 0; e < space->element_count; e++)
        if (space->elements[e].cell->depth < FANO_REAL_LAYERS)
            read_element(samples, space, &space->elements[e], eigenbasis);
    return read_chains(samples, level, eigenbasis);
}

void fano_samples_clear(fano_samples *samples)
{
    free(samples->points);
    free(samples->values);
    free(samples->chains);
    free(samples->field);
    *samples = (fano_samples){0};
}

void fano_samples_read(fano_samples *samples, const fano_pair *pair)
{
    fano_gemm('N', 'N', samples->count, 1, samples->rank, 1, samples->values, samples->count,
              pair->vector, samples->rank, 0, samples->field, samples->count);
}
