/* Making JSON from values that jansson would refuse, and keeping it in files. */
#ifndef FANO_COMMON_JSON_H
#define FANO_COMMON_JSON_H

#include <jansson.h>

#include "common/file.h"

/* A real, or null for NaN and the infinities. */
json_t *fano_json_real(double value);

/* A string in which each byte that is not valid UTF-8 has become '?'; null for NULL. */
json_t *fano_json_text(const char *text);

/* Replace each byte that is not part of valid UTF-8 by '?'. */
void fano_utf8_repair(char *text, size_t size);

/* `value` as text, to be freed; NULL if it is NULL or memory ran out. Unlike json_dumps it never
 * returns a text with a piece missing. */
char *fano_json_dump(const json_t *value, size_t flags);

/* As json_loadb, but safe when memory runs out: the result is then NULL and `fault`, which may be
 * NULL, has an empty text. */
json_t *fano_json_parse(const char *text, size_t size, size_t flags, json_error_t *fault);

/* Write `value` as a whole file, with json_dumpf's `flags` and a final newline. A NULL value, as
 * left by a failed json_pack, gives FANO_NO_MEMORY. */
fano_status fano_json_write(const char *path, const json_t *value, size_t flags,
                            fano_durability durability, fano_error *error);

/* Parse a file of at most `limit` bytes. FANO_INVALID if it is not JSON. */
fano_status fano_json_read(const char *path, size_t limit, json_t **value, fano_error *error);

#endif
