/* Checks of layers, slits, shapes and sheets. A comparison with a value that is itself at fault is
 * left out, by making that value NaN, so that one mistake gives one fault. */
#include "model/check_geometry.h"

#include <math.h>
#include <stdio.h>

#include "model/bounds.h"
#include "model/check_polygon.h"
#include "model/profile.h"
#include "model/sheets.h"
#include "model/span.h"
#include "model/wall_ends.h"

enum { POINTER_SIZE = 96 };

typedef struct checker {
    const fano_structure *structure;
    fano_faults *faults;
    double period; /* NaN when it is at fault */
} checker;

static void check_index(const checker *c, size_t material, const char *base, const char *member)
{
    if (material >= c->structure->material_count)
        fano_fault(c->faults, FANO_INVALID, base, member, "there is no material number %zu",
                   material);
    else if (c->structure->materials && c->structure->materials[material].sheet)
        fano_fault(
            c->faults, FANO_INVALID, base, member,
            "is the material of a sheet, which has no thickness; place it under `geometry.sheets`");
}

static bool check_length(const checker *c, double length, bool may_be_zero, const char *base,
                         const char *member)
{
    if (may_be_zero && length == 0)
        return true;
    if (!(length > 0) || isinf(length))
        fano_fault(c->faults, FANO_INVALID, base, member, "must be %s, not %g",
                   may_be_zero ? "zero or positive" : "positive", length);
    else if (length < FANO_MIN_FEATURE * c->period * (1 - FANO_SAME_POINT))
        fano_fault(c->faults, FANO_LIMIT, base, member,
                   "%g is only %.2g periods, below the limit of %g; give it in the same unit as "
                   "the period",
                   length, length / c->period, FANO_MIN_FEATURE);
    else if (length > FANO_MAX_HEIGHT * c->period)
        fano_fault(c->faults, FANO_LIMIT, base, member,
                   "%g is %.3g periods, above the limit of %g; %smake a thick substrate the "
                   "half-space `below`",
                   length, length / c->period, FANO_MAX_HEIGHT,
                   length > FANO_THICKEST_PLAUSIBLE * c->period
                       ? "give it in the same unit as the period, and "
                       : "");
    else
        return true;
    return false;
}

static bool check_coordinate(const checker *c, double value, double limit, const char *base,
                             const char *member)
{
    if (!isfinite(value))
        fano_fault(c->faults, FANO_INVALID, base, member, "must be finite");
    else if (fabs(value) > limit * c->period)
        fano_fault(c->faults, FANO_LIMIT, base, member,
                   "reaches %g, more than %g periods from the origin; give it in the same unit as "
                   "the period",
                   value, limit);
    else
        return true;
    return false;
}

static bool check_count(const checker *c, const void *items, size_t count, size_t limit,
                        const char *base, const char *member)
{
    if (count > limit)
        fano_fault(c->faults, FANO_LIMIT, base, member, "has %zu entries; the limit is %zu", count,
                   limit);
    else if (count > 0 && !items)
        fano_fault(c->faults, FANO_INVALID, base, member, "is NULL but has %zu entries", count);
    else
        return true;
    return false;
}

static bool check_width(const checker *c, double width, bool may_be_zero, const char *base,
                        const char *member)
{
    if (width > c->period * (1 + FANO_SAME_POINT)) {
        fano_fault(c->faults, FANO_INVALID, base, member,
                   "a slit of %g is wider than the period of %g", width, c->period);
        return false;
    }
    return check_length(c, width, may_be_zero, base, member);
}

/* What the arc at the end of a wall takes, for a radius of 1. */
typedef struct taken {
    double of_wall, of_face;
} taken;

/* Only an arc that turns onto the layer's face is refused for want of room there. One on the floor
 * of a groove shrinks to fit (wall_ends.h), so it asks no more of the wall than the other would. */
static taken taken_at(const checker *c, fano_wall_end end)
{
    fano_wall_corner corner = fano_wall_corner_at(c->structure, end);
    double to_face = tan(fabs(carg(end.side * corner.along)) / 2);
    return (taken){fmin(corner.reach, to_face), corner.turn == FANO_TO_FACE ? to_face : 0};
}

