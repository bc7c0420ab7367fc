/* The mesh is not symmetric, so each image is looked up in it. A point is left out if it or an
 * image is beyond the mesh, or so near a corner that the field there is not physical. */
#include "post/images.h"

#include "base/check.h"
#include "geometry/bbox.h"
#include "post/thresholds.h"

typedef struct place {
    const fano_element *element;
    double at[2];
} place;

typedef struct finder {
    const fano_space *space;
    const fano_mesh *mesh;
    fano_bbox_tree tree;
    size_t *first; /* by coarse triangle: 1 + one of its elements, or 0 */
    size_t *next;  /* by element: likewise, the next of that triangle */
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

static void read_place(const fano_images *images, const fano_space *space,
                       const fano_eigenbasis *eigenbasis, const place *p, double weight,
                       cplx *values)
{
    cplx shapes[FANO_MAX_CORNER_FUNCTIONS], local[FANO_MAX_CORNER_FUNCTIONS];
    fano_element_evaluate(p->element, p->at[0], p->at[1], shapes);
    for (size_t j = 0; j < images->rank; j++) {
        cplx sum = 0;
        fano_element_gather(space, p->element, eigenbasis->vectors + j * eigenbasis->size, local);
        for (size_t i = 0; i < p->element->count; i++)
            sum += shapes[i] * local[i];
        values[j * images->rows + images->count] = weight * sum;
    }
}

static void add_point(fano_images *images, const finder *f, const fano_eigenbasis *eigenbasis,
                      const double mirrors[2], size_t index)
{
    /* Irrational steps, so that no nodal line holds many points. */
    double at[2] = {fmod(0.3 + 0.7548776662 * (double)index, 1),
                    fmod(0.2 + 0.5698402910 * (double)index, 1)};
    bool beyond = at[0] + at[1] > 1;
    for (int i = 0; i < 2; i++)
        at[i] = IMAGE_INSET + (1 - 3 * IMAGE_INSET) * (beyond ? 1 - at[i] : at[i]);
    size_t triangle = index * f->mesh->triangle_count / images->rows;
    fano_vec2 jacobian[2], point = map(f->mesh, triangle, at, jacobian);
    const fano_vec2 moves[2] = {2 * (mirrors[0] - creal(point)),
                                2 * I * (mirrors[1] - cimag(point))};
    place own, image[2] = {0};
    if (!find_in_triangle(f, triangle, at, &own))
        return;
    for (int axis = 0; axis < 2; axis++)
        if (!isnan(mirrors[axis]) && !find(f, point + moves[axis], &image[axis]))
            return;
    double weight = sqrt(fabs(fano_cross(jacobian[0], jacobian[1])));
    read_place(images, f->space, eigenbasis, &own, weight, images->values);
    for (int axis = 0; axis < 2; axis++)
        if (image[axis].element)
            read_place(images, f->space, eigenbasis, &image[axis], weight, images->mirrored[axis]);
    images->shifts[images->count++] = creal(moves[0]);
}

fano_status fano_images_init(fano_images *images, const fano_level *level,
                             const fano_eigenbasis *eigenbasis, const double mirrors[2])
{
    fano_status status = FANO_OK;
    const fano_space *space = &level->space;
    finder f = {space, level->grating->mesh, .first = NULL};
    size_t triangles = f.mesh->triangle_count;
    size_t rows = triangles * (1 + LEAST_IMAGES / triangles);
    *images = (fano_images){.rows = rows, .rank = eigenbasis->rank};
    FANO_HAVE((images->values = fano_matrix(rows, images->rank)) &&
              FANO_NEW(images->shifts, rows) && FANO_NEW(f.first, triangles) &&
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
    for (size_t i = 0; i < rows; i++)
        add_point(images, &f, eigenbasis, mirrors, i);
done:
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
