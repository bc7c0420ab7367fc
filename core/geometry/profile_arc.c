/* Each question about the arc z(t) = center + t / 2 pi + i h(t) is one about the roots of a smooth
 * function g(t): a polynomial of degree 6 at most, or as simple a sum of harmonics. In each cell of
 * a grid, the root of g'' brackets those of g', and these bracket those of g. So two roots are
 * found however close they are. */
#include "geometry/profile_arc.h"

#include <float.h>

#include "base/cplx.h"
#include "geometry/thresholds.h"

enum { ORDERS = 3 }; /* g, g' and g'' */

typedef struct equation {
    void (*evaluate)(const struct equation *e, const fano_vec2 z[4], double g[ORDERS]);
    const fano_path *arc, *other;
    fano_vec2 point;
    int lowest;                         /* the least order whose roots are wanted */
    double root[ORDERS][FANO_MAX_HITS]; /* by order, ascending */
    bool rises[ORDERS][FANO_MAX_HITS];
    int count[ORDERS];
} equation;

typedef struct sample {
    double t, g[ORDERS];
} sample;

/* The point and its first three derivatives. */
static void expand(const fano_path *arc, double t, fano_vec2 z[4])
{
    const double *c = arc->terms;
    double h[4];
    if (arc->carrier == FANO_ON_COSINE) {
        h[0] = c[0] * cos(t);
        h[1] = -c[0] * sin(t);
        h[2] = -h[0];
        h[3] = -h[1];
    } else {
        h[0] = t * (c[0] + t * (c[1] + t * c[2]));
        h[1] = c[0] + t * (2 * c[1] + 3 * t * c[2]);
        h[2] = 2 * c[1] + 6 * t * c[2];
        h[3] = 6 * c[2];
    }
    z[0] = arc->center + CMPLX(t / (2 * M_PI), h[0]);
    z[1] = CMPLX(1 / (2 * M_PI), h[1]);
    z[2] = CMPLX(0, h[2]);
    z[3] = CMPLX(0, h[3]);
}

fano_vec2 fano_profile_arc_derivative(const fano_path *arc, double t, int n)
{
    fano_vec2 z[4];
    expand(arc, t, z);
    return z[n];
}

double fano_profile_arc_phase(const fano_path *arc, double x)
{
    return 2 * M_PI * (x - creal(arc->center));
}

double fano_profile_arc_area(const fano_path *arc)
{
    double half = arc->sweep / 2;
    double bend = cimag(fano_profile_arc_derivative(arc, arc->start + half, 2));
    return bend / M_PI *
           (arc->carrier == FANO_ON_COSINE ? sin(half) - half * cos(half) : half * half * half / 3);
}

static sample sample_at(const equation *e, double t)
{
    sample own = {.t = t};
    fano_vec2 z[4];
    expand(e->arc, t, z);
    e->evaluate(e, z, own.g);
    return own;
}

/* The secant method, which falls back on bisection where it would leave the bracket or is slow. */
static sample root_between(const equation *e, sample low, sample high, int order)
{
    enum { SECANT_STEPS = 12, STEPS = SECANT_STEPS + 54 };
    double rounding = DBL_EPSILON * (fabs(low.t) + fabs(high.t));
    sample before = low, last = high;
    for (int i = 0; i < STEPS && high.t - low.t > rounding; i++) {
        double step = last.g[order] * (before.t - last.t) / (last.g[order] - before.g[order]);
        if (fabs(step) <= rounding)
            break;
        double t = last.t + step;
        before = last;
        last = sample_at(e, i < SECANT_STEPS && t > low.t && t < high.t ? t : (low.t + high.t) / 2);
        *((last.g[order] < 0) == (low.g[order] < 0) ? &low : &high) = last;
    }
    return last;
}

static void search_cell(equation *e, sample low, sample high, int order)
{
    if (order < e->lowest)
        return;
    bool rises = low.g[order] < 0;
    if (rises == (high.g[order] < 0)) {
        search_cell(e, low, high, order - 1);
        return;
    }
    sample root = root_between(e, low, high, order);
    if (e->count[order] < FANO_MAX_HITS) {
        e->rises[order][e->count[order]] = rises;
        e->root[order][e->count[order]++] = root.t;
    }
    search_cell(e, low, root, order - 1);
    search_cell(e, root, high, order - 1);
}

static void solve(equation *e, double from, double to)
{
    int cells = LEAST_ROOT_CELLS + (int)(fabs(to - from) / ROOT_CELL);
    sample low = sample_at(e, fmin(from, to));
    for (int i = 1; i <= cells; i++) {
        sample high = sample_at(e, fmin(from, to) + fabs(to - from) * i / cells);
        search_cell(e, low, high, ORDERS - 1);
        low = high;
    }
}

static void height(const equation *e, const fano_vec2 z[4], double g[ORDERS])
{
    (void)e;
    for (int n = 0; n < ORDERS; n++)
        g[n] = cimag(z[n]);
}

