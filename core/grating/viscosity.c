#include "grating/viscosity.h"

#include <math.h>

#include "base/check.h"
#include "fem/coupled.h"
#include "grating/thresholds.h"
#include "mesh/contacts.h"
#include "model/incidence.h"
#include "model/span.h"

enum { COLUMNS = 48, STEPS = 4 };

/* Where kappa_z matters little, such roots are those of Hz alone, and the mesh is mirrored for
 * them. */
static bool has_false_waves(cplx own, cplx other, cplx s)
{
    if (!(creal(own) > 0 && cabs(s) > VISCOUS_SLOPE * cabs(own)))
        return false;
    cplx a = own - s, b = other - s, half = (own + other) * a / 2;
    cplx root = csqrt(half * half - own * (other * a * a - s * (a - b) * (a - b)));
    return fabs(carg((root - half) / (own * b) - 1)) < VISCOUS_ANGLE ||
           fabs(carg((-root - half) / (own * b) - 1)) < VISCOUS_ANGLE;
}

/* For s between two sizes, and with the given phase. The false waves of two like materials fill
 * only a narrow range, so both sides of the light line are always tried. */
static bool has_false_waves_within(cplx own, cplx other, const double sizes[2], cplx phase)
{
    for (int i = 0; i <= STEPS + 2; i++) {
        double size = i <= STEPS ? sizes[0] + (sizes[1] - sizes[0]) * i / STEPS
                                 : cabs(own) * (i % 2 ? 1 - 1e-6 : 1 + 1e-6);
        if (has_false_waves(own, other, fmin(fmax(size, sizes[0]), sizes[1]) * phase))
            return true;
    }
    return false;
}

static bool needs_viscosity(const fano_grating *g, const double along[2], size_t own, size_t other)
{
    bool fixed = !g->use.driven && !g->problem->angles; /* kappa_z, and not kappa_z / k */
    const double *re = g->area.box.re;
    double approach = fixed ? LIGHT_LINE_APPROACH * g->reach : 0;
    double low = fmax(re[0] - approach, 1e-3 * g->reach), step = (re[1] + approach - low) / COLUMNS;
    fano_area exact = {g->area.region, g->area.box, .margin = 0};
    for (int i = 0; i < 2 * COLUMNS; i++) {
        double from = low + step * (i % COLUMNS);
        cplx k = from + step / 2;
        k += i < COLUMNS ? 0 : I * cimag(fano_area_clamp(&exact, k + I * exact.box.im[0]));
        const double sizes[2] = {pow(along[0] / (fixed ? from + step : 1), 2),
                                 pow(along[1] / (fixed ? from : 1), 2)};
        if (has_false_waves_within(fano_material_eps(&g->materials[own], k, NULL),
                                   fano_material_eps(&g->materials[other], k, NULL), sizes,
                                   fixed ? conj(k) / k : 1))
            return true;
    }
    return false;
}

/* The false eigenvalues start from the light lines of both sides. They all move the same way if the
 * viscosity is negative on the side that has the smaller |eps|. */
static void set_pair(fano_grating *g, size_t first, size_t second)
{
    fano_span span = {.low = fmax(g->area.box.re[0], 0), .high = g->area.box.re[1]};
    cplx a = fano_typical_eps(&g->materials[first], span),
         b = fano_typical_eps(&g->materials[second], span);
    double typical = creal(a) > 0 && creal(b) > 0 ? sqrt(cabs(a * b)) : cabs(creal(a) > 0 ? a : b);
    double sign = cabs(a) < cabs(b) ? -1 : 1;
    for (size_t i = 0; i < FANO_COMPONENTS; i++) {
        double value = i == FANO_ELECTRIC ? sign : sign / fmax(typical, 1);
        g->viscosities[first * g->material_count + second][i] = value;
        g->viscosities[second * g->material_count + first][i] = -value;
    }
}

double fano_size_along_z(const fano_problem *problem, size_t index)
{
    double k = fano_region_span(&problem->region).high;
    return cabs(fano_problem_kappa_z(problem, index, k)) *
           (problem->angles ? 1 / k : problem->structure.period);
}

fano_status fano_grating_plan_viscosity(fano_grating *grating)
{
    fano_status status = FANO_OK;
    fano_grating *g = grating;
    size_t count = g->material_count;
    bool *touching = NULL;
    const double *along = g->use.along_z;
    if (!(along[1] > 0))
        return FANO_OK;
    FANO_HAVE(touching = fano_mesh_contacts(g->mesh, count));
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < a; b++) {
            if (!touching[a * count + b] ||
                !(needs_viscosity(g, along, a, b) || needs_viscosity(g, along, b, a)))
                continue;
            FANO_HAVE(g->viscosities || FANO_NEW(g->viscosities, count * count));
            set_pair(g, a, b);
        }
done:
    free(touching);
    return status;
}

bool fano_is_viscous(const fano_grating *grating, size_t material)
{
    for (size_t other = 0; grating->viscosities && other < grating->material_count; other++)
        if (grating->viscosities[material * grating->material_count + other][FANO_ELECTRIC] != 0)
            return true;
    return false;
}

cplx fano_viscosity_of_point(const fano_grating *grating, size_t index)
{
    const fano_grating *g = grating;
    size_t count = g->material_count;
    if (!g->viscosities)
        return 0;
    double size = fano_size_along_z(g->problem, index);
    for (size_t pair = 0; pair < count * count; pair++)
        if (g->viscosities[pair][FANO_ELECTRIC] != 0 &&
            needs_viscosity(g, (double[]){size, size}, pair / count, pair % count))
            return g->problem->angles ? -I : I;
    return 0;
}

cplx fano_viscosity_of_wave(const fano_grating *grating, double k, double kappa_z)
{
    const fano_grating *g = grating;
    size_t count = g->material_count;
    for (size_t pair = 0; g->viscosities && pair < count * count; pair++)
        if (g->viscosities[pair][FANO_ELECTRIC] != 0 &&
            has_false_waves(fano_material_eps(&g->materials[pair / count], k, NULL),
                            fano_material_eps(&g->materials[pair % count], k, NULL),
                            kappa_z * kappa_z / (k * k)))
            return -I;
    return 0;
}
