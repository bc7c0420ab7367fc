/* All tests are on chords, as the triangulation's are. */
#include "mesh/room.h"

#include "base/memory.h"
#include "mesh/subdivision.h"
#include "mesh/thresholds.h"

static fano_bbox box_of(fano_vec2 a, fano_vec2 b)
{
    bool left = creal(a) < creal(b), below = cimag(a) < cimag(b);
    return (fano_bbox){{creal(left ? a : b), cimag(below ? a : b)},
                       {creal(left ? b : a), cimag(below ? b : a)}};
}

static bool is_gathered(const fano_room *room, const int vertex[2])
{
    for (size_t i = 0; i < room->side_count; i++) {
        const int *known = room->sides[i].segment.vertex;
        if ((known[0] == vertex[0] && known[1] == vertex[1]) ||
            (known[0] == vertex[1] && known[1] == vertex[0]))
            return true;
    }
    return false;
}

static bool gather_vertex(fano_room *room, int vertex)
{
    for (size_t i = 0; i < room->vertex_count; i++)
        if (room->vertices[i] == vertex)
            return true;
    if (!FANO_APPEND(room->vertices, room->vertex_count))
        return false;
    room->vertices[room->vertex_count - 1] = vertex;
    return true;
}

fano_status fano_room_survey(fano_room *room, fano_bbox box)
{
    const fano_mesher *m = room->m;
    fano_status status = fano_subdivision_list_segments(room->m);
    fano_room_free(room);
    /* The steps are listed last, and are to be found before a kept side that lies on one. */
    for (size_t i = m->segment_count; status == FANO_OK && i-- > 0;) {
        const fano_segment *segment = &m->segments[i];
        fano_vec2 a = m->points[segment->vertex[0]], b = m->points[segment->vertex[1]];
        fano_bbox own = box_of(a, b);
        if (!fano_bboxes_meet(&own, &box) || is_gathered(room, segment->vertex))
            continue;
        if (!FANO_APPEND(room->sides, room->side_count) ||
            !gather_vertex(room, segment->vertex[0]) || !gather_vertex(room, segment->vertex[1]))
            return FANO_NO_MEMORY;
        fano_path path = fano_segment_path(m, segment, false);

        room->sides[room->side_count - 1] = (fano_curved_side){
            *segment, {a, b}, {fano_path_velocity(&path, 0), fano_path_velocity(&path, 1)}, false};
        if (segment->stretch != 0)
            fano_curved_side_bend(&room->sides[room->side_count - 1], segment->sweep,
                                  segment->stretch);
    }
    return status;
}

void fano_room_free(fano_room *room)
{
    free(room->sides);
    free(room->vertices);
    room->sides = NULL;
    room->vertices = NULL;
    room->side_count = room->vertex_count = 0;
}

int fano_room_nearest(const fano_room *room, fano_vec2 point, double reach)
{
    int nearest = -1;
    for (size_t i = 0; i < room->vertex_count; i++) {
        double distance = fano_length(room->m->points[room->vertices[i]] - point);
        if (distance < reach * (1 - TIE)) {
            reach = distance;
            nearest = room->vertices[i];
        }
    }
    return nearest;
}

static bool straddles(fano_vec2 a, fano_vec2 b, fano_vec2 one, fano_vec2 other)
{
    return fano_cross(b - a, one - a) * fano_cross(b - a, other - a) < 0;
}

bool fano_room_is_clear(const fano_room *room, fano_vec2 a, fano_vec2 b)
{
    for (size_t i = 0; i < room->side_count; i++) {
        const fano_vec2 *end = room->sides[i].end;
        if (straddles(a, b, end[0], end[1]) && end[0] != a && end[0] != b && end[1] != a &&
            end[1] != b && straddles(end[0], end[1], a, b))
            return false;
    }
    return true;
}

/* Whether a point sees the line from a to b under more than STEP_VIEW. */
static bool encroaches(fano_vec2 point, fano_vec2 a, fano_vec2 b)
{
    double inner = fano_inner(a - point, b - point);
    return inner < 0 && fabs(fano_cross(a - point, b - point)) < tan(STEP_VIEW) * inner;
}

static bool holds(fano_vec2 a, fano_vec2 b, fano_vec2 c, fano_vec2 point)
{
    return fano_cross(b - a, point - a) >= 0 && fano_cross(c - b, point - b) >= 0 &&
           fano_cross(a - c, point - c) >= 0;
}

