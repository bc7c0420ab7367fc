#include "spec/coverage.h"

#include <math.h>

#include "spec/thresholds.h"

/* In the table's own unit. */
static double wavelength_at(const fano_tabulated *table, size_t row)
{
    return table->source.n.data[table->count - 1 - row].wavelength;
}

static double extinction_at(const fano_tabulated *table, size_t row)
{
    return table->source.k.data[table->count - 1 - row].value;
}

static bool is_known(const fano_tabulated *table, size_t row)
{
    double wavelength = wavelength_at(table, row);
    return wavelength >= table->source.k_range[0] && wavelength <= table->source.k_range[1];
}

static const fano_flaw *find_flaw(const fano_table *source, double low, double high)
{
    for (size_t i = 0; i < source->flaw_count; i++)
        if (source->flaws[i].high > low && source->flaws[i].low < high)
            return &source->flaws[i];
    return NULL;
}

static bool check_extent(fano_reader *reader, const fano_tabulated *table, fano_span span,
                         const size_t rows[2], const char *unit)
{
    const double job[2] = {2 * M_PI / span.high, span.low > 0 ? 2 * M_PI / span.low : INFINITY};
    double scale = table->scale;
    double low = wavelength_at(table, table->count - 1) * scale,
           high = wavelength_at(table, 0) * scale;
    const fano_flaw *flaw =
        find_flaw(&table->source, fmin(job[0] / scale, wavelength_at(table, rows[1])),
                  fmax(job[1] / scale, wavelength_at(table, rows[0])));
    bool covers = job[0] >= low * (1 - FANO_RANGE_SLACK) && job[1] <= high * (1 + FANO_RANGE_SLACK);
    if (flaw)
        fano_refuse_pointer(
            reader, table->pointer, "the job needs the table at %g %s, where it fails: %s",
            fmin(fmax(job[0], flaw->low * scale), flaw->high * scale), unit, flaw->cause);
    else if (!covers)
        fano_refuse_pointer(
            reader, table->pointer,
            "the table runs from %g to %g %s and does not cover the job's wavelengths, from %g "
            "to %g %s; narrow the range, or check the table's `wavelength_unit` (now %s)",
            low, high, unit, job[0], job[1], unit, table->unit);
    return covers && !flaw;
}

/* Scatter around k = 0 is no gain, unless no k is positive: then the sign is the other one. */
static bool check_gain(fano_reader *reader, fano_tabulated *table, const size_t rows[2])
{
    size_t least = rows[0];
    double greatest = 0;
    for (size_t i = 0; i < table->count; i++) {
        greatest = fmax(greatest, extinction_at(table, i));
        if (i >= rows[0] && i <= rows[1] && extinction_at(table, i) < extinction_at(table, least))
            least = i;
    }
    double k = extinction_at(table, least);
    if (k >= 0 || table->gain)
        return true;
    if (k >= -FANO_EXTINCTION_NOISE && greatest > 0) {
        table->scatter = -k;
        fano_table_note(&table->source,
                        "values of k just below zero were taken for scatter, and set to zero");
        return true;
    }
    fano_refuse_pointer(reader, table->pointer,
                        "has gain: k = %g at the wavelength %g. With the time factor exp(-i omega "
                        "t), loss is k > 0 in n + ik; change the sign, or set \"allow_gain\": true",
                        k, wavelength_at(table, least));
    return false;
}

/* Authors give k where a material absorbs, and stop where it is clear. */
static bool check_short_loss(fano_reader *reader, fano_tabulated *table, size_t row,
                             const char *unit)
{
    if (is_known(table, row))
        return true;
    const double *range = table->source.k_range;
    int end = wavelength_at(table, row) > range[1];
    double last = table->source.k_ends[end], scale = table->scale;
    if (last > FANO_OPAQUE_EXTINCTION) {
        fano_refuse_pointer(reader, table->pointer,
                            "the table gives k only from %g to %g %s and does not cover the job's "
                            "wavelengths; k is still %g where it ends, so it cannot be taken for 0",
                            range[0] * scale, range[1] * scale, unit, last);
        return false;
    }
    fano_table_note(&table->source,
                    "k is given only %s %g %s, where it is %.2g; at %s wavelengths the material "
                    "was taken to have no loss",
                    end ? "up to" : "down to", range[end] * scale, unit, last,
                    end ? "longer" : "shorter");
    return true;
}

/* Whether the fit may see a row, given its neighbour toward the job. */
static bool continues(const fano_tabulated *table, size_t row, size_t neighbour)
{
    double a = wavelength_at(table, row), b = wavelength_at(table, neighbour);
    return is_known(table, row) == is_known(table, neighbour) &&
           (table->gain || extinction_at(table, row) >= -FANO_EXTINCTION_NOISE) &&
           !find_flaw(&table->source, fmin(a, b), fmax(a, b));
}

void fano_check_coverage(fano_reader *reader, fano_tabulated *table, fano_span span,
                         const char *unit)
{
    size_t rows[2];
    fano_samples_bracket(&(fano_eps_samples){table->k, table->eps, table->count}, span, rows);
    if (!check_extent(reader, table, span, rows, unit) || !check_gain(reader, table, rows) ||
        !check_short_loss(reader, table, rows[0], unit) ||
        !check_short_loss(reader, table, rows[1], unit))
        return;
    if (table->source.notes[0])
        fano_warn(reader, "table_note", table->pointer, "%s", table->source.notes);
    while (rows[0] > 0 && continues(table, rows[0] - 1, rows[0]))
        rows[0]--;
    while (rows[1] + 1 < table->count && continues(table, rows[1] + 1, rows[1]))
        rows[1]++;
    table->usable =
        (fano_eps_samples){table->k + rows[0], table->eps + rows[0], rows[1] - rows[0] + 1};
}
