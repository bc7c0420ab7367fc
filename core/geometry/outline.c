#include "geometry/outline.h"

#include "base/memory.h"
#include "geometry/thresholds.h"
#include "model/bounds.h"
#include "model/profile.h"
#include "model/sheets.h"
#include "model/wall_ends.h"

/* How far beyond the cell things are drawn. */
static const double overhang = 0.0137;

/* The outline being drawn. Once `status` is a failure, nothing more is added. */
typedef struct pen {
    const fano_structure *structure;
    double x0;
    fano_drawing *drawing;
    fano_path *paths;
    size_t count;
    fano_status status;
} pen;

static int drawn_material(const fano_structure *structure, size_t material)
{
    if (structure->materials[material].perfect_conductor)
        for (size_t i = 0; i < material; i++)
            if (structure->materials[i].perfect_conductor)
                return (int)i;
    return (int)material;
}

static void add_path(pen *p, fano_path **paths, size_t *count, fano_path path)
{
    if (p->status != FANO_OK)
        return;
    if (!isfinite(fano_length(path.a) + fano_length(path.b)))
        p->status = FANO_INVALID;
    else if (*count >= MAX_PATHS)
        p->status = FANO_LIMIT;
    else if (!FANO_APPEND(*paths, *count))
        p->status = FANO_NO_MEMORY;
    else
        (*paths)[*count - 1] = path;
}

static void draw(pen *p, fano_path path)
{
    if (path.is_arc || path.a != path.b)
        add_path(p, &p->paths, &p->count, path);
}

static void add_copy(pen *p, size_t material, fano_bbox box, double shift)
{
    fano_drawing *drawing = p->drawing;
    fano_loop *outline = FANO_APPEND(drawing->outlines, drawing->outline_count);
    if (!outline) {
        p->status = FANO_NO_MEMORY;
        return;
    }
    box.low[0] += shift;
    box.high[0] += shift;
    *outline =
        (fano_loop){drawing->path_count, p->count, box, drawn_material(p->structure, material),
                    p->structure->materials[material].sheet};
    for (size_t i = 0; i < p->count; i++) {
        fano_path path = p->paths[i];
        path.a += shift;
        path.b += shift;
        path.center += shift;
        add_path(p, &drawing->paths, &drawing->path_count, path);
    }
}

/* Move what the pen has drawn into the drawing: once as it is, or once for each period. */
static void close_outline(pen *p, size_t material, bool periodic)
{
    if (p->status == FANO_OK && p->count > 0) {
        fano_bbox box = fano_path_box(&p->paths[0]);
        for (size_t i = 1; i < p->count; i++)
            box = fano_bbox_union(box, fano_path_box(&p->paths[i]));
        double first = ceil(p->x0 - overhang - box.high[0]);
        double copies = floor(p->x0 + 1 + overhang - box.low[0]) - first + 1;
        if (!periodic)
            add_copy(p, material, box, 0);
        else if (!(copies * (double)p->count <= MAX_PATHS))
            p->status = FANO_LIMIT;
        else
            for (int i = 0; i < (int)copies && p->status == FANO_OK; i++)
                add_copy(p, material, box, first + i - p->x0);
    }
    free(p->paths);
    p->paths = NULL;
    p->count = 0;
}

static void draw_band(pen *p, size_t material, double bottom, double top)
{
    const fano_vec2 corners[4] = {fano_xy(-overhang, bottom), fano_xy(1 + overhang, bottom),
                                  fano_xy(1 + overhang, top), fano_xy(-overhang, top)};
    for (int i = 0; i < 4; i++)
        draw(p, fano_path_line(corners[i], corners[(i + 1) % 4]));
    close_outline(p, material, false);
}

