#include "post/samples.h"

#include "base/memory.h"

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
    for (size_t i = 0; i < samples->count; i++) {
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

fano_status fano_samples_init(fano_samples *samples, const fano_level *level,
                              const fano_eigenbasis *eigenbasis)
{
    const fano_grating *g = level->grating;
    const fano_space *space = &level->space;
    size_t count = 3 * g->mesh->triangle_count;
    *samples = (fano_samples){
        .grating = g,
        .count = count,
        .bottom = g->mesh->y_bottom + (g->mesh->open_below ? g->padding[1] : 0),
        .top = g->mesh->y_top - g->padding[0],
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
    return FANO_OK;
}

void fano_samples_clear(fano_samples *samples)
{
    free(samples->points);
    free(samples->values);
    free(samples->field);
    *samples = (fano_samples){0};
}

void fano_samples_read(fano_samples *samples, const fano_pair *pair)
{
    fano_gemm('N', 'N', samples->count, 1, samples->rank, 1, samples->values, samples->count,
              pair->vector, samples->rank, 0, samples->field, samples->count);
}
