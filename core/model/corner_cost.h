/* What a kind of corner needs, guessed from its exponent over the region. */
#ifndef FANO_MODEL_CORNER_COST_H
#define FANO_MODEL_CORNER_COST_H

#include "model/survey.h"

typedef struct fano_corner_cost {
    double triangles; /* in the fan of one corner */
    double powers;    /* of its corner elements; 0 if the settings ask for layers */
    double cells;     /* in its layers, counted as if they had the full order */
} fano_corner_cost;

/* On the last level, which has this order. */
fano_corner_cost fano_cost_of_corner(const fano_survey *survey, const fano_surveyed_corner *corner,
                                     double order, double tolerance);

#endif
