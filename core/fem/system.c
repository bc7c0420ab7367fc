/* The geometry of each element, and its matrix. */
#include "fem/system.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "fem/condense.h"
#include "fem/dtn.h"
#include "fem/fronts.h"
#include "fem/skeleton.h"
#include "fem/tensor_element.h"

/* What multiplies each reference integrand, given the Jacobian. */
static void metric_of(cplx j[2][2], cplx factors[FANO_INTEGRALS])
{
    /* Scaled first: the squares of the deepest layers' sizes would underflow. */
    double size = cabs(j[0][0]) + cabs(j[0][1]) + cabs(j[1][0]) + cabs(j[1][1]);
    cplx a = j[0][0] / size;
    cplx b = j[0][1] / size;
    cplx c = j[1][0] / size;
    cplx d = j[1][1] / size;
    cplx determinant = a * d - b * c;
    factors[FANO_XI_XI] = (d * d + b * b) / determinant;
    factors[FANO_XI_ETA] = -(d * c + b * a) / determinant;
    factors[FANO_ETA_ETA] = (c * c + a * a) / determinant;
    factors[FANO_XI_VALUE] = I * j[1][1];
    factors[FANO_ETA_VALUE] = -I * j[1][0];
    factors[FANO_VALUE_VALUE] = determinant * size * size;
}

/* The shape functions of one order at the points of a rule for curved elements. */
typedef struct table {
    int order;
    size_t points;
    fano_quadrature_point *rule;
    double *shapes; /* 3 points x shapes: d_xi, d_eta, value */
    cplx *weighted; /* shapes x 3 points, for K and then for S and M */
} table;

static void table_clear(table *t)
{
    free(t->rule);
    free(t->shapes);
    free(t->weighted);
    *t = (table){0};
}

static fano_status table_build(table *t, int order)
{
    size_t side = (size_t)order + 4;
    size_t n = fano_shape_count(order);
    table_clear(t);
    t->order = order;
    t->points = side * side;
    t->weighted = fano_matrix(n, 6 * t->points);
    if (!t->weighted || !FANO_NEW(t->rule, t->points) ||
        !FANO_NEW(t->shapes, 3 * t->points * (n + 1)))
        return FANO_NO_MEMORY;
    fano_triangle_rule(side, t->rule);
    for (size_t q = 0; q < t->points; q++) {
        double values[3][FANO_MAX_FUNCTIONS];
        fano_shape_evaluate(order, t->rule[q].xi, t->rule[q].eta, values[2], values[0], values[1]);
        for (size_t i = 0; i < 3 * n; i++)
            t->shapes[i * t->points + q] = values[i % 3][i / 3];
    }
    return FANO_OK;
}

static void integrate_curved(const fano_mesh *mesh, const fano_fine_cell *cell, const table *t,
                             cplx *matrices)
{
    size_t n = fano_shape_count(t->order);
    size_t points = t->points;
    for (size_t q = 0; q < points; q++) {
        cplx position[2];
        cplx jacobian[2][2];
        cplx g[FANO_INTEGRALS];
        fano_cell_map(mesh, cell, t->rule[q].xi, t->rule[q].eta, position, jacobian);
        metric_of(jacobian, g);
        for (size_t i = 0; i < n; i++) {
            const double *shape = t->shapes + 3 * i * points + q;
            double x = t->rule[q].weight * shape[0];
            double y = t->rule[q].weight * shape[points];
            cplx *out = t->weighted + q * n + i;
            out[0] = g[FANO_XI_XI] * x + g[FANO_XI_ETA] * y;
            out[n * points] = g[FANO_XI_ETA] * x + g[FANO_ETA_ETA] * y;
            out[2 * n * points] = g[FANO_XI_VALUE] * x + g[FANO_ETA_VALUE] * y;
            out[3 * n * points] = g[FANO_VALUE_VALUE] * t->rule[q].weight * shape[2 * points];
        }
    }
    const double *values = t->shapes + 2 * points;
    cplx *bloch = matrices + FANO_BLOCH * n * n;
    fano_gemm_real(n, n, 2 * points, t->weighted, n, t->shapes, 3 * points, 0, matrices, n);
    fano_gemm_real(n, n, points, t->weighted + 2 * n * points, n, values, 3 * points, 0, bloch, n);
    fano_gemm_real(n, n, points, t->weighted + 3 * n * points, n, values, 3 * points, 0,
                   matrices + FANO_MASS * n * n, n);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i <= j; i++) {
            bloch[j * n + i] -= bloch[i * n + j];
            bloch[i * n + j] = -bloch[j * n + i];
        }
}

