/* Tables of optical constants: refractiveindex.info's YAML, and delimited text of any dialect.
 * Messages name the line. */
#ifndef FANO_TABLE_TABLE_H
#define FANO_TABLE_TABLE_H

#include <stdbool.h>
#include <stddef.h>

#include "common/si.h"
#include "fano/status.h"

typedef struct fano_datum {
    double wavelength, value;
} fano_datum;

typedef struct fano_column {
    fano_datum *data;
    size_t count;
} fano_column;

enum { FANO_SELLMEIER_TERMS = 8, FANO_NOTES_SIZE = 768, FANO_TABLE_FLAWS = 16 };

/* eps = constant + sum of strength w^2 / (w^2 - wavelength^2), at the wavelength w. */
typedef struct fano_sellmeier {
    double constant;
    double strength[FANO_SELLMEIER_TERMS], wavelength[FANO_SELLMEIER_TERMS];
    size_t count;
} fano_sellmeier;

/* Wavelengths at which a page of the database gives no index. They matter only to a job that needs
 * them, and are left out of the columns. */
typedef struct fano_flaw {
    double low, high;
    char cause[200];
} fano_flaw;

/* Start from zero, and release it whatever happens. */
typedef struct fano_table {
    fano_column n, k;
    bool has_unit; /* the text says which unit its wavelengths have */
    fano_length_unit unit;
    bool trusted; /* repeated wavelengths are separate measurements, not mistakes */
    bool exact;   /* `sellmeier` gives n */
    fano_sellmeier sellmeier;
    double k_range[2]; /* set by fano_table_merge: outside it k is not known, and is 0 */
    double k_ends[2];  /* k at those two wavelengths */
    fano_flaw flaws[FANO_TABLE_FLAWS];
    size_t flaw_count;
    char notes[FANO_NOTES_SIZE]; /* what was assumed */
} fano_table;

/* Record an assumption that the user should know of, once. */
__attribute__((format(printf, 2, 3))) void fano_table_note(fano_table *table, const char *format,
                                                           ...);

/* Record a flaw. One more than there is room for is an error. */
__attribute__((format(printf, 5, 6))) fano_status fano_table_flaw(fano_table *table, double low,
                                                                  double high, fano_error *error,
                                                                  const char *format, ...);

fano_status fano_column_add(fano_column *column, double wavelength, double value,
                            fano_error *error);

/* Read UTF-8 text of either kind, and merge it. */
fano_status fano_table_parse(const char *text, fano_table *table, fano_error *error);

/* Put n and k on the same ascending wavelengths, at least two, where n is known. */
fano_status fano_table_merge(fano_table *table, fano_error *error);

void fano_table_release(fano_table *table);

#endif
