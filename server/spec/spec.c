/* A spec is its canonical document, its tables and what was learnt from reading it once for each
 * value of its sweep. A variant is one more such reading, so what is solved is what was checked. */
#include "spec/spec.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "model/bounds.h"
#include "model/estimate.h"
#include "spec/advice.h"
#include "spec/cusp_advice.h"
#include "spec/document.h"
#include "spec/quota.h"
#include "spec/read_job.h"
#include "spec/read_profile.h"
#include "spec/read_sheet.h"
#include "spec/sweep.h"
#include "spec/thresholds.h"
#include "table/bounds.h"

struct fano_spec {
    json_t *document;
    fano_reader reader; /* of the document as it stands; it holds the warnings */
    fano_job job;
    fano_sweep sweep;
    fano_tables tables;
    fano_span span; /* of all variants */
    fano_spec_info info;
    bool fitted;
};

static size_t points_per_variant(const fano_job *job)
{
    if (job->scans)
        return job->angles.count;
    if (job->task == FANO_TASK_PROPAGATION)
        return job->wavelengths.count;
    return job->task == FANO_TASK_SPECTRUM ? job->wavelengths.count * job->angles.count
                                           : job->problem.kappa_count;
}

static void describe(fano_spec *spec)
{
    const fano_job *job = &spec->job;
    size_t variants = spec->sweep.pointer ? spec->sweep.series.count : 1;
    spec->info = (fano_spec_info){.name = job->name,
                                  .task = job->task,
                                  .length_unit = job->length_unit,
                                  .metres = spec->reader.metres,
                                  .polarization = job->polarization,
                                  .polarization_alias = job->polarization_alias,
                                  .sensitivities = job->problem.sensitivities,
                                  .sweep_pointer = spec->sweep.pointer,
                                  .sweep_values = spec->sweep.series.values,
                                  .variant_count = variants,
                                  .kappa_count = job->problem.kappa_count,
                                  .wavelength_count = job->wavelengths.count,
                                  .angle_count = job->angles.count,
                                  .conical_count = job->conical.count,
                                  .jones_amplitudes = job->jones_amplitudes,
                                  .scans = job->scans,
                                  .point_count = variants * points_per_variant(job),
                                  .seconds = FANO_START_SECONDS};
    for (size_t i = 0; i < job->catalog.count; i++)
        spec->info.has_tables |= job->catalog.entries[i].used && job->catalog.entries[i].table;
}

static void check_counts(fano_spec *spec, double work)
{
    const fano_spec_info *info = &spec->info;
    size_t limit = info->task == FANO_TASK_SPECTRUM ? FANO_MAX_SPECTRUM_POINTS : FANO_MAX_POINTS;
    size_t entries = info->point_count * (info->scans ? FANO_SCAN_POINTS : 1);
    if (info->scans && info->point_count > FANO_MAX_SCANS)
        fano_refuse_pointer(&spec->reader, info->sweep_pointer ? "/sweep" : "/spectrum/angle",
                            "the job has %zu spectra, and with chosen wavelengths the limit is %d; "
                            "split it, or give `points`",
                            info->point_count, FANO_MAX_SCANS);
    else if (info->point_count > limit)
        fano_refuse_pointer(&spec->reader, info->sweep_pointer ? "/sweep" : "/spectrum",
                            "the job has %zu points in all, above the limit of %zu; split it",
                            info->point_count, limit);
    else if (entries * spec->job.problem.probe_count > FANO_MAX_PROBE_VALUES)
        fano_refuse_pointer(&spec->reader, "/probes",
                            "has %zu points, and for a job of %zu entries the limit is %zu",
                            spec->job.problem.probe_count, entries,
                            FANO_MAX_PROBE_VALUES / entries);
    else if (info->variant_count > 1 && work * (double)info->variant_count > FANO_MAX_SWEEP_WORK)
        fano_refuse_pointer(&spec->reader, "/sweep",
                            "has %zu values, and for a spec this large the limit is %.0f; split it",
                            info->variant_count, fmax(floor(FANO_MAX_SWEEP_WORK / work), 1));
}

/* With tables, each wavelength is solved by itself. */
static fano_cost propagation_cost(const fano_job *job, bool has_tables)
{
    fano_propagation_request request = job->propagation;
    fano_cost cost = fano_estimate_propagation(&job->problem, &request);
    if (has_tables) {
        request.wavelengths += request.wavelength_count / 2;
        request.wavelength_count = 1;
        cost.seconds = (double)job->wavelengths.count *
                       fano_estimate_propagation(&job->problem, &request).seconds;
    }
    return cost;
}

