/* Files compiled into the programs. The Makefile's BUNDLES lists them; mk/embed.sh writes each
 * table, which is sorted by name and ends with an entry whose name is NULL. */
#ifndef FANO_EMBED_H
#define FANO_EMBED_H

#include <stddef.h>

typedef struct embedded_file {
    const char *name; /* without its folder */
    const char *data; /* followed by a NUL that `size` does not count */
    size_t size;
} embedded_file;

extern const embedded_file embedded_migrations[]; /* the SQL files of migrations/ */
extern const embedded_file embedded_api[];        /* openapi.json */
extern const embedded_file embedded_web[];        /* index.html and the rest of server/web/ */
extern const embedded_file embedded_manual[];     /* README.md and the pages of docs/ */
extern const embedded_file embedded_figures[];    /* their pictures */

/* The bundle's file of that name, or NULL. */
const embedded_file *embedded_find(const embedded_file *bundle, const char *name);

#endif
