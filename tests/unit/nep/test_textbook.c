/* The search on problems with no grating in them, each on the full operator and the reduced one.
 *
 * G(k) = P diag(f_i(k)) Q with random P and Q, so the eigenvalues are the zeros of the f_i. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/random.h"
#include "nep/contour.h"
#include "rom/reduced_search.h"

enum { ONE, K, K_SQUARED, SINE, ROOT, TERMS, SIZE = 48, MOST = 64 };
static const cplx BRANCH = 2;

typedef struct problem {
    cplx f[SIZE][TERMS];
    cplx above; /* in row 0, column 1 */
    size_t rows;
    bool branched;
    fano_disk excluded;
    fano_region region;
    int cover[2];
    cplx expected[MOST];
    size_t count;
    double tolerance;
} problem;

static void radicands(const fano_coefficients *coeffs, cplx k, cplx *values, cplx *slopes)
{
    if (coeffs->roots)
        values[0] = k - BRANCH;
    if (coeffs->roots && slopes)
        slopes[0] = 1;
}

static void weights(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent, cplx *w)
{
    cplx k = z[0];
    w[ONE] = tangent ? 0 : 1;
    w[K] = tangent ? tangent[0] : k;
    w[K_SQUARED] = tangent ? 2 * k * tangent[0] : k * k;
    w[SINE] = tangent ? 20 * ccos(20 * k) * tangent[0] : csin(20 * k);
    w[ROOT] = coeffs->roots ? (tangent ? tangent : z)[1] : 0;
}

static problem in_disk(void)
{
    return (problem){.region = {.type = FANO_DISK, .center = 2, .radius = 0.5}, .tolerance = 1e-9};
}

static void expect(problem *p, cplx k)
{
    p->expected[p->count++] = k;
}

static void add_linear(problem *p, cplx zero)
{
    p->f[p->rows][ONE] = -zero;
    p->f[p->rows++][K] = 1;
}

static void add_expected(problem *p, cplx zero)
{
    add_linear(p, zero);
    expect(p, zero);
}

/* f = sqrt(k - BRANCH) - root. */
static void add_root(problem *p, cplx root)
{
    p->branched = true;
    p->f[p->rows][ONE] = -root;
    p->f[p->rows++][ROOT] = 1;
}

/* The rows that the problem leaves free get eigenvalues outside the region. */
static cplx *matrices_of(const problem *p, uint64_t random)
{
    cplx *matrices = fano_matrix(SIZE * SIZE, TERMS + 3);
    assert_non_null(matrices);
    cplx *left = matrices + TERMS * SIZE * SIZE;
    cplx *right = left + SIZE * SIZE;
    cplx *scaled = right + SIZE * SIZE;
    for (size_t i = 0; i < 2 * SIZE * SIZE; i++)
        left[i] = (i % (SIZE * SIZE) % (SIZE + 1) == 0) + 0.05 * fano_random_complex(&random);
    for (size_t term = 0; term < TERMS; term++) {
        for (size_t i = 0; i < SIZE * SIZE; i++) {
            size_t row = i / SIZE;
            cplx outside = 2 + (0.9 + 0.3 * row) * cexp(2.4 * I * row);
            cplx f = term == ONE ? -outside : term == K;
            scaled[i] = left[i] * (row < p->rows ? p->f[row][term] : f);
            if (row == 1 && term == ONE)
                scaled[i] += left[i - SIZE] * p->above;
        }
        fano_gemm('N', 'N', SIZE, SIZE, SIZE, 1, scaled, SIZE, right, SIZE, 0,
                  matrices + term * SIZE * SIZE, SIZE);
    }
    return matrices;
}

static void assert_found(const problem *p, const fano_findings *found)
{
    bool taken[MOST] = {false};
    assert_int_equal(found->gap_count, 0);
    assert_int_equal(found->pairs.count, p->count);
    for (size_t i = 0; i < p->count; i++) {
        cplx k = p->expected[i];
        size_t j = 0;
        while (j < p->count && (taken[j] || cabs(found->pairs.items[j].z[0] - k) > p->tolerance))
            j++;
        if (j == p->count)
            fail_msg("%.12g%+.12gi was not found", creal(k), cimag(k));
        taken[j] = true;
    }
}

