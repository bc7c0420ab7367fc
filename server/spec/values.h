/* Reading typed values: objects, lists, numbers, words and series. After a fault a function
 * returns a harmless value (NaN, NULL, 0 or -1) and reading goes on. */
#ifndef FANO_SPEC_VALUES_H
#define FANO_SPEC_VALUES_H

#include <complex.h>

#include "spec/reader.h"

/* A word of a closed set. The first entry with a given `value` is its canonical spelling. */
typedef struct fano_word {
    const char *spelling; /* NULL ends the set */
    int value;
} fano_word;

typedef enum fano_sign { FANO_ANY, FANO_NOT_NEGATIVE, FANO_POSITIVE } fano_sign;

/* An object with no members but `members`, a list that NULL ends; any members if that is NULL. */
bool fano_read_object(fano_reader *reader, fano_place *place, const char *const *members);

/* The length of an optional list. */
size_t fano_read_list(fano_reader *reader, fano_place *place, size_t limit);

double fano_read_number(fano_reader *reader, const fano_place *place, fano_sign sign);
double fano_read_optional(fano_reader *reader, fano_place *place, fano_sign sign, double fallback);
double fano_read_integer(fano_reader *reader, fano_place *place, double low, double high);
double complex fano_read_complex(fano_reader *reader, fano_place *place);
bool fano_read_pair(fano_reader *reader, const fano_place *place, fano_sign sign, double pair[2]);
/* The member `key` as two ends, in either order. */
void fano_read_range(fano_reader *reader, const fano_place *object, const char *key, fano_sign sign,
                     double range[2]);

bool fano_read_flag(fano_reader *reader, const fano_place *place);
const char *fano_read_text(fano_reader *reader, const fano_place *place);

/* The word's value. An absent word is `fallback`, or a fault if that is negative. */
int fano_read_word(fano_reader *reader, fano_place *place, const fano_word *words, int fallback);
const char *fano_word_spelling(const fano_word *words, int value);

typedef struct fano_series {
    double *values; /* in the arena */
    size_t count;
} fano_series;

/* A number, a list, or an object with `members` that has `values`, or `from`, `to` and `points`. */
fano_series fano_read_series(fano_reader *reader, fano_place *place, const char *const *members,
                             size_t limit);

#endif
