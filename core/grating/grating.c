#include "grating/grating.h"

#include <math.h>

#include "base/check.h"
#include "grating/corner_kinds.h"
#include "grating/rational.h"
#include "grating/sheets.h"
#include "grating/sizes.h"
#include "grating/tensors.h"
#include "grating/thresholds.h"
#include "grating/viscosity.h"
#include "model/check_tensor.h"
#include "model/incidence.h"
#include "model/passivity.h"
#include "model/sheets.h"
#include "model/span.h"
#include "model/tolerance.h"

static void scale_region(fano_grating *g, const fano_region *given)
{
    fano_region region = *given;
    for (int i = 0; i < 2; i++) {
        region.re[i] *= g->period;
        region.im[i] *= g->period;
    }
    if (region.type == FANO_WEDGE)
        region.im[1] = fano_trace_is_slow(g->problem) ? region.re[1] / (2 * region.min_q) : 0;
    region.center *= g->period;
    region.radius *= g->period;
    g->reach = fano_region_span(&region).reach;
    g->area = (fano_area){region, fano_box_of_region(&region), .margin = SEARCH_MARGIN * g->reach};
    g->area.box.re[0] = fmax(g->area.box.re[0], 0);
}

static fano_status scale_materials(fano_grating *g)
{
    const fano_structure *structure = &g->problem->structure;
    size_t total = 0;
    g->material_count = structure->material_count;
    if (!FANO_NEW(g->materials, g->material_count))
        return FANO_NO_MEMORY;
    fano_structure_seen(structure, g->problem->polarization, g->materials);
    for (size_t m = 0; m < g->material_count; m++)
        total += g->materials[m].oscillator_count;
    if (!FANO_NEW(g->oscillators, total))
        return FANO_NO_MEMORY;
    for (size_t m = 0, used = 0; m < g->material_count; used += g->materials[m++].oscillator_count)
        g->materials[m] = fano_material_scaled(&g->materials[m], g->period, g->oscillators + used);
    return fano_grating_scale_tensors(g);
}

static bool has_gain(const fano_grating *g, const fano_material *material)
{
    double where;
    return material->tensor
               ? fano_tensor_gain(material->tensor, fano_region_span(&g->area.region), &where)
               : fano_material_gain(material, &where);
}

/* Keep the materials that the mesh and the chains hold, since each costs three matrices. */
static fano_status renumber_materials(fano_grating *g)
{
    fano_mesh *mesh = g->mesh;
    size_t given = g->material_count;
    int *numbers;
    if (!FANO_NEW(g->labels, given) || !FANO_NEW(g->skins, given) || !FANO_NEW(numbers, given))
        return FANO_NO_MEMORY;
    for (size_t t = 0; t < mesh->triangle_count; t++)
        numbers[mesh->triangles[t].material] = 1;
    for (const fano_chain_plan *plan = g->chains; plan < g->chains + 2; plan++)
        for (size_t i = 0; i < plan->piece_count; i++)
            numbers[plan->pieces[i].material] = 1;
    g->material_count = 0;
    g->passive = true;
    for (size_t m = 0; m < given; m++) {
        numbers[m] = numbers[m] ? (int)g->material_count++ : -1;
        if (numbers[m] < 0)
            continue;
        g->passive = g->passive && !has_gain(g, &g->materials[m]);
        g->materials[numbers[m]] = g->materials[m];
        g->labels[numbers[m]] = m;
        fano_grating_skin(g, &g->materials[m], g->skins[numbers[m]]);
    }
    for (size_t t = 0; t < mesh->triangle_count; t++)
        mesh->triangles[t].material = numbers[mesh->triangles[t].material];
    for (const fano_chain_plan *plan = g->chains; plan < g->chains + 2; plan++)
        for (size_t i = 0; i < plan->piece_count; i++)
            plan->pieces[i].material = numbers[plan->pieces[i].material];
    for (size_t c = 0; c < mesh->corner_count; c++)
        for (int s = 0; s < mesh->corners[c].sector_count; s++)
            mesh->corners[c].material[s] = numbers[mesh->corners[c].material[s]];
    for (size_t side = 0; side < g->sides; side++)
        g->outside[side] = (size_t)numbers[g->outside[side]];
    g->terms.materials = g->material_count;
    g->terms.sheets = g->sheets.count;
    for (size_t i = 0; i < g->sheets.count; i++)
        g->passive = g->passive && !fano_sheet_has_gain(&g->sheets.materials[i]);
    g->decaying = g->passive && !fano_trace_is_slow(g->problem);
    free(numbers);
    return FANO_OK;
}

