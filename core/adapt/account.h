/* What became of the eigenvalues of one kappa in one window, in units of the period. */
#ifndef FANO_ADAPT_ACCOUNT_H
#define FANO_ADAPT_ACCOUNT_H

#include "fano/solve.h"
#include "grating/reason.h"
#include "nep/area.h"

/* A gap, or with radius 0 a suspect. */
typedef struct fano_remark {
    fano_disk disk;
    fano_reason reason;
} fano_remark;

typedef struct fano_remarks {
    fano_remark *items;
    size_t count;
} fano_remarks;

typedef struct fano_account {
    fano_mode *modes;
    size_t mode_count;
    fano_remarks suspects, gaps;
    fano_indicator *indicators;
    size_t indicator_count;
    bool finished; /* its search has ended, and all its modes are here */
} fano_account;

fano_status fano_remarks_add(fano_remarks *remarks, fano_disk disk, fano_reason reason);

/* Add the suspects, gaps and indicators of one account to another. */
fano_status fano_account_add_remarks(fano_account *account, const fano_account *from);

void fano_account_clear(fano_account *account);

#endif
