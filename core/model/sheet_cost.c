/* Between two half-spaces a sheet's wavenumber is b = -(eps_above + eps_below) / chi for Hz, and
 * k^2 chi / 2 for Ez. For Hz, a conductor at a distance h raises it to about sqrt(b / 2 h). */
#include "model/sheet_cost.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "model/sheets.h"

enum { SAMPLES = FANO_SURVEY_SAMPLES };

static size_t densest_neighbour(const fano_survey *t, const fano_sheet *sheet, int side)
{
    const fano_structure *s = &t->problem->structure;
    bool marks[FANO_MAX_MATERIALS] = {false};
    size_t best = SIZE_MAX;
    fano_sheet_mark_neighbours(s, sheet, side, marks);
    for (size_t m = 0; m < s->material_count; m++)
        if (marks[m] && (best == SIZE_MAX || t->media[m].index > t->media[best].index))
            best = m;
    return best == SIZE_MAX ? s->above : best;
}

/* In periods, to the nearest metal layer, or half the way to another sheet. */
static double screen_distance(const fano_survey *t, const fano_sheet *sheet)
{
    const fano_structure *s = &t->problem->structure;
    double nearest = INFINITY, y = 0, least = FANO_SAME_POINT * t->period;
    for (size_t i = s->layer_count + 1; i-- > 0; y += i > 0 ? s->layers[i - 1].thickness : 0) {
        size_t under = i < s->layer_count ? s->layers[i].material : s->below;
        size_t over = i > 0 ? s->layers[i - 1].material : s->above;
        if (t->media[y < sheet->y ? under : over].index == 0 && fabs(y - sheet->y) > least)
            nearest = fmin(nearest, fabs(y - sheet->y));
    }
    for (const fano_sheet *other = s->sheets; other < s->sheets + s->sheet_count; other++)
        if (fabs(other->y - sheet->y) > least)
            nearest = fmin(nearest, fabs(other->y - sheet->y) / 2);
    return nearest / t->period;
}

fano_surveyed_sheet fano_survey_sheet(const fano_survey *survey, const fano_sheet *sheet,
                                      bool driven)
{
    const fano_survey *t = survey;
    const fano_structure *s = &t->problem->structure;
    const fano_material *material = &s->materials[sheet->material];
    fano_surveyed_sheet own = {
        .media = {densest_neighbour(t, sheet, 0), densest_neighbour(t, sheet, 1)}};
    const fano_medium *above = &t->media[own.media[0]], *below = &t->media[own.media[1]];
    if (fano_sheet_is_void(material) || above->hollow || below->hollow)
        return own;
    bool magnetic = t->problem->polarization != FANO_EZ;
    double screen = magnetic ? screen_distance(t, sheet) : INFINITY;
    double launch = driven ? fano_launch_distance(s, sheet->y) / t->period : 0;
    double running[SAMPLES] = {0};
    for (int i = 0; i < SAMPLES; i++) {
        double complex chi = fano_sheet_chi(material, t->k[i] / t->period, NULL) / t->period;
        double complex b =
            magnetic ? -(above->eps[i] + below->eps[i]) / chi : t->k[i] * t->k[i] * chi / 2;
        double size = cabs(b), screened = fmax(size, size / 4 + sqrt(size / (2 * screen)));
        own.rate = isfinite(size) ? fmax(own.rate, size) : own.rate;
        if (creal(b) > FANO_RUNNING_WAVE * size && screened * launch < FANO_UNLAUNCHED_DECAY)
            running[i] = screened;
    }
    /* A peak at one or two samples is a singular point, and lies in a gap. */
    qsort(running, SAMPLES, sizeof *running, fano_compare_doubles);
    own.running[0] = running[0];
    own.running[1] =
        fmin(running[SAMPLES - 1], fmax(2 * running[SAMPLES - 3], FANO_RESOLVED_SHEET_WAVES[1]));
    if (driven)
        own.running[1] = fmin(own.running[1], FANO_SHORTEST_DRIVEN_SHEET_WAVE);
    return own;
}
