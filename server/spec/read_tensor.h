/* Materials of the model `tensor`. An entry may name a material that is defined after it, so names
 * are resolved once all definitions are read. */
#ifndef FANO_SPEC_READ_TENSOR_H
#define FANO_SPEC_READ_TENSOR_H

#include "spec/catalog.h"

/* Read the definition at `place` into `entry`. */
void fano_read_tensor(fano_reader *reader, fano_place *place, bool allow_gain,
                      fano_catalog_entry *entry);

/* Whether some tensor among the spec's materials has this one as its xy or yx. On its own such an
 * entry may seem to amplify, so only the whole tensor is judged. */
bool fano_is_off_diagonal(const fano_reader *reader, const char *name);

/* Resolve the names in the entries of all tensors. Those of a used tensor become used. */
void fano_tensors_resolve(fano_reader *reader, fano_catalog *catalog);

/* Point the used tensors' entries into `materials`, which is by index, and refuse one that
 * amplifies within the span, unless that is NULL. */
void fano_tensors_bind(fano_reader *reader, const fano_catalog *catalog, fano_material *materials,
                       const fano_span *span);

#endif
