/* Where the ratio of eps across an interface is near -1, the discrete problem is free of false
 * eigenvalues if each triangle that touches the interface has its mirror image on the other side
 * (a T-conforming mesh: Bonnet-Ben Dhia, Carvalho and Ciarlet).
 *
 * The layers are laid one edge after another, and each must fit those before it. If that leaves a
 * flaw, they are laid again in other ways, and the cheapest way is kept. */
#include "mesh/mirror.h"

#include "base/check.h"
#include "mesh/kept.h"
#include "mesh/mirror_front.h"
#include "mesh/thresholds.h"

bool fano_mirror_choose_edges(fano_mesher *m)
{
    bool any = false;
    for (size_t i = 0; i < m->graph.edge_count; i++) {
        const int *material = m->graph.edges[i].material;
        m->subdivisions[i].mirrored =
            fano_is_meshed(m, material[0]) && fano_is_meshed(m, material[1]) &&
            m->request->needs_mirror(m->request->user, (size_t)material[0], (size_t)material[1]);
        any = any || m->subdivisions[i].mirrored;
    }
    return any;
}

/* The pieces of a spline all run from left to right. */
static int sequel_of(const fano_mesher *m, int edge, int end)
{
    const fano_graph_edge *own = &m->graph.edges[edge];
    int node = own->node[end];
    if (!fano_path_is_profile(&own->path) || m->fans[node].radius > 0)
        return -1;
    fano_bbox_search search;
    fano_bbox_search_start(&search, &m->edge_tree, fano_bbox_around(m->graph.nodes[node], 0));
    for (int i; (i = fano_bbox_search_next(&search)) >= 0;)
        if (m->graph.edges[i].node[!end] == node && m->subdivisions[i].mirrored &&
            fano_path_is_profile(&m->graph.edges[i].path))
            return i;
    return -1;
}

typedef struct ranked {
    int edge;
    size_t steps;
} ranked;

static int compare_ranked(const void *left, const void *right)
{
    const ranked *a = left, *b = right;
    return a->steps != b->steps ? (a->steps < b->steps) - (a->steps > b->steps) : a->edge - b->edge;
}

/* Two faces that share the triangles between them need the fewest. The second face may have no room
 * for their images, though, which cannot happen if each stops halfway. */
static const struct strategy {
    bool halfway;
    bool fewest_steps_first;
} STRATEGIES[] = {{false, false}, {true, false}, {false, true}, {true, true}};

typedef struct layers {
    ranked *edges; /* those with the most steps first */
    size_t count;
    size_t points_before, kept_before;
} layers;

/* It stops once the cost is `most`. */
static fano_status lay(fano_mesher *m, const layers *all, const struct strategy *strategy,
                       double most, fano_mirror_score *score)
{
    fano_kept_truncate(m, all->kept_before);
    m->point_count = all->points_before;
    *score = (fano_mirror_score){0};
    for (size_t i = 0; i < 2 * all->count; i++) {
        fano_subdivision *own = &m->subdivisions[all->edges[i / 2].edge];
        if (own->sequels[i % 2] >= 0)
            own->flanks[i % 2][0] = own->flanks[i % 2][1] = 0;
    }
    fano_status status = FANO_OK;
    for (size_t i = 0; status == FANO_OK && i < all->count && score->cost < most; i++) {
        int edge = all->edges[strategy->fewest_steps_first ? all->count - 1 - i : i].edge;
        status = fano_mirror_edge(m, edge, strategy->halfway, score);
    }
    return status;
}

static fano_status lay_best(fano_mesher *m, const layers *all, size_t strategies)
{
    fano_mirror_score score;
    bool flawed = true;
    size_t tried = 0, best = 0;
    for (double least = INFINITY; tried < strategies && flawed; tried++) {
        fano_status status = lay(m, all, &STRATEGIES[tried], least, &score);
        if (status != FANO_OK)
            return status;
        if (score.cost < least - COST_TIE) {
            least = score.cost;
            best = tried;
            flawed = score.flawed;
        }
    }
    return best + 1 == tried ? FANO_OK : lay(m, all, &STRATEGIES[best], INFINITY, &score);
}

fano_status fano_mirror_edges(fano_mesher *m)
{
    fano_status status;
    layers all = {.points_before = m->point_count, .kept_before = m->kept_count};
    size_t steps = 0;
    FANO_HAVE(FANO_NEW(all.edges, m->graph.edge_count));
    for (size_t i = 0; i < m->graph.edge_count; i++) {
        if (m->subdivisions[i].mirrored) {
            for (int end = 0; end < 2; end++)
                m->subdivisions[i].sequels[end] = sequel_of(m, (int)i, end);
            all.edges[all.count] = (ranked){(int)i, m->subdivisions[i].count - 1};
            steps += all.edges[all.count++].steps;
        }
    }
    FANO_TRY(steps <= MAX_MIRRORED_STEPS ? FANO_OK : FANO_LIMIT);
    qsort(all.edges, all.count, sizeof *all.edges, compare_ranked);
    bool may_retry = steps <= MAX_RETRIED_STEPS;
    FANO_TRY(lay_best(m, &all, may_retry ? sizeof STRATEGIES / sizeof *STRATEGIES : 1));
done:
    free(all.edges);
    return status;
}
