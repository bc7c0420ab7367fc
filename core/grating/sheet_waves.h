/* The shortest wave that runs along a sheet anywhere in the area, given what lies above and below
 * it. A metal or another sheet nearby can make it many times shorter. */
#ifndef FANO_GRATING_SHEET_WAVES_H
#define FANO_GRATING_SHEET_WAVES_H

#include "grating/grating.h"
#include "mesh/request.h"

/* The answers so far, since the mesher asks about the same surroundings again and again. It starts
 * as zeros, but for the grating. */
typedef struct fano_sheet_waves {
    const fano_grating *grating; /* borrowed, before its materials are renumbered */
    struct fano_known_wave *known;
    size_t count;
    double largest; /* of the answers */
} fano_sheet_waves;

/* Its wavenumber, or 0 if there is none much shorter than light. */
double fano_sheet_wavenumber(fano_sheet_waves *waves, const fano_surroundings *given);

void fano_sheet_waves_clear(fano_sheet_waves *waves);

#endif
