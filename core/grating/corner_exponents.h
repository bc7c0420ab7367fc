/* The exponents of the field at a corner.
 *
 * Near a corner, u is a sum of terms r^lambda f(angle). Such a term solves div(a grad u) = 0 if (f,
 * a f' / lambda), carried through the sectors by their transfer matrices, comes back to itself or
 * meets the condition on a perfect conductor.
 *
 * J. Meixner, "The behavior of electromagnetic fields at edges", IEEE Trans. Antennas Propag. 20
 * (1972) 442. */
#ifndef FANO_GRATING_CORNER_EXPONENTS_H
#define FANO_GRATING_CORNER_EXPONENTS_H

#include "grating/grating.h"

enum { FANO_MAX_EXPONENTS = 20 };

/* A corner's sectors at one k, from just after a perfect conductor if there is one. */
typedef struct fano_wedge {
    int count;
    double angle[FANO_MAX_SECTORS];
    cplx a[FANO_MAX_SECTORS]; /* 0 in a perfect conductor */
    bool dirichlet;
    bool opposed; /* a changes sign */
    /* The rest is 0 unless a sector is a tensor (tensor_wedge.h). */
    bool has_tensor, handed;
    cplx turn[FANO_MAX_SECTORS], gyration[FANO_MAX_SECTORS];
    cplx growth; /* of all sectors */
} fano_wedge;

fano_wedge fano_wedge_at(const fano_grating *g, const fano_mesh_corner *corner, cplx k);
fano_wedge fano_wedge_of(const fano_grating *g, size_t kind, cplx k);

/* The exponents with 0 <= Re lambda < 2 that are not whole numbers; returns how many. */
size_t fano_wedge_exponents(const fano_wedge *w, cplx *exponents);

typedef struct fano_exponents {
    size_t count;
    cplx items[FANO_MAX_EXPONENTS];
} fano_exponents;

/* The exponents that continue those of a wedge nearby, even where that makes Re lambda negative.
 * With `search`, those that have come below Re lambda = 2 are added. False if one has moved too far
 * to be sure of it. */
bool fano_wedge_continue(const fano_wedge *w, const fano_exponents *before, bool search,
                         fano_exponents *after);

/* That of least real part, or 2 if there is none. */
cplx fano_wedge_leading_exponent(const fano_wedge *w);

#endif
