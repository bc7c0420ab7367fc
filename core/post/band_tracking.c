/* At each k-point, the tracks so far are paired with the modes by the best sum of
 *
 *     gain = overlap - miss - excess - LEAST_GAIN
 *
 * overlap  |<r, s>| of the track's reference r and the mode's signature s, both of unit norm
 * miss     grows with the distance from k extrapolated along the track
 * excess   grows once k would have to move faster than light: |dk| > |d kappa|
 *
 * The fields of a double mode are an arbitrary basis of one space, so there the overlap is mostly
 * taken with the space, and r is projected on it instead of replaced. A track thus remembers its
 * symmetry when a crossing falls exactly on a k-point. A track with no mode is dormant, and resumes
 * only for a mode that no other wants and whose field is much the same. */
#include "post/band_tracking.h"

#include <math.h>

#include "base/memory.h"
#include "post/assignment.h"
#include "post/thresholds.h"

enum { LENGTH = FANO_SIGNATURE_LENGTH, MOST_DORMANT = 32 };

typedef struct vector {
    double complex at[LENGTH];
} vector;

/* A mode of the k-point at hand. */
typedef struct candidate {
    vector signature;
    vector basis;   /* orthonormal among the modes of its cluster; may be 0 */
    size_t cluster; /* its first mode */
    bool multiple;  /* the cluster has other modes */
} candidate;

typedef struct frame {
    candidate *modes;
    size_t count;
} frame;

typedef struct track {
    size_t number;
    vector reference; /* with its phase */
    double complex k, slope;
    double position;
    size_t k_point, mode; /* where it was last seen */
} track;

typedef struct tracker {
    fano_band_axis axis;
    frame now, before;
    track *tracks; /* the most recently seen first */
    size_t count;
    size_t started;
} tracker;

static double complex dot(const vector *a, const vector *b)
{
    double complex sum = 0;
    for (size_t i = 0; i < LENGTH; i++)
        sum += conj(a->at[i]) * b->at[i];
    return sum;
}

static void add(vector *to, double complex factor, const vector *v)
{
    for (size_t i = 0; i < LENGTH; i++)
        to->at[i] += factor * v->at[i];
}

/* Scale to unit norm, or to 0 if the norm is not above `least`. */
static bool normalise(vector *v, double least)
{
    double norm = sqrt(creal(dot(v, v)));
    bool usable = norm > least && isfinite(norm);
    for (size_t i = 0; i < LENGTH; i++)
        v->at[i] = usable ? v->at[i] / norm : 0;
    return usable;
}

static vector project(const frame *f, size_t cluster, const vector *v)
{
    vector projection = {{0}};
    for (size_t m = cluster; m < f->count; m++) {
        if (f->modes[m].cluster == cluster)
            add(&projection, dot(&f->modes[m].basis, v), &f->modes[m].basis);
    }
    return projection;
}

/* The norm of v's projection on the space of mode m, if that is a multiple mode; else 0. */
static double space_overlap(const frame *f, size_t m, const vector *v)
{
    if (!f->modes[m].multiple)
        return 0;
    vector projection = project(f, f->modes[m].cluster, v);
    return sqrt(creal(dot(&projection, &projection)));
}

static bool make_frame(const fano_point *point, frame *f)
{
    f->count = 0;
    if (!FANO_NEW(f->modes, point->mode_count))
        return false;
    for (size_t m = 0; m < point->mode_count; m++) {
        candidate *mode = &f->modes[m];
        double complex k = point->modes[m].k;
        for (size_t i = 0; i < LENGTH; i++)
            mode->signature.at[i] = point->modes[m].signature[i];
        normalise(&mode->signature, 0);
        mode->cluster = m;
        for (size_t other = 0; other < m && !mode->multiple; other++) {
            if (cabs(point->modes[other].k - k) <= SAME_K * cabs(k)) {
                mode->cluster = f->modes[other].cluster;
                mode->multiple = f->modes[other].multiple = true;
            }
        }
        vector known = project(f, mode->cluster, &mode->signature);
        mode->basis = mode->signature;
        add(&mode->basis, -1, &known);
        normalise(&mode->basis, 1e-4);
        f->count++;
    }
    return true;
}

static double saturate(double x)
{
    return x > 0 ? x / (1 + x) : 0;
}

