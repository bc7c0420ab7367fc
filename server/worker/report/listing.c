/* Printing the table of `fano solve`, with its remarks and warnings. */
#include "worker/report/listing.h"

#include <math.h>
#include <string.h>

#include "worker/job/entry.h"
#include "worker/job/process.h"

enum { TEXT = 512, MOST_REMARKS = 8 };

static void put_number(FILE *stream, int width, int digits, double value)
{
    if (isnan(value))
        fprintf(stream, " %*s", width, "-");
    else
        fprintf(stream, " %*.*g", width, digits, value);
}

static void put_error(FILE *stream, double error)
{
    if (isnan(error))
        fprintf(stream, " %7s", "-");
    else
        fprintf(stream, " %7.0e", error);
}

void fano_listing_begin(fano_listing *listing, FILE *stream, const fano_work *work)
{
    *listing = (fano_listing){.stream = stream, .work = work};
    const fano_spec_info *info = work->info;
    char plain[TEXT];
    if (*info->name)
        fprintf(stream, "%s: ", fano_plain_text(plain, sizeof plain, info->name));
    fputs(info->polarization->name, stream);
    if (info->polarization_alias)
        fprintf(stream, " (%s)", info->polarization_alias);
    fputs(" polarisation", stream);
    if (info->metres > 0)
        fprintf(stream, ", lengths in %s", info->length_unit);
    if (info->metres > 0 && info->task != FANO_TASK_SPECTRUM)
        fprintf(stream, ", k and kappa in 1/%s", info->length_unit);
    fputc('\n', stream);
}

static void put_parameter(FILE *stream, const fano_work *work, const json_t *entry)
{
    char plain[TEXT];
    if (json_object_get(entry, "kappa_z"))
        fprintf(stream, ", kappa_z = %.8g", fano_number_at(entry, "kappa_z"));
    if (json_object_get(entry, "azimuth"))
        fprintf(stream, ", azimuth = %.8g deg", fano_number_at(entry, "azimuth"));
    if (work->info->sweep_pointer)
        fprintf(stream, ", %s = %.10g",
                fano_plain_text(plain, sizeof plain, work->info->sweep_pointer),
                fano_number_at(entry, "parameter"));
}

static void put_sensitivities(FILE *stream, const json_t *mode)
{
    const char *reason = fano_text_at(mode, "no_sensitivities");
    double complex slope = fano_complex_at(mode, "dk_dkappa");
    double group_index = fano_number_at(mode, "group_index");
    if (*reason)
        fprintf(stream, "%11sno sensitivities: %s\n", "", reason);
    if (!isnan(creal(slope))) {
        fprintf(stream, "%11sdk/dkappa = %.6g%+.4gi", "", creal(slope), cimag(slope));
        if (!isnan(group_index))
            fprintf(stream, ", group index %.5g", group_index);
        fputc('\n', stream);
    }
    slope = fano_complex_at(mode, "dk_dangle");
    if (!isnan(creal(slope)))
        fprintf(stream, "%11sdk/dangle = %.6g%+.4gi per degree\n", "", creal(slope), cimag(slope));
    json_t *by_material = json_object_get(mode, "dk_dn");
    for (void *at = json_object_iter(by_material); at;
         at = json_object_iter_next(by_material, at)) {
        const char *name = json_object_iter_key(at);
        char plain[TEXT];
        double shift = fano_number_at(json_object_get(mode, "nm_per_riu"), name);
        slope = fano_complex_at(by_material, name);
        if (isnan(creal(slope)))
            continue;
        fprintf(stream, "%11sdk/dn of %s = %.6g%+.4gi", "",
                fano_plain_text(plain, sizeof plain, name), creal(slope), cimag(slope));
        if (!isnan(shift))
            fprintf(stream, ", %.5g nm/RIU", shift);
        fputc('\n', stream);
    }
}

/* The parities in a point's mirror lines, or with no mode the columns' heads. */
static void put_parities(FILE *stream, const json_t *entry, const json_t *mode)
{
    const char *character = mode ? fano_text_at(mode, "character") : "character";
    int pad = (int)(strlen("character") - strlen(character));
    for (const char *const *axis = (const char *const[]){"x", "y", NULL}; *axis; axis++) {
        double position = fano_number_at(json_object_get(entry, "mirrors"), *axis);
        const char *parity = fano_text_at(json_object_get(mode, "parity"), *axis);
        char head[32];
        if (isnan(position))
            continue;
        int width = snprintf(head, sizeof head, "%s=%.6g", *axis, position);
        const char *text = !mode ? head : *parity ? parity : "-";
        fprintf(stream, "%*s %s", pad + 1, "", text);
        pad = (width > 4 ? width : 4) - (int)strlen(text);
    }
}

