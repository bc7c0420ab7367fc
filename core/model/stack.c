#include "model/stack.h"

#include <math.h>

#include "model/span.h"

/* The triangles fill at most these shares of their last layer and of a padding. Neither is round:
 * where the layers beyond a cut resonate with u = 0 on it, their elimination loses digits, and
 * quarter-wave layers would do so at exactly the wavelength that they were made for. */
static const double DEEPEST_INSET = 0.7317, ODD_PADDING = 1.0183;

/* A smaller clearance needs more orders, and a larger one more layers of triangles. The first layer
 * must give this share of a padding, the first two half of it, and so on, down to the least. */
static const double WANTED_CLEARANCE = 0.6, LEAST_CLEARANCE = 1 / 12.0;

/* The last row of triangles is no sliver: in paddings, unless its layer is thinner, and in
 * periods. */
static const double SHALLOWEST_INSET = 0.4, THINNEST_ROW = 1e-5;

/* Chains must save this many rows of triangles, to make up for the orders that they add. */
static const double FEWEST_ROWS = 3;

static bool is_patterned(const fano_structure *structure, const fano_layer *layer)
{
    if (structure->materials[layer->material].tensor)
        return true;
    for (size_t i = 0; i < layer->slit_count; i++)
        if (layer->slits[i].material != layer->material)
            return true;
    return structure->materials[layer->material].perfect_conductor;
}

/* The greatest and the least y of the pattern, in the structure's unit; false if there is none. */
static bool find_pattern(const fano_structure *structure, double ends[2])
{
    ends[0] = -INFINITY;
    ends[1] = INFINITY;
    double y = 0;
    for (size_t i = structure->layer_count; i-- > 0;) {
        if (is_patterned(structure, &structure->layers[i])) {
            ends[0] = y + structure->layers[i].thickness;
            ends[1] = fmin(ends[1], y);
        }
        y += structure->layers[i].thickness;
    }
    for (size_t side = 0; side < 2; side++)
        if (structure->materials[side ? structure->below : structure->above].tensor) {
            ends[0] = fmax(ends[0], side ? 0 : y);
            ends[1] = fmin(ends[1], side ? 0 : y);
        }
    for (size_t i = 0; i < structure->shape_count; i++) {
        double box[2][2];
        fano_shape_box(&structure->shapes[i], structure->period, box);
        ends[0] = fmax(ends[0], box[1][1]);
        ends[1] = fmin(ends[1], box[1][0]);
    }
    for (size_t i = 0; i < structure->sheet_count; i++) {
        ends[0] = fmax(ends[0], structure->sheets[i].y);
        ends[1] = fmin(ends[1], structure->sheets[i].y);
    }
    return ends[0] >= ends[1];
}

double fano_pattern_height(const fano_structure *structure)
{
    double ends[2];
    return find_pattern(structure, ends) ? ends[0] - ends[1] : 0;
}

static void append(fano_stack *stack, size_t material, double thickness)
{
    if (!(thickness > FANO_SAME_POINT))
        return;
    if (stack->count > 0 && stack->layers[stack->count - 1].material == material)
        stack->layers[stack->count - 1].thickness += thickness;
    else
        stack->layers[stack->count++] = (fano_plain_layer){material, thickness};
}

void fano_stack_find(const fano_structure *structure, size_t side, double headroom,
                     fano_stack *stack)
{
    const fano_layer *layers = structure->layers;
    size_t count = structure->layer_count;
    double tops[FANO_MAX_LAYERS + 1]; /* by layer, and then the lower half-space's */
    double y = tops[count] = 0;
    for (size_t i = count; i-- > 0;)
        tops[i] = (y += layers[i].thickness) / structure->period;
    double ends[2];
    *stack = (fano_stack){.outward = side ? -1 : 1, .flat = !find_pattern(structure, ends)};
    stack->start = ends[side] / structure->period;
    if (stack->flat) {
        size_t first = 0;
        while (first < count && layers[first].material == structure->above)
            first++;
        stack->start = tops[first] + headroom;
    }
    if (side)
        append(stack, structure->above, stack->start - tops[0]);
    else if (stack->start < 0 && structure->materials[structure->below].perfect_conductor)
        stack->start = 0;
    else
        append(stack, structure->below, -stack->start);
    for (size_t j = 0; j < count; j++) {
        size_t i = side ? j : count - 1 - j;
        append(stack, layers[i].material,
               side ? fmin(tops[i], stack->start) - tops[i + 1]
                    : tops[i] - fmax(tops[i + 1], stack->start));
    }
    size_t outside = side ? structure->below : structure->above;
    if (stack->count > 0 && stack->layers[stack->count - 1].material == outside)
        stack->count--;
}

static double rows_beyond(const fano_stack *stack, const double *sizes)
{
    double rows = 0;
    for (size_t i = stack->cut_layer; i < stack->count; i++) {
        const fano_plain_layer *layer = &stack->layers[i];
        rows += i == stack->cut_layer ? (layer->thickness - stack->inset) / sizes[layer->material]
                                      : fmax(layer->thickness / sizes[layer->material], 1);
    }
    return rows;
}

void fano_stack_cut(fano_stack *stack, const fano_cut_request *request)
{
    double depth = 0, share = 0; /* of the layers passed; the share is of a padding */
    stack->is_cut = false;
    for (size_t i = 0; i < stack->count; i++) {
        const fano_plain_layer *layer = &stack->layers[i];
        double padding = request->paddings[layer->material];
        double inset = fmin(DEEPEST_INSET * layer->thickness,
                            ODD_PADDING * padding * fmax(1 - share, SHALLOWEST_INSET));
        double wanted =
            request->whole_padding ? 1 : fmax(WANTED_CLEARANCE / (double)(i + 1), LEAST_CLEARANCE);
        if (i >= request->first && inset >= THINNEST_ROW && share + inset / padding >= wanted) {
            stack->cut_layer = i;
            stack->inset = inset;
            stack->clearance = depth + inset;
            stack->is_cut = rows_beyond(stack, request->sizes) >= FEWEST_ROWS;
            return;
        }
        depth += layer->thickness;
        share += layer->thickness / padding;
    }
}

fano_structure fano_structure_within(const fano_structure *structure, const fano_stack *stacks,
                                     fano_layer *layers)
{
    fano_structure within = *structure;
    double ends[2] = {INFINITY, -INFINITY};
    for (size_t side = 0; side < 2; side++)
        if (stacks[side].is_cut) {
            ends[side] = fano_cut_height(&stacks[side]) * structure->period;
            *(side ? &within.below : &within.above) =
                stacks[side].layers[stacks[side].cut_layer].material;
        }
    /* One layer of the lower half-space's material keeps the rest at their heights. */
    size_t first = structure->layer_count;
    double y = 0;
    for (size_t i = structure->layer_count; i-- > 0 && y < ends[0];) {
        y += structure->layers[i].thickness;
        if (y <= ends[1])
            layers[first = structure->layer_count - 1] = (fano_layer){within.below, y, NULL, 0};
        else
            layers[--first] = structure->layers[i];
    }
    within.layers = layers + first;
    within.layer_count = structure->layer_count - first;
    return within;
}