static double gain(const tracker *c, const track *t, const fano_k_point *k_point, size_t index,
                   size_t m)
{
    const vector *signature = &c->now.modes[m].signature;
    bool active = t->k_point + 1 == index;
    double single = cabs(dot(&t->reference, signature));
    double space = fmax(single, space_overlap(&c->now, m, &t->reference));
    if (active)
        space = fmax(space, space_overlap(&c->before, t->mode, signature));
    double overlap = SPACE_WEIGHT * space + (1 - SPACE_WEIGHT) * single;

    double complex k = k_point->point->modes[m].k;
    double step = k_point->position - t->position;
    double complex expected = active ? t->k + t->slope * step : t->k;
    double reach = c->axis == FANO_ALONG_KAPPA   ? step + 0.01 * cabs(k)
                   : c->axis == FANO_ALONG_ANGLE ? cabs(t->slope) * step + (step + 0.01) * cabs(k)
                                                 : cabs(t->slope) + 0.1 * cabs(k);
    double miss = saturate(cabs(k - expected) / reach);
    double excess = c->axis == FANO_ALONG_KAPPA ? saturate(cabs(k - t->k) / (1.5 * reach) - 1) : 0;
    return overlap - MISS_WEIGHT * miss - EXCESS_WEIGHT * excess - LEAST_GAIN -
           (active ? 0 : RESUMING_COST);
}

/* Move a track on to mode m. A new track has no reference yet. */
static fano_link extend(const tracker *c, track *t, const fano_k_point *k_point, size_t index,
                        size_t m)
{
    const candidate *mode = &c->now.modes[m];
    double complex overlap = dot(&mode->signature, &t->reference);
    double complex phase = cabs(overlap) > 0 ? overlap / cabs(overlap) : 1;
    t->reference = project(&c->now, mode->cluster, &t->reference);
    if (!normalise(&t->reference, 0.1))
        add(&t->reference, phase, &mode->signature);

    double complex k = k_point->point->modes[m].k;
    double step = k_point->position - t->position;
    if (t->k_point + 1 != index)
        t->slope = 0;
    else if (step > SAME_K * (c->axis == FANO_ALONG_KAPPA ? cabs(k) : 1))
        t->slope = (k - t->k) / step;
    t->k = k;
    t->position = k_point->position;
    t->k_point = index;
    t->mode = m;
    return (fano_link){t->number, phase};
}

/* Fill `next` with a track for each mode, then with the dormant ones. */
static void renew(tracker *c, const fano_k_point *k_point, size_t index, const size_t *partner,
                  track *next)
{
    size_t count = c->now.count;
    for (size_t m = 0; m < c->now.count; m++) {
        if (partner[m] == FANO_UNPAIRED) {
            next[m] = (track){.number = c->started++, .k_point = index};
        } else {
            next[m] = c->tracks[partner[m]];
            c->tracks[partner[m]].k_point = index;
        }
        k_point->links[m] = extend(c, &next[m], k_point, index, m);
    }
    for (size_t t = 0; t < c->count; t++) {
        /* All that were active stay, so that a point with no modes ends no band. */
        bool room = count < c->now.count + MOST_DORMANT || c->now.count == 0 ||
                    c->tracks[t].k_point + 1 == index;
        if (c->tracks[t].k_point != index && room)
            next[count++] = c->tracks[t];
    }
    c->count = count;
}

static bool visit(tracker *c, const fano_k_point *k_point, size_t index)
{
    size_t modes = k_point->point->mode_count;
    double *gains = NULL;
    size_t *partner = NULL;
    track *next = NULL;
    free(c->before.modes);
    c->before = c->now;
    bool ok = make_frame(k_point->point, &c->now) && FANO_NEW(gains, modes * c->count) &&
              FANO_NEW(partner, modes) && FANO_NEW(next, modes + c->count);
    for (size_t m = 0; ok && m < modes; m++) {
        for (size_t t = 0; t < c->count; t++)
            gains[m * c->count + t] = gain(c, &c->tracks[t], k_point, index, m);
    }
    ok = ok && fano_assign(gains, modes, c->count, partner);
    if (ok)
        renew(c, k_point, index, partner, next);
    free(c->tracks);
    c->tracks = next;
    free(gains);
    free(partner);
    return ok;
}

bool fano_track_bands(const fano_k_point *k_points, size_t count, fano_band_axis axis,
                      size_t *track_count)
{
    tracker c = {.axis = axis};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = visit(&c, &k_points[i], i);
    free(c.now.modes);
    free(c.before.modes);
    free(c.tracks);
    *track_count = c.started;
    return ok;
}
