/* Why a place is listed as a gap, or an eigenvalue as a suspect. solve/messages.c has the public
 * word and the sentence for each. */
#ifndef FANO_GRATING_REASON_H
#define FANO_GRATING_REASON_H

typedef enum fano_reason {
    FANO_NO_REASON,

    /* Gaps that the materials call for (singular_points.h). */
    FANO_ZERO_FREQUENCY,
    FANO_NEGATIVE_FREQUENCY,
    FANO_PERMITTIVITY_POLE,
    FANO_PERMITTIVITY_ZERO,
    FANO_SURFACE_PLASMON_LIMIT,
    FANO_CORNER_CRITICAL_POINT,
    FANO_CORNER_GROWTH,
    FANO_BULK_MODES,
    FANO_HYPERBOLIC,
    FANO_HANDED_CORNER,
    FANO_SHEET_WAVE_LIMIT,
    FANO_LIGHT_LINE,

    /* Gaps where the search did not succeed. */
    FANO_COUNT_MISMATCH,
    FANO_WORK_LIMIT,
    FANO_TIME_LIMIT,

    /* Gaps around an eigenvalue that is neither accepted nor shown to be false
     * (adapt/verdict.h). */
    FANO_LOST,
    FANO_NOT_CONVERGING,
    FANO_SHEET_UNKNOWN,
    FANO_AMONG_SPURIOUS,

    /* Suspects: eigenvalues of the matrices that are shown to be no modes, by the evidence
     * named. */
    FANO_ROUGH_FIELD,
    FANO_VANISHED,
    FANO_MOVING,
    FANO_CORNER_CONTINUUM,
    FANO_AT_THRESHOLD,

    FANO_REASONS
} fano_reason;

#endif
