/* A mirror takes the fields U of a cluster of equal k into combinations of themselves, U M, with
 * M^2 = 1. M is fitted by least squares. Then (1 +- M_x) (1 +- M_y) / 4 projects onto the fields of
 * one parity, and each mode takes the projection that changes it least. Labels are read only from
 * the fields that result, so a cluster that lacks a member gets no wrong one. */
#include "post/parity.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "post/thresholds.h"

enum { CLASSES = 4 }; /* bit `axis` is set in those that are odd in it */

typedef struct cluster {
    const fano_images *images;
    const fano_history *history;
    double splitting;
    bool *mixed; /* by pair of the history */
    bool mirrored[2];
    cplx *turns; /* by point: the Bloch factor at its image in x, over that at itself */
    size_t count;
    size_t *members;
    cplx *vectors; /* rank x count */
    cplx *fields;  /* points x count, three times: u, and its images in x and y */
} cluster;

double fano_mirror_at(const fano_bloch *bloch, int axis)
{
    bool standing = fabs(remainder(bloch->kappa, M_PI)) <= STANDING_KAPPA;
    return axis == 1 || standing ? bloch->grating->mirrors[axis] : NAN;
}

fano_status fano_parity_prepare(fano_images *images, const fano_level *level,
                                const fano_eigenbasis *eigenbasis, const fano_history *histories,
                                size_t count)
{
    double mirrors[2] = {NAN, NAN};
    for (const fano_history *h = histories; h < histories + count; h++)
        for (int axis = 0; axis < 2; axis++)
            if (h->finished && h->pairs.count && isnan(mirrors[axis]))
                mirrors[axis] = fano_mirror_at(h->bloch, axis);
    *images = (fano_images){0};
    if (isnan(mirrors[0]) && isnan(mirrors[1]))
        return FANO_OK;
    return fano_images_init(images, level, eigenbasis, mirrors);
}

static cplx *image_of(const cluster *c, int axis)
{
    return c->fields + (size_t)(1 + axis) * c->images->count * c->count;
}

static void evaluate(const cluster *c, const cplx *vectors)
{
    const fano_images *m = c->images;
    for (int axis = -1; axis < 2; axis++)
        if (axis < 0 || c->mirrored[axis])
            fano_gemm('N', 'N', m->count, c->count, m->rank, 1,
                      axis < 0 ? m->values : m->mirrored[axis], m->rows, vectors, m->rank, 0,
                      image_of(c, axis), m->count);
    cplx *image = image_of(c, 0);
    for (size_t j = 0; c->mirrored[0] && j < c->count; j++)
        for (size_t i = 0; i < m->count; i++)
            *image++ *= c->turns[i];
}

/* The share of a member's |u|^2 that is odd. */
static double odd_share(const cluster *c, size_t member, int axis)
{
    size_t points = c->images->count;
    const cplx *u = c->fields + member * points, *image = image_of(c, axis) + member * points;
    double even = 0, odd = 0;
    for (size_t i = 0; i < points; i++) {
        even += fano_abs2(u[i] + image[i]);
        odd += fano_abs2(u[i] - image[i]);
    }
    return odd / (even + odd);
}

static double impurity(const cluster *c)
{
    double sum = 0;
    for (size_t i = 0; i < c->count; i++)
        for (int axis = 0; axis < 2; axis++) {
            double odd = c->mirrored[axis] ? odd_share(c, i, axis) : 0;
            sum += odd * (1 - odd);
        }
    return sum;
}

/* `work` has room for three matrices. False if the fields are not independent. */
static bool find_projectors(const cluster *c, cplx *projectors, cplx *work, int *pivots)
{
    size_t n = c->count, points = c->images->count;
    cplx *mirrors[2] = {work + n * n, work + 2 * n * n};
    fano_gemm('C', 'N', n, n, points, 1, c->fields, points, c->fields, points, 0, work, n);
    if (!fano_lu(n, work, pivots, NULL))
        return false;
    for (int axis = 0; axis < 2; axis++) { /* with no mirror, all counts as even */
        fano_gemm('C', 'N', n, n, points, 1, c->fields, points,
                  c->mirrored[axis] ? image_of(c, axis) : c->fields, points, 0, mirrors[axis], n);
        fano_lu_solve(n, work, pivots, false, mirrors[axis], n);
    }
    fano_gemm('N', 'N', n, n, n, 1, mirrors[0], n, mirrors[1], n, 0, work, n);
    for (size_t p = 0; p < CLASSES; p++) {
        double x = p & 1 ? -1 : 1, y = p & 2 ? -1 : 1;
        for (size_t i = 0; i < n * n; i++)
            projectors[p * n * n + i] =
                ((i % (n + 1) == 0) + x * mirrors[0][i] + y * mirrors[1][i] + x * y * work[i]) / 4;
    }
    return true;
}

/* Take the column with the largest diagonal entry of any projector, and remove it from that
 * projector's range, until each member has one. False if the ranges run out first. */
static bool share_out(size_t n, cplx *projectors, cplx *combinations, bool *served)
{
    for (size_t round = 0; round < n; round++) {
        cplx *best = projectors;
        size_t pivot = 0, member = n;
        for (cplx *p = projectors; p < projectors + CLASSES * n * n; p += n * n)
            for (size_t i = 0; i < n; i++)
                if (creal(p[i * (n + 1)]) > creal(best[pivot * (n + 1)])) {
                    best = p;
                    pivot = i;
                }
        if (!(creal(best[pivot * (n + 1)]) > 0.5 / (double)n)) /* a trace is at least 1 */
            return false;
        for (size_t i = 0; i < n; i++)
            if (!served[i] &&
                (member == n || creal(best[i * (n + 1)]) > creal(best[member * (n + 1)])))
                member = i;
        served[member] = true;
        cplx *column = memcpy(combinations + member * n, best + pivot * n, n * sizeof *best);
        for (size_t j = 0; j < n; j++)
            fano_axpy(n, -best[j * n + pivot] / column[pivot], column, best + j * n);
    }
    return true;
}

