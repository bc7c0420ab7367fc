/* Typed values in their canonical form, and suggestions for a member or word that is not known. */
#include "spec/values.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/text.h"
#include "spec/quota.h"
#include "spec/thresholds.h"

enum { LIST_SIZE = 320 };

/* What other programs call our members. */
static const struct {
    const char *theirs, *ours;
} synonyms[] = {
    {"pitch", "period"},
    {"height", "thickness"},
    {"depth", "thickness"},
    {"substrate", "below"},
    {"superstrate", "above"},
    {"cover", "above"},
    {"gamma", "damping"},
    {"omega_p", "plasma"},
    {"wp", "plasma"},
    {"epsilon", "eps"},
    {"permittivity", "eps"},
    {"index", "n"},
    {"real", "re"},
    {"imag", "im"},
    {"start", "from"},
    {"min", "from"},
    {"stop", "to"},
    {"end", "to"},
    {"max", "to"},
    {"steps", "points"},
    {"num", "points"},
    {"count", "points"},
    {"step", "points"},
    {"centre", "center"},
    {"position", "center"},
    {"type", "model"},
    {"shape", "type"},
    {"points", "vertices"},
    {"units", "length_unit"},
    {"theta", "angle"},
    {"lambda", "wavelength"},
    {"lambda", "wavelengths"},
    {"path", "file"},
    {"width", "size"},
    {"height", "size"},
    {"description", "comment"},
    {"note", "comment"},
    {"notes", "comment"},
    {"remark", "comment"},
    {"remarks", "comment"},
    {"title", "name"},
    {"parameter", "pointer"},
    {"data", "rows"},
    {"diameter", "radius"},
    {"rotation", "angle"},
    {"kx", "kappa"},
    {"q", "min_q"},
};

static void list_add(char list[LIST_SIZE], const char *word)
{
    size_t length = strlen(list);
    snprintf(list + length, LIST_SIZE - length, "%s%s", length ? ", " : "", word);
}

static bool is_listed(const char *key, const char *const *members)
{
    for (; *members; members++)
        if (strcmp(key, *members) == 0)
            return true;
    return false;
}

static void refuse_member(fano_reader *reader, const fano_place *object, const char *key,
                          const char *const *members)
{
    fano_guess guess = {.typed = key};
    char known[LIST_SIZE] = "";
    for (const char *const *member = members; *member; member++) {
        fano_guess_offer(&guess, *member, *member);
        list_add(known, *member);
    }
    fano_guess_offer(&guess, "comment", "comment");
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (fano_text_same(key, synonyms[i].theirs) &&
            (is_listed(synonyms[i].ours, members) || strcmp(synonyms[i].ours, "comment") == 0))
            guess.best = synonyms[i].ours;
    fano_place place = fano_member(object, key);
    if (guess.best)
        fano_refuse(reader, &place, "is not a known member; did you mean `%s`? Known here: %s",
                    guess.best, known);
    else
        fano_refuse(reader, &place, "is not a known member. Known here: %s", known);
}

/* MATLAB writes an unset field as []. A list of values that came out empty is a mistake, though. */
static bool is_unset(const char *key, const json_t *value)
{
    static const char *const series[] = {"kappa", "values", "wavelengths", NULL};
    return json_is_null(value) ||
           (json_is_array(value) && json_array_size(value) == 0 && !is_listed(key, series));
}

bool fano_read_object(fano_reader *reader, fano_place *place, const char *const *members)
{
    if (!json_is_object(place->json)) {
        fano_refuse_type(reader, place, "an object");
        return false;
    }
    const char *key;
    json_t *value;
    void *next;
    json_object_foreach_safe(place->json, next, key, value)
    {
        reader->work++;
        bool series = place == &reader->root && strcmp(key, "angle") == 0 && json_is_array(value);
        if (!series && is_unset(key, value)) {
            json_object_del(place->json, key);
        } else if (members && strcmp(key, "comment") == 0) {
            fano_place comment = fano_member(place, key);
            fano_read_text(reader, &comment);
        } else if (members && !is_listed(key, members) && reader->fault_count < FANO_MAX_FAULTS) {
            refuse_member(reader, place, key, members);
        }
    }
    return true;
}

