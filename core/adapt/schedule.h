/* The discretisations that a job goes through, and how accurately each is solved. A job with a
 * given `order` is a schedule of one level. Once the coarse mesh is made, the numerics know that
 * choice only by this record. */
#ifndef FANO_ADAPT_SCHEDULE_H
#define FANO_ADAPT_SCHEDULE_H

#include "grating/grating.h"
#include "rom/arnoldi.h"

enum { FANO_LEVELS = 6 };

typedef struct fano_level_plan {
    int order;
    int refinements;
    double least_error;     /* relative; about the least that its order gives */
    double corner_error;    /* relative; what its corners' powers or layers are chosen for */
    fano_accuracy accuracy; /* algebraic, of its eigenvalues */
    double driven_accuracy; /* the same of a spectrum's amplitudes */
    double drift; /* how far later levels may move an eigenvalue that is first seen on this one */
} fano_level_plan;

typedef struct fano_schedule {
    int count;
    fano_level_plan levels[FANO_LEVELS];
    bool estimates_errors;         /* one level alone cannot */
    int least_layers, most_layers; /* at any corner */
    double sheet_margin;           /* how far a search reaches beyond the physical sheet */

    double splitting;  /* relative; by this the mesh may split a double mode, beyond its error */
    double widest_run; /* the range of kappa that shares one reduced basis */
} fano_schedule;

/* For a search of the whole region or of a part, once the grating has its excluded disks; and for a
 * spectrum. */
fano_schedule fano_schedule_of(const fano_grating *grating);
fano_schedule fano_schedule_in(const fano_grating *grating, const fano_area *area);
fano_schedule fano_driven_schedule_of(const fano_grating *grating);

#endif