bool fano_room_takes_point(const fano_room *room, fano_vec2 point)
{
    const fano_mesher *m = room->m;
    for (size_t i = 0; i < room->side_count; i++)
        if (encroaches(point, room->sides[i].end[0], room->sides[i].end[1]))
            return false;
    for (size_t i = 0; i < m->kept_count; i++) {
        const int *vertex = m->kept[i].vertex;
        if (holds(m->points[vertex[0]], m->points[vertex[1]], m->points[vertex[2]], point))
            return false;
    }
    return true;
}

fano_curved_side fano_room_side(const fano_room *room, const fano_site *a, const fano_site *b)
{
    for (size_t i = 0; a->vertex >= 0 && b->vertex >= 0 && i < room->side_count; i++) {
        const fano_curved_side *side = &room->sides[i];
        if (side->segment.vertex[0] == a->vertex && side->segment.vertex[1] == b->vertex)
            return *side;
        if (side->segment.vertex[0] == b->vertex && side->segment.vertex[1] == a->vertex)
            return (fano_curved_side){
                side->segment, {a->at, b->at}, {-side->velocity[1], -side->velocity[0]}, false};
    }
    fano_curved_side side = {.segment = {.vertex = {a->vertex, b->vertex}, .edge = -1},
                             .end = {a->at, b->at},
                             .is_new = true};
    fano_curved_side_bend(&side, a->tangent == b->tangent ? 0 : fano_turn(a->tangent, b->tangent),
                          b->log_scale - a->log_scale);
    return side;
}

void fano_curved_side_bend(fano_curved_side *side, double sweep, double stretch)
{
    sweep = fabs(sweep) < LEAST_SWEEP ? 0 : sweep;
    fano_vec2 turn = sweep == 0 ? 1 : sweep / 2 * (1 / tan(sweep / 2) + I);
    side->segment.sweep = sweep;
    side->segment.stretch = stretch = fabs(stretch) < LEAST_SWEEP ? 0 : stretch;
    side->velocity[0] =
        (side->end[1] - side->end[0]) * (conj(turn) - stretch / 2 + I * stretch * sweep / 6);
    side->velocity[1] =
        (side->end[1] - side->end[0]) * (turn + stretch / 2 + I * stretch * sweep / 6);
}

/* Whether bending closes most of an acute angle between a new side and a segment. The triangle in
 * that angle would be close to folding. */
static bool pinches(const fano_room *room, const fano_curved_side *own)
{
    for (size_t i = 0; i < 4 * room->side_count; i++) {
        const fano_curved_side *other = &room->sides[i / 4];
        size_t a = i % 2, b = i / 2 % 2;
        if (own->end[a] != other->end[b])
            continue;
        fano_vec2 chords =
            conj(own->end[1 - a] - own->end[a]) * (other->end[1 - b] - other->end[b]);
        double tangents = fano_cross(own->velocity[a], other->velocity[b]) * (a == b ? 1 : -1);
        if (creal(chords) > 0 && tangents / cimag(chords) < LEAST_JACOBIAN_RATIO)
            return true;
    }
    return false;
}

bool fano_room_takes_triangle(const fano_room *room, const fano_curved_side sides[3])
{
    fano_vec2 a = sides[0].end[0], b = sides[1].end[0], c = sides[2].end[0];
    for (int e = 0; e < 3; e++)
        if (sides[e].is_new && !fano_room_is_clear(room, sides[e].end[0], sides[e].end[1]))
            return false;
    fano_vec2 middle = (a + b + c) / 3;
    double reach =
        (1 + 2 * STEP_REACH) *
        fmax(fano_length(a - middle), fmax(fano_length(b - middle), fano_length(c - middle)));
    for (size_t i = 0; i < room->vertex_count; i++) {
        fano_vec2 point = room->m->points[room->vertices[i]];
        if (fano_inner(point - middle, point - middle) > reach * reach || point == a ||
            point == b || point == c)
            continue;
        if (holds(a, b, c, point))
            return false;
        for (int e = 0; e < 3; e++) {
            const fano_vec2 *end = sides[e].end;
            if (sides[e].is_new && encroaches(point, end[0], end[1]) &&
                fano_room_is_clear(room, point, (end[0] + end[1]) / 2))
                return false;
        }
    }
    for (int e = 0; e < 3; e++)
        if (sides[e].is_new && sides[e].segment.sweep != 0 && pinches(room, &sides[e]))
            return false;
    return true;
}
