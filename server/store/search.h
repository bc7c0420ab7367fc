/* Searching names. SQLite's own LIKE and lower() know the cases of ASCII letters only. */
#ifndef FANO_STORE_SEARCH_H
#define FANO_STORE_SEARCH_H

#include <sqlite3.h>
#include <stdbool.h>

/* Define the SQL function holds(text, part), which ignores letter case and has no wildcards. */
bool search_register(sqlite3 *handle);

#endif
