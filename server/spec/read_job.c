/* The top of a spec, and the members that say where to look: kappa, region and spectrum. */
#include "spec/read_job.h"

#include <math.h>
#include <string.h>

#include "common/text.h"
#include "model/bounds.h"
#include "model/check_conical.h"
#include "model/check_geometry.h"
#include "model/check_parameters.h"
#include "model/check_propagation.h"
#include "model/check_tensor.h"
#include "spec/quota.h"
#include "spec/read_conical.h"
#include "spec/read_geometry.h"
#include "spec/read_propagation.h"
#include "spec/read_settings.h"
#include "spec/units.h"
#include "spec/values.h"

static const double DEFAULT_MIN_Q = 5;

static const char *const spec_members[] = {
    "name",   "length_unit", "polarization", "task",          "materials", "geometry", "kappa",
    "region", "spectrum",    "sweep",        "sensitivities", "solver",    "probes",   "$schema",
    "angle",  "propagation", "kappa_z",      "azimuth",       NULL};
static const char *const kappa_members[] = {"unit", "values", "from", "to", "points", NULL};
static const char *const series_members[] = {"values", "from", "to", "points", NULL};
static const char *const spectrum_members[] = {"angle",   "wavelengths",  "from",
                                               "azimuth", "polarization", NULL};
static const char *const rectangle_members[] = {"unit", "re", "im", NULL};
static const char *const disk_members[] = {"unit", "center", "radius", NULL};
static const char *const wedge_members[] = {"wavelength", "min_q", NULL};
static const char *const region_members[] = {"unit",   "re",         "im",    "center",
                                             "radius", "wavelength", "min_q", NULL};

static const fano_word tasks[] = {{"resonances", FANO_TASK_RESONANCES},
                                  {"spectrum", FANO_TASK_SPECTRUM},
                                  {"propagation", FANO_TASK_PROPAGATION},
                                  {NULL, 0}};
static const fano_word sides[] = {{"above", false}, {"below", true}, {NULL, 0}};
static const fano_word polarizations[] = {
    {"Hz", FANO_HZ}, {"Ez", FANO_EZ}, {"TM", FANO_HZ}, {"TE", FANO_EZ}, {NULL, 0}};
static const fano_polarization_names polarization_names[] = {
    [FANO_HZ] = {"Hz", "H", "magnetic"}, [FANO_EZ] = {"Ez", "E", "electric"}};

static void read_name(fano_reader *reader, fano_job *job)
{
    fano_place schema = fano_member(&reader->root, "$schema");
    if (schema.json)
        fano_read_text(reader, &schema);
    fano_place place = fano_member(&reader->root, "name");
    const char *name = place.json ? fano_read_text(reader, &place) : NULL;
    if (name && strlen(name) > FANO_MAX_NAME_BYTES)
        fano_refuse(reader, &place, "has %zu bytes; the limit is %d", strlen(name),
                    FANO_MAX_NAME_BYTES);
    else if (name)
        job->name = fano_keep(reader, name);
}

static void read_polarization(fano_reader *reader, fano_job *job)
{
    fano_place place = fano_member(&reader->root, "polarization");
    bool spectrum = job->task == FANO_TASK_SPECTRUM;
    job->polarization = &polarization_names[FANO_HZ];
    if (job->task != FANO_TASK_PROPAGATION && fano_polarization_is_overridden(reader, spectrum)) {
        if (place.json && fano_read_word(reader, &place, polarizations, FANO_HZ) >= 0)
            fano_warn(reader, "ignored_member", "/polarization", "`polarization` has no effect %s",
                      spectrum
                          ? "beside `spectrum.polarization`"
                          : "with `kappa_z` or `azimuth`, where the modes of both are returned");
        return;
    }
    const char *typed = json_is_string(place.json) ? json_string_value(place.json) : "";
    job->polarization_alias = fano_text_same(typed, "TM")   ? "TM"
                              : fano_text_same(typed, "TE") ? "TE"
                                                            : NULL;
    int word = fano_read_word(reader, &place, polarizations, FANO_HZ);
    job->problem.polarization = word < 0 ? FANO_HZ : (fano_polarization)word;
    job->polarization = &polarization_names[job->problem.polarization];
    if (job->polarization_alias)
        fano_warn(reader, "polarization_alias", "/polarization",
                  "%s is taken to mean %s, with the %s field along the slits; some books use the "
                  "names the other way round",
                  job->polarization_alias, job->polarization->name, job->polarization->field);
}

