/* A copper grating at 0.1 THz, searched without equilibration. Its mode then looks inaccurate, and
 * hardly overlaps the probes. The search may fail there, but not in silence. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "adapt/solver.h"
#include "grating/bloch.h"
#include "rom/reduced_search.h"

static void a_weakly_coupled_mode_is_found_or_in_a_gap(void **state)
{
    (void)state;
    const cplx mode = CMPLX(4.5323, -0.4091);
    const fano_material materials[] = {{.eps_inf = 1}, {.eps_inf = CMPLX(-6.6e5, 1.3e7)}};
    const fano_slit slit = {.center = 0.5, .top_width = 0.2, .bottom_width = 0.2};
    const fano_layer layer = {1, 0.5, &slit, 1};
    const fano_problem problem = {
        .structure = {1, materials, 2, .layers = &layer, .layer_count = 1},
        .region = {.type = FANO_WEDGE, .re = {3.93, 5.03}, .min_q = 2}};
    fano_grating grating;
    fano_level *level = NULL;
    fano_blas_prepare();
    assert_int_equal(fano_grating_build(&grating, &problem, &problem.region, NULL), FANO_OK);
    fano_window window = {grating.area, .angles = (double[8]){0}};
    fano_run run = {&grating, fano_schedule_of(&grating), fano_solver_of(FANO_REDUCED),
                    .threads = 1};
    fano_bloch bloch = fano_bloch_of(&grating, 0);
    assert_int_equal(fano_bloch_find_branches(&bloch), FANO_OK);
    assert_int_equal(fano_level_new(&run, &window, NULL, NULL, 0, &level), FANO_OK);
    for (uint64_t seed = 0; seed < 6; seed++) {
        fano_reduced model;
        fano_findings found;
        assert_int_equal(fano_reduced_init(&model, &level->system.op, level->emphasis, seed, 1),
                         FANO_OK);
        assert_int_equal(fano_reduced_search(&model, &bloch.coeffs, &window.area,
                                             &(fano_search_options){.seed = seed},
                                             level->plan->accuracy, &found),
                         FANO_OK);
        bool told = false;
        for (size_t i = 0; i < found.pairs.count; i++)
            told = told || cabs(found.pairs.items[i].z[0] - mode) < 0.01;
        for (size_t i = 0; i < found.gap_count; i++)
            told = told || cabs(found.gaps[i].center - mode) < found.gaps[i].radius;
        assert_true(told);
        fano_findings_clear(&found);
        fano_reduced_clear(&model);
    }
    fano_level_free(level);
    fano_bloch_clear(&bloch);
    fano_grating_clear(&grating);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_weakly_coupled_mode_is_found_or_in_a_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
