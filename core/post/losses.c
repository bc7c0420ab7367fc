/* The loss in a material is -Im w^H G_m w, over its own terms G_m. That needs mending in the fan
 * around a corner, whose functions are complex and are not conjugated: there only the sum over the
 * materials is a flux. So each fan's sum is shared out by the integrals of the true density of loss
 * (loss_integral.h). The same integrals part the far material's loss at the structure's face,
 * which need not follow the elements.
 *
 * None of this is needed where only one material absorbs and lies on one side of that line. */
#include "post/losses.h"

#include <math.h>

#include "base/check.h"
#include "grating/conical.h"
#include "grating/tensor_orders.h"
#include "model/bounds.h"
#include "post/conical_loss.h"
#include "post/loss_integral.h"
#include "post/thresholds.h"

typedef struct fano_element_plan {
    int corner;           /* see fan_of */
    fano_overlap overlap; /* of an element of the far material, with the far side */
    fano_loss_rule whole, beyond;
} fano_element_plan;

/* Loss by material of the mesh, and then the part of it that is beyond the far face. */
typedef struct ledger {
    fano_lit_wave *wave;
    const fano_grating *grating;
    fano_loss_plan *plan;
    size_t length;
    bool several, part; /* more than one material absorbs; the far one has to be parted */
    double *losses;
    double *sheet_losses; /* by sheet */
    double doubt;         /* of the shares at the tips */
    fano_loss *fans;      /* by corner: the same as integrals, and then the fan's sum */
    bool *reached;        /* by corner: its fan reaches beyond the face */
    cplx *matrix;
} ledger;

static cplx eps_of(const fano_lit_wave *wave, size_t material)
{
    return fano_material_eps(&wave->level->grating->materials[material], wave->z[0], NULL);
}

static const fano_material *material_of(const fano_lit_wave *wave, size_t material)
{
    return &wave->level->grating->materials[material];
}

static bool is_lossy(const fano_lit_wave *wave, size_t material)
{
    const fano_tensor *tensor = material_of(wave, material)->tensor;
    return tensor ? fano_tensor_is_lossy(tensor, creal(wave->z[0]))
                  : cimag(eps_of(wave, material)) != 0;
}

/* A sharp corner of a lossless metal can absorb. */
static bool may_absorb(const fano_lit_wave *wave, size_t material)
{
    const fano_material *own = material_of(wave, material);
    double least =
        fmin(creal(fano_face_eps(own, wave->z[0], 1)), creal(fano_face_eps(own, wave->z[0], -1)));
    return is_lossy(wave, material) ||
           (wave->level->grating->equation->sign_changing && least <= 0);
}

static bool sheet_absorbs(const fano_lit_wave *wave, size_t sheet)
{
    return cimag(wave->weights[fano_first_sheet_term(&wave->level->grating->terms) + sheet]) != 0;
}

/* Whether some of the far material may lie on the near side of the face. */
static bool far_material_is_inside(const fano_grating *g, size_t far)
{
    const fano_structure *s = &g->problem->structure;
    size_t material = far ? s->below : s->above;
    bool inside = s->above == s->below;
    for (const fano_sheet *sheet = s->sheets; sheet < s->sheets + s->sheet_count; sheet++)
        inside |= !far || sheet->y < 0;
    for (const fano_shape *shape = s->shapes; shape < s->shapes + s->shape_count; shape++)
        inside |= !far || shape->material == material ||
                  fabs(fano_outermost_interface(g, far)) > FANO_SAME_POINT;
    for (const fano_layer *layer = s->layers; layer < s->layers + s->layer_count; layer++) {
        inside |= layer->material == material;
        for (size_t i = 0; i < layer->slit_count; i++)
            inside |= layer->slits[i].material == material;
    }
    return inside;
}

