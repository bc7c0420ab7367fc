#include "grating/corner_exponents.h"

#include <math.h>
#include <string.h>

#include "grating/thresholds.h"

static bool is_wall(const fano_grating *g, int material)
{
    return material < 0 || g->materials[material].perfect_conductor;
}

fano_wedge fano_wedge_at(const fano_grating *g, const fano_mesh_corner *corner, cplx k)
{
    fano_wedge w = {.count = corner->sector_count, .dirichlet = g->equation->dirichlet};
    int wall = 0;
    while (wall < w.count && !is_wall(g, corner->material[wall]))
        wall++;
    for (int i = 0; i < w.count; i++) {
        int s = (wall + 1 + i) % w.count;
        w.angle[i] = corner->angle[s];
        if (is_wall(g, corner->material[s]))
            continue;
        cplx eps = fano_material_eps(&g->materials[corner->material[s]], k, NULL);
        /* A trace of loss picks the wave that runs into the corner. */
        w.a[i] = g->equation->terms(eps + 1e-7 * I * cabs(eps)).a;
        for (int j = 0; j < i; j++)
            w.opposed = w.opposed || creal(w.a[i] * conj(w.a[j])) < 0;
    }
    return w;
}

fano_wedge fano_wedge_of(const fano_grating *g, size_t kind, cplx k)
{
    return fano_wedge_at(g, &g->mesh->corners[g->exemplars[kind]], k);
}

/* An entire function of lambda^2 that vanishes at the exponents other than 0. */
static cplx mismatch(const fano_wedge *w, cplx square)
{
    cplx lambda = csqrt(square);
    cplx t[2][2] = {{1, 0}, {0, 1}};
    cplx product = 1;
    for (int i = 0; i < w->count; i++) {
        if (w->a[i] == 0) {
            if (i > 0 && w->a[i - 1] != 0)
                product *= (w->dirichlet ? t[0][1] : t[1][0]) / lambda;
            memcpy(t, (cplx[2][2]){{1, 0}, {0, 1}}, sizeof t);
            continue;
        }
        cplx turn = cexp(I * lambda * w->angle[i]);
        cplx cosine = (turn + 1 / turn) / 2;
        cplx sine = (turn - 1 / turn) / (2 * I);
        for (int j = 0; j < 2; j++) {
            cplx f = cosine * t[0][j] + sine / w->a[i] * t[1][j];
            t[1][j] = cosine * t[1][j] - sine * w->a[i] * t[0][j];
            t[0][j] = f;
        }
    }
    return w->a[w->count - 1] == 0 ? product : (t[0][0] + t[1][1] - 2) / square;
}

/* The mismatch without its growth along Im lambda. This has poles on the real axis. */
static cplx bounded_mismatch(const fano_wedge *w, cplx square)
{
    double total = 0;
    for (int i = 0; i < w->count; i++)
        total += w->a[i] != 0 ? w->angle[i] : 0;
    cplx sine = csin(csqrt(square) * total / 2);
    return mismatch(w, square) * square / (sine * sine);
}

/* The secant method in lambda^2, with the roots so far divided out. */
static bool find_root(const fano_wedge *w, cplx start, const cplx *roots, size_t count, cplx *root)
{
    cplx z[2] = {start, start * CMPLX(1.05, 0.03)};
    cplx f[2] = {0};
    for (int step = 0; step < 30; step++) {
        cplx at = z[step > 0];
        cplx value = creal(start) < -0.2 ? bounded_mismatch(w, at) : mismatch(w, at);
        for (size_t j = 0; j < count; j++)
            value /= at - roots[j];
        f[step > 0] = value;
        if (step == 0)
            continue;
        cplx move = f[1] * (z[1] - z[0]) / (f[1] - f[0]);
        double size = cabs(move);
        if (!isfinite(size) || cabs(z[1]) > 2500)
            return false;
        z[0] = z[1];
        f[0] = f[1];
        z[1] -= move * fmin(1, (0.5 + cabs(z[1])) / size);
        if (size < EXPONENT_STEP[0] + EXPONENT_STEP[1] * cabs(z[1])) {
            *root = z[1];
            return true;
        }
    }
    return false;
}

