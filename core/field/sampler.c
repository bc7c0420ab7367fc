/* A field at any points. The coarse triangles are listed by horizontal strip; Newton's method
 * inverts the map of each in turn, and its cells are straight in those coordinates. */
#include "field/sampler.h"

#include <math.h>

#include "base/check.h"
#include "fem/local_field.h"
#include "field/plain_layers.h"
#include "field/thresholds.h"

static size_t strip_of(const fano_sampler *s, double y)
{
    const double *ends = s->view.mesh_ends;
    double at = (y - ends[1]) / (ends[0] - ends[1]) * (double)s->strip_count;
    return (size_t)fmin(fmax(at, 0), (double)s->strip_count - 1);
}

static void bound(const fano_block *block, size_t triangle, double box[4])
{
    enum { STEPS = 6 };
    box[0] = box[2] = INFINITY;
    box[1] = box[3] = -INFINITY;
    for (int i = 0; i < 3 * STEPS; i++) {
        double t = (double)(i % STEPS) / STEPS;
        const double at[3][2] = {{t, 0}, {1 - t, t}, {0, 1 - t}};
        double position[2];
        double jacobian[2][2];
        fano_block_map(block, triangle, at[i / STEPS], position, jacobian);
        for (size_t axis = 0; axis < 2; axis++) {
            box[2 * axis] = fmin(box[2 * axis], position[axis]);
            box[2 * axis + 1] = fmax(box[2 * axis + 1], position[axis]);
        }
    }
    double slack = 0.02 * fmax(box[1] - box[0], box[3] - box[2]);
    for (int i = 0; i < 4; i++)
        box[i] += i % 2 ? slack : -slack;
}

static bool index_triangles(fano_sampler *s)
{
    const fano_block *block = s->view.block;
    size_t count = block->head.triangles;
    size_t strips = 4 * (size_t)sqrt((double)count);
    if (!FANO_NEW(s->boxes, count) || !FANO_NEW(s->first_cells, count + 1) ||
        !FANO_NEW(s->strips, strips) || !FANO_NEW(s->strip_lengths, strips))
        return false;
    s->strip_count = strips;
    for (size_t c = 0; c < block->head.cells; c++)
        s->first_cells[block->cells[c].triangle + 1]++;
    for (size_t t = 0; t < count; t++) {
        s->first_cells[t + 1] += s->first_cells[t];
        bound(block, t, s->boxes[t]);
        for (size_t i = strip_of(s, s->boxes[t][2]); i <= strip_of(s, s->boxes[t][3]); i++) {
            if (!FANO_APPEND(s->strips[i], s->strip_lengths[i]))
                return false;
            s->strips[i][s->strip_lengths[i] - 1] = t;
        }
    }
    return true;
}

/* How far outside the reference triangle; negative inside. */
static double excess(const double at[2])
{
    return fmax(fmax(-at[0], -at[1]), at[0] + at[1] - 1);
}

static bool invert(const fano_block *block, size_t triangle, const double point[2], double at[2])
{
    at[0] = at[1] = 1 / 3.0;
    for (int step = 0; step < 30; step++) {
        double p[2];
        double j[2][2];
        fano_block_map(block, triangle, at, p, j);
        double determinant = j[0][0] * j[1][1] - j[0][1] * j[1][0];
        double x = ((point[0] - p[0]) * j[1][1] - (point[1] - p[1]) * j[0][1]) / determinant;
        double y = ((point[1] - p[1]) * j[0][0] - (point[0] - p[0]) * j[1][0]) / determinant;
        double scale = fmin(1, 0.7 / hypot(x, y));
        at[0] += scale * x;
        at[1] += scale * y;
        if (!(excess(at) < FAR_OUTSIDE))
            return false;
        if (hypot(x, y) < NEWTON_STEP)
            return excess(at) < ON_TRIANGLE;
    }
    return false;
}

/* The triangle that holds a point, and the point in its coordinates. A one-sided sampler
 * takes the triangle that the nudge leads into. */
static bool find_triangle(const fano_sampler *s, const double point[2], size_t *triangle,
                          double outer[2])
{
    size_t strip = strip_of(s, point[1]);
    double least = INFINITY, enough = s->one_sided ? 0 : INFINITY;
    for (size_t i = 0; i < s->strip_lengths[strip] && least >= enough; i++) {
        size_t t = s->strips[strip][i];
        const double *box = s->boxes[t];
        double at[2];
        if (point[0] < box[0] || point[0] > box[1] || point[1] < box[2] || point[1] > box[3] ||
            !invert(s->view.block, t, point, at) || excess(at) >= least)
            continue;
        least = excess(at);
        *triangle = t;
        outer[0] = at[0];
        outer[1] = at[1];
    }
    return isfinite(least);
}

/* From the finite element itself. False in a complex-scaled layer. */
static bool in_element(const fano_sampler *s, size_t triangle, const double outer[2], double x,
                       fano_field_jet *jet)
{
    for (size_t e = 0; e < s->space->element_count; e++) {
        const fano_element *element = &s->space->elements[e];
        const fano_fine_cell *cell = element->cell;
        if ((size_t)cell->base != triangle || !fano_cell_is_real(cell))
            continue;
        double vertices[3][2], at[2];
        for (int i = 0; i < 6; i++)
            vertices[i / 2][i % 2] = creal(cell->at[i / 2][i % 2]);
        if (!fano_locate_in_triangle(vertices[0], vertices[1], vertices[2], outer, ON_CELL, at))
            continue;
        fano_local_field local;
        cplx w[3];
        double r = at[0] + at[1];
        fano_local_field_init(&local, s->space, element, s->solution);
        bool on_corner = element->radial && r < ON_CORNER;
        fano_local_field_at(&local, on_corner ? ON_CORNER : r, r != 0 ? at[1] / r : 0, w);
        *jet = fano_field_jet_of(&s->view, w, x, s->view.block->triangles[triangle].material);
        return true;
    }
    return false;
}

