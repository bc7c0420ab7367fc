/* With P = dx/dr, Q = (dx/ds) / r, D = P x Q and t = -log r,
 *
 *   grad u . grad v dA = (|Q|^2 r u_r r v_r - P.Q (r u_r v_s + u_s r v_r) + |P|^2 u_s v_s) dt ds /
 * D, d_x u dA = (Q_y r u_r - P_y u_s) r dt ds,      dA = D r^2 dt ds.
 *
 * So term j of system.h has the factor r^j. */
#include "fem/corner_element.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linalg/dense.h"
#include "linalg/small_gemm.h"

enum { STIFFNESS, BLOCH, MASS, TERMS };
enum { MAX_ANGULAR = FANO_MAX_ORDER + 2, MAX_RADIAL = FANO_MAX_POWERS + 1 };
enum { MAX_DEGREE = FANO_MAX_ORDER + 4, MAX_POINTS = MAX_ANGULAR + MAX_DEGREE / 2 };

/* How many of the radial products each term has. */
static const size_t PRODUCTS[TERMS] = {4, 3, 1};

/* The polynomials in s and their derivatives. The last is the constant 1, which goes with g_0. */
static void angular_functions(int order, double s, double *values, double *slopes)
{
    fano_side_evaluate(order, s, values, slopes);
    values[order + 1] = 1;
    slopes[order + 1] = 0;
}

/* The function made of radial function a and polynomial b. */
static size_t function_of(const fano_radial *radial, int order, size_t a, size_t b)
{
    size_t bubbles = radial->count - 2, outer = (size_t)order - 1;
    if (a == 0)
        return 0;
    if (a == 1)
        return b < 2 ? 1 + b : 1 + bubbles + b;
    if (b < 2)
        return 1 + a + b * (bubbles + outer);
    return 3 + 2 * bubbles + outer + (b - 2) * bubbles + a - 2;
}

void fano_corner_factors(const fano_radial *radial, int order, size_t function, size_t factors[2])
{
    size_t bubbles = radial->count - 2, outer = (size_t)order - 1;
    size_t a = 1, b = function - 1;
    if (function >= 3 + 2 * bubbles + outer) {
        size_t inside = function - (3 + 2 * bubbles + outer);
        a = 2 + inside % bubbles;
        b = 2 + inside / bubbles;
    } else if (function >= 3 + bubbles + outer) {
        a = function - (1 + bubbles + outer);
        b = 1;
    } else if (function >= 3 + bubbles) {
        b = function - (1 + bubbles);
    } else if (function >= 3) {
        a = function - 1;
        b = 0;
    }
    factors[0] = a;
    factors[1] = b;
}

/* The radial functions that go with polynomial b: from span[0] to before span[1]. */
static void partners_of(const fano_radial *radial, int order, size_t b, size_t span[2])
{
    span[0] = b <= (size_t)order;
    span[1] = b <= (size_t)order ? radial->count : 1;
}

void fano_corner_evaluate(const fano_radial *radial, int order, double xi, double eta, cplx *values)
{
    cplx g[MAX_RADIAL];
    double f[MAX_ANGULAR], slopes[MAX_ANGULAR];
    double r = xi + eta;
    fano_radial_evaluate(radial, r, g, NULL);
    angular_functions(order, r > 0 ? eta / r : 0, f, slopes);
    values[0] = g[0];
    for (size_t b = 0; b <= (size_t)order; b++)
        for (size_t a = 1; a < radial->count; a++)
            values[function_of(radial, order, a, b)] = g[a] * f[b];
}

void fano_corner_ring_at(fano_corner_ring *ring, const fano_radial *radial, int order,
                         const cplx *coefficients, double r)
{
    cplx g[MAX_RADIAL], slopes[MAX_RADIAL] = {0};
    fano_radial_evaluate(radial, r, g, slopes);
    *ring = (fano_corner_ring){.order = order, .r = r};
    ring->values[order + 1] = coefficients[0] * g[0];
    ring->slopes[order + 1] = coefficients[0] * slopes[0];
    for (size_t b = 0; b <= (size_t)order; b++)
        for (size_t a = 1; a < radial->count; a++) {
            cplx coefficient = coefficients[function_of(radial, order, a, b)];
            ring->values[b] += coefficient * g[a];
            ring->slopes[b] += coefficient * slopes[a];
        }
}

void fano_corner_ring_evaluate(const fano_corner_ring *ring, double s, cplx jet[3])
{
    double f[MAX_ANGULAR], slopes[MAX_ANGULAR];
    cplx radial = 0, angular = 0;
    angular_functions(ring->order, s, f, slopes);
    jet[0] = 0;
    for (int b = 0; b <= ring->order + 1; b++) {
        jet[0] += ring->values[b] * f[b];
        radial += ring->slopes[b] * f[b];
        angular += ring->values[b] * slopes[b];
    }
    jet[1] = (radial - s * angular) / ring->r;
    jet[2] = (radial + (1 - s) * angular) / ring->r;
}

