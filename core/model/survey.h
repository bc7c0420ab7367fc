/* What the mesher would find in a structure, guessed without it. Lengths are in periods. */
#ifndef FANO_MODEL_SURVEY_H
#define FANO_MODEL_SURVEY_H

#include "fano/solve.h"
#include "model/bounds.h"
#include "model/span.h"
#include "model/stack.h"

/* The samples of k go along the top of the region and back along its bottom. */
enum { FANO_SURVEY_COLUMNS = 9, FANO_SURVEY_SAMPLES = 2 * FANO_SURVEY_COLUMNS };
enum { FANO_SURVEY_KINDS = 32, FANO_SURVEY_SECTORS = 4 };

typedef struct fano_medium {
    double complex eps[FANO_SURVEY_SAMPLES]; /* a conductor or a pole is a very good metal */
    double index;
    double size; /* of its triangles */
    double skin; /* the depth that one cell spans at a metal's surface; otherwise infinite */
    bool hollow;
} fano_medium;

/* Corners that are alike. */
typedef struct fano_surveyed_corner {
    int sector_count;
    size_t material[FANO_SURVEY_SECTORS];
    double angle[FANO_SURVEY_SECTORS];
    bool rounded; /* each is then an end of the arc, where only the curvature jumps */
    double count;
    double radius;     /* of the largest fan */
    double sheet_rate; /* at the tip of a sheet, the largest |wavenumber| of its wave; else 0 */
} fano_surveyed_corner;

typedef struct fano_survey {
    const fano_problem *problem;
    double period, reach;
    double attenuation; /* of a search in kappa: the largest |Im kappa|; otherwise 0 */
    double sought_wave; /* the greatest wavenumber of a sheet's wave within that */
    double complex k[FANO_SURVEY_SAMPLES];
    fano_medium media[FANO_MAX_MATERIALS];
    uint64_t contacts[FANO_MAX_MATERIALS][FANO_MAX_MATERIALS / 64]; /* a bit for each pair */
    fano_surveyed_corner kinds[FANO_SURVEY_KINDS]; /* the last also counts any further kinds */
    size_t kind_count;
    double triangles;  /* of the coarse mesh, with those of the fans */
    double skin_cells; /* that are cut into it along metals */
    fano_stack stacks[2];
    double chain_elements;  /* in the plain layers beyond the triangles */
    bool dispersive_chains; /* some of those layers are dispersive */
    double optical_area;    /* the integral of n^2 */
    double plasmons;    /* the half waves that the faces gain from the lowest k to the highest */
    double sheet_waves; /* those that the sheets gain */
} fano_survey;

/* The structure and its materials must be valid. A spectrum's span has no depth. Without
 * `chains`, triangles fill all plain layers. */
void fano_survey_structure(fano_survey *survey, const fano_problem *problem, fano_span span,
                           double attenuation, bool chains);

bool fano_materials_touch(const fano_survey *survey, size_t a, size_t b);

#endif
