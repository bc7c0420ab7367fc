#include "mesh/layers.h"

#include <math.h>

#include "base/check.h"
#include "mesh/cut.h"
#include "mesh/parting.h"
#include "mesh/skin.h"

cplx fano_layer_ratio(double angle)
{
    return angle == 0 ? 0.25 : 0.45 * cexp(I * angle);
}

static fano_status refine(fano_fine_mesh *cells)
{
    fano_cut *cuts;
    if (!FANO_NEW(cuts, cells->edge_count))
        return FANO_NO_MEMORY;
    for (size_t e = 0; e < cells->edge_count; e++)
        cuts[e].t = 0.5;
    fano_status status = fano_fine_mesh_cut(cells, cuts, false);
    free(cuts);
    return status;
}

/* The corner whose fan the cell's coarse triangle belongs to, or -1. */
static int corner_of(const fano_mesh *mesh, const fano_fine_cell *cell)
{
    return fano_corner_of(mesh, &mesh->triangles[cell->base]);
}

/* The cell's node 0 is a corner. */
static bool at_corner(const fano_mesh *mesh, const fano_fine_cell *cell)
{
    return cell->at[0][0] == 0 && cell->at[0][1] == 0 && corner_of(mesh, cell) >= 0;
}

/* Refinement leaves the cells at a corner as wide in angle as they were. Halve that angle too, for
 * corner elements. */
static fano_status halve_angles(fano_fine_mesh *cells, const fano_cut_plan *plan)
{
    fano_cut *cuts;
    if (!FANO_NEW(cuts, cells->edge_count))
        return FANO_NO_MEMORY;
    for (const fano_fine_cell *cell = cells->items; cell < cells->items + cells->count; cell++)
        if (at_corner(cells->mesh, cell) && plan->corners[corner_of(cells->mesh, cell)].powers)
            cuts[cell->edge[1]].t = 0.5;
    fano_status status = fano_fine_mesh_cut(cells, cuts, false);
    free(cuts);
    return status;
}

/* Colour the spokes of each corner alternately, starting from one of them. */
static fano_status color_spokes(fano_fine_mesh *cells)
{
    bool *started;
    if (!FANO_NEW(started, cells->mesh->corner_count))
        return FANO_NO_MEMORY;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t c = 0; c < cells->count; c++) {
            const fano_fine_cell *cell = &cells->items[c];
            if (!at_corner(cells->mesh, cell))
                continue;
            int *a = &cells->edges[cell->edge[0]].color;
            int *b = &cells->edges[cell->edge[2]].color;
            if (!started[corner_of(cells->mesh, cell)])
                *a = 1;
            started[corner_of(cells->mesh, cell)] = true;
            if ((*a == 0) != (*b == 0)) {
                *(*a ? b : a) = 3 - (*a + *b);
                changed = true;
            }
        }
    }
    free(started);
    return FANO_OK;
}

/* Add layer number `layer` where the plan has it; *any says whether it has it anywhere. */
static fano_status add_layer(fano_fine_mesh *cells, const fano_cut_plan *plan, int layer, bool *any)
{
    fano_cut *cuts;
    if (!FANO_NEW(cuts, cells->edge_count))
        return FANO_NO_MEMORY;
    *any = false;
    for (size_t c = 0; c < cells->count; c++) {
        fano_fine_cell *cell = &cells->items[c];
        if (!at_corner(cells->mesh, cell))
            continue;
        const fano_corner_plan *corner = &plan->corners[corner_of(cells->mesh, cell)];
        cell->height = corner->layers - layer;
        if (layer >= corner->layers) {
            cell->powers = corner->powers;
            continue;
        }
        cplx ratio = fano_layer_ratio(layer < FANO_REAL_LAYERS ? 0 : corner->angle);
        cuts[cell->edge[0]] = (fano_cut){ratio, cell->reversed[0]};
        cuts[cell->edge[2]] = (fano_cut){ratio, !cell->reversed[2]};
        *any = true;
    }
    fano_status status = fano_fine_mesh_cut(cells, cuts, true);
    free(cuts);
    return status;
}