static fano_series read_kappas(fano_reader *reader, fano_place *place)
{
    if (!place->json)
        fano_put(reader, place, json_real(0));
    fano_series kappas = fano_read_series(reader, place, kappa_members, FANO_MAX_KAPPAS);
    if (!json_is_object(place->json))
        return kappas;
    fano_place unit = fano_member(place, "unit");
    int multiple = fano_read_word(reader, &unit, FANO_KAPPA_UNITS, 0);
    if (multiple < 0 || isnan(reader->period))
        fano_mute(reader, place);
    for (size_t i = 0; multiple > 0 && i < kappas.count; i++)
        kappas.values[i] *= multiple * M_PI / reader->period;
    return kappas;
}

/* `angle`, in place of `kappa`. */
static void read_angles(fano_reader *reader, fano_place *place, fano_job *job)
{
    job->angles = fano_read_series(reader, place, series_members, FANO_MAX_KAPPAS);
    double *radians = fano_take(reader, job->angles.count + 1, sizeof *radians);
    for (size_t i = 0; radians && i < job->angles.count; i++)
        radians[i] = job->angles.values[i] * M_PI / 180;
    job->problem.angles = radians;
    job->problem.kappa_count = radians ? job->angles.count : 0;
}

static void read_wedge(fano_reader *reader, fano_place *place, fano_region *region)
{
    fano_read_object(reader, place, wedge_members);
    double wavelengths[2];
    fano_read_range(reader, place, "wavelength", FANO_POSITIVE, wavelengths);
    fano_place min_q = fano_member(place, "min_q");
    *region =
        (fano_region){.type = FANO_WEDGE,
                      .re = {2 * M_PI / wavelengths[1], 2 * M_PI / wavelengths[0]},
                      .min_q = fano_read_optional(reader, &min_q, FANO_POSITIVE, DEFAULT_MIN_Q)};
}

static void read_disk(fano_reader *reader, fano_place *place, fano_region *region)
{
    fano_read_object(reader, place, disk_members);
    double scale = fano_read_frequency_unit(reader, place);
    fano_place center = fano_member(place, "center"), radius = fano_member(place, "radius");
    region->type = FANO_DISK;
    region->center = scale * fano_read_complex(reader, &center);
    region->radius = scale * fano_read_number(reader, &radius, FANO_POSITIVE);
}

static void read_rectangle(fano_reader *reader, fano_place *place, fano_region *region)
{
    fano_read_object(reader, place, rectangle_members);
    double scale = fano_read_frequency_unit(reader, place);
    fano_read_range(reader, place, "re", FANO_ANY, region->re);
    fano_read_range(reader, place, "im", FANO_ANY, region->im);
    for (int end = 0; end < 2; end++) {
        region->re[end] *= scale;
        region->im[end] *= scale;
    }
}

static bool has_either(const fano_place *object, const char *a, const char *b)
{
    return fano_member(object, a).json || fano_member(object, b).json;
}

/* What the spec's members suggest, whatever its `task` says. */
static fano_spec_task task_described(const fano_reader *reader)
{
    if (fano_member(&reader->root, "spectrum").json)
        return FANO_TASK_SPECTRUM;
    return fano_member(&reader->root, "propagation").json ? FANO_TASK_PROPAGATION
                                                          : FANO_TASK_RESONANCES;
}

