/* With H in units of E, curl E = i k H and curl H = -i k eps E. So across the slits
 *
 *   E = i (d_y u, -d_x u) / (k eps)   for Hz,        H = -i (d_y u, -d_x u) / k   for Ez.
 *
 * In a tensor, A grad u (model/tensor.h) takes the place of grad u / eps.
 *
 * A conical field has, with gamma^2 = eps k^2 - kappa_z^2,
 *
 *   E = i (kappa_z grad Ez - k z x grad Hz) / gamma^2,   H = i (kappa_z grad Hz + k eps z x grad
 * Ez) / gamma^2. */
#include "field/vectors.h"

#include <math.h>

#include "base/check.h"

static bool holds_materials(const fano_block *block, size_t count)
{
    const fano_block_head *h = &block->head;
    bool held = (size_t)h->outside[0] < count && h->outside[1] < (int64_t)count;
    for (size_t t = 0; t < h->triangles; t++)
        held = held && (size_t)block->triangles[t].material < count;
    for (size_t i = 0; i < block->chains.elements; i++)
        held = held && (size_t)block->chain_elements[i].material < count;
    return held;
}

/* |E| of the incident wave, for Hz = 1. */
static double incident_size(const fano_vector_field *field)
{
    const fano_field_view *view = &field->sampler.view;
    const fano_block *block = view->block;
    int orders = block->head.orders, count = 2 * orders + 1, row = (int)block->light.row;
    cplx across = view->zetas[row] + block->light.excess;
    cplx wavenumbers[] = {view->kappa + 2 * M_PI * (row % count - orders),
                          row < count ? -across : across};
    return fano_electric_size(field->coefficients[block->head.outside[row / count]], field->k,
                              wavenumbers);
}

fano_status fano_vector_field_init(fano_vector_field *field, const fano_field_ref *ref,
                                   fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_structure *structure = ref->structure;
    *field = (fano_vector_field){.polarization = ref->polarization, .index = 1};
    FANO_TRY(fano_sampler_init(&field->sampler, ref->fields, ref->field, error));
    const fano_block *block = field->sampler.view.block;
    if (!structure || !holds_materials(block, structure->material_count))
        return FANO_FAIL(error, FANO_INVALID, "", "the field is not of this structure");
    FANO_NEED(FANO_NEW(field->eps, structure->material_count) &&
              FANO_NEW(field->coefficients, structure->material_count));
    for (size_t m = 0; m < structure->material_count; m++) {
        const fano_material *material =
            fano_material_seen(&structure->materials[m], ref->polarization);
        if (material->perfect_conductor)
            continue;
        cplx eps = field->eps[m] = fano_material_eps(material, ref->k, NULL);
        field->coefficients[m] = material->tensor
                                     ? fano_tensor_coefficient(material->tensor, ref->k, NULL, NULL)
                                     : (fano_plane_tensor){1 / eps, 1 / eps, 0, 0};
    }
    field->sampler.one_sided = ref->one_sided;
    field->factor = ref->phase * field->sampler.scale;
    field->k = ref->k * block->head.period;
    if (block->partners) {
        FANO_TRY(fano_sampler_init(&field->partner, ref->fields, ref->field, error));
        fano_field_view_take_partner(&field->partner.view);
        field->partner.one_sided = ref->one_sided;
    } else if (block->light.amplitude != 0 && ref->polarization == FANO_HZ)
        field->index = 1 / incident_size(field);
done:
    return status;
}

void fano_vector_field_clear(fano_vector_field *field)
{
    fano_sampler_clear(&field->sampler);
    fano_sampler_clear(&field->partner);
    free(field->eps);
    free(field->coefficients);
    field->eps = NULL;
    field->coefficients = NULL;
}