/* Of one material, or with SIZE_MAX of all. */
static fano_status loss_in_terms(const fano_lit_wave *wave, size_t material, double *loss)
{
    fano_status status = FANO_OK;
    const fano_grating *g = wave->level->grating;
    size_t terms = fano_level_system(wave->level)->terms;
    cplx product = 0, *weights = fano_matrix(terms, 1);
    FANO_HAVE(weights);
    if (material != SIZE_MAX && g->conical)
        fano_conical_weights_in(&wave->bloch, wave->z[0], material, weights);
    else
        for (size_t j = 0; j < terms; j++)
            if (material == SIZE_MAX || fano_term_at(&g->terms, j).material == material)
                weights[j] = wave->weights[j];
    FANO_TRY(fano_lit_wave_product(wave, weights, &product));
    *loss = -cimag(product) / wave->incoming;
    if (g->conical && (material == SIZE_MAX || material == g->outside[wave->far]))
        *loss -= fano_cross_flux(wave);
done:
    free(weights);
    return status;
}

static cplx element_product(const ledger *l, size_t index, const cplx *weights,
                            const cplx *coefficients)
{
    const fano_system *system = &l->wave->level->system;
    const fano_element *element = &system->space->elements[index];
    size_t n = element->count;
    cplx sum = 0;
    if (element->radial && !element->curved) {
        cplx image[FANO_MAX_CORNER_FUNCTIONS], work[FANO_CORNER_WORK];
        cplx own[FANO_TERM_KINDS];
        fano_terms_gather(&system->terms, (size_t)element->material, weights, own);
        fano_corner_apply(&system->corners[index], own, false, coefficients, image, 1, work);
        sum = fano_dot(n, coefficients, image);
    } else {
        fano_element_matrix(system, index, weights, l->matrix);
        for (size_t j = 0; j < n; j++)
            sum += fano_dot(n, coefficients, l->matrix + j * n) * coefficients[j];
    }
    return sum;
}

static double loss_in_matrix(const ledger *l, size_t index, const cplx *coefficients)
{
    const fano_level *level = l->wave->level;
    cplx sum = l->grating->conical ? fano_coupling_product(l->wave, index, coefficients) : 0;
    for (size_t i = 0; i < fano_level_components(level); i++)
        sum += element_product(l, index, l->wave->weights + i * level->system.op.terms,
                               coefficients + i * level->space.elements[index].count);
    return -cimag(sum) / l->wave->incoming;
}

/* The corner to whose fan an element belongs, or -1. Where a corner has no corner elements, the
 * last of the layers that are always real stands for the complex ones inside it. */
static int fan_of(const fano_grating *g, const fano_element *element)
{
    const fano_fine_cell *cell = element->cell;
    int corner = fano_corner_of(g->mesh, &g->mesh->triangles[cell->base]);
    bool stands_in = corner >= 0 && g->layered[g->kinds[corner]] && cell->height >= 0 &&
                     cell->depth == FANO_REAL_LAYERS - 1;
    return element->radial || !fano_cell_is_real(cell) || stands_in ? corner : -1;
}

static fano_half_plane far_side(const fano_lit_wave *wave)
{
    double outward = wave->far ? -1 : 1;
    double outermost = fano_outermost_interface(wave->level->grating, wave->far);
    return (fano_half_plane){outermost + outward * wave->offsets[wave->far], outward};
}

static fano_status make_plan(const ledger *l)
{
    const fano_grating *g = l->grating;
    const fano_space *space = &l->wave->level->space;
    if (!FANO_NEW(l->plan->elements, space->element_count))
        return FANO_NO_MEMORY;
    l->plan->count = space->element_count;
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        l->plan->elements[e].corner = fan_of(g, element);
        if (g->sides == 2 && (size_t)element->material == g->outside[l->wave->far] &&
            fano_cell_is_real(element->cell))
            l->plan->elements[e].overlap =
                fano_overlap_of(g->mesh, element->cell, far_side(l->wave));
    }
    return FANO_OK;
}

