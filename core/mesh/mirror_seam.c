/* The cell's edge is a side of the mesh above and below each crossing, so it gets a vertex at the
 * same distance on both. These mirror each other if the interface is level. If it slopes, each gets
 * an image of its own, and two triangles, one at either edge of the cell, mirror each other. */
#include "mesh/mirror_seam.h"

#include "base/check.h"
#include "mesh/kept.h"
#include "mesh/mirror_sites.h"
#include "mesh/subdivision.h"
#include "mesh/thresholds.h"

/* One half of a crossing: [0] at the cell's left edge and [1] at its right. */
typedef struct half {
    int edge, end; /* of the interface */
    int frame[2];  /* the edges of the frame below and above it */
    fano_site base;
    double step;
} half;

/* The breakpoint of the frame that is `steps` below or above the crossing. */
static size_t index_from(const fano_mesher *m, const half *h, int above, size_t steps)
{
    const fano_subdivision *frame = &m->subdivisions[h->frame[above]];
    return frame->breakpoints[0].vertex == h->base.vertex ? steps : frame->count - 1 - steps;
}

/* The next vertex on the frame below or above the crossing. */
static fano_site next_on_frame(const fano_mesher *m, const half *h, int above)
{
    int vertex = m->subdivisions[h->frame[above]].breakpoints[index_from(m, h, above, 1)].vertex;
    return (fano_site){m->points[vertex], h->base.tangent, vertex, 0};
}

/* False unless one interface meets the frame at the node, and needs mirroring. */
static bool find_half(const fano_mesher *m, int node, half *h)
{
    int interfaces = 0, frames = 0;
    fano_bbox_search search;
    fano_bbox_search_start(&search, &m->edge_tree, fano_bbox_around(m->graph.nodes[node], 0));
    for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
        const fano_graph_edge *edge = &m->graph.edges[i];
        int end = edge->node[1] == node;
        if (edge->node[end] != node)
            continue;
        if (edge->role == FANO_INTERFACE) {
            interfaces++;
            h->edge = i;
            h->end = end;
        } else {
            frames++;
            h->frame[cimag(m->graph.nodes[edge->node[1 - end]]) > cimag(m->graph.nodes[node])] = i;
        }
    }
    if (interfaces != 1 || frames != 2 || !m->subdivisions[h->edge].mirrored)
        return false;
    size_t index = h->end ? m->subdivisions[h->edge].count - 1 : 0;
    h->base = fano_site_on_edge(m, h->edge, index);
    h->step = fano_step_beside(m, h->edge, index);
    return true;
}

/* An interface's crossing of the cell's edge. */
typedef struct crossing {
    half halves[2];
    double depth;   /* of its layer; 0 if it has none */
    double room[2]; /* the distance to the next vertex below and above */
} crossing;

static void measure_room(const fano_mesher *m, crossing *own)
{
    const half *h = &own->halves[0];
    for (int above = 0; above < 2; above++)
        own->room[above] = fano_length(next_on_frame(m, h, above).at - h->base.at);
}

static bool is_about(double length, double other)
{
    return length < other * SEAM_MATCH && other < length * SEAM_MATCH;
}

/* Shrink the layers at the two ends of a step of the frame, until each spans it, or they meet, or
 * they leave more than a sliver. True if either had to shrink. */
static bool share_step(double *one, double *other, double step)
{
    double *small = *one < *other ? one : other, *large = small == one ? other : one;
    double sum = *small + *large;
    if (is_about(sum, step) || (is_about(*small, step) && is_about(*large, step)) ||
        sum < step / SEAM_CLEARANCE * SEAM_MATCH)
        return false;
    *small = fmin(*small, step / 2);
    *large = (sum > step ? step : step / SEAM_CLEARANCE) - *small;
    return true;
}

static void choose_depths(const fano_mesher *m, crossing *list, int count)
{
    bool shrunk = true;
    for (int pass = 0; shrunk && pass < MAX_ROUNDS; pass++) {
        shrunk = false;
        for (int i = 0; i < 2 * count; i++) {
            crossing *own = &list[i / 2];
            if (own->depth == 0)
                continue;
            int node = next_on_frame(m, &own->halves[0], i % 2).vertex - FANO_BOX_VERTICES;
            double none = 0;
            shrunk |=
                share_step(&own->depth, node < count ? &list[node].depth : &none, own->room[i % 2]);
        }
    }
}

