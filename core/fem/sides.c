#include "fem/sides.h"

#include <math.h>
#include <string.h>

enum { MOST_POINTS = FANO_MAX_ORDER + 5 };

static bool is_radial(const fano_element *element, int side)
{
    return element->radial && side != 1;
}

size_t fano_side_functions(const fano_element *element, int side, size_t *functions)
{
    bool inward = is_radial(element, side) && side == 2; /* radial functions start at the corner */
    functions[inward] = (size_t)side;
    functions[!inward] = (size_t)(side + 1) % 3;
    size_t first = 3, count = fano_element_side_count(element, side);
    for (int before = 0; before < side; before++)
        first += fano_element_side_count(element, before);
    for (size_t j = 0; j < count; j++)
        functions[2 + j] = first + j;
    return 2 + count;
}

/* dx/ds, where s runs from 0 to 1 along the side. */
static cplx run_at(const fano_mesh *mesh, const fano_fine_cell *cell, int side, double s)
{
    static const double vertices[3][2] = {{0, 0}, {1, 0}, {0, 1}};
    const double *a = vertices[side], *b = vertices[(side + 1) % 3];
    cplx position[2], jacobian[2][2];
    fano_cell_map(mesh, cell, a[0] + s * (b[0] - a[0]), a[1] + s * (b[1] - a[1]), position,
                  jacobian);
    return jacobian[0][0] * (b[0] - a[0]) + jacobian[0][1] * (b[1] - a[1]);
}

static void integrate_polynomials(const fano_mesh *mesh, const fano_element *element, int side,
                                  cplx *t, cplx *x)
{
    size_t n = (size_t)element->cell->order + 1, count = n + (element->curved ? 4 : 0);
    double points[MOST_POINTS], weights[MOST_POINTS];
    fano_gauss(count, points, weights);
    for (size_t q = 0; q < count; q++) {
        double f[FANO_MAX_ORDER + 1], slopes[FANO_MAX_ORDER + 1];
        fano_side_evaluate(element->cell->order, points[q], f, slopes);
        cplx run = I * weights[q] * run_at(mesh, element->cell, side, points[q]);
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++) {
                t[j * n + i] += weights[q] * (f[i] * slopes[j] - f[j] * slopes[i]) / 2;
                x[j * n + i] += run * (f[i] * f[j]);
            }
    }
}

/* dx/ds as a polynomial in r: Newton's interpolation at Chebyshev points, multiplied out. */
static void expand_run(const fano_mesh *mesh, const fano_fine_cell *cell, int side, int degree,
                       double *run)
{
    double nodes[MOST_POINTS];
    for (int i = 0; i <= degree; i++) {
        nodes[i] = degree ? 0.5 - 0.5 * cos(M_PI * i / degree) : 0;
        run[i] = creal(run_at(mesh, cell, side, side ? 1 - nodes[i] : nodes[i]));
    }
    for (int k = 0; k < degree; k++)
        for (int i = degree; i > k; i--)
            run[i] = (run[i] - run[i - 1]) / (nodes[i] - nodes[i - k - 1]);
    for (int k = degree - 1; k >= 0; k--)
        for (int i = k; i < degree; i++)
            run[i] -= nodes[k] * run[i + 1];
}

/* From the radial integrals, which hold by continuation where the powers grow toward the corner. */
static void integrate_powers(const fano_system *system, size_t index, int side, cplx *t, cplx *x)
{
    const fano_corner_element *corner = &system->corners[index];
    size_t size = corner->radial->count * corner->radial->count;
    const cplx *forward = corner->radials + FANO_VALUE_SLOPE * size;
    const cplx *backward = corner->radials + FANO_SLOPE_VALUE * size;
    double run[MOST_POINTS];
    expand_run(system->space->cells.mesh, system->space->elements[index].cell, side, corner->degree,
               run);
    for (size_t i = 0; i < size; i++) {
        t[i] = (side ? -0.5 : 0.5) * (forward[i] - backward[i]);
        for (size_t power = 0; power <= (size_t)corner->degree; power++)
            x[i] += I * run[power] *
                    corner->radials[((power + 1) * FANO_RADIAL_PRODUCTS + FANO_VALUES) * size + i];
    }
}

void fano_side_integrals(const fano_system *system, size_t element, int side, cplx *matrices)
{
    const fano_element *e = &system->space->elements[element];
    size_t n = 2 + fano_element_side_count(e, side);
    memset(matrices, 0, 2 * n * n * sizeof *matrices);
    if (is_radial(e, side))
        integrate_powers(system, element, side, matrices, matrices + n * n);
    else
        integrate_polynomials(system->space->cells.mesh, e, side, matrices, matrices + n * n);
}
