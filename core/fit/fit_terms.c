/* Variable projection: the amplitudes are solved for at every trial, and Levenberg-Marquardt steps
 * move log w and log g. A new term starts from the best few places on a grid. */
#include "fit/fit_terms.h"

#include <math.h>
#include <string.h>

#include "fit/least_squares.h"

enum { W, G };
enum { STARTS = 4, FIRST_STEPS = 12, LAST_STEPS = 150, TRIALS = 8, INNER_PLACES = 16 };

enum { GUARD_STEPS = 50, LINE_GUARDS = 6, GUARD_ROUNDS = 8 };

static const double RIDGE = 1e-8, GUARDED_RIDGE = 1e-4;
static const double GUARD_WEIGHT =
    0.02; /* the relative error that a guard at Im eps = 0 counts as */
static const double LONGEST_STEP = 1.5; /* in a logarithm */
static const double STALLED = 2e-4;     /* a relative gain that ends the steps */

/* Relative to the first and the last sample's k. Further out a term only repeats a constant. */
static const double LEAST_W = 1e-4, MOST_W = 20, LEAST_G = 1e-11, MOST_G = 100;

size_t fano_fit_work_size(void)
{
    return (size_t)2 * FANO_FIT_ROWS * FANO_LS_MAX;
}

static void put(const fano_fit_data *data, size_t column, size_t sample, double complex value)
{
    double *at = data->work + 2 * (column * data->count + sample);
    at[0] = creal(value) * data->weight[sample][0];
    at[1] = cimag(value) * data->weight[sample][1];
}

/* The columns of the amplitudes and, with `slopes`, of each log w and log g; then the samples, less
 * the model with `slopes`. */
static void factor(const fano_fit_data *data, const fano_fit_model *model, bool slopes, fano_ls *ls)
{
    size_t linear = 1 + 2 * model->count, columns = linear + (slopes ? 2 * model->count : 0);
    for (size_t i = 0; i < data->count; i++) {
        double k = data->k[i];
        double complex eps = model->linear[0];
        put(data, 0, i, 1);
        for (size_t j = 0; j < model->count; j++) {
            double w2 = model->shape[j][W] * model->shape[j][W];
            double complex friction = -I * (model->shape[j][G] * k);
            double complex inverse = 1 / (w2 - k * k + friction);
            put(data, 1 + 2 * j, i, inverse);
            put(data, 2 + 2 * j, i, data->lossless ? 0 : (w2 + friction) * inverse);
            if (!slopes)
                continue;
            double a = model->linear[1 + 2 * j], b = model->linear[2 + 2 * j];
            double complex slope = -(a + b * k * k) * inverse * inverse;
            put(data, linear + 2 * j + W, i, 2 * w2 * slope);
            put(data, linear + 2 * j + G, i, friction * slope);
            eps += (a + b * (w2 + friction)) * inverse;
        }
        put(data, columns, i, data->eps[i] - (slopes ? eps : 0));
    }
    fano_ls_factor(data->work, 2 * data->count, columns, ls);
}

/* Add a guard at k as a sample of Im eps alone, if the material falls short there. */
static void guard(const fano_material *material, double k, fano_fit_data *guarded)
{
    double least = guarded->least_loss * 2 / (k + 1 / k);
    if (k <= 0 || cimag(fano_material_eps(material, k, NULL)) >= least)
        return;
    size_t i = guarded->count++;
    guarded->k[i] = k;
    guarded->eps[i] = I * least;
    guarded->weight[i][0] = 0;
    guarded->weight[i][1] = GUARD_WEIGHT / least;
}

/* The samples and the guards that the model fails. Returns its misfit against them all. */
static double add_guards(const fano_fit_data *data, const fano_fit_model *model,
                         fano_fit_data *guarded)
{
    _Static_assert(2 * (GUARD_STEPS + FANO_FIT_TERMS * LINE_GUARDS) + 1 + FANO_FIT_TERMS <=
                       FANO_FIT_ROWS - FANO_FIT_SAMPLES,
                   "room for every guard");
    fano_fit fit;
    fano_fit_export(model, 1, &fit);
    fano_material material = fano_fit_material(&fit);
    *guarded = *data;
    for (int i = -GUARD_STEPS; i <= GUARD_STEPS; i++)
        guard(&material, exp(0.5 * sinh(i * 3.7 / GUARD_STEPS) - 0.3), guarded);
    for (size_t j = 0; j < model->count; j++)
        for (int i = -LINE_GUARDS; i <= LINE_GUARDS; i++)
            guard(&material, model->shape[j][W] + model->shape[j][G] / 2 * sinh(i / 2.0), guarded);
    double misfit = 0;
    for (size_t i = 0; i < guarded->count; i++) {
        double complex miss = fano_material_eps(&material, guarded->k[i], NULL) - guarded->eps[i];
        misfit += pow(creal(miss) * guarded->weight[i][0], 2) +
                  pow(cimag(miss) * guarded->weight[i][1], 2);
    }
    return misfit;
}

