/* With the Jacobian (a b; c d) and its determinant D,
 *
 *   d_x = (d d_xi - c d_eta) / D,      d_y = (a d_eta - b d_xi) / D. */
#include "fem/tensor_element.h"

#include <math.h>

static double size_of(cplx z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

void fano_tensor_factors(cplx jacobian[2][2], const cplx *weights,
                         cplx factors[FANO_TENSOR_INTEGRALS])
{
    cplx(*j)[2] = jacobian;
    /* Scaled first: the squares of the deepest layers' sizes would underflow. */
    double size = size_of(j[0][0]) + size_of(j[0][1]) + size_of(j[1][0]) + size_of(j[1][1]);
    cplx a = j[0][0] / size, b = j[0][1] / size, c = j[1][0] / size, d = j[1][1] / size;
    cplx inverse = 1 / (a * d - b * c);
    cplx across = weights[FANO_ACROSS] * inverse, tilt = weights[FANO_TILT] * inverse;
    factors[FANO_XI_XI] += (across * b - 2 * tilt * d) * b;
    factors[FANO_XI_ETA] += tilt * (a * d + b * c) - across * a * b;
    factors[FANO_ETA_ETA] += (across * a - 2 * tilt * c) * a;
    factors[FANO_XI_VALUE] -= I * weights[FANO_TILT_BLOCH] * j[0][1];
    factors[FANO_ETA_VALUE] += I * weights[FANO_TILT_BLOCH] * j[0][0];
    factors[FANO_CROSS] += I * weights[FANO_GYRATION];
    factors[FANO_XI_PRODUCT] -= weights[FANO_GYRATION_BLOCH] * j[0][1];
    factors[FANO_ETA_PRODUCT] += weights[FANO_GYRATION_BLOCH] * j[0][0];
}

void fano_tensor_form(cplx jacobian[2][2], int kind, cplx form[3][3])
{
    cplx weights[FANO_TERM_KINDS] = {0}, f[FANO_TENSOR_INTEGRALS] = {0};
    weights[kind] = 1;
    fano_tensor_factors(jacobian, weights, f);
    form[0][0] = f[FANO_XI_XI];
    form[0][1] = f[FANO_XI_ETA] + f[FANO_CROSS];
    form[1][0] = f[FANO_XI_ETA] - f[FANO_CROSS];
    form[1][1] = f[FANO_ETA_ETA];
    for (int axis = 0; axis < 2; axis++) {
        form[axis][2] = f[FANO_XI_PRODUCT + axis] + f[FANO_XI_VALUE + axis];
        form[2][axis] = f[FANO_XI_PRODUCT + axis] - f[FANO_XI_VALUE + axis];
    }
    form[2][2] = 0;
}

void fano_tensor_add_integrals(const fano_reference *reference,
                               const cplx factors[FANO_TENSOR_INTEGRALS], cplx *matrix)
{
    size_t n = reference->size;
    for (size_t r = FANO_INTEGRALS; r < FANO_TENSOR_INTEGRALS; r++)
        for (size_t row = 0; row < n && factors[r] != 0; row++)
            for (size_t at = reference->starts[r * n + row];
                 at < reference->starts[r * n + row + 1]; at++)
                matrix[reference->entries[at].column * n + row] +=
                    factors[r] * reference->entries[at].value;
}