typedef void inspection(const fano_findings *found);

static void check(const problem *p, inspection *inspect)
{
    fano_coefficients coeffs = {
        .roots = p->branched,
        .radicands = radicands,
        .weights = weights,
        .branches = &(fano_branch){BRANCH, 0},
        .branch_count = p->branched,
        .excluded = &p->excluded,
        .excluded_count = p->excluded.radius > 0,
    };
    fano_area area = {p->region, fano_box_of_region(&p->region), .margin = 1e-8};
    for (uint64_t seed = 0; seed < 6; seed++) {
        cplx *matrices = matrices_of(p, seed);
        fano_dense_form dense = fano_dense_form_of(SIZE, TERMS, matrices, SIZE, 0, matrices);
        fano_search_options options = {.cover = {p->cover[0], p->cover[1]},
                                       .sheet_margin = 1e-14,
                                       .seed = seed,
                                       .threads = 1 + (seed == 2)};
        fano_reduced model = {0};
        fano_findings found = {0};
        if (seed % 2) {
            assert_int_equal(fano_reduced_init(&model, &dense.op, NULL, seed, 1), FANO_OK);
            assert_int_equal(fano_reduced_search(&model, &coeffs, &area, &options,
                                                 (fano_accuracy){1e-11, 1e-12}, &found),
                             FANO_OK);
        } else {
            assert_int_equal(fano_search(&dense.op, &coeffs, &area, &options, &found), FANO_OK);
        }
        assert_found(p, &found);
        if (inspect)
            inspect(&found);
        fano_findings_clear(&found);
        fano_reduced_clear(&model);
        free(matrices);
    }
}

static void nothing_is_kept(const fano_findings *found)
{
    assert_true(found->indicator_count > 0);
    for (size_t i = 0; i < found->indicator_count; i++)
        assert_false(found->indicators[i].kept);
}

static void an_empty_disk(void **state)
{
    (void)state;
    problem p = in_disk();
    check(&p, nothing_is_kept);
}

static void an_empty_disk_with_eigenvalues_just_outside(void **state)
{
    (void)state;
    problem p = in_disk();
    add_linear(&p, 2.5001);
    add_linear(&p, 2 - 0.56 * I);
    check(&p, NULL);
}

static void vectors_are_independent(const fano_findings *found)
{
    const fano_pair *pairs = found->pairs.items;
    assert_true(cabs(fano_dot(pairs[0].size, pairs[0].vector, pairs[1].vector)) < 0.99);
}

static void a_double_eigenvalue(void **state)
{
    (void)state;
    problem p = in_disk();
    add_expected(&p, 2.1 - 0.2 * I);
    add_expected(&p, 2.1 - 0.2 * I);
    check(&p, vectors_are_independent);
}

static void a_defective_eigenvalue(void **state)
{
    (void)state;
    problem p = in_disk();
    add_expected(&p, 2.1 - 0.2 * I);
    add_expected(&p, 2.1 - 0.2 * I);
    p.above = 1;
    p.tolerance = 1e-6; /* rounding errors split it by their square root */
    check(&p, NULL);
}

static void close_pairs_stay_apart(void **state)
{
    (void)state;
    for (int digits = 2; digits <= 8; digits += 2) {
        problem p = in_disk();
        add_expected(&p, 1.8);
        add_expected(&p, 1.8 + pow(10, -digits));
        check(&p, vectors_are_independent);
    }
}

static void two_eigenvalues_share_an_eigenvector(void **state)
{
    (void)state;
    problem p = in_disk();
    expect(&p, 1.8 + 0.1 * I);
    expect(&p, 2.2 - 0.1 * I);
    p.f[0][ONE] = p.expected[0] * p.expected[1];
    p.f[0][K] = -p.expected[0] - p.expected[1];
    p.f[p.rows++][K_SQUARED] = 1;
    check(&p, NULL);
}

