#include "post/chart.h"

#include <math.h>

#include "base/check.h"
#include "grating/rayleigh.h"
#include "model/incidence.h"
#include "post/thresholds.h"

static fano_status add_points(const fano_rayleigh *order, double scale, fano_branch_point **points,
                              size_t *count)
{
    fano_status status = FANO_OK;
    size_t found = 0;
    cplx *zeros = fano_rayleigh_thresholds(order, scale, &found);
    FANO_HAVE(zeros);
    for (const cplx *k = zeros; k < zeros + found; k++) {
        cplx wavelength = 2 * M_PI / *k, slope;
        bool wanted = fabs(cimag(*k)) < SHARP_THRESHOLD * creal(*k);
        for (size_t i = 0; wanted && i < *count; i++)
            wanted = cabs((*points)[i].wavelength - wavelength) > SAME_THRESHOLD * cabs(wavelength);
        if (!wanted)
            continue;
        fano_branch_point *point = fano_append(points, count, sizeof *point);
        FANO_HAVE(point);
        fano_rayleigh_radicand(order, *k, &slope);
        *point = (fano_branch_point){wavelength, creal(slope) < 0};
    }
done:
    free(zeros);
    return status;
}

fano_status fano_branch_points(const fano_problem *problem, const fano_response *const *entries,
                               size_t length, fano_branch_point **points, size_t *count)
{
    fano_status status = FANO_OK;
    const fano_structure *s = &problem->structure;
    const fano_material *sides[2] = {&s->materials[s->above], &s->materials[s->below]};
    double sine = sin(entries[0]->wave.angle),
           azimuth = fano_problem_azimuth(problem, entries[0]->index);
    int lowest = 0, highest = 0;
    for (size_t i = 0; i < 2 * length; i++) {
        const fano_response *e = entries[i / 2];
        const fano_efficiency *orders = i % 2 ? e->transmitted : e->reflected;
        size_t open = i % 2 ? e->transmitted_count : e->reflected_count;
        lowest = open && orders[0].order < lowest ? orders[0].order : lowest;
        highest = open && orders[open - 1].order > highest ? orders[open - 1].order : highest;
    }
    for (int side = 0; side < 2; side++)
        for (int n = lowest - 1; n <= highest + 1 && !sides[side]->perfect_conductor; n++) {
            fano_rayleigh order = {fano_material_seen(sides[side], problem->polarization),
                                   fano_incidence_of(problem, entries[0]->wave.angle),
                                   sine * cos(azimuth), 2 * M_PI * n / s->period,
                                   sine * sin(azimuth)};
            FANO_TRY(add_points(&order, 2 * M_PI / entries[0]->wave.wavelength, points, count));
        }
done:
    return status;
}

fano_chart fano_chart_at(const fano_branch_point *points, size_t count, double wavelength)
{
    const fano_branch_point *nearest[2] = {NULL, NULL};
    for (size_t i = 0; i < count; i++) {
        const fano_branch_point *point = &points[i];
        for (int rank = 0; rank < 2 && point; rank++) {
            const fano_branch_point *held = nearest[rank];
            if (!held || fano_abs2(point->wavelength - wavelength) <
                             fano_abs2(held->wavelength - wavelength)) {
                nearest[rank] = point;
                point = held;
            }
        }
    }
    bool swap = nearest[1] && nearest[1] < nearest[0];
    return (fano_chart){{nearest[swap], nearest[!swap]}};
}

/* A or B: a multiple of the order's zeta, which is real or decays. */
static cplx root_of(const fano_branch_point *point, double wavelength)
{
    cplx square = point->wavelength - wavelength;
    cplx zeta = csqrt(point->opens ? -square : square);
    zeta = creal(zeta) + cimag(zeta) < 0 ? -zeta : zeta;
    return point->opens ? -I * zeta : zeta;
}

cplx fano_chart_x(const fano_chart *chart, double wavelength)
{
    if (!chart->points[0])
        return wavelength;
    return root_of(chart->points[0], wavelength) +
           (chart->points[1] ? root_of(chart->points[1], wavelength) : 0);
}

static cplx first_root(const fano_chart *chart, cplx x)
{
    if (!chart->points[1])
        return x;
    return (x + (chart->points[0]->wavelength - chart->points[1]->wavelength) / x) / 2;
}

cplx fano_chart_wavelength(const fano_chart *chart, cplx x)
{
    cplx root = first_root(chart, x);
    return chart->points[0] ? chart->points[0]->wavelength - root * root : x;
}

bool fano_chart_is_physical(const fano_chart *chart, cplx x)
{
    double wavelength = creal(fano_chart_wavelength(chart, x));
    const cplx roots[2] = {first_root(chart, x), x - first_root(chart, x)};
    for (int i = 0; i < 2; i++)
        if (chart->points[i] && creal(roots[i] * conj(root_of(chart->points[i], wavelength))) < 0)
            return false;
    return true;
}
