/* One pass over the journal that links the bands and feeds every output. */
#include "worker/report/result.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "common/json.h"
#include "fano/fano.h"
#include "model/incidence.h"
#include "worker/job/entry.h"
#include "worker/job/failure.h"
#include "worker/job/notes.h"
#include "worker/job/propagation.h"
#include "worker/plot/plot.h"
#include "worker/report/csv.h"
#include "worker/report/listing.h"

typedef struct writer {
    const fano_work *work;
    const fano_outputs *to;
    size_t *first_mode; /* by point, and one more */
    fano_band_record *bands;
    uint64_t offset; /* bytes of JSON so far */
    size_t written;  /* entries so far */
    json_t *lines;   /* with chosen wavelengths */
    fano_csv csv;
    fano_listing table;
    fano_plot *plot;
} writer;

/* Signatures are of exp(-i kappa x) u. Measure x from the middle of the cell instead, where slits
 * lie by default, or a field there would turn from real to imaginary across the zone. */
static void centre_signatures(fano_point *point, const fano_problem *problem, size_t index)
{
    for (size_t m = 0; m < point->mode_count; m++) {
        double kappa = creal(fano_problem_kappa(problem, index, point->modes[m].k));
        float complex turn = (float complex)cexp(I * kappa * problem->structure.period / 2);
        for (size_t i = 0; i < FANO_SIGNATURE_LENGTH; i++)
            point->modes[m].signature[i] *= turn;
    }
}

/* Read every point's modes, with the rows in ascending order of the parameter. Within each of its
 * values, those of kappa_z or the azimuth go up and down in turn, so that each row follows a
 * neighbour. */
static fano_status load_modes(writer *w, fano_point *points, fano_error *error)
{
    const fano_spec_info *info = w->work->info;
    fano_status status = FANO_OK;
    size_t length = fano_work_row_length(w->work);
    fano_variant *variant = NULL;
    size_t *rows =
        fano_ascending_order(info->sweep_pointer ? info->sweep_values : NULL, info->variant_count);
    size_t inner = fano_work_linked_length(w->work), across = length / inner;
    size_t *conical = fano_ascending_order(w->work->first->conical, across);
    FANO_NEED(rows && conical);
    for (size_t i = 0; i < info->point_count; i++) {
        size_t row = i % length / inner;
        size_t own = conical[i / length % 2 ? across - 1 - row : row] * inner + i % inner;
        size_t p = rows[i / length] * length + own;
        if (i % length == 0) {
            fano_variant_free(variant);
            variant = fano_spec_variant(w->work->spec, rows[i / length]);
        }
        FANO_NEED(variant);
        FANO_TRY(fano_journal_modes(w->work->journal, p, &points[i], error));
        if (info->task == FANO_TASK_RESONANCES)
            centre_signatures(&points[i], &variant->problem, own);
        points[i].angle = variant->angles ? variant->angles[own] * M_PI / 180 : NAN;
        points[i].index = p;
        w->first_mode[p + 1] = points[i].mode_count;
    }
    for (size_t p = 0; p < info->point_count; p++)
        w->first_mode[p + 1] += w->first_mode[p];
done:
    fano_variant_free(variant);
    free(rows);
    free(conical);
    return status;
}

static fano_status link_bands(writer *w, fano_error *error)
{
    fano_status status = FANO_OK;
    size_t count = w->work->info->point_count;
    fano_point *points = NULL;
    FANO_NEED(FANO_NEW(points, count));
    FANO_TRY(load_modes(w, points, error));
    if (w->work->info->task == FANO_TASK_PROPAGATION)
        FANO_TRY(fano_link_stored_waves(w->work, points, error));
    else
        FANO_TRY(fano_link_bands(points, count, fano_work_linked_length(w->work), error));
    FANO_NEED(FANO_NEW(w->bands, w->first_mode[count]));
    for (const fano_point *point = points; point < points + count; point++) {
        for (size_t m = 0; m < point->mode_count; m++) {
            const fano_mode *mode = &point->modes[m];
            w->bands[w->first_mode[point->index] + m] =
                (fano_band_record){mode->band, {creal(mode->phase), cimag(mode->phase)}};
        }
    }
done:
    for (size_t i = 0; points && i < count; i++)
        free(points[i].modes);
    free(points);
    return status;
}

