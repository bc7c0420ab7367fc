/* A field on small straight triangles, and the outline of its structure. */
#include "field/view.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "fem/local_field.h"
#include "field/plain_layers.h"
#include "field/thresholds.h"
#include "linalg/dense.h"

enum { ARC_SEGMENTS = 16 };

static void combine(fano_field_view *view, const cplx *coordinates)
{
    const fano_block_head *head = &view->block->head;
    memset(view->coefficients, 0, head->rows * sizeof(cplx));
    for (size_t j = 0; j < head->rank; j++)
        for (size_t i = 0; i < head->rows && coordinates[j] != 0; i++)
            view->coefficients[i] += coordinates[j] * view->block->vectors[j * head->rows + i];
}

void fano_field_view_take_partner(fano_field_view *view)
{
    combine(view, view->partner + FANO_PARTNER_HEAD);
    view->amplitudes = view->partner + FANO_PARTNER_HEAD + view->block->head.rank;
    view->incident = view->partner[FANO_PARTNER_INCIDENT];
}

fano_status fano_field_view_init(fano_field_view *view, const fano_fields *fields, size_t field,
                                 fano_error *error)
{
    fano_status status = FANO_OK;
    const cplx *record = NULL;
    *view = (fano_field_view){0};
    FANO_TRY(fano_fields_find(fields, field, &view->block, &record, error));
    const fano_block_head *head = &view->block->head;
    view->kappa = record[0];
    view->amplitudes = record + 1 + head->rank;
    view->zetas = view->amplitudes + fano_block_order_count(head);
    FANO_NEED(FANO_NEW(view->coefficients, head->rows));
    combine(view, record + 1);
    view->incident = view->block->light.amplitude;
    view->partner = fano_block_partner(view->block, record);
    FANO_NEED(fano_view_find_chains(view) == FANO_OK);
done:
    return status;
}

void fano_field_view_clear(fano_field_view *view)
{
    free(view->coefficients);
    free(view->chains);
    *view = (fano_field_view){0};
}

double fano_field_view_size(const fano_field_view *view)
{
    const fano_block *block = view->block;
    double largest = 1e-300;
    for (size_t i = 0; i < 3 * (size_t)block->head.cells; i++) {
        int32_t shape = block->shapes[block->cells[i / 3].first + i % 3];
        largest = fmax(largest, shape ? cabs(view->coefficients[abs(shape) - 1]) : 0);
    }
    for (size_t i = 0; i < block->chains.elements; i++)
        largest = fmax(largest, cabs(view->chain_coefficients[block->chain_elements[i].first]));
    return largest;
}

fano_field_jet fano_field_jet_of(const fano_field_view *view, const cplx w[3], double x,
                                 int material)
{
    cplx bloch = cexp(I * view->kappa * x);
    return (fano_field_jet){
        bloch * w[0], {bloch * (w[1] + I * view->kappa * w[0]), bloch * w[2]}, material};
}

/* The map of a cell, as fano_mesh_map. */
static void place(const fano_block *block, const fano_block_cell *cell, const double at[2],
                  double position[2], double jacobian[2][2])
{
    double outer[2];
    double j[2][2];
    for (int i = 0; i < 2; i++)
        outer[i] =
            (1 - at[0] - at[1]) * cell->at[0][i] + at[0] * cell->at[1][i] + at[1] * cell->at[2][i];
    fano_block_map(block, cell->triangle, outer, position, j);
    for (int i = 0; i < 2; i++)
        for (int v = 0; v < 2; v++)
            jacobian[i][v] = j[i][0] * (cell->at[1 + v][0] - cell->at[0][0]) +
                             j[i][1] * (cell->at[1 + v][1] - cell->at[0][1]);
}

fano_field_jet fano_field_view_jet(const fano_field_view *view, const fano_block_cell *cell,
                                   const double at[2], double shift)
{
    const int32_t *shapes = view->block->shapes + cell->first;
    cplx local[FANO_MAX_FUNCTIONS], w[3];
    double position[2], jacobian[2][2];
    for (size_t i = 0; i < fano_shape_count(cell->order); i++) {
        local[i] = shapes[i] ? view->coefficients[abs(shapes[i]) - 1] : 0;
        local[i] = shapes[i] < 0 ? -local[i] : local[i];
    }
    fano_polynomial_jet(cell->order, local, at[0], at[1], w);
    place(view->block, cell, at, position, jacobian);
    fano_jet_to_plane(jacobian, w);
    return fano_field_jet_of(view, w, position[0] + shift,
                             view->block->triangles[cell->triangle].material);
}

