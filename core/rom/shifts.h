/* A few factorisations of the full operator, kept to be used again near where they were made. */
#ifndef FANO_ROM_SHIFTS_H
#define FANO_ROM_SHIFTS_H

#include "nep/coefficients.h"
#include "nep/split_form.h"

enum { FANO_MAX_SHIFTS = 12 };

typedef struct fano_shift {
    cplx k;
    cplx parameter;
    void *lu;
    size_t used; /* when last, by the cache's count */
} fano_shift;

typedef struct fano_shifts {
    const fano_split_form *op; /* borrowed */
    fano_shift items[FANO_MAX_SHIFTS];
    int threads;
    size_t count;
    size_t uses, made;
    bool (*go_on)(void *user); /* asked before each factorisation; may be NULL */
    void *user;
} fano_shifts;

void fano_shifts_clear(fano_shifts *shifts);

/* The nearest shift and its distance relative to |k|, or NULL and infinity. */
fano_shift *fano_shifts_nearest(fano_shifts *shifts, const fano_coefficients *coeffs, cplx k,
                                double *distance);

/* How many the threads can make at once. There is always room for those. */
size_t fano_shifts_at_once(const fano_shifts *shifts);

/* How many new shifts fit without one of them pushing out another. */
size_t fano_shifts_room(const fano_shifts *shifts);

/* Factor just beside each of `count` <= room points, which may be eigenvalues, sharing them among
 * the threads. The shifts used longest ago make way. `lus`, unless NULL, gets their factors, which
 * hold until the next call. */
fano_status fano_shifts_add(fano_shifts *shifts, const fano_coefficients *coeffs,
                            const cplx *const *zs, size_t count, const void **lus);

#endif
