#include "grating/windows.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/sort.h"
#include "grating/corner_scaling.h"
#include "grating/corner_sheet.h"
#include "grating/light_lines.h"
#include "grating/thresholds.h"

enum { SAMPLES = 24, BISECTIONS = 14, MAX_WINDOWS = 12 };

static void angles_at(const fano_grating *g, double re, double *angles)
{
    fano_area exact = {g->area.region, g->area.box, .margin = 0};
    double im = fmin(cimag(fano_area_clamp(&exact, CMPLX(re, exact.box.im[0]))), 0);
    for (size_t kind = 0; kind < g->kind_count; kind++)
        angles[kind] = g->layered[kind] ? fano_corner_angle(g, kind, re, im) : 0;
}

/* Whether one window can hold both. With `lenient`, complex-scaled layers may stand in for real
 * ones. */
static bool agree(const double *a, const double *b, size_t count, bool lenient)
{
    for (size_t i = 0; i < count; i++)
        if (lenient ? a[i] * b[i] < 0 : a[i] != b[i])
            return false;
    return true;
}

static fano_status open_window(const fano_grating *g, double from, const double *angles,
                               fano_window **windows, size_t *count)
{
    if (*count > 0)
        (*windows)[*count - 1].area.box.re[1] = from;
    fano_window *window = fano_append(windows, count, sizeof *window);
    if (!window)
        return FANO_NO_MEMORY;
    *window =
        (fano_window){g->area, .angles = fano_duplicate(angles, g->kind_count, sizeof *angles)};
    window->area.box.re[0] = from;
    return window->angles ? FANO_OK : FANO_NO_MEMORY;
}

/* Evenly, and on both sides of each excluded disk, since a critical interval may be narrow. */
static size_t list_samples(const fano_grating *g, double *samples)
{
    double low = fmax(g->area.box.re[0], 1e-3 * g->reach);
    double high = g->area.box.re[1];
    size_t count = 0;
    for (int i = 0; i <= SAMPLES; i++)
        samples[count++] = low + (high - low) * i / SAMPLES;
    for (size_t i = 0; i < 2 * g->excluded_count; i++) {
        samples[count] =
            creal(g->excluded[i / 2].center) + (i % 2 ? 0.5 : -0.5) * g->excluded[i / 2].radius;
        count += samples[count] > low && samples[count] < high;
    }
    qsort(samples, count, sizeof *samples, fano_compare_doubles);
    return count;
}

static bool is_real(const double *angles, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (angles[i] != 0)
            return false;
    return true;
}

/* Only a change between all real and partly complex, or of a sign, is worth a window. */
static bool fits(const double *window, const double *angles, size_t count, bool at_limit)
{
    return agree(window, angles, count, true) &&
           (at_limit || is_real(window, count) == is_real(angles, count));
}

static fano_status cut_by_scaling(const fano_grating *g, fano_window **windows, size_t *count)
{
    fano_status status = FANO_OK;
    size_t kinds = g->kind_count;
    double *samples = fano_calloc(SAMPLES + 2 + 2 * g->excluded_count, sizeof(double));
    double *angles = fano_calloc(2 * kinds, sizeof(double));
    FANO_HAVE(samples && angles);
    size_t sample_count = list_samples(g, samples);
    angles_at(g, samples[0], angles);
    FANO_TRY(open_window(g, g->area.box.re[0], angles, windows, count));
    for (size_t i = 1; i < sample_count; i++) {
        double *own = (*windows)[*count - 1].angles;
        bool at_limit = *count >= MAX_WINDOWS;
        angles_at(g, samples[i], angles);
        if (fits(own, angles, kinds, at_limit)) {
            for (size_t kind = 0; kind < kinds; kind++)
                own[kind] = own[kind] != 0 ? own[kind] : angles[kind];
            continue;
        }
        double ends[2] = {samples[i - 1], samples[i]};
        for (int step = 0; step < BISECTIONS; step++) {
            double middle = (ends[0] + ends[1]) / 2;
            angles_at(g, middle, angles + kinds);
            bool inside = fits(own, angles + kinds, kinds, at_limit);
            ends[!inside] = middle;
            if (!inside)
                memcpy(angles, angles + kinds, kinds * sizeof *angles);
        }
        FANO_TRY(open_window(g, ends[1], angles, windows, count));
        if (ends[1] < samples[i] && !at_limit) /* the same sample again, against the new window */
            samples[--i] = ends[1];
    }
done:
    free(samples);
    free(angles);
    return status;
}

