/* What this process may use of the machine, within its affinity mask and its control group. */
#ifndef FANO_SERVICE_MACHINE_H
#define FANO_SERVICE_MACHINE_H

#include <stdint.h>

int64_t machine_cores(void);

/* Bytes. */
int64_t machine_memory(void);

#endif
