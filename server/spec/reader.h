/* One reading of a JSON document, which collects every fault. values.h reads the values.
 *
 * Reading also rewrites the document into its canonical form: nulls go, lone values become lists,
 * words get their proper case and defaults are filled in. Reading that form again changes nothing.
 */
#ifndef FANO_SPEC_READER_H
#define FANO_SPEC_READER_H

#include <jansson.h>
#include <stdbool.h>

#include "fano/solve.h"
#include "model/faults.h"
#include "model/span.h"
#include "spec/arena.h"

/* Where a value is, or would be. It borrows its parent. */
typedef struct fano_place {
    json_t *json; /* NULL when absent */
    const struct fano_place *parent;
    const char *key; /* NULL in a list */
    size_t index;
} fano_place;

typedef struct fano_reader {
    fano_place root;
    fano_arena *arena;
    json_t *faults, *warnings;
    json_t *muted;      /* pointers under which the model's checks would only repeat a fault */
    size_t fault_count; /* including those past the length of the list */
    bool no_memory;
    double work;   /* numbers read and checked, which is what reading again costs */
    double metres; /* in the length unit: 0 for `none`, NaN when at fault */
    double period; /* NaN when at fault, 0 when there is no geometry */
    /* A job at real wavelengths alone may read its tables' rows. Their fits then give only slopes.
     */
    bool needs_no_fit; /* it does so, and wants no slopes */
    double k;          /* where the rows are read; 0 for the fits as they are */
    /* Where each of the structure's layers is written: those of a group share their places. */
    const char *const *layer_pointers;
} fano_reader;

enum { FANO_POINTER_SIZE = 512 };

/* The document is borrowed. */
void fano_reader_start(fano_reader *reader, json_t *document);
void fano_reader_end(fano_reader *reader);

/* True if all went well; otherwise *problem is as spec.h describes. */
bool fano_reader_verdict(fano_reader *reader, json_t **problem);

fano_place fano_member(const fano_place *object, const char *key);
fano_place fano_item(const fano_place *list, size_t index);
void fano_place_pointer(const fano_place *place, char pointer[FANO_POINTER_SIZE]);

void fano_refuse(fano_reader *reader, const fano_place *place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void fano_refuse_pointer(fano_reader *reader, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* "is required", or "must be EXPECTED, not ...". */
void fano_refuse_type(fano_reader *reader, const fano_place *place, const char *expected);

/* A second warning with the same code and pointer is dropped. */
void fano_warn(fano_reader *reader, const char *code, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

void fano_mute(fano_reader *reader, const fano_place *place);

/* A sink for the model's checks that adds their faults to the reader's. */
fano_faults fano_reader_sink(fano_reader *reader);

void *fano_take(fano_reader *reader, size_t count, size_t size);
const char *fano_keep(fano_reader *reader, const char *text);

/* Put `value`, which is stolen, at the place. */
void fano_put(fano_reader *reader, fano_place *place, json_t *value);

#endif
