/* The built-in materials, and the optical constants of any material, as JSON. Results and
 * problems are as spec.h describes. */
#ifndef FANO_SPEC_MATERIALS_H
#define FANO_SPEC_MATERIALS_H

#include <jansson.h>
#include <stdbool.h>

/* {"materials": [...]}, and one entry of it. The name's case does not matter, and an unknown one
 * gives JSON's null. */
json_t *fano_materials_list(void);
json_t *fano_materials_get(const char *name);

/* The reply to POST /v1/materials/evaluate. With `needs_fit` not NULL nothing is fitted: for a
 * valid request that holds a table, *needs_fit is set and the result and *problem are NULL.
 * `folder` is NULL, or where a table's `file` is looked for. */
json_t *fano_materials_evaluate(const void *bytes, size_t size, const char *folder, bool *needs_fit,
                                json_t **problem);

#endif
