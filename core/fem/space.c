#include "fem/space.h"

#include <limits.h>

#include "base/check.h"

/* A node, an edge or the inside of a cell, as an owner of unknowns. */
typedef struct owner {
    int count;
    int least, greatest; /* of the materials around it */
    int first;
} owner;

static int by_kind(const void *a, const void *b)
{
    const fano_element *x = a;
    const fano_element *y = b;
    if (x->material != y->material)
        return x->material - y->material;
    if (x->radial != y->radial)
        return (uintptr_t)x->radial < (uintptr_t)y->radial ? -1 : 1;
    if (x->curved != y->curved)
        return x->curved - y->curved;
    if (x->cell->order != y->cell->order)
        return x->cell->order - y->cell->order;
    return (x->cell > y->cell) - (x->cell < y->cell);
}

size_t fano_element_side_count(const fano_element *element, int side)
{
    return element->radial && side != 1 ? element->radial->count - 2
                                        : (size_t)element->cell->order - 1;
}

int fano_element_degree(const fano_element *element, size_t function)
{
    if (!element->radial || function < 3)
        return fano_shape_degree(element->cell->order, function);
    size_t factors[2];
    fano_corner_factors(element->radial, element->cell->order, function, factors);
    int least = factors[0] > 2 ? 3 : 2;
    return (int)factors[1] > least ? (int)factors[1] : least;
}

void fano_element_evaluate(const fano_element *element, double xi, double eta, cplx *values)
{
    if (element->radial) {
        fano_corner_evaluate(element->radial, element->cell->order, xi, eta, values);
        return;
    }
    double real[FANO_MAX_FUNCTIONS];
    fano_shape_evaluate(element->cell->order, xi, eta, real, NULL, NULL);
    for (size_t i = 0; i < element->count; i++)
        values[i] = real[i];
}

/* Give each corner element its radial functions, which those of the same powers share. */
static fano_status share_radials(fano_space *space)
{
    if (!FANO_NEW(space->radials, space->cells.mesh->corner_count))
        return FANO_NO_MEMORY;
    for (fano_element *e = space->elements; e < space->elements + space->element_count; e++) {
        if (!e->cell->powers)
            continue;
        size_t i = space->radial_count;
        while (i > 0 && space->radials[i - 1].powers != e->cell->powers)
            i--;
        if (i == 0) {
            i = ++space->radial_count;
            if (fano_radial_init(&space->radials[i - 1], e->cell->powers) != FANO_OK)
                return FANO_NO_MEMORY;
        }
        e->radial = &space->radials[i - 1];
    }
    return FANO_OK;
}

static fano_status list_elements(fano_space *space)
{
    const fano_fine_mesh *cells = &space->cells;
    if (!FANO_NEW(space->elements, cells->count))
        return FANO_NO_MEMORY;
    space->element_count = cells->count;
    for (size_t c = 0; c < cells->count; c++) {
        const fano_fine_cell *cell = &cells->items[c];
        space->elements[c] = (fano_element){cell, cells->mesh->triangles[cell->base].material,
                                            .curved = fano_cell_is_curved(cells->mesh, cell)};
    }
    if (share_radials(space) != FANO_OK)
        return FANO_NO_MEMORY;
    qsort(space->elements, cells->count, sizeof *space->elements, by_kind);
    for (fano_element *e = space->elements; e < space->elements + cells->count; e++) {
        int order = e->cell->order;
        e->count =
            e->radial ? fano_corner_function_count(e->radial, order) : fano_shape_count(order);
        e->boundary_count = 3 + 2 * fano_element_side_count(e, 0) + fano_element_side_count(e, 1);
        e->first = space->shape_total;
        space->shape_total += e->count;
        space->widest = e->count > space->widest ? e->count : space->widest;
    }
    return space->shape_total < INT_MAX / 2 ? FANO_OK : FANO_LIMIT;
}

/* How many functions an element has for one of its seven owners. */
static int slots_of(const fano_element *element, int own)
{
    if (own < 3)
        return 1;
    return (int)(own < 6 ? fano_element_side_count(element, own - 3)
                         : element->count - element->boundary_count);
}

