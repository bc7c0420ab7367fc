/* From the triangulation to a fano_mesh: the conductors and the far box are left out, and a vertex
 * where conductors touch becomes one for each side, since no field passes through a point. */
#include "mesh/export.h"

#include "base/memory.h"
#include "mesh/quality.h"

typedef struct mesh_writer {
    const fano_mesher *m;
    fano_mesh *mesh;
    int *number; /* by half-edge: the mesh's vertex at its start, plus one */
    int *latest; /* by the triangulation's vertex: the mesh's last copy of it, plus one */
} mesh_writer;

static bool is_meshed_half(const fano_mesher *m, int half)
{
    return fano_is_meshed(m, m->delaunay.halves[half].material);
}

/* Keep the sectors from the conductor that ends in `direction` to the next one. */
static void isolate_side(const fano_mesher *m, const fano_fan *fan, fano_vec2 direction,
                         fano_mesh_corner *corner)
{
    const fano_mesh_corner *all = &fan->corner;
    int count = all->sector_count, conductors = 0, first = 0;
    double start = all->start, least = INFINITY, end = 0;
    for (int i = 0; i < count; i++) {
        start += all->angle[i];
        if (fano_is_meshed(m, all->material[i]))
            continue;
        conductors++;
        double miss = fabs(fano_turn(direction, cexp(I * start)));
        if (miss < least) {
            least = miss;
            first = i;
            end = start;
        }
    }
    if (conductors < 2)
        return;
    *corner = (fano_mesh_corner){corner->vertex, 1, {all->material[first]}, {2 * M_PI}, end};
    for (int i = (first + 1) % count; fano_is_meshed(m, all->material[i]); i = (i + 1) % count) {
        corner->material[corner->sector_count] = all->material[i];
        corner->angle[corner->sector_count++] = all->angle[i];
        corner->angle[0] = fmax(0, corner->angle[0] - all->angle[i]);
    }
    corner->start -= corner->angle[0];
}

/* Make the vertex at the start of a half-edge, for all the triangles that are joined around it. */
static bool add_vertex(mesh_writer *w, int half)
{
    const fano_delaunay *d = &w->m->delaunay;
    fano_mesh *mesh = w->mesh;
    int first = half, index = (int)mesh->vertex_count, vertex = d->halves[half].vertex;
    while (is_meshed_half(w->m, d->halves[first].twin) &&
           (first = fano_next(d->halves[first].twin)) != half)
        continue;
    for (int h = first; is_meshed_half(w->m, h) && !w->number[h]; h = fano_around(d, h))
        w->number[h] = index + 1;
    w->latest[vertex] = index + 1;

    if (!FANO_APPEND(mesh->vertices, mesh->vertex_count))
        return false;
    fano_vec2 at = d->points[vertex];
    mesh->vertices[index] = (fano_mesh_vertex){mesh->x0 + creal(at), cimag(at), index, -1};
    const fano_fan *fan = fano_fan_at(w->m, vertex);
    if (!fan || fan->corner.sector_count == 0)
        return true;
    fano_mesh_corner *corner = FANO_APPEND(mesh->corners, mesh->corner_count);
    if (!corner)
        return false;
    *corner = fan->corner;
    corner->vertex = index;
    mesh->vertices[index].corner = (int)mesh->corner_count - 1;
    fano_path side = fano_half_edge_path(w->m, first);
    isolate_side(w->m, fan, fano_path_velocity(&side, 0), corner);
    return true;
}

static fano_edge_kind kind_of(const fano_mesher *m, int half)
{
    const fano_half_edge *own = &m->delaunay.halves[half];
    if (own->segment < 0 || m->segments[own->segment].edge < 0)
        return FANO_EDGE_INNER;
    switch (m->graph.edges[m->segments[own->segment].edge].role) {
    case FANO_FRAME_TOP:
        return FANO_EDGE_TOP;
    case FANO_FRAME_BOTTOM:
        return FANO_EDGE_BOTTOM;
    case FANO_INTERFACE:
        if (own->material == m->delaunay.halves[own->twin].material) /* along a sheet */
            return FANO_EDGE_INNER;
        return is_meshed_half(m, own->twin) ? FANO_EDGE_INTERFACE : FANO_EDGE_CONDUCTOR;
    default:
        return FANO_EDGE_INNER;
    }
}

static int sheet_of(const fano_mesher *m, int half)
{
    int segment = m->delaunay.halves[half].segment;
    return segment < 0 || m->segments[segment].edge < 0
               ? 0
               : m->graph.edges[m->segments[segment].edge].sheet;
}

static bool add_triangle(mesh_writer *w, int triangle)
{
    const fano_delaunay *d = &w->m->delaunay;
    fano_mesh *mesh = w->mesh;
    int half = 3 * triangle;
    for (int h = half; h < 3 * triangle + 3; h++)
        if (fano_fan_at(w->m, d->halves[h].vertex))
            half = h;
    fano_mesh_triangle result = {.material = d->halves[half].material};
    for (int e = 0; e < 3; e++, half = fano_next(half)) {
        if (!w->number[half] && !add_vertex(w, half))
            return false;
        result.vertex[e] = w->number[half] - 1;
        result.edge[e] = kind_of(w->m, half);
        result.sheet[e] = sheet_of(w->m, half);
        result.curve[e] = -1;
        fano_mesh_curve curve;
        if (!fano_half_edge_curve(w->m, half, &curve))
            continue;
        result.curve[e] = (int)mesh->curve_count;
        if (!FANO_APPEND(mesh->curves, mesh->curve_count))
            return false;
        mesh->curves[result.curve[e]] = curve;
    }
    if (!FANO_APPEND(mesh->triangles, mesh->triangle_count))
        return false;
    mesh->triangles[mesh->triangle_count - 1] = result;
    return true;
}

static void tie_sides(const mesh_writer *w)
{
    const fano_mesher *m = w->m;
    for (size_t i = 0; i < m->graph.edge_count; i++) {
        const fano_subdivision *right = &m->subdivisions[i];
        if (m->graph.edges[i].role != FANO_FRAME_RIGHT || right->periodic < 0)
            continue;
        const fano_subdivision *left = &m->subdivisions[right->periodic];
        for (size_t j = 0; j < right->count; j++) {
            int own = w->latest[right->breakpoints[j].vertex];
            if (own)
                w->mesh->vertices[own - 1].image =
                    w->latest[left->breakpoints[right->count - 1 - j].vertex] - 1;
        }
    }
}

fano_status fano_mesh_export(const fano_mesher *m, fano_mesh *mesh)
{
    const fano_delaunay *d = &m->delaunay;
    mesh->x0 = m->graph.x0;
    mesh->open_below = fano_is_meshed(m, (int)m->structure->below);
    mesh->y_bottom = mesh->open_below ? m->graph.bottom : m->graph.lowest;
    mesh->y_top = m->graph.top;
    mesh_writer w = {.m = m, .mesh = mesh};
    bool ok =
        FANO_NEW(w.number, (size_t)d->half_count) && FANO_NEW(w.latest, (size_t)d->vertex_count);
    for (int t = 0; ok && t < d->half_count / 3; t++)
        if (is_meshed_half(m, 3 * t))
            ok = add_triangle(&w, t);
    if (ok)
        tie_sides(&w);
    free(w.number);
    free(w.latest);
    return ok ? FANO_OK : FANO_NO_MEMORY;
}