static json_t *conventions_json(const fano_spec_info *info)
{
    const char *alias = info->polarization_alias;
    char field[128];
    snprintf(field, sizeof field, "%s: %s along the slits%s%s%s", info->polarization->name,
             info->polarization->symbol, alias ? ", which is what the spec's " : "",
             alias ? alias : "", alias ? " means" : "");
    return json_pack(
        "{ss ss ss ss ss ss ss ss ss}", "time_factor", "exp(-i omega t)", "k",
        "omega / c, in 1 / length_unit; a decaying mode has Im k < 0", "bloch",
        info->task == FANO_TASK_PROPAGATION
            ? "u(x + d) = exp(i kappa d) u(x); a wave that decays toward +x has Im kappa > 0"
            : "u(x + d) = exp(i kappa d) u(x)",
        "branch",
        info->conical_count
            ? "-pi/4 < arg zeta_n <= 3 pi/4, with zeta_n^2 = eps k^2 - kappa_n^2 - kappa_z^2"
            : "-pi/4 < arg zeta_n <= 3 pi/4, with zeta_n^2 = eps k^2 - kappa_n^2",
        "q", "Re k / (-2 Im k)", "wavelength", "2 pi / Re k, in vacuum, in length_unit",
        "length_unit", info->length_unit, "polarization", info->polarization->name, "field", field);
}

static int put(const char *text, size_t size, void *data)
{
    writer *w = data;
    fwrite(text, 1, size, w->to->json);
    w->offset += size;
    return 0;
}

/* Write `before` and then the value, which is released. */
static bool put_value(writer *w, const char *before, json_t *value)
{
    put(before, strlen(before), w);
    bool ok = value && json_dump_callback(value, put, w, JSON_ENCODE_ANY | JSON_COMPACT) == 0;
    json_decref(value);
    return ok;
}

static json_t *partial_json(const fano_work *work)
{
    json_t *finished = json_array();
    for (size_t p = 0; finished && p < work->info->point_count; p++) {
        if (fano_journal_has(work->journal, p) &&
            json_array_append_new(finished, json_integer((json_int_t)p)) != 0) {
            json_decref(finished);
            finished = NULL;
        }
    }
    return json_pack("{sI so}", "total", (json_int_t)work->info->point_count, "finished", finished);
}

static void put_index_header(const writer *w, size_t entries)
{
    fano_index_header header = {FANO_INDEX_MAGIC, FANO_JOB_FORMAT, 0, entries};
    if (w->to->index)
        fwrite(&header, sizeof header, 1, w->to->index);
}

static bool put_head(writer *w, json_t *warnings)
{
    const fano_work *work = w->work;
    bool ok =
        put_value(w, "{\n\"version\":", json_string(FANO_VERSION)) &&
        put_value(w, ",\n\"spec\":", fano_spec_resolved(work->spec)) &&
        put_value(w, ",\n\"conventions\":", conventions_json(work->info)) &&
        put_value(w, ",\n\"warnings\":", json_incref(warnings)) &&
        put_value(w, ",\n\"materials\":", fano_material_names(&work->first->problem.structure)) &&
        put_value(w, ",\n\"fits\":", fano_spec_fits(work->spec)) &&
        (!w->to->partial || put_value(w, ",\n\"partial\":", partial_json(work)));
    const char *list =
        work->info->task == FANO_TASK_SPECTRUM ? ",\n\"spectrum\":[" : ",\n\"points\":[";
    put(list, strlen(list), w);
    put_index_header(w, work->info->point_count);
    return ok;
}

static bool put_point(writer *w, size_t point, json_t *entry)
{
    const char *before = w->written ? ",\n" : "\n";
    fano_result_span span = {w->offset + strlen(before), 0, w->first_mode[point]};
    bool ok = put_value(w, before, json_incref(entry));
    span.size = w->offset - span.offset;
    if (w->to->index)
        fwrite(&span, sizeof span, 1, w->to->index);
    return ok;
}

static bool put_tail(writer *w, json_t *stats)
{
    size_t modes = w->first_mode[w->work->info->point_count];
    if (w->to->index && modes > 0)
        fwrite(w->bands, sizeof *w->bands, modes, w->to->index);
    put("\n]", 2, w);
    bool ok = (!w->lines || put_value(w, ",\n\"lines\":", json_incref(w->lines))) &&
              put_value(w, ",\n\"stats\":", json_incref(stats));
    if (w->lines && w->to->index) { /* only now is it known how many entries there are */
        ok = ok && fseek(w->to->index, 0, SEEK_SET) == 0;
        put_index_header(w, w->written);
    }
    put("\n}\n", 3, w);
    return ok;
}

/* An item of `points` or `spectrum`, which is part of the journal's `point`. */
static bool write_entry(writer *w, size_t point, json_t *entry)
{
    bool ok = !w->to->json || put_point(w, point, entry);
    if (w->to->csv)
        fano_csv_rows(&w->csv, w->lines ? w->written : point, entry);
    w->written++;
    return ok;
}

