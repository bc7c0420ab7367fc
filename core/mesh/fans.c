/* Corners and their fans. Each triangle of a fan is later cut into many layers, so a fan has as few
 * as it can, with spokes of one length, half the way to the nearest other feature. Where a metal
 * meets a dielectric, the triangles on the two sides of each interface mirror each other, which the
 * sign-changing problem needs to be free of spurious modes. At a junction, they do so only for the
 * interfaces that are mirrored along their length (flanks.c). */
#include "mesh/fans.h"

#include "base/check.h"
#include "mesh/flanks.h"
#include "mesh/quality.h"
#include "mesh/sizing.h"
#include "mesh/subdivision.h"
#include "mesh/thresholds.h"
#include "model/tensor.h"

/* A spoke, and the wedge anticlockwise of it. */
typedef struct spoke {
    int node;
    int edge; /* -1 if it lies within one material */
    int end;  /* of the edge */
    double s;
    fano_vec2 tip;
    double direction; /* of its tangent at the center */
    double angle;
    int material;
    int vertex;  /* of its tip, or 0 until that is made */
    bool pinned; /* its fan has a thin wedge, so its tip may not move */
    bool joined; /* its tip is that of another fan too */
} spoke;

typedef struct spokes {
    spoke *items;
    size_t count;
} spokes;

static bool same_medium(const fano_mesher *m, int one, int other)
{
    const fano_material *a = &m->structure->materials[one], *b = &m->structure->materials[other];
    if (a->perfect_conductor || b->perfect_conductor)
        return a->perfect_conductor == b->perfect_conductor;
    if (a->tensor || b->tensor)
        return one == other || fano_blocks_are_alike(a, b, false, 1, 0);
    if (a->eps_inf != b->eps_inf || a->oscillator_count != b->oscillator_count)
        return false;
    for (size_t i = 0; i < a->oscillator_count; i++) {
        const fano_oscillator *p = &a->oscillators[i], *q = &b->oscillators[i];
        if (p->strength != q->strength || p->frequency2 != q->frequency2 ||
            p->damping != q->damping || p->skew != q->skew)
            return false;
    }
    return true;
}

static bool may_be_metal(const fano_mesher *m, int index)
{
    const fano_material *material = &m->structure->materials[index];
    return material->oscillator_count > 0 || creal(fano_wave_eps(material, I)) < 0 ||
           (material->tensor && fano_is_hyperbolic(material->tensor, I));
}

/* The spoke's whole edge, leaving the center. */
static fano_path outward(const fano_mesher *m, const spoke *own)
{
    return fano_path_part(&m->graph.edges[own->edge].path, own->end, 1 - own->end);
}

static fano_path spoke_path(const fano_mesher *m, const spoke *own)
{
    if (own->edge < 0)
        return fano_path_line(m->graph.nodes[own->node], own->tip);
    return fano_path_part(&m->graph.edges[own->edge].path, own->end, own->s);
}

/* The distance to the nearest other feature, or `most`. The frame may be approached further. */
static double room_around(const fano_mesher *m, int node, double most)
{
    fano_vec2 at = m->graph.nodes[node];
    fano_bbox_search search;
    fano_bbox_search_start(&search, &m->edge_tree, fano_bbox_around(at, most));
    for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
        const fano_graph_edge *edge = &m->graph.edges[i];
        double tried[FANO_MAX_HITS + 2] = {0, 1};
        int count = 2 + fano_path_feet(&edge->path, at, tried + 2);
        bool touches = edge->node[0] == node || edge->node[1] == node;
        if (edge->node[0] == node && edge->node[1] == node) /* a loop has no other end */
            most = fmin(most, fano_length(fano_path_at(&edge->path, 0.5) - at));
        for (int j = 0; j < count; j++) {
            fano_vec2 point = fano_path_at(&edge->path, tried[j]);
            double distance = fano_length(point - at);
            if (j < 2 ? edge->node[j] != node : !touches || distance > m->graph.tolerance)
                most = fmin(most, distance * (edge->role == FANO_INTERFACE ? 1 : 1.2));
        }
        search.box = fano_bbox_around(at, most);
    }
    return most;
}

