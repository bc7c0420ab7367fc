/* The lines that a given grid of wavelengths steps over, found from its entries alone. */
#ifndef FANO_POST_MISSED_LINES_H
#define FANO_POST_MISSED_LINES_H

#include "fano/spectrum.h"

typedef struct fano_missed_line {
    fano_wave wave; /* at its centre */
    double q;
    double height; /* how far the curve there is from the straight line */
    double blur;   /* about the error of its pole, over its half width */
} fano_missed_line;

/* The caller frees *lines, which start as NULL and end with the highest first. */
fano_status fano_find_missed_lines(const fano_problem *problem, const fano_spectrum *spectrum,
                                   fano_missed_line **lines, size_t *count);

#endif
