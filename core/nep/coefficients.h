/* The coefficient functions of a split-form operator: how its weights depend on k. They are
 * analytic in k and in some square roots r_j = sqrt(q_j(k)), apart from a few singular points.
 *
 * A point on that Riemann surface is held as the array z = (k, r_0, r_1, ...), so z[0] is k. On the
 * physical sheet -pi/4 < arg r_j <= 3 pi/4, so the cut of r_j is where q_j is negative
 * imaginary. */
#ifndef FANO_NEP_COEFFICIENTS_H
#define FANO_NEP_COEFFICIENTS_H

#include <math.h>

#include "nep/area.h"

/* A simple zero of one q_j. */
typedef struct fano_branch {
    cplx k;
    size_t root;
} fano_branch;

typedef struct fano_coefficients fano_coefficients;

struct fano_coefficients {
    size_t roots;
    /* q_j(k), and q_j'(k) unless `slopes` is NULL. */
    void (*radicands)(const fano_coefficients *coeffs, cplx k, cplx *values, cplx *slopes);
    /* The weights at a point or, given a tangent (dk, dr_0, ...), their derivative along it. */
    void (*weights)(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent,
                    cplx *weights);
    const fano_branch *branches;
    size_t branch_count;
    const fano_disk *excluded; /* around the singular points; never searched */
    size_t excluded_count;
    cplx parameter;   /* on the scale of k: operators are alike where it is close */
    double frequency; /* the real k, where the eigenvalue is another quantity; otherwise 0 */
};

static inline cplx fano_frequency_at(const fano_coefficients *coeffs, cplx eigenvalue)
{
    return coeffs->frequency > 0 ? coeffs->frequency : eigenvalue;
}

static inline size_t fano_riemann_length(const fano_coefficients *coeffs)
{
    return coeffs->roots + 1;
}

/* The distance of a root from the edge of the physical sheet; negative beyond it. */
static inline double fano_sheet_depth(cplx root)
{
    return (creal(root) + cimag(root)) * M_SQRT1_2;
}

cplx fano_physical_root(cplx radicand);

/* The point over k on the physical sheet. */
void fano_riemann_physical(const fano_coefficients *coeffs, cplx k, cplx *z);

/* The derivative of the weights in k. `work` holds two points. */
void fano_coefficients_slopes(const fano_coefficients *coeffs, const cplx *z, cplx *slopes,
                              cplx *work);

/* About how far k would have to move to bring the point onto the physical sheet; 0 if it is there.
 * `work` holds 2 roots numbers. */
double fano_distance_to_sheet(const fano_coefficients *coeffs, const cplx *z, cplx *work);

/* About how far k is from the nearest cut or branch point. `work` is as above. */
double fano_distance_to_cut(const fano_coefficients *coeffs, cplx k, cplx *work);

/* Whether two points are within `distance` in k, on the same sheet. */
bool fano_riemann_near(const fano_coefficients *coeffs, const cplx *a, const cplx *b,
                       double distance);

/* Whether two branch points are too close to tell apart, and so count as one. */
bool fano_branches_coincide(cplx a, cplx b);

/* The radius of the largest circle about k that keeps well clear of the excluded disks, and of the
 * branch points that do not coincide with k. Infinite if there are none. */
double fano_singular_clearance(const fano_coefficients *coeffs, cplx k);

#endif
