#include "grating/bloch.h"

#include <float.h>
#include <math.h>

#include "base/check.h"
#include "base/sort.h"
#include "fem/system.h"
#include "grating/conical.h"
#include "grating/light_lines.h"
#include "grating/rayleigh.h"
#include "grating/sheets.h"
#include "grating/sizes.h"
#include "grating/tensor_orders.h"
#include "grating/tensors.h"
#include "grating/thresholds.h"
#include "grating/viscosity.h"
#include "model/incidence.h"

static const fano_material *outside(const fano_grating *g, size_t row)
{
    return &g->materials[g->outside[fano_order_side(g, row)]];
}

static size_t lit_material(const fano_grating *g)
{
    return g->outside[g->problem->from_below];
}

static fano_incidence incidence_of(const fano_bloch *bloch)
{
    const fano_grating *g = bloch->grating;
    return fano_incidence_in(&g->materials[lit_material(g)], bloch->sine, g->problem->from_below);
}

cplx fano_bloch_kappa(const fano_bloch *bloch, cplx k, cplx *slope)
{
    if (bloch->sine == 0) {
        if (slope)
            *slope = 0;
        return CMPLX(bloch->kappa, bloch->attenuation);
    }
    fano_incidence wave = incidence_of(bloch);
    cplx wavenumber =
        fano_incident_wavenumber(&wave, k, slope ? &(fano_tensor_variation){.k = 1} : NULL, slope);
    if (slope)
        *slope *= bloch->sine;
    return bloch->sine * wavenumber - 2 * M_PI * bloch->zone;
}

cplx fano_bloch_kappa_z(const fano_bloch *bloch, cplx k, cplx *slope)
{
    if (slope)
        *slope = 0;
    if (bloch->sine_z == 0)
        return bloch->kappa_z;
    const fano_grating *g = bloch->grating;
    cplx wavenumber = fano_wavenumber_in(&g->materials[lit_material(g)], k, slope);
    if (slope)
        *slope *= bloch->sine_z;
    return bloch->sine_z * wavenumber;
}

cplx fano_order_kappa(const fano_bloch *bloch, cplx k, size_t row)
{
    return fano_bloch_kappa(bloch, k, NULL) + 2 * M_PI * fano_order_number(bloch->grating, row);
}

bool fano_order_scales(const fano_bloch *bloch, int n)
{
    return bloch->sine == 0 ? n == 0 && bloch->kappa == 0 && bloch->kappa_z == 0 : n == bloch->zone;
}

cplx fano_order_zeta(const fano_bloch *bloch, const cplx *z, size_t row)
{
    bool scaled = fano_order_scales(bloch, fano_order_number(bloch->grating, row));
    return scaled ? z[0] * z[row + 1] : z[row + 1];
}

cplx fano_order_admittance(const fano_bloch *bloch, const cplx *z, size_t row)
{
    size_t side = fano_order_side(bloch->grating, row);
    fano_half_space h = fano_side_of(bloch->grating, side, z[0]);
    return fano_half_space_admittance(&h, side, fano_order_zeta(bloch, z, row),
                                      h.gyration == 0 ? 0 : fano_order_kappa(bloch, z[0], row));
}

cplx fano_order_flux(const fano_bloch *bloch, const cplx *z, const cplx *amplitudes, size_t row)
{
    if (!bloch->grating->conical)
        return fano_order_admittance(bloch, z, row) * fano_abs2(amplitudes[row]);
    fano_plane_wave wave = fano_order_wave(bloch, z, row);
    return fano_plane_wave_flux(&wave,
                                (cplx[]){amplitudes[row], amplitudes[bloch->coeffs.roots + row]});
}

bool fano_order_is_open(const fano_bloch *bloch, double k, size_t row)
{
    double along =
        hypot(creal(fano_order_kappa(bloch, k, row)), creal(fano_bloch_kappa_z(bloch, k, NULL)));
    fano_half_space h = fano_side_of(bloch->grating, fano_order_side(bloch->grating, row), k);
    return creal(fano_half_space_square(&h, k, along)) > 0 &&
           !fano_is_skin(outside(bloch->grating, row), k);
}

/* The flux falls by about exp(-2 decay) from order to order; half that rate is assumed. An order
 * can vanish by symmetry, so the last few all count. */
static double tail_of(const fano_grating *g, size_t row, bool propagates)
{
    int inward = g->orders - abs(fano_order_number(g, row));
    double decay = 2 * M_PI * g->clearance[fano_order_side(g, row)];
    if (inward > 1 + g->orders / 4 || (inward > 0 && propagates))
        return 0;
    return exp(-decay * (inward + 1)) / -expm1(-decay);
}