int fano_corner_degree(const fano_mesh *mesh, const fano_fine_cell *cell)
{
    return fano_cell_is_curved(mesh, cell) ? cell->order + MAX_DEGREE - FANO_MAX_ORDER : 0;
}

enum { RADIAL_RADIAL, RADIAL_ANGULAR, ANGULAR_ANGULAR, X_RADIAL, X_ANGULAR, AREA, METRIC };

/* The metric along the ray at s, as coefficients of powers of r: Newton's interpolation at
 * Chebyshev points, multiplied out. */
static void expand_metric(const fano_mesh *mesh, const fano_fine_cell *cell, int degree, double s,
                          double metric[][METRIC])
{
    double nodes[MAX_DEGREE + 1];
    for (int i = 0; i <= degree; i++) {
        double r = nodes[i] = degree ? 0.5 - 0.5 * cos(M_PI * i / degree) : 0;
        cplx position[2], j[2][2];
        fano_cell_map(mesh, cell, r * (1 - s), r * s, position, j);
        double p[2], q[2];
        for (int axis = 0; axis < 2; axis++) {
            p[axis] = creal((1 - s) * j[axis][0] + s * j[axis][1]);
            q[axis] = creal(j[axis][1] - j[axis][0]);
        }
        double d = p[0] * q[1] - p[1] * q[0];
        metric[i][RADIAL_RADIAL] = (q[0] * q[0] + q[1] * q[1]) / d;
        metric[i][RADIAL_ANGULAR] = -(p[0] * q[0] + p[1] * q[1]) / d;
        metric[i][ANGULAR_ANGULAR] = (p[0] * p[0] + p[1] * p[1]) / d;
        metric[i][X_RADIAL] = q[1];
        metric[i][X_ANGULAR] = -p[1];
        metric[i][AREA] = d;
    }
    for (int c = 0; c < METRIC; c++) {
        for (int k = 0; k < degree; k++)
            for (int i = degree; i > k; i--)
                metric[i][c] = (metric[i][c] - metric[i - 1][c]) / (nodes[i] - nodes[i - k - 1]);
        for (int k = degree - 1; k >= 0; k--)
            for (int i = k; i < degree; i++)
                metric[i][c] -= nodes[k] * metric[i + 1][c];
    }
}

/* An angular matrix. It is stored by rows, and lacks the Bloch term's factor i. */
static double *angular_of(const fano_corner_element *e, int term, int power, size_t product)
{
    size_t n = (size_t)e->order + 2;
    size_t first = (size_t)(term * (e->degree + 1) + power) * FANO_RADIAL_PRODUCTS;
    return e->angulars + (first + product) * n * n;
}

static const cplx *radial_of(const fano_corner_element *e, int term, int power, size_t product)
{
    size_t n = e->radial->count;
    return e->radials + ((size_t)(term + power) * FANO_RADIAL_PRODUCTS + product) * n * n;
}

/* Add one point of the rule in s, for one power of r. `g` holds its weight. */
static void add_point(const fano_corner_element *e, int power, const double g[METRIC],
                      const double *f, const double *slopes)
{
    size_t n = (size_t)e->order + 2, size = n * n;
    double *k = angular_of(e, STIFFNESS, power, 0), *bloch = angular_of(e, BLOCH, power, 0);
    double *mass = angular_of(e, MASS, power, 0);
    for (size_t i = 0, at = 0; i < n; i++)
        for (size_t j = 0; j < n; j++, at++) {
            double values = f[i] * f[j], row = slopes[i] * f[j], column = f[i] * slopes[j];
            k[FANO_VALUES * size + at] += g[ANGULAR_ANGULAR] * slopes[i] * slopes[j];
            k[FANO_SLOPE_VALUE * size + at] += g[RADIAL_ANGULAR] * column;
            k[FANO_VALUE_SLOPE * size + at] += g[RADIAL_ANGULAR] * row;
            k[FANO_SLOPES * size + at] += g[RADIAL_RADIAL] * values;
            bloch[FANO_VALUES * size + at] += g[X_ANGULAR] * (row - column);
            bloch[FANO_SLOPE_VALUE * size + at] += g[X_RADIAL] * values;
            bloch[FANO_VALUE_SLOPE * size + at] -= g[X_RADIAL] * values;
            mass[at] += g[AREA] * values;
        }
}

fano_status fano_corner_integrate(fano_corner_element *element, const fano_mesh *mesh,
                                  const fano_fine_cell *cell)
{
    size_t n = (size_t)element->order + 2;
    size_t matrices = ((size_t)element->degree + 1) * TERMS * FANO_RADIAL_PRODUCTS;
    if (!FANO_NEW(element->angulars, matrices * n * n + n))
        return FANO_NO_MEMORY;

    size_t count = n + (size_t)element->degree / 2;
    double points[MAX_POINTS], weights[MAX_POINTS];
    fano_gauss(count, points, weights);
    for (size_t q = 0; q < count; q++) {
        double f[MAX_ANGULAR], slopes[MAX_ANGULAR], metric[MAX_DEGREE + 1][METRIC];
        angular_functions(element->order, points[q], f, slopes);
        expand_metric(mesh, cell, element->degree, points[q], metric);
        for (int power = 0; power <= element->degree; power++) {
            for (int c = 0; c < METRIC; c++)
                metric[power][c] *= weights[q];
            add_point(element, power, metric[power], f, slopes);
        }
    }
    return FANO_OK;
}