/* Replace the vectors and their fields by purer ones, if there are such. */
static fano_status purify(const cluster *c)
{
    fano_status status = FANO_OK;
    size_t n = c->count, rank = c->images->rank;
    cplx *projectors = fano_matrix(n * n, CLASSES), *work = fano_matrix(n * n, 3);
    cplx *pure = fano_matrix(rank, n);
    int *pivots = NULL;
    bool *served = NULL;
    FANO_HAVE(projectors && work && pure && FANO_NEW(pivots, n) && FANO_NEW(served, n));
    if (!find_projectors(c, projectors, work, pivots) || !share_out(n, projectors, work, served))
        goto done;
    double before = impurity(c);
    fano_gemm('N', 'N', rank, n, n, 1, c->vectors, rank, work, n, 0, pure, rank);
    for (size_t i = 0; i < n; i++)
        fano_normalize(rank, pure + i * rank);
    evaluate(c, pure);
    if (impurity(c) < before)
        memcpy(c->vectors, pure, rank * n * sizeof *pure);
    else
        evaluate(c, c->vectors);
done:
    free(projectors);
    free(work);
    free(pure);
    free(pivots);
    free(served);
    return status;
}

/* Exact modes of different k are pure. So two mixed ones show an error as large as their distance,
 * even where the error is not estimated. */
static bool agree(const cluster *c, size_t a, size_t b)
{
    const fano_history *history = c->history;
    const fano_convergence *past = history->convergence;
    const cplx *z = history->pairs.items[a].z;
    double error =
        fmax(hypot(past[a].error_re, past[a].error_im), hypot(past[b].error_re, past[b].error_im));
    double share = c->mixed[a] && c->mixed[b] ? MIXING_REACH : c->splitting;
    return fano_riemann_near(&history->bloch->coeffs, z, history->pairs.items[b].z,
                             DEGENERATE_ERRORS * error + share * cabs(z[0]));
}

/* The pair `first`, and all that a chain of agreeing ones joins to it. */
static void gather(cluster *c, size_t first, bool *taken)
{
    const fano_pairs *pairs = &c->history->pairs;
    size_t rank = c->images->rank;
    c->members[0] = first;
    c->count = 1;
    for (size_t i = 0; i < c->count; i++) {
        memcpy(c->vectors + i * rank, pairs->items[c->members[i]].vector,
               rank * sizeof *c->vectors);
        for (size_t j = first + 1; j < pairs->count; j++)
            if (!taken[j] && agree(c, c->members[i], j)) {
                taken[j] = true;
                c->members[c->count++] = j;
            }
    }
}

static void label(const cluster *c, size_t member, fano_mode *mode)
{
    for (int axis = 0; axis < 2; axis++) {
        double odd = c->mirrored[axis] ? odd_share(c, member, axis) : NAN;
        mode->parity[axis] = odd < MOST_IMPURITY       ? FANO_EVEN
                             : odd > 1 - MOST_IMPURITY ? FANO_ODD
                                                       : FANO_NO_PARITY;
    }
}

fano_status fano_parity_read(const fano_images *images, double splitting, fano_history *history,
                             fano_mode *modes)
{
    fano_status status = FANO_OK;
    size_t count = history->pairs.count, rank = images->rank;
    cluster c = {images, history, splitting, .count = 1};
    bool *taken = NULL;
    for (int axis = 0; axis < 2; axis++)
        c.mirrored[axis] = !isnan(fano_mirror_at(history->bloch, axis));
    if (images->count < FEWEST_IMAGES || (!c.mirrored[0] && !c.mirrored[1]))
        return FANO_OK;
    FANO_HAVE(FANO_NEW(taken, count) && FANO_NEW(c.mixed, count) && FANO_NEW(c.members, count) &&
              FANO_NEW(c.turns, images->count) && (c.vectors = fano_matrix(rank, count)) &&
              (c.fields = fano_matrix(images->count, 3 * count)));
    for (size_t i = 0; c.mirrored[0] && i < images->count; i++)
        c.turns[i] = cexp(I * history->bloch->kappa * images->shifts[i]);
    for (size_t i = 0; i < count; i++) {
        evaluate(&c, history->pairs.items[i].vector);
        label(&c, 0, &modes[i]);
        c.mixed[i] = impurity(&c) > LEAST_MIXING;
    }
    for (size_t first = 0; first < count; first++) {
        if (taken[first])
            continue;
        gather(&c, first, taken);
        if (c.count == 1)
            continue;
        evaluate(&c, c.vectors);
        FANO_TRY(purify(&c));
        for (size_t i = 0; i < c.count; i++) {
            memcpy(history->pairs.items[c.members[i]].vector, c.vectors + i * rank,
                   rank * sizeof *c.vectors);
            label(&c, i, &modes[c.members[i]]);
        }
    }
done:
    free(taken);
    free(c.mixed);
    free(c.members);
    free(c.turns);
    free(c.vectors);
    free(c.fields);
    return status;
}