static fano_cost cost_of(const fano_job *job, bool has_tables)
{
    if (job->scans)
        return fano_estimate_scans(&job->problem, job->span, job->angles.count);
    if (job->task == FANO_TASK_PROPAGATION)
        return propagation_cost(job, has_tables);
    return fano_estimate_cost(&job->problem, job->span, job->task == FANO_TASK_SPECTRUM,
                              points_per_variant(job));
}

/* Add a valid variant to what the spec knows of the whole job. Its own reader takes the warning. */
static void account(fano_spec *spec, fano_reader *reader, const fano_job *job)
{
    fano_spec_info *info = &spec->info;
    fano_cost cost = cost_of(job, info->has_tables);
    info->unknowns = (size_t)fmax((double)info->unknowns, cost.unknowns);
    info->memory_bytes = (size_t)fmax((double)info->memory_bytes, cost.bytes);
    info->seconds += cost.seconds;
    if (job->problem.settings.max_seconds > 0)
        info->seconds = fmin(info->seconds, FANO_START_SECONDS + job->problem.settings.max_seconds);
    fano_advise_on_hardness(reader, job, &cost.hard);
    fano_advise_on_graphene(reader, &job->catalog, job->span);
    fano_advise_on_profiles(reader, &job->problem.structure);
    spec->span = spec->span.high > 0 ? fano_span_union(spec->span, job->span) : job->span;
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

/* Report what reading sweep value `index` found. */
static void relay(fano_spec *spec, size_t index, const fano_reader *variant)
{
    char pointer[64] = "/sweep";
    if (spec->sweep.listed)
        snprintf(pointer, sizeof pointer, "/sweep/values/%zu", index);
    spec->reader.no_memory |= variant->no_memory;
    for (size_t i = 0; i < json_array_size(variant->faults); i++) {
        const json_t *fault = json_array_get(variant->faults, i);
        if (spec->sweep.pointer)
            fano_refuse_pointer(&spec->reader, pointer, "with the value %.10g, %s: %s",
                                spec->sweep.series.values[index], text_of(fault, "pointer"),
                                text_of(fault, "detail"));
        else
            fano_refuse_pointer(&spec->reader, text_of(fault, "pointer"), "%s",
                                text_of(fault, "detail"));
    }
    for (size_t i = 0; i < json_array_size(variant->warnings); i++) {
        const json_t *warning = json_array_get(variant->warnings, i);
        fano_warn(&spec->reader, text_of(warning, "code"), text_of(warning, "pointer"), "%s",
                  text_of(warning, "detail"));
    }
}

static void check_variants(fano_spec *spec)
{
    spec->info.unknowns = spec->info.memory_bytes = 0;
    spec->info.seconds = FANO_START_SECONDS;
    double cusp_work = FANO_CUSP_WORK;
    json_t *copy = json_deep_copy(spec->document);
    for (size_t i = 0; i < spec->info.variant_count; i++) {
        if (spec->reader.no_memory || spec->reader.fault_count >= FANO_MAX_SWEEP_FAULTS)
            break;
        fano_reader reader;
        fano_job job;
        fano_reader_start(&reader, fano_sweep_apply(&spec->sweep, i, copy) ? copy : NULL);
        fano_read_job(&reader, &spec->tables, &job);
        if (reader.fault_count == 0 && !reader.no_memory)
            fano_check_job(&reader, &job);
        if (reader.fault_count == 0 && !reader.no_memory) {
            account(spec, &reader, &job);
            fano_advise_on_cusps(&reader, &job, &cusp_work);
        }
        relay(spec, i, &reader);
        fano_reader_end(&reader);
    }
    json_decref(copy);
}

static bool going_well(const fano_spec *spec)
{
    return spec->reader.fault_count == 0 && !spec->reader.no_memory;
}

static void read_all(fano_spec *spec)
{
    fano_reader *reader = &spec->reader;
    fano_read_job(reader, &spec->tables, &spec->job);
    spec->tables.folder = NULL;
    if (going_well(spec))
        fano_check_job(reader, &spec->job);
    double work = reader->work;
    fano_read_sweep(reader, &spec->sweep);
    if (!going_well(spec))
        return;
    describe(spec);
    check_counts(spec, work);
    if (going_well(spec) && spec->sweep.pointer) {
        check_variants(spec);
    } else if (going_well(spec)) {
        account(spec, reader, &spec->job);
        fano_advise_on_cusps(reader, &spec->job, &(double){FANO_CUSP_WORK});
    }
    if (!going_well(spec))
        return;
    spec->tables.span = spec->span;
    fano_catalog_check_range(reader, &spec->job.catalog, spec->span,
                             reader->metres > 0 ? spec->job.length_unit : "units");
    fano_advise(reader, &spec->job, spec->span);
}

fano_spec *fano_spec_load(const void *bytes, size_t size, const char *folder, json_t **problem)
{
    json_t *document = fano_document_parse(bytes, size, problem);
    fano_spec *spec = NULL;
    if (!document || !FANO_NEW(spec, 1)) {
        json_decref(document);
        return NULL;
    }
    spec->document = document;
    spec->tables.folder = folder;
    fano_reader_start(&spec->reader, document);
    read_all(spec);
    if (fano_reader_verdict(&spec->reader, problem))
        return spec;
    fano_spec_free(spec);
    return NULL;
}

fano_spec *fano_spec_parse(const void *bytes, size_t size, json_t **problem)
{
    return fano_spec_load(bytes, size, NULL, problem);
}

void fano_spec_free(fano_spec *spec)
{
    if (!spec)
        return;
    fano_reader_end(&spec->reader);
    fano_tables_release(&spec->tables);
    json_decref(spec->document);
    free(spec);
}

const fano_spec_info *fano_spec_describe(const fano_spec *spec)
{
    return &spec->info;
}

bool fano_spec_fit(fano_spec *spec, json_t **problem)
{
    if (spec->info.has_tables && !spec->fitted) {
        spec->fitted = true;
        const fano_catalog *catalog = &spec->job.catalog;
        for (size_t i = 0; i < catalog->count; i++)
            if (catalog->entries[i].used && catalog->entries[i].table)
                fano_tabulated_fit(&spec->reader, catalog->entries[i].table, spec->span);
        if (going_well(spec))
            check_variants(spec);
    }
    return fano_reader_verdict(&spec->reader, problem);
}

fano_variant *fano_spec_variant(const fano_spec *spec, size_t index)
{
    return fano_spec_variant_at(spec, index, 0);
}

fano_variant *fano_spec_variant_at(const fano_spec *spec, size_t index, double wavelength)
{
    if (index >= spec->info.variant_count || (spec->info.has_tables && !spec->fitted))
        return NULL;
    json_t *copy = json_deep_copy(spec->document);
    fano_tables tables = spec->tables; /* all are known by now, so none is added */
    fano_reader reader;
    fano_job job;
    fano_reader_start(&reader, fano_sweep_apply(&spec->sweep, index, copy) ? copy : NULL);
    reader.k = wavelength > 0 ? 2 * M_PI / wavelength : 0;
    fano_read_job(&reader, &tables, &job);
    fano_variant *variant = fano_take(&reader, 1, sizeof *variant);
    if (reader.no_memory || reader.fault_count > 0) {
        variant = NULL;
    } else {
        *variant = (fano_variant){.problem = job.problem,
                                  .parameter =
                                      spec->sweep.pointer ? spec->sweep.series.values[index] : NAN,
                                  .wavelengths = job.wavelengths.values,
                                  .wavelength_count = job.wavelengths.count,
                                  .angles = job.angles.values,
                                  .angle_count = job.angles.count,
                                  .conical = job.conical.values,
                                  .conical_count = job.conical.count,
                                  .propagation = job.propagation,
                                  .arena = reader.arena};
        reader.arena = NULL;
    }
    fano_reader_end(&reader);
    json_decref(copy);
    return variant;
}

void fano_variant_free(fano_variant *variant)
{
    if (variant)
        fano_arena_free(variant->arena);
}

double fano_variant_azimuth(const fano_variant *variant, size_t index)
{
    return variant->conical && variant->angles
               ? variant->conical[index / (variant->angle_count / variant->conical_count)]
               : NAN;
}

json_t *fano_spec_resolved(const fano_spec *spec)
{
    return json_deep_copy(spec->document);
}

json_t *fano_spec_warnings(const fano_spec *spec)
{
    return json_deep_copy(spec->reader.warnings);
}

json_t *fano_spec_fits(const fano_spec *spec)
{
    json_t *fits = json_object();
    const fano_catalog *catalog = &spec->job.catalog;
    for (size_t i = 0; spec->fitted && i < catalog->count; i++) {
        const fano_catalog_entry *entry = &catalog->entries[i];
        if (entry->used && entry->table &&
            json_object_set_new(fits, entry->material.name, fano_tabulated_report(entry->table))) {
            json_decref(fits);
            return NULL;
        }
    }
    return fits;
}

json_t *fano_spec_validation(const fano_spec *spec)
{
    const fano_spec_info *info = &spec->info;
    return json_pack("{so so s{sI sI sf sI} so}", "spec", fano_spec_resolved(spec), "warnings",
                     fano_spec_warnings(spec), "estimate", "unknowns", (json_int_t)info->unknowns,
                     "memory_bytes", (json_int_t)info->memory_bytes, "seconds",
                     ceil(info->seconds * 64) / 64, "points", (json_int_t)info->point_count, "fits",
                     fano_spec_fits(spec));
}

json_t *fano_spec_limits(void)
{
    static const struct {
        const char *name;
        double value;
    } limits[] = {
        {"spec_bytes", FANO_MAX_SPEC_BYTES},
        {"nesting", FANO_MAX_NESTING},
        {"json_values", FANO_MAX_JSON_VALUES},
        {"name_bytes", FANO_MAX_NAME_BYTES},
        {"material_name_bytes", FANO_MAX_MATERIAL_NAME_BYTES},
        {"materials", FANO_MAX_MATERIALS},
        {"oscillators", FANO_MAX_OSCILLATORS - 1},
        {"tables", FANO_MAX_TABLES},
        {"table_bytes", FANO_MAX_TABLE_BYTES},
        {"table_rows", FANO_MAX_TABLE_ROWS},
        {"table_lines", FANO_MAX_TABLE_LINES},
        {"table_blocks", FANO_MAX_TABLE_BLOCKS},
        {"layers", FANO_MAX_LAYERS},
        {"slits_per_layer", FANO_MAX_SLITS},
        {"shapes", FANO_MAX_SHAPES},
        {"sheets", FANO_MAX_SHEETS},
        {"polygon_vertices", FANO_MAX_POLYGON_VERTICES},
        {"vertices", FANO_MAX_VERTICES},
        {"min_feature_periods", FANO_MIN_FEATURE},
        {"height_periods", FANO_MAX_HEIGHT},
        {"shape_width_periods", FANO_MAX_SHAPE_WIDTH},
        {"kappa_points", FANO_MAX_KAPPAS},
        {"propagation_wavelengths", FANO_MAX_KAPPAS},
        {"propagation_zones", FANO_MAX_SEARCHED_ZONES},
        {"propagation_farthest_zone", FANO_MAX_WAVE_ZONES},
        {"propagation_attenuation", FANO_MAX_ATTENUATION},
        {"wavelengths", FANO_MAX_WAVELENGTHS},
        {"angles", FANO_MAX_ANGLES},
        {"probes", FANO_MAX_PROBES},
        {"probe_values", FANO_MAX_PROBE_VALUES},
        {"sweep_values", FANO_MAX_SWEEP_VALUES},
        {"sweep_work", FANO_MAX_SWEEP_WORK},
        {"points", FANO_MAX_POINTS},
        {"spectrum_points", FANO_MAX_SPECTRUM_POINTS},
        {"chosen_spectra", FANO_MAX_SCANS},
        {"chosen_wavelengths", FANO_MAX_SCAN_ENTRIES},
        {"min_wavelengths_per_period", FANO_MIN_WAVES_PER_PERIOD},
        {"wavelengths_per_period", FANO_MAX_WAVES_PER_PERIOD},
        {"wavelengths_per_height", FANO_MAX_WAVES_PER_HEIGHT},
        {"wavelengths_with_plain_layers", FANO_MAX_WAVES_IN_LAYERS},
        {"unknowns", FANO_MAX_UNKNOWNS},
    };
    json_t *object = json_object();
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        double value = limits[i].value;
        if (json_object_set_new(object, limits[i].name,
                                value < 1 ? json_real(value) : json_integer((json_int_t)value))) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}
