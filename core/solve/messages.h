/* The words for what the numerics found: reasons, warnings and failures. */
#ifndef FANO_SOLVE_MESSAGES_H
#define FANO_SOLVE_MESSAGES_H

#include "adapt/account.h"
#include "fano/spectrum.h"
#include "grating/grating.h"

/* The public snake_case word. */
const char *fano_reason_word(fano_reason reason);

void fano_reason_detail(fano_reason reason, const fano_grating *grating,
                        char detail[FANO_DETAIL_LENGTH]);

/* Add a warning unless there is one with its code. */
fano_status fano_add_warning(fano_warning **warnings, size_t *count, const char *code,
                             const char *pointer, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

/* The warnings that a finished point calls for. */
fano_status fano_point_warn(const fano_point *point, const fano_grating *grating,
                            fano_warning **warnings, size_t *count);

/* Those that a spectrum's entries call for. `unsolved` tells by entry whether the time ran out
 * first. */
fano_status fano_spectrum_warn(fano_spectrum *spectrum, const bool *unsolved);

/* That of the lines which its wavelengths step over. */
fano_status fano_grid_warn(const fano_problem *problem, fano_spectrum *spectrum);

/* Those of the job as a whole. */
fano_status fano_grating_warn(const fano_grating *grating, fano_warning **warnings, size_t *count);

/* Put a bare status from the numerics into words, and return it. */
fano_status fano_explain(fano_status status, fano_error *error);

#endif
