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

fano_incidence fano_incidence_in(const fano_material *material, double sine, bool from_below)
{
    return (fano_incidence){material, {sine, (from_below ? 1 : -1) * sqrt(1 - sine * sine)}};
}

fano_incidence fano_incidence_of(const fano_problem *problem, double angle)
{
    return fano_incidence_in(fano_material_seen(lit_material(problem), problem->polarization),
                             sin(angle), problem->from_below);
}

double complex fano_incident_wavenumber(const fano_incidence *wave, double complex k,
                                        const fano_tensor_variation *by, double complex *change)
{
    double complex index = csqrt(fano_eps_along(wave->material, wave->direction, k, by, change));
    if (by)
        *change = index * by->k + k * *change / (2 * index);
    return k * index;
}

double complex fano_trace_slope(const fano_incidence *wave, double complex k)
{
    double sine = wave->direction[0], y = wave->direction[1], cosine = fabs(y);
    double complex wavenumber = fano_incident_wavenumber(wave, k, NULL, NULL);
    if (!wave->material->tensor)
        return wavenumber * cosine;
    fano_plane_tensor a = fano_tensor_coefficient(wave->material->tensor, k, NULL, NULL);
    double complex half_slope =
        (a.xx - a.yy) * sine * cosine + a.tilt * copysign(1, y) * (cosine * cosine - sine * sine);
    return wavenumber * (cosine - sine * half_slope / fano_plane_along(a, sine, y));
}

double complex fano_problem_kappa(const fano_problem *problem, size_t index, double complex k)
{
    if (!problem->angles)
        return problem->kappas[index];
    fano_incidence wave = fano_incidence_of(problem, problem->angles[index]);
    return fano_incident_wavenumber(&wave, k, NULL, NULL) * wave.direction[0] *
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

/* Of the fastest front along x; NaN in a constant metal. */
static double front_index(const fano_material *material)
{
    static const double BEYOND_DISPERSION = 1e60;
    double eps = creal(
        material->tensor ? fano_eps_along(material, (double[]){1, 0}, BEYOND_DISPERSION, NULL, NULL)
                         : material->eps_inf);
    return eps > 0 ? sqrt(eps) : NAN;
}

bool fano_trace_is_slow(const fano_problem *problem)
{
    double sine = 0, group_index = 0;
    for (size_t i = 0; problem->angles && i < problem->kappa_count; i++)
        sine = fmax(sine, fabs(sin(problem->angles[i])));
    if (sine == 0)
        return false;
    fano_span span = fano_region_span(&problem->region);
    for (int i = 0; i < 4; i++) { /* at either end, and toward either side */
        double complex slope;
        fano_incidence wave = fano_incidence_of(problem, asin(i / 2 ? -sine : sine));
        fano_incident_wavenumber(&wave, i % 2 ? span.high : span.low,
                                 &(fano_tensor_variation){.k = 1}, &slope);
        group_index = fmax(group_index, creal(slope));
    }
    const fano_structure *s = &problem->structure;
    for (const fano_material *m = s->materials; m < s->materials + s->material_count; m++)
        if (!m->perfect_conductor && !m->sheet &&
            front_index(fano_material_seen(m, problem->polarization)) < group_index * sine)
            return true;
    return false;
}