/* The arc that rounds a corner between two directions of travel; the point itself if none does. */
static fano_path fillet(fano_vec2 corner, fano_vec2 in, fano_vec2 out, double radius)
{
    double turn = fano_turn(in, out);
    if (!(radius > 0) || fabs(turn) < STRAIGHT_TURN)
        return fano_path_line(corner, corner);
    in /= fano_length(in);
    out /= fano_length(out);
    double reach = radius * tan(fabs(turn) / 2);
    fano_vec2 inward = (turn > 0 ? I : -I) * in;
    fano_path arc = fano_path_arc(corner - reach * in + radius * inward, radius, I * radius,
                                  carg(-inward), turn);
    arc.a = corner - reach * in;
    arc.b = corner + reach * out;
    return arc;
}

/* The parameter at which an arc that only rises, or only falls, passes a height. */
static double passing(const fano_path *arc, double y)
{
    double low = 0, high = 1;
    bool rises = cimag(arc->b) > cimag(arc->a);
    for (int i = 0; i < 56; i++) {
        double middle = (low + high) / 2;
        *((cimag(fano_path_at(arc, middle)) < y) == rises ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

/* The arc from a wall to where the outline leaves it, at the corner `at`. Of an arc that it shares
 * with another wall, a wall draws only its own part. */
static fano_path wall_arc(const fano_structure *structure, fano_wall_end end, fano_vec2 at)
{
    fano_wall_corner corner = fano_wall_corner_at(structure, end);
    fano_path arc = fillet(at, corner.along, corner.onward,
                           fano_wall_radius(structure, end) / structure->period);
    if (arc.is_arc && corner.turn == FANO_TO_OWN_WALL) {
        arc = fano_path_part(&arc, 0, 0.5);
        arc.b = fano_xy(creal(at), cimag(arc.b));
    } else if (arc.is_arc && corner.turn == FANO_TO_NEXT_WALL) {
        arc = fano_path_part(&arc, 0, passing(&arc, cimag(at)));
        arc.b = fano_xy(creal(arc.b), cimag(at));
    }
    return arc;
}

static void draw_slit(pen *p, size_t layer, size_t index, double bottom, double top)
{
    static const int side[4] = {1, 1, -1, -1}, face[4] = {-1, 1, 1, -1}; /* anticlockwise */
    const fano_slit *slit = &p->structure->layers[layer].slits[index];
    double period = p->structure->period;
    fano_path corners[4];
    for (int i = 0; i < 4; i++) {
        double half = (face[i] > 0 ? slit->top_width : slit->bottom_width) / period / 2;
        fano_vec2 at = fano_xy(slit->center / period + side[i] * half, face[i] > 0 ? top : bottom);
        fano_path arc = wall_arc(p->structure, (fano_wall_end){layer, index, side[i], face[i]}, at);
        corners[i] = side[i] == face[i] ? arc : fano_path_part(&arc, 1, 0);
    }
    for (int i = 0; i < 4; i++) {
        draw(p, corners[i]);
        draw(p, fano_path_line(corners[i].b, corners[(i + 1) % 4].a));
    }
    close_outline(p, slit->material, true);
}

/* The polygon's vertices, anticlockwise and without repeats. */
static size_t polygon_points(const fano_shape *shape, double period, fano_vec2 *points)
{
    size_t count = 0;
    for (size_t i = 0; i < shape->vertex_count; i++) {
        points[count] = fano_xy(shape->vertices[i][0] / period, shape->vertices[i][1] / period);
        if (count == 0 || fano_length(points[count] - points[count - 1]) > FANO_SAME_POINT)
            count++;
    }
    if (count > 1 && fano_length(points[count - 1] - points[0]) <= FANO_SAME_POINT)
        count--;
    double area = 0;
    for (size_t i = 2; i < count; i++)
        area += fano_cross(points[i - 1] - points[0], points[i] - points[0]);
    for (size_t i = 0; area < 0 && i < count / 2; i++) {
        fano_vec2 swapped = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = swapped;
    }
    return count;
}

static fano_path polygon_corner(const fano_vec2 *points, size_t count, size_t i, double radius)
{
    fano_vec2 here = points[i % count];
    return fillet(here, here - points[(i + count - 1) % count], points[(i + 1) % count] - here,
                  radius);
}

static void draw_polygon(pen *p, const fano_shape *shape)
{
    fano_vec2 *points;
    if (!FANO_NEW(points, shape->vertex_count)) {
        p->status = FANO_NO_MEMORY;
        return;
    }
    size_t count = polygon_points(shape, p->structure->period, points);
    double radius = shape->corner_radius / p->structure->period;
    for (size_t i = 0; count >= 3 && i < count; i++) {
        fano_path corner = polygon_corner(points, count, i, radius);
        draw(p, corner);
        draw(p, fano_path_line(corner.b, polygon_corner(points, count, i + 1, radius).a));
    }
    free(points);
    close_outline(p, shape->material, true);
}

static void draw_ellipse(pen *p, const fano_shape *shape)
{
    double period = p->structure->period;
    double major = fmax(shape->semi_axes[0], shape->semi_axes[1]) / period;
    double minor = fmin(shape->semi_axes[0], shape->semi_axes[1]) / period;
    double angle = shape->angle + (shape->semi_axes[1] > shape->semi_axes[0] ? M_PI / 2 : 0);
    fano_vec2 direction = major == minor ? 1 : cexp(I * angle);
    fano_path arc = fano_path_arc(fano_xy(shape->center[0] / period, shape->center[1] / period),
                                  major * direction, I * (minor * direction), 0, 2 * M_PI);
    arc.b = arc.a;
    if (minor > 0)
        draw(p, arc);
    close_outline(p, shape->material, true);
}

/* A profile's curve from left to right across the cell, in the drawing's own x. */
typedef struct trace {
    fano_path *paths;
    size_t count;
} trace;

static void trace_spline(pen *p, const fano_shape *shape, trace *curve)
{
    double period = p->structure->period, unit = period / (2 * M_PI);
    fano_profile profile;
    fano_profile_start(&profile, shape, period);
    double shift = -ceil(shape->vertices[0][0] / period - p->x0 + overhang) - p->x0;
    for (size_t i = 0; i < 3 * shape->vertex_count; i++) {
        size_t turns = i / shape->vertex_count;
        fano_spline_piece piece = fano_profile_piece(&profile, i % shape->vertex_count);
        const double *c = piece.c;
        const double terms[3] = {c[1] / (2 * M_PI), c[2] * unit / (2 * M_PI),
                                 c[3] * unit * unit / (2 * M_PI)};
        fano_vec2 start = fano_xy(piece.from / period + shift + (double)turns, c[0] / period);
        fano_path arc = fano_path_profile(FANO_ON_CUBIC, start, terms, 0, piece.width / unit);
        if (creal(arc.b) > -overhang && creal(arc.a) < 1 + overhang)
            add_path(p, &curve->paths, &curve->count, arc);
    }
}

static void trace_cosine(pen *p, const fano_shape *shape, trace *curve)
{
    double period = p->structure->period;
    double crest = remainder(shape->center[0] / period - p->x0 + (shape->amplitude < 0) * 0.5, 1);
    const double terms[3] = {fabs(shape->amplitude) / period, 0, 0};
    add_path(p, &curve->paths, &curve->count,
             fano_path_profile(FANO_ON_COSINE, fano_xy(crest, shape->center[1] / period), terms,
                               2 * M_PI * (-overhang - crest), 2 * M_PI * (1 + 2 * overhang)));
}

/* Close the outline whose floor has been drawn, over paths that run from left to right. */
static void draw_roof(pen *p, size_t material, const fano_path *paths, size_t count)
{
    if (p->status != FANO_OK || !p->paths || count == 0)
        return;
    fano_vec2 left = p->paths[0].a;
    draw(p, fano_path_line(p->paths[p->count - 1].b, paths[count - 1].b));
    for (size_t i = count; i-- > 0;)
        draw(p, fano_path_part(&paths[i], 1, 0));
    draw(p, fano_path_line(paths[0].a, left));
    close_outline(p, material, false);
}

static void draw_coat(pen *p, const fano_shape *shape, const trace *curve)
{
    fano_vec2 drop = fano_xy(0, shape->thickness / p->structure->period);
    for (size_t i = 0; i < curve->count; i++) {
        fano_path lower = curve->paths[i];
        lower.a -= drop;
        lower.b -= drop;
        lower.center -= drop;
        draw(p, lower);
    }
    draw_roof(p, shape->material, curve->paths, curve->count);
}

/* Draw a stretch of the curve that lies above y = 0, unless it is too low to count, and empty it.
 */
static void draw_hill(pen *p, size_t material, trace *hill)
{
    double top = 0;
    for (size_t i = 0; i < hill->count; i++)
        top = fmax(top, fano_path_box(&hill->paths[i]).high[1]);
    if (hill->paths && top >= FANO_MIN_FEATURE * (1 - FANO_SAME_POINT)) {
        draw(p, fano_path_line(creal(hill->paths[0].a), creal(hill->paths[hill->count - 1].b)));
        draw_roof(p, material, hill->paths, hill->count);
    }
    free(hill->paths);
    *hill = (trace){0};
}

static int compare_x(const void *left, const void *right)
{
    double a = creal(*(const fano_vec2 *)left), b = creal(*(const fano_vec2 *)right);
    return (a > b) - (a < b);
}

/* The parameters of an arc's ends and of its meetings with y = 0, ascending. */
static int cut_at_ground(const fano_path *arc, double cuts[FANO_MAX_HITS + 2])
{
    fano_path ground = fano_path_line(creal(arc->a), creal(arc->b));
    fano_vec2 points[FANO_MAX_HITS];
    int found = fano_path_crossings(&ground, arc, FANO_SAME_POINT, points), count = 1;
    qsort(points, (size_t)found, sizeof *points, compare_x);
    cuts[0] = 0;
    for (int i = 0; i < found; i++)
        if (fmin(creal(points[i] - arc->a), creal(arc->b - points[i])) > FANO_SAME_POINT)
            cuts[count++] = creal(points[i] - arc->a) / creal(arc->b - arc->a);
    cuts[count] = 1;
    return count + 1;
}

/* A curve that grazes y = 0 is not cut there. */
static void draw_hills(pen *p, const fano_shape *shape, const trace *curve)
{
    trace hill = {0};
    for (const fano_path *arc = curve->paths; arc < curve->paths + curve->count; arc++) {
        double cuts[FANO_MAX_HITS + 2], from = 0;
        int count = cut_at_ground(arc, cuts);
        for (int i = 1; i <= count; i++) {
            if (i < count) {
                fano_path part = fano_path_part(arc, cuts[i - 1], cuts[i]);
                if (fano_path_box(&part).low[1] >= -GRAZING_DEPTH)
                    continue;
            }
            if (cuts[i - 1] > from)
                add_path(p, &hill.paths, &hill.count, fano_path_part(arc, from, cuts[i - 1]));
            if (i < count) {
                draw_hill(p, shape->material, &hill);
                from = cuts[i];
            }
        }
    }
    draw_hill(p, shape->material, &hill);
}

static void draw_profile(pen *p, const fano_shape *shape)
{
    double period = p->structure->period, range[2];
    fano_profile_range(shape, period, range);
    if (range[1] - range[0] <= 2 * FANO_SAME_POINT * period) {
        double top = (range[0] + range[1]) / 2 / period;
        if (shape->thickness > 0 || top > FANO_SAME_POINT)
            draw_band(p, shape->material,
                      shape->thickness > 0 ? top - shape->thickness / period : 0, top);
        return;
    }
    trace curve = {0};
    if (shape->vertex_count > 0)
        trace_spline(p, shape, &curve);
    else
        trace_cosine(p, shape, &curve);
    if (p->status == FANO_OK && shape->thickness > 0)
        draw_coat(p, shape, &curve);
    else if (p->status == FANO_OK)
        draw_hills(p, shape, &curve);
    free(curve.paths);
}

static void draw_sheet(pen *p, const fano_sheet *sheet)
{
    const fano_structure *s = p->structure;
    bool whole = fano_sheet_is_whole(s, sheet);
    double half = whole ? 0.5 + overhang : sheet->width / s->period / 2;
    fano_vec2 middle = fano_xy(whole ? 0.5 : sheet->center / s->period, sheet->y / s->period);
    draw(p, fano_path_line(middle - half, middle + half));
    draw(p, fano_path_line(middle + half, middle - half));
    close_outline(p, sheet->material, !whole);
}

fano_status fano_drawing_make(const fano_structure *structure, double x0, double floor,
                              fano_drawing *drawing)
{
    *drawing = (fano_drawing){.background = drawn_material(structure, structure->above)};
    drawing->conductor = -1;
    for (size_t m = structure->material_count; m-- > 0;)
        drawing->conductor =
            structure->materials[m].perfect_conductor ? (int)m : drawing->conductor;
    pen p = {.structure = structure, .x0 = x0, .drawing = drawing};
    draw_band(&p, structure->below, fmin(floor, 0) - 1, 0);
    double height = 0;
    for (size_t i = structure->layer_count; i-- > 0;) {
        const fano_layer *layer = &structure->layers[i];
        double bottom = height / structure->period;
        height += layer->thickness;
        draw_band(&p, layer->material, bottom, height / structure->period);
        for (size_t j = 0; j < layer->slit_count; j++)
            draw_slit(&p, i, j, bottom, height / structure->period);
    }
    for (size_t i = 0; i < structure->shape_count; i++) {
        if (structure->shapes[i].type == FANO_ELLIPSE)
            draw_ellipse(&p, &structure->shapes[i]);
        else if (structure->shapes[i].type == FANO_PROFILE)
            draw_profile(&p, &structure->shapes[i]);
        else
            draw_polygon(&p, &structure->shapes[i]);
    }
    for (size_t i = 0; i < structure->sheet_count; i++)
        if (!fano_sheet_is_void(&structure->materials[structure->sheets[i].material]))
            draw_sheet(&p, &structure->sheets[i]);
    return p.status;
}

void fano_drawing_free(fano_drawing *drawing)
{
    free(drawing->paths);
    free(drawing->outlines);
    *drawing = (fano_drawing){0};
}

/* The sign of the angle through which an arc is seen to run from a point, or 0 if its chord's will
 * do. Inside an ellipse that is the way it sweeps, and so it is straight above a profile. */
static double sense_from(const fano_path *path, fano_vec2 point)
{
    if (!fano_path_is_profile(path))
        return path->is_arc && fano_length(fano_path_to_circle(path, point)) < 1 ? path->sweep : 0;
    double s = creal(point - path->a) / creal(path->b - path->a);
    return s > 0 && s < 1 ? path->sweep * cimag(point - fano_path_at(path, s)) : 0;
}

/* By the winding number. */
bool fano_loop_holds(const fano_drawing *drawing, const fano_loop *outline, fano_vec2 point)
{
    double winding = 0;
    for (size_t i = 0; i < outline->count; i++) {
        const fano_path *path = &drawing->paths[outline->first + i];
        double turn = fano_turn(path->a - point, path->b - point);
        double sense = sense_from(path, point);
        if (sense != 0 &&
            (turn * sense < 0 || (!fano_path_is_profile(path) && fabs(path->sweep) > 6)))
            turn += copysign(2 * M_PI, sense);
        winding += turn;
    }
    return winding > M_PI;
}
