#include "grating/corner_powers.h"

#include <math.h>

#include "base/check.h"
#include "base/memory.h"
#include "grating/corner_sheet.h"
#include "grating/sheets.h"
#include "grating/thresholds.h"
#include "model/tensor.h"

enum { SIDE_POINTS = 3, RING_POINTS = 12 };

typedef struct term {
    cplx exponent;
    double weight;
    double spread;  /* it stands for all exponents this close */
    double product; /* squared, of the powers so far */
    bool small;
} term;

typedef struct terms {
    term *items;
    size_t count;
    double phase;       /* of a smooth field across the fan */
    double sheet_phase; /* of a sheet's wave across it; 0 if the corner has no sheet */
    fano_power_sequence *sequence;
} terms;

static double factor_of(cplx nu, double spread, cplx mu)
{
    return (fano_abs2(nu - mu) + spread * spread) / fano_abs2(nu + mu);
}

/* A reflection changes the corner's flux in proportion to lambda. */
static double strength_of(cplx lambda)
{
    return fmin(2 * cabs(lambda), 1);
}

static double weight_of(cplx nu)
{
    return pow(POWER_FALL, fmin(1 - creal(nu), 0));
}

static fano_status add_term(terms *t, cplx exponent, double weight, double spread)
{
    if (!FANO_APPEND(t->items, t->count))
        return FANO_NO_MEMORY;
    t->items[t->count - 1] = (term){exponent, weight, spread, 1, cabs(exponent) < SMALL_EXPONENT};
    return FANO_OK;
}

/* The Bloch term and the mass raise an exponent by 1 and 2. And the corner's higher exponents have
 * about the same Im lambda, with either sign: at a right angle they are 2 n + lambda and 2 n -
 * lambda. */
static fano_status add_exponent(terms *t, cplx lambda, double spread, double share)
{
    static const double wholes[] = {2, 3, 4, 6, 9};
    fano_status status = FANO_OK;
    cplx between = CMPLX(M_SQRT1_2, copysign(M_SQRT1_2, cimag(lambda)));
    for (int i = 0;
         cabs(lambda) < ldexp(DISCRETE_EXPONENT, -i) && spread < cabs(lambda) / 100 && i < 16; i++)
        FANO_TRY(add_term(t, ldexp(DISCRETE_EXPONENT, -i) * between, 0, 0));
    for (int shift = 0; shift < 3; shift++)
        FANO_TRY(add_term(t, lambda + shift, share * weight_of(lambda + shift), spread));
    for (size_t i = 0; i < sizeof wholes / sizeof *wholes; i++) {
        cplx nu = wholes[i] - lambda;
        if (creal(nu) >= 2 - FOLLOWED_EXPONENT / 2 && fabs(cimag(nu)) > NEARLY_REAL)
            FANO_TRY(add_term(t, nu, share * weight_of(nu), spread));
    }
done:
    return status;
}

/* The condition on a sheet has one derivative less on one side than on the other. So each term
 * r^lambda brings r^(lambda + n) with powers of log r. Those are derivatives by the exponent, which
 * the exponents around it bound by Cauchy's estimate. */
static fano_status add_logarithms(terms *t, cplx lambda, double spread, double share)
{
    fano_status status = FANO_OK;
    double phase = fmin(t->sheet_phase, LARGEST_FAN_PHASE), size = 1;
    for (int n = 1; phase > 0 && n <= LAST_LOGARITHM; n++) {
        size *= phase / n;
        double weight = fmin(fmax(fmin(phase * phase, 1) * weight_of(lambda + n), size * size), 1);
        FANO_TRY(add_term(t, lambda + n, share * weight / (LOGARITHM_SPREAD * LOGARITHM_SPREAD),
                          hypot(spread, LOGARITHM_SPREAD)));
    }
done:
    return status;
}

