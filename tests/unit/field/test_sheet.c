/* A conducting sheet through the public API. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "fano/fano.h"

/* A free sheet with Z0 sigma = 2 reflects and transmits a quarter each, and absorbs half. */
static void a_matched_sheet_absorbs_half(void **state)
{
    (void)state;
    const fano_material materials[] = {{.eps_inf = 1}, {.sheet = true, .conductivity = 2}};
    fano_sheet sheet = {.material = 1, .y = 0.3};
    fano_problem problem = {.structure = {1, materials, 2, .sheets = &sheet, .sheet_count = 1}};
    fano_spectrum *spectrum = NULL;
    for (int polarization = FANO_HZ; polarization <= FANO_EZ; polarization++) {
        problem.polarization = (fano_polarization)polarization;
        assert_int_equal(
            fano_solve_spectrum(&problem, &(fano_wave){.wavelength = 2}, 1, NULL, &spectrum, NULL),
            FANO_OK);
        assert_true(fabs(spectrum->responses->reflectance - 0.25) < 1e-8);
        assert_true(fabs(spectrum->responses->absorbed[1] - 0.5) < 1e-8);
        fano_spectrum_free(spectrum);
    }
    fano_error error;
    sheet.material = 0;
    assert_int_equal(
        fano_solve_spectrum(&problem, &(fano_wave){.wavelength = 2}, 1, NULL, &spectrum, &error),
        FANO_INVALID);
    assert_string_equal(error.pointer, "/geometry/sheets/0/material");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_matched_sheet_absorbs_half)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
