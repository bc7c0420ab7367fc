/* An incident order of unit amplitude on the lit line gives G w = -2 i zeta a c^H. The imaginary
 * part of w^H G w is the balance of power: the materials' terms give the loss in each,
 * complex-scaled corner layers included, and the Dirichlet-to-Neumann map gives the flux through
 * the two lines. */
#include "post/scattering.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "grating/conical.h"
#include "grating/sizes.h"
#include "grating/tensor_orders.h"
#include "grating/viscosity.h"
#include "model/bounds.h"
#include "model/incidence.h"
#include "post/conical_loss.h"
#include "post/near_field.h"

/* How far a face of the structure lies beyond its outermost interface: a plain layer of the
 * half-space's own material is part of the structure, but has no interface. */
static double face_offset(const fano_grating *g, size_t side)
{
    const fano_structure *structure = &g->problem->structure;
    double top = 0;
    for (size_t i = 0; i < structure->layer_count; i++)
        top += structure->layers[i].thickness / g->period;
    double outermost = fano_outermost_interface(g, side);
    return structure->layer_count ? fmax(side ? outermost : top - outermost, 0) : 0;
}

/* E over Hz, of a plane wave on one side whose wavenumber in y is `across`. */
static cplx impedance(const fano_grating *g, size_t side, cplx k, cplx along, cplx across)
{
    const fano_material *material = &g->materials[g->outside[side]];
    if (!material->tensor)
        return 1 / csqrt(fano_material_eps(material, k, NULL));
    return fano_electric_size(fano_tensor_coefficient(material->tensor, k, NULL, NULL), k,
                              (cplx[]){along, across});
}

static fano_efficiency scalar_order(const fano_lit_wave *s, const fano_plane_wave *wave,
                                    cplx at_face)
{
    const fano_grating *g = s->level->grating;
    size_t side = wave->outward < 0;
    fano_half_space h = fano_side_of(g, side, wave->k);
    fano_efficiency order = {
        .value = creal(fano_half_space_admittance(&h, side, wave->zeta, wave->kappa)) *
                 fano_abs2(at_face) / s->incoming,
        .amplitude = at_face / s->arrival};
    cplx own = impedance(g, side, wave->k, wave->kappa,
                         wave->outward * wave->zeta - h.slant * wave->kappa);
    cplx lit = impedance(g, s->lit, wave->k, fano_order_kappa(&s->bloch, wave->k, s->incident),
                         -fano_outward(s->lit) *
                             fano_order_wavenumber(&s->bloch, s->z, s->incident, true));
    if (g->problem->polarization == FANO_EZ)
        order.s = order.amplitude;
    else
        order.p = order.amplitude * own / lit;
    return order;
}

static fano_efficiency conical_order(const fano_lit_wave *s, const fano_plane_wave *wave,
                                     const cplx *at_face)
{
    cplx jones[2];
    fano_plane_wave_jones(wave, s->normal, at_face, jones);
    return (fano_efficiency){
        .value = creal(fano_plane_wave_flux(wave, at_face)) / s->incoming,
        .amplitude = (conj(s->jones[0]) * jones[0] + conj(s->jones[1]) * jones[1]) / s->arrival,
        .s = jones[0] / s->arrival,
        .p = jones[1] / s->arrival};
}

/* List an order that propagates, given its amplitudes, `stride` apart, at a height beyond the
 * outermost interface. */
static fano_status add_order(const fano_lit_wave *s, const fano_plane_wave *wave, int order,
                             const cplx *amplitudes, size_t stride, double height, fano_response *r)
{
    bool conical = s->level->grating->conical;
    size_t side = wave->outward < 0;
    cplx slant = fano_side_of(s->level->grating, side, wave->k).slant;
    cplx path =
        cexp(I * (wave->zeta - wave->outward * slant * wave->kappa) * (s->offsets[side] - height));
    const cplx at_face[] = {amplitudes[0] * path, conical ? amplitudes[stride] * path : 0};
    fano_efficiency *item = side == s->lit ? FANO_APPEND(r->reflected, r->reflected_count)
                                           : FANO_APPEND(r->transmitted, r->transmitted_count);
    if (!item)
        return FANO_NO_MEMORY;
    *item = conical ? conical_order(s, wave, at_face) : scalar_order(s, wave, at_face[0]);
    item->order = order - s->bloch.zone;
    *(side == s->lit ? &r->reflectance : &r->transmittance) += item->value;
    return FANO_OK;
}