size_t fano_read_list(fano_reader *reader, fano_place *place, size_t limit)
{
    if (!place->json)
        return 0;
    if (!json_is_array(place->json))
        fano_put(reader, place, json_pack("[O]", place->json));
    size_t count = json_array_size(place->json);
    if (count <= limit)
        return count;
    fano_refuse(reader, place, "has %zu entries; the limit is %zu", count, limit);
    return 0;
}

double fano_read_number(fano_reader *reader, const fano_place *place, fano_sign sign)
{
    reader->work++;
    if (!json_is_number(place->json)) {
        fano_refuse_type(reader, place,
                         json_is_string(place->json) ? "a number, with no quotes and no unit"
                                                     : "a number");
        return NAN;
    }
    double value = json_number_value(place->json);
    if ((sign == FANO_POSITIVE && value <= 0) || (sign == FANO_NOT_NEGATIVE && value < 0)) {
        fano_refuse(reader, place, "must be %s, not %g",
                    sign == FANO_POSITIVE ? "positive" : "zero or positive", value);
        return NAN;
    }
    return value;
}

double fano_read_optional(fano_reader *reader, fano_place *place, fano_sign sign, double fallback)
{
    if (place->json)
        return fano_read_number(reader, place, sign);
    fano_put(reader, place, json_real(fallback));
    return fallback;
}

double fano_read_integer(fano_reader *reader, fano_place *place, double low, double high)
{
    double value = fano_read_number(reader, place, FANO_ANY), whole = round(value);
    if (isnan(value))
        return NAN;
    if (fabs(value - whole) > FANO_WHOLE_NUMBER_SLACK || whole < low || whole > high) {
        fano_refuse(reader, place,
                    "must be a whole number from %.0f to the limit of %.0f, not %.10g", low, high,
                    value);
        return NAN;
    }
    if (!json_is_integer(place->json))
        fano_put(reader, place, json_integer((json_int_t)whole));
    return whole;
}

double complex fano_read_complex(fano_reader *reader, fano_place *place)
{
    static const char *const members[] = {"re", "im", NULL};
    if (json_is_number(place->json))
        return fano_read_number(reader, place, FANO_ANY);
    if (!json_is_object(place->json)) {
        fano_refuse_type(reader, place, "a number or {\"re\": ..., \"im\": ...}");
        return NAN;
    }
    fano_read_object(reader, place, members);
    fano_place re = fano_member(place, "re"), im = fano_member(place, "im");
    double real = im.json ? fano_read_optional(reader, &re, FANO_ANY, 0)
                          : fano_read_number(reader, &re, FANO_ANY);
    return real + I * fano_read_optional(reader, &im, FANO_ANY, 0);
}

bool fano_read_pair(fano_reader *reader, const fano_place *place, fano_sign sign, double pair[2])
{
    pair[0] = pair[1] = NAN;
    if (json_array_size(place->json) != 2) {
        fano_refuse_type(reader, place, "a list of two numbers");
        return false;
    }
    for (size_t i = 0; i < 2; i++) {
        fano_place item = fano_item(place, i);
        pair[i] = fano_read_number(reader, &item, sign);
    }
    return !isnan(pair[0]) && !isnan(pair[1]);
}

void fano_read_range(fano_reader *reader, const fano_place *object, const char *key, fano_sign sign,
                     double range[2])
{
    fano_place place = fano_member(object, key);
    if (!fano_read_pair(reader, &place, sign, range) || range[0] <= range[1])
        return;
    double low = range[1];
    range[1] = range[0];
    range[0] = low;
    /* A sweep may point at one end, which must stay where it is. */
    if (!fano_member(&reader->root, "sweep").json)
        fano_put(reader, &place, json_pack("[ff]", range[0], range[1]));
}

bool fano_read_flag(fano_reader *reader, const fano_place *place)
{
    if (place->json && !json_is_boolean(place->json))
        fano_refuse_type(reader, place, "true or false");
    return json_is_true(place->json);
}

const char *fano_read_text(fano_reader *reader, const fano_place *place)
{
    if (!json_is_string(place->json))
        fano_refuse_type(reader, place, "a string");
    return json_string_value(place->json);
}

const char *fano_word_spelling(const fano_word *words, int value)
{
    while (words->spelling && words->value != value)
        words++;
    return words->spelling;
}