void fano_loss_plan_clear(fano_loss_plan *plan)
{
    for (size_t e = 0; e < plan->count; e++) {
        fano_loss_rule_clear(&plan->elements[e].whole);
        fano_loss_rule_clear(&plan->elements[e].beyond);
    }
    free(plan->elements);
    *plan = (fano_loss_plan){0};
}

/* How much of an element's loss counts as beyond the face. */
static fano_overlap overlap_of(const ledger *l, size_t index)
{
    return l->part ? l->plan->elements[index].overlap : FANO_NONE_OF_IT;
}

static fano_loss_density density_in(const fano_lit_wave *wave, size_t material)
{
    if (wave->level->grating->conical)
        return fano_conical_density(wave, material);
    const fano_tensor *tensor = material_of(wave, material)->tensor;
    if (tensor) {
        fano_plane_tensor a = fano_tensor_coefficient(tensor, wave->z[0], NULL, NULL);
        double scale = -1 / wave->incoming;
        return (fano_loss_density){.kappa = creal(wave->bloch.kappa),
                                   .gradient = scale * cimag(a.xx + a.yy) / 2,
                                   .stretch = scale * cimag(a.xx - a.yy) / 2,
                                   .twist = 2 * scale * CMPLX(cimag(a.tilt), cimag(a.gyration))};
    }
    fano_equation_terms terms = wave->level->grating->equation->terms(eps_of(wave, material));
    return (fano_loss_density){.kappa = creal(wave->bloch.kappa),
                               .gradient = -cimag(terms.a) / wave->incoming,
                               .value = fano_abs2(wave->z[0]) * cimag(terms.b) / wave->incoming};
}

static void add_loss(fano_loss *sum, fano_loss loss)
{
    sum->all += loss.all;
    sum->inner[0] += loss.inner[0];
    sum->inner[1] += loss.inner[1];
}

/* Over the whole element, or over its part beyond the face. */
static fano_status integrate(const ledger *l, size_t index, bool whole, const cplx *coefficients,
                             fano_loss *loss)
{
    const fano_element *element = &l->wave->level->space.elements[index];
    fano_element_plan *plan = &l->plan->elements[index];
    fano_loss_rule *rule = whole ? &plan->whole : &plan->beyond;
    fano_loss_density density = density_in(l->wave, (size_t)element->material);
    fano_half_plane far = far_side(l->wave);
    *loss = (fano_loss){0};
    if (density.gradient == 0 && density.value == 0)
        return FANO_OK;
    if (!rule->element &&
        fano_loss_rule_make(rule, l->grating->mesh, element, whole ? NULL : &far) != FANO_OK) {
        fano_loss_rule_clear(rule);
        return FANO_NO_MEMORY;
    }
    *loss = fano_loss_integral(rule, coefficients, density);
    return FANO_OK;
}

static fano_status enter_element(const ledger *l, size_t index)
{
    fano_status status = FANO_OK;
    const fano_space *space = &l->wave->level->space;
    const fano_element *element = &space->elements[index];
    size_t material = (size_t)element->material, beyond = l->length - 1;
    fano_overlap overlap = overlap_of(l, index);
    int corner = l->plan->elements[index].corner;
    corner = corner >= 0 && (l->several || l->reached[corner]) ? corner : -1;
    if (corner < 0 && overlap == FANO_NONE_OF_IT)
        return FANO_OK;
    cplx coefficients[FANO_COMPONENTS * FANO_MAX_CORNER_FUNCTIONS];
    for (size_t i = 0; i < fano_level_components(l->wave->level); i++)
        fano_element_gather(space, element, l->wave->expanded + i * l->wave->level->chains.size,
                            coefficients + i * element->count);
    fano_loss whole = {0}, part = {0};
    if (overlap == FANO_PART_OF_IT)
        FANO_TRY(integrate(l, index, false, coefficients, &part));
    if (corner < 0) {
        l->losses[beyond] +=
            overlap == FANO_ALL_OF_IT ? loss_in_matrix(l, index, coefficients) : part.all;
        return FANO_OK;
    }
    fano_loss *fan = l->fans + (size_t)corner * (l->length + 1);
    double apparent = loss_in_matrix(l, index, coefficients);
    fan[l->length].all += apparent;
    l->losses[material] -= apparent;
    if (fano_cell_is_real(element->cell))
        FANO_TRY(integrate(l, index, true, coefficients, &whole));
    add_loss(&fan[material], whole);
    add_loss(&fan[beyond], overlap == FANO_ALL_OF_IT ? whole : part);
done:
    return status;
}

