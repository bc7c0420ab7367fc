/* An element is shorter than half a wave, so its bubbles need no pivoting. Those of even degree
 * make one tridiagonal matrix and those of odd degree another, and only the lowest of each meets
 * the ends. The ends then make a tridiagonal matrix T, which does need pivoting: any part of a
 * stack may resonate. */
#include "fem/chain_lu.h"

#include <math.h>

#include "base/check.h"
#include "fem/system.h"

typedef struct fano_chain_joint {
    cplx by_value;        /* of the element */
    cplx across;          /* between the element's two ends */
    cplx pivot;           /* of T; in the end its inverse */
    cplx upper[2], lower; /* this row of U beyond the pivot, and the next row's multiplier */
    bool swapped;         /* with the next row */
    cplx response;        /* to c_n w = 1 */
} joint;

fano_status fano_chain_lu_init(fano_chain_lu *lu, const fano_chains *chains)
{
    lu->bytes = chains->element_count * sizeof(joint) + chains->coefficients * sizeof(cplx);
    return FANO_NEW(lu->joints, chains->element_count) &&
                   FANO_NEW(lu->inverses, chains->coefficients)
               ? FANO_OK
               : FANO_NO_MEMORY;
}

void fano_chain_lu_clear(fano_chain_lu *lu)
{
    free(lu->joints);
    free(lu->inverses);
    *lu = (fano_chain_lu){0};
}

/* Returns what is left on the diagonal at either end. The determinant is over by_slope for each
 * bubble, which has no zeros. */
static cplx condense(const fano_chain_masses *m, int degree, fano_chain_weights by, cplx *inverses,
                     joint *far, cplx *determinant)
{
    cplx square = by.by_value * by.by_value;
    for (int j = degree; j >= 2; j--) {
        cplx pivot = FANO_BUBBLE_STIFFNESS * by.by_slope + m->own[j] * by.by_value;
        if (j + 2 <= degree)
            pivot -= m->next[j] * m->next[j] * square * inverses[j + 1];
        inverses[j - 1] = 1 / pivot;
        if (determinant)
            *determinant *= pivot / by.by_slope;
    }
    cplx even = by.by_value / 4, odd = by.by_slope + by.by_value / 12;
    even -= degree > 1 ? m->even * m->even * square * inverses[1] : 0;
    odd -= degree > 2 ? m->odd * m->odd * square * inverses[2] : 0;
    *far = (joint){.by_value = by.by_value, .across = even - odd, .pivot = even + odd};
    return even + odd;
}

static bool factor_joints(joint *joints, size_t count, cplx *log_determinant)
{
    for (size_t i = 0; i + 1 < count; i++)
        joints[i].upper[0] = joints[i + 1].across;
    for (joint *own = joints; own < joints + count; own++) {
        joint *next = own + 1;
        if (next < joints + count) {
            own->swapped = fano_abs2(next->across) > fano_abs2(own->pivot);
            cplx rows[2][3] = {{own->pivot, own->upper[0], 0},
                               {next->across, next->pivot, next->upper[0]}};
            const cplx *kept = rows[own->swapped], *other = rows[!own->swapped];
            own->pivot = kept[0];
            own->upper[0] = kept[1];
            own->upper[1] = kept[2];
            own->lower = other[0] / kept[0];
            next->pivot = other[1] - own->lower * kept[1];
            next->upper[0] = other[2] - own->lower * kept[2];
        }
        if (log_determinant)
            *log_determinant += clog(own->swapped ? -own->pivot : own->pivot);
        own->pivot = 1 / own->pivot;
        if (!isfinite(fano_abs2(own->pivot)))
            return false;
    }
    return true;
}

static cplx *far_end(const fano_chain *chain, size_t element, cplx *x)
{
    return x + chain->elements[element].first + chain->elements[element].degree;
}

/* The ends of x = T^-1 times themselves, or with no x the joints' responses. */
static void solve_joints(const fano_chain *chain, joint *joints, cplx *x)
{
    size_t count = chain->count - chain->held;
    for (size_t i = 0; i + 1 < count; i++) {
        cplx *own = x ? far_end(chain, i, x) : &joints[i].response;
        cplx *next = x ? far_end(chain, i + 1, x) : &joints[i + 1].response;
        cplx kept = joints[i].swapped ? *next : *own;
        *next = (joints[i].swapped ? *own : *next) - joints[i].lower * kept;
        *own = kept;
    }
    cplx later[2] = {0, 0};
    for (size_t i = count; i-- > 0;) {
        cplx *own = x ? far_end(chain, i, x) : &joints[i].response;
        *own = (*own - joints[i].upper[0] * later[0] - joints[i].upper[1] * later[1]) *
               joints[i].pivot;
        later[1] = later[0];
        later[0] = *own;
    }
}

