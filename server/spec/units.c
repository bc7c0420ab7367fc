/* The spellings of units, and their conversion to the wavenumber k. */
#include "spec/units.h"

#include "spec/values.h"
#include <math.h>

const fano_word fano_wave_kappa_units[] = {{"k", FANO_EFFECTIVE_INDEX},
                                           {"1/length", 0},
                                           {"pi/d", 1},
                                           {"2pi/d", 2},
                                           {"\u03C0/d", 1},
                                           {"2\u03C0/d", 2},
                                           {"2*pi/d", 2},
                                           {NULL, 0}};

const fano_word fano_length_units[] = {{"nm", FANO_NM},
                                       {"um", FANO_UM},
                                       {"mm", FANO_MM},
                                       {"m", FANO_M},
                                       {"none", FANO_NONE},
                                       {"\u00B5m", FANO_UM},
                                       {"\u03BCm", FANO_UM},
                                       {"\u039CM", FANO_UM},
                                       {"micron", FANO_UM},
                                       {"microns", FANO_UM},
                                       {NULL, 0}};

enum { WAVENUMBER, PER_PERIOD, ANGULAR, TERAHERTZ, ELECTRONVOLT, PER_CENTIMETRE };

static const fano_word frequency_units[] = {{"k", WAVENUMBER},        {"d/lambda", PER_PERIOD},
                                            {"rad/s", ANGULAR},       {"THz", TERAHERTZ},
                                            {"eV", ELECTRONVOLT},     {"1/cm", PER_CENTIMETRE},
                                            {"d/\u03BB", PER_PERIOD}, {"cm^-1", PER_CENTIMETRE},
                                            {"cm-1", PER_CENTIMETRE}, {NULL, 0}};

double fano_unit_metres(fano_length_unit unit)
{
    static const double metres[] = {1e-9, 1e-6, 1e-3, 1, 0};
    return metres[unit];
}

double fano_electronvolt(double metres)
{
    return 2 * M_PI * FANO_CHARGE / (FANO_PLANCK * FANO_LIGHT_SPEED) * metres;
}

const char *fano_read_length_unit(fano_reader *reader)
{
    fano_place place = fano_member(&reader->root, "length_unit");
    int unit = fano_read_word(reader, &place, fano_length_units, -1);
    reader->metres = unit < 0 ? NAN : fano_unit_metres((fano_length_unit)unit);
    return unit < 0 ? "" : fano_word_spelling(fano_length_units, unit);
}

static double as_wavenumber(int unit, double metres, double period)
{
    switch (unit) {
    case WAVENUMBER:
        return 1;
    case PER_PERIOD:
        return period == 0 ? 0 : 2 * M_PI / period;
    case ANGULAR:
        return metres / FANO_LIGHT_SPEED;
    case TERAHERTZ:
        return 2 * M_PI * 1e12 * metres / FANO_LIGHT_SPEED;
    case ELECTRONVOLT:
        return fano_electronvolt(metres);
    case PER_CENTIMETRE:
        return 2 * M_PI * 100 * metres;
    default:
        return NAN;
    }
}

double fano_read_frequency_unit(fano_reader *reader, const fano_place *object)
{
    fano_place place = fano_member(object, "unit");
    int unit = fano_read_word(reader, &place, frequency_units, WAVENUMBER);
    double scale = as_wavenumber(unit, reader->metres, reader->period);
    if (scale == 0 && unit == PER_PERIOD)
        fano_refuse(reader, &place, "`d/lambda` needs a period, and there is no geometry here");
    else if (scale == 0)
        fano_refuse(reader, &place,
                    "`%s` needs a physical `length_unit`; with `none`, use `k` or `d/lambda`",
                    fano_word_spelling(frequency_units, unit));
    if (scale > 0)
        return scale;
    fano_mute(reader, object);
    return NAN;
}
