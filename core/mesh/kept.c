/* A kept triangle's sides are segments that cannot be split, and a point inside it would encroach
 * on one of them. So the refinement needs no other knowledge of it. */
#include "mesh/kept.h"

#include "base/memory.h"
#include "mesh/quality.h"
#include "mesh/subdivision.h"
#include "mesh/thresholds.h"

static void count_keepers(fano_mesher *m, const fano_kept_triangle *triangle, int change)
{
    for (const fano_segment *side = triangle->side; side < triangle->side + 3; side++)
        if (side->edge >= 0)
            fano_subdivision_keep_step(m, side->edge, (side->s[0] + side->s[1]) / 2, change);
}

fano_status fano_kept_add(fano_mesher *m, fano_site *const sites[3],
                          const fano_curved_side sides[3])
{
    fano_status status = FANO_OK;
    for (int e = 0; status == FANO_OK && e < 3; e++)
        if (sites[e]->vertex < 0)
            status = fano_subdivision_add_point(m, sites[e]->at, &sites[e]->vertex);
    if (status != FANO_OK)
        return status;
    fano_kept_triangle *triangle = FANO_APPEND(m->kept, m->kept_count);
    if (!triangle)
        return FANO_NO_MEMORY;
    for (int e = 0; e < 3; e++) {
        triangle->vertex[e] = sites[e]->vertex;
        triangle->side[e] = sides[e].segment;
        for (int end = 0; end < 2 && sides[e].is_new; end++)
            triangle->side[e].vertex[end] = sites[(e + end) % 3]->vertex;
    }
    count_keepers(m, triangle, 1);
    return FANO_OK;
}

void fano_kept_truncate(fano_mesher *m, size_t count)
{
    while (m->kept_count > count)
        count_keepers(m, &m->kept[--m->kept_count], -1);
}

/* Give up the kept triangles that have at least `least` marked vertices. */
static void release_marked(fano_mesher *m, const bool *marked, int least)
{
    size_t count = 0;
    for (size_t i = 0; i < m->kept_count; i++) {
        const int *vertex = m->kept[i].vertex;
        if (marked[vertex[0]] + marked[vertex[1]] + marked[vertex[2]] >= least)
            count_keepers(m, &m->kept[i], -1);
        else
            m->kept[count++] = m->kept[i];
    }
    m->kept_count = count;
}

/* A side on the cell's edge is kept from the other side of the cell too. */
static void mark_periodic_copies(const fano_mesher *m, bool *marked)
{
    for (size_t i = 0; i < m->graph.edge_count; i++) {
        const fano_subdivision *own = &m->subdivisions[i];
        for (size_t j = 0; own->periodic >= 0 && j < own->count; j++)
            marked[own->breakpoints[j].vertex] |=
                marked[m->subdivisions[own->periodic].breakpoints[own->count - 1 - j].vertex];
    }
}

static void renumber_ends(fano_segment *segment, const int *number)
{
    for (int end = 0; end < 2; end++)
        segment->vertex[end] = number[segment->vertex[end]];
}

/* Drop the triangulation, and the points that are on no segment. Those of a triangle that was given
 * up may lie where the refinement would never have put one. */
static fano_status drop_free_points(fano_mesher *m)
{
    int *number;
    fano_status status = fano_subdivision_list_segments(m);
    if (status != FANO_OK || !FANO_NEW(number, m->point_count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < 2 * m->segment_count; i++)
        number[m->segments[i / 2].vertex[i % 2]] = 1;
    size_t count = 0;
    for (size_t i = 0; i < m->point_count; i++) {
        if (number[i] || i < FANO_BOX_VERTICES + m->graph.node_count) {
            m->points[count] = m->points[i];
            number[i] = (int)count++;
        }
    }
    m->point_count = count;
    for (fano_subdivision *own = m->subdivisions; own < m->subdivisions + m->graph.edge_count;
         own++)
        for (size_t i = 0; i < own->count; i++)
            own->breakpoints[i].vertex = number[own->breakpoints[i].vertex];
    for (size_t i = 0; i < m->fan_side_count; i++)
        renumber_ends(&m->fan_sides[i], number);
    for (size_t i = 0; i < 3 * m->kept_count; i++) {
        m->kept[i / 3].vertex[i % 3] = number[m->kept[i / 3].vertex[i % 3]];
        renumber_ends(&m->kept[i / 3].side[i % 3], number);
    }
    free(number);
    fano_delaunay_free(&m->delaunay);
    return FANO_OK;
}

fano_status fano_kept_release(fano_mesher *m)
{
    bool *marked, flat = false;
    size_t before = m->kept_count;
    if (!FANO_NEW(marked, m->point_count))
        return FANO_NO_MEMORY;
    for (int t = 0; t < m->delaunay.half_count / 3; t++) {
        fano_flaws flaws = fano_is_refinable(m, t) ? fano_flaws_of(m, t) : (fano_flaws){0};
        flat = flat || flaws.angle > FLAT_FLAW;
        for (int e = 0; e < 3 && fano_worst_flaw(&flaws) > KEPT_FLAW; e++)
            marked[m->delaunay.halves[3 * t + e].vertex] = true;
    }
    mark_periodic_copies(m, marked);
    for (int least = 2; least > 0 && m->kept_count == before; least--)
        release_marked(m, marked, least);
    free(marked);
    if (m->kept_count < before)
        return drop_free_points(m);
    return flat ? FANO_MESH : FANO_OK;
}

static bool segments_cross(const fano_mesher *m, const fano_segment *one, const fano_segment *other)
{
    fano_vec2 a = m->points[one->vertex[0]], b = m->points[one->vertex[1]];
    fano_vec2 c = m->points[other->vertex[0]], d = m->points[other->vertex[1]];
    return fano_orientation(a, b, c) * fano_orientation(a, b, d) < 0 &&
           fano_orientation(c, d, a) * fano_orientation(c, d, b) < 0;
}

fano_status fano_kept_release_across(fano_mesher *m, const fano_segment *segment)
{
    bool *marked;
    size_t before = m->kept_count;
    if (!FANO_NEW(marked, m->point_count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < 3 * m->kept_count; i++) {
        const fano_segment *side = &m->kept[i / 3].side[i % 3];
        if (segments_cross(m, side, segment))
            marked[side->vertex[0]] = marked[side->vertex[1]] = true;
    }
    release_marked(m, marked, 2);
    free(marked);
    return m->kept_count < before ? drop_free_points(m) : FANO_MESH;
}
