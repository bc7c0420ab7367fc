/* A panel [F11 F12; F21 F22] keeps X = F11^-1, F12 and L = F21 X, and hands F22 - L F12 on. */
#include "linalg/frontal.h"

#include <stdint.h>
#include <string.h>

#include "base/check.h"

static void copy(size_t rows, size_t columns, const cplx *from, size_t stride, cplx *to)
{
    for (size_t j = 0; j < columns; j++)
        memcpy(to + j * rows, from + j * stride, rows * sizeof *to);
}

FANO_VECTORIZED static void extend(size_t size, const cplx *restrict block, const int *places,
                                   const signed char *signs, cplx *restrict front, size_t width)
{
    for (size_t j = 0; j < size; j++, block += size) {
        cplx *column = front + (size_t)places[j] * width;
        if (!signs)
            for (size_t i = 0; i < size; i++)
                column[places[i]] += block[i];
        else
            for (size_t i = 0; i < size; i++)
                column[places[i]] += (double)(signs[i] * signs[j]) * block[i];
    }
}

/* A front's pivots are eliminated in panels of equal width, so that nearly all the work is in
 * products. This is the width of the next, with `left` pivots to go. */
static size_t panel_width(size_t left)
{
    enum { NARROW = 12, WIDE = 24, MANY = 48 };
    size_t most = left > MANY ? WIDE : NARROW;
    size_t panels = (left + most - 1) / most;
    return (left + panels - 1) / panels;
}

/* Eliminate the first p unknowns of the n x n matrix f, in place. */
static bool eliminate(size_t n, size_t p, cplx *f, size_t stride, cplx *x)
{
    size_t r = n - p;
    cplx *upper = x + p * p;
    cplx *lower = upper + p * r;
    copy(p, n, f, stride, x);
    if (!fano_invert(p, x, p, NULL))
        return false;
    fano_gemm('N', 'N', r, p, p, 1, f + p, stride, x, p, 0, lower, r);
    fano_gemm('N', 'N', r, r, p, -1, lower, r, upper, p, 1, f + p * stride + p, stride);
    return true;
}

fano_status fano_tree_factor(const fano_tree *tree, fano_clique_filler fill, const void *user,
                             cplx *factors)
{
    fano_status status = FANO_OK;
    size_t square = tree->widest * (tree->widest + 1) + 4;
    cplx *f = fano_realloc(NULL, 2 * square + tree->stack_length + tree->widest + 4, sizeof(cplx));
    FANO_HAVE(f);
    cplx *work = f + square;
    cplx *top = work + square;
    for (const fano_front *front = tree->fronts; front < tree->fronts + tree->front_count;
         front++) {
        size_t p = front->pivots;
        size_t r = front->rest;
        size_t n = p + r;
        memset(f, 0, n * n * sizeof *f);
        for (size_t c = 0; c < front->child_count; c++) {
            const fano_front_child *child = &tree->children[front->children + c];
            const int *places = tree->places + child->places;
            if (child->clique == SIZE_MAX) {
                top -= child->size * child->size;
                extend(child->size, top, places, NULL, f, n);
                continue;
            }
            FANO_TRY(fill(user, child->clique, work));
            extend(child->size, work, places,
                   tree->cliques.signs + tree->cliques.starts[child->clique], f, n);
        }
        cplx *x = factors + front->factors;
        for (size_t done = 0, width; done < p; done += width) {
            width = panel_width(p - done);
            FANO_TRY(eliminate(n - done, width, f + done * (n + 1), n, x) ? FANO_OK : FANO_NUMERIC);
            x += width * (2 * (n - done) - width);
        }
        copy(r, r, f + p * (n + 1), n, top);
        top += r * r;
    }
done:
    free(f);
    return status;
}

typedef struct sweeper {
    const fano_tree *tree;
    cplx *x;
    size_t count;
    cplx *local, *image; /* widest x count each */
} sweeper;

static void gather(const sweeper *s, const int *unknowns, size_t n)
{
    for (size_t j = 0; j < s->count; j++)
        for (size_t i = 0; i < n; i++)
            s->local[j * n + i] = s->x[j * s->tree->cliques.size + (size_t)unknowns[i]];
}

static void scatter(const sweeper *s, const int *unknowns, size_t rows, const cplx *from,
                    size_t stride)
{
    for (size_t j = 0; j < s->count; j++)
        for (size_t i = 0; i < rows; i++)
            s->x[j * s->tree->cliques.size + (size_t)unknowns[i]] = from[j * stride + i];
}

/* One panel's step of a sweep, on the rows of `local` from `first` on. */
static void sweep_panel(const sweeper *s, size_t n, size_t first, size_t p, const cplx *factors,
                        bool adjoint, bool backward)
{
    size_t r = n - first - p;
    const cplx *x = factors + first * (2 * n - first);
    const cplx *upper = x + p * p;
    const cplx *lower = upper + p * r;
    cplx *own = s->local + first;
    char op = adjoint ? 'C' : 'N';
    if (backward)
        fano_gemm(op, 'N', p, s->count, r, -1, adjoint ? lower : upper, adjoint ? r : p, own + p, n,
                  1, own, n);
    if (adjoint != backward) {
        copy(p, s->count, own, n, s->image);
        fano_gemm(op, 'N', p, s->count, p, 1, x, p, s->image, p, 0, own, n);
    }
    if (!backward)
        fano_gemm(op, 'N', r, s->count, p, -1, adjoint ? upper : lower, adjoint ? p : r, own, n, 1,
                  own + p, n);
}

/* NOLINTNEXTLINE(misc-no-recursion): once for each panel */
static void sweep_panels(const sweeper *s, const fano_front *front, size_t first,
                         const cplx *factors, bool adjoint, bool backward)
{
    if (first == front->pivots)
        return;
    size_t width = panel_width(front->pivots - first);
    if (backward)
        sweep_panels(s, front, first + width, factors, adjoint, backward);
    sweep_panel(s, front->pivots + front->rest, first, width, factors, adjoint, backward);
    if (!backward)
        sweep_panels(s, front, first + width, factors, adjoint, backward);
}

static void sweep(const sweeper *s, const fano_front *front, const cplx *factors, bool adjoint,
                  bool backward)
{
    size_t n = front->pivots + front->rest;
    const int *unknowns = s->tree->unknowns + front->unknowns;
    gather(s, unknowns, n);
    sweep_panels(s, front, 0, factors + front->factors, adjoint, backward);
    scatter(s, unknowns, backward ? front->pivots : n, s->local, n);
}

fano_status fano_tree_solve(const fano_tree *tree, const cplx *factors, bool adjoint, cplx *x,
                            size_t count)
{
    sweeper s = {tree, x, count, fano_matrix(tree->widest, 2 * count), NULL};
    if (!s.local)
        return FANO_NO_MEMORY;
    s.image = s.local + tree->widest * count;
    for (size_t i = 0; i < tree->front_count; i++)
        sweep(&s, &tree->fronts[i], factors, adjoint, false);
    for (size_t i = tree->front_count; i-- > 0;)
        sweep(&s, &tree->fronts[i], factors, adjoint, true);
    free(s.local);
    return FANO_OK;
}
