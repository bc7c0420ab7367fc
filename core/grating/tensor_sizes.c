#include "grating/tensor_sizes.h"

#include <math.h>

#include "grating/thresholds.h"
#include "model/tensor.h"

double fano_fastest_wave(const fano_grating *grating, const fano_material *material, cplx k)
{
    if (!material->tensor)
        return cabs(csqrt(fano_material_eps(material, k, NULL)) * k);
    if (fano_is_hyperbolic(material->tensor, k))
        return grating->use.driven
                   ? HYPERBOLIC_WAVES * sqrt(cabs(fano_wave_eps(material, k))) * cabs(k)
                   : 0;
    cplx eps[2];
    fano_principal_eps(material->tensor, k, eps);
    return sqrt(fmax(cabs(eps[0]), cabs(eps[1]))) * cabs(k);
}

/* Along x its wavenumber is k sqrt(eps_yy), and likewise in any direction. */
double fano_conductor_wave(const fano_material *material, cplx k)
{
    if (material->perfect_conductor || !material->tensor)
        return 0;
    fano_plane_tensor t = fano_tensor_block(material->tensor, k, NULL, NULL);
    double most = fmax(fmax(creal(t.xx), creal(t.yy)), 0);
    return t.gyration == 0 ? 0 : sqrt(most + fabs(creal(t.tilt))) * cabs(k);
}

bool fano_gyration_is_strong(const fano_material *material, cplx k)
{
    if (!material->tensor)
        return false;
    fano_plane_tensor a = fano_tensor_coefficient(material->tensor, k, NULL, NULL);
    return cabs(a.gyration) > STRONG_GYRATION * cabs(fano_mean_coefficient(a));
}

void fano_face_pair(const fano_material *a, const fano_material *b, cplx k, int hand, cplx eps[2])
{
    eps[0] = fano_face_eps(a, k, hand ? -1 : 1);
    eps[1] = fano_face_eps(b, k, hand ? 1 : -1);
}
