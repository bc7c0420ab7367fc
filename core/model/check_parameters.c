#include "model/check_parameters.h"

#include <math.h>
#include <stdio.h>

#include "model/bounds.h"
#include "model/check_conical.h"
#include "model/check_tensor.h"
#include "model/estimate.h"
#include "model/stack.h"
#include "model/tensor.h"

static bool is_finite(double complex z)
{
    return isfinite(creal(z)) && isfinite(cimag(z));
}

/* The pointer to a material, or to all of them when it has no name that fits. */
static void material_pointer(const fano_material *material, char *pointer, size_t size)
{
    size_t length = (size_t)snprintf(pointer, size, "/materials%s", material->name ? "/" : "");
    for (const char *c = material->name; c && *c && length + 3 < size; c++) {
        if (*c == '~' || *c == '/') {
            pointer[length++] = '~';
            pointer[length++] = *c == '~' ? '0' : '1';
        } else {
            pointer[length++] = *c;
        }
    }
    pointer[length] = '\0';
}

const char *fano_material_fault(const fano_material *material)
{
    if (material->tensor && material->sheet)
        return "a sheet cannot be a tensor";
    if (material->tensor)
        return material->oscillator_count ? "a tensor has no oscillators but those of its entries"
                                          : fano_tensor_fault(material->tensor);
    if (material->oscillator_count > FANO_MAX_OSCILLATORS)
        return "has more oscillators than the limit";
    if (material->oscillator_count > 0 && !material->oscillators)
        return "its oscillators are NULL";
    for (size_t j = 0; j < material->oscillator_count; j++) {
        const fano_oscillator *o = &material->oscillators[j];
        if (!isfinite(o->strength + o->frequency2 + o->damping * o->damping + o->skew * o->skew))
            return "a frequency or strength is too large or not a number; check its unit";
    }
    if (!is_finite(material->eps_inf) || cabs(material->eps_inf) > FANO_MAX_EPS)
        return "its permittivity is too large or not a number; a perfect conductor is `pec`";
    if (material->sheet && !(material->thickness >= 0 && isfinite(material->thickness) &&
                             cabs(material->conductivity) <= FANO_MAX_EPS))
        return "its thickness is negative, or that or its conductivity is too large or not a "
               "number";
    if (!material->sheet && material->oscillator_count == 0 &&
        cabs(material->eps_inf) < FANO_MIN_EPS)
        return "its permittivity is zero, which leaves the field undetermined";
    return NULL;
}

void fano_check_materials(const fano_structure *structure, fano_faults *faults)
{
    if (structure->material_count > FANO_MAX_MATERIALS) {
        fano_fault(faults, FANO_LIMIT, "/materials", "", "%zu are in use; the limit is %d",
                   structure->material_count, FANO_MAX_MATERIALS);
        return;
    }
    if (!structure->materials) {
        fano_fault(faults, FANO_INVALID, "/materials", "", "a structure needs a material");
        return;
    }
    for (size_t i = 0; i < structure->material_count; i++) {
        const fano_material *material = &structure->materials[i];
        const char *fault = material->perfect_conductor ? NULL : fano_material_fault(material);
        if (material->perfect_conductor && material->sheet)
            fault = "a sheet cannot be a perfect conductor; give it a large conductivity";
        if (fault) {
            char pointer[160];
            material_pointer(material, pointer, sizeof pointer);
            fano_fault(faults, FANO_INVALID, pointer, "", "%s", fault);
        }
    }
}

static bool check_list(const double *values, size_t count, size_t limit, const char *pointer,
                       fano_faults *faults)
{
    if (count == 0 || !values)
        fano_fault(faults, FANO_INVALID, pointer, "", "needs at least one value");
    else if (count > limit)
        fano_fault(faults, FANO_LIMIT, pointer, "", "has %zu values; the limit is %zu", count,
                   limit);
    else
        return true;
    return false;
}

