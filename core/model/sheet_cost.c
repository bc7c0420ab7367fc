/* Between two half-spaces a sheet's wavenumber is b = -(eps_above + eps_below) / chi for Hz, and
 * k^2 chi / 2 for Ez. For Hz, a conductor at a distance h raises it to about sqrt(b / 2 h). */
#include "model/sheet_cost.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "model/sheets.h"

enum { SAMPLES = FANO_SURVEY_SAMPLES };

/* The waves pile up beside a line that is narrower than this share of its frequency. */
static const double SHARP_LINE = 0.1;

/* A spectrum's mesh follows a launched wave for this many times its reach, in all directions. */
static const double LAUNCHED_REACHES = 7;

/* Of the materials that may touch a sheet from one side, those of the greatest and least Re eps. */
static void find_neighbours(const fano_survey *t, const fano_sheet *sheet, int side,
                            size_t found[2])
{
    const fano_structure *s = &t->problem->structure;
    bool marks[FANO_MAX_MATERIALS] = {false};
    found[0] = found[1] = SIZE_MAX;
    fano_sheet_mark_neighbours(s, sheet, side, marks);
    for (size_t m = 0; m < s->material_count; m++)
        for (int least = 0; least < 2 && marks[m] && !t->media[m].hollow; least++)
            if (found[least] == SIZE_MAX ||
                (creal(t->media[m].eps[0]) < creal(t->media[found[least]].eps[0])) == least)
                found[least] = m;
}

static bool resonates(const fano_survey *t, size_t material)
{
    const fano_material *own = &t->problem->structure.materials[material];
    for (size_t j = 0; j < own->oscillator_count; j++) {
        double k = sqrt(own->oscillators[j].frequency2) * t->period;
        if (k > creal(t->k[0]) && k < creal(t->k[FANO_SURVEY_COLUMNS - 1]) &&
            own->oscillators[j].damping * t->period < SHARP_LINE * k)
            return true;
    }
    return false;
}

/* In periods, to the nearest metal layer, or half the way to another sheet. */
static double screen_distance(const fano_survey *t, const fano_sheet *sheet)
{
    const fano_structure *s = &t->problem->structure;
    double nearest = INFINITY, y = 0, least = FANO_SAME_POINT * t->period;
    for (size_t i = s->layer_count + 1; i-- > 0;) {
        size_t under = i < s->layer_count ? s->layers[i].material : s->below;
        size_t over = i > 0 ? s->layers[i - 1].material : s->above;
        if (t->media[y < sheet->y ? under : over].index == 0 && fabs(y - sheet->y) > least)
            nearest = fmin(nearest, fabs(y - sheet->y));
        y += i > 0 ? s->layers[i - 1].thickness : 0;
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
    size_t above[2], below[2];
    find_neighbours(t, sheet, 0, above);
    find_neighbours(t, sheet, 1, below);
    fano_surveyed_sheet own = {.media = {above[0], below[0]}};
    if (fano_sheet_is_void(material) || above[0] == SIZE_MAX || below[0] == SIZE_MAX)
        return own;
    bool magnetic = t->problem->polarization != FANO_EZ;
    double screen = magnetic ? screen_distance(t, sheet) : INFINITY;
    double launch = fano_launch_distance(s, sheet->y) / t->period;
    double followed = LAUNCHED_REACHES * fano_sheet_reach(t->problem), running[SAMPLES] = {0};
    for (int i = 0; i < SAMPLES; i++) {
        double complex chi = fano_sheet_chi(material, t->k[i] / t->period, NULL) / t->period;
        for (int pair = 0; pair < 4; pair++) {
            double complex sum =
                t->media[above[pair / 2]].eps[i] + t->media[below[pair % 2]].eps[i];
            double complex b = magnetic ? -sum / chi : t->k[i] * t->k[i] * chi / 2;
            double size = cabs(b), screened = fmax(size, size / 4 + sqrt(size / (2 * screen)));
            own.rate = isfinite(size) ? fmax(own.rate, size) : own.rate;
            /* A spectrum's mesh follows a damped wave only near a few corners. */
            double share = driven ? fmin(followed / fabs(cimag(b)), 1) : 1;
            if (t->attenuation > 0) {
                double reached = t->attenuation / fabs(carg(b)); /* screening halves that angle */
                if (creal(b) > 0 && screened < (screened > size ? 2 : 1) * reached)
                    own.sought = fmax(own.sought, screened);
                screened = fmin(screened, fmax(FANO_FOLLOWED_SHEET_DECAY * reached,
                                               FANO_UNLAUNCHED_DECAY / launch));
            }
            if (creal(b) > FANO_RUNNING_WAVE * size &&
                (!driven || screened * launch < FANO_UNLAUNCHED_DECAY))
                running[i] = fmax(running[i], share * screened);
        }
    }
    /* A peak at one or two samples is a singular point, and a search leaves it out. */
    qsort(running, SAMPLES, sizeof *running, fano_compare_doubles);
    double most = running[SAMPLES - 1];
    if (!driven)
        most = fmin(most, fmax(2 * running[SAMPLES - 3], FANO_RESOLVED_SHEET_WAVES[1]));
    if (magnetic && !driven &&
        (resonates(t, sheet->material) || resonates(t, above[1]) || resonates(t, below[1])))
        most = fmax(most, FANO_RESOLVED_SHEET_WAVES[0]);
    own.running[1] = driven ? fano_driven_sheet_wave(t->problem, most) : most;
    own.running[0] = most > 0 ? own.running[1] * fmin(running[0] / most, 1) : 0;
    return own;
}