/* Into how many parts each side of a cell is cut. */
static size_t parts_of(const fano_block *block, const fano_block_cell *cell)
{
    double p[3][2], jacobian[2][2];
    double longest = 0;
    for (int v = 0; v < 3; v++)
        place(block, cell, (double[]){v == 1, v == 2}, p[v], jacobian);
    for (int v = 0; v < 3; v++)
        longest = fmax(longest, hypot(p[v][0] - p[(v + 1) % 3][0], p[v][1] - p[(v + 1) % 3][1]));
    const int32_t *curves = block->triangles[cell->triangle].curves;
    bool curved = curves[0] >= 0 || curves[1] >= 0 || curves[2] >= 0;
    double reach = fmax(fmax(cell->at[1][0], cell->at[1][1]), fmax(cell->at[2][0], cell->at[2][1]));
    double parts = fmax(ceil(longest / FINE), reach < 0.01 ? 1 : 4);
    return (size_t)fmin(parts, cell->order + (curved ? 3 : 2) * (cell->order > 1 || curved));
}

static void add_triangles(fano_field_mesh *mesh, size_t parts, int material)
{
    size_t row = mesh->point_count;
    for (size_t j = 0; j < parts; row += parts + 1 - j++)
        for (size_t i = 0; i < 2 * (parts - j) - 1; i++) {
            size_t a = row + i / 2;
            size_t above = a + parts + 1 - j;
            size_t *triangle = mesh->triangles[mesh->triangle_count];
            triangle[0] = i % 2 ? above + 1 : a;
            triangle[1] = i % 2 ? above : a + 1;
            triangle[2] = i % 2 ? a + 1 : above;
            mesh->materials[mesh->triangle_count++] = material;
        }
}

static bool allocate(const fano_field_view *view, fano_field_mesh *mesh, fano_field_jet **jets)
{
    const fano_block *block = view->block;
    size_t points = 0;
    size_t triangles = 0;
    fano_plain_grid_size(view, &points, &triangles);
    for (size_t c = 0; c < block->head.cells; c++) {
        size_t parts = parts_of(block, &block->cells[c]);
        points += (parts + 1) * (parts + 2) / 2;
        triangles += parts * parts;
    }
    return FANO_NEW(mesh->points, points) && FANO_NEW(mesh->values, points) &&
           FANO_NEW(mesh->triangles, triangles) && FANO_NEW(mesh->materials, triangles) &&
           (!jets || FANO_NEW(*jets, points));
}

fano_status fano_field_view_mesh(const fano_field_view *view, fano_field_mesh *mesh,
                                 fano_field_jet **jets, double *scale)
{
    const fano_block *block = view->block;
    bool lit = block->light.amplitude != 0;
    double largest = 1e-300;
    *scale = 1;
    if (lit && !mesh)
        return FANO_OK;
    if (mesh && !allocate(view, mesh, jets))
        return FANO_NO_MEMORY;
    for (const fano_block_cell *cell = block->cells; cell < block->cells + block->head.cells;
         cell++) {
        size_t parts = parts_of(block, cell);
        if (mesh)
            add_triangles(mesh, parts, block->triangles[cell->triangle].material);
        for (size_t j = 0; j <= parts; j++)
            for (size_t i = 0; i + j <= parts; i++) {
                double at[2] = {(double)i / (double)parts, (double)j / (double)parts};
                fano_field_jet jet = fano_field_view_jet(view, cell, at, 0);
                largest = fmax(largest, cabs(jet.u));
                if (!mesh)
                    continue;
                double position[2], jacobian[2][2];
                place(block, cell, at, position, jacobian);
                if (jets)
                    (*jets)[mesh->point_count] = jet;
                mesh->points[mesh->point_count][0] = position[0] * block->head.period;
                mesh->points[mesh->point_count][1] = position[1] * block->head.period;
                mesh->values[mesh->point_count++] = jet.u;
            }
    }
    fano_status status = fano_plain_grid(view, mesh, mesh && jets ? *jets : NULL, &largest);
    *scale = lit ? 1 : 1 / largest;
    return status;
}