/* What a fan's sum has more than its integrals lies at the tip. The field there is one power of r,
 * so it is shared as the innermost integrals are. Returns how much would move with the shares of
 * the panel before, which is about the error of that. */
static double settle_fan(const ledger *l, size_t index)
{
    const fano_loss *fan = l->fans + index * (l->length + 1);
    const fano_mesh_corner *corner = &l->grating->mesh->corners[index];
    double rest = fan[l->length].all, sizes[2] = {0, 0}, drift = 0;
    for (size_t m = 0; m + 1 < l->length; m++) {
        rest -= fan[m].all;
        sizes[0] += fabs(fan[m].inner[0]);
        sizes[1] += fabs(fan[m].inner[1]);
    }
    bool shared = sizes[0] > 0 && sizes[1] > 0;
    for (size_t m = 0; m < l->length; m++) {
        double share = shared ? fabs(fan[m].inner[1]) / sizes[1] : 0;
        l->losses[m] += fan[m].all + rest * share;
        drift = fmax(drift, shared ? fabs(share - fabs(fan[m].inner[0]) / sizes[0]) : 0);
    }
    for (int i = 0; !shared && i < corner->sector_count; i++)
        if (corner->material[i] >= 0 && may_absorb(l->wave, (size_t)corner->material[i])) {
            l->losses[corner->material[i]] += rest;
            break;
        }
    return drift * fabs(rest);
}

/* In a fan a sheet has its true loss, and what its matrix shows beyond that is the fan's. */
static void enter_sheets(const ledger *l)
{
    const fano_sheet_elements *sheets = &l->wave->level->system.sheets;
    const cplx *weights = l->wave->weights + fano_first_sheet_term(&l->grating->terms);
    for (size_t e = 0; e < sheets->count; e++) {
        const fano_sheet_element *own = &sheets->items[e];
        int corner = fan_of(l->grating, own->element);
        if (corner < 0)
            continue;
        double square;
        cplx product = fano_sheet_product(sheets, e, l->wave->expanded, &square);
        double excess = -cimag(weights[own->sheet] * (product - square)) / l->wave->incoming;
        l->sheet_losses[own->sheet] -= excess;
        l->fans[(size_t)corner * (l->length + 1) + l->length].all += excess;
    }
}

static fano_status visit_elements(ledger *l)
{
    fano_status status = FANO_OK;
    const fano_space *space = &l->wave->level->space;
    size_t corners = l->grating->mesh->corner_count;
    FANO_HAVE(fano_lit_wave_expand(l->wave) && FANO_NEW(l->fans, corners * (l->length + 1)) &&
              FANO_NEW(l->reached, corners) &&
              (l->matrix = fano_matrix(space->widest, space->widest)));
    if (!l->plan->elements)
        FANO_TRY(make_plan(l));
    for (size_t e = 0; e < space->element_count; e++)
        if (l->plan->elements[e].corner >= 0 && overlap_of(l, e) != FANO_NONE_OF_IT)
            l->reached[l->plan->elements[e].corner] = true;
    for (size_t e = 0; e < space->element_count; e++)
        FANO_TRY(enter_element(l, e));
    enter_sheets(l);
    for (size_t c = 0; c < corners; c++)
        l->doubt += settle_fan(l, c);
    if (l->part) {
        size_t far = l->grating->outside[l->wave->far];
        l->losses[l->length - 1] += fano_chains_loss(&l->wave->level->chains, l->wave->chains, far,
                                                     density_in(l->wave, far), far_side(l->wave));
    }
done:
    return status;
}

