/* Every eigenvalue of a split-form operator in an area, with no initial guess.
 *
 * The area is covered with disks. Each branch point in or near it gets a disk with the square-root
 * map. The rest is cut into boxes, each small enough that the disk around it keeps clear of every
 * singular point. A disk is searched once for each sheet that is physical somewhere in it, by the
 * three steps of Xi, Lin and Sun: the indicator (contour.h), the projection (beyn.h) and the
 * validation (newton.h).
 *
 * A disk's eigenvalues are accepted only if the argument principle (count.h) says that they are
 * all. Otherwise its box is halved, and in the end listed as a gap. So every eigenvalue in the area
 * is returned, or lies in a gap or an excluded disk. */
#ifndef FANO_NEP_SEARCH_H
#define FANO_NEP_SEARCH_H

#include <stdint.h>

#include "fano/solve.h"
#include "nep/pairs.h"
#include "nep/split_form.h"

typedef struct fano_search_options {
    size_t nodes;        /* even, at least 8; 0 for the default */
    double threshold;    /* of the indicator; 0 for the default */
    int cover[2];        /* columns and rows of the first cover; 0 to let the search choose */
    double sheet_margin; /* also keep eigenvalues this close to the physical sheet */
    bool left;           /* find the left eigenvectors too */
    size_t budget;       /* of contours; 0 for the default */
    /* Points where false eigenvalues crowd, whose multiplicity calls for no more probes. */
    const cplx *crowded;
    size_t crowded_count;
    uint64_t seed;
    int threads;
    bool (*go_on)(void *user); /* asked before each contour; may be NULL */
    void *user;
} fano_search_options;

typedef struct fano_findings {
    fano_pairs pairs;
    fano_indicator *indicators;
    size_t indicator_count;
    fano_disk *gaps; /* where the count never agreed; the excluded disks are not among them */
    size_t gap_count;
    size_t clusters; /* named so far */
} fano_findings;

/* Fills *findings, which the caller clears whatever happens. */
fano_status fano_search(const fano_split_form *op, const fano_coefficients *coeffs,
                        const fano_area *area, const fano_search_options *options,
                        fano_findings *findings);

void fano_findings_clear(fano_findings *findings);

#endif
