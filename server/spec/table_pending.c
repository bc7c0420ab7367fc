/* Tables are refused until their readers and the fit exist. */
#include "base/error.h"
#include "model/fit.h"
#include "spec/table.h"

fano_status fano_table_read_yaml(const char *text, fano_table *table, fano_error *error)
{
    (void)text, (void)table;
    return FANO_FAIL(error, FANO_INVALID, "", "tables are not supported yet");
}

fano_status fano_table_read_delimited(char *text, fano_table *table, fano_error *error)
{
    return fano_table_read_yaml(text, table, error);
}

void fano_samples_bracket(const fano_samples *samples, fano_span span, size_t rows[2])
{
    (void)span;
    rows[0] = 0;
    rows[1] = samples->count - 1;
}

fano_status fano_fit_table(const fano_samples *samples, fano_span span, bool passive, fano_fit *fit,
                           fano_error *error)
{
    (void)samples, (void)span, (void)passive, (void)fit;
    return FANO_FAIL(error, FANO_INVALID, "", "tables are not supported yet");
}

void fano_fit_measure(const fano_samples *samples, fano_span span, fano_fit *fit)
{
    (void)samples, (void)span, (void)fit;
}

bool fano_fit_pole_in_span(const fano_fit *fit, fano_span span, double complex *pole)
{
    (void)fit, (void)span, (void)pole;
    return false;
}
