#include "solve/export.h"

#include "adapt/level.h"
#include "adapt/solver.h"
#include "base/check.h"
#include "grating/singular_points.h"
#include "grating/slices.h"
#include "model/check.h"
#include "solve/messages.h"

#include <math.h>

static fano_status find_windows(fano_grating *grating, const fano_problem *problem, bool layered,
                                fano_window **windows, size_t *count, fano_error *error)
{
    fano_status status = FANO_OK;
    FANO_TRY(fano_grating_build(grating, problem, &problem->region, error));
    for (size_t kind = 0; kind < grating->kind_count; kind++)
        grating->layered[kind] = grating->layered[kind] || layered;
    FANO_TRY(fano_explain(fano_grating_exclude_singular_points(grating), error));
    if (grating->area.box.re[1] > 0)
        FANO_TRY(fano_explain(fano_windows_find(grating, windows, count), error));
done:
    return status;
}

fano_status fano_export_windows(const fano_problem *problem, fano_export_visitor visit, void *user,
                                fano_error *error)
{
    fano_status status = FANO_OK;
    fano_problem fixed = *problem;
    fano_grating grating = {0};
    fano_window *windows = NULL;
    size_t count = 0;
    fano_level *level = NULL;

    if (!fixed.settings.order)
        fixed.settings.order = FANO_EXPORT_ORDER;
    fano_blas_prepare();
    FANO_TRY(fano_problem_check(&fixed, error));
    if (fixed.polarization == FANO_CONICAL)
        return FANO_FAIL(error, FANO_INVALID, "/kappa_z",
                         "the matrices of a conical field cannot be exported");
    FANO_TRY(find_windows(&grating, &fixed, false, &windows, &count, error));
    for (size_t m = 0; m < grating.material_count; m++)
        if (grating.materials[m].tensor)
            FANO_TRY(FANO_FAIL(error, FANO_INVALID, "/materials",
                               "the matrices of a tensor cannot be exported for Hz"));
    double powers = 0;
    for (size_t w = 0; w < count && isfinite(powers); w++)
        FANO_TRY(fano_explain(fano_window_powers(&grating, &windows[w], &powers), error));
    if (isinf(powers)) {
        fano_windows_free(windows, count);
        fano_grating_clear(&grating);
        windows = NULL;
        count = 0;
        FANO_TRY(find_windows(&grating, &fixed, true, &windows, &count, error));
    }
    fano_run run = {&grating, fano_schedule_of(&grating),
                    fano_solver_of(fixed.settings.operator_kind), .threads = 1};
    for (size_t w = 0; w < count; w++) {
        fano_level_free(level);
        FANO_TRY(fano_explain(fano_level_new(&run, &windows[w], NULL, NULL, 0, &level), error));
        fano_exported exported = {fano_level_system(level), &level->system, &level->stacked};
        FANO_TRY(visit(user, &grating, &windows[w], &exported, error));
    }
done:
    fano_level_free(level);
    fano_windows_free(windows, count);
    fano_grating_clear(&grating);
    return status;
}

static fano_status add_entry(void *list, int row, int column, cplx value)
{
    fano_matrix_entries *entries = list;
    if (value == 0)
        return FANO_OK;
    if (!FANO_APPEND(entries->items, entries->count))
        return FANO_NO_MEMORY;
    entries->items[entries->count - 1] = (fano_matrix_entry){row, column, value};
    return FANO_OK;
}

/* An element's n by n matrix, stored by columns. */
static fano_status add_element(fano_matrix_entries *entries, size_t n, const int *unknowns,
                               const signed char *signs, const cplx *matrix)
{
    fano_status status = FANO_OK;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            FANO_TRY(add_entry(entries, unknowns[i], unknowns[j],
                               (double)(signs[i] * signs[j]) * matrix[j * n + i]));
done:
    return status;
}

static fano_status add_term(const fano_system *system, size_t term, fano_matrix_entries *entries)
{
    fano_status status = FANO_OK;
    const fano_space *space = system->space;
    cplx *weights = fano_matrix(system->op.terms, 1);
    cplx *matrix = fano_matrix(space->widest, space->widest);
    FANO_HAVE(weights && matrix);
    weights[term] = 1;
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        if ((size_t)element->material != fano_term_at(&system->terms, term).material)
            continue;
        size_t n = element->count;
        const int *unknowns = space->unknowns + element->first;
        const signed char *signs = space->signs + element->first;
        fano_element_matrix(system, e, weights, matrix);
        FANO_TRY(add_element(entries, n, unknowns, signs, matrix));
    }
done:
    free(weights);
    free(matrix);
    return status;
}

static fano_status add_sheet_term(const fano_sheet_elements *sheets, size_t sheet,
                                  fano_matrix_entries *entries)
{
    fano_status status = FANO_OK;
    cplx weights[FANO_MAX_MATERIALS] = {0};
    cplx *matrix = fano_matrix(FANO_MAX_SHEET_ENTRIES, FANO_MAX_SHEET_ENTRIES);
    FANO_HAVE(matrix);
    weights[sheet] = 1;
    for (size_t e = 0; e < sheets->count; e++) {
        size_t n = sheets->items[e].count;
        const int *unknowns = sheets->unknowns + sheets->items[e].first;
        const signed char *signs = sheets->signs + sheets->items[e].first;
        fano_sheet_matrix(sheets, e, weights, matrix);
        FANO_TRY(add_element(entries, n, unknowns, signs, matrix));
    }
done:
    free(matrix);
    return status;
}

static int by_place(const void *a, const void *b)
{
    const fano_matrix_entry *x = a;
    const fano_matrix_entry *y = b;
    return x->column != y->column ? x->column - y->column : x->row - y->row;
}

fano_status fano_export_entries(const fano_exported *exported, size_t term,
                                fano_matrix_entries *entries)
{
    fano_status status = FANO_OK;
    const fano_split_form *op = exported->op;
    bool low_rank = term == op->terms;
    *entries = (fano_matrix_entries){low_rank ? op->low_rank : op->size, op->size, NULL, 0};
    for (size_t i = 0; low_rank && i < op->low_rank * op->low_rank_size; i++)
        FANO_TRY(add_entry(entries, (int)(i % op->low_rank),
                           op->low_rank_unknowns[i / op->low_rank], op->low_rank_rows[i]));
    size_t first_sheet = fano_first_sheet_term(&exported->system->terms);
    if (!low_rank && term >= first_sheet) {
        FANO_TRY(add_sheet_term(&exported->system->sheets, term - first_sheet, entries));
    } else if (!low_rank) {
        FANO_TRY(add_term(exported->system, term, entries));
        FANO_TRY(fano_stacked_entries(exported->stacked, term, add_entry, entries));
    }
    fano_matrix_entry *items = entries->items;
    if (!items)
        goto done;
    qsort(items, entries->count, sizeof *items, by_place);
    size_t last = 0;
    for (size_t i = 1; i < entries->count; i++)
        if (by_place(&items[last], &items[i]) == 0)
            items[last].value += items[i].value;
        else
            items[++last] = items[i];
    entries->count = last + 1;
done:
    return status;
}