static void many_eigenvalues_share_an_eigenvector(void **state)
{
    (void)state;
    problem p = in_disk();
    p.region = (fano_region){.type = FANO_RECTANGLE, .re = {1.5, 2.6}, .im = {-0.05, 0.05}};
    p.f[p.rows++][SINE] = 1;
    for (int n = 10; n <= 16; n++)
        expect(&p, n * M_PI / 20);
    check(&p, NULL);
}

static void more_eigenvalues_than_probes(void **state)
{
    (void)state;
    problem p = in_disk();
    for (int i = 0; i < 30; i++)
        add_expected(&p, 2 + 0.08 * sqrt(i) * cexp(2.4 * I * i));
    check(&p, NULL);
}

static void a_multiplicity_above_the_probes(void **state)
{
    (void)state;
    problem p = in_disk();
    for (int i = 0; i < 7; i++)
        add_expected(&p, 2.3);
    check(&p, NULL);
}

/* The contours are read from a search of the empty problem, which has the same first cover. */
static fano_indicator contour;

static void note_contour(const fano_findings *found)
{
    contour = found->indicators[0];
}

static void an_eigenvalue_on_the_contour(void **state)
{
    (void)state;
    problem empty = in_disk();
    empty.region = (fano_region){.type = FANO_RECTANGLE, .re = {1.4, 2.6}, .im = {-0.3, 0.3}};
    empty.cover[0] = 2;
    empty.cover[1] = 1;
    check(&empty, note_contour);
    const cplx places[2] = {1, cexp(I * fano_contour_turn(32))}; /* between two nodes, and on one */
    for (size_t i = 0; i < 2; i++) {
        problem p = empty;
        add_expected(&p, contour.center + contour.radius * places[i]);
        check(&p, NULL);
    }
}

static void an_eigenvalue_on_the_edge_of_the_region(void **state)
{
    (void)state;
    problem p = in_disk();
    add_expected(&p, 2.5);
    add_expected(&p, 2 + 0.5 * I);
    check(&p, NULL);
}

static void only_the_physical_sheet_counts(void **state)
{
    (void)state;
    problem p = in_disk();
    const cplx physical[] = {0.5, 0.4 * I, 0.3 - 0.29 * I, -0.3 + 0.31 * I, 1e-4 * I};
    for (size_t i = 0; i < sizeof physical / sizeof *physical; i++) {
        add_root(&p, physical[i]);
        add_root(&p, -1.2 * physical[i]);
        expect(&p, BRANCH + physical[i] * physical[i]);
    }
    add_expected(&p, 1.7);
    check(&p, NULL);
}

static void a_hole_is_left_out(void **state)
{
    (void)state;
    problem p = in_disk();
    p.excluded = (fano_disk){2.1, 0.05};
    for (int i = 1; i <= 20; i++)
        add_linear(&p, 2.1 + 0.01 / i);
    add_expected(&p, 2.16);
    add_expected(&p, 1.7 + 0.1 * I);
    check(&p, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_disk),
        cmocka_unit_test(an_empty_disk_with_eigenvalues_just_outside),
        cmocka_unit_test(a_double_eigenvalue),
        cmocka_unit_test(a_defective_eigenvalue),
        cmocka_unit_test(close_pairs_stay_apart),
        cmocka_unit_test(two_eigenvalues_share_an_eigenvector),
        cmocka_unit_test(many_eigenvalues_share_an_eigenvector),
        cmocka_unit_test(more_eigenvalues_than_probes),
        cmocka_unit_test(a_multiplicity_above_the_probes),
        cmocka_unit_test(an_eigenvalue_on_the_contour),
        cmocka_unit_test(an_eigenvalue_on_the_edge_of_the_region),
        cmocka_unit_test(only_the_physical_sheet_counts),
        cmocka_unit_test(a_hole_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
