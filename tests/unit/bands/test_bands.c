/* Band linking on made-up modes whose true identity is known. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "fano/solve.h"

enum { MOST_POINTS = 64, MOST_MODES = 4 };

/* A mode's `field` holds its true band. */
typedef struct diagram {
    fano_point points[MOST_POINTS];
    fano_mode modes[MOST_POINTS][MOST_MODES];
    size_t count;
} diagram;

static int start(void **state)
{
    *state = calloc(1, sizeof(diagram));
    return *state ? 0 : -1;
}

static int stop(void **state)
{
    free(*state);
    return 0;
}

static void add_point(diagram *d, double kappa)
{
    d->points[d->count] = (fano_point){.kappa = kappa, .modes = d->modes[d->count]};
    d->count++;
}

/* A mode with the field cos(angle) e_a + sin(angle) e_b, times an erratic phase. */
static void add_mode(diagram *d, size_t truth, double k, size_t a, size_t b, double angle)
{
    fano_point *point = &d->points[d->count - 1];
    size_t m = point->mode_count++;
    for (; m > 0 && creal(point->modes[m - 1].k) > k; m--)
        point->modes[m] = point->modes[m - 1];
    double complex phase = cexp(I * (double)(d->count * d->count + 7 * truth));
    point->modes[m] = (fano_mode){.k = k - 0.01 * I, .field = truth, .band = -1};
    point->modes[m].signature[a] = (float complex)(phase * cos(angle));
    point->modes[m].signature[b] = (float complex)(phase * sin(angle));
}

/* Two modes have the same number if and only if they have the same true band. */
static void expect_true_bands(diagram *d, size_t row_length)
{
    assert_int_equal(fano_link_bands(d->points, d->count, row_length, NULL), FANO_OK);
    int numbers[8];
    size_t truths[MOST_POINTS * MOST_MODES];
    memset(numbers, -1, sizeof numbers);
    for (size_t p = 0; p < d->count; p++) {
        for (const fano_mode *m = d->modes[p]; m < d->modes[p] + d->points[p].mode_count; m++) {
            assert_true(m->band >= 0);
            if (numbers[m->field] < 0) {
                numbers[m->field] = m->band;
                truths[m->band] = m->field;
            }
            assert_int_equal(m->band, numbers[m->field]);
        }
    }
    for (size_t truth = 0; truth < 8; truth++)
        assert_true(numbers[truth] < 0 || truths[numbers[truth]] == truth);
}

/* Every mode of a true band has the same phase in `component`, once its own is applied. */
static void expect_steady_phase(const diagram *d, size_t truth, size_t component)
{
    double complex first = 0;
    for (size_t p = 0; p < d->count; p++) {
        for (const fano_mode *m = d->modes[p]; m < d->modes[p] + d->points[p].mode_count; m++) {
            if (m->field != truth)
                continue;
            double complex value = m->phase * m->signature[component];
            first = first == 0 ? value : first;
            assert_true(fabs(cabs(m->phase) - 1) < 1e-12);
            assert_true(fabs(carg(value / first)) < 1e-5);
        }
    }
}

static void add_crossing(diagram *d, double kappa, double shift)
{
    add_point(d, kappa);
    add_mode(d, 0, 1.0 + shift + 0.3 * kappa, 0, 1, kappa);
    add_mode(d, 1, 1.31 - 0.3 * kappa, 2, 3, kappa);
}

static void even_and_odd_keep_their_numbers_where_they_cross(void **state)
{
    diagram *d = *state;
    for (int i = 0; i <= 20; i++)
        add_crossing(d, i / 20.0, 0);
    expect_true_bands(d, d->count);
    assert_int_equal(d->modes[0][0].band, 0);
    assert_int_equal(d->modes[20][0].band, 1);
    expect_steady_phase(d, 0, 0);
    expect_steady_phase(d, 1, 2);
}

static void one_coarse_step_is_enough(void **state)
{
    add_crossing(*state, 0, 0);
    add_crossing(*state, 1, 0);
    expect_true_bands(*state, 2);
}

static void kappas_may_be_shuffled_and_repeated(void **state)
{
    diagram *d = *state;
    for (int i = 0; i < 30; i++)
        add_crossing(d, (i * 8 % 21) / 7.0, 0);
    expect_true_bands(d, d->count);
}

static void a_crossing_on_a_point_may_mix_the_fields(void **state)
{
    diagram *d = *state;
    for (int i = -2; i <= 2; i++) {
        add_point(d, i * 0.1);
        /* They only touch, so extrapolation cannot help. */
        add_mode(d, 0, 1 + 0.001 * i * i, 0, 1, i ? 0 : 0.78);
        add_mode(d, 1, 1 - 0.001 * i * i, 0, 1, i ? M_PI / 2 : 2.0);
    }
    expect_true_bands(d, d->count);
}

static void a_double_band_keeps_two_numbers_in_any_basis(void **state)
{
    diagram *d = *state;
    for (int i = 0; i < 20; i++) {
        add_point(d, i * 0.05);
        add_mode(d, 0, 1 + 0.01 * i, 0, 1, i * i);
        add_mode(d, 1, 1 + 0.01 * i, 0, 1, i * i + 0.3);
    }
    assert_int_equal(fano_link_bands(d->points, d->count, d->count, NULL), FANO_OK);
    for (size_t p = 0; p < d->count; p++) {
        assert_in_range(d->modes[p][0].band, 0, 1);
        assert_int_equal(d->modes[p][1].band, 1 - d->modes[p][0].band);
    }
}

