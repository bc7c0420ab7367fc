/* A profile through the public C API. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "fano/fano.h"

static const fano_material MATERIALS[] = {{.name = "vacuum", .eps_inf = 1},
                                          {.name = "metal", .eps_inf = -56.07 + 19.76 * I}};

static fano_problem problem_of(const fano_shape *shape)
{
    return (fano_problem){.structure = {.period = 0.5,
                                        .materials = MATERIALS,
                                        .material_count = 2,
                                        .below = 1,
                                        .shapes = shape,
                                        .shape_count = 1}};
}

static void assert_refused(fano_shape shape, const char *pointer)
{
    shape.type = FANO_PROFILE;
    fano_problem problem = problem_of(&shape);
    fano_error error;
    fano_spectrum *spectrum = NULL;
    const fano_wave wave = {.wavelength = 0.6};
    assert_int_equal(fano_solve_spectrum(&problem, &wave, 1, NULL, &spectrum, &error),
                     FANO_INVALID);
    assert_string_equal(error.pointer, pointer);
}

static void faults_name_their_member(void **state)
{
    (void)state;
    static const double points[][2] = {{0, 0.1}, {0.2, NAN}};
    assert_refused((fano_shape){.amplitude = NAN}, "/geometry/shapes/0/amplitude");
    assert_refused((fano_shape){.thickness = -1}, "/geometry/shapes/0/thickness");
    assert_refused((fano_shape){.vertex_count = 3}, "/geometry/shapes/0/points");
    assert_refused((fano_shape){.vertices = points, .vertex_count = 1},
                   "/geometry/shapes/0/points");
    assert_refused((fano_shape){.vertices = points, .vertex_count = 2},
                   "/geometry/shapes/0/points/1");
}

/* The structure and the value are those of the known case profile-sinusoid. */
static void an_aluminium_sinusoid(void **state)
{
    (void)state;
    const fano_shape shape = {
        .type = FANO_PROFILE, .material = 1, .center = {0, 0.1}, .amplitude = 0.1};
    fano_problem problem = problem_of(&shape);
    const fano_wave wave = {.wavelength = 0.6328, .angle = 40 * M_PI / 180};
    fano_spectrum *spectrum = NULL;
    assert_int_equal(fano_solve_spectrum(&problem, &wave, 1, NULL, &spectrum, NULL), FANO_OK);
    assert_true(fabs(spectrum->responses[0].reflectance - 0.88025591) < 1e-6);
    fano_spectrum_free(spectrum);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(faults_name_their_member),
                                       cmocka_unit_test(an_aluminium_sinusoid)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
