/* The products and factorisations against their definitions, at sizes that reach every kernel. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/random.h"
#include "linalg/frontal.h"

static uint64_t state_of_random = 1;

static size_t below(size_t limit)
{
    return fano_random_bits(&state_of_random) % limit;
}

static cplx *random_matrix(size_t rows, size_t columns)
{
    cplx *a = fano_matrix(rows, columns);
    assert_non_null(a);
    for (size_t i = 0; i < rows * columns; i++)
        a[i] = fano_random_complex(&state_of_random);
    return a;
}

static void check_product(bool adjoint, size_t m, size_t n, size_t k, cplx beta)
{
    size_t lda = (adjoint ? k : m) + 1 + below(3);
    size_t ldb = k + 1 + below(3);
    size_t ldc = m + 2;
    cplx alpha = fano_random_complex(&state_of_random);
    cplx *a = random_matrix(lda, adjoint ? m : k);
    cplx *b = random_matrix(ldb, n);
    cplx *c = random_matrix(ldc, n);
    cplx *before = fano_duplicate(c, ldc * n, sizeof *c);
    fano_gemm(adjoint ? 'C' : 'N', 'N', m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < ldc; i++) {
            cplx sum = before[j * ldc + i] * (i < m ? beta : 1);
            for (size_t l = 0; l < k && i < m; l++)
                sum += alpha * (adjoint ? conj(a[i * lda + l]) : a[l * lda + i]) * b[j * ldb + l];
            if (!(cabs(c[j * ldc + i] - sum) < 1e-11))
                fail_msg("%zu x %zu x %zu is wrong at %zu, %zu", m, n, k, i, j);
        }
    free(a);
    free(b);
    free(c);
    free(before);
}

static void products(void **state)
{
    (void)state;
    for (size_t trial = 0; trial < 6000; trial++)
        check_product(trial % 2, below(30), below(11), below(14), (double)below(3));
    for (size_t trial = 0; trial < 60; trial++)
        check_product(trial % 2, 1 + below(600), 1 + below(20), 1 + below(400), (double)below(2));
}

static void products_with_a_real_matrix(void **state)
{
    (void)state;
    for (size_t trial = 0; trial < 1000; trial++) {
        size_t m = 1 + below(12), n = 1 + below(20), k = 1 + below(20), stride = m + below(3);
        double beta = (double)below(2), b[21 * 21];
        cplx *a = random_matrix(stride, k), *c = random_matrix(stride, n);
        cplx *before = fano_duplicate(c, stride * n, sizeof *c);
        for (size_t i = 0; i < sizeof b / sizeof *b; i++)
            b[i] = fano_random_uniform(&state_of_random);
        fano_gemm_real(m, n, k, a, stride, b, k + 1, beta, c, stride);
        for (size_t at = 0; at < stride * n; at++) {
            size_t i = at % stride, j = at / stride;
            cplx sum = before[at] * (i < m ? beta : 1);
            for (size_t l = 0; l < k && i < m; l++)
                sum += a[l * stride + i] * b[j * (k + 1) + l];
            assert_true(cabs(c[at] - sum) < 1e-13);
        }
        free(a);
        free(c);
        free(before);
    }
}

/* The largest entry of op(A) X - B. */
static double misfit(size_t n, const cplx *a, bool adjoint, const cplx *x, const cplx *b,
                     size_t count)
{
    double worst = 0;
    for (size_t i = 0; i < n * count; i++) {
        cplx sum = -b[i];
        for (size_t l = 0; l < n; l++)
            sum += (adjoint ? conj(a[i % n * n + l]) : a[l * n + i % n]) * x[i / n * n + l];
        worst = cabs(sum) <= worst ? worst : cabs(sum);
    }
    return worst;
}

static void dense_solves(void **state)
{
    (void)state;
    for (size_t n = 1; n < 300; n += 1 + n / 8) {
        size_t count = 1 + below(6);
        cplx *a = random_matrix(n, n);
        cplx *b = random_matrix(n, count);
        cplx *lu = fano_matrix(n, n + count);
        int *pivots = fano_calloc(n, sizeof(int));
        memcpy(lu, a, n * n * sizeof *a);
        assert_true(fano_lu(n, lu, pivots, NULL));
        for (int adjoint = 0; adjoint < 2; adjoint++) {
            cplx *x = memcpy(lu + n * n, b, n * count * sizeof *b);
            fano_lu_solve(n, lu, pivots, adjoint, x, count);
            assert_true(misfit(n, a, adjoint, x, b, count) < 1e-10);
        }
        free(a);
        free(b);
        free(lu);
        free(pivots);
    }
}

static void the_determinant_is_the_product_of_the_eigenvalues(void **state)
{
    (void)state;
    for (size_t n = 1; n <= FANO_MAX_INVERSE; n++) {
        cplx *a = random_matrix(n, 4 * n);
        int pivots[FANO_MAX_INVERSE];
        cplx logs[2];
        memcpy(a + n * n, a, n * n * sizeof *a);
        memcpy(a + 2 * n * n, a, n * n * sizeof *a);
        assert_true(fano_lu(n, a, pivots, &logs[0]));
        assert_true(fano_invert(n, a + n * n, n, &logs[1]));
        assert_int_equal(fano_eig(n, a + 2 * n * n, a + 3 * n * n, NULL), FANO_OK);
        for (size_t i = 0; i < 2; i++)
            assert_true(cabs(cexp(logs[i] - fano_log_product(n, a + 3 * n * n, 1)) - 1) < 1e-10);
        free(a);
    }
}

