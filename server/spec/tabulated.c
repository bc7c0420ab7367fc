/* From a table's rows, text or file to permittivities, and from their fit to warnings and a report.
 */
#include "spec/tabulated.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "common/file.h"
#include "common/json.h"
#include "common/text.h"
#include "spec/thresholds.h"
#include "spec/units.h"
#include "spec/values.h"
#include "table/bounds.h"

static void release(fano_tabulated *table)
{
    if (table) {
        fano_table_release(&table->source);
        free(table->k);
        free(table->eps);
    }
    free(table);
}

void fano_tables_release(fano_tables *tables)
{
    while (tables->count > 0)
        release(tables->items[--tables->count]);
}

/* Turn the member `file` into `text`. */
static bool load_file(fano_reader *reader, const fano_place *place, const char *folder)
{
    fano_place file = fano_member(place, "file"), text = fano_member(place, "text");
    const char *name = fano_read_text(reader, &file);
    if (name && !folder)
        fano_refuse(reader, &file,
                    "the server opens no files; send the file's contents as `text`, which "
                    "`fano solve` and the Python client do for you");
    if (!name || !folder)
        return false;
    char path[PATH_MAX], *bytes = NULL;
    size_t size, length;
    fano_error error = {.message = "the path is too long"};
    bool named = name[0] == '/' || !*folder ? fano_path(path, "%s", name)
                                            : fano_path(path, "%s/%s", folder, name);
    if (!named || fano_file_read(path, FANO_MAX_TABLE_BYTES, &bytes, &size, &error) != FANO_OK) {
        reader->no_memory |= error.status == FANO_NO_MEMORY;
        fano_refuse(reader, &file, "%s", error.message);
        return false;
    }
    char *decoded = fano_text_decode(bytes, size, true, &length);
    free(bytes);
    bool binary = decoded && strlen(decoded) < length;
    if (binary) {
        fano_refuse(reader, &file, "%.200s is not text; export the sheet as CSV", name);
    } else {
        fano_put(reader, &text, decoded ? json_string(decoded) : NULL);
        json_object_del(place->json, "file");
    }
    free(decoded);
    return !binary && !reader->no_memory;
}

static bool read_rows(fano_reader *reader, const fano_place *rows, fano_table *table)
{
    size_t count = json_array_size(rows->json), before = reader->fault_count;
    if (count < 2 || json_is_number(json_array_get(rows->json, 0))) {
        fano_refuse_type(reader, rows, "a list of at least two rows [wavelength, n, k]");
        return false;
    }
    if (count > FANO_MAX_TABLE_ROWS) {
        fano_refuse(reader, rows, "has %zu rows; the limit is %d", count, FANO_MAX_TABLE_ROWS);
        return false;
    }
    size_t width = json_array_size(json_array_get(rows->json, 0)) == 2 ? 2 : 3;
    for (size_t i = 0; i < count && !reader->no_memory; i++) {
        fano_place row = fano_item(rows, i);
        if (json_array_size(row.json) != width) {
            fano_refuse_type(reader, &row, width == 2 ? "[wavelength, n]" : "[wavelength, n, k]");
            continue;
        }
        fano_place cells[3] = {fano_item(&row, 0), fano_item(&row, 1), fano_item(&row, 2)};
        double wavelength = fano_read_number(reader, &cells[0], FANO_POSITIVE);
        double n = fano_read_number(reader, &cells[1], FANO_NOT_NEGATIVE);
        double k = width == 3 ? fano_read_number(reader, &cells[2], FANO_ANY) : 0;
        if (fano_column_add(&table->n, wavelength, n, NULL) != FANO_OK ||
            fano_column_add(&table->k, wavelength, k, NULL) != FANO_OK)
            reader->no_memory = true;
    }
    return reader->fault_count == before && !reader->no_memory;
}

