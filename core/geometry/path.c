#include "geometry/path.h"

#include "geometry/profile_arc.h"
#include "geometry/thresholds.h"

fano_path fano_path_line(fano_vec2 a, fano_vec2 b)
{
    return (fano_path){.a = a, .b = b};
}

/* Of the carrier by t, for n from 0 to 3. */
static fano_vec2 derivative(const fano_path *arc, double t, int n)
{
    if (fano_path_is_profile(arc))
        return fano_profile_arc_derivative(arc, t, n);
    fano_vec2 own = n % 2 ? arc->v * cos(t) - arc->u * sin(t) : arc->u * cos(t) + arc->v * sin(t);
    return n == 0 ? arc->center + own : n == 1 ? own : -own;
}

static fano_vec2 on_carrier(const fano_path *arc, double s)
{
    return derivative(arc, arc->start + s * arc->sweep, 0);
}

static fano_path with_ends(fano_path arc)
{
    arc.a = on_carrier(&arc, 0);
    arc.b = on_carrier(&arc, 1);
    return arc;
}

fano_path fano_path_arc(fano_vec2 center, fano_vec2 u, fano_vec2 v, double start, double sweep)
{
    return with_ends((fano_path){
        .is_arc = true, .center = center, .u = u, .v = v, .start = start, .sweep = sweep});
}

fano_path fano_path_profile(fano_carrier carrier, fano_vec2 center, const double terms[3],
                            double start, double sweep)
{
    return with_ends((fano_path){.is_arc = true,
                                 .carrier = carrier,
                                 .center = center,
                                 .start = start,
                                 .sweep = sweep,
                                 .terms = {terms[0], terms[1], terms[2]}});
}

fano_vec2 fano_path_at(const fano_path *path, double s)
{
    if (s == 0 || s == 1)
        return s == 0 ? path->a : path->b;
    if (!path->is_arc)
        return path->a + s * (path->b - path->a);
    return on_carrier(path, s) +
           ((1 - s) * (path->a - on_carrier(path, 0)) + s * (path->b - on_carrier(path, 1)));
}

fano_path fano_path_part(const fano_path *path, double s0, double s1)
{
    fano_path part = *path;
    part.a = fano_path_at(path, s0);
    part.b = fano_path_at(path, s1);
    part.start = path->start + s0 * path->sweep;
    part.sweep = (s1 - s0) * path->sweep;
    return part;
}

fano_vec2 fano_path_velocity(const fano_path *path, double s)
{
    if (!path->is_arc)
        return path->b - path->a;
    return path->sweep * derivative(path, path->start + s * path->sweep, 1);
}

double fano_path_curvature(const fano_path *path, double s)
{
    if (!path->is_arc)
        return 0;
    double rate = path->sweep / fano_length(fano_path_velocity(path, s));
    double t = path->start + s * path->sweep;
    double twist = fano_path_is_profile(path)
                       ? fano_cross(derivative(path, t, 1), derivative(path, t, 2))
                       : fano_cross(path->u, path->v);
    return twist * rate * rate * rate;
}

/* The velocities of a profile's arc at its ends and at its inflections, in order. */
static int extreme_velocities(const fano_path *arc, fano_vec2 velocities[FANO_MAX_HITS + 2])
{
    double s[FANO_MAX_HITS + 2] = {0};
    int count = 2 + fano_profile_arc_zeros(arc, 2, s + 1);
    s[count - 1] = 1;
    for (int i = 0; i < count; i++)
        velocities[i] = fano_path_velocity(arc, s[i]);
    return count;
}

double fano_path_bend(const fano_path *path)
{
    double sweep = fabs(path->sweep);
    if (fano_path_is_profile(path)) {
        fano_vec2 velocities[FANO_MAX_HITS + 2];
        double turn = 0;
        for (int i = extreme_velocities(path, velocities); --i > 0;)
            turn += fabs(fano_turn(velocities[i - 1], velocities[i]));
        return fmax(sweep, turn);
    }
    if (!path->is_arc || sweep > 3)
        return sweep;
    return fmax(sweep, fabs(fano_turn(fano_path_velocity(path, 0), fano_path_velocity(path, 1))));
}

double fano_path_turn(const fano_path *path)
{
    return fano_path_is_profile(path)
               ? fano_turn(fano_path_velocity(path, 0), fano_path_velocity(path, 1))
               : path->sweep;
}

