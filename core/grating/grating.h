/* All that a job's kappas and discretisations share: its materials, region and coarse mesh, in
 * units of the period. Read-only once built. */
#ifndef FANO_GRATING_GRATING_H
#define FANO_GRATING_GRATING_H

#include "fano/solve.h"
#include "fem/chains.h"
#include "fem/terms.h"
#include "grating/equation.h"
#include "grating/reason.h"
#include "mesh/mesh.h"
#include "nep/area.h"

/* A branch point of the exponents of corner elements (corner_sheet.h). */
typedef struct fano_corner_branch {
    cplx k;
    size_t kind;
    bool has_cut;
    int material_count; /* at an end of a critical interval; 0 at eps_a + eps_b = 0 */
    int materials[FANO_MAX_SECTORS];
    double detour; /* a path goes around it at this distance */
} fano_corner_branch;

/* The box around critical intervals that lie whole within one gap. */
typedef struct fano_short_interval {
    fano_box box;
    size_t kind; /* SIZE_MAX for all */
} fano_short_interval;

typedef struct fano_sheet_gap {
    fano_disk disk;
    bool needed; /* otherwise that around a pole of eps will do */
} fano_sheet_gap;

/* The conducting sheets (sheets.h, sheet_gaps.h). */
typedef struct fano_sheets {
    size_t count; /* of the materials that the mesh holds, as it numbers them */
    fano_material *materials;
    size_t *labels;       /* by those: its index in the problem */
    double *corner_rates; /* by corner: the largest |wavenumber| of its sheets; 0 if it has none */
    fano_sheet_gap *gaps;
    size_t gap_count;
    cplx *samples; /* of k, around the area and those gaps */
    size_t sample_count;
} fano_sheets;

typedef struct fano_scaled_tensor fano_scaled_tensor;

/* What a job asks of a grating. */
typedef struct fano_use {
    double widest_kappa; /* the largest |kappa| in the first zone, in inverse periods */
    bool driven;         /* a spectrum, and no search */
    int highest_lit;     /* of a spectrum: the largest |n| of an incident order */
    /* The least and the largest |kappa_z|, in inverse periods; at angles, |kappa_z / k|. */
    double along_z[2];
    double attenuation; /* of a search in kappa: the largest |Im kappa| */
} fano_use;

static inline void fano_use_along_z(fano_use *use, double size)
{
    use->along_z[0] = size < use->along_z[0] ? size : use->along_z[0];
    use->along_z[1] = size > use->along_z[1] ? size : use->along_z[1];
}

typedef struct fano_grating {
    const fano_problem *problem; /* borrowed */
    fano_settings settings;      /* with a tolerance, and lengths in periods */
    double period;
    fano_use use;
    const fano_equation
        *equation; /* with both components, that of Hz, which asks more of the mesh */
    bool conical;
    double (*viscosities)[2]; /* as fem/coupled.h takes them; NULL if there is none (viscosity.h) */
    bool passive;
    bool decaying;  /* no pole has Im k > 0 */
    fano_area area; /* the region as far as Re k >= 0, and the margin searched around it */
    double reach;   /* its largest |k| */

    /* The materials that the mesh and the chains hold, as they number them. A perfect conductor is
     * -1. */
    fano_mesh *mesh;
    size_t material_count;
    fano_material *materials;
    fano_terms terms; /* their fixed matrices */
    size_t *labels;   /* by material: its index in the problem */
    double (*skins)[2];
    double *resolved; /* by index in the problem: the largest wavenumber that the mesh resolves */
    fano_oscillator *oscillators;
    fano_scaled_tensor *tensors; /* see tensors.h */
    bool gyrotropic;             /* so that G at -kappa is not the transpose of G at kappa */
    fano_sheets sheets;

    double mirrors[2]; /* its lines in x and y, or NaN (symmetry.h); only for resonances */

    size_t sides;       /* 1 above a perfect conductor */
    size_t outside[2];  /* the half-spaces' materials: above, below */
    double padding[2];  /* likewise: from the outermost interface to the DtN line */
    double ends[2];     /* likewise: the y of that line, or of the perfect conductor */
    int orders;         /* of the DtN map, on either side of 0 */
    bool orders_raised; /* above the number given, to hold every order that propagates */

    /* By side: the plain layers beyond the mesh, if any. */
    fano_chain_plan chains[2];
    double clearance[2]; /* from the mesh's end to the nearest thing that is patterned */
    int guided_orders;   /* the highest that they may guide */

    /* Corners with the same sectors are of one kind. */
    size_t kind_count;
    size_t *kinds;     /* by corner */
    size_t *exemplars; /* by kind: a corner */
    double *fan_radii; /* by kind: the longest side at any of its corners */
    bool *layered;     /* by kind: it has geometric layers, and no corner elements */

    /* Around the singular points of the materials, where they are near the area. */
    size_t excluded_count;
    fano_disk *excluded;
    fano_reason *excluded_reasons;
    size_t corner_branch_count;
    fano_corner_branch *corner_branches;
    size_t corner_threshold_count;
    cplx *corner_thresholds; /* the k of those that end a critical interval */
    size_t short_interval_count;
    fano_short_interval *short_intervals;
} fano_grating;

/* The y of the highest interface for side 0, and of the lowest for side 1. */
static inline double fano_outermost_interface(const fano_grating *grating, size_t side)
{
    return side ? grating->ends[1] + grating->padding[1] : grating->ends[0] - grating->padding[0];
}

/* `region` is in the problem's units. Clear the grating whatever happens. */
fano_status fano_grating_build(fano_grating *grating, const fano_problem *problem,
                               const fano_region *region, fano_error *error);

/* The same for one use, and not for a search at any kappa. Fewer orders then need long chains. */
fano_status fano_grating_build_for(fano_grating *grating, const fano_problem *problem,
                                   const fano_region *region, fano_use use, fano_error *error);

/* The search at the problem's own points. A given `order` fixes the matrices for any kappa. */
fano_use fano_use_for_search(const fano_problem *problem);

void fano_grating_clear(fano_grating *grating);

#endif