double fano_order_tail(const fano_bloch *bloch, double k, size_t row)
{
    const fano_grating *g = bloch->grating;
    return g->chains[fano_order_side(g, row)].pieces
               ? 0
               : tail_of(g, row, fano_order_is_open(bloch, k, row));
}

double fano_chains_tail(const fano_bloch *bloch, cplx k, const fano_chains *chains,
                        const cplx *coefficients)
{
    const fano_grating *g = bloch->grating;
    double flux = 0;
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++) {
        double tail = tail_of(g, c->row, abs(c->elements->n) <= g->guided_orders);
        if (tail == 0)
            continue;
        cplx eps = fano_material_eps(&g->materials[c->elements->material], k, NULL);
        cplx along = fano_order_kappa(bloch, k, c->row);
        cplx kappa_z = fano_bloch_kappa_z(bloch, k, NULL);
        double square = cabs(g->equation->terms(eps).a) * fano_abs2(coefficients[c->first]);
        if (g->conical) {
            fano_conical_terms t = fano_conical_terms_of(eps, k, kappa_z);
            square =
                cabs(t.a[FANO_MAGNETIC]) * fano_abs2(coefficients[c->first]) +
                cabs(t.a[FANO_ELECTRIC]) * fano_abs2(coefficients[chains->coefficients + c->first]);
        }
        flux += tail * sqrt(cabs(eps * k * k - along * along - kappa_z * kappa_z)) * square;
    }
    return flux;
}

/* (zeta / k)^2 of the order that scales with k, from the eps of its side; likewise *slope. */
static cplx scaled_radicand(const fano_bloch *bloch, cplx k, cplx eps, cplx *slope)
{
    if (bloch->sine == 0 && bloch->sine_z == 0)
        return eps;
    const fano_grating *g = bloch->grating;
    double share = bloch->sine * bloch->sine + bloch->sine_z * bloch->sine_z;
    cplx lit_slope;
    cplx value = eps - share * fano_material_eps(&g->materials[lit_material(g)], k, &lit_slope);
    *slope -= share * lit_slope;
    return value == 0 ? DBL_EPSILON * eps : value; /* the critical angle, to its rounding */
}

static void radicands(const fano_coefficients *coeffs, cplx k, cplx *values, cplx *slopes)
{
    const fano_bloch *bloch = (const fano_bloch *)coeffs;
    const fano_grating *g = bloch->grating;
    cplx drift, drift_z;
    cplx kappa = fano_bloch_kappa(bloch, k, &drift),
         kappa_z = fano_bloch_kappa_z(bloch, k, &drift_z);
    for (size_t side = 0, row = 0; side < g->sides; side++) {
        cplx slope;
        cplx eps = fano_material_eps(&g->materials[g->outside[side]], k, &slope);
        cplx square = eps * k * k - kappa_z * kappa_z;
        cplx square_slope = (slope * k + 2 * eps) * k - 2 * kappa_z * drift_z;
        cplx scaled = scaled_radicand(bloch, k, eps, &slope);
        for (int n = -g->orders; n <= g->orders; n++, row++) {
            cplx along = kappa + 2 * M_PI * n;
            bool scales = fano_order_scales(bloch, n);
            values[row] = scales ? scaled : square - along * along;
            if (slopes)
                slopes[row] = scales ? slope : square_slope - 2 * along * drift;
        }
    }
}

fano_variation fano_bloch_follow(const fano_bloch *bloch, cplx k, fano_variation by)
{
    if (bloch->sine == 0 && bloch->sine_z == 0)
        return by;
    const fano_grating *g = bloch->grating;
    fano_incidence wave = incidence_of(bloch);
    fano_tensor_variation own = fano_variation_of(g, &by, lit_material(g));
    cplx change;
    fano_incident_wavenumber(&wave, k, &own, &change);
    by.kappa += bloch->sine * change;
    by.kappa_z += bloch->sine_z * change;
    return by;
}

