/* Files that are whole or absent, whatever is killed and when.
 *
 * A file is written under a temporary name in its own folder and then renamed. With FANO_DURABLE
 * the data and the folder are synced too, so that it also survives a loss of power. Failures are
 * FANO_IO or FANO_NO_MEMORY, name the file and the cause, and leave the cause in errno. */
#ifndef FANO_COMMON_FILE_H
#define FANO_COMMON_FILE_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "fano/status.h"

typedef enum fano_durability { FANO_VOLATILE, FANO_DURABLE } fano_durability;

/* A file on its way to its name. Write to `stream`, then commit or abandon. */
typedef struct fano_file {
    FILE *stream;
    char path[PATH_MAX];
    char temporary[PATH_MAX];
} fano_file;

/* Format a path. False, with an empty path, if it does not fit. */
bool fano_path(char path[PATH_MAX], const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `mode` is as for open(): 0666 for an ordinary file. */
fano_status fano_file_begin(fano_file *file, const char *path, mode_t mode, fano_error *error);

/* Publish the file, or report any failed write to its stream. Either way the stream is closed. */
fano_status fano_file_commit(fano_file *file, fano_durability durability, fano_error *error);

/* Drop what was written. Does nothing to a zeroed or committed file. */
void fano_file_abandon(fano_file *file);

/* Begin, write and commit in one call. */
fano_status fano_file_write(const char *path, const void *data, size_t size,
                            fano_durability durability, fano_error *error);

/* The whole file, with a NUL after its `size` bytes; free() it. FANO_LIMIT past `limit` bytes. */
fano_status fano_file_read(const char *path, size_t limit, char **data, size_t *size,
                           fano_error *error);

/* The same, from a descriptor to its end. `name` is for messages. */
fano_status fano_descriptor_read(int descriptor, const char *name, size_t limit, char **data,
                                 size_t *size, fano_error *error);

bool fano_file_exists(const char *path);

/* Make a folder and any missing parents. With FANO_DURABLE each new entry is synced. */
fano_status fano_folder_make(const char *path, fano_durability durability, fano_error *error);

/* Remove a folder and all in it, following no link. A missing folder is no failure. */
fano_status fano_folder_remove(const char *path, fano_error *error);

#endif