double fano_path_top_speed(const fano_path *path)
{
    if (!fano_path_is_profile(path))
        return fabs(path->sweep) * fano_length(path->u);
    fano_vec2 velocities[FANO_MAX_HITS + 2];
    double top = 0;
    for (int i = extreme_velocities(path, velocities); i-- > 0;)
        top = fmax(top, fano_length(velocities[i]));
    return top;
}

double fano_path_area(const fano_path *path)
{
    return fano_cross(path->a, path->b) / 2 +
           (fano_path_is_profile(path)
                ? fano_profile_arc_area(path)
                : fano_cross(path->u, path->v) * (path->sweep - sin(path->sweep)) / 2);
}

/* The least s >= 0 at which the arc, if continued, has the angle t. */
static double parameter_of(const fano_path *arc, double t)
{
    double ahead = fmod(arc->sweep > 0 ? t - arc->start : arc->start - t, 2 * M_PI);
    return (ahead < 0 ? ahead + 2 * M_PI : ahead) / fabs(arc->sweep);
}

fano_bbox fano_path_box(const fano_path *path)
{
    fano_bbox box = fano_bbox_union(fano_bbox_around(path->a, 0), fano_bbox_around(path->b, 0));
    if (!path->is_arc)
        return box;
    if (fano_path_is_profile(path)) {
        double level[FANO_MAX_HITS];
        for (int i = fano_profile_arc_zeros(path, 1, level); i-- > 0;)
            box = fano_bbox_union(box, fano_bbox_around(fano_path_at(path, level[i]), 0));
        return box;
    }
    const double extreme[2] = {atan2(creal(path->v), creal(path->u)),
                               atan2(cimag(path->v), cimag(path->u))};
    for (int i = 0; i < 4; i++) {
        double s = parameter_of(path, extreme[i % 2] + (i < 2 ? 0 : M_PI));
        if (s < 1)
            box = fano_bbox_union(box, fano_bbox_around(fano_path_at(path, s), 0));
    }
    return box;
}

/* A vector in the frame where the arc's ellipse is the unit circle. */
static fano_vec2 in_axes(const fano_path *arc, fano_vec2 vector)
{
    return fano_xy(fano_inner(vector, arc->u) / fano_inner(arc->u, arc->u),
                   fano_inner(vector, arc->v) / fano_inner(arc->v, arc->v));
}

fano_vec2 fano_path_to_circle(const fano_path *arc, fano_vec2 point)
{
    return in_axes(arc, point - arc->center);
}

double fano_path_offset(const fano_path *path, fano_vec2 point)
{
    if (!path->is_arc)
        return fano_cross(path->b - path->a, point - path->a) / fano_length(path->b - path->a);
    if (fano_path_is_profile(path)) {
        double t = fano_profile_arc_phase(path, creal(point));
        fano_vec2 along = derivative(path, t, 1);
        return fano_cross(along, point - derivative(path, t, 0)) / fano_length(along);
    }
    fano_vec2 z = fano_path_to_circle(path, point);
    double slope = hypot(creal(z) / fano_length(path->u), cimag(z) / fano_length(path->v));
    return slope > 0 ? (1 - fano_length(z)) * fano_length(z) / slope : fano_length(path->v);
}

/* ---- Roots of f(t) = c[0] + c[1] cos t + c[2] sin t + c[3] cos 2t + c[4] sin 2t ----
 * Each quarter turn is searched on its own. There f is a quartic in w = tan((t - middle) / 2) over
 * a positive factor, and the roots of each derivative bracket those of the one before. */

enum { QUARTERS = 4 };
static const double quarter_reach = 0.41421356237309505; /* tan(pi / 8) */

typedef struct quartic {
    double middle;
    double derivative[4][5]; /* [order][power] */
    double root[5][4];       /* [order], ascending, from a little beyond the quarter's ends too */
    int root_count[5];
} quartic;

static double evaluate(const double c[5], double w)
{
    return c[0] + w * (c[1] + w * (c[2] + w * (c[3] + w * c[4])));
}