static bool read_source(fano_reader *reader, const fano_place *place, const char *folder,
                        fano_table *table)
{
    fano_place rows = fano_member(place, "rows");
    bool has_file = fano_member(place, "file").json != NULL;
    if ((rows.json != NULL) + has_file + (fano_member(place, "text").json != NULL) != 1) {
        fano_refuse(reader, place, "needs exactly one of `text`, `rows` and `file`");
        return false;
    }
    if (has_file && !load_file(reader, place, folder))
        return false;
    fano_place text = fano_member(place, "text");
    if (rows.json ? !read_rows(reader, &rows, table) : !fano_read_text(reader, &text))
        return false;
    fano_error error;
    fano_status status = text.json ? fano_table_parse(json_string_value(text.json), table, &error)
                                   : fano_table_merge(table, &error);
    reader->no_memory |= status == FANO_NO_MEMORY;
    fano_place file = fano_member(place, "file");
    if (status != FANO_OK)
        fano_refuse(reader, has_file ? &file : rows.json ? &rows : &text, "%s", error.message);
    return status == FANO_OK;
}

/* One of the table's wavelength units in the job's length unit; NaN after a fault. */
static double read_unit(fano_reader *reader, const fano_place *place, const fano_table *table,
                        const char **spelling)
{
    fano_place word = fano_member(place, "wavelength_unit");
    int unit = fano_read_word(reader, &word, fano_length_units,
                              table->has_unit ? (int)table->unit : FANO_UM);
    if (unit < 0)
        return NAN;
    *spelling = fano_word_spelling(fano_length_units, unit);
    double metres = fano_unit_metres((fano_length_unit)unit);
    if (table->has_unit && unit != (int)table->unit)
        fano_refuse(reader, &word, "is `%s`, but the table states its own unit; leave it out",
                    *spelling);
    else if (metres > 0 && reader->metres == 0)
        fano_refuse(reader, place,
                    "a table in %s needs a physical `length_unit`; for scaled wavelengths set "
                    "\"wavelength_unit\": \"none\"",
                    *spelling);
    else if (metres == 0 && reader->metres > 0)
        fano_refuse(reader, &word, "may be `none` only when `length_unit` is");
    else
        return reader->metres == 0 ? 1 : metres / reader->metres;
    return NAN;
}

