/* Warnings about a valid spec that probably does not say, or cost, what its author meant. */
#include "spec/advice.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "spec/quota.h"
#include "spec/thresholds.h"
#include "spec/units.h"

static bool has_warning(const fano_reader *reader, const char *code)
{
    for (size_t i = 0; i < json_array_size(reader->warnings); i++) {
        const json_t *warning = json_array_get(reader->warnings, i);
        if (strcmp(json_string_value(json_object_get(warning, "code")), code) == 0)
            return true;
    }
    return false;
}

static void advise_on_search(fano_reader *reader, const fano_problem *problem, fano_span span)
{
    const fano_region *region = &problem->region;
    if (span.depth == 0 && (region->type == FANO_DISK || region->im[1] > 0) &&
        !has_warning(reader, "gain_allowed"))
        fano_warn(reader, "region_above_axis", "/region",
                  "the region has nothing below the real axis, where decaying modes lie: with the "
                  "time factor exp(-i omega t) they have Im k < 0");
    double farthest = 0, period = problem->structure.period;
    for (size_t i = 0; problem->kappas && i < problem->kappa_count; i++)
        farthest = fmax(farthest, fabs(problem->kappas[i]));
    if (farthest * period / (2 * M_PI) > FANO_MAX_KAPPA_ZONES &&
        farthest > FANO_MAX_KAPPA_OVER_K * span.reach)
        fano_warn(reader, "suspicious_unit", "/kappa",
                  "kappa reaches %.4g times pi/d, the edge of the Brillouin zone; it is in "
                  "1/length unless `unit` is `pi/d` or `2pi/d`",
                  farthest * period / M_PI);
}

/* Effective indices in a rectangle with no `unit` are a likely slip. */
static void advise_on_rectangle(fano_reader *reader, const fano_job *job, fano_span span)
{
    const fano_propagation_request *request = &job->propagation;
    double farthest = fmax(-request->re[0], request->re[1]), period = job->problem.structure.period;
    if (!request->relative && farthest * period / (2 * M_PI) > FANO_MAX_KAPPA_ZONES &&
        farthest > FANO_MAX_EFFECTIVE_INDEX * span.reach)
        fano_warn(reader, "suspicious_unit", "/propagation/kappa",
                  "kappa reaches an effective index of %.4g; it is in 1/length unless `unit` is "
                  "`pi/d`, `2pi/d` or `k`",
                  farthest / span.reach);
}

static void advise_on_dispersion(fano_reader *reader, const fano_catalog_entry *entry,
                                 fano_span span)
{
    const fano_material *material = &entry->material;
    double most = FANO_MAX_PLASMA_EV * fano_electronvolt(reader->metres);
    for (size_t j = 0; j < material->oscillator_count && most > 0; j++) {
        const fano_oscillator *o = &material->oscillators[j];
        if (o->frequency2 == 0 && o->strength > most * most)
            fano_warn(reader, "suspicious_unit", entry->pointer,
                      "the plasma frequency comes to %.3g eV, far above any metal's; check `unit`, "
                      "which is k = omega / c unless given",
                      sqrt(o->strength) / fano_electronvolt(reader->metres));
    }
    if (material->oscillator_count > 0 &&
        cabs(fano_typical_eps(material, span) - material->eps_inf) < FANO_MIN_DISPERSION)
        fano_warn(reader, "suspicious_unit", entry->pointer,
                  "the material's frequencies are so far below the job's that its permittivity is "
                  "just `eps_inf`; check `unit`");
}

static void advise_on_lengths(fano_reader *reader, const fano_structure *structure)
{
    double period = structure->period * reader->metres;
    if (period < FANO_ATOMIC_PERIOD) {
        fano_warn(reader, "suspicious_unit", "/geometry/period",
                  "the period is %.3g nm, a few atoms at most; check that it is in `length_unit`",
                  period * 1e9);
        return;
    }
    for (size_t i = 0; i < structure->layer_count; i++) {
        double thickness = structure->layers[i].thickness * reader->metres;
        if (thickness >= FANO_ATOMIC_LAYER)
            continue;
        char pointer[FANO_POINTER_SIZE];
        snprintf(pointer, sizeof pointer, "%s/thickness", reader->layer_pointers[i]);
        fano_warn(
            reader, "suspicious_unit", pointer,
            "the layer is %.3g nm thick, less than an atom; check that it is in `length_unit`",
            thickness * 1e9);
        return;
    }
}

void fano_advise_on_hardness(fano_reader *reader, const fano_job *job, const fano_hard_point *hard)
{
    if (hard->cause == FANO_NOT_HARD)
        return;
    const fano_material *materials = job->problem.structure.materials;
    const char *first = materials[hard->materials[0]].name;
    char cause[2 * FANO_MAX_MATERIAL_NAME_BYTES + 100];
    if (hard->cause == FANO_HARD_POLE)
        snprintf(cause, sizeof cause, "the permittivity of `%s` has a pole", first);
    else
        snprintf(cause, sizeof cause, "the permittivities of `%s` and `%s`, which touch, sum to 0",
                 first, materials[hard->materials[1]].name);

    char shallower[64] = "";
    double q = creal(hard->k) / (-2 * cimag(hard->k));
    if (q > 0 && q < FANO_AVOIDABLE_Q)
        snprintf(shallower, sizeof shallower, " or above its Q of %.3g", q);
    fano_warn(reader, "hard_region", "/region",
              "%s at a wavelength of %.4g%s%s, in or beside the region; modes pile up there, so "
              "the job may take several times its estimate and leave a gap. Keep the region to one "
              "side of that wavelength%s, or bound the time with `solver.max_seconds`",
              cause, 2 * M_PI / creal(hard->k), reader->metres > 0 ? " " : "",
              reader->metres > 0 ? job->length_unit : "", shallower);
}

void fano_advise(fano_reader *reader, const fano_job *job, fano_span span)
{
    if (job->task == FANO_TASK_RESONANCES)
        advise_on_search(reader, &job->problem, span);
    if (job->task == FANO_TASK_PROPAGATION)
        advise_on_rectangle(reader, job, span);
    if (reader->metres > 0)
        advise_on_lengths(reader, &job->problem.structure);
    for (size_t i = 0; i < job->catalog.own_count; i++) {
        const fano_catalog_entry *entry = &job->catalog.entries[i];
        if (entry->used && !entry->material.sheet)
            advise_on_dispersion(reader, entry, span);
        else if (!entry->used)
            fano_warn(reader, "unused_material", entry->pointer,
                      "the geometry does not use this material");
    }
}
