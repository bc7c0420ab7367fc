/* Materials of the model `table`. Each is read once, however often its spec is, and fitted once
 * for the whole job. */
#ifndef FANO_SPEC_TABULATED_H
#define FANO_SPEC_TABULATED_H

#include "fit/fit.h"
#include "spec/quota.h"
#include "spec/reader.h"
#include "table/table.h"

typedef struct fano_tabulated {
    char pointer[FANO_POINTER_SIZE];
    fano_table source;
    const char *unit; /* of the table's own wavelengths */
    double scale;     /* that unit in the job's */
    bool gain;        /* it has some, and may */
    double *k;        /* ascending, in the job's inverse length unit */
    double complex *eps;
    size_t count;
    fano_eps_samples usable; /* the sound rows around the job's; see coverage.h */
    double scatter;          /* how far k falls below 0 in the rows that the job uses */
    bool is_formula;         /* `fit` is the table's own formula */
    bool fitted;             /* `fit` is complete */
    fano_fit fit;
} fano_tabulated;

typedef struct fano_tables {
    fano_tabulated *items[FANO_MAX_TABLES];
    size_t count;
    const char *folder; /* where a `file` is looked for; NULL refuses it */
    fano_span span;     /* of the whole job, once that is known */
} fano_tables;

void fano_tables_release(fano_tables *tables);

/* The table defined at `place`, whose pointer is given. NULL after a fault. */
fano_tabulated *fano_read_tabulated(fano_reader *reader, const fano_place *place,
                                    fano_tables *tables, const char *pointer, bool allow_gain);

/* Fit it over the span that its coverage was checked for, and warn if the fit is poor. */
void fano_tabulated_fit(fano_reader *reader, fano_tabulated *table, fano_span span);

/* Set the material's eps from the fit, or before that to a constant that is typical of the span. At
 * the reader's `k`, if it has one, a constant is added that makes eps the rows' own. */
void fano_tabulated_material(fano_reader *reader, const fano_tabulated *table, fano_span span,
                             fano_material *material);

json_t *fano_tabulated_report(const fano_tabulated *table);

/* The rows that enclose the span as [wavelength, n, k], ascending; a long table's are thinned. */
json_t *fano_tabulated_rows(const fano_tabulated *table, fano_span span);

/* The material as a spec's own of the model `poles`, with frequencies in `unit`. */
json_t *fano_poles_definition(const fano_material *material, const char *unit, bool gain);

/* The error, as a fraction of |eps|, above which a model of data draws the warning `poor_fit`. */
double fano_poor_fit_level(const fano_material *material, fano_span span);

#endif