static void integrate_further(const fano_mesh *mesh, const fano_fine_cell *cell, const table *t,
                              int kind, cplx *matrix)
{
    size_t n = fano_shape_count(t->order), points = t->points;
    for (size_t q = 0; q < points; q++) {
        cplx position[2], jacobian[2][2], form[3][3];
        fano_cell_map(mesh, cell, t->rule[q].xi, t->rule[q].eta, position, jacobian);
        fano_tensor_form(jacobian, kind, form);
        for (size_t i = 0; i < n; i++) {
            const double *shape = t->shapes + 3 * i * points + q;
            for (size_t b = 0; b < 3; b++)
                t->weighted[(b * points + q) * n + i] =
                    t->rule[q].weight * (form[0][b] * shape[0] + form[1][b] * shape[points] +
                                         form[2][b] * shape[2 * points]);
        }
    }
    fano_gemm_real(n, n, 3 * points, t->weighted, n, t->shapes, 3 * points, 0, matrix, n);
}

/* The radial integrals, to the highest power of r that any element needs. */
static fano_status integrate_radials(fano_system *system)
{
    fano_status status = FANO_OK;
    const fano_space *space = system->space;
    int *degrees;
    FANO_HAVE(FANO_NEW(degrees, space->radial_count) &&
              FANO_NEW(system->radial_integrals, space->radial_count));
    for (const fano_element *e = space->elements; e < space->elements + space->element_count; e++) {
        int degree = e->radial ? fano_corner_degree(space->cells.mesh, e->cell) : 0;
        if (degree > 0 && degree > degrees[e->radial - space->radials])
            degrees[e->radial - space->radials] = degree;
    }
    for (size_t i = 0; i < space->radial_count; i++) {
        const fano_radial *radial = &space->radials[i];
        size_t size = FANO_RADIAL_PRODUCTS * radial->count * radial->count;
        int powers = degrees[i] + FANO_TERMS_PER_MATERIAL;
        FANO_HAVE(system->radial_integrals[i] = fano_matrix(size, (size_t)powers));
        for (int m = 0; m < powers; m++)
            fano_radial_integrals(radial, m, system->radial_integrals[i] + (size_t)m * size);
        for (size_t j = 0; j < radial->powers->count; j++)
            if (cimag(radial->powers->exponents[j]) != 0)
                system->op.hermitian = false;
    }
done:
    free(degrees);
    return status;
}

/* A curved one has so many Kronecker products that its whole matrices are quicker. */
static fano_status measure_corner(fano_system *system, size_t index)
{
    fano_status status = FANO_OK;
    const fano_space *space = system->space;
    const fano_element *element = &space->elements[index];
    fano_corner_element *corner = &system->corners[index];
    size_t n = element->count;
    *corner = (fano_corner_element){element->radial,
                                    element->cell->order,
                                    fano_corner_degree(space->cells.mesh, element->cell),
                                    system->radial_integrals[element->radial - space->radials],
                                    NULL,
                                    fano_term_kinds(&system->terms, (size_t)element->material)};
    FANO_TRY(fano_corner_integrate(corner, space->cells.mesh, element->cell));
    if (!element->curved)
        goto done;
    FANO_HAVE(system->curved[index] = fano_matrix(n, (size_t)corner->kinds * n));
    for (size_t term = 0; term < (size_t)corner->kinds; term++) {
        cplx weights[FANO_TERM_KINDS] = {0};
        weights[term] = 1;
        fano_corner_matrix(corner, weights, system->curved[index] + term * n * n);
    }
    free(corner->angulars);
    corner->angulars = NULL;
done:
    return status;
}

