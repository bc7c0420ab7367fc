#include "grating/tensor_wedge.h"

#include <math.h>
#include <string.h>

#include "grating/thresholds.h"
#include "model/tensor.h"

/* The change of log(cos + tau sin) - i angle across a sector, for Im tau > 0. */
static cplx log_change(cplx tau, double from, double to)
{
    cplx ratio = (1 + I * tau) / (1 - I * tau);
    return clog(1 + ratio * cexp(-2 * I * to)) - clog(1 + ratio * cexp(-2 * I * from));
}

static void add_sector(fano_wedge *w, int i, const fano_tensor *tensor, double from, cplx k)
{
    fano_plane_tensor block = fano_tensor_block(tensor, k, NULL, NULL);
    cplx loss = TRACE_LOSS * I * sqrt(cabs(fano_plane_determinant(block)));
    block.xx += loss;
    block.yy += loss;
    fano_plane_tensor a = fano_block_coefficient(block);
    w->a[i] = fano_mean_coefficient(a);
    w->gyration[i] = a.gyration;
    double to = from + w->angle[i];
    cplx first = log_change((I * w->a[i] - a.tilt) / a.yy, from, to);
    cplx second = log_change((I * w->a[i] + a.tilt) / a.yy, -from, -to);
    w->turn[i] += (first - second) * (-0.5 * I);
    w->growth += (first + second) / 2;
    w->opposed = w->opposed || fano_is_hyperbolic(tensor, k);
}

void fano_wedge_add_tensors(fano_wedge *w, const fano_grating *g, const fano_mesh_corner *corner,
                            int first, cplx k)
{
    double from = corner->start;
    for (int s = 0; s < first; s++)
        from += corner->angle[s];
    w->has_tensor = true;
    w->opposed = false;
    for (int i = 0; i < w->count; i++) {
        w->turn[i] = w->angle[i];
        const fano_tensor *tensor =
            w->a[i] == 0 ? NULL : g->materials[corner->material[(first + i) % w->count]].tensor;
        if (tensor)
            add_sector(w, i, tensor, from, k);
        w->handed = w->handed || (w->count > 2 && w->gyration[i] != 0);
        from += w->angle[i];
    }
    for (int i = 0; i < w->count; i++)
        for (int j = 0; j <= i; j++)
            for (int hand = -1; hand <= 1; hand += 2)
                w->opposed = w->opposed || creal((w->a[i] + hand * w->gyration[i]) *
                                                 conj(w->a[j] - hand * w->gyration[j])) < 0;
}

/* The sectors carry u and the integral of its flux along the radius. Their transfer matrix is held
 * without the identity and the growth. */
cplx fano_tensor_mismatch(const fano_wedge *w, cplx lambda)
{
    cplx t[2][2] = {0}, product = 1;
    for (int i = 0; i < w->count; i++) {
        if (w->a[i] == 0) {
            product *= i > 0 && w->a[i - 1] != 0 ? t[1][0] / lambda : 1;
            memset(t, 0, sizeof t);
            continue;
        }
        cplx half = csin(lambda * w->turn[i] / 2), cosine_less_one = -2 * half * half;
        cplx up = 2 * half * ccos(lambda * w->turn[i] / 2) / w->a[i];
        cplx shear = I * w->gyration[i] * up;
        cplx down = (w->gyration[i] * w->gyration[i] - w->a[i] * w->a[i]) * up;
        for (int j = 0; j < 2; j++) {
            cplx f = t[0][j] + (j == 0), flux = t[1][j] + (j == 1);
            t[0][j] += (cosine_less_one + shear) * f + up * flux;
            t[1][j] += (cosine_less_one - shear) * flux + down * f;
        }
    }
    if (w->a[w->count - 1] == 0)
        return product;
    cplx half = csinh(lambda * w->growth / 2);
    return (t[0][0] + t[1][1] - 4 * half * half) / (lambda * lambda);
}

/* The mismatch where it is stationary, which without a hand is at 0. */
cplx fano_tensor_discriminant(const fano_wedge *w)
{
    enum { NEWTON_STEPS = 8 };
    cplx lambda = NEARLY_ZERO_EXPONENT, at_zero = fano_tensor_mismatch(w, lambda), value = at_zero;
    for (int i = 0; i < NEWTON_STEPS && w->handed; i++) {
        cplx ahead = fano_tensor_mismatch(w, lambda + DIFFERENCE_STEP);
        cplx behind = fano_tensor_mismatch(w, lambda - DIFFERENCE_STEP);
        cplx step = DIFFERENCE_STEP * (ahead - behind) / (2 * (ahead + behind - 2 * value));
        if (cabs(step) < NEARLY_ZERO_EXPONENT)
            return value;
        if (!(cabs(lambda -= step) < FOLLOWED_EXPONENT))
            break;
        value = fano_tensor_mismatch(w, lambda);
    }
    return at_zero;
}
