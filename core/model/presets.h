/* The built-in metals: Lorentz-Drude fits, with frequencies in eV. */
#ifndef FANO_MODEL_PRESETS_H
#define FANO_MODEL_PRESETS_H

#include "fano/model.h"

enum { FANO_PRESET_COUNT = 4, FANO_PRESET_TERMS = 6 };

/* eps = 1 + plasma^2 sum of weight / (frequency^2 - w^2 - i damping w); term 0 is Drude's. */
typedef struct fano_preset {
    const char *name;
    const char *element;
    double range[2]; /* of the data behind the fit, in micrometres */
    double plasma;
    size_t term_count;
    struct {
        double weight, damping, frequency;
    } terms[FANO_PRESET_TERMS];
} fano_preset;

extern const fano_preset fano_presets[FANO_PRESET_COUNT];
extern const char fano_preset_source[];

/* The preset as a material whose oscillators are stored in `terms`. `ev` is 1 eV as a k. */
fano_material fano_preset_material(const fano_preset *preset, double ev,
                                   fano_oscillator terms[FANO_PRESET_TERMS]);

#endif