/* Half the way to the sample before. Powers that met only the samples could miss much between. */
static double spread_of(cplx lambda, const fano_exponents *before)
{
    double nearest = INFINITY;
    for (size_t i = 0; before && i < before->count; i++)
        nearest = fmin(nearest, cabs(before->items[i] - lambda));
    return nearest <= 2 * EXPONENT_MOVE ? nearest / 2 : 0;
}

static fano_status add_point(terms *t, const fano_corner_path *path, const fano_exponents *before,
                             double least)
{
    fano_status status = FANO_OK;
    const fano_grating *g = path->grating;
    const fano_mesh_corner *corner = &g->mesh->corners[g->exemplars[path->kind]];
    for (int s = 0; s < corner->sector_count; s++)
        if (corner->material[s] >= 0) {
            cplx eps = fano_wave_eps(&g->materials[corner->material[s]], path->k);
            t->phase =
                fmax(t->phase, (sqrt(cabs(eps)) * cabs(path->k) + M_PI) * g->fan_radii[path->kind]);
        }

    for (size_t i = 0; i < path->exponents.count; i++) {
        cplx lambda = path->exponents.items[i];
        if (cabs(lambda) < LEAST_EXPONENT)
            lambda *= LEAST_EXPONENT / cabs(lambda);
        t->sequence->least_exponent = fmin(t->sequence->least_exponent, creal(lambda));
        if (creal(lambda) < SLOW_EXPONENT) /* short plasmons run along the faces */
            t->phase = LARGEST_FAN_PHASE;
        double share =
            strength_of(lambda) * (cabs(lambda) < least ? pow(cabs(lambda) / least, 6) : 1);
        FANO_TRY(add_exponent(t, lambda, spread_of(lambda, before), share));
        FANO_TRY(add_logarithms(t, lambda, spread_of(lambda, before), share));
    }
done:
    return status;
}

static bool is_excluded(const fano_grating *g, cplx k)
{
    for (size_t i = 0; i < g->excluded_count; i++)
        if (cabs(k - g->excluded[i].center) < SAMPLED_RING * g->excluded[i].radius)
            return true;
    return false;
}

static fano_status add_line(terms *t, fano_corner_path *path, cplx to)
{
    fano_status status = FANO_OK;
    fano_exponents before = path->exponents;
    while (status == FANO_OK && fano_corner_path_step(path, to)) {
        if (!is_excluded(path->grating, path->k))
            status = add_point(t, path, &before, SMALL_EXPONENT);
        before = path->exponents;
    }
    return status;
}

/* The window without its margin, and just clear of the cuts at its sides. */
static fano_area inside_of(const fano_area *area)
{
    fano_area inside = {area->region, area->box, .margin = 0};
    double *re = inside.box.re;
    double inset = fmin(CUT_CLEARANCE * re[1], (re[1] - re[0]) / 4);
    re[0] += inset;
    re[1] -= inset;
    return inside;
}

static fano_status add_edge(terms *t, const fano_grating *g, size_t kind, const fano_area *area)
{
    fano_status status = FANO_OK;
    fano_area inside = inside_of(area);
    const double *re = inside.box.re, *im = inside.box.im;
    const cplx corners[5] = {CMPLX(re[1], im[1]), CMPLX(re[1], im[0]), CMPLX(re[0], im[0]),
                             CMPLX(re[0], im[1]), CMPLX(re[1], im[1])};
    fano_corner_path path = fano_corner_path_at(g, kind, fano_area_clamp(&inside, corners[0]));
    FANO_TRY(is_excluded(g, path.k) ? FANO_OK : add_point(t, &path, NULL, SMALL_EXPONENT));
    for (int side = 0; side < 4; side++)
        for (int i = 1; i <= SIDE_POINTS; i++) {
            cplx k = corners[side] + (corners[side + 1] - corners[side]) * i / SIDE_POINTS;
            FANO_TRY(add_line(t, &path, fano_area_clamp(&inside, k)));
        }

    for (const fano_disk *disk = g->excluded; disk < g->excluded + g->excluded_count; disk++) {
        if (fano_area_distance(&inside, disk->center) >= disk->radius)
            continue;
        path =
            fano_corner_path_at(g, kind, fano_area_clamp(&inside, disk->center + I * disk->radius));
        for (int i = 1; i <= RING_POINTS; i++) {
            cplx k = disk->center + I * disk->radius * cexp(2 * M_PI * I * i / RING_POINTS);
            FANO_TRY(add_line(t, &path, fano_area_clamp(&inside, k)));
        }
    }
done:
    return status;
}

