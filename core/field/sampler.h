/* A field at any point of the plane. Every evaluation at a given point goes through
 * fano_sampler_at. */
#ifndef FANO_FIELD_SAMPLER_H
#define FANO_FIELD_SAMPLER_H

#include "field/view.h"

typedef struct fano_sampler {
    fano_field_view view;
    double scale;   /* gives the field its public scale; the jets lack it */
    bool one_sided; /* as in fano_field_ref; the caller may set it */
    /* The caller may lend the space that the field came from, and its coefficients there. They have
     * all the digits, and the corner elements as they are. */
    const fano_space *space;
    const cplx *solution;

    double (*boxes)[4];  /* by triangle: least and greatest x, then y */
    size_t *first_cells; /* by triangle */
    size_t strip_count;
    size_t **strips;
    size_t *strip_lengths;
} fano_sampler;

/* Clear it whatever happens. */
fano_status fano_sampler_init(fano_sampler *sampler, const fano_fields *fields, size_t field,
                              fano_error *error);
void fano_sampler_clear(fano_sampler *sampler);

/* x and y are in periods. */
fano_field_jet fano_sampler_at(const fano_sampler *sampler, double x, double y);

#endif