static double bisect(const double c[5], double low, double high)
{
    bool rising = evaluate(c, low) < 0;
    for (int i = 0; i < 56; i++) {
        double middle = (low + high) / 2;
        if ((evaluate(c, middle) < 0) == rising)
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}

static quartic solve_quarter(const double c[5], int quarter)
{
    quartic q = {.middle = 0.3 + quarter * M_PI / 2}; /* its ends are off the axes */
    fano_vec2 first = fano_xy(c[1], c[2]) * cexp(-I * q.middle);
    fano_vec2 second = fano_xy(c[3], c[4]) * cexp(-2 * I * q.middle);
    double *p = q.derivative[0];
    p[0] = c[0] + creal(first) + creal(second);
    p[1] = 2 * cimag(first) + 4 * cimag(second);
    p[2] = 2 * c[0] - 6 * creal(second);
    p[3] = 2 * cimag(first) - 4 * cimag(second);
    p[4] = c[0] - creal(first) + creal(second);
    for (int order = 1; order < 4; order++)
        for (int power = 0; power < 4; power++)
            q.derivative[order][power] = (power + 1) * q.derivative[order - 1][power + 1];

    for (int order = 3; order >= 0; order--) {
        const double *f = q.derivative[order];
        double low = -0.5;
        for (int i = 0; i <= q.root_count[order + 1]; i++) {
            double high = i < q.root_count[order + 1] ? q.root[order + 1][i] : 0.5;
            if ((evaluate(f, low) < 0) != (evaluate(f, high) < 0))
                q.root[order][q.root_count[order]++] = bisect(f, low, high);
            low = high;
        }
    }
    return q;
}

static double angle_of(const quartic *q, double w)
{
    return q->middle + 2 * atan(w);
}

static bool in_quarter(double w)
{
    return fabs(w) <= quarter_reach + 1e-14;
}

static int ellipse_feet(const fano_path *arc, fano_vec2 point, double feet[FANO_MAX_HITS])
{
    fano_vec2 d = arc->center - point;
    double excess = fano_inner(arc->u, arc->u) - fano_inner(arc->v, arc->v);
    const double slope[5] = {0, fano_inner(d, arc->v), -fano_inner(d, arc->u), 0, -excess / 2};
    int count = 0;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        quartic q = solve_quarter(slope, quarter);
        for (int i = 0; i < q.root_count[0]; i++) {
            double w = q.root[0][i], s = parameter_of(arc, angle_of(&q, w));
            if (in_quarter(w) && evaluate(q.derivative[1], w) > 0 && s > 0 && s < 1)
                feet[count++] = s;
        }
    }
    return count;
}

int fano_path_feet(const fano_path *path, fano_vec2 point, double feet[FANO_MAX_HITS])
{
    if (!path->is_arc) {
        fano_vec2 along = path->b - path->a;
        feet[0] = fano_inner(point - path->a, along) / fano_inner(along, along);
    } else if (fano_path_is_profile(path)) {
        return fano_profile_arc_feet(path, point, feet);
    } else if (path->v == I * path->u) {
        feet[0] = parameter_of(path, carg(fano_path_to_circle(path, point)));
    } else {
        return ellipse_feet(path, point, feet);
    }
    return feet[0] > 0 && feet[0] < 1;
}

double fano_path_distance(const fano_path *path, fano_vec2 point, double *s)
{
    double tried[FANO_MAX_HITS + 2] = {0, 1}, least = INFINITY, nearest = 0;
    int count = 2 + fano_path_feet(path, point, tried + 2);
    for (int i = 0; i < count; i++) {
        double distance = fano_length(fano_path_at(path, tried[i]) - point);
        if (distance < least) {
            least = distance;
            nearest = tried[i];
        }
    }
    if (s)
        *s = nearest;
    return least;
}

static int line_crossing(const fano_path *one, const fano_path *other, double tolerance,
                         fano_vec2 *point)
{
    const fano_path *pair[2] = {one, other};
    double offset[2][2];
    for (int i = 0; i < 2; i++) {
        for (int end = 0; end < 2; end++) {
            fano_vec2 p = fano_path_at(pair[i], end);
            offset[i][end] = fano_path_offset(pair[1 - i], p);
            if (fano_path_distance(pair[1 - i], p, NULL) <= tolerance)
                return 0;
        }
        if (!(offset[i][0] * offset[i][1] < 0))
            return 0;
    }
    *point = fano_path_at(one, offset[0][0] / (offset[0][0] - offset[0][1]));
    return 1;
}

