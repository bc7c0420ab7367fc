/* How a slit's `corner_radius` rounds the ends of its walls.
 *
 * It rounds the outline of the layer's material, merged with the same material in the next layer or
 * half-space. So a groove equals the same ridge drawn as a rounded polygon. Shapes have no part in
 * this, since they are painted afterwards. */
#ifndef FANO_MODEL_WALL_ENDS_H
#define FANO_MODEL_WALL_ENDS_H

#include "fano/model.h"

typedef struct fano_wall_end {
    size_t layer, slit;
    int side; /* 1 for the right wall, -1 for the left */
    int face; /* 1 at the top, -1 at the bottom */
} fano_wall_end;

/* Where the outline goes from the end of a wall. */
typedef enum fano_wall_turn {
    FANO_TO_FACE,      /* away from the slit, along the layer's face */
    FANO_TO_FLOOR,     /* across the slit, which the layer's material closes */
    FANO_TO_OWN_WALL,  /* back along the slit's other wall, from the tip of a V-groove */
    FANO_TO_NEXT_WALL, /* on along a wall of the next layer */
    FANO_TO_JUNCTION   /* likewise, but another interface ends there, so it stays sharp */
} fano_wall_turn;

typedef struct fano_wall_corner {
    fano_wall_turn turn;
    double complex along;  /* the wall's direction toward this end, as a unit x + iy */
    double complex onward; /* the outline's direction beyond it */
    double reach;          /* how much of each side an arc of radius 1 takes */
    fano_wall_end next;    /* for FANO_TO_NEXT_WALL */
} fano_wall_corner;

/* Other layers than the end's own need not have passed their checks. */
fano_wall_corner fano_wall_corner_at(const fano_structure *structure, fano_wall_end end);

/* The radius of the arc there. Two walls that continue each other take the larger of their radii.
 * Where two arcs do not fit on the side between them, both shrink in proportion. */
double fano_wall_radius(const fano_structure *structure, fano_wall_end end);

#endif
