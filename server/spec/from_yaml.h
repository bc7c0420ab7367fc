/* A spec or a request in YAML, turned into the JSON that the rest of the program reads. */
#ifndef FANO_SPEC_FROM_YAML_H
#define FANO_SPEC_FROM_YAML_H

#include <jansson.h>
#include <stdbool.h>

/* If *bytes are YAML, free them and put the same document in JSON in their place. JSON, and what is
 * plainly meant for JSON, stays as it is. The ending of the file's `name` settles a doubt. On
 * failure *problem is as spec.h describes, with the code "invalid_yaml". */
bool fano_yaml_to_json(const char *name, char **bytes, size_t *size, json_t **problem);

#endif
