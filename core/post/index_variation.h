/* What a rise in the refractive index of one of the problem's materials does to a grating. A tensor
 * follows each material that is one of its entries. Its own index is that of all its diagonal
 * entries, which rise together. */
#ifndef FANO_POST_INDEX_VARIATION_H
#define FANO_POST_INDEX_VARIATION_H

#include "grating/bloch.h"

/* Whether that material is constant, as far as its index goes. */
bool fano_has_one_index(const fano_problem *problem, size_t label);

/* The variation of the grating's `material` for a unit rise; false if there is none. */
bool fano_index_variation(const fano_grating *grating, size_t label, size_t material,
                          fano_variation *by);

#endif
