/* One level of discretisation: a finite element space, its matrices, and the solver's state on
 * them. Each level has a higher order or a finer mesh than the one below, and more powers or layers
 * at every corner. */
#ifndef FANO_ADAPT_LEVEL_H
#define FANO_ADAPT_LEVEL_H

#include "adapt/run.h"
#include "fem/coupled.h"
#include "fem/line.h"
#include "fem/stacked.h"
#include "fem/system.h"
#include "grating/corner_powers.h"
#include "grating/windows.h"
#include "nep/equilibrated.h"

typedef struct fano_level {
    const fano_run *run;         /* borrowed, as are the next three */
    const fano_grating *grating; /* the run's */
    const fano_window *window;
    const fano_level_plan *plan;
    int index;
    double began; /* by fano_cpu_clock */
    bool out_of_time;
    int *layers;                    /* by kind of corner, as are the next three */
    fano_power_sequence *sequences; /* the same on every level of a window */
    size_t *taken;                  /* from that sequence */
    fano_powers *powers;            /* those, and the exponents of eigenvalues that they miss */
    bool under_resolved;            /* some corner has fewer layers than the plan's error needs */
    bool has_spurious;              /* a search on it or below it met false eigenvalues */
    bool has_continuum;             /* its search met the continuum of a corner */
    fano_space space;               /* the triangles' unknowns come first, */
    fano_chains chains;             /* and then those of the plain layers beyond them */
    fano_system system;             /* of the triangles alone */
    fano_stacked stacked;           /* of both */
    fano_coupled coupled;           /* of a conical field, whose vectors are two of those */
    fano_equilibrated scaled; /* that, or for a spectrum the system alone, as the solver sees it */
    fano_reduced model;       /* empty with the full solver */
    double *emphasis;         /* of that model's probes */
    double *ties;             /* of its terms (rom/basis.h) */
    size_t probes;            /* as many as the searches on it or below it have needed */
    fano_line face;           /* of the far half-space; a spectrum makes it when it needs it */
    int face_orders;
} fano_level;

/* The level above `below`, or the first. Its corners suit the given k, or with none the window.
 * FANO_LIMIT if it would be too large. Free it whatever happens. */
fano_status fano_level_new(const fano_run *run, const fano_window *window, const fano_level *below,
                           const cplx *ks, size_t count, fano_level **level);
void fano_level_free(fano_level *level);

/* Free the matrices and the model, and keep what the next level needs. */
void fano_level_retire(fano_level *level);

/* Report that the work on a level, given as `level`, is alive. False to stop. */
bool fano_level_goes_on(void *level);

/* Make this level the last, if the next would not end before the run's deadline. */
void fano_level_check_time(fano_level *level);

/* Whether no level follows: the schedule ends, or the next would be too large, too late or no
 * better. */
bool fano_level_is_last(const fano_level *level);

static inline size_t fano_level_components(const fano_level *level)
{
    return level->grating->conical ? FANO_COMPONENTS : 1;
}

/* The length of a vector of finite element coefficients. */
static inline size_t fano_level_size(const fano_level *level)
{
    return fano_level_components(level) * level->chains.size;
}

/* The operator on such vectors. */
static inline const fano_split_form *fano_level_system(const fano_level *level)
{
    return level->grating->conical ? &level->coupled.op : fano_stacked_operator(&level->stacked);
}

/* The operator that the solver works on. The vectors of eigenpairs are in its coordinates. */
const fano_split_form *fano_level_operator(const fano_level *level);

/* The finite element coefficients X of `count` vectors Y, which have `rows` of those
 * coordinates. */
void fano_level_expand(const fano_level *level, const cplx *y, size_t rows, cplx *x, size_t count);

void fano_level_count(const fano_level *level, fano_stats *stats);

#endif
