/* The mesh is not symmetric, so each image is looked up in it. A point is left out if it or an
 * image is beyond the cell, or so near a corner that the field there is not physical. */
#include "post/images.h"

#include <string.h>

#include "base/check.h"
#include "geometry/bbox.h"
#include "post/thresholds.h"

typedef struct place {
    const fano_element *element; /* NULL in the plain layers, where `at` is x and y */
    double at[2];
} place;

typedef struct finder {
    const fano_space *space;
    const fano_mesh *mesh;
    fano_bbox_tree tree;
    size_t *first;      /* by coarse triangle: 1 + one of its elements, or 0 */
    size_t *next;       /* by element: likewise, the next of that triangle */
    const double *ends; /* of the cell */
    const fano_chains *chains;
    cplx *coefficients; /* in those, of each vector of the basis */
} finder;

/* The position, and in `jacobian` its derivatives by the two reference coordinates. */
static fano_vec2 map(const fano_mesh *mesh, size_t triangle, const double at[2],
                     fano_vec2 jacobian[2])
{
    cplx x[2], j[2][2];
    fano_mesh_map(mesh, &mesh->triangles[triangle], at[0], at[1], x, j);
    for (int i = 0; i < 2; i++)
        jacobian[i] = fano_xy(creal(j[0][i]), creal(j[1][i]));
    return fano_xy(creal(x[0]), creal(x[1]));
}

/* Around the vertices and the middles of the sides. To miss a sliver only loses a point. */
static fano_bbox triangle_box(const void *mesh, size_t triangle)
{
    static const double at[6][2] = {{0, 0}, {1, 0}, {0, 1}, {0.5, 0}, {0.5, 0.5}, {0, 0.5}};
    fano_vec2 jacobian[2];
    fano_bbox box = fano_bbox_around(map(mesh, triangle, at[0], jacobian), 0);
    for (int i = 1; i < 6; i++)
        box = fano_bbox_union(box, fano_bbox_around(map(mesh, triangle, at[i], jacobian), 0));
    return box;
}

static bool find_in_triangle(const finder *f, size_t triangle, const double at[2], place *found)
{
    for (size_t e = f->first[triangle]; e; e = f->next[e - 1]) {
        double a[3][2];
        found->element = &f->space->elements[e - 1];
        for (int i = 0; i < 6; i++)
            a[i / 2][i % 2] = creal(found->element->cell->at[i / 2][i % 2]);
        if (fano_locate_in_triangle(a[0], a[1], a[2], at, IMAGE_STEP, found->at))
            return true;
    }
    return false;
}

static bool find(const finder *f, fano_vec2 point, place *found)
{
    fano_bbox_search search;
    point -= floor(creal(point) - f->mesh->x0);
    if (cimag(point) > f->mesh->y_top || cimag(point) < f->mesh->y_bottom) {
        *found = (place){NULL, {creal(point), cimag(point)}};
        return cimag(point) < f->ends[0] && cimag(point) > f->ends[1];
    }
    fano_bbox_search_start(&search, &f->tree, fano_bbox_around(point, 0));
    for (int t; (t = fano_bbox_search_next(&search)) >= 0;) {
        double at[2] = {1 / 3.0, 1 / 3.0}, step = INFINITY;
        for (int i = 0; i < IMAGE_ITERATIONS && step > IMAGE_STEP; i++) {
            fano_vec2 j[2], miss = point - map(f->mesh, (size_t)t, at, j);
            fano_vec2 move =
                fano_xy(fano_cross(miss, j[1]), fano_cross(j[0], miss)) / fano_cross(j[0], j[1]);
            at[0] += creal(move);
            at[1] += cimag(move);
            step = fano_length(move);
        }
        if (step <= IMAGE_STEP && find_in_triangle(f, (size_t)t, at, found))
            return true;
    }
    return false;
}

static void read_chains(const fano_images *images, const finder *f, const place *p, double weight,
                        cplx *values)
{
    const fano_chains *chains = f->chains;
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++) {
        const fano_chain_element *e = fano_chain_locate(c->elements, c->count, p->at[1]);
        cplx wave = e ? weight * cexp(2 * M_PI * I * e->n * p->at[0]) : 0;
        for (size_t j = 0; e && j < images->rank; j++)
            values[j * images->rows + images->count] +=
                wave *
                fano_chain_value(e, f->coefficients + j * chains->coefficients, p->at[1], NULL);
    }
}

static void read_place(const fano_images *images, const finder *f,
                       const fano_eigenbasis *eigenbasis, const place *p, double weight,
                       cplx *values)
{
    if (!p->element) {
        read_chains(images, f, p, weight, values);
        return;
    }
    cplx shapes[FANO_MAX_CORNER_FUNCTIONS], local[FANO_MAX_CORNER_FUNCTIONS];
    fano_element_evaluate(p->element, p->at[0], p->at[1], shapes);
    for (size_t j = 0; j < images->rank; j++) {
        cplx sum = 0;
        fano_element_gather(f->space, p->element, eigenbasis->vectors + j * eigenbasis->size,
                            local);
        for (size_t i = 0; i < p->element->count; i++)
            sum += shapes[i] * local[i];
        values[j * images->rows + images->count] = weight * sum;
    }
}