/* Whether the far half-space is hyperbolic and absorbs. Orders of any number then propagate, and
 * the high ones are gone by its line. */
static bool damps_open_orders(const fano_lit_wave *s)
{
    const fano_grating *g = s->level->grating;
    const fano_tensor *far = g->sides == 2 ? g->materials[g->outside[s->far]].tensor : NULL;
    return far && fano_is_hyperbolic(far, s->z[0]) && fano_tensor_is_lossy(far, creal(s->z[0]));
}

/* Share out the flux through the lines. */
static fano_status count_orders(const fano_lit_wave *s, fano_response *r)
{
    fano_status status = FANO_OK;
    const fano_grating *g = s->level->grating;
    double k = creal(s->z[0]);
    for (size_t row = 0; row < s->bloch.coeffs.roots; row++) {
        double tail = fano_order_tail(&s->bloch, k, row);
        if (tail > 0)
            r->error +=
                cabs(fano_order_flux(&s->bloch, s->z, s->amplitudes, row)) / s->incoming * tail;
        if (!fano_order_is_open(&s->bloch, k, row) ||
            (fano_order_side(g, row) == s->far && damps_open_orders(s)))
            continue;
        fano_plane_wave wave = fano_order_wave(&s->bloch, s->z, row);
        FANO_TRY(add_order(s, &wave, fano_order_number(g, row), s->amplitudes + row,
                           s->bloch.coeffs.roots, g->padding[fano_order_side(g, row)], r));
    }
done:
    return status;
}

/* The amplitudes of orders -most to most at the far side's outermost interface. They start as 0. */
static fano_status read_face(const fano_lit_wave *s, size_t component, int most, cplx *amplitudes)
{
    fano_status status = FANO_OK;
    fano_level *level = s->level;
    const fano_mesh *mesh = level->grating->mesh;
    const fano_chains *chains = &level->chains;
    double y = fano_outermost_interface(level->grating, s->far);
    if (y < mesh->y_bottom || y > mesh->y_top) {
        for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++) {
            const fano_chain_element *e = fano_chain_locate(c->elements, c->count, y);
            if (e && abs(e->n) <= most)
                amplitudes[e->n + most] =
                    fano_chain_value(e, s->chains + component * chains->coefficients, y, NULL);
        }
        return FANO_OK;
    }
    if (!level->face.points || level->face_orders < most) {
        free(level->face.points);
        level->face_orders = 2 * most;
        FANO_TRY(fano_line_build(&level->face, &level->space, y, s->far == 0, level->face_orders));
    }
    fano_line_read(&level->face, &level->space, s->expanded + component * chains->size, -most,
                   2 * (size_t)most + 1, amplitudes);
done:
    return status;
}

/* Orders can propagate in a far half-space that absorbs them within a skin. They are gone by its
 * line, so they are read at the outermost interface. */