/* The weights of the terms, or with `by` their derivative. */
static void term_weights(const fano_bloch *bloch, cplx k, const fano_variation *by, cplx *weights)
{
    const fano_grating *g = bloch->grating;
    cplx *of_sheets = weights + fano_first_sheet_term(&g->terms);
    fano_sheet_weights(g, k, by ? &by->k : NULL, of_sheets);
    if (by && by->eps != 0 && by->material >= g->material_count)
        of_sheets[by->material - g->material_count] +=
            fano_sheet_weight_change(g, by->material - g->material_count, k, by->eps);
    cplx kappa = fano_bloch_kappa(bloch, k, NULL);
    for (size_t m = 0; m < g->material_count; m++, weights += FANO_TERMS_PER_MATERIAL) {
        if (g->materials[m].tensor) {
            fano_tensor_variation own =
                by ? fano_variation_of(g, by, m) : (fano_tensor_variation){0};
            fano_tensor_weights(g, m, k, kappa, by ? &own : NULL, by ? by->kappa : 0,
                                weights - FANO_TERMS_PER_MATERIAL * m);
            continue;
        }
        cplx slope;
        cplx eps = fano_material_eps(&g->materials[m], k, &slope);
        fano_equation_terms terms = g->equation->terms(eps);
        cplx a = terms.a, b = terms.b;
        if (!by) {
            weights[FANO_STIFFNESS] = a;
            weights[FANO_BLOCH] = a * kappa;
            weights[FANO_MASS] = a * kappa * kappa - k * k * b;
            continue;
        }
        cplx change = slope * by->k + (m == by->material ? by->eps : 0);
        fano_equation_terms varied = g->equation->variation(eps, change);
        cplx da = varied.a, db = varied.b;
        weights[FANO_STIFFNESS] = da;
        weights[FANO_BLOCH] = da * kappa + a * by->kappa;
        weights[FANO_MASS] =
            (da * kappa + 2 * a * by->kappa) * kappa - k * (2 * by->k * b + k * db);
    }
}

static void weights_at(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent,
                       cplx *weights)
{
    const fano_bloch *bloch = (const fano_bloch *)coeffs;
    const fano_grating *g = bloch->grating;
    fano_variation by = {0};
    if (tangent)
        by = fano_bloch_follow(bloch, z[0], (fano_variation){.k = tangent[0]});
    term_weights(bloch, z[0], tangent ? &by : NULL, weights);
    cplx *dtn = weights + fano_term_count(&g->terms);
    if (fano_has_tensor_side(g)) {
        fano_tensor_map_weights(bloch, z, tangent ? &by : NULL, tangent, dtn);
        return;
    }
    for (size_t side = 0, row = 0; side < g->sides; side++) {
        /* This holds a, or its derivative. */
        cplx own = -I * weights[FANO_TERMS_PER_MATERIAL * g->outside[side] + FANO_STIFFNESS];
        cplx a =
            tangent ? -I * g->equation->terms(fano_material_eps(outside(g, row), z[0], NULL)).a : 0;
        for (int n = -g->orders; n <= g->orders; n++, row++) {
            bool normal = fano_order_scales(bloch, n);
            cplx root = z[row + 1];
            dtn[row] = own * (normal ? z[0] * root : root);
            if (tangent)
                dtn[row] +=
                    a * (normal ? tangent[0] * root + z[0] * tangent[row + 1] : tangent[row + 1]);
        }
    }
}

void fano_bloch_vary(const fano_bloch *bloch, const cplx *z, fano_variation by, cplx *weights)
{
    const fano_grating *g = bloch->grating;
    if (g->conical) {
        fano_conical_vary(bloch, z, by, weights);
        return;
    }
    cplx k = z[0];
    term_weights(bloch, k, &by, weights);
    if (fano_has_tensor_side(g)) {
        fano_tensor_map_weights(bloch, z, &by, NULL, weights + fano_term_count(&g->terms));
        return;
    }
    for (size_t row = 0; row < bloch->coeffs.roots; row++) {
        size_t m = g->outside[fano_order_side(g, row)];
        cplx slope;
        cplx eps = fano_material_eps(&g->materials[m], k, &slope);
        cplx change = slope * by.k + (m == by.material ? by.eps : 0);
        cplx zeta = fano_order_zeta(bloch, z, row);
        cplx square =
            (change * k + 2 * eps * by.k) * k - 2 * fano_order_kappa(bloch, k, row) * by.kappa;
        weights[fano_term_count(&g->terms) + row] =
            -I * (square / (2 * zeta) * g->equation->terms(eps).a +
                  zeta * weights[FANO_TERMS_PER_MATERIAL * m + FANO_STIFFNESS]);
    }
}

/* The median along the area, which a pole or a zero of eps there does not spoil. */
void fano_typical_weights(const fano_grating *grating, const fano_area *area, double *sizes)
{
    fano_sheet_typical_weights(grating, area, sizes + fano_first_sheet_term(&grating->terms));
    enum { SAMPLES = 7 };
    const double *re = area->box.re;
    for (size_t m = 0; m < grating->material_count; m++, sizes += FANO_TERMS_PER_MATERIAL) {
        double values[2][SAMPLES];
        for (int i = 0; i < SAMPLES; i++) {
            /* Above the real axis a passive eps is neither 0 nor infinite. */
            cplx k = (re[0] + (re[1] - re[0]) * (i + 0.5) / SAMPLES) * CMPLX(1, 0.01);
            fano_equation_terms terms =
                grating->equation->terms(fano_material_eps(&grating->materials[m], k, NULL));
            values[0][i] = fmin(cabs(terms.a), DBL_MAX);
            values[1][i] = fmin(cabs(terms.b * k * k), DBL_MAX);
        }
        for (int j = 0; j < 2; j++) {
            qsort(values[j], SAMPLES, sizeof(double), fano_compare_doubles);
            sizes[j ? FANO_MASS : FANO_STIFFNESS] = values[j][SAMPLES / 2];
        }
    }
}

