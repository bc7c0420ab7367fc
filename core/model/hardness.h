/* The singular points in a region, as far as they decide the cost of searching it. */
#ifndef FANO_MODEL_HARDNESS_H
#define FANO_MODEL_HARDNESS_H

#include "fano/model.h"

struct fano_survey;

typedef enum fano_hard_cause {
    FANO_NOT_HARD,
    FANO_HARD_POLE,         /* of the first material's eps */
    FANO_HARD_PLASMON_LIMIT /* the two materials touch, and their eps sum to 0 */
} fano_hard_cause;

/* Modes pile up at such a point, and how many lie outside its gap cannot be foreseen. */
typedef struct fano_hard_point {
    fano_hard_cause cause;
    size_t materials[2];
    double complex k;
} fano_hard_point;

typedef struct fano_hardness {
    fano_hard_point worst;
    int poles, plasmon_limits;
    int corner_thresholds; /* each cuts the region in two */
} fano_hardness;

/* For the region of the survey's problem. */
fano_hardness fano_region_hardness(const struct fano_survey *survey);

#endif