/* The equation of `other`'s line or ellipse, along the arc's ellipse. */
static void equation_along(const fano_path *arc, const fano_path *other, double c[5])
{
    if (!other->is_arc) {
        fano_vec2 along = other->b - other->a;
        c[0] = fano_cross(along, arc->center - other->a);
        c[1] = fano_cross(along, arc->u);
        c[2] = fano_cross(along, arc->v);
        c[3] = c[4] = 0;
        return;
    }
    fano_vec2 d = fano_path_to_circle(other, arc->center);
    fano_vec2 u = in_axes(other, arc->u), v = in_axes(other, arc->v);
    c[0] = fano_inner(d, d) + (fano_inner(u, u) + fano_inner(v, v)) / 2 - 1;
    c[1] = 2 * fano_inner(d, u);
    c[2] = 2 * fano_inner(d, v);
    c[3] = (fano_inner(u, u) - fano_inner(v, v)) / 2;
    c[4] = fano_inner(u, v);
}

/* Whether the arc's ellipse keeps within the tolerance of `other`'s between two angles. */
static bool runs_along(const fano_path *arc, const fano_path *other, double from, double sweep,
                       double tolerance)
{
    for (int i = 0; i <= 5; i++)
        if (fabs(fano_path_offset(other, derivative(arc, from + sweep * i / 5, 0))) >
            ON_PATH * tolerance)
            return false;
    return true;
}

/* Tangencies (order 1) come first, and stand for any crossings (order 0) within their reach. */
static int meeting_angles(const fano_path *arc, const fano_path *other, double tolerance,
                          double angles[FANO_MAX_HITS])
{
    double c[5];
    equation_along(arc, other, c);
    quartic quarters[QUARTERS];
    for (int k = 0; k < QUARTERS; k++)
        quarters[k] = solve_quarter(c, k);
    int count = 0;
    for (int order = 1; order >= 0; order--) {
        for (const quartic *q = quarters; q < quarters + QUARTERS; q++) {
            for (int i = 0; i < q->root_count[order] && count < FANO_MAX_HITS; i++) {
                double t = angle_of(q, q->root[order][i]);
                bool is_new = in_quarter(q->root[order][i]) &&
                              fabs(fano_path_offset(other, derivative(arc, t, 0))) <= tolerance;
                for (int j = 0; is_new && j < count; j++)
                    is_new =
                        !runs_along(arc, other, t, remainder(angles[j] - t, 2 * M_PI), tolerance);
                if (is_new)
                    angles[count++] = t;
            }
        }
    }
    return count;
}

int fano_path_crossings(const fano_path *one, const fano_path *other, double tolerance,
                        fano_vec2 points[FANO_MAX_HITS])
{
    if (!one->is_arc && !other->is_arc)
        return line_crossing(one, other, tolerance, points);
    if (fano_path_is_profile(other))
        return fano_profile_arc_crossings(other, one, tolerance, points);
    if (fano_path_is_profile(one))
        return fano_profile_arc_crossings(one, other, tolerance, points);
    const fano_path *arc = other->is_arc ? other : one, *base = other->is_arc ? one : other;
    if (base->is_arc && runs_along(arc, base, 0, 5, tolerance))
        return 0;
    double angles[FANO_MAX_HITS];
    int found = meeting_angles(arc, base, tolerance, angles), count = 0;
    for (int i = 0; i < found; i++) {
        fano_vec2 point = derivative(arc, angles[i], 0);
        double s;
        if (fano_path_distance(arc, point, NULL) <= tolerance &&
            fano_path_distance(base, point, &s) <= ON_PATH * tolerance)
            points[count++] = fano_path_at(base, s);
    }
    return count;
}

/* About its middle the arc is a power series in t, and each term, less its chord, is a multiple of
 * (1 - t^2)(1 + t^2 + ...). */
void fano_path_bulge(const fano_path *path, fano_mesh_curve *curve)
{
    enum { TERMS = FANO_BULGE_TERMS + 4 };
    double h = path->sweep / 2, middle = path->start + h;
    const fano_vec2 second[2] = {derivative(path, middle, 2), derivative(path, middle, 3)};
    double series[TERMS] = {0, 0, h * h / 2, h * h * h / 6};
    for (int n = 4; n < TERMS && path->carrier != FANO_ON_CUBIC; n++)
        series[n] = -series[n - 2] * h * h / (n * (n - 1));
    double tail[2] = {0, 0};
    for (int j = TERMS - 3; j >= 0; j--) {
        tail[j % 2] += series[j + 2];
        if (j < FANO_BULGE_TERMS) {
            curve->bulge[j][0] = -4 * tail[j % 2] * creal(second[j % 2]);
            curve->bulge[j][1] = -4 * tail[j % 2] * cimag(second[j % 2]);
        }
    }
}