static void add_point(fano_images *images, const finder *f, const fano_eigenbasis *eigenbasis,
                      const double mirrors[2], fano_vec2 point, const place *own, double weight)
{
    const fano_vec2 moves[2] = {2 * (mirrors[0] - creal(point)),
                                2 * I * (mirrors[1] - cimag(point))};
    place image[2] = {0};
    for (int axis = 0; axis < 2; axis++)
        if (!isnan(mirrors[axis]) && !find(f, point + moves[axis], &image[axis]))
            return;
    read_place(images, f, eigenbasis, own, weight, images->values);
    for (int axis = 0; axis < 2; axis++)
        if (!isnan(mirrors[axis]))
            read_place(images, f, eigenbasis, &image[axis], weight, images->mirrored[axis]);
    images->shifts[images->count++] = creal(moves[0]);
}

/* In the unit square, by irrational steps, so that no nodal line holds many points. */
static fano_vec2 scattered(size_t index)
{
    return fano_xy(fmod(0.3 + 0.7548776662 * (double)index, 1),
                   fmod(0.2 + 0.5698402910 * (double)index, 1));
}

static void add_triangles(fano_images *images, const finder *f, const fano_eigenbasis *eigenbasis,
                          const double mirrors[2], size_t each)
{
    for (size_t index = 0; index < each * f->mesh->triangle_count; index++) {
        double at[2] = {creal(scattered(index)), cimag(scattered(index))};
        bool beyond = at[0] + at[1] > 1;
        for (int i = 0; i < 2; i++)
            at[i] = IMAGE_INSET + (1 - 3 * IMAGE_INSET) * (beyond ? 1 - at[i] : at[i]);
        fano_vec2 jacobian[2], point = map(f->mesh, index / each, at, jacobian);
        double area = fabs(fano_cross(jacobian[0], jacobian[1])) / (2 * (double)each);
        place own;
        if (find_in_triangle(f, index / each, at, &own))
            add_point(images, f, eigenbasis, mirrors, point, &own, sqrt(area));
    }
}

/* The pieces of the chain of order 0. */
static size_t band_count(const fano_chain_plan *plan)
{
    return plan->pieces ? plan->starts[1] : 0;
}

static void add_bands(fano_images *images, const finder *f, const fano_eigenbasis *eigenbasis,
                      const double mirrors[2], const fano_chain_plan *plan, size_t each)
{
    for (size_t index = 0; index < each * band_count(plan); index++) {
        const double *y = plan->pieces[index / each].y;
        place own = {NULL,
                     {creal(scattered(index)), y[0] + cimag(scattered(index)) * (y[1] - y[0])}};
        add_point(images, f, eigenbasis, mirrors, fano_xy(own.at[0], own.at[1]), &own,
                  sqrt(fabs(y[1] - y[0]) / (double)each));
    }
}

/* Take each two columns, Hz and Ez, as one with twice the points. Ez is a part of a vector and Hz
 * of a pseudovector, so their images have opposite signs. */
static void join_components(fano_images *images)
{
    size_t count = images->count;
    cplx *const matrices[] = {images->values, images->mirrored[0], images->mirrored[1]};
    for (size_t m = 0; m < 3; m++)
        for (size_t j = 1; matrices[m] && j < images->rank; j += 2)
            for (size_t i = 0; i < count; i++)
                matrices[m][(j - 1) * images->rows + count + i] =
                    (m ? -1 : 1) * matrices[m][j * images->rows + i];
    memcpy(images->shifts + count, images->shifts, count * sizeof *images->shifts);
    images->count *= 2;
    images->rows *= 2;
    images->rank /= 2;
}

fano_status fano_images_init(fano_images *images, const fano_level *level,
                             const fano_eigenbasis *eigenbasis, const double mirrors[2])
{
    fano_status status = FANO_OK;
    const fano_space *space = &level->space;
    const fano_grating *g = level->grating;
    finder f = {space, g->mesh, .ends = g->ends, .chains = &level->chains};
    size_t triangles = f.mesh->triangle_count;
    size_t per_triangle = 1 + LEAST_IMAGES / triangles, per_band = 2 * (size_t)g->guided_orders + 4;
    size_t rows =
        per_triangle * triangles + per_band * (band_count(g->chains) + band_count(g->chains + 1));
    *images = (fano_images){.rows = rows, .rank = eigenbasis->rank};
    FANO_HAVE((images->values = fano_matrix(rows, images->rank)) &&
              FANO_NEW(images->shifts, FANO_COMPONENTS * rows) && FANO_NEW(f.first, triangles) &&
              FANO_NEW(f.next, space->element_count) &&
              fano_bbox_tree_build(&f.tree, f.mesh, triangles, triangle_box));
    for (int axis = 0; axis < 2; axis++)
        FANO_HAVE(isnan(mirrors[axis]) ||
                  (images->mirrored[axis] = fano_matrix(rows, images->rank)));
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_fine_cell *cell = space->elements[e].cell;
        if (cell->depth < FANO_REAL_LAYERS) {
            f.next[e] = f.first[cell->base];
            f.first[cell->base] = 1 + e;
        }
    }
    FANO_HAVE(f.coefficients = fano_eigenbasis_chains(eigenbasis, level));
    add_triangles(images, &f, eigenbasis, mirrors, per_triangle);
    for (size_t side = 0; side < 2; side++)
        add_bands(images, &f, eigenbasis, mirrors, &g->chains[side], per_band);
    if (g->conical)
        join_components(images);
done:
    free(f.coefficients);
    fano_bbox_tree_free(&f.tree);
    free(f.first);
    free(f.next);
    return status;
}

void fano_images_clear(fano_images *images)
{
    free(images->values);
    free(images->mirrored[0]);
    free(images->mirrored[1]);
    free(images->shifts);
    *images = (fano_images){0};
}
