/* Modes lie near the curves in k on which a sheet's wavenumber beta is real. Along such a curve
 * beta only rises, so it is largest where the curve leaves the area or enters a disk. Those edges
 * are all that has to be sampled. Near a singular point k0, beta is a residue over k - k0. */
#include "grating/sheet_gaps.h"

#include <math.h>
#include <stdlib.h>

#include "base/check.h"
#include "base/memory.h"
#include "grating/rational.h"
#include "grating/sheets.h"
#include "grating/thresholds.h"
#include "model/sheets.h"

enum { RING_POINTS = 16 };

/* The rings that are sampled around a disk, in its radii. */
static const double RINGS[] = {1, 1.15, 1.5, 2.2, 4, 8, 20};

/* A sheet's material, and the materials that may touch it from above and from below. */
typedef struct setting {
    fano_grating *grating;
    const fano_material *sheet;
    bool touches[2][FANO_MAX_MATERIALS];
    double least; /* of its |beta| around the area; the modes count from there */
} setting;

bool fano_sheet_wave_runs(cplx beta)
{
    return creal(beta) > FANO_RUNNING_WAVE * cabs(beta);
}

/* The largest |beta| between any two of those materials; with `running`, of the waves that run. */
static double wavenumber_at(const setting *s, cplx k, bool running)
{
    const fano_grating *g = s->grating;
    cplx weight = fano_sheet_weight(g, s->sheet, k), shares[2][FANO_MAX_MATERIALS];
    size_t counts[2] = {0, 0};
    for (int side = 0; side < 2; side++)
        for (size_t m = 0; m < g->material_count; m++)
            if (s->touches[side][m] && !g->materials[m].perfect_conductor)
                shares[side][counts[side]++] =
                    fano_sheet_wave_share(g, weight, fano_material_eps(&g->materials[m], k, NULL));
    double most = 0;
    for (size_t i = 0; i < counts[0]; i++)
        for (size_t j = 0; j < counts[1]; j++)
            if (!running || fano_sheet_wave_runs(shares[0][i] + shares[1][j]))
                most = fmax(most, cabs(shares[0][i] + shares[1][j]));
    return most;
}

/* The point of the area that stands for k. A spectrum has only the real axis. */
static cplx within_area(const fano_grating *g, cplx k)
{
    fano_area area = g->area;
    area.margin = g->use.driven ? 0 : area.margin;
    k = fano_area_clamp(&area, k);
    double least = g->use.driven ? 0 : SHRUNK_ORIGIN_REACH * ORIGIN_RADIUS * g->reach;
    return cabs(k) < least && g->area.box.re[0] < least ? CMPLX(least, cimag(k)) : k;
}

static cplx ring_point(const fano_grating *g, fano_disk ring, int index)
{
    return within_area(g, ring.center + ring.radius * cexp(2 * M_PI * I * index / RING_POINTS));
}

static bool is_within(fano_disk disk, cplx k)
{
    return cabs(k - disk.center) < SAMPLED_RING * disk.radius;
}

static double wavenumber_around(const setting *s, fano_disk disk)
{
    double most = 0;
    for (int i = 0; i < RING_POINTS; i++) {
        cplx k = ring_point(s->grating, disk, i);
        most = is_within(disk, k) ? most : fmax(most, wavenumber_at(s, k, true));
    }
    return most;
}

/* The wavenumber that the mesh resolves anyway, as a given `mesh_size` may have it. */
static double resolved_everywhere(const fano_grating *g)
{
    double least = INFINITY;
    for (size_t m = 0; m < g->material_count; m++)
        least = fmin(least, g->resolved[m]);
    return least;
}

/* The disk grows until the waves around it are few enough. Those that the singular point does not
 * cause are left to the mesh, however short. A pole of eps has a disk already. */
static fano_status add_gap(const setting *s, cplx center, bool has_disk)
{
    fano_grating *g = s->grating;
    double size = cabs(center), away = fano_area_distance(&g->area, center);
    if (!(size > 0 && away < FAR_AWAY * g->reach))
        return FANO_OK;
    double step = RESIDUE_STEP * size;
    double residue = step * wavenumber_at(s, center + I * step, false);
    double least = LEAST_SHEET_GAP * size;
    fano_disk disk = {center,
                      away > LEAST_SHRUNK * least ? fmin(least, SHRUNK_REACH * away) : least};
    for (;; disk.radius *= SHEET_GAP_STEP, has_disk = false) {
        bool small = away == 0 && disk.radius < PLASMON_RADIUS * size;
        double resolved = g->use.driven ? FANO_SHORTEST_DRIVEN_SHEET_WAVE
                                        : fmax(s->least + FANO_RESOLVED_SHEET_WAVES[!small],
                                               resolved_everywhere(g));
        if (!(disk.radius * resolved < residue && disk.radius < size &&
              wavenumber_around(s, disk) > resolved))
            break;
    }
    fano_sheet_gap *gap = FANO_APPEND(g->sheets.gaps, g->sheets.gap_count);
    if (!gap)
        return FANO_NO_MEMORY;
    *gap = (fano_sheet_gap){disk, .needed = !has_disk};
    return FANO_OK;
}

