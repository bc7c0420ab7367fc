/* A level's vectors, as stored fields take them. */
#ifndef FANO_POST_FIELD_SOURCE_H
#define FANO_POST_FIELD_SOURCE_H

#include "adapt/level.h"
#include "field/fields.h"

/* With room for one field. */
static inline fano_field_source fano_field_source_of(const fano_level *level, const cplx *vectors,
                                                     const cplx *chain_coefficients, size_t rank)
{
    const fano_grating *g = level->grating;
    return (fano_field_source){.space = &level->space,
                               .chains = &level->chains,
                               .vectors = vectors,
                               .chain_coefficients = chain_coefficients,
                               .rank = rank,
                               .period = g->period,
                               .labels = g->labels,
                               .outside = g->outside,
                               .sides = g->sides,
                               .ends = g->ends,
                               .orders = g->orders,
                               .capacity = 1,
                               .conical = g->conical};
}

#endif
