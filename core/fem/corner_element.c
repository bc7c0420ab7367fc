/* With P = dx/dr, Q = (dx/ds) / r, D = P x Q and t = -log r,
 *
 *   d_x u = (Q_y r u_r - P_y u_s) / (D r),      d_y u = (P_x u_s - Q_x r u_r) / (D r),
 *
 * and dA = D r^2 dt ds. So a term has the factor r^j if j of its two functions are not derived. */
#include "fem/corner_element.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linalg/dense.h"
#include "linalg/small_gemm.h"

enum { MAX_ANGULAR = FANO_MAX_ORDER + 2, MAX_RADIAL = FANO_MAX_POWERS + 1 };
enum { MAX_DEGREE = FANO_MAX_ORDER + 4, MAX_POINTS = MAX_ANGULAR + MAX_DEGREE / 2 };

static const struct {
    int power;          /* of r */
    bool antisymmetric; /* and then it has the factor i */
    size_t products[2]; /* the radial ones that it has, from the first to before the second */
} TERMS[FANO_TERM_KINDS] = {
    [FANO_STIFFNESS] = {0, false, {0, 4}}, [FANO_BLOCH] = {1, true, {0, 3}},
    [FANO_MASS] = {2, false, {0, 1}},      [FANO_ACROSS] = {0, false, {0, 4}},
    [FANO_TILT] = {0, false, {0, 4}},      [FANO_TILT_BLOCH] = {1, true, {0, 3}},
    [FANO_GYRATION] = {0, true, {1, 3}},   [FANO_GYRATION_BLOCH] = {1, false, {0, 3}}};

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

/* A product of two derivatives has three coefficients, and one derivative has two. */
enum { RADIAL_RADIAL, RADIAL_ANGULAR, ANGULAR_ANGULAR };
enum { RADIAL, ANGULAR };
enum { GRADIENTS = 0, X = 3, AREA = 5, Y_Y = 6, X_Y = 9, Y = 12, ONE = 14, METRIC };

static void metric_of(const double p[2], const double q[2], double g[METRIC])
{
    double d = g[AREA] = p[0] * q[1] - p[1] * q[0];
    g[GRADIENTS + RADIAL_RADIAL] = (q[0] * q[0] + q[1] * q[1]) / d;
    g[GRADIENTS + RADIAL_ANGULAR] = -(p[0] * q[0] + p[1] * q[1]) / d;
    g[GRADIENTS + ANGULAR_ANGULAR] = (p[0] * p[0] + p[1] * p[1]) / d;
    g[X + RADIAL] = q[1];
    g[X + ANGULAR] = -p[1];
    g[Y_Y + RADIAL_RADIAL] = q[0] * q[0] / d;
    g[Y_Y + RADIAL_ANGULAR] = -p[0] * q[0] / d;
    g[Y_Y + ANGULAR_ANGULAR] = p[0] * p[0] / d;
    g[X_Y + RADIAL_RADIAL] = -2 * q[0] * q[1] / d;
    g[X_Y + RADIAL_ANGULAR] = (p[0] * q[1] + p[1] * q[0]) / d;
    g[X_Y + ANGULAR_ANGULAR] = -2 * p[0] * p[1] / d;
    g[Y + RADIAL] = -q[0];
    g[Y + ANGULAR] = p[0];
    g[ONE] = 1;
}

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
        metric_of(p, q, metric[i]);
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

/* An angular matrix. It is stored by rows, and lacks an antisymmetric term's factor i. */
static double *angular_of(const fano_corner_element *e, int term, int power, size_t product)
{
    size_t n = (size_t)e->order + 2;
    size_t first = (size_t)(term * (e->degree + 1) + power) * FANO_RADIAL_PRODUCTS;
    return e->angulars + (first + product) * n * n;
}

static const cplx *radial_of(const fano_corner_element *e, int term, int power, size_t product)
{
    size_t n = e->radial->count;
    return e->radials +
           ((size_t)(TERMS[term].power + power) * FANO_RADIAL_PRODUCTS + product) * n * n;
}

/* The angular functions at one point of the rule in s. */
typedef struct point {
    size_t count;
    double f[MAX_ANGULAR], slopes[MAX_ANGULAR];
} point;

/* matrix += scale a b^T. */
static void add_outer(double *matrix, size_t n, double scale, const double *a, const double *b)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            matrix[i * n + j] += scale * (a[i] * b[j]);
}

/* A term with two derivatives; `sign` is -1 if it is antisymmetric. */
static void add_second(double *term, const point *p, const double g[3], double sign)
{
    size_t n = p->count, size = n * n;
    add_outer(term + FANO_VALUES * size, n, g[ANGULAR_ANGULAR], p->slopes, p->slopes);
    add_outer(term + FANO_SLOPE_VALUE * size, n, g[RADIAL_ANGULAR], p->f, p->slopes);
    add_outer(term + FANO_VALUE_SLOPE * size, n, sign * g[RADIAL_ANGULAR], p->slopes, p->f);
    add_outer(term + FANO_SLOPES * size, n, g[RADIAL_RADIAL], p->f, p->f);
}

