/* The spec's `geometry`. What does not fit together is for the model's checks to find. */
#include "spec/read_geometry.h"

#include <math.h>
#include <string.h>

#include "model/bounds.h"
#include "spec/read_profile.h"
#include "spec/values.h"

static const char *const geometry_members[] = {"period", "above",  "below", "layers",
                                               "shapes", "sheets", NULL};
static const char *const sheet_members[] = {"material", "y", "width", "center", NULL};
static const char *const layer_members[] = {"material", "thickness", "slits", NULL};
static const char *const group_members[] = {"repeat", "layers", NULL};
static const char *const slit_members[] = {
    "width", "top_width", "bottom_width", "center", "material", "corner_radius", NULL};

enum { RECTANGLE, CIRCLE, ELLIPSE, POLYGON, PROFILE };

static const fano_word shape_types[] = {{"rectangle", RECTANGLE}, {"circle", CIRCLE},
                                        {"ellipse", ELLIPSE},     {"polygon", POLYGON},
                                        {"profile", PROFILE},     {NULL, 0}};

static const char *const shape_members[][8] = {
    [RECTANGLE] = {"type", "material", "center", "size", "corner_radius"},
    [CIRCLE] = {"type", "material", "center", "radius"},
    [ELLIPSE] = {"type", "material", "center", "semi_axes", "angle"},
    [POLYGON] = {"type", "material", "vertices", "corner_radius"},
    [PROFILE] = {"type", "material", "y", "amplitude", "center", "points", "thickness"}};

typedef struct context {
    fano_reader *reader;
    fano_catalog *catalog;
    const char *above; /* the name of a slit's default material */
    bool period_swept;
} context;

static double read_member(const context *c, const fano_place *object, const char *key,
                          fano_sign sign)
{
    fano_place place = fano_member(object, key);
    return fano_read_number(c->reader, &place, sign);
}

static double read_corner_radius(const context *c, const fano_place *object)
{
    fano_place place = fano_member(object, "corner_radius");
    return fano_read_optional(c->reader, &place, FANO_NOT_NEGATIVE, 0);
}

static size_t read_material(const context *c, const fano_place *object, const char *key,
                            const char *fallback)
{
    fano_place place = fano_member(object, key);
    return fano_catalog_use(c->reader, c->catalog, &place, fallback);
}

/* A default that follows the period is not written into a spec that sweeps it. */
static double read_share_of_period(const context *c, const fano_place *object, const char *key,
                                   fano_sign sign, double share)
{
    fano_place place = fano_member(object, key);
    double fallback = isnan(c->reader->period) ? 0 : share * c->reader->period;
    return !place.json && c->period_swept ? fallback
                                          : fano_read_optional(c->reader, &place, sign, fallback);
}

static void read_widths(const context *c, const fano_place *place, fano_slit *slit)
{
    bool tapered = fano_member(place, "top_width").json || fano_member(place, "bottom_width").json;
    if (tapered && fano_member(place, "width").json) {
        fano_refuse(c->reader, place,
                    "give either `width`, or `top_width` and `bottom_width`, but not both");
    } else if (tapered) {
        slit->top_width = read_member(c, place, "top_width", FANO_NOT_NEGATIVE);
        slit->bottom_width = read_member(c, place, "bottom_width", FANO_NOT_NEGATIVE);
    } else {
        slit->top_width = slit->bottom_width = read_member(c, place, "width", FANO_POSITIVE);
    }
}

static void read_slit(const context *c, fano_place *place, fano_slit *slit)
{
    if (!fano_read_object(c->reader, place, slit_members))
        return;
    read_widths(c, place, slit);
    slit->corner_radius = read_corner_radius(c, place);
    slit->center = read_share_of_period(c, place, "center", FANO_ANY, 0.5);
    if (isnan(slit->top_width + slit->bottom_width + slit->center + slit->corner_radius))
        fano_mute(c->reader, place);
    slit->material = read_material(c, place, "material", c->above);
}

static void read_layer(const context *c, fano_place *place, fano_layer *layer)
{
    fano_read_object(c->reader, place, layer_members);
    layer->material = read_material(c, place, "material", NULL);
    layer->thickness = read_member(c, place, "thickness", FANO_POSITIVE);
    fano_place list = fano_member(place, "slits");
    size_t count = fano_read_list(c->reader, &list, FANO_MAX_SLITS);
    fano_slit *slits = fano_take(c->reader, count, sizeof *slits);
    if (!slits)
        return;
    for (size_t i = 0; i < count; i++) {
        fano_place item = fano_item(&list, i);
        read_slit(c, &item, &slits[i]);
    }
    layer->slits = slits;
    layer->slit_count = count;
}

/* The layers with their groups written out. Both arrays have room for FANO_MAX_LAYERS. */
typedef struct pile {
    fano_layer *layers;
    const char **pointers; /* to where each is written */
    size_t count;
    bool overflowed;
} pile;

static bool has_room(const context *c, pile *all, const fano_place *place, size_t more)
{
    if (!all->overflowed && all->count + more > FANO_MAX_LAYERS) {
        fano_refuse(c->reader, place, "brings the layers to %zu in all; the limit is %d",
                    all->count + more, FANO_MAX_LAYERS);
        all->overflowed = true;
    }
    return !all->overflowed;
}