static void read_region(fano_reader *reader, fano_place *place, fano_region *region)
{
    static const char forms[] = "one of {\"wavelength\": [a, b], \"min_q\"}, {\"re\": [a, b], "
                                "\"im\": [c, d]} and {\"center\", \"radius\"}";
    if (!json_is_object(place->json)) {
        const char *meant = fano_word_spelling(tasks, (int)task_described(reader));
        if (!place->json && task_described(reader) != FANO_TASK_RESONANCES)
            fano_refuse(reader, place,
                        "is required to find resonances; for the `%s` that the spec gives, "
                        "set \"task\": \"%s\"",
                        meant, meant);
        else
            fano_refuse_type(reader, place, forms);
        return;
    }
    size_t before = reader->fault_count;
    fano_read_object(reader, place, NULL);
    bool rectangle = has_either(place, "re", "im"), disk = has_either(place, "center", "radius");
    bool wedge = has_either(place, "wavelength", "min_q");
    if (rectangle + disk + wedge != 1) {
        fano_read_object(reader, place, region_members);
        fano_refuse(reader, place, "must be exactly %s", forms);
    } else if (wedge) {
        read_wedge(reader, place, region);
    } else if (disk) {
        read_disk(reader, place, region);
    } else {
        read_rectangle(reader, place, region);
    }
    if (reader->fault_count > before)
        fano_mute(reader, place);
}

/* A range with no `points` leaves them to the solver. */
static void read_wavelengths(fano_reader *reader, fano_place *place, fano_job *job)
{
    if (json_is_object(place->json))
        fano_read_object(reader, place, NULL);
    job->scans = has_either(place, "from", "to") && !has_either(place, "points", "values");
    if (!job->scans) {
        job->wavelengths = fano_read_series(reader, place, series_members, FANO_MAX_WAVELENGTHS);
        return;
    }
    size_t before = reader->fault_count;
    fano_read_object(reader, place, series_members);
    double *ends = fano_take(reader, 2, sizeof *ends);
    for (int end = 0; ends && end < 2; end++) {
        fano_place given = fano_member(place, end ? "to" : "from");
        ends[end] = fano_read_number(reader, &given, FANO_POSITIVE);
    }
    fano_faults sink = fano_reader_sink(reader);
    if (ends && reader->fault_count == before)
        fano_check_scan(ends, &sink);
    if (ends && reader->fault_count == before)
        job->wavelengths = (fano_series){ends, 2};
    else
        fano_mute(reader, place);
}

static void read_spectrum(fano_reader *reader, fano_place *place, fano_job *job)
{
    if (!fano_read_object(reader, place, spectrum_members))
        return;
    fano_place wavelengths = fano_member(place, "wavelengths"), angle = fano_member(place, "angle");
    if (!angle.json)
        fano_put(reader, &angle, json_real(0));
    read_wavelengths(reader, &wavelengths, job);
    job->angles = fano_read_series(reader, &angle, series_members, FANO_MAX_ANGLES);
    fano_place from = fano_member(place, "from");
    job->problem.from_below = from.json && fano_read_word(reader, &from, sides, false) > 0;
    fano_place azimuth = fano_member(place, "azimuth");
    fano_read_azimuth(reader, &azimuth, job);
    fano_read_jones(reader, place, job);
}

static void read_probes(fano_reader *reader, fano_problem *problem)
{
    fano_place list = fano_member(&reader->root, "probes");
    if (json_is_number(json_array_get(list.json, 0))) {
        fano_refuse(reader, &list, "must be a list of points, such as [[300, 50]] for one");
        return;
    }
    size_t count = fano_read_list(reader, &list, FANO_MAX_PROBES), before = reader->fault_count;
    double(*probes)[2] = count ? fano_take(reader, count, sizeof *probes) : NULL;
    for (size_t i = 0; probes && i < count; i++) {
        fano_place item = fano_item(&list, i);
        fano_read_pair(reader, &item, FANO_ANY, probes[i]);
    }
    problem->probes = (const double(*)[2])probes;
    problem->probe_count = probes && reader->fault_count == before ? count : 0;
}

static void ignore(fano_reader *reader, const fano_place *place, const fano_job *job)
{
    char pointer[FANO_POINTER_SIZE];
    fano_place_pointer(place, pointer);
    fano_warn(reader, "ignored_member", pointer, "`%s` has no effect when the task is `%s`",
              place->key, fano_word_spelling(tasks, (int)job->task));
}