/* `degrees` is their unit. */
static void check_angles(const double *angles, size_t count, double degrees, size_t limit,
                         const char *pointer, fano_faults *faults)
{
    bool valid = check_list(angles, count, limit, pointer, faults);
    for (size_t i = 0; valid && i < count; i++) {
        valid = fabs(angles[i]) < 90 / degrees;
        if (!valid)
            fano_fault(faults, FANO_INVALID, pointer, "",
                       "must lie strictly between -90 and 90 degrees from the normal, not %g",
                       angles[i] * degrees);
    }
}

void fano_check_kappas(const fano_problem *problem, fano_faults *faults)
{
    if (problem->angles) {
        check_angles(problem->angles, problem->kappa_count, 180 / M_PI, FANO_MAX_KAPPAS, "/angle",
                     faults);
        return;
    }
    if (!check_list(problem->kappas, problem->kappa_count, FANO_MAX_KAPPAS, "/kappa", faults))
        return;
    for (size_t i = 0; i < problem->kappa_count; i++) {
        double zones = fabs(problem->kappas[i]) * problem->structure.period / (2 * M_PI);
        if (!isfinite(problem->kappas[i]))
            fano_fault(faults, FANO_INVALID, "/kappa", "", "value %zu is not finite", i);
        else if (zones > FANO_MAX_ZONES)
            fano_fault(faults, FANO_LIMIT, "/kappa", "",
                       "value %zu lies %.3g Brillouin zones out, past the limit of %g; check its "
                       "unit",
                       i, zones, FANO_MAX_ZONES);
        else
            continue;
        return;
    }
}

void fano_check_wavelengths(const double *wavelengths, size_t count, size_t limit,
                            const char *pointer, fano_faults *faults)
{
    bool valid = check_list(wavelengths, count, limit, pointer, faults);
    for (size_t i = 0; valid && i < count; i++) {
        valid = wavelengths[i] > 0 && isfinite(wavelengths[i]);
        if (!valid)
            fano_fault(faults, FANO_INVALID, pointer, "", "must all be positive, but one is %g",
                       wavelengths[i]);
    }
}

void fano_check_incidence(const double *wavelengths, size_t wavelength_count, const double *angles,
                          size_t angle_count, fano_faults *faults)
{
    fano_check_wavelengths(wavelengths, wavelength_count, FANO_MAX_WAVELENGTHS,
                           "/spectrum/wavelengths", faults);
    check_angles(angles, angle_count, 1, FANO_MAX_ANGLES, "/spectrum/angle", faults);
}

void fano_check_scan(const double wavelengths[2], fano_faults *faults)
{
    if (fabs(wavelengths[1] - wavelengths[0]) < FANO_MIN_SCAN_WIDTH * wavelengths[0])
        fano_fault(faults, FANO_INVALID, "/spectrum/wavelengths", "",
                   "is a range of no width; give two different ends, or one number");
}

static void check_region_shape(const fano_region *region, fano_faults *faults)
{
    if (region->type == FANO_DISK) {
        if (!is_finite(region->center))
            fano_fault(faults, FANO_INVALID, "/region", "/center", "must be finite");
        if (!(region->radius > 0) || isinf(region->radius))
            fano_fault(faults, FANO_INVALID, "/region", "/radius", "must be positive and finite");
        return;
    }
    if (!(region->re[0] < region->re[1]) || !isfinite(region->re[1] - region->re[0]))
        fano_fault(faults, FANO_INVALID, "/region", "/re",
                   "needs two different, finite ends, the lower first");
    if (region->type == FANO_WEDGE) {
        if (!(region->min_q > 0) || isinf(region->min_q))
            fano_fault(faults, FANO_INVALID, "/region", "/min_q", "must be positive and finite");
    } else if (region->type != FANO_RECTANGLE) {
        fano_fault(faults, FANO_INVALID, "/region", "", "is not a known type of region");
    } else if (!(region->im[0] <= region->im[1]) || !isfinite(region->im[1] - region->im[0])) {
        fano_fault(faults, FANO_INVALID, "/region", "/im",
                   "needs two finite ends, the lower first");
    }
}

