/* Adding up the stats of a job's runs, and merging their warnings. */
#include "worker/job/notes.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "common/json.h"
#include "fano/fano.h"
#include "worker/job/process.h"

/* A sweep may raise one warning at each of its values, in slightly different words. */
enum { MOST_OF_A_CODE = 20 };

json_t *fano_note_json(const fano_stats *stats, const fano_warning *warnings, size_t count,
                       double cpu_seconds)
{
    json_t *list = json_array();
    for (size_t i = 0; list && i < count; i++) {
        json_t *warning = json_pack("{ss so ss}", "code", warnings[i].code, "detail",
                                    fano_json_text(warnings[i].detail), "pointer",
                                    warnings[i].pointer ? warnings[i].pointer : "");
        if (json_array_append_new(list, warning) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return json_pack("{s{sI sI sI si si sf sf sI} so sf ss}", "stats", "unknowns",
                     (json_int_t)stats->unknowns, "factorizations",
                     (json_int_t)stats->factorizations, "basis", (json_int_t)stats->basis, "order",
                     stats->order, "corner_layers", stats->corner_layers, "setup_seconds",
                     stats->setup_seconds, "seconds", stats->seconds, "peak_bytes",
                     (json_int_t)fano_peak_bytes(), "warnings", list, "cpu_seconds", cpu_seconds,
                     "version", FANO_VERSION);
}

/* Times and factorizations add up; of the others the largest counts. */
static void add_stats(json_t *stats, const json_t *more)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(stats, name, value)
    {
        double a = json_number_value(value);
        double b = json_number_value(json_object_get(more, name));
        if (json_is_real(value))
            json_real_set(value, a + b);
        else
            json_integer_set(value,
                             (json_int_t)(strcmp(name, "factorizations") ? fmax(a, b) : a + b));
    }
}

static bool add_warning(json_t *warnings, json_t *warning)
{
    size_t alike = 0;
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const json_t *known = json_array_get(warnings, i);
        if (json_equal(known, warning))
            return true;
        alike += json_equal(json_object_get(known, "code"), json_object_get(warning, "code"));
    }
    return alike >= MOST_OF_A_CODE || json_array_append(warnings, warning) == 0;
}

static bool warn(json_t *warnings, const char *code, const char *detail)
{
    json_t *warning =
        json_pack("{ss so ss}", "code", code, "detail", fano_json_text(detail), "pointer", "");
    bool added = warning && add_warning(warnings, warning);
    json_decref(warning);
    return added;
}

/* A result bears one version, and a job that goes on after an upgrade has points of another. */
static bool check_version(json_t *warnings, const json_t *note)
{
    const char *version = json_string_value(json_object_get(note, "version"));
    version = version ? version : "0.1.0"; /* whose notes do not name it */
    char detail[256];
    snprintf(detail, sizeof detail,
             "Some points were solved by Fano %.32s, whose numbers may differ from "
             "those of " FANO_VERSION
             ". For a result of one version, solve the spec again as a new job.",
             version);
    return strcmp(version, FANO_VERSION) == 0 || warn(warnings, "mixed_versions", detail);
}

fano_status fano_notes_gather(const fano_work *work, json_t **summary, fano_error *error)
{
    fano_status status = FANO_OK;
    json_t *note = NULL;
    json_t *given = fano_spec_warnings(work->spec);
    *summary = fano_note_json(&(fano_stats){0}, NULL, 0, 0);
    json_t *warnings = json_object_get(*summary, "warnings");
    FANO_NEED(json_array_extend(warnings, given) == 0);
    for (size_t n = 0; n < fano_journal_note_count(work->journal); n++) {
        json_decref(note);
        FANO_TRY(fano_journal_note(work->journal, n, &note, error));
        add_stats(json_object_get(*summary, "stats"), json_object_get(note, "stats"));
        FANO_NEED(check_version(warnings, note));
        const json_t *more = json_object_get(note, "warnings");
        for (size_t i = 0; i < json_array_size(more); i++)
            FANO_NEED(add_warning(warnings, json_array_get(more, i)));
    }
done:
    json_decref(note);
    json_decref(given);
    return status;
}

fano_status fano_notes_spent(fano_journal *journal, double *cpu_seconds, fano_error *error)
{
    fano_status status = FANO_OK;
    *cpu_seconds = 0;
    for (size_t n = 0; status == FANO_OK && n < fano_journal_note_count(journal); n++) {
        json_t *note = NULL;
        status = fano_journal_note(journal, n, &note, error);
        *cpu_seconds += json_number_value(json_object_get(note, "cpu_seconds"));
        json_decref(note);
    }
    return status;
}

bool fano_stats_add_process(json_t *stats, double seconds)
{
    json_t *more =
        json_pack("{sf sI}", "seconds", seconds, "peak_bytes", (json_int_t)fano_peak_bytes());
    add_stats(stats, more);
    json_decref(more);
    return more != NULL;
}
