/* The resonances of gold-slit.json through the C API.
 *
 *     cc gold_slit.c $(pkg-config --cflags --libs fano) -o gold_slit
 */
#include <complex.h>
#include <math.h>
#include <stdio.h>

#include <fano/fano.h>

enum { VACUUM, GOLD, MATERIAL_COUNT };

int main(void)
{
    const fano_oscillator drude = {.strength = 4.6 * 4.6, .damping = 0.035833333333};
    const fano_material materials[MATERIAL_COUNT] = {
        [VACUUM] = {.name = "vacuum", .eps_inf = 1},
        [GOLD] = {.name = "gold", .eps_inf = 1, .oscillators = &drude, .oscillator_count = 1},
    };
    const fano_slit slit = {
        .center = 0.5, .top_width = 0.05, .bottom_width = 0.05, .material = VACUUM};
    const fano_layer slab = {.material = GOLD, .thickness = 1, .slits = &slit, .slit_count = 1};
    const double kappa = M_PI;
    const fano_problem problem = {
        .structure = {.period = 1,
                      .materials = materials,
                      .material_count = MATERIAL_COUNT,
                      .above = VACUUM,
                      .below = VACUUM,
                      .layers = &slab,
                      .layer_count = 1},
        .polarization = FANO_HZ,
        .kappas = &kappa,
        .kappa_count = 1,
        .region = {.type = FANO_RECTANGLE, .re = {0.5, 2.15}, .im = {-0.1, 0}},
    };

    fano_result *result = NULL;
    fano_error error;
    if (fano_solve(&problem, NULL, &result, &error) != FANO_OK) {
        fprintf(stderr, "%s: %s\n", fano_status_code(error.status), error.message);
        return 1;
    }

    const fano_point *point = &result->points[0];
    for (size_t m = 0; m < point->mode_count; m++) {
        const fano_mode *mode = &point->modes[m];
        printf("k = %.8f %+.8fi   Q = %.1f\n", creal(mode->k), cimag(mode->k), mode->q);
    }
    if (!point->complete)
        fprintf(stderr, "part of the region was not searched\n");
    fano_result_free(result);
    return 0;
}