/* Starts for the waves r^(i eta): the dips of the mismatch along the imaginary axis. */
static size_t list_dips(const fano_wedge *w, cplx *starts, size_t most)
{
    size_t count = 0;
    double sizes[3] = {INFINITY, INFINITY, 0};
    double square = -0.01;
    for (int i = 0; i < 18 && count < most; i++) {
        sizes[2] = fano_abs2(bounded_mismatch(w, square));
        if (i > 0 && sizes[1] < DIP * sizes[0] && sizes[1] <= sizes[2])
            starts[count++] = square / 2;
        sizes[0] = sizes[1];
        sizes[1] = sizes[2];
        square *= 2;
    }
    return count;
}

enum { MOST_DIPS = 4, MOST_FOLLOWED = 8 };

/* Add the exponents with Re lambda >= 0 to the `known` ones, whose `roots` are their squares. */
static size_t add_exponents(const fano_wedge *w, cplx *roots, size_t known, cplx *exponents)
{
    static const cplx others[] = {0.1,     0.7,      1.3,          2.5,
                                  0.6 * I, -0.6 * I, -1 + 1.5 * I, -1 - 1.5 * I};
    enum { REAL = 4, OTHERS = sizeof others / sizeof *others };
    _Static_assert(MOST_FOLLOWED + MOST_DIPS + OTHERS <= FANO_MAX_EXPONENTS,
                   "a root for each start");
    cplx starts[FANO_MAX_EXPONENTS];
    size_t dips = w->opposed ? list_dips(w, starts, MOST_DIPS) : 0;
    memcpy(starts + dips, others, sizeof others);
    size_t found = known;
    size_t count = known;
    for (size_t i = 0; i < dips + (w->opposed ? OTHERS : REAL); i++) {
        if (!find_root(w, starts[i], roots, found, &roots[found]))
            continue;
        cplx lambda = csqrt(roots[found++]);
        double whole = fmax(round(creal(lambda)), 1);
        if (creal(lambda) < 2 && cabs(lambda - whole) > WHOLE_EXPONENT)
            exponents[count++] = lambda;
    }
    return count;
}

size_t fano_wedge_exponents(const fano_wedge *w, cplx *exponents)
{
    cplx roots[FANO_MAX_EXPONENTS];
    return add_exponents(w, roots, 0, exponents);
}

bool fano_wedge_continue(const fano_wedge *w, const fano_exponents *before, bool search,
                         fano_exponents *after)
{
    cplx roots[FANO_MAX_EXPONENTS];
    size_t count = 0;
    bool sure = true;
    for (size_t i = 0; i < before->count && count < MOST_FOLLOWED; i++) {
        cplx old = before->items[i];
        bool critical = creal(old) < FOLLOWED_EXPONENT;
        if (search && !critical)
            continue;
        if (!find_root(w, old * old, roots, count, &roots[count])) {
            sure = sure && !critical;
            continue;
        }
        cplx lambda = csqrt(roots[count]);
        after->items[count] = critical && creal(lambda * conj(old)) < 0 ? -lambda : lambda;
        sure = sure &&
               (!critical || cabs(after->items[count] - old) <= EXPONENT_MOVE * fmin(cabs(old), 1));
        count++;
    }
    after->count = !search ? count : add_exponents(w, roots, count, after->items);
    return sure;
}

cplx fano_wedge_leading_exponent(const fano_wedge *w)
{
    cplx exponents[FANO_MAX_EXPONENTS];
    cplx least = 2;
    for (size_t i = fano_wedge_exponents(w, exponents); i-- > 0;)
        least = creal(exponents[i]) < creal(least) ? exponents[i] : least;
    return least;
}