static void put_mode(FILE *stream, const fano_work *work, const json_t *entry, size_t index,
                     const json_t *mode)
{
    double complex k = fano_complex_at(mode, "k");
    double complex error = fano_complex_at(mode, "error");
    double q = fano_number_at(mode, "q");
    double bound = fano_number_at(mode, "q_lower_bound");
    char quality[32] = "-";
    if (!isnan(q))
        snprintf(quality, sizeof quality, q >= 1000 && q < 1e6 ? "%.0f" : "%.4g", q);
    else if (!isnan(bound))
        snprintf(quality, sizeof quality, ">%.2g", bound);
    fprintf(stream, "%5zu %4.0f %#14.9g %12.6g", index, fano_number_at(mode, "band"), creal(k),
            cimag(k));
    put_error(stream, hypot(creal(error), cimag(error)));
    fprintf(stream, " %9s", quality);
    put_number(stream, 10, 7, fano_number_at(mode, "wavelength"));
    if (work->info->metres > 0) {
        put_number(stream, 9, 6, fano_number_at(mode, "frequency_thz"));
        put_number(stream, 10, 6, fano_number_at(mode, "energy_ev"));
    } else {
        put_number(stream, 9, 6, fano_number_at(mode, "d_over_lambda"));
    }
    fprintf(stream, "  %-6s %s", fano_text_at(mode, "kind"), fano_text_at(mode, "character"));
    put_parities(stream, entry, mode);
    if (json_object_get(mode, "polarization_share"))
        fprintf(stream, "  Ez %.0f %%",
                100 * fano_number_at(json_object_get(mode, "polarization_share"), "Ez"));
    fputs(json_is_false(json_object_get(mode, "converged")) ? "  NOT CONVERGED\n" : "\n", stream);
    if (work->info->sensitivities)
        put_sensitivities(stream, mode);
}

/* Gaps or suspects, whose k is the member `where`. */
static void put_remarks(FILE *stream, const char *label, const json_t *list, const char *where,
                        const char *variable)
{
    size_t count = json_array_size(list);
    for (size_t i = 0; i < count && i < MOST_REMARKS; i++) {
        const json_t *item = json_array_get(list, i);
        double complex k = fano_complex_at(item, where);
        double radius = fano_number_at(item, "radius");
        char plain[TEXT];
        fprintf(stream, " %s:", label);
        if (!isnan(radius))
            fprintf(stream, " within %.3g of", radius);
        fprintf(stream, " %s = %.7g%+.4gi (%s): %s\n", variable, creal(k), cimag(k),
                fano_text_at(item, "reason"),
                fano_plain_text(plain, sizeof plain, fano_text_at(item, "detail")));
    }
    if (count > MOST_REMARKS)
        fprintf(stream, " %s: %zu more, listed by --json\n", label, count - MOST_REMARKS);
}

static void put_corner_thresholds(FILE *stream, const json_t *list)
{
    size_t count = json_array_size(list);
    for (size_t i = 0; i < count && i < MOST_REMARKS; i++) {
        const json_t *threshold = json_array_get(list, i);
        const json_t *names = json_object_get(threshold, "materials");
        double complex k = fano_complex_at(threshold, "k");
        fprintf(stream, " corner threshold: k = %.7g%+.4gi (", creal(k), cimag(k));
        for (size_t m = 0; m < json_array_size(names); m++) {
            char plain[TEXT];
            fprintf(
                stream, "%s%s", m ? ", " : "",
                fano_plain_text(plain, sizeof plain, json_string_value(json_array_get(names, m))));
        }
        fputs(")\n", stream);
    }
    if (count > MOST_REMARKS)
        fprintf(stream, " corner threshold: %zu more, listed by --json\n", count - MOST_REMARKS);
}

