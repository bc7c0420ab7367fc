#include "grating/mildness.h"

#include <math.h>

#include "grating/tensor_sizes.h"
#include "grating/thresholds.h"

bool fano_is_indefinite(const fano_grating *grating, cplx k, double contrast)
{
    const fano_grating *g = grating;
    for (size_t m = 0; m < g->material_count && g->equation->sign_changing; m++) {
        if (fano_gyration_is_strong(&g->materials[m], k))
            return true;
        for (size_t l = 0; l < m; l++)
            for (int hand = 0; hand < fano_hands(&g->materials[m], &g->materials[l]); hand++) {
                cplx eps[2];
                fano_face_pair(&g->materials[m], &g->materials[l], k, hand, eps);
                cplx ratio = eps[0] / eps[1];
                if (creal(ratio) < 0 && fabs(log(cabs(ratio))) < log(contrast))
                    return true;
            }
    }
    return false;
}

bool fano_area_is_mild(const fano_grating *grating, const fano_area *area)
{
    const fano_grating *g = grating;
    enum { SAMPLES = 16 };
    const fano_box *box = &area->box;
    bool mild = true;
    double sharpest = M_PI_2;
    for (size_t kind = 0; kind < g->kind_count; kind++) {
        const fano_mesh_corner *corner = &g->mesh->corners[g->exemplars[kind]];
        for (int s = 0; s < corner->sector_count; s++)
            sharpest = fmin(sharpest, corner->angle[s]);
        mild = mild && !g->layered[kind];
    }
    double contrast = NEAR_CRITICAL * (2 * M_PI - sharpest) / sharpest;
    for (size_t i = 0; i < g->excluded_count; i++)
        mild = mild &&
               fano_area_distance(area, g->excluded[i].center) > NEAR_GAP * g->excluded[i].radius;
    for (int i = box->re[0] > 0 ? 0 : 1; i <= SAMPLES; i++)
        mild = mild && !fano_is_indefinite(g, box->re[0] + (box->re[1] - box->re[0]) * i / SAMPLES,
                                           contrast);
    return mild;
}
