/* The pieces serve all the kappas of a job. A
 * chain goes through the last layer that can guide its order, whether or not the pattern reaches
 * that far, since the modes there are modes of the structure too. */
#include "grating/stack_plan.h"

#include <math.h>

#include "base/check.h"
#include "grating/thresholds.h"

static void measure_waves(fano_stack_plan *plan, const fano_rim *rim)
{
    const fano_stack *stack = &plan->stack;
    double distance = -stack->clearance; /* from the cut to a layer */
    plan->guided = plan->plasmons;
    plan->passing = plan->seen = 0;
    for (size_t i = 0; i < plan->count; i++) {
        distance += i > 0 ? stack->layers[i - 1].thickness : 0;
        size_t own = stack->layers[i].material;
        double wave = rim->guided[own];
        plan->guided = fmax(plan->guided, GUIDED_MARGIN * wave);
        if (i <= stack->cut_layer) {
            plan->passing = fmax(plan->passing, wave);
            continue;
        }
        if (fano_rim_is_plasmonic(rim, stack->layers[i - 1].material, own))
            wave = fmax(wave, fmin(plan->plasmons, MOST_PLASMON_ORDERS * 2 * M_PI) /
                                  (PLASMON_STEP * PLASMON_STEP));
        plan->seen = fmax(plan->seen, fmin(wave, SEEN_DECAY / distance));
    }
}

void fano_stack_plan_cut(fano_stack_plan *plan, const fano_rim *rim, size_t side,
                         fano_cut_request request)
{
    const fano_grating *g = rim->grating;
    fano_stack *stack = &plan->stack;
    bool open = side < g->sides;
    bool searched = !g->use.driven;
    fano_structure seen = g->problem->structure;
    seen.materials = g->materials;
    fano_stack_find(&seen, side, g->padding[0], stack);
    stack->layers[stack->count] = (fano_plain_layer){g->outside[side], g->padding[side]};
    plan->count = stack->count + open;
    request.first = searched ? fano_crowded_layers(rim, stack->layers, plan->count) : 0;
    fano_stack_cut(stack, &request);
    if (!stack->is_cut)
        return;
    plan->plasmons =
        fano_plasmon_bound(rim, stack, plan->count, open, MOST_PLASMON_ORDERS * 2 * M_PI);
    stack->is_cut = !searched || isfinite(plan->plasmons);
    measure_waves(plan, rim);
}

typedef struct walk {
    const fano_grating *grating;
    fano_chain_plan *chains;
    double slowest, fastest; /* the order's rates in this layer */
    double decay;            /* at this layer's near face */
    size_t first;            /* the order's first piece */
    bool ended;
} walk;

/* Where an order decays, its pieces grow with the distance s from the nearer face, as
 * (phase + GROWTH slowest s) / fastest. */
static fano_status divide(walk *w, size_t material, const double y[2])
{
    const fano_settings *settings = &w->grating->settings;
    fano_chain_plan *chains = w->chains;
    double thickness = fabs(y[1] - y[0]);
    double phase = CHAIN_PHASE * (settings->order > 0 ? fmin(settings->order / 4.0, 1) : 1);
    double shortest = fmin(phase / w->fastest, settings->mesh_size > 0 ? settings->mesh_size : 1);
    double growth = fmax(CHAIN_GROWTH * w->slowest * thickness / phase, 1e-6);
    double half = log1p(growth / 2), count = ceil(2 * half * thickness / (growth * shortest));
    if (!(count + (double)chains->piece_count < FANO_MAX_UNKNOWNS / 4.0))
        return FANO_LIMIT;
    double from = y[0];
    for (size_t i = 1; i <= (size_t)count; i++) {
        double decay = w->decay + w->slowest * fabs(from - y[0]);
        w->ended = decay >= fano_chain_reach(FANO_MAX_ORDER) && chains->piece_count > w->first;
        if (w->ended)
            break;
        double steps = fmin((double)i, count - (double)i);
        double inward = expm1(2 * half * steps / count) / growth * (y[1] - y[0]);
        double to = 2 * (double)i <= count ? y[0] + inward : y[1] - inward;
        fano_chain_piece *piece = FANO_APPEND(chains->pieces, chains->piece_count);
        if (!piece)
            return FANO_NO_MEMORY;
        *piece = (fano_chain_piece){{from, to}, w->fastest * fabs(to - from), decay, (int)material};
        from = to;
    }
    return FANO_OK;
}

static fano_status plan_order(const fano_stack_plan *plan, const fano_rim *rim, int n,
                              fano_chain_plan *chains)
{
    fano_status status = FANO_OK;
    const fano_stack *stack = &plan->stack;
    const double along[2] = {fmax(2 * M_PI * n - rim->spread, 0), 2 * M_PI * n + rim->spread};
    size_t guiding = along[0] <= plan->plasmons ? plan->count : 0; /* past the last that can */
    for (size_t i = guiding; i < plan->count; i++)
        if (along[0] <= GUIDED_MARGIN * rim->guided[stack->layers[i].material])
            guiding = i + 1;
    /* With no pattern, light stays in the order in which it comes. */
    bool dark = stack->flat && rim->grating->use.driven && n > rim->grating->use.highest_lit;
    double rates[FANO_MAX_MATERIALS][2] = {0};
    walk w = {rim->grating, chains, .decay = guiding ? -INFINITY : 0, .first = chains->piece_count};
    double y = stack->start;
    for (size_t i = 0; i < plan->count && !w.ended; i++) {
        size_t own = stack->layers[i].material;
        if (rates[own][1] == 0)
            fano_rim_rates(rim, own, along, &rates[own][0], &rates[own][1]);
        w.slowest = rates[own][0];
        w.fastest = rates[own][1];
        /* An order may be stronger at a plasmonic interface than anywhere before it. */
        if (i == guiding ||
            (i > guiding && fano_rim_is_plasmonic(rim, stack->layers[i - 1].material, own)))
            w.decay = 0;
        double ends[2] = {y, y + stack->outward * stack->layers[i].thickness};
        if (i == stack->cut_layer) {
            ends[0] = fano_cut_height(stack);
            w.decay += w.slowest * stack->inset;
        }
        w.decay = dark ? INFINITY : w.decay;
        if (i >= stack->cut_layer)
            FANO_TRY(divide(&w, own, ends));
        w.decay += w.slowest * fabs(ends[1] - ends[0]);
        y = ends[1];
    }
    if (n == 0)
        chains->end = y;
done:
    return status;
}

fano_status fano_stack_plan_chains(const fano_stack_plan *plan, const fano_rim *rim,
                                   fano_chain_plan *chains)
{
    fano_status status = FANO_OK;
    int orders = rim->grating->orders;
    *chains = (fano_chain_plan){.open = plan->count > plan->stack.count};
    FANO_HAVE(FANO_NEW(chains->starts, (size_t)orders + 2));
    for (int n = 0; n <= orders; n++) {
        FANO_TRY(plan_order(plan, rim, n, chains));
        chains->starts[n + 1] = chains->piece_count;
    }
done:
    return status;
}
