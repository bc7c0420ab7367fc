/* The exponents of random junctions against the eigenvalues of -(a f')' = lambda^2 a f around the
 * corner, by spectral elements. That method needs no starting points, so it shows a missed root. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/random.h"
#include "fem/shape.h"
#include "grating/corner_exponents.h"
#include "linalg/dense.h"

enum { DEGREE = FANO_MAX_ORDER, PARTS = 2, MOST = 4 * PARTS * DEGREE };
static const cplx SHIFT = 0.37 * I;
static const double RESOLVED = 4; /* the largest |lambda| that is compared */

static fano_wedge random_wedge(uint64_t *random, int count)
{
    fano_wedge w = {.count = count, .opposed = true};
    double total = 0;
    for (int i = 0; i < count; i++)
        total += w.angle[i] = 0.2 + fano_random_uniform(random);
    for (int i = 0; i < count; i++) {
        w.angle[i] *= 2 * M_PI / total;
        w.a[i] = exp(-2 * fano_random_uniform(random));
    }
    w.a[0] *= -cexp(I * (fano_random_uniform(random) - 0.3));
    return w;
}

/* K + SHIFT M, and M. */
static void assemble(const fano_wedge *w, size_t n, cplx *shifted, cplx *mass)
{
    double points[DEGREE + 1], weights[DEGREE + 1];
    fano_gauss(DEGREE + 1, points, weights);
    for (size_t part = 0; part < n / DEGREE; part++)
        for (size_t q = 0; q <= DEGREE; q++) {
            double f[FANO_MAX_FUNCTIONS], slope[FANO_MAX_FUNCTIONS], unused[FANO_MAX_FUNCTIONS];
            double width = w->angle[part / PARTS] / PARTS;
            cplx a = w->a[part / PARTS] * weights[q];
            fano_shape_evaluate(DEGREE, points[q], 0, f, slope, unused);
            size_t shapes[DEGREE + 1] = {0};
            for (size_t i = 1; i <= DEGREE; i++)
                shapes[i] = i < DEGREE ? 2 + i : 1;
            for (size_t i = 0; i <= DEGREE; i++)
                for (size_t j = 0; j <= DEGREE; j++) {
                    size_t at = (part * DEGREE + i) % n * n + (part * DEGREE + j) % n;
                    cplx own = a * width * f[shapes[i]] * f[shapes[j]];
                    mass[at] += own;
                    shifted[at] += a / width * slope[shapes[i]] * slope[shapes[j]] + SHIFT * own;
                }
        }
}

static size_t all_exponents(const fano_wedge *w, cplx *exponents)
{
    size_t n = (size_t)w->count * PARTS * DEGREE;
    int pivots[MOST];
    cplx *shifted = fano_matrix(n, n), *mass = fano_matrix(n, n), *values = fano_matrix(n, 1);
    assemble(w, n, shifted, mass);
    assert_true(fano_lu(n, shifted, pivots, NULL));
    fano_lu_solve(n, shifted, pivots, false, mass, n);
    assert_int_equal(fano_eig(n, mass, values, NULL), FANO_OK);
    for (size_t i = 0; i < n; i++)
        exponents[i] = csqrt(1 / values[i] - SHIFT);
    free(shifted);
    free(mass);
    free(values);
    return n;
}

static bool is_among(cplx lambda, const cplx *others, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fmin(cabs(lambda - others[i]), cabs(lambda + others[i])) < 1e-3)
            return true;
    return false;
}

static bool is_compared(cplx lambda)
{
    return cabs(lambda) < RESOLVED && creal(lambda) < 1.99 &&
           cabs(lambda - round(creal(lambda))) > 2e-3;
}

static void none_is_missed_and_none_invented(void **state)
{
    (void)state;
    uint64_t random = 1;
    size_t off_both_axes = 0;
    for (int trial = 0; trial < 90; trial++) {
        fano_wedge w = random_wedge(&random, 2 + trial % 3);
        cplx found[FANO_MAX_EXPONENTS], exact[MOST];
        size_t count = fano_wedge_exponents(&w, found), total = all_exponents(&w, exact);
        for (size_t i = 0; i < total; i++) {
            if (is_compared(exact[i]) && !is_among(exact[i], found, count))
                fail_msg("wedge %d lacks %g%+gi", trial, creal(exact[i]), cimag(exact[i]));
            off_both_axes +=
                is_compared(exact[i]) && fmin(creal(exact[i]), fabs(cimag(exact[i]))) > 0.5;
        }
        for (size_t i = 0; i < count; i++)
            assert_true(!is_compared(found[i]) || is_among(found[i], exact, total));
    }
    assert_true(off_both_axes > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(none_is_missed_and_none_invented)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