static fano_status measure_elements(fano_system *system)
{
    fano_status status = FANO_OK;
    const fano_space *space = system->space;
    table t = {0};
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_fine_cell *cell = space->elements[e].cell;
        size_t n = fano_shape_count(cell->order);
        system->op.hermitian = system->op.hermitian && fano_cell_is_real(cell);
        cplx position[2];
        cplx jacobian[2][2];
        fano_cell_map(space->cells.mesh, cell, 1 / 3.0, 1 / 3.0, position, jacobian);
        metric_of(jacobian, system->factors[e]);
        if (system->jacobians)
            memcpy(system->jacobians[e], jacobian, sizeof jacobian);

        if (space->elements[e].radial) {
            FANO_TRY(measure_corner(system, e));
            continue;
        }
        if (space->elements[e].curved) {
            if (t.order != cell->order)
                FANO_TRY(table_build(&t, cell->order));
            int kinds = fano_term_kinds(&system->terms, (size_t)space->elements[e].material);
            FANO_HAVE(system->curved[e] = fano_matrix(n, (size_t)kinds * n));
            integrate_curved(space->cells.mesh, cell, &t, system->curved[e]);
            for (int kind = FANO_TERMS_PER_MATERIAL; kind < kinds; kind++)
                integrate_further(space->cells.mesh, cell, &t, kind,
                                  system->curved[e] + (size_t)kind * n * n);
            continue;
        }
        if (!system->references[cell->order].size)
            FANO_TRY(fano_reference_build(&system->references[cell->order], cell->order,
                                          system->terms.further_count > 0));
    }
done:
    table_clear(&t);
    return status;
}

static void find_supports(fano_system *system)
{
    const fano_space *space = system->space;
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        size_t *support = system->supports[FANO_TERMS_PER_MATERIAL * element->material];
        for (size_t i = 0; i < element->count; i++) {
            size_t unknown = (size_t)space->unknowns[element->first + i];
            if (space->signs[element->first + i] == 0)
                continue;
            if (support[1] == 0 || unknown < support[0])
                support[0] = unknown;
            if (unknown >= support[1])
                support[1] = unknown + 1;
        }
    }
    size_t first = fano_first_sheet_term(&system->terms);
    fano_sheets_find_supports(&system->sheets, system->supports + first);
    for (size_t j = 0; j < first; j++)
        memmove(
            system->supports[j],
            system->supports[FANO_TERMS_PER_MATERIAL * fano_term_at(&system->terms, j).material],
            sizeof *system->supports);
}

fano_status fano_system_build(fano_system *system, const fano_space *space, fano_terms terms,
                              int orders, fano_lu_kind kind)
{
    fano_status status = FANO_OK;
    *system = (fano_system){
        .op = {.methods =
                   kind == FANO_LU_STATIC_PIVOTING ? &fano_fronts_methods : &fano_skeleton_methods,
               .size = space->size,
               .terms = fano_term_count(&terms),
               .hermitian = true},
        .space = space,
        .materials = terms.materials,
        .terms = terms,
        .orders = orders,
        .sides = space->cells.mesh->open_below ? 2 : 1,
    };
    FANO_TRY(space->size ? FANO_OK : FANO_MESH);
    FANO_HAVE(FANO_NEW(system->factors, space->element_count) &&
              FANO_NEW(system->curved, space->element_count) &&
              FANO_NEW(system->corners, space->element_count) &&
              FANO_NEW(system->supports, system->op.terms));
    FANO_HAVE(terms.further_count == 0 || FANO_NEW(system->jacobians, space->element_count));
    FANO_TRY(integrate_radials(system));
    FANO_TRY(measure_elements(system));
    FANO_TRY(fano_sheet_elements_build(&system->sheets, space, system->radial_integrals));
    find_supports(system);
    system->op.supports = (const size_t(*)[2])system->supports;
    FANO_TRY(fano_dtn_build(system));
    if (kind != FANO_LU_NONE)
        FANO_TRY(kind == FANO_LU_STATIC_PIVOTING ? fano_fronts_build(system)
                                                 : fano_skeleton_build(system));
done:
    return status;
}

void fano_system_clear(fano_system *system)
{
    for (size_t e = 0; system->curved && e < system->space->element_count; e++)
        free(system->curved[e]);
    for (int order = 0; order <= FANO_MAX_ORDER; order++)
        fano_reference_clear(&system->references[order]);
    for (size_t e = 0; system->corners && e < system->space->element_count; e++)
        free(system->corners[e].angulars);
    for (size_t i = 0; system->radial_integrals && i < system->space->radial_count; i++)
        free(system->radial_integrals[i]);
    fano_sheet_elements_clear(&system->sheets);
    free(system->corners);
    free(system->radial_integrals);
    free(system->curved);
    free(system->factors);
    free(system->jacobians);
    free(system->supports);
    free(system->low_rank_unknowns);
    free(system->low_rank_rows);
    fano_skeleton_clear(&system->skeleton);
    fano_fronts_clear(&system->fronts);
    *system = (fano_system){0};
}