/* Split the window that holds re, unless that is at one of its ends. */
static fano_status split_at(const fano_grating *g, double re, fano_window **windows, size_t *count)
{
    double rounding = SAME_THRESHOLD * re;
    size_t w = 0;
    while (w < *count && (*windows)[w].area.box.re[1] <= re + rounding)
        w++;
    if (w == *count || (*windows)[w].area.box.re[0] >= re - rounding)
        return FANO_OK;
    double *angles = fano_duplicate((*windows)[w].angles, g->kind_count, sizeof *angles);
    if (!angles || !fano_append(windows, count, sizeof **windows)) {
        free(angles);
        return FANO_NO_MEMORY;
    }
    fano_window *left = *windows + w;
    memmove(left + 1, left, (*count - 1 - w) * sizeof *left);
    left[1].angles = angles;
    left[0].area.box.re[1] = left[1].area.box.re[0] = re;
    return FANO_OK;
}

/* Each cut beside the window is a wall, if it reaches the window's depth. */
static void add_walls(const fano_grating *g, fano_area *area)
{
    double middle = creal(fano_box_disk(area->box).center);
    fano_box outer = fano_area_outer_box(area);
    for (size_t i = 0; i < g->corner_branch_count; i++) {
        const fano_corner_branch *branch = &g->corner_branches[i];
        double re = creal(branch->k), overlap = WALL_OVERLAP * re;
        fano_box walls = {{-INFINITY, INFINITY}, {-INFINITY, INFINITY}};
        if ((re > area->box.re[0] + overlap && re < area->box.re[1] - overlap) ||
            !(fano_cut_reaches(branch, outer.im[0]) || fano_cut_reaches(branch, outer.im[1])))
            continue;
        walls.re[re > middle] = re > middle ? re + overlap : re - overlap;
        fano_area_wall(area, walls);
    }
}

fano_status fano_windows_find(const fano_grating *grating, fano_window **windows, size_t *count)
{
    fano_status status = cut_by_scaling(grating, windows, count);
    for (size_t i = 0; i < grating->corner_branch_count && status == FANO_OK; i++)
        if (fano_cut_meets_region(grating, &grating->corner_branches[i]))
            status = split_at(grating, creal(grating->corner_branches[i].k), windows, count);
    double *seams = NULL;
    size_t seam_count = 0;
    status = status == FANO_OK && !grating->use.driven
                 ? fano_light_line_seams(grating, &seams, &seam_count)
                 : status;
    for (size_t i = 0; i < seam_count && status == FANO_OK; i++)
        status = split_at(grating, seams[i], windows, count);
    free(seams);
    for (size_t w = 0; w < *count; w++) {
        add_walls(grating, &(*windows)[w].area);
        fano_wall_under_false_eigenvalues(grating, &(*windows)[w].area);
    }
    return status;
}

fano_status fano_windows_part_plasmons(const fano_grating *grating, fano_window **windows,
                                       size_t *count)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < grating->corner_branch_count && status == FANO_OK; i++) {
        cplx k = grating->corner_branches[i].k;
        if (grating->corner_branches[i].material_count == 0 &&
            fabs(cimag(k)) < SHARP_PLASMON * creal(k))
            status = split_at(grating, creal(k), windows, count);
    }
    return status;
}

void fano_windows_free(fano_window *windows, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(windows[i].angles);
    free(windows);
}