static joint *joints_of(const fano_chain_lu *lu, const fano_chains *chains, const fano_chain *chain)
{
    return lu->joints + (chain->elements - chains->elements);
}

static fano_status factor_chain(fano_chain_lu *lu, const fano_chains *chains,
                                const fano_chain *chain, const cplx *weights, cplx load,
                                cplx *remainder, cplx *log_determinant)
{
    joint *joints = joints_of(lu, chains, chain);
    size_t count = chain->count - chain->held;
    for (size_t i = 0; i < chain->count; i++) {
        const fano_chain_element *e = &chain->elements[i];
        cplx determinant = 1;
        cplx diagonal =
            condense(&chains->masses, e->degree, fano_chain_weights_of(e, weights),
                     lu->inverses + e->first, &joints[i], log_determinant ? &determinant : NULL);
        if (i == 0)
            *remainder = diagonal;
        else
            joints[i - 1].pivot += diagonal;
        /* As in the mesh, a row within one material scales with its stiffness weight. */
        if (log_determinant && i < count && (i + 1 == chain->count || e[1].material == e->material))
            determinant /= weights[FANO_TERMS_PER_MATERIAL * e->material + FANO_STIFFNESS];
        if (log_determinant)
            *log_determinant += clog(determinant);
    }
    joints[chain->count - 1].pivot += load;
    if (!factor_joints(joints, count, log_determinant))
        return FANO_NUMERIC;
    joints->response = count ? -joints->across : 0;
    solve_joints(chain, joints, NULL);
    *remainder += joints->across * joints->response;
    return isfinite(fano_abs2(*remainder)) ? FANO_OK : FANO_NUMERIC;
}

fano_status fano_chains_factor(fano_chain_lu *lu, const fano_chains *chains, size_t terms,
                               cplx *weights, cplx *log_determinant)
{
    fano_status status = FANO_OK;
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++) {
        cplx *row = weights + terms + c->row;
        FANO_TRY(factor_chain(lu, chains, c, weights, c->open ? *row : 0, row, log_determinant));
    }
done:
    return status;
}

void fano_chain_solve_inward(const fano_chain_lu *lu, const fano_chains *chains,
                             const fano_chain *chain, cplx *x)
{
    const fano_chain_masses *m = &chains->masses;
    joint *joints = joints_of(lu, chains, chain);
    for (size_t i = 0; i < chain->count; i++) {
        int degree = chain->elements[i].degree;
        cplx *own = x + chain->elements[i].first;
        const cplx *inverses = lu->inverses + chain->elements[i].first;
        for (int j = degree; j >= 2; j--) {
            if (j + 2 <= degree)
                own[j - 1] -= m->next[j] * joints[i].by_value * own[j + 1];
            own[j - 1] *= inverses[j - 1];
        }
        cplx even = degree > 1 ? m->even * joints[i].by_value * own[1] : 0;
        cplx odd = degree > 2 ? m->odd * joints[i].by_value * own[2] : 0;
        own[0] -= even - odd;
        own[degree] -= even + odd;
    }
    if (chain->held)
        *far_end(chain, chain->count - 1, x) = 0;
    solve_joints(chain, joints, x);
    x[chain->first] -= joints->across * *far_end(chain, 0, x);
}

void fano_chain_solve_outward(const fano_chain_lu *lu, const fano_chains *chains,
                              const fano_chain *chain, cplx *x)
{
    const fano_chain_masses *m = &chains->masses;
    const joint *joints = joints_of(lu, chains, chain);
    for (size_t i = 0; i < chain->count; i++) {
        int degree = chain->elements[i].degree;
        cplx *own = x + chain->elements[i].first;
        const cplx *inverses = lu->inverses + chain->elements[i].first;
        own[degree] += joints[i].response * x[chain->first];
        cplx ends[2] = {m->even * (own[degree] + own[0]), m->odd * (own[degree] - own[0])};
        for (int j = 2; j <= degree; j++)
            own[j - 1] -= inverses[j - 1] * joints[i].by_value *
                          (j > 3 ? m->next[j - 2] * own[j - 3] : ends[j - 2]);
    }
}