fano_use fano_use_for_search(const fano_problem *problem)
{
    double widest = problem->settings.order ? M_PI : 0, k = fano_region_span(&problem->region).high;
    for (size_t i = 0; i < problem->kappa_count; i++) {
        double kappa = creal(fano_problem_kappa(problem, i, k)) * problem->structure.period;
        widest = fmax(widest, fabs(remainder(kappa, 2 * M_PI)));
    }
    fano_use use = {.widest_kappa = widest, .along_z = {INFINITY, 0}};
    for (size_t i = 0; i < problem->kappa_count; i++)
        fano_use_along_z(&use, fano_size_along_z(problem, i));
    return use;
}

fano_status fano_grating_build(fano_grating *grating, const fano_problem *problem,
                               const fano_region *region, fano_error *error)
{
    return fano_grating_build_for(grating, problem, region, (fano_use){.widest_kappa = M_PI},
                                  error);
}

fano_status fano_grating_build_for(fano_grating *grating, const fano_problem *problem,
                                   const fano_region *region, fano_use use, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_structure *structure = &problem->structure;
    *grating = (fano_grating){
        .problem = problem,
        .settings = problem->settings,
        .period = structure->period,
        .equation = fano_equation_of(problem->polarization == FANO_EZ ? FANO_EZ : FANO_HZ),
        .conical = problem->polarization == FANO_CONICAL,
        .sides = structure->materials[structure->below].perfect_conductor ? 1 : 2,
        .mirrors = {NAN, NAN},
        .outside = {structure->above, structure->below},
        .use = use,
    };
    fano_settings *settings = &grating->settings;
    settings->tolerance = fano_tolerance_of(problem);
    settings->mesh_size /= grating->period;
    settings->padding /= grating->period;
    scale_region(grating, region);
    FANO_NEED(scale_materials(grating) == FANO_OK);
    FANO_TRY(fano_grating_mesh(grating, error));
    FANO_NEED(fano_sheets_number(grating) == FANO_OK);
    FANO_NEED(renumber_materials(grating) == FANO_OK);
    FANO_NEED(fano_grating_list_tensor_terms(grating) == FANO_OK);
    FANO_NEED(fano_grating_sort_corners(grating) == FANO_OK);
    FANO_NEED(fano_grating_plan_viscosity(grating) == FANO_OK);
done:
    return status;
}

void fano_grating_clear(fano_grating *grating)
{
    fano_mesh_free(grating->mesh);
    for (size_t side = 0; side < 2; side++) {
        free(grating->chains[side].pieces);
        free(grating->chains[side].starts);
    }
    free(grating->materials);
    free(grating->terms.further);
    fano_sheets_clear(&grating->sheets);
    free(grating->labels);
    free(grating->viscosities);
    free(grating->skins);
    free(grating->resolved);
    free(grating->oscillators);
    free(grating->tensors);
    free(grating->kinds);
    free(grating->exemplars);
    free(grating->fan_radii);
    free(grating->layered);
    free(grating->corner_branches);
    free(grating->corner_thresholds);
    free(grating->short_intervals);
    free(grating->excluded);
    free(grating->excluded_reasons);
    *grating = (fano_grating){0};
}
