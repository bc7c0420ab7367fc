/* The built-in materials: published formulas, and pole fits of published tables. */
#ifndef FANO_MODEL_PRESETS_H
#define FANO_MODEL_PRESETS_H

#include "fano/model.h"

enum { FANO_PRESET_COUNT = 28, FANO_PRESET_MODELS = 9, FANO_PRESET_TERMS = 10 };

/* Wavelengths at which a fit misses its data, and its error there as a fraction of |eps|. */
typedef struct fano_preset_miss {
    double first, last, error;
} fano_preset_miss;

typedef struct fano_preset_misses {
    size_t count;
    const fano_preset_miss *items;
} fano_preset_misses;

/* eps over one range of wavelengths. Frequencies are in eV. */
typedef struct fano_preset_model {
    double range[2]; /* of the data behind it, in micrometres */
    const char *source;
    double eps_inf;
    fano_oscillator terms[FANO_PRESET_TERMS]; /* up to the first of no strength or skew */
    fano_preset_misses weak;                  /* of Im eps, where the loss is weak */
    fano_preset_misses rough;                 /* of eps, where that error is above 1 % */
} fano_preset_model;

/* No one sum of poles is both lossless where a material is clear and right where it absorbs. So a
 * material may have several models, the most exact first. The last covers all the others' ranges.
 */
typedef struct fano_preset {
    const char *name;
    const char *description;
    const fano_preset_model *models[FANO_PRESET_MODELS]; /* up to the first NULL */
} fano_preset;

extern const fano_preset fano_presets[FANO_PRESET_COUNT];

size_t fano_preset_model_count(const fano_preset *preset);
const fano_preset_model *fano_preset_widest(const fano_preset *preset);

/* The first model that covers as much of the wavelengths, in micrometres, as any does, give or take
 * the fraction `slack`. */
const fano_preset_model *fano_preset_choose(const fano_preset *preset, const double range[2],
                                            double slack);

bool fano_preset_is_lossless(const fano_preset_model *model);

/* The model as a material whose oscillators are stored in `terms`. `ev` is 1 eV as a k. */
fano_material fano_preset_material(const fano_preset_model *model, double ev,
                                   fano_oscillator terms[FANO_PRESET_TERMS]);

#endif
