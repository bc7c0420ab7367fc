/* A short wave exp(i beta x - beta |y|) runs along a sheet of weight w if
 *
 *   beta = -w (eps_above + eps_below)   where u jumps, for Hz,        beta = -w / 2   for Ez. */
#include "grating/sheets.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sort.h"
#include "grating/thresholds.h"
#include "model/sheets.h"

cplx fano_sheet_weight(const fano_grating *grating, const fano_material *material, cplx k)
{
    return grating->equation->sheet_weight(k, fano_sheet_chi(material, k, NULL));
}

cplx fano_sheet_wave_share(const fano_grating *grating, cplx weight, cplx eps)
{
    return grating->equation->jumps_at_sheets ? -weight * eps : -weight / 4;
}

/* The largest |beta| of a sheet between any two of a corner's materials. */
static double rate_at(const fano_grating *g, const fano_mesh_corner *corner,
                      const fano_material *sheet)
{
    double most = 0;
    for (size_t i = 0; i < g->sheets.sample_count; i++) {
        cplx k = g->sheets.samples[i], weight = fano_sheet_weight(g, sheet, k);
        for (int s = 0; s < corner->sector_count; s++) {
            const fano_material *own = &g->materials[corner->material[s]];
            if (own->sheet || own->perfect_conductor)
                continue;
            double rate =
                2 * cabs(fano_sheet_wave_share(g, weight, fano_material_eps(own, k, NULL)));
            most = isfinite(rate) ? fmax(most, rate) : most;
        }
    }
    return fmax(most, DBL_MIN);
}

/* A sheet is a sector of no angle. Close to the corner it is a wall if u jumps across it, which its
 * material becomes when the others are renumbered. Otherwise it is not seen there. */
static double enter_corner(const fano_grating *g, fano_mesh_corner *corner)
{
    double rate = 0;
    for (int s = 0; s < corner->sector_count; s++)
        if (g->materials[corner->material[s]].sheet)
            rate = fmax(rate, rate_at(g, corner, &g->materials[corner->material[s]]));
    int kept = 0;
    for (int s = 0; s < corner->sector_count; s++)
        if (g->equation->jumps_at_sheets || !g->materials[corner->material[s]].sheet) {
            corner->material[kept] = corner->material[s];
            corner->angle[kept++] = corner->angle[s];
        }
    corner->sector_count = kept;
    return rate;
}

fano_status fano_sheets_number(fano_grating *grating)
{
    fano_grating *g = grating;
    fano_sheets *sheets = &g->sheets;
    fano_mesh *mesh = g->mesh;
    if (g->problem->structure.sheet_count == 0)
        return FANO_OK;
    if (!FANO_NEW(sheets->materials, g->material_count) ||
        !FANO_NEW(sheets->labels, g->material_count) ||
        !FANO_NEW(sheets->corner_rates, mesh->corner_count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        int *sheet = &mesh->triangles[i / 3].sheet[i % 3];
        if (!*sheet)
            continue;
        size_t label = (size_t)*sheet - 1, at = 0;
        while (at < sheets->count && sheets->labels[at] != label)
            at++;
        sheets->count += at == sheets->count;
        sheets->labels[at] = label;
        sheets->materials[at] = g->materials[label];
        *sheet = (int)at + 1;
    }
    for (size_t c = 0; c < mesh->corner_count; c++)
        sheets->corner_rates[c] = enter_corner(g, &mesh->corners[c]);
    return FANO_OK;
}

void fano_sheets_clear(fano_sheets *sheets)
{
    free(sheets->materials);
    free(sheets->labels);
    free(sheets->corner_rates);
    free(sheets->gaps);
    free(sheets->samples);
    *sheets = (fano_sheets){0};
}

void fano_sheet_weights(const fano_grating *grating, cplx k, const cplx *change, cplx *weights)
{
    const fano_equation *equation = grating->equation;
    for (size_t i = 0; i < grating->sheets.count; i++) {
        cplx slope, chi = fano_sheet_chi(&grating->sheets.materials[i], k, &slope);
        weights[i] = change ? equation->sheet_variation(k, chi, *change, slope * *change)
                            : equation->sheet_weight(k, chi);
    }
}

cplx fano_sheet_weight_change(const fano_grating *grating, size_t sheet, cplx k, cplx eps_change)
{
    const fano_material *material = &grating->sheets.materials[sheet];
    return grating->equation->sheet_variation(k, fano_sheet_chi(material, k, NULL), 0,
                                              eps_change * material->thickness);
}

void fano_sheet_typical_weights(const fano_grating *grating, const fano_area *area, double *sizes)
{
    enum { SAMPLES = 7 };
    const double *re = area->box.re;
    for (size_t m = 0; m < grating->sheets.count; m++) {
        double values[SAMPLES];
        for (int i = 0; i < SAMPLES; i++) {
            cplx k = (re[0] + (re[1] - re[0]) * (i + 0.5) / SAMPLES) * CMPLX(1, 0.01);
            values[i] =
                fmin(cabs(fano_sheet_weight(grating, &grating->sheets.materials[m], k)), DBL_MAX);
        }
        qsort(values, SAMPLES, sizeof *values, fano_compare_doubles);
        sizes[m] = values[SAMPLES / 2];
    }
}

double fano_sheet_fan_phase(const fano_grating *grating, size_t kind)
{
    double rate = 0;
    for (size_t c = 0; grating->sheets.count && c < grating->mesh->corner_count; c++)
        if (grating->kinds[c] == kind)
            rate = fmax(rate, grating->sheets.corner_rates[c]);
    return fmin(rate * grating->fan_radii[kind], LARGEST_SHEET_PHASE);
}

double fano_sheet_modes_below(const fano_grating *grating, double k)
{
    const fano_grating *g = grating;
    const fano_mesh *mesh = g->mesh;
    double phase = 0;
    for (size_t i = 0; g->sheets.count && i < 3 * mesh->triangle_count; i++) {
        const fano_mesh_triangle *t = &mesh->triangles[i / 3];
        if (!t->sheet[i % 3])
            continue;
        cplx share = fano_sheet_wave_share(
            g, fano_sheet_weight(g, &g->sheets.materials[t->sheet[i % 3] - 1], k),
            fano_material_eps(&g->materials[t->material], k, NULL));
        double length =
            fabs(mesh->vertices[t->vertex[i % 3]].x - mesh->vertices[t->vertex[(i + 1) % 3]].x);
        /* Beyond half a wave on an edge, the modes are in a gap or have no Q. */
        phase += fmin(fmax(length * creal(share), 0), M_PI_2);
    }
    return phase / M_PI;
}
