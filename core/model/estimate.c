/* A rough copy of the solver's choices:
 *
 *     unknowns = order^2 / 2 plain cells + order powers fan triangles + order chain elements,
 *     time     = slices x runs of kappa x one solve x the basis for a slice's modes.
 *
 * `make bench-estimate` compares the outcome with real runs, to which the numbers are fitted. */
#include "model/estimate.h"

#include <math.h>

#include "model/bounds.h"
#include "model/corner_cost.h"
#include "model/incidence.h"
#include "model/survey.h"
#include "model/tensor.h"

/* Seconds of one solve on all levels: for each unknown, and for the cube of the number of functions
 * in each corner element. */
static const double PER_UNKNOWN = 3.5e-6, PER_DENSE_CUBE = 1e-9;

/* An unknown of a chain takes this share of the time of one in the mesh, and of its memory for a
 * factorisation. */
static const double CHAIN_TIME = 0.3, CHAIN_BYTES = 0.2;

/* A slice takes one solve, some for each mode, and dense work as the square of their number. */
static const double PER_MODE = 0.37, PER_MODE_SQUARED = 0.0085;
static const double SLICE_MODES = 30; /* as the solver has it */

/* What a basis must hold besides the modes of Weyl's law, counted as modes: for each half wave of a
 * plasmon, each Rayleigh threshold, and each pole. */
static const double PLASMON_MODES = 1.6, RAYLEIGH_MODES = 0.85, POLE_MODES = 17;

/* The wavelengths of a spectrum that need a solve of their own, for each half wave of a sheet. */
static const double SOLVES_PER_SHEET_WAVE = 3;

/* The slices that eps_a + eps_b = 0 adds, weighted by their work. */
static const double PLASMON_LIMIT_SLICES = 8;

/* Chosen wavelengths: the entries of a plain spectrum and for each mode, and how many full rounds
 * they are worth. */
static const double SCAN_ENTRIES = 40, ENTRIES_PER_MODE = 60, SCAN_ROUNDS = 2;

/* A search in kappa: the ratio of wavelengths that share a run, as the solver has it; the work of a
 * run's window and of each point in it, in solves; and what each wave adds to both. */
static const double WAVE_RUN = 1.25, PER_WAVE_RUN = 1.5, PER_WAVE_POINT = 0.15, PER_WAVE = 0.3;
static const double WAVE_MARGIN = 0.01; /* of k, by which it reaches beyond the rectangle */

/* A wave this many times shorter than its kappa says takes the highest order, which leaves the
 * second share of its wavenumber as error. The solver refines up to so many unknowns. */
static const double SHORT_WAVE = 10, SHORT_WAVE_ERROR = 2e-8, MOST_REFINED_UNKNOWNS = 5e5;

/* A tensor's further terms add to the time. Beside a corner, a hyperbolic one takes a spectrum
 * through every level, unless the tolerance is above the second or the mesh has more triangles than
 * the third. */
static const double TENSOR_TIME = 1.4, HYPERBOLIC_TOLERANCE = 1e-3, MOST_REFINED_TRIANGLES = 1e4;

/* The last level. */
typedef struct discretisation {
    double order, unknowns;            /* of the mesh */
    double chained;                    /* the unknowns of the chains */
    double dense_squares, dense_cubes; /* sums over corner elements, of their number of functions */
    bool has_tensor;
} discretisation;

static double tolerance_of(const fano_settings *settings)
{
    return settings->tolerance > 0 ? settings->tolerance : 1e-6;
}

/* The order at which two levels usually agree within the tolerance. */
static double last_order(double tolerance, bool spectrum)
{
    return fmin(fmax(2 - log10(tolerance), spectrum ? 6 : 7) + (spectrum ? 0.8 : 0),
                FANO_MAX_ORDER);
}

static bool has_tensor(const fano_survey *t, bool hyperbolic)
{
    const fano_structure *s = &t->problem->structure;
    for (const fano_material *m = s->materials; m < s->materials + s->material_count; m++)
        for (int i = 0; m->tensor && i < FANO_SURVEY_SAMPLES; i++)
            if (!hyperbolic || fano_is_hyperbolic(m->tensor, t->k[i] / t->period))
                return true;
    return false;
}

