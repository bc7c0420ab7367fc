#include "model/incidence.h"

#include <math.h>

#include "model/span.h"

double complex fano_wavenumber_in(const fano_material *material, double complex k,
                                  double complex *slope)
{
    double complex index = csqrt(fano_material_eps(material, k, slope));
    if (slope)
        *slope = index + k * *slope / (2 * index);
    return k * index;
}

static const fano_material *lit_material(const fano_problem *problem)
{
    const fano_structure *s = &problem->structure;
    return &s->materials[problem->from_below ? s->below : s->above];
}

double complex fano_problem_kappa(const fano_problem *problem, size_t index, double complex k)
{
    if (!problem->angles)
        return problem->kappas[index];
    return fano_wavenumber_in(lit_material(problem), k, NULL) * sin(problem->angles[index]) *
           cos(fano_problem_azimuth(problem, index));
}

double complex fano_problem_kappa_z(const fano_problem *problem, size_t index, double complex k)
{
    if (problem->polarization != FANO_CONICAL)
        return 0;
    if (!problem->angles)
        return problem->kappa_zs ? problem->kappa_zs[index] : 0;
    return fano_wavenumber_in(lit_material(problem), k, NULL) * sin(problem->angles[index]) *
           sin(fano_problem_azimuth(problem, index));
}

double fano_problem_azimuth(const fano_problem *problem, size_t index)
{
    return problem->polarization == FANO_CONICAL && problem->azimuths ? problem->azimuths[index]
                                                                      : 0;
}

bool fano_trace_is_slow(const fano_problem *problem)
{
    double sine = 0, group_index = 0;
    for (size_t i = 0; problem->angles && i < problem->kappa_count; i++)
        sine = fmax(sine, fabs(sin(problem->angles[i])));
    if (sine == 0)
        return false;
    fano_span span = fano_region_span(&problem->region);
    for (int end = 0; end < 2; end++) {
        double complex slope;
        fano_wavenumber_in(lit_material(problem), end ? span.high : span.low, &slope);
        group_index = fmax(group_index, creal(slope));
    }
    const fano_structure *s = &problem->structure;
    for (const fano_material *m = s->materials; m < s->materials + s->material_count; m++)
        if (!m->perfect_conductor && creal(m->eps_inf) > 0 &&
            sqrt(creal(m->eps_inf)) < group_index * sine)
            return true;
    return false;
}