/* The energy in a layer falls geometrically with its depth, and so may the accuracy. */
static void set_orders(fano_fine_mesh *cells, const fano_cut_plan *plan)
{
    for (size_t c = 0; c < cells->count; c++) {
        fano_fine_cell *cell = &cells->items[c];
        cell->order = plan->order;
        if (cell->height < 0)
            continue;
        const fano_corner_plan *corner = &plan->corners[corner_of(cells->mesh, cell)];
        int layers = corner->layers;
        cell->height = layers - cell->depth;
        if (corner->powers)
            cell->order -=
                (int)fmin(corner->order_fall * cell->depth, floor((plan->order - 1) / 2.0));
        else
            cell->order -= (plan->order - plan->inner_order + 1) * cell->depth / (layers + 1);
    }
}

fano_status fano_fine_mesh_build(fano_fine_mesh *cells, const fano_mesh *mesh,
                                 const fano_cut_plan *plan)
{
    fano_status status = FANO_OK;
    FANO_TRY(fano_fine_mesh_from_mesh(cells, mesh));
    for (int i = 0; i < plan->refinements; i++) {
        FANO_TRY(refine(cells));
        FANO_TRY(halve_angles(cells, plan));
    }
    FANO_TRY(color_spokes(cells));
    bool any = true;
    for (int layer = 0; any; layer++)
        FANO_TRY(add_layer(cells, plan, layer, &any));
    int materials = 0;
    for (size_t t = 0; t < mesh->triangle_count; t++)
        if (mesh->triangles[t].material >= materials)
            materials = mesh->triangles[t].material + 1;
    for (int m = 0; plan->skins && m < materials; m++)
        if (plan->skins[m][0] > 0)
            FANO_TRY(fano_fine_mesh_add_skin(cells, m, plan->skins[m]));
    set_orders(cells, plan);
    for (int m = 0; plan->skins && plan->skin_k > 0 && m < materials; m++)
        if (plan->skins[m][0] > 0 && plan->skins[m][1] < 1)
            FANO_TRY(fano_fine_mesh_lower_deep_orders(cells, m, plan->skins[m], plan->skin_k,
                                                      plan->order));
    if (plan->parted)
        FANO_TRY(fano_fine_mesh_part(cells));
done:
    return status;
}

void fano_fine_mesh_clear(fano_fine_mesh *cells)
{
    free(cells->nodes);
    free(cells->edges);
    free(cells->items);
    *cells = (fano_fine_mesh){0};
}

bool fano_cell_is_real(const fano_fine_cell *cell)
{
    for (int i = 0; i < 6; i++)
        if (cimag(cell->at[i / 2][i % 2]) != 0)
            return false;
    return true;
}

bool fano_cell_is_curved(const fano_mesh *mesh, const fano_fine_cell *cell)
{
    const int *curve = mesh->triangles[cell->base].curve;
    return curve[0] >= 0 || curve[1] >= 0 || curve[2] >= 0;
}

void fano_cell_map(const fano_mesh *mesh, const fano_fine_cell *cell, double xi, double eta,
                   cplx position[2], cplx jacobian[2][2])
{
    cplx sides[2][2];
    cplx at[2];
    cplx outer[2][2];
    for (int i = 0; i < 2; i++) {
        sides[i][0] = cell->at[1][i] - cell->at[0][i];
        sides[i][1] = cell->at[2][i] - cell->at[0][i];
        at[i] = cell->at[0][i] + xi * sides[i][0] + eta * sides[i][1];
    }
    fano_mesh_map(mesh, &mesh->triangles[cell->base], at[0], at[1], position, outer);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            jacobian[i][j] = outer[i][0] * sides[0][j] + outer[i][1] * sides[1][j];
}
