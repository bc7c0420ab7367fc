/* The corner element's exact integrals against quadrature of its own functions. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "fem/corner_element.h"
#include "linalg/dense.h"

enum { ORDER = 3, POWERS = 5, COUNT = 1 + POWERS * (ORDER + 1), TERMS = 3 };

/* One is repeated, which the powers themselves could not span. */
static const fano_powers SOME = {POWERS, {1, 0.6 - 0.8 * I, 2.5, 0.6 - 0.8 * I, 1.4 + 0.3 * I}};

typedef struct wedge {
    fano_mesh_vertex vertices[3];
    fano_mesh_triangle triangle;
    fano_mesh_curve curve;
    fano_mesh mesh;
    fano_fine_cell cell;
    fano_radial radial;
    cplx *radials;
    fano_corner_element element;
} wedge;

static void build(wedge *w, bool curved)
{
    *w = (wedge){
        .vertices = {{0.1, 0.2, 0, 0}, {0.5, 0.3, 1, -1}, {0.2, 0.6, 2, -1}},
        .triangle = {.vertex = {0, 1, 2}, .curve = {curved ? 0 : -1, -1, -1}},
        .curve = {.bulge = {{0.01, -0.04}, {0.003, 0.002}}},
        .mesh = {.vertices = w->vertices, .triangles = &w->triangle, .curves = &w->curve},
        .cell = {.at = {{0, 0}, {1, 0}, {0, 1}}, .order = ORDER, .powers = &SOME},
    };
    assert_int_equal(fano_radial_init(&w->radial, &SOME), FANO_OK);
    int degree = fano_corner_degree(&w->mesh, &w->cell);
    size_t size = FANO_RADIAL_PRODUCTS * w->radial.count * w->radial.count;
    w->radials = fano_matrix(size, (size_t)degree + TERMS);
    for (int m = 0; m < degree + TERMS; m++)
        fano_radial_integrals(&w->radial, m, w->radials + (size_t)m * size);
    w->element =
        (fano_corner_element){&w->radial, ORDER, degree, w->radials, NULL, FANO_TERMS_PER_MATERIAL};
    assert_int_equal(fano_corner_integrate(&w->element, &w->mesh, &w->cell), FANO_OK);
}

static void clear(wedge *w)
{
    fano_radial_clear(&w->radial);
    free(w->radials);
    free(w->element.angulars);
}

/* Add the integrands at a point, with gradients by central differences. */
static void add_point(const wedge *w, double xi, double eta, double weight, const cplx *weights,
                      cplx *matrix)
{
    double h = 1e-5 * (xi + eta);
    cplx f[COUNT], shifted[4][COUNT], dx[COUNT], dy[COUNT], position[2], j[2][2];
    fano_corner_evaluate(&w->radial, ORDER, xi, eta, f);
    for (int i = 0; i < 4; i++)
        fano_corner_evaluate(&w->radial, ORDER, xi + h * ((i == 0) - (i == 1)),
                             eta + h * ((i == 2) - (i == 3)), shifted[i]);
    fano_cell_map(&w->mesh, &w->cell, xi, eta, position, j);
    cplx area = j[0][0] * j[1][1] - j[0][1] * j[1][0];
    for (size_t i = 0; i < COUNT; i++) {
        cplx d_xi = (shifted[0][i] - shifted[1][i]) / (2 * h),
             d_eta = (shifted[2][i] - shifted[3][i]) / (2 * h);
        dx[i] = (j[1][1] * d_xi - j[1][0] * d_eta) / area;
        dy[i] = (j[0][0] * d_eta - j[0][1] * d_xi) / area;
    }
    for (size_t b = 0; b < COUNT; b++)
        for (size_t a = 0; a < COUNT; a++)
            matrix[b * COUNT + a] +=
                weight * area *
                (weights[0] * (dx[a] * dx[b] + dy[a] * dy[b]) +
                 weights[1] * I * (f[b] * dx[a] - f[a] * dx[b]) + weights[2] * f[a] * f[b]);
}

static void the_matrix_is_the_integral_of_the_functions(void **state)
{
    (void)state;
    enum { POINTS = 10, STRETCHES = 26 };
    const cplx weights[TERMS] = {1 + 0.5 * I, 3 - I, -40 + 7 * I};
    double points[POINTS], rule[POINTS];
    fano_gauss(POINTS, points, rule);
    for (int curved = 0; curved < 2; curved++) {
        wedge w;
        cplx exact[COUNT * COUNT], summed[COUNT * COUNT] = {0};
        build(&w, curved);
        fano_corner_matrix(&w.element, weights, exact);
        for (int stretch = 0; stretch < STRETCHES; stretch++)
            for (int q = 0; q < POINTS * POINTS; q++) {
                double r = exp(-stretch - points[q / POINTS]), s = points[q % POINTS];
                add_point(&w, r * (1 - s), r * s, r * r * rule[q / POINTS] * rule[q % POINTS],
                          weights, summed);
            }
        for (size_t i = 0; i < (size_t)COUNT * COUNT; i++)
            if (cabs(exact[i] - summed[i]) > 1e-5)
                fail_msg("curved %d, entry %zu is off by %g", curved, i,
                         cabs(exact[i] - summed[i]));
        clear(&w);
    }
}

static void a_product_is_that_with_the_matrix_or_its_adjoint(void **state)
{
    (void)state;
    enum { COLUMNS = 2 };
    const cplx weights[TERMS] = {1 + 0.5 * I, 3 - I, -40 + 7 * I};
    wedge w;
    build(&w, false);
    cplx *matrix = fano_matrix(COUNT, COUNT), *x = fano_matrix(COUNT, (size_t)3 * COLUMNS);
    cplx *work = fano_matrix(FANO_CORNER_WORK, COLUMNS);
    size_t length = (size_t)COUNT * COLUMNS;
    fano_corner_matrix(&w.element, weights, matrix);
    for (size_t i = 0; i < length; i++)
        x[i] = cexp(I * (double)(i * i));
    for (int adjoint = 0; adjoint < 2; adjoint++) {
        fano_corner_apply(&w.element, weights, adjoint, x, x + length, COLUMNS, work);
        fano_gemm(adjoint ? 'C' : 'N', 'N', COUNT, COLUMNS, COUNT, 1, matrix, COUNT, x, COUNT, 0,
                  x + 2 * length, COUNT);
        for (size_t i = 0; i < length; i++)
            assert_true(cabs(x[length + i] - x[2 * length + i]) < 1e-11);
    }
    free(matrix);
    free(x);
    free(work);
    clear(&w);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_matrix_is_the_integral_of_the_functions),
        cmocka_unit_test(a_product_is_that_with_the_matrix_or_its_adjoint),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