static void read_layers(const context *c, const fano_place *owner, pile *all);

static void read_group(const context *c, fano_place *place, pile *all)
{
    fano_read_object(c->reader, place, group_members);
    fano_place repeat = fano_member(place, "repeat"), list = fano_member(place, "layers");
    double given = fano_read_integer(c->reader, &repeat, 0, FANO_MAX_LAYERS);
    if (!list.json)
        fano_refuse_type(c->reader, &list, "a list of the layers to repeat");
    size_t first = all->count, times = isnan(given) ? 1 : (size_t)given;
    read_layers(c, place, all);
    size_t length = all->count - first;
    all->count = first;
    if (!has_room(c, all, &repeat, times * length))
        return;
    for (size_t i = 0; i < times * length; i++, all->count++) {
        all->layers[all->count] = all->layers[first + i % length];
        all->pointers[all->count] = all->pointers[first + i % length];
    }
}

static void read_layers(const context *c, const fano_place *owner, pile *all)
{
    fano_place list = fano_member(owner, "layers");
    size_t count = fano_read_list(c->reader, &list, FANO_MAX_LAYERS);
    for (size_t i = 0; i < count && !all->overflowed; i++) {
        fano_place item = fano_item(&list, i);
        if (!fano_read_object(c->reader, &item, NULL))
            continue;
        if (fano_member(&item, "repeat").json || fano_member(&item, "layers").json) {
            read_group(c, &item, all);
        } else if (has_room(c, all, &item, 1)) {
            char pointer[FANO_POINTER_SIZE];
            fano_place_pointer(&item, pointer);
            all->pointers[all->count] = fano_keep(c->reader, pointer);
            all->layers[all->count] = (fano_layer){0};
            read_layer(c, &item, &all->layers[all->count++]);
        }
    }
}

static bool read_pair(const context *c, const fano_place *object, const char *key, fano_sign sign,
                      double pair[2])
{
    fano_place place = fano_member(object, key);
    return fano_read_pair(c->reader, &place, sign, pair);
}

