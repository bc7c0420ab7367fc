#include "model/hardness.h"

#include <math.h>

#include "base/cplx.h"
#include "model/survey.h"

enum { NEWTON_STEPS = 12, MOST_ZEROS = 16 };

/* No more pairs of materials are looked at, since a request waits for the answer. */
enum { MOST_CONTACTS = 64 };

/* A point counts from this share of |k| outside the region, since its gap is about that wide. */
static const double NEAR = 0.005;

/* Zeros within this share of |k| are one, and a Newton step below it has arrived. */
static const double SAME_ZERO = 1e-4;

/* The sum of weight eps, or of weight / eps. */
typedef struct blend {
    int count;
    const size_t *materials;
    const double *weights;
    bool inverse;
} blend;

typedef struct zeros {
    double complex k[MOST_ZEROS];
    int count;
} zeros;

static double complex blend_at(const fano_survey *t, const blend *b, double complex k,
                               double complex *slope)
{
    double complex sum = 0;
    *slope = 0;
    for (int i = 0; i < b->count; i++) {
        const fano_material *material = &t->problem->structure.materials[b->materials[i]];
        if (material->perfect_conductor)
            continue;
        double complex own, eps = fano_material_eps(material, k, &own);
        sum += b->weights[i] * (b->inverse ? 1 / eps : eps);
        *slope += b->weights[i] * (b->inverse ? -own / (eps * eps) : own);
    }
    return sum;
}

static double complex blend_of_sample(const fano_survey *t, const blend *b, int sample)
{
    double complex sum = 0;
    for (int i = 0; i < b->count; i++) {
        double complex eps = t->media[b->materials[i]].eps[sample];
        sum += b->weights[i] * (b->inverse ? 1 / eps : eps);
    }
    return sum;
}

/* Add the zero that Newton's method finds from k, if it is new and in the region. */
static void follow(const fano_survey *t, const blend *b, double complex k, double slack, zeros *z)
{
    for (int i = 0; i < NEWTON_STEPS && z->count < MOST_ZEROS; i++) {
        double complex slope, value = blend_at(t, b, k, &slope), step = value / slope;
        k -= step;
        double size = cabs(k);
        if (!(creal(k) > SAME_ZERO * size && size * t->period < 2 * t->reach))
            return;
        if (cabs(step) > SAME_ZERO * size)
            continue;
        bool known = false;
        for (int j = 0; j < z->count; j++)
            known = known || cabs(z->k[j] - k) < SAME_ZERO * size;
        if (!known && fano_region_holds(&t->problem->region, k, slack * size))
            z->k[z->count++] = k;
        return;
    }
}

/* The one with Re k > 0, or 0 if the oscillator has none. */
static double complex pole_of(const fano_oscillator *o)
{
    double square = o->frequency2 - o->damping * o->damping / 4;
    return square > 0 && (o->strength != 0 || o->skew != 0) ? CMPLX(sqrt(square), -o->damping / 2)
                                                            : 0;
}

/* Start from the samples where the sum is least. A zero beside a pole may hide between two samples,
 * but then the pole makes the region hard. */
static void add_zeros(const fano_survey *t, const blend *b, double slack, zeros *z)
{
    enum { N = FANO_SURVEY_SAMPLES };
    double sizes[N];
    bool dispersive = false;
    for (int i = 0; i < b->count; i++) {
        const fano_material *material = &t->problem->structure.materials[b->materials[i]];
        if (material->perfect_conductor && !b->inverse)
            return;
        dispersive = dispersive || material->oscillator_count > 0 || material->tensor;
    }
    for (int i = 0; i < N && dispersive; i++)
        sizes[i] = cabs(blend_of_sample(t, b, i));
    for (int i = 0; i < N && dispersive; i++)
        if (sizes[i] <= sizes[(i + 1) % N] && sizes[i] <= sizes[(i + N - 1) % N])
            follow(t, b, t->k[i] / t->period, slack, z);
}

static void add_poles(const fano_survey *t, fano_hardness *h)
{
    const fano_structure *s = &t->problem->structure;
    for (size_t m = 0; m < s->material_count; m++)
        for (size_t j = 0; j < s->materials[m].oscillator_count; j++) {
            double complex pole = pole_of(&s->materials[m].oscillators[j]);
            if (pole != 0 && fano_region_holds(&t->problem->region, pole, NEAR * cabs(pole)) &&
                h->poles++ == 0)
                h->worst = (fano_hard_point){FANO_HARD_POLE, {m, m}, pole};
        }
}

static void add_plasmon_limits(const fano_survey *t, fano_hardness *h)
{
    size_t count = t->problem->structure.material_count, contacts = 0;
    for (size_t a = 0; a < count; a++)
        for (size_t b = a + 1; b < count && contacts < MOST_CONTACTS; b++) {
            if (!fano_materials_touch(t, a, b))
                continue;
            contacts++;
            zeros z = {.count = 0};
            add_zeros(t, &(blend){2, (size_t[]){a, b}, (double[]){1, 1}, false}, NEAR, &z);
            if (z.count > 0 && h->worst.cause == FANO_NOT_HARD)
                h->worst = (fano_hard_point){FANO_HARD_PLASMON_LIMIT, {a, b}, z.k[0]};
            h->plasmon_limits += z.count;
        }
}

/* A critical interval ends where the sum of angle eps, or of angle / eps, is 0. */
static int count_corner_thresholds(const fano_survey *t)
{
    zeros z = {.count = 0};
    for (const fano_surveyed_corner *c = t->kinds; c < t->kinds + t->kind_count; c++)
        for (int inverse = 0; inverse < 2 && !c->rounded; inverse++)
            add_zeros(t, &(blend){c->sector_count, c->material, c->angle, inverse}, 0, &z);
    return z.count;
}

fano_hardness fano_region_hardness(const fano_survey *survey)
{
    fano_hardness h = {0};
    add_poles(survey, &h);
    if (survey->problem->polarization != FANO_EZ) {
        add_plasmon_limits(survey, &h);
        h.corner_thresholds = count_corner_thresholds(survey);
    }
    return h;
}
