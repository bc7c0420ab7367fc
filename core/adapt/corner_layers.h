/* The number of geometric layers on a level, at each kind of corner that has no corner elements. */
#ifndef FANO_ADAPT_CORNER_LAYERS_H
#define FANO_ADAPT_CORNER_LAYERS_H

#include "adapt/level.h"

/* Set the level's `layers` and `under_resolved`, for the given k or, with none, for its window. */
void fano_choose_layers(fano_level *level, const fano_level *below, const cplx *ks, size_t count);

#endif
