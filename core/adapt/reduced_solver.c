#include "adapt/reduced_solver.h"

#include <math.h>
#include <string.h>

#include "adapt/prolongation.h"
#include "base/check.h"
#include "rom/driven.h"
#include "rom/reduced_search.h"
#include "rom/seed.h"

static const double CAPTURED = 0.999; /* of a start's length, for the basis to need no new vector */

/* The probes only have to excite modes that the mesh resolves, and those live in the low
 * degrees. */
static fano_status set_emphasis(fano_level *level)
{
    const fano_space *space = &level->space;
    if (!FANO_NEW(level->emphasis, fano_level_size(level)))
        return FANO_NO_MEMORY;
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        for (size_t i = 0; i < element->boundary_count; i++) {
            int degree = fano_element_degree(element, i);
            if (space->signs[element->first + i] && degree <= 2)
                level->emphasis[space->unknowns[element->first + i]] = degree == 1 ? 1 : 0.3;
        }
    }
    fano_chains_emphasize(&level->chains, 0.3, level->emphasis);
    for (size_t i = 0, n = level->chains.size; level->grating->conical && i < n; i++)
        level->emphasis[n + i] = level->coupled.held[i] ? 0 : level->emphasis[i];
    return FANO_OK;
}

/* At one kappa, each material's Bloch term has kappa times the weight of its stiffness. */
static fano_status set_ties(fano_level *level)
{
    size_t terms = level->scaled.op.terms;
    if (!FANO_NEW(level->ties, terms))
        return FANO_NO_MEMORY;
    const fano_grating *g = level->grating;
    for (size_t j = 0; j < terms; j++) {
        bool bloch = g->conical ? fano_coupled_is_bloch_term(j)
                                : fano_is_bloch_term(fano_term_at(&g->terms, j).kind);
        level->ties[j] = bloch ? *level->run->kappa : NAN;
    }
    return FANO_OK;
}

static fano_status start(fano_level *level)
{
    fano_reduced_clear(&level->model);
    if (!level->emphasis && set_emphasis(level) != FANO_OK)
        return FANO_NO_MEMORY;
    if (level->run->kappa && !level->ties && set_ties(level) != FANO_OK)
        return FANO_NO_MEMORY;
    fano_status status = fano_reduced_init(&level->model, &level->scaled.op, level->emphasis,
                                           level->grating->settings.seed, level->run->threads);
    level->model.basis.ties = level->ties;
    level->model.shifts.go_on = fano_level_goes_on;
    level->model.shifts.user = level;
    return status;
}

static const fano_split_form *operator_of(const fano_level *level)
{
    return &level->model.basis.small.op;
}

static void expand(const fano_level *level, const cplx *y, size_t rows, cplx *x, size_t count)
{
    fano_basis_expand(&level->model.basis, y, rows, x, count);
}

static fano_status search(fano_level *level, const fano_coefficients *coeffs, const fano_area *area,
                          const fano_search_options *options, fano_findings *findings)
{
    fano_status status = FANO_OK;
    fano_reduced *model = &level->model;
    if (model->probe_count < level->probes)
        FANO_TRY(fano_reduced_add_probes(model, level->probes - model->probe_count));
    FANO_TRY(fano_reduced_search(model, coeffs, area, options, level->plan->accuracy, findings));
    level->probes = model->probe_count;
done:
    return status;
}

static fano_status project(fano_prolongation *c)
{
    const fano_basis *basis = &c->level->model.basis;
    size_t n = c->eigenbasis.size;
    size_t rank = c->eigenbasis.rank;
    if (c->projected == basis->size)
        return FANO_OK;
    cplx *overlaps = fano_realloc(c->overlaps, rank * (basis->size + 1) + 4, sizeof(cplx));
    if (!overlaps)
        return FANO_NO_MEMORY;
    c->overlaps = overlaps;
    fano_gemm('C', 'N', rank, basis->size - c->projected, n, 1, c->eigenbasis.vectors, n,
              basis->vectors + c->projected * n, n, 0, overlaps + c->projected * rank, rank);
    c->projected = basis->size;
    return FANO_OK;
}

/* Start each pair from its vector's part in the basis. Those that it does not hold, or with `anew`
 * all, first get a vector of their own. */
static fano_status project_starts(fano_prolongation *c, const fano_coefficients *coeffs,
                                  const fano_pairs *starts, bool anew, fano_pairs *found)
{
    fano_status status = FANO_OK;
    fano_reduced *model = &c->level->model;
    size_t n = c->eigenbasis.size;
    size_t rank = c->eigenbasis.rank;
    size_t count = found->count;
    cplx *rough = NULL;
    cplx *missing = fano_matrix(rank, count + 1);
    const cplx **zs = fano_calloc(count, sizeof(cplx *));
    FANO_HAVE(missing && zs);
    for (int pass = 0; pass < 2; pass++) {
        size_t m = model->basis.size;
        size_t wanted = 0;
        FANO_TRY(project(c));
        for (size_t i = 0; i < count; i++) {
            const cplx *own = starts->items[i].vector;
            fano_pair *pair = &found->items[i];
            FANO_TRY(fano_pair_resize(pair, m));
            fano_gemm('C', 'N', m, 1, rank, 1, c->overlaps, rank, own, rank, 0, pair->vector, m);
            fano_gemm('N', 'N', rank, 1, rank, 1, c->gram, rank, own, rank, 0,
                      missing + rank * count, rank);
            double length = sqrt(cabs(fano_dot(rank, own, missing + rank * count)));
            if (fano_normalize(m, pair->vector) >= CAPTURED * length && !anew)
                continue;
            memcpy(missing + rank * wanted, own, rank * sizeof *own);
            zs[wanted++] = pair->z;
        }
        if (wanted == 0 || pass == 1)
            break;
        FANO_HAVE(rough = fano_matrix(n, wanted));
        fano_gemm('N', 'N', n, wanted, rank, 1, c->eigenbasis.vectors, n, missing, rank, 0, rough,
                  n);
        FANO_TRY(fano_reduced_seed(model, coeffs, zs, anew, rough, wanted));
    }
done:
    free(rough);
    free(missing);
    free((void *)zs);
    return status;
}

static fano_status iterate(fano_prolongation *c, const fano_coefficients *coeffs,
                           const fano_pairs *starts, double blur, bool anew, fano_pairs *pairs)
{
    fano_status status = FANO_OK;
    fano_level *level = c->level;
    size_t first = level->model.basis.size;
    FANO_TRY(project_starts(c, coeffs, starts, anew, pairs));
    FANO_TRY(fano_reduced_refine(&level->model, coeffs, level->plan->accuracy, blur, first, pairs));
    c->projected = c->projected < first ? c->projected : first;
done:
    return status;
}

static fano_status drive(fano_level *level, const fano_coefficients *coeffs, const cplx *z,
                         const cplx *amplitudes, double target, cplx **solution, double *bound)
{
    return fano_reduced_drive(&level->model, coeffs, z, amplitudes, target, solution, bound);
}

const fano_solver fano_reduced_solver = {
    .lu = FANO_LU_STATIC_PIVOTING,
    .shares_work = true,
    .start = start,
    .operator_of = operator_of,
    .expand = expand,
    .search = search,
    .iterate = iterate,
    .drive = drive,
};
