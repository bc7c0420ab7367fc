/* The materials that a spec can name: its own, then the built-in ones. */
#ifndef FANO_SPEC_CATALOG_H
#define FANO_SPEC_CATALOG_H

#include "model/presets.h"
#include "spec/reader.h"
#include "spec/tabulated.h"

typedef struct fano_tensor_source fano_tensor_source;

typedef struct fano_catalog_entry {
    fano_material material;    /* in the arena; set from a table by fano_catalog_bind */
    const char *pointer;       /* to its definition or, if built in, its first use */
    const fano_preset *preset; /* or NULL */
    fano_tabulated *table;     /* or NULL */
    bool used;
    size_t index;  /* among the listed ones, which are numbered in order of first use */
    bool listed;   /* it has an index; a material that only another one names is used without */
    bool has_bulk; /* a sheet that names a material, which is the next once that is found */
    struct fano_catalog_entry *bulk;
    bool is_graphene;
    double fermi_k;             /* graphene's Fermi energy, as a k */
    fano_tensor_source *tensor; /* or NULL */
    bool has_gain;              /* which was let pass, since it is off the diagonal of a tensor */
} fano_catalog_entry;

typedef struct fano_catalog {
    fano_catalog_entry *entries; /* in the arena */
    size_t count;
    size_t own_count; /* the spec's own come first */
    size_t used_count;
    fano_tables *tables;
} fano_catalog;

/* Read the definitions in `materials`, which may be absent. False when memory ran out. */
bool fano_catalog_read(fano_reader *reader, fano_place *materials, fano_tables *tables,
                       fano_catalog *catalog);

/* The index among the used materials of the one named at `place`; `fallback` when it is absent. */
size_t fano_catalog_use(fano_reader *reader, fano_catalog *catalog, fano_place *place,
                        const char *fallback);

/* The entry that is named at `place`, which stays unused; NULL after a fault. */
fano_catalog_entry *fano_catalog_find(fano_reader *reader, fano_catalog *catalog, fano_place *place,
                                      const char *fallback);

/* As fano_catalog_use, for an entry of a tensor, which is judged only with the others. */
size_t fano_catalog_use_in_tensor(fano_reader *reader, fano_catalog *catalog, fano_place *place);

/* The used materials by index. A table that is not fitted yet is a constant, typical of `span`. */
fano_material *fano_catalog_bind(fano_reader *reader, fano_catalog *catalog, const fano_span *span);

/* Refuse a used table that does not cover the span, and warn of a preset that does not. */
void fano_catalog_check_range(fano_reader *reader, const fano_catalog *catalog, fano_span span,
                              const char *unit);

#endif