static cplx chi_of(const void *material, cplx k, cplx *slope)
{
    return fano_sheet_chi(material, k, slope);
}

static fano_status add_gaps(const setting *s)
{
    fano_status status = FANO_OK;
    const fano_grating *g = s->grating;
    cplx poles[2 * FANO_MAX_OSCILLATORS + 1] = {0}, zeros[2 * FANO_MAX_OSCILLATORS + 1];
    size_t count = s->sheet->thickness > 0 ? fano_material_poles(s->sheet, poles) : 0;
    if (!g->equation->jumps_at_sheets) {
        while (count-- > 0)
            FANO_TRY(add_gap(s, poles[count], false));
        goto done;
    }
    fano_rational chi = {chi_of, s->sheet, poles, count + (s->sheet->conductivity != 0),
                         0,      g->reach};
    for (size_t i = fano_rational_zeros(&chi, zeros); i-- > 0;)
        FANO_TRY(add_gap(s, zeros[i], false));
    for (size_t m = 0; m < g->material_count; m++) {
        bool touches = (s->touches[0][m] || s->touches[1][m]) && !g->materials[m].perfect_conductor;
        for (size_t i = touches ? fano_material_poles(&g->materials[m], poles) : 0; i-- > 0;)
            FANO_TRY(add_gap(s, poles[i], true));
    }
done:
    return status;
}

bool fano_is_in_sheet_gap(const fano_grating *grating, cplx k)
{
    for (size_t i = 0; i < grating->sheets.gap_count; i++)
        if (is_within(grating->sheets.gaps[i].disk, k))
            return true;
    return false;
}

static fano_status add_sample(fano_grating *g, cplx k)
{
    fano_sheets *sheets = &g->sheets;
    if (fano_is_in_sheet_gap(g, k))
        return FANO_OK;
    if (sheets->sample_count > 0 && sheets->samples[sheets->sample_count - 1] == k)
        return FANO_OK;
    if (!FANO_APPEND(sheets->samples, sheets->sample_count))
        return FANO_NO_MEMORY;
    sheets->samples[sheets->sample_count - 1] = k;
    return FANO_OK;
}

static fano_status add_rings(fano_grating *g, fano_disk disk)
{
    fano_status status = FANO_OK;
    double away = fano_area_distance(&g->area, disk.center);
    FANO_TRY(add_sample(g, within_area(g, disk.center)));
    for (size_t r = 0; r < sizeof RINGS / sizeof *RINGS; r++) {
        fano_disk ring = {disk.center, RINGS[r] * fmax(disk.radius, away / 2)};
        for (int i = 0; i < RING_POINTS && ring.radius < 2 * g->reach; i++)
            FANO_TRY(add_sample(g, ring_point(g, ring, i)));
    }
done:
    return status;
}

/* Beside its pole, even a material that lies apart from a sheet screens it as a metal would. */
static fano_status add_rings_at_poles(fano_grating *g, const fano_material *material)
{
    fano_status status = FANO_OK;
    cplx poles[2 * FANO_MAX_OSCILLATORS];
    bool screens = g->equation->jumps_at_sheets && !material->sheet && !material->perfect_conductor;
    for (size_t i = screens ? fano_material_poles(material, poles) : 0; i-- > 0;)
        if (fano_area_distance(&g->area, poles[i]) < NEAR_POLE * cabs(poles[i]))
            FANO_TRY(add_rings(g, (fano_disk){poles[i], POLE_RADII[0] * cabs(poles[i])}));
done:
    return status;
}

fano_status fano_sheets_find_gaps(fano_grating *grating, const fano_rim *rim)
{
    fano_status status = FANO_OK;
    fano_grating *g = grating;
    const fano_structure *structure = &g->problem->structure;
    if (structure->sheet_count == 0)
        return FANO_OK;
    for (size_t m = 0; m < g->material_count; m++) {
        setting s = {
            .grating = g, .sheet = &g->materials[m], .least = FANO_MOST_UNCOUNTED_SHEET_WAVE};
        if (!s.sheet->sheet || fano_sheet_is_void(s.sheet))
            continue;
        bool used = false;
        for (size_t i = 0; i < 2 * structure->sheet_count; i++)
            if (structure->sheets[i / 2].material == m) {
                fano_sheet_mark_neighbours(structure, &structure->sheets[i / 2], (int)(i % 2),
                                           s.touches[i % 2]);
                used = true;
            }
        for (int i = 0; i < FANO_RIM_POINTS; i++)
            s.least = fmin(s.least, wavenumber_at(&s, rim->k[i], false));
        FANO_TRY(used ? add_gaps(&s) : FANO_OK);
    }
    for (size_t i = 0; i < g->sheets.gap_count; i++)
        FANO_TRY(add_rings(g, g->sheets.gaps[i].disk));
    for (size_t m = 0; m < g->material_count; m++)
        FANO_TRY(add_rings_at_poles(g, &g->materials[m]));
    for (int i = 0; i < FANO_RIM_POINTS; i++)
        FANO_TRY(add_sample(g, within_area(g, rim->k[i])));
done:
    return status;
}
