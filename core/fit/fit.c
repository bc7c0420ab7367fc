/* Which rows a fit sees, and how many terms it gets.
 *
 * Terms are added one by one, and each must pay for itself by a factor in the misfit. They are
 * first kept out of a zone around the job's frequencies. A second fit lets them in, and wins only
 * if it pays much more for each pole there, since the search must leave a gap around it.
 * If the winner misses a weak loss, the fit is made once more with far more weight on Im eps. */
#include "fit/fit.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"
#include "fit/fit_terms.h"
#include "fit/thresholds.h"
#include "model/passivity.h"

fano_material fano_fit_material(const fano_fit *fit)
{
    return (fano_material){
        .eps_inf = fit->eps_inf, .oscillators = fit->terms, .oscillator_count = fit->count};
}

void fano_samples_bracket(const fano_eps_samples *samples, fano_span span, size_t rows[2])
{
    const double slack = 1 + 1e-9; /* the same rows in every unit */
    for (int end = 0; end < 2; end++) {
        size_t low = 0, high = samples->count - 1;
        while (high - low > 1) {
            size_t middle = (low + high) / 2;
            if (samples->k[middle] <= (end ? span.high / slack : span.low * slack))
                low = middle;
            else
                high = middle;
        }
        rows[end] = end ? high : low;
    }
    if (rows[1] <= rows[0])
        rows[1] = rows[0] + 1;
}

static bool is_clear(double complex eps)
{
    return fabs(cimag(eps)) <= NO_LOSS * cabs(eps);
}

bool fano_samples_are_clear(const fano_eps_samples *samples, fano_span span)
{
    size_t rows[2];
    fano_samples_bracket(samples, span, rows);
    for (size_t i = rows[0]; i <= rows[1]; i++)
        if (!is_clear(samples->eps[i]))
            return false;
    return true;
}

/* The error of Im eps / |eps| if it is that of a weak loss which is missed, or else 0. */
static double weak_error(double complex given, double complex eps, double size)
{
    double miss = fabs(cimag(eps - given)), most = fmax(fabs(cimag(given)), fabs(cimag(eps)));
    bool missed = miss > WEAK_MISS * most && miss > LEAST_MISS * size;
    return missed && fabs(cimag(given)) < WEAK_LOSS * size ? miss / size : 0;
}

void fano_fit_measure(const fano_eps_samples *samples, fano_span span, fano_fit *fit)
{
    size_t rows[2];
    fano_samples_bracket(samples, span, rows);
    fano_material material = fano_fit_material(fit);
    double squares = 0;
    fit->max_error = fit->loss_error = fit->weak_error = 0;
    fit->low = fit->worst_k = fit->worst_loss_k = fit->worst_weak_k = samples->k[rows[0]];
    fit->high = samples->k[rows[1]];
    fit->samples = rows[1] - rows[0] + 1;
    for (size_t i = rows[0]; i <= rows[1]; i++) {
        double complex given = samples->eps[i];
        double complex eps = fano_material_eps(&material, samples->k[i], NULL);
        double size = fmax(cabs(given), LEAST_EPS), error = cabs(eps - given) / size;
        double loss = fmax(fmax(fabs(cimag(given)), fabs(cimag(eps))), LEAST_LOSS * size);
        /* A k printed as 0 only says that it is below the table's last digit. */
        double loss_error = cimag(given) == 0 ? 0 : fabs(cimag(eps - given)) / loss;
        squares += error * error;
        if (!(error <= fit->max_error)) {
            fit->max_error = error;
            fit->worst_k = samples->k[i];
        }
        if (loss_error > fit->loss_error) {
            fit->loss_error = loss_error;
            fit->worst_loss_k = samples->k[i];
        }
        if (weak_error(given, eps, size) > fit->weak_error) {
            fit->weak_error = weak_error(given, eps, size);
            fit->worst_weak_k = samples->k[i];
        }
    }
    fit->rms_error = sqrt(squares / (double)fit->samples);
}

