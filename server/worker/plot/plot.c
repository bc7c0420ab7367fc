/* Collecting a job's points, and choosing which kind of plot shows them. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "worker/job/entry.h"
#include "worker/plot/diagram.h"
#include "worker/plot/draw_bands.h"
#include "worker/plot/draw_plane.h"
#include "worker/plot/draw_spectrum.h"
#include "worker/plot/draw_waves.h"

static bool sweeps(const fano_spec_info *info, const char *start)
{
    return info->sweep_pointer && strncmp(info->sweep_pointer, start, strlen(start)) == 0;
}

static void list_dimensions(fano_plot *plot)
{
    const fano_work *work = plot->work;
    fano_dimension *d = plot->dimensions;
    const fano_spec_info *info = work->info;
    const fano_variant *first = work->first;
    const char *unit = info->metres > 0 ? info->length_unit : "";
    size_t across = info->conical_count + !info->conical_count;
    if (info->task == FANO_TASK_SPECTRUM) {
        d[0] = (fano_dimension){first->wavelengths,
                                info->wavelength_count,
                                1,
                                "wavelength",
                                unit,
                                .moves = sweeps(info, "/spectrum/wavelength")};
        d[1] = (fano_dimension){first->angles, info->angle_count / across,
                                d[0].count,    "angle",
                                "deg",         .moves = sweeps(info, "/spectrum/angle")};
        if (info->scans) {
            d[0].stride = 0;
            d[1].stride = 1;
        }
    } else if (info->task == FANO_TASK_PROPAGATION) {
        d[0] = (fano_dimension){first->wavelengths,
                                info->wavelength_count,
                                1,
                                "wavelength",
                                unit,
                                .moves = sweeps(info, "/propagation/wavelength")};
        d[1] = (fano_dimension){.count = 1};
    } else {
        d[0] = (fano_dimension){first->problem.kappas,
                                info->kappa_count / across,
                                1,
                                "\u03ba",
                                "",
                                .moves = sweeps(info, "/kappa") && !sweeps(info, "/kappa_z")};
        if (first->angles)
            d[0] = (fano_dimension){first->angles, info->angle_count / across,     1, "angle",
                                    "deg",         .moves = sweeps(info, "/angle")};
        d[1] = (fano_dimension){.count = 1};
    }
    d[2] = (fano_dimension){.count = info->variant_count, .stride = fano_work_row_length(work)};
    d[3] = (fano_dimension){first->conical,
                            across,
                            fano_work_linked_length(work),
                            "azimuth",
                            "deg",
                            .moves = sweeps(info, "/azimuth") ||
                                     sweeps(info, "/spectrum/azimuth") || sweeps(info, "/kappa_z")};
    if (!first->angles) {
        d[3].name = "\u03ba_z";
        d[3].unit = "";
    }
    if (info->sweep_pointer) {
        d[2].values = info->sweep_values;
        d[2].name = plot->swept;
        d[2].unit = fano_pointer_words(plot->swept, info->sweep_pointer, info->length_unit);
    }
    for (size_t i = 1; i < FANO_DIMENSIONS; i++) {
        for (size_t j = i; j > info->scans && d[j].count > d[j - 1].count; j--) {
            fano_dimension longer = d[j];
            d[j] = d[j - 1];
            d[j - 1] = longer;
        }
    }
}

fano_plot *fano_plot_new(const fano_work *work)
{
    fano_plot *plot = NULL;
    if (!FANO_NEW(plot, 1))
        return NULL;
    *plot = (fano_plot){.work = work, .log_q = {NAN, NAN}};
    memcpy(plot->jones, work->first->problem.jones, sizeof plot->jones);
    list_dimensions(plot);
    bool ok = FANO_NEW(plot->samples, work->info->point_count + 1) != NULL;
    for (fano_dimension *d = plot->dimensions; ok && d < plot->dimensions + FANO_DIMENSIONS; d++) {
        d->order = fano_ascending_order(d->values, d->count);
        ok = d->order != NULL;
    }
    if (!ok)
        fano_plot_free(plot);
    return ok ? plot : NULL;
}

void fano_plot_free(fano_plot *plot)
{
    if (!plot)
        return;
    for (size_t i = 0; i < FANO_DIMENSIONS; i++)
        free(plot->dimensions[i].order);
    json_decref(plot->only);
    free(plot->samples);
    free(plot->entries);
    free(plot->marks);
    free(plot);
}

static bool add_marks(fano_plot *plot, const json_t *list, fano_mark_type type)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        fano_mark *mark = FANO_APPEND(plot->marks, plot->mark_count);
        if (!mark)
            return false;
        double q = fano_number_at(item, "q");
        json_int_t line = json_integer_value(json_object_get(item, "band")) +
                          4 * json_integer_value(json_object_get(item, "order")) +
                          (fano_number_at(item, "direction") < 0 ? 2 : 0) +
                          (strcmp(fano_text_at(item, "side"), "below") == 0);
        double k = type == FANO_MARK_LIGHT_LINE ? fano_number_at(item, "k")
                                                : creal(fano_complex_at(item, "k"));
        *mark = (fano_mark){k, q > 0 ? (float)q : NAN, (int)line, type,
                            .bic = strcmp(fano_text_at(item, "kind"), "bic") == 0};
        if (q > 0) {
            plot->log_q[0] = fmin(plot->log_q[0], log10(q / 1.5));
            plot->log_q[1] = fmax(plot->log_q[1], log10(q * 1.5));
        }
    }
    return true;
}

/* Of order 0: that of u, or the part in the incident polarisation. */
static double complex zeroth_amplitude(const fano_plot *plot, const json_t *orders)
{
    if (!plot->work->info->jones_amplitudes)
        return fano_complex_at(orders, "0");
    const double complex *jones = plot->jones;
    const json_t *zeroth = json_object_get(orders, "0");
    return (conj(jones[0]) * fano_complex_at(zeroth, "s") +
            conj(jones[1]) * fano_complex_at(zeroth, "p")) /
           hypot(cabs(jones[0]), cabs(jones[1]));
}

