/* E and H from u and its gradient. */
#ifndef FANO_FIELD_VECTORS_H
#define FANO_FIELD_VECTORS_H

#include "field/sampler.h"
#include "model/tensor.h"

typedef struct fano_vector_field {
    fano_sampler sampler;
    fano_sampler partner; /* of a conical field's other component */
    fano_polarization polarization;
    cplx factor;                     /* of u */
    double index;                    /* a further factor of E and H */
    cplx k;                          /* in inverse periods */
    cplx *eps;                       /* by material */
    fano_plane_tensor *coefficients; /* likewise: the A of Hz */
} fano_vector_field;

/* FANO_INVALID if the structure cannot be the field's. Clear it whatever happens. */
fano_status fano_vector_field_init(fano_vector_field *field, const fano_field_ref *ref,
                                   fano_error *error);
void fano_vector_field_clear(fano_vector_field *field);

/* The point is in the structure's own unit. */
fano_field_value fano_vector_field_at(const fano_vector_field *field, const double point[2]);

#endif
