/* With widths h and slopes d of the chords, the second derivatives m of a periodic spline solve
 *   h[i-1] m[i-1] + 2 (h[i-1] + h[i]) m[i] + h[i] m[i+1] = 6 (d[i] - d[i-1]),
 * where the indices wrap around. The matrix is diagonally dominant, so no pivoting is needed. */
#include "model/profile.h"

#include <math.h>

static double width_of(const fano_profile *p, size_t i)
{
    const double(*points)[2] = p->shape->vertices;
    return i + 1 < p->shape->vertex_count ? points[i + 1][0] - points[i][0]
                                          : points[0][0] - points[i][0] + p->period;
}

static double slope_of(const fano_profile *p, size_t i)
{
    const double(*points)[2] = p->shape->vertices;
    return (points[(i + 1) % p->shape->vertex_count][1] - points[i][1]) / width_of(p, i);
}

/* Rows 1 to n - 1 give each m[i] as second[i] + share[i] m[0], and row 0 then gives m[0]. */
void fano_profile_start(fano_profile *profile, const fano_shape *shape, double period)
{
    profile->shape = shape;
    profile->period = period;
    profile->second[0] = 0;
    size_t n = shape->vertex_count;
    if (n < 2)
        return;
    double share[FANO_MAX_POLYGON_VERTICES], upper[FANO_MAX_POLYGON_VERTICES];
    double *second = profile->second;
    upper[0] = 0;
    share[0] = 1;
    for (size_t i = 1; i < n; i++) {
        double before = width_of(profile, i - 1), after = width_of(profile, i);
        double bend = 6 * (slope_of(profile, i) - slope_of(profile, i - 1));
        double pivot = 2 * (before + after) - before * upper[i - 1];
        upper[i] = after / pivot;
        second[i] = (bend - before * second[i - 1]) / pivot;
        share[i] = -before * share[i - 1] / pivot;
    }
    for (size_t i = n - 1; i > 0; i--) {
        second[i] -= upper[i] * second[(i + 1) % n];
        share[i] -= upper[i] * share[(i + 1) % n];
    }
    double before = width_of(profile, n - 1), after = width_of(profile, 0);
    double bend = 6 * (slope_of(profile, 0) - slope_of(profile, n - 1));
    double first = (bend - before * second[n - 1] - after * second[1]) /
                   (2 * (before + after) + before * share[n - 1] + after * share[1]);
    for (size_t i = 0; i < n; i++)
        second[i] += share[i] * first;
}

fano_spline_piece fano_profile_piece(const fano_profile *profile, size_t index)
{
    const double *point = profile->shape->vertices[index];
    double width = width_of(profile, index), here = profile->second[index];
    double next = profile->second[(index + 1) % profile->shape->vertex_count];
    return (fano_spline_piece){point[0],
                               width,
                               {point[1], slope_of(profile, index) - width * (2 * here + next) / 6,
                                here / 2, (next - here) / (6 * width)}};
}

static double height_in(const fano_spline_piece *piece, double along)
{
    const double *c = piece->c;
    return c[0] + along * (c[1] + along * (c[2] + along * c[3]));
}

double fano_profile_height(const fano_profile *profile, double x)
{
    const fano_shape *shape = profile->shape;
    if (shape->vertex_count == 0)
        return shape->center[1] +
               shape->amplitude * cos(2 * M_PI * (x - shape->center[0]) / profile->period);
    x -= profile->period * floor((x - shape->vertices[0][0]) / profile->period);
    size_t low = 0, high = shape->vertex_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(shape->vertices[middle][0] <= x ? &low : &high) = middle;
    }
    fano_spline_piece piece = fano_profile_piece(profile, low);
    return height_in(&piece, x - piece.from);
}

void fano_profile_range(const fano_shape *shape, double period, double range[2])
{
    if (shape->vertex_count == 0) {
        range[0] = shape->center[1] - fabs(shape->amplitude);
        range[1] = shape->center[1] + fabs(shape->amplitude);
        return;
    }
    fano_profile profile;
    fano_profile_start(&profile, shape, period);
    range[0] = range[1] = shape->vertices[0][1];
    for (size_t i = 0; i < shape->vertex_count; i++) {
        fano_spline_piece piece = fano_profile_piece(&profile, i);
        const double *c = piece.c;
        double q = -(c[2] + copysign(sqrt(fmax(c[2] * c[2] - 3 * c[1] * c[3], 0)), c[2]));
        const double tried[3] = {0, q / (3 * c[3]), c[1] / q}; /* its start, and where y' = 0 */
        for (int j = 0; j < 3; j++) {
            if (!(tried[j] >= 0 && tried[j] < piece.width))
                continue;
            range[0] = fmin(range[0], height_in(&piece, tried[j]));
            range[1] = fmax(range[1], height_in(&piece, tried[j]));
        }
    }
}
