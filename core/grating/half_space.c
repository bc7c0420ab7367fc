#include "grating/half_space.h"

#include <math.h>

fano_half_space fano_half_space_of(const fano_equation *equation, const fano_material *material,
                                   cplx k, const fano_tensor_variation *by, fano_half_space *change)
{
    if (!material->tensor) {
        cplx slope, eps = fano_material_eps(material, k, &slope);
        if (by) {
            cplx own = slope * by->k + by->entries[FANO_XX];
            *change = (fano_half_space){.eps = own, .a = equation->variation(eps, own).a};
        }
        return (fano_half_space){.eps = eps, .stretch = 1, .a = equation->terms(eps).a};
    }
    fano_plane_tensor d, a = fano_tensor_coefficient(material->tensor, k, by, &d);
    cplx eps = 1 / a.yy;
    fano_half_space h = {eps, fano_symmetric_determinant(a) * eps * eps, a.yy, a.tilt * eps,
                         a.gyration};
    if (by)
        *change = (fano_half_space){
            -d.yy * eps * eps, (fano_symmetric_change(a, d) * eps - 2 * h.stretch * d.yy) * eps,
            d.yy, (d.tilt - h.slant * d.yy) * eps, d.gyration};
    return h;
}

bool fano_is_outgoing(const fano_half_space *h, cplx zeta)
{
    return cimag(zeta) != 0 ? cimag(zeta) > 0 : creal(h->a * zeta) >= 0;
}

double fano_decay_share(const fano_half_space *h)
{
    return creal(csqrt(h->stretch)) - fabs(cimag(h->slant));
}
