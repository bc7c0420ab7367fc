#include "grating/light_lines.h"

#include <math.h>

#include "base/check.h"
#include "base/sort.h"
#include "grating/rayleigh.h"
#include "grating/thresholds.h"
#include "grating/viscosity.h"
#include "model/incidence.h"

static bool lifts_false_eigenvalues(const fano_grating *g)
{
    return g->viscosities && g->decaying && !g->problem->angles;
}

void fano_wall_under_false_eigenvalues(const fano_grating *grating, fano_area *area)
{
    if (lifts_false_eigenvalues(grating))
        fano_area_wall(area, (fano_box){{-INFINITY, INFINITY}, {-INFINITY, grating->area.margin}});
}

static fano_status exclude(fano_bloch *bloch, size_t *count, fano_disk disk)
{
    if (!FANO_APPEND(bloch->excluded, *count))
        return FANO_NO_MEMORY;
    bloch->excluded[*count - 1] = disk;
    return FANO_OK;
}

/* They rise in a wide cone, and so cross the margin beside their light line's disk. These disks
 * hold them there, and keep above the axis. */
static fano_status cover_false_eigenvalues(fano_bloch *bloch, size_t *count, cplx line)
{
    fano_status status = FANO_OK;
    const fano_grating *g = bloch->grating;
    for (size_t i = 0; i < 2 && lifts_false_eigenvalues(g) && status == FANO_OK; i++) {
        cplx center = line + I * CONE_HEIGHTS[i] * g->area.margin;
        double room = fmax(cimag(center), fano_area_distance(&g->area, center));
        if (cimag(center) > 0)
            status = exclude(bloch, count, (fano_disk){center, SHRUNK_REACH * room});
    }
    return status;
}

fano_status fano_light_line_seams(const fano_grating *grating, double **seams, size_t *count)
{
    fano_status status = FANO_OK;
    const fano_grating *g = grating;
    double *lines = NULL, kappa_z = 0;
    size_t line_count = 0;
    cplx *zeros = NULL;
    if (!lifts_false_eigenvalues(g))
        return FANO_OK;
    for (size_t i = 0; i < g->problem->kappa_count; i++)
        kappa_z = fmax(kappa_z, cabs(fano_problem_kappa_z(g->problem, i, 0)) * g->period);
    for (size_t m = 0; m < g->material_count; m++) {
        size_t found = 0;
        free(zeros);
        FANO_HAVE(zeros = fano_rayleigh_thresholds(
                      &(fano_rayleigh){&g->materials[m], .along = kappa_z}, g->reach, &found));
        for (const cplx *k = zeros; k < zeros + found; k++)
            if (fano_is_viscous(g, m) &&
                fano_area_distance(&g->area, *k) < LIGHT_LINE_APPROACH * g->reach) {
                FANO_HAVE(FANO_APPEND(lines, line_count));
                lines[line_count - 1] = creal(*k);
            }
    }
    if (lines)
        qsort(lines, line_count, sizeof *lines, fano_compare_doubles);
    for (size_t i = 1; i < line_count; i++)
        if (lines[i] - lines[i - 1] > LIGHT_LINES_APART * g->reach) {
            FANO_HAVE(FANO_APPEND(*seams, *count));
            (*seams)[*count - 1] = (lines[i] + lines[i - 1]) / 2;
        }
done:
    free(zeros);
    free(lines);
    return status;
}

/* At a fixed angle, gamma^2 / (eps k^2) may be the same at every k, and so 0 at all of them. */
static bool lies_on_light_line(const fano_bloch *bloch, const fano_material *material)
{
    const double *re = bloch->grating->area.box.re;
    for (int i = 1; i <= 3; i++) {
        double k = fmax(re[0], 0) + (re[1] - fmax(re[0], 0)) * i / 3;
        cplx slope = fano_bloch_kappa_z(bloch, k, NULL) / k;
        cplx share = 1 - slope * slope / fano_material_eps(material, k, NULL);
        if (!(cabs(share) < ON_LIGHT_LINE))
            return false;
    }
    return true;
}

static fano_disk disk_around(const fano_area *area)
{
    const fano_box *box = &area->box;
    cplx low = CMPLX(box->re[0], box->im[0]), high = CMPLX(box->re[1], box->im[1]);
    return (fano_disk){creal(low + high) / 2,
                       hypot(creal(high - low) / 2, fmax(-cimag(low), cimag(high))) +
                           4 * area->margin};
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
        if (bloch->sine_z != 0 && lies_on_light_line(bloch, &g->materials[m])) {
            FANO_TRY(exclude(bloch, &count, disk_around(&g->area)));
            continue;
        }
        fano_rayleigh line = {
            &g->materials[m], {.material = lit}, 0, bloch->kappa_z, bloch->sine_z};
        size_t found = 0;
        free(zeros);
        FANO_HAVE(zeros = fano_rayleigh_thresholds(&line, g->reach, &found));
        for (const cplx *k = zeros; k < zeros + found; k++) {
            double away = fano_area_distance(&g->area, *k);
            double radius = fmax(LIGHT_LINE_RADIUS * cabs(*k),
                                 fmin(LIGHT_LINE_MARGINS * g->area.margin, cabs(*k) / 4));
            if (away > LEAST_SHRUNK * radius)
                radius = fmin(radius, SHRUNK_REACH * away);
            if (!(away < FAR_AWAY * g->reach))
                continue;
            /* From below the axis they must first rise through the region. */
            if (fano_is_viscous(g, m) && lifts_false_eigenvalues(g) && away < g->area.margin)
                radius = fmax(radius, CONE_CROSSING * -cimag(*k));
            FANO_TRY(exclude(bloch, &count, (fano_disk){*k, radius}));
            if (fano_is_viscous(g, m))
                FANO_TRY(cover_false_eigenvalues(bloch, &count, *k));
        }
    }
    bloch->coeffs.excluded = bloch->excluded;
    bloch->coeffs.excluded_count = count;
done:
    free(zeros);
    return status;
}
