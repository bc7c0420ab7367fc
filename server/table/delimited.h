/* The reader of delimited text, such as CSV, behind fano_table_parse. */
#ifndef FANO_TABLE_DELIMITED_H
#define FANO_TABLE_DELIMITED_H

#include "table/table.h"

/* It writes into `text`. `literal` is as for fano_label_read, and always draws a note. */
fano_status fano_table_read_delimited(char *text, bool literal, fano_table *table,
                                      fano_error *error);

#endif
