#include "grating/corner_exponents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "grating/tensor_wedge.h"
#include "grating/tensors.h"
#include "grating/thresholds.h"

static bool is_wall(const fano_grating *g, int material)
{
    return material < 0 || g->materials[material].perfect_conductor || g->materials[material].sheet;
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
        w.a[i] = g->equation->terms(eps + TRACE_LOSS * I * cabs(eps)).a;

        for (int j = 0; j < i; j++)
            w.opposed = w.opposed || creal(w.a[i] * conj(w.a[j])) < 0;
    }
    if (fano_holds_tensor(g, corner->material, w.count))
        fano_wedge_add_tensors(&w, g, corner, (wall + 1) % w.count, k);
    return w;
}

fano_wedge fano_wedge_of(const fano_grating *g, size_t kind, cplx k)
{
    return fano_wedge_at(g, &g->mesh->corners[g->exemplars[kind]], k);
}

/* cos(x) - 1 and sin(x), for a sector's x = lambda angle. */
typedef struct rotation {
    cplx cosine_less_one, sine;
} rotation;

static rotation rotation_from(cplx turn, cplx inverse)
{
    return (rotation){(turn + inverse) * 0.5 - 1, (turn - inverse) * (-0.5 * I)};
}

/* The transfer matrix is held without the identity, which would swamp it at a small lambda. */
static cplx mismatch_from(const fano_wedge *w, cplx lambda, const rotation *sectors)
{
    cplx t[2][2] = {0};
    cplx product = 1;
    for (int i = 0; i < w->count; i++) {
        if (w->a[i] == 0) {
            if (i > 0 && w->a[i - 1] != 0)
                product *= (w->dirichlet ? t[0][1] : t[1][0]) / lambda;
            memset(t, 0, sizeof t);
            continue;
        }
        cplx c = sectors[i].cosine_less_one,
             up = sectors[i].sine * conj(w->a[i]) * (1 / fano_abs2(w->a[i]));
        cplx down = -sectors[i].sine * w->a[i];
        if (i == 0) {
            t[0][0] = t[1][1] = c;
            t[0][1] = up;
            t[1][0] = down;
            continue;
        }
        if (i == w->count - 1) { /* only the trace is left to find */
            cplx trace = t[0][0] + t[1][1];
            return (trace + c * (trace + 2) + up * t[1][0] + down * t[0][1]) / (lambda * lambda);
        }
        for (int j = 0; j < 2; j++) {
            cplx f = t[0][j] + (j == 0), flux = t[1][j] + (j == 1);
            t[0][j] += c * f + up * flux;
            t[1][j] += c * flux + down * f;
        }
    }
    return w->a[w->count - 1] == 0 ? product : (t[0][0] + t[1][1]) / (lambda * lambda);
}

/* Roots are looked for in lambda^2, which keeps a pair together; at a handed wedge, in lambda. */
static cplx variable_of(const fano_wedge *w, cplx lambda)
{
    return w->handed ? lambda : lambda * lambda;
}

/* The way back, to the lambda with Re lambda >= 0. */
static cplx exponent_of(const fano_wedge *w, cplx variable)
{
    return !w->handed ? csqrt(variable) : creal(variable) < 0 ? -variable : variable;
}

/* An entire function of that variable, which vanishes at the exponents other than 0. */
static cplx mismatch(const fano_wedge *w, cplx variable)
{
    cplx lambda = w->handed ? variable : csqrt(variable);
    if (w->has_tensor)
        return fano_tensor_mismatch(w, lambda);
    rotation sectors[FANO_MAX_SECTORS];
    for (int i = 0; i < w->count; i++) {
        cplx x = lambda * w->angle[i];
        if (fano_abs2(x) < 0.1) {
            cplx half = csin(x / 2);
            sectors[i] = (rotation){-2 * half * half, csin(x)};
        } else {
            cplx turn = cexp(I * x);
            sectors[i] = rotation_from(turn, conj(turn) / fano_abs2(turn));
        }
    }
    return mismatch_from(w, lambda, sectors);
}

static double open_angle(const fano_wedge *w)
{
    double total = 0;
    for (int i = 0; i < w->count; i++)
        total += w->a[i] == 0 ? 0 : w->has_tensor ? creal(w->turn[i]) : w->angle[i];
    return total;
}

/* The mismatch without its growth along Im lambda. This has poles on the real axis. */
static cplx bounded_mismatch(const fano_wedge *w, cplx variable)
{
    cplx lambda = exponent_of(w, variable), sine = csin(lambda * open_angle(w) / 2);
    return mismatch(w, variable) * (w->handed ? lambda * lambda : variable) / (sine * sine);
}