static discretisation discretise(const fano_survey *t, bool spectrum)
{
    const fano_settings *s = &t->problem->settings;
    double tolerance = tolerance_of(s);
    int refinements = s->refinements + (!s->order && tolerance < 3e-10);
    discretisation d = {.order = s->order ? s->order : last_order(tolerance, spectrum),
                        .has_tensor = has_tensor(t, false)};
    if (spectrum && !s->order && tolerance < HYPERBOLIC_TOLERANCE && t->kind_count &&
        has_tensor(t, true)) {
        d.order = FANO_MAX_ORDER;
        while (refinements < s->refinements + 2 &&
               ldexp(t->triangles, 2 * refinements + 2) < MOST_REFINED_TRIANGLES)
            refinements++;
    }
    double cells = ldexp(t->triangles, 2 * refinements) + ldexp(t->skin_cells, refinements);
    for (const fano_surveyed_corner *c = t->kinds; c < t->kinds + t->kind_count; c++) {
        fano_corner_cost cost = fano_cost_of_corner(t, c, d.order, tolerance);
        double elements = cost.powers > 0 ? c->count * cost.triangles : 0;
        double functions = cost.powers * d.order;
        cells += c->count * cost.cells - elements;
        d.unknowns += elements * functions;
        d.dense_squares += elements * functions * functions;
        d.dense_cubes += elements * functions * functions * functions;
    }
    d.unknowns += cells * d.order * d.order / 2;
    d.chained = ldexp(t->chain_elements, refinements) * d.order;
    return d;
}

/* Low orders have no bubbles to eliminate, and so fill in more. */
static double solve_seconds(discretisation d)
{
    double seconds =
        PER_UNKNOWN * d.unknowns * sqrt(1 + d.unknowns / 5e4) * (1 + 4 / (d.order * d.order)) +
        PER_DENSE_CUBE * d.dense_cubes + CHAIN_TIME * PER_UNKNOWN * d.chained;
    return d.has_tensor ? TENSOR_TIME * seconds : seconds;
}

/* The libraries, the factors that are kept, and then one factorisation and the vectors. */
static double peak_bytes(discretisation d, double vectors, double shifts, double points)
{
    double kept = fmin(points > 1 ? 30e6 : 8e6, 360 * (d.unknowns + d.dense_squares / 75) * shifts);
    return 12e6 + kept + (2.45e3 + 3e3 / (d.order * d.order) + 50 * vectors) * d.unknowns +
           (CHAIN_BYTES * 2.45e3 + 50 * vectors) * d.chained + 20 * d.dense_squares + 400 * points;
}

static double weyl_modes(const fano_survey *t, fano_span span)
{
    double band = (span.high * span.high - span.low * span.low) * t->period * t->period;
    return t->optical_area * band / (4 * M_PI);
}

/* Those at one kappa, or with NULL their mean over all. */
static double rayleigh_thresholds(const fano_survey *t, fano_span span, const double *kappa)
{
    const fano_structure *s = &t->problem->structure;
    double count = 0, scale = t->period / (2 * M_PI);
    for (int side = 0; side < 2; side++) {
        double index = t->media[side ? s->below : s->above].index;
        double low = index * span.low * scale, high = index * span.high * scale;
        for (int sign = -1; sign <= 1; sign += 2) {
            double shift = kappa ? sign * *kappa * scale : 0;
            count += kappa ? floor(high + shift) - floor(low + shift) : high - low;
        }
    }
    return count;
}

static double count_modes(const fano_survey *t, fano_span span, const double *kappa)
{
    return weyl_modes(t, span) + PLASMON_MODES * t->plasmons +
           RAYLEIGH_MODES * rayleigh_thresholds(t, span, kappa);
}