static double width_at(const fano_slit *slit, int face)
{
    return face > 0 ? slit->top_width : slit->bottom_width;
}

static bool check_fillets(const checker *c, size_t layer, size_t index, double thickness,
                          const char *base)
{
    const fano_slit *slit = &c->structure->layers[layer].slits[index];
    if (slit->corner_radius == 0 || isnan(thickness))
        return true;
    double wall = hypot((slit->top_width - slit->bottom_width) / 2, thickness), room = INFINITY;
    for (int sign = -1; sign <= 1; sign += 2) {
        double of_wall = taken_at(c, (fano_wall_end){layer, index, sign, 1}).of_wall +
                         taken_at(c, (fano_wall_end){layer, index, sign, -1}).of_wall;
        double of_face = taken_at(c, (fano_wall_end){layer, index, 1, sign}).of_face +
                         taken_at(c, (fano_wall_end){layer, index, -1, sign}).of_face;
        room = fmin(room, wall / of_wall);
        if (of_face > 0)
            room = fmin(room, (c->period - width_at(slit, sign)) / of_face);
    }
    if (!(slit->corner_radius > room * (1 + FANO_SAME_POINT)))
        return true;
    fano_fault(c->faults, FANO_INVALID, base, "/corner_radius",
               "a corner radius of %g does not fit on the layer beside the slit; at most %.6g does",
               slit->corner_radius, fmax(room, 0));
    return false;
}

/* How far a slit and its arcs reach from its center, along the faces of the layer. */
typedef struct openings {
    double at[2][2]; /* [left, right][bottom, top] */
} openings;

static openings openings_of(const checker *c, size_t layer, size_t index, double thickness)
{
    const fano_slit *slit = &c->structure->layers[layer].slits[index];
    bool rounded = slit->corner_radius > 0 && !isnan(thickness);
    openings reach;
    for (int i = 0; i < 4; i++) {
        fano_wall_end end = {layer, index, i / 2 ? 1 : -1, i % 2 ? 1 : -1};
        reach.at[i / 2][i % 2] = width_at(slit, end.face) / 2 +
                                 (rounded ? slit->corner_radius * taken_at(c, end).of_face : 0);
    }
    return reach;
}

static bool check_slit(const checker *c, size_t layer, size_t index, double thickness,
                       const char *base)
{
    const fano_slit *slit = &c->structure->layers[layer].slits[index];
    check_index(c, slit->material, base, "/material");
    bool valid = check_coordinate(c, slit->center, FANO_MAX_OFFSET, base, "/center");
    if (slit->top_width == slit->bottom_width) {
        valid &= check_width(c, slit->top_width, false, base, "/width");
    } else {
        valid &= check_width(c, slit->top_width, true, base, "/top_width");
        valid &= check_width(c, slit->bottom_width, true, base, "/bottom_width");
    }
    valid &= check_length(c, slit->corner_radius, true, base, "/corner_radius");
    return valid && check_fillets(c, layer, index, thickness, base);
}

static bool check_pair(const checker *c, const fano_layer *layer, const openings *reach,
                       size_t index, size_t other_index, const char *base)
{
    const fano_slit *slit = &layer->slits[index], *other = &layer->slits[other_index];
    double gap = fabs(remainder(slit->center - other->center, c->period));
    double room = gap + FANO_SAME_POINT * c->period;
    if (fmax(slit->top_width + other->top_width, slit->bottom_width + other->bottom_width) >
        2 * room) {
        fano_fault(c->faults, FANO_INVALID, base, "",
                   "overlaps slit %zu, whose center is %g away; give each slit a `center` of its "
                   "own, or draw openings that overlap as shapes",
                   other_index, gap);
        return false;
    }
    int toward = remainder(other->center - slit->center, c->period) > 0;
    for (int i = 0; i < 4 && slit->corner_radius + other->corner_radius > 0; i++) {
        int side = i / 2, top = i % 2;
        if (reach[index].at[side][top] + reach[other_index].at[!side][top] >
            (side == toward ? room : room + c->period - 2 * gap)) {
            fano_fault(c->faults, FANO_INVALID, base, "/corner_radius",
                       "the rounded corners do not fit on the ridge between this slit and slit %zu",
                       other_index);
            return false;
        }
    }
    return true;
}