/* The secant method, with the roots so far divided out. */
static bool find_root(const fano_wedge *w, cplx start, const cplx *roots, size_t count, cplx *root)
{
    cplx z[2] = {start, w->handed ? start + NEARLY_ZERO_EXPONENT : start * CMPLX(1.02, 0.01)};
    cplx f[2] = {0};
    bool bounded = fabs(cimag(exponent_of(w, start))) > 0.4;
    for (int step = 0; step < 30; step++) {
        cplx at = z[step > 0];
        cplx value = bounded ? bounded_mismatch(w, at) : mismatch(w, at);
        for (size_t j = 0; j < count; j++)
            value /= at - roots[j];
        f[step > 0] = value;
        if (step == 0)
            continue;
        cplx move = f[1] * (z[1] - z[0]) / (f[1] - f[0]);
        double size = cabs(move);
        if (!isfinite(size) || cabs(z[1]) > cabs(variable_of(w, LARGEST_EXPONENT)))
            return false;
        z[0] = z[1];
        f[0] = f[1];
        double longest = w->handed
                             ? SECANT_STEP / 2 + 0.1 * fabs(cimag(z[1]))
                             : 0.2 + SECANT_STEP * sqrt(cabs(z[1])) + 0.2 * fmax(-creal(z[1]), 0);
        z[1] -= move * fmin(1, longest / size);
        if (size < (w->handed ? HANDED_STEP : EXPONENT_STEP[0]) + EXPONENT_STEP[1] * cabs(z[1])) {
            *root = z[1];
            return true;
        }
    }
    return false;
}

enum { COLUMNS = 16, MOST_ROWS = 71, MOST_FOLLOWED = 8 };

/* The mismatch on a grid of lambda, without its growth along Im lambda. */
typedef struct grid {
    int rows;
    double heights[MOST_ROWS];
    cplx values[MOST_ROWS][COLUMNS];
    double sizes[MOST_ROWS][COLUMNS]; /* their squares */
} grid;

static double column_at(int column)
{
    return (column + 0.25) * GRID_STEP;
}

/* Exponents are nearly real unless the coefficient changes sign. Then they reach as far as the
 * thinnest sector allows. */
static void lay_rows(const fano_wedge *w, grid *g)
{
    double thinnest = M_PI;
    for (int i = 0; i < w->count; i++)
        if (w->a[i] != 0)
            thinnest = fmin(thinnest, w->angle[i]);
    double reach = w->opposed ? fmin(WAVE_DECAY / thinnest, LARGEST_EXPONENT)
                              : NEARLY_REAL_REACH * (w->has_tensor ? 2 : 1);
    int half = 0;
    double heights[MOST_ROWS / 2 + 1] = {0};
    while (half < MOST_ROWS / 2 && heights[half] < reach) {
        heights[half + 1] = heights[half] + GRID_STEP + GRID_GROWTH * heights[half];
        half++;
    }
    g->rows = 2 * half + 1;
    for (int row = 0; row < g->rows; row++)
        g->heights[row] = copysign(heights[abs(row - half)], row - half);
}

/* At `sign` times each lambda. */
static void fill_tensor_grid(const fano_wedge *w, double sign, grid *g)
{
    for (int row = 0; row < g->rows; row++)
        for (int column = 0; column < COLUMNS; column++) {
            cplx lambda = CMPLX(column_at(column), g->heights[row]);
            double growth = cosh(cimag(lambda) * open_angle(w));
            g->values[row][column] =
                fano_tensor_mismatch(w, sign * lambda) * ((0.1 + fano_abs2(lambda)) / growth);
            g->sizes[row][column] = fano_abs2(g->values[row][column]);
        }
}

static void fill_grid(const fano_wedge *w, grid *g)
{
    cplx phases[COLUMNS][FANO_MAX_SECTORS];
    for (int column = 0; column < COLUMNS; column++)
        for (int i = 0; i < w->count; i++)
            phases[column][i] = cexp(I * column_at(column) * w->angle[i]);
    for (int row = 0; row < g->rows; row++) {
        double y = g->heights[row], growth = cosh(y * open_angle(w)), decays[FANO_MAX_SECTORS],
               growths[FANO_MAX_SECTORS];
        for (int i = 0; i < w->count; i++) {
            decays[i] = exp(-y * w->angle[i]);
            growths[i] = 1 / decays[i];
        }
        for (int column = 0; column < COLUMNS; column++) {
            cplx lambda = CMPLX(column_at(column), y);
            rotation sectors[FANO_MAX_SECTORS];
            for (int i = 0; i < w->count; i++)
                sectors[i] = rotation_from(phases[column][i] * decays[i],
                                           conj(phases[column][i]) * growths[i]);
            g->values[row][column] =
                mismatch_from(w, lambda, sectors) * ((0.1 + fano_abs2(lambda)) / growth);
            g->sizes[row][column] = fano_abs2(g->values[row][column]);
        }
    }
}

static bool is_dip(const grid *g, int row, int column)
{
    if (row == 0 || row == g->rows - 1)
        return false;
    double own = g->sizes[row][column], highest = 0;
    for (int r = row - 1; r <= row + 1; r++)
        for (int c = column > 0 ? column - 1 : 0; c <= column + 1 && c < COLUMNS; c++) {
            if (g->sizes[r][c] < own)
                return false;
            highest = fmax(highest, g->sizes[r][c]);
        }
    return own < DIP * highest;
}

