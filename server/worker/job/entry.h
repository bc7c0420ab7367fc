/* One entry of a result's `points` as JSON, and reading numbers back from entries. */
#ifndef FANO_WORKER_JOB_ENTRY_H
#define FANO_WORKER_JOB_ENTRY_H

#include "worker/job/work.h"

/* With null band numbers and empty links. NULL when memory ran out. */
json_t *fano_point_json(const fano_spec_info *info, const fano_variant *variant, size_t index,
                        const fano_point *point);

/* Items of a point's lists. `variable` names the member that holds their place. */
json_t *fano_gap_json(const fano_gap *gap);
json_t *fano_threshold_json(const char *variable, const fano_threshold *threshold);
json_t *fano_suspect_json(const char *variable, const fano_suspect *suspect);
json_t *fano_indicator_json(const fano_indicator *indicator);

/* An entry's `resonances` or its `waves`; NULL if it has neither. */
json_t *fano_entry_modes(const json_t *entry);

/* Set each resonance's links, and its band and its probes' phase unless `bands` is NULL. */
bool fano_point_link(json_t *entry, const fano_work *work, size_t point,
                     const fano_band_record *bands);

/* The member `converged` of a mode or of a point of a spectrum. It is null where a fixed
 * discretisation gave no error estimate, since the tolerance was then neither met nor missed. */
json_t *fano_converged_json(const fano_settings *settings, bool estimated, bool converged);

/* Whether an entry of `points` or `spectrum` holds a number that missed the tolerance. */
bool fano_entry_unconverged(const json_t *entry);

/* What the files of a variant's modes need besides the fields. */
json_t *fano_legend_json(const fano_spec_info *info, const fano_variant *variant);

/* Of light with the wavenumber k, where the length unit is `metres`; NaN when that is 0. */
double fano_terahertz(double k, double metres);
double fano_electronvolts(double k, double metres);

/* {"re", "im"}, or null unless both are finite. */
json_t *fano_complex_json(double complex z);

/* A member of an object, or NaN or "" when it is absent or null. */
double fano_number_at(const json_t *object, const char *name);
double complex fano_complex_at(const json_t *object, const char *name);
const char *fano_text_at(const json_t *object, const char *name);

/* The kappa of one of an entry's resonances. It is complex at a fixed angle. */
double complex fano_mode_kappa(const json_t *entry, const json_t *mode);

#endif
