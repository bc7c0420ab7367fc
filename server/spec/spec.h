/* From the bytes of a JSON job spec to the plain structs of libfano.
 *
 * Reading does no numerics, opens no file and takes bounded time, so `fanod` may do it. Only
 * fano_spec_fit and fano_materials_evaluate fit tables, and only fano_spec_load opens files.
 *
 * Every `json_t *` returned is the caller's to release, and NULL when memory ran out. A `problem`
 * is an RFC 9457 document: {"type", "title", "status", "code", "detail"} and, by status,
 *   400 (code "invalid_json"): "line" and "column"
 *   422 (code "invalid_spec"): "errors": [{"pointer", "detail"}]
 * A function that fails with *problem == NULL ran out of memory. */
#ifndef FANO_SPEC_SPEC_H
#define FANO_SPEC_SPEC_H

#include <jansson.h>

#include "fano/propagation.h"
#include "fano/solve.h"

typedef struct fano_spec fano_spec;

typedef enum fano_spec_task {
    FANO_TASK_RESONANCES,
    FANO_TASK_SPECTRUM,
    FANO_TASK_PROPAGATION
} fano_spec_task;

/* How a polarisation is called in every output. read_job.c has one for each. */
typedef struct fano_polarization_names {
    const char *name;   /* "Hz" */
    const char *symbol; /* of the field along the slits: "H" */
    const char *field;  /* the same in words: "magnetic" */
} fano_polarization_names;

/* What holds for the whole job. Borrowed from the spec. */
typedef struct fano_spec_info {
    const char *name; /* "" when there is none */
    fano_spec_task task;
    const char *length_unit;
    double metres; /* in one length unit; 0 for "none" */
    const fano_polarization_names *polarization;
    const char *polarization_alias; /* "TM" or "TE" when the spec said so, else NULL */
    bool sensitivities;
    const char *sweep_pointer; /* NULL without a sweep */
    const double *sweep_values;
    size_t variant_count;    /* sweep values; 1 without a sweep */
    size_t kappa_count;      /* per variant; only for resonances */
    size_t wavelength_count; /* per variant; 0 for resonances */
    size_t angle_count;      /* per variant; 0 for resonances at a fixed kappa */
    /* The values of `kappa_z` or of an `azimuth`; 0 if there is neither. The kappas or angles are
     * then repeated for each, and counted so. */
    size_t conical_count;
    bool jones_amplitudes; /* an order's r and t are {"s", "p"} */
    size_t point_count;    /* entries of the result's `points` or `spectrum` */
    /* The solver chooses the wavelengths. A point is then a whole spectrum, one item of the
     * result's `lines`, and a variant's wavelengths are the two ends. */
    bool scans;
    bool has_tables; /* fano_spec_fit has work to do */
    /* The most that any variant is expected to need, on one thread. */
    size_t unknowns;
    size_t memory_bytes;
    double seconds; /* the whole job, roughly */
} fano_spec_info;

/* The job at one value of the sweep. Material indices and names (problem.structure.materials)
 * are the same in every variant, and only materials that the geometry uses are listed. */
typedef struct fano_variant {
    fano_problem problem;      /* a spectrum has no kappas and no region */
    double parameter;          /* NaN without a sweep */
    const double *wavelengths; /* spectrum: in the length unit, in the spec's order */
    size_t wavelength_count;
    const double *angles; /* in degrees: of a spectrum, or in place of the kappas */
    size_t angle_count;
    const double *conical; /* those of `kappa_z`, or of an `azimuth` in degrees; or NULL */
    size_t conical_count;
    fano_propagation_request propagation; /* for that task, with the same wavelengths */
    struct fano_arena *arena;             /* owns all of the above */
} fano_variant;

/* Read and check a spec, every value of its sweep included. UTF-8 or UTF-16. */
fano_spec *fano_spec_parse(const void *bytes, size_t size, json_t **problem);

/* The same for the command line: a table's `file` is read, relative to `folder`, into `text`. */
fano_spec *fano_spec_load(const void *bytes, size_t size, const char *folder, json_t **problem);

void fano_spec_free(fano_spec *spec);

const fano_spec_info *fano_spec_describe(const fano_spec *spec);

/* Fit the tables. It may add warnings, and does nothing when there are no tables. */
bool fano_spec_fit(fano_spec *spec, json_t **problem);

/* Variant `index` < variant_count, after fano_spec_fit. It does not borrow from `spec`. NULL when
 * memory ran out. */
fano_variant *fano_spec_variant(const fano_spec *spec, size_t index);
/* The same with each table's own eps at that wavelength, and not its fit's. 0 is no wavelength. */
fano_variant *fano_spec_variant_at(const fano_spec *spec, size_t index, double wavelength);

void fano_variant_free(fano_variant *variant);

/* The azimuth of angle number `index`, in degrees; NaN if the spec has none. */
double fano_variant_azimuth(const fano_variant *variant, size_t index);

/* The spec in canonical form, with its defaults: itself a valid spec with the same result. */
json_t *fano_spec_resolved(const fano_spec *spec);

/* [{"code", "detail", "pointer"}] */
json_t *fano_spec_warnings(const fano_spec *spec);

/* After fano_spec_fit, by material name: {"max_error", "rms_error", "loss_error",
 * "wavelength_range", "samples", "poles", "material"}, where "material" is the fit as a spec's
 * material. {} without tables. */
json_t *fano_spec_fits(const fano_spec *spec);

/* The reply to POST /v1/validate: {"spec", "warnings", "estimate": {"unknowns", "memory_bytes",
 * "seconds", "points"}, "fits"}. */
json_t *fano_spec_validation(const fano_spec *spec);

/* Every limit on a spec, as {"name": number}. */
json_t *fano_spec_limits(void);

#endif