/* The radial matrices that go with one column of the angular ones, as one product. */
static void sum_blocks(const fano_corner_element *e, const cplx *weights, size_t column,
                       cplx *blocks)
{
    size_t size = e->radial->count * e->radial->count, angular = (size_t)e->order + 2;
    size_t depth = (size_t)(MASS + e->degree) * FANO_RADIAL_PRODUCTS + PRODUCTS[MASS];
    cplx factors[(TERMS + MAX_DEGREE) * FANO_RADIAL_PRODUCTS * MAX_ANGULAR];
    memset(factors, 0, depth * angular * sizeof *factors);
    for (int term = 0; term < TERMS; term++) {
        cplx weight = term == BLOCH ? I * weights[term] : weights[term];
        for (int power = 0; power <= e->degree; power++)
            for (size_t p = 0; p < PRODUCTS[term]; p++)
                for (size_t row = 0; row < angular; row++)
                    factors[row * depth + (size_t)(term + power) * FANO_RADIAL_PRODUCTS + p] +=
                        weight * angular_of(e, term, power, p)[row * angular + column];
    }
    fano_small_gemm(size, angular, depth, 1, e->radials, size, factors, depth, false, blocks, size);
}

/* By polynomial and radial function, the element's function. */
static void list_functions(const fano_corner_element *e, size_t functions[][MAX_RADIAL])
{
    for (size_t b = 0; b < (size_t)e->order + 2; b++)
        for (size_t a = 0; a < e->radial->count; a++)
            functions[b][a] = function_of(e->radial, e->order, a, b);
}

void fano_corner_matrix(const fano_corner_element *element, const cplx *weights, cplx *matrix)
{
    const fano_radial *radial = element->radial;
    size_t angular = (size_t)element->order + 2;
    size_t n = fano_corner_function_count(radial, element->order);
    size_t functions[MAX_ANGULAR][MAX_RADIAL];
    cplx blocks[MAX_RADIAL * MAX_RADIAL * MAX_ANGULAR];
    list_functions(element, functions);
    for (size_t column = 0; column < angular; column++) {
        sum_blocks(element, weights, column, blocks);
        for (size_t row = 0; row < angular; row++) {
            size_t rows[2], columns[2];
            partners_of(radial, element->order, row, rows);
            partners_of(radial, element->order, column, columns);
            const cplx *block = blocks + row * radial->count * radial->count;
            for (size_t j = columns[0]; j < columns[1]; j++)
                for (size_t i = rows[0]; i < rows[1]; i++)
                    matrix[functions[column][j] * n + functions[row][i]] =
                        block[j * radial->count + i];
        }
    }
}

/* The coefficients are laid out as a matrix U, radial by angular, on which a Kronecker product acts
 * as R U A^T. The Bloch term is antisymmetric and the others symmetric, which gives the adjoint. */
void fano_corner_apply(const fano_corner_element *element, const cplx *weights, bool adjoint,
                       const cplx *x, cplx *y, size_t count, cplx *work)
{
    const fano_corner_element *e = element;
    size_t radial = e->radial->count, angular = (size_t)e->order + 2, rows = radial * count;
    size_t n = fano_corner_function_count(e->radial, e->order);
    size_t functions[MAX_ANGULAR][MAX_RADIAL] = {0}, span[2];
    cplx *u = work, *sum = u + rows * angular, *half = sum + rows * angular;
    list_functions(e, functions);
    memset(u, 0, 2 * rows * angular * sizeof *u);
    for (size_t b = 0; b < angular; b++) {
        partners_of(e->radial, e->order, b, span);
        for (size_t j = 0; j < count; j++)
            for (size_t a = span[0]; a < span[1]; a++) {
                cplx value = x[j * n + functions[b][a]];
                u[b * rows + j * radial + a] = adjoint ? conj(value) : value;
            }
    }

    for (int term = 0; term < TERMS; term++) {
        cplx weight = term == BLOCH ? (adjoint ? -I : I) * weights[term] : weights[term];
        for (int power = 0; power <= e->degree && weight != 0; power++)
            for (size_t p = 0; p < PRODUCTS[term]; p++) {
                fano_gemm_real(rows, angular, angular, u, rows, angular_of(e, term, power, p),
                               angular, 0, half, rows);
                fano_gemm('N', 'N', radial, count * angular, radial, weight,
                          radial_of(e, term, power, p), radial, half, radial, 1, sum, radial);
            }
    }

    for (size_t b = 0; b < angular; b++) {
        partners_of(e->radial, e->order, b, span);
        for (size_t j = 0; j < count; j++)
            for (size_t a = span[0]; a < span[1]; a++) {
                cplx value = sum[b * rows + j * radial + a];
                y[j * n + functions[b][a]] = adjoint ? conj(value) : value;
            }
    }
}
