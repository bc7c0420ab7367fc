/* Straight lines, and arcs of ellipses and of profiles, with a parameter s from 0 to 1. */
#ifndef FANO_GEOMETRY_PATH_H
#define FANO_GEOMETRY_PATH_H

#include "geometry/bbox.h"
#include "geometry/curve.h"
#include "geometry/plane.h"

/* The curve that an arc is part of, as a function of t:
 *   an ellipse  center + u cos t + v sin t, where u is the major semi-axis and v the minor one, a
 *               quarter turn anticlockwise from it
 *   a cosine    center + (t / 2 pi, terms[0] cos t), with terms[0] > 0
 *   a cubic     center + (t / 2 pi, terms[0] t + terms[1] t^2 + terms[2] t^3) */
typedef enum fano_carrier { FANO_ON_ELLIPSE, FANO_ON_COSINE, FANO_ON_CUBIC } fano_carrier;

/* Along an arc, t = start + s sweep. Merging points may have moved its ends a and b a rounding
 * error off its carrier; the arc then follows them. */
typedef struct fano_path {
    fano_vec2 a, b;
    bool is_arc;
    fano_carrier carrier;
    fano_vec2 center, u, v;
    double start, sweep;
    double terms[3];
} fano_path;

enum { FANO_MAX_HITS = 16 };

fano_path fano_path_line(fano_vec2 a, fano_vec2 b);
fano_path fano_path_arc(fano_vec2 center, fano_vec2 u, fano_vec2 v, double start, double sweep);
fano_path fano_path_profile(fano_carrier carrier, fano_vec2 center, const double terms[3],
                            double start, double sweep);

static inline bool fano_path_is_profile(const fano_path *path)
{
    return path->carrier != FANO_ON_ELLIPSE;
}

/* The part from s0 to s1, which runs backwards if s1 < s0. */
fano_path fano_path_part(const fano_path *path, double s0, double s1);

fano_vec2 fano_path_at(const fano_path *path, double s);
fano_vec2 fano_path_velocity(const fano_path *path, double s);

/* Positive where the path turns left. */
double fano_path_curvature(const fano_path *path, double s);

/* The angle that the tangent turns through, to and fro, or the sweep if that is larger. */
double fano_path_bend(const fano_path *path);

/* How far the path turns left: an ellipse's sweep, or the net turn of a profile's tangent. */
double fano_path_turn(const fano_path *path);

/* A bound on an arc's speed; 0 for a line. */
double fano_path_top_speed(const fano_path *path);

/* The area between the path and the origin, positive if the path runs anticlockwise about that. */
double fano_path_area(const fano_path *path);

fano_bbox fano_path_box(const fano_path *path);

/* The point in the frame where the arc's ellipse is the unit circle. */
fano_vec2 fano_path_to_circle(const fano_path *arc, fano_vec2 point);

/* The distance from the whole line or carrier, to first order, with a sign. */
double fano_path_offset(const fano_path *path, fano_vec2 point);

/* The parameters, strictly between the ends, where the distance to `point` has a local minimum. */
int fano_path_feet(const fano_path *path, fano_vec2 point, double feet[FANO_MAX_HITS]);

/* The distance to the nearest point, whose parameter goes to *s unless that is NULL. */
double fano_path_distance(const fano_path *path, fano_vec2 point, double *s);

/* Where two paths cross or touch. Paths within `tolerance` of tangency touch at one point. Paths
 * that run along each other give nothing: their ends are all that matters. */
int fano_path_crossings(const fano_path *one, const fano_path *other, double tolerance,
                        fano_vec2 points[FANO_MAX_HITS]);

/* The path's departure from its chord, exact to rounding for sweeps up to a quarter turn. */
void fano_path_bulge(const fano_path *path, fano_mesh_curve *curve);

#endif
