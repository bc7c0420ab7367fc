/* The reduced search and its error estimate where they are most likely to go wrong, on a chain of
 * oscillators that is too long for a basis to span: G(k) = S (A - k^2) S, with A tridiagonal and S
 * diagonal. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/random.h"
#include "nep/equilibrated.h"
#include "nep/newton.h"
#include "rom/algebraic_error.h"
#include "rom/reduced_search.h"

enum { SIZE = 200 };

static void radicands(const fano_coefficients *coeffs, cplx k, cplx *values, cplx *slopes)
{
    (void)coeffs, (void)k, (void)values, (void)slopes;
}

static void weights(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent, cplx *w)
{
    (void)coeffs;
    w[0] = tangent ? 0 : 1;
    w[1] = tangent ? -2 * z[0] * tangent[0] : -z[0] * z[0];
}

static const fano_coefficients QUADRATIC = {.radicands = radicands, .weights = weights};

/* The first `count` oscillators stand alone, at the given k. The rest are coupled, and have k from
 * 3 to 9. The second half is scaled by `scale`. */
static fano_dense_form chain(const double *ks, size_t count, double scale)
{
    cplx *a = fano_matrix(SIZE * SIZE, 2);
    assert_non_null(a);
    for (size_t i = 0; i < SIZE; i++) {
        double own = i < SIZE / 2 ? 1 : scale;
        a[i * SIZE + i] = own * own * (i < count ? ks[i] * ks[i] : 45);
        a[(SIZE + i) * SIZE + i] = own * own;
        if (i > count)
            a[i * SIZE + i - 1] = a[(i - 1) * SIZE + i] = 18 * own * (i - 1 < SIZE / 2 ? 1 : scale);
    }
    fano_dense_form form = fano_dense_form_of(SIZE, 2, a, SIZE, 0, a);
    form.op.hermitian = true;
    return form;
}

/* How many of the eigenvalues are found. Any other must lie in a gap. */
static size_t search(const fano_split_form *op, const double *ks, size_t count, uint64_t seed)
{
    fano_region region = {.type = FANO_DISK, .center = 2, .radius = 0.7};
    fano_area area = {region, fano_box_of_region(&region), .margin = 1e-8};
    fano_reduced model;
    fano_findings found;
    assert_int_equal(fano_reduced_init(&model, op, NULL, seed, 1), FANO_OK);
    fano_status status =
        fano_reduced_search(&model, &QUADRATIC, &area, &(fano_search_options){.seed = seed},
                            (fano_accuracy){1e-5, 1e-9}, &found);
    assert_true(status == FANO_OK || status == FANO_LIMIT);
    size_t total = status == FANO_OK ? found.pairs.count : 0;
    assert_true(total <= count);
    bool in_gap = status == FANO_LIMIT;
    for (size_t g = 0; g < found.gap_count; g++)
        for (size_t i = 0; i < count; i++)
            in_gap = in_gap || cabs(ks[i] - found.gaps[g].center) < found.gaps[g].radius;
    if (total < count && !in_gap)
        fail_msg("seed %d: %zu of %zu eigenvalues, and no gap", (int)seed, total, count);
    fano_findings_clear(&found);
    fano_reduced_clear(&model);
    return total;
}

/* A basis can pass its test with one Ritz pair for each probe, when more eigenvalues than that are
 * close. */
static void a_cluster_larger_than_the_probes_is_found_whole(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        uint64_t random = seed;
        double ks[5], spread = pow(10, -2 - 2.5 * fano_random_uniform(&random));
        size_t count = 3 + seed % 3;
        for (size_t i = 0; i < count; i++)
            ks[i] = 2 + spread * fano_random_uniform(&random);
        fano_dense_form form = chain(ks, count, 1);
        assert_int_equal(search(&form.op, ks, count, seed), count);
        free((void *)form.matrices);
    }
}

/* Without equilibration the search may fail, but not in silence. With it, it must succeed. */
static void badly_scaled_rows_lose_no_eigenvalue(void **state)
{
    (void)state;
    const double ks[] = {1.6, 2.3};
    for (uint64_t seed = 0; seed < 12; seed++) {
        fano_dense_form form =
            chain(ks, 2, pow(10, seed % 2 ? -1.5 - (double)seed / 4 : 1.5 + (double)seed / 4));
        search(&form.op, ks, 2, seed);
        double diagonal[SIZE];
        for (size_t i = 0; i < SIZE; i++)
            diagonal[i] = cabs(form.matrices[i * SIZE + i]);
        fano_equilibrated scaled;
        assert_int_equal(fano_equilibrated_init(&scaled, &form.op, diagonal), FANO_OK);
        assert_int_equal(search(&scaled.op, ks, 2, seed), 2);
        fano_equilibrated_clear(&scaled);
        free((void *)form.matrices);
    }
}

/* The basis is one vector, which has a little of a neighbouring eigenvector in it. */
static void the_error_estimate_knows_a_close_neighbour(void **state)
{
    (void)state;
    for (int digits = 1; digits <= 4; digits++) {
        const double ks[] = {2, 2 + 2 * pow(10, -digits)};
        fano_dense_form form = chain(ks, 2, 1);
        fano_basis basis;
        fano_pairs pairs = {0};
        size_t clusters = 0;
        cplx *x = fano_matrix(SIZE, 1);
        fano_pair *pair = fano_pairs_add(&pairs, &QUADRATIC, 1);
        assert_true(x && pair);
        x[0] = pair->vector[0] = 1;
        x[1] = 0.02;
        pair->z[0] = 2;
        pair->separation = 0.9 * (ks[1] - ks[0]);
        assert_int_equal(fano_basis_init(&basis, &form.op, 1), FANO_OK);
        assert_int_equal(fano_basis_extend(&basis, x, 1, 0.1), FANO_OK);
        assert_int_equal(fano_newton_from_points(&basis.small.op, &QUADRATIC,
                                                 &(fano_newton_options){0, true, &clusters, 0, 1},
                                                 &pairs),
                         FANO_OK);
        assert_int_equal(fano_reduced_assess(&basis, &QUADRATIC, pair), FANO_OK);
        double error = cabs(pair->z[0] - 2);
        assert_true(error > 0 && error <= pair->error && pair->error < 10 * error);
        fano_pairs_clear(&pairs);
        fano_basis_clear(&basis);
        free(x);
        free((void *)form.matrices);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cluster_larger_than_the_probes_is_found_whole),
        cmocka_unit_test(badly_scaled_rows_lose_no_eigenvalue),
        cmocka_unit_test(the_error_estimate_knows_a_close_neighbour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