/* How many poles are within `margin` of the span, and the last of them. */
static size_t count_near(const fano_fit *fit, fano_span span, double margin, double complex *pole)
{
    size_t count = 0;
    for (size_t j = 0; j < fit->count; j++) {
        const fano_oscillator *o = &fit->terms[j];
        double depth = o->damping / 2, re = sqrt(fmax(o->frequency2 - depth * depth, 0));
        if (re > span.low / (1 + margin) && re < span.high * (1 + margin) &&
            depth < span.depth + margin * re) {
            *pole = re - I * depth;
            count++;
        }
    }
    return count;
}

bool fano_fit_pole_in_span(const fano_fit *fit, fano_span span, double complex *pole)
{
    return count_near(fit, span, 0, pole) > 0;
}

typedef struct fitting {
    const fano_eps_samples *samples;
    fano_span span;
    size_t rows[2];  /* that bracket the span */
    double scale;    /* the k that is 1 in `data` */
    double numbers;  /* that the rows give, each counted by its weight */
    double faintest; /* the least Im eps / |eps| that the fit tries to follow, if `data.weak` */
    fano_fit_data data;
    fano_fit best;
    double price; /* of `best` */
} fitting;

static void add_sample(fitting *f, double k, double complex eps, double weight)
{
    fano_fit_data *data = &f->data;
    double size = fmax(cabs(eps), LEAST_EPS);
    double loss = fmin(fmax(LOSS_SHARE * fabs(cimag(eps)), size / MOST_LOSS_WEIGHT), size);
    if (data->weak)
        loss = fmin(loss, WEAK_SHARE * fmax(fabs(cimag(eps)), f->faintest * size));
    data->k[data->count] = k / f->scale;
    data->eps[data->count] = data->lossless ? creal(eps) : eps;
    data->weight[data->count][0] = weight / size;
    data->weight[data->count++][1] = weight / loss;
}

/* Continuing to a depth below the axis needs rows as far to either side. */
static void widen(const fitting *f, size_t rows[2])
{
    const fano_eps_samples *s = f->samples;
    double reach = fmin(f->span.depth, MARGIN * f->span.high);
    double low = fmax(f->span.low - reach, f->span.low * (1 - MARGIN)) * (1 + 1e-9);
    double high = (f->span.high + reach) * (1 - 1e-9);
    rows[0] = f->rows[0];
    rows[1] = f->rows[1];
    for (bool grew = true; grew;) {
        bool few = rows[1] - rows[0] + 1 < FEWEST_ROWS;
        bool down = rows[0] > 0 && (few || s->k[rows[0] - 1] > low) &&
                    (!f->data.lossless || is_clear(s->eps[rows[0] - 1]));
        bool up = rows[1] + 1 < s->count && (few || s->k[rows[1] + 1] < high) &&
                  (!f->data.lossless || is_clear(s->eps[rows[1] + 1]));
        rows[0] -= down;
        rows[1] += up;
        grew = down || up;
    }
}

/* 1 within the bracket, and falling with the distance outside it. */
static double row_weight(const fitting *f, double k)
{
    double low = f->samples->k[f->rows[0]], high = f->samples->k[f->rows[1]];
    double outside = fmax(fmax(log(low / k), log(k / high)), 0) / MARGIN;
    return 1 / (1 + 4 * outside * outside);
}

/* A long table is averaged in groups of rows. In a short one, faint samples on the straight line of
 * n + ik between rows settle what the rows leave open. */
static void choose_samples(fitting *f)
{
    const fano_eps_samples *s = f->samples;
    size_t rows[2];
    widen(f, rows);
    f->data.count = 0;
    f->numbers = 0;
    size_t count = rows[1] - rows[0] + 1;
    size_t groups = count < FANO_FIT_SAMPLES ? count : FANO_FIT_SAMPLES;
    for (size_t g = 0; g < groups; g++) {
        size_t first = rows[0] + g * count / groups, end = rows[0] + (g + 1) * count / groups;
        double k = 0;
        double complex eps = 0;
        for (size_t i = first; i < end; i++) {
            k += s->k[i] / (double)(end - first);
            eps += s->eps[i] / (double)(end - first);
        }
        add_sample(f, k, eps, row_weight(f, k));
        f->numbers += (f->data.lossless ? 1 : 2) * sqrt(row_weight(f, k));
        if (count < FEWEST_ROWS && g + 1 < groups) {
            double middle = 2 / (1 / k + 1 / s->k[end]);
            double complex index = (csqrt(eps) + csqrt(s->eps[end])) / 2;
            add_sample(f, middle, index * index, 0.02 * row_weight(f, middle));
        }
    }
}