/* Newton's method on the penalty, from the model's amplitudes, keeping the best round. */
static void guarded_amplitudes(const fano_fit_data *data, fano_fit_model *model)
{
    fano_fit_data guarded;
    fano_fit_model trial = *model;
    model->misfit = add_guards(data, model, &guarded);
    for (int round = 0; round < GUARD_ROUNDS; round++) {
        fano_ls ls;
        factor(&guarded, &trial, false, &ls);
        double expected = fano_ls_solve_positive(&ls, ls.count, GUARDED_RIDGE, trial.linear);
        trial.misfit = add_guards(data, &trial, &guarded);
        if (trial.misfit < model->misfit)
            *model = trial;
        if (fabs(trial.misfit - expected) <= STALLED * expected)
            break;
    }
}

void fano_fit_amplitudes(const fano_fit_data *data, fano_fit_model *model)
{
    if (data->rule == FANO_FIT_SUM_PASSIVE) {
        guarded_amplitudes(data, model);
        return;
    }
    fano_ls ls;
    factor(data, model, false, &ls);
    size_t free_count = data->rule == FANO_FIT_ANY ? ls.count : 1;
    model->misfit = fano_ls_solve_positive(&ls, free_count, RIDGE, model->linear);
}

static bool is_inside(const fano_fit_zone *zone, double w)
{
    return w > zone->low && w < zone->high;
}

static double least_damping(const fano_fit_data *data, const fano_fit_zone *zone, double w)
{
    size_t i = 1;
    while (i + 1 < data->count && data->k[i] < w)
        i++;
    return data->lossless ? INFINITY : fmax(zone->damping, data->k[i] - data->k[i - 1]);
}

/* Stop a move from an allowed shape at the edge of what is allowed. */
static void confine(const fano_fit_data *data, const fano_fit_zone *zone, const double from[2],
                    double to[2])
{
    double first = data->k[0], last = data->k[data->count - 1];
    to[W] = fmin(fmax(to[W], LEAST_W * first), MOST_W * last);
    to[G] = data->lossless ? 0 : fmin(fmax(to[G], LEAST_G * first), MOST_G * last);
    double least = least_damping(data, zone, to[W]);
    if (!is_inside(zone, to[W]) || to[G] >= least)
        return;
    if (is_inside(zone, from[W]) || from[G] >= least)
        to[G] = least;
    else
        to[W] = from[W] <= zone->low ? zone->low : zone->high;
}

/* One damped step from `model`. A shape that presses on its bound is held, and the rest retried. */
static fano_fit_model step(const fano_fit_data *data, const fano_fit_zone *zone,
                           const fano_fit_model *model, const fano_ls *ls, double damping)
{
    size_t linear = 1 + 2 * model->count;
    bool used[FANO_LS_MAX] = {0}, held = true;
    double ridge[FANO_LS_MAX] = {0}, move[FANO_LS_MAX];
    for (size_t c = 0; c < ls->count; c++) {
        used[c] = c == 0 || c >= linear || model->linear[c] != 0;
        ridge[c] = RIDGE + (c < linear ? 0 : damping * sqrt(model->misfit) / ls->length[c]);
    }
    fano_fit_model trial = *model;
    for (int pass = 0; pass < 3 && held; pass++) {
        fano_ls_solve(ls, used, ridge, move);
        held = false;
        for (size_t j = 0; j < model->count; j++) {
            const double *from = model->shape[j];
            double wanted[2], *to = trial.shape[j];
            for (size_t p = 0; p < 2; p++) {
                double change = fmin(fmax(move[linear + 2 * j + p], -LONGEST_STEP), LONGEST_STEP);
                wanted[p] = to[p] = from[p] * exp(change);
            }
            confine(data, zone, from, to);
            for (size_t p = 0; p < 2; p++) {
                bool pressed = to[p] != wanted[p] && fabs(to[p] - from[p]) <= 1e-3 * from[p];
                held |= pressed && used[linear + 2 * j + p];
                used[linear + 2 * j + p] &= !pressed;
            }
        }
    }
    fano_fit_amplitudes(data, &trial);
    return trial;
}

static void refine(const fano_fit_data *data, const fano_fit_zone *zone, fano_fit_model *model,
                   int steps)
{
    double damping = 0.3;
    for (int stalls = 0; steps > 0 && stalls < 3 && model->misfit > 0; steps--) {
        fano_ls ls;
        fano_fit_data guarded;
        if (data->rule == FANO_FIT_SUM_PASSIVE)
            add_guards(data, model, &guarded);
        factor(data->rule == FANO_FIT_SUM_PASSIVE ? &guarded : data, model, true, &ls);
        double before = model->misfit;
        for (int i = 0; i < TRIALS && model->misfit == before; i++) {
            fano_fit_model trial = step(data, zone, model, &ls, damping);
            if (trial.misfit < before)
                *model = trial;
            damping = trial.misfit < before ? fmax(damping / 2, 1e-3) : damping * 3;
        }
        if (model->misfit == before)
            return;
        stalls = model->misfit > before * (1 - STALLED) ? stalls + 1 : 0;
    }
}

