/* Resolving the names of materials, and checking that each covers the job's wavelengths. */
#include "spec/catalog.h"

#include <stdio.h>
#include <string.h>

#include "common/text.h"
#include "model/bounds.h"
#include "spec/built_in.h"
#include "spec/coverage.h"
#include "spec/quota.h"
#include "spec/read_material.h"
#include "spec/read_tensor.h"
#include "spec/values.h"

enum { BUILT_IN_COUNT = FANO_PRESET_COUNT + 3 };

static const char *keep_pointer(fano_reader *reader, const fano_place *place)
{
    char pointer[FANO_POINTER_SIZE];
    fano_place_pointer(place, pointer);
    return fano_keep(reader, pointer);
}

static void read_own(fano_reader *reader, fano_place *materials, fano_catalog *catalog)
{
    const char *name;
    json_t *value;
    json_object_foreach(materials->json, name, value)
    {
        fano_place place = fano_member(materials, name);
        if (strcmp(name, "comment") == 0 && json_is_string(value))
            continue;
        fano_catalog_entry *entry = &catalog->entries[catalog->count++];
        entry->material = (fano_material){.name = fano_keep(reader, name), .eps_inf = 1};
        entry->pointer = keep_pointer(reader, &place);
        if (!*name || strlen(name) > FANO_MAX_MATERIAL_NAME_BYTES)
            fano_refuse(reader, &place, "a material's name needs 1 to %d bytes",
                        FANO_MAX_MATERIAL_NAME_BYTES);
        else
            fano_read_material(reader, &place, catalog->tables, entry);
    }
}

bool fano_catalog_read(fano_reader *reader, fano_place *materials, fano_tables *tables,
                       fano_catalog *catalog)
{
    size_t count = 0;
    if (materials->json && fano_read_object(reader, materials, NULL))
        count = json_object_size(materials->json);
    if (count > FANO_MAX_MATERIALS) {
        fano_refuse(reader, materials, "has %zu entries; the limit is %d", count,
                    FANO_MAX_MATERIALS);
        count = 0;
    }
    *catalog = (fano_catalog){.tables = tables};
    catalog->entries = fano_take(reader, count + BUILT_IN_COUNT, sizeof *catalog->entries);
    if (!catalog->entries)
        return false;
    if (count > 0)
        read_own(reader, materials, catalog);
    catalog->own_count = catalog->count;
    catalog->entries[catalog->count++].material = (fano_material){.name = "vacuum", .eps_inf = 1};
    catalog->entries[catalog->count++].material = (fano_material){.name = "air", .eps_inf = 1};
    catalog->entries[catalog->count++].material =
        (fano_material){.name = "pec", .perfect_conductor = true};
    for (size_t i = 0; i < FANO_PRESET_COUNT; i++)
        catalog->entries[catalog->count++] = (fano_catalog_entry){
            .material = {.name = fano_presets[i].name, .eps_inf = 1}, .preset = &fano_presets[i]};
    return true;
}

/* Other names that people have for what is built in, besides the descriptions. */
static const char *const other_names[][2] = {{"perfect conductor", "pec"},
                                             {"H2O", "water"},
                                             {"silica", "SiO2"},
                                             {"quartz", "SiO2"},
                                             {"glass", "BK7"},
                                             {"N-BK7", "BK7"},
                                             {"SiN", "Si3N4"},
                                             {"nitride", "Si3N4"},
                                             {"sapphire", "Al2O3"},
                                             {"alumina", "Al2O3"},
                                             {"titania", "TiO2"},
                                             {"titanium dioxide", "TiO2"},
                                             {"tantala", "Ta2O5"},
                                             {"hafnia", "HfO2"},
                                             {"silicon", "Si"},
                                             {"aluminum", "Al"},
                                             {"LiNbO3", "LiNbO3-o"},
                                             {"lithium niobate", "LiNbO3-o"},
                                             {"magnesium fluoride", "MgF2"}};

static void refuse_name(fano_reader *reader, const fano_catalog *catalog, const fano_place *place,
                        const char *name)
{
    fano_guess guess = {.typed = name};
    for (size_t i = 0; i < catalog->count && reader->fault_count < FANO_MAX_FAULTS; i++) {
        const fano_catalog_entry *entry = &catalog->entries[i];
        fano_guess_offer(&guess, entry->material.name, entry->material.name);
    }
    for (size_t i = 0; i < FANO_PRESET_COUNT; i++)
        fano_guess_offer(&guess, fano_presets[i].description, fano_presets[i].name);
    for (size_t i = 0; i < sizeof other_names / sizeof *other_names; i++)
        fano_guess_offer(&guess, other_names[i][0], other_names[i][1]);
    char hint[160] = "", known[16 * FANO_PRESET_COUNT] = "vacuum, air, pec";
    if (guess.best)
        snprintf(hint, sizeof hint, " Did you mean `%s`?", guess.best);
    for (size_t i = 0; i < FANO_PRESET_COUNT; i++) {
        const fano_preset *preset = &fano_presets[i];
        if (guess.best && strcmp(guess.best, preset->name) == 0 &&
            strcmp(preset->name, preset->description) != 0)
            snprintf(hint, sizeof hint, " Did you mean `%s` (%s)?", preset->name,
                     preset->description);
        size_t length = strlen(known);
        snprintf(known + length, sizeof known - length, ", %s", preset->name);
    }
    fano_refuse(reader, place,
                "no material is named \"%.64s\".%s Define it under `materials`, or use one that is "
                "built in: %s",
                name, hint, known);
}

/* A spec's own name must be exact. One that differs from it only by case is refused even when it
 * is also built in, since either could be meant. */