int fano_profile_arc_zeros(const fano_path *arc, int n, double s[FANO_MAX_HITS])
{
    equation e = {.evaluate = height, .arc = arc, .lowest = n};
    solve(&e, arc->start, arc->start + arc->sweep);
    for (int i = 0; i < e.count[n]; i++)
        s[arc->sweep > 0 ? i : e.count[n] - 1 - i] = (e.root[n][i] - arc->start) / arc->sweep;
    return e.count[n];
}

/* Half the slope of the squared distance from the point. */
static void recession(const equation *e, const fano_vec2 z[4], double g[ORDERS])
{
    fano_vec2 away = z[0] - e->point;
    g[0] = fano_inner(away, z[1]);
    g[1] = fano_inner(z[1], z[1]) + fano_inner(away, z[2]);
    g[2] = 3 * fano_inner(z[1], z[2]) + fano_inner(away, z[3]);
}

int fano_profile_arc_feet(const fano_path *arc, fano_vec2 point, double feet[FANO_MAX_HITS])
{
    equation e = {.evaluate = recession, .arc = arc, .point = point};
    solve(&e, arc->start, arc->start + arc->sweep);
    int count = 0;
    for (int i = 0; i < e.count[0]; i++) {
        feet[count] = (e.root[0][i] - arc->start) / arc->sweep;
        count += e.rises[0][i] && feet[count] > 0 && feet[count] < 1;
    }
    return count;
}

static void off_line(const equation *e, const fano_vec2 z[4], double g[ORDERS])
{
    for (int n = 0; n < ORDERS; n++)
        g[n] = fano_cross(e->other->b - e->other->a, n ? z[n] : z[0] - e->other->a);
}

static void off_ellipse(const equation *e, const fano_vec2 z[4], double g[ORDERS])
{
    fano_vec2 w[ORDERS];
    for (int n = 0; n < ORDERS; n++)
        w[n] = fano_path_to_circle(e->other, n ? e->other->center + z[n] : z[0]);
    g[0] = (fano_inner(w[0], w[0]) - 1) / 2;
    g[1] = fano_inner(w[0], w[1]);
    g[2] = fano_inner(w[1], w[1]) + fano_inner(w[0], w[2]);
}

static void off_profile(const equation *e, const fano_vec2 z[4], double g[ORDERS])
{
    fano_vec2 w[4];
    expand(e->other, fano_profile_arc_phase(e->other, creal(z[0])), w);
    for (int n = 0; n < ORDERS; n++)
        g[n] = cimag(z[n] - w[n]);
}

/* Whether the arc's curve keeps within the tolerance of the other's between two phases. */
static bool runs_along(const equation *e, double from, double to, double tolerance)
{
    for (int i = 0; i <= 5; i++) {
        fano_vec2 point = fano_profile_arc_derivative(e->arc, from + (to - from) * i / 5, 0);
        if (fabs(fano_path_offset(e->other, point)) > ON_PATH * tolerance)
            return false;
    }
    return true;
}

/* The ends of the range come first, then tangencies, then crossings. Each stands for the later ones
 * within its reach. */
static int meeting_phases(const equation *e, const double ends[2], double tolerance,
                          double phases[FANO_MAX_HITS])
{
    const double *const lists[3] = {ends, e->root[1], e->root[0]};
    const int sizes[3] = {2, e->count[1], e->count[0]};
    int count = 0;
    for (int list = 0; list < 3; list++) {
        for (int i = 0; i < sizes[list] && count < FANO_MAX_HITS; i++) {
            double t = lists[list][i];
            bool is_new = runs_along(e, t, t, tolerance);
            for (int j = 0; is_new && j < count; j++)
                is_new = !runs_along(e, t, phases[j], tolerance);
            if (is_new)
                phases[count++] = t;
        }
    }
    return count;
}

int fano_profile_arc_crossings(const fano_path *arc, const fano_path *other, double tolerance,
                               fano_vec2 points[FANO_MAX_HITS])
{
    fano_bbox box = fano_bbox_grown(fano_path_box(other), POINT_SIZE * tolerance);
    const double ends[2] = {
        fmax(arc->start + fmin(arc->sweep, 0), fano_profile_arc_phase(arc, box.low[0])),
        fmin(arc->start + fmax(arc->sweep, 0), fano_profile_arc_phase(arc, box.high[0]))};
    equation e = {.evaluate = !other->is_arc                ? off_line
                              : fano_path_is_profile(other) ? off_profile
                                                            : off_ellipse,
                  .arc = arc,
                  .other = other};
    if (ends[0] >= ends[1] || runs_along(&e, ends[0], ends[1], tolerance))
        return 0;
    solve(&e, ends[0], ends[1]);
    double phases[FANO_MAX_HITS];
    int found = meeting_phases(&e, ends, tolerance, phases), count = 0;
    for (int i = 0; i < found; i++) {
        double s;
        fano_vec2 point = fano_profile_arc_derivative(arc, phases[i], 0);
        if (fano_path_distance(other, point, &s) <= ON_PATH * tolerance)
            points[count++] = fano_path_at(other, s);
    }
    return count;
}
