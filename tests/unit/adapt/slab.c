#include "slab.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "adapt/solver.h"
#include "grating/singular_points.h"

static bool go_on(void *user, double share, const char *phase)
{
    (void)user, (void)share, (void)phase;
    return true;
}

void slab_build(slab *s, fano_region region)
{
    static const fano_material materials[] = {{.eps_inf = 1}, {.eps_inf = 4}};
    static const fano_layer layer = {.material = 1, .thickness = 1};
    *s = (slab){.problem = {.structure = {1, materials, 2, .layers = &layer, .layer_count = 1},
                            .polarization = FANO_EZ,
                            .region = region}};
    fano_blas_prepare();
    assert_int_equal(fano_grating_build(&s->grating, &s->problem, &region, NULL), FANO_OK);
    assert_int_equal(fano_grating_exclude_singular_points(&s->grating), FANO_OK);
    s->window = (fano_window){.area = s->grating.area};
    s->run = (fano_run){&s->grating, fano_schedule_of(&s->grating), fano_solver_of(FANO_REDUCED),
                        .threads = 1, .advance = go_on};
}

void slab_clear(slab *s)
{
    fano_grating_clear(&s->grating);
}

fano_bloch slab_at(const slab *s, double kappa)
{
    fano_bloch bloch = fano_bloch_of(&s->grating, kappa);
    assert_int_equal(fano_bloch_find_branches(&bloch), FANO_OK);
    return bloch;
}

/* q tan(q / 2) = gamma, with q^2 = 4 k^2 - beta^2 and gamma^2 = beta^2 - k^2. */
double slab_mode(double beta)
{
    double q[2] = {0, M_PI};
    for (int i = 0; i < 60; i++) {
        double middle = (q[0] + q[1]) / 2;
        q[middle * tan(middle / 2) > sqrt(3 * beta * beta - middle * middle) / 2] = middle;
    }
    return hypot(q[0], beta) / 2;
}