void fano_check_probes(const fano_problem *problem, fano_faults *faults)
{
    double farthest = FANO_MAX_OFFSET * problem->structure.period;
    if (problem->probe_count > FANO_MAX_PROBES)
        fano_fault(faults, FANO_LIMIT, "/probes", "", "has %zu points; the limit is %d",
                   problem->probe_count, FANO_MAX_PROBES);
    else if (problem->probe_count > 0 && !problem->probes)
        fano_fault(faults, FANO_INVALID, "/probes", "", "is NULL");
    else
        for (size_t i = 0; i < problem->probe_count && farthest > 0; i++) {
            char item[24];
            (void)snprintf(item, sizeof item, "/%zu", i);
            if (!(fabs(problem->probes[i][0]) <= farthest &&
                  fabs(problem->probes[i][1]) <= farthest))
                fano_fault(faults, FANO_LIMIT, "/probes", item,
                           "must lie within %g periods of the origin", FANO_MAX_OFFSET);
        }
}

void fano_check_region(const fano_region *region, fano_faults *faults)
{
    size_t before = faults->count;
    check_region_shape(region, faults);
    if (faults->count == before && !(fano_region_span(region).high > 0))
        fano_fault(faults, FANO_INVALID, "/region", "",
                   "has nothing at Re k > 0; resonances at negative frequencies only mirror those "
                   "at positive ones");
}

static void check_integer(int value, int low, int high, const char *member, fano_faults *faults)
{
    if (value < low || value > high)
        fano_fault(faults, value < low ? FANO_INVALID : FANO_LIMIT, "/solver", member,
                   "must be from %d to %d, not %d", low, high, value);
}

/* Zero is the default. A NaN bound is no bound. */
static void check_real(double value, double low, double high, const char *member,
                       fano_faults *faults)
{
    if (value != 0 && (!isfinite(value) || value < 0 || value < low || value > high))
        fano_fault(faults, FANO_INVALID, "/solver", member, "must be from %g to %g, not %g", low,
                   high, value);
}

void fano_check_settings(const fano_problem *problem, fano_faults *faults)
{
    const fano_settings *s = &problem->settings;
    double period = problem->structure.period > 0 ? problem->structure.period : NAN;
    if (problem->polarization != FANO_HZ && problem->polarization != FANO_EZ &&
        problem->polarization != FANO_CONICAL)
        fano_fault(faults, FANO_INVALID, "/polarization", "", "must be Hz or Ez");
    if (s->operator_kind != FANO_REDUCED && s->operator_kind != FANO_FULL)
        fano_fault(faults, FANO_INVALID, "/solver", "/operator", "must be reduced or full");
    check_real(s->tolerance, FANO_MIN_TOLERANCE, FANO_MAX_TOLERANCE, "/tolerance", faults);
    check_real(s->mesh_size, FANO_MIN_FEATURE * period, FANO_MAX_OFFSET * period, "/mesh_size",
               faults);
    check_real(s->padding, FANO_MIN_PADDING * period, FANO_MAX_PADDING * period, "/padding",
               faults);
    check_real(s->indicator_threshold, 0, 1, "/indicator_threshold", faults);
    if (!(s->max_seconds >= 0))
        fano_fault(faults, FANO_INVALID, "/solver", "/max_seconds", "must be positive, not %g",
                   s->max_seconds);
    if (s->order != 0)
        check_integer(s->order, 1, FANO_MAX_ORDER, "/order", faults);
    check_integer(s->corner_layers, 0, FANO_MAX_CORNER_LAYERS, "/corner_layers", faults);
    check_integer(s->refinements, 0, FANO_MAX_REFINEMENTS, "/refinements", faults);
    check_integer(s->dtn_orders, 0, FANO_MAX_DTN_ORDERS, "/dtn_orders", faults);
    if (s->contour_nodes % 2 != 0)
        fano_fault(faults, FANO_INVALID, "/solver", "/contour_nodes",
                   "must be even, because the indicator also uses every second node");
    else if (s->contour_nodes != 0)
        check_integer(s->contour_nodes, FANO_MIN_CONTOUR_NODES, FANO_MAX_CONTOUR_NODES,
                      "/contour_nodes", faults);
    if (s->disks[0] < 0 || s->disks[1] < 0 || (s->disks[0] == 0) != (s->disks[1] == 0))
        fano_fault(faults, FANO_INVALID, "/solver", "/disks", "needs positive columns and rows");
    else if ((double)s->disks[0] * s->disks[1] > FANO_MAX_DISKS)
        fano_fault(faults, FANO_LIMIT, "/solver", "/disks", "makes %.0f disks; the limit is %d",
                   (double)s->disks[0] * s->disks[1], FANO_MAX_DISKS);
}

