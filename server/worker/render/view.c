/* Loading a point's modes from the journal, or solving a spectrum's entry again, and handing a
 * field to a format's writer. */
#include "worker/render/view.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "common/file.h"
#include "common/job_folder.h"
#include "common/json.h"
#include "worker/job/entry.h"
#include "worker/job/failure.h"
#include "worker/job/light_lines.h"
#include "worker/job/record.h"
#include "worker/render/grid.h"
#include "worker/render/picture.h"
#include "worker/render/vtu.h"

/* How far from the cell a view may reach, in periods. */
static const double FARTHEST = 1000;

const fano_format fano_formats[FANO_FORMAT_COUNT] = {
    {"vtu", fano_write_vtu}, {"png", fano_write_png}, {"json", fano_write_grid}};

static void drop_point(fano_view *view)
{
    json_decref(view->entry);
    free(view->modes.modes);
    fano_variant_free(view->variant);
    fano_spectrum_free(view->wave);
    view->entry = NULL;
    view->variant = NULL;
    view->wave = NULL;
    view->modes = (fano_point){0};
}

static void drop_fields(fano_view *view)
{
    json_decref(view->legend);
    fano_fields_free(view->fields);
    view->legend = NULL;
    view->fields = NULL;
}

void fano_view_close(fano_view *view)
{
    drop_point(view);
    drop_fields(view);
}

static fano_status read_point(fano_view *view, int journal, size_t part,
                              const fano_index_entry *entry, fano_error *error)
{
    fano_status status = fano_record_read_json(journal, &entry->text, &view->entry, error);
    if (status == FANO_OK)
        status = fano_record_read_modes(journal, &entry->modes, &view->modes, error);
    bool loaded = view->fields && view->part == part &&
                  memcmp(&view->extent, &entry->fields, sizeof view->extent) == 0;
    if (status != FANO_OK || view->modes.mode_count == 0 || loaded)
        return status;
    drop_fields(view);
    view->part = part;
    view->extent = entry->fields;
    return fano_record_read_fields(journal, &entry->fields, &view->legend, &view->fields, error);
}

static fano_status read_journal(fano_view *view, fano_error *error)
{
    char path[PATH_MAX];
    size_t part = 0;
    fano_index_entry entry;
    int cause = fano_index_find(view->folder, view->point, &part, &entry);
    if (cause == ENOENT)
        return FANO_FAIL(error, FANO_INVALID, "", "the job has no finished point %zu", view->point);
    if (cause)
        return fano_io_failure(error, cause, "read the job's index");
    fano_part_path(path, view->folder, part, FANO_JOB_JOURNAL);
    int journal = open(path, O_RDONLY | O_CLOEXEC);
    if (journal < 0)
        return fano_io_failure(error, errno, "open the job's journal");
    fano_status status = read_point(view, journal, part, &entry, error);
    close(journal);
    /* What the library finds wrong with stored fields is no fault of the request. */
    if (status == FANO_INVALID)
        error->status = status = FANO_IO;
    return status;
}

/* With chosen wavelengths a point of the journal is a whole spectrum, and only the result has its
 * entries in order. */
static fano_status read_entry(fano_view *view, fano_error *error)
{
    char *text = NULL;
    size_t size = 0;
    int cause = fano_job_entry(view->folder, view->results, view->point, &text, &size);
    if (cause == ENOENT)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "the job's result has no entry %zu; chosen wavelengths are numbered when "
                         "the job has succeeded",
                         view->point);
    if (cause)
        return fano_io_failure(error, cause, "read " FANO_JOB_RESULT);
    view->entry = fano_json_parse(text, size, 0, NULL);
    free(text);
    return json_object_get(view->entry, "wavelength")
               ? FANO_OK
               : fano_io_failure(error, EBADMSG, "read " FANO_JOB_RESULT);
}

fano_status fano_view_open(fano_view *view, size_t point, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_spec_info *info = fano_spec_describe(view->spec);
    drop_point(view);
    view->point = point;
    FANO_TRY(info->scans ? read_entry(view, error) : read_journal(view, error));
    size_t variant = 0;
    while (info->sweep_pointer && variant < info->variant_count &&
           info->sweep_values[variant] != fano_number_at(view->entry, "parameter"))
        variant++;
    if (variant == info->variant_count)
        return FANO_FAIL(error, FANO_IO, "", "point %zu is not of the folder's spec", point);
    double wavelength =
        info->task == FANO_TASK_PROPAGATION ? fano_number_at(view->entry, "wavelength") : 0;
    FANO_NEED(view->variant = fano_spec_variant_at(view->spec, variant, wavelength));
done:
    return status;
}