/* Put the tip where the edge first lies `radius` from the center. */
static void place_tip(const fano_mesher *m, spoke *own, double radius)
{
    fano_path path = outward(m, own);
    double s = radius / fano_length(path.b - path.a);
    if (path.is_arc) {
        double low = 0, step = fmin(radius / fano_path_top_speed(&path), 1);
        while (low + step < 1 && fano_length(fano_path_at(&path, low + step) - path.a) < radius) {
            low += step;
            step = fmin(1.5 * step, 0.3 / fabs(path.sweep));
        }
        for (int i = 0; i < 48; i++) {
            step /= 2;
            if (low + step < 1 && fano_length(fano_path_at(&path, low + step) - path.a) < radius)
                low += step;
        }
        s = low;
    }
    own->s = own->end ? 1 - s : s;
    own->tip = fano_path_at(&m->graph.edges[own->edge].path, own->s);
}

static int compare_directions(const void *left, const void *right)
{
    const spoke *a = left, *b = right;
    return (a->direction > b->direction) - (a->direction < b->direction);
}

/* Sort a node's edges anticlockwise by their tips, which tells tangent ones apart, and measure the
 * angles between their tangents. */
static void arrange(const fano_mesher *m, spoke *arms, size_t count, double radius)
{
    fano_vec2 center = m->graph.nodes[arms[0].node];
    const fano_vec2 zero = cexp(0.1 * I); /* seldom the direction of an edge */
    for (size_t i = 0; i < count; i++) {
        place_tip(m, &arms[i], radius);
        arms[i].direction = carg(zero) + fano_turn(zero, arms[i].tip - center);
    }
    qsort(arms, count, sizeof *arms, compare_directions);
    for (size_t i = 0; i < count; i++) {
        fano_path path = outward(m, &arms[i]);
        arms[i].direction += fano_turn(arms[i].tip - center, fano_path_velocity(&path, 0));
        if (i > 0)
            arms[i].direction = fmax(arms[i].direction, arms[i - 1].direction);
        arms[i].direction = fmin(arms[i].direction, arms[0].direction + 2 * M_PI);
    }
    for (size_t i = 0; i < count; i++)
        arms[i].angle = (i + 1 < count ? arms[i + 1].direction : arms[0].direction + 2 * M_PI) -
                        arms[i].direction;
}

static bool starts_sector(const fano_mesher *m, const spoke *arms, size_t count, size_t i)
{
    return m->graph.edges[arms[i].edge].sheet ||
           !same_medium(m, arms[i].material, arms[(i + count - 1) % count].material);
}

/* Gather the wedges into sectors of one medium each. None are left where the interface is smooth.
 */
static fano_status find_sectors(const fano_mesher *m, const spoke *arms, size_t count,
                                fano_fan *fan)
{
    fano_mesh_corner *corner = &fan->corner;
    double curvature = 0, scale = 0;
    size_t first = 0;
    while (first < count && !starts_sector(m, arms, count, first))
        first++;
    for (size_t i = 0; first < count && i < count; i++) {
        const spoke *arm = &arms[(first + i) % count];
        int sheet = m->graph.edges[arm->edge].sheet;
        if (starts_sector(m, arms, count, (first + i) % count)) {
            if (corner->sector_count + (sheet > 0) >= FANO_MAX_SECTORS)
                return FANO_INVALID;
            if (sheet)
                corner->material[corner->sector_count++] = sheet - 1;
            corner->material[corner->sector_count++] = arm->material;
            fano_path path = outward(m, arm);
            curvature += fano_path_curvature(&path, 0);
            scale += fabs(fano_path_curvature(&path, 0));
        }
        corner->angle[corner->sector_count - 1] += arm->angle;
        corner->start = arms[first].direction;
    }
    if (corner->sector_count == 2 && fabs(corner->angle[0] - M_PI) < SMOOTH_KINK &&
        fabs(curvature) <= SMOOTH_CURVATURE * fmax(scale, 1))
        corner->sector_count = 0;
    return FANO_OK;
}

