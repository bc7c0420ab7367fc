/* How libfano reports failure. Library code never exits and never prints. */
#ifndef FANO_STATUS_H
#define FANO_STATUS_H

typedef enum fano_status {
    FANO_OK = 0,
    FANO_INVALID,   /* the input is malformed or unphysical */
    FANO_LIMIT,     /* the input is past a stated limit */
    FANO_NO_MEMORY, /* an allocation failed */
    FANO_MESH,      /* the structure could not be meshed */
    FANO_NUMERIC,   /* a numerical step broke down */
    FANO_IO,        /* a file could not be read or written */
    FANO_CANCELLED  /* the caller's callback asked to stop */
} fano_status;

/* Filled when a call fails. Every function accepts NULL in its place. */
typedef struct fano_error {
    fano_status status;
    char pointer[128]; /* JSON pointer to the member of the job spec at fault, or "" */
    char message[384]; /* the cause, for people */
} fano_error;

/* A stable snake_case word for a status, such as "no_memory". */
const char *fano_status_code(fano_status status);

#endif
