/* Integrals along a side of an element, which couple Ez and Hz (coupled.h). With row i and column
 * j, and the side run anticlockwise,
 *
 *   T = (f_i df_j - f_j df_i) / 2,   X = i f_i f_j dx,
 *
 * so that the integral of conj(v) du around a body is the sum of T + kappa X over its sides. */
#ifndef FANO_FEM_SIDES_H
#define FANO_FEM_SIDES_H

#include "fem/system.h"

enum { FANO_MAX_SIDE_FUNCTIONS = FANO_MAX_POWERS + 1 };

/* The functions of an element that do not vanish on a side; returns how many. */
size_t fano_side_functions(const fano_element *element, int side, size_t *functions);

/* T and then X on those functions, each by columns and before the signs of the unknowns. */
void fano_side_integrals(const fano_system *system, size_t element, int side, cplx *matrices);

#endif
