/* chi = (eps - 1) thickness + i conductivity / k. */
#include "model/sheets.h"

#include <math.h>

#include "model/passivity.h"
#include "model/span.h"
#include "model/tolerance.h"

/* The mesher merges what is closer than about this many periods. */
static const double TOUCHING = 2e-7;

/* A wave that the mesh turns back has fallen twice over when it returns to where it meets light.
 * One that is short enough to be left so carries no more than this share of an amplitude. It is
 * always followed for the e-folds of the second number. */
static const double SHORT_WAVE_SHARE = 0.02, LEAST_REACH = 3;

/* Light hardly couples to a wave above this wavenumber, so a few digits of it are enough. Edges may
 * be longer by the second factor, at which order 6 still carries it and the steps between levels
 * still show its error. Below the tolerance that comes last, that would only cost another level. */
static const double WEAK_WAVE = 60, WEAK_WAVE_LEEWAY = 2, LEEWAY_TOLERANCE = 1e-7;

double complex fano_sheet_chi(const fano_material *material, double complex k,
                              double complex *slope)
{
    double complex own, chi = (fano_material_eps(material, k, &own) - 1) * material->thickness;
    double complex conducted = material->conductivity == 0 ? 0 : I * material->conductivity / k;
    if (slope)
        *slope = own * material->thickness - conducted / k;
    return chi + conducted;
}

bool fano_sheet_is_void(const fano_material *material)
{
    bool polarisable = material->eps_inf != 1;
    for (size_t j = 0; j < material->oscillator_count; j++)
        polarisable |= material->oscillators[j].strength != 0 || material->oscillators[j].skew != 0;
    return material->conductivity == 0 && !(polarisable && material->thickness > 0);
}

bool fano_sheet_has_gain(const fano_material *material)
{
    double where;
    return creal(material->conductivity) < 0 ||
           (material->thickness > 0 && fano_material_gain(material, &where));
}

void fano_sheet_mark_neighbours(const fano_structure *structure, const fano_sheet *sheet, int side,
                                bool *marks)
{
    const fano_structure *s = structure;
    double y = sheet->y + (side ? -TOUCHING : TOUCHING) * s->period, bottom = 0;
    for (size_t i = s->layer_count; i-- > 0;) {
        const fano_layer *layer = &s->layers[i];
        bool holds = y >= bottom && y <= bottom + layer->thickness;
        bottom += layer->thickness;
        if (!holds)
            continue;
        marks[layer->material] = true;
        for (size_t j = 0; j < layer->slit_count; j++)
            marks[layer->slits[j].material] = true;
    }
    marks[s->below] |= y <= 0;
    marks[s->above] |= y >= bottom;
    for (const fano_shape *shape = s->shapes; shape < s->shapes + s->shape_count; shape++) {
        double box[2][2];
        fano_shape_box(shape, s->period, box);
        marks[shape->material] |= y >= box[1][0] && y <= box[1][1];
    }
}

static double distance_to(double y, double low, double high)
{
    return fmax(fmax(low - y, y - high), 0);
}

double fano_launch_distance(const fano_structure *structure, double y)
{
    const fano_structure *s = structure;
    double nearest = INFINITY, bottom = 0;
    for (size_t i = s->layer_count; i-- > 0;) {
        if (s->layers[i].slit_count > 0)
            nearest = fmin(nearest, distance_to(y, bottom, bottom + s->layers[i].thickness));
        bottom += s->layers[i].thickness;
    }
    for (const fano_shape *shape = s->shapes; shape < s->shapes + s->shape_count; shape++) {
        double box[2][2];
        fano_shape_box(shape, s->period, box);
        nearest = fmin(nearest, distance_to(y, box[1][0], box[1][1]));
    }
    for (const fano_sheet *sheet = s->sheets; sheet < s->sheets + s->sheet_count; sheet++)
        if (!fano_sheet_is_whole(s, sheet))
            nearest = fmin(nearest, fabs(y - sheet->y));
    return nearest;
}

/* A probe sees the wave itself, and not just what returns of it. */
static double tolerance_of_waves(const fano_problem *problem)
{
    return problem->probe_count > 0 ? FANO_MIN_TOLERANCE : fano_tolerance_of(problem);
}

double fano_sheet_reach(const fano_problem *problem)
{
    return fmax(log(SHORT_WAVE_SHARE / tolerance_of_waves(problem)) / 2, LEAST_REACH);
}

double fano_driven_sheet_wave(const fano_problem *problem, double beta)
{
    double followed = fmin(beta, FANO_SHORTEST_DRIVEN_SHEET_WAVE);
    if (problem->settings.order || tolerance_of_waves(problem) < LEEWAY_TOLERANCE)
        return followed;
    return fmax(fmin(followed, WEAK_WAVE), followed / WEAK_WAVE_LEEWAY);
}
