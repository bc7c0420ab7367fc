/* The room for triangles that are laid out before the triangulation and kept through its
 * refinement. It is judged against the segments near one place. */
#ifndef FANO_MESH_ROOM_H
#define FANO_MESH_ROOM_H

#include "mesh/mesher.h"

/* A vertex, or a place for one, beside an interface. A new side between two sites turns as the
 * interface does between their feet, and its speed follows their scales. It is then about straight
 * in the conformal coordinates of the interface, in which the mirror is a plain reflection. */
typedef struct fano_site {
    fano_vec2 at;
    fano_vec2 tangent; /* of the interface, at the site's foot */
    int vertex;        /* -1 until it is made */
    double log_scale;  /* the log of its distance from the center of curvature over its foot's */
} fano_site;

/* A segment with the velocities of its path at its start and its end. */
typedef struct fano_curved_side {
    fano_segment segment;
    fano_vec2 end[2], velocity[2];
    bool is_new;
} fano_curved_side;

typedef struct fano_room {
    fano_mesher *m;
    fano_curved_side *sides;
    size_t side_count;
    int *vertices; /* of those sides */
    size_t vertex_count;
} fano_room;

/* Gather the segments that meet a box, in place of those gathered before. */
fano_status fano_room_survey(fano_room *room, fano_bbox box);
void fano_room_free(fano_room *room);

/* The vertex that is nearest to a point, if it is nearer than `reach`; otherwise -1. */
int fano_room_nearest(const fano_room *room, fano_vec2 point, double reach);

/* Whether no segment crosses the line from a to b. */
bool fano_room_is_clear(const fano_room *room, fano_vec2 a, fano_vec2 b);

/* Whether a new vertex would lie in no kept triangle, and make a flat triangle with no segment. */
bool fano_room_takes_point(const fano_room *room, fano_vec2 point);

/* The side from a to b: the segment that is there, or a new one. */
fano_curved_side fano_room_side(const fano_room *room, const fano_site *a, const fano_site *b);

/* Give a new side the sweep and the stretch of a segment. */
void fano_curved_side_bend(fano_curved_side *side, double sweep, double stretch);

/* Whether an anticlockwise triangle crosses no segment, holds no vertex, and leaves no vertex so
 * near a new side that their triangle would be flat. */
bool fano_room_takes_triangle(const fano_room *room, const fano_curved_side sides[3]);

#endif
