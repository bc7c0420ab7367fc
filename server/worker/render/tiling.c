#include "worker/render/tiling.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"

/* Of a half-space's grid: its steps in a period and in a vacuum wavelength, and their limits. */
enum { STEPS_IN_A_PERIOD = 48, STEPS_IN_A_WAVE = 32, MOST_COLUMNS = 400, MOST_ROWS = 200 };

#define RESIZE(array, count) resize((void **)&(array), count, sizeof *(array))

static bool resize(void **array, size_t count, size_t size)
{
    void *larger = fano_realloc(*array, count, size);
    *array = larger ? larger : *array;
    return larger != NULL;
}

static bool make_room(fano_tiling *tiling, size_t points, size_t triangles)
{
    fano_field_mesh *mesh = &tiling->mesh;
    return RESIZE(mesh->points, points) && RESIZE(tiling->values, points) &&
           RESIZE(mesh->triangles, triangles) && RESIZE(mesh->materials, triangles);
}

static fano_status add_grid(const fano_subject *subject, double low, double high,
                            fano_tiling *tiling, fano_error *error)
{
    fano_status status = FANO_OK;
    if (!(low < high))
        return FANO_OK;
    fano_field_mesh *mesh = &tiling->mesh;
    const double *x = subject->outline.x;
    double step =
        fmin((x[1] - x[0]) / STEPS_IN_A_PERIOD, 2 * M_PI / cabs(subject->ref.k) / STEPS_IN_A_WAVE);
    size_t columns = (size_t)fmin(round((x[1] - x[0]) / step), MOST_COLUMNS);
    size_t rows = (size_t)fmin(ceil((high - low) / step), MOST_ROWS);
    size_t first = mesh->point_count, count = (columns + 1) * (rows + 1);
    FANO_NEED(make_room(tiling, first + count, mesh->triangle_count + 2 * columns * rows));
    for (size_t i = 0; i < count; i++) {
        size_t row = i / (columns + 1), column = i % (columns + 1);
        mesh->points[first + i][0] = x[0] + (x[1] - x[0]) * (double)column / (double)columns;
        mesh->points[first + i][1] = low + (high - low) * (double)row / (double)rows;
    }
    FANO_TRY(fano_field_evaluate(&subject->ref, (const double(*)[2])mesh->points + first, count,
                                 tiling->values + first, error));
    int material = tiling->values[first + (low < subject->outline.y[0] ? 0 : count - 1)].material;
    if (material < 0)
        return FANO_OK;
    mesh->point_count += count;
    for (size_t i = 0; i < 2 * columns * rows; i++) {
        size_t corner = first + i / 2 + i / 2 / columns, above = corner + columns + 1;
        size_t *triangle = mesh->triangles[mesh->triangle_count];
        triangle[0] = corner;
        triangle[1] = i % 2 ? above + 1 : corner + 1;
        triangle[2] = i % 2 ? above : above + 1;
        mesh->materials[mesh->triangle_count++] = material;
    }
done:
    return status;
}

/* Copy 0 is both the source and a result, so it comes last. */
static bool repeat(const fano_subject *subject, int periods, fano_tiling *tiling)
{
    fano_field_mesh *mesh = &tiling->mesh;
    size_t points = mesh->point_count, triangles = mesh->triangle_count;
    if (!make_room(tiling, (size_t)periods * points, (size_t)periods * triangles))
        return false;
    mesh->point_count *= (size_t)periods;
    mesh->triangle_count *= (size_t)periods;
    for (size_t copy = (size_t)periods; copy-- > 0;) {
        int shift = (int)copy - fano_periods_to_the_left(periods);
        double complex factor = shift ? cpow(subject->outline.bloch, shift) : 1;
        for (size_t i = 0, to = copy * points; i < points; i++, to++) {
            fano_field_value value = tiling->values[i];
            value.u *= factor;
            for (int axis = 0; axis < 3; axis++) {
                value.e[axis] *= factor;
                value.h[axis] *= factor;
            }
            tiling->values[to] = value;
            mesh->points[to][0] = mesh->points[i][0] + shift * subject->ref.structure->period;
            mesh->points[to][1] = mesh->points[i][1];
        }
        for (size_t i = 0, to = copy * triangles; i < triangles; i++, to++) {
            for (int v = 0; v < 3; v++)
                mesh->triangles[to][v] = mesh->triangles[i][v] + copy * points;
            mesh->materials[to] = mesh->materials[i];
        }
    }
    return true;
}

fano_status fano_tiling_of(const fano_subject *subject, fano_tiling *tiling, fano_error *error)
{
    fano_status status = FANO_OK;
    const double *cell = subject->outline.y;
    const double *y =
        fano_subject_heights(subject, subject->resonance ? FANO_HEIGHT_CELL : FANO_HEIGHT_TAILS);
    FANO_TRY(fano_field_evaluate_mesh(&subject->ref, &tiling->mesh, &tiling->values, error));
    free(tiling->mesh.values);
    tiling->mesh.values = NULL;
    FANO_TRY(add_grid(subject, y[0], cell[0], tiling, error));
    FANO_TRY(add_grid(subject, cell[1], y[1], tiling, error));
    if (subject->framing.periods > 1)
        FANO_NEED(repeat(subject, subject->framing.periods, tiling));
done:
    return status;
}

void fano_tiling_clear(fano_tiling *tiling)
{
    fano_field_mesh_free(&tiling->mesh);
    free(tiling->values);
    tiling->values = NULL;
}