static int parts_of(double angle, double most)
{
    return (int)fmax(1, ceil(angle / most));
}

/* The angle of the two triangles that flank wedge i to mirror its neighbour's, or 0 for none. */
static double flank_angle(const fano_mesher *m, const spoke *arms, size_t count, size_t i,
                          double most)
{
    if (count != 2 || arms[i].angle <= M_PI || m->request->unmirrored)
        return 0;
    const spoke *other = &arms[1 - i];
    if (!fano_is_meshed(m, other->material) || other->angle < THIN_WEDGE ||
        !(may_be_metal(m, other->material) || may_be_metal(m, arms[i].material)))
        return 0;
    double flank = other->angle / parts_of(other->angle, most);
    return arms[i].angle - 2 * flank > LEAST_REMAINDER ? flank : 0;
}

static bool add_spoke(spokes *list, spoke item)
{
    if (!FANO_APPEND(list->items, list->count))
        return false;
    list->items[list->count - 1] = item;
    return true;
}

static bool is_mirrored(const fano_mesher *m, const spoke *own)
{
    return own->edge >= 0 && m->subdivisions[own->edge].mirrored;
}

static fano_fan_wedge wedge_of(const fano_mesher *m, const spoke *arms, size_t count, size_t i)
{
    return (fano_fan_wedge){arms[i].angle,
                            is_mirrored(m, &arms[i]) + is_mirrored(m, &arms[(i + 1) % count])};
}

/* The angle of the triangles that flank the node's mirrored interfaces, or 0 for none. */
static double mirrored_flank(const fano_mesher *m, const spoke *arms, size_t count, double most)
{
    fano_fan_wedge wedges[FANO_MAX_SECTORS];
    if (count > FANO_MAX_SECTORS)
        return 0;
    for (size_t i = 0; i < count; i++)
        wedges[i] = wedge_of(m, arms, count, i);
    return fano_flank_angle(wedges, count, most);
}

/* The angles of the flanks at the start and the end of wedge i, or 0 where it has none. */
static void find_flanks(const fano_mesher *m, const spoke *arms, size_t count, size_t i,
                        double most, double flanks[2])
{
    double flank = mirrored_flank(m, arms, count, most);
    fano_fan_wedge wedge = wedge_of(m, arms, count, i);
    if (flank == 0) {
        flanks[0] = flanks[1] = flank_angle(m, arms, count, i, most);
    } else if (fano_flank_remainder(&wedge, flank) > 0) {
        flanks[0] = is_mirrored(m, &arms[i]) ? flank : 0;
        flanks[1] = is_mirrored(m, &arms[(i + 1) % count]) ? flank : 0;
    } else { /* the wedge is one flank, or two */
        flanks[0] = round(wedge.angle / flank) > 1 ? wedge.angle / 2 : 0;
        flanks[1] = 0;
    }
}

/* Append the node's edges, and the spokes that divide the wedges between them. */
static bool divide_wedges(const fano_mesher *m, const spoke *arms, size_t count, double radius,
                          spokes *list)
{
    const fano_mesh_request *request = m->request;
    const fano_mesh_corner *corner = &m->fans[arms[0].node].corner;
    bool oscillates = request->has_black_hole_wave && corner->sector_count &&
                      request->has_black_hole_wave(request->user, corner);
    double most = oscillates ? FAN_ANGLE / 2 : FAN_ANGLE;
    for (size_t i = 0; i < count; i++) {
        double flanks[2];
        find_flanks(m, arms, count, i, most, flanks);
        double middle = arms[i].angle - (flanks[0] + flanks[1]);
        int outer = (flanks[0] > 0) + (flanks[1] > 0);
        int inner = parts_of(middle, outer > 0 ? 1.1 * most : most);
        int parts = fano_is_meshed(m, arms[i].material) ? inner + outer : 1;
        spoke next = arms[i];
        for (int j = 0; j < parts; j++) {
            double flank = j == 0 || j == parts - 1 ? flanks[j > 0] : 0;
            if (parts > 1)
                next.angle = flank > 0 ? flank : middle / inner;
            if (!add_spoke(list, next))
                return false;
            next.edge = -1;
            next.direction += next.angle;
            next.tip = m->graph.nodes[next.node] + radius * cexp(I * next.direction);
        }
    }
    return true;
}