static void put_point(FILE *stream, const fano_work *work, size_t point, const json_t *entry)
{
    const json_t *modes = json_object_get(entry, "resonances");
    size_t count = json_array_size(modes);
    if (work->info->scans)
        fprintf(stream, "\nlines at %.8g deg", fano_number_at(entry, "angle"));
    else if (work->info->angle_count > 0)
        fprintf(stream, "\npoint %zu: angle = %.8g deg", point, fano_number_at(entry, "angle"));
    else
        fprintf(stream, "\npoint %zu: kappa = %.8g", point, fano_number_at(entry, "kappa"));
    put_parameter(stream, work, entry);
    fprintf(stream, ": %zu resonance%s, search %s\n", count, count == 1 ? "" : "s",
            json_is_true(json_object_get(entry, "complete")) ? "complete" : "NOT COMPLETE");
    if (count > 0) {
        fprintf(stream, "%5s %4s %14s %12s %7s %9s %10s %s  kind   character", "mode", "band",
                "Re k", "Im k", "error", "Q", "wavelength",
                work->info->metres > 0 ? "      THz         eV" : " d/lambda");
        put_parities(stream, entry, NULL);
        fputc('\n', stream);
    }
    for (size_t m = 0; m < count; m++)
        put_mode(stream, work, entry, m, json_array_get(modes, m));
    put_remarks(stream, "not searched", json_object_get(entry, "unsearched"), "center", "k");
    put_remarks(stream, "suspect", json_object_get(entry, "suspects"), "k", "k");
    put_corner_thresholds(stream, json_object_get(entry, "corner_thresholds"));
}

static void put_wave_sensitivities(FILE *stream, const json_t *wave)
{
    const char *reason = fano_text_at(wave, "no_sensitivities");
    if (*reason) {
        fprintf(stream, "%11sno sensitivities: %s\n", "", reason);
        return;
    }
    fprintf(stream, "%11sgroup index %.6g\n", "", fano_number_at(wave, "group_index"));
    json_t *by_material = json_object_get(wave, "dkappa_dn");
    for (void *at = json_object_iter(by_material); at;
         at = json_object_iter_next(by_material, at)) {
        char plain[TEXT];
        double complex slope = fano_complex_at(by_material, json_object_iter_key(at));
        if (!isnan(creal(slope)))
            fprintf(stream, "%11sdkappa/dn of %s = %.6g%+.4gi\n", "",
                    fano_plain_text(plain, sizeof plain, json_object_iter_key(at)), creal(slope),
                    cimag(slope));
    }
}

static void put_wave(FILE *stream, size_t index, const json_t *wave)
{
    double complex kappa = fano_complex_at(wave, "kappa");
    const json_t *beams = json_object_get(wave, "radiated");
    fprintf(stream, "%5zu %4.0f %#14.9g %12.6g", index, fano_number_at(wave, "band"), creal(kappa),
            cimag(kappa));
    put_error(stream, cabs(fano_complex_at(wave, "error")));
    put_number(stream, 12, 8, creal(fano_complex_at(wave, "effective_index")));
    put_number(stream, 12, 6, fano_number_at(wave, "decay_length"));
    fprintf(stream, "  %s%s\n", fano_number_at(wave, "direction") < 0 ? "-x" : "+x",
            json_is_false(json_object_get(wave, "converged")) ? "  NOT CONVERGED" : "");
    for (size_t i = 0; i < json_array_size(beams); i++) {
        const json_t *beam = json_array_get(beams, i);
        fprintf(stream, "%11sbeam %s, order %.0f, at %.4f deg: %.4g %%\n", "",
                fano_text_at(beam, "side"), fano_number_at(beam, "order"),
                fano_number_at(beam, "angle"), 100 * fano_number_at(beam, "share"));
    }
    if (json_object_get(wave, "dkappa_dk"))
        put_wave_sensitivities(stream, wave);
}

static void put_waves(FILE *stream, const fano_work *work, size_t point, const json_t *entry)
{
    const json_t *waves = json_object_get(entry, "waves");
    size_t count = json_array_size(waves);
    fprintf(stream, "\npoint %zu: wavelength = %.8g", point, fano_number_at(entry, "wavelength"));
    put_parameter(stream, work, entry);
    fprintf(stream, ": %zu wave%s, search %s\n", count, count == 1 ? "" : "s",
            json_is_true(json_object_get(entry, "complete")) ? "complete" : "NOT COMPLETE");
    if (count > 0)
        fprintf(stream, "%5s %4s %14s %12s %7s %12s %12s  toward\n", "wave", "band", "Re kappa",
                "Im kappa", "error", "Re kappa/k", "decay length");
    for (size_t m = 0; m < count; m++)
        put_wave(stream, m, json_array_get(waves, m));
    put_remarks(stream, "not searched", json_object_get(entry, "unsearched"), "center", "kappa");
    put_remarks(stream, "suspect", json_object_get(entry, "suspects"), "kappa", "kappa");
}

