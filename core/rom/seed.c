#include "rom/seed.h"

#include <string.h>

#include "base/check.h"
#include "base/threads.h"

/* These only decide when to spend a sparse LU. Points within the first share of |k| from one of
 * them share a shift. A shift within the second is as good as a point's own, and needs one step
 * fewer. */
static const double SHARED = 0.02, OWN = 2e-4;
enum { STEPS = 3 };

/* The points that one shift serves. */
typedef struct group {
    cplx *z; /* the shift */
    int steps;
    const void *lu;
} group;

typedef struct seeding {
    fano_reduced *model;
    const fano_coefficients *coeffs;
    const cplx *const *zs;
    cplx *vectors;
    size_t count;
    group *groups;
    size_t group_count;
    const group **members; /* by point */
    size_t first;          /* of the groups at hand */
} seeding;

static bool waits_near(const seeding *s, size_t lead, size_t point, double reach)
{
    return !s->members[point] &&
           cabs(s->zs[lead][0] - s->zs[point][0]) <= reach * cabs(s->zs[lead][0]);
}

/* Form the largest group of the points that have none; false if there are none. A shared shift lies
 * above them, since at an eigenvalue it would turn all their vectors into that one's. */
static bool add_group(seeding *s, double reach)
{
    size_t most = 0, lead = 0;
    for (size_t i = 0; i < s->count; i++) {
        size_t near = 0;
        for (size_t j = 0; j < s->count && !s->members[i]; j++)
            near += waits_near(s, i, j, reach);
        lead = near > most ? i : lead;
        most = near > most ? near : most;
    }
    if (most == 0)
        return false;
    group *g = &s->groups[s->group_count++];
    g->steps = STEPS - 1;
    for (size_t j = 0; j < s->count; j++)
        if (waits_near(s, lead, j, reach)) {
            g->steps = waits_near(s, lead, j, OWN) ? g->steps : STEPS;
            s->members[j] = g;
        }
    cplx k = s->zs[lead][0];
    if (g->steps == STEPS)
        fano_riemann_physical(s->coeffs, k + I * reach / 3 * cabs(k), g->z);
    else
        memcpy(g->z, s->zs[lead], fano_riemann_length(s->coeffs) * sizeof(cplx));
    return true;
}

/* Iterate one group's vectors, as a block. */
static fano_status iterate(void *context, size_t index, int thread)
{
    (void)thread;
    fano_status status = FANO_OK;
    const seeding *s = context;
    const group *g = &s->groups[s->first + index];
    const fano_split_form *full = s->model->basis.full;
    size_t n = full->size, size = 0;
    for (size_t i = 0; i < s->count; i++)
        size += s->members[i] == g;
    cplx *weights = fano_matrix(fano_weight_count(full), 1);
    cplx *residuals = fano_matrix_unset(n, size);
    FANO_HAVE(weights && residuals);
    for (int step = 0; step < g->steps; step++) {
        for (size_t i = 0, j = 0; i < s->count; i++)
            if (s->members[i] == g) {
                s->coeffs->weights(s->coeffs, s->zs[i], NULL, weights);
                FANO_TRY(fano_split_form_apply(full, weights, s->vectors + i * n,
                                               residuals + n * j++, 1));
            }
        FANO_TRY(full->methods->solve(full, g->lu, false, residuals, size));
        for (size_t i = 0, j = 0; i < s->count; i++)
            if (s->members[i] == g)
                fano_axpy(n, -1, residuals + n * j++, s->vectors + i * n);
    }
done:
    free(weights);
    free(residuals);
    return status;
}

/* Factor and iterate as many groups as there are threads. */
static fano_status seed_groups(seeding *s, size_t count)
{
    fano_shifts *shifts = &s->model->shifts;
    const cplx *zs[FANO_MAX_SHIFTS];
    const void *lus[FANO_MAX_SHIFTS];
    for (size_t i = 0; i < count; i++)
        zs[i] = s->groups[s->first + i].z;
    fano_status status = fano_shifts_add(shifts, s->coeffs, zs, count, lus);
    for (size_t i = 0; i < count && status == FANO_OK; i++)
        s->groups[s->first + i].lu = lus[i];
    return status == FANO_OK ? fano_parallel(shifts->threads, count, iterate, s) : status;
}

fano_status fano_reduced_seed(fano_reduced *model, const fano_coefficients *coeffs,
                              const cplx *const *zs, bool apart, cplx *vectors, size_t count)
{
    fano_status status = FANO_OK;
    seeding s = {model, coeffs, zs, vectors, count, .groups = fano_calloc(count, sizeof(group))};
    size_t length = fano_riemann_length(coeffs);
    cplx *points = fano_matrix(length, count);
    s.members = (const group **)fano_calloc(count, sizeof(group *));
    FANO_HAVE(s.groups && points && s.members);
    for (size_t i = 0; i < count; i++)
        s.groups[i].z = points + i * length;
    while (add_group(&s, apart ? OWN : SHARED))
        continue;
    for (size_t batch; s.first < s.group_count; s.first += batch) {
        batch = fano_shifts_at_once(&model->shifts);
        batch = batch < s.group_count - s.first ? batch : s.group_count - s.first;
        FANO_TRY(seed_groups(&s, batch));
    }
    FANO_TRY(fano_basis_extend(&model->basis, vectors, count, 1e-10));
done:
    free(s.groups);
    free(points);
    free((void *)s.members);
    return status;
}