/* The geometric mean of the misfits of Re eps and Im eps, so that noise in one does not hide a gain
 * in the other. */
static double misfit(const fitting *f, const fano_fit *fit)
{
    const fano_fit_data *data = &f->data;
    fano_material material = fano_fit_material(fit);
    double sums[2] = {0, 0};
    for (size_t i = 0; i < data->count; i++) {
        double complex miss =
            fano_material_eps(&material, data->k[i] * f->scale, NULL) - data->eps[i];
        sums[0] += pow(creal(miss) * data->weight[i][0], 2) / (double)data->count;
        sums[1] += pow(cimag(miss) * data->weight[i][1], 2) / (double)data->count;
    }
    double floor = PRECISE * PRECISE + 1e-3 * (sums[0] + sums[1]);
    return data->lossless ? sqrt(sums[0] + floor)
                          : pow((sums[0] + floor) * (sums[1] + floor), 0.25);
}

/* Keep a fit if it is the cheapest so far. Returns its price. */
static double consider(fitting *f, fano_fit *fit)
{
    fano_fit_measure(f->samples, f->span, fit);
    double complex pole;
    double near = (double)count_near(fit, f->span, MARGIN / 2, &pole), terms = (double)fit->count;
    double unknowns = 1 + (f->data.lossless ? 2 : 3) * terms;
    double freedom = 1 - unknowns / f->numbers;
    double proven = freedom < LEAST_FREEDOM && (terms > 1 || near > 0) ? ROUGH : 0;
    double price = fmax(misfit(f, fit), proven) / fmax(freedom, LEAST_FREEDOM) *
                   pow(TERM_PRICE, terms) * pow(NEAR_PRICE, near) *
                   pow(fmax(fit->max_error / ROUGH, 1), 2);
    fano_material material = fano_fit_material(fit);
    double where;
    if (price < f->price && f->data.rule != FANO_FIT_ANY && fano_material_gain(&material, &where))
        return price;
    if (price < f->price) {
        f->price = price;
        f->best = *fit;
    }
    return price;
}

static double consider_model(fitting *f, const fano_fit_model *model)
{
    fano_fit fit;
    fano_fit_export(model, f->scale, &fit);
    return consider(f, &fit);
}

/* An early term may be stranded where the later ones have made it useless: trade it for another.
 * Returns the least price seen. */
static double exchange(fitting *f, const fano_fit_zone *zone, fano_fit_model *model)
{
    double price = consider_model(f, model);
    for (int round = 0; round < EXCHANGES && model->count > 1; round++) {
        fano_fit_model other = *model;
        fano_fit_drop_term(&f->data, zone, &other);
        if (other.count == model->count)
            break;
        price = fmin(price, consider_model(f, &other));
        fano_fit_add_term(&f->data, zone, &other);
        if (!(other.misfit < PROGRESS * model->misfit))
            break;
        *model = other;
        price = fmin(price, consider_model(f, model));
    }
    return price;
}

static void fit_outside(fitting *f, fano_fit_zone zone)
{
    fano_fit_model model = {0};
    fano_fit_amplitudes(&f->data, &model);
    double cheapest = INFINITY;
    for (int terms = 1, idle = 0; terms <= FANO_FIT_TERMS && idle < PATIENCE; terms++) {
        if (PRECISE * pow(TERM_PRICE, terms) > f->price)
            return;
        double before = model.misfit;
        fano_fit_add_term(&f->data, &zone, &model);
        double price = exchange(f, &zone, &model);
        /* Each of several strong lines may gain little until the last is in. */
        bool gaining =
            price < cheapest || (f->best.max_error > ROUGH && model.misfit < PROGRESS * before);
        idle = gaining ? 0 : idle + 1;
        cheapest = fmin(cheapest, price);
    }
}

