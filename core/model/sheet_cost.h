/* The waves of a sheet, for the cost estimate. */
#ifndef FANO_MODEL_SHEET_COST_H
#define FANO_MODEL_SHEET_COST_H

#include "model/survey.h"

/* In inverse periods, over the survey's samples. */
typedef struct fano_surveyed_sheet {
    size_t media[2];   /* above and below it: the densest that may touch it */
    double running[2]; /* the least and the greatest wavenumber of its wave, where that runs */
    double rate;       /* the greatest, whether or not it does */
    double sought;     /* the greatest of a wave that is within the survey's attenuation */
} fano_surveyed_sheet;

/* The survey must have its media. */
fano_surveyed_sheet fano_survey_sheet(const fano_survey *survey, const fano_sheet *sheet,
                                      bool driven);

#endif