static void check_layer(const checker *c, size_t index)
{
    const fano_layer *layer = &c->structure->layers[index];
    char base[POINTER_SIZE];
    snprintf(base, sizeof base, "/geometry/layers/%zu", index);
    check_index(c, layer->material, base, "/material");
    double thickness =
        check_length(c, layer->thickness, false, base, "/thickness") ? layer->thickness : NAN;
    if (!check_count(c, layer->slits, layer->slit_count, FANO_MAX_SLITS, base, "/slits"))
        return;
    bool valid[FANO_MAX_SLITS];
    openings reach[FANO_MAX_SLITS];
    for (size_t i = 0; i < layer->slit_count; i++) {
        snprintf(base, sizeof base, "/geometry/layers/%zu/slits/%zu", index, i);
        valid[i] = check_slit(c, index, i, thickness, base);
        reach[i] = openings_of(c, index, i, thickness);
        for (size_t j = 0; j < i && valid[i]; j++)
            if (valid[j])
                valid[i] = check_pair(c, layer, reach, i, j, base);
    }
}

static bool check_ellipse(const checker *c, const fano_shape *shape, const char *base)
{
    bool valid = check_coordinate(c, shape->center[0], FANO_MAX_OFFSET, base, "/center/0");
    valid &= check_coordinate(c, shape->center[1], FANO_MAX_HEIGHT, base, "/center/1");
    valid &= check_coordinate(c, shape->angle, INFINITY, base, "/angle");
    if (shape->semi_axes[0] == shape->semi_axes[1])
        return check_length(c, shape->semi_axes[0], false, base, "/radius") && valid;
    valid &= check_length(c, shape->semi_axes[0], false, base, "/semi_axes/0");
    return check_length(c, shape->semi_axes[1], false, base, "/semi_axes/1") && valid;
}

static bool check_vertices(const checker *c, const fano_shape *shape, const char *base)
{
    if (!check_count(c, shape->vertices, shape->vertex_count, FANO_MAX_POLYGON_VERTICES, base,
                     "/vertices"))
        return false;
    if (shape->vertex_count < 3) {
        fano_fault(c->faults, FANO_INVALID, base, "/vertices",
                   "needs at least 3 distinct vertices, not %zu; check their unit",
                   shape->vertex_count);
        return false;
    }
    for (size_t i = 0; i < shape->vertex_count; i++)
        if (!check_coordinate(c, shape->vertices[i][0], FANO_MAX_OFFSET, base, "/vertices") ||
            !check_coordinate(c, shape->vertices[i][1], FANO_MAX_HEIGHT, base, "/vertices"))
            return false;
    return true;
}

static bool check_spline(const checker *c, const fano_shape *shape, const char *base)
{
    const double(*points)[2] = shape->vertices;
    size_t count = shape->vertex_count;
    if (!check_count(c, points, count, FANO_MAX_POLYGON_VERTICES, base, "/points"))
        return false;
    if (count < 2) {
        fano_fault(c->faults, FANO_INVALID, base, "/points",
                   "needs at least 2 points within a period");
        return false;
    }
    double least = FANO_MIN_FEATURE * c->period * (1 - FANO_SAME_POINT);
    for (size_t i = 0; i < count; i++) {
        char member[32];
        snprintf(member, sizeof member, "/points/%zu", i);
        if (!check_coordinate(c, points[i][0], FANO_MAX_OFFSET, base, member) ||
            !check_coordinate(c, points[i][1], FANO_MAX_HEIGHT, base, member))
            return false;
        if (i > 0 && points[i][0] - points[i - 1][0] < least)
            fano_fault(c->faults, FANO_INVALID, base, member,
                       "x must ascend by at least %g periods, but goes from %g to %g; draw an "
                       "upright wall or an overhang as a polygon",
                       FANO_MIN_FEATURE, points[i - 1][0], points[i][0]);
        else if (points[0][0] + c->period - points[i][0] < least)
            fano_fault(c->faults, FANO_INVALID, base, member,
                       "x = %g is not within one period of %g from the first point, (%g, %g); only "
                       "that point may be repeated a period further on, with the same y",
                       points[i][0], c->period, points[0][0], points[0][1]);
        else
            continue;
        return false;
    }
    return true;
}

