#include "spec/read_tensor.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "model/check_tensor.h"
#include "model/tensor.h"
#include "spec/values.h"

enum { ZZ = FANO_BLOCK_ENTRIES, ENTRIES };

static const char *const KEYS[ENTRIES] = {
    [FANO_XX] = "xx", [FANO_YY] = "yy", [FANO_XY] = "xy", [FANO_YX] = "yx", [ZZ] = "zz"};

struct fano_tensor_source {
    fano_tensor tensor;
    fano_material numbers[ENTRIES]; /* the entries that are given as such */
    size_t named[ENTRIES];          /* the others' indices among the used materials, or SIZE_MAX */
    bool allow_gain;
    bool unfitted; /* an entry is a table, for which a constant still stands in */
};

static const fano_material **slot_of(fano_tensor *t, int entry)
{
    return (const fano_material **[]){&t->xx, &t->yy, &t->xy, &t->yx, &t->zz}[entry];
}

static bool is_diagonal(int entry)
{
    return entry != FANO_XY && entry != FANO_YX;
}

static void read_entry(fano_reader *reader, fano_place *place, fano_tensor_source *source,
                       int entry)
{
    fano_material *number = &source->numbers[entry];
    number->eps_inf = is_diagonal(entry);
    source->named[entry] = SIZE_MAX;
    if (!place->json && !is_diagonal(entry))
        fano_put(reader, place, json_real(0));
    if (json_is_number(place->json) ||
        (json_is_object(place->json) && !json_object_get(place->json, "model")))
        number->eps_inf = fano_read_complex(reader, place);
    else if (!json_is_string(place->json))
        fano_refuse_type(reader, place, "a permittivity, or the name of a material");
    *slot_of(&source->tensor, entry) = is_diagonal(entry) || number->eps_inf != 0 ? number : NULL;
}

void fano_read_tensor(fano_reader *reader, fano_place *place, bool allow_gain,
                      fano_catalog_entry *entry)
{
    fano_tensor_source *source = fano_take(reader, 1, sizeof *source);
    if (!source)
        return;
    size_t before = reader->fault_count;
    for (int i = 0; i < ENTRIES; i++) {
        fano_place member = fano_member(place, KEYS[i]);
        read_entry(reader, &member, source, i);
    }
    fano_place angle = fano_member(place, "angle");
    source->tensor.angle = fmod(fano_read_optional(reader, &angle, FANO_ANY, 0), 360) * M_PI / 180;
    source->allow_gain = allow_gain;
    if (reader->fault_count == before)
        entry->tensor = source;
}

bool fano_is_off_diagonal(const fano_reader *reader, const char *name)
{
    const char *key;
    json_t *definition;
    json_object_foreach(json_object_get(reader->root.json, "materials"), key,
                        definition) for (int i = FANO_XY; i <= FANO_YX && name; i++)
    {
        const char *named = json_string_value(json_object_get(definition, KEYS[i]));
        if (named && strcmp(named, name) == 0)
            return true;
    }
    return false;
}

static void resolve(fano_reader *reader, fano_catalog *catalog, const fano_catalog_entry *own)
{
    fano_place materials = fano_member(&reader->root, "materials");
    fano_place definition = fano_member(&materials, own->material.name);
    for (int i = 0; i < ENTRIES; i++) {
        fano_place place = fano_member(&definition, KEYS[i]);
        fano_catalog_entry *entry =
            json_is_string(place.json) ? fano_catalog_find(reader, catalog, &place, NULL) : NULL;
        if (entry &&
            (entry->material.perfect_conductor || entry->material.sheet || entry->tensor)) {
            fano_refuse(reader, &place, "must name a plain permittivity, and `%s` is a %s",
                        entry->material.name,
                        entry->tensor           ? "tensor"
                        : entry->material.sheet ? "sheet"
                                                : "perfect conductor");
        } else if (entry && own->listed) {
            own->tensor->named[i] = fano_catalog_use_in_tensor(reader, catalog, &place);
            own->tensor->unfitted |= entry->table && !entry->table->fitted;
        }
    }
}

void fano_tensors_resolve(fano_reader *reader, fano_catalog *catalog)
{
    for (size_t i = 0; i < catalog->own_count; i++)
        if (catalog->entries[i].tensor)
            resolve(reader, catalog, &catalog->entries[i]);
}

static void check_gain(fano_reader *reader, const fano_catalog_entry *entry, fano_span span)
{
    double where;
    reader->work += 20 * (double)fano_block_oscillators(&entry->tensor->tensor);
    if (!fano_tensor_gain(&entry->tensor->tensor, span, &where))
        return;
    if (entry->tensor->allow_gain)
        fano_warn(reader, "gain_allowed", entry->pointer,
                  "the tensor has gain, so modes may grow and Q may be negative");
    else
        fano_refuse_pointer(
            reader, entry->pointer,
            "has gain at the wavelength %.4g. With the time factor exp(-i omega t), "
            "no Im xx, Im yy or Im zz may be negative, and Im xx Im yy must be at "
            "least |xy - conj(yx)|^2 / 4; a lossless gyration is xy = i g and "
            "yx = -i g. Change the entries, or set \"allow_gain\": true",
            2 * M_PI / where);
}

void fano_tensors_bind(fano_reader *reader, const fano_catalog *catalog, fano_material *materials,
                       const fano_span *span)
{
    for (const fano_catalog_entry *entry = catalog->entries;
         entry < catalog->entries + catalog->own_count; entry++) {
        fano_tensor_source *source = entry->tensor;
        if (!source || !entry->listed)
            continue;
        fano_tensor *t = &source->tensor;
        if (reader->fault_count > 0)
            continue;
        for (int i = 0; i < ENTRIES; i++)
            if (source->named[i] != SIZE_MAX)
                *slot_of(t, i) = &materials[source->named[i]];
        if (!t->xx->name && !t->yy->name && t->xx->eps_inf == t->yy->eps_inf)
            t->yy = t->xx;
        materials[entry->index].tensor = t;
        if (span && !source->unfitted && !fano_tensor_fault(t))
            check_gain(reader, entry, *span);
    }
}