static void set_conical(const fano_vector_field *field, const fano_field_jet *u,
                        const fano_field_jet *other, fano_field_value *value)
{
    const cplx *head = field->sampler.view.partner;
    const fano_field_jet *e = head[FANO_PARTNER_IS_MAGNETIC] != 0 ? u : other,
                         *h = e == u ? other : u;
    cplx k = field->k, kappa_z = head[FANO_PARTNER_KAPPA_Z], eps = field->eps[u->material];
    cplx factor = I * field->factor / (eps * k * k - kappa_z * kappa_z);
    for (int axis = 0; axis < 2; axis++) {
        double turn = axis ? 1 : -1;
        value->e[axis] = factor * (kappa_z * e->gradient[axis] - turn * k * h->gradient[!axis]);
        value->h[axis] =
            factor * (kappa_z * h->gradient[axis] + turn * k * eps * e->gradient[!axis]);
    }
    value->e[2] = field->factor * e->u;
    value->h[2] = field->factor * h->u;
}

/* `other` is NULL unless the field is conical. */
static fano_field_value value_of(const fano_vector_field *field, fano_field_jet jet,
                                 const fano_field_jet *other)
{
    fano_field_value value = {.u = field->factor * jet.u, .material = jet.material};
    if (jet.material >= 0 && other)
        set_conical(field, &jet, other, &value);
    if (jet.material < 0 || other)
        return value;
    bool magnetic = field->polarization == FANO_HZ;
    cplx *along = magnetic ? value.h : value.e, *across = magnetic ? value.e : value.h;
    cplx curl = field->factor * field->index / field->k * (magnetic ? I : -I);
    cplx flux[2] = {jet.gradient[0], jet.gradient[1]};
    if (magnetic)
        fano_plane_apply(field->coefficients[jet.material], jet.gradient, flux);
    along[2] = field->index * value.u;
    across[0] = curl * flux[1];
    across[1] = -curl * flux[0];
    return value;
}

fano_field_value fano_vector_field_at(const fano_vector_field *field, const double point[2])
{
    double period = field->sampler.view.block->head.period;
    double x = point[0] / period, y = point[1] / period;
    fano_field_jet jet = fano_sampler_at(&field->sampler, x, y);
    if (!field->sampler.view.partner)
        return value_of(field, jet, NULL);
    fano_field_jet other = fano_sampler_at(&field->partner, x, y);
    return value_of(field, jet, &other);
}

fano_status fano_field_evaluate(const fano_field_ref *ref, const double (*points)[2], size_t count,
                                fano_field_value *values, fano_error *error)
{
    fano_vector_field field;
    fano_status status = fano_vector_field_init(&field, ref, error);
    for (size_t i = 0; status == FANO_OK && i < count; i++)
        values[i] = fano_vector_field_at(&field, points[i]);
    fano_vector_field_clear(&field);
    return status;
}

fano_status fano_field_evaluate_mesh(const fano_field_ref *ref, fano_field_mesh *mesh,
                                     fano_field_value **values, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_vector_field field;
    fano_field_jet *jets = NULL, *others = NULL;
    double scale = 1;
    *mesh = (fano_field_mesh){0};
    *values = NULL;
    FANO_TRY(fano_vector_field_init(&field, ref, error));
    if (field.sampler.view.partner) {
        FANO_NEED(fano_field_view_mesh(&field.partner.view, mesh, &others, &scale) == FANO_OK);
        fano_field_mesh_free(mesh);
    }
    FANO_NEED(fano_field_view_mesh(&field.sampler.view, mesh, &jets, &scale) == FANO_OK &&
              FANO_NEW(*values, mesh->point_count));
    for (size_t i = 0; i < mesh->point_count; i++) {
        (*values)[i] = value_of(&field, jets[i], others ? &others[i] : NULL);
        mesh->values[i] = (*values)[i].u;
    }
done:
    if (status != FANO_OK)
        fano_field_mesh_free(mesh);
    fano_vector_field_clear(&field);
    free(jets);
    free(others);
    return status;
}