static bool are_alike(const fano_wedge *a, const fano_wedge *b, double share)
{
    for (int i = 0; i < a->count; i++)
        if (!(cabs(a->a[i] - b->a[i]) + cabs(a->gyration[i] - b->gyration[i]) <=
                  share * cabs(a->a[i]) &&
              cabs(a->turn[i] - b->turn[i]) + cabs(a->growth - b->growth) <= share))
            return false;
    return true;
}

/* Whether the exponents move slowly with the permittivities. */
static bool is_mild(const fano_wedge *w, const fano_exponents *exponents)
{
    bool mild = true;
    for (int i = 0; i < w->count; i++)
        for (int j = 0; j < i; j++)
            mild = mild && cabs(w->a[i] + w->a[j]) >= MILD_SUM * fmax(cabs(w->a[i]), cabs(w->a[j]));
    for (size_t i = 0; i < exponents->count; i++)
        mild = mild && creal(exponents->items[i]) > MILD_EXPONENT;
    return mild;
}

static fano_status add_waves(terms *t, const fano_grating *g, size_t kind, const cplx *ks,
                             size_t count)
{
    fano_status status = FANO_OK;
    fano_wedge last = {0};
    bool mild = false;
    for (size_t i = 0; i < count && status == FANO_OK; i++) {
        fano_wedge w = fano_wedge_of(g, kind, ks[i]);
        if (i > 0 && i + 1 < count && are_alike(&last, &w, ALIKE_WEDGES[mild]))
            continue;
        last = w;
        fano_corner_path path = fano_corner_path_at(g, kind, ks[i]);
        status = add_point(t, &path, NULL, 0);
        mild = is_mild(&w, &path.exponents);
    }
    return status;
}

/* The powers from r^2 on, whole or not. Those between stand for the corner's higher exponents, and
 * for the r^2 log r that a jump in curvature or in eps k^2 leaves. A wave of phase x across the fan
 * has the gradient x^(nu - 1) / (nu - 1)! in each. */
static fano_status add_smooth(terms *t)
{
    fano_status status = FANO_OK;
    double phase = fmin(t->phase, LARGEST_FAN_PHASE), gradient = 1;
    for (int whole = 2; whole <= LAST_SMOOTH_POWER; whole++) {
        gradient *= phase / (whole - 1);
        for (int quarter = 0; quarter < 4; quarter++) {
            double nu = whole + quarter / 4.0;
            bool logarithm = quarter == 1 && whole < 4; /* r^n log r is 4 (r^(n + 1/4) - r^n) */
            double weight =
                fmax(weight_of(nu), quarter == 0 || logarithm ? fmin(gradient * gradient, 1) : 0);
            FANO_TRY(add_term(t, nu, logarithm ? 16 * weight : weight, 0));
        }
    }
done:
    return status;
}

/* Real exponents make Hermitian matrices, which halve the reduced model's work. So they stand in
 * for those that are nearly real. */
static void choose(terms *t)
{
    fano_power_sequence *s = t->sequence;
    bool real = true;
    for (size_t i = 0; i < t->count; i++)
        real =
            real && fabs(cimag(t->items[i].exponent)) < NEARLY_REAL * creal(t->items[i].exponent);

    s->misses[0] = INFINITY;
    cplx next = 1;
    bool amplifying = false;
    do {
        cplx mu = s->powers.exponents[s->powers.count++] = real ? cabs(next) : next;
        amplifying = amplifying || creal(mu) < SLOW_EXPONENT;
        double *worst = &s->misses[s->powers.count];
        for (term *own = t->items; own < t->items + t->count; own++) {
            own->product *= factor_of(own->exponent, own->spread, mu);
            bool damped = own->product < UNDAMPED[cimag(own->exponent) == 0] || !amplifying;
            damped = damped && !(own->small && own->product > SMALL_PRODUCT);
            double miss = own->product * (damped ? own->weight : 1);
            if (miss > *worst) {
                *worst = miss;
                next = own->exponent;
            }
        }
    } while (s->powers.count < FANO_MAX_POWERS && s->misses[s->powers.count] > LEAST_MISS &&
             isfinite(s->misses[s->powers.count]));
}

