/* eps(k) = eps_inf + sum of (strength - i skew k) / (frequency2 - k^2 - i damping k). */
#include "fano/model.h"
#include "model/tensor.h"

double complex fano_material_eps(const fano_material *material, double complex k,
                                 double complex *slope)
{
    if (material->tensor)
        return fano_tensor_mean_eps(material->tensor, k, slope);
    double complex eps = material->eps_inf;
    double complex derivative = 0;
    for (size_t j = 0; j < material->oscillator_count; j++) {
        const fano_oscillator *o = &material->oscillators[j];
        double complex inverse = 1 / (o->frequency2 - k * (k + I * o->damping));
        double complex term = (o->strength - I * o->skew * k) * inverse;
        eps += term;
        derivative += (term * (2 * k + I * o->damping) - I * o->skew) * inverse;
    }
    if (slope)
        *slope = derivative;
    return eps;
}
