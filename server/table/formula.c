/* The dispersion formulas of refractiveindex.info, with the wavelength w in micrometres. c[0] is
 * its C1. Formulas 1 and 2 are Sellmeier's, which are pole models already. */
#include "table/formula.h"

#include <math.h>

#include "base/error.h"
#include "table/bounds.h"

enum { SAMPLES = 2000 };

/* c[from] w^c[from + 1] + c[from + 2] w^c[from + 3] + ... */
static double powers(const double *c, int from, double w)
{
    double sum = 0;
    for (int i = from; i + 1 < FANO_FORMULA_COEFFICIENTS; i += 2)
        sum += c[i] == 0 ? 0 : c[i] * pow(w, c[i + 1]);
    return sum;
}

/* An absent term is zero, wherever its pole is. */
static double ratio(double numerator, double denominator)
{
    return numerator == 0 ? 0 : numerator / denominator;
}

static double index_at(int formula, const double *c, double w)
{
    double w2 = w * w, sum = c[0];
    switch (formula) {
    case 1:
    case 2:
        for (int i = 1; i < FANO_FORMULA_COEFFICIENTS; i += 2)
            sum += ratio(c[i] * w2, w2 - (formula == 1 ? c[i + 1] * c[i + 1] : c[i + 1]));
        return sqrt(1 + sum);
    case 3:
        return sqrt(sum + powers(c, 1, w));
    case 4:
        for (int i = 1; i <= 5; i += 4)
            sum += ratio(c[i] * pow(w, c[i + 1]), w2 - pow(c[i + 2], c[i + 3]));
        return sqrt(sum + powers(c, 9, w));
    case 5:
        return sum + powers(c, 1, w);
    case 6:
        for (int i = 1; i < FANO_FORMULA_COEFFICIENTS; i += 2)
            sum += ratio(c[i], c[i + 1] - 1 / w2);
        return 1 + sum;
    case 7:
        return sum + (c[1] + c[2] / (w2 - 0.028)) / (w2 - 0.028) +
               w2 * (c[3] + w2 * (c[4] + w2 * c[5]));
    case 8:
        sum += ratio(c[1] * w2, w2 - c[2]) + c[3] * w2;
        return sqrt((1 + 2 * sum) / (1 - sum));
    default:
        return sqrt(sum + ratio(c[1], w2 - c[2]) +
                    ratio(c[3] * (w - c[4]), (w - c[4]) * (w - c[4]) + c[5]));
    }
}

/* Keep Sellmeier's terms, if each is a passive oscillator. */
static bool keep_terms(int formula, const double *c, fano_sellmeier *terms)
{
    *terms = (fano_sellmeier){.constant = 1 + c[0]};
    for (int i = 1; i < FANO_FORMULA_COEFFICIENTS; i += 2) {
        double wavelength = formula == 1 ? fabs(c[i + 1]) : sqrt(c[i + 1]);
        if (c[i] == 0 || wavelength == 0) {
            terms->constant += c[i];
            continue;
        }
        if (c[i] < 0 || !(wavelength >= FANO_MIN_SELLMEIER_WAVELENGTH))
            return false;
        terms->strength[terms->count] = c[i];
        terms->wavelength[terms->count++] = wavelength;
    }
    return true;
}

fano_status fano_table_sample_formula(int formula, const double c[FANO_FORMULA_COEFFICIENTS],
                                      const double range[2], fano_table *table, fano_error *error)
{
    fano_status status = FANO_OK;
    bool flawed = false;
    for (int i = 0; i <= SAMPLES && status == FANO_OK; i++) {
        double w =
            i == SAMPLES ? range[1] : range[0] * pow(range[1] / range[0], (double)i / SAMPLES);
        double n = index_at(formula, c, w);
        bool real = n > 0 && n <= FANO_MAX_TABLE_INDEX;
        if (real)
            status = fano_column_add(&table->n, w, n, error);
        else if (flawed)
            table->flaws[table->flaw_count - 1].high = w;
        else
            status = fano_table_flaw(table, w, w, error,
                                     "formula %d gives no real index, as beside a pole; keep away "
                                     "from there, or check its `coefficients`",
                                     formula);
        flawed = !real;
    }
    table->exact = formula <= 2 && keep_terms(formula, c, &table->sellmeier);
    return status;
}
