/* The replies of the /v1/materials routes. */
#include "spec/materials.h"

#include <math.h>

#include "common/json.h"
#include "common/text.h"
#include "model/bounds.h"
#include "spec/built_in.h"
#include "spec/catalog.h"
#include "spec/document.h"
#include "spec/read_material.h"
#include "spec/units.h"
#include "spec/values.h"

static const char *const request_members[] = {"material", "length_unit", "wavelengths", NULL};
static const char *const series_members[] = {"values", "from", "to", "points", NULL};

/* Add `item`, which is stolen. On failure the list is released and becomes NULL. */
static void push(json_t **list, json_t *item)
{
    if (json_array_append_new(*list, item) != 0) {
        json_decref(*list);
        *list = NULL;
    }
}

static json_t *lorentz_drude_definition(const fano_material *material)
{
    json_t *oscillators = json_array();
    fano_oscillator drude = {0};
    for (size_t j = 0; j < material->oscillator_count; j++) {
        const fano_oscillator *o = &material->oscillators[j];
        if (o->frequency2 == 0)
            drude = *o;
        else
            push(&oscillators, json_pack("{sf sf sf}", "delta_eps", o->strength / o->frequency2,
                                         "frequency", sqrt(o->frequency2), "damping", o->damping));
    }
    return json_pack("{ss ss sf sf sf so}", "model", "lorentz_drude", "unit", "eV", "eps_inf",
                     creal(material->eps_inf), "plasma", sqrt(drude.strength), "damping",
                     drude.damping, "oscillators", oscillators);
}

static json_t *preset_definition(const fano_preset_model *model)
{
    fano_oscillator terms[FANO_PRESET_TERMS];
    fano_material material = fano_preset_material(model, 1, terms);
    for (size_t j = 0; j < material.oscillator_count; j++)
        if (terms[j].skew != 0)
            return fano_poles_definition(&material, "eV", false);
    return lorentz_drude_definition(&material);
}

static json_t *preset_entry(const fano_preset *preset)
{
    json_t *models = json_array();
    for (size_t i = 0; i < fano_preset_model_count(preset); i++) {
        const fano_preset_model *model = preset->models[i];
        push(&models,
             json_pack("{s[ff] ss sb so}", "wavelength_range", model->range[0], model->range[1],
                       "source", model->source, "lossless", fano_preset_is_lossless(model),
                       "material", preset_definition(model)));
    }
    const fano_preset_model *widest = fano_preset_widest(preset);
    return json_pack("{ss ss ss s[ff] ss so so}", "name", preset->name, "description",
                     preset->description, "source", widest->source, "wavelength_range",
                     widest->range[0], widest->range[1], "wavelength_unit", "um", "material",
                     preset_definition(widest), "models", models);
}

static json_t *ideal(const char *name, const char *description, json_t *definition)
{
    return json_pack("{ss ss sn sn ss so s[]}", "name", name, "description", description, "source",
                     "wavelength_range", "wavelength_unit", "um", "material", definition, "models");
}

static json_t *empty_space(void)
{
    return json_pack("{ss sf}", "model", "constant", "eps", 1.0);
}

json_t *fano_materials_get(const char *name)
{
    if (fano_text_same(name, "vacuum"))
        return ideal("vacuum", "free space", empty_space());
    if (fano_text_same(name, "air"))
        return ideal("air", "air, taken for free space", empty_space());
    if (fano_text_same(name, "pec"))
        return ideal("pec", "a perfect electric conductor", json_null());
    for (size_t i = 0; i < FANO_PRESET_COUNT; i++)
        if (fano_text_same(name, fano_presets[i].name))
            return preset_entry(&fano_presets[i]);
    return json_null();
}

json_t *fano_materials_list(void)
{
    json_t *list = json_array();
    push(&list, fano_materials_get("vacuum"));
    push(&list, fano_materials_get("air"));
    push(&list, fano_materials_get("pec"));
    for (size_t i = 0; i < FANO_PRESET_COUNT; i++)
        push(&list, fano_materials_get(fano_presets[i].name));
    return json_pack("{so}", "materials", list);
}

typedef struct request {
    fano_reader reader;
    fano_tables tables;
    fano_catalog catalog;
    fano_catalog_entry *entry;
    fano_series wavelengths;
    fano_span span;
} request;

