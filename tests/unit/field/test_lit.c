/* A wave's field through the public API: kept, written, read back and evaluated. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "fano/fano.h"

/* At normal incidence from inside glass, E is 1.2 above it and 1 + 0.2 exp(-2 i n k y) within. */
static void a_kept_field_survives_its_file(void **state)
{
    (void)state;
    const fano_material materials[] = {{.eps_inf = 1}, {.eps_inf = 2.25}};
    const double points[][2] = {{0.3, 4}, {-7.2, -3.1}, {0.5, -0.1}};
    fano_problem problem = {.structure = {1, materials, 2, .above = 0, .below = 1},
                            .polarization = FANO_EZ,
                            .from_below = true,
                            .probes = points,
                            .probe_count = 3,
                            .keep_fields = true};
    fano_spectrum *spectrum = NULL;
    assert_int_equal(fano_solve_spectrum(&problem, &(fano_wave){2, 0}, 1, NULL, &spectrum, NULL),
                     FANO_OK);
    FILE *file = tmpfile();
    fano_fields *fields = NULL;
    assert_int_equal(fano_fields_write(spectrum->responses->fields, file, NULL), FANO_OK);
    rewind(file);
    assert_int_equal(fano_fields_read(file, &fields, NULL), FANO_OK);
    fano_field_ref ref = {fields, 0, 1, &problem.structure, FANO_EZ, .k = M_PI};
    fano_field_value values[3];
    assert_int_equal(fano_field_evaluate(&ref, points, 3, values, NULL), FANO_OK);
    for (size_t i = 0; i < 3; i++) {
        double complex wave = cexp(I * M_PI * points[i][1] * (i ? 1.5 : 1));
        double complex exact = i ? wave + 0.2 / wave : 1.2 * wave;
        assert_true(cabs(values[i].e[2] - exact) < 1e-5);
        assert_true(cabs(spectrum->responses->probes[i].value.e[2] - exact) < 1e-5);
    }
    problem.structure.material_count = 1;
    assert_int_equal(fano_field_evaluate(&ref, points, 3, values, NULL), FANO_INVALID);
    assert_int_equal(fclose(file), 0);
    fano_fields_free(fields);
    fano_spectrum_free(spectrum);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_kept_field_survives_its_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
