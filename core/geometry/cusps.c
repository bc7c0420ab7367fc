#include "geometry/cusps.h"

#include "base/check.h"
#include "geometry/cell.h"
#include "geometry/thresholds.h"
#include "model/span.h"

/* The distance to an ellipse or a profile takes a search for roots, where a circle has a closed
 * form. */
static const double ELLIPSE_WORK = 10;

/* An interface, as it leaves a node. */
typedef struct ray {
    int node;
    fano_vec2 heading;
    double curvature;
    int left, right;
} ray;

/* A bound on the number of paths drawn, or 0 if none is curved: straight sides make no cusp. */
static double most_paths(const fano_structure *s)
{
    double paths = 0;
    bool curved = false;
    for (const fano_layer *layer = s->layers; layer && layer < s->layers + s->layer_count;
         layer++) {
        paths += 4 + 8 * (double)layer->slit_count;
        for (size_t i = 0; i < layer->slit_count; i++)
            curved |= layer->slits[i].corner_radius > 0;
    }
    for (size_t i = 0; i < s->shape_count; i++) {
        const fano_shape *shape = &s->shapes[i];
        double box[2][2];
        fano_shape_box(shape, s->period, box);
        paths += shape->type == FANO_PROFILE ? 4 : 0;
        paths += ceil((box[0][1] - box[0][0]) / s->period) *
                 (shape->type == FANO_ELLIPSE ? 1 : 2 * (double)shape->vertex_count);
        curved |= shape->type != FANO_POLYGON || shape->corner_radius > 0;
    }
    return curved ? paths : 0;
}

static fano_bbox path_box(const void *items, size_t index)
{
    return fano_path_box(&((const fano_path *)items)[index]);
}

/* Take the cost of the overlay from *work, before it is made. Each path may cross all that meet its
 * box, and is then tested against their crossings with each other too. */
static fano_status charge_overlay(const fano_structure *structure, double *work)
{
    fano_status status;
    fano_drawing drawing;
    fano_bbox_tree tree = {0};
    FANO_TRY(fano_drawing_make(structure, 0, 0, &drawing));
    FANO_HAVE(fano_bbox_tree_build(&tree, drawing.paths, drawing.path_count, path_box));
    for (size_t i = 0; i < drawing.path_count && *work >= 0; i++) {
        const fano_path *path = &drawing.paths[i];
        double met = 0;
        fano_bbox_search search;
        fano_bbox_search_start(&search, &tree, fano_path_box(path));
        while (fano_bbox_search_next(&search) >= 0)
            met++;
        bool circle = !fano_path_is_profile(path) && path->v == I * path->u;
        *work -= path->is_arc ? met * met * (circle ? 1 : ELLIPSE_WORK) : met;
    }
    status = *work >= 0 ? FANO_OK : FANO_LIMIT;
done:
    fano_bbox_tree_free(&tree);
    fano_drawing_free(&drawing);
    return status;
}

static int compare_rays(const void *left, const void *right)
{
    return ((const ray *)left)->node - ((const ray *)right)->node;
}

/* `rays` has room for two of each edge. Returns their count. */
static size_t list_rays(const fano_graph *graph, ray *rays)
{
    size_t count = 0;
    for (size_t i = 0; i < graph->edge_count; i++) {
        fano_graph_edge edge = graph->edges[i];
        for (int end = 0; end < 2 && edge.role == FANO_INTERFACE; end++) {
            rays[count++] =
                (ray){edge.node[0], fano_path_velocity(&edge.path, 0),
                      fano_path_curvature(&edge.path, 0), edge.material[0], edge.material[1]};
            fano_graph_edge_reverse(&edge);
        }
    }
    qsort(rays, count, sizeof *rays, compare_rays);
    return count;
}

/* Whether `upper` runs along the left of `lower`, and one of them curves. */
static bool close_in_a_cusp(const ray *lower, const ray *upper)
{
    double opening = fano_turn(lower->heading, upper->heading);
    if (fabs(opening) > CUSP_OPENING || lower->curvature == upper->curvature ||
        lower->left != upper->right)
        return false;
    return fabs(opening) > STRAIGHT_TURN ? opening > 0 : upper->curvature > lower->curvature;
}

fano_status fano_cusps_find(const fano_structure *structure, double *work, fano_cusp **cusps,
                            size_t *count)
{
    fano_status status;
    fano_graph graph = {0};
    ray *rays = NULL;
    *cusps = NULL;
    *count = 0;
    double paths = most_paths(structure);
    if (paths == 0)
        return FANO_OK;
    *work -= paths;
    FANO_TRY(*work >= 0 ? charge_overlay(structure, work) : FANO_LIMIT);
    FANO_TRY(fano_graph_of_cell(structure, 1, 1, NULL, CUSP_TOLERANCE, 0.5, &graph));
    FANO_HAVE(FANO_NEW(rays, 2 * graph.edge_count));
    size_t ray_count = list_rays(&graph, rays);
    for (size_t i = 0, first = 0; i < ray_count; i++) {
        first = rays[i].node == rays[first].node ? first : i;
        for (size_t j = first; j < ray_count && rays[j].node == rays[i].node; j++) {
            if (!close_in_a_cusp(&rays[i], &rays[j]))
                continue;
            fano_cusp *cusp = FANO_APPEND(*cusps, *count);
            FANO_HAVE(cusp);
            fano_vec2 at = graph.nodes[rays[i].node] + graph.x0;
            *cusp = (fano_cusp){(creal(at) - floor(creal(at) + CUSP_TOLERANCE)) * structure->period,
                                cimag(at) * structure->period,
                                (size_t)rays[i].left,
                                {(size_t)rays[i].right, (size_t)rays[j].left}};
        }
    }
done:
    free(rays);
    fano_graph_free(&graph);
    return status;
}
