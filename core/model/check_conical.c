#include "model/check_conical.h"

#include <math.h>

#include "model/bounds.h"
#include "model/passivity.h"
#include "model/span.h"

enum { SAMPLES = 48 };

static void check_kappa_zs(const fano_problem *problem, size_t count, fano_faults *faults)
{
    for (size_t i = 0; problem->kappa_zs && i < count; i++) {
        double waves = fabs(problem->kappa_zs[i]) * problem->structure.period / (2 * M_PI);
        if (!isfinite(problem->kappa_zs[i]))
            fano_fault(faults, FANO_INVALID, "/kappa_z", "", "has a value that is not finite");
        else if (waves > FANO_MAX_WAVES_PER_PERIOD)
            fano_fault(faults, FANO_LIMIT, "/kappa_z", "",
                       "has a value of %.3g waves a period, past the limit of %d; check its unit",
                       waves, FANO_MAX_WAVES_PER_PERIOD);
        else
            continue;
        return;
    }
}

static void check_azimuths(const double *azimuths, size_t count, const char *pointer,
                           fano_faults *faults)
{
    for (size_t i = 0; azimuths && i < count; i++)
        if (!(fabs(azimuths[i]) <= 2 * M_PI * (1 + 1e-12))) {
            fano_fault(faults, FANO_INVALID, pointer, "",
                       "must lie between -360 and 360 degrees, not %g", azimuths[i] * 180 / M_PI);
            return;
        }
}

/* Whether a search at a fixed kappa_z can meet the false eigenvalues of grating/viscosity.h: beyond
 * a light line, or at a metal. */
static bool may_have_false_eigenvalues(const fano_problem *problem, fano_span span)
{
    double steepest = 0;
    for (size_t i = 0; problem->kappa_zs && i < problem->kappa_count; i++)
        steepest = fmax(steepest, fabs(problem->kappa_zs[i]));
    const fano_structure *s = &problem->structure;
    for (size_t m = 0; steepest > 0 && m < s->material_count; m++)
        for (int i = 0; i <= SAMPLES && !s->materials[m].perfect_conductor; i++) {
            double k = span.low + (span.high - span.low) * i / SAMPLES;
            if (!(creal(fano_material_eps(&s->materials[m], k, NULL)) * k * k >
                  steepest * steepest))
                return true;
        }
    return false;
}

void fano_check_conical_gain(const fano_problem *problem, fano_span span, fano_faults *faults)
{
    const fano_structure *s = &problem->structure;
    if (problem->polarization != FANO_CONICAL || !problem->settings.order ||
        !may_have_false_eigenvalues(problem, span))
        return;
    for (const fano_material *m = s->materials; m < s->materials + s->material_count; m++) {
        double where;
        if (m->perfect_conductor || !fano_material_gain(m, &where))
            continue;
        fano_fault(
            faults, FANO_INVALID, "/solver/order", "",
            "cannot be fixed for a `kappa_z` beyond a light line or with a metal, since `%s` "
            "has gain: only refinement tells growing modes from the matrices' false "
            "eigenvalues; leave it out",
            m->name ? m->name : "a material");
        return;
    }
}

void fano_check_conical(const fano_problem *problem, size_t count, bool spectrum,
                        fano_faults *faults)
{
    if (problem->polarization != FANO_CONICAL)
        return;
    const fano_structure *s = &problem->structure;
    for (size_t m = 0; s->materials && m < s->material_count; m++)
        if (s->materials[m].tensor || s->materials[m].sheet)
            fano_fault(faults, FANO_INVALID,
                       spectrum
                           ? (problem->azimuths ? "/spectrum/azimuth" : "/spectrum/polarization")
                       : problem->angles ? "/azimuth"
                                         : "/kappa_z",
                       "", "conical incidence is not supported with a %s, and `%s` is one",
                       s->materials[m].sheet ? "sheet" : "tensor",
                       s->materials[m].name ? s->materials[m].name : "a material");
    if (problem->settings.order == 1)
        fano_fault(faults, FANO_INVALID, "/solver/order", "",
                   "must be at least 2 for conical incidence, where linear elements have false "
                   "modes");
    if (spectrum || problem->angles)
        check_azimuths(problem->azimuths, count, spectrum ? "/spectrum/azimuth" : "/azimuth",
                       faults);
    else
        check_kappa_zs(problem, count, faults);
    if (spectrum && !isfinite(cabs(problem->jones[0]) + cabs(problem->jones[1])))
        fano_fault(faults, FANO_INVALID, "/spectrum/polarization", "", "must be finite");
}
