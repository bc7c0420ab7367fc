/* Meshing a structure: the stages of mesher.h, in order. Features about as small as the merging
 * tolerance can be merged in one place and not in another. That is always noticed, and the next
 * attempt uses another tolerance. A mesh that cannot be mirrored, or is then too large, is made
 * without. */
#include "mesh/build.h"

#include "base/check.h"
#include "geometry/cell.h"
#include "mesh/export.h"
#include "mesh/fans.h"
#include "mesh/mirror.h"
#include "mesh/mirror_seam.h"
#include "mesh/refine.h"
#include "mesh/sizing.h"
#include "mesh/subdivision.h"
#include "mesh/thresholds.h"
#include "mesh/valid.h"

static void release(fano_mesher *m)
{
    for (size_t i = 0; m->subdivisions && i < m->graph.edge_count; i++)
        free(m->subdivisions[i].breakpoints);
    free(m->subdivisions);
    free(m->fans);
    free(m->fan_sides);
    free(m->kept);
    free(m->sources);
    free(m->points);
    free(m->segments);
    fano_bbox_tree_free(&m->edge_tree);
    fano_bbox_tree_free(&m->source_tree);
    fano_delaunay_free(&m->delaunay);
    fano_graph_free(&m->graph);
}

/* No triangle is larger than an equilateral one of the bulk size, so the areas bound the count. */
static double fewest_triangles(const fano_mesher *m)
{
    double count = 0;
    for (size_t i = 0; i < m->graph.edge_count; i++) {
        const fano_graph_edge *edge = &m->graph.edges[i];
        double area = fano_path_area(&edge->path);
        for (int side = 0; side < 2; side++) {
            double size = fano_size_in_bulk(m, edge->material[side]);
            count += (side ? -area : area) / (0.45 * size * size);
        }
    }
    return count;
}

static fano_status try_once(const fano_structure *structure, const fano_mesh_request *request,
                            const struct fano_mesh_attempt *attempt, bool mirrored, size_t limit,
                            fano_mesh **result)
{
    fano_status status;
    fano_mesh *mesh = NULL;
    fano_mesher m = {.structure = structure,
                     .request = request,
                     .cautious = attempt->cautious,
                     .point_limit = limit + 64};
    FANO_TRY(fano_graph_of_cell(structure, request->padding_above, request->padding_below,
                                request->heights, attempt->tolerance, attempt->edge_fraction,
                                &m.graph));
    FANO_TRY(fewest_triangles(&m) <= (double)limit ? FANO_OK : FANO_LIMIT);
    FANO_TRY(fano_subdivision_start(&m));
    FANO_TRY(!mirrored || fano_mirror_choose_edges(&m) ? FANO_OK : FANO_MESH);
    FANO_TRY(fano_fans_build(&m));
    FANO_TRY(fano_sizing_start(&m));
    FANO_TRY(fano_subdivision_divide_interfaces(&m));
    FANO_TRY(mirrored ? fano_mirror_seams(&m) : FANO_OK);
    FANO_TRY(fano_subdivision_divide_frame(&m));
    FANO_TRY(mirrored ? fano_mirror_edges(&m) : FANO_OK);
    FANO_TRY(fano_delaunay_refine(&m));
    FANO_HAVE(FANO_NEW(mesh, 1));
    FANO_TRY(fano_mesh_export(&m, mesh));
    FANO_TRY(mesh->triangle_count <= limit ? FANO_OK : FANO_LIMIT);
    FANO_TRY(fano_mesh_is_valid(mesh) ? FANO_OK : FANO_MESH);
    *result = mesh;
    mesh = NULL;
done:
    fano_mesh_free(mesh);
    release(&m);
    return status;
}

static bool may_need_mirror(const fano_structure *structure, const fano_mesh_request *request)
{
    const fano_material *materials = structure->materials;
    for (size_t a = 0; request->needs_mirror && a < structure->material_count; a++)
        for (size_t b = 0; b < a; b++)
            if (!materials[a].perfect_conductor && !materials[b].perfect_conductor &&
                request->needs_mirror(request->user, a, b))
                return true;
    return false;
}

static bool materials_exist(const fano_structure *structure)
{
    size_t count = structure->material_count;
    bool exist = structure->above < count && structure->below < count;
    for (size_t i = 0; i < structure->layer_count; i++) {
        exist = exist && structure->layers[i].material < count;
        for (size_t j = 0; j < structure->layers[i].slit_count; j++)
            exist = exist && structure->layers[i].slits[j].material < count;
    }
    for (size_t i = 0; i < structure->shape_count; i++)
        exist = exist && structure->shapes[i].material < count;
    return exist;
}

static fano_status check(const fano_structure *structure, const fano_mesh_request *request,
                         fano_error *error)
{
    if (!(structure->period > 0) || !materials_exist(structure))
        return FANO_FAIL(error, FANO_INVALID, "/geometry",
                         "the period must be positive, and every material must exist");
    if (structure->materials[structure->above].perfect_conductor)
        return FANO_FAIL(error, FANO_INVALID, "/geometry/above",
                         "the upper half-space cannot be a perfect conductor");
    double below =
        structure->materials[structure->below].perfect_conductor ? 1 : request->padding_below;
    if (!(request->padding_above >= LEAST_PADDING && below >= LEAST_PADDING &&
          isfinite(request->padding_above + below)))
        return FANO_FAIL(error, FANO_INVALID, "/solver/padding",
                         "the padding must be at least 1e-6 periods");
    return FANO_OK;
}

fano_status fano_mesh_build(const fano_structure *structure, const fano_mesh_request *request,
                            fano_mesh **mesh, fano_error *error)
{
    *mesh = NULL;
    fano_status status = check(structure, request, error);
    if (status != FANO_OK)
        return status;
    size_t limit = request->max_triangles;
    limit = limit > 0 && limit < MAX_TRIANGLES ? limit : MAX_TRIANGLES;
    status = FANO_MESH;
    size_t mirrored = may_need_mirror(structure, request) ? MIRRORED_ATTEMPTS : 0;
    for (size_t i = 0; status == FANO_MESH && i < mirrored; i++)
        status = try_once(structure, request, &ATTEMPTS[i], true, limit, mesh);
    status = status == FANO_LIMIT ? FANO_MESH : status;
    for (size_t i = 0; status == FANO_MESH && i < sizeof ATTEMPTS / sizeof *ATTEMPTS; i++)
        status = try_once(structure, request, &ATTEMPTS[i], false, limit, mesh);

    switch (status) {
    case FANO_OK:
        return FANO_OK;
    case FANO_NO_MEMORY:
        return FANO_OUT_OF_MEMORY(error);
    case FANO_LIMIT:
        return FANO_FAIL(error, status, "/geometry",
                         "the mesh would need more than %zu triangles; simplify the geometry or "
                         "search at lower frequencies",
                         limit);
    case FANO_INVALID:
        return FANO_FAIL(error, status, "/geometry",
                         "a length is not finite, or more than %d regions meet at one point",
                         FANO_MAX_SECTORS);
    default:
        return FANO_FAIL(error, status, "/geometry",
                         "the structure could not be meshed: some of its edges run less than 1e-6 "
                         "periods apart; make them meet, or move them apart");
    }
}
