/* From accepted eigenpairs to modes and their stored fields. */
#ifndef FANO_POST_MODES_H
#define FANO_POST_MODES_H

#include "adapt/history.h"
#include "post/fingerprint.h"
#include "post/images.h"

/* The `process` of a fano_output, whose `user` is the fano_fields to add to. It empties the
 * finished histories. */
fano_status fano_post_process(void *fields, const fano_level *level, fano_history *histories,
                              size_t count);

/* What the histories that finish on one level share. */
typedef struct fano_processor {
    const fano_level *level;
    fano_eigenbasis eigenbasis;
    fano_samples samples;
    fano_fingerprint fingerprint;
    fano_images images;
    cplx *amplitudes;  /* by order: of the eigenvector basis, and then room for two more columns */
    cplx *chains;      /* room for one mode's coefficients in the chains */
    cplx *coordinates; /* and for those of its components in the samples' basis */
    fano_fields *fields;
} fano_processor;

typedef fano_status fano_history_processor(void *user, fano_processor *c, fano_history *history);

/* Start a block of fields, and call `process` on each finished history that has pairs. */
fano_status fano_process_histories(fano_fields *fields, const fano_level *level,
                                   fano_history *histories, size_t count,
                                   fano_history_processor *process, void *user);

#endif
