/* A power of ten in the name of a column. */
#ifndef FANO_TABLE_FACTOR_H
#define FANO_TABLE_FACTOR_H

/* Blank out a factor such as 1e-3, E-03, 10^4, x1000 or 10 with a superscript, and return the size
 * of its exponent; 0 if the label has none. */
int fano_factor_take(char *label);

#endif
