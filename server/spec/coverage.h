/* A table is judged only where the job uses it: at the rows that enclose the job's wavelengths. */
#ifndef FANO_SPEC_COVERAGE_H
#define FANO_SPEC_COVERAGE_H

#include "spec/tabulated.h"

/* Refuse a table that cannot serve the span, or else warn of what was assumed and narrow its
 * `usable` rows. `unit` spells the job's length unit. */
void fano_check_coverage(fano_reader *reader, fano_tabulated *table, fano_span span,
                         const char *unit);

#endif
