/* The poles at one angle, placed well enough to sample a spectrum around them. */
#ifndef FANO_SOLVE_LINES_H
#define FANO_SOLVE_LINES_H

#include "fano/solve.h"

/* Runs fano_solve for the caller, who keeps the time and the counts. */
typedef fano_status fano_line_search(void *user, const fano_problem *problem, fano_point *found,
                                     fano_error *error);

/* All poles in the range of wavelengths, which ascends, and a little beyond. If they cannot be
 * searched for, the range is one gap. Clear `lines` whatever happens. */
fano_status fano_lines_find(const fano_problem *problem, const double range[2], double angle,
                            fano_line_search *search, void *user, fano_point *lines,
                            fano_error *error);

/* Drop the poles and thresholds beyond the range, and the poles that no light reaches. */
void fano_lines_trim(fano_point *lines, const double range[2]);

/* The first gap that may hide a narrow line, or NULL. */
const fano_gap *fano_lines_doubt(const fano_point *lines);

#endif
