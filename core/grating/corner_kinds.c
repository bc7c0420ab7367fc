#include "grating/corner_kinds.h"

#include <math.h>

#include "base/memory.h"
#include "grating/tensors.h"
#include "grating/thresholds.h"

/* With a tensor, only half a turn leaves a corner the same. */
static bool same_sectors(const fano_mesh_corner *a, const fano_mesh_corner *b, bool oriented)
{
    int n = a->sector_count;
    double next = b->start;
    for (int turn = 0; turn < (oriented ? n : 2 * n) && n == b->sector_count; turn++) {
        double start = next;
        next += b->angle[turn % n];
        if (oriented && fabs(remainder(a->start - start, M_PI)) > SAME_ANGLE)
            continue;
        int i = 0;
        for (; i < n; i++) {
            int j = turn < n ? (turn + i) % n : (turn + n - i) % n;
            if (a->material[i] != b->material[j] || fabs(a->angle[i] - b->angle[j]) > SAME_ANGLE)
                break;
        }
        if (i == n)
            return true;
    }
    return false;
}

static double jacobian_at(const fano_mesh *mesh, const fano_mesh_triangle *t, double xi, double eta)
{
    cplx position[2], j[2][2];
    fano_mesh_map(mesh, t, xi, eta, position, j);
    return creal(j[0][0] * j[1][1] - j[0][1] * j[1][0]);
}

static fano_status measure_fans(fano_grating *g)
{
    const fano_mesh *mesh = g->mesh;
    if (!FANO_NEW(g->fan_radii, g->kind_count) || !FANO_NEW(g->layered, g->kind_count))
        return FANO_NO_MEMORY;
    bool asked = g->settings.has_corner_layers || g->settings.real_corner_layers;
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++) {
        const fano_mesh_vertex *tip = &mesh->vertices[t->vertex[0]];
        int corner = fano_corner_of(mesh, t);
        if (corner < 0)
            continue;
        size_t kind = g->kinds[corner];
        for (int v = 1; v < 3; v++) {
            const fano_mesh_vertex *end = &mesh->vertices[t->vertex[v]];
            g->fan_radii[kind] = fmax(g->fan_radii[kind], hypot(end->x - tip->x, end->y - tip->y));
            bool cusp =
                jacobian_at(mesh, t, 0, 0) < TIP_JACOBIAN * jacobian_at(mesh, t, v == 1, v == 2);
            g->layered[kind] = g->layered[kind] || asked || cusp;
        }
    }
    return FANO_OK;
}

fano_status fano_grating_sort_corners(fano_grating *grating)
{
    fano_grating *g = grating;
    const fano_mesh_corner *corners = g->mesh->corners;
    if (!FANO_NEW(g->kinds, g->mesh->corner_count) ||
        !FANO_NEW(g->exemplars, g->mesh->corner_count))
        return FANO_NO_MEMORY;
    for (size_t c = 0; c < g->mesh->corner_count; c++) {
        size_t kind = 0;
        bool oriented = fano_holds_tensor(g, corners[c].material, corners[c].sector_count);
        while (kind < g->kind_count &&
               !same_sectors(&corners[g->exemplars[kind]], &corners[c], oriented))
            kind++;
        if (kind == g->kind_count)
            g->exemplars[g->kind_count++] = c;
        g->kinds[c] = kind;
    }
    return measure_fans(g);
}