static bool check_cosine(const checker *c, const fano_shape *shape, const char *base)
{
    bool valid = check_coordinate(c, shape->center[0], FANO_MAX_OFFSET, base, "/center");
    valid &= check_coordinate(c, shape->center[1], FANO_MAX_HEIGHT, base, "/y");
    return check_coordinate(c, shape->amplitude, FANO_MAX_HEIGHT, base, "/amplitude") && valid;
}

static bool check_profile(const checker *c, const fano_shape *shape, const char *base)
{
    bool spline = shape->vertex_count > 0;
    bool valid = spline ? check_spline(c, shape, base) : check_cosine(c, shape, base);
    valid &= check_length(c, shape->thickness, true, base, "/thickness");
    if (!valid || isnan(c->period))
        return false;
    double range[2];
    fano_profile_range(shape, c->period, range);
    double amplitude = (range[1] - range[0]) / 2 / c->period;
    if (amplitude > FANO_SAME_POINT && amplitude < FANO_MIN_FEATURE * (1 - FANO_MIN_FEATURE))
        fano_fault(c->faults, FANO_LIMIT, base, spline ? "/points" : "/amplitude",
                   "the curve's amplitude is only %.2g periods, below the limit of %g; give it in "
                   "the same unit as the period",
                   amplitude, FANO_MIN_FEATURE);
    else if (shape->thickness == 0 && range[1] < -FANO_SAME_POINT * c->period)
        fano_fault(c->faults, FANO_INVALID, base, "",
                   "its curve lies wholly below the y = 0 that it fills down to; raise it, or give "
                   "`thickness`");
    else
        return true;
    return false;
}

static void check_shape(const checker *c, size_t index)
{
    const fano_shape *shape = &c->structure->shapes[index];
    char base[POINTER_SIZE];
    snprintf(base, sizeof base, "/geometry/shapes/%zu", index);
    check_index(c, shape->material, base, "/material");
    if (shape->type == FANO_ELLIPSE) {
        if (!check_ellipse(c, shape, base))
            return;
    } else if (shape->type == FANO_PROFILE) {
        if (!check_profile(c, shape, base))
            return;
    } else if (shape->type == FANO_POLYGON) {
        check_length(c, shape->corner_radius, true, base, "/corner_radius");
        if (!check_vertices(c, shape, base))
            return;
        fano_check_polygon(shape, c->period, base, c->faults);
    } else {
        fano_fault(c->faults, FANO_INVALID, base, "/type", "is not a known type of shape");
        return;
    }
    double box[2][2];
    fano_shape_box(shape, c->period, box);
    if (box[0][1] - box[0][0] > FANO_MAX_SHAPE_WIDTH * c->period)
        fano_fault(c->faults, FANO_LIMIT, base, "",
                   "is %.3g periods wide, above the limit of %g; one period already spans the cell",
                   (box[0][1] - box[0][0]) / c->period, FANO_MAX_SHAPE_WIDTH);
}

static bool check_sheet(const checker *c, const fano_sheet *sheet, const char *base)
{
    const fano_structure *s = c->structure;
    if (sheet->material >= s->material_count)
        check_index(c, sheet->material, base, "/material");
    else if (s->materials && !s->materials[sheet->material].sheet)
        fano_fault(c->faults, FANO_INVALID, base, "/material",
                   "must have the model `graphene` or `sheet`; the model `sheet` takes a bulk "
                   "`material` and its `thickness`");
    bool valid = check_coordinate(c, sheet->y, FANO_MAX_HEIGHT, base, "/y");
    valid &= check_coordinate(c, sheet->center, FANO_MAX_OFFSET, base, "/center");
    if (!(sheet->width > c->period * (1 + FANO_SAME_POINT)))
        return check_length(c, sheet->width, true, base, "/width") && valid;
    fano_fault(c->faults, FANO_INVALID, base, "/width",
               "a sheet of %g is wider than the period of %g", sheet->width, c->period);
    return false;
}

