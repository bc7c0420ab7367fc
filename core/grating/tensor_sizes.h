/* What a tensor asks of the mesh (sizes.h), at one k. Each function takes any material. */
#ifndef FANO_GRATING_TENSOR_SIZES_H
#define FANO_GRATING_TENSOR_SIZES_H

#include "grating/grating.h"

/* The largest wavenumber within it that the mesh follows, in whichever direction. */
double fano_fastest_wave(const fano_grating *grating, const fano_material *material, cplx k);

/* The wavenumber of the wave that gyration binds to a perfect conductor, or 0. */
double fano_conductor_wave(const fano_material *material, cplx k);

/* Whether gyration can make a mesh's waves along a perfect conductor false ones. */
bool fano_gyration_is_strong(const fano_material *material, cplx k);

/* For how many hands fano_face_eps differs between two materials: 1 or 2. */
static inline int fano_hands(const fano_material *a, const fano_material *b)
{
    return a->tensor || b->tensor ? 2 : 1;
}

/* Their two fano_face_eps, for the hand 0 or 1. */
void fano_face_pair(const fano_material *a, const fano_material *b, cplx k, int hand, cplx eps[2]);

#endif
