/* Continuous periodic functions on a fine mesh, polynomials on each cell but for the corner
 * elements: the numbering of the unknowns. */
#ifndef FANO_FEM_SPACE_H
#define FANO_FEM_SPACE_H

#include "fem/corner_element.h"
#include "fem/shape.h"
#include "mesh/layers.h"

typedef struct fano_element {
    const fano_fine_cell *cell;
    int material;
    bool curved;
    const fano_radial *radial; /* of a corner element; otherwise NULL */
    size_t count;              /* of its functions */
    size_t boundary_count;     /* those of the vertices and sides, which come first */
    size_t first;              /* into `unknowns` and `signs` */
} fano_element;

typedef struct fano_space {
    fano_fine_mesh cells;
    size_t size;
    /* Sorted by material, radial functions, curvature and order, so that like ones are together. */
    fano_element *elements;
    size_t element_count;
    /* By shape function of each element. A function that is left out has sign 0 and unknown 0. */
    int *unknowns;
    signed char *signs;
    size_t shape_total;
    size_t widest; /* the most functions that an element has */
    fano_radial *radials;
    size_t radial_count;
    int *node_unknowns; /* -1 if none */
} fano_space;

/* `dirichlet` makes the field vanish on perfect conductors. The unknowns of one material are mostly
 * consecutive. Clear the space whatever happens. */
fano_status fano_space_build(fano_space *space, const fano_mesh *mesh, const fano_cut_plan *plan,
                             bool dirichlet);
void fano_space_clear(fano_space *space);

/* The values of an element's functions; there are at most FANO_MAX_CORNER_FUNCTIONS. */
void fano_element_evaluate(const fano_element *element, double xi, double eta, cplx *values);

/* How many functions one side of an element has of its own. */
size_t fano_element_side_count(const fano_element *element, int side);

/* The degree of a function. In a corner element it is that in the angle; a radial bubble has 2 if
 * it is the first, and otherwise at least 3. */
int fano_element_degree(const fano_element *element, size_t function);

/* The coefficients of one element's shape functions in x. */
static inline void fano_element_gather(const fano_space *space, const fano_element *element,
                                       const cplx *x, cplx *local)
{
    for (size_t i = 0; i < element->count; i++)
        local[i] = space->signs[element->first + i] * x[space->unknowns[element->first + i]];
}

#endif