/* Move a whole spectrum's entries into the result, and keep the rest for `lines`. */
static bool write_scan(writer *w, size_t point, json_t *record)
{
    const json_t *entries = json_object_get(record, "spectrum");
    size_t count = json_array_size(entries);
    bool ok = json_object_set_new(record, "first", json_integer((json_int_t)w->written)) == 0 &&
              json_object_set_new(record, "count", json_integer((json_int_t)count)) == 0;
    for (size_t i = 0; ok && i < count; i++)
        ok = write_entry(w, point, json_array_get(entries, i));
    json_object_del(record, "spectrum");
    return ok && json_array_append(w->lines, record) == 0;
}

static fano_status write_point(writer *w, size_t point, fano_error *error)
{
    fano_status status = FANO_OK;
    json_t *entry = NULL;
    FANO_TRY(fano_journal_entry(w->work->journal, point, &entry, error));
    if (w->bands || w->to->partial)
        FANO_NEED(fano_point_link(entry, w->work, point,
                                  w->bands ? &w->bands[w->first_mode[point]] : NULL));
    FANO_NEED(!w->plot || fano_plot_add(w->plot, point, entry));
    if (w->to->table)
        fano_listing_rows(&w->table, w->lines ? w->written : point, entry);
    FANO_NEED((w->lines ? write_scan : write_entry)(w, point, entry));
    for (size_t i = 0; i < 2; i++) {
        FILE *stream = i ? w->to->json : w->to->csv;
        if (stream && ferror(stream))
            FANO_TRY(fano_io_failure(error, errno, "write the result"));
    }
done:
    json_decref(entry);
    return status;
}

static fano_status write_all(writer *w, json_t *summary, double started, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_outputs *to = w->to;
    json_t *stats = json_object_get(summary, "stats");
    FANO_NEED(!to->json || put_head(w, json_object_get(summary, "warnings")));
    if (to->csv)
        FANO_TRY(fano_csv_begin(&w->csv, to->csv, w->work, error));
    if (to->table)
        fano_listing_begin(&w->table, to->table, w->work);
    for (size_t p = 0; p < w->work->info->point_count; p++)
        if (!to->partial || fano_journal_has(w->work->journal, p))
            FANO_TRY(write_point(w, p, error));
    FANO_NEED(!w->plot || fano_plot_write(w->plot, to->plot));
    FANO_NEED(to->partial || fano_stats_add_process(stats, fano_clock() - started));
    FANO_NEED(!to->json || put_tail(w, stats));
    if (to->table)
        fano_listing_end(&w->table, summary);
done:
    return status;
}

fano_status fano_result_write(const fano_work *work, const fano_outputs *outputs, json_t **summary,
                              fano_error *error)
{
    fano_status status = FANO_OK;
    double started = fano_clock();
    writer w = {.work = work, .to = outputs};
    json_t *notes = NULL;
    FANO_NEED(FANO_NEW(w.first_mode, work->info->point_count + 1));
    FANO_NEED(!work->info->scans || (w.lines = json_array()));
    if ((work->info->task != FANO_TASK_SPECTRUM || w.lines) && !outputs->partial)
        FANO_TRY(link_bands(&w, error));
    if (outputs->plot) {
        w.plot = fano_plot_new(work);
        FANO_NEED(w.plot);
    }
    FANO_TRY(fano_notes_gather(work, &notes, error));
    FANO_TRY(write_all(&w, notes, started, error));
    if (summary)
        *summary = json_incref(notes);
done:
    json_decref(notes);
    json_decref(w.lines);
    fano_plot_free(w.plot);
    free(w.first_mode);
    free(w.bands);
    return status;
}

fano_status fano_result_save(const fano_work *work, const char *folder, const char *job_folder,
                             FILE *table, json_t **summary, fano_error *error)
{
    /* The index points into the JSON, so it comes after it. */
    enum { JSON, CSV, PLOT, INDEX, FILES };
    static const char *const names[FILES] = {FANO_JOB_RESULT, FANO_JOB_CSV, FANO_JOB_PLOT,
                                             FANO_JOB_RESULT_INDEX};
    fano_status status = FANO_OK;
    fano_file files[FILES] = {0};
    for (size_t f = 0; f < FILES; f++) {
        char path[PATH_MAX];
        fano_path(path, "%s/%s", f == INDEX ? job_folder : folder, names[f]);
        FANO_TRY(fano_file_begin(&files[f], path, 0666, error));
    }
    fano_outputs outputs = {files[JSON].stream,
                            files[INDEX].stream,
                            files[CSV].stream,
                            files[PLOT].stream,
                            table,
                            false};
    FANO_TRY(fano_result_write(work, &outputs, summary, error));
    for (size_t f = 0; f < FILES; f++)
        FANO_TRY(fano_file_commit(&files[f], FANO_DURABLE, error));
done:
    for (size_t f = 0; f < FILES; f++)
        fano_file_abandon(&files[f]);
    return status;
}