static fano_status count_absorbed_orders(fano_lit_wave *s, fano_response *r)
{
    fano_status status = FANO_OK;
    fano_level *level = s->level;
    const fano_grating *g = level->grating;
    if (g->sides < 2)
        return FANO_OK;
    const fano_material *far = &g->materials[g->outside[s->far]];
    double k = creal(s->z[0]);
    cplx eps = fano_threshold_eps(far, k, NULL);
    fano_half_space h = fano_side_of(g, s->far, k);
    bool hyperbolic = damps_open_orders(s);
    if (!hyperbolic && (!fano_is_skin(far, k) || creal(eps) <= 0))
        return FANO_OK;
    int most = hyperbolic ? g->orders
                          : (int)fmin(k * sqrt(creal(eps)) / (2 * M_PI) + 0.5, FANO_MAX_DTN_ORDERS);
    size_t count = 2 * (size_t)most + 1;
    cplx *amplitudes = fano_matrix(count, FANO_COMPONENTS);
    FANO_HAVE(amplitudes && fano_lit_wave_expand(s));
    for (size_t i = 0; i < fano_level_components(level); i++)
        FANO_TRY(read_face(s, i, most, amplitudes + i * count));
    for (int n = -most; n <= most; n++) {
        double kappa = s->bloch.kappa + 2 * M_PI * n, kappa_z = s->bloch.kappa_z;
        cplx square = fano_half_space_square(&h, k, kappa) - kappa_z * kappa_z;
        fano_plane_wave wave = {eps, k, kappa, kappa_z, csqrt(square), s->far ? -1 : 1};
        if (hyperbolic && !fano_is_outgoing(&h, wave.zeta))
            wave.zeta = -wave.zeta;
        if (creal(square) > 0)
            FANO_TRY(add_order(s, &wave, n, amplitudes + n + most, count, 0, r));
    }
done:
    free(amplitudes);
    return status;
}

/* Set the incident wave's amplitudes and its flux. */
static void set_light(fano_lit_wave *s, double azimuth)
{
    const fano_grating *g = s->level->grating;
    s->light[0] = 1;
    s->incoming = creal(fano_order_admittance(&s->bloch, s->z, s->incident));
    if (!g->conical)
        return;
    const cplx *weights = g->problem->jones;
    double length = hypot(cabs(weights[0]), cabs(weights[1]));
    s->jones[0] = length > 0 ? weights[0] / length : 1;
    s->jones[1] = length > 0 ? weights[1] / length : 0;
    s->normal[0] = -sin(azimuth);
    s->normal[1] = cos(azimuth);
    fano_plane_wave wave = fano_order_wave(&s->bloch, s->z, s->incident);
    wave.outward = -wave.outward;
    fano_plane_wave_components(&wave, s->normal, s->jones, s->light);
    s->incoming = creal(fano_plane_wave_flux(&wave, s->light));
}