static fano_status find_mode(const fano_view *view, size_t index, fano_subject *subject,
                             fano_error *error)
{
    size_t count = view->modes.mode_count;
    if (index == FANO_TOTAL_FIELD)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "only a spectrum has an incident wave; this job's fields are its modes'");
    if (index >= count)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "point %zu has %zu mode%s, counted from 0, and no mode %zu", view->point,
                         count, count == 1 ? "" : "s", index);
    fano_result_span span;
    fano_band_record band = {-1, {1, 0}};
    int cause = fano_result_locate(view->folder, view->point, &span, index, &band);
    if (cause && cause != ENOENT)
        return fano_io_failure(error, cause, "read " FANO_JOB_RESULT_INDEX);
    subject->resonance = json_array_get(fano_entry_modes(view->entry), index);
    subject->mode = index;
    subject->band = band.band;
    subject->kappa = fano_mode_kappa(view->entry, subject->resonance);
    subject->ref.fields = view->fields;
    subject->ref.field = view->modes.modes[index].field;
    subject->ref.phase = band.phase[0] + I * band.phase[1];
    subject->ref.k = view->modes.modes[index].k;
    return FANO_OK;
}

static fano_status solve_wave(fano_view *view, size_t index, fano_subject *subject,
                              fano_error *error)
{
    fano_status status = FANO_OK;
    if (index != FANO_TOTAL_FIELD)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "an entry of a spectrum has no modes; ask for its `field`");
    fano_problem problem = view->variant->problem;
    problem.probe_count = 0;
    problem.keep_fields = true;
    double azimuth = json_number_value(json_object_get(view->entry, "azimuth")) * M_PI / 180;
    problem.azimuths = &azimuth;
    fano_wave wave = {fano_number_at(view->entry, "wavelength"),
                      fano_number_at(view->entry, "angle") * M_PI / 180};
    if (!view->wave) {
        drop_fields(view);
        FANO_NEED(view->legend = fano_legend_json(fano_spec_describe(view->spec), view->variant));
        FANO_TRY(fano_solve_spectrum(&problem, &wave, 1, &(fano_control){.threads = view->threads},
                                     &view->wave, error));
    }
    const fano_response *response = view->wave->responses;
    if (!response->fields)
        return FANO_FAIL(error, FANO_LIMIT, "",
                         "point %zu has no field: the equations are singular there, or "
                         "max_seconds ran out",
                         view->point);
    double k = 2 * M_PI / wave.wavelength;
    subject->kappa =
        k * fano_incident_index(&problem, wave.angle, k) * sin(wave.angle) * cos(azimuth);
    subject->from_below = problem.from_below;
    subject->error = response->error;
    subject->unconverged = !response->converged && !isnan(response->error);
    subject->ref.fields = response->fields;
    subject->ref.k = k;
done:
    return status;
}

static fano_status check_framing(const fano_subject *subject, fano_error *error)
{
    const double *y = fano_subject_heights(subject, FANO_HEIGHT_CELL), *cell = subject->outline.y;
    double period = subject->ref.structure->period;
    if (y[0] < cell[0] - FARTHEST * period || y[1] > cell[1] + FARTHEST * period)
        return FANO_FAIL(error, FANO_LIMIT, "", "y must lie within %g periods of the structure",
                         FARTHEST);
    return FANO_OK;
}

fano_status fano_view_render(fano_view *view, size_t mode, const fano_format *format,
                             const char *path, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_problem *problem = &view->variant->problem;
    fano_subject subject = {.point = view->point,
                            .entry = view->entry,
                            .ref = {.phase = 1,
                                    .structure = &problem->structure,
                                    .polarization = problem->polarization},
                            .framing = view->framing};
    fano_file file = {0};
    bool lit = fano_spec_describe(view->spec)->task == FANO_TASK_SPECTRUM;
    FANO_TRY(lit ? solve_wave(view, mode, &subject, error)
                 : find_mode(view, mode, &subject, error));
    subject.legend = view->legend;
    if (problem->polarization == FANO_CONICAL) {
        FANO_TRY(fano_field_component(subject.ref.fields, subject.ref.field,
                                      &subject.ref.polarization, error));
        FANO_NEED(json_object_set_new(
                      view->legend, "field",
                      json_string(subject.ref.polarization == FANO_EZ ? "Ez" : "Hz")) == 0);
    }
    FANO_TRY(fano_field_outline(subject.ref.fields, subject.ref.field, &subject.outline, error));
    FANO_TRY(check_framing(&subject, error));
    FANO_TRY(fano_field_find_peak(&subject.ref, &subject.peak, error));
    if (path)
        FANO_TRY(fano_file_begin(&file, path, 0666, error));
    FANO_TRY(format->write(&subject, path ? file.stream : stdout, error));
    if (path)
        FANO_TRY(fano_file_commit(&file, FANO_DURABLE, error));
done:
    fano_file_abandon(&file);
    fano_outline_free(&subject.outline);
    return status;
}