/* A constant may be complex, which no causal model with poles can match. */
static void fit_constant(fitting *f)
{
    double sums[2][2] = {0};
    for (size_t i = 0; i < f->data.count; i++) {
        double parts[2] = {creal(f->data.eps[i]), cimag(f->data.eps[i])};
        for (int p = 0; p < 2; p++) {
            sums[p][0] += parts[p] * pow(f->data.weight[i][p], 2);
            sums[p][1] += pow(f->data.weight[i][p], 2);
        }
    }
    fano_fit fit = {.eps_inf = sums[0][0] / sums[0][1] + I * (sums[1][0] / sums[1][1])};
    consider(f, &fit);
}

static void fit_far_and_near(fitting *f)
{
    double low = f->samples->k[f->rows[0]] / f->scale, depth = f->span.depth / f->scale + MARGIN;
    fit_outside(f, (fano_fit_zone){low / (1 + MARGIN), hypot(1 + MARGIN, depth), 2 * depth});
    if (!f->data.weak) /* a weak loss is not worth a gap in the search */
        fit_outside(f, (fano_fit_zone){low * (1 - 1e-3), 1 + 1e-3, 0});
}

/* Let single terms have gain, as long as their sum has none. */
static void fit_edges(fitting *f)
{
    fano_fit_data *data = &f->data;
    data->rule = FANO_FIT_SUM_PASSIVE;
    data->least_loss = INFINITY;
    double floor = data->weak ? f->faintest : 10 * LEAST_LOSS;
    for (size_t i = 0; i < data->count; i++)
        data->least_loss = fmin(data->least_loss,
                                fmax(cimag(data->eps[i]) / 2, floor * fmax(cabs(data->eps[i]), 1)));
    fit_far_and_near(f);
}

static void fit_weak_loss(fitting *f, bool passive)
{
    const fano_fit first = f->best;
    double greatest = 0;
    for (size_t i = f->rows[0]; i <= f->rows[1]; i++)
        greatest = fmax(greatest, fabs(cimag(f->samples->eps[i])) /
                                      fmax(cabs(f->samples->eps[i]), LEAST_EPS));
    f->faintest = WEAK_RANGE * fmin(greatest, WEAK_LOSS);
    f->data.weak = true;
    f->data.rule = passive ? FANO_FIT_EACH_PASSIVE : FANO_FIT_ANY;
    f->price = INFINITY;
    choose_samples(f);
    fit_far_and_near(f);
    if (passive && f->best.weak_error > 0)
        fit_edges(f);
    if (!(WEAK_GAIN * f->best.weak_error < first.weak_error &&
          f->best.max_error < fmax(WEAK_GAIN * first.max_error, EXACT)))
        f->best = first;
}

fano_status fano_fit_table(const fano_eps_samples *samples, fano_span span, bool passive,
                           fano_fit *fit, fano_error *error)
{
    fano_status status = FANO_OK;
    fitting *f = NULL;
    double *work = NULL;
    FANO_NEED(FANO_NEW(f, 1) && FANO_NEW(work, fano_fit_work_size()));
    f->samples = samples;
    f->span = span;
    f->price = INFINITY;
    fano_samples_bracket(samples, span, f->rows);
    f->scale = samples->k[f->rows[1]];
    f->data.work = work;
    f->data.rule = passive ? FANO_FIT_EACH_PASSIVE : FANO_FIT_ANY;
    f->data.lossless = fano_samples_are_clear(samples, span);
    choose_samples(f);
    fit_constant(f);
    fit_far_and_near(f);
    if (passive && !f->data.lossless &&
        (f->best.max_error > CLOSE || f->best.loss_error > CLOSE_LOSS))
        fit_edges(f);
    if (!isfinite(f->price))
        FANO_TRY(FANO_FAIL(error, FANO_NUMERIC, "", "no pole model could be fitted to the table"));
    if (f->best.weak_error > 0 && !f->data.lossless)
        fit_weak_loss(f, passive);
    *fit = f->best;
done:
    free(f);
    free(work);
    return status;
}
