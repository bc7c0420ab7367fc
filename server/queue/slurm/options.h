/* The slurm_ settings, checked and made ready for use. */
#ifndef FANO_QUEUE_SLURM_OPTIONS_H
#define FANO_QUEUE_SLURM_OPTIONS_H

#include "service/config.h"

enum { SLURM_MOST_OPTIONS = 64 };

typedef enum slurm_program {
    SBATCH,
    SQUEUE,
    SCANCEL,
    SCONTROL,
    SINFO,
    SLURM_PROGRAMS
} slurm_program;

typedef struct slurm_options {
    const config *settings;
    char programs[SLURM_PROGRAMS][PATH_MAX];
    const char *worker;                    /* `fano`, as the nodes know it */
    const char *words[SLURM_MOST_OPTIONS]; /* of slurm_options */
    size_t word_count;
    bool sets_memory; /* one of the words asks for memory */
    char text[4096];  /* holds the words */
} slurm_options;

/* Also chooses the settings that say `auto`. They must outlive the options. */
fano_status slurm_options_read(slurm_options *options, config *settings, fano_error *error);

#endif