/* The factor by which a fan must shrink: 1 if it is good. A spoke may be `slack` times as long as
 * the waves along it allow. */
static double fan_shrinkage(const fano_mesher *m, const spoke *ring, size_t count, double slack)
{
    double factor = 1;
    for (size_t i = 0; i < count; i++) {
        const spoke *own = &ring[i], *next = &ring[(i + 1) % count];
        fano_path back = spoke_path(m, next);
        const fano_path sides[3] = {spoke_path(m, own), fano_path_line(own->tip, next->tip),
                                    fano_path_part(&back, 1, 0)};
        double length = fano_length(sides[0].b - sides[0].a);
        if (own->edge >= 0) {
            factor = fmin(factor, SPOKE_BEND / fmax(fano_path_bend(&sides[0]), 1e-9));
            factor =
                fmin(factor, slack * fano_size_on_edge(m, own->edge, own->end, own->s) / length);
        }
        if (!fano_is_meshed(m, own->material))
            continue;
        factor = fmin(factor, fano_size_in_bulk(m, own->material) /
                                  fmax(length, fano_length(next->tip - own->tip)));
        if ((sides[0].is_arc || sides[2].is_arc) &&
            fano_jacobian_ratio(sides, own->angle < THIN_WEDGE) < FAN_JACOBIAN_RATIO)
            factor = fmin(factor, 0.8);
    }
    return factor;
}

static fano_status build_fan(fano_mesher *m, spoke *arms, size_t count, spokes *list)
{
    fano_fan *fan = &m->fans[arms[0].node];
    double room = room_around(m, arms[0].node, 1), radius = 0.4 * room;
    arrange(m, arms, count, radius);
    fano_status status = find_sectors(m, arms, count, fan);
    bool pinned = false;
    for (size_t i = 0; i < count; i++)
        pinned = pinned || arms[i].angle < THIN_WEDGE;
    if (status != FANO_OK || (fan->corner.sector_count == 0 && !pinned))
        return status;

    size_t first = list->count;
    radius = pinned || m->cautious ? radius : room / 2;
    for (int tries = 0; tries < FAN_TRIES; tries++) {
        list->count = first;
        for (size_t i = 0; i < count; i++) {
            place_tip(m, &arms[i], radius);
            arms[i].pinned = pinned || m->cautious;
        }
        if (!divide_wedges(m, arms, count, radius, list))
            return FANO_NO_MEMORY;
        /* The plasmon in a cusp shortens as fast as the fan shrinks, so it must give way. */
        double factor = fan_shrinkage(m, list->items + first, list->count - first, pow(1.1, tries));
        if (factor > FAN_FITS) {
            fan->radius = radius;
            return FANO_OK;
        }
        radius *= fmin(factor, 0.98);
    }
    return FANO_MESH;
}

static int compare_arms(const void *left, const void *right)
{
    const spoke *a = left, *b = right;
    return a->node != b->node ? a->node - b->node : 2 * (a->edge - b->edge) + a->end - b->end;
}

