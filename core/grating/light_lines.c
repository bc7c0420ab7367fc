#include "grating/light_lines.h"

#include <math.h>

#include "base/check.h"
#include "grating/rayleigh.h"
#include "grating/thresholds.h"

static fano_status exclude(fano_bloch *bloch, size_t *count, fano_disk disk)
{
    if (!FANO_APPEND(bloch->excluded, *count))
        return FANO_NO_MEMORY;
    bloch->excluded[*count - 1] = disk;
    return FANO_OK;
}

fano_status fano_exclude_light_lines(fano_bloch *bloch)
{
    fano_status status = FANO_OK;
    const fano_grating *g = bloch->grating;
    const fano_material *lit = &g->materials[g->outside[g->problem->from_below]];
    size_t count = 0;
    cplx *zeros = NULL;
    if (bloch->kappa_z == 0 && bloch->sine_z == 0)
        return FANO_OK;
    for (size_t i = 0; i < g->excluded_count; i++)
        FANO_TRY(exclude(bloch, &count, g->excluded[i]));
    for (size_t m = 0; m < g->material_count; m++) {
        fano_rayleigh line = {
            &g->materials[m], {.material = lit}, 0, bloch->kappa_z, bloch->sine_z};
        size_t found = 0;
        free(zeros);
        FANO_HAVE(zeros = fano_rayleigh_thresholds(&line, g->reach, &found));
        for (const cplx *k = zeros; k < zeros + found; k++) {
            double away = fano_area_distance(&g->area, *k), radius = LIGHT_LINE_RADIUS * cabs(*k);
            if (away > LEAST_SHRUNK * radius)
                radius = fmin(radius, SHRUNK_REACH * away);
            if (away < FAR_AWAY * g->reach)
                FANO_TRY(exclude(bloch, &count, (fano_disk){*k, radius}));
        }
    }
    bloch->coeffs.excluded = bloch->excluded;
    bloch->coeffs.excluded_count = count;
done:
    free(zeros);
    return status;
}
