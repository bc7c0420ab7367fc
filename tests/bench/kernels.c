/* Fano's dense kernels beside OpenBLAS, and its multifrontal LU beside UMFPACK. Each line of the
 * output is a name, Fano's seconds and the library's, parted by tabs: `make bench PARTS=kernels`.
 */
#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/threads.h"
#include "grating/bloch.h"
#include "solve/export.h"

enum { ROUNDS = 5, MOST_PIVOTS = 256 };
static const double ROUND_SECONDS = 0.02;

/* The least time of one call. */
static double seconds_of(void (*work)(void *), void *user)
{
    double least = INFINITY;
    for (size_t round = 0, calls = 1; round < ROUNDS;) {
        double began = fano_clock();
        for (size_t i = 0; i < calls; i++)
            work(user);
        double spent = fano_clock() - began;
        if (spent < ROUND_SECONDS) {
            calls *= 2;
            continue;
        }
        least = fmin(least, spent / (double)calls);
        round++;
    }
    return least;
}

typedef struct dense {
    char op;
    int m, n, k;
    cplx *a, *b, *c;
    int pivots[MOST_PIVOTS];
} dense;

static void own_product(void *user)
{
    dense *d = user;
    fano_gemm(d->op, 'N', (size_t)d->m, (size_t)d->n, (size_t)d->k, 1, d->a,
              (size_t)(d->op == 'N' ? d->m : d->k), d->b, (size_t)d->k, 0, d->c, (size_t)d->m);
}

static void blas_product(void *user)
{
    dense *d = user;
    const cplx one = 1, zero = 0;
    cblas_zgemm(CblasColMajor, d->op == 'N' ? CblasNoTrans : CblasConjTrans, CblasNoTrans, d->m,
                d->n, d->k, &one, d->a, d->op == 'N' ? d->m : d->k, d->b, d->k, &zero, d->c, d->m);
}

static cplx *fresh(dense *d)
{
    return memcpy(d->c, d->a, (size_t)d->n * (size_t)d->n * sizeof(cplx));
}

static void own_lu(void *user)
{
    dense *d = user;
    fano_lu((size_t)d->n, fresh(d), d->pivots, NULL);
}

static void lapack_lu(void *user)
{
    dense *d = user;
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, d->n, d->n, fresh(d), d->n, d->pivots);
}

static void own_inverse(void *user)
{
    dense *d = user;
    fano_invert((size_t)d->n, fresh(d), (size_t)d->n, NULL);
}

static void lapack_inverse(void *user)
{
    dense *d = user;
    lapack_lu(d);
    LAPACKE_zgetri_work(LAPACK_COL_MAJOR, d->n, d->c, d->n, d->pivots, d->b, d->n * d->n);
}

static cplx *random_matrix(int rows, int columns)
{
    cplx *matrix = fano_matrix((size_t)rows, (size_t)columns);
    if (!matrix)
        abort();
    for (int i = 0; i < rows * columns; i++)
        matrix[i] = CMPLX(drand48() - 0.5, drand48() - 0.5);
    return matrix;
}

static void compare_dense(const char *name, dense d, void (*own)(void *), void (*library)(void *))
{
    d.a = random_matrix(d.m, d.k);
    d.b = random_matrix(d.k, d.n);
    d.c = random_matrix(d.m, d.n);
    printf("%s, %d by %d", name, d.m, d.n);
    if (d.op)
        printf(" by %d", d.k);
    printf(": speed over OpenBLAS's\t%g\t%g\n", seconds_of(own, &d), seconds_of(library, &d));
    free(d.a);
    free(d.b);
    free(d.c);
}

typedef struct sparse {
    const fano_split_form *op;
    cplx *weights, *x;
    void *lu;
    double factor_seconds, solve_seconds;
    size_t size;
} sparse;

static void factor(void *user)
{
    sparse *s = user;
    if (s->op->methods->factor(s->op, s->weights, &s->lu, NULL) != FANO_OK)
        abort();
}