/* Try a new term at w, at several widths, and keep the best among the starts. */
static void offer(const fano_fit_data *data, const fano_fit_zone *zone, const fano_fit_model *model,
                  double w, fano_fit_model starts[STARTS])
{
    const double widths[] = {LEAST_G, 0.002, 0.02, 0.1, 0.4, 2};
    if (data->lossless && is_inside(zone, w))
        return;
    fano_fit_model best = {.misfit = INFINITY};
    double least = is_inside(zone, w) ? least_damping(data, zone, w) : 0, tried = -1;
    for (size_t i = data->weak ? 0 : 1; i < sizeof widths / sizeof *widths; i++) {
        double g = data->lossless ? 0 : fmax(widths[i] * fmax(w, data->k[0]), least);
        if (g == tried)
            continue;
        fano_fit_model trial = *model;
        memset(trial.linear + 1 + 2 * trial.count, 0, 2 * sizeof *trial.linear);
        trial.shape[trial.count][W] = w;
        trial.shape[trial.count++][G] = tried = g;
        fano_fit_amplitudes(data, &trial);
        if (trial.misfit < best.misfit)
            best = trial;
    }
    size_t worst = 0;
    for (size_t s = 1; s < STARTS; s++)
        worst = starts[s].misfit > starts[worst].misfit ? s : worst;
    if (best.misfit < starts[worst].misfit)
        starts[worst] = best;
}

/* The k at which the model lacks most loss: where a line may be that the grid would miss. */
static double most_lacking(const fano_fit_data *data, const fano_fit_model *model)
{
    fano_fit fit;
    fano_fit_export(model, 1, &fit);
    fano_material material = fano_fit_material(&fit);
    double most = -INFINITY, where = data->k[0];
    for (size_t i = 0; i < data->count; i++) {
        double lack = cimag(data->eps[i] - fano_material_eps(&material, data->k[i], NULL));
        lack = (data->rule == FANO_FIT_EACH_PASSIVE ? lack : fabs(lack)) * data->weight[i][0];
        if (lack > most) {
            most = lack;
            where = data->k[i];
        }
    }
    return where;
}

void fano_fit_add_term(const fano_fit_data *data, const fano_fit_zone *zone, fano_fit_model *model)
{
    static const double below[] = {1e-3, 0.3, 0.7, 1}, above[] = {1, 1.15, 1.5, 2.5, 6};
    fano_fit_model starts[STARTS];
    for (size_t s = 0; s < STARTS; s++)
        starts[s] = (fano_fit_model){.misfit = INFINITY};
    for (size_t i = 0; i < sizeof below / sizeof *below; i++)
        offer(data, zone, model, below[i] * zone->low, starts);
    for (size_t i = 0; i < sizeof above / sizeof *above; i++)
        offer(data, zone, model, above[i] * zone->high, starts);
    for (int i = 0; i < INNER_PLACES; i++)
        offer(data, zone, model, zone->low * pow(zone->high / zone->low, (i + 0.5) / INNER_PLACES),
              starts);
    offer(data, zone, model, most_lacking(data, model), starts);
    size_t best = 0;
    for (size_t s = 0; s < STARTS; s++) {
        if (isfinite(starts[s].misfit))
            refine(data, zone, &starts[s], FIRST_STEPS);
        best = starts[s].misfit < starts[best].misfit ? s : best;
    }
    if (!isfinite(starts[best].misfit))
        return;
    *model = starts[best];
    refine(data, zone, model, LAST_STEPS);
}

void fano_fit_drop_term(const fano_fit_data *data, const fano_fit_zone *zone, fano_fit_model *model)
{
    fano_fit_model best = {.misfit = INFINITY};
    for (size_t j = 0; j + 1 < model->count; j++) {
        fano_fit_model trial = *model;
        trial.count--;
        memcpy(trial.shape[j], model->shape[trial.count], sizeof trial.shape[j]);
        memcpy(trial.linear + 1 + 2 * j, model->linear + 1 + 2 * trial.count,
               2 * sizeof *trial.linear);
        fano_fit_amplitudes(data, &trial);
        refine(data, zone, &trial, FIRST_STEPS);
        if (trial.misfit < best.misfit)
            best = trial;
    }
    if (!isfinite(best.misfit))
        return;
    *model = best;
    refine(data, zone, model, LAST_STEPS);
}

void fano_fit_export(const fano_fit_model *model, double scale, fano_fit *fit)
{
    *fit = (fano_fit){.eps_inf = model->linear[0]};
    for (size_t j = 0; j < model->count; j++) {
        double a = model->linear[1 + 2 * j] * scale * scale, b = model->linear[2 + 2 * j];
        double w = model->shape[j][W] * scale, g = model->shape[j][G] * scale;
        if (a != 0 || b != 0)
            fit->terms[fit->count++] = (fano_oscillator){
                .strength = a + b * w * w, .frequency2 = w * w, .damping = g, .skew = b * g};
    }
}
