/* The elements on both sides of an edge have the same functions along it, up to their orders. So
 * the matrix of an edge is its length times one table of products, with signs. */
#include "fem/sheet_elements.h"

#include <math.h>
#include <stdlib.h>

#include "base/check.h"
#include "base/memory.h"
#include "fem/shape.h"
#include "linalg/dense.h"
#include "mesh/parting.h"

enum { POLYNOMIALS = FANO_MAX_ORDER + 1 };

/* The panels, each half as long as the last, that integrate along a spoke. */
enum { PANELS = 30, PANEL_POINTS = 8 };

/* A side of an element. */
typedef struct face {
    const fano_element *element;
    int e;
} face;

static void integrate_polynomials(cplx *products)
{
    double points[POLYNOMIALS], weights[POLYNOMIALS], f[POLYNOMIALS], slopes[POLYNOMIALS];
    fano_gauss(POLYNOMIALS, points, weights);
    for (size_t q = 0; q < POLYNOMIALS; q++) {
        fano_side_evaluate(FANO_MAX_ORDER, points[q], f, slopes);
        for (size_t j = 0; j < POLYNOMIALS; j++)
            for (size_t i = 0; i < POLYNOMIALS; i++)
                products[j * POLYNOMIALS + i] += weights[q] * f[i] * f[j];
    }
}

static bool is_spoke(face f)
{
    return f.element->radial && f.e != 1;
}

/* The unknown of function j along a face, or -1. A spoke runs from its corner, and any other face
 * as its edge does, which is the direction that the unknowns are of. */
static int unknown_on(const fano_space *space, face f, size_t j)
{
    if (!f.element || j >= 2 + fano_element_side_count(f.element, f.e))
        return -1;
    bool reversed = is_spoke(f) ? f.e == 2 : f.element->cell->reversed[f.e];
    size_t shape = j < 2 ? (size_t)(f.e + (j != reversed)) % 3 : 1 + j;
    for (int before = 0; j >= 2 && before < f.e; before++)
        shape += fano_element_side_count(f.element, before);
    return space->signs[f.element->first + shape] ? space->unknowns[f.element->first + shape] : -1;
}

/* A side runs toward greater x if its cell lies above it. */
static cplx length_of(const fano_mesh *mesh, face above)
{
    cplx position[2], j[2][2];
    int from = above.e, to = (above.e + 1) % 3;
    fano_cell_map(mesh, above.element->cell, from == 1, from == 2, position, j);
    return j[0][0] * ((to == 1) - (from == 1)) + j[0][1] * ((to == 2) - (from == 2));
}

static void add_element(fano_sheet_elements *all, const fano_space *space,
                        cplx *const *radial_integrals, size_t sheet, const face faces[2])
{
    fano_sheet_element *own = &all->items[all->count++];
    *own = (fano_sheet_element){.sheet = sheet,
                                .element = faces->element,
                                .length = length_of(space->cells.mesh, faces[0]),
                                .products = all->polynomials,
                                .stride = POLYNOMIALS,
                                .first = all->entries};
    if (is_spoke(faces[0])) {
        own->radial = faces->element->radial;
        own->stride = own->radial->count;
        own->products = radial_integrals[own->radial - space->radials] +
                        (FANO_RADIAL_PRODUCTS + FANO_VALUES) * own->stride * own->stride;
    }
    for (size_t j = 0; j < own->stride; j++) {
        const int unknowns[2] = {unknown_on(space, faces[0], j), unknown_on(space, faces[1], j)};
        for (int side = 0; side < 2 && unknowns[0] != unknowns[1]; side++) {
            if (unknowns[side] < 0)
                continue;
            all->unknowns[all->entries] = unknowns[side];
            all->signs[all->entries] = side ? -1 : 1;
            all->functions[all->entries++] = (int)j;
        }
    }
    own->count = all->entries - own->first;
}

fano_status fano_sheet_elements_build(fano_sheet_elements *all, const fano_space *space,
                                      cplx *const *radial_integrals)
{
    fano_status status = FANO_OK;
    const fano_fine_mesh *cells = &space->cells;
    face *faces = NULL; /* by edge: that above it or, on a twin, that below */
    size_t count = 0;
    *all = (fano_sheet_elements){0};
    for (size_t e = 0; e < cells->edge_count; e++)
        count += cells->edges[e].sheet > 0;
    if (count == 0)
        return FANO_OK;
    size_t most = count * FANO_MAX_SHEET_ENTRIES;
    FANO_HAVE(FANO_NEW(faces, cells->edge_count) && FANO_NEW(all->items, count) &&
              FANO_NEW(all->unknowns, most) && FANO_NEW(all->signs, most) &&
              FANO_NEW(all->functions, most) &&
              (all->polynomials = fano_matrix(POLYNOMIALS, POLYNOMIALS)));
    integrate_polynomials(all->polynomials);
    for (size_t i = 0; i < 3 * space->element_count; i++) {
        face own = {&space->elements[i / 3], (int)(i % 3)};
        int edge = own.element->cell->edge[own.e];
        if (cells->edges[edge].sheet &&
            (!faces[edge].element || fano_cell_is_above(cells->mesh, own.element->cell, own.e)))
            faces[edge] = own;
    }
    for (size_t e = 0; e < cells->edge_count; e++) {
        const fano_edge *edge = &cells->edges[e];
        if (faces[e].element && fano_cell_is_above(cells->mesh, faces[e].element->cell, faces[e].e))
            add_element(all, space, radial_integrals, (size_t)edge->sheet - 1,
                        (const face[2]){faces[e], edge->twin ? faces[edge->twin] : (face){0}});
    }
done:
    free(faces);
    return status;
}

