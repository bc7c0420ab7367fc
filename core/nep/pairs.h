/* Lists of eigenpairs. */
#ifndef FANO_NEP_PAIRS_H
#define FANO_NEP_PAIRS_H

#include "nep/coefficients.h"

typedef struct fano_pair {
    cplx *z;        /* its point on the Riemann surface; z[0] is k */
    cplx *vector;   /* unit length */
    cplx *left;     /* l^H G = 0 and l^H dG/dt vector = 1; NULL unless it was asked for */
    size_t size;    /* of both vectors */
    cplx dk_dt;     /* in the local variable t that `left` is normalised in */
    double reach;   /* how far k moves for a unit step in t: |dk_dt|, but not 0 at a branch point */
    cplx t;         /* in the local variable at hand */
    bool converged; /* by Newton's method */
    size_t cluster; /* pairs iterated as one block share this */
    double residual;   /* backward error on the full matrices */
    double bound;      /* on the algebraic error of k, from the right vector alone */
    double error;      /* the same from both vectors: no more than `bound`, and often far less */
    double separation; /* no eigenvalue that the basis lacks is closer; 0 if that is not known */
} fano_pair;

typedef struct fano_pairs {
    fano_pair *items;
    size_t count;
} fano_pairs;

/* A new last pair with a zero point and vector, or NULL. */
fano_pair *fano_pairs_add(fano_pairs *pairs, const fano_coefficients *coeffs, size_t size);

/* Move a pair to the end of a list, leaving it empty. */
fano_status fano_pairs_take(fano_pairs *pairs, fano_pair *pair);

/* No later basis will hold the eigenvalue k, so it bounds the separation of the pairs. */
void fano_pairs_keep_apart(fano_pairs *pairs, cplx k);

/* Empty one pair, and keep the others apart from it. */
void fano_pairs_dismiss(fano_pairs *pairs, size_t index);

/* Close up the pairs that have been emptied. */
void fano_pairs_compact(fano_pairs *pairs);

/* Pad the vector with zeros, or cut it, and drop the left one. */
fano_status fano_pair_resize(fano_pair *pair, size_t size);

void fano_pair_clear(fano_pair *pair);
void fano_pairs_clear(fano_pairs *pairs);

/* Whether `pair` repeats some of `others`: equal to them in value, and in the span of their
 * vectors. Its own cluster alone never makes it a repeat, since a defective eigenvalue has one
 * vector. */
fano_status fano_pair_repeats(const fano_coefficients *coeffs, const fano_pair *pair,
                              const fano_pair *others, size_t count, bool *repeats);

/* Drop the pairs that have not converged, or that repeat earlier ones. */
fano_status fano_pairs_prune(const fano_coefficients *coeffs, fano_pairs *pairs);

/* The most pairs that lie within `distance` of one of them, give or take `bounds` times their
 * bounds. */
size_t fano_pairs_multiplicity(const fano_coefficients *coeffs, const fano_pairs *pairs,
                               double distance, double bounds);

#endif
