/* The fixed matrices of the materials, and their numbers. Row i, column j.
 *
 * With u = exp(i kappa x) w and w periodic, each material m has three terms,
 *
 *   3m      K   grad f_i . grad f_j              the stiffness matrix
 *   3m + 1  S   i (f_j d_x f_i - f_i d_x f_j)    the Bloch term
 *   3m + 2  M   f_i f_j                          the mass matrix
 *
 * so that grad v . grad u gives K + kappa S + kappa^2 M. After those of all materials come the
 * further terms of the tensors, each of which has only those that it needs:
 *
 *   d_y v d_y u                    Kyy               Kyy = d_y f_i d_y f_j
 *   d_x v d_y u + d_y v d_x u      Kxy + kappa Sy    Kxy = d_x f_i d_y f_j + d_y f_i d_x f_j
 *                                                    Sy = i (f_j d_y f_i - f_i d_y f_j)
 *   i (d_x v d_y u - d_y v d_x u)  R + kappa Y       R = i (d_x f_i d_y f_j - d_y f_i d_x f_j)
 *                                                    Y = d_y (f_i f_j)
 *
 * Last come the sheets, with one term for each of their materials (sheet_elements.h).
 *
 * All are Hermitian for real functions. */
#ifndef FANO_FEM_TERMS_H
#define FANO_FEM_TERMS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/cplx.h"

enum { FANO_STIFFNESS, FANO_BLOCH, FANO_MASS, FANO_TERMS_PER_MATERIAL };
enum {
    FANO_ACROSS = FANO_TERMS_PER_MATERIAL,
    FANO_TILT,
    FANO_TILT_BLOCH,
    FANO_GYRATION,
    FANO_GYRATION_BLOCH,
    FANO_TERM_KINDS
};

typedef struct fano_term {
    size_t material;
    int kind;
} fano_term;

typedef struct fano_terms {
    size_t materials;
    fano_term *further;
    size_t further_count;
    size_t sheets;
} fano_terms;

static inline size_t fano_first_sheet_term(const fano_terms *terms)
{
    return FANO_TERMS_PER_MATERIAL * terms->materials + terms->further_count;
}

static inline size_t fano_term_count(const fano_terms *terms)
{
    return fano_first_sheet_term(terms) + terms->sheets;
}

/* From the first sheet on the kind is FANO_TERM_KINDS, and the materials' numbers go on. */
fano_term fano_term_at(const fano_terms *terms, size_t index);

/* Whether its weight is kappa times that of the term before. */
static inline bool fano_is_bloch_term(int kind)
{
    return kind == FANO_BLOCH || kind == FANO_TILT_BLOCH || kind == FANO_GYRATION_BLOCH;
}

/* The kinds below this number are all that the material has. */
int fano_term_kinds(const fano_terms *terms, size_t material);

/* One material's weights by kind; returns fano_term_kinds. */
int fano_terms_gather(const fano_terms *terms, size_t material, const cplx *weights,
                      cplx own[FANO_TERM_KINDS]);

/* What the determinant of a fine mesh gains with each unknown inside the material: the weight of
 * its stiffness, or for a tensor the geometric mean of that over all directions. */
cplx fano_mean_stiffness(const fano_terms *terms, size_t material, const cplx *weights);

#endif