fano_status fano_respond(fano_level *level, fano_loss_plan *plan, fano_response *response,
                         double *energy, double *algebraic)
{
    fano_status status = FANO_OK;
    const fano_grating *g = level->grating;
    double k = 2 * M_PI * g->period / response->wave.wavelength;
    size_t lit = g->problem->from_below;
    double sine = sin(response->wave.angle);
    fano_incidence wave = fano_incidence_in(&g->materials[g->outside[lit]], sine, lit);
    double trace = creal(fano_incident_wavenumber(&wave, k, NULL, NULL)) * sine,
           azimuth = fano_problem_azimuth(g->problem, response->index);
    fano_lit_wave s = {level, fano_bloch_of(g, trace * cos(azimuth)), .lit = lit, .far = 1 - lit,
                       .offsets = {face_offset(g, 0), face_offset(g, 1)}};
    s.bloch.kappa_z = trace * sin(azimuth);
    s.bloch.viscosity = fano_viscosity_of_wave(g, k, s.bloch.kappa_z);
    s.bloch.coeffs.parameter += I * s.bloch.kappa_z;
    const fano_coefficients *coeffs = &s.bloch.coeffs;
    size_t count = fano_weight_count(fano_level_system(level));
    FANO_HAVE(s.z = fano_matrix(count + 1, 3));
    FANO_TRY(abs(s.bloch.zone) <= g->orders ? FANO_OK : FANO_NUMERIC);
    s.weights = s.z + count + 1;
    s.amplitudes = s.weights + count + 1;
    s.incident = lit * (2 * (size_t)g->orders + 1) + (size_t)(g->orders + s.bloch.zone);
    fano_riemann_physical(coeffs, k, s.z);
    fano_choose_outgoing(&s.bloch, s.z);
    coeffs->weights(coeffs, s.z, NULL, s.weights);
    set_light(&s, azimuth);
    s.arrival = cexp(I * fano_order_wavenumber(&s.bloch, s.z, s.incident, true) *
                     (g->padding[lit] - s.offsets[lit]));
    FANO_TRY(fano_lit_wave_solve(&s, &response->error));
    *algebraic = response->error *= 2; /* efficiencies are squares of amplitudes */
    FANO_TRY(count_orders(&s, response));
    FANO_TRY(count_absorbed_orders(&s, response));
    response->error += fano_chains_tail(&s.bloch, k, &level->chains, s.chains) / s.incoming;
    double viscous = 0; /* With no second level to compare with, nothing else would show it. */
    if (s.bloch.viscosity != 0 && g->settings.order)
        FANO_TRY(fano_viscous_power(&s, &viscous));
    *algebraic += viscous;
    response->error += viscous;
    FANO_TRY(fano_share_losses(&s, plan, response));
    memset(s.weights, 0, count * sizeof *s.weights);
    for (size_t j = 0, terms = level->system.op.terms; j < fano_level_components(level) * terms;
         j++)
        s.weights[j] = fano_term_at(&g->terms, j % terms).kind == FANO_MASS;
    cplx mass = 0;
    FANO_TRY(fano_lit_wave_product(&s, s.weights, &mass));
    *energy = cabs(mass);
    FANO_TRY(isfinite(response->absorptance + response->reflectance) ? FANO_OK : FANO_NUMERIC);
    if (g->passive && response->absorptance < 0) {
        response->error -= response->absorptance;
        response->absorptance = 0;
    }
    FANO_TRY(fano_near_field(&s, response));
done:
    free(s.z);
    free(s.expanded);
    free(s.x);
    free(s.chains);
    return status;
}

void fano_response_clear(fano_response *response)
{
    free(response->reflected);
    free(response->transmitted);
    free(response->absorbed);
    free(response->probes);
    fano_fields_free(response->fields);
    *response = (fano_response){.index = response->index, .wave = response->wave};
}

void fano_response_void(fano_response *response)
{
    fano_response_clear(response);
    response->reflectance = response->transmittance = response->absorptance = NAN;
    response->far_side_power = response->error = response->absorbed_error = NAN;
}

static double orders_distance(const fano_efficiency *a, const fano_efficiency *b, size_t count)
{
    double distance = 0;
    for (size_t i = 0; i < count; i++) {
        distance = fmax(distance,
                        fmax(fabs(a[i].value - b[i].value), cabs(a[i].amplitude - b[i].amplitude)));
        distance = fmax(distance, fmax(cabs(a[i].s - b[i].s), cabs(a[i].p - b[i].p)));
    }
    return distance;
}

const fano_efficiency *fano_response_order(const fano_response *response, bool transmitted,
                                           int order)
{
    const fano_efficiency *orders = transmitted ? response->transmitted : response->reflected;
    for (size_t i = 0; i < (transmitted ? response->transmitted_count : response->reflected_count);
         i++)
        if (orders[i].order == order)
            return &orders[i];
    return NULL;
}

double fano_response_distance(const fano_response *a, const fano_response *b)
{
    double distance =
        fmax(fabs(a->reflectance - b->reflectance), fmax(fabs(a->transmittance - b->transmittance),
                                                         fabs(a->absorptance - b->absorptance)));
    distance = fmax(distance, orders_distance(a->reflected, b->reflected, a->reflected_count));
    return fmax(distance, orders_distance(a->transmitted, b->transmitted, a->transmitted_count));
}

double fano_shares_distance(const fano_response *a, const fano_response *b, size_t materials)
{
    double distance = fabs(a->far_side_power - b->far_side_power);
    for (size_t m = 0; m < materials; m++)
        distance = fmax(distance, fabs(a->absorbed[m] - b->absorbed[m]));
    return distance;
}
