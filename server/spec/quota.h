/* The stated limits on a spec that are not limits of the model (model/bounds.h) or of one
 * table (table/bounds.h). */
#ifndef FANO_SPEC_QUOTA_H
#define FANO_SPEC_QUOTA_H

enum {
    FANO_MAX_SPEC_BYTES = 16 << 20,
    FANO_MAX_NESTING = 32,
    FANO_MAX_JSON_VALUES = 500000,
    FANO_MAX_NAME_BYTES = 256,
    FANO_MAX_MATERIAL_NAME_BYTES = 64,
    FANO_MAX_FAULTS = 100,
    FANO_MAX_TABLES = 16,
    FANO_MAX_SWEEP_VALUES = 10000,
    FANO_MAX_SWEEP_WORK = 10000000, /* a sweep's values times the numbers that each one checks */
    FANO_MAX_POINTS = 100000,
    FANO_MAX_PROBE_VALUES = 1000000, /* probes times points */
    FANO_MAX_SCANS = 2000,           /* spectra with chosen wavelengths */
    FANO_SCAN_POINTS = 500,          /* what one of those counts for, toward the limit on probes */
    FANO_MAX_SPECTRUM_POINTS = 1000000
};

/* The largest integer that every JSON reader keeps exactly. */
#define FANO_MAX_SEED 9007199254740991.0

#endif
