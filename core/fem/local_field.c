#include "fem/local_field.h"

#include <math.h>

void fano_polynomial_jet(int order, const cplx *coefficients, double xi, double eta, cplx jet[3])
{
    double f[3][FANO_MAX_FUNCTIONS];
    fano_shape_evaluate(order, xi, eta, f[0], f[1], f[2]);
    for (int j = 0; j < 3; j++) {
        jet[j] = 0;
        for (size_t i = 0; i < fano_shape_count(order); i++)
            jet[j] += f[j][i] * coefficients[i];
    }
}

double fano_jet_to_plane(double jacobian[2][2], cplx jet[3])
{
    double determinant = jacobian[0][0] * jacobian[1][1] - jacobian[0][1] * jacobian[1][0];
    cplx d_xi = jet[1] / determinant, d_eta = jet[2] / determinant;
    jet[1] = jacobian[1][1] * d_xi - jacobian[1][0] * d_eta;
    jet[2] = jacobian[0][0] * d_eta - jacobian[0][1] * d_xi;
    return determinant;
}

void fano_local_field_init(fano_local_field *field, const fano_space *space,
                           const fano_element *element, const cplx *x)
{
    field->mesh = space->cells.mesh;
    field->element = element;
    field->ring.r = NAN;
    fano_element_gather(space, element, x, field->coefficients);
}

double fano_local_field_at(fano_local_field *field, double r, double s, cplx jet[3])
{
    const fano_element *element = field->element;
    int order = element->cell->order;
    if (element->radial && field->ring.r != r)
        fano_corner_ring_at(&field->ring, element->radial, order, field->coefficients, r);
    if (element->radial)
        fano_corner_ring_evaluate(&field->ring, s, jet);
    else
        fano_polynomial_jet(order, field->coefficients, r * (1 - s), r * s, jet);
    cplx position[2], j[2][2];
    fano_cell_map(field->mesh, element->cell, r * (1 - s), r * s, position, j);
    double jacobian[2][2] = {{creal(j[0][0]), creal(j[0][1])}, {creal(j[1][0]), creal(j[1][1])}};
    return fano_jet_to_plane(jacobian, jet);
}
