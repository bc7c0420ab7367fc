/* What the name of one column says that it holds. */
#ifndef FANO_TABLE_LABEL_H
#define FANO_TABLE_LABEL_H

#include <stdbool.h>

#include "common/si.h"

typedef enum fano_column_role {
    FANO_ROLE_UNKNOWN,
    FANO_ROLE_ASIDE,   /* an uncertainty or a note */
    FANO_ROLE_FOREIGN, /* another optical quantity, such as reflectance */
    FANO_ROLE_WAVELENGTH,
    FANO_ROLE_ENERGY,
    FANO_ROLE_WAVENUMBER,
    FANO_ROLE_FREQUENCY,
    FANO_ROLE_N,
    FANO_ROLE_K,
    FANO_ROLE_EPS1,
    FANO_ROLE_EPS2,
    FANO_ROLE_TANGENT, /* eps2 / eps1 */
    FANO_ROLE_DELTA,   /* 1 - n, for X-rays */
    FANO_ROLE_BETA     /* their k */
} fano_column_role;

/* A value x on this axis is the wavelength factor x, or factor / x, in `unit`. */
typedef struct fano_spectral_axis {
    const char *words; /* each between blanks */
    fano_length_unit unit;
    double factor;
    bool reciprocal;
} fano_spectral_axis;

typedef struct fano_label {
    fano_column_role role;
    const fano_spectral_axis *axis; /* static; NULL when it names no unit */
    int power;                      /* the size of the exponent in a factor such as 10^-3, or 0 */
    bool empty;
    bool only_unit;
    bool part;    /* it only says "real" or "imaginary" */
    bool loose;   /* its role rests on a rarer symbol, or on taking a word apart */
    bool derived; /* it may be a function of the quantity, such as log k */
} fano_label;

/* `primed` says that a double quotation mark follows the text, as a double prime. A `literal`
 * reading knows only whole and common words: no formulas, factors or rarer symbols. */
fano_label fano_label_read(const char *text, int length, bool primed, bool literal);

static inline bool fano_role_is_axis(fano_column_role role)
{
    return role >= FANO_ROLE_WAVELENGTH && role <= FANO_ROLE_FREQUENCY;
}

#endif