/* The flux away from the structure, at a distance beyond the far line. */
static double flux_beyond(const fano_lit_wave *wave, double distance)
{
    double flux = 0;
    for (size_t row = 0; row < wave->bloch.coeffs.roots; row++)
        if (fano_order_side(wave->level->grating, row) == wave->far)
            flux += creal(fano_order_flux(&wave->bloch, wave->z, wave->amplitudes, row)) *
                    exp(-2 * cimag(fano_order_wavenumber(&wave->bloch, wave->z, row, false)) *
                        distance);
    return flux / wave->incoming;
}

fano_status fano_share_losses(fano_lit_wave *wave, fano_loss_plan *plan, fano_response *response)
{
    fano_status status = FANO_OK;
    const fano_grating *g = wave->level->grating;
    const fano_structure *structure = &g->problem->structure;
    size_t count = g->material_count, absorbers = 0, absorber = 0;
    ledger l = {wave, g, plan, .length = count + 1};
    double total = 0, through = flux_beyond(wave, 0);
    FANO_HAVE(FANO_NEW(l.losses, l.length) && FANO_NEW(l.sheet_losses, g->sheets.count) &&
              FANO_NEW(response->absorbed, structure->material_count));
    FANO_TRY(loss_in_terms(wave, SIZE_MAX, &total));
    for (size_t m = 0; m < count; m++) {
        absorbers += may_absorb(wave, m);
        absorber = may_absorb(wave, m) ? m : absorber;
    }
    size_t lossy_sheets = 0;
    for (size_t i = 0; i < g->sheets.count; i++)
        lossy_sheets += sheet_absorbs(wave, i);
    bool lossy_far = g->sides == 2 && is_lossy(wave, g->outside[wave->far]);
    l.several = absorbers + lossy_sheets > 1;
    l.part = lossy_far && far_material_is_inside(g, wave->far);
    for (size_t m = 0; l.several && m < count; m++)
        if (may_absorb(wave, m))
            FANO_TRY(loss_in_terms(wave, m, &l.losses[m]));
    for (size_t i = 0; l.several && i < g->sheets.count; i++)
        FANO_TRY(loss_in_terms(wave, count + i, &l.sheet_losses[i]));
    if (l.several || l.part)
        FANO_TRY(visit_elements(&l));
    for (size_t i = 0; i < g->sheets.count; i++) {
        double loss = !sheet_absorbs(wave, i) ? 0 : l.several ? l.sheet_losses[i] : total;
        response->absorbed[g->sheets.labels[i]] = g->passive ? fmax(loss, 0) : loss;
    }
    if (absorbers == 1 && !l.several)
        l.losses[absorber] = total;
    response->absorbed_error = DRIFT_WEIGHT * l.doubt;
    response->far_side_power = response->transmittance;
    if (lossy_far) {
        double past_line = fmax(wave->offsets[wave->far] - g->padding[wave->far], 0);
        response->far_side_power =
            flux_beyond(wave, past_line) + l.losses[l.part ? count : g->outside[wave->far]];
        l.losses[g->outside[wave->far]] += through - response->transmittance;
    }
    response->absorptance = total + through - response->transmittance;
    for (size_t m = 0; m < count; m++)
        if (may_absorb(wave, m))
            response->absorbed[g->labels[m]] = g->passive ? fmax(l.losses[m], 0) : l.losses[m];
done:
    free(l.losses);
    free(l.sheet_losses);
    free(l.fans);
    free(l.reached);
    free(l.matrix);
    return status;
}
