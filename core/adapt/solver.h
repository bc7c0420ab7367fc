/* How the equations of a level are solved: on a reduced basis (reduced_solver.h) or on the full
 * matrices (full_solver.h). The numerics know that choice only by this table. */
#ifndef FANO_ADAPT_SOLVER_H
#define FANO_ADAPT_SOLVER_H

#include "adapt/level.h"
#include "nep/search.h"

struct fano_prolongation;

typedef struct fano_solver {
    fano_lu_kind lu;
    bool shares_work; /* neighbouring kappas or waves cost less together than apart */

    /* Set up the solver's state on a level, or start it afresh. */
    fano_status (*start)(fano_level *level);

    /* See fano_level_operator. `expand` turns its coordinates into vectors of the scaled system. */
    const fano_split_form *(*operator_of)(const fano_level *level);
    void (*expand)(const fano_level *level, const cplx *y, size_t rows, cplx *x, size_t count);

    /* As fano_search. FANO_LIMIT if the area holds too much for one basis. */
    fano_status (*search)(fano_level *level, const fano_coefficients *coeffs, const fano_area *area,
                          const fano_search_options *options, fano_findings *findings);

    /* Iterate the pairs, which have their points, from the prolonged vectors of `starts`. `blur` is
     * as in fano_newton_from_points. With `anew`, earlier work on this level is not trusted. */
    fano_status (*iterate)(struct fano_prolongation *prolongation, const fano_coefficients *coeffs,
                           const fano_pairs *starts, double blur, bool anew, fano_pairs *pairs);

    /* As fano_reduced_drive. FANO_NUMERIC if the matrices are singular. */
    fano_status (*drive)(fano_level *level, const fano_coefficients *coeffs, const cplx *z,
                         const cplx *drive, double target, cplx **solution, double *bound);

    /* Set a mode's `residual` and `smallest_eigenvalue` from its finite element coefficients x.
     * NULL if the pair has the first already, and the second would cost too much. */
    fano_status (*check)(const fano_level *level, const fano_coefficients *coeffs, const cplx *z,
                         const cplx *x, fano_mode *mode);
} fano_solver;

const fano_solver *fano_solver_of(fano_operator kind);

#endif
