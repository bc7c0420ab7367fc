/* A finished point of a job folder with its fields, and the files made of one of them. */
#ifndef FANO_WORKER_RENDER_VIEW_H
#define FANO_WORKER_RENDER_VIEW_H

#include "common/job_index.h"
#include "fano/spectrum.h"
#include "spec/spec.h"
#include "worker/render/subject.h"

typedef struct fano_view {
    const char *folder;    /* borrowed */
    const char *results;   /* borrowed; where its result.json is */
    const fano_spec *spec; /* borrowed; the folder's, after fano_spec_fit */
    fano_framing framing;
    int threads;

    size_t point;
    json_t *entry;
    fano_variant *variant;
    json_t *legend;
    fano_spectrum *wave; /* of a spectrum: the entry solved again, once its field is asked for */
    fano_point modes;    /* only k and field */
    fano_fields *fields;
    size_t part; /* where the fields came from */
    fano_extent extent;
} fano_view;

typedef struct fano_format {
    const char *extension;
    fano_field_writer *write;
} fano_format;

enum { FANO_FORMAT_COUNT = 3 };
extern const fano_format fano_formats[FANO_FORMAT_COUNT];

/* In place of a mode's index: the total field of a spectrum's entry. */
#define FANO_TOTAL_FIELD SIZE_MAX

/* Move a view, which starts zeroed but for its first five members, to a point. FANO_INVALID if that
 * is not finished. */
fano_status fano_view_open(fano_view *view, size_t point, fano_error *error);
void fano_view_close(fano_view *view);

/* Write a field's file atomically at `path`, or on standard output if that is NULL. FANO_INVALID if
 * there is no such field. */
fano_status fano_view_render(fano_view *view, size_t mode, const fano_format *format,
                             const char *path, fano_error *error);

#endif