/* Without `allow_gain` a negative k becomes 0 here, and is judged once the job's range is known. */
static bool convert(fano_tabulated *table, bool allow_gain)
{
    const fano_table *source = &table->source;
    size_t count = table->count = source->n.count;
    if (!FANO_NEW(table->k, count) || !FANO_NEW(table->eps, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t row = count - 1 - i;
        double extinction = source->k.data[row].value;
        table->gain |= allow_gain && extinction < 0;
        double complex index =
            source->n.data[row].value + I * (allow_gain ? extinction : fmax(extinction, 0));
        table->k[i] = 2 * M_PI / (source->n.data[row].wavelength * table->scale);
        table->eps[i] = index * index;
    }
    table->usable = (fano_eps_samples){table->k, table->eps, count};
    return true;
}

fano_tabulated *fano_read_tabulated(fano_reader *reader, const fano_place *place,
                                    fano_tables *tables, const char *pointer, bool allow_gain)
{
    for (size_t i = 0; i < tables->count; i++)
        if (strcmp(tables->items[i]->pointer, pointer) == 0)
            return tables->items[i];
    if (tables->count == FANO_MAX_TABLES) {
        fano_refuse(reader, place, "is one table more than the limit of %d", FANO_MAX_TABLES);
        return NULL;
    }
    fano_tabulated *table;
    if (!FANO_NEW(table, 1)) {
        reader->no_memory = true;
        return NULL;
    }
    double work = reader->work;
    table->scale = read_source(reader, place, tables->folder, &table->source)
                       ? read_unit(reader, place, &table->source, &table->unit)
                       : NAN;
    reader->work = work; /* it is not read again */
    if (isnan(table->scale) || !convert(table, allow_gain)) {
        reader->no_memory |= !isnan(table->scale);
        release(table);
        return NULL;
    }
    if (table->gain)
        fano_warn(reader, "gain_allowed", pointer,
                  "the material has gain, so modes may grow and Q may be negative");
    snprintf(table->pointer, sizeof table->pointer, "%s", pointer);
    tables->items[tables->count++] = table;
    return table;
}

static void take_formula(fano_tabulated *table, fano_span span)
{
    const fano_sellmeier *formula = &table->source.sellmeier;
    table->fit = (fano_fit){.eps_inf = formula->constant, .count = formula->count};
    for (size_t j = 0; j < formula->count; j++) {
        double k = 2 * M_PI / (formula->wavelength[j] * table->scale);
        table->fit.terms[j] =
            (fano_oscillator){.strength = formula->strength[j] * k * k, .frequency2 = k * k};
    }
    fano_fit_measure(&table->usable, span, &table->fit);
}

static void warn_of_weak_loss(fano_reader *reader, const fano_tabulated *table)
{
    const fano_fit *fit = &table->fit;
    fano_material material = fano_fit_material(fit);
    size_t row = 0;
    while (table->k[row] < fit->worst_weak_k)
        row++;
    fano_warn(reader, "weak_loss", table->pointer,
              "at the wavelength %g the fit has k = %.2g where the table has %.2g. That matters "
              "for a Q above about %.1g, if the mode lies in this material; a narrower range fits "
              "better",
              2 * M_PI / table->k[row],
              cimag(csqrt(fano_material_eps(&material, table->k[row], NULL))),
              cimag(csqrt(table->eps[row])), FANO_MATTERING_SHARE / fit->weak_error);
}

double fano_poor_fit_level(const fano_material *material, fano_span span)
{
    return fano_wave_index(material, span) > 0 ? FANO_POOR_DIELECTRIC_FIT : FANO_POOR_FIT;
}

void fano_tabulated_fit(fano_reader *reader, fano_tabulated *table, fano_span span)
{
    fano_fit *fit = &table->fit;
    fano_error error;
    fano_status status = FANO_OK;
    table->is_formula = table->source.exact && fano_samples_are_clear(&table->usable, span);
    if (table->is_formula)
        take_formula(table, span);
    else
        status = fano_fit_table(&table->usable, span, !table->gain, fit, &error);
    if (status != FANO_OK) {
        reader->no_memory |= status == FANO_NO_MEMORY;
        fano_refuse_pointer(reader, table->pointer, "%s", error.message);
        return;
    }
    table->fitted = true;
    if (reader->needs_no_fit)
        return;
    fano_material material = fano_fit_material(fit);
    if (fit->max_error > fano_poor_fit_level(&material, span))
        fano_warn(reader, "poor_fit", table->pointer,
                  "the fit misses the table by up to %.2g %% of |eps|, at the wavelength %g; the "
                  "data may be noisy or not causal, and a narrower range fits better",
                  100 * fit->max_error, 2 * M_PI / fit->worst_k);
    else if (fit->loss_error > FANO_POOR_LOSS_FIT)
        fano_warn(reader, "poor_fit", table->pointer,
                  "the fit's Im eps is not within a factor of 3 of the table's at the wavelength "
                  "%g, so a Q that this loss limits is uncertain; a narrower range fits better",
                  2 * M_PI / fit->worst_loss_k);
    if (fit->weak_error > 2 * table->scatter) /* Im eps / |eps| is 2 k / n */
        warn_of_weak_loss(reader, table);
    double complex pole;
    if (fano_fit_pole_in_span(fit, span, &pole) && span.depth > 0)
        fano_warn(reader, "fit_singularity_in_region", table->pointer,
                  "to follow the data the fit has a pole at the wavelength %g with Q = %.3g, in or "
                  "beside the region; resonances that pile up there belong to the material",
                  2 * M_PI / creal(pole), creal(pole) / (2 * fabs(cimag(pole))));
}

/* n and k run straight from row to row, against the wavelength. */
static double complex interpolate(const fano_eps_samples *samples, double k)
{
    size_t rows[2];
    fano_samples_bracket(samples, (fano_span){k, k, 0, k}, rows);
    double from = 1 / samples->k[rows[0]], to = 1 / samples->k[rows[1]];
    double share = fmin(fmax((1 / k - from) / (to - from), 0), 1);
    double complex index =
        (1 - share) * csqrt(samples->eps[rows[0]]) + share * csqrt(samples->eps[rows[1]]);
    return index * index;
}

void fano_tabulated_material(fano_reader *reader, const fano_tabulated *table, fano_span span,
                             fano_material *material)
{
    if (!table->fitted) {
        size_t rows[2];
        fano_samples_bracket(&table->usable, span, rows);
        material->eps_inf = table->usable.eps[(rows[0] + rows[1]) / 2];
        if (cabs(material->eps_inf) < FANO_MIN_STAND_IN_EPS)
            material->eps_inf = FANO_MIN_STAND_IN_EPS;
        return;
    }
    fano_oscillator *terms = fano_take(reader, table->fit.count, sizeof *terms);
    if (!terms)
        return;
    memcpy(terms, table->fit.terms, table->fit.count * sizeof *terms);
    material->eps_inf = table->fit.eps_inf;
    material->oscillators = terms;
    material->oscillator_count = table->fit.count;
    if (reader->k > 0 && !table->is_formula)
        material->eps_inf +=
            interpolate(&table->usable, reader->k) - fano_material_eps(material, reader->k, NULL);
}

static json_t *complex_json(double complex z)
{
    return json_pack("{sf sf}", "re", creal(z) + 0.0, "im", cimag(z) + 0.0);
}

static bool add_pole(json_t *poles, double complex pole, double complex residue)
{
    return json_array_append_new(poles, json_pack("{so so}", "pole", complex_json(pole), "residue",
                                                  complex_json(residue))) == 0;
}

/* The spec's form pairs each pole with its mirror image, so one on the imaginary axis, which is its
 * own image, takes half its residue. */
static bool add_poles(json_t *poles, const fano_oscillator *o)
{
    double complex root = csqrt(o->frequency2 - o->damping * o->damping / 4);
    double complex q = -root - I * o->damping / 2, p = -o->frequency2 / q;
    if (o->damping == 0)
        p = creal(p);
    double complex at_p = (o->strength - I * o->skew * p) / (q - p);
    double complex at_q = (o->strength - I * o->skew * q) / (p - q);
    if (creal(root) > 0)
        return add_pole(poles, p, at_p);
    return add_pole(poles, p, at_p / 2) && add_pole(poles, q, at_q / 2);
}

json_t *fano_poles_definition(const fano_material *material, const char *unit, bool gain)
{
    json_t *poles = json_array();
    for (size_t j = 0; j < material->oscillator_count; j++)
        if (!add_poles(poles, &material->oscillators[j])) {
            json_decref(poles);
            return NULL;
        }
    return json_pack("{ss ss so so sb}", "model", "poles", "unit", unit, "eps_inf",
                     complex_json(material->eps_inf), "poles", poles, "allow_gain", gain);
}

json_t *fano_tabulated_report(const fano_tabulated *table)
{
    const fano_fit *fit = &table->fit;
    fano_material material = fano_fit_material(fit);
    json_t *definition = fano_poles_definition(&material, "k", table->gain);
    json_int_t count = (json_int_t)json_array_size(json_object_get(definition, "poles"));
    return json_pack("{so so so s[ff] sI sI so}", "max_error", fano_json_real(fit->max_error),
                     "rms_error", fano_json_real(fit->rms_error), "loss_error",
                     fano_json_real(fit->loss_error), "wavelength_range", 2 * M_PI / fit->high,
                     2 * M_PI / fit->low, "samples", (json_int_t)fit->samples, "poles", count,
                     "material", definition);
}

json_t *fano_tabulated_rows(const fano_tabulated *table, fano_span span)
{
    fano_eps_samples samples = {table->k, table->eps, table->count};
    size_t ends[2];
    fano_samples_bracket(&samples, span, ends);
    size_t steps = ends[1] - ends[0];
    size_t shown = steps < FANO_SHOWN_ROWS ? steps : FANO_SHOWN_ROWS - 1;
    json_t *rows = json_array();
    for (size_t i = 0; i <= shown; i++) {
        size_t row = ends[1] - i * steps / shown;
        double complex index = csqrt(table->eps[row]);
        if (json_array_append_new(rows, json_pack("[fff]", 2 * M_PI / table->k[row], creal(index),
                                                  cimag(index))) != 0) {
            json_decref(rows);
            return NULL;
        }
    }
    return rows;
}