static void read_response(fano_plot *plot, fano_sample *sample, const json_t *entry)
{
    static const char *const powers[] = {"reflectance", "transmittance", "absorptance"};
    static const double VISIBLE = 1e-3;
    const char *along = plot->dimensions[0].name;
    sample->along = fano_number_at(entry, along == plot->swept ? "parameter" : along);
    for (size_t i = 0; i < 3; i++)
        sample->power[i] = (float)fano_number_at(entry, powers[i]);
    sample->far_side_power = (float)fano_number_at(entry, "far_side_power");
    plot->transmits |= sample->power[1] > 0;
    plot->far_side_absorbs |= sample->far_side_power - sample->power[1] > VISIBLE;
    for (size_t i = 0; i < 2; i++) { /* an amplitude within its error of 0 has no phase */
        double complex amplitude = zeroth_amplitude(plot, json_object_get(entry, i ? "t" : "r"));
        bool lost = cabs(amplitude) <= fano_number_at(entry, "error");
        sample->phases[i] = lost ? NAN : (float)(carg(amplitude) * 180 / M_PI);
    }
}

static bool follow_jones(fano_plot *plot, size_t point)
{
    const fano_work *work = plot->work;
    size_t length = fano_work_row_length(work);
    if (point % length != 0 || !sweeps(work->info, "/spectrum/polarization/"))
        return true;
    fano_variant *variant = fano_spec_variant(work->spec, point / length);
    if (!variant)
        return false;
    memcpy(plot->jones, variant->problem.jones, sizeof plot->jones);
    fano_variant_free(variant);
    return true;
}

bool fano_plot_add(fano_plot *plot, size_t point, json_t *entry)
{
    fano_sample *sample = &plot->samples[point];
    if (!follow_jones(plot, point))
        return false;
    if (plot->work->info->point_count == 1)
        plot->only = json_incref(entry);
    plot->unconverged |= fano_entry_unconverged(entry);
    sample->complete = json_is_true(json_object_get(entry, "complete"));
    plot->incomplete += json_is_false(json_object_get(entry, "complete"));
    read_response(plot, sample, entry);
    const json_t *scan = json_object_get(entry, "spectrum");
    for (size_t i = 0; i < json_array_size(scan); i++) {
        fano_sample *wave = FANO_APPEND(plot->entries, plot->entry_count);
        if (!wave)
            return false;
        read_response(plot, wave, json_array_get(scan, i));
    }
    sample[1].first_entry = plot->entry_count;
    bool ok =
        plot->work->info->task == FANO_TASK_PROPAGATION
            ? fano_mark_waves(plot, entry)
            : add_marks(plot, json_object_get(entry, "resonances"), FANO_MARK_MODE) &&
                  add_marks(plot, json_object_get(entry, "suspects"), FANO_MARK_SUSPECT) &&
                  add_marks(plot, json_object_get(entry, "thresholds"), FANO_MARK_THRESHOLD) &&
                  add_marks(plot, json_object_get(entry, "light_lines"), FANO_MARK_LIGHT_LINE);
    sample[1].first_mark = plot->mark_count;
    return ok;
}

bool fano_plot_write(const fano_plot *plot, FILE *stream)
{
    bool ok = true;
    if (plot->work->info->task == FANO_TASK_SPECTRUM)
        ok = fano_draw_spectrum(plot, stream);
    else if (plot->work->info->task == FANO_TASK_PROPAGATION)
        fano_draw_waves(plot, stream);
    else if (plot->only)
        fano_draw_plane(plot, stream);
    else
        ok = fano_draw_bands(plot, stream);
    fano_svg_end(stream);
    return ok;
}
