/* The field equation of each polarisation,
 *
 *   div(a grad u) + k^2 b u = 0.
 *
 * The numerics know the polarisation only by this record. Another scalar equation is another
 * record. Coupled fields, as at conical incidence, would also bring more fixed matrices for each
 * material (fem/system.h) and their weights (bloch.h). */
#ifndef FANO_GRATING_EQUATION_H
#define FANO_GRATING_EQUATION_H

#include "fano/model.h"
#include "linalg/dense.h"

typedef struct fano_equation_terms {
    cplx a, b;
} fano_equation_terms;

typedef struct fano_equation {
    const char *name, *a_formula, *b_formula; /* for people */
    fano_equation_terms (*terms)(cplx eps);
    /* Their change, to first order, for a change of eps. */
    fano_equation_terms (*variation)(cplx eps, cplx change);
    /* u vanishes on a perfect conductor; otherwise its normal derivative does. */
    bool dirichlet;
    /* a changes sign with eps. Then metals carry surface plasmons, the equation is singular at eps
     * = 0, corners have a critical interval, and meshes can have spurious modes. */
    bool sign_changing;
    /* The weight of a conducting sheet of susceptibility chi (model/sheets.h), and its change. */
    const char *sheet_formula; /* for people */
    cplx (*sheet_weight)(cplx k, cplx chi);
    cplx (*sheet_variation)(cplx k, cplx chi, cplx k_change, cplx chi_change);
    /* u jumps across a sheet; otherwise its normal derivative does. */
    bool jumps_at_sheets;
} fano_equation;

const fano_equation *fano_equation_of(fano_polarization polarization);

#endif