static bool read_rectangle(const context *c, const fano_place *place, fano_shape *shape)
{
    static const int signs[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    double center[2], size[2];
    bool valid = read_pair(c, place, "center", FANO_ANY, center);
    valid &= read_pair(c, place, "size", FANO_POSITIVE, size);
    if (valid &&
        fmin(size[0], size[1]) < FANO_MIN_FEATURE * c->reader->period * (1 - FANO_SAME_POINT)) {
        fano_place member = fano_member(place, "size");
        fano_refuse(c->reader, &member,
                    "a side of %g is below the limit of %g periods; give it in the same unit as "
                    "the period",
                    fmin(size[0], size[1]), FANO_MIN_FEATURE);
        valid = false;
    }
    double(*vertices)[2] = fano_take(c->reader, 4, sizeof *vertices);
    if (!vertices)
        return false;
    for (int i = 0; i < 4; i++)
        for (int axis = 0; axis < 2; axis++)
            vertices[i][axis] = center[axis] + signs[i][axis] * size[axis] / 2;
    shape->vertices = (const double(*)[2])vertices;
    shape->vertex_count = 4;
    return valid;
}

static bool same_point(const context *c, const double a[2], const double b[2])
{
    double period = isnan(c->reader->period) ? 0 : c->reader->period;
    return hypot(a[0] - b[0], a[1] - b[1]) <= FANO_SAME_POINT * period;
}

static bool read_polygon(const context *c, const fano_place *place, fano_shape *shape)
{
    fano_place list = fano_member(place, "vertices");
    size_t listed = json_array_size(list.json), count = 0;
    if (listed < 3) {
        fano_refuse_type(c->reader, &list, "a list of at least three points [x, y]");
        return false;
    }
    /* The first vertex may be repeated at the end. */
    if (listed > FANO_MAX_POLYGON_VERTICES + 1) {
        fano_refuse(c->reader, &list, "has %zu entries; the limit is %d", listed,
                    FANO_MAX_POLYGON_VERTICES);
        return false;
    }
    double(*vertices)[2] = fano_take(c->reader, listed, sizeof *vertices);
    if (!vertices)
        return false;
    bool valid = true;
    for (size_t i = 0; i < listed; i++) {
        fano_place item = fano_item(&list, i);
        valid &= fano_read_pair(c->reader, &item, FANO_ANY, vertices[count]);
        count += count == 0 || !same_point(c, vertices[count], vertices[count - 1]);
    }
    while (count > 1 && same_point(c, vertices[count - 1], vertices[0]))
        count--;
    c->reader->work += (double)(count * count) / 100;
    shape->vertices = (const double(*)[2])vertices;
    shape->vertex_count = count;
    return valid;
}

static bool read_ellipse(const context *c, const fano_place *place, bool circle, fano_shape *shape)
{
    shape->type = FANO_ELLIPSE;
    bool valid = read_pair(c, place, "center", FANO_ANY, shape->center);
    if (circle) {
        shape->semi_axes[0] = shape->semi_axes[1] = read_member(c, place, "radius", FANO_POSITIVE);
    } else {
        read_pair(c, place, "semi_axes", FANO_POSITIVE, shape->semi_axes);
        fano_place angle = fano_member(place, "angle");
        shape->angle = fmod(fano_read_optional(c->reader, &angle, FANO_ANY, 0), 360) * M_PI / 180;
    }
    return valid && !isnan(shape->semi_axes[0] + shape->semi_axes[1] + shape->angle);
}

static bool read_shape(const context *c, fano_place *place, fano_shape *shape)
{
    if (!fano_read_object(c->reader, place, NULL))
        return false;
    shape->material = read_material(c, place, "material", NULL);
    fano_place word = fano_member(place, "type");
    int type = fano_read_word(c->reader, &word, shape_types, -1);
    if (type < 0)
        return false;
    fano_read_object(c->reader, place, shape_members[type]);
    if (type == PROFILE)
        return fano_read_profile(c->reader, place, shape);
    if (type == CIRCLE || type == ELLIPSE)
        return read_ellipse(c, place, type == CIRCLE, shape);
    shape->corner_radius = read_corner_radius(c, place);
    return type == RECTANGLE ? read_rectangle(c, place, shape) : read_polygon(c, place, shape);
}

static void read_sheets(const context *c, const fano_place *geometry, fano_structure *structure)
{
    fano_place list = fano_member(geometry, "sheets");
    size_t count = fano_read_list(c->reader, &list, FANO_MAX_SHEETS);
    fano_sheet *sheets = fano_take(c->reader, count, sizeof *sheets);
    for (size_t i = 0; sheets && i < count; i++) {
        fano_place item = fano_item(&list, i);
        size_t before = c->reader->fault_count;
        sheets[i].y = NAN;
        if (fano_read_object(c->reader, &item, sheet_members)) {
            sheets[i].material = read_material(c, &item, "material", NULL);
            sheets[i].y = read_member(c, &item, "y", FANO_ANY);
            sheets[i].width = read_share_of_period(c, &item, "width", FANO_POSITIVE, 1);
            sheets[i].center = read_share_of_period(c, &item, "center", FANO_ANY, 0.5);
        }
        if (c->reader->fault_count > before)
            fano_mute(c->reader, &item);
    }
    c->reader->work += (double)(count * count) / 4 + 100 * (double)count;
    structure->sheets = sheets;
    structure->sheet_count = sheets ? count : 0;
}

void fano_read_period(fano_reader *reader)
{
    reader->period = NAN;
    fano_place geometry = fano_member(&reader->root, "geometry");
    if (!fano_read_object(reader, &geometry, geometry_members))
        return;
    fano_place place = fano_member(&geometry, "period");
    double period = fano_read_number(reader, &place, FANO_POSITIVE);
    if (period < FANO_MIN_PERIOD || period > FANO_MAX_PERIOD)
        fano_refuse(reader, &place, "must lie between the limits of %g and %g", FANO_MIN_PERIOD,
                    FANO_MAX_PERIOD);
    else
        reader->period = period;
}

void fano_read_geometry(fano_reader *reader, fano_catalog *catalog, fano_structure *structure)
{
    fano_place geometry = fano_member(&reader->root, "geometry");
    structure->period = reader->period;
    if (!json_is_object(geometry.json))
        return;
    const json_t *sweep = json_object_get(reader->root.json, "sweep");
    const char *swept = json_string_value(json_object_get(sweep, "pointer"));
    context c = {reader, catalog, "vacuum", swept && strstr(swept, "geometry/period")};
    size_t before = reader->fault_count;
    structure->above = read_material(&c, &geometry, "above", "vacuum");
    if (reader->fault_count == before && !reader->no_memory)
        c.above = json_string_value(fano_member(&geometry, "above").json);
    structure->below = read_material(&c, &geometry, "below", "vacuum");

    fano_place shape_list = fano_member(&geometry, "shapes");
    size_t shape_count = fano_read_list(reader, &shape_list, FANO_MAX_SHAPES);
    pile all = {.layers = fano_take(reader, FANO_MAX_LAYERS, sizeof *all.layers),
                .pointers = fano_take(reader, FANO_MAX_LAYERS, sizeof *all.pointers)};
    fano_shape *shapes = fano_take(reader, shape_count, sizeof *shapes);
    if (!all.layers || !all.pointers || !shapes)
        return;
    read_layers(&c, &geometry, &all);
    for (size_t i = 0; i < all.count; i++)
        reader->work += pow((double)all.layers[i].slit_count, 2) / 4;
    reader->layer_pointers = all.pointers;
    for (size_t i = 0; i < shape_count; i++) {
        fano_place item = fano_item(&shape_list, i);
        if (!read_shape(&c, &item, &shapes[i]))
            fano_mute(reader, &item);
    }
    structure->layers = all.layers;
    structure->layer_count = all.count;
    structure->shapes = shapes;
    structure->shape_count = shape_count;
    read_sheets(&c, &geometry, structure);
}