static void solve(void *user)
{
    sparse *s = user;
    for (size_t i = 0; i < s->size; i++)
        s->x[i] = 1;
    if (s->op->methods->solve(s->op, s->lu, false, s->x, 1) != FANO_OK)
        abort();
}

static fano_status time_system(void *user, const fano_grating *grating, const fano_window *window,
                               const fano_exported *exported, fano_error *error)
{
    (void)window;
    (void)error;
    sparse *s = user;
    fano_bloch bloch = fano_bloch_of(grating, 1);
    size_t count = fano_weight_count(exported->op);
    *s = (sparse){exported->op, fano_matrix(count + 1, 2), fano_matrix(exported->op->size, 1),
                  .size = exported->op->size};
    if (!s->weights || !s->x)
        abort();
    fano_riemann_physical(&bloch.coeffs, CMPLX(1.5, -0.05), s->weights + count);
    bloch.coeffs.weights(&bloch.coeffs, s->weights + count, NULL, s->weights);
    s->factor_seconds = seconds_of(factor, s);
    s->solve_seconds = seconds_of(solve, s);
    s->op->methods->release(s->lu);
    free(s->weights);
    free(s->x);
    return FANO_OK;
}

/* On the gold grating. Both sides assemble the elements and eliminate their bubbles. */
static void compare_sparse(int order, int refinements)
{
    const fano_oscillator drude = {.strength = 4.6 * 4.6, .damping = 0.0358};
    const fano_material materials[2] = {
        {.eps_inf = 1}, {.eps_inf = 1, .oscillators = &drude, .oscillator_count = 1}};
    const fano_slit slit = {0.5, 0.05, 0.05, 0, 0};
    const fano_layer layer = {1, 1, &slit, 1};
    const double kappa = 1;
    fano_problem problem = {
        .structure = {1, materials, 2, .layers = &layer, .layer_count = 1},
        .kappas = &kappa,
        .kappa_count = 1,
        .region = {.re = {0.5, 2.15}, .im = {-0.1, 0}},
        .settings = {.order = order, .refinements = refinements},
    };
    sparse own, library;
    if (fano_export_windows(&problem, time_system, &own, NULL) != FANO_OK)
        abort();
    problem.settings.operator_kind = FANO_FULL;
    if (fano_export_windows(&problem, time_system, &library, NULL) != FANO_OK)
        abort();
    printf("Sparse LU, order %d, %zu unknowns: speed over UMFPACK's\t%g\t%g\n", order, own.size,
           own.factor_seconds, library.factor_seconds);
    printf("One solve with it: speed over UMFPACK's\t%g\t%g\n", own.solve_seconds,
           library.solve_seconds);
}

int main(void)
{
    static const int products[][3] = {
        {12, 12, 6}, {30, 30, 30}, {64, 64, 32}, {200, 200, 40}, {8000, 4, 60}};
    static const int inner_products[][3] = {{30, 30, 30}, {60, 4, 8000}, {60, 30, 8000}};
    fano_blas_prepare();
    for (size_t i = 0; i < sizeof products / sizeof *products; i++)
        compare_dense("A B", (dense){'N', products[i][0], products[i][1], .k = products[i][2]},
                      own_product, blas_product);
    for (size_t i = 0; i < sizeof inner_products / sizeof *inner_products; i++) {
        const int *size = inner_products[i];
        compare_dense("Aᴴ B", (dense){'C', size[0], size[1], .k = size[2]}, own_product,
                      blas_product);
    }
    for (int n = 18; n <= MOST_PIVOTS; n = 2 * n + 1)
        compare_dense("LU", (dense){.m = n, .n = n, .k = n}, own_lu, lapack_lu);
    for (int n = 9; n <= FANO_MAX_INVERSE; n *= 2)
        compare_dense("Inverse", (dense){.m = n, .n = n, .k = n}, own_inverse, lapack_inverse);
    compare_sparse(4, 0);
    compare_sparse(8, 0);
    compare_sparse(8, 2);
    return 0;
}
