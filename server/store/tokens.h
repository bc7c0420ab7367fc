/* Bearer tokens, kept as SHA-256 hashes in DATA/tokens.json.
 *
 * A token is 256 random bits, so a fast hash is enough. The file is only ever replaced whole, and
 * the daemon looks at it on every request: a change holds from the next one. Once the file exists
 * tokens are required, even if all are revoked; if it breaks or vanishes nobody gets in. */
#ifndef FANO_STORE_TOKENS_H
#define FANO_STORE_TOKENS_H

#include <stdio.h>

#include "store/store.h"

#define TOKENS_FILE "tokens.json"

/* Who every caller is while there are no tokens. */
#define LOCAL_USER "local"

enum { TOKEN_SIZE = 70 };

typedef struct user {
    char name[USER_SIZE];
    bool admin;
} user;

typedef enum token_verdict {
    TOKENS_UNUSED, /* none was ever made: the caller is LOCAL_USER, an admin */
    TOKEN_ACCEPTED,
    TOKEN_REFUSED, /* missing, unknown or revoked */
    TOKENS_UNREADABLE
} token_verdict;

/* ---- For the daemon; safe from any thread ---- */

typedef struct tokens tokens;

fano_status tokens_open(const char *data, tokens **opened, fano_error *error);
void tokens_close(tokens *known);

/* `token` may be NULL. Fills `caller` for the first two verdicts. */
token_verdict tokens_check(tokens *known, const char *token, user *caller);

/* ---- For the command line; safe beside a daemon and each other ---- */

fano_status tokens_add(const char *data, const char *name, bool admin, char token[TOKEN_SIZE],
                       fano_error *error);

/* Revoke this token, the one with this id, or all those of the user with this name. */
fano_status tokens_revoke(const char *data, const char *which, size_t *count, fano_error *error);

fano_status tokens_print(const char *data, FILE *stream, fano_error *error);

#endif
