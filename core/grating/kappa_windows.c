#include "grating/kappa_windows.h"

#include <math.h>

#include "base/memory.h"
#include "grating/sizes.h"
#include "grating/tensor_sizes.h"
#include "grating/thresholds.h"

static int zone_of(const double re[2])
{
    return (int)round((re[0] + re[1]) / (4 * M_PI));
}

static double farthest_from(const double span[2], double center)
{
    return fmax(fabs(span[0] - center), fabs(span[1] - center));
}

/* Where the window that starts at the left of `re` ends. */
static double end_of(const double re[2], double k)
{
    double end = re[1];
    if (farthest_from(re, 2 * M_PI * zone_of(re)) > WIDEST_FOLDED_KAPPA) {
        double zone = ceil((re[0] - WIDEST_FOLDED_KAPPA) / (2 * M_PI) + SHORTEST_KAPPA_WINDOW);
        end = fmin(end, 2 * M_PI * zone + KAPPA_SEAM);
    }
    return fmin(-re[0], end) > LARGEST_OFFSET * k ? -ORIGIN_SEAM * k : end;
}

static fano_kappa_window window_of(fano_box rectangle, fano_box box, double k)
{
    double reach = fmax(hypot(farthest_from(box.re, 0), farthest_from(box.im, 0)), k);
    fano_kappa_window w = {.zone = zone_of(box.re)};
    double margin = fmin(SEARCH_MARGIN * reach, WIDEST_KAPPA_MARGIN);
    double clear = margin + LEAST_EIGENVALUE * k;
    if (fano_box_depth(box, 0) > -clear)
        w.offset = box.re[0] + box.re[1] >= 0 ? clear - box.re[0] : -clear - box.re[1];
    w.share = k / (k + fabs(w.offset));
    w.area = (fano_area){.box = box, .margin = margin};
    for (int end = 0; end < 2; end++) {
        w.area.box.re[end] += w.offset;
        w.area.region.re[end] = rectangle.re[end] + w.offset;
        w.area.region.im[end] = rectangle.im[end];
    }
    return w;
}

fano_status fano_kappa_windows_find(fano_box rectangle, double k, fano_kappa_window **windows,
                                    size_t *count)
{
    fano_box box = rectangle;
    do {
        box.re[1] = end_of((double[]){box.re[0], rectangle.re[1]}, k);
        if (!fano_append(windows, count, sizeof **windows))
            return FANO_NO_MEMORY;
        (*windows)[*count - 1] = window_of(rectangle, box, k);
        box.re[0] = box.re[1];
    } while (box.re[0] < rectangle.re[1]);
    return FANO_OK;
}

fano_use fano_use_for_kappas(const fano_kappa_window *windows, size_t count)
{
    fano_use use = {0};
    for (const fano_kappa_window *w = windows; w < windows + count; w++) {
        fano_box box = fano_area_outer_box(&w->area);
        use.widest_kappa =
            fmax(use.widest_kappa, farthest_from(box.re, w->offset + 2 * M_PI * w->zone));
        use.attenuation = fmax(use.attenuation, farthest_from(box.im, 0));
    }
    return use;
}

/* However short a plasmon is, some kappa + 2 pi n of it has its real part in the rectangle. */
bool fano_plasmon_is_unresolved(const fano_grating *grating, double k)
{
    const fano_grating *g = grating;
    for (size_t m = 0; m < g->material_count && g->equation->sign_changing; m++)
        for (size_t i = 0; i < (g->gyrotropic ? 2 : 1) * m; i++) {
            cplx eps[2];
            fano_face_pair(&g->materials[m], &g->materials[i % m], k, (int)(i / m), eps);
            cplx a = eps[0], b = eps[1];
            if (creal(a / b) >= 0 || fano_plasmon_wavenumber(a, b, k) == 0)
                continue;
            cplx kappa = k * csqrt(a * b / (a + b));
            if (a + b == 0 ||
                (fabs(creal(kappa)) > FOLLOWED_PLASMON * fano_plasmon_wavenumber(a, b, k) &&
                 fabs(cimag(kappa)) < FOLLOWED_PLASMON * g->use.attenuation))
                return true;
        }
    return false;
}