static void check_sheets(const checker *c)
{
    const fano_structure *s = c->structure;
    if (!check_count(c, s->sheets, s->sheet_count, FANO_MAX_SHEETS, "/geometry", "/sheets"))
        return;

    bool valid[FANO_MAX_SHEETS];
    for (size_t i = 0; i < s->sheet_count; i++) {
        const fano_sheet *own = &s->sheets[i];
        char base[POINTER_SIZE];
        snprintf(base, sizeof base, "/geometry/sheets/%zu", i);
        valid[i] = check_sheet(c, own, base);
        for (size_t j = 0; j < i && valid[i]; j++) {
            const fano_sheet *other = &s->sheets[j];
            double gap = fabs(remainder(own->center - other->center, c->period)) -
                         (fano_sheet_width(s, own) + fano_sheet_width(s, other)) / 2;
            valid[i] =
                !(valid[j] && gap < -FANO_SAME_POINT * c->period &&
                  fabs(own->y - other->y) < FANO_MIN_FEATURE * c->period * (1 - FANO_SAME_POINT));
            if (!valid[i])
                fano_fault(c->faults, FANO_INVALID, base, "",
                           "overlaps sheet %zu at the same height; move them at least %g periods "
                           "apart, or make them one sheet with the sum of their conductivities",
                           j, FANO_MIN_FEATURE);
        }
    }
}

static bool check_totals(const checker *c)
{
    const fano_structure *s = c->structure;
    bool valid = check_count(c, s->layers, s->layer_count, FANO_MAX_LAYERS, "/geometry", "/layers");
    if (!check_count(c, s->shapes, s->shape_count, FANO_MAX_SHAPES, "/geometry", "/shapes") ||
        !valid)
        return false;
    double vertices = 0;
    for (size_t i = 0; i < s->layer_count; i++)
        vertices += 4 * (double)s->layers[i].slit_count;
    for (size_t i = 0; i < s->shape_count; i++)
        vertices += s->shapes[i].type != FANO_ELLIPSE ? (double)s->shapes[i].vertex_count : 0;
    if (vertices > FANO_MAX_VERTICES)
        fano_fault(c->faults, FANO_LIMIT, "/geometry", "",
                   "its polygons, profiles and slits have %.0f vertices in all; the limit is %d",
                   vertices, FANO_MAX_VERTICES);
    return vertices <= FANO_MAX_VERTICES;
}

void fano_check_geometry(const fano_structure *structure, fano_faults *faults)
{
    size_t before = faults->count;
    checker c = {structure, faults, NAN};
    if (!(structure->period > 0))
        fano_fault(faults, FANO_INVALID, "/geometry", "/period", "must be positive, not %g",
                   structure->period);
    else if (structure->period < FANO_MIN_PERIOD || structure->period > FANO_MAX_PERIOD)
        fano_fault(faults, FANO_LIMIT, "/geometry", "/period", "must lie between %g and %g",
                   FANO_MIN_PERIOD, FANO_MAX_PERIOD);
    else
        c.period = structure->period;
    check_index(&c, structure->above, "/geometry", "/above");
    check_index(&c, structure->below, "/geometry", "/below");
    if (structure->materials && structure->above < structure->material_count &&
        structure->materials[structure->above].perfect_conductor)
        fano_fault(faults, FANO_INVALID, "/geometry", "/above",
                   "must be a dielectric or a real metal, not a perfect conductor; put the "
                   "conductor `below`, or make it the top layer");
    if (!check_totals(&c))
        return;
    for (size_t i = 0; i < structure->layer_count; i++)
        check_layer(&c, i);
    for (size_t i = 0; i < structure->shape_count; i++)
        check_shape(&c, i);
    check_sheets(&c);
    if (faults->count == before && fano_structure_height(structure) > FANO_MAX_HEIGHT * c.period)
        fano_fault(faults, FANO_LIMIT, "/geometry", "",
                   "the structure is %.4g periods high; the limit is %g",
                   fano_structure_height(structure) / c.period, FANO_MAX_HEIGHT);
}