fano_bloch fano_bloch_of(const fano_grating *grating, double kappa)
{
    /* The zone's edge as typed, such as 1 pi/d, is on neither side of it. */
    double noise = KAPPA_ROUNDING * fabs(kappa);
    double zone = ceil((kappa - noise) / (2 * M_PI) - 0.5);
    double folded = kappa - 2 * M_PI * zone;
    if (fabs(folded) <= fmax(noise, ZERO_KAPPA * fmin(grating->reach, 1)))
        folded = 0;
    else if (fabs(folded - M_PI) <= noise)
        folded = M_PI;
    return (fano_bloch){
        .coeffs = {.roots = grating->sides * (2 * (size_t)grating->orders + 1),
                   .radicands = fano_has_tensor_side(grating) ? fano_tensor_radicands : radicands,
                   .weights = grating->conical ? fano_conical_weights : weights_at,
                   .excluded = grating->excluded,
                   .excluded_count = grating->excluded_count,
                   .parameter = folded},
        .grating = grating,
        .kappa = folded,
        .position = folded,
        .zone = (int)zone,
    };
}

/* One zone serves the whole area: that of its highest k, where the mesh has least to spare. */
fano_bloch fano_bloch_of_point(const fano_grating *grating, size_t index)
{
    const fano_problem *problem = grating->problem;
    double k = fmax(grating->area.box.re[1], 0) / grating->period;
    double kappa = creal(fano_problem_kappa(problem, index, k)) * grating->period;
    fano_bloch bloch = fano_bloch_of(grating, kappa);
    double kappa_z = creal(fano_problem_kappa_z(problem, index, k)) * grating->period;
    double azimuth = bloch.azimuth = problem->angles ? fano_problem_azimuth(problem, index) : 0;
    bloch.coeffs.parameter += I * kappa_z;
    bloch.kappa_z = problem->angles ? 0 : kappa_z;
    bloch.viscosity = fano_viscosity_of_point(grating, index);
    bloch.sine_z = problem->angles ? sin(problem->angles[index]) * sin(azimuth) : 0;
    if (!problem->angles || (bloch.kappa == 0 && bloch.zone == 0))
        return bloch;
    bloch.kappa = NAN;
    bloch.sine = sin(problem->angles[index]) * cos(azimuth);
    bloch.position = kappa;
    bloch.zone = (int)round(kappa / (2 * M_PI));
    bloch.coeffs.parameter = CMPLX(kappa - 2 * M_PI * bloch.zone, kappa_z);
    return bloch;
}

fano_status fano_bloch_find_branches(fano_bloch *bloch)
{
    fano_status status = FANO_OK;
    const fano_grating *g = bloch->grating;
    fano_disk whole = fano_box_disk(fano_box_widened(g->area.box, g->area.margin));
    cplx *zeros = NULL;
    for (size_t row = 0; row < bloch->coeffs.roots; row++) {
        int n = fano_order_number(g, row);
        fano_rayleigh order = {outside(g, row), incidence_of(bloch), bloch->sine,
                               bloch->sine == 0 ? bloch->kappa + 2 * M_PI * n
                                                : 2 * M_PI * (n - bloch->zone),
                               bloch->sine_z};
        if (bloch->kappa_z != 0)
            order.along = hypot(order.along, bloch->kappa_z);
        size_t count = 0;
        free(zeros);
        FANO_HAVE(zeros = fano_rayleigh_thresholds(&order, g->reach, &count));
        for (size_t i = 0; i < count; i++) {
            if (!(cabs(zeros[i] - whole.center) < FAR_AWAY * whole.radius + 0.5 * g->reach))
                continue;
            fano_branch *branch = FANO_APPEND(bloch->branches, bloch->coeffs.branch_count);
            FANO_HAVE(branch);
            *branch = (fano_branch){zeros[i], row};
        }
    }
    if (g->conical)
        FANO_TRY(fano_exclude_light_lines(bloch));
done:
    bloch->coeffs.branches = bloch->branches;
    free(zeros);
    return status;
}

void fano_bloch_clear(fano_bloch *bloch)
{
    free(bloch->branches);
    free(bloch->excluded);
    *bloch = (fano_bloch){0};
}
