/* From the accepted eigenpairs of a search in kappa to Bloch waves and their stored fields. */
#ifndef FANO_POST_WAVES_H
#define FANO_POST_WAVES_H

#include "adapt/history.h"
#include "fano/propagation.h"

/* The modes of an account have only what joining windows needs. The `field` of each is the index
 * of its wave here, which is in units of the period. */
typedef struct fano_wave_store {
    fano_fields *fields; /* borrowed */
    double tolerance;    /* of the job; a window's own is tighter */
    fano_bloch_wave *waves;
    size_t count;
} fano_wave_store;

/* As fano_post_process, with a fano_wave_store as the `user`. */
fano_status fano_post_process_waves(void *store, const fano_level *level, fano_history *histories,
                                    size_t count);

/* Clears the waves too. */
void fano_wave_store_clear(fano_wave_store *store);

void fano_bloch_wave_clear(fano_bloch_wave *wave);

#endif
