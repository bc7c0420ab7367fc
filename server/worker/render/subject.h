/* The field that a file shows: a mode's, or the total field of a spectrum's entry. */
#ifndef FANO_WORKER_RENDER_SUBJECT_H
#define FANO_WORKER_RENDER_SUBJECT_H

#include <jansson.h>
#include <math.h>
#include <stdint.h>

#include "common/framing.h"
#include "fano/field.h"
#include "model/sheets.h"

/* All pointers are borrowed. */
typedef struct fano_subject {
    size_t point;
    const json_t *entry;
    const json_t *legend; /* as fano_legend_json made it */
    fano_field_ref ref;
    double complex kappa;
    fano_outline outline;
    fano_field_peak peak;
    fano_framing framing;

    const json_t *resonance; /* or a Bloch wave; NULL for a spectrum's field */
    size_t mode;
    int64_t band; /* -1 until the job has a result */

    /* Of a wave, from the solution that gave the field. */
    bool from_below;
    bool unconverged;
    double error;
} fano_subject;

static inline bool fano_is_bloch_wave(const fano_subject *subject)
{
    return json_object_get(subject->entry, "waves") != NULL;
}

/* The range of y to show. `fallback` is the format's own choice. */
static inline const double *fano_subject_heights(const fano_subject *subject, fano_height fallback)
{
    fano_height height = subject->framing.height ? subject->framing.height : fallback;
    return height == FANO_HEIGHT_GIVEN  ? subject->framing.y
           : height == FANO_HEIGHT_CELL ? subject->outline.y
                                        : subject->outline.view;
}

/* The ends of a sheet's copy. Those from 0 to periods + 1 cover a view that starts at `left`. */
static inline void fano_sheet_copy(const fano_structure *structure, size_t index, double left,
                                   int copy, double x[2])
{
    const fano_sheet *sheet = &structure->sheets[index];
    double period = structure->period, width = fano_sheet_width(structure, sheet);
    x[0] = left + remainder(sheet->center - left, period) - width / 2 + copy * period;
    x[1] = x[0] + width;
}

/* How many of the periods that are shown lie to the left of the cell. */
static inline int fano_periods_to_the_left(int periods)
{
    return (periods - 1) / 2;
}

static inline double fano_vector_length(const double complex v[3])
{
    return sqrt(creal(v[0] * conj(v[0]) + v[1] * conj(v[1]) + v[2] * conj(v[2])));
}

/* A failed write shows in the stream's error flag. */
typedef fano_status fano_field_writer(const fano_subject *subject, FILE *stream, fano_error *error);

#endif