static void read_for_spectrum(fano_reader *reader, fano_job *job)
{
    fano_place spectrum = fano_member(&reader->root, "spectrum");
    fano_place kappa = fano_member(&reader->root, "kappa");
    fano_place region = fano_member(&reader->root, "region");
    fano_place sensitivities = fano_member(&reader->root, "sensitivities");
    bool has_angle = json_object_get(spectrum.json, "angle") != NULL;
    read_spectrum(reader, &spectrum, job);
    if (kappa.json) {
        fano_series kappas = read_kappas(reader, &kappa);
        if (!has_angle && kappas.count > 0 && (kappas.count > 1 || kappas.values[0] != 0))
            fano_refuse(reader, &kappa,
                        "does not set a spectrum's incidence; give `spectrum.angle` instead");
        ignore(reader, &kappa, job);
    }
    fano_place angle = fano_member(&reader->root, "angle");
    if (angle.json) {
        read_angles(reader, &angle, &(fano_job){0});
        if (!has_angle)
            fano_refuse(reader, &angle,
                        "is for resonances; for a spectrum give `spectrum.angle` instead");
        ignore(reader, &angle, job);
    }
    for (int i = 0; i < 2; i++) {
        fano_place conical = fano_member(&reader->root, i ? "azimuth" : "kappa_z");
        if (conical.json)
            fano_refuse(reader, &conical,
                        "is for resonances; for a spectrum give `spectrum.azimuth` instead");
    }
    if (region.json) {
        fano_region unused = {0};
        read_region(reader, &region, &unused);
        ignore(reader, &region, job);
    }
    if (fano_read_flag(reader, &sensitivities))
        ignore(reader, &sensitivities, job);
    fano_faults sink = fano_reader_sink(reader);
    fano_check_incidence(job->wavelengths.values, job->wavelengths.count, job->angles.values,
                         job->angles.count / (job->conical.count + !job->conical.count), &sink);
    if (sink.count == 0)
        job->span = fano_wavelength_span(job->wavelengths.values, job->wavelengths.count);
}

static void read_for_resonances(fano_reader *reader, fano_job *job)
{
    fano_problem *problem = &job->problem;
    fano_place kappa = fano_member(&reader->root, "kappa");
    fano_place region = fano_member(&reader->root, "region");
    fano_place spectrum = fano_member(&reader->root, "spectrum");
    fano_place sensitivities = fano_member(&reader->root, "sensitivities");
    fano_place angle = fano_member(&reader->root, "angle");
    if (angle.json && kappa.json)
        fano_refuse(reader, &angle, "takes the place of `kappa`; give only one of the two");
    if (angle.json) {
        read_angles(reader, &angle, job);
    } else {
        fano_series kappas = read_kappas(reader, &kappa);
        problem->kappas = kappas.values;
        problem->kappa_count = kappas.count;
    }
    fano_place kappa_z = fano_member(&reader->root, "kappa_z"),
               azimuth = fano_member(&reader->root, "azimuth");
    if (kappa_z.json && angle.json)
        fano_refuse(reader, &kappa_z, "goes with `kappa`; with `angle`, give `azimuth` instead");
    else if (kappa_z.json)
        fano_apply_kappa_z(reader, &kappa_z, read_kappas(reader, &kappa_z), job);
    if (azimuth.json && !angle.json)
        fano_refuse(reader, &azimuth, "goes with `angle`; with `kappa`, give `kappa_z` instead");
    else
        fano_read_azimuth(reader, &azimuth, job);
    read_region(reader, &region, &problem->region);
    problem->sensitivities = fano_read_flag(reader, &sensitivities);
    if (spectrum.json) {
        fano_job unused = {0};
        read_spectrum(reader, &spectrum, &unused);
        ignore(reader, &spectrum, job);
    }
    fano_faults sink = fano_reader_sink(reader);
    fano_check_region(&problem->region, &sink);
    if (sink.count == 0)
        job->span = fano_region_span(&problem->region);
    fano_check_kappas(problem, &sink);
}