static void a_singular_matrix_is_refused(void **state)
{
    (void)state;
    cplx a[12] = {1, 2, 2, 4};
    int pivots[2];
    assert_false(fano_lu(2, a, pivots, NULL));
}

enum { SIDE = 11, UNKNOWNS = SIDE * SIDE, WIDTH = 5, CLIQUES = UNKNOWNS };

static fano_status fill(const void *user, size_t clique, cplx *matrix)
{
    memcpy(matrix, (const cplx *)user + clique * WIDTH * WIDTH, sizeof(cplx) * WIDTH * WIDTH);
    return FANO_OK;
}

/* The cliques are the squares of a torus, each with one more unknown, from anywhere or left out. */
static void frontal_solves(void **state)
{
    (void)state;
    size_t starts[CLIQUES + 1] = {0};
    int unknowns[CLIQUES * WIDTH];
    signed char signs[CLIQUES * WIDTH];
    cplx *blocks = random_matrix(WIDTH * WIDTH, CLIQUES);
    cplx *a = fano_matrix(UNKNOWNS, UNKNOWNS + 3);
    for (size_t c = 0; c < CLIQUES; c++) {
        int *own = unknowns + c * WIDTH;
        signed char *sign = signs + c * WIDTH;
        starts[c + 1] = (c + 1) * WIDTH;
        for (size_t i = 0; i < WIDTH; i++) {
            own[i] = (int)((c / SIDE + i / 2) % SIDE * SIDE + (c + i % 2) % SIDE);
            sign[i] = below(2) ? 1 : -1;
            blocks[(c * WIDTH + i) * WIDTH + i] += 3;
        }
        own[4] = (int)((c + 3 * SIDE + below(4 * SIDE)) % UNKNOWNS);
        sign[4] = (signed char)(below(4) == 0);
        for (size_t j = 0; j < WIDTH; j++)
            for (size_t i = 0; i < WIDTH; i++)
                a[own[j] * UNKNOWNS + own[i]] +=
                    sign[j] * sign[i] * blocks[(c * WIDTH + j) * WIDTH + i];
    }
    fano_tree tree;
    assert_int_equal(
        fano_tree_build(&tree, &(fano_cliques){UNKNOWNS, CLIQUES, starts, unknowns, signs}),
        FANO_OK);
    cplx *factors = fano_matrix(tree.factor_length + tree.widest, 1);
    cplx *b = random_matrix(UNKNOWNS, 3);
    assert_int_equal(fano_tree_factor(&tree, fill, blocks, factors), FANO_OK);
    for (int adjoint = 0; adjoint < 2; adjoint++) {
        cplx *x = memcpy(a + UNKNOWNS * UNKNOWNS, b, sizeof(cplx) * UNKNOWNS * 3);
        assert_int_equal(fano_tree_solve(&tree, factors, adjoint, x, 3), FANO_OK);
        assert_true(misfit(UNKNOWNS, a, adjoint, x, b, 3) < 1e-12);
    }
    fano_tree_clear(&tree);
    free(factors);
    free(blocks);
    free(a);
    free(b);
}

typedef struct square {
    size_t n;
    const cplx *entries;
} square;

static fano_status fill_whole(const void *user, size_t clique, cplx *matrix)
{
    (void)clique;
    const square *a = user;
    memcpy(matrix, a->entries, a->n * a->n * sizeof *matrix);
    return FANO_OK;
}

static void a_front_of_many_panels(void **state)
{
    (void)state;
    enum { MOST = 130 };
    int unknowns[MOST];
    signed char signs[MOST];
    for (size_t n = 1; n <= MOST; n++) {
        unknowns[n - 1] = (int)n - 1;
        signs[n - 1] = 1;
        cplx *a = random_matrix(n, n + 4), *b = a + n * n, *x = b + 2 * n;
        for (size_t i = 0; i < n; i++)
            a[i * n + i] += 2 * sqrt((double)n);
        fano_tree tree;
        const size_t starts[] = {0, n};
        assert_int_equal(fano_tree_build(&tree, &(fano_cliques){n, 1, starts, unknowns, signs}),
                         FANO_OK);
        cplx *factors = fano_matrix(tree.factor_length + tree.widest, 1);
        assert_int_equal(fano_tree_factor(&tree, fill_whole, &(square){n, a}, factors), FANO_OK);
        for (int adjoint = 0; adjoint < 2; adjoint++) {
            memcpy(x, b, 2 * n * sizeof *x);
            assert_int_equal(fano_tree_solve(&tree, factors, adjoint, x, 2), FANO_OK);
            assert_true(misfit(n, a, adjoint, x, b, 2) < 1e-12);
        }
        fano_tree_clear(&tree);
        free(factors);
        free(a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products),
        cmocka_unit_test(products_with_a_real_matrix),
        cmocka_unit_test(dense_solves),
        cmocka_unit_test(the_determinant_is_the_product_of_the_eigenvalues),
        cmocka_unit_test(a_singular_matrix_is_refused),
        cmocka_unit_test(frontal_solves),
        cmocka_unit_test(a_front_of_many_panels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
