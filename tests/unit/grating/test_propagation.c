/* Bloch waves through the public API, and the windows that their rectangle is cut into. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/random.h"
#include "fano/fano.h"
#include "grating/kappa_windows.h"

static const fano_material materials[] = {{.eps_inf = 1}, {.eps_inf = -8 + 0.5 * I}};
static const fano_problem surface = {.structure = {1, materials, 2, .above = 0, .below = 1}};
static const double wavelengths[] = {4, 9, 4.2};

static bool count_points(void *user, const fano_propagation *part)
{
    *(size_t *)user += part->point_count;
    return true;
}

static void a_plasmon_and_its_field(void **state)
{
    (void)state;
    size_t seen = 0;
    fano_propagation_request request = {wavelengths, 3, {1, 1.5}, {0, 0.1}, true, count_points};
    fano_control control = {.threads = 2, .user = &seen};
    fano_propagation *result = NULL;
    assert_int_equal(fano_solve_propagation(&surface, &request, &control, &result, NULL), FANO_OK);
    assert_int_equal(seen, 3);
    double complex index = csqrt(materials[1].eps_inf / (materials[1].eps_inf + 1));
    for (size_t p = 0; p < 3; p++) {
        const fano_wave_point *point = &result->points[p];
        double k = 2 * M_PI / wavelengths[p];
        assert_true(point->complete && point->wave_count == 1 && point->waves->band == 0);
        assert_true(cabs(point->waves->kappa - index * k) < 1e-7);
        const double places[][2] = {{0.2, 0.1}, {7.5, 2}};
        double complex u[2];
        assert_int_equal(
            fano_field_sample(result->fields, point->waves->field, 1, places, 2, u, NULL, NULL),
            FANO_OK);
        double complex exact = cexp(k * (7.3 * I * index - 1.9 * csqrt(index * index - 1)));
        assert_true(cabs(u[1] / u[0] - exact) < 1e-5);
    }
    fano_propagation_free(result);
}

static bool stop(void *user, const fano_propagation *part)
{
    (void)user;
    (void)part;
    return false;
}

static void faults_and_a_stop(void **state)
{
    (void)state;
    fano_propagation *result = NULL;
    fano_error error;
    fano_propagation_request request = {wavelengths, 3, {1, 1.5}, {0, 0.1}, true, stop};
    assert_int_equal(fano_solve_propagation(&surface, &request, NULL, &result, &error),
                     FANO_CANCELLED);
    assert_int_equal(fano_solve_propagation(&surface, NULL, NULL, &result, NULL), FANO_INVALID);
    fano_problem conical = surface;
    conical.polarization = FANO_CONICAL;
    assert_int_equal(fano_solve_propagation(&conical, &request, NULL, &result, NULL), FANO_INVALID);
    request.im[1] = NAN;
    assert_int_equal(fano_solve_propagation(&surface, &request, NULL, &result, &error),
                     FANO_INVALID);
    assert_string_equal(error.pointer, "/propagation/kappa/im");
    assert_null(result);
}

static void windows_cover_the_rectangle_and_avoid_zero(void **state)
{
    (void)state;
    uint64_t random = 1;
    for (int trial = 0; trial < 2000; trial++) {
        double k = 50 * pow(1e-5, fano_random_uniform(&random));
        double end = 40 * fano_random_uniform(&random) - 30;
        fano_box rectangle = {{end, end + 40 * pow(fano_random_uniform(&random), 2)}, {0, 0.1}};
        fano_kappa_window *windows = NULL;
        size_t count = 0;
        assert_int_equal(fano_kappa_windows_find(rectangle, k, &windows, &count), FANO_OK);
        for (const fano_kappa_window *w = windows; w < windows + count; w++) {
            assert_true(fabs(w->area.box.re[0] - w->offset - end) < 1e-12);
            assert_true(fano_box_depth(fano_area_outer_box(&w->area), 0) < -0.49 * k);
            end = w->area.box.re[1] - w->offset;
        }
        assert_true(fabs(end - rectangle.re[1]) < 1e-12);
        assert_true((double)count <= 3 + (rectangle.re[1] - rectangle.re[0]) / (2 * M_PI));
        assert_true(fano_use_for_kappas(windows, count).widest_kappa < 4.81);
        free(windows);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plasmon_and_its_field), cmocka_unit_test(faults_and_a_stop),
        cmocka_unit_test(windows_cover_the_rectangle_and_avoid_zero)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
