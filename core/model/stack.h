/* The plain layers that lie above or below all that is patterned, and the place among them where
 * the triangles end. Beyond it each diffraction order has a chain of elements in y (fem/chains.h).
 * Lengths are in periods. */
#ifndef FANO_MODEL_STACK_H
#define FANO_MODEL_STACK_H

#include "fano/model.h"
#include "model/bounds.h"

typedef struct fano_plain_layer {
    size_t material;
    double thickness;
} fano_plain_layer;

typedef struct fano_stack {
    double start;   /* the y at which the pattern ends */
    double outward; /* 1 above the pattern, -1 below */
    bool flat;      /* there is no pattern, and the stack starts in the upper half-space */
    /* From the pattern outward, as far as the last interface. Neighbours differ. The spare one is
     * for the half-space. */
    size_t count;
    fano_plain_layer layers[FANO_MAX_LAYERS + 2];

    bool is_cut;      /* otherwise triangles fill it, and the rest is not set */
    size_t cut_layer; /* the one in which they end */
    double inset;     /* how far into that layer */
    double clearance; /* how far from the pattern */
} fano_stack;

/* Side 0 is above. A perfect conductor counts as patterned, and so does a tensor. With no pattern
 * at all, side 1 starts `headroom` above the structure, and has all its layers. */
void fano_stack_find(const fano_structure *structure, size_t side, double headroom,
                     fano_stack *stack);

typedef struct fano_cut_request {
    const double *sizes;    /* by material: of its triangles */
    const double *paddings; /* by material: the clearance that it would have as a half-space */
    bool whole_padding;     /* never settle for less, though that saves triangles */
    size_t first;           /* the layers before this one must be all triangles */
} fano_cut_request;

/* Choose where the triangles end, if to end them pays. */
void fano_stack_cut(fano_stack *stack, const fano_cut_request *request);

static inline double fano_cut_height(const fano_stack *stack)
{
    return stack->start + stack->outward * stack->clearance;
}

/* The structure that the mesher sees: the layer at each cut goes on for ever. Its layers are put in
 * `layers`, which has room for the structure's own. */
fano_structure fano_structure_within(const fano_structure *structure, const fano_stack *stacks,
                                     fano_layer *layers);

/* From the lowest to the highest patterned thing, in the structure's own unit. */
double fano_pattern_height(const fano_structure *structure);

#endif