/* Whether the mismatch turns about 0 around the cell above a point and to its right. */
static bool winds(const grid *g, int row, int column)
{
    if (row == g->rows - 1 || column == COLUMNS - 1)
        return false;
    const cplx ring[5] = {g->values[row][column], g->values[row][column + 1],
                          g->values[row + 1][column + 1], g->values[row + 1][column],
                          g->values[row][column]};
    int turns = 0;
    for (int i = 0; i < 4; i++)
        if ((cimag(ring[i]) > 0) != (cimag(ring[i + 1]) > 0)) {
            bool anticlockwise = cimag(ring[i + 1] * conj(ring[i])) > 0;
            if (anticlockwise == (cimag(ring[i + 1]) > 0))
                turns += anticlockwise ? 1 : -1;
        }
    return turns != 0;
}

typedef struct findings {
    cplx *roots; /* the variables of the exponents, and of the whole numbers among the zeros */
    size_t root_count;
    cplx *exponents;
    size_t count;
} findings;

/* The secant method from one start, and again while that finds a root nearby. */
static void search_from(const fano_wedge *w, cplx start, findings *f)
{
    while (f->root_count < FANO_MAX_EXPONENTS &&
           find_root(w, variable_of(w, start), f->roots, f->root_count, &f->roots[f->root_count])) {
        cplx lambda = exponent_of(w, f->roots[f->root_count]);
        if (creal(lambda) > column_at(COLUMNS))
            return;
        f->root_count++;
        double whole = fmax(round(creal(lambda)), 1);
        if (creal(lambda) < 2 && cabs(lambda - whole) > WHOLE_EXPONENT)
            f->exponents[f->count++] = lambda;
        if (fmin(cabs(lambda - start), cabs(lambda + start)) >
            3 * (GRID_STEP + GRID_GROWTH * fabs(cimag(start))))
            return;
    }
}

/* On the grid of `sign` times lambda. */
static void search_grid(const fano_wedge *w, double sign, findings *f)
{
    grid g;
    lay_rows(w, &g);
    if (w->has_tensor)
        fill_tensor_grid(w, sign, &g);
    else
        fill_grid(w, &g);
    for (int row = 0; row < g.rows; row++)
        for (int column = 0; column < COLUMNS; column++)
            if (is_dip(&g, row, column))
                search_from(w, sign * CMPLX(column_at(column), g.heights[row]), f);

    for (int row = 0; row < g.rows; row++)
        for (int column = 0; column < COLUMNS; column++) {
            if (!winds(&g, row, column))
                continue;
            cplx middle =
                CMPLX(column_at(column) + GRID_STEP / 2, (g.heights[row] + g.heights[row + 1]) / 2);
            bool known_here = false;
            for (size_t i = 0; i < f->root_count; i++) {
                cplx off = (w->handed ? sign * f->roots[i] : csqrt(f->roots[i])) - middle;
                known_here = known_here || (fabs(creal(off)) <= GRID_STEP / 2 &&
                                            fabs(cimag(off)) <= g.heights[row + 1] - cimag(middle));
            }
            if (!known_here)
                search_from(w, sign * middle, f);
        }
}

/* Add the exponents with Re lambda >= 0 to the `known` ones, whose `roots` are their variables. */
static size_t add_exponents(const fano_wedge *w, cplx *roots, size_t known, cplx *exponents)
{
    findings f = {.root_count = known, .count = known};
    f.roots = roots;
    f.exponents = exponents;
    search_grid(w, 1, &f);
    if (w->handed)
        search_grid(w, -1, &f);
    return f.count;
}

/* The variable of an exponent of a wedge nearby. At a handed one that is lambda or -lambda. */
static cplx start_for(const fano_wedge *w, cplx lambda, const cplx *roots, size_t count)
{
    if (!w->handed)
        return lambda * lambda;
    cplx ratio = mismatch(w, lambda) / mismatch(w, -lambda);
    for (size_t j = 0; j < count; j++)
        ratio *= (-lambda - roots[j]) / (lambda - roots[j]);
    return fano_abs2(ratio) <= 1 ? lambda : -lambda;
}

size_t fano_wedge_exponents(const fano_wedge *w, cplx *exponents)
{
    cplx roots[FANO_MAX_EXPONENTS];
    return add_exponents(w, roots, 0, exponents);
}

/* Half the way from an exponent's root to the next that it may meet: its own negative, or at a
 * handed wedge another exponent's. */
static double room_of(const fano_wedge *w, const fano_exponents *exponents, size_t index)
{
    double room = 1;
    for (size_t j = 0; j < exponents->count; j++)
        if (w->handed ? j != index : j == index)
            room = fmin(room, cabs(exponents->items[index] + exponents->items[j]) / 2);
    return room;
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
        if (!find_root(w, start_for(w, old, roots, count), roots, count, &roots[count])) {
            sure = sure && !critical;
            continue;
        }
        cplx lambda = exponent_of(w, roots[count]);
        after->items[count] = critical && creal(lambda * conj(old)) < 0 ? -lambda : lambda;
        sure = sure && (!critical ||
                        cabs(after->items[count] - old) <= EXPONENT_MOVE * room_of(w, before, i));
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