FANO_VECTORIZED static void sum_integrals(size_t size, const double *restrict integrals,
                                          const cplx *restrict c, double *restrict matrix)
{
    for (size_t i = 0; i < size; i++) {
        double re = 0;
        double im = 0;
        for (size_t r = 0; r < FANO_INTEGRALS; r++) {
            re += creal(c[r]) * integrals[r * size + i];
            im += cimag(c[r]) * integrals[r * size + i];
        }
        matrix[2 * i] = re;
        matrix[2 * i + 1] = im;
    }
}

int fano_element_factors(const fano_system *system, size_t element, const cplx *own, int kinds,
                         cplx factors[FANO_TENSOR_INTEGRALS])
{
    for (int r = 0; r < FANO_INTEGRALS; r++)
        factors[r] = system->factors[element][r] * own[fano_term_of_integral(r)];
    if (kinds == FANO_TERMS_PER_MATERIAL)
        return FANO_INTEGRALS;
    for (int r = FANO_INTEGRALS; r < FANO_TENSOR_INTEGRALS; r++)
        factors[r] = 0;
    fano_tensor_factors(system->jacobians[element], own, factors);
    return FANO_TENSOR_INTEGRALS;
}

void fano_element_matrix(const fano_system *system, size_t element, const cplx *weights,
                         cplx *matrix)
{
    const fano_element *e = &system->space->elements[element];
    size_t size = e->count * e->count;
    cplx own[FANO_TERM_KINDS + 4] = {0}; /* BLAS may read a little past the end */
    int kinds = fano_terms_gather(&system->terms, (size_t)e->material, weights, own);
    if (e->curved) {
        fano_gemm('N', 'N', size, 1, (size_t)kinds, 1, system->curved[element], size, own,
                  (size_t)kinds, 0, matrix, size);
        return;
    }
    if (e->radial) {
        fano_corner_matrix(&system->corners[element], own, matrix);
        return;
    }
    const fano_reference *reference = &system->references[e->cell->order];
    cplx factors[FANO_TENSOR_INTEGRALS];
    int count = fano_element_factors(system, element, own, kinds, factors);
    sum_integrals(size, reference->integrals, factors, (double *)matrix);
    if (count > FANO_INTEGRALS)
        fano_tensor_add_integrals(reference, factors, matrix);
}

/* About the largest stiffness entry of a well-shaped element. A long thin one has far larger
 * entries, but only for fields that vary across it, and its modes do not. Scaling by those would
 * push the modes toward rounding error. */
static const double WELL_SHAPED = 2;

/* Entry (i, i) of an element's stiffness or mass matrix. With complex exponents that entry may
 * cancel, so a corner element gives the size that its functions were scaled to. */
static cplx diagonal_entry(const fano_system *system, size_t element, int term, size_t i)
{
    const fano_fine_cell *cell = system->space->elements[element].cell;
    int order = cell->order;
    size_t n = fano_shape_count(order);
    if (cell->powers)
        return term == FANO_STIFFNESS
                   ? 0.5
                   : system->factors[element][FANO_VALUE_VALUE] / (i < 3 ? 12 : 60);
    if (system->space->elements[element].curved)
        return system->curved[element][((size_t)term * n + i) * n + i];
    cplx sum = 0;
    for (int r = 0; r < FANO_INTEGRALS; r++)
        if (fano_term_of_integral(r) == term)
            sum += system->factors[element][r] *
                   system->references[order].integrals[((size_t)r * n + i) * n + i];
    return sum;
}

void fano_system_add_diagonal(const fano_system *system, const double *sizes, double *diagonal)
{
    const fano_space *space = system->space;
    fano_sheets_add_diagonal(&system->sheets, sizes + fano_first_sheet_term(&system->terms),
                             diagonal);
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        const double *own = sizes + FANO_TERMS_PER_MATERIAL * element->material;
        for (size_t i = 0; i < element->count; i++)
            if (space->signs[element->first + i])
                diagonal[space->unknowns[element->first + i]] +=
                    own[FANO_STIFFNESS] *
                        fmin(sqrt(fano_abs2(diagonal_entry(system, e, FANO_STIFFNESS, i))),
                             WELL_SHAPED) +
                    own[FANO_MASS] * sqrt(fano_abs2(diagonal_entry(system, e, FANO_MASS, i)));
    }
}