static fano_status build_all(fano_mesher *m, spokes *list)
{
    const fano_graph *graph = &m->graph;
    size_t count = 2 * graph->edge_count;
    spoke *arms;
    if (!FANO_NEW(arms, count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const fano_graph_edge *edge = &graph->edges[i / 2];
        arms[i] = (spoke){.node = edge->node[i % 2],
                          .edge = (int)(i / 2),
                          .end = (int)(i % 2),
                          .material = edge->material[i % 2]};
    }
    qsort(arms, count, sizeof *arms, compare_arms);
    fano_status status = FANO_OK;
    for (size_t first = 0, last = 0; status == FANO_OK && first < count; first = last) {
        size_t interfaces = 0;
        for (; last < count && arms[last].node == arms[first].node; last++)
            interfaces += graph->edges[arms[last].edge].role == FANO_INTERFACE;
        if (interfaces == last - first)
            status = interfaces > 1 || graph->edges[arms[first].edge].sheet
                         ? build_fan(m, arms + first, interfaces, list)
                         : FANO_MESH;
        else if (interfaces > 1) /* a corner on the frame */
            status = FANO_MESH;
    }
    free(arms);
    return status;
}

static fano_bbox tip_box(const void *items, size_t index)
{
    return fano_bbox_around(((const spoke *)items)[index].tip, 0);
}

/* The spoke of another fan that all but meets this one, or NULL. */
static spoke *partner_of(const fano_mesher *m, const spokes *list, const fano_bbox_tree *tips,
                         const spoke *own)
{
    double radius = m->fans[own->node].radius;
    fano_bbox_search search;
    fano_bbox_search_start(&search, tips, fano_bbox_around(own->tip, TIP_JOINING * radius));
    for (int i; !own->pinned && (i = fano_bbox_search_next(&search)) >= 0;) {
        spoke *other = &list->items[i];
        if (other->node != own->node && other->edge == own->edge && !other->vertex &&
            !other->pinned &&
            fano_length(other->tip - own->tip) <
                TIP_JOINING * fmin(radius, m->fans[other->node].radius))
            return other;
    }
    return NULL;
}

static fano_status make_tip(fano_mesher *m, spoke *own, spoke *partner)
{
    const spoke *other = partner ? partner : own;
    fano_status status =
        own->edge >= 0
            ? fano_subdivision_add_breakpoint(m, own->edge, (own->s + other->s) / 2, &own->vertex)
            : fano_subdivision_add_point(m, (own->tip + other->tip) / 2, &own->vertex);
    if (partner) {
        partner->vertex = own->vertex;
        partner->joined = own->joined = true;
    }
    return status;
}

/* Tell each mirrored edge of a fan its flanks. Joining may have moved the tip of one, so a tip that
 * is free moves to the other's distance. */
static void set_flanks(fano_mesher *m, const spoke *ring, size_t count)
{
    fano_vec2 center = m->graph.nodes[ring->node];
    for (size_t i = 0; i < count; i++) {
        if (!is_mirrored(m, &ring[i]))
            continue;
        const spoke *beside[2] = {&ring[(i + 1) % count], &ring[(i + count - 1) % count]};
        for (int j = 0; j < 2; j++) {
            const spoke *own = beside[j], *other = beside[1 - j];
            m->subdivisions[ring[i].edge].flanks[ring[i].end][j != ring[i].end] = own->vertex;
            if (own->edge < 0 && !own->joined && other->joined)
                m->points[own->vertex] = center + fano_length(m->points[other->vertex] - center) *
                                                      cexp(I * own->direction);
        }
    }
}

static bool add_side(fano_mesher *m, int a, int b)
{
    if (!FANO_APPEND(m->fan_sides, m->fan_side_count))
        return false;
    m->fan_sides[m->fan_side_count - 1] = (fano_segment){.vertex = {a, b}, .edge = -1};
    return true;
}

fano_status fano_fans_build(fano_mesher *m)
{
    fano_status status;
    spokes list = {0};
    fano_bbox_tree tips = {0};
    FANO_TRY(build_all(m, &list));
    FANO_HAVE(fano_bbox_tree_build(&tips, list.items, list.count, tip_box));
    for (size_t i = 0; i < list.count; i++)
        if (!list.items[i].vertex)
            FANO_TRY(make_tip(m, &list.items[i], partner_of(m, &list, &tips, &list.items[i])));
    for (size_t i = 0, first = 0; i < list.count; i++) {
        const spoke *own = &list.items[i];
        bool is_last = i + 1 == list.count || own[1].node != own->node;
        if (own->edge < 0)
            FANO_HAVE(add_side(m, FANO_BOX_VERTICES + own->node, own->vertex));
        if (fano_is_meshed(m, own->material))
            FANO_HAVE(add_side(m, own->vertex, list.items[is_last ? first : i + 1].vertex));
        if (is_last) {
            set_flanks(m, list.items + first, i + 1 - first);
            first = i + 1;
        }
    }
done:
    free(list.items);
    fano_bbox_tree_free(&tips);
    return status;
}