fano_status fano_field_to_mesh(const fano_fields *fields, size_t field, double complex phase,
                               fano_field_mesh *mesh, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_field_view view;
    double scale = 1;
    *mesh = (fano_field_mesh){0};
    FANO_TRY(fano_field_view_init(&view, fields, field, error));
    FANO_NEED(fano_field_view_mesh(&view, mesh, NULL, &scale) == FANO_OK);
    fano_scale(mesh->point_count, phase * scale, mesh->values);
done:
    if (status != FANO_OK)
        fano_field_mesh_free(mesh);
    fano_field_view_clear(&view);
    return status;
}

void fano_field_mesh_free(fano_field_mesh *mesh)
{
    if (!mesh)
        return;
    free(mesh->points);
    free(mesh->values);
    free(mesh->triangles);
    free(mesh->materials);
    *mesh = (fano_field_mesh){0};
}

static bool add_edge(const fano_block *block, size_t triangle, int e, fano_outline *outline)
{
    int parts = block->triangles[triangle].curves[e] >= 0 ? ARC_SEGMENTS : 1;
    for (int i = 0; i < parts; i++) {
        double *segment =
            fano_append(&outline->segments, &outline->segment_count, sizeof *outline->segments);
        if (!segment)
            return false;
        for (size_t end = 0; end < 2; end++) {
            double t = (double)(i + (int)end) / parts;
            const double at[3][2] = {{t, 0}, {1 - t, t}, {0, 1 - t}};
            double jacobian[2][2];
            fano_block_map(block, triangle, at[e], segment + 2 * end, jacobian);
        }
        for (int j = 0; j < 4; j++)
            segment[j] *= block->head.period;
    }
    return true;
}

/* How far beyond one line of the cell the field is worth showing, in periods. */
static double reach_beyond(const fano_field_view *view, size_t side, double largest)
{
    const fano_block *block = view->block;
    size_t count = 2 * (size_t)block->head.orders + 1;
    double reach = 0;
    for (size_t row = side * count; row < (side + 1) * count; row++) {
        cplx zeta = view->zetas[row];
        if (cimag(zeta) > fabs(creal(zeta)))
            reach =
                fmax(reach, log(cabs(view->amplitudes[row]) / (TAIL_END * largest)) / cimag(zeta));
        if (block->light.amplitude != 0 && row == block->light.row)
            reach = fmax(reach, fmin(M_PI / cabs(zeta), STANDING_WAVE_REACH));
    }
    return fmin(reach, LONGEST_TAIL);
}

fano_status fano_field_outline(const fano_fields *fields, size_t field, fano_outline *outline,
                               fano_error *error)
{
    fano_status status = FANO_OK;
    fano_field_view view;
    *outline = (fano_outline){0};
    FANO_TRY(fano_field_view_init(&view, fields, field, error));
    const fano_block *block = view.block;
    const fano_block_head *h = &block->head;
    double largest = fano_field_view_size(&view);
    double below = h->outside[1] < 0 ? 0 : reach_beyond(&view, 1, largest);
    *outline = (fano_outline){.x = {h->x0 * h->period, (h->x0 + 1) * h->period},
                              .y = {h->y_bottom * h->period, h->y_top * h->period},
                              .bloch = cexp(I * view.kappa),
                              .view = {(h->y_bottom - below) * h->period,
                                       (h->y_top + reach_beyond(&view, 0, largest)) * h->period}};
    for (size_t t = 0; t < h->triangles; t++)
        for (int e = 0; e < 3; e++)
            if (block->triangles[t].outline >> e & 1)
                FANO_NEED(add_edge(block, t, e, outline));
    FANO_NEED(fano_plain_outline(&view, outline) == FANO_OK);
done:
    if (status != FANO_OK)
        fano_outline_free(outline);
    fano_field_view_clear(&view);
    return status;
}

void fano_outline_free(fano_outline *outline)
{
    if (!outline)
        return;
    free(outline->segments);
    *outline = (fano_outline){0};
}
