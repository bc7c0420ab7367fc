/* One line of delimited text as cells, and a cell as a number. */
#ifndef FANO_TABLE_CELLS_H
#define FANO_TABLE_CELLS_H

#include <stdbool.h>
#include <stddef.h>

enum { FANO_MAX_CELLS = 64 };

/* Two delimiters besides plain characters: any run of blanks and tabs, and a run of several. */
enum { FANO_BLANKS = ' ', FANO_WIDE_BLANKS = '_' };

typedef enum fano_cell_kind {
    FANO_CELL_EMPTY,
    FANO_CELL_MISSING, /* says that there is no value: NaN, N/A, a dash */
    FANO_CELL_TEXT,
    FANO_CELL_NUMBER
} fano_cell_kind;

typedef struct fano_table_cell {
    const char *text; /* borrowed, with no blanks or quotes around it; not terminated */
    int length;
    fano_cell_kind kind;
    double value;
    double imaginary; /* of a number such as 2.1+0.04i */
    bool is_complex;
    bool primed;    /* a quotation mark follows the text, and none opens it */
    char mark;      /* the decimal mark that `value` was read with, or 0 */
    bool groupable; /* the mark may separate thousands instead, as in 1,216 */
} fano_table_cell;

typedef struct fano_table_cells {
    fano_table_cell cell[FANO_MAX_CELLS]; /* the rest of a longer line is dropped */
    int count;                            /* up to the last that is not empty */
    int numbers, texts;
    char delimiter;
} fano_table_cells;

/* A `literal` reading knows no complex numbers. */
void fano_cells_split(const char *line, char delimiter, bool literal, fano_table_cells *cells);

/* Split by the delimiter that makes the line most like a row of numbers; `usual` wins a tie. */
void fano_cells_detect(const char *line, char usual, bool literal, fano_table_cells *cells);

/* Remove the empty cells. */
void fano_cells_compact(fano_table_cells *cells);

#endif