/* The work of all the kappas, in units of one. Neighbours share a reduced basis. */
static double kappa_work(const fano_problem *problem, fano_span span, double points)
{
    if (problem->settings.operator_kind == FANO_FULL)
        return 17 * points;
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < problem->kappa_count; i++) {
        double kappa = creal(fano_problem_kappa(problem, i, span.high));
        least = fmin(least, kappa);
        most = fmax(most, kappa);
    }
    double width = fmin(fmax(most - least, 0) * problem->structure.period, 2 * M_PI);
    return fmin(points, 1 + 3 * width) + 0.21 * (points - 1) +
           (problem->sensitivities ? 0.7 * points : 0);
}

static fano_cost search_cost(const fano_survey *t, fano_span span, double points)
{
    const fano_problem *problem = t->problem;
    discretisation d = discretise(t, false);
    fano_hardness hardness = fano_region_hardness(t);
    double slices = fmax(ceil(weyl_modes(t, span) / SLICE_MODES), 1) + hardness.corner_thresholds +
                    PLASMON_LIMIT_SLICES * hardness.plasmon_limits;
    const double *kappa = problem->kappa_count == 1 && !problem->angles ? problem->kappas : NULL;
    double modes = count_modes(t, span, kappa) + POLE_MODES * hardness.poles;
    /* The solver halves a slice that proves too full. */
    slices = fmax(slices, modes / (2 * SLICE_MODES));
    double each = modes / slices, solves = 1 + (PER_MODE + PER_MODE_SQUARED * each) * each;
    return (fano_cost){
        .unknowns = d.unknowns + d.chained,
        .bytes = peak_bytes(d, 2 + each, 2 + each + 2 * log(points), points),
        .seconds = slices * kappa_work(problem, span, points) * solve_seconds(d) * solves,
        .hard = hardness.worst,
    };
}

/* A reduced basis needs a solve for only some of the points. Each costs more with the number of
 * diffraction orders. */
static fano_cost spectrum_cost(const fano_survey *t, fano_span span, double points)
{
    discretisation d = discretise(t, true);
    double modes = count_modes(t, span, NULL), solve = solve_seconds(d) * (1 + t->reach / 50);
    double shifts = fmin(points, sqrt(points) * (1 + modes));
    /* The basis spares nothing between wavelengths at which a sheet's short wave differs. */
    double unshared = t->problem->settings.operator_kind == FANO_FULL
                          ? points
                          : fmin(points, SOLVES_PER_SHEET_WAVE * t->sheet_waves);
    return (fano_cost){
        .unknowns = d.unknowns + d.chained,
        .bytes = peak_bytes(d, 2, fmin(points, 2 + modes), points),
        .seconds = solve * (1 + fmax(0.6 * unshared, 0.08 * shifts)) + 2.7e-4 * points,
    };
}

/* The cost of two coupled components, against that of one. */
static const double CONICAL_BYTES = 2.2, CONICAL_SECONDS = 4;

static fano_cost with_components(const fano_problem *problem, fano_cost cost)
{
    if (problem->polarization == FANO_CONICAL) {
        cost.unknowns *= 2;
        cost.bytes *= CONICAL_BYTES;
        cost.seconds *= CONICAL_SECONDS;
    }
    return cost;
}

fano_cost fano_estimate_cost(const fano_problem *problem, fano_span span, bool spectrum,
                             size_t points)
{
    fano_material materials[FANO_MAX_MATERIALS];
    fano_problem seen = *problem;
    seen.structure = fano_structure_seen(&problem->structure, problem->polarization, materials);
    problem = &seen;
    fano_survey survey;
    fano_survey_structure(&survey, problem, span, 0, true);
    /* A search keeps in triangles the layers in which modes pile up. */
    if (!spectrum && survey.dispersive_chains &&
        fano_region_hardness(&survey).worst.cause != FANO_NOT_HARD)
        fano_survey_structure(&survey, problem, span, 0, false);
    return with_components(
        problem, (spectrum ? spectrum_cost : search_cost)(&survey, span, fmax((double)points, 1)));
}