/* The incident wave of a spectrum comes through one half-space. */
static void check_lit_side(const fano_problem *problem, fano_span span, fano_faults *faults)
{
    const fano_structure *structure = &problem->structure;
    const char *side = problem->from_below ? "/below" : "/above";
    const fano_material *lit =
        &structure->materials[problem->from_below ? structure->below : structure->above];
    if (lit->perfect_conductor) {
        fano_fault(faults, FANO_INVALID, "/spectrum", "/from",
                   "is `below`, but no light comes through the perfect conductor there");
        return;
    }
    double complex eps = fano_typical_eps(lit, span);
    double least = fmin(creal(eps), fmin(creal(fano_material_eps(lit, span.low, NULL)),
                                         creal(fano_material_eps(lit, span.high, NULL))));
    for (size_t j = 0; j < lit->oscillator_count; j++) { /* eps is negative just above a pole */
        double above_pole = sqrt(lit->oscillators[j].frequency2) * (1 + 1e-9);
        if (above_pole > span.low && above_pole < span.high)
            least = fmin(least, creal(fano_material_eps(lit, above_pole, NULL)));
    }
    bool lossy = cimag(eps) != 0;
    if (lit->tensor)
        least = fano_tensor_least_eps(lit->tensor, span, &lossy);
    const char *purpose = problem->angles ? "an angle" : "a spectrum";
    if (!(least > 0))
        fano_fault(faults, FANO_INVALID, "/geometry", side,
                   "must be a dielectric for %s, since the incident wave comes through it, "
                   "but has Re eps = %.4g at these frequencies; make the metal a layer",
                   purpose, least);
    else if (lossy && lit->tensor)
        fano_fault(faults, FANO_INVALID, "/geometry", side,
                   "must be lossless for %s, since the incident wave comes through it, but its "
                   "tensor is not Hermitian; leave out its loss, or make it a layer",
                   purpose);
    else if (lossy)
        fano_fault(faults, FANO_INVALID, "/geometry", side,
                   "must be lossless for %s, since the incident wave comes through it, "
                   "but has Im eps = %.3g; leave out its loss, or make it a layer",
                   purpose, cimag(eps));
}

static void check_unknowns(const fano_problem *problem, fano_span span, bool spectrum,
                           const char *waves, fano_faults *faults)
{
    double unknowns = fano_estimate_cost(problem, span, spectrum, 1).unknowns;
    if (unknowns <= FANO_MAX_UNKNOWNS)
        return;
    const fano_settings *s = &problem->settings;
    fano_problem plain = *problem;
    plain.settings = (fano_settings){0};
    const char *pointer = "/solver", *fix = "choose a coarser discretisation";
    if (fano_estimate_cost(&plain, span, spectrum, 1).unknowns > FANO_MAX_UNKNOWNS) {
        bool detailed = fano_estimate_cost(&plain, (fano_span){0}, spectrum, 1).unknowns >
                        FANO_MAX_UNKNOWNS / 2.0;
        pointer = detailed ? "/geometry" : waves;
        fix = detailed ? "draw it with fewer corners" : "use longer wavelengths";
    } else if (s->refinements > 0) {
        pointer = "/solver/refinements";
    } else if (s->mesh_size > 0) {
        pointer = "/solver/mesh_size";
    }
    fano_fault(faults, FANO_LIMIT, pointer, "",
               "the job would have about %.2g unknowns, above the limit of %d; %s", unknowns,
               FANO_MAX_UNKNOWNS, fix);
}

