/* The materials of conducting sheets: the models `graphene` and `sheet`. */
#ifndef FANO_SPEC_READ_SHEET_H
#define FANO_SPEC_READ_SHEET_H

#include "spec/catalog.h"

void fano_read_graphene(fano_reader *reader, const fano_place *place, fano_catalog_entry *entry);

/* The name of a bulk material is left for the catalog to resolve. */
void fano_read_sheet_material(fano_reader *reader, const fano_place *place, bool allow_gain,
                              fano_catalog_entry *entry);

/* Warn where the span's photons have more than the Fermi energy of a graphene that is used. */
void fano_advise_on_graphene(fano_reader *reader, const fano_catalog *catalog, fano_span span);

#endif
