/* Units of length and frequency. */
#ifndef FANO_SPEC_UNITS_H
#define FANO_SPEC_UNITS_H

#include "common/si.h"
#include "spec/values.h"

extern const fano_word fano_length_units[];

/* The value is the multiple of pi / d, if any. Those of a rectangle of waves have one unit more,
 * and the others are the rest of that list. */
enum { FANO_EFFECTIVE_INDEX = 3 };
extern const fano_word fano_wave_kappa_units[];
#define FANO_KAPPA_UNITS (fano_wave_kappa_units + 1)

/* 0 for FANO_NONE. */
double fano_unit_metres(fano_length_unit unit);

/* The k of a 1 eV photon, in the inverse of a unit that is `metres` long. */
double fano_electronvolt(double metres);

/* Read the root's `length_unit` into the reader, and return its canonical spelling or "". */
const char *fano_read_length_unit(fano_reader *reader);

/* Read an object's `unit`, and return one such unit as a k. NaN, with the object muted, when this
 * or anything it depends on is at fault. */
double fano_read_frequency_unit(fano_reader *reader, const fano_place *object);

#endif