static void put_orders(FILE *stream, char letter, json_t *efficiencies)
{
    for (void *at = json_object_iter(efficiencies); at;
         at = json_object_iter_next(efficiencies, at))
        fprintf(stream, "  %c(%s) %.6f", letter, json_object_iter_key(at),
                json_number_value(json_object_iter_value(at)));
}

static void put_spectrum(FILE *stream, const fano_work *work, size_t point, bool heading,
                         const json_t *entry)
{
    int more = work->info->scans ? 4 : 0; /* digits, for the entries across a narrow line */
    if (heading) {
        fprintf(stream, "\nfrom point %zu", point);
        put_parameter(stream, work, entry);
        fprintf(stream, ":\n %*s %8s %11s %13s %11s %7s  orders\n", 11 + more, "wavelength",
                "angle", "reflectance", "transmittance", "absorptance", "error");
    }
    put_number(stream, 11 + more, 8 + more, fano_number_at(entry, "wavelength"));
    put_number(stream, 8, 6, fano_number_at(entry, "angle"));
    if (isnan(fano_number_at(entry, "reflectance")))
        fprintf(stream, " %11s %13s %11s", "-", "-", "-");
    else
        fprintf(stream, " %11.7f %13.7f %11.7f", fano_number_at(entry, "reflectance"),
                fano_number_at(entry, "transmittance"), fano_number_at(entry, "absorptance"));
    put_error(stream, fano_number_at(entry, "error"));
    put_orders(stream, 'R', json_object_get(entry, "reflected"));
    put_orders(stream, 'T', json_object_get(entry, "transmitted"));
    fputs(json_is_false(json_object_get(entry, "converged")) ? "  NOT CONVERGED\n" : "\n", stream);
}

void fano_listing_rows(fano_listing *listing, size_t point, const json_t *entry)
{
    const fano_work *work = listing->work;
    const json_t *scan = json_object_get(entry, "spectrum");
    for (size_t i = 0; i < json_array_size(scan); i++)
        put_spectrum(listing->stream, work, point + i, i == 0, json_array_get(scan, i));
    if (work->info->task == FANO_TASK_SPECTRUM && !scan)
        put_spectrum(listing->stream, work, point, point % fano_work_linked_length(work) == 0,
                     entry);
    else if (work->info->task == FANO_TASK_PROPAGATION)
        put_waves(listing->stream, work, point, entry);
    else
        put_point(listing->stream, work, point, entry);
    listing->unconverged += fano_entry_unconverged(entry);
    listing->incomplete += json_is_false(json_object_get(entry, "complete"));
}

void fano_listing_end(const fano_listing *listing, const json_t *summary)
{
    FILE *stream = listing->stream;
    const json_t *warnings = json_object_get(summary, "warnings");
    const json_t *stats = json_object_get(summary, "stats");
    fputc('\n', stream);
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const json_t *warning = json_array_get(warnings, i);
        const char *pointer = fano_text_at(warning, "pointer");
        char plain[2][TEXT];
        fprintf(stream, "warning (%s): %s%s%s\n", fano_text_at(warning, "code"),
                fano_plain_text(plain[0], TEXT, pointer), *pointer ? ": " : "",
                fano_plain_text(plain[1], TEXT, fano_text_at(warning, "detail")));
    }
    size_t count = listing->work->info->point_count;
    const char *what = listing->work->info->scans ? "scan" : "point";
    /* In a long table the marks on single points scroll out of sight. */
    if (count > 1 && listing->incomplete > 0)
        fprintf(stream, "search NOT COMPLETE at %zu of %zu %ss\n", listing->incomplete, count,
                what);
    if (count > 1 && listing->unconverged > 0)
        fprintf(stream, "NOT CONVERGED at %zu of %zu %ss\n", listing->unconverged, count, what);
    fprintf(stream, "%zu %s%s, %.0f unknowns, order %.0f, %.0f factorisations, %.2f s, %.0f MB\n",
            count, what, count == 1 ? "" : "s", fano_number_at(stats, "unknowns"),
            fano_number_at(stats, "order"), fano_number_at(stats, "factorizations"),
            fano_number_at(stats, "seconds"), fano_number_at(stats, "peak_bytes") / 1e6);
}