static fano_status divide_frame(fano_mesher *m, crossing *own)
{
    const half *h = &own->halves[0];
    const double *room = own->room, depth = own->depth;
    measure_room(m, own);
    fano_status status = FANO_OK;
    for (int above = 0; above < 2 && status == FANO_OK; above++) {
        const fano_subdivision *frame = &m->subdivisions[h->frame[above]];
        double s = frame->breakpoints[index_from(m, h, above, 0)].s;
        double next = frame->breakpoints[index_from(m, h, above, 1)].s;
        if (room[above] > depth * SEAM_MATCH)
            status = fano_subdivision_add_breakpoint(m, h->frame[above],
                                                     s + (next - s) * depth / room[above], NULL);
    }
    return status;
}

/* The triangle between the frame and the image of the frame's other side, on the side of the
 * interface where the angle to the frame is obtuse. */
typedef struct wedge {
    fano_site base, flanks[2]; /* below and above */
    fano_site far;
    int obtuse;
    fano_site *sites[3];
    fano_curved_side sides[3];
} wedge;

static void lay_wedge(const fano_room *room, const half *h, wedge *w)
{
    const fano_mesher *m = room->m;
    fano_vec2 inward = h->end ? -h->base.tangent : h->base.tangent;
    *w = (wedge){.base = h->base,
                 .flanks = {next_on_frame(m, h, 0), next_on_frame(m, h, 1)},
                 .obtuse = cimag(inward) < 0};
    w->far = w->flanks[w->obtuse];
    fano_vec2 image = w->base.at + inward * inward * conj(w->flanks[!w->obtuse].at - w->base.at);
    w->flanks[w->obtuse] = (fano_site){image, h->base.tangent, -1, 0};
    bool anticlockwise = fano_cross(image - w->base.at, w->far.at - w->base.at) > 0;
    w->sites[0] = &w->base;
    w->sites[2 - anticlockwise] = &w->flanks[w->obtuse];
    w->sites[1 + anticlockwise] = &w->far;
    for (int e = 0; e < 3; e++)
        w->sides[e] = fano_room_side(room, w->sites[e], w->sites[(e + 1) % 3]);
}

static bool wedge_fits(const fano_room *room, const wedge *w)
{
    fano_vec2 image = w->flanks[w->obtuse].at;
    double angle = fabs(fano_turn(image - w->base.at, w->far.at - w->base.at));
    return angle > SEAM_WEDGE && angle < LARGEST_ANGLE && fano_room_takes_point(room, image) &&
           fano_room_takes_triangle(room, w->sides);
}

static fano_status join(fano_mesher *m, const half halves[2])
{
    fano_status status;
    fano_room rooms[2] = {{.m = m}, {.m = m}};
    wedge wedges[2];
    bool sloping = true;

    for (int i = 0; i < 2; i++) {
        const half *h = &halves[i];
        FANO_TRY(fano_room_survey(&rooms[i], fano_bbox_around(h->base.at, LAYER_REACH * h->step)));
        lay_wedge(&rooms[i], h, &wedges[i]);
        sloping = sloping && wedge_fits(&rooms[i], &wedges[i]);
    }
    for (int i = 0; i < 2; i++) {
        wedge *w = &wedges[i];
        if (sloping)
            FANO_TRY(fano_kept_add(m, w->sites, w->sides));
        else
            w->flanks[w->obtuse] = w->far;
        int *flanks = m->subdivisions[halves[i].edge].flanks[halves[i].end];
        for (int above = 0; above < 2; above++)
            flanks[above == (creal(w->base.tangent) < 0)] = w->flanks[above].vertex;
    }
done:
    fano_room_free(&rooms[0]);
    fano_room_free(&rooms[1]);
    return status;
}

/* The nodes on the cell's left edge are the first, and those on its right edge the last. */
fano_status fano_mirror_seams(fano_mesher *m)
{
    fano_status status = FANO_OK;
    crossing *list = NULL;
    int count = 0, nodes = (int)m->graph.node_count;
    while (count < nodes && creal(m->graph.nodes[count]) == 0)
        count++;
    FANO_HAVE(FANO_NEW(list, (size_t)count));
    for (int i = 0; i < count; i++) {
        crossing *own = &list[i];
        if (!find_half(m, i, &own->halves[0]) || !find_half(m, nodes - count + i, &own->halves[1]))
            continue;
        measure_room(m, own);
        double depth = SEAM_DEPTH * fmin(own->halves[0].step, own->halves[1].step);
        double room = fmin(own->room[0], own->room[1]);
        own->depth = room < depth * SEAM_CLEARANCE ? room : depth;
    }
    choose_depths(m, list, count);
    for (int i = 0; i < count; i++)
        FANO_TRY(list[i].depth > 0 ? divide_frame(m, &list[i]) : FANO_OK);
    for (int i = 0; i < count; i++)
        FANO_TRY(list[i].depth > 0 ? join(m, list[i].halves) : FANO_OK);
done:
    free(list);
    return status;
}