static void an_avoided_crossing_is_followed_round(void **state)
{
    diagram *d = *state;
    for (int i = -20; i <= 20; i++) {
        double detuning = 0.005 * i;
        double angle = atan2(0.02, detuning) / 2;
        add_point(d, 0.01 * i);
        add_mode(d, 0, 1 + hypot(detuning, 0.02), 0, 1, angle);
        add_mode(d, 1, 1 - hypot(detuning, 0.02), 0, 1, angle + M_PI / 2);
    }
    expect_true_bands(d, d->count);
}

static void a_mode_that_enters_is_not_the_one_that_left(void **state)
{
    diagram *d = *state;
    for (int i = 0; i < 10; i++) {
        add_point(d, 0.02 * i);
        add_mode(d, 0, 1.5, 4, 5, 0);
        if (i < 5)
            add_mode(d, 1, 2 + 0.01 * i, 0, 1, 0);
        else
            add_mode(d, 2, 1 + 0.01 * i, 0, 1, 0.5); /* a like field, but too far away */
    }
    expect_true_bands(d, d->count);
}

static void a_band_outlasts_points_that_miss_it(void **state)
{
    diagram *d = *state;
    for (int i = 0; i < 12; i++) {
        add_crossing(d, i / 12.0, 0);
        if (i == 0 || i == 5 || i == 6)
            d->points[i].mode_count = i == 6;
    }
    expect_true_bands(d, d->count);
    expect_steady_phase(d, 1, 2);
}

static void like_fields_are_told_apart_by_their_slopes(void **state)
{
    diagram *d = *state;
    for (int i = 0; i < 10; i++) {
        add_point(d, 0.1 * i);
        add_mode(d, 0, 1.00 + 0.05 * i, 0, 1, 0.1);
        add_mode(d, 1, 1.45 - 0.05 * i, 0, 1, 0.1);
    }
    expect_true_bands(d, d->count);
}

static void rows_of_a_sweep_share_their_numbers(void **state)
{
    diagram *d = *state;
    for (int row = 0; row < 6; row++) {
        for (int i = 0; i < 8; i++) {
            add_crossing(d, i / 7.0, 0.1 * row);
            if (row >= 2 && i >= 3)
                add_mode(d, 2, 0.5, 6, 7, 0);
        }
    }
    expect_true_bands(d, 8);
    expect_steady_phase(d, 0, 0);
    expect_steady_phase(d, 2, 6);
}

static void a_sweep_at_one_kappa_follows_a_crossing(void **state)
{
    diagram *d = *state;
    for (int row = 0; row < 9; row++)
        add_crossing(d, 0.2, 0.05 * row);
    expect_true_bands(d, 1);
    expect_steady_phase(d, 1, 2);
}

/* Two standing waves cross at kappa = 0, and mix into travelling ones that stay apart. */
static void the_direction_with_more_points_leads(void **state)
{
    diagram *d = *state;
    for (int row = 0; row < 7; row++) {
        double detuning = 0.01 * (row - 3.5);
        double angle = atan2(0.1, detuning) / 2;
        add_point(d, 0);
        add_mode(d, 0, 1 + detuning, 0, 1, 0);
        add_mode(d, 1, 1 - detuning, 0, 1, M_PI / 2);
        add_point(d, 0.1);
        add_mode(d, 1, 1 + hypot(detuning, 0.1), 0, 1, angle);
        add_mode(d, 0, 1 - hypot(detuning, 0.1), 0, 1, angle + M_PI / 2);
    }
    assert_int_equal(fano_link_bands(d->points, d->count, 2, NULL), FANO_OK);
    for (size_t p = 2; p < d->count; p++) {
        for (const fano_mode *m = d->modes[p]; m < d->modes[p] + 2; m++) {
            const fano_mode *first = d->modes[p % 2];
            assert_int_equal(m->band, first[first->field != m->field].band);
        }
    }
}

static void ragged_rows_are_refused(void **state)
{
    diagram *d = *state;
    for (int i = 0; i < 3; i++)
        add_crossing(d, i, 0);
    assert_int_equal(fano_link_bands(d->points, 3, 2, NULL), FANO_INVALID);
    assert_int_equal(fano_link_bands(d->points, 3, 0, NULL), FANO_INVALID);
    assert_int_equal(fano_link_bands(NULL, 0, 0, NULL), FANO_OK);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(even_and_odd_keep_their_numbers_where_they_cross),
        TEST(one_coarse_step_is_enough),
        TEST(kappas_may_be_shuffled_and_repeated),
        TEST(a_crossing_on_a_point_may_mix_the_fields),
        TEST(a_double_band_keeps_two_numbers_in_any_basis),
        TEST(an_avoided_crossing_is_followed_round),
        TEST(a_mode_that_enters_is_not_the_one_that_left),
        TEST(a_band_outlasts_points_that_miss_it),
        TEST(like_fields_are_told_apart_by_their_slopes),
        TEST(rows_of_a_sweep_share_their_numbers),
        TEST(a_sweep_at_one_kappa_follows_a_crossing),
        TEST(the_direction_with_more_points_leads),
        TEST(ragged_rows_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