/* Likewise with one. */
static void add_first(double *term, const point *p, const double g[2], double sign)
{
    size_t n = p->count, size = n * n;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            term[FANO_VALUES * size + i * n + j] +=
                g[ANGULAR] * (p->slopes[i] * p->f[j] + sign * p->f[i] * p->slopes[j]);
    add_outer(term + FANO_SLOPE_VALUE * size, n, g[RADIAL], p->f, p->f);
    add_outer(term + FANO_VALUE_SLOPE * size, n, sign * g[RADIAL], p->f, p->f);
}

/* Add the point, for one power of r. `g` holds its weight. */
static void add_point(const fano_corner_element *e, int power, const double g[METRIC],
                      const point *p)
{
    add_second(angular_of(e, FANO_STIFFNESS, power, 0), p, g + GRADIENTS, 1);
    add_first(angular_of(e, FANO_BLOCH, power, 0), p, g + X, -1);
    add_outer(angular_of(e, FANO_MASS, power, 0), p->count, g[AREA], p->f, p->f);
    if (e->kinds == FANO_TERMS_PER_MATERIAL)
        return;
    add_second(angular_of(e, FANO_ACROSS, power, 0), p, g + Y_Y, 1);
    add_second(angular_of(e, FANO_TILT, power, 0), p, g + X_Y, 1);
    add_first(angular_of(e, FANO_TILT_BLOCH, power, 0), p, g + Y, -1);
    add_second(angular_of(e, FANO_GYRATION, power, 0), p, (double[3]){[RADIAL_ANGULAR] = g[ONE]},
               -1);
    add_first(angular_of(e, FANO_GYRATION_BLOCH, power, 0), p, g + Y, 1);
}

fano_status fano_corner_integrate(fano_corner_element *element, const fano_mesh *mesh,
                                  const fano_fine_cell *cell)
{
    size_t n = (size_t)element->order + 2;
    size_t matrices = (size_t)((element->degree + 1) * element->kinds) * FANO_RADIAL_PRODUCTS;
    if (!FANO_NEW(element->angulars, matrices * n * n + n))
        return FANO_NO_MEMORY;

    size_t count = n + (size_t)element->degree / 2;
    double points[MAX_POINTS], weights[MAX_POINTS];
    fano_gauss(count, points, weights);
    for (size_t q = 0; q < count; q++) {
        double metric[MAX_DEGREE + 1][METRIC];
        point p = {.count = n};
        angular_functions(element->order, points[q], p.f, p.slopes);
        expand_metric(mesh, cell, element->degree, points[q], metric);
        for (int power = 0; power <= element->degree; power++) {
            for (int c = 0; c < METRIC; c++)
                metric[power][c] *= weights[q];
            add_point(element, power, metric[power], &p);
        }
    }
    return FANO_OK;
}

/* The radial matrices that go with one column of the angular ones, as one product. */
static void sum_blocks(const fano_corner_element *e, const cplx *weights, size_t column,
                       cplx *blocks)
{
    size_t size = e->radial->count * e->radial->count, angular = (size_t)e->order + 2;
    size_t depth = (size_t)(TERMS[FANO_MASS].power + e->degree) * FANO_RADIAL_PRODUCTS + 1;
    cplx factors[(3 + MAX_DEGREE) * FANO_RADIAL_PRODUCTS * MAX_ANGULAR];
    memset(factors, 0, depth * angular * sizeof *factors);
    for (int term = 0; term < e->kinds; term++) {
        cplx weight = TERMS[term].antisymmetric ? I * weights[term] : weights[term];
        for (int power = 0; power <= e->degree && weight != 0; power++) {
            cplx *own = factors + (size_t)(TERMS[term].power + power) * FANO_RADIAL_PRODUCTS;
            for (size_t p = TERMS[term].products[0]; p < TERMS[term].products[1]; p++)
                for (size_t row = 0; row < angular; row++)
                    own[row * depth + p] +=
                        weight * angular_of(e, term, power, p)[row * angular + column];
        }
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
 * as R U A^T. Each term is symmetric or antisymmetric, which gives the adjoint. */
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

    for (int term = 0; term < e->kinds; term++) {
        cplx weight =
            TERMS[term].antisymmetric ? (adjoint ? -I : I) * weights[term] : weights[term];
        for (int power = 0; power <= e->degree && weight != 0; power++)
            for (size_t p = TERMS[term].products[0]; p < TERMS[term].products[1]; p++) {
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