void fano_sheet_elements_clear(fano_sheet_elements *all)
{
    free(all->items);
    free(all->unknowns);
    free(all->signs);
    free(all->functions);
    free(all->polynomials);
    *all = (fano_sheet_elements){0};
}

void fano_sheet_matrix(const fano_sheet_elements *all, size_t index, const cplx *weights,
                       cplx *matrix)
{
    const fano_sheet_element *e = &all->items[index];
    const int *functions = all->functions + e->first;
    cplx factor = weights[e->sheet] * e->length;
    for (size_t j = 0; j < e->count; j++)
        for (size_t i = 0; i < e->count; i++)
            *matrix++ =
                factor * e->products[(size_t)functions[j] * e->stride + (size_t)functions[i]];
}

/* The coefficients of the field or its jump along an element. */
static void gather(const fano_sheet_elements *all, const fano_sheet_element *e, const cplx *x,
                   cplx *local)
{
    for (size_t j = 0; j < e->stride; j++)
        local[j] = 0;
    for (size_t at = e->first; at < e->first + e->count; at++)
        local[all->functions[at]] += (double)all->signs[at] * x[all->unknowns[at]];
}

/* The products are symmetric, which gives the adjoint. */
static void multiply(const fano_sheet_element *e, cplx factor, bool adjoint, const cplx *local,
                     cplx *image)
{
    for (size_t i = 0; i < e->stride; i++) {
        const cplx *row = e->products + i * e->stride;
        cplx sum = 0;
        for (size_t j = 0; j < e->stride; j++)
            sum += (adjoint ? conj(row[j]) : row[j]) * local[j];
        image[i] = (adjoint ? conj(factor) : factor) * sum;
    }
}

void fano_sheets_apply(const fano_sheet_elements *all, const cplx *weights, bool adjoint,
                       size_t size, const cplx *x, cplx *y, size_t count)
{
    for (const fano_sheet_element *e = all->items; e < all->items + all->count; e++)
        for (size_t column = 0; column < count && weights[e->sheet] != 0; column++) {
            cplx local[FANO_MAX_POWERS + 1], image[FANO_MAX_POWERS + 1];
            gather(all, e, x + column * size, local);
            multiply(e, weights[e->sheet] * e->length, adjoint, local, image);
            for (size_t at = e->first; at < e->first + e->count; at++)
                y[column * size + (size_t)all->unknowns[at]] +=
                    (double)all->signs[at] * image[all->functions[at]];
        }
}

void fano_sheets_add_diagonal(const fano_sheet_elements *all, const double *sizes, double *diagonal)
{
    for (const fano_sheet_element *e = all->items; e < all->items + all->count; e++)
        for (size_t at = e->first; at < e->first + e->count; at++)
            diagonal[all->unknowns[at]] +=
                sizes[e->sheet] *
                cabs(e->length * e->products[(size_t)all->functions[at] * (e->stride + 1)]);
}

void fano_sheets_find_supports(const fano_sheet_elements *all, size_t (*supports)[2])
{
    for (const fano_sheet_element *e = all->items; e < all->items + all->count; e++)
        for (size_t at = e->first; at < e->first + e->count; at++) {
            size_t *support = supports[e->sheet], unknown = (size_t)all->unknowns[at];
            if (support[1] == 0 || unknown < support[0])
                support[0] = unknown;
            if (unknown >= support[1])
                support[1] = unknown + 1;
        }
}

static bool has_complex_powers(const fano_sheet_element *e)
{
    for (size_t j = 0; e->radial && j < e->radial->powers->count; j++)
        if (cimag(e->radial->powers->exponents[j]) != 0)
            return true;
    return false;
}

static double square_along_spoke(const fano_sheet_element *e, const cplx *local)
{
    double points[PANEL_POINTS], weights[PANEL_POINTS], sum = 0;
    fano_gauss(PANEL_POINTS, points, weights);
    for (int panel = 1; panel <= PANELS; panel++)
        for (int q = 0; q < PANEL_POINTS; q++) {
            cplx g[FANO_MAX_POWERS + 1], value = 0;
            fano_radial_evaluate(e->radial, ldexp(1 + points[q], -panel), g, NULL);
            for (size_t j = 0; j < e->stride; j++)
                value += g[j] * local[j];
            sum += ldexp(weights[q], -panel) * fano_abs2(value);
        }
    return creal(e->length) * sum;
}

cplx fano_sheet_product(const fano_sheet_elements *all, size_t index, const cplx *x, double *square)
{
    const fano_sheet_element *e = &all->items[index];
    cplx local[FANO_MAX_POWERS + 1], image[FANO_MAX_POWERS + 1];
    gather(all, e, x, local);
    multiply(e, e->length, false, local, image);
    cplx product = fano_dot(e->stride, local, image);
    *square = !fano_cell_is_real(e->element->cell) ? 0
              : has_complex_powers(e)              ? square_along_spoke(e, local)
                                                   : creal(product);
    return product;
}
