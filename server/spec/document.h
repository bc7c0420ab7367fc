/* From bytes to a JSON value, and from faults to a problem document. */
#ifndef FANO_SPEC_DOCUMENT_H
#define FANO_SPEC_DOCUMENT_H

#include <jansson.h>

/* Every number in the result is a real. On failure *problem is as spec.h describes. */
json_t *fano_document_parse(const void *bytes, size_t size, json_t **problem);

/* The 400 document for text that cannot be parsed. `hint` may be empty. */
json_t *fano_document_broken(const char *code, int line, int column, const char *cause,
                             const char *hint);

/* The 422 document for a non-empty array of {"pointer", "detail"}, which is borrowed. */
json_t *fano_document_problem(json_t *faults);

#endif