static void read_material(request *r)
{
    fano_place place = fano_member(&r->reader.root, "material"), none = {0};
    if (!fano_catalog_read(&r->reader, &none, &r->tables, &r->catalog))
        return;
    if (json_is_object(place.json)) {
        r->catalog.count = r->catalog.used_count = 1;
        r->entry = &r->catalog.entries[0];
        *r->entry = (fano_catalog_entry){.pointer = "/material", .used = true};
        fano_read_material(&r->reader, &place, &r->tables, r->entry);
        if (r->entry->material.sheet)
            fano_refuse(&r->reader, &place, "a sheet has a conductivity, and no permittivity");
        if (r->entry->tensor)
            fano_refuse(&r->reader, &place,
                        "a tensor has no one permittivity; evaluate each of its entries");
        return;
    }
    fano_catalog_use(&r->reader, &r->catalog, &place, NULL);
    for (r->entry = r->catalog.entries; !r->entry->used;)
        r->entry++;
    if (r->entry->material.perfect_conductor)
        fano_refuse(&r->reader, &place, "a perfect conductor has no finite permittivity");
}

static void read_request(request *r)
{
    fano_reader *reader = &r->reader;
    if (reader->no_memory || !fano_read_object(reader, &reader->root, request_members))
        return;
    const char *unit = fano_read_length_unit(reader);
    read_material(r);
    fano_place place = fano_member(&reader->root, "wavelengths");
    r->wavelengths = fano_read_series(reader, &place, series_members, FANO_MAX_WAVELENGTHS);
    if (r->wavelengths.count == 0)
        return;
    r->span = fano_wavelength_span(r->wavelengths.values, r->wavelengths.count);
    if (!(r->span.low > 1 / FANO_MAX_PERIOD && r->span.high > 0 &&
          r->span.high < 1 / FANO_MIN_PERIOD))
        fano_refuse(reader, &place, "must all be positive, and of a physical size");
    if (reader->fault_count == 0 && !reader->no_memory)
        fano_catalog_check_range(reader, &r->catalog, r->span, reader->metres > 0 ? unit : "units");
}

/* The wavelengths that a preset or a table describes. */
static json_t *known_range(const request *r)
{
    const fano_tabulated *table = r->entry->table;
    if (table)
        return json_pack("[ff]", 2 * M_PI / table->k[table->count - 1], 2 * M_PI / table->k[0]);
    if (!r->entry->preset)
        return json_null();
    const double *range = fano_preset_widest(r->entry->preset)->range;
    double um = 1e-6 / r->reader.metres;
    return json_pack("[ff]", range[0] * um, range[1] * um);
}

static json_t *evaluate(request *r, json_t **problem)
{
    const fano_preset *preset = r->entry->preset;
    if (preset)
        fano_built_in_material(&r->reader, preset, &r->span, &r->entry->material);
    if (r->entry->table) {
        fano_tabulated_fit(&r->reader, r->entry->table, r->span);
        fano_tabulated_material(&r->reader, r->entry->table, r->span, &r->entry->material);
    }
    if (!fano_reader_verdict(&r->reader, problem))
        return NULL;
    json_t *values = json_array();
    for (size_t i = 0; i < r->wavelengths.count; i++) {
        double wavelength = r->wavelengths.values[i];
        double complex eps = fano_material_eps(&r->entry->material, 2 * M_PI / wavelength, NULL);
        double complex index = csqrt(eps);
        /* A lossless metal's Im eps may be -0, which would pick the other root. */
        double extinction = cimag(eps) == 0 ? fabs(cimag(index)) : cimag(index);
        push(&values,
             json_pack("{sf s{so so} so so}", "wavelength", wavelength, "eps", "re",
                       fano_json_real(creal(eps)), "im", fano_json_real(cimag(eps) + 0.0), "n",
                       fano_json_real(creal(index)), "k", fano_json_real(extinction)));
    }
    return json_pack("{so ss? so so so sO}", "values", values, "source",
                     preset ? fano_built_in_model(&r->reader, preset, r->span)->source : NULL,
                     "wavelength_range", known_range(r), "rows",
                     r->entry->table ? fano_tabulated_rows(r->entry->table, r->span) : json_null(),
                     "fit", r->entry->table ? fano_tabulated_report(r->entry->table) : json_null(),
                     "warnings", r->reader.warnings);
}

json_t *fano_materials_evaluate(const void *bytes, size_t size, const char *folder, bool *needs_fit,
                                json_t **problem)
{
    if (needs_fit)
        *needs_fit = false;
    json_t *document = fano_document_parse(bytes, size, problem), *reply = NULL;
    if (!document)
        return NULL;
    request r = {.tables.folder = folder};
    fano_reader_start(&r.reader, document);
    read_request(&r);
    if (fano_reader_verdict(&r.reader, problem) && r.entry) {
        if (needs_fit && r.entry->table)
            *needs_fit = true;
        else
            reply = evaluate(&r, problem);
    }
    fano_reader_end(&r.reader);
    fano_tables_release(&r.tables);
    json_decref(document);
    return reply;
}
