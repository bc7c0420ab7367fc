#include "spec/built_in.h"

#include <math.h>

#include "spec/tabulated.h"
#include "spec/thresholds.h"
#include "spec/units.h"

const fano_preset_model *fano_built_in_model(const fano_reader *reader, const fano_preset *preset,
                                             fano_span span)
{
    double turn = 2 * M_PI * reader->metres * 1e6;
    const double range[2] = {turn / span.high, span.low > 0 ? turn / span.low : INFINITY};
    return fano_preset_choose(preset, range, FANO_RANGE_SLACK);
}

void fano_built_in_material(fano_reader *reader, const fano_preset *preset, const fano_span *span,
                            fano_material *material)
{
    fano_oscillator *terms = fano_take(reader, FANO_PRESET_TERMS, sizeof *terms);
    if (!terms)
        return;
    *material =
        fano_preset_material(span ? fano_built_in_model(reader, preset, *span) : preset->models[0],
                             fano_electronvolt(reader->metres), terms);
    material->name = preset->name;
}

/* The wavelengths to which the model may be extrapolated from `range`. Free electrons carry a metal
 * far. Any other material soon meets an absorption band, at the latest at a pole of its own. */
static void find_reach(const fano_material *material, const double range[2], double reach[2])
{
    reach[0] = range[0] / FANO_PRESET_REACH;
    reach[1] = range[1] * FANO_PRESET_REACH;
    for (size_t j = 0; j < material->oscillator_count; j++) {
        const fano_oscillator *o = &material->oscillators[j];
        if (o->frequency2 == 0) {
            reach[0] = 0;
            reach[1] = INFINITY;
            return;
        }
        double pole = 2 * M_PI / sqrt(o->frequency2);
        if (o->damping == 0 && pole < range[0])
            reach[0] = fmax(reach[0], sqrt(pole * range[0]));
        if (o->damping == 0 && pole > range[1])
            reach[1] = fmin(reach[1], sqrt(pole * range[1]));
    }
}

/* Of those that the job's wavelengths meet; NULL if it meets none. */
static const fano_preset_miss *worst_miss(fano_preset_misses misses, const double job[2], double um)
{
    const fano_preset_miss *worst = NULL;
    for (const fano_preset_miss *miss = misses.items; misses.count-- > 0; miss++)
        if (miss->first * um <= job[1] && miss->last * um >= job[0] &&
            (!worst || miss->error > worst->error))
            worst = miss;
    return worst;
}

static void check_weak_loss(fano_reader *reader, const fano_preset *preset,
                            const fano_preset_model *model, const char *pointer,
                            const double job[2], const char *unit)
{
    double um = 1e-6 / reader->metres;
    const fano_preset_miss *worst = worst_miss(model->weak, job, um);
    if (!worst)
        return;
    const fano_preset_model *first = preset->models[0];
    char remedy[128] = "";
    if (fano_preset_is_lossless(first))
        snprintf(remedy, sizeof remedy, ". A job that stays within %g to %g %s has no loss",
                 first->range[0] * um, first->range[1] * um, unit);
    fano_warn(
        reader, "weak_loss", pointer,
        "the preset `%s` follows the weak loss of its data only roughly from %.4g to %.4g %s. "
        "That matters for a Q above about %.1g, if the mode lies in this material%s",
        preset->name, fmax(worst->first * um, job[0]), fmin(worst->last * um, job[1]), unit,
        FANO_MATTERING_SHARE / worst->error, remedy);
}

void fano_built_in_check(fano_reader *reader, const fano_preset *preset, const char *pointer,
                         fano_span span, const char *unit)
{
    const double job[2] = {2 * M_PI / span.high, span.low > 0 ? 2 * M_PI / span.low : INFINITY};
    const fano_preset_model *model = fano_built_in_model(reader, preset, span);
    const double *widest = fano_preset_widest(preset)->range;
    double um = 1e-6 / reader->metres, range[2] = {widest[0] * um, widest[1] * um}, reach[2];
    fano_oscillator terms[FANO_PRESET_TERMS];
    fano_material material = fano_preset_material(model, fano_electronvolt(reader->metres), terms);
    find_reach(&material, range, reach);
    if (job[1] < range[0] * FANO_PRESET_FAR_SHORTER || job[0] > range[1] * FANO_PRESET_FAR_LONGER)
        fano_refuse_pointer(reader, pointer,
                            "the preset `%s` describes %g to %g %s, nowhere near the job's %g to "
                            "%g %s; check that the lengths are in `length_unit`",
                            preset->name, range[0], range[1], unit, job[0], job[1], unit);
    else if (job[0] < reach[0] || job[1] > reach[1])
        fano_refuse_pointer(reader, pointer,
                            "the preset `%s` describes %g to %g %s, and cannot be extrapolated to "
                            "the job's %g to %g %s; check `length_unit`, or define the material "
                            "under `materials` by a table that covers them",
                            preset->name, range[0], range[1], unit, job[0], job[1], unit);
    else if (job[0] < range[0] * (1 - FANO_RANGE_SLACK) ||
             job[1] > range[1] * (1 + FANO_RANGE_SLACK))
        fano_warn(reader, "outside_material_range", pointer,
                  "the preset `%s` was fitted from %g to %g %s, and is extrapolated to the "
                  "wavelengths from %g to %g %s%s",
                  preset->name, range[0], range[1], unit, job[0], job[1], unit,
                  fano_preset_is_lossless(model) ? ", with no loss, though it may absorb there"
                                                 : "");
    const fano_preset_miss *rough = worst_miss(model->rough, job, um);
    if (rough && rough->error > fano_poor_fit_level(&material, span))
        fano_warn(reader, "poor_fit", pointer,
                  "the preset `%s` misses its data by up to %.2g %% of |eps|, from %.4g to %.4g "
                  "%s; a narrower range may get a closer model",
                  preset->name, 100 * rough->error, rough->first * um, rough->last * um, unit);
    check_weak_loss(reader, preset, model, pointer, job, unit);
}