/* Ez has exponents of its own between perfect conductors, as if all else were one material. */
static fano_status add_electric(terms *t, const fano_grating *g, size_t kind, cplx k)
{
    fano_status status = FANO_OK;
    fano_wedge wedge = fano_wedge_of(g, kind, k);
    cplx exponents[FANO_MAX_EXPONENTS];
    if (wedge.a[wedge.count - 1] != 0)
        return FANO_OK;
    for (int i = 0; i < wedge.count; i++)
        wedge.a[i] = wedge.a[i] != 0;
    wedge.dirichlet = true;
    wedge.opposed = false;
    for (size_t i = fano_wedge_exponents(&wedge, exponents); i-- > 0 && status == FANO_OK;)
        status = add_exponent(t, exponents[i], 0, 1);
    return status;
}

fano_status fano_power_sequence_of(const fano_grating *grating, size_t kind, const fano_area *area,
                                   const cplx *ks, size_t count, fano_power_sequence *sequence)
{
    fano_status status = FANO_OK;
    terms t = {.sequence = sequence, .sheet_phase = fano_sheet_fan_phase(grating, kind)};
    t.phase = t.sheet_phase;
    *sequence = (fano_power_sequence){.least_exponent = 2};
    FANO_TRY(count ? add_waves(&t, grating, kind, ks, count) : add_edge(&t, grating, kind, area));
    if (grating->conical)
        FANO_TRY(add_electric(&t, grating, kind, area->box.re[1]));
    FANO_TRY(add_logarithms(&t, 0, 0, 1));
    FANO_TRY(add_smooth(&t));
    choose(&t);
done:
    free(t.items);
    return status;
}

size_t fano_powers_for(const fano_power_sequence *sequence, double wanted, size_t least)
{
    const double *misses = sequence->misses;
    size_t best = least < sequence->powers.count ? least : sequence->powers.count;
    for (size_t count = best; count <= sequence->powers.count && !(misses[best] <= wanted); count++)
        best = misses[count] < misses[best] ? count : best;
    return best;
}

fano_corner_miss fano_corner_miss_at(const fano_grating *grating, size_t kind,
                                     const fano_area *area, const fano_powers *powers, cplx k)
{
    fano_area inside = inside_of(area);
    double re = fmin(fmax(creal(k), inside.box.re[0]), inside.box.re[1]);
    fano_corner_path path = fano_corner_path_at(grating, kind, CMPLX(re, cimag(k)));
    while (fano_corner_path_step(&path, k))
        continue;

    fano_corner_miss miss = {0};
    for (size_t i = 0; i < path.exponents.count; i++) {
        double size = cabs(path.exponents.items[i]);
        cplx lambda = path.exponents.items[i] * fmax(LEAST_EXPONENT / size, 1);
        double product = 1;
        for (size_t j = 0; j < powers->count; j++)
            product *= factor_of(lambda, 0, powers->exponents[j]);
        double weighted = strength_of(lambda) * weight_of(lambda) * product;
        if (weighted > miss.weighted) {
            miss.weighted = weighted;
            miss.exponent = lambda;
        }
        miss.reflection = fmax(miss.reflection, sqrt(product));
        double noise = size < LEAST_EXPONENT ? 1 : SQUARE_NOISE / (size * size);
        miss.noise = fmax(miss.noise, TIP_SENSITIVITY * cabs(lambda) * noise * noise);
    }
    return miss;
}