/* From the cells that were stored for it. */
static fano_field_jet in_cells(const fano_sampler *s, size_t triangle, const double outer[2],
                               double shift)
{
    for (size_t c = s->first_cells[triangle]; c < s->first_cells[triangle + 1]; c++) {
        const fano_block_cell *cell = &s->view.block->cells[c];
        double at[2];
        if (fano_locate_in_triangle(cell->at[0], cell->at[1], cell->at[2], outer, ON_CELL, at))
            return fano_field_view_jet(&s->view, cell, at, shift);
    }
    return (fano_field_jet){.material = -1};
}

static fano_field_jet in_mesh(const fano_sampler *s, double x, double y)
{
    const fano_block *block = s->view.block;
    double nudge = s->one_sided ? NUDGE : 0;
    double shift = floor(x + nudge / 2 - block->head.x0);
    double outer[2];
    size_t t = 0;
    fano_field_jet jet = {.material = -1};
    if (!find_triangle(s, (double[]){x + nudge / 2 - shift, y + nudge}, &t, outer))
        return jet;
    if (!s->space || !in_element(s, t, outer, x, &jet))
        jet = in_cells(s, t, outer, shift);
    const double *corner = block->triangles[t].vertices[0];
    if (s->one_sided && block->triangles[t].singular &&
        (outer[0] + outer[1] < ON_CORNER || hypot(x - shift - corner[0], y - corner[1]) < NUDGE))
        jet.gradient[0] = jet.gradient[1] = CMPLX(NAN, NAN);
    return jet;
}

static void add_wave(fano_field_jet *jet, cplx value, cplx along_x, cplx along_y)
{
    jet->u += value;
    jet->gradient[0] += I * along_x * value;
    jet->gradient[1] += I * along_y * value;
}

/* The Rayleigh expansion, and the incident wave. */
static fano_field_jet in_half_space(const fano_field_view *view, size_t side, double x, double y)
{
    const fano_block_head *h = &view->block->head;
    const fano_block_light *light = &view->block->light;
    double away = side ? h->y_bottom - y : y - h->y_top, outward = side ? -1 : 1;
    fano_field_jet jet = {.material = h->outside[side]};
    for (int n = -h->orders; n <= h->orders && jet.material >= 0; n++) {
        size_t row = side * (2 * (size_t)h->orders + 1) + (size_t)(n + h->orders);
        cplx kappa = view->kappa + 2 * M_PI * n, zeta = view->zetas[row];
        if (cimag(zeta) * away < DECAYED)
            add_wave(&jet, view->amplitudes[row] * cexp(I * (kappa * x + zeta * away)), kappa,
                     outward * zeta);
        zeta += light->excess;
        if (light->amplitude != 0 && row == light->row)
            add_wave(&jet, view->incident * cexp(I * (kappa * x - zeta * away)), kappa,
                     -outward * zeta);
    }
    return jet;
}

fano_field_jet fano_sampler_at(const fano_sampler *sampler, double x, double y)
{
    const fano_block_head *h = &sampler->view.block->head;
    const double *ends = sampler->view.mesh_ends;
    double nudged = y + (sampler->one_sided ? NUDGE : 0);
    if (!isfinite(x + y) || (nudged >= ends[1] && y <= ends[0]))
        return in_mesh(sampler, x, y);
    if (y + NUDGE >= h->y_bottom && y + NUDGE <= h->y_top &&
        (y < ends[1] ? ends[1] > h->y_bottom : ends[0] < h->y_top))
        return fano_plain_jet(&sampler->view, x, y);
    return in_half_space(&sampler->view, y < h->y_bottom, x, y);
}

fano_status fano_sampler_init(fano_sampler *sampler, const fano_fields *fields, size_t field,
                              fano_error *error)
{
    fano_status status = FANO_OK;
    *sampler = (fano_sampler){0};
    FANO_TRY(fano_field_view_init(&sampler->view, fields, field, error));
    FANO_NEED(fano_field_view_mesh(&sampler->view, NULL, NULL, &sampler->scale) == FANO_OK &&
              index_triangles(sampler));
done:
    return status;
}

void fano_sampler_clear(fano_sampler *sampler)
{
    for (size_t i = 0; i < sampler->strip_count; i++)
        free(sampler->strips[i]);
    free(sampler->strips);
    free(sampler->strip_lengths);
    free(sampler->first_cells);
    free(sampler->boxes);
    fano_field_view_clear(&sampler->view);
    *sampler = (fano_sampler){0};
}

fano_status fano_field_sample(const fano_fields *fields, size_t field, double complex phase,
                              const double (*points)[2], size_t count, double complex *values,
                              int *materials, fano_error *error)
{
    fano_sampler s;
    fano_status status = fano_sampler_init(&s, fields, field, error);
    for (size_t i = 0; status == FANO_OK && i < count; i++) {
        double period = s.view.block->head.period;
        fano_field_jet jet = fano_sampler_at(&s, points[i][0] / period, points[i][1] / period);
        values[i] = phase * s.scale * jet.u;
        if (materials)
            materials[i] = jet.material;
    }
    fano_sampler_clear(&s);
    return status;
}