static fano_catalog_entry *find(fano_reader *reader, fano_catalog *catalog, const fano_place *place,
                                const char *name)
{
    for (size_t i = 0; i < catalog->own_count; i++)
        if (strcmp(name, catalog->entries[i].material.name) == 0)
            return &catalog->entries[i];
    reader->work += (double)catalog->own_count / 10;
    for (size_t i = 0; i < catalog->count; i++) {
        fano_catalog_entry *entry = &catalog->entries[i];
        if (!fano_text_same(name, entry->material.name))
            continue;
        if (i >= catalog->own_count)
            return entry;
        fano_refuse(reader, place,
                    "\"%.64s\" is not exactly the spec's own material `%s`; write it that way, or "
                    "give that material another name",
                    name, entry->material.name);
        return NULL;
    }
    refuse_name(reader, catalog, place, name);
    return NULL;
}

fano_catalog_entry *fano_catalog_find(fano_reader *reader, fano_catalog *catalog, fano_place *place,
                                      const char *fallback)
{
    const char *name = place->json ? json_string_value(place->json) : fallback;
    fano_catalog_entry *entry = name ? find(reader, catalog, place, name) : NULL;
    if (!name)
        fano_refuse_type(reader, place,
                         json_is_object(place->json) ? "the name of an entry of `materials`"
                                                     : "a material's name");
    if (entry && (!place->json || strcmp(name, entry->material.name) != 0))
        fano_put(reader, place, json_string(entry->material.name));
    return entry;
}

/* The entry that is named at `place`, which is then used; the vacuum after a fault. */
static fano_catalog_entry *use_entry(fano_reader *reader, fano_catalog *catalog, fano_place *place,
                                     const char *fallback, bool in_tensor)
{
    fano_catalog_entry *entry = fano_catalog_find(reader, catalog, place, fallback);
    if (!entry)
        entry = &catalog->entries[catalog->own_count];
    if (entry->has_gain && !in_tensor)
        fano_refuse(reader, place,
                    "`%s` has gain, and can only be an entry of a tensor unless it has "
                    "\"allow_gain\": true",
                    entry->material.name);
    if (entry->preset && reader->metres == 0)
        fano_refuse(reader, place,
                    "the preset `%s` needs a physical `length_unit`; with `none`, define the "
                    "material under `materials` in scaled units",
                    entry->preset->name);
    if (!entry->pointer)
        entry->pointer = keep_pointer(reader, place);
    entry->used = true;
    return entry;
}

static void use_bulk(fano_reader *reader, fano_catalog *catalog, fano_catalog_entry *sheet)
{
    fano_place materials = fano_member(&reader->root, "materials");
    fano_place own = fano_member(&materials, sheet->material.name);
    fano_place place = fano_member(&own, "material");
    fano_catalog_entry *bulk = use_entry(reader, catalog, &place, NULL, false);
    if (bulk->material.perfect_conductor || bulk->material.sheet || bulk->tensor)
        fano_refuse(reader, &place,
                    "must be a bulk material with a permittivity, which `%s` is not",
                    bulk->material.name);
    else
        sheet->bulk = bulk;
}

static size_t list_entry(fano_reader *reader, fano_catalog *catalog, fano_catalog_entry *entry)
{
    if (entry->listed)
        return entry->index;
    if (entry->has_bulk)
        use_bulk(reader, catalog, entry);
    entry->listed = true;
    return entry->index = catalog->used_count++;
}

size_t fano_catalog_use(fano_reader *reader, fano_catalog *catalog, fano_place *place,
                        const char *fallback)
{
    return list_entry(reader, catalog, use_entry(reader, catalog, place, fallback, false));
}

size_t fano_catalog_use_in_tensor(fano_reader *reader, fano_catalog *catalog, fano_place *place)
{
    return list_entry(reader, catalog, use_entry(reader, catalog, place, NULL, true));
}

fano_material *fano_catalog_bind(fano_reader *reader, fano_catalog *catalog, const fano_span *span)
{
    const fano_span *whole = &catalog->tables->span;
    fano_tensors_resolve(reader, catalog);
    fano_material *materials = fano_take(reader, catalog->used_count, sizeof *materials);
    for (size_t i = 0; materials && i < catalog->count; i++) {
        fano_catalog_entry *entry = &catalog->entries[i];
        if (!entry->used)
            continue;
        if (entry->preset && reader->metres > 0)
            fano_built_in_material(reader, entry->preset, whole->high > 0 ? whole : span,
                                   &entry->material);
        if (entry->table && span)
            fano_tabulated_material(reader, entry->table, *span, &entry->material);
    }
    for (size_t i = 0; materials && i < catalog->count; i++) {
        const fano_catalog_entry *entry = &catalog->entries[i];
        if (!entry->listed)
            continue;
        fano_material *own = &materials[entry->index];
        *own = entry->material;
        if (entry->bulk) {
            own->eps_inf = entry->bulk->material.eps_inf;
            own->oscillators = entry->bulk->material.oscillators;
            own->oscillator_count = entry->bulk->material.oscillator_count;
        }
    }
    if (materials)
        fano_tensors_bind(reader, catalog, materials, span);
    return materials;
}

void fano_catalog_check_range(fano_reader *reader, const fano_catalog *catalog, fano_span span,
                              const char *unit)
{
    for (size_t i = 0; i < catalog->count; i++) {
        const fano_catalog_entry *entry = &catalog->entries[i];
        if (entry->used && entry->preset)
            fano_built_in_check(reader, entry->preset, entry->pointer, span, unit);
        if (entry->used && entry->table)
            fano_check_coverage(reader, entry->table, span, unit);
    }
}