static void read_for_propagation(fano_reader *reader, fano_job *job)
{
    fano_place propagation = fano_member(&reader->root, "propagation");
    fano_place kappa = fano_member(&reader->root, "kappa");
    fano_place angle = fano_member(&reader->root, "angle");
    fano_place region = fano_member(&reader->root, "region");
    fano_place spectrum = fano_member(&reader->root, "spectrum");
    fano_place sensitivities = fano_member(&reader->root, "sensitivities");
    fano_read_propagation(reader, &propagation, job);
    job->problem.sensitivities = fano_read_flag(reader, &sensitivities);
    reader->needs_no_fit = !job->problem.sensitivities;
    for (int i = 0; i < 2; i++) {
        fano_place conical = fano_member(&reader->root, i ? "azimuth" : "kappa_z");
        if (conical.json)
            fano_refuse(reader, &conical,
                        "is not supported with the task `propagation`, whose waves run across "
                        "the slits");
    }
    fano_job unused = {0};
    if (kappa.json)
        read_kappas(reader, &kappa);
    if (angle.json)
        read_angles(reader, &angle, &unused);
    if (region.json)
        read_region(reader, &region, &unused.problem.region);
    if (spectrum.json)
        read_spectrum(reader, &spectrum, &unused);
    const fano_place *others[] = {&kappa, &angle, &region, &spectrum};
    for (size_t i = 0; i < sizeof others / sizeof(const fano_place *); i++)
        if (others[i]->json)
            ignore(reader, others[i], job);
}

static void read_for_task(fano_reader *reader, fano_job *job)
{
    if (job->task == FANO_TASK_PROPAGATION) {
        read_for_propagation(reader, job);
        return;
    }
    (job->task == FANO_TASK_SPECTRUM ? read_for_spectrum : read_for_resonances)(reader, job);
    fano_place propagation = fano_member(&reader->root, "propagation");
    if (propagation.json) {
        fano_read_propagation(reader, &propagation, &(fano_job){0});
        ignore(reader, &propagation, job);
    }
}

void fano_read_job(fano_reader *reader, fano_tables *tables, fano_job *job)
{
    *job = (fano_job){.name = ""};
    if (reader->no_memory || !fano_read_object(reader, &reader->root, spec_members))
        return;
    read_name(reader, job);
    job->length_unit = fano_read_length_unit(reader);
    fano_place task = fano_member(&reader->root, "task");
    int chosen = fano_read_word(reader, &task, tasks, FANO_TASK_RESONANCES);
    job->task = chosen < 0 ? task_described(reader) : (fano_spec_task)chosen;

    read_polarization(reader, job);

    fano_structure *structure = &job->problem.structure;
    fano_read_period(reader);
    fano_place materials = fano_member(&reader->root, "materials");
    if (!fano_catalog_read(reader, &materials, tables, &job->catalog))
        return;
    fano_read_geometry(reader, &job->catalog, structure);
    read_for_task(reader, job);
    read_probes(reader, &job->problem);
    fano_read_settings(reader, &job->problem.settings);
    structure->materials =
        fano_catalog_bind(reader, &job->catalog, job->span.high > 0 ? &job->span : NULL);
    structure->material_count = job->catalog.used_count;
    if (reader->no_memory)
        return;
    fano_faults sink = fano_reader_sink(reader);
    fano_check_geometry(structure, &sink);
    fano_check_probes(&job->problem, &sink);
    fano_check_settings(&job->problem, &sink);
    bool spectrum = job->task == FANO_TASK_SPECTRUM;
    fano_check_conical(&job->problem, spectrum ? job->angles.count : job->problem.kappa_count,
                       spectrum, &sink);
    if (reader->fault_count == 0)
        fano_check_materials(structure, &sink);
}

void fano_check_job(fano_reader *reader, const fano_job *job)
{
    fano_faults sink = fano_reader_sink(reader);
    bool spectrum = job->task == FANO_TASK_SPECTRUM;
    if (job->task == FANO_TASK_PROPAGATION)
        fano_check_request_scale(&job->problem, &job->propagation, reader->metres, &sink);
    else
        fano_check_scale(&job->problem, job->span, spectrum, reader->metres, &sink);
    if (sink.count == 0)
        fano_check_rays(&job->problem, job->span, spectrum ? job->angles.values : NULL,
                        job->angles.count, &sink);
    const fano_structure *s = &job->problem.structure;
    for (size_t i = 0; i < s->material_count; i++)
        reader->work += 10 * (double)s->materials[i].oscillator_count;
    for (size_t i = 0; i < s->layer_count; i++)
        reader->work += 5 + 15 * (double)s->layers[i].slit_count;
    reader->work += 10 * (double)s->shape_count;
}