static void refuse_word(fano_reader *reader, const fano_place *place, const fano_word *words)
{
    const char *typed = json_string_value(place->json);
    fano_guess guess = {.typed = typed ? typed : ""};
    char known[LIST_SIZE] = "", expected[LIST_SIZE + 16];
    for (const fano_word *word = words; word->spelling; word++) {
        const char *canonical = fano_word_spelling(words, word->value);
        fano_guess_offer(&guess, word->spelling, canonical);
        if (canonical == word->spelling)
            list_add(known, canonical);
    }
    snprintf(expected, sizeof expected, "one of %s", known);
    if (guess.best)
        fano_refuse(reader, place, "must be %s, not \"%.40s\"; did you mean `%s`?", expected, typed,
                    guess.best);
    else
        fano_refuse_type(reader, place, expected);
}

int fano_read_word(fano_reader *reader, fano_place *place, const fano_word *words, int fallback)
{
    const char *typed = json_string_value(place->json);
    int value = place->json ? -1 : fallback;
    for (const fano_word *word = words; typed && word->spelling && value < 0; word++)
        if (fano_text_same(typed, word->spelling))
            value = word->value;
    if (value < 0) {
        refuse_word(reader, place, words);
        return -1;
    }
    const char *canonical = fano_word_spelling(words, value);
    if (!typed || strcmp(typed, canonical) != 0)
        fano_put(reader, place, json_string(canonical));
    return value;
}

static fano_series read_listed(fano_reader *reader, fano_place *place, size_t limit)
{
    if (json_is_array(place->json) && json_array_size(place->json) == 0) {
        fano_refuse(reader, place, "is an empty list; it needs at least one value");
        return (fano_series){0};
    }
    size_t count = fano_read_list(reader, place, limit);
    double *values = fano_take(reader, count, sizeof *values);
    for (size_t i = 0; values && i < count; i++) {
        fano_place item = fano_item(place, i);
        values[i] = fano_read_number(reader, &item, FANO_ANY);
    }
    return (fano_series){values, count};
}

static fano_series read_spaced(fano_reader *reader, const fano_place *object, size_t limit)
{
    fano_place from = fano_member(object, "from"), to = fano_member(object, "to");
    fano_place points = fano_member(object, "points");
    double first = fano_read_number(reader, &from, FANO_ANY);
    double last = fano_read_number(reader, &to, FANO_ANY);
    double count = fano_read_integer(reader, &points, 1, (double)limit);
    if (isnan(first) || isnan(last) || isnan(count))
        return (fano_series){0};
    if (count == 1 && first != last)
        fano_refuse(reader, &points, "one point cannot be both %g and %g; ask for at least 2",
                    first, last);
    if (!isfinite((last - first) * count))
        fano_refuse(reader, object, "the range is too large");
    fano_series series = {fano_take(reader, (size_t)count, sizeof(double)), (size_t)count};
    for (size_t i = 0; series.values && i < series.count; i++)
        series.values[i] =
            i + 1 == series.count ? last : first + (last - first) * (double)i / (count - 1);
    reader->work += count / 10;
    return series;
}

static fano_series read_any_series(fano_reader *reader, fano_place *place,
                                   const char *const *members, size_t limit)
{
    if (json_is_array(place->json))
        return read_listed(reader, place, limit);
    if (json_is_number(place->json)) {
        fano_series one = {fano_take(reader, 1, sizeof(double)), 1};
        if (one.values)
            one.values[0] = json_number_value(place->json);
        return one;
    }
    if (!json_is_object(place->json)) {
        fano_refuse_type(reader, place,
                         "a number, a list, {\"values\"} or {\"from\", \"to\", \"points\"}");
        return (fano_series){0};
    }
    fano_read_object(reader, place, members);
    fano_place values = fano_member(place, "values");
    bool spaced = fano_member(place, "from").json || fano_member(place, "to").json ||
                  fano_member(place, "points").json;
    if (spaced == (values.json != NULL)) {
        fano_refuse(reader, place, "needs either `values`, or `from`, `to` and `points`%s",
                    spaced ? ", but not both" : "");
        return (fano_series){0};
    }
    return spaced ? read_spaced(reader, place, limit) : read_listed(reader, &values, limit);
}

fano_series fano_read_series(fano_reader *reader, fano_place *place, const char *const *members,
                             size_t limit)
{
    size_t before = reader->fault_count;
    fano_series series = read_any_series(reader, place, members, limit);
    if (reader->fault_count == before && series.values)
        return series;
    fano_mute(reader, place);
    return (fano_series){0};
}
