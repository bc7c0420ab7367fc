#include "fem/transfer.h"

#include "base/check.h"
#include "base/random.h"

static uint64_t key_of(const fano_space *space, const fano_element *element, size_t shape)
{
    const fano_fine_cell *cell = element->cell;
    if (shape < 3)
        return space->cells.nodes[cell->node[shape]].key;
    size_t left = shape - 3;
    for (int side = 0; side < 3; left -= fano_element_side_count(element, side++))
        if (left < fano_element_side_count(element, side))
            return fano_mix(space->cells.edges[cell->edge[side]].key, left);
    if (!element->radial)
        return fano_mix(cell->key, left);
    size_t factors[2];
    fano_corner_factors(element->radial, cell->order, shape, factors);
    return fano_mix(fano_mix(cell->key, factors[0]), factors[1]);
}

/* An open-addressed table from key to 1 + unknown. */
typedef struct slot {
    uint64_t key;
    int unknown;
} slot;

static slot *find(slot *table, size_t size, uint64_t key)
{
    size_t at = key % size;
    while (table[at].unknown && table[at].key != key)
        at = at + 1 < size ? at + 1 : 0;
    return &table[at];
}

/* By unknown of `to`, the same function's unknown in `from`, or -1. */
static fano_status match(const fano_space *from, const fano_space *to, int *sources)
{
    size_t size = 2 * from->size + 1;
    slot *table;
    if (!FANO_NEW(table, size))
        return FANO_NO_MEMORY;
    for (int pass = 0; pass < 2; pass++) {
        const fano_space *space = pass ? to : from;
        for (size_t e = 0; e < space->element_count; e++) {
            const fano_element *element = &space->elements[e];
            for (size_t i = 0; i < element->count; i++) {
                if (space->signs[element->first + i] == 0)
                    continue;
                int unknown = space->unknowns[element->first + i];
                uint64_t key = key_of(space, element, i);
                if (pass)
                    sources[unknown] = find(table, size, key)->unknown - 1;
                else
                    *find(table, size, key) = (slot){key, unknown + 1};
            }
        }
    }
    free(table);
    return FANO_OK;
}

fano_status fano_space_transfer(const fano_space *from, const cplx *x, size_t x_stride,
                                const fano_space *to, cplx *y, size_t y_stride, size_t count)
{
    fano_status status = FANO_OK;
    int *sources;
    FANO_HAVE(FANO_NEW(sources, to->size));
    FANO_TRY(match(from, to, sources));
    for (size_t j = 0; j < count; j++, x += x_stride, y += y_stride) {
        for (size_t i = 0; i < to->size; i++)
            y[i] = sources[i] >= 0 ? x[sources[i]] : 0;
        for (size_t v = 0; v < to->cells.node_count; v++) {
            const fano_node *node = &to->cells.nodes[v];
            int unknown = to->node_unknowns[v];
            if (unknown < 0 || sources[unknown] >= 0 || node->parent[0] < 0)
                continue;
            int a = to->node_unknowns[node->parent[0]];
            int b = to->node_unknowns[node->parent[1]];
            y[unknown] = (a < 0 ? 0 : (1 - node->t) * y[a]) + (b < 0 ? 0 : node->t * y[b]);
        }
    }
done:
    free(sources);
    return status;
}
