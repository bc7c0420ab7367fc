#include "spec/read_profile.h"

#include <math.h>
#include <stdio.h>

#include "model/profile.h"
#include "spec/thresholds.h"
#include "spec/values.h"

static bool read_cosine(fano_reader *reader, const fano_place *place, fano_shape *shape)
{
    fano_place y = fano_member(place, "y"), amplitude = fano_member(place, "amplitude");
    fano_place center = fano_member(place, "center");
    if (!y.json && !amplitude.json) {
        fano_refuse(reader, place, "needs `y` and `amplitude` for a cosine, or `points`");
        return false;
    }
    shape->center[1] = fano_read_number(reader, &y, FANO_ANY);
    shape->amplitude = fano_read_number(reader, &amplitude, FANO_ANY);
    shape->center[0] = fano_read_optional(reader, &center, FANO_ANY, 0);
    return !isnan(shape->center[0] + shape->center[1] + shape->amplitude);
}

static bool read_spline(fano_reader *reader, const fano_place *place, fano_shape *shape)
{
    static const char *const of_cosine[] = {"y", "amplitude", "center"};
    for (size_t i = 0; i < sizeof of_cosine / sizeof *of_cosine; i++) {
        fano_place member = fano_member(place, of_cosine[i]);
        if (member.json) {
            fano_refuse(reader, &member, "belongs to a cosine, and cannot be given with `points`");
            return false;
        }
    }
    fano_place list = fano_member(place, "points");
    size_t count = json_array_size(list.json);
    if (count < 2) {
        fano_refuse_type(reader, &list, "a list of at least two points [x, y]");
        return false;
    }
    if (count > FANO_MAX_POLYGON_VERTICES + 1) {
        fano_refuse(reader, &list, "has %zu entries; the limit is %d", count,
                    FANO_MAX_POLYGON_VERTICES);
        return false;
    }
    double(*points)[2] = fano_take(reader, count, sizeof *points);
    if (!points)
        return false;
    bool valid = true;
    for (size_t i = 0; i < count; i++) {
        fano_place item = fano_item(&list, i);
        valid &= fano_read_pair(reader, &item, FANO_ANY, points[i]);
    }
    /* The first point may be repeated a period further on. */
    count -= hypot(points[count - 1][0] - points[0][0] - reader->period,
                   points[count - 1][1] - points[0][1]) <= FANO_MIN_FEATURE * reader->period;
    reader->work += 4 * (double)count;
    shape->vertices = (const double(*)[2])points;
    shape->vertex_count = count;
    return valid;
}

bool fano_read_profile(fano_reader *reader, const fano_place *place, fano_shape *shape)
{
    shape->type = FANO_PROFILE;
    reader->work += 200; /* the cost estimate samples the curve */
    fano_place thickness = fano_member(place, "thickness");
    if (thickness.json)
        shape->thickness = fano_read_number(reader, &thickness, FANO_POSITIVE);
    bool valid = fano_member(place, "points").json ? read_spline(reader, place, shape)
                                                   : read_cosine(reader, place, shape);
    return valid && !isnan(shape->thickness);
}

/* `range` is the curve's. */
static void advise_on_swing(fano_reader *reader, const fano_shape *shape, double period,
                            const double range[2], const char *pointer)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < shape->vertex_count; i++) {
        low = fmin(low, shape->vertices[i][1]);
        high = fmax(high, shape->vertices[i][1]);
    }
    if (shape->vertex_count > 0 && fmax(low - range[0], range[1] - high) >
                                       FANO_SPLINE_SWING * (high - low) + FANO_MIN_FEATURE * period)
        fano_warn(reader, "profile_overshoots", pointer,
                  "the spline swings from y = %.4g to %.4g, though its points lie between %.4g and "
                  "%.4g; space them more evenly over the period, or draw a shape with corners as a "
                  "polygon",
                  range[0], range[1], low, high);
}

void fano_advise_on_profiles(fano_reader *reader, const fano_structure *structure)
{
    for (size_t i = 0; i < structure->shape_count; i++) {
        const fano_shape *shape = &structure->shapes[i];
        if (shape->type != FANO_PROFILE)
            continue;
        double range[2];
        fano_profile_range(shape, structure->period, range);
        char pointer[64];
        snprintf(pointer, sizeof pointer, "/geometry/shapes/%zu", i);
        advise_on_swing(reader, shape, structure->period, range, pointer);
        if (shape->thickness == 0 && range[0] <= -FANO_MIN_FEATURE * structure->period)
            fano_warn(reader, "profile_cut_off", pointer,
                      "the curve dips to y = %.6g, but the profile fills down only to y = 0, so "
                      "its troughs are cut off flat; for the whole curve, raise it by at least "
                      "that much",
                      range[0]);
    }
}