/* An element's seven owners: its nodes, its edges and its inside. */
static void owners_of(const fano_space *space, size_t index, owner *all, owner *own[7])
{
    const fano_fine_mesh *cells = &space->cells;
    const fano_fine_cell *cell = space->elements[index].cell;
    for (int v = 0; v < 3; v++) {
        own[v] = all + cell->node[v];
        own[3 + v] = all + cells->node_count + cell->edge[v];
    }
    own[6] = all + cells->node_count + cells->edge_count + index;
}

/* An edge has the lower order of its two cells. */
static void count_unknowns(const fano_space *space, owner *all, size_t total, bool dirichlet)
{
    const fano_fine_mesh *cells = &space->cells;
    for (size_t i = 0; i < total; i++)
        all[i] = (owner){INT_MAX, INT_MAX, -1, -1};
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];

        owner *own[7];
        owners_of(space, e, all, own);
        for (int i = 0; i < 7; i++) {
            int slots = slots_of(element, i);
            own[i]->count = slots < own[i]->count ? slots : own[i]->count;
            own[i]->least = element->material < own[i]->least ? element->material : own[i]->least;
            own[i]->greatest = element->material;
        }
    }
    for (size_t e = 0; dirichlet && e < cells->edge_count; e++)
        if (cells->edges[e].kind == FANO_EDGE_CONDUCTOR)
            all[cells->node_count + e].count = all[cells->edges[e].node[0]].count =
                all[cells->edges[e].node[1]].count = 0;
}

/* Number by material, with an interface between its two materials, and then by element. */
static fano_status number(fano_space *space, owner *all, size_t total)
{
    size_t classes = 2 * (size_t)space->elements[space->element_count - 1].material + 2;
    int *next;
    if (!FANO_NEW(next, classes))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < total; i++)
        if (all[i].greatest >= 0)
            next[all[i].least + all[i].greatest + 1] += all[i].count;
    for (size_t i = 1; i < classes; i++)
        next[i] += next[i - 1];
    space->size = (size_t)next[classes - 1];
    for (size_t e = 0; e < space->element_count; e++) {
        owner *own[7];
        owners_of(space, e, all, own);
        for (int i = 0; i < 7; i++)
            if (own[i]->first < 0 && own[i]->count > 0) {
                own[i]->first = next[own[i]->least + own[i]->greatest];
                next[own[i]->least + own[i]->greatest] += own[i]->count;
            }
    }
    free(next);
    return FANO_OK;
}

static void map_element(fano_space *space, size_t index, owner *all)
{
    const fano_element *element = &space->elements[index];

    owner *own[7];
    owners_of(space, index, all, own);
    size_t at = element->first;
    for (int i = 0; i < 7; i++) {
        /* Radial functions run from the corner, whichever way their edge does. */
        bool reversed =
            i / 3 == 1 && element->cell->reversed[i % 3] && (!element->radial || i == 4);
        for (int j = 0, slots = slots_of(element, i); j < slots; j++, at++) {
            if (j >= own[i]->count)
                continue;
            space->unknowns[at] = own[i]->first + j;
            space->signs[at] = reversed && j % 2 ? -1 : 1;
        }
    }
}

fano_status fano_space_build(fano_space *space, const fano_mesh *mesh, const fano_cut_plan *plan,
                             bool dirichlet)
{
    fano_status status = FANO_OK;
    owner *all = NULL;
    *space = (fano_space){0};
    FANO_TRY(fano_fine_mesh_build(&space->cells, mesh, plan));
    FANO_TRY(list_elements(space));
    const fano_fine_mesh *cells = &space->cells;
    size_t total = cells->node_count + cells->edge_count + cells->count;
    FANO_HAVE(FANO_NEW(all, total) && FANO_NEW(space->unknowns, space->shape_total) &&
              FANO_NEW(space->signs, space->shape_total) &&
              FANO_NEW(space->node_unknowns, cells->node_count));
    count_unknowns(space, all, total, dirichlet);
    FANO_TRY(number(space, all, total));
    for (size_t e = 0; e < space->element_count; e++)
        map_element(space, e, all);
    for (size_t v = 0; v < cells->node_count; v++)
        space->node_unknowns[v] = all[v].first;
done:
    free(all);
    return status;
}

void fano_space_clear(fano_space *space)
{
    fano_fine_mesh_clear(&space->cells);
    for (size_t i = 0; i < space->radial_count; i++)
        fano_radial_clear(&space->radials[i]);
    free(space->radials);
    free(space->elements);
    free(space->unknowns);
    free(space->signs);
    free(space->node_unknowns);
    *space = (fano_space){0};
}