static void check_permittivities(const fano_structure *structure, fano_span span,
                                 fano_faults *faults)
{
    for (size_t i = 0; i < structure->material_count; i++) {
        const fano_material *material = &structure->materials[i];
        double size = material->perfect_conductor ? 1 : cabs(fano_typical_eps(material, span));
        if (size <= FANO_MAX_EPS)
            continue;
        char pointer[160];
        material_pointer(material, pointer, sizeof pointer);
        fano_fault(faults, FANO_LIMIT, pointer, "",
                   "has |eps| = %.2g at the job's frequencies, above the limit of %g; check its "
                   "`unit`, which is k = omega / c unless given",
                   size, FANO_MAX_EPS);
    }
}

/* Whether the period and the wavelength of this k could both be meant as they stand. */
static bool is_plausible(double period, double k, double metres)
{
    double waves = k * period / (2 * M_PI);
    return waves >= FANO_FEWEST_PLAUSIBLE_WAVES && waves <= FANO_MOST_PLAUSIBLE_WAVES &&
           (metres <= 0 || 2 * M_PI / k * metres >= FANO_SHORTEST_PLAUSIBLE_WAVELENGTH);
}

void fano_check_scale(const fano_problem *problem, fano_span span, bool spectrum, double metres,
                      fano_faults *faults)
{
    fano_material materials[FANO_MAX_MATERIALS];
    fano_problem seen = *problem;
    seen.structure = fano_structure_seen(&problem->structure, problem->polarization, materials);
    problem = &seen;
    const fano_structure *structure = &problem->structure;
    const char *waves = spectrum ? "/spectrum/wavelengths" : "/region";
    double densest = 1;
    for (size_t i = 0; i < structure->material_count; i++)
        densest = fmax(densest, fano_wave_index(&structure->materials[i], span));
    double per_period = densest * span.reach * structure->period / (2 * M_PI);
    double per_height = densest * span.reach * fano_structure_height(structure) / (2 * M_PI);
    double per_pattern = densest * span.reach * fano_pattern_height(structure) / (2 * M_PI);
    double fewest = (spectrum ? span.low : span.high) * structure->period / (2 * M_PI);
    bool plausible = is_plausible(structure->period, span.high, metres);
    size_t before = faults->count;
    if (!(fewest >= FANO_MIN_WAVES_PER_PERIOD))
        fano_fault(faults, FANO_LIMIT, waves, "",
                   "the period (%g) is only %.2g of the wavelength (%g), below the limit of %g; "
                   "%s",
                   structure->period, fewest, structure->period / fewest, FANO_MIN_WAVES_PER_PERIOD,
                   plausible
                       ? "use shorter wavelengths"
                       : "check that every length is in `length_unit`, and the frequencies' unit");
    else if (!(per_period <= FANO_MAX_WAVES_PER_PERIOD))
        fano_fault(faults, FANO_LIMIT, waves, "",
                   "the period holds %.4g wavelengths in the densest dielectric (n = %.3g), above "
                   "the limit of %d; %s",
                   per_period, densest, FANO_MAX_WAVES_PER_PERIOD,
                   !plausible               ? "check the units, or use lower frequencies"
                   : span.depth > span.high ? "keep the region nearer to the real axis"
                                            : "use longer wavelengths or a shorter period");
    else if (per_height > FANO_MAX_WAVES_IN_LAYERS)
        fano_fault(faults, FANO_LIMIT, waves, "",
                   "the structure is %.4g wavelengths high in the densest dielectric (n = %.3g), "
                   "above the limit of %d; make a thick substrate the half-space `below`",
                   per_height, densest, FANO_MAX_WAVES_IN_LAYERS);
    else if (per_pattern > FANO_MAX_WAVES_PER_HEIGHT)
        fano_fault(
            faults, FANO_LIMIT, waves, "",
            "from its lowest slit or shape to its highest, the structure is %.4g wavelengths "
            "high in the densest dielectric (n = %.3g), above the limit of %d; make a thick "
            "substrate a plain layer, or the half-space `below`",
            per_pattern, densest, FANO_MAX_WAVES_PER_HEIGHT);
    else
        check_permittivities(structure, span, faults);
    if (faults->count > before)
        return;
    if (spectrum || problem->angles)
        check_lit_side(problem, span, faults);
    else
        fano_check_conical_gain(problem, span, faults);
    check_unknowns(problem, span, spectrum, waves, faults);
}
