/* A problem's matrices one by one, for other eigensolvers. grating/bloch.h has their weights. */
#ifndef FANO_SOLVE_EXPORT_H
#define FANO_SOLVE_EXPORT_H

#include "fem/stacked.h"
#include "fem/system.h"
#include "grating/windows.h"

enum { FANO_EXPORT_ORDER = 6 }; /* when the problem gives none */

typedef struct fano_matrix_entry {
    int row, column;
    cplx value;
} fano_matrix_entry;

typedef struct fano_matrix_entries {
    size_t rows, columns;
    fano_matrix_entry *items; /* by column, then by row; the caller frees them */
    size_t count;
} fano_matrix_entries;

typedef struct fano_exported {
    const fano_split_form *op;
    const fano_system *system;
    const fano_stacked *stacked;
} fano_exported;

typedef fano_status (*fano_export_visitor)(void *user, const fano_grating *grating,
                                           const fano_window *window, const fano_exported *exported,
                                           fano_error *error);

/* Visit the system that fano_solve would search in each window, at a fixed order. Where one set of
 * corner elements cannot serve a whole window, the corners get geometric layers instead. */
fano_status fano_export_windows(const fano_problem *problem, fano_export_visitor visit, void *user,
                                fano_error *error);

/* One term, or for `term` = the number of terms, the rows of the Dirichlet-to-Neumann map. */
fano_status fano_export_entries(const fano_exported *exported, size_t term,
                                fano_matrix_entries *entries);

#endif