fano_cost fano_estimate_scans(const fano_problem *problem, fano_span span, size_t angles)
{
    fano_problem search = *problem;
    fano_material materials[FANO_MAX_MATERIALS];
    search.structure = fano_structure_seen(&problem->structure, problem->polarization, materials);
    search.kappa_count = 0;
    search.region =
        (fano_region){FANO_WEDGE, .re = {span.low, span.high}, .min_q = FANO_LINE_MIN_Q};
    fano_survey survey;
    fano_survey_structure(&survey, &search, fano_region_span(&search.region), 0, true);
    fano_cost lines = with_components(problem, search_cost(&survey, span, 1));
    double entries = SCAN_ENTRIES + ENTRIES_PER_MODE * count_modes(&survey, span, NULL);
    fano_cost round = fano_estimate_cost(problem, span, true, (size_t)(entries / SCAN_ROUNDS));
    return (fano_cost){
        .unknowns = fmax(lines.unknowns, round.unknowns),
        .bytes = fmax(lines.bytes, round.bytes),
        .seconds = (double)angles * (lines.seconds + SCAN_ROUNDS * round.seconds),
    };
}

/* A short wave is wanted to the tolerance of the much smaller `kappa` at which it is listed. */
static discretisation discretise_waves(const fano_survey *t, double kappa)
{
    discretisation d = discretise(t, false);
    const fano_settings *s = &t->problem->settings;
    double ratio = t->sought_wave / kappa;
    if (s->order || ratio < SHORT_WAVE)
        return d;
    d.unknowns *= pow(FANO_MAX_ORDER / d.order, 2);
    d.order = FANO_MAX_ORDER;
    if (SHORT_WAVE_ERROR * ratio > tolerance_of(s) && 4 * d.unknowns < MOST_REFINED_UNKNOWNS)
        d.unknowns *= 4;
    return d;
}

/* A slab of height h guides about n k h / pi waves in each direction, and each is once in every
 * zone. As many more decay no faster than Im kappa as if that were its n k. */
fano_cost fano_estimate_propagation(const fano_problem *problem,
                                    const fano_propagation_request *request)
{
    fano_span span = fano_wavelength_span(request->wavelengths, request->wavelength_count);
    fano_problem seen = *problem;
    fano_material materials[FANO_MAX_MATERIALS];
    seen.structure = fano_structure_seen(&problem->structure, problem->polarization, materials);
    double period = seen.structure.period, unit = period * (request->relative ? span.high : 1);
    double decay = unit * fmax(-request->im[0], request->im[1]);
    fano_survey t;
    fano_survey_structure(&t, &seen, span, decay + WAVE_MARGIN * span.high * period, true);
    double farthest = unit * fmax(-request->re[0], request->re[1]);
    discretisation d = discretise_waves(&t, fmax(t.reach, farthest / 2));
    double zones = unit * (request->re[1] - request->re[0]) / (2 * M_PI);
    double height = fano_structure_height(&problem->structure) / t.period;
    double across = hypot(t.reach * sqrt(t.optical_area * height), decay * height);
    double waves = (2 + 2 * across / M_PI) * fmin(zones + 0.2, 1);
    double finer = (hypot(t.reach, decay) + hypot(M_PI, decay)) / fmax(t.reach + M_PI, 2 * M_PI);
    d.unknowns *= fmax(finer, 1);
    double points = (double)request->wavelength_count;
    double runs = fmin(points, ceil(log(span.high / span.low) / log(WAVE_RUN) + 0.01));
    double solves = problem->settings.operator_kind == FANO_FULL
                        ? 25 * points
                        : PER_WAVE_RUN * runs + PER_WAVE_POINT * (points - runs);
    solves = solves * (1 + PER_WAVE * waves) + (problem->sensitivities ? 0.3 * waves * points : 0);
    return (fano_cost){
        .unknowns = d.unknowns + d.chained,
        .bytes = peak_bytes(d, 2 + waves, 2 + waves + 2 * log(points), points),
        .seconds = ceil(zones + 0.01) * solves * solve_seconds(d),
    };
}
